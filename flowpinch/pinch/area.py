"""Area and shells by vertical heat transfer between a hot and a cold composite curve.

    A = Σ over enthalpy intervals of (Σ q/h) / ΔT_lm

A is in m², each stream's heat q in kW, and its film coefficient h in kW/(m² K). With one stream on each side, that is
the area of one counter-current exchanger. Source: Linnhoff March (1998), section 6.1.1.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from flowpinch.model.curve import Kind
from flowpinch.model.problem import Stream
from flowpinch.pinch.cascade import Floats, Segments, accumulated

Films: TypeAlias = Callable[[Stream], Sequence[float]]
"""A stream's film coefficients in kW/(m² K), one a segment."""

_TOUCHING_K = 1e-6
"""Curves that come closer than this touch, to within round-off."""
_SLIVER = 1e-7
"""Of the heat recovered. A narrower interval is round-off between two corners that coincide."""
_LEVEL_K = 1e-9
"""A side whose temperature changes by less is at one temperature."""
_TINY = 1e-300
"""Added to x, it changes only a zero, at which x / ln(1 + x) and tanh(x) / x then take their limit of 1."""

_NO_SHELL = 1e-4
"""An interval that needs less of a shell has too little area for its correction to matter."""
SHARE_OF_LIMIT = 0.9
"""Each shell is kept to this share of the greatest effectiveness that a 1-2 shell can reach. Nearer to it, the
correction factor falls steeply.
"""


@dataclass(frozen=True, eq=False)
class Surfaces:
    """Segments, with what a kW of each brings to an exchanger."""

    segments: Segments
    rates: Floats
    """A column for each segment. The first row is 1/h, and any others are values to be averaged over an interval."""

    @classmethod
    def of(cls, streams: Iterable[Stream], films: Films, *values: Sequence[float] | Floats) -> Surfaces:
        listed = list(streams)
        return cls(Segments.of(listed), np.array([[1 / h for stream in listed for h in films(stream)], *values]))

    def __add__(self, other: Surfaces) -> Surfaces:
        return Surfaces(self.segments + other.segments, np.concatenate((self.rates, other.rates), 1))

    @cached_property
    def composites(self) -> tuple[Composite, Composite]:
        """The hot, then the cold."""
        segments, heats = self.segments, np.abs(self.segments.surplus)
        amounts = np.concatenate((heats[np.newaxis], heats * self.rates))

        def composite(own: NDArray[np.bool_]) -> Composite:
            temperatures, totals = accumulated(segments.hot_end[own], segments.cold_end[own], amounts.compress(own, 1))
            return Composite(totals[0], np.concatenate((temperatures.repeat(2)[np.newaxis], totals[1:])))

        return composite(segments.surplus > 0), composite(segments.surplus < 0)


class Composite(NamedTuple):
    """From the hot end."""

    heats: Floats
    rows: Floats
    """At each of those heats, the temperature, and then the running Σ q × rate for each of the surfaces' rates."""

    @classmethod
    def of_one(cls, stream: Stream, films: Films) -> Composite:
        """A stream that is alone on its side is its own composite, which needs no cascade."""
        pieces = list(zip(stream.segments.segments(), films(stream), strict=True))
        corners, heat, resistance = [], 0.0, 0.0
        for (duty, *ends), film in pieces if stream.kind == "hot" else reversed(pieces):
            corners.append((heat, max(ends), resistance))
            heat, resistance = heat + duty, resistance + duty / film
            corners.append((heat, min(ends), resistance))
        table = np.array(corners).reshape(-1, 3).T
        return cls(table[0], table[1:])

    def over(self, starts: Floats, ends: Floats) -> tuple[Floats, Floats, Floats]:
        """The temperatures at both ends of intervals that hold no corner, and the mean rates in each."""
        heats = np.maximum.accumulate(self.heats)
        before = heats[1:-1].searchsorted((starts + ends) / 2)
        heat, rows = heats.take(before), self.rows.take(before, 1)
        slopes = (self.rows.take(before + 1, 1) - rows) / (heats.take(before + 1) - heat)
        return rows[0] + slopes[0] * (starts - heat), rows[0] + slopes[0] * (ends - heat), slopes[1:]


