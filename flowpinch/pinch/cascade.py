"""The problem table: the surplus of heat above every shifted temperature, in O(n log n).

Temperatures are counted in whole ticks of 1e-9 K. So 100.1 − 5 meets 90.1 + 5, and every interval's width is exact.

The net heat of an interval is ΔH = (Σ CP_hot − Σ CP_cold) ΔT, in kW, and the cascade is its running sum from the top.
Source: Linnhoff March (1998), section 5.1.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from flowpinch.model.curve import Kind, direction
from flowpinch.model.problem import Stream

Floats = NDArray[np.float64]

TICKS_PER_KELVIN = 1e9
"""Finer than any simulator converges, and coarse enough that every plant's temperature is an exact float in ticks."""
ROUND_OFF = 1e-10
"""The share of a problem's heat that counts as none: what half a tick is to a stream that spans 5 K."""


@dataclass(frozen=True, eq=False)
class Cascade:
    """The heat, in kW, that passes down through each temperature when no utility is added."""

    temperatures: Floats
    """Hottest first."""
    flows: Floats
    """Just above and just below each temperature, in turn from the top. The two differ by the latent heat there."""

    @property
    def just_above(self) -> Floats:
        return self.flows[::2]

    @property
    def just_below(self) -> Floats:
        return self.flows[1::2]


@dataclass(frozen=True, eq=False)
class Segments:
    """The straight pieces of a set of streams, gathered once for any number of minimum approaches."""

    hot_end: Floats
    cold_end: Floats
    surplus: Floats
    """kW: positive on a hot stream, negative on a cold one."""
    contribution: Floats
    """K, or NaN for half of the minimum approach."""

    @classmethod
    def of(cls, streams: Sequence[Stream]) -> Segments:
        numbers: list[float] = []
        for stream in streams:
            sign = -direction(stream.kind)
            contribution = math.nan if stream.dt_contribution is None else stream.dt_contribution
            for (start, inlet), (end, outlet) in pairwise(stream.segments.points):
                if end > start:
                    ends = (inlet, outlet) if inlet > outlet else (outlet, inlet)
                    numbers += (*ends, sign * (end - start), contribution)
        return cls(*np.array(numbers, np.float64).reshape(-1, 4).T.copy())

    @cached_property
    def gross_heat(self) -> float:
        """kW, of the hot and the cold together."""
        return float(np.abs(self.surplus).sum())

    @property
    def negligible_heat(self) -> float:
        return ROUND_OFF * self.gross_heat

    def only(self, kind: Kind) -> Segments:
        chosen = self.surplus > 0 if kind == "hot" else self.surplus < 0
        return Segments(self.hot_end[chosen], self.cold_end[chosen], self.surplus[chosen], self.contribution[chosen])

    def __add__(self, others: Segments) -> Segments:
        return Segments(*map(np.concatenate, zip(self._columns, others._columns, strict=True)))

    @property
    def _columns(self) -> tuple[Floats, ...]:
        return self.hot_end, self.cold_end, self.surplus, self.contribution

    def with_levels(self, shifted: Sequence[float]) -> Segments:
        """With segments of no heat, so that the cascade has a value at each of these temperatures too."""
        levels, zeros = np.array(shifted, np.float64), np.zeros(len(shifted))
        return self + Segments(levels, levels, zeros, zeros)

    def replacing(self, first: int, count: int, others: Segments) -> Segments:
        columns = zip(self._columns, others._columns, strict=True)
        return Segments(*(np.concatenate((own[:first], own[first + count :], new)) for own, new in columns))

    def cascade(self, dt_min: float) -> Cascade:
        """On the shifted scale: hot streams lowered by their contributions, and cold ones raised.

        >>> from flowpinch.model.curve import Curve
        >>> oil = Stream("oil", "hot", Curve.straight(150, 50, 200))
        >>> reboiler = Stream("reboiler", "cold", Curve.straight(100, 100, 300))
        >>> cascade = Segments.of([oil, reboiler]).cascade(dt_min=10)
        >>> cascade.temperatures.tolist(), cascade.just_above.round().tolist(), cascade.just_below.round().tolist()
        ([145.0, 105.0, 45.0], [0.0, 80.0, -100.0], [0.0, -220.0, -100.0])
        """
        return Cascade(*accumulated(*self.shifted(dt_min), self.surplus))

    def shifted(self, dt_min: float) -> tuple[Floats, Floats]:
        """The hot ends and the cold ends."""
        drop = np.where(np.isnan(self.contribution), dt_min / 2, self.contribution) * np.sign(self.surplus)
        return self.hot_end - drop, self.cold_end - drop

    def unshifted_cascade(self) -> Cascade:
        return Cascade(*accumulated(self.hot_end, self.cold_end, self.surplus))


