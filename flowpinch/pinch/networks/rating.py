"""The one routine that every network passes before it is shown. It trusts nothing but the duties and the paths."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from flowpinch.model.curve import Curve, Kind
from flowpinch.model.economics import Bill, known_sum
from flowpinch.model.figures import kilowatts
from flowpinch.model.network import Exchanger, Network, Path, Split
from flowpinch.model.rating import Ends, RatedUnit, Rating
from flowpinch.model.table import Table
from flowpinch.pinch import present
from flowpinch.pinch.approach import slices
from flowpinch.pinch.networks.brief import KINDS, Brief
from flowpinch.pinch.paths import Stretch, routes
from flowpinch.pinch.placement import total

ROUND_OFF_K = 1e-4
_UNBALANCED = 1e-5
_SLIVER = 1e-7

Stretches = tuple[Stretch | None, Stretch | None]
"""Where an exchanger lies on its hot and its cold stream. None for a utility."""


class Rater:
    """Networks that differ in a few units are rated for the cost of those few."""

    def __init__(self, brief: Brief) -> None:
        self.brief = brief
        self._rated: dict[tuple[Exchanger, Stretches], RatedUnit] = {}

    def rate(self, network: Network) -> Rating:
        placed = stretches(self.brief, network)
        units = Table(self.unit(exchanger, placed[exchanger.name]) for exchanger in network.exchangers)
        bill, capital = total(unit.bill for unit in units), known_sum(unit.capital for unit in units)
        known = bill.cost is not None and capital is not None
        return Rating(
            network=network,
            exchangers=units,
            loads=Table(present.summed([load for unit in units for load in unit.loads])),
            bill=bill,
            area=known_sum(unit.area for unit in units),
            capital=capital,
            total_annual_cost=(bill.cost or 0.0) + self.brief.law.annual_factor * (capital or 0.0) if known else None,
            faults=(*self._unserved(network), *self._unsound(units), *self._disturbed(network, placed)),
        )

    def unit(self, exchanger: Exchanger, placed: Stretches) -> RatedUnit:
        if (exchanger, placed) not in self._rated:
            self._rated[exchanger, placed] = self._rate(exchanger, placed)
        return self._rated[exchanger, placed]

    @cached_property
    def placed_today(self) -> dict[str, Stretches]:
        return stretches(self.brief, self.brief.today) if self.brief.today else {}

    @cached_property
    def _today(self) -> dict[str, Exchanger]:
        return {each.name: each for each in self.brief.today.exchangers} if self.brief.today else {}

    def _rate(self, exchanger: Exchanger, placed: Stretches) -> RatedUnit:
        brief, role = self.brief, self.brief.role(exchanger)
        sides = {
            kind: replace(stream, segments=stretch.curve(stream), curve=None)
            for kind, stretch in zip(KINDS, placed, strict=True)
            if stretch and exchanger.load(kind) > 0
            for stream in [brief.stream[exchanger.side(kind)]]
        }
        curves: dict[Kind, Curve | None] = {kind: side.segments for kind, side in sides.items()}
        ends = {kind: (side.supply, side.target) for kind, side in sides.items()}
        placement = None
        if role != "match":
            kind: Kind = "hot" if role == "heater" else "cold"
            named, load = exchanger.side(kind), exchanger.load(kind)
            placement = present.served_by(tuple(sides.values()), kind, load, named, brief.utilities, brief.dt_min)
            curves[kind] = brief.profile(named, kind)
            if len(placement.in_use) == 1 and placement.is_complete:
                offer = placement.in_use[0][0]
                ends[kind] = offer.supply, offer.target
        service = present.Service(replace(exchanger, area=None), tuple(sides.values()), placement)
        sized = present.rated(service, brief.films, brief.law)
        hot_ends: Ends | None = ends.get("hot")
        return RatedUnit(
            exchanger=exchanger,
            role=role,
            hot_ends=hot_ends,
            cold_ends=ends.get("cold"),
            approach=closest(curves.get("hot"), curves.get("cold")),
            least_approach=brief.least_approach(exchanger),
            area=sized.area,
            capital=sized.capital,
            loads=tuple(load for load in placement.loads() if load.duty) if placement else (),
            bill=placement.bill if placement else Bill(0.0, 0.0),
        )

    def _unserved(self, network: Network) -> Iterator[str]:
        served = _served(self.brief, network.exchangers)
        # A file's own network may miss a duty by its rounding.
        slack = _served(self.brief, self._today.values()) if self._today else {}
        for name, stream in self.brief.stream.items():
            allowed = abs(slack.get(name, stream.duty) - stream.duty) + _UNBALANCED * stream.duty
            if abs(served[name] - stream.duty) > allowed:
                yield f'"{name}" gets {kilowatts(served[name])} of its {kilowatts(stream.duty)}.'
            if not _flows_add_up(network.paths.get(name, ())):
                yield f'The branches of "{name}" do not add up to its flow.'

    def _unsound(self, units: Iterable[RatedUnit]) -> Iterator[str]:
        for unit in units:
            exchanger, before = unit.exchanger, self._today.get(unit.name)
            if min(exchanger.duty, exchanger.load("hot")) <= 0 and exchanger != before:
                yield f'"{unit.name}" has no duty.'
            if unit.approach is not None and unit.approach < unit.least_approach - ROUND_OFF_K:
                yield f'"{unit.name}" comes within {unit.approach:.2f} K, and needs {unit.least_approach:g} K.'
            if (exchanger.hot, exchanger.cold) in self.brief.forbidden and not _same_service(exchanger, before):
                yield f'"{unit.name}" is a forbidden match.'

    def _disturbed(self, network: Network, placed: dict[str, Stretches]) -> Iterator[str]:
        """A fixed exchanger needs no more area while neither side has come further along its stream."""
        now = {each.name: each for each in network.exchangers}
        for name in sorted(self.brief.fixed):
            if not _same_service(self._today[name], now.get(name)):
                yield f'"{name}" is fixed, but its duty has changed.'
                continue
            for kind, before, after in zip(KINDS, self.placed_today[name], placed[name], strict=True):
                if before and after:
                    further = max(after.start - before.start, after.end - before.end)
                    if further > _UNBALANCED * self.brief.stream[now[name].side(kind)].duty:
                        yield f'"{name}" is fixed, but has lost driving force.'


def stretches(brief: Brief, network: Network) -> dict[str, Stretches]:
    route_of = routes([brief.stream[name] for name in network.paths], network)

    def on(stream: str, name: str) -> Stretch | None:
        return route_of[stream].exchangers[name] if stream in route_of else None

    return {each.name: (on(each.hot, each.name), on(each.cold, each.name)) for each in network.exchangers}


def closest(hot: Curve | None, cold: Curve | None) -> float | None:
    """Round-off can leave a sliver of an exchanger on the wrong side of a step in temperature."""
    if hot is None or cold is None or min(hot.duty, cold.duty) <= 0:
        return None
    pieces = (piece for piece in slices(hot, cold) if piece.end - piece.start > _SLIVER)
    return min(min(piece.start_difference, piece.end_difference) for piece in pieces)


def _served(brief: Brief, exchangers: Iterable[Exchanger]) -> dict[str, float]:
    served = dict.fromkeys(brief.stream, 0.0)
    for exchanger in exchangers:
        for stream in brief.streams_of(exchanger):
            served[stream.name] += exchanger.load(stream.kind)
    return served


def _same_service(one: Exchanger, other: Exchanger | None) -> bool:
    return (
        other is not None
        and (one.hot, one.cold) == (other.hot, other.cold)
        and math.isclose(one.duty, other.duty, rel_tol=_UNBALANCED)
    )


def _flows_add_up(path: Path) -> bool:
    return all(
        abs(sum(branch.fraction for branch in step.branches) - 1) < 1e-3
        and all(branch.fraction > 0 and _flows_add_up(branch.path) for branch in step.branches)
        for step in path
        if isinstance(step, Split)
    )
