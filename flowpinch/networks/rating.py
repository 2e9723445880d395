"""Rating a network. Every network passes it before it is shown, and it trusts nothing but the duties and the paths."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from flowpinch.economics.costing import Equipment, ThermalDesign
from flowpinch.economics.existing import ServedExchanger, served_by, summed, with_stages
from flowpinch.model.bill import Bill, Load, known_sum
from flowpinch.model.curve import KINDS, Curve, Kind
from flowpinch.model.immutable import immutable
from flowpinch.model.network import Exchanger, Network, Path, Split, mixers_on
from flowpinch.model.quantities import HUNDREDTHS, kelvins, kilowatts, say
from flowpinch.model.table import Table
from flowpinch.networks.spec import DesignSpec, Role
from flowpinch.pinch.placement import total
from flowpinch.pinch.routes import Stretch, routes, slices

Ends = tuple[float, float]
"""°C at the inlet and the outlet."""


ROUND_OFF_K = 1e-4
"""An approach may fall short by this, which is the precision of optimised loads."""
_UNBALANCED = 1e-5
"""Of a duty. Files give duties to five or six figures."""
_SLIVER = 1e-7
"""Of an exchanger's duty. A shorter stretch is round-off at a corner of a curve."""

Stretches = tuple[Stretch | None, Stretch | None]
"""Where an exchanger lies on its hot and its cold stream. None for a utility."""

_FOR_THE_HEAT_ITSELF = 1e-3
"""Beside the dearest utility. It makes heating worth saving even where it is free."""


@immutable
class RatedUnit:
    exchanger: Exchanger
    role: Role
    hot_ends: Ends | None
    """None for a utility that is not one of those on offer."""
    cold_ends: Ends | None
    approach: float | None
    """K, at the closest point along it."""
    least_approach: float
    design: ThermalDesign | None
    """None, as is the equipment, where no utility can serve it or no area would do."""
    equipment: Equipment | None
    piping: float
    loads: tuple[Load, ...]
    bill: Bill
    sure_bill: Bill
    """What savings are reckoned on. It is less for a chiller that may really be several units, on several levels."""

    @property
    def name(self) -> str:
        return self.exchanger.name

    @property
    def duty(self) -> float:
        return self.exchanger.duty

    @property
    def area(self) -> float | None:
        return self.equipment and self.equipment.area

    @property
    def capital(self) -> float | None:
        """To build it new."""
        return self.equipment and self.equipment.capital + self.piping

    @property
    def raises_a_utility(self) -> bool:
        return self.role == "cooler" and (self.bill.cost or 0.0) < 0

    @property
    def pressures(self) -> tuple[float | None, float | None]:
        """Bar, absolute, on the hot side and on the cold."""
        return (self.design.hot.state.pressure, self.design.cold.state.pressure) if self.design else (None, None)

    def row(self) -> dict[str, object]:
        (hot_in, hot_out), (cold_in, cold_out) = (ends or (None, None) for ends in (self.hot_ends, self.cold_ends))
        return {
            "name": self.name,
            "role": self.role,
            "hot": self.exchanger.hot,
            "cold": self.exchanger.cold,
            "duty_kW": self.duty,
            "hot_inlet_C": hot_in,
            "hot_outlet_C": hot_out,
            "cold_inlet_C": cold_in,
            "cold_outlet_C": cold_out,
            "closest_approach_K": self.approach,
            "hot_pressure_bar": self.pressures[0],
            "cold_pressure_bar": self.pressures[1],
            **described(self.equipment),
            "area_m2": self.area,
            "capital": self.capital,
        }


def described(equipment: Equipment | None) -> dict[str, object]:
    return {key: getattr(equipment, key, None) for key in ("type", "material", "shells")}


@immutable
class Rating:
    network: Network
    exchangers: Table[RatedUnit]
    loads: Table[Load]
    bill: Bill
    area: float | None
    capital: float | None
    """To build it all new."""
    total_annual_cost: float | None
    faults: tuple[str, ...]
    """Why it can't be built. A network with a fault is never shown."""

    @cached_property
    def unit(self) -> dict[str, RatedUnit]:
        return {unit.name: unit for unit in self.exchangers}

    @property
    def hot_utility(self) -> float:
        return sum((unit.duty for unit in self.exchangers if unit.role == "heater"), 0.0)

    @property
    def cold_utility(self) -> float:
        return sum((unit.exchanger.load("hot") for unit in self.exchangers if unit.role == "cooler"), 0.0)

    @property
    def units(self) -> int:
        return len({each.exchanger.equipment for each in self.exchangers})

    @property
    def splits(self) -> int:
        return sum(1 for path in self.network.paths.values() for _ in mixers_on(path))

    def row(self) -> dict[str, object]:
        return {
            "hot_utility_kW": self.hot_utility,
            "cold_utility_kW": self.cold_utility,
            "units": self.units,
            "splits": self.splits,
            "area_m2": self.area,
            "capital": self.capital,
            "utility_cost_per_yr": self.bill.cost,
            "co2_t_per_yr": self.bill.co2,
            "total_annual_cost": self.total_annual_cost,
        }


