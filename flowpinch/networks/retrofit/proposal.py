"""Which projects are worth an engineer's time, in what order, and what to know before choosing one."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from flowpinch.model.findings import Finding
from flowpinch.model.network import Network
from flowpinch.model.quantities import kilowatts, say
from flowpinch.model.table import Table
from flowpinch.networks import structure
from flowpinch.networks.existing import with_allowances, with_doubtful_units_held, with_multistream_units_fixed
from flowpinch.networks.optimisation import LoadOptimiser
from flowpinch.networks.rating import Rater, Tariff
from flowpinch.networks.retrofit import search
from flowpinch.networks.retrofit.projects import Estimator, Project, RetrofitResults, changes_between
from flowpinch.networks.retrofit.search import MOST_CHANGES, BeamSearch, redesigned, stand_ins, with_stand_in
from flowpinch.networks.spec import DesignSpec
from flowpinch.networks.structure import numbered
from flowpinch.pinch.targets import find_targets
from flowpinch.result import Result

_MOST_PATHS = 200
"""Heat-load paths that are listed, shortest first. A large network has thousands."""
_ROOMIER = 2.0, 4.0
"""Times the minimum approach. A project is tried at these too, because the closest approach can cost more in area than
it saves.
"""

_MOST_SINGLE_CHANGES = 6
"""Projects of one change that are kept beside the best, so that the plot plan can choose among them."""

_MERITS: tuple[Callable[[Project], float], ...] = (
    lambda project: project.net_saving if project.net_saving is not None else -math.inf,
    lambda project: project.saving.cost or 0.0,
    lambda project: project.heating_saved,
    lambda project: -project.payback if project.payback is not None else -math.inf,
)

_NOTICEABLE = 1e-3
"""Of the heating in use. A plant that is nearer to its target meets it."""


def propose(
    spec: DesignSpec, co_current: Collection[str], piping_cost: float | None, *, by_level: bool
) -> RetrofitResults:
    spec, notes = with_multistream_units_fixed(spec)
    held, findings = with_doubtful_units_held(spec, co_current)
    assert held.today is not None
    rater, optimiser = Rater(held), LoadOptimiser(held)
    today = rater.rate(held.today)
    estimator = Estimator(today, spec.law, spec.law.fixed if piping_cost is None else piping_cost)
    stretched = search.with_least_heating(held.today, optimiser)
    tariff = Tariff.as_paid(today, held)
    networks = _alternatives(held.today, stretched, optimiser, tariff)
    tight = [project for network in networks if (project := _project(network, rater, estimator))]
    redesign, reasons = _redesign(spec, estimator, by_level=by_level)
    # A redesign of few changes is a project too, if it also leaves the doubtful units alone.
    tight += [redesign] if redesign and not rater.rate(redesign.rating.network).faults else []
    few = [project for project in tight if project.structural_changes <= MOST_CHANGES]
    at_emat = spec.at_emat()
    target = find_targets(at_emat.streams, at_emat.dt_min).hot_utility
    return RetrofitResults(
        emat=spec.emat,
        existing=today,
        heating_target=target,
        loops=tuple(structure.loops(held.today)),
        paths=tuple(islice(structure.heat_load_paths(held.today), _MOST_PATHS)),
        network_pinch=search.network_pinch(today, stretched, target, rater),
        projects=Table(_ranked([*few, *_eased(few, tariff, rater, estimator)])),
        redesign=redesign,
        findings=Table([*findings, *notes, *reasons]),
    )


def _alternatives(today: Network, stretched: Network, optimiser: LoadOptimiser, tariff: Tariff) -> Iterator[Network]:
    """Whatever a project's changes do not reach is left as it is today."""
    cheapest = search.with_loads_shifted(today, tariff.prices(today), optimiser)
    yield from map(structure.in_service, (stretched, cheapest))
    for found in BeamSearch(optimiser, tariff, cheapest).finalists():
        network = structure.in_service(structure.with_part(today, structure.serving(found.network, found.touched)))
        yield network
        yield from _with_idle_units_reused(network, today, optimiser.spec)


def _eased(projects: list[Project], tariff: Tariff, rater: Rater, estimator: Estimator) -> Iterator[Project]:
    """The same structures at a roomier approach, where that leaves more of the saving."""
    spec = rater.spec
    least = max(spec.dt_min if spec.emat is None else spec.emat, 1.0)
    optimisers = [
        LoadOptimiser(with_allowances(replace(spec, emat=times * least, allowances={}))) for times in _ROOMIER
    ]
    for project in projects:
        network, best = project.rating.network, project.net_saving
        part = structure.part_with(network, project.streams)
        for optimiser in optimisers:
            if best is None or not (optimised := part.exchangers and optimiser.optimised(part, tariff.prices(part))):
                break
            eased = _project(structure.in_service(structure.with_part(network, optimised)), rater, estimator)
            if eased is None or eased.net_saving is None or eased.net_saving <= best + 0.01 * abs(best):
                break
            best = eased.net_saving
            yield replace(eased, eased_to=optimiser.spec.emat)


