"""The site's utility system: what is raised serves what is used, and the boiler makes up the rest."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import field, replace

import numpy as np

from flowpinch.economics.schemes import Baseline
from flowpinch.economics.terms import MachineTerms, is_chilled
from flowpinch.engines.boiler_house import COOLEST_MAIN_C, BoilerHouse
from flowpinch.model.bill import Bill, Load
from flowpinch.model.curve import Kind
from flowpinch.model.immutable import immutable
from flowpinch.model.network import COLD_UTILITY, HOT_UTILITY
from flowpinch.model.problem import Stream, Utility
from flowpinch.model.table import Table
from flowpinch.pinch.cascade import Floats, share_above
from flowpinch.pinch.placement import total
from flowpinch.pinch.utility_levels import UtilityLevel
from flowpinch.properties import steam
from flowpinch.total_site.results import LevelBalance, SiteBalance

Service = tuple[str, Kind]
"""A utility's name, and whether it heats or cools."""

_ROUND_OFF = 1e-9
"""A share of all the heat that the utilities carry."""

_LEAST_GAP_K = 10.0
"""Between two mains. Any closer, and a site would make them one."""
_EVEN_LEVELS, _MOST_CORNERS, _MOST_PASSES = 10, 10, 3
"""Temperatures to try for a main, evenly spaced and at corners, and passes over the mains. They bound the time."""
_STEPS_K = 6.0, 3.0, 2.0, 1.0
"""A main's best temperature is then moved by each in turn. Finer steps would mean nothing for a steam main."""
_WORTH_A_MOVE = 1e-4
"""The share of the yearly cost that a move must save, so that round-off moves no main."""
_WORTH_TELLING = 2e-3
"""A share of the site's costs. Other pressures that save less are not reported."""

MainTemperatures = Mapping[str, float]


@immutable
class Usage:
    """In kW, by a utility's name and whether it heats or cools."""

    duties: Mapping[Service, float] = field(default_factory=dict)
    bought: Mapping[Service, float] = field(default_factory=dict)
    """More than the duty, for flue gas or cooling water that stops short."""
    power: float = 0.0

    @classmethod
    def of(cls, loads: Iterable[Load], utilities: Iterable[Utility]) -> Usage:
        known, total = {utility.name: utility for utility in utilities}, cls()
        for load in (each for each in loads if each.duty):
            key, utility, bought = (load.name, load.kind), known.get(load.name), load.duty
            if utility and utility.ambient is not None and load.supply is not None and load.target is not None:
                bought *= UtilityLevel(utility, load.kind, load.supply, load.target, 0.0).bought
            total += cls({key: load.duty}, {key: bought})
        return total

    def __add__(self, other: Usage) -> Usage:
        return self._plus(other, 1.0)

    def __sub__(self, other: Usage) -> Usage:
        return self._plus(other, -1.0)

    def _plus(self, other: Usage, sign: float) -> Usage:
        def summed(own: Mapping[Service, float], more: Mapping[Service, float]) -> dict[Service, float]:
            return {**own, **{key: own.get(key, 0.0) + sign * amount for key, amount in more.items()}}

        power = self.power + sign * other.power
        return Usage(summed(self.duties, other.duties), summed(self.bought, other.bought), power)


