"""Retrofit projects for a year of several cases: sized for the worst, rated in each, and valued over their hours.

Each case proposes its own projects. Every one is then laid over the other cases' networks, with the loads that suit
them, to see what each would buy. The worst case is the one that would buy most. The plant buys that, or else each unit
for the case that asks most of it, if that pays better. Every case is then rated with the surface that was bought.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from flowpinch.model.bill import Bill
from flowpinch.model.network import Network, Path, names_on
from flowpinch.model.table import Table
from flowpinch.networks import structure
from flowpinch.networks.retrofit.constraints import conditions
from flowpinch.networks.retrofit.instructions import Instructions
from flowpinch.networks.retrofit.projects import Project, RetrofitResults, Rework
from flowpinch.networks.retrofit.proposal import Planner
from flowpinch.networks.retrofit.refinement import Refiner
from flowpinch.operating_cases.results import CaseRating, OperatingCase, Purchase, YearlyProject
from flowpinch.pinch.operation import Operation, Surface
from flowpinch.pinch.placement import total

_ROOM_TO_SPARE = 1.01
"""Times what is spent on a unit. A case that would spend no more than that finds it large enough."""


@dataclass(frozen=True, eq=False)
class PlannedCase:
    case: OperatingCase
    planner: Planner
    found: RetrofitResults
    """Its projects, were it to run all year."""

    def refiner_for(self, project: Project) -> Refiner:
        units = (project.rating.unit[change.unit] for change in project.changes)
        is_a_boiler = project.steam_raised and all(unit.raises_a_utility for unit in units)
        return self.planner.steam_refiner if is_a_boiler else self.planner.refiner


class _Sized(NamedTuple):
    """A project in one case. It is None where the case gains nothing, and so bypasses what is new."""

    planned: PlannedCase
    project: Project | None


def yearly_projects(cases: Sequence[PlannedCase]) -> list[YearlyProject]:
    """The best version of each idea, whether or not it pays. The greatest net saving comes first."""
    found = [
        (_idea(project), yearly)
        for source in cases
        for project in source.found.projects
        for sized in _in_every_case(project, source, cases)
        for yearly in _over_the_year(sized)
    ]
    best: dict[Hashable, YearlyProject] = {}
    for idea, yearly in sorted(found, key=lambda each: _merit(each[1]), reverse=True):
        if all((yearly.title, yearly.instructions) != (each.title, each.instructions) for each in best.values()):
            best.setdefault(idea, yearly)
    return list(best.values())


def _merit(project: YearlyProject) -> tuple[float, float]:
    return -math.inf if project.net_saving is None else round(project.net_saving, 3), project.heating_saved


def _idea(project: Project) -> Hashable:
    """What it connects, whichever case proposed it. Its new units' names play no part."""
    changed = (project.rating.unit[change.unit].exchanger for change in project.changes)
    sides = sorted((change.kind, each.hot, each.cold) for change, each in zip(project.changes, changed, strict=True))
    return (
        tuple(sides),
        tuple(sorted(project.streams)) if not sides else (),
        project.carrier and bool(project.recompression),
    )


def _in_every_case(project: Project, source: PlannedCase, cases: Sequence[PlannedCase]) -> Iterator[list[_Sized]]:
    """With its units as far apart as in its own case, and as close as it allows. A re-piped unit must work in all."""
    worked = {
        each.name: project.rating.unit[each.name]
        for each in project.exchangers
        if each.added_area and each.design and each.name in project.rating.unit
    }
    own = {name: unit.approach for name, unit in worked.items() if unit.approach and unit.role == "match"}
    close = {name: min(approach, project.eased_to or 0.0) for name, approach in own.items()}
    can_be_bypassed = all(change.kind.startswith("new") or change.kind == "split" for change in project.changes)
    for approaches in [close] if project.carrier or own == close else [own, close]:
        sized = [_Sized(each, project if each is source else _laid_over(project, each, approaches)) for each in cases]
        if can_be_bypassed or all(each.project for each in sized):
            yield sized


def _laid_over(project: Project, planned: PlannedCase, approaches: Mapping[str, float]) -> Project | None:
    if project.carrier:
        return next((each for each in planned.planner.carrier_projects if _idea(each) == _idea(project)), None)
    refiner, today = planned.refiner_for(project), planned.planner.estimator.today.unit
    # An old unit is never asked for more than it has.
    held = {name: min(k, (today[name].approach or k) if name in today else k) for name, k in approaches.items()}
    loaded = refiner.loaded(_with_its_changes(planned.planner.today, project), project.streams, held)
    return _rated(loaded, refiner) if loaded else None


def _rated(network: Network, refiner: Refiner) -> Project | None:
    """Its new units keep their names, by which they are bought once for all cases."""
    rating = refiner.rater.rate(structure.in_service(network))
    return None if rating.faults else refiner.estimator.project(rating)


def _with_its_changes(today: Network, project: Project) -> Network:
    """A change is left out where one of its streams does not run in this case."""
    theirs, units = project.rating.network, {each.name: each for each in today.exchangers}
    changed = {change.unit for change in project.changes}
    for each in (each for each in theirs.exchangers if each.name in changed):
        if all(side in today.paths for side in (each.hot, each.cold) if side in theirs.paths):
            units[each.name] = replace(units.get(each.name) or replace(each, duty=0.0), hot=each.hot, cold=each.cold)
    paths = {}
    for stream, path in today.paths.items():
        on_it = {name for name, each in units.items() if stream in (each.hot, each.cold)}
        is_changed = changed & {*on_it, *names_on(path)} and stream in theirs.paths
        paths[stream] = _merged(theirs.paths[stream], path, on_it) if is_changed else path
    return Network(tuple(units.values()), paths)


