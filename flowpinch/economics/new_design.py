"""Utilities, area, units and cost for a network built from scratch, at any one minimum approach."""

from __future__ import annotations

import math
import statistics
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import permutations

import numpy as np

from flowpinch.economics.correlations import LARGEST_SHELL_M2
from flowpinch.economics.costing import Correlations, ThermalDesign, premium
from flowpinch.economics.results import NewDesign
from flowpinch.economics.sides import Side
from flowpinch.economics.sizing import Sizer
from flowpinch.model.curve import Curve, Point
from flowpinch.model.immutable import immutable
from flowpinch.model.network import COLD_UTILITY, HOT_UTILITY
from flowpinch.model.problem import Stream, Utility
from flowpinch.pinch.area import Intervals, Surfaces, fewest_shells, in_shells
from flowpinch.pinch.cascade import Floats, Segments
from flowpinch.pinch.fewest_units import BalancedRegions
from flowpinch.pinch.placement import Placement, place
from flowpinch.pinch.results import Balanced, Pinch, Targets, Units
from flowpinch.pinch.targets import pinch_at, targets_of, unshifted_composites

_NO_AREA = 1e-6
"""Of the whole. Less than this outside a furnace is round-off."""


class DesignTargeter:
    """The streams are gathered once, for any number of minimum approaches."""

    def __init__(
        self, streams: Sequence[Stream], utilities: Sequence[Utility], sizer: Sizer, in_use: Collection[str] = ()
    ) -> None:
        """`in_use` names the utilities that have an exchanger today."""
        self.streams, self.utilities, self.sizer, self._in_use = streams, utilities, sizer, in_use
        self.owners = np.repeat(np.arange(len(streams)), [stream.segment_count for stream in streams])
        self.surfaces = Surfaces.of(streams, sizer.films, np.zeros(len(self.owners)), self.premiums)
        """Their further rates are the share that is fired, and the premium on their metal."""

    @property
    def segments(self) -> Segments:
        return self.surfaces.segments

    def at(self, dt_min: float) -> TargetedDesign:
        utilities = list(self.utilities)
        placement = every = place(self.segments, utilities, dt_min)
        while trifle := self._too_small(placement):
            utilities.remove(trifle)
            if not (without := place(self.segments, utilities, dt_min)).is_complete:
                break
            placement = without
        placed = {(level.utility.name, level.kind): (level, duty) for level, duty in placement.duties}
        duties = tuple(placed.get((level.utility.name, level.kind), (level, 0.0)) for level, _ in every.duties)
        worth_using = tuple(dict.fromkeys(level.utility for level, _ in placement.duties))
        return TargetedDesign(self, dt_min, replace(placement, duties=duties), worth_using)

    @cached_property
    def sides(self) -> list[Side]:
        return list(map(self.sizer.side, self.streams))

    @cached_property
    def premiums(self) -> Floats:
        """For each segment, as its metal goes by its own temperatures."""
        if not isinstance(self.sizer.costing, Correlations):
            return np.zeros(len(self.owners))
        return np.array(
            [
                premium(replace(side, coldest=min(ends), hottest=max(ends)))
                for stream, side in zip(self.streams, self.sides, strict=True)
                for _, *ends in stream.segments.segments()
            ]
        )

    @cached_property
    def piping(self) -> float:
        """For one unit: that of the median stream."""
        return statistics.median([self.sizer.costing.piping([side]) for side in self.sides] or [0.0])

    def _too_small(self, placement: Placement) -> Utility | None:
        """A level that saves less, beside the next one in use, than the smallest exchanger costs a year."""
        costing = self.sizer.costing
        if not isinstance(costing, Correlations) or placement.bill.cost is None:
            return None
        savings = [
            (duty * ((other.price or 0.0) - (level.price or 0.0)), level.utility)
            for (level, duty), (other, _) in permutations(placement.in_use, 2)
            if level.kind == other.kind and level.extremity < other.extremity and level.utility.name not in self._in_use
        ]
        saving, utility = min(savings, key=lambda each: each[0], default=(math.inf, None))
        return utility if saving < costing.law.annual_factor * costing.law.fixed else None


