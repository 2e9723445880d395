"""Whether streams can meet their targets when some matches are forbidden, and what utilities they then need.

Heat from each source may fall down the ladder, but goes only to the sinks that it may meet (Papoulias and Grossmann).
Streams with the same partners are taken together, which keeps the programme small.
"""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from flowpinch.pinch.cascade import Floats
from flowpinch.pinch.networks.energy.ladder import Flags, Region
from flowpinch.pinch.networks.linear import Columnwise


class Transshipment:
    """Heats are in shares of `scale`. The rungs up to `above` count as one, with their sources already matched."""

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
        for piece, rung in np.argwhere(self._steps).tolist():
            heat = 0.0 if free is not None and free[piece] else self._steps[piece, rung]
            totals[self.row(piece, rung)] = totals.get(self.row(piece, rung), 0.0) + heat
        for row, heat in totals.items():
            # A sink may be left short by round-off.
            self.programme.bound(row, heat if row[0] else heat - region.negligible / self.scale, heat)
        for source, partners in enumerate(may_meet):
            for rung in range(self._steps.shape[1]):
                if rung:
                    self.programme.add({(True, source, rung): 1.0, (True, source, rung - 1): -1.0})
                for sink in np.flatnonzero(partners).tolist():
                    if (False, sink, rung) in totals:
                        self.programme.add({(True, source, rung): 1.0, (False, sink, rung): 1.0})
            self.programme.add({(True, source, 0): 1.0}, most=region.negligible / self.scale)

    def row(self, piece: int, rung: int) -> tuple[bool, int, int]:
        return bool(self._region.is_source[piece]), int(self._classes[piece]), rung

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