def _merged(theirs: Path, own: Path, on_it: set[str]) -> Path:
    """The project's order. A unit that only this case uses goes back ahead of the one that follows it today."""
    path = structure.without(theirs, set(names_on(theirs)) - on_it)
    follower = None
    for name in reversed([name for name in names_on(own) if name in on_it]):
        if name not in names_on(path):
            path = structure.ahead_of(path, name, follower) if follower else (*path, name)
        follower = name
    return path


def _over_the_year(sized: Sequence[_Sized]) -> Iterator[YearlyProject]:
    in_use = {planned: project for planned, project in sized if project}
    worst = max(in_use, key=lambda planned: in_use[planned].capital or 0.0)
    words = Instructions(replace(in_use[worst], is_for_most_heat=False), worst.found)
    for_the_worst, for_each = _purchases({worst: in_use[worst]}), _purchases(in_use)
    for purchases in [for_each] if for_each == for_the_worst else [for_the_worst, for_each]:
        rated = {own: found for own, its in in_use.items() if (found := _with_what_is_bought(its, own, purchases))}
        if len(rated) < len(in_use):
            continue
        ratings = {planned: _rating(planned, project, purchases) for planned, project in rated.items()}
        asked = {each[:2]: each for own, its in rated.items() for each in conditions(its, own.case.analysis)}
        yield YearlyProject(
            title=words.title(),
            instructions=tuple(words.changes()),
            purchases=Table(purchases.values()),
            ratings=Table(ratings.get(own) or CaseRating(own.case.name, 0, 0, 0, Bill(0, 0)) for own, _ in sized),
            heating_saved=sum(own.case.megawatt_hours(rating.heating_saved) for own, rating in ratings.items()),
            annual_factor=in_use[worst].annual_factor,
            conditions=tuple(asked.values()),
        )


def _purchases(projects: Mapping[PlannedCase, Project]) -> dict[str, Purchase]:
    """By unit, for whichever of those cases asks most of it."""
    found: dict[str, Purchase] = {}
    for planned, project in projects.items():
        for own in (Purchase(each, planned.case.name) for each in project.exchangers if each.capital != 0):
            found[own.rework.name] = max(found.get(own.rework.name, own), own, key=lambda each: _size(each.rework))
    return found


def _size(rework: Rework) -> float:
    """By its capital. One that can't be priced may be any size."""
    return math.inf if rework.capital is None else rework.capital


def _rating(planned: PlannedCase, project: Project, purchases: Mapping[str, Purchase]) -> CaseRating:
    """An exchanger's pressure drop is taken at its size, in every case. A machine's power is each case's own."""
    machines = project.carrier.equipment if project.carrier else ()
    drops = (each.rework.power for name, each in purchases.items() if name not in {unit.name for unit in machines})
    running = total(map(planned.planner.estimator.power, (*drops, *(unit.power for unit in machines))))
    saving = planned.case.for_its_hours(project.utilities_saved - running)
    return CaseRating(planned.case.name, project.heating_saved, project.cooling_saved, project.steam_raised, saving)


def _with_what_is_bought(project: Project, planned: PlannedCase, purchases: Mapping[str, Purchase]) -> Project | None:
    """A match does what its surface allows, down to the least approach. None if the case can't run on that."""

    def is_covered(rework: Rework) -> bool:
        bought = purchases.get(rework.name)
        return rework.capital == 0 or bool(bought and _size(rework) <= _ROOM_TO_SPARE * _size(bought.rework))

    as_sized = project if all(map(is_covered, project.exchangers)) else None
    if project.carrier or all(each.case == planned.case.name for each in purchases.values()):
        return as_sized
    refiner, part = planned.refiner_for(project), structure.part_with(project.rating.network, project.streams)
    spec, operation = refiner.spec, Operation(refiner.spec.streams, part)
    surfaces = dict(_surfaces(project, refiner, operation, purchases))
    free = (each for each in part.exchangers if spec.role(each) != "match" and each.name not in spec.fixed)
    loaded = operation.cheapest(surfaces, {each.name: refiner.tariff.price(each) for each in free})
    rated = _rated(structure.with_part(project.rating.network, loaded), refiner) if loaded else None
    if rated and not all(each.name in surfaces or is_covered(each) for each in rated.exchangers):
        rated = None
    return max(filter(None, (as_sized, rated)), key=lambda each: each.utilities_saved.cost or 0.0, default=None)


def _surfaces(
    project: Project, refiner: Refiner, operation: Operation, purchases: Mapping[str, Purchase]
) -> Iterator[tuple[str, Surface]]:
    """Each match keeps the coefficient that it has in this case, over the area that it will have."""
    today, reworks = refiner.estimator.today, {each.name: each for each in project.exchangers}
    before = Operation(refiner.spec.streams, today.network).conductances()
    for name, conductance in operation.conductances().items():
        unit, old, rework = project.rating.unit[name], today.unit.get(name), reworks.get(name)
        bought = (purchases[name].rework.added_area or 0.0) if name in purchases else 0.0
        kept = (old.exchanger.area or old.area or 0.0) if old and not (rework and rework.is_replaced) else 0.0
        if rework and rework.added_area:
            conductance *= (kept + bought) / (kept + rework.added_area)
        elif old and kept and (old.exchanger.hot, old.exchanger.cold) == (unit.exchanger.hot, unit.exchanger.cold):
            conductance = max(conductance, before.get(name, 0.0) * (1 + bought / kept))
        if name not in refiner.spec.fixed and 0 < conductance < math.inf:
            yield name, Surface(conductance, min(unit.least_approach, unit.approach or 0.0))
