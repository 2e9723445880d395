"""The projects for one plant: found, refined, ranked, and with what to know before choosing one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice

from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import HeatExchanger
from flowpinch.model.network import Network
from flowpinch.model.quantities import ROUGH, TWO_FIGURES, kilowatts, say
from flowpinch.model.table import Table
from flowpinch.model.wording import money
from flowpinch.networks import structure
from flowpinch.networks.existing import with_doubtful_units_held, with_units_fixed
from flowpinch.networks.rating import Rater
from flowpinch.networks.retrofit import ranking, search
from flowpinch.networks.retrofit.carriers import CarrierProjects
from flowpinch.networks.retrofit.constraints import conditions, reasons_to_fix
from flowpinch.networks.retrofit.estimate import Estimator
from flowpinch.networks.retrofit.instructions import Instructions
from flowpinch.networks.retrofit.places import Places
from flowpinch.networks.retrofit.projects import Project, RetrofitResults
from flowpinch.networks.retrofit.refinement import Refiner, saves
from flowpinch.networks.retrofit.steam_raising import steam_raising, with_steam_mains
from flowpinch.networks.spec import DesignSpec
from flowpinch.pinch.targets import find_targets
from flowpinch.result import Result

_MOST_PATHS = 200
"""Heat-load paths that are listed, shortest first. A large network has thousands."""
_NOTICEABLE = 1e-3
"""Of the heating in use. A plant that is nearer to its target meets it."""
_FOULED = 0.7
"""Of the design coefficient. A smaller shortfall may be the readings' error, or a lower flow."""


class Planner:
    """One plant's network, with the units that no project may change, and the means to rate and price a change."""

    def __init__(self, spec: DesignSpec, result: Result) -> None:
        self.result, self.today = result, spec.today or Network((), {})
        self.spec, notes = with_units_fixed(spec, reasons_to_fix(result, self.today))
        held, doubts = with_doubtful_units_held(self.spec, _co_current(result))
        self.findings = [*doubts, *notes]
        self.estimator = Estimator(Rater(held).rate(self.today), spec.sizer.costing, result.machine_terms.power)
        self.refiner = Refiner(held, self.estimator)

    @cached_property
    def steam_refiner(self) -> Refiner:
        return with_steam_mains(self.refiner, self.result)

    @cached_property
    def carrier_projects(self) -> list[Project]:
        carriers = CarrierProjects(self.refiner.spec, self.estimator, self.result)
        return [*carriers.coolant_loops(), *carriers.recompressions()]


def propose(planner: Planner) -> RetrofitResults:
    result, spec, network, refiner = planner.result, planner.spec, planner.today, planner.refiner

    def with_conditions(project: Project) -> Project:
        return replace(project, conditions=conditions(project, result))

    stretched = search.with_least_heating(network, refiner.optimiser)
    redesign, reasons = _redesign(spec, planner.estimator, by_level=bool(result.appraisal.stated_utilities))
    networks = list(_alternatives(network, stretched, refiner))
    # A redesign of few changes is a project too, if it also leaves the doubtful units alone.
    networks += [redesign.rating.network] if redesign and redesign.structural_changes <= search.MOST_CHANGES else []
    found = [
        *_recovery(networks, refiner, with_conditions),
        *steam_raising(planner.steam_refiner, result),
        *planner.carrier_projects,
    ]
    projects = ranking.numbered(ranking.distinct(map(with_conditions, filter(ranking.is_worth_building, found))))
    at_emat = spec.at_emat()
    target = find_targets(at_emat.streams, at_emat.dt_min).hot_utility
    return RetrofitResults(
        emat=spec.emat,
        existing=planner.estimator.today,
        heating_target=target,
        loops=tuple(structure.loops(network)),
        paths=tuple(islice(structure.heat_load_paths(network), _MOST_PATHS)),
        network_pinch=search.network_pinch(planner.estimator.today, stretched, target, refiner.rater),
        projects=Table(projects),
        redesign=redesign and with_conditions(redesign),
        nearest=None if projects else _soonest_repaid(found),
        places=Places.of(result, {decision.name for decision in result.study.streams.values()}),
        findings=Table([*planner.findings, *reasons]),
    )


def _co_current(result: Result) -> set[str]:
    units, network = result.flowsheet.unit if result.flowsheet else {}, result.as_built.network
    return {
        each.name
        for each in (network.exchangers if network else ())
        if isinstance(unit := units.get(each.tag) or units.get(each.name), HeatExchanger) and unit.co_current
    }


