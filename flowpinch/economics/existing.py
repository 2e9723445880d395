"""What the existing network costs to run, and which units are to blame."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from flowpinch.economics import defaults
from flowpinch.economics.results import ExistingCosts, Offender, RatedExchanger
from flowpinch.model.bill import Bill, Load
from flowpinch.model.curve import KINDS, Kind, direction, opposite
from flowpinch.model.immutable import immutable
from flowpinch.model.network import Exchanger
from flowpinch.model.problem import Problem, Stream, Utility
from flowpinch.model.table import Table
from flowpinch.pinch.cascade import Segments
from flowpinch.pinch.cross_pinch import penalties
from flowpinch.pinch.placement import Placement, place, total
from flowpinch.pinch.results import Pinch, Revision
from flowpinch.pinch.routes import Stretch, routes
from flowpinch.pinch.utility_levels import UtilityLevel, utility_levels

_CLOSEST_TO_WATER_K = 5.0
"""How near a cooler that exists is believed to come to its cooling water's supply."""
_NO_COST = 1e-4
"""A share of today's bill. A unit that costs more than this beyond the target is never taken for round-off."""


@immutable
class ServedExchanger:
    """An exchanger with the process streams that it sees, and for a heater or cooler the utilities that it uses."""

    exchanger: Exchanger
    sides: tuple[Stream, ...]
    shares: tuple[float, ...]
    """Of the flow of each of those streams."""
    placement: Placement | None = None
    in_stages: Placement | None = None
    """For a chiller whose utility is only assumed: the cheapest mix, in case it is really several units."""

    @property
    def assumed_cost(self) -> float:
        """The part of its yearly cost that it has only if it is one unit."""
        return (self.placement.bill - self.in_stages.bill).cost or 0.0 if self.placement and self.in_stages else 0.0

    def as_stages(self) -> ServedExchanger:
        """A chiller taken as several units. Any other stays as it is."""
        return replace(self, placement=self.in_stages or self.placement, in_stages=None)

    @classmethod
    def at(cls, exchanger: Exchanger, placed: Sequence[tuple[Stream, Stretch]]) -> ServedExchanger:
        sides = tuple(replace(stream, segments=stretch.curve(stream), curve=None) for stream, stretch in placed)
        return cls(exchanger, sides, tuple(stretch.fraction for _, stretch in placed))


def services(problem: Problem, utilities: Sequence[Utility], assigned: Mapping[str, Utility]) -> list[ServedExchanger]:
    """A heater or cooler that names no utility is given the cheapest one that can serve all of it.

    `assigned` is by exchanger.
    """
    assert problem.network is not None
    streams, route_of = {s.name: s for s in problem.streams}, routes(problem.streams, problem.network)
    levels, found = utility_levels(utilities, problem.dt_min), []
    for exchanger in problem.network.exchangers:
        placed = [
            (stream, route_of[stream.name].exchangers[exchanger.name])
            for kind in KINDS
            if (stream := streams.get(exchanger.side(kind))) and exchanger.load(kind) > 0
        ]
        served = ServedExchanger.at(exchanger, placed)
        if not (exchanger.hot in streams and exchanger.cold in streams):
            kind: Kind = "cold" if exchanger.hot in streams else "hot"
            own = assigned.get(exchanger.name) or _named_or_stretched(served, kind, levels, problem.dt_min)
            named, able = (own.name, [own]) if own else ("", utilities)
            placement = served_by(served.sides, kind, exchanger.load(kind), named, able, problem.dt_min)
            served = replace(served, placement=placement)
            served = served if own else with_stages(served, utilities, problem.dt_min)
        found.append(served)
    return found


def with_stages(served: ServedExchanger, utilities: Sequence[Utility], dt_min: float) -> ServedExchanger:
    """A flowsheet often draws a water cooler and its chillers as one block. No saving should rest on that."""
    in_use = served.placement.in_use if served.placement else []
    if not any(level.utility.type == "refrigeration" for level, _ in in_use):
        return served
    (side,), load = served.sides, sum(duty for _, duty in in_use)
    segments = Segments.of([replace(side, segments=side.segments.with_duty(load))])
    stages = place(segments, _only("cold", utilities), dt_min)
    return replace(served, in_stages=stages) if stages.in_use[1:] else served


