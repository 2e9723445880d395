"""Linear programmes, solved by HiGHS. Nothing else in the package touches that solver.

minimise c·x, where  lower ≤ x ≤ upper  and  least ≤ A x ≤ most
"""

from __future__ import annotations

import weakref
from collections.abc import Hashable, Mapping

import highspy
import numpy as np
from numpy.typing import NDArray

from flowpinch.pinch.cascade import Floats

Bounds = tuple[Floats, Floats]
Indices = NDArray[np.int32]

_TOLERANCE = 1e-9
"""On feasibility. Callers scale their rows to about 1, so this is a share of a problem's heat."""
_SMALLEST_COEFFICIENT = 1e-12
"""HiGHS drops any that is smaller. Its own limit of 1e-9 would lose a small stream beside a large one."""
_NO_PRICE = 1e-9
"""A smaller dual, with costs scaled to about 1, is round-off."""

_idle_solvers: list[highspy.Highs] = []
"""Making a solver takes longer than solving with it, so those whose programmes have been discarded are kept."""


class LinearProgramme:
    """It has a solver to itself for as long as it lives, and each solution starts from the one before.

    >>> ten_kW = np.array([10.0]), np.array([10.0])
    >>> programme = LinearProgramme.of_matrix((np.zeros(2), np.array([6.0, np.inf])), np.ones((1, 2)), ten_kW)
    >>> programme.solve(np.array([1.0, 2.0])).tolist()
    [6.0, 4.0]
    """

    def __init__(self, smallest_coefficient: float = _SMALLEST_COEFFICIENT) -> None:
        self._highs = highs = _unused_solver()
        highs.setOptionValue("small_matrix_value", smallest_coefficient)
        self._tolerance: float | None = None
        weakref.finalize(self, _idle_solvers.append, highs)

    @classmethod
    def of_matrix(
        cls, bounds: Bounds, matrix: Floats, row_bounds: Bounds, smallest_coefficient: float = _SMALLEST_COEFFICIENT
    ) -> LinearProgramme:
        programme, (rows, columns) = cls(smallest_coefficient), matrix.nonzero()
        starts = rows.searchsorted(np.arange(len(matrix))).astype(np.int32)
        programme._highs.addVars(matrix.shape[1], *bounds)
        programme._highs.addRows(
            len(matrix), *row_bounds, len(rows), starts, columns.astype(np.int32), matrix[rows, columns]
        )
        return programme

    @classmethod
    def of_columns(cls, upper: Floats, columns: tuple[Indices, Indices, Floats], row_bounds: Bounds) -> LinearProgramme:
        """`columns` is the matrix in compressed sparse columns: starts, row numbers and values. No x is below zero."""
        programme, height, zeros = cls(), len(row_bounds[0]), np.zeros(len(upper))
        programme._highs.addRows(height, *row_bounds, 0, np.zeros(height, np.int32), np.empty(0, np.int32), np.empty(0))
        programme._highs.addCols(len(upper), zeros, zeros, upper, len(columns[2]), *columns)
        return programme

    def solve(self, costs: Floats, tolerance: float = _TOLERANCE) -> Floats | None:
        """None if it finds no optimum."""
        highs = self._highs
        highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        if tolerance != self._tolerance:
            self._tolerance = tolerance
            highs.setOptionValue("primal_feasibility_tolerance", tolerance)
            highs.setOptionValue("dual_feasibility_tolerance", tolerance)
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            return np.array(highs.getSolution().col_value)
        highs.clearSolver()
        return None

    def row_duals(self) -> Floats:
        """What the last optimum would rise by, for each unit that a row's bound rose."""
        return np.array(self._highs.getSolution().row_dual)

    def hold_optimum(self, least: Floats) -> None:
        """Keep every later solution among the last one's equals, by complementary slackness.

        A variable with a reduced cost stays at zero, and a row with a dual stays at its lower bound, `least`.
        """
        solution = self._highs.getSolution()
        dearer = np.array([column for column, cost in enumerate(solution.col_dual) if cost > _NO_PRICE], np.int32)
        self._highs.changeColsBounds(len(dearer), dearer, np.zeros(len(dearer)), np.zeros(len(dearer)))
        for row, dual in enumerate(solution.row_dual):
            if dual > _NO_PRICE:
                self._highs.changeRowBounds(row, least[row], least[row])

    def cap(self, variable: int, most: float) -> None:
        self._highs.changeColBounds(variable, 0.0, max(most, 0.0))


def minimise(costs: Floats, bounds: Bounds, matrix: Floats, row_bounds: Bounds) -> Floats | None:
    """None if there is no solution."""
    return LinearProgramme.of_matrix(bounds, matrix, row_bounds).solve(costs)


class Columnwise:
    """A programme that is built a variable at a time. Rows have names, and equal zero unless they are given bounds.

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
        least, most = np.array([self._bounds.get(row, (0.0, 0.0)) for row in range(len(self._rows))], np.float64).T
        costs, upper, values = (np.array(each, np.float64) for each in (self.costs, self._most, self._values))
        columns = np.array(self._starts, np.int32), np.array(self._indices, np.int32), values
        return LinearProgramme.of_columns(upper, columns, (least.copy(), most.copy())).solve(costs)

    def _index(self, row: Hashable) -> int:
        return self._rows.setdefault(row, len(self._rows))


def _unused_solver() -> highspy.Highs:
    try:
        highs = _idle_solvers.pop()
    except IndexError:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("threads", 1)
    highs.clearModel()
    return highs