class Rater:
    """Networks that differ in a few units are rated for the cost of those few."""

    def __init__(self, spec: DesignSpec, known: Mapping[tuple[Exchanger, Stretches], RatedUnit] | None = None) -> None:
        """`known` holds units that were rated for another spec, on streams that are the same in this one."""
        self.spec, self._rated = spec, dict(known or {})

    def rate(self, network: Network) -> Rating:
        placed = stretches(self.spec, network)
        units = Table(self.unit(exchanger, placed[exchanger.name]) for exchanger in network.exchangers)
        bill, capital = total(unit.bill for unit in units), known_sum(unit.capital for unit in units)
        known = bill.cost is not None and capital is not None
        return Rating(
            network=network,
            exchangers=units,
            loads=Table(summed([load for unit in units for load in unit.loads])),
            bill=bill,
            area=known_sum(unit.area for unit in units),
            capital=capital,
            total_annual_cost=(bill.cost or 0.0) + self.spec.law.annual_factor * (capital or 0.0) if known else None,
            faults=(*self._unserved(network), *self._unsound(units), *self._disturbed(network, placed)),
        )

    def unit(self, exchanger: Exchanger, placed: Stretches) -> RatedUnit:
        if (exchanger, placed) not in self._rated:
            self._rated[exchanger, placed] = self._rate(exchanger, placed)
        return self._rated[exchanger, placed]

    @cached_property
    def placed_today(self) -> dict[str, Stretches]:
        return stretches(self.spec, self.spec.today) if self.spec.today else {}

    @cached_property
    def _today(self) -> dict[str, Exchanger]:
        return {each.name: each for each in self.spec.today.exchangers} if self.spec.today else {}

    def _rate(self, exchanger: Exchanger, placed: Stretches) -> RatedUnit:
        spec, role = self.spec, self.spec.role(exchanger)
        on_streams = [
            (spec.stream[exchanger.side(kind)], stretch)
            for kind, stretch in zip(KINDS, placed, strict=True)
            if stretch and exchanger.load(kind) > 0
        ]
        service = ServedExchanger.at(exchanger, on_streams)
        curves: dict[Kind, Curve | None] = {side.kind: side.segments for side in service.sides}
        ends: dict[Kind, Ends] = {side.kind: (side.supply, side.target) for side in service.sides}
        placement = None
        if role != "match":
            kind: Kind = "hot" if role == "heater" else "cold"
            named, load = exchanger.side(kind), exchanger.load(kind)
            able = (own,) if (own := spec.own_utilities.get(exchanger.name)) else spec.utilities
            placement = served_by(service.sides, kind, load, named, able, spec.dt_min)
            curves[kind] = spec.profile(named, kind)
            if len(placement.in_use) == 1 and placement.is_complete:
                level = placement.in_use[0][0]
                ends[kind] = level.supply, level.target
        service = replace(service, placement=placement)
        if exchanger.name in spec.assumed:
            service = with_stages(service, spec.utilities, spec.dt_min)
        design, costing = spec.sizer.sized(service).design, spec.sizer.costing
        bill = placement.bill if placement else Bill(0.0, 0.0)
        return RatedUnit(
            exchanger=exchanger,
            role=role,
            hot_ends=ends.get("hot"),
            cold_ends=ends.get("cold"),
            approach=closest(curves.get("hot"), curves.get("cold")),
            least_approach=spec.least_approach(exchanger),
            design=design,
            equipment=costing.exchanger(design) if design else None,
            piping=costing.piping(design.sides) if design else 0.0,
            loads=tuple(load for load in placement.loads() if load.duty) if placement else (),
            bill=bill,
            sure_bill=service.in_stages.bill if service.in_stages and service.assumed_cost > 0 else bill,
        )

    def _unserved(self, network: Network) -> Iterator[str]:
        given = served(self.spec, network.exchangers)
        # A file's own network may miss a duty by its rounding.
        slack = served(self.spec, self._today.values()) if self._today else {}
        for name, stream in self.spec.stream.items():
            allowed = abs(slack.get(name, stream.duty) - stream.duty) + _UNBALANCED * stream.duty
            if abs(given[name] - stream.duty) > allowed:
                yield say(
                    '"{name}" gets {given} of its {duty}.',
                    name=name,
                    given=kilowatts(given[name]),
                    duty=kilowatts(stream.duty),
                )
            if not _flows_add_up(network.paths.get(name, ())):
                yield f'The branches of "{name}" do not add up to its flow.'

    def _unsound(self, units: Iterable[RatedUnit]) -> Iterator[str]:
        for unit in units:
            exchanger, before = unit.exchanger, self._today.get(unit.name)
            if min(exchanger.duty, exchanger.load("hot")) <= 0 and exchanger != before:
                yield f'"{unit.name}" has no duty.'
            if unit.approach is not None and unit.approach < unit.least_approach - ROUND_OFF_K:
                yield say(
                    '"{name}" comes within {approach}, and needs {needed}.',
                    name=unit.name,
                    approach=kelvins(unit.approach, HUNDREDTHS),
                    needed=kelvins(unit.least_approach),
                )
            if (exchanger.hot, exchanger.cold) in self.spec.forbidden and not _same_service(exchanger, before):
                yield f'"{unit.name}" is a forbidden match.'

    def _disturbed(self, network: Network, placed: dict[str, Stretches]) -> Iterator[str]:
        """A fixed exchanger needs no more area while neither side has come further along its stream."""
        now = {each.name: each for each in network.exchangers}
        for name, least in self.spec.trims.items():
            if name not in now or now[name].duty < (1 - _UNBALANCED) * least:
                yield f'"{name}" serves a reactor, but has lost the duty that it must keep.'
        for name in sorted(self.spec.fixed):
            if not _same_service(self._today[name], now.get(name)):
                yield f'"{name}" is fixed, but its duty has changed.'
                continue
            for kind, before, after in zip(KINDS, self.placed_today[name], placed[name], strict=True):
                if before and after:
                    further = max(after.start - before.start, after.end - before.end)
                    if further > _UNBALANCED * self.spec.stream[now[name].side(kind)].duty:
                        yield f'"{name}" is fixed, but has lost driving force.'


