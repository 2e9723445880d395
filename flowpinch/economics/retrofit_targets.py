"""Saving against investment for an existing plant, before any project is drawn."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from flowpinch.economics.results import RatedExchanger, RetrofitStep, RetrofitTargets
from flowpinch.economics.sweep import last_true, threshold, widest_approach
from flowpinch.model.immutable import immutable
from flowpinch.model.problem import CostLaw
from flowpinch.model.table import Table
from flowpinch.pinch.area import Intervals, Surfaces
from flowpinch.pinch.targets import targets_of

LEAST_NEW_EFFICIENCY = 0.85
"""New area is placed by pinch design, so it is used nearly as well as the target's, however poor the old network is."""
LARGEST_UNIT_M2 = 500.0
"""About the largest shell that is fitted into a plant that stands."""
_CLOSEST_K = 1.0
"""The curve ends at this approach, where the area has long outrun any payback."""
_STEPS = 30
"""Points on the curve, at equal ratios of the approach. That is enough to draw it smoothly."""


@immutable
class RetrofitTerms:
    law: CostLaw
    price_of_heat: float | None
    """What recovering one more kW saves a year, in heating and cooling together."""
    payback: float
    new_area_efficiency: float | None = None


def retrofit_targets(
    surfaces: Surfaces,
    stream_count: int,
    hot_utility: float,
    exchangers: Sequence[RatedExchanger],
    terms: RetrofitTerms,
) -> RetrofitTargets:
    """Saving against investment, at a constant area efficiency α.

        α = A_target / A_existing, at today's recovery        ΔA = (A_target(ΔT_min) − A_target today) / α

    A poor network does not bind new area to be as poor, so that is given an α of at least 0.85. Source: Linnhoff March
    (1998), section 6.2.1 to 6.2.3.
    """
    effective = effective_approach(surfaces, hot_utility)
    matches = [exchanger for exchanger in exchangers if exchanger.recovers]
    areas = [match.area for match in matches if match.area is not None]
    existing = sum(areas) if len(areas) == len(matches) else None
    needed = None if effective is None else Intervals.of(surfaces, hot_utility).area()
    existing_efficiency = needed / existing if needed and existing else 0.0
    efficiency = terms.new_area_efficiency or min(max(existing_efficiency, LEAST_NEW_EFFICIENCY), 1.0)

    def step(dt_min: float) -> RetrofitStep | None:
        targets = targets_of(surfaces.segments, dt_min)
        heat, area = hot_utility - targets.hot_utility, Intervals.of(surfaces, targets.hot_utility).area()
        if area is None or needed is None or not terms.price_of_heat or heat <= 1e-4 * targets.heat_recovery:
            return None
        added = max(area - needed, 0.0) / efficiency
        matches_in_proportion = (stream_count - 1) * heat / targets.heat_recovery
        units = max(math.ceil(matches_in_proportion - 1e-9), math.ceil(added / LARGEST_UNIT_M2), 1)
        return RetrofitStep(dt_min, heat, added, units, terms.law.capital(added, units), heat * terms.price_of_heat)

    approaches = (
        np.geomspace(effective, _CLOSEST_K, _STEPS + 1)[1:].tolist() if effective and effective > _CLOSEST_K else []
    )
    # Below a threshold the target stands still, so the curve ends there.
    if (limit := threshold(surfaces.segments)) and approaches and limit > approaches[-1]:
        approaches = [*(dt_min for dt_min in approaches if dt_min > limit), limit]
    # Wherever else it does, the widest approach that reaches it is the one to quote.
    by_heat = {f"{found.heat_saved:.8g}": found for dt_min in approaches[::-1] if (found := step(dt_min))}
    curve = sorted(by_heat.values(), key=lambda found: found.heat_saved)
    target = next((found for found in reversed(curve) if found.payback <= terms.payback), None)
    if target and target is not curve[-1]:
        beyond = curve[curve.index(target) + 1].dt_min
        edge = last_true(
            lambda dt_min: (found := step(dt_min)) is None or found.payback > terms.payback, beyond, target.dt_min
        )
        refined = step(edge + 1e-3)
        target = refined if refined and refined.payback <= terms.payback else target
    real = sum(match.area or 0.0 for match in matches if match.area_is_real)
    return RetrofitTargets(effective, existing, real, needed, efficiency, terms.payback, Table(curve), target)


def effective_approach(surfaces: Surfaces, hot_utility: float) -> float | None:
    """The minimum approach at which the target is what the plant uses. With no recovery, where recovery ends."""
    segments = surfaces.segments
    close, widest = 1e3 * segments.negligible_heat, widest_approach(segments)
    most = targets_of(segments, widest).hot_utility

    def within_reach(dt_min: float) -> bool:
        target = targets_of(segments, dt_min).hot_utility
        return target <= hot_utility + close and target < most - close

    return last_true(within_reach, 0.0, widest) if within_reach(0.0) else None
