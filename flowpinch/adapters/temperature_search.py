"""A pressure-enthalpy flash from a simulator's enthalpy at a temperature, for where its own stops short.

Simulators use Newton's method, which can miss near a bubble or dew point and say nothing. A bracketed search can't.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from scipy.optimize import brentq

MOST_MISS_KJ_KG = 0.1
"""A flash that ends further from its enthalpy has not converged. It is a tenth of a kelvin of a gas."""
_RATIOS = 1.02, 1.05, 1.1, 1.2, 1.4, 1.8, 2.5, 4.0
"""Of absolute temperature, tried in turn until one holds the answer."""
_WITHIN_K = 1e-5


class Found(NamedTuple):
    kelvin: float
    boiled: float | None
    """Where the enthalpy jumps at that temperature, as a pure fluid's does, the share of the jump that lies below."""


def temperature_of(enthalpy: float, enthalpy_at: Callable[[float], float], near_K: float) -> Found:
    """In kJ/kg and K. Raises ArithmeticError if no temperature has that enthalpy.

    >>> kelvin, boiled = temperature_of(900, lambda t: 4 * (t - 273) + 2000 * (t > 373), 300)
    >>> round(kelvin), round(boiled, 3)
    (373, 0.25)
    """
    direction = -1 if enthalpy_at(near_K) > enthalpy else 1
    ends = (near_K * ratio**direction for ratio in _RATIOS)
    beyond = next((kelvin for kelvin in ends if direction * (enthalpy_at(kelvin) - enthalpy) > 0), None)
    if beyond is None:
        raise ArithmeticError("no temperature has that enthalpy")
    kelvin = float(brentq(lambda t: enthalpy_at(t) - enthalpy, near_K, beyond, xtol=_WITHIN_K))
    if abs(enthalpy_at(kelvin) - enthalpy) <= MOST_MISS_KJ_KG:
        return Found(kelvin, None)
    below, above = (enthalpy_at(kelvin + step) for step in (-2 * _WITHIN_K, 2 * _WITHIN_K))
    return Found(kelvin, (enthalpy - below) / (above - below))
