"""The fewest units, counted in each region between pinches.

    U = N − S

N is the number of streams and utilities there, and S the number of independent subsets that they fall into. Source:
Linnhoff March (1998), section 6.1.2, which takes S as 1.
"""

from __future__ import annotations

import math
from functools import cache, cached_property
from itertools import islice, pairwise

import numpy as np
from numpy.typing import NDArray

from flowpinch.pinch.cascade import Floats, Segments, accumulated, share_above
from flowpinch.pinch.results import Units

_NO_FLOW = 1e-7
"""Of the problem's heat. Less passes a pinch, since the utility loads come from a solver."""

Subsets = NDArray[np.bool_]
"""One row a subset, one column a stream."""

MOST_SEARCHED = 24
"""Among more streams than this, only pairs are looked for: large sets balance by chance."""

_MOST_PAIRED = 500
"""Streams in a region. Among more, not even pairs are looked for, as that would take longer than all the rest."""
_MOST_TESTED = 5000
"""Subsets whose heats cancel. More arise only from many identical streams, where a sample serves as well."""
_MOST_COMBINED = 150
"""Subsets, smallest first, that are tried together. The search is exponential, and the small ones save most units."""
_MOST_BRANCHES = 8
"""Subsets that are tried as the next one to take out, for the same reason."""
_BALANCED = 2e-7
"""Of a subset's heat. A subset that is out by less balances, to the precision of the utility loads."""
_BY_CHANCE = 1e-3
"""The odds of an accidental balance, among all subsets of one size, that are accepted."""