class UtilitySystem:
    """Heat passes from one utility to another at their real temperatures, as letting steam down needs no approach."""

    def __init__(self, utilities: Sequence[Utility], mains: frozenset[str], terms: MachineTerms) -> None:
        self.utilities = sorted(utilities, key=lambda each: (-max(_ends(each)), -min(_ends(each))))
        self.mains, self.terms, self.boiler = mains, terms, BoilerHouse(terms.study)
        ends = np.array([_ends(each) for each in self.utilities]).reshape(-1, 2)
        shares = share_above(ends[:, :1], ends[:, 1:], np.unique(ends)[::-1])
        self._shares = np.column_stack((shares, np.ones(len(ends))))
        self._is_fired = np.array([each.kind == "hot" and each.ambient is not None for each in self.utilities], bool)
        self._is_coolant = np.array([each.kind == "cold" for each in self.utilities], bool)
        self._work = np.array([self._work_for_a_kilowatt(each) for each in self.utilities])
        self._pressures = [steam.vapour_pressure(_ends(u)[0]) if u.name in mains else None for u in self.utilities]

    def balance(self, usage: Usage) -> SiteBalance:
        used, raised = self._amounts(usage.duties, "hot"), self._amounts(usage.duties, "cold")
        supplied, surplus = self._cascaded(used, raised)
        work = supplied * self._work
        fuel = float(self._amounts(usage.bought, "hot") @ self._is_fired)
        fuel += self.boiler.fuel(float((supplied + work) @ ~self._is_fired))
        columns = zip(*(each.tolist() for each in (used, raised, supplied, surplus, work)), strict=True)
        levels = [
            LevelBalance(utility.name, utility.kind, _ends(utility), pressure, *amounts)
            for utility, pressure, amounts in zip(self.utilities, self._pressures, columns, strict=True)
        ]
        bills = self.terms.fuel(fuel), self.terms.power(usage.power - float(work.sum())), self._cooling(usage, surplus)
        heating, cooling = self._unmet(usage, HOT_UTILITY, "hot"), self._unmet(usage, COLD_UTILITY, "cold")
        levels[:0] = [LevelBalance(HOT_UTILITY, "hot", None, None, heating, 0.0, heating, 0.0, 0.0)] if heating else []
        levels += [LevelBalance(COLD_UTILITY, "cold", None, None, 0.0, cooling, 0.0, cooling, 0.0)] if cooling else []
        bill = Bill(None, None) if heating or cooling else total(bills)
        return SiteBalance(Table(levels), fuel + self.boiler.fuel(heating), bill)

    def _cascaded(self, used: Floats, raised: Floats) -> tuple[Floats, Floats]:
        """What each level must be supplied with, and what it has left over, by a heat cascade down the levels.

        The hottest users are served first, and the coolest heat is used first.
        """
        demands = (used * ~self._is_fired)[:, np.newaxis] * self._shares
        offered = (raised * ~self._is_coolant)[:, np.newaxis] * self._shares
        lacking = (demands.cumsum(axis=0) - offered.sum(axis=0)).max(axis=1, initial=0.0)
        flows = offered[::-1].cumsum(axis=0) - demands.sum(axis=0)
        left = flows[:, -1] - flows.min(axis=1, initial=0.0)
        supplied = np.diff(lacking, prepend=0.0) + used * self._is_fired
        surplus = np.diff(left, prepend=0.0)[::-1] + raised * self._is_coolant
        least = _ROUND_OFF * (used.sum() + raised.sum())
        return np.where(supplied > least, supplied, 0.0), np.where(surplus > least, surplus, 0.0)

    def _cooling(self, usage: Usage, surplus: Floats) -> Bill:
        """Steam and hot water that nobody needs are cooled by the cheapest coolant that is not refrigerated."""
        bought = self._amounts(usage.bought, "cold")
        coolants = {n: each for n, each in enumerate(self.utilities) if each.kind == "cold"}
        bills = [_bill(each, float(bought[n])) for n, each in coolants.items() if bought[n]]
        if (dumped := float(surplus @ ~self._is_coolant)) and coolants:
            bills.append(_bill(min(coolants.values(), key=lambda u: (is_chilled(u), u.price or 0.0)), dumped))
        return total(bills)

    def _work_for_a_kilowatt(self, utility: Utility) -> float:
        """Work for each kW of a utility's heat. Hot water and the like are heated by the coolest main that can."""
        hot_enough = [_ends(u)[0] for u in self.utilities if u.name in self.mains and _ends(u)[0] >= _ends(utility)[0]]
        is_central = utility.name in self.mains or utility.kind == "both" or _ends(utility)[0] <= 100
        if not (self.terms.study.site.cogeneration and is_central and hot_enough):
            return 0.0
        main = min(hot_enough)
        return self.boiler.exhaust(main, 1.0).work if main <= self.boiler.hottest_exhaust else 0.0

    def _amounts(self, amounts: Mapping[Service, float], kind: Kind) -> Floats:
        return np.array([amounts.get((each.name, kind), 0.0) for each in self.utilities]).clip(min=0)

    def _unmet(self, usage: Usage, name: str, kind: Kind) -> float:
        heat = 0.0 if any(each.name == name for each in self.utilities) else usage.duties.get((name, kind), 0.0)
        return heat if heat > _ROUND_OFF * sum(usage.duties.values()) else 0.0


def _ends(utility: Utility) -> tuple[float, float]:
    return max(utility.supply, utility.target), min(utility.supply, utility.target)


def _bill(utility: Utility, bought: float) -> Bill:
    return Bill(*(None if rate is None else rate * bought for rate in (utility.price, utility.co2)))


