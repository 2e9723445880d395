"""Area and shells by vertical heat transfer between a hot and a cold composite curve.

    A = Σ over enthalpy intervals of (Σ q/h) / ΔT_lm

A is in m², each stream's heat q in kW, and its film coefficient h in kW/(m² K). With one stream on each side, that is
the area of one counter-current exchanger. Source: Linnhoff March (1998), section 6.1.1.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from flowpinch.model.curve import Kind
from flowpinch.model.problem import Stream
from flowpinch.pinch.cascade import Floats, Segments

Films: TypeAlias = Callable[[Stream], Sequence[float]]
"""A stream's film coefficients in kW/(m² K), one a segment."""

_TOUCHING_K = 1e-6
"""Curves that come closer than this touch, to within round-off."""
_SLIVER = 1e-7
"""Of the heat recovered. A narrower interval is round-off between two corners that coincide."""

_NO_SHELL = 1e-4
"""An interval that needs less of a shell has too little area for its correction to matter."""
SHARE_OF_LIMIT = 0.9
"""Each shell is kept to this share of the greatest effectiveness that a 1-2 shell can reach. Nearer to it, the
correction factor falls steeply.
"""


@dataclass(frozen=True, eq=False)
class Surfaces:
    """Segments with their film coefficients."""

    segments: Segments
    films: Floats

    @classmethod
    def of(cls, streams: Iterable[Stream], films: Films) -> Surfaces:
        listed = list(streams)
        return cls(Segments.of(listed), np.array([h for stream in listed for h in films(stream)], np.float64))

    def __add__(self, other: Surfaces) -> Surfaces:
        return Surfaces(self.segments + other.segments, np.concatenate((self.films, other.films)))

    @cached_property
    def composites(self) -> tuple[Composite, Composite]:
        """The hot, then the cold."""
        return self._composite(self.segments.surplus > 0), self._composite(self.segments.surplus < 0)

    def _composite(self, chosen: NDArray[np.bool_]) -> Composite:
        side = Segments(*(column[chosen] for column in vars(self.segments).values()))
        heats = side.unshifted_cascade()
        resistances = replace(side, surplus=side.surplus / self.films[chosen]).unshifted_cascade()
        return Composite(np.abs(heats.flows), heats.temperatures.repeat(2), np.abs(resistances.flows))


@dataclass(frozen=True, eq=False)
class Composite:
    """From the hot end. `resistances` is the running Σ q/h, in m² K."""

    heats: Floats
    temperatures: Floats
    resistances: Floats

    def over(self, starts: Floats, ends: Floats) -> tuple[Floats, Floats, Floats]:
        """The temperatures at both ends of intervals that hold no corner, and the resistance of each."""
        heats = np.maximum.accumulate(self.heats)
        after = np.searchsorted(heats, (starts + ends) / 2).clip(1, len(heats) - 1)
        width = heats[after] - heats[after - 1]
        slope = (self.temperatures[after] - self.temperatures[after - 1]) / width
        first, last = (self.temperatures[after - 1] + slope * (heat - heats[after - 1]) for heat in (starts, ends))
        return first, last, (self.resistances[after] - self.resistances[after - 1]) * (ends - starts) / width


@dataclass(frozen=True, eq=False)
class Intervals:
    """Where the two curves overlap, cut at every corner of either. Each pair is at the hot end, then the cold."""

    heats: tuple[Floats, Floats]
    hot: tuple[Floats, Floats]
    cold: tuple[Floats, Floats]
    resistance: Floats

    @classmethod
    def of(cls, surfaces: Surfaces, hot_utility: float = 0.0) -> Intervals:
        """`hot_utility` is how far the cold curve overshoots the hot. Heats are along the cold curve."""
        hot, cold = surfaces.composites
        if not len(hot.heats) or not len(cold.heats):
            nothing = np.empty(0)
            return cls((nothing, nothing), (nothing, nothing), (nothing, nothing), nothing)
        hot = replace(hot, heats=hot.heats + hot_utility)
        last = max(min(hot.heats[-1], cold.heats[-1]), hot_utility)
        corners = np.sort(np.concatenate((hot.heats, cold.heats)).clip(hot_utility, last))
        # Where both curves step at one heat, a repeat or a sliver of round-off would pair the wrong temperatures.
        wide = np.diff(corners) > _SLIVER * last
        starts, ends = corners[:-1][wide], corners[1:][wide]
        hot_in, hot_out, hot_resistance = hot.over(starts, ends)
        cold_out, cold_in, cold_resistance = cold.over(starts, ends)
        return cls((starts, ends), (hot_in, hot_out), (cold_out, cold_in), hot_resistance + cold_resistance)

    @property
    def differences(self) -> tuple[Floats, Floats]:
        return self.hot[0] - self.cold[0], self.hot[1] - self.cold[1]

    @property
    def closest(self) -> float:
        return float(np.minimum(*self.differences).min(initial=np.inf))

    def area(self) -> float | None:
        """m². None where the curves touch or cross, which no area is enough for."""
        return float(self.areas.sum()) if self.closest > _TOUCHING_K else None

    @property
    def conductance(self) -> float:
        """U A = Σ Q / ΔT_lm, in kW/K."""
        return float(((self.heats[1] - self.heats[0]) / log_mean(*self.differences)).sum())

    @property
    def areas(self) -> Floats:
        return self.resistance / log_mean(*self.differences)


