"""Temperature against heat along one stream."""

from __future__ import annotations

import bisect
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import itemgetter
from typing import Literal

Kind = Literal["hot", "cold"]
KINDS: tuple[Kind, Kind] = "hot", "cold"
Point = tuple[float, float]
"""kW from the supply end, and °C."""

_HEAT = itemgetter(0)
_MOST_AT_ONCE = 8
"""Curves. More are put together half by half, or the work would grow with their square."""


def direction(kind: Kind) -> int:
    """The way that temperature runs from supply to target."""
    return 1 if kind == "cold" else -1


def opposite(kind: Kind) -> Kind:
    return "hot" if kind == "cold" else "cold"


@dataclass(frozen=True, slots=True)
class Curve:
    """Straight pieces between points. Heat starts at zero and never falls.

    Two points at one temperature are latent heat; two at one heat are a step, as across a pump.
    """

    points: tuple[Point, ...]

    @classmethod
    def straight(cls, supply: float, target: float, duty: float) -> Curve:
        return cls(((0.0, supply), (duty, target)))

    @classmethod
    def through(cls, points: Iterable[Point]) -> Curve:
        """The curve through `points`, less those that repeat the one before."""
        kept: list[Point] = []
        for point in points:
            if not kept or point != kept[-1]:
                kept.append(point)
        return cls(tuple(kept))

    @classmethod
    def in_series(cls, curves: Iterable[Curve]) -> Curve:
        points: list[Point] = []
        for curve in curves:
            start = points[-1][0] if points else 0.0
            points += [(start + heat, temperature) for heat, temperature in curve.points]
        return cls.through(points)

    @classmethod
    def in_parallel(cls, curves: Iterable[Curve], kind: Kind) -> Curve:
        """One curve with the heat that all of `curves` have at each temperature."""
        sign = direction(kind)
        held = [curve.held(kind) for curve in curves]
        if len(held) > _MOST_AT_ONCE:
            held = [cls.in_parallel(held[: len(held) // 2], kind), cls.in_parallel(held[len(held) // 2 :], kind)]
        temperatures = sorted({t for curve in held for _, t in curve.points}, key=lambda t: sign * t)
        return cls.through(
            (sum(curve.heat_until(t, kind, inclusive=inclusive) for curve in held), t)
            for t in temperatures
            for inclusive in (False, True)
        )

    @classmethod
    def joined(cls, curves: Sequence[Curve], kind: Kind) -> Curve:
        """In series. Where a pump sets the temperature back a little, the overlap is kept, so no target changes."""
        if len(curves) == 1:
            return curves[0]
        cut = len(curves) // 2 if len(curves) > _MOST_AT_ONCE else -1
        first, second = cls.joined(curves[:cut], kind), cls.joined(curves[cut:], kind)
        overlap = direction(kind) * (first.target - second.supply) > 0
        return cls.in_parallel((first, second), kind) if overlap else cls.in_series((first, second))

    @property
    def duty(self) -> float:
        return self.points[-1][0]

    @property
    def supply(self) -> float:
        return self.points[0][1]

    @property
    def target(self) -> float:
        return self.points[-1][1]

    def segments(self) -> Iterator[tuple[float, float, float]]:
        """Each piece that carries heat: its duty, inlet temperature and outlet temperature."""
        return ((q1 - q0, t0, t1) for (q0, t0), (q1, t1) in pairwise(self.points) if q1 > q0)

    def temperature_at(self, heat: float, *, after_step: bool = False) -> float:
        """Past either end, the end segment carries on."""
        search = bisect.bisect_right if after_step else bisect.bisect_left
        index = min(max(search(self.points, heat, key=_HEAT), 1), len(self.points) - 1)
        (q0, t0), (q1, t1) = self.points[index - 1], self.points[index]
        if q1 == q0:
            return t0 if heat <= 0 else t1
        return t1 if heat == q1 else t0 + (t1 - t0) * (heat - q0) / (q1 - q0)

    def heat_until(self, temperature: float, kind: Kind, *, inclusive: bool) -> float:
        """The heat passed on the way to `temperature`, with or without the latent heat at it.

        The curve must not turn back.
        """
        sign = direction(kind)
        search = bisect.bisect_right if inclusive else bisect.bisect_left
        index = search(self.points, sign * temperature, key=lambda point: sign * point[1])
        if index == 0:
            return 0.0
        if index == len(self.points):
            return self.duty
        (q0, t0), (q1, t1) = self.points[index - 1], self.points[index]
        return q1 if temperature == t1 else min(q0 + (q1 - q0) * (temperature - t0) / (t1 - t0), q1)

    def carried_to(self, other: Curve, values: Sequence[float]) -> tuple[float, ...]:
        """`values`, one for each of this curve's points, interpolated to the same shares of the duty along `other`.

        >>> Curve.straight(20.0, 60.0, 10.0).carried_to(Curve(((0, 20), (1, 50), (4, 60))), (0.0, 1.0))
        (0.0, 0.25, 1.0)
        """
        if not values:
            return ()
        along = Curve(tuple((heat, value) for (heat, _), value in zip(self.points, values, strict=True)))
        return tuple(along.temperature_at(heat / other.duty * self.duty) for heat, _ in other.points)

    def between(self, start: float, end: float) -> Curve:
        """The stretch from `start` to `end` kW, with heat counted from its own beginning."""
        ends = bisect.bisect_right(self.points, start, key=_HEAT), bisect.bisect_left(self.points, end, key=_HEAT)
        inside = [(heat - start, t) for heat, t in self.points[slice(*ends)]]
        first, last = self.temperature_at(start, after_step=True), self.temperature_at(end)
        return Curve(((0.0, first), *inside, (end - start, last)))

    def with_duty(self, duty: float) -> Curve:
        """The same temperatures for another flow."""
        own = self.duty
        return Curve(tuple([(heat / own * duty, t) for heat, t in self.points]))

    def shifted(self, kelvins: float) -> Curve:
        return Curve(tuple((heat, t + kelvins) for heat, t in self.points))

    def with_ends(self, supply: float, target: float) -> Curve:
        return Curve(((0.0, supply), *self.points[1:-1], (self.duty, target)))

    def reversed(self) -> Curve:
        return Curve(tuple((self.duty - heat, t) for heat, t in self.points[::-1]))

    def at_its_worst(self, kind: Kind, share: float = 1.0) -> Curve:
        """With this share of the heat moved to where it is hardest to match: a hot curve's coldest point, or a cold
        one's hottest.

        >>> Curve.straight(150.0, 50.0, 100.0).at_its_worst("hot", 0.25).points
        ((0.0, 150.0), (75.0, 50.0), (100.0, 50.0))
        """
        held = self.held(kind)
        kept = held.with_duty((1 - share) * self.duty).points if share < 1 else ((0.0, held.target),)
        return Curve.through((*kept, (self.duty, held.target)))

    def held(self, kind: Kind) -> Curve:
        """Where the curve turns back, stay at the furthest temperature reached.

        >>> Curve(((0, 20), (10, 100), (50, 96), (60, 116))).held("cold").points
        ((0, 20), (10, 100), (52.0, 100), (60, 116))
        """
        sign = direction(kind)
        points = [self.points[0]]
        furthest = self.supply
        for (q0, t0), (q1, t1) in pairwise(self.points):
            if sign * (t1 - furthest) >= 0:
                if t0 != furthest:
                    points.append((min(q0 + (q1 - q0) * (furthest - t0) / (t1 - t0), q1), furthest))
                points.append((q1, t1))
                furthest = t1
        return Curve.through([*points, (self.duty, furthest)])