def _with_idle_units_reused(network: Network, today: Network, spec: DesignSpec) -> Iterator[Network]:
    """Only where that takes no more changes."""
    while True:
        most = len(changes_between(today, network))
        reused = (with_stand_in(network, new, old, spec) for new, old in stand_ins(network, spec))
        if (better := next((each for each in reused if len(changes_between(today, each)) <= most), None)) is None:
            return
        yield (network := better)


def _project(network: Network, rater: Rater, estimator: Estimator) -> Project | None:
    existing = {each.name: each.name for each in network.exchangers if each.name in estimator.today.unit}
    rating = rater.rate(numbered(network, rater.spec, existing, prefix="New "))
    return None if rating.faults else estimator.project(rating)


def _redesign(spec: DesignSpec, estimator: Estimator, *, by_level: bool) -> tuple[Project | None, list[Finding]]:
    if not spec.streams:
        return None, []
    project = _project(redesigned(spec, by_level=by_level), Rater(spec), estimator)
    if project is None:
        return None, [Finding("no-redesign", "warning", "redesign", "No workable one was found. Try another --emat.")]
    if project.heating_saved <= 0 and (project.saving.cost or 0.0) <= 1e-3 * abs(estimator.today.bill.cost or 0.0):
        return None, [Finding("no-redesign", "info", "redesign", "It would need no less heating than the plant does.")]
    return project, []


def _ranked(found: Iterable[Project]) -> list[Project]:
    """For each number of changes, the best by each merit. Single changes are building blocks, so more are kept."""
    saving = sorted((each for each in found if _saves(each)), key=_merits, reverse=True)
    useful: list[Project] = []
    for project in sorted(saving, key=lambda each: each.structural_changes):
        if not any(_outdoes(other, project) for other in useful):
            useful.append(project)
    kept: list[Project] = []
    for changes in {project.structural_changes for project in useful}:
        level = [project for project in useful if project.structural_changes == changes]
        best = [max(level, key=merit) for merit in _MERITS]
        if changes == 1:
            best += _best_of_each_idea(level)[:_MOST_SINGLE_CHANGES]
        kept += (project for project in level if any(project is each for each in best))
    return _numbered(sorted(kept, key=_merits, reverse=True))


def _saves(project: Project) -> bool:
    return project.heating_saved + project.cooling_saved > 0 if not project.saving.cost else project.saving.cost > 0


def _merits(project: Project) -> list[float]:
    return [float(f"{merit(project):.7g}") for merit in _MERITS]


def _outdoes(one: Project, other: Project) -> bool:
    """It is as good in every way, and they can't both be built. The plot plan may still favour another single match."""
    if one.structural_changes == other.structural_changes == 1 and _idea(one) != _idea(other):
        return False
    as_good = all(a >= b - 1e-4 * abs(b) for a, b in zip(_merits(one), _merits(other), strict=True))
    return as_good and not one.streams.isdisjoint(other.streams)


def _idea(project: Project) -> Hashable:
    units = ((change.kind, project.rating.unit[change.unit].exchanger) for change in project.changes)
    return frozenset((kind, unit.hot, unit.cold) for kind, unit in units)


def _best_of_each_idea(best_first: Iterable[Project]) -> list[Project]:
    ideas: dict[Hashable, Project] = {}
    for project in best_first:
        ideas.setdefault(_idea(project), project)
    return list(ideas.values())


def _numbered(projects: Sequence[Project]) -> list[Project]:
    def independent_of(project: Project) -> tuple[int, ...]:
        return tuple(number for number, other in enumerate(projects, 1) if project.streams.isdisjoint(other.streams))

    return [replace(each, number=n, independent_of=independent_of(each)) for n, each in enumerate(projects, 1)]


def project_findings(found: RetrofitResults, result: Result) -> Iterator[Finding]:
    if not found.existing.units:
        yield Finding("no-projects", "info", "retrofit", "No process stream is heated or cooled, so none can be saved.")
        return
    now = found.existing.hot_utility
    if not found.projects:
        at_target = now - found.heating_target <= _NOTICEABLE * now
        reason = (
            "The plant already meets the heating target of its streams as built."
            if at_target
            else "No project of up to four changes, among those that the study allows, would save money."
        )
        yield Finding("no-projects", "info", "retrofit", reason)
    elif all(each.net_saving is not None and each.net_saving < 0 for each in found.projects):
        yield Finding("none-pays", "warning", "retrofit", "No project saves enough to repay its capital.")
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
    for unit in found.existing.exchangers:
        if unit.exchanger.area and unit.exchanger.area != unit.installed_area:
            message = "Its stated area is under a fifth of the computed one, so the computed one is used."
            yield Finding("area-doubtful", "warning", unit.name, message)
