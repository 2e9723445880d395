"""Placing matches: divide at the pinches, work away from them, and tick off a stream with each match.

The rules are those of Linnhoff March (1998), section 9.3. The choices are greedy, so each region is designed many times
with random preferences: from the start, or from part of the way through the best design so far.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowpinch.model.graph import connected
from flowpinch.pinch.cascade import Floats
from flowpinch.pinch.linear_programme import Columnwise
from flowpinch.pinch.transshipment import Flags, Region, Transshipment, can_be_matched, has_forbidden_pairs

_REWEIGHTINGS = 3
"""Solutions of a split's programme. Its small branches have nearly always gone by the third."""

_PARTIAL_LOADS, _EXTENSIONS = 4, 8
"""How many matches that tick nothing off are weighed at one step, and how many sources are tried run to their ends.
Each costs a remaining-problem analysis.
"""

_LEAST_TRIES, _MOST_TRIES = 12, 300
"""Designs of one region. A dozen cover a textbook problem's choices, and hundreds seldom better the hundredth."""
_RUNAWAY = 20
"""Matches for each stream. A design that passes this is creeping along parallel curves, and would never end."""


class Match(NamedTuple):
    """Between two pieces of a region. Matches of one move that share a piece are on branches of a split."""

    source: int
    sink: int
    duty: float
    sink_flow: float = 1.0
    """The least share of the sink's flow that it needs."""


Move = tuple[Match, ...]


def _largest_loads(region: Region) -> Floats:
    """For each source and sink, the most that one match can take from the bottom of both.

    The heat that a match passes down across a boundary is the sink's below it, less the source's. That may nowhere be
    negative, which is the approach, and at a pinch the CP rule. Nor may it exceed the spare heat there, which is the
    remaining-problem analysis, and at a pinch the rules on stream counts and CP differences.
    """
    given, taken = region.heat[region.sources, np.newaxis], region.heat[np.newaxis, region.sinks]
    passed, spare = taken - given, region.spare.clip(min=0)
    smaller = np.minimum(given[..., -1], taken[..., -1])
    by_approach = _least_where_negative(passed, np.broadcast_to(taken, passed.shape), 1e-10 * smaller[..., np.newaxis])
    by_remainder = _least_where_negative(
        spare - passed, np.broadcast_to(spare + given, passed.shape), region.negligible
    )
    largest: Floats = np.minimum(smaller, np.minimum(by_approach, by_remainder))
    return np.where(largest > smaller * (1 - 1e-9), smaller, largest)


def _spare_used(region: Region, loads: Floats) -> Floats:
    """For matches with these loads, the share of the remaining problem's room that each would use up."""
    given, taken = region.heat[region.sources, np.newaxis], region.heat[np.newaxis, region.sinks]
    passed = np.minimum(taken, loads[..., np.newaxis]) - np.minimum(given, loads[..., np.newaxis])
    used: Floats = (passed / np.where(region.spare > 0, region.spare, np.inf)).max(axis=-1)
    return used.clip(0, 1)


def _least_where_negative(test: Floats, value: Floats, round_off: Floats | float) -> Floats:
    """Both are straight between boundaries, so the least is at a boundary or where `test` crosses zero."""
    negative = test < -round_off
    least: Floats = np.where(negative, value, np.inf).min(axis=-1)
    sources, sinks, boundaries = np.nonzero(negative[..., :-1] != negative[..., 1:])
    below, above = (sources, sinks, boundaries), (sources, sinks, boundaries + 1)
    share = (test[below] / (test[below] - test[above])).clip(0, 1)
    np.minimum.at(least, (sources, sinks), value[below] + share * (value[above] - value[below]))
    return least


