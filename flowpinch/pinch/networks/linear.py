"""Linear programmes for HiGHS, from a matrix or column by column."""

from __future__ import annotations

import threading
from collections.abc import Hashable, Mapping
from functools import lru_cache

import highspy
import numpy as np

from flowpinch.pinch.cascade import Floats

Bounds = tuple[Floats, Floats]

_OPTIONS: dict[str, bool | str | float] = {
    "output_flag": False,
    "presolve": "off",
    "threads": 1,
    "small_matrix_value": 1e-12,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
}


def minimise(costs: Floats, bounds: Bounds, matrix: Floats, row_bounds: Bounds) -> Floats | None:
    """None if there is no solution."""
    rows, columns = np.nonzero(matrix)
    highs = _empty_solver()
    highs.addVars(len(costs), *bounds)
    highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
    starts = np.searchsorted(rows, np.arange(len(matrix))).astype(np.int32)
    highs.addRows(len(matrix), *row_bounds, len(rows), starts, columns.astype(np.int32), matrix[rows, columns])
    return _solution(highs)


class Columnwise:
    """Rows have names, and equal zero unless they are given bounds. No column is below zero.

    >>> programme = Columnwise()
    >>> programme.bound("heat", 10, 10)
    >>> cheap, dear = programme.add({"heat": 1}, cost=1, most=6), programme.add({"heat": 1}, cost=2)
    >>> programme.solve().tolist()
    [6.0, 4.0]
    """

    def __init__(self) -> None:
        self.costs: list[float] = []
        self._most: list[float] = []
        self._rows: dict[Hashable, int] = {}
        self._bounds: dict[int, tuple[float, float]] = {}
        self._starts: list[int] = []
        self._indices: list[int] = []
        self._values: list[float] = []

    def bound(self, row: Hashable, least: float, most: float) -> None:
        self._bounds[self._index(row)] = least, most

    def add(self, entries: Mapping[Hashable, float], cost: float = 0.0, most: float = np.inf) -> int:
        self._starts.append(len(self._indices))
        self._indices += map(self._index, entries)
        self._values += entries.values()
        self.costs.append(cost)
        self._most.append(most)
        return len(self.costs) - 1

    def solve(self) -> Floats | None:
        highs, width, none = _empty_solver(), len(self.costs), np.empty(0, np.int32)
        least, most = np.array([self._bounds.get(row, (0.0, 0.0)) for row in range(len(self._rows))], np.float64).T
        highs.addRows(len(least), least.copy(), most.copy(), 0, np.zeros(len(least), np.int32), none, np.empty(0))
        starts, indices = np.array(self._starts, np.int32), np.array(self._indices, np.int32)
        costs, tops, values = (np.array(each, np.float64) for each in (self.costs, self._most, self._values))
        highs.addCols(width, costs, np.zeros(width), tops, len(values), starts, indices, values)
        return _solution(highs)

    def _index(self, row: Hashable) -> int:
        return self._rows.setdefault(row, len(self._rows))


def _solution(highs: highspy.Highs) -> Floats | None:
    highs.run()
    solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return np.array(highs.getSolution().col_value) if solved else None


def _empty_solver() -> highspy.Highs:
    highs = _solver(threading.get_ident())
    highs.clearModel()
    return highs


@lru_cache(maxsize=8)
def _solver(thread: int) -> highspy.Highs:
    highs = highspy.Highs()
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    return highs
