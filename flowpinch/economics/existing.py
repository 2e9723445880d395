"""What the existing network costs to run, which units are to blame, and how large each exchanger is."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from flowpinch.economics.results import ExistingCosts, Offender, RatedExchanger
from flowpinch.model.bill import Bill, Load, known_sum
from flowpinch.model.curve import KINDS, Kind, opposite
from flowpinch.model.network import Exchanger
from flowpinch.model.problem import CostLaw, Problem, Stream, Utility
from flowpinch.model.table import Table
from flowpinch.pinch.area import Films, Intervals, Surfaces
from flowpinch.pinch.cascade import Segments
from flowpinch.pinch.cross_pinch import penalties
from flowpinch.pinch.placement import Placement, place, total
from flowpinch.pinch.results import Pinch, Revision
from flowpinch.pinch.routes import routes
from flowpinch.pinch.utility_levels import utility_levels

_NO_COST = 1e-4
"""A share of today's bill. A unit that costs more than this beyond the target is never taken for round-off."""


@dataclass(frozen=True)
class ServedExchanger:
    """An exchanger with the process streams that it sees, and for a heater or cooler the utilities that it uses."""

    exchanger: Exchanger
    sides: tuple[Stream, ...]
    placement: Placement | None


def services(problem: Problem, utilities: Sequence[Utility], assigned: Mapping[str, Utility]) -> list[ServedExchanger]:
    """A heater or cooler that names no utility is given the cheapest mix that could serve it alone.

    That is the least that it can be costing, so savings are not overstated. `assigned` is by exchanger.
    """
    assert problem.network is not None
    streams, route_of = {s.name: s for s in problem.streams}, routes(problem.streams, problem.network)
    found = []
    for exchanger in problem.network.exchangers:
        sides = tuple(
            replace(stream, segments=route_of[stream.name].exchangers[exchanger.name].curve(stream), curve=None)
            for kind in ("hot", "cold")
            if (stream := streams.get(exchanger.side(kind))) and exchanger.load(kind) > 0
        )
        placement = None
        if not (exchanger.hot in streams and exchanger.cold in streams):
            kind: Kind = "cold" if exchanger.hot in streams else "hot"
            own = assigned.get(exchanger.name)
            named, able = (own.name, [own]) if own else (exchanger.side(kind), utilities)
            placement = served_by(sides, kind, exchanger.load(kind), named, able, problem.dt_min)
        found.append(ServedExchanger(exchanger, sides, placement))
    return found


def without_recovery(streams: Sequence[Stream], utilities: Sequence[Utility], dt_min: float) -> Bill:
    segments = Segments.of(streams)
    return total(place(segments.only(kind), _only(opposite(kind), utilities), dt_min).bill for kind in KINDS)


def with_no_matches(served: Sequence[ServedExchanger], utilities: Sequence[Utility], dt_min: float) -> Bill:
    """Today's heaters and coolers as they are, and utilities in place of every match."""
    matched = [side for service in served if not service.placement for side in service.sides]
    return total([without_recovery(matched, utilities, dt_min), *(s.placement.bill for s in served if s.placement)])


def existing_costs(
    problem: Problem,
    served: Sequence[ServedExchanger],
    revisions: Sequence[Revision],
    target: Placement,
    films: Films,
    law: CostLaw,
) -> ExistingCosts:
    placements = [service.placement for service in served if service.placement]
    bill = total(placement.bill for placement in placements)
    priced = bill.cost is not None and target.bill.cost is not None
    return ExistingCosts(
        loads=Table(summed([load for placement in placements for load in placement.loads() if load.duty])),
        bill=bill,
        offenders=Table(_offenders(problem, served, revisions, target) if priced else ()),
        exchangers=Table(_by_unit([rated(service, films, law) for service in served], law)),
    )


def _only(kind: Kind, utilities: Sequence[Utility]) -> list[Utility]:
    """A plant is not taken to raise steam unless its network says so."""
    return [replace(u, kind=kind) for u in utilities if u.kind == kind or (u.kind, kind) == ("both", "hot")]


def served_by(
    sides: Sequence[Stream], kind: Kind, load: float, named: str, utilities: Sequence[Utility], dt_min: float
) -> Placement:
    own = [level for level in utility_levels(utilities, dt_min) if (level.utility.name, level.kind) == (named, kind)]
    as_named = Placement(((own[0], load),) if own else (), 0.0, 0.0)
    if not sides or (own and not own[0].may_stop_short):
        return as_named
    side = replace(sides[0], segments=sides[0].segments.with_duty(load))
    placement = place(Segments.of([side]), [own[0].utility] if own else _only(kind, utilities), dt_min)
    # The plant may well run closer than the minimum approach.
    return as_named if own and not placement.is_complete else placement


