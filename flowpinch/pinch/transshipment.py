"""Streams by temperature interval: their targets where some matches are forbidden, and whether a design can meet them.

Each shifted temperature gives three boundaries: cold latent heat lies between the first two, and hot between the last
two. So every stream's heat is a continuous function of the boundary, and latent heats at one temperature can serve each
other.

Design works from the bottom of a region upwards. A source must be matched, and gives to a sink that lies no higher.
Above a pinch the sources are the hot streams. Below one the intervals are turned over, and the sources are the cold
streams.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from flowpinch.model.curve import Curve, Kind
from flowpinch.model.network import COLD_UTILITY, HOT_UTILITY
from flowpinch.model.problem import Stream
from flowpinch.pinch.cascade import TICKS_PER_KELVIN, Floats
from flowpinch.pinch.linear_programme import Columnwise

Flags = NDArray[np.bool_]

_ROUND_OFF = 1e-10
"""Of the region's heat, as in the problem table."""
_TOLERANCE = 1e-8
"""Of a stream's duty. Less that is left of it, after some matches, is round-off and needs no unit."""


_FAR_K = 1000.0
"""A utility that is simply hot or cold enough stands this far beyond every stream, where no approach can bind."""


@dataclass(frozen=True, eq=False)
class Region:
    """One piece of each stream that reaches into it. The pieces balance."""

    owners: NDArray[np.intp]
    """Each piece's stream, by its index."""
    is_source: Flags
    heat: Floats
    """For each piece, the kW below each boundary."""
    start_kW: Floats
    """The kW from its stream's supply end at which each piece's bottom lies."""
    direction: Floats
    """1 where the stream flows towards the top, and -1 where it flows down."""
    tolerance_kW: Floats
    """For each piece, the kW that is mere round-off."""
    negligible: float

    @classmethod
    def of(cls, streams: Sequence[Stream], dt_min: float) -> Region:
        shifted = ([t + s.shift(dt_min) for _, t in s.segments.held(s.kind).points] for s in streams)
        ticks = [np.rint(np.array(temperatures) * TICKS_PER_KELVIN) for temperatures in shifted]
        temperatures = np.unique(np.concatenate(ticks))
        heat = np.array([_heat_below(stream, own, temperatures) for stream, own in zip(streams, ticks, strict=True)])
        is_hot, duties = np.array([stream.kind == "hot" for stream in streams]), heat[:, -1]
        heat = heat[:, np.append(True, np.diff(heat).any(axis=0))]
        start_kW, direction = np.where(is_hot, duties, 0.0), np.where(is_hot, -1.0, 1.0)
        return cls(
            np.arange(len(streams)),
            is_hot,
            heat,
            start_kW,
            direction,
            _TOLERANCE * duties,
            _ROUND_OFF * float(duties.sum()),
        )

    def __len__(self) -> int:
        return len(self.owners)

    @property
    def duties(self) -> Floats:
        return self.heat[:, -1]

    @cached_property
    def sources(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.is_source)

    @cached_property
    def sinks(self) -> NDArray[np.intp]:
        return np.flatnonzero(~self.is_source)

    @cached_property
    def spare(self) -> Floats:
        """The grand composite curve: the heat that may still pass down each boundary. Below zero, it can't be done."""
        spare: Floats = np.where(self.is_source, -1.0, 1.0) @ self.heat
        return np.where(np.abs(spare) <= self.negligible, 0.0, spare)

    @property
    def is_open(self) -> bool:
        return bool(len(self.sources) and len(self.sinks))

    def turned_over(self) -> Region:
        heat = self.duties[:, np.newaxis] - self.heat[:, ::-1]
        start_kW = self.start_kW + self.direction * self.duties
        return replace(self, is_source=~self.is_source, heat=heat, start_kW=start_kW, direction=-self.direction)

    def less(self, taken: Floats) -> Region:
        """What remains when each piece has lost this much from its bottom."""
        heat = self.heat
        for piece in np.flatnonzero((taken > 0) & (taken < self.duties - self.tolerance_kW)):
            boundary = int(np.searchsorted(heat[piece], taken[piece]))
            below, above = heat[:, boundary - 1], heat[:, boundary]
            if min(taken[piece] - below[piece], above[piece] - taken[piece]) > 1e-4 * self.tolerance_kW[piece]:
                between = below + (above - below) * (taken[piece] - below[piece]) / (above[piece] - below[piece])
                heat = np.insert(heat, boundary, between, axis=1)
        return self._rebased(heat, taken)

    def between_pinches(self) -> list[Region]:
        cuts = np.unique(np.concatenate(([0, self.heat.shape[1] - 1], np.flatnonzero(self.spare <= 0))))
        if len(cuts) <= 2:
            return [self] if len(self) else []
        regions = (self._rebased(self.heat[:, low : high + 1], self.heat[:, low]) for low, high in pairwise(cuts))
        return [region for region in regions if len(region)]

    def _rebased(self, heat: Floats, taken: Floats) -> Region:
        heat = heat - taken[:, np.newaxis]
        heat[heat <= 1e-4 * self.tolerance_kW[:, np.newaxis]] = 0.0
        kept = heat[:, -1] > self.tolerance_kW
        heat = heat[kept]
        return Region(
            self.owners[kept],
            self.is_source[kept],
            heat[:, np.append(True, np.diff(heat).any(axis=0))],
            (self.start_kW + self.direction * taken)[kept],
            self.direction[kept],
            self.tolerance_kW[kept],
            self.negligible,
        )


