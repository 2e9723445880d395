"""The duties at which a network that is built, with the surface that it has, costs least to run.

A match passes at most the heat Q at which Q = U A ΔT_m, and a bypass can hold it to less. For straight streams that is
linear in its inlet temperatures, Q ≤ ε C_min (T_hot,in − T_cold,in), and those are linear in the other duties. So one
linear programme rates the whole network, with every stream still brought to its target. For curved streams it is
linearised again until it settles. The shares of split flows are held.

Q is in kW, U A and C in kW/K. The effectiveness ε is that of Kays and London, Compact Heat Exchangers.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from flowpinch.model.curve import KINDS, Curve, Kind
from flowpinch.model.network import Exchanger, Network, names_on
from flowpinch.model.problem import Stream
from flowpinch.pinch.area import log_mean
from flowpinch.pinch.cascade import Floats
from flowpinch.pinch.linear_programme import minimise
from flowpinch.pinch.routes import Stretch, approach, follow, slices

_MOST_STEPS = 12
_SETTLED = 1e-6
"""Of the largest duty."""
_NUDGE = 1e-4
"""Of a stream's duty, to find how a match answers to its inlet."""
_FOR_RECOVERY = 1e-4
"""Beside the dearest utility. Where nothing else decides, a match is not bypassed."""


class Surface(NamedTuple):
    conductance: float
    """U A, in kW/K."""
    least_approach: float = 0.0


def mean_difference(hot: Curve, cold: Curve) -> float:
    """The K for which Q = U A ΔT_m, in counter-current flow: 1 / ΔT_m = Σ (share of the duty / ΔT_lm). 0 if they meet.

    >>> round(mean_difference(Curve.straight(100.0, 60.0, 1.0), Curve.straight(50.0, 60.0, 1.0)), 2)
    21.64
    """
    pieces = list(slices(hot, cold))
    if min(min(piece.start_difference, piece.end_difference) for piece in pieces) <= 0:
        return 0.0
    start, end, first, last = np.array(pieces).T
    return 1 / float(((end - start) / log_mean(first, last)).sum())


