"""Utilities as levels against the grand composite curve, and as the variables of a linear programme."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from flowpinch.model.bill import Bill
from flowpinch.model.curve import Curve, Kind, direction
from flowpinch.model.immutable import immutable
from flowpinch.model.problem import Stream, Utility
from flowpinch.pinch.cascade import TICKS_PER_KELVIN, Cascade, Floats, share_above

_LEAST_GLIDE_K = 0.1
"""Cooling water that warms by less would need a boundless flow, and would leave the programme ill-conditioned."""
_MOST_OUTLETS = 200
"""Outlet temperatures tried for one utility. With that many, the best is missed by well under a kelvin."""


@immutable
class UtilityLevel:
    """One way to use a utility: as a source of heat, or as a sink. Steam that can be raised is both."""

    utility: Utility
    kind: Kind
    supply: float
    target: float
    contribution: float
    credit: float | None = None
    """What a kW of it earns, where that is less than its listed price."""

    @property
    def shifted_supply(self) -> float:
        return self.supply + direction(self.kind) * self.contribution

    @property
    def shifted_ends(self) -> tuple[float, float]:
        """The hotter first."""
        inlet = self.shifted_supply
        outlet = inlet + (self.target - self.supply)
        return (inlet, outlet) if self.kind == "hot" else (outlet, inlet)

    @property
    def extremity(self) -> float:
        """How hot a hot utility is, or how cold a cold one."""
        return -direction(self.kind) * sum(self.shifted_ends) / 2

    @property
    def price(self) -> float | None:
        """Of a kW that reaches the process, for a year."""
        if self.credit is not None:
            return -self.credit
        return None if self.utility.price is None else self.utility.price * self.bought

    @property
    def is_raised(self) -> bool:
        return self.utility.kind == "both" and self.kind == "cold"

    @property
    def may_stop_short(self) -> bool:
        """Its target is only a limit, as a flue gas's stack is, or cooling water's return."""
        return self.utility.ambient is not None

    @property
    def bought(self) -> float:
        """For a kW that reaches the process. What stops short is paid for by its flow, as if it went all the way."""
        if self.utility.ambient is not None:
            return (self.supply - self.utility.ambient) / (self.supply - self.target)
        return -1.0 if self.is_raised else 1.0

    def bill(self, duty: float) -> Bill:
        price, co2 = self.price, None if self.utility.co2 is None else self.utility.co2 * self.bought
        return Bill(None if price is None else 0.0 + price * duty, None if co2 is None else 0.0 + co2 * duty)

    def stream(self, duty: float) -> Stream:
        curve = Curve.straight(self.supply, self.target, duty)
        return Stream(self.utility.name, self.kind, curve, None, self.contribution, self.utility.film_coefficient)

    def serves_unaided(self, stream: Stream, dt_min: float) -> bool:
        """Whether it can do the whole duty, counter-current and over its whole range of temperature."""
        inlet, glide, duty = self.shifted_supply - stream.shift(dt_min), self.target - self.supply, stream.duty
        sign = direction(stream.kind)
        return all(sign * (inlet + glide * (1 - heat / duty) - t) >= 0 for heat, t in stream.segments.points)

    def heat_passed(self, temperatures: Floats) -> Floats:
        """What a kW of it adds to the cascade just above and just below each temperature, and at the bottom."""
        shares = np.append(share_above(*self.shifted_ends, temperatures), 1.0)
        return shares if self.kind == "hot" else -shares


def utility_levels(utilities: Sequence[Utility], dt_min: float) -> list[UtilityLevel]:
    """What is raised earns its price, but no more than the cheapest utility that could raise it instead.

    Otherwise the cheapest network would be a boiler house.
    """
    found = []
    for utility in utilities:
        contribution = dt_min / 2 if utility.dt_contribution is None else utility.dt_contribution
        low, high = sorted((utility.supply, utility.target))
        if utility.kind != "cold":
            found.append(UtilityLevel(utility, "hot", high, low, contribution))
        if utility.kind != "hot":
            found.append(UtilityLevel(utility, "cold", low, high, contribution))
    return [_with_credit_capped(level, found) for level in found]


def _with_credit_capped(level: UtilityLevel, others: Sequence[UtilityLevel]) -> UtilityLevel:
    """No pair of utilities may make money by passing heat to each other. A price below zero is held to that too."""
    if (price := level.price) is None or price >= 0:
        return level
    partners = (other for other in others if _can_heat(level, other) or _can_heat(other, level))
    most = min((max(other.price, 0.0) for other in partners if other.price is not None), default=math.inf)
    return replace(level, credit=most) if most < -price else level


def _can_heat(source: UtilityLevel, sink: UtilityLevel) -> bool:
    return (source.kind, sink.kind) == ("hot", "cold") and source.shifted_supply >= sink.shifted_supply - 1e-8


class LoadVariables:
    """The loads to be found: one for each level, or for each temperature at which it may leave.

    The last two are a hot utility above everything and a cold one below, for what no level can do.
    """

    def __init__(self, levels: Sequence[UtilityLevel], temperatures: Floats) -> None:
        self.levels, self._levels = levels, temperatures
        glides = [_glides(level, temperatures) for level in levels]
        self._owners = np.arange(len(levels)).repeat(list(map(len, glides)))
        self._glides = np.array([glide for each in glides for glide in each])
        self.flows = np.array([each[0] / glide if glide else 1.0 for each in glides for glide in each])
        """For a kW of each variable: its flow, as a multiple of what the level's whole glide would take."""

    def heat_passed(self) -> Floats:
        """What a kW of each adds to the cascade just above and just below each temperature, and at the bottom."""
        signs, inlets = np.array([(-direction(o.kind), o.shifted_supply) for o in self.levels]).T.take(self._owners, 1)
        outlets = inlets - signs * self._glides
        hot_ends, cold_ends = np.maximum(inlets, outlets)[:, np.newaxis], np.minimum(inlets, outlets)[:, np.newaxis]
        passed = np.zeros((2 * len(self._levels) + 1, len(signs) + 2))
        passed[:-1, :-2], passed[-1, :-2] = share_above(hot_ends, cold_ends, self._levels).T * signs, signs
        passed[:, -2], passed[-1, -1] = 1.0, -1.0
        return passed

    def by_heat(self, rates: Sequence[float] | Floats) -> Floats:
        """Costs for the variables, from one for each level."""
        return np.concatenate((np.asarray(rates, np.float64)[self._owners], (0.0, 0.0)))

    def by_flow(self, rates: Sequence[float] | Floats) -> Floats:
        costs = self.by_heat(rates)
        costs[:-2] *= self.flows
        return costs

    def blended(self, duties: Floats) -> tuple[tuple[UtilityLevel, float], ...]:
        """Each level with its whole duty. What leaves at several temperatures leaves at their mean."""
        heats, flows = (np.bincount(self._owners, each).tolist() for each in (duties, duties * self.flows))
        return tuple(
            (replace(o, target=o.supply + (o.target - o.supply) * heat / flow) if flow > heat else o, heat)
            for o, heat, flow in zip(self.levels, heats, flows, strict=True)
        )


