"""The pinch design method: divide at the pinches, work away from them, and tick off a stream with every match.

Where no match can tick one off, a split or a smaller load gets the design moving again, at the cost of a unit. Choices
are greedy, so each region is designed many times with its preferences shaken, and the simplest design is kept.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from flowpinch.pinch.cascade import Floats
from flowpinch.pinch.networks.energy.ladder import Flags, Region
from flowpinch.pinch.networks.energy.moves import Match, Move, independent, largest_loads, stage, taken_by
from flowpinch.pinch.networks.energy.transshipment import can_be_matched, has_forbidden_pairs

_LEAST_TRIES, _MOST_TRIES = 12, 150
_PARTIAL_LOADS = 4


class Side(NamedTuple):
    """One side of a placed match. Sides that start at one place on a stream are branches of a split."""

    owner: int
    start: float
    """kW from the stream's supply end."""
    fraction: float


class Placed(NamedTuple):
    sides: tuple[Side, ...]
    """Just one, for what nothing was left to serve."""
    duty: float


@dataclass
class Method:
    allowed: Flags
    """For each pair of streams, either way round."""
    liked: Flags
    """The pairs to prefer."""
    is_utility: Flags
    random: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))
    work: float = 0.0
    """About a millisecond a unit."""

    def designs(self, region: Region, work: float) -> list[list[Placed]]:
        """The simplest first."""
        found: list[tuple[tuple[int, ...], list[Placed]]] = []
        until = self.work + work
        for attempt in range(_MOST_TRIES if len(region) > 2 else 1):
            placed = self._design(region, shake=min(attempt / 4, 1.0), eager_to_split=attempt % 3 == 2)
            found.append((self._complexity(placed), placed))
            _, units, branches, _ = min(complexity for complexity, _ in found)
            if self.work > until or (attempt >= _LEAST_TRIES and units < len(region) and not branches):
                break
        return [placed for _, placed in sorted(found, key=lambda each: each[0])]

    def _complexity(self, placed: Sequence[Placed]) -> tuple[int, ...]:
        pairs = {(each.sides[0].owner, each.sides[-1].owner) for each in placed}
        return (
            sum(len(each.sides) == 1 for each in placed),
            len(placed),
            sum(side.fraction < 1 for each in placed for side in each.sides),
            -sum(bool(self.liked[pair]) for pair in pairs),
        )

    def _design(self, whole: Region, shake: float, *, eager_to_split: bool) -> list[Placed]:
        weights = np.exp(shake * self.random.standard_normal(self.allowed.shape))
        weights = np.sqrt(weights * weights.T) * np.where(self.liked, 0.1, 1.0)
        placed: list[Placed] = []
        waiting = [whole]
        while waiting:
            region = waiting.pop()
            choice = self._choose(region, weights, eager_to_split) if region.is_open else None
            if choice is None or len(placed) > 20 * len(whole):
                placed += _left_over(region)
            else:
                placed += _placed(choice.region, choice.move)
                waiting += choice.remainder
        return placed

    def _choose(self, region: Region, weights: Floats, eager_to_split: bool) -> _Choice | None:
        ends = region, region.turned_over()
        singles = [each for end in ends for each in self._single_matches(end, weights)]
        singles.sort(key=lambda single: single.rank)
        tick_off = next(self._tried(single for single in singles if single.ticks_off), None)
        if tick_off and not tick_off.waste > 0 and not eager_to_split:
            return tick_off
        partial = self._tried(single for single in singles if not single.ticks_off)
        choices = [*filter(None, [tick_off]), *(each for each, _ in zip(partial, range(_PARTIAL_LOADS), strict=False))]
        for end in ends:
            if not tick_off or tick_off.waste > 0 or self._is_stuck_at_its_foot(end, singles):
                choices += self._stages(end, weights[np.ix_(end.owners, end.owners)])
        luck = np.exp(0.5 * self.random.standard_normal(len(choices)))
        return max(zip(choices, luck, strict=True), key=lambda pair: pair[0].merit(pair[1]), default=(None,))[0]

    def _single_matches(self, region: Region, weights: Floats) -> Iterator[_Single]:
        """Tick-offs at the pinch come first, the largest first. Utilities take what is left."""
        self.work += 0.25 + len(region.sources) * len(region.sinks) * region.heat.shape[1] / 25_000
        pairs = np.ix_(region.owners[region.sources], region.owners[region.sinks])
        loads = largest_loads(region) * self.allowed[pairs]
        given, taken = region.duties[region.sources, np.newaxis], region.duties[region.sinks]
        ticks = (loads >= given * (1 - 1e-9)).astype(int) + (loads >= taken * (1 - 1e-9))
        at_the_pinch = _at_the_foot(region)[:, np.newaxis] & ~self.is_utility[pairs[0]]
        served = self.is_utility[pairs[0]] | self.is_utility[pairs[1]]
        merits = loads / weights[pairs] * np.where(at_the_pinch, 10.0, 1.0) * np.where(served, 1e-3, 1.0)
        for row, column in np.argwhere(loads > 1e-6 * np.minimum(given, taken)).tolist():
            match = Match(int(region.sources[row]), int(region.sinks[column]), float(loads[row, column]))
            yield _Single((-int(ticks[row, column]), -float(merits[row, column])), region, match)

    def _is_stuck_at_its_foot(self, region: Region, singles: Sequence[_Single]) -> bool:
        movable = {int(each.region.owners[piece]) for each in singles if each.ticks_off for piece in each.match[:2]}
        return not movable.issuperset(region.owners[region.sources[_at_the_foot(region)]].tolist())

    def _tried(self, singles: Iterator[_Single]) -> Iterator[_Choice]:
        return filter(None, (self._choice(single.region, (single.match,)) for single in singles))

    def _stages(self, region: Region, weights: Floats) -> Iterator[_Choice]:
        everyone = np.ones(len(region.sources), bool)
        for chosen in (everyone, *([] if _at_the_foot(region).all() else [_at_the_foot(region)])):
            heat = region.heat[region.sources[chosen]]
            rungs = np.flatnonzero(np.diff(heat, prepend=0.0).any(axis=0))
            low, high, move = 0, len(rungs), None
            while low < high:
                middle = high - 1 if high == len(rungs) and not low else (low + high) // 2
                self.work += 1.0 + len(region) / 12 + self._remainder_work(region)
                if found := stage(region, int(rungs[middle]), chosen, self.allowed, weights):
                    move, low = found, middle + 1
                else:
                    high = middle
            if move:
                groups = list(independent(move))
                moves = [group for group in groups if len(group) > 1] if len(groups) > 1 else []
                yield from filter(None, (self._choice(region, each) for each in (*moves, move)))

    def _choice(self, region: Region, move: Move) -> _Choice | None:
        remainder = region.less(taken_by(move, region))
        self.work += 0.15 + self._remainder_work(remainder)
        if not can_be_matched(remainder, self.allowed):
            return None
        regions = remainder.between_pinches()
        return _Choice(region, move, regions, len(move) + sum(len(each) - 1 for each in regions) - (len(region) - 1))

    def _remainder_work(self, region: Region) -> float:
        return 1 + region.heat.shape[1] / 8 if has_forbidden_pairs(region, self.allowed) else 0.0


