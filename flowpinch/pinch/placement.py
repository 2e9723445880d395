"""The utility loads of least cost, by linear programme on the grand composite curve.

    minimise Σ price_u Q_u,  where  R(T) + Σ share_u(T) Q_u ≥ 0  at every shifted temperature T

R is the process's own cascade in kW, and share_u the part of utility u's load Q_u that has entered or left above T. No
heat may be left at the bottom. The duals of those rows are what a kW is worth across each pinch. It is the construction
of Linnhoff March (1998), section 5.2, with prices in place of an order of preference.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from flowpinch.model.bill import Bill, Load
from flowpinch.model.curve import Kind
from flowpinch.model.immutable import immutable
from flowpinch.model.network import COLD_UTILITY, HOT_UTILITY
from flowpinch.model.problem import Utility
from flowpinch.pinch.cascade import Floats, Segments
from flowpinch.pinch.linear_programme import LinearProgramme
from flowpinch.pinch.results import Pinch
from flowpinch.pinch.targets import pinch_at, targets_of
from flowpinch.pinch.utility_levels import LoadVariables, UtilityLevel, pocket_edges, utility_levels

_NO_LOAD = 1e-8
"""Of the problem's heat. A smaller load is the solver's round-off."""
_NO_SHARE = 1e-9
"""Of a utility's load. A smaller share past a temperature is the round-off of that temperature."""
_TOLERANCES = 1e-10, 1e-7
"""Of the problem's heat. The second is HiGHS's own, for when round-off keeps it from the first."""


@immutable
class Placement:
    duties: tuple[tuple[UtilityLevel, float], ...]
    """kW, for every level."""
    unmet_heating: float
    unmet_cooling: float
    pinch_prices: tuple[tuple[Pinch, float], ...] = ()
    """What it costs a year to pass a kW across each pinch."""
    floor_price: float = 0.0
    """What a kW is worth below them all: less than nothing, if it must be cooled away."""

    @property
    def is_complete(self) -> bool:
        return not self.unmet_heating and not self.unmet_cooling

    @property
    def in_use(self) -> list[tuple[UtilityLevel, float]]:
        return [(level, duty) for level, duty in self.duties if duty]

    @property
    def bill(self) -> Bill:
        return total(level.bill(duty) for level, duty in self.in_use) if self.is_complete else Bill(None, None)

    def loads(self) -> list[Load]:
        found = [Load(o.utility.name, o.kind, duty, o.supply, o.target, o.bill(duty)) for o, duty in self.duties]
        unmet: dict[Kind, tuple[str, float]] = {
            "hot": (HOT_UTILITY, self.unmet_heating),
            "cold": (COLD_UTILITY, self.unmet_cooling),
        }
        return found + [Load(name, kind, kW, None, None, Bill(None, None)) for kind, (name, kW) in unmet.items() if kW]


class CascadeProgramme:
    """`matrix @ loads ≥ least` with loads ≥ 0, to be solved for one objective after another.

    Each row is the heat that passes one temperature. The last is the heat left at the bottom, which must be none, so
    it is an equality with the same bound as the row before it.
    """

    def __init__(self, matrix: Floats, least: Floats) -> None:
        self._height, width = matrix.shape
        self._rows = np.concatenate((_tightest(matrix[:-1], least), (self._height - 1,)))
        self._least = least.take(self._rows, mode="clip")
        most = np.full(len(self._rows), np.inf)
        most[-1] = least[-1]
        bounds = np.zeros(width), np.full(width, np.inf)
        self._programme = LinearProgramme.of_matrix(bounds, matrix[self._rows], (self._least, most), _NO_SHARE)

    def solve(self, costs: Floats) -> Floats:
        for tolerance in _TOLERANCES:
            if (loads := self._programme.solve(costs, tolerance)) is not None:
                return loads
        raise ArithmeticError("HiGHS found no utility loads.")

    def duals(self) -> Floats:
        duals = np.zeros(self._height)
        duals[self._rows] = self._programme.row_duals()
        return duals

    def hold_optimum(self) -> None:
        self._programme.hold_optimum(self._least)

    def cap(self, variable: int, most: float) -> None:
        self._programme.cap(variable, most)