def summed(loads: Sequence[Load]) -> Iterator[Load]:
    groups: dict[tuple[str, Kind], list[Load]] = defaultdict(list)
    for load in loads:
        groups[load.name, load.kind].append(load)
    for group in groups.values():
        duty, bill = sum(load.duty for load in group), total(load.bill for load in group)
        yield replace(group[0], duty=duty, target=_mixed_outlet(group), bill=bill)


def _mixed_outlet(loads: Sequence[Load]) -> float | None:
    supply, outlets = loads[0].supply, [(load.duty, load.target) for load in loads if load.target is not None]
    if supply is None or len({target for _, target in outlets}) == 1:
        return loads[0].target
    return supply + sum(duty for duty, _ in outlets) / sum(duty / (target - supply) for duty, target in outlets)


def _offenders(
    problem: Problem, served: Sequence[ServedExchanger], revisions: Sequence[Revision], target: Placement
) -> list[Offender]:
    """What each unit costs a year beyond the target, from the duals of the utility programme.

        cost = Σ over the pinches of (heat that it passes across) × (what a kW is worth across that pinch)

    Heat is worth more at each priced pinch that it lies above, so a unit costs the worth that it destroys.
    """
    costs: dict[str, float] = defaultdict(float)
    across: dict[str, dict[Pinch, float]] = defaultdict(lambda: defaultdict(float))
    below_all = Pinch(-1e6, -1e6, -1e6)
    for pinch, price in (*target.pinch_prices, (below_all, target.floor_price)):
        for penalty in penalties(problem, pinch, revisions):
            across[penalty.unit][pinch] += penalty.heat
            costs[penalty.unit] += price * penalty.heat
        # A penalty takes every hot utility to be above the pinch, and every cold one below it.
        for service in served:
            for level, duty in service.placement.in_use if service.placement else ():
                passed = level.heat_passed(np.array([pinch.shifted]))[int(pinch.latent_above)]
                across[service.exchanger.tag][pinch] += duty * (passed - (level.kind == "hot"))
                costs[service.exchanger.tag] -= price * duty * (level.kind == "hot")
    for service in served:
        if service.placement:
            costs[service.exchanger.tag] += service.placement.bill.cost or 0.0
    negligible = 1e-7 * sum(stream.duty for stream in problem.streams)
    dearest = max([abs(target.floor_price), *(price for _, price in target.pinch_prices)])
    # A pinch far below the process can have a huge price, so the bill also limits what counts as round-off.
    bill = sum(abs(service.placement.bill.cost or 0.0) for service in served if service.placement)
    least_cost = min(negligible * dearest, _NO_COST * bill or math.inf)
    found = (
        Offender(
            unit,
            cost,
            tuple((p, float(kW)) for p, kW in across[unit].items() if p != below_all and abs(kW) > negligible),
        )
        for unit, cost in costs.items()
        if abs(cost) > least_cost
    )
    return sorted(found, key=lambda offender: (-offender.cost, offender.unit))


def rated(service: ServedExchanger, films: Films, law: CostLaw) -> RatedExchanger:
    exchanger, placement = service.exchanger, service.placement
    utilities = [level.stream(duty) for level, duty in placement.in_use] if placement else []
    duty = min(exchanger.duty, exchanger.load("hot")) or max(exchanger.duty, exchanger.load("hot"))
    closest = computed = None
    if len({stream.kind for stream in (*service.sides, *utilities)}) == 2 and (not placement or placement.is_complete):
        heat = sum(stream.duty for stream in utilities) or duty
        sides = [replace(side, segments=side.segments.with_duty(heat)) for side in service.sides]
        intervals = Intervals.of(Surfaces.of([*sides, *utilities], films))
        closest, computed = intervals.closest, intervals.area()
    area = exchanger.area or computed
    return RatedExchanger(
        name=exchanger.name,
        duty=duty,
        recovers=placement is None,
        utilities=tuple(stream.name for stream in utilities),
        closest_approach=closest,
        area=area,
        area_is_real=exchanger.area is not None,
        capital=None if area is None else law.capital(area, 1),
        tag=exchanger.tag,
        is_multistream=exchanger.zone is not None,
    )


def _by_unit(exchangers: Sequence[RatedExchanger], law: CostLaw) -> Iterator[RatedExchanger]:
    """A multi-stream exchanger's matches make one entry, and the work that utilities do in it makes another."""
    units: dict[tuple[str, bool], list[RatedExchanger]] = defaultdict(list)
    for each in exchangers:
        units[each.tag if each.is_multistream else each.name, each.recovers].append(each)
    for first, *others in units.values():
        if not first.is_multistream:
            yield first
            continue
        zones = first, *others
        area = known_sum(zone.area for zone in zones)
        yield replace(
            first,
            name=first.tag if first.recovers else f"{first.tag} on utilities",
            duty=sum(zone.duty for zone in zones),
            utilities=tuple(dict.fromkeys(name for zone in zones for name in zone.utilities)),
            closest_approach=min((z.closest_approach for z in zones if z.closest_approach is not None), default=None),
            area=area,
            capital=None if area is None else law.capital(area, 1),
        )