@dataclass(frozen=True, eq=False)
class Intervals:
    """Where the two curves overlap, cut at every corner of either. Each pair is at the hot end, then the cold."""

    heats: tuple[Floats, Floats]
    hot: tuple[Floats, Floats]
    cold: tuple[Floats, Floats]
    rates: Floats
    """For each of the surfaces' rates, the hot side's mean plus the cold side's, each weighted by heat."""

    @classmethod
    def of(cls, surfaces: Surfaces, hot_utility: float = 0.0) -> Intervals:
        """`hot_utility` is how far the cold curve overshoots the hot. Heats are along the cold curve."""
        return cls._between(*surfaces.composites, hot_utility)

    @classmethod
    def in_one_exchanger(cls, streams: Sequence[Stream], films: Films) -> Intervals:
        """At least one of `streams` is hot, and one cold."""
        if len(streams) > 2:
            return cls.of(Surfaces.of(streams, films))
        hot, cold = streams if streams[0].kind == "hot" else reversed(streams)
        return cls._between(Composite.of_one(hot, films), Composite.of_one(cold, films), 0.0)

    @classmethod
    def _between(cls, hot: Composite, cold: Composite, hot_utility: float) -> Intervals:
        if not len(hot.heats) or not len(cold.heats):
            nothing = np.empty(0)
            return cls((nothing, nothing), (nothing, nothing), (nothing, nothing), hot.rows[1:, :0])
        hot = Composite(hot.heats + hot_utility, hot.rows)
        last = max(min(hot.heats[-1], cold.heats[-1]), hot_utility)
        corners = np.minimum(np.maximum(np.concatenate((hot.heats, cold.heats)), hot_utility), last)
        corners.sort()
        # Where both curves step at one heat, a repeat or a sliver of round-off would pair the wrong temperatures.
        wide = corners[1:] - corners[:-1] > _SLIVER * last
        starts, ends = corners[:-1][wide], corners[1:][wide]
        hot_in, hot_out, hot_rates = hot.over(starts, ends)
        cold_out, cold_in, cold_rates = cold.over(starts, ends)
        return cls((starts, ends), (hot_in, hot_out), (cold_out, cold_in), hot_rates + cold_rates)

    @cached_property
    def differences(self) -> tuple[Floats, Floats]:
        return self.hot[0] - self.cold[0], self.hot[1] - self.cold[1]

    @cached_property
    def closest(self) -> float:
        return float(np.minimum(*self.differences).min(initial=np.inf))

    def area(self) -> float | None:
        """m². None where the curves touch or cross, which no area is enough for."""
        return float(self.areas.sum()) if self.closest > _TOUCHING_K else None

    @property
    def conductance(self) -> float:
        """U A = Σ Q / ΔT_lm, in kW/K."""
        return float(self._conductances.sum())

    @property
    def areas(self) -> Floats:
        areas: Floats = self._conductances * self.rates[0]
        return areas

    @cached_property
    def shells(self) -> Floats:
        """The 1-2 shells in series that each interval needs, as a real number.

            N = ln(ΔT₁ / ΔT₂) / ln W        W = (1 − R P) / (1 − P)        P = 0.9 × 2 / (1 + R + √(1 + R²))

        R is the smaller change of temperature over the larger, P the effectiveness of one fully used shell, and W the
        ratio of the approaches at that shell's ends. Source for the limit of P: `effectiveness_from_NTU` in the ht
        library, for a TEMA E shell of endless area.
        """
        larger, smaller = np.maximum(*self._changes), np.minimum(*self._changes)
        ratio = smaller / np.maximum(larger, _LEVEL_K)
        effectiveness = SHARE_OF_LIMIT * 2 / (1 + ratio + np.hypot(1, ratio))
        transfer_units_a_shell = effectiveness / log_mean(1 - ratio * effectiveness, 1 - effectiveness)
        # Against a side at one temperature, the passes make no difference.
        return np.where(smaller > _LEVEL_K, larger / self._log_means / transfer_units_a_shell, 0.0)

    def corrections(self, shells: Floats) -> Floats:
        """F, the share of its log-mean difference that each interval has in so many 1-2 shells, as a real number.

            F = y / artanh(y × tanh(u) / u)        y = √(ΔT_hot² + ΔT_cold²) / (2 N ΔT_lm)        u = ln(ΔT₁/ΔT₂) / (2N)

        This is `F_LMTD_Fakheri` of the ht library, rearranged so that equal changes of temperature lose no precision.
        """
        hot_fall, cold_rise = self._changes
        (crossing,) = (self.shells > _NO_SHELL).nonzero()
        scale = 2 * shells[crossing] * self._log_means[crossing]
        y, u = np.hypot(hot_fall, cold_rise)[crossing] / scale, np.abs(hot_fall - cold_rise)[crossing] / scale + _TINY
        corrections = np.ones(len(shells))
        corrections[crossing] = y / np.arctanh(y * np.tanh(u) / u)
        return corrections

    @cached_property
    def _changes(self) -> tuple[Floats, Floats]:
        """How far the hot side falls, and how far the cold side rises."""
        return self.hot[0] - self.hot[1], self.cold[0] - self.cold[1]

    @cached_property
    def _log_means(self) -> Floats:
        return log_mean(*self.differences)

    @cached_property
    def _conductances(self) -> Floats:
        return (self.heats[1] - self.heats[0]) / self._log_means


