"""The pressures of the steam mains at which the site costs least to run."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from flowpinch.model.curve import Kind
from flowpinch.model.problem import Stream, Utility
from flowpinch.model.total_site import SiteBalance
from flowpinch.opportunities.boiler_house import COOLEST_MAIN_C
from flowpinch.opportunities.site.system import UtilitySystem
from flowpinch.opportunities.site.usage import Usage
from flowpinch.pinch.baseline import Baseline

_LEAST_GAP_K = 10.0
_EVEN_LEVELS, _MOST_CORNERS, _MOST_PASSES = 10, 10, 3
_STEPS_K = 6.0, 3.0, 2.0, 1.0
_WORTH_A_MOVE = 1e-4
_WORTH_TELLING = 2e-3

Temperatures = Mapping[str, float]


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
    search = _Search(zones, system, others, now)
    best: Temperatures = now
    for _ in range(_MOST_PASSES):
        before = best
        for name in movable:
            best = search.with_the_best(name, best)
        if best == before:
            break
    found = _balance(zones, system, others, best)
    size = (system.terms.fuel(today.fuel).cost or 0.0) + abs(today.bill.cost)
    return found if found.bill.cost is not None and today.bill.cost - found.bill.cost > _WORTH_TELLING * size else None


class _Search:
    def __init__(self, zones: Sequence[Baseline], system: UtilitySystem, others: Usage, now: Temperatures) -> None:
        self._system, self._others, self._now = system, others, now
        self._profiles = [_as_one(zones, "cold"), _as_one(zones, "hot")]
        self._costs: dict[tuple[float, ...], float] = {}

    def with_the_best(self, name: str, mains: Temperatures) -> Temperatures:
        low, high = self._room(name, mains)

        def best_of(levels: Iterable[float], so_far: Temperatures) -> Temperatures:
            best = min(
                ({**so_far, name: each} for each in levels if low <= each <= high), key=self._cost, default=so_far
            )
            is_better = self._cost(best) < self._cost(so_far) - _WORTH_A_MOVE * abs(self._cost(best))
            return best if is_better else so_far

        mains = best_of(self._levels(name, low, high), mains)
        for step in _STEPS_K:
            mains = best_of((mains[name] - step, mains[name] + step), mains)
        return mains

    def _room(self, name: str, mains: Temperatures) -> tuple[float, float]:
        own, others = mains[name], [level for each, level in mains.items() if each != name]
        floor = self._now[name] if (name, "hot") in self._others.duties else min(COOLEST_MAIN_C, own)
        low = max([floor, *(level + _LEAST_GAP_K for level in others if level < own)])
        return low, min([self._system.boiler.hottest_exhaust, *(each - _LEAST_GAP_K for each in others if each > own)])

    def _levels(self, name: str, low: float, high: float) -> Iterator[float]:
        """Evenly spaced, and just past the profiles' largest steps."""
        yield from np.linspace(low, high, _EVEN_LEVELS).round().clip(low, high).tolist()
        utility = next(each for each in self._system.utilities if each.name == name)
        for profile, way in zip(self._profiles, (1, -1), strict=True):
            contribution = profile.dt_min / 2 if utility.dt_contribution is None else utility.dt_contribution
            glide = abs(utility.supply - utility.target)
            pieces = (piece for stream in profile.streams for piece in stream.segments.segments())
            steps = sorted(pieces, key=lambda piece: -piece[0] / (abs(piece[2] - piece[1]) + 5))
            levels = (end + way * contribution + glide * (way > 0) for _, _, end in steps)
            rounded = (way * math.ceil(10 * way * level - 1e-6) / 10 for level in levels if low <= level <= high)
            yield from list(rounded)[: _MOST_CORNERS // 2]

    def _cost(self, mains: Temperatures) -> float:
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


def _balance(zones: Collection[Baseline], system: UtilitySystem, others: Usage, mains: Temperatures) -> SiteBalance:
    moved = UtilitySystem(_moved(system.utilities, mains), system.mains, system.terms)
    loads = (
        load for zone in zones for load in replace(zone, utilities=_moved(zone.utilities, mains)).placement.loads()
    )
    return moved.balance(Usage.of(loads, moved.utilities) + others)


def _moved(utilities: Sequence[Utility], mains: Temperatures) -> tuple[Utility, ...]:
    def moved(utility: Utility) -> Utility:
        rise = mains[utility.name] - max(utility.supply, utility.target)
        return replace(utility, supply=round(utility.supply + rise, 9), target=round(utility.target + rise, 9))

    return tuple(moved(each) if each.name in mains else each for each in utilities)