def _tightest(matrix: Floats, least: Floats) -> NDArray[np.intp]:
    """Of each run of equal rows, only the one with the highest bound can bind. Round-off breaks no tie."""
    starts = np.concatenate(((True,), (matrix[1:] != matrix[:-1]).any(axis=1)))
    rows: NDArray[np.intp] = np.lexsort((-least.round(12), starts.cumsum()))[starts]
    return rows


def total(bills: Iterable[Bill]) -> Bill:
    columns = list(zip(*bills, strict=True)) or [(), ()]
    return Bill(*(None if None in column else math.fsum(column) for column in columns))


def place(segments: Segments, utilities: Sequence[Utility], dt_min: float) -> Placement:
    """Without prices, the coolest hot utility and the hottest cold one go first. What none can do is left unmet.

    If that order has no use for those without a price, the rest are placed by theirs.
    """
    every = utility_levels(utilities, dt_min)
    placement = _placed(segments, every, dt_min)
    priced = [level for level in every if level.price is not None]
    if len(priced) in (0, len(every)) or any(level.price is None for level, _ in placement.in_use):
        return placement
    placement = _placed(segments, priced, dt_min)
    placed = iter(placement.duties)
    return replace(placement, duties=tuple((o, 0.0) if o.price is None else next(placed) for o in every))


def _placed(segments: Segments, levels: Sequence[UtilityLevel], dt_min: float) -> Placement:
    scale = segments.gross_heat
    if not scale:
        return Placement(tuple((level, 0.0) for level in levels), 0.0, 0.0)
    if not levels:
        targets = targets_of(segments, dt_min)
        return Placement((), targets.hot_utility, targets.cold_utility)
    ends = [end for level in levels for end in level.shifted_ends]
    cascade = pocket_edges(segments.with_levels(ends).cascade(dt_min), np.array(ends))
    variables = LoadVariables(levels, cascade.temperatures)
    programme = CascadeProgramme(variables.heat_passed(), -cascade.flows / scale)
    _meet_all_that_can_be(programme, len(variables.flows))
    prices = [price for level in levels if (price := level.price) is not None]
    worth = None
    if len(prices) == len(levels):
        worth = _at_least_cost(programme, variables, np.array(prices))
    else:
        _in_order_of_preference(programme, variables)
    amounts = programme.solve(variables.by_flow(_preference(levels)))
    duties = np.where(amounts > _NO_LOAD, amounts * scale, 0.0)
    placed, (heating, cooling) = variables.blended(duties[:-2]), duties[-2:].tolist()
    if worth is None or heating or cooling:
        return Placement(placed, heating, cooling)
    pinches = (
        (pinch_at(float(cascade.temperatures[row // 2]), dt_min, latent_above=bool(row % 2)), float(worth[row]))
        for row in (worth[:-1] > 1e-9 * max(map(abs, prices))).nonzero()[0].tolist()
    )
    return Placement(placed, 0.0, 0.0, tuple(pinches), float(worth[-1]))


def _meet_all_that_can_be(programme: CascadeProgramme, level_count: int) -> None:
    amounts = programme.solve(np.array([0.0] * level_count + [1.0, 1.0]))
    for unmet in (level_count, level_count + 1):
        programme.cap(unmet, amounts[unmet])


def _at_least_cost(programme: CascadeProgramme, variables: LoadVariables, prices: Floats) -> Floats:
    """Gives what a kW is worth across each row."""
    unit = float(np.abs(prices).max()) or 1.0
    programme.solve(variables.by_flow(prices / unit))
    worth = programme.duals() * unit
    programme.hold_optimum()
    return worth


def _in_order_of_preference(programme: CascadeProgramme, variables: LoadVariables) -> None:
    least_heating = [float(level.kind == "hot") for level in variables.levels]
    most_of_each = -np.eye(len(variables.levels))[_preference(variables.levels).argsort()]
    for rates in (least_heating, *most_of_each):
        programme.solve(variables.by_heat(rates))
        programme.hold_optimum()


def _preference(levels: Sequence[UtilityLevel]) -> Floats:
    """From 1 for the mildest utility of each kind to 2 for the most extreme."""
    return 1 + np.array([level.extremity for level in levels]).argsort(kind="stable").argsort() / len(levels)