def log_mean(first: Floats, second: Floats) -> Floats:
    """The log-mean temperature difference, in K, from the approaches at an interval's two ends.

        ΔT_lm = (ΔT₁ − ΔT₂) / ln(ΔT₁ / ΔT₂)

    It is written with log1p, so that nearly equal approaches lose no precision. Source: `LMTD` in the ht library.

    >>> log_mean(np.array([30.0, 10.0]), np.array([10.0, 10.0])).round(2).tolist()
    [18.2, 10.0]
    """
    excess = (first - second) / second
    excess += _TINY
    return second * (excess / np.log1p(excess))


def in_shells(intervals: Intervals) -> tuple[int, Floats]:
    """The fewest 1-2 shells in series for one exchanger, and the correction F to each interval's log-mean difference.

    The shells are shared among the intervals as each needs them.
    """
    if not (needed := float(intervals.shells.sum())):
        return 1, np.ones(len(intervals.shells))
    count = max(math.ceil(needed - 1e-9), 1)
    return count, intervals.corrections(intervals.shells * (count / needed))


def fewest_shells(
    streams: Sequence[Stream], intervals: Intervals, divides: Sequence[float], units: Sequence[int]
) -> int:
    """`streams` include the utilities. `divides` are the heats along the curves at which the pinches lie.

    Every stream needs the shells of the intervals that it runs through, and at least one. All but one stream of each
    interval need them to themselves. The units already count the first shell of each.
    """
    running = np.concatenate(([0.0], intervals.shells.cumsum()))
    spans = np.concatenate([_spans(streams, "hot", intervals.hot), _spans(streams, "cold", intervals.cold)])
    cuts = ((intervals.heats[0] + intervals.heats[1]) / 2).searchsorted([-math.inf, *divides, math.inf])
    count = 0
    for (start, end), least in zip(pairwise(cuts.tolist()), units, strict=True):
        first, last = running[np.minimum(np.maximum(spans, start), end)].T
        further = np.maximum(last - first - 1, 0.0).sum() - max(running[end] - running[start] - 1, 0.0)
        count += least + max(math.ceil(further - 1e-9), 0)
    return count


def _spans(streams: Sequence[Stream], kind: Kind, temperatures: tuple[Floats, Floats]) -> NDArray[np.intp]:
    """For each stream of this kind, the first interval that it runs through and the first beyond it."""
    depths = -np.array([(stream.supply, stream.target) for stream in streams if stream.kind == kind]).reshape(-1, 2)
    depths.sort()
    return (-(temperatures[0] + temperatures[1]) / 2).searchsorted(depths)
