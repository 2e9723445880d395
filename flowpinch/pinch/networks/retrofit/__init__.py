"""What to build in an existing network: more area, projects of a few changes, or a redesign."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice

from flowpinch.model.findings import Finding
from flowpinch.model.network import Network
from flowpinch.model.projects import Project, Proposed
from flowpinch.model.table import Table
from flowpinch.pinch.networks import circuits, structure
from flowpinch.pinch.networks.brief import Brief
from flowpinch.pinch.networks.naming import numbered
from flowpinch.pinch.networks.plant import with_allowances, with_doubtful_units_held
from flowpinch.pinch.networks.prices import Tariff
from flowpinch.pinch.networks.rating import Rater
from flowpinch.pinch.networks.retrofit import bottleneck
from flowpinch.pinch.networks.retrofit.changes import changes_between
from flowpinch.pinch.networks.retrofit.estimates import Estimator
from flowpinch.pinch.networks.retrofit.ranking import ranked
from flowpinch.pinch.networks.retrofit.redesign import redesigned
from flowpinch.pinch.networks.retrofit.reuse import stand_ins, with_stand_in
from flowpinch.pinch.networks.retrofit.search import MOST_CHANGES, Search
from flowpinch.pinch.networks.tuning import Tuner
from flowpinch.pinch.targets import find_targets

_MOST_PATHS = 200
_ROOMIER = 2.0, 4.0
"""Times the minimum approach. The last kelvins cost the most area, so a project may pay better without them."""


def propose(brief: Brief, co_current: Collection[str], piping_cost: float | None, *, by_level: bool) -> Proposed:
    held, findings = with_doubtful_units_held(brief, co_current)
    assert held.today is not None
    rater, tuner = Rater(held), Tuner(held)
    today = rater.rate(held.today)
    estimator = Estimator(today, brief.law, brief.law.fixed if piping_cost is None else piping_cost)
    stretched = bottleneck.with_least_heating(held.today, tuner)
    tariff = Tariff.as_paid(today, held)
    networks = _alternatives(held.today, stretched, tuner, tariff)
    tight = [project for network in networks if (project := _project(network, rater, estimator))]
    redesign, reasons = _redesign(brief, estimator, by_level=by_level)
    # A redesign of few changes is a project too, if it also leaves the doubtful units alone.
    tight += [redesign] if redesign and not rater.rate(redesign.rating.network).faults else []
    few = [project for project in tight if project.structural_changes <= MOST_CHANGES]
    at_emat = brief.at_emat()
    target = find_targets(at_emat.streams, at_emat.dt_min).hot_utility
    return Proposed(
        emat=brief.emat,
        existing=today,
        heating_target=target,
        loops=tuple(circuits.loops(held.today)),
        paths=tuple(islice(circuits.heat_load_paths(held.today), _MOST_PATHS)),
        network_pinch=bottleneck.network_pinch(today, stretched, target, rater),
        projects=Table(ranked([*few, *_eased(few, tariff, rater, estimator)])),
        redesign=redesign,
        findings=Table([*findings, *reasons]),
    )


def _alternatives(today: Network, stretched: Network, tuner: Tuner, tariff: Tariff) -> Iterator[Network]:
    """Whatever a project's changes do not reach is left as it is today."""
    cheapest = bottleneck.with_loads_shifted(today, tariff.prices(today), tuner)
    yield from map(structure.in_service, (stretched, cheapest))
    for found in Search(tuner, tariff, cheapest).finalists():
        network = structure.in_service(structure.with_part(today, structure.serving(found.network, found.touched)))
        yield network
        yield from _with_idle_units_reused(network, today, tuner.brief)


def _eased(projects: list[Project], tariff: Tariff, rater: Rater, estimator: Estimator) -> Iterator[Project]:
    """The same structures at a roomier approach, where that leaves more of the saving."""
    brief = rater.brief
    least = max(brief.dt_min if brief.emat is None else brief.emat, 1.0)
    tuners = [Tuner(with_allowances(replace(brief, emat=times * least, allowances={}))) for times in _ROOMIER]
    for project in projects:
        network, best = project.rating.network, project.net_saving
        part = structure.part_with(network, project.streams)
        for tuner in tuners:
            if best is None or not (tuned := part.exchangers and tuner.tuned(part, tariff.prices(part))):
                break
            eased = _project(structure.in_service(structure.with_part(network, tuned)), rater, estimator)
            if eased is None or eased.net_saving is None or eased.net_saving <= best + 0.01 * abs(best):
                break
            best = eased.net_saving
            yield replace(eased, eased_to=tuner.brief.emat)


def _with_idle_units_reused(network: Network, today: Network, brief: Brief) -> Iterator[Network]:
    """Only where that takes no more changes."""
    while True:
        most = len(changes_between(today, network))
        reused = (with_stand_in(network, new, old, brief) for new, old in stand_ins(network, brief))
        if (better := next((each for each in reused if len(changes_between(today, each)) <= most), None)) is None:
            return
        yield (network := better)


def _project(network: Network, rater: Rater, estimator: Estimator) -> Project | None:
    existing = {each.name: each.name for each in network.exchangers if each.name in estimator.today.unit}
    rating = rater.rate(numbered(network, rater.brief, existing, prefix="New "))
    return None if rating.faults else estimator.project(rating)


def _redesign(brief: Brief, estimator: Estimator, *, by_level: bool) -> tuple[Project | None, list[Finding]]:
    if not brief.streams:
        return None, []
    project = _project(redesigned(brief, by_level=by_level), Rater(brief), estimator)
    if project is None:
        return None, [Finding("no-redesign", "warning", "redesign", "No sound one was found. Try another approach.")]
    if project.heating_saved <= 0 and (project.saving.cost or 0.0) <= 1e-3 * abs(estimator.today.bill.cost or 0.0):
        return None, [Finding("no-redesign", "info", "redesign", "It would need no less heating than the plant does.")]
    return project, []
