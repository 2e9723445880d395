"""A gas turbine whose exhaust is laid against the grand composite curve."""

from __future__ import annotations

from collections.abc import Callable

from flowpinch.costing import defaults
from flowpinch.model.curve import Curve
from flowpinch.model.engines import Exhaust
from flowpinch.model.machine_entries import GasTurbineEntry

CONTRIBUTION_K = defaults.CONTRIBUTIONS["flue gas"]
LEAST_TOTAL_EFFICIENCY = 0.65
"""Below this, more of the turbine stands across the pinch than a heat-led design allows."""
_EXHAUST_KJ_KG_K = 1.1
_WORTH_A_TURBINE = 0.01
"""Of the heating."""


def exhaust(sink: Curve | None, turbine: GasTurbineEntry) -> Exhaust | None:
    """The smallest turbine that gives all the heat it can at a fair efficiency, unless the study states its size.

    All fuel that does not become work is in the exhaust, counted from ambient.
    """
    hot, span = turbine.exhaust, turbine.exhaust - defaults.AMBIENT_C
    work_for_a_cp = span * turbine.efficiency / (1 - turbine.efficiency)

    def most_heat(stack: float) -> float:
        return _most_heat(sink, hot - CONTRIBUTION_K, stack - CONTRIBUTION_K) if sink else 0.0

    if turbine.power:
        cp = turbine.power / work_for_a_cp
        stack = _coolest(lambda trial: cp * (hot - trial) <= most_heat(trial), turbine.stack, hot)
    else:
        used = (LEAST_TOTAL_EFFICIENCY - turbine.efficiency) / (1 - turbine.efficiency)
        hottest = max(hot - used * span, turbine.stack)
        if not sink or (heat := most_heat(hottest)) < _WORTH_A_TURBINE * sink.duty:
            return None
        stack = _coolest(lambda trial: most_heat(trial) >= heat * (1 - 1e-9), turbine.stack, hottest)
        cp = heat / (hot - stack)
    return Exhaust(hot, stack, cp * (hot - stack), cp * work_for_a_cp, cp / _EXHAUST_KJ_KG_K)


def _most_heat(sink: Curve, hot: float, cold: float) -> float:
    """Of a straight line between two shifted temperatures, if the process is to take all of it."""
    if cold < sink.supply - 1e-9:
        return 0.0
    corners = [temperature for _, temperature in sink.points if cold < temperature <= hot]
    needs = (sink.heat_until(each, "cold", inclusive=False) * (hot - cold) / (each - cold) for each in corners)
    return min([sink.heat_until(hot, "cold", inclusive=False), *needs])


def _coolest(will_do: Callable[[float], bool], low: float, high: float) -> float:
    if will_do(low):
        return low
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (low, middle) if will_do(middle) else (middle, high)
    return high
