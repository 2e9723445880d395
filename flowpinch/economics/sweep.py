"""How the targets and their cost vary with the minimum approach: the optimum, the threshold and the jumps."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from flowpinch.economics.new_design import DesignTargeter
from flowpinch.economics.results import Jump, NewDesign, Sweep
from flowpinch.model.table import Table
from flowpinch.pinch.cascade import Segments
from flowpinch.pinch.results import Pinch
from flowpinch.pinch.targets import targets_of

_FINEST_K = 0.1
"""The step to which the best minimum approach is found. The cost is flat around it."""
_LOCATED_K = 1e-4
"""Thresholds and jumps are found to this, so that they print exactly."""
_LEAST_JUMP_K = 2.0
"""A pinch that moves by less has only gone on to the next corner of the same curve."""
_MOST_JUMPS = 20
"""Each takes a bisection, and nobody reads more."""


def sweep(targeter: DesignTargeter, dt_mins: Sequence[float]) -> Sweep:
    """`dt_mins` rise."""
    points = [targeter.at(dt_min).summary() for dt_min in dt_mins]
    jumps = (jump for pair in pairwise(points) if (jump := _jump(targeter.segments, *pair)))
    limit = threshold(targeter.segments)
    return Sweep(
        Table(points),
        _optimum(targeter, points, limit),
        limit,
        Table(jump for jump, _ in zip(jumps, range(_MOST_JUMPS), strict=False)),
    )


def threshold(segments: Segments) -> float | None:
    """None where both utilities are always needed, or never."""

    def one_is_enough(dt_min: float) -> bool:
        targets = targets_of(segments, dt_min)
        return not (targets.hot_utility and targets.cold_utility)

    widest = widest_approach(segments)
    return last_true(one_is_enough, 0.0, widest) if one_is_enough(0.0) and not one_is_enough(widest) else None


def widest_approach(segments: Segments) -> float:
    """One at which nothing can be recovered, even by a stream with a contribution of its own."""
    return 2 * float(segments.hot_end.max(initial=0.0) - segments.cold_end.min(initial=0.0)) + 1


def last_true(holds: Callable[[float], bool], low: float, high: float) -> float:
    """By bisection, to 1e-4 K.

    >>> last_true(lambda x: x <= 12.5, 0, 100)
    12.5
    """
    while high - low > _LOCATED_K / 4:
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    nearest = round(high, 4)
    return nearest if holds(nearest) else max(round(nearest - _LOCATED_K, 4), 0.0)


def _optimum(targeter: DesignTargeter, points: Sequence[NewDesign], limit: float | None) -> NewDesign | None:
    """Between the best point's neighbours, to 0.1 K. The cost jumps with the units, so it is searched, not solved."""

    def cost(point: NewDesign) -> float:
        return math.inf if point.total_annual_cost is None else float(f"{point.total_annual_cost:.9g}")

    index = min(reversed(range(len(points))), key=lambda n: cost(points[n]))
    if cost(points[index]) == math.inf:
        return None
    low, high = points[max(index - 1, 0)].dt_min, points[min(index + 1, len(points) - 1)].dt_min
    nearby = [*_finely(low, high), *([limit] if limit and points[0].dt_min <= limit <= points[-1].dt_min else [])]
    tried = [points[index], *(targeter.at(dt_min).summary() for dt_min in nearby if dt_min != points[index].dt_min)]
    return min(tried, key=lambda point: (cost(point), -point.dt_min))


def _finely(low: float, high: float) -> Iterator[float]:
    step = _FINEST_K * max(math.ceil((high - low) / _FINEST_K / 20 - 1e-9), 1)
    yield from (round(n * step, 6) for n in range(math.floor(low / step) + 1, math.ceil(high / step - 1e-9)))


def _jump(segments: Segments, first: NewDesign, second: NewDesign) -> Jump | None:
    before, after = first.pinch, second.pinch
    if before is None or after is None or _same_cause(before, after):
        return None

    def stays(dt_min: float) -> bool:
        return any(_same_cause(before, pinch) for pinch in targets_of(segments, dt_min).pinches)

    if stays(second.dt_min):
        return None
    dt_min = last_true(stays, first.dt_min, second.dt_min)
    pinches = [targets_of(segments, dt_min + step).pinches for step in (0.0, 10 * _LOCATED_K)]
    own = next((pinch for pinch in pinches[0] if _same_cause(before, pinch)), before)
    new = pinches[1][0] if pinches[1] else after
    # Moving on to the next corner of a curve is no jump.
    return Jump(dt_min, own, new) if abs(new.shifted - own.shifted) > _LEAST_JUMP_K else None


def _same_cause(first: Pinch, second: Pinch) -> bool:
    """The stream that makes a pinch holds one of its three temperatures still."""
    pairs = (first.hot, second.hot), (first.cold, second.cold), (first.shifted, second.shifted)
    return any(abs(a - b) < 1e-6 for a, b in pairs)