def best_mains(
    zones: Sequence[Baseline], system: UtilitySystem, others: Usage, today: SiteBalance
) -> SiteBalance | None:
    """One main at a time is moved against the site profiles. The result is then checked zone by zone.

    A main with users outside the process data is never lowered, as what they need is not known.
    """
    now = {u.name: max(u.supply, u.target) for u in system.utilities if u.name in system.mains}
    movable = [name for name in now if now[name] <= system.boiler.hottest_exhaust]
    if today.bill.cost is None or not movable or not zones:
        return None
    search = _MainsSearch(zones, system, others, now)
    best: MainTemperatures = now
    for _ in range(_MOST_PASSES):
        before = best
        for name in movable:
            best = search.with_the_best(name, best)
        if best == before:
            break
    found = _balance(zones, system, others, best)
    size = (system.terms.fuel(today.fuel).cost or 0.0) + abs(today.bill.cost)
    return found if found.bill.cost is not None and today.bill.cost - found.bill.cost > _WORTH_TELLING * size else None


class _MainsSearch:
    def __init__(self, zones: Sequence[Baseline], system: UtilitySystem, others: Usage, now: MainTemperatures) -> None:
        self._system, self._others, self._now = system, others, now
        self._profiles = [_as_one(zones, "cold"), _as_one(zones, "hot")]
        self._costs: dict[tuple[float, ...], float] = {}

    def with_the_best(self, name: str, mains: MainTemperatures) -> MainTemperatures:
        low, high = self._room(name, mains)

        def best_of(levels: Iterable[float], so_far: MainTemperatures) -> MainTemperatures:
            best = min(
                ({**so_far, name: each} for each in levels if low <= each <= high), key=self._cost, default=so_far
            )
            is_better = self._cost(best) < self._cost(so_far) - _WORTH_A_MOVE * abs(self._cost(best))
            return best if is_better else so_far

        mains = best_of(self._levels(name, low, high), mains)
        for step in _STEPS_K:
            mains = best_of((mains[name] - step, mains[name] + step), mains)
        return mains

    def _room(self, name: str, mains: MainTemperatures) -> tuple[float, float]:
        own, others = mains[name], [level for each, level in mains.items() if each != name]
        floor = self._now[name] if (name, "hot") in self._others.duties else min(COOLEST_MAIN_C, own)
        low = max([floor, *(level + _LEAST_GAP_K for level in others if level < own)])
        return low, min([self._system.boiler.hottest_exhaust, *(each - _LEAST_GAP_K for each in others if each > own)])

    def _levels(self, name: str, low: float, high: float) -> Iterator[float]:
        """Evenly spaced, and just past the profiles' largest steps."""
        yield from np.linspace(low, high, _EVEN_LEVELS).round().clip(low, high).tolist()
        utility = next(each for each in self._system.utilities if each.name == name)
        for profile, direction in zip(self._profiles, (1, -1), strict=True):
            contribution = profile.dt_min / 2 if utility.dt_contribution is None else utility.dt_contribution
            glide = abs(utility.supply - utility.target)
            pieces = (piece for stream in profile.streams for piece in stream.segments.segments())
            steps = sorted(pieces, key=lambda piece: -piece[0] / (abs(piece[2] - piece[1]) + 5))
            levels = (end + direction * contribution + glide * (direction > 0) for _, _, end in steps)
            rounded = (
                direction * math.ceil(10 * direction * level - 1e-6) / 10 for level in levels if low <= level <= high
            )
            yield from list(rounded)[: _MOST_CORNERS // 2]

    def _cost(self, mains: MainTemperatures) -> float:
        if (key := tuple(mains.values())) not in self._costs:
            cost = _balance(self._profiles, self._system, self._others, mains).bill.cost
            self._costs[key] = math.inf if cost is None else cost
        return self._costs[key]


def _as_one(zones: Sequence[Baseline], kind: Kind) -> Baseline:
    """Every zone's sink, or source, with the utilities that could serve it."""
    curves = (zone.sink if kind == "cold" else zone.source for zone in zones)
    streams = tuple(Stream("", kind, curve, dt_contribution=0.0) for curve in curves if curve)
    utilities = tuple(each for each in zones[0].utilities if each.kind != kind)
    return Baseline(streams, utilities, max(zone.dt_min for zone in zones))


def _balance(zones: Collection[Baseline], system: UtilitySystem, others: Usage, mains: MainTemperatures) -> SiteBalance:
    moved = UtilitySystem(_moved(system.utilities, mains), system.mains, system.terms)
    loads = (
        load for zone in zones for load in replace(zone, utilities=_moved(zone.utilities, mains)).placement.loads()
    )
    return moved.balance(Usage.of(loads, moved.utilities) + others)


def _moved(utilities: Sequence[Utility], mains: MainTemperatures) -> tuple[Utility, ...]:
    def moved(utility: Utility) -> Utility:
        rise = mains[utility.name] - max(utility.supply, utility.target)
        return replace(utility, supply=round(utility.supply + rise, 9), target=round(utility.target + rise, 9))

    return tuple(moved(each) if each.name in mains else each for each in utilities)
