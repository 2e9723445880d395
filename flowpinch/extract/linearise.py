"""Few straight segments in place of a curve, on the safe side.

A hot stream is never drawn hotter than it is, and a cold one never colder, so the targets promise no heat recovery
that the real curves would deny. Inside this module a hot curve is turned upside down: every curve rises, it is the
floor of a corridor one tolerance high, and the segments must stay in that corridor.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from flowpinch.model.curve import Curve, Kind, Point, direction

Floats = NDArray[np.float64]

_NEGLIGIBLE_K = 0.01
"""A curve this near to its chord is straight, to the precision of a flash."""
_ROUND_OFF_K = 1e-9
"""The corridor is wider by this, so that a segment may lie on the curve itself."""
_PLATEAU_SHARE = 0.01
"""Of the duty. Latent heat of this size can hold a pinch, so it keeps its exact temperature."""
_PLACES = 64
"""A curve with fewer points than this gets places for knots between them too."""
_MOST_POINTS, _POINTS_A_STRETCH = 200, 50
"""The search takes the square of a curve's points, so a curve with more is first thinned, a stretch at a time."""
_THINNING = 0.1
"""The share of the tolerance that thinning may use up."""
_STEP_WIDTH = 1e-200
"""In kW. It stands for the zero width of a step, which then needs no case of its own."""


def linearise(curve: Curve, kind: Kind, tolerance: float = 1.0) -> Curve:
    """The fewest segments within `tolerance` K of `curve` on its safe side, and of those the closest to it.

    A curve that turns back is first held at the furthest temperature it reached. The duty, the end temperatures and
    each latent plateau of at least 1% of the duty stay exact. Only a hundredth of a kelvin is let go: a stretch that
    near to its chord becomes the chord, and a whole curve that spans less becomes flat, at its safe end.

    >>> water = Curve(((0, 20), (40, 59.5), (80, 100), (350, 100), (620, 100), (640, 140)))
    >>> linearise(water, "cold").points
    ((0.0, 20.0), (80.0, 100.0), (620.0, 100.0), (640.0, 140.0))
    """
    if not tolerance >= 0:
        raise ValueError(f"The linearisation tolerance is {tolerance} K. It must be zero or more.")
    held = curve.held(kind)
    if tolerance == 0:
        return held
    span = abs(held.target - held.supply)
    if span < min(_NEGLIGIBLE_K, tolerance):
        return Curve.straight(held.target, held.target, held.duty)
    sign = direction(kind)
    rising = [(float(heat), sign * float(temperature)) for heat, temperature in held.points]
    knots = [knot for piece in _cut_at_plateaus(rising) for knot in _fit(piece, min(tolerance, span))]
    return Curve.through((heat, sign * height + 0.0) for heat, height in knots)


def _cut_at_plateaus(points: Sequence[Point]) -> Iterator[Sequence[Point]]:
    """The plateaus and the stretches between them. Each piece starts on the point that ends the one before."""
    least = _PLATEAU_SHARE * points[-1][0]
    cuts = {0, len(points) - 1}
    for _, level in groupby(range(len(points)), key=lambda index: points[index][1]):
        first, *others = level
        if others and points[others[-1]][0] - points[first][0] >= least:
            cuts |= {first, others[-1]}
    return (points[start : end + 1] for start, end in pairwise(sorted(cuts)))


def _fit(points: Sequence[Point], tolerance: float, negligible: float = _NEGLIGIBLE_K) -> list[Point]:
    """The knots for one piece, whose two ends stay where they are."""
    (q0, t0), (q1, t1) = points[0], points[-1]
    above_chord = [height - t0 - (t1 - t0) * (heat - q0) / (q1 - q0) for heat, height in points if q1 > q0]
    bulge, sag = max(above_chord, default=0.0), -min(above_chord, default=0.0)
    if bulge <= min(negligible, tolerance) and sag <= tolerance:
        return [points[0], points[-1]]
    if len(points) > _MOST_POINTS:
        thinned = _in_stretches(points, _THINNING * tolerance)
        if 2 * len(thinned) > len(points):
            return _in_stretches(points, tolerance)
        return _fit(thinned, (1 - _THINNING) * tolerance, _ROUND_OFF_K)
    heats, floor = _places_for_knots(points)
    places, heights = _fewest_knots(heats, floor, _trial_lifts(bulge, tolerance), tolerance)
    return list(zip(heats[places].tolist(), _lowered(heats, floor, places, heights), strict=True))


def _in_stretches(points: Sequence[Point], tolerance: float) -> list[Point]:
    starts = range(0, len(points) - 1, _POINTS_A_STRETCH)
    stretches = (_fit(points[start : start + _POINTS_A_STRETCH + 1], tolerance, _ROUND_OFF_K) for start in starts)
    return [points[0], *(knot for knots in stretches for knot in knots[1:])]


