"""The next move in a region: tick a stream off if that can be done, and otherwise split, or take a smaller load."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowpinch.pinch.networks.energy.ladder import Flags, Region
from flowpinch.pinch.networks.energy.moves import Match, Move, independent, largest_loads, spare_used, stage, taken_by
from flowpinch.pinch.networks.energy.transshipment import can_be_matched, has_forbidden_pairs

_PARTIAL_LOADS, _EXTENSIONS = 4, 8


class Pairs(NamedTuple):
    """For each pair of streams, either way round."""

    allowed: Flags
    liked: Flags
    has_a_utility: Flags


class Choice(NamedTuple):
    region: Region
    """Perhaps turned over."""
    move: Move
    remainder: list[Region]
    waste: int
    """The units that it adds to the fewest with which the region could be finished."""


class _Single(NamedTuple):
    ticks: int
    merit: float
    region: Region
    match: Match


@dataclass
class Chooser:
    """One designer's habits. `shake`, from 0 to 1, is how far they stray from the textbook's."""

    pairs: Pairs
    random: np.random.Generator
    shake: float
    work: float = 0.0

    def __post_init__(self) -> None:
        whims = self.shake * self.random.standard_normal(self.pairs.allowed.shape)
        self._dislikes = np.exp((whims + whims.T) / 2) * np.where(self.pairs.liked, 0.1, 1.0)
        self._caution = self.random.uniform(3 - 3 * self.shake, 3 + 5 * self.shake)
        """How much a match is disliked for using up the remaining problem's driving force."""
        self._thrift = self.random.uniform(1 - self.shake, 1 + self.shake)
        """How much a move is disliked for the units that it wastes, beside the heat that it places."""
        self._splits_first = self.random.random() < self.shake / 3

    def choose(self, region: Region, *, in_a_hurry: bool) -> Choice | None:
        ends = region, region.turned_over()
        singles = [single for end in ends for single in self._single_matches(end)]
        singles.sort(key=lambda single: (-single.ticks, -single.merit))
        choices = list(islice(self._tried(single for single in singles if single.ticks), 1))
        stalled = not choices or choices[0].waste > 0
        if not stalled and not self._splits_first:
            return choices[0]
        choices += islice(self._tried(single for single in singles if not single.ticks), _PARTIAL_LOADS)
        for end in ends:
            if stalled or _is_stuck_at_its_foot(end, singles):
                choices += self._stages(end, 0 if in_a_hurry else _EXTENSIONS)
        return max(choices, key=self._merit, default=None)

    def _merit(self, choice: Choice) -> tuple[int, float]:
        heat = sum(match.duty for match in choice.move) * np.exp(0.5 * self.random.standard_normal())
        return -min(choice.waste, 1), heat / max(choice.waste, 1) ** self._thrift

    def _single_matches(self, region: Region) -> Iterator[_Single]:
        """Matches at the pinch come first, the largest first. Utilities take what is left."""
        self.work += 0.25 + len(region.sources) * len(region.sinks) * region.heat.shape[1] / 25_000
        pairs = np.ix_(region.owners[region.sources], region.owners[region.sinks])
        loads = largest_loads(region) * self.pairs.allowed[pairs]
        given, taken = region.duties[region.sources, np.newaxis], region.duties[region.sinks]
        ticks = (loads >= given * (1 - 1e-9)).astype(int) + (loads >= taken * (1 - 1e-9))
        urgency = np.where(self.pairs.has_a_utility[pairs], 1e-4, np.where(_at_the_foot(region), 1, 0.1)[:, np.newaxis])
        merits = urgency * loads / self._dislikes[pairs] * (1.02 - spare_used(region, loads)) ** self._caution
        for row, column in np.argwhere(loads > 1e-6 * np.minimum(given, taken)).tolist():
            match = Match(int(region.sources[row]), int(region.sinks[column]), float(loads[row, column]))
            yield _Single(int(ticks[row, column]), float(merits[row, column]), region, match)

    def _tried(self, singles: Iterable[_Single]) -> Iterator[Choice]:
        return filter(None, (self._choice(single.region, (single.match,)) for single in singles))

    def _stages(self, region: Region, extensions: int) -> Iterator[Choice]:
        lowest = _at_the_foot(region)
        for chosen in [lowest] if lowest.all() else [np.ones(len(lowest), bool), lowest]:
            for move in self._highest_stages(region, chosen, extensions):
                groups = [group for group in independent(move) if 1 < len(group) < len(move)]
                yield from filter(None, (self._choice(region, each) for each in (*groups, move)))

    def _highest_stages(self, region: Region, chosen: Flags, extensions: int) -> Iterator[Move]:
        """The highest that the chosen sources reach together, and then with as many as can be run to their ends."""
        dislikes = self._dislikes[np.ix_(region.owners, region.owners)]

        def up_to(rungs: NDArray[np.intp]) -> Move | None:
            self.work += 0.8 + len(region) / 12 + self._remainder_work(region)
            return stage(region, rungs, self.pairs.allowed, dislikes)

        heat = region.heat[region.sources]
        levels = np.flatnonzero(np.diff(heat[chosen], prepend=0.0).any(axis=0))
        low, high, move = 0, len(levels), None
        while low < high:
            middle = high - 1 if high == len(levels) and not low else (low + high) // 2
            if found := up_to(levels[middle] * chosen):
                move, low = found, middle + 1
            else:
                high = middle
        if move is None:
            return
        yield move
        rungs, top, longer = levels[low - 1] * chosen, heat.shape[1] - 1, None
        begun = heat[np.arange(len(heat)), rungs]
        for source in self.random.permutation(np.flatnonzero((begun > 0) & (begun < heat[:, -1])))[:extensions]:
            further = np.where(np.arange(len(rungs)) == source, top, rungs)
            if (found := up_to(further)) and self._choice(region, found):
                rungs, longer = further, found
        yield from filter(None, [longer])

    def _choice(self, region: Region, move: Move) -> Choice | None:
        remainder = region.less(taken_by(move, region))
        self.work += 0.15 + self._remainder_work(remainder)
        if not can_be_matched(remainder, self.pairs.allowed):
            return None
        regions = remainder.between_pinches()
        return Choice(region, move, regions, len(move) + fewest_units(regions) - fewest_units([region]))

    def _remainder_work(self, region: Region) -> float:
        return 1 + region.heat.size / 60 if has_forbidden_pairs(region, self.pairs.allowed) else 0.0


def fewest_units(regions: Iterable[Region]) -> int:
    """Unless some of the streams happen to balance."""
    return sum(len(region) - 1 for region in regions)


def _at_the_foot(region: Region) -> Flags:
    """The sources that start lowest."""
    starts = (region.heat[region.sources] > 0).argmax(axis=1)
    lowest: Flags = starts == starts.min()
    return lowest


def _is_stuck_at_its_foot(region: Region, singles: Sequence[_Single]) -> bool:
    movable = {int(each.region.owners[piece]) for each in singles if each.ticks for piece in each.match[:2]}
    return not movable.issuperset(region.owners[region.sources[_at_the_foot(region)]].tolist())