def _split_matches(region: Region, boundaries: NDArray[np.intp], allowed: Flags, weights: Floats) -> Move | None:
    """Few matches in parallel that take each source up to its boundary, with splits where they are needed.

    If all go to one boundary, the remainder can always be matched. The first boundary with a source always has
    such matches.
    """
    needs = region.heat[region.sources, boundaries]
    sources, needs = region.sources[needs > 0], needs[needs > 0]
    given = np.minimum(region.heat[sources], needs[:, np.newaxis])[:, np.newaxis]
    taken = region.heat[np.newaxis, region.sinks]
    # How much heat the sink's whole flow could take while it stays under the source all the way.
    ratios = np.divide(taken, given, out=np.full(np.broadcast(taken, given).shape, np.inf), where=given > 0)
    capacities = needs[:, np.newaxis] * ratios.min(axis=-1)
    capacities *= allowed[np.ix_(region.owners[sources], region.owners[region.sinks])]
    pairs = np.argwhere(capacities > 1e-7 * np.minimum(needs[:, np.newaxis], taken[..., -1]))
    if len(set(pairs[:, 0].tolist())) < len(sources) or not len(sources):
        return None
    sizes = np.minimum(needs[pairs[:, 0]], capacities[tuple(pairs.T)])
    remainder = None
    if boundaries.min() == boundaries.max() and has_forbidden_pairs(region, allowed):
        remainder = Transshipment(region, allowed, above=int(boundaries[0]))
    programme = remainder.programme if remainder else Columnwise()
    first = len(programme.costs)
    for (source, sink), size in zip(pairs.tolist(), sizes.tolist(), strict=True):
        programme.bound(("source", source), 1.0, 1.0)
        programme.bound(("sink", sink), 0.0, 1.0 + 1e-9)
        entries: dict[Hashable, float] = {
            ("source", source): size / needs[source],
            ("sink", sink): size / capacities[source, sink],
        }
        if remainder:
            entries[remainder.row(int(region.sinks[sink]), 0)] = size / remainder.scale
        programme.add(entries)
    shares = _sparsest(programme, first, weights[sources[pairs[:, 0]], region.sinks[pairs[:, 1]]])
    if shares is None:
        return None
    return tuple(
        Match(int(sources[source]), int(region.sinks[sink]), duty, duty / capacities[source, sink])
        for (source, sink), duty in zip(
            pairs[shares > 1e-8].tolist(), (shares * sizes)[shares > 1e-8].tolist(), strict=True
        )
    )


def _sparsest(programme: Columnwise, first: int, weights: Floats) -> Floats | None:
    """Each solution makes its small matches dearer for the next."""
    shares, costs = None, weights
    for _ in range(_REWEIGHTINGS):
        programme.costs[first:] = costs.tolist()
        if (solution := programme.solve()) is None:
            break
        shares = solution[first:]
        if not ((shares > 1e-8) & (shares < 1 - 1e-6)).any():
            break
        costs = weights / (shares + 0.2)
    return shares


def _independent(move: Move) -> Iterator[Move]:
    """The groups of its matches that share no piece."""
    pieces = (str(piece) for match in move for piece in (match.source, match.sink))
    for group in connected(pieces, ((str(match.source), str(match.sink)) for match in move)):
        yield tuple(match for match in move if str(match.source) in group)


def _taken_by(move: Move, region: Region) -> Floats:
    taken = np.zeros(len(region))
    for match in move:
        taken[[match.source, match.sink]] += match.duty
    return taken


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


class _SingleMatch(NamedTuple):
    ticked_off: int
    merit: float
    region: Region
    match: Match


