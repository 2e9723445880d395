"""The minimum approach as linear constraints, for streams of any shape.

Let x and y be how far a hot and a cold stream have come, as shares of their duties. The pairs (x, y) that keep the
approach lie under a falling line with corners, and a counter-current exchanger is a straight cut that must stay under
it. Latent heat makes parts of that line upright, so it is turned by 45°: with u = x − y and v = x + y it is v ≤ φ(u),
and no slope of φ is steeper than 1.

φ is seldom concave. Around any one exchanger it is replaced by constraints that are exact there and safe elsewhere. So
a linear programme over them never breaks the approach, and a few in turn reach a local optimum.
"""

from __future__ import annotations

import bisect
import math
from collections.abc import Iterator
from itertools import pairwise

from flowpinch.model.curve import Curve, Kind

Positions = tuple[float, float, float, float]
"""The hot side's inlet and outlet, then the cold side's."""
Row = tuple[float, float, float, float, float]
"""The weight of each position, and the most that the weighted sum may be."""

_TINY = 1e-11
_NUDGE = 1e-7


class Boundary:
    """`reach` is how far each stream may go, where a branch runs past its target."""

    def __init__(self, hot: Curve, cold: Curve, approach: float, reach: tuple[float, float] = (1.0, 1.0)) -> None:
        hot, cold = _in_shares(hot, reach[0], -approach), _in_shares(cold, reach[1], 0.0)
        corners: list[tuple[float, float]] = []
        for x, y in _outline(hot.held("hot"), cold.held("cold")):
            if not corners or x - y > corners[-1][0] + _TINY:
                corners.append((x - y, x + y))
        self._u, self._v = map(list, zip(*corners, strict=True))
        inner = [min(max((v1 - v0) / (u1 - u0), -1.0), 1.0) for (u0, v0), (u1, v1) in pairwise(corners)]
        self._slopes = [1.0, *inner, -1.0]
        self._notches = [n for n, (left, right) in enumerate(pairwise(self._slopes)) if right > left + 1e-9]
        self._lines: dict[int, list[tuple[float, float]]] = {}

    @property
    def is_concave(self) -> bool:
        return not self._notches

    def rows(self, at: Positions, came_from: Positions) -> Iterator[Row]:
        """An end that has come to a corner is let on to the next edge."""
        hot_in, hot_out, cold_in, cold_out = at
        first, last = hot_in - cold_out, hot_out - cold_in
        for slope, height in self._safe_lines(first + math.copysign(_NUDGE, first - came_from[0] + came_from[3])):
            yield 1 - slope, 0.0, 0.0, 1 + slope, height
        for slope, height in self._safe_lines(last + math.copysign(_NUDGE, last - came_from[1] + came_from[2])):
            yield 0.0, 1 - slope, 1 + slope, 0.0, height
        if last - first < _TINY:
            return
        slope = (hot_out + cold_in - hot_in - cold_out) / (last - first)
        for notch in self._notches:
            u, v = self._u[notch], self._v[notch]
            share = (u - first) / (last - first)
            clearance = v - (hot_in + cold_out + slope * (u - first))
            # A notch is harmless if the cut passes under it, or ends short of it. The surest of these is kept.
            if first - u > max(clearance, _NUDGE):
                yield -1.0, 0.0, 0.0, 1.0, -u
            elif u - last > max(clearance, _NUDGE):
                yield 0.0, 1.0, -1.0, 0.0, u
            else:
                hot, cold = 1 - slope, 1 + slope
                yield (1 - share) * hot, share * hot, share * cold, (1 - share) * cold, v - slope * u

    def _safe_lines(self, u: float) -> list[tuple[float, float]]:
        """The slope and height of each piece of a concave function under φ, which meets it on the edge at `u`."""
        edge = bisect.bisect_right(self._u, u)
        if edge not in self._lines:
            corner = min(edge, len(self._u) - 1)
            own = self._slopes[edge], self._v[corner] - self._slopes[edge] * self._u[corner]
            lines = [own]
            for step, edges in ((1, range(edge + 1, len(self._slopes))), (-1, range(edge - 1, -1, -1))):
                slope, height = own
                for other in edges:
                    if step * (slope - self._slopes[other]) > 1e-12:
                        corner = other - 1 if step > 0 else other
                        height += (slope - self._slopes[other]) * self._u[corner]
                        slope = self._slopes[other]
                        lines.append((slope, height))
            self._lines[edge] = lines
        return self._lines[edge]


def _in_shares(curve: Curve, reach: float, shift: float) -> Curve:
    whole = curve.between(0.0, reach * curve.duty) if reach > 1 else curve
    return Curve(tuple((heat / curve.duty, round(t + shift, 9)) for heat, t in whole.points))


def _outline(hot: Curve, cold: Curve) -> Iterator[tuple[float, float]]:
    """From the hot supply down to the cold. Streams that can't meet at all get one corner, out of reach."""
    if hot.supply < cold.supply:
        yield -1.0, -1.0
        return

    def until(curve: Curve, kind: Kind, level: float) -> tuple[float, float]:
        return curve.heat_until(level, kind, inclusive=False), curve.heat_until(level, kind, inclusive=True)

    levels = {t for curve in (hot, cold) for _, t in curve.points if cold.supply <= t <= hot.supply}
    for level in sorted(levels, reverse=True):
        (x_before, x_after), (y_before, y_after) = until(hot, "hot", level), until(cold, "cold", level)
        yield from ((x_before, y_after), (x_after, y_after), (x_after, y_before))