class Operation:
    def __init__(self, streams: Sequence[Stream], network: Network) -> None:
        self._network, self._stream = network, {stream.name: stream for stream in streams}
        units = network.exchangers
        self._start = np.array([each.duty for each in units])
        self._scale = float(self._start.max(initial=1e-9))
        self._served = np.zeros((len(network.paths), len(units)))
        self._upstream = np.zeros((len(units), 2, len(units)))
        """The kW along its stream at which each side starts, for each kW of each duty."""
        self._fractions = np.ones((len(units), 2))
        index = {each.name: number for number, each in enumerate(units)}
        for row, (name, path) in enumerate(network.paths.items()):
            kind = self._stream[name].kind
            idle, side = dict.fromkeys(names_on(path), 0.0), KINDS.index(kind)
            for each in (units[index[tag]] for tag in idle):
                load = self._served[row, index[each.name]] = _load_per_kw(each, kind)
                for tag, stretch in follow(path, idle | {each.name: load}).exchangers.items():
                    self._upstream[index[tag], side, index[each.name]] = stretch.start
                    self._fractions[index[tag], side] = stretch.fraction
        self._capacity = cache(self._most_heat)

    def conductances(self) -> dict[str, float]:
        """The U A that each match works with, in kW/K. One whose temperatures meet has an endless one."""
        found = {}
        for number, each in enumerate(self._network.exchangers):
            if each.duty > 0 and {each.hot, each.cold} <= self._stream.keys():
                hot, cold = self._upstream[number] @ self._start
                mean = mean_difference(*self._sides(number, hot, cold, each.duty))
                found[each.name] = each.duty / mean if mean else math.inf
        return found

    def cheapest(self, surfaces: Mapping[str, Surface], prices: Mapping[str, float]) -> Network | None:
        """None if those surfaces can't bring every stream to its target.

        `prices` are for a kW of each heater and cooler. A unit with neither a price nor a surface keeps its duty.
        """
        units = self._network.exchangers
        dearest = max(map(abs, prices.values()), default=0.0) or 1.0
        costs = np.array([prices[e.name] / dearest if e.name in prices else -_FOR_RECOVERY for e in units])
        is_free = np.array([each.name in prices or each.name in surfaces for each in units])
        bounds = np.where(is_free, 0.0, self._start / self._scale), np.where(is_free, np.inf, self._start / self._scale)
        rated = [(number, surfaces[each.name]) for number, each in enumerate(units) if each.name in surfaces]
        duties, within = self._start, []
        needs = self._served @ self._start / self._scale
        for _ in range(_MOST_STEPS):
            rows, most = np.zeros((len(rated), len(units))), np.zeros(len(rated))
            for row, (number, surface) in enumerate(rated):
                rows[row], most[row] = self._linearised(number, surface, duties)
            if (rows @ duties - most).max(initial=0.0) <= 10 * _SETTLED * self._scale:
                within.append(duties)
            row_bounds = np.append(needs, np.full(len(rated), -np.inf)), np.append(needs, most / self._scale)
            found = minimise(costs, bounds, np.vstack((self._served, rows)), row_bounds)
            if found is None or np.abs(found - duties / self._scale).max() < _SETTLED:
                break
            duties = np.where(found > 1e-9, found, 0.0) * self._scale
        if not within:
            return None
        best = min(within, key=lambda each: float(costs @ each))
        return replace(self._network, exchangers=tuple(map(_at_duty, units, best.tolist())))

    def _linearised(self, number: int, surface: Surface, duties: Floats) -> tuple[Floats, float]:
        """The row a and the bound b of a·Q ≤ b, which holds this match to its capacity near those duties."""
        each, starts = self._network.exchangers[number], (self._upstream[number] @ duties).round(9)
        capacity, row = self._capacity(number, surface, *starts), np.zeros(len(duties))
        for side, kind in enumerate(KINDS):
            nudge = _NUDGE * self._stream[each.side(kind)].duty
            if self._upstream[number, side].any():
                slope = (self._capacity(number, surface, *starts + nudge * np.eye(2)[side]) - capacity) / nudge
                row -= slope * self._upstream[number, side]
        most = capacity + float(row @ duties)
        row[number] += 1
        return row, most

    def _most_heat(self, number: int, surface: Surface, hot_start: float, cold_start: float) -> float:
        from scipy.optimize import brentq

        def excess(duty: float) -> float:
            """In K: what the mean difference lacks, or what the approach does."""
            hot, cold = self._sides(number, hot_start, cold_start, duty)
            closest = approach(hot, cold).closest
            return max(duty / surface.conductance - mean_difference(hot, cold), surface.least_approach - closest)

        each = self._network.exchangers[number]
        most = 4 * min(self._stream[each.side(kind)].duty for kind in KINDS)
        least = 1e-9 * most
        if excess(least) >= 0:
            return 0.0
        return most if excess(most) <= 0 else float(brentq(excess, least, most, xtol=1e-3 * least))

    def _sides(self, number: int, hot_start: float, cold_start: float, duty: float) -> tuple[Curve, Curve]:
        each = self._network.exchangers[number]
        curves = []
        for kind, start, fraction in zip(KINDS, (hot_start, cold_start), self._fractions[number].tolist(), strict=True):
            end = start + duty * _load_per_kw(each, kind) / fraction
            curves.append(Stretch(start, end, fraction).curve(self._stream[each.side(kind)]))
        return curves[0], curves[1]


def _load_per_kw(exchanger: Exchanger, kind: Kind) -> float:
    """What that side gives or takes for each kW of duty. A loss grows with the duty."""
    return exchanger.load(kind) / exchanger.duty if exchanger.duty else 1.0


def _at_duty(exchanger: Exchanger, duty: float) -> Exchanger:
    return replace(exchanger, duty=duty, loss=exchanger.loss * duty / exchanger.duty if exchanger.duty else 0.0)
