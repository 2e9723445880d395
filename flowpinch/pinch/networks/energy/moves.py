"""The matches that can be placed at the bottom of a region without any cost in energy."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowpinch.model.graph import connected
from flowpinch.pinch.cascade import Floats
from flowpinch.pinch.networks.energy.ladder import Flags, Region
from flowpinch.pinch.networks.energy.transshipment import Transshipment, has_forbidden_pairs
from flowpinch.pinch.networks.linear import Columnwise

_REWEIGHTINGS = 3


class Match(NamedTuple):
    """Between two pieces of a region. Matches of one move that share a piece are on branches of a split."""

    source: int
    sink: int
    duty: float
    sink_flow: float = 1.0
    """The least share of the sink's flow that it needs."""


Move = tuple[Match, ...]


def largest_loads(region: Region) -> Floats:
    """For each source and sink, the most that one match can take from the bottom of both.

    The heat that a match passes down across a rung is the sink's below it, less the source's. That may nowhere be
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


def spare_used(region: Region, loads: Floats) -> Floats:
    """For matches with these loads, the share of the remaining problem's room that each would use up."""
    given, taken = region.heat[region.sources, np.newaxis], region.heat[np.newaxis, region.sinks]
    passed = np.minimum(taken, loads[..., np.newaxis]) - np.minimum(given, loads[..., np.newaxis])
    used: Floats = (passed / np.where(region.spare > 0, region.spare, np.inf)).max(axis=-1)
    return used.clip(0, 1)


def _least_where_negative(test: Floats, value: Floats, round_off: Floats | float) -> Floats:
    """Both are straight between rungs, so the least is at a rung or where `test` crosses zero."""
    negative = test < -round_off
    least: Floats = np.where(negative, value, np.inf).min(axis=-1)
    sources, sinks, rungs = np.nonzero(negative[..., :-1] != negative[..., 1:])
    below, above = (sources, sinks, rungs), (sources, sinks, rungs + 1)
    share = (test[below] / (test[below] - test[above])).clip(0, 1)
    np.minimum.at(least, (sources, sinks), value[below] + share * (value[above] - value[below]))
    return least


def stage(region: Region, rungs: NDArray[np.intp], allowed: Flags, weights: Floats) -> Move | None:
    """Few matches in parallel that take each source up to its rung, with splits where they are needed.

    If all go to one rung, the remainder can always be matched. The first rung with a source always has a stage.
    """
    needs = region.heat[region.sources, rungs]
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
    if rungs.min() == rungs.max() and has_forbidden_pairs(region, allowed):
        remainder = Transshipment(region, allowed, above=int(rungs[0]))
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


def independent(move: Move) -> Iterator[Move]:
    """The groups of its matches that share no piece."""
    pieces = (str(piece) for match in move for piece in (match.source, match.sink))
    for group in connected(pieces, ((str(match.source), str(match.sink)) for match in move)):
        yield tuple(match for match in move if str(match.source) in group)


def taken_by(move: Move, region: Region) -> Floats:
    taken = np.zeros(len(region))
    for match in move:
        taken[[match.source, match.sink]] += match.duty
    return taken