class BalancedRegions:
    """Streams and utilities that balance, cut at every temperature that no heat passes."""

    def __init__(self, segments: Segments, owners: NDArray[np.intp], dt_min: float) -> None:
        self._segments, self._owners = segments, _renumbered(owners, segments)
        self._hot_ends, self._cold_ends = segments.shifted(dt_min)
        heats = np.abs(segments.surplus)
        self._temperatures, (flows, moved) = accumulated(
            self._hot_ends, self._cold_ends, np.array((segments.surplus, heats))
        )
        self._cold_heats = (moved - flows) / 2
        self._negligible = _NO_FLOW * segments.gross_heat
        # A stream counts where it has most of its heat, however little that is.
        self._least_heats = np.minimum(self._negligible, 0.5 * np.bincount(self._owners, heats))
        (pinched,) = (flows <= self._negligible).nonzero()
        # Rows with next to no heat between them are one pinch.
        is_apart = moved[pinched[1:]] - moved[pinched[:-1]] > 4 * self._negligible
        self.rows: list[int] = pinched[:1].tolist() + pinched[1:][is_apart].tolist()

    def units(self) -> Units:
        between = self.between_pinches
        overall = self._fewest_between([0, self.rows[-1]])[0] if len(between) > 1 else sum(between)
        return Units(min(overall, sum(between)), between)

    @cached_property
    def between_pinches(self) -> tuple[int, ...]:
        return self._fewest_between(self.rows)

    def inner_pinches(self) -> list[float]:
        return [float(self._temperatures[row // 2]) for row in self.rows[1:-1]]

    def cold_heat_above_each(self) -> list[float]:
        """For each pinch between two regions."""
        return [float(self._cold_heats[row]) for row in self.rows[1:-1]]

    def _fewest_between(self, rows: list[int]) -> tuple[int, ...]:
        return tuple(
            self._fewest(start, end, below - above)
            for (start, above), (end, below) in pairwise(zip(rows, map(self._above, rows), strict=True))
        )

    def _above(self, row: int) -> Floats:
        """The surplus of each stream above this row."""
        if row in (0, 2 * len(self._temperatures) - 1):
            return np.bincount(self._owners, self._segments.surplus * bool(row)).astype(np.float64)
        level = self._temperatures[row // 2 : row // 2 + 1]
        shares = share_above(self._hot_ends[:, np.newaxis], self._cold_ends[:, np.newaxis], level)
        return np.bincount(self._owners, self._segments.surplus * shares[:, row % 2]).astype(np.float64)

    def _fewest(self, start: int, end: int, heats: Floats) -> int:
        (members,) = (np.abs(heats) > self._least_heats).nonzero()
        subsets = _balanced_subsets(heats[members])
        if not len(subsets):
            return max(len(members) - 1, 0)
        return len(members) - _most_independent(subsets, self._flows(members, start, end), self._negligible)

    def _flows(self, members: NDArray[np.intp], start: int, end: int) -> Floats:
        """What each of these streams has added to the cascade, by each row from `start` to `end`."""
        own = np.isin(self._owners, members)
        levels = self._temperatures[start // 2 : end // 2 + 1]
        shares = share_above(self._hot_ends[own, np.newaxis], self._cold_ends[own, np.newaxis], levels)
        above = self._segments.surplus[own, np.newaxis] * shares[:, start % 2 :][:, : end - start + 1]
        flows = np.zeros((len(members), end - start + 1))
        np.add.at(flows, np.searchsorted(members, self._owners[own]), above)
        return flows - flows[:, :1]


def _renumbered(owners: NDArray[np.intp], segments: Segments) -> NDArray[np.intp]:
    """By temperature and then by duty. A search that is cut short must not depend on the order of the streams."""
    keys = segments.surplus, segments.hot_end, segments.cold_end
    ranks: NDArray[np.intp] = np.lexsort([np.bincount(owners, key) for key in keys]).argsort()
    return ranks[owners]


def _balanced_subsets(heats: Floats) -> Subsets:
    """Those whose heats cancel, smallest first, by matching the sums from one half of the streams with the other's.

    >>> _balanced_subsets(np.array([5.0, -2.0, 4.0, -3.0, -4.0])).astype(int).tolist()
    [[0, 0, 1, 0, 1], [1, 1, 0, 1, 0]]
    """
    count = len(heats)
    if not 4 <= count <= _MOST_PAIRED:
        return np.zeros((0, count), bool)
    if count > MOST_SEARCHED:
        first, second = np.eye(count, dtype=bool)[heats > 0], np.eye(count, dtype=bool)[heats < 0]
    else:
        first, second = _halves(count)
    wanted, sums = -(first @ heats), second @ heats
    order, reach = sums.argsort(), _BALANCED * (first @ np.abs(heats))
    lows, highs = sums[order].searchsorted(wanted - reach), sums[order].searchsorted(wanted + reach, "right")
    if count <= MOST_SEARCHED and (highs - lows).sum() <= 2:
        return np.zeros((0, count), bool)  # no streams, and all of them, always balance
    matches = np.minimum(highs - lows, max(_MOST_TESTED // max(int(np.count_nonzero(highs - lows)), 1), 1))
    firsts = np.repeat(np.arange(len(first)), matches)
    nth = np.arange(len(firsts)) - np.repeat(np.cumsum(matches) - matches, matches)
    found = first[firsts] | second[order[lows[firsts] + nth]]
    sizes = found.sum(axis=1)
    # The more sets there are of a size, the more exactly one must balance to be more than an accident.
    rivals = np.array([math.comb(count, size) for size in range(sizes.max(initial=0) + 1)], np.float64)[sizes]
    proper = (sizes > 0) & (sizes < count) & (np.abs(found @ heats) * rivals <= _BY_CHANCE * (found @ np.abs(heats)))
    by_size: Subsets = found[proper][np.argsort(sizes[proper], kind="stable")]
    return by_size


def _most_independent(subsets: Subsets, flows: Floats, negligible: float) -> int:
    """The most sets that the streams fall into, if each must meet the minimum approach on its own.

    `flows` is what each stream adds to the cascade at each temperature of the region.
    """
    spare = flows.sum(axis=0)
    own = subsets @ flows
    sound = subsets[((own >= -negligible) & (spare - own >= -negligible)).all(axis=1)]
    sound = sound if len(flows) > MOST_SEARCHED else sound[:_MOST_COMBINED]
    masks = [sum(1 << int(member) for member in np.flatnonzero(subset)) for subset in sound]
    cascades = sound @ flows
    if len(flows) > MOST_SEARCHED:
        return _one_after_another(masks, cascades, spare, (1 << len(flows)) - 1, negligible)

    @cache
    def parts(left: int) -> int:
        rest = np.array([left >> member & 1 for member in range(len(flows))]) @ flows
        removable = (rest - cascades >= -negligible).all(axis=1)
        inside = (mask for mask, fits in zip(masks, removable, strict=True) if fits and mask & left == mask != left)
        return 1 + max((parts(left ^ mask) for mask in islice(inside, _MOST_BRANCHES)), default=0)

    return parts((1 << len(flows)) - 1)


def _one_after_another(masks: list[int], cascades: Floats, spare: Floats, left: int, negligible: float) -> int:
    count = 1
    for mask, cascade in zip(masks, cascades, strict=True):
        if mask & left == mask != left and (spare - cascade >= -negligible).all():
            left, count, spare = left ^ mask, count + 1, spare - cascade
    return count


@cache
def _halves(count: int) -> tuple[Subsets, Subsets]:
    half, columns = count // 2, np.arange(count)
    first, second = np.arange(1 << half), np.arange(1 << (count - half)) << half
    return first[:, np.newaxis] >> columns & 1 == 1, second[:, np.newaxis] >> columns & 1 == 1