@dataclass
class MatchChooser:
    """One set of preferences. `randomness`, from 0 to 1, is how far they stray from the textbook's."""

    pairs: Pairs
    random: np.random.Generator
    randomness: float
    work: float = 0.0

    def __post_init__(self) -> None:
        noise = self.randomness * self.random.standard_normal(self.pairs.allowed.shape)
        self._dislikes = np.exp((noise + noise.T) / 2) * np.where(self.pairs.liked, 0.1, 1.0)
        self._caution = self.random.uniform(3 - 3 * self.randomness, 3 + 5 * self.randomness)
        """How much a match is disliked for using up the remaining problem's driving force."""
        self._thrift = self.random.uniform(1 - self.randomness, 1 + self.randomness)
        """How much a move is disliked for the units that it wastes, beside the heat that it places."""
        self._splits_first = self.random.random() < self.randomness / 3

    def choose(self, region: Region, *, in_a_hurry: bool) -> Choice | None:
        ends = region, region.turned_over()
        singles = [single for end in ends for single in self._single_matches(end)]
        singles.sort(key=lambda single: (-single.ticked_off, -single.merit))
        choices = list(islice(self._tried(single for single in singles if single.ticked_off), 1))
        stalled = not choices or choices[0].waste > 0
        if not stalled and not self._splits_first:
            return choices[0]
        choices += islice(self._tried(single for single in singles if not single.ticked_off), _PARTIAL_LOADS)
        for end in ends:
            if stalled or _is_stuck_at_the_pinch(end, singles):
                choices += self._split_choices(end, 0 if in_a_hurry else _EXTENSIONS)
        return max(choices, key=self._merit, default=None)

    def _merit(self, choice: Choice) -> tuple[int, float]:
        heat = sum(match.duty for match in choice.move) * np.exp(0.5 * self.random.standard_normal())
        return -min(choice.waste, 1), heat / max(choice.waste, 1) ** self._thrift

    def _single_matches(self, region: Region) -> Iterator[_SingleMatch]:
        """Matches at the pinch come first, the largest first. Utilities take what is left."""
        self.work += 0.25 + len(region.sources) * len(region.sinks) * region.heat.shape[1] / 25_000
        pairs = np.ix_(region.owners[region.sources], region.owners[region.sinks])
        loads = _largest_loads(region) * self.pairs.allowed[pairs]
        given, taken = region.duties[region.sources, np.newaxis], region.duties[region.sinks]
        ticked_off = (loads >= given * (1 - 1e-9)).astype(int) + (loads >= taken * (1 - 1e-9))
        urgency = np.where(
            self.pairs.has_a_utility[pairs], 1e-4, np.where(_start_lowest(region), 1, 0.1)[:, np.newaxis]
        )
        merits = urgency * loads / self._dislikes[pairs] * (1.02 - _spare_used(region, loads)) ** self._caution
        for row, column in np.argwhere(loads > 1e-6 * np.minimum(given, taken)).tolist():
            match = Match(int(region.sources[row]), int(region.sinks[column]), float(loads[row, column]))
            yield _SingleMatch(int(ticked_off[row, column]), float(merits[row, column]), region, match)

    def _tried(self, singles: Iterable[_SingleMatch]) -> Iterator[Choice]:
        return filter(None, (self._choice(single.region, (single.match,)) for single in singles))

    def _split_choices(self, region: Region, extensions: int) -> Iterator[Choice]:
        lowest = _start_lowest(region)
        for chosen in [lowest] if lowest.all() else [np.ones(len(lowest), bool), lowest]:
            for move in self._furthest_splits(region, chosen, extensions):
                groups = [group for group in _independent(move) if 1 < len(group) < len(move)]
                yield from filter(None, (self._choice(region, each) for each in (*groups, move)))

    def _furthest_splits(self, region: Region, chosen: Flags, extensions: int) -> Iterator[Move]:
        """The highest that the chosen sources reach together, and then with as many as can be run to their ends."""
        dislikes = self._dislikes[np.ix_(region.owners, region.owners)]

        def up_to(boundaries: NDArray[np.intp]) -> Move | None:
            self.work += 0.8 + len(region) / 12 + self._remainder_work(region)
            return _split_matches(region, boundaries, self.pairs.allowed, dislikes)

        heat = region.heat[region.sources]
        temperatures = np.flatnonzero(np.diff(heat[chosen], prepend=0.0).any(axis=0))
        low, high, move = 0, len(temperatures), None
        while low < high:
            middle = high - 1 if high == len(temperatures) and not low else (low + high) // 2
            if found := up_to(temperatures[middle] * chosen):
                move, low = found, middle + 1
            else:
                high = middle
        if move is None:
            return
        yield move
        boundaries, top, longer = temperatures[low - 1] * chosen, heat.shape[1] - 1, None
        begun = heat[np.arange(len(heat)), boundaries]
        for source in self.random.permutation(np.flatnonzero((begun > 0) & (begun < heat[:, -1])))[:extensions]:
            further = np.where(np.arange(len(boundaries)) == source, top, boundaries)
            if (found := up_to(further)) and self._choice(region, found):
                boundaries, longer = further, found
        yield from filter(None, [longer])

    def _choice(self, region: Region, move: Move) -> Choice | None:
        remainder = region.less(_taken_by(move, region))
        self.work += 0.15 + self._remainder_work(remainder)
        if not can_be_matched(remainder, self.pairs.allowed):
            return None
        regions = remainder.between_pinches()
        return Choice(region, move, regions, len(move) + _fewest_units(regions) - _fewest_units([region]))

    def _remainder_work(self, region: Region) -> float:
        return 1 + region.heat.size / 60 if has_forbidden_pairs(region, self.pairs.allowed) else 0.0


def _fewest_units(regions: Iterable[Region]) -> int:
    """Unless some of the streams happen to balance."""
    return sum(len(region) - 1 for region in regions)


def _start_lowest(region: Region) -> Flags:
    """The sources that start lowest."""
    starts = (region.heat[region.sources] > 0).argmax(axis=1)
    lowest: Flags = starts == starts.min()
    return lowest