def ticks(temperature: float) -> float:
    """One temperature, rounded just as the cascade rounds it."""
    return float(round(temperature * TICKS_PER_KELVIN))


def share_above(hot_end: Floats | float, cold_end: Floats | float, levels: Floats) -> Floats:
    """The share of a segment's heat that lies above each level: just above it, then just below, along the last axis.

    >>> share_above(100, 100, np.array([120.0, 100.0])).tolist(), share_above(100, 60, np.array([90.0])).tolist()
    ([0.0, 0.0, 0.0, 1.0], [0.25, 0.25])
    """
    hot, cold = np.rint(hot_end * TICKS_PER_KELVIN), np.rint(cold_end * TICKS_PER_KELVIN)
    above = hot - np.rint(levels * TICKS_PER_KELVIN).repeat(2)
    # Latent heat is spread over the tick below its temperature.
    above[..., 1::2] += hot == cold
    shares: Floats = np.minimum(np.maximum(above / np.maximum(hot - cold, 1.0), 0.0), 1.0)
    return shares


def accumulated(hot_ends: Floats, cold_ends: Floats, heats: Floats) -> tuple[Floats, Floats]:
    """The temperatures from the top, and the heat that lies just above and just below each.

    It sweeps down, with each segment's CP switched on at its hot end and off at its cold end. `heats` may have several
    rows, for other amounts that are spread along the segments as their heat is.
    """
    count = len(hot_ends)
    if not count:
        return hot_ends, heats
    # Depth is minus the temperature, so that a rising sort puts the hottest first.
    depths = np.concatenate((hot_ends, cold_ends))
    depths *= -TICKS_PER_KELVIN
    np.rint(depths, out=depths)
    spans = depths[count:] - depths[:count]
    (latent,) = (spans == 0).nonzero()
    spans[latent] = np.inf
    cp = heats / spans

    order = depths.argsort()
    in_order = depths.take(order)
    (last_at_level,) = (in_order[1:] != in_order[:-1]).nonzero()
    levels = np.concatenate((in_order.take(last_at_level), in_order[-1:]))
    net_cp = _running_sum(np.concatenate((cp, -cp), -1).take(order, -1)).take(last_at_level, -1)

    gains = np.zeros((*heats.shape[:-1], 2 * len(levels)))
    np.multiply(net_cp, levels[1:] - levels[:-1], out=gains[..., 2::2])
    if len(latent):
        latent = latent[depths[latent].argsort()]  # searching for sorted values is many times faster
        np.add.at(gains[..., 1::2].T, levels.searchsorted(depths[latent]), heats.T[latent])
    return levels / -TICKS_PER_KELVIN + 0.0, gains.cumsum(-1, out=gains)


def _running_sum(changes: Floats) -> Floats:
    """A cumulative sum in which a huge term, once taken off again, leaves no trace on the small ones.

    Each term is split in two. The high parts are whole multiples of one grain, coarse enough for all their sums to be
    exact. The low parts are below that grain, so their round-off is some 1e-32 of the total.

    >>> _running_sum(np.array([0.01, 1e14, -1e14])).tolist()[-1]
    0.01
    """
    grain = 2 * np.spacing(np.abs(changes).sum(-1, keepdims=True))
    high: Floats = changes / grain
    np.rint(high, out=high)
    high *= grain
    low = changes - high
    high.cumsum(-1, out=high)
    high += low.cumsum(-1, out=low)
    return high