@immutable
class TargetedDesign:
    targeter: DesignTargeter
    dt_min: float
    placement: Placement
    worth_using: tuple[Utility, ...]
    """The utilities on offer, less any whose load would not pay for its exchanger."""

    @cached_property
    def targets(self) -> Targets:
        return targets_of(self.targeter.segments, self.dt_min)

    def summary(self) -> NewDesign:
        """The targets at this minimum approach: total annual cost = utilities + f × capital.

        Source: Linnhoff March (1998), section 6.1.3.
        """
        targets, bill, law = self.targets, self.placement.bill, self.targeter.sizer.costing.law
        area, units = self.area, sum(self._regions.between_pinches)
        capital = None if area is None else self._capital(area, units)
        return NewDesign(
            dt_min=targets.dt_min,
            hot_utility=targets.hot_utility,
            cold_utility=targets.cold_utility,
            pinch=targets.pinches[0] if targets.pinches else None,
            bill=bill,
            area=area,
            units=units,
            capital=capital,
            total_annual_cost=None if capital is None or bill.cost is None else bill.cost + law.annual_factor * capital,
        )

    @cached_property
    def area(self) -> float | None:
        return self._intervals.area() if self.placement.is_complete else None

    def units(self) -> Units:
        return self._regions.units()

    def shells(self) -> int | None:
        if not self.area:
            return None if self.area is None else 0
        streams = [*self.targeter.streams, *self.utility_streams]
        regions = self._regions
        by_passes = fewest_shells(streams, self._intervals, regions.cold_heat_above_each(), regions.between_pinches)
        has_a_largest = isinstance(self.targeter.sizer.costing, Correlations)
        return max(by_passes, math.ceil(self.area / LARGEST_SHELL_M2) * has_a_largest)

    def utility_pinches(self) -> list[Pinch]:
        """Where no heat passes only because a milder utility is used to the full."""
        process = [pinch.shifted for pinch in self.targets.pinches]
        idle = (min(process), max(process)) if process else (np.inf, np.inf)
        temperatures = (
            temperature
            for temperature in self._regions.inner_pinches()
            if not idle[0] - 1e-6 <= temperature <= idle[1] + 1e-6
        )
        return [pinch_at(temperature, self.dt_min, latent_above=False) for temperature in dict.fromkeys(temperatures)]

    def balanced(self) -> Balanced:
        dt_min, placement = self.dt_min, self.placement
        hot, cold = unshifted_composites(self._balanced.segments, placement.unmet_cooling)
        cascade = Segments.of(self.utility_streams).cascade(dt_min)
        heating = sum(duty for level, duty in placement.in_use if level.kind == "hot")
        # A hot utility shows as the heat that is still to come, and a cold one as the heat taken so far.
        line: list[Point] = list(
            zip(np.abs(heating - cascade.flows).tolist(), cascade.temperatures.repeat(2).tolist(), strict=True)
        )
        return Balanced(hot, cold, Curve.through(line[::-1]).points)

    def _capital(self, area: float, units: int) -> float:
        """A law of the user's has the area shared evenly among the U units: capital = U (a + b (A / U)^c).

        The correlations share it among the S shells, after each interval's correction F and premium p:

            capital = S C(A_F / S) (1 + Σ p A / F / A_F) + U × piping + furnaces        A_F = Σ A / F
        """
        targeter, costing = self.targeter, self.targeter.sizer.costing
        if not isinstance(costing, Correlations) or not area:
            return costing.law.capital(area, units)
        _, fired, premiums = self._intervals.rates
        areas = self._intervals.areas / in_shells(self._intervals)[1] * (1 - fired)
        tubular, capital = float(areas.sum()), units * targeter.piping
        if tubular > _NO_AREA * area:
            shells = max((self.shells() or 1) - bool(fired.max() > _NO_AREA), math.ceil(tubular / LARGEST_SHELL_M2))
            capital += costing.tubular(tubular, shells) * (1 + float(areas @ premiums) / tubular)
        return capital + sum(self._furnaces())

    def _furnaces(self) -> Iterator[float]:
        """Each is built for the hottest stream that is heated."""
        for side, (_, duty) in zip(self._utility_sides, self.placement.in_use, strict=True):
            if side.utility == "flue gas" and (heated := [each for each in self.targeter.sides if each.is_heated]):
                design = ThermalDesign(side, max(heated, key=lambda each: each.hottest), duty, 1.0)
                yield self.targeter.sizer.costing.exchanger(design).capital

    @cached_property
    def utility_streams(self) -> list[Stream]:
        return [level.stream(duty) for level, duty in self.placement.in_use]

    @cached_property
    def _utility_sides(self) -> list[Side]:
        return [Side.of_utility(level, duty) for level, duty in self.placement.in_use]

    @cached_property
    def _balanced(self) -> Surfaces:
        sides, films = self._utility_sides, self.targeter.sizer.films
        fired, premiums = [side.utility == "flue gas" for side in sides], list(map(premium, sides))
        return self.targeter.surfaces + Surfaces.of(self.utility_streams, films, fired, premiums)

    @cached_property
    def _intervals(self) -> Intervals:
        return Intervals.of(self._balanced)

    @cached_property
    def _regions(self) -> BalancedRegions:
        targeter, placement, dt_min = self.targeter, self.placement, self.dt_min
        segments = self._balanced.segments
        if not placement.is_complete:
            segments += Segments.of(self._unmet())
        utilities = len(targeter.streams) + np.arange(len(segments.surplus) - len(targeter.owners))
        return BalancedRegions(segments, np.concatenate((targeter.owners, utilities)), dt_min)

    def _unmet(self) -> list[Stream]:
        """What no utility can do, as streams beyond all the others."""
        hot_ends, cold_ends = self.targeter.segments.shifted(self.dt_min)
        top, bottom = float(hot_ends.max(initial=0.0)) + 1, float(cold_ends.min(initial=0.0)) - 1
        heating, cooling = self.placement.unmet_heating, self.placement.unmet_cooling
        return [
            Stream(HOT_UTILITY, "hot", Curve.straight(top, top, heating), dt_contribution=0.0),
            Stream(COLD_UTILITY, "cold", Curve.straight(bottom, bottom, cooling), dt_contribution=0.0),
        ]