class _Single(NamedTuple):
    rank: tuple[int, float]
    region: Region
    match: Match

    @property
    def ticks_off(self) -> bool:
        return self.rank[0] < 0


class _Choice(NamedTuple):
    region: Region
    move: Move
    remainder: list[Region]
    waste: int
    """The units that it adds to the fewest with which the region could be finished."""

    def merit(self, luck: float) -> tuple[int, float]:
        return -min(self.waste, 1), luck * sum(match.duty for match in self.move) / max(self.waste, 1) ** 2


def _at_the_foot(region: Region) -> Flags:
    """The sources that start lowest."""
    starts = (region.heat[region.sources] > 0).argmax(axis=1)
    lowest: Flags = starts == starts.min()
    return lowest


def _placed(region: Region, move: Move) -> Iterator[Placed]:
    """A source's branches leave at one temperature. A sink's share its flow by their needs."""
    taken, flows = taken_by(move, region), np.zeros(len(region))
    for match in move:
        flows[match.sink] += match.sink_flow
    starts = np.minimum(region.foot, region.foot + region.way * taken)
    for match in move:
        fractions = match.duty / taken[match.source], match.sink_flow / flows[match.sink]
        sides = zip((match.source, match.sink), fractions, strict=True)
        yield Placed(tuple(Side(int(region.owners[n]), float(starts[n]), float(f)) for n, f in sides), match.duty)


def _left_over(region: Region) -> Iterator[Placed]:
    starts = np.minimum(region.foot, region.foot + region.way * region.duties)
    for piece in np.flatnonzero(region.duties > 100 * region.crumbs):
        yield Placed((Side(int(region.owners[piece]), float(starts[piece]), 1.0),), float(region.duties[piece]))
