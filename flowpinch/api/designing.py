"""A new network for an analysis."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, get_args

from flowpinch.adapters import problem_json
from flowpinch.api.extension import Extension, savable, with_errors_of
from flowpinch.api.grids import grid_of
from flowpinch.model.designs import Designed, Objective
from flowpinch.model.errors import InputError, nearest
from flowpinch.model.rating import Rating
from flowpinch.model.regions import Grid
from flowpinch.model.table import Table
from flowpinch.pinch.networks import designing
from flowpinch.pinch.networks.brief import Brief, Progress
from flowpinch.pinch.targets import find_targets
from flowpinch.report import networks_json
from flowpinch.review.networks import findings_on

if TYPE_CHECKING:
    from flowpinch.api.analysis import Analysis, FilePath
    from flowpinch.report.display import Display
    from flowpinch.report.figures.view import View
    from flowpinch.report.page.chapter import Chapter
    from flowpinch.report.terminal.parts import Screen

_MOST_STREAMS = 150
_LONGEST_SEARCH = 7 * 24 * 3600.0


@dataclass(frozen=True, repr=False)
class Design(Designed, Extension):
    """A network designed from scratch. `choice` is a step of its evolution, from 1."""

    def to_dict(self) -> dict[str, Any]:
        return networks_json.design(self, self.analysis)

    def write_problem(self, path: FilePath, choice: int = 0) -> None:
        """As problem JSON, to edit by hand and analyse again."""
        self.analysis._write(path, problem_json.write(replace(self.problem, network=self._at(choice).network)))

    def write_figure(self, path: FilePath, choice: int = 0, units: str = "si") -> None:
        """Its grid diagram, as SVG or PNG by the extension."""
        from flowpinch.report.figures import catalogue
        from flowpinch.report.figures.grid import proposed_grid
        from flowpinch.report.figures.view import View

        encode = catalogue.encoder(path)
        figure = proposed_grid(
            View.of(self.analysis, units), self._grid(self._at(choice)), "Grid diagram of the design"
        )
        if figure is None:
            raise InputError("there are no streams, so there is nothing to draw.", file=os.fspath(path))
        self.analysis._write(path, encode(figure))

    def _at(self, step: int) -> Rating:
        if not 0 <= step <= len(self.evolution):
            steps = f"Choose from 0 to {len(self.evolution)}." if self.evolution else "It has none, so leave it out."
            raise InputError(f"the design's evolution has no step {step}. {steps}")
        return self.evolution[step - 1].rating if step else self.rating

    def _grid(self, rating: Rating) -> Grid:
        return grid_of(self.problem, rating.network, find_targets(self.problem.streams, self.problem.dt_min))

    def _chapter(self, view: View) -> Chapter:
        from flowpinch.report.page.networks import design_chapter

        return design_chapter(view, self, self._grid)

    def _screen(self, display: Display, *, everything: bool) -> Screen:
        from flowpinch.report.terminal import design as screen

        return screen.design(self, self.analysis, display, everything=everything)

    def __repr__(self) -> str:
        return f"<Design for least {self.objective}: {self.rating.units} units, {self.hot_utility:.6g} kW of heating>"


def design(
    analysis: Analysis, objective: str, time_limit: float, seed: int, rounds: int | None, progress: Progress | None
) -> Design:
    chosen = _checked(objective, time_limit, seed, rounds)
    appraisal = analysis._appraisal
    brief = appraisal.brief_for_a_design()
    refuse_too_many(brief, analysis)
    try:
        if chosen == "energy":
            found = designing.for_least_energy(brief, by_level=bool(appraisal.stated_utilities))
        else:
            _refuse_without_a_cost(analysis)
            found = designing.for_least_cost(brief, time_limit, seed, rounds, progress or (lambda share, cost: None))
    except InputError as error:
        raise error.in_file(analysis.source.name) from None
    target = found.heating_target
    result = Design(
        analysis=analysis,
        objective=chosen,
        problem=savable(analysis, brief.streams),
        rating=found.rating,
        heating_target=find_targets(brief.streams, brief.dt_min).hot_utility if target is None else target,
        units_target=analysis.stated.units.total,
        evolution=Table(found.evolution),
        search=found.search,
        findings=Table(),
    )
    return replace(result, findings=with_errors_of(analysis, findings_on(result, analysis)))


def refuse_too_many(brief: Brief, analysis: Analysis) -> None:
    if len(brief.streams) > _MOST_STREAMS:
        fault = f"it has {len(brief.streams)} streams, and a network may have {_MOST_STREAMS}."
        raise InputError(f"{fault} Take one plant at a time, or exclude the smallest.", file=analysis.source.name)


def _checked(objective: str, time_limit: float, seed: int, rounds: int | None) -> Objective:
    known: tuple[Objective, ...] = get_args(Objective)
    if objective not in known:
        raise InputError(f'There is no objective "{objective}". {nearest(objective, known)}')
    faults = {
        "The time limit must be above 0 s, and a week at most.": math.isnan(time_limit)
        or not 0 < time_limit <= _LONGEST_SEARCH,
        "The seed must be a whole number, 0 or more.": seed < 0,
        "The rounds must be a whole number, 0 or more.": rounds is not None and rounds < 0,
    }
    if found := [fault for fault, applies in faults.items() if applies]:
        raise InputError(*found)
    return objective


def _refuse_without_a_cost(analysis: Analysis) -> None:
    if analysis.economics.design.bill.cost is None:
        raise InputError(
            "no network has a cost, as no utility with a price is hot or cold enough for some streams. "
            "Add one to the study, or use --objective energy. `flowpinch costs` says which is missing."
        )