def _glides(level: UtilityLevel, temperatures: Floats) -> list[float]:
    """In K, the whole one first. Flue gas and cooling water may stop short, where the process has no use for more."""
    whole = abs(level.target - level.supply)
    if not level.may_stop_short:
        return [whole]
    sign, supply, least = direction(level.kind), level.shifted_supply, min(_LEAST_GLIDE_K, whole)
    glides = [max(glide, least) for t in temperatures.tolist() if 1e-6 < (glide := sign * (t - supply)) < whole - 1e-6]
    if len(glides) > _MOST_OUTLETS:
        glides = [glides[round(index)] for index in np.linspace(0, len(glides) - 1, _MOST_OUTLETS)]
    return [whole, *glides]


def pocket_edges(cascade: Cascade, ends: Floats) -> Cascade:
    """The levels at `ends`, which it must have, and the corners of its convex hull between each two of them.

    Between the ends of utilities, the heat that they add is concave in temperature. So if it is enough at those
    corners, it is enough everywhere.

    >>> flows = np.array([0.0, 5.0, -3.0, -2.0, -1.0]).repeat(2)
    >>> pocket_edges(Cascade(np.array([50.0, 40, 30, 20, 10]), flows), np.empty(0)).temperatures.tolist()
    [50.0, 30.0, 10.0]
    """
    temperatures = cascade.temperatures
    fixed = np.zeros(len(temperatures), bool)
    fixed[0] = fixed[-1] = True
    fixed[(-temperatures).searchsorted(np.rint(ends * -TICKS_PER_KELVIN) / TICKS_PER_KELVIN)] = True
    lesser = np.minimum(cascade.just_above, cascade.just_below)
    arriving, leaving = np.where(fixed, cascade.just_above, lesser), np.where(fixed, cascade.just_below, lesser)
    kept = np.arange(len(temperatures))
    while True:
        upper, lower = kept[:-1], kept[1:]
        slopes = (arriving[lower] - leaving[upper]) / (temperatures[upper] - temperatures[lower])
        stays = fixed[kept]
        stays[1:-1] |= slopes[1:] > slopes[:-1]
        if stays.all():
            return Cascade(temperatures[kept], cascade.flows.reshape(-1, 2)[kept].ravel())
        kept = kept[stays]
