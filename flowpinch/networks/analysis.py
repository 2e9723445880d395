"""Designs and retrofit projects, as Python users hold them."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, replace
from itertools import product
from typing import get_args

from flowpinch.adapters.source import FilePath
from flowpinch.adapters.study_file import emat_from
from flowpinch.model.errors import InputError, nearest
from flowpinch.model.network import Network
from flowpinch.model.problem import Stream, Utility
from flowpinch.model.table import Json, Table
from flowpinch.networks import report
from flowpinch.networks.design import DesignResults, Objective, design_findings, for_least_cost, for_least_energy
from flowpinch.networks.existing import with_allowances
from flowpinch.networks.rating import Rating
from flowpinch.networks.retrofit import report as retrofit_report
from flowpinch.networks.retrofit.constraints import cooled_reactors, trims
from flowpinch.networks.retrofit.projects import Project, RetrofitResults
from flowpinch.networks.retrofit.proposal import Planner, project_findings, propose
from flowpinch.networks.spec import DesignSpec, Progress
from flowpinch.pinch.targets import find_targets
from flowpinch.report.display import Display
from flowpinch.report.figures import catalogue
from flowpinch.report.further import FurtherAnalysis, savable, with_errors_of
from flowpinch.report.outline import Section
from flowpinch.result import Result

_MOST_STREAMS = 150
"""The searches grow faster than the square of the streams, and nobody builds one network for more."""
_MOST_EXCHANGERS = 1000
"""In the existing network, which is rated again for every change that is tried."""
_LONGEST_SEARCH = 7 * 24 * 3600.0
"""Seconds: a week. A longer limit is a slip."""


@dataclass(frozen=True, repr=False)
class Design(DesignResults, FurtherAnalysis):
    """A network designed from scratch. `choice` is a step of its evolution, from 1."""

    def to_dict(self) -> Json:
        return report.design_document(self, self.analysis)

    def write_problem(self, path: FilePath, choice: int = 0) -> None:
        """As problem JSON, to edit by hand and analyse again."""
        self._write_problem(path, replace(self.problem, network=self._at(choice).network))

    def write_figure(self, path: FilePath, choice: int = 0, units: str = "si") -> None:
        """Its grid diagram, as SVG or PNG by the extension."""
        encode = catalogue.encoder(path)
        figure = report.design_grid(self, self._at(choice))(Display.of(units, self.analysis.largest_duty))
        if figure is None:
            raise InputError("there are no streams, so there is nothing to draw.", file=os.fspath(path))
        self._write(path, encode(figure))

    def _at(self, step: int) -> Rating:
        if not 0 <= step <= len(self.evolution):
            steps = f"Choose from 0 to {len(self.evolution)}." if self.evolution else "It has none, so leave it out."
            raise InputError(f"the design's evolution has no step {step}. {steps}")
        return self.evolution[step - 1].rating if step else self.rating

    def chapter(self) -> Section:
        return report.design_section(self, self.analysis.economics.currency)

    def __repr__(self) -> str:
        return f"<Design for least {self.objective}: {self.rating.units} units, {self.hot_utility:.6g} kW of heating>"


def design(
    analysis: Result,
    objective: str = "energy",
    time_limit: float = 60.0,
    seed: int = 0,
    rounds: int | None = None,
    progress: Progress | None = None,
) -> Design:
    chosen = _checked(objective, time_limit, seed, rounds)
    appraisal = analysis.appraisal
    spec = _design_spec(analysis)
    _refuse_too_many(spec, analysis)
    try:
        if chosen == "energy":
            found = for_least_energy(
                replace(spec, utilities=analysis.economics.worth_using), by_level=bool(appraisal.stated_utilities)
            )
        else:
            _refuse_without_a_cost(analysis)
            found = for_least_cost(spec, time_limit, seed, rounds, progress or (lambda share, cost: None))
    except InputError as error:
        raise error.in_file(analysis.source.name) from None
    target = found.heating_target
    result = Design(
        analysis=analysis,
        objective=chosen,
        problem=savable(analysis, spec.streams),
        rating=found.rating,
        heating_target=find_targets(spec.streams, spec.dt_min).hot_utility if target is None else target,
        units_target=analysis.stated.units.total,
        evolution=Table(found.evolution),
        search=found.search,
        findings=Table(),
    )
    return replace(result, findings=with_errors_of(analysis, design_findings(result, analysis)))


def _refuse_too_many(spec: DesignSpec, analysis: Result) -> None:
    if len(spec.streams) > _MOST_STREAMS:
        fault = f"it has {len(spec.streams)} streams, and a network may have {_MOST_STREAMS}."
        raise InputError(f"{fault} Take one plant at a time, or exclude the smallest.", file=analysis.source.name)
    if spec.today and len(spec.today.exchangers) > _MOST_EXCHANGERS:
        fault = f"it has {len(spec.today.exchangers):,} exchangers, and a network may have {_MOST_EXCHANGERS:,}."
        raise InputError(f"{fault} Take one plant at a time.", file=analysis.source.name)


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


def _refuse_without_a_cost(analysis: Result) -> None:
    if analysis.economics.design.bill.cost is None:
        raise InputError(
            "no network has a cost, as no utility with a price is hot or cold enough for some streams. "
            "Add one to the study, or use --objective energy. `flowpinch costs` says which is missing."
        )


@dataclass(frozen=True, repr=False)
class Retrofit(RetrofitResults, FurtherAnalysis):
    """What could be built in the existing network. `shown` is the project whose sheet the terminal has in full."""

    shown: Project | None = None

    def to_dict(self) -> Json:
        return retrofit_report.retrofit_document(self, self.analysis)

    def showing(self, choice: int | str) -> Retrofit:
        return replace(self, shown=self._chosen(choice))

    def write_problem(self, path: FilePath, choice: int | str = 1) -> None:
        """The plant after the project with this number, or after the "redesign", as problem JSON."""
        chosen = self._chosen(choice)
        problem = savable(self.analysis, chosen.streams_after(self.analysis.as_built.streams))
        areas = {
            each.name: (0.0 if each.is_replaced else each.area_before or 0.0) + (each.added_area or 0.0)
            for each in chosen.exchangers
        }
        network = chosen.rating.network
        units = tuple(replace(e, area=e.area and (areas.get(e.name) or e.area)) for e in network.exchangers)
        raised = {each.cold for each in units}
        utilities = tuple(
            replace(u, kind="both") if u.kind == "hot" and u.name in raised else u for u in problem.utilities
        )
        self._write_problem(path, replace(problem, utilities=utilities, network=replace(network, exchangers=units)))

    def _chosen(self, choice: int | str) -> Project:
        known = {str(each.number or "redesign"): each for each in (*self.projects, self.redesign) if each}
        if (chosen := known.get(str(choice).strip().lower())) is None:
            others = f"Choose from {', '.join(known)}." if known else "None was found, so leave the choice out."
            raise InputError(f'there is no project "{choice}". {others}', file=self.analysis.source.name)
        return chosen

    def chapter(self) -> Section:
        return retrofit_report.retrofit_section(self, self.analysis, self.shown)

    def __repr__(self) -> str:
        return f"<Retrofit of {self.analysis.name!r}: {len(self.projects)} projects>"


def retrofit(analysis: Result, emat: float | str | None = None) -> Retrofit:
    return proposed(planner_for(analysis, emat))


def proposed(planner: Planner) -> Retrofit:
    found, analysis = propose(planner), planner.result
    findings = with_errors_of(analysis, [*found.findings, *project_findings(found, analysis)])
    return Retrofit(analysis=analysis, **vars(replace(found, findings=findings)))


def planner_for(analysis: Result, emat: float | str | None) -> Planner:
    built = analysis.as_built
    if built.streams and not (built.network and built.network.exchangers):
        raise InputError(
            "it has no exchangers to change. Give a list of its exchangers, or use `flowpinch design`.",
            file=analysis.source.name,
        )
    spec = _retrofit_spec(analysis, analysis.study.network.emat if emat is None else emat_from(emat))
    _refuse_too_many(spec, analysis)
    return Planner(replace(spec, trims=trims(analysis, spec.today or Network((), {}))), analysis)


def _design_spec(result: Result) -> DesignSpec:
    """Fixed exchangers stand on the streams as built, so with any of them the design is for those."""
    return _retrofit_spec(result, None) if result.appraisal.fixed else _spec(result, result.problem.streams)


def _retrofit_spec(result: Result, emat: float | None) -> DesignSpec:
    """Each heater and cooler names the utility that it uses today, so that another one counts as a change."""
    appraisal, exchangers, own = result.appraisal, [], dict[str, Utility]()
    for service in appraisal.services:
        exchanger, in_use = service.exchanger, service.placement.in_use if service.placement else []
        if service.placement and service.placement.is_complete and len(in_use) == 1:
            ((level, _),) = in_use
            exchanger = exchanger.with_side(level.kind, level.utility.name)
            own |= {} if level.utility in appraisal.terms.utilities else {exchanger.name: level.utility}
        exchangers.append(exchanger)
    today = Network(tuple(exchangers), appraisal.built.network.paths if appraisal.built.network else {})
    spec = replace(_spec(result, appraisal.built.streams), emat=emat, today=today, fixed=appraisal.fixed)
    return with_allowances(replace(spec, assumed=appraisal.assumed, own_utilities=own))


def _spec(result: Result, streams: tuple[Stream, ...]) -> DesignSpec:
    appraisal, names = result.appraisal, {stream.name for stream in streams}
    pairs = {pair for restriction in appraisal.restrictions for pair in restriction.pairs}
    pairs.update(product(cooled_reactors(result), (stream.name for stream in streams if stream.kind == "cold")))
    forbidden = frozenset(filter(names.issuperset, pairs))
    return DesignSpec(streams, appraisal.built.dt_min, appraisal.terms.utilities, appraisal.sizer, forbidden=forbidden)