def log_mean(first: Floats, second: Floats) -> Floats:
    """The log-mean temperature difference, in K, from the approaches at an interval's two ends.

        ΔT_lm = (ΔT₁ − ΔT₂) / ln(ΔT₁ / ΔT₂)

    It is written with log1p, so that nearly equal approaches lose no precision. Source: `LMTD` in the ht library.

    >>> log_mean(np.array([30.0, 10.0]), np.array([10.0, 10.0])).round(2).tolist()
    [18.2, 10.0]
    """
    excess = (first - second) / second
    return second * np.divide(excess, np.log1p(excess), out=np.ones_like(excess), where=excess != 0)


def shells_needed(intervals: Intervals) -> Floats:
    """The 1-2 shells in series that each interval needs, as a real number.

        N = ln(ΔT₁ / ΔT₂) / ln W        W = (1 − R P) / (1 − P)        P = 0.9 × 2 / (1 + R + √(1 + R²))

    R is the smaller change of temperature over the larger, P the effectiveness of one fully used shell, and W the ratio
    of the approaches at that shell's ends. Source for the limit of P: `effectiveness_from_NTU` in the ht library, for a
    TEMA E shell of endless area.
    """
    hot_fall, cold_rise = intervals.hot[0] - intervals.hot[1], intervals.cold[0] - intervals.cold[1]
    larger, smaller = np.maximum(hot_fall, cold_rise), np.minimum(hot_fall, cold_rise)
    ratio = np.divide(smaller, larger, out=np.zeros_like(larger), where=larger > 0)
    effectiveness = SHARE_OF_LIMIT * 2 / (1 + ratio + np.hypot(1, ratio))
    transfer_units_a_shell = effectiveness / log_mean(1 - ratio * effectiveness, 1 - effectiveness)
    # Against a side at one temperature, the passes make no difference.
    return np.where(smaller > 1e-9, larger / log_mean(*intervals.differences) / transfer_units_a_shell, 0.0)


def in_shells(intervals: Intervals) -> tuple[int, Floats]:
    """The fewest 1-2 shells in series for one exchanger, and the correction F to each interval's log-mean difference.

    The shells are shared among the intervals as each needs them. Source: `F_LMTD_Fakheri` in the ht library, which
    holds for any real number of shells.
    """
    needed = shells_needed(intervals)
    count, corrections = max(math.ceil(needed.sum() - 1e-9), 1), np.ones(len(needed))
    if (crossing := np.flatnonzero(needed > _NO_SHELL)).size:
        from ht import F_LMTD_Fakheri

        (hot_in, hot_out), (cold_out, cold_in) = intervals.hot, intervals.cold
        # The formula is 0/0 for equal changes of temperature, and loses all precision beside them.
        fall, rise = hot_in - hot_out, cold_out - cold_in
        hot_out = hot_out + np.where(np.abs(fall - rise) < 1e-5 * rise, 2e-5 * rise, 0.0)
        arguments = np.column_stack((hot_in, hot_out, cold_in, cold_out, needed * count / needed.sum()))[crossing]
        corrections[crossing] = [F_LMTD_Fakheri(*each) for each in arguments.tolist()]
    return count, corrections


def fewest_shells(
    streams: Sequence[Stream], intervals: Intervals, divides: Sequence[float], units: Sequence[int]
) -> int:
    """`streams` include the utilities. `divides` are the heats along the curves at which the pinches lie.

    Every stream needs the shells of the intervals that it runs through, and at least one. All but one stream of each
    interval need them to themselves. The units already count the first shell of each.
    """
    running = np.append(0.0, shells_needed(intervals).cumsum())
    spans = np.concatenate([_spans(streams, "hot", intervals.hot), _spans(streams, "cold", intervals.cold)])
    cuts = np.searchsorted((intervals.heats[0] + intervals.heats[1]) / 2, [-math.inf, *divides, math.inf])
    count = 0
    for (start, end), least in zip(pairwise(cuts), units, strict=True):
        own = np.diff(running[spans.clip(start, end)])
        further = (own - 1).clip(min=0).sum() - max(running[end] - running[start] - 1, 0.0)
        count += least + max(math.ceil(further - 1e-9), 0)
    return count


def _spans(streams: Sequence[Stream], kind: Kind, temperatures: tuple[Floats, Floats]) -> NDArray[np.intp]:
    """For each stream of this kind, the first interval that it runs through and the first beyond it."""
    ends = np.array([(stream.supply, stream.target) for stream in streams if stream.kind == kind]).reshape(-1, 2)
    return np.searchsorted(-(temperatures[0] + temperatures[1]) / 2, np.sort(-ends))