def _alternatives(today: Network, stretched: Network, refiner: Refiner) -> Iterator[Network]:
    """Whatever a project's changes do not reach is left as it is today."""
    cheapest = search.with_loads_shifted(today, refiner.tariff.prices(today), refiner.optimiser)
    yield from (stretched, cheapest)
    for found in search.BeamSearch(refiner.optimiser, refiner.tariff, cheapest).finalists():
        yield structure.with_part(today, structure.serving(found.network, found.touched))


def _recovery(
    networks: Iterable[Network], refiner: Refiner, with_conditions: Callable[[Project], Project]
) -> list[Project]:
    """The few that pay best, polished, or else the one that comes nearest to paying."""
    variants = {
        id(project := with_conditions(variant.project)): variant._replace(project=project)
        for network in networks
        for variant in refiner.variants(network)
    }
    projects = [variant.project for variant in variants.values()]
    chosen = ranking.shortlist(filter(ranking.is_worth_building, projects)) or filter(None, [_soonest_repaid(projects)])
    return [refiner.polished(variants[id(project)]).project for project in chosen]


def _soonest_repaid(projects: Iterable[Project]) -> Project | None:
    return min(
        (each for each in projects if saves(each) and each.payback and (each.net_saving or 0.0) <= 0),
        key=lambda each: each.payback or 0.0,
        default=None,
    )


def _redesign(spec: DesignSpec, estimator: Estimator, *, by_level: bool) -> tuple[Project | None, list[Finding]]:
    """It leaves each reactor's own heating and cooling as they are."""
    if not spec.streams:
        return None, []
    spec = replace(spec, fixed=spec.fixed.union(spec.trims))
    project = Refiner(spec, estimator).project(search.redesigned(spec, by_level=by_level))
    if project is None:
        return None, [Finding("no-redesign", "warning", "redesign", "No workable one was found. Try another --emat.")]
    if project.heating_saved <= 0 and (project.saving.cost or 0.0) <= 1e-3 * abs(estimator.today.bill.cost or 0.0):
        return None, [Finding("no-redesign", "info", "redesign", "It would need no less heating than the plant does.")]
    return project, []


def _fouled(result: Result) -> Iterator[Finding]:
    """Projects are rated on the working coefficients, so they buy area that a cleaning might give for less."""
    for each in result.performance:
        if each.design and each.heating_saved and each.working < _FOULED * each.design:
            message = say(
                "It works at {:.0%} of its design coefficient, and the projects take it as it is. Cleaning alone would "
                "save {} of heating, so consider that first.",
                each.working / each.design,
                kilowatts(each.heating_saved, ROUGH),
            )
            yield Finding("fouled", "warning", each.tag, message)


def project_findings(found: RetrofitResults, result: Result) -> Iterator[Finding]:
    if not found.existing.units:
        yield Finding("no-projects", "info", "retrofit", "No process stream is heated or cooled, so none can be saved.")
        return
    now = found.existing.hot_utility
    if nearest := found.nearest:
        message = say(
            'No project saves enough to repay its capital. The nearest is "{title}", which would cost {capital} and '
            "pay back in {years} years.",
            title=Instructions(nearest, found).title(),
            capital=money(nearest.capital, result.economics.currency),
            years=TWO_FIGURES(nearest.payback or 0.0),
        )
        yield Finding("none-pays", "warning", "retrofit", message)
    elif not found.projects:
        at_target = now - found.heating_target <= _NOTICEABLE * now
        reason = (
            "The plant already meets the heating target of its streams as built."
            if at_target
            else "No project of up to four changes, among those that the study allows, would save money."
        )
        yield Finding("no-projects", "info", "retrofit", reason)
    if any(each.net_saving is None for each in found.projects):
        message = "Some projects have no cost, as an area or a utility's price is not known. They are ranked last."
        yield Finding("not-costed", "warning", "retrofit", message)
    penalties = result.existing.penalties if result.existing else ()
    beyond = [each for each in penalties if each.rule in ("mixing", "soft-data") and each.heat > 0]
    if result.revisions and (heat := sum(each.heat for each in beyond)) > _NOTICEABLE * now:
        message = say(
            "Projects change exchangers only. Changing the process here is worth up to {} more.", kilowatts(heat)
        )
        yield Finding("beyond-exchangers", "info", ", ".join(dict.fromkeys(each.unit for each in beyond)), message)
    yield from result.appraisal.placeholders
    yield from _fouled(result)
    if any(each.recompression for each in found.projects):
        yield from result.machine_terms.findings("power")
