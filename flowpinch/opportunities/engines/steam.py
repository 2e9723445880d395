"""A back-pressure turbine that sends its exhaust to the process."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from flowpinch.model.curve import Curve
from flowpinch.model.engines import Exhaust
from flowpinch.model.errors import InputError
from flowpinch.model.figures import figure
from flowpinch.model.problem import Utility
from flowpinch.model.study import Study
from flowpinch.opportunities.boiler_house import COOLEST_MAIN_C, BoilerHouse
from flowpinch.properties import steam

_EVEN_LEVELS, _MOST_CORNERS = 60, 60
_WORTH_A_SECOND_LEVEL = 0.1


class Level(NamedTuple):
    condensing: float
    contribution: float


def levels(
    sink: Curve | None, dt_min: float, mains: Sequence[Utility], study: Study, boiler: BoilerHouse
) -> list[Level]:
    """The study's back pressures, or else the user's own mains, or else the one or two that give most work."""
    half = dt_min / 2
    if pressures := study.steam_turbine.exhaust:
        found = sorted({Level(steam.boiling_point(pressure), half) for pressure in pressures})
        if found[-1].condensing > boiler.hottest_exhaust:
            most = figure(steam.vapour_pressure(boiler.hottest_exhaust), 3)
            raise InputError(f"steam_turbine.exhaust must be under {most} bar. Lower it, or raise boiler.pressure.")
        return found
    usable = [main for main in mains if main.supply <= boiler.hottest_exhaust]
    if usable:
        return sorted(Level(m.supply, half if m.dt_contribution is None else m.dt_contribution) for m in usable)
    return _best_levels(sink, half, boiler) if sink else []


def exhausts(levels: Sequence[Level], sink: Curve | None, boiler: BoilerHouse, work: float | None) -> list[Exhaust]:
    """One for each level, which takes all that it can from the coolest up. A stated `work` scales them all."""
    found = [boiler.exhaust(level.condensing, heat) for level, heat in zip(levels, _heats(levels, sink), strict=True)]
    if work is None or not found:
        return found
    if not any(each.heat for each in found):
        found[0] = boiler.exhaust(levels[0].condensing, 1.0)
    scale = work / sum(each.work for each in found)
    return [replace(each, heat=scale * each.heat, work=scale * each.work, flow=scale * each.flow) for each in found]


def _heats(levels: Sequence[Level], sink: Curve | None) -> Iterator[float]:
    served = 0.0
    for condensing, contribution in levels:
        reach = sink.heat_until(round(condensing - contribution, 9), "cold", inclusive=True) if sink else 0.0
        yield max(reach - served, 0.0)
        served = max(reach, served)


def _best_levels(sink: Curve, contribution: float, boiler: BoilerHouse) -> list[Level]:
    corners = [temperature + contribution for _, temperature in sink.points]
    low, high = max(corners[0], COOLEST_MAIN_C), min(max(corners[-1], COOLEST_MAIN_C), boiler.hottest_exhaust)
    if low > high:
        return []
    tried = (*np.linspace(low, high, _EVEN_LEVELS).tolist(), *corners[:: len(corners) // _MOST_CORNERS + 1])
    temperatures = sorted({math.ceil(10 * each - 1e-6) / 10 for each in tried if low <= each <= high})
    options = [Level(each, contribution) for each in temperatures]

    def work(chosen: Sequence[Level]) -> float:
        return sum(each.work for each in exhausts(chosen, sink, boiler, None))

    one = max(((each,) for each in options), key=work)
    two = max(combinations(options, 2), key=work, default=one)
    return list(two if work(two) > (1 + _WORTH_A_SECOND_LEVEL) * work(one) else one)