def stretches(spec: DesignSpec, network: Network) -> dict[str, Stretches]:
    route_of = routes([spec.stream[name] for name in network.paths], network)

    def on(stream: str, name: str) -> Stretch | None:
        return route_of[stream].exchangers[name] if stream in route_of else None

    return {each.name: (on(each.hot, each.name), on(each.cold, each.name)) for each in network.exchangers}


def closest(hot: Curve | None, cold: Curve | None) -> float | None:
    """Round-off can leave a sliver of an exchanger on the wrong side of a step in temperature."""
    if hot is None or cold is None or min(hot.duty, cold.duty) <= 0:
        return None
    pieces = (piece for piece in slices(hot, cold) if piece.end - piece.start > _SLIVER)
    return min(min(piece.start_difference, piece.end_difference) for piece in pieces)


def served(spec: DesignSpec, exchangers: Iterable[Exchanger]) -> dict[str, float]:
    """The kW that each stream gets."""
    given = dict.fromkeys(spec.stream, 0.0)
    for exchanger in exchangers:
        for stream in spec.streams_of(exchanger):
            given[stream.name] += exchanger.load(stream.kind)
    return given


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


def design_prices(network: Network, spec: DesignSpec) -> dict[str, float]:
    """By name, at the list price of each unit's utility."""
    units = (each for each in network.exchangers if spec.role(each) != "match")
    return Tariff(spec, {}, _dearest(_listed(each, spec) for each in units)).prices(network)


@immutable
class Tariff:
    spec: DesignSpec
    paid: Mapping[tuple[str, str, str], float]
    """By name, hot side and cold side."""
    dearest: float
    """What a utility is taken to cost where its price is not known."""

    @classmethod
    def as_paid(cls, today: Rating, spec: DesignSpec) -> Tariff:
        """A unit that is there already goes on paying what it does now."""
        paid = {
            (unit.name, unit.exchanger.hot, unit.exchanger.cold): unit.sure_bill.cost / unit.duty
            for unit in today.exchangers
            if unit.role != "match" and unit.sure_bill.cost is not None and unit.duty
        }
        return cls(spec, paid, _dearest(paid.values()))

    def price(self, exchanger: Exchanger) -> float:
        if (role := self.spec.role(exchanger)) == "match":
            return 0.0
        price = self.paid.get((exchanger.name, exchanger.hot, exchanger.cold), _listed(exchanger, self.spec))
        return (self.dearest if price is None else price) + _FOR_THE_HEAT_ITSELF * self.dearest * (role == "heater")

    def prices(self, network: Network) -> dict[str, float]:
        return {each.name: self.price(each) for each in network.exchangers}

    def cost(self, network: Network) -> float:
        return sum(self.price(each) * each.duty for each in network.exchangers)


def _listed(exchanger: Exchanger, spec: DesignSpec) -> float | None:
    utility_levels = (spec.utility_levels.get((exchanger.side(kind), kind)) for kind in KINDS)
    return next((level.price for level in utility_levels if level), None)


def _dearest(prices: Iterable[float | None]) -> float:
    return max((abs(price or 0.0) for price in prices), default=0.0) or 1.0