def _heat_below(stream: Stream, ticks: Floats, temperatures: Floats) -> Floats:
    heats = np.array([heat for heat, _ in stream.segments.held(stream.kind).points])
    low, high = np.minimum(ticks[:-1], ticks[1:])[:, np.newaxis], np.maximum(ticks[:-1], ticks[1:])[:, np.newaxis]
    before = np.diff(heats) @ ((temperatures - low) / np.maximum(high - low, 1)).clip(0, 1)
    after = before + np.diff(heats) @ ((temperatures == low) & (temperatures == high))
    return np.column_stack((before, before if stream.kind == "hot" else after, after)).ravel()


class Transshipment:
    """The transshipment model of Papoulias and Grossmann, for when some matches are forbidden.

        R_i,k − R_i,k−1 + Σ_j Q_ijk = source i's heat in interval k        Σ_i Q_ijk = sink j's heat in interval k

    R is the heat that a source passes on to the next interval, and Q is there only for pairs that may meet. Streams
    with the same partners are taken together, which keeps the programme small. Heats are in shares of `scale`. The
    boundaries up to `above` count as one, with their sources already matched.
    """

    def __init__(self, region: Region, allowed: Flags, *, above: int = 0, free: Flags | None = None) -> None:
        """`allowed` is by stream, either way round. The `free` pieces have no set size; see `add_free`."""
        self.programme, self.scale, self._region = Columnwise(), float(region.duties.sum()), region
        pairs = allowed[np.ix_(region.owners[region.sources], region.owners[region.sinks])]
        self._classes = np.zeros(len(region), np.intp)
        by_source, self._classes[region.sources] = np.unique(pairs, axis=0, return_inverse=True)
        may_meet, self._classes[region.sinks] = np.unique(by_source, axis=1, return_inverse=True)
        self._steps = np.diff(region.heat[:, above:], prepend=0.0) / self.scale
        self._steps[region.sources, 0] = 0.0
        totals: dict[tuple[bool, int, int], float] = {}
        for piece, boundary in np.argwhere(self._steps).tolist():
            heat = 0.0 if free is not None and free[piece] else self._steps[piece, boundary]
            totals[self.row(piece, boundary)] = totals.get(self.row(piece, boundary), 0.0) + heat
        # A sink may be left short by round-off. Free pieces would be sized to use that up, so with them it may not.
        slack = region.negligible / self.scale if free is None else 0.0
        for row, heat in totals.items():
            self.programme.bound(row, heat if row[0] else heat - slack, heat)
        for source, partners in enumerate(may_meet):
            for boundary in range(self._steps.shape[1]):
                if boundary:
                    self.programme.add({(True, source, boundary): 1.0, (True, source, boundary - 1): -1.0})
                for sink in np.flatnonzero(partners).tolist():
                    if (False, sink, boundary) in totals:
                        self.programme.add({(True, source, boundary): 1.0, (False, sink, boundary): 1.0})
            self.programme.add({(True, source, 0): 1.0}, most=slack)

    def row(self, piece: int, boundary: int) -> tuple[bool, int, int]:
        return bool(self._region.is_source[piece]), int(self._classes[piece]), boundary

    def add_free(self, piece: int, cost: float) -> int:
        shares = self._steps[piece] / self._steps[piece].sum()
        entries: dict[Hashable, float] = {self.row(piece, n): -shares[n] for n in np.flatnonzero(shares).tolist()}
        return self.programme.add(entries, cost)


