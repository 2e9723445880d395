"""A pinch study, as Python users hold it."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from flowpinch.costing.appraisal import Appraisal
from flowpinch.model.account import Lever
from flowpinch.model.economics import RetrofitTargets, Sweep
from flowpinch.model.errors import InputError, nearest
from flowpinch.model.findings import Finding, worst_first
from flowpinch.model.names import folded
from flowpinch.model.problem import Stream
from flowpinch.model.regions import Regions
from flowpinch.model.result import Result
from flowpinch.model.snapshot import Snapshot
from flowpinch.model.table import Table
from flowpinch.model.verdict import Verdict
from flowpinch.pinch.paths import routes
from flowpinch.pinch.plus_minus import plus_minus
from flowpinch.pinch.regions import regions
from flowpinch.report import result_json
from flowpinch.report.display import Display
from flowpinch.report.figures.view import View
from flowpinch.report.files import write_whole
from flowpinch.review import placement
from flowpinch.review.verdict import reach_verdict

if TYPE_CHECKING:
    from flowpinch.api.columns import Columns
    from flowpinch.api.designing import Design
    from flowpinch.api.extension import Extension
    from flowpinch.api.machines import Engines, HeatPumps
    from flowpinch.api.retrofitting import Retrofit
    from flowpinch.pinch.baseline import Baseline

FilePath = str | os.PathLike[str]

_MOST_SNAPSHOTS = 50
_POINTS_IN_SNAPSHOTS = 20_000


@dataclass(frozen=True, repr=False)
class Analysis(Result):
    """A pinch study. Heat is in kW and temperatures in °C."""

    _appraisal: Appraisal

    @cached_property
    def verdict(self) -> Verdict | None:
        """The saving that can be relied on, and the questions that the rest depends on. None without a network."""
        return reach_verdict(self, self._appraisal.services) if self.existing else None

    @cached_property
    def sweep(self) -> Sweep:
        """Energy, area, units and cost against the minimum approach."""
        return self._appraisal.sweep

    @cached_property
    def retrofit(self) -> RetrofitTargets | None:
        """Saving against investment. None without a network."""
        return self._appraisal.retrofit(self.existing) if self.existing else None

    @cached_property
    def plus_minus(self) -> Table[Lever]:
        """What a small change to each stream would save."""
        return Table(plus_minus(self.streams, self.targets.dt_min))

    @cached_property
    def regions(self) -> Regions:
        """Where the streams as built, and their exchangers, lie against the pinches."""
        return regions(self.as_built, self.targets)

    @cached_property
    def snapshots(self) -> tuple[Snapshot, ...]:
        """At the study's own minimum approach and at those of the sweep. A large problem gets fewer."""
        own, points = self.targets.dt_min, len(self.composites.grand)
        values = self.study.sweep.values
        stride = math.ceil(len(values) / max(min(_MOST_SNAPSHOTS, _POINTS_IN_SNAPSHOTS // max(points, 1)), 1))
        others = [self._appraisal.snapshot(value) for value in values[stride - 1 :: stride] if value != own]
        return tuple(sorted([self.snapshot, *others], key=lambda each: each.targets.dt_min))

    @cached_property
    def places(self) -> dict[str, tuple[tuple[str, float, float], ...]]:
        """For each stream as built, its units' tags and the kW along it at which each starts and ends."""
        network = self.as_built.network
        if network is None:
            return {}
        tags = {exchanger.name: exchanger.tag for exchanger in network.exchangers}
        return {
            stream: tuple((tags[name], stretch.start, stretch.end) for name, stretch in route.exchangers.items())
            for stream, route in routes(self.as_built.streams, network).items()
        }

    @cached_property
    def review(self) -> Table[Finding]:
        """The findings, and one for each unit on the wrong side of the pinch."""
        misplaced = placement.misplaced_heat(self.existing, self.targets) if self.existing else ()
        return Table(worst_first([*self.findings, *misplaced]))

    def streams_called(self, name: str) -> list[Stream]:
        """The stream with this name, or those that pass the unit, duty or flowsheet stream with this tag."""
        tags = {s.name: self.origins[s.name].tags if s.name in self.origins else () for s in self.streams}
        found = [stream for stream in self.streams if stream.name == name] or [
            stream for stream in self.streams if folded(name) in map(folded, (stream.name, *tags[stream.name]))
        ]
        if found:
            return found
        for duty in self.duties:
            if duty.reason and folded(name) in (folded(duty.name), folded(duty.tag)):
                raise InputError(f'"{duty.name}" is in no stream. It is left out: {duty.reason}.')
        known = [*tags, *(tag for each in tags.values() for tag in each)]
        raise InputError(f'No stream has the name or tag "{name}". {nearest(name, known)}')

    def projects(self, emat: float | str | None = None) -> Retrofit:
        """What to build in the existing network. `emat` is the closest that any exchanger may come, in K."""
        from flowpinch.api.retrofitting import retrofit

        return retrofit(self, emat)

    def design(
        self,
        objective: str = "energy",
        *,
        time_limit: float = 60.0,
        seed: int = 0,
        rounds: int | None = None,
        progress: Callable[[float, float | None], None] | None = None,
    ) -> Design:
        """A new network that meets the "energy" target with few units, or that has the least annual "cost".

        The search for least cost ends after `time_limit` seconds, after so many `rounds`, or at Ctrl-C. `progress` is
        told the share that is done, and the least cost so far.
        """
        from flowpinch.api.designing import design

        return design(self, objective, time_limit, seed, rounds, progress)

    def columns(self) -> Columns:
        """Each column's grand composite curve, its scopes, and its place against the rest of the process."""
        from flowpinch.api.columns import columns

        return columns(self)

    def heat_pumps(self) -> HeatPumps:
        """The heat pump that pays best across a pinch, and the refrigeration levels that need least power."""
        from flowpinch.api.machines import heat_pumps

        return heat_pumps(self)

    def engines(self) -> Engines:
        """A back-pressure steam turbine and a gas turbine, each sized against the grand composite curve."""
        from flowpinch.api.machines import engines

        return engines(self)

    def to_dict(self, *, brief: bool = False) -> dict[str, Any]:
        """What `flowpinch analyse --json` prints. `brief` leaves null what takes longest to find."""
        return result_json.document(self, brief=brief)

    def write_report(self, path: FilePath, units: str = "si", *, including: Iterable[Extension] = ()) -> None:
        """One HTML file that opens offline, with a chapter on each design or other result that is included.

        `units` is "si", "kelvin" or "us", here and below.
        """
        from flowpinch.report.page import page

        view = View.of(self, units)
        self._write(path, page(view, [each._chapter(view) for each in including]))

    def write_workbook(self, path: FilePath, units: str = "si") -> None:
        from flowpinch.report.workbook import workbook

        self._write(path, workbook(self, Display.of(self, units)))

    def figure_names(self) -> list[str]:
        """Those that this study has something to show for."""
        from flowpinch.report.figures import catalogue

        drawers = catalogue.drawers(View.of(self))
        return [name for name, draw in drawers.items() if name not in catalogue.OTHERS or draw()]

    def write_figure(self, name: str, path: FilePath, units: str = "si") -> None:
        """As SVG or PNG, by the extension."""
        from flowpinch.report.figures import catalogue

        encode = catalogue.encoder(path)
        drawers = catalogue.drawers(View.of(self, units))
        draw = drawers.get(name)
        if draw is None and name.startswith(catalogue.STREAM):
            first, *others = self.streams_called(name.removeprefix(catalogue.STREAM))
            draw = None if others else drawers[catalogue.STREAM + first.name]
        if draw is None or (figure := draw()) is None:
            raise InputError(f'This study has no figure "{name}". {nearest(name, self.figure_names())}')
        self._write(path, encode(figure))

    @cached_property
    def _baseline(self) -> Baseline:
        from flowpinch.pinch.baseline import Baseline

        return Baseline(self.problem.streams, self.economics.utilities, self.problem.dt_min)

    def _write(self, path: FilePath, content: str | bytes) -> None:
        write_whole(path, content, inputs=[each.path for each in (self.source, self.study_source) if each])

    def _repr_html_(self) -> str:
        from flowpinch.report.page import for_a_notebook

        return for_a_notebook(View.of(self))

    def __repr__(self) -> str:
        targets = self.targets
        return (
            f"<Analysis of {self.name!r}: {len(self.streams)} streams, targets {targets.hot_utility:.6g} kW hot and "
            f"{targets.cold_utility:.6g} kW cold, {len(self.findings)} findings>"
        )