def _trial_lifts(bulge: float, tolerance: float) -> Floats:
    """The heights above the curve, in K and from zero, at which knots are tried.

    The end tangents of a gentle bow meet about one bulge above it, which may be far less than the tolerance.
    """
    shares = {0.0, 0.1, 0.3, 0.6, 1.0}
    if _NEGLIGIBLE_K < bulge < 0.8 * tolerance:
        shares.add(1.1 * bulge / tolerance)
    return np.array([share * tolerance for share in sorted(shares)])


def _places_for_knots(points: Sequence[Point]) -> tuple[Floats, Floats]:
    """The curve's own points and a few evenly between them, as heats and heights. A step keeps only its two ends."""
    given = np.array(points)
    shares = np.arange(count := min(max(_PLACES // len(points), 1), 4)) / count
    between = given[:-1, None] + shares[:, None] * (given[1:] - given[:-1])[:, None]
    heats, floor = np.concatenate((between.reshape(-1, 2), given[-1:])).T
    kept = np.concatenate(([True], heats[2:] > heats[:-2], [True]))
    return heats[kept], floor[kept]


def _fewest_knots(heats: Floats, floor: Floats, trial_lifts: Floats, tolerance: float) -> tuple[list[int], list[float]]:
    """The place and height of each knot, by a breadth-first search over places × lifts.

    Each round adds one segment, so the first to reach the end has the fewest. A candidate knot is settled in the first
    round that reaches it, by the way with the least area beneath it.
    """
    lifts = len(trial_lifts)
    height = np.minimum(floor[:, None] + trial_lifts, floor[-1]).ravel()
    heat = heats.repeat(lifts)
    area = np.full(len(height), np.inf)
    area[:lifts] = 0.0
    previous = np.zeros(len(height), np.intp)
    frontier, finish = np.array([0]), len(height) - lifts
    while area[finish] == np.inf:
        # From here on, rows are the frontier's knots and columns are what lies ahead of them.
        first = frontier[0] // lifts
        places = frontier // lifts - first
        least, most = _slopes_in_corridor(heats[first:], floor[first:], tolerance, places, height[frontier])
        to_finish = (height[finish] - height[frontier]) / np.maximum(heat[finish] - heat[frontier], _STEP_WIDTH)
        if ((least[:, -1] <= to_finish) & (to_finish <= most[:, -1])).any():
            ahead = np.array([finish])
        else:
            in_sight = (least <= most).any(axis=0).repeat(lifts)
            ahead = first * lifts + (in_sight & (area[first * lifts :] == np.inf)).nonzero()[0]
        columns = ahead // lifts - first
        width = heat[ahead] - heat[frontier, None]
        rise = height[ahead] - height[frontier, None]
        slope = rise / np.maximum(width, _STEP_WIDTH)
        allowed = (least[:, columns] <= slope) & (slope <= most[:, columns])
        areas = np.where(allowed, area[frontier, None] + width * (height[frontier, None] + rise / 2), np.inf)
        area[ahead], previous[ahead] = areas.min(axis=0), frontier[areas.argmin(axis=0)]
        frontier = ahead[area[ahead] < np.inf]
    chain = [finish]
    while chain[-1]:
        chain.append(int(previous[chain[-1]]))
    return [knot // lifts for knot in reversed(chain)], height[chain[::-1]].tolist()


def _slopes_in_corridor(
    heats: Floats, floor: Floats, tolerance: float, places: NDArray[np.intp], heights: Floats
) -> tuple[Floats, Floats]:
    """From each knot (row) to each place (column), the least and most slope that stay in the corridor all the way."""
    behind = np.arange(len(heats)) <= places[:, None]
    width = np.maximum(heats - heats[places, None], _STEP_WIDTH)
    rise = floor - heights[:, None]
    least = np.maximum((rise - _ROUND_OFF_K) / width, 0.0)
    most = (rise + (tolerance + _ROUND_OFF_K)) / width
    least[behind], most[behind] = 0.0, np.inf
    np.maximum.accumulate(least, axis=1, out=least)
    np.minimum.accumulate(most, axis=1, out=most)
    most[behind] = -np.inf
    return least, most


def _lowered(heats: Floats, floor: Floats, places: Sequence[int], heights: Sequence[float]) -> list[float]:
    """Let each knot down from its trial lift until it, or a segment beside it, rests on the curve."""
    lowered = list(heights)
    for knot in range(1, len(places) - 1):
        place = places[knot]
        if lowered[knot] == floor[place]:
            continue
        lowest = max(floor[place], lowered[knot - 1])
        for neighbour in (knot - 1, knot + 1):
            pivot, pivot_height = heats[places[neighbour]], lowered[neighbour]
            passed = np.arange(*sorted((place, places[neighbour])))
            passed = passed[heats[passed] != pivot]
            leverage = (heats[place] - pivot) / (heats[passed] - pivot)
            lowest = (pivot_height + (floor[passed] - pivot_height) * leverage).max(initial=lowest)
        lowered[knot] = min(lowered[knot], float(lowest))
    return lowered