def has_forbidden_pairs(region: Region, allowed: Flags) -> bool:
    return not allowed[np.ix_(region.owners[region.sources], region.owners[region.sinks])].all()


def can_be_matched(region: Region, allowed: Flags) -> bool:
    """Remaining-problem analysis: whether what is left can still be done with no more utility."""
    if len(region) and region.spare.min() < 0:
        return False
    return not has_forbidden_pairs(region, allowed) or Transshipment(region, allowed).programme.solve() is not None


def least_loads(region: Region, allowed: Flags, prices: Floats) -> Floats:
    """For the last pieces of `region`, which are utilities with these prices. They must be able to do it all."""
    free = np.arange(len(region)) >= len(region) - len(prices)
    model = Transshipment(region, allowed, free=free)
    columns = [model.add_free(int(piece), price) for piece, price in zip(np.flatnonzero(free), prices, strict=True)]
    solution = model.programme.solve()
    if solution is None:
        raise ArithmeticError("HiGHS found no utility loads.")
    return solution[columns] * model.scale


def least_heating(streams: Sequence[Stream], dt_min: float, forbidden: Collection[tuple[str, str]]) -> float:
    """The heating target in kW, where no heat may pass between the `forbidden` pairs of a hot and a cold stream."""
    size = sum(stream.duty for stream in streams)
    every = [*streams, *unlimited(streams, size, size)]
    loads = least_loads(Region.of(every, dt_min), allowed_pairs(streams, 2, forbidden), np.array([1.0, 0.0]))
    return float(loads[0])


def allowed_pairs(streams: Sequence[Stream], utilities: int, forbidden: Collection[tuple[str, str]]) -> Flags:
    """Either way round, for `streams` and so many `utilities` after them."""
    index = {stream.name: n for n, stream in enumerate(streams)}
    allowed = np.ones((len(streams) + utilities,) * 2, bool)
    for hot, cold in forbidden:
        allowed[index[hot], index[cold]] = allowed[index[cold], index[hot]] = False
    return allowed


def unlimited(streams: Sequence[Stream], heating: float, cooling: float) -> list[Stream]:
    """A hot and a cold utility, with these duties, that can serve any of the streams."""
    temperatures = [t for stream in streams for t in (stream.supply, stream.target)]
    ends: tuple[tuple[str, Kind, float, float], ...] = (
        (HOT_UTILITY, "hot", max(temperatures) + _FAR_K, heating),
        (COLD_UTILITY, "cold", min(temperatures) - _FAR_K, cooling),
    )
    return [Stream(name, kind, Curve.straight(t, t, duty), dt_contribution=0.0) for name, kind, t, duty in ends]