def _named_or_stretched(
    served: ServedExchanger, kind: Kind, offered: Sequence[UtilityLevel], dt_min: float
) -> Utility | None:
    """The utility that the network names. Or else cooling water, for a cooler that ends just too cool for it.

    No plant chills a whole duty for the sake of its last few kelvins. It lets the water come closer.
    """
    levels = [level for level in offered if level.kind == kind]
    if named := [level.utility for level in levels if level.utility.name == served.exchanger.side(kind)]:
        return named[0]
    for water, side in product((level for level in levels if level.utility.type == "cooling water"), served.sides):
        reach = water.shifted_supply + side.contribution(dt_min)
        does_most = side.segments.heat_until(reach, "hot", inclusive=True) >= side.duty / 2
        if kind == "cold" and does_most and water.supply + _CLOSEST_TO_WATER_K <= side.target < reach:
            return water.utility
    return None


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
    exchangers: Iterable[RatedExchanger],
) -> ExistingCosts:
    placements = [service.placement for service in served if service.placement]
    bill = total(placement.bill for placement in placements)
    priced = bill.cost is not None and target.bill.cost is not None
    return ExistingCosts(
        loads=Table(summed([load for placement in placements for load in placement.loads() if load.duty])),
        bill=bill,
        offenders=Table(_offenders(problem, served, revisions, target) if priced else ()),
        exchangers=Table(exchangers),
    )


def _only(kind: Kind, utilities: Sequence[Utility]) -> list[Utility]:
    """A plant is not taken to raise steam unless its network says so."""
    offered = (u for u in utilities if u.kind == kind or (u.kind, kind) == ("both", "hot"))
    return [u if u.kind == kind else replace(u, kind=kind) for u in offered]


def served_by(
    sides: Sequence[Stream], kind: Kind, load: float, named: str, utilities: Sequence[Utility], dt_min: float
) -> Placement:
    """By the utility that is `named`, or else by the cheapest one that can do it all."""
    levels = utility_levels(utilities, dt_min) if named else ()
    own = [level for level in levels if (level.utility.name, level.kind) == (named, kind)]
    as_named = Placement(((own[0], load),) if own else (), 0.0, 0.0)
    if not sides or (own and not own[0].may_stop_short):
        return as_named
    side = replace(sides[0], segments=sides[0].segments.with_duty(load))
    if not own:
        return _by_one_utility(side, _only(kind, utilities), dt_min)
    placement = _placed_on(side, [own[0].utility], dt_min)
    # The plant may well run closer than the minimum approach.
    return placement if placement.is_complete else as_named


def _by_one_utility(side: Stream, utilities: Sequence[Utility], dt_min: float) -> Placement:
    """Without prices, the mildest. The surroundings may still start on a cold stream, as that is not bought."""
    free = [utility for utility in utilities if utility.name == defaults.AMBIENT_HEAT]
    sign, end = direction(side.kind), side.target + side.shift(dt_min)
    able = (level for level in utility_levels(utilities, dt_min) if sign * (level.shifted_supply - end) > -1e-8)
    best: Placement | None = None
    for level in sorted(able, key=lambda level: (level.price is None, level.price or 0.0, level.extremity)):
        if best and (best.bill.cost is None or level.price is None or best.bill.cost <= level.price * side.duty):
            break
        placement = _placed_on(side, list(dict.fromkeys([*free, level.utility])), dt_min)
        if placement.is_complete and (best is None or (placement.bill.cost or 0.0) < (best.bill.cost or 0.0)):
            best = placement
    return best or place(Segments.of([side]), utilities, dt_min)


def _placed_on(side: Stream, utilities: Sequence[Utility], dt_min: float) -> Placement:
    """Most heaters and coolers need no programme: only one utility reaches them, and it can do the whole duty."""
    levels, start = utility_levels(utilities, dt_min), side.supply + side.shift(dt_min)
    within_reach = [level for level in levels if direction(side.kind) * (level.shifted_supply - start) >= 0]
    only = within_reach[0] if len(within_reach) == 1 else None
    if only and only.kind != side.kind and (only.price or 0.0) >= 0 and only.serves_unaided(side, dt_min):
        return Placement(tuple((level, side.duty if level is only else 0.0) for level in levels), 0.0, 0.0)
    return place(Segments.of([side]), utilities, dt_min)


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
    in_use = [(each.exchanger.tag, *use) for each in served if each.placement for use in each.placement.in_use]
    priced = (*target.pinch_prices, (below_all, target.floor_price))
    temperatures = np.array([pinch.shifted for pinch, _ in priced])
    levels = {level for _, level, _ in in_use}
    passed = {level: level.heat_passed(temperatures).tolist() for level in levels}
    for index, (pinch, price) in enumerate(priced):
        for penalty in penalties(problem, pinch, revisions):
            across[penalty.unit][pinch] += penalty.heat
            costs[penalty.unit] += price * penalty.heat
        # A penalty takes every hot utility to be above the pinch, and every cold one below it.
        for tag, level, duty in in_use:
            across[tag][pinch] += duty * (passed[level][2 * index + pinch.latent_above] - (level.kind == "hot"))
            costs[tag] -= price * duty * (level.kind == "hot")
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