def _is_stuck_at_the_pinch(region: Region, singles: Sequence[_SingleMatch]) -> bool:
    movable = {int(each.region.owners[piece]) for each in singles if each.ticked_off for piece in each.match[:2]}
    return not movable.issuperset(region.owners[region.sources[_start_lowest(region)]].tolist())


class MatchSide(NamedTuple):
    """One side of a placed match. Sides that start at one place on a stream are branches of a split."""

    owner: int
    start: float
    """kW from the stream's supply end."""
    fraction: float


class PlacedMatch(NamedTuple):
    sides: tuple[MatchSide, ...]
    """Just one, for what nothing was left to serve."""
    duty: float


class _Progress(NamedTuple):
    placed: tuple[PlacedMatch, ...]
    waiting: tuple[Region, ...]


def designs(region: Region, pairs: Pairs, work: float) -> list[tuple[PlacedMatch, ...]]:
    """The simplest first. A unit of `work` is about a millisecond."""
    random, start = np.random.default_rng(0), _Progress((), (region,))
    found: dict[tuple[PlacedMatch, ...], tuple[int, ...]] = {}
    best, simplest = [start], None
    for attempt in range(_MOST_TRIES if len(region) > 2 else 1):
        chooser = MatchChooser(pairs, random, randomness=min(attempt / 4, 1.0))
        resumed = 1 + int(random.integers(len(best))) if attempt > 3 and attempt % 2 else 1
        history = _finished(best[:resumed], chooser, len(best[-1].placed) + 1 if simplest else math.inf, work)
        if not history[-1].waiting:
            complexity = _complexity(history[-1].placed, pairs)
            if resumed == 1 or simplest is None or complexity < simplest:
                found[history[-1].placed] = complexity
            if simplest is None or complexity <= simplest:
                best, simplest = history, complexity
        work -= chooser.work
        is_plain = simplest is not None and simplest[:3] <= (0, _fewest_units([region]), 0)
        if work <= 0 or (attempt >= _LEAST_TRIES and is_plain):
            break
    return sorted(found, key=found.__getitem__)


def _finished(history: list[_Progress], chooser: MatchChooser, most_units: float, work: float) -> list[_Progress]:
    """Each step from there on. It gives up once it is sure to need more than `most_units`."""
    limit = _RUNAWAY * len(history[0].waiting[0])
    while (now := history[-1]).waiting and len(now.placed) + _fewest_units(now.waiting) <= most_units + 1:
        *others, region = now.waiting
        can_go_on = region.is_open and len(now.placed) < limit
        if can_go_on and (choice := chooser.choose(region, in_a_hurry=chooser.work > work)):
            step = _Progress((*now.placed, *_placed(choice.region, choice.move)), (*others, *choice.remainder))
        else:
            step = _Progress((*now.placed, *_left_over(region)), tuple(others))
        history.append(step)
    return history


def _complexity(placed: Sequence[PlacedMatch], pairs: Pairs) -> tuple[int, ...]:
    matched = {(each.sides[0].owner, each.sides[-1].owner) for each in placed}
    return (
        sum(len(each.sides) == 1 for each in placed),
        len(placed),
        sum(side.fraction < 1 for each in placed for side in each.sides),
        -sum(bool(pairs.liked[pair]) for pair in matched),
    )


def _placed(region: Region, move: Move) -> Iterator[PlacedMatch]:
    """A source's branches leave at one temperature. A sink's share its flow by their needs."""
    taken, flows = _taken_by(move, region), np.zeros(len(region))
    for match in move:
        flows[match.sink] += match.sink_flow
    starts = np.minimum(region.start_kW, region.start_kW + region.direction * taken)
    for match in move:
        fractions = match.duty / taken[match.source], match.sink_flow / flows[match.sink]
        sides = zip((match.source, match.sink), fractions, strict=True)
        yield PlacedMatch(
            tuple(MatchSide(int(region.owners[n]), float(starts[n]), float(f)) for n, f in sides), match.duty
        )


def _left_over(region: Region) -> Iterator[PlacedMatch]:
    starts = np.minimum(region.start_kW, region.start_kW + region.direction * region.duties)
    for piece in np.flatnonzero(region.duties > 100 * region.tolerance_kW):
        yield PlacedMatch(
            (MatchSide(int(region.owners[piece]), float(starts[piece]), 1.0),), float(region.duties[piece])
        )
