"""The loads of machines that cost least together with the utilities, by linear programme on the cascade."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from flowpinch.model.problem import Stream
from flowpinch.pinch.baseline import Baseline
from flowpinch.pinch.cascade import Floats, Segments, share_above
from flowpinch.pinch.columns import Columns
from flowpinch.pinch.noses import noses
from flowpinch.pinch.offers import offers
from flowpinch.pinch.programme import Programme

_UNMET = 1e3
"""What a kW that nothing can serve costs, beside the dearest one that something can."""
_NO_LOAD = 1e-7


class Candidate(NamedTuple):
    """A machine, for a load of 1 kW."""

    streams: Sequence[Stream]
    cost: float
    """A year."""
    most: float
    """kW."""


class Sizer:
    """Utilities with no price are not on offer."""

    def __init__(self, baseline: Baseline) -> None:
        self._segments, self._dt_min = baseline.segments, baseline.dt_min
        self._offers = [offer for offer in offers(baseline.utilities, baseline.dt_min) if offer.price is not None]
        self._prices = [offer.price or 0.0 for offer in self._offers]
        self._ends = [end for offer in self._offers for end in offer.shifted_ends]
        self._scale = float(np.abs(self._segments.surplus).sum())

    def sized(self, candidates: Sequence[Candidate]) -> tuple[list[float], float]:
        """Each one's load in kW, and the yearly cost of all that is then bought."""
        pieces = [Segments.of(candidate.streams) for candidate in candidates]
        ends = [*self._ends, *(end for each in pieces for side in each.shifted(self._dt_min) for end in side.tolist())]
        cascade = noses(self._segments.with_levels(ends).cascade(self._dt_min), np.array(ends))
        columns = Columns(self._offers, cascade.temperatures)
        added = [self._heat_passed(each, cascade.temperatures) for each in pieces]
        programme = Programme(np.column_stack((*added, columns.heat_passed())), -cascade.flows / self._scale)
        for index, candidate in enumerate(candidates):
            programme.cap(index, candidate.most / self._scale)
        costs = np.concatenate(([candidate.cost for candidate in candidates], columns.by_flow(self._prices)))
        unit = max(map(abs, (*self._prices, *(candidate.cost for candidate in candidates))), default=0.0) or 1.0
        costs[-2:] = _UNMET * unit
        amounts = programme.solve(costs / unit)
        loads = np.where(amounts > _NO_LOAD, amounts, 0.0) * self._scale
        return loads[: len(candidates)].tolist(), float(costs @ loads)

    def _heat_passed(self, pieces: Segments, levels: Floats) -> Floats:
        hot_ends, cold_ends = (ends[:, np.newaxis] for ends in pieces.shifted(self._dt_min))
        return np.append(pieces.surplus @ share_above(hot_ends, cold_ends, levels), pieces.surplus.sum())
