"""The pinch design method: divide at the pinches, work away from them, and tick off a stream with every match.

Choices are greedy, so each region is designed many times, with other habits: from the start, or from part of the way
through the best design so far.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from flowpinch.pinch.networks.energy.choosing import Chooser, Pairs, fewest_units
from flowpinch.pinch.networks.energy.ladder import Region
from flowpinch.pinch.networks.energy.moves import Move, taken_by

_LEAST_TRIES, _MOST_TRIES = 12, 300
_RUNAWAY = 20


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


class _Progress(NamedTuple):
    placed: tuple[Placed, ...]
    waiting: tuple[Region, ...]


def designs(region: Region, pairs: Pairs, work: float) -> list[tuple[Placed, ...]]:
    """The simplest first. A unit of `work` is about a millisecond."""
    random, start = np.random.default_rng(0), _Progress((), (region,))
    found: dict[tuple[Placed, ...], tuple[int, ...]] = {}
    best, simplest = [start], None
    for attempt in range(_MOST_TRIES if len(region) > 2 else 1):
        chooser = Chooser(pairs, random, shake=min(attempt / 4, 1.0))
        resumed = 1 + int(random.integers(len(best))) if attempt > 3 and attempt % 2 else 1
        history = _finished(best[:resumed], chooser, len(best[-1].placed) + 1 if simplest else math.inf, work)
        if not history[-1].waiting:
            complexity = _complexity(history[-1].placed, pairs)
            if resumed == 1 or simplest is None or complexity < simplest:
                found[history[-1].placed] = complexity
            if simplest is None or complexity <= simplest:
                best, simplest = history, complexity
        work -= chooser.work
        is_plain = simplest is not None and simplest[:3] <= (0, fewest_units([region]), 0)
        if work <= 0 or (attempt >= _LEAST_TRIES and is_plain):
            break
    return sorted(found, key=found.__getitem__)


def _finished(history: list[_Progress], chooser: Chooser, most_units: float, work: float) -> list[_Progress]:
    """Each step from there on. It gives up once it is sure to need more than `most_units`."""
    limit = _RUNAWAY * len(history[0].waiting[0])
    while (now := history[-1]).waiting and len(now.placed) + fewest_units(now.waiting) <= most_units + 1:
        *others, region = now.waiting
        can_go_on = region.is_open and len(now.placed) < limit
        if can_go_on and (choice := chooser.choose(region, in_a_hurry=chooser.work > work)):
            step = _Progress((*now.placed, *_placed(choice.region, choice.move)), (*others, *choice.remainder))
        else:
            step = _Progress((*now.placed, *_left_over(region)), tuple(others))
        history.append(step)
    return history


def _complexity(placed: Sequence[Placed], pairs: Pairs) -> tuple[int, ...]:
    matched = {(each.sides[0].owner, each.sides[-1].owner) for each in placed}
    return (
        sum(len(each.sides) == 1 for each in placed),
        len(placed),
        sum(side.fraction < 1 for each in placed for side in each.sides),
        -sum(bool(pairs.liked[pair]) for pair in matched),
    )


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
