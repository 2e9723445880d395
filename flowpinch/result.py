"""Everything that one study finds, before any of it is reported."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from flowpinch.adapters.source import Source
from flowpinch.economics.appraisal import Appraisal
from flowpinch.economics.results import Appraised, RetrofitTargets, Snapshot, Sweep
from flowpinch.economics.schemes import Baseline
from flowpinch.economics.terms import MachineTerms
from flowpinch.extract.results import Suggestion
from flowpinch.model.errors import InputError, nearest
from flowpinch.model.findings import Finding, worst_first
from flowpinch.model.names import folded
from flowpinch.model.problem import Stream
from flowpinch.model.study import Study
from flowpinch.model.table import Table
from flowpinch.pinch.cross_pinch import regions
from flowpinch.pinch.plus_minus import Lever, plus_minus
from flowpinch.pinch.results import Regions
from flowpinch.pinch.routes import routes
from flowpinch.pinch.time_slices import TimeSlice
from flowpinch.review.exchangers import misplaced_heat
from flowpinch.review.verdict import Verdict, reach_verdict

if TYPE_CHECKING:
    from flowpinch.economics.restricted_targets import RestrictedTargets
    from flowpinch.plant_data.plant import ListedPlant
    from flowpinch.plant_data.results import Performance, Reading

_MOST_SNAPSHOTS = 50
"""One for each step of the default sweep."""
_POINTS_IN_SNAPSHOTS = 20_000
"""Of the grand composite curve, in all snapshots together. That keeps a page to a few megabytes."""


@dataclass(frozen=True, repr=False)
class Result(Appraised):
    """What takes long to find, and is not always wanted, is found when it is first asked for."""

    source: Source
    study_source: Source | None
    given: Study
    """What the user decided. `study` also has the minimum approach that the file gave, or that "auto" led to."""
    appraisal: Appraisal
    time_slices: Table[TimeSlice]
    """Of a batch process. Any other has none."""
    listed: ListedPlant | None = None
    """For a list of exchangers."""

    @property
    def readings(self) -> Table[Reading]:
        """Those of a list of exchangers, each with its adjustment."""
        return self.listed.readings if self.listed else Table()

    @cached_property
    def performance(self) -> Table[Performance]:
        """The working coefficient of each listed exchanger that has an area, and what cleaning it would save."""
        if self.listed is None:
            return Table()
        from flowpinch.plant_data.fouling import performances

        areas = {each.exchanger.name: each.exchanger.area for each in self.appraisal.services}
        exchangers = [replace(each, area=areas.get(each.tag) or each.area) for each in self.listed.exchangers]
        return Table(performances(exchangers, self.as_built, self.appraisal.services))

    @property
    def sources(self) -> tuple[Source, ...]:
        return tuple(each for each in (self.source, self.study_source) if each)

    @property
    def largest_duty(self) -> float | None:
        return max((stream.duty for stream in self.streams), default=None)

    @cached_property
    def suggestions(self) -> Table[Suggestion]:
        return Table(self.suggest())

    @cached_property
    def baseline(self) -> Baseline:
        return Baseline(self.problem.streams, self.economics.utilities, self.problem.dt_min)

    @cached_property
    def machine_terms(self) -> MachineTerms:
        has_own_prices = "prices" not in self.economics.assumptions
        return MachineTerms(self.study, self.economics.cost_law, has_own_prices=has_own_prices)

    @contextmanager
    def faults_of_the_study(self) -> Iterator[None]:
        """An InputError that names no file is placed in the study."""
        try:
            yield
        except InputError as error:
            raise error.in_file(self.study_source.name if self.study_source else "study") from None

    @property
    def snapshot(self) -> Snapshot:
        found = self.economics
        return Snapshot(
            self.targets, self.composites, found.balanced, found.loads, found.utility_pinches, found.design.bill
        )

    @cached_property
    def verdict(self) -> Verdict | None:
        """The saving that can be relied on, and the questions that the rest depends on. None without a network."""
        return reach_verdict(self, self.appraisal.services) if self.existing else None

    @cached_property
    def restricted_targets(self) -> RestrictedTargets | None:
        """Under the study's forbidden matches and zones. None if it has neither."""
        if not (restrictions := self.appraisal.restrictions):
            return None
        from flowpinch.economics.restricted_targets import restricted_targets

        return restricted_targets(self.streams, self.targets, restrictions)

    @cached_property
    def sweep(self) -> Sweep:
        """Energy, area, units and cost against the minimum approach."""
        return self.appraisal.sweep

    @cached_property
    def retrofit(self) -> RetrofitTargets | None:
        """Saving against investment. None without a network."""
        return self.appraisal.retrofit(self.existing) if self.existing else None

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
        others = [self.appraisal.snapshot(value) for value in values[stride - 1 :: stride] if value != own]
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
        misplaced = misplaced_heat(self.existing, self.targets) if self.existing else ()
        return Table(worst_first([*self.findings, *misplaced]))

    def streams_called(self, name: str) -> list[Stream]:
        """The stream with this name, or those that pass the unit, duty or flowsheet stream with this tag."""
        units = {name: tuple(tag for tag, _, _ in own) for name, own in self.places.items() if self.listed}
        tags = {
            s.name: (self.origins[s.name].tags if s.name in self.origins else ()) + units.get(s.name, ())
            for s in self.streams
        }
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
