"""Retrofit projects for an analysis."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from flowpinch.adapters import problem_json
from flowpinch.api.designing import refuse_too_many
from flowpinch.api.extension import Extension, savable, with_errors_of
from flowpinch.api.grids import grid_of
from flowpinch.api.options import emat_from
from flowpinch.model.errors import InputError
from flowpinch.model.flowsheet import HeatExchanger
from flowpinch.model.projects import Project, Proposed
from flowpinch.model.regions import Grid
from flowpinch.pinch.networks.retrofit import propose
from flowpinch.pinch.networks.structure import part_with
from flowpinch.report import networks_json
from flowpinch.review.projects import findings_on

if TYPE_CHECKING:
    from flowpinch.api.analysis import Analysis, FilePath
    from flowpinch.report.display import Display
    from flowpinch.report.figures.view import View
    from flowpinch.report.page.chapter import Chapter
    from flowpinch.report.terminal.parts import Screen


@dataclass(frozen=True, repr=False)
class Retrofit(Proposed, Extension):
    """What could be built in the existing network."""

    def to_dict(self) -> dict[str, Any]:
        return networks_json.retrofit(self, self.analysis)

    def write_problem(self, path: FilePath, choice: int | str = 1) -> None:
        """The plant after the project with this number, or after the "redesign", as problem JSON."""
        known = {str(each.number or "redesign"): each for each in (*self.projects, self.redesign) if each}
        if (chosen := known.get(str(choice).strip().lower())) is None:
            others = f"Choose from {', '.join(known)}." if known else "None was found, so there is nothing to save."
            raise InputError(f'there is no project "{choice}". {others}', file=self.analysis.source.name)
        problem = savable(self.analysis, self.analysis.as_built.streams)
        areas = {each.name: (each.area_before or 0.0) + (each.added_area or 0.0) for each in chosen.exchangers}
        network = chosen.rating.network
        units = tuple(replace(e, area=e.area and (areas.get(e.name) or e.area)) for e in network.exchangers)
        self.analysis._write(path, problem_json.write(replace(problem, network=replace(network, exchangers=units))))

    def _grids(self, project: Project) -> tuple[Grid, Grid]:
        """Before and after, of the streams that the project touches and those matched with them."""
        networks, built = (self.existing.network, project.rating.network), self.analysis.as_built
        shown = {stream for network in networks for stream in part_with(network, project.streams).paths}
        before, after = (grid_of(built, network, self.analysis.targets, shown) for network in networks)
        return before, after

    def _chapter(self, view: View) -> Chapter:
        from flowpinch.report.page.networks import retrofit_chapter

        return retrofit_chapter(view, self, self._grids)

    def _screen(self, display: Display, *, everything: bool) -> Screen:
        from flowpinch.report.terminal import retrofit as screen

        return screen.retrofit(self, self.analysis, display, everything=everything)

    def __repr__(self) -> str:
        return f"<Retrofit of {self.analysis.name!r}: {len(self.projects)} projects>"


def retrofit(analysis: Analysis, emat: float | str | None) -> Retrofit:
    built, appraisal, rules = analysis.as_built, analysis._appraisal, analysis.study.network
    if built.streams and not (built.network and built.network.exchangers):
        raise InputError(
            "it has no exchangers to change. Give it as problem JSON with a network, or use `flowpinch design`.",
            file=analysis.source.name,
        )
    brief = appraisal.brief_for_a_retrofit(rules.emat if emat is None else emat_from(emat))
    refuse_too_many(brief, analysis)
    units = analysis.flowsheet.unit if analysis.flowsheet else {}
    co_current = {
        each.name
        for each in (built.network.exchangers if built.network else ())
        if isinstance(unit := units.get(each.tag) or units.get(each.name), HeatExchanger) and unit.co_current
    }
    found = propose(brief, co_current, rules.piping_cost, by_level=bool(appraisal.stated_utilities))
    findings = with_errors_of(analysis, [*found.findings, *findings_on(found, analysis)])
    return Retrofit(analysis=analysis, **vars(replace(found, findings=findings)))
