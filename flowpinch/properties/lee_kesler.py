"""The corresponding-states correlations of Lee and Kesler (AIChE Journal 21, 510, 1975).

    X = X_simple + (ω / ω_octane)(X_octane − X_simple)

X is the reduced enthalpy departure, which each reference fluid gives by a modified Benedict-Webb-Rubin equation.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from flowpinch.properties.phases import GAS_CONSTANT, PhaseKind, PropertyError, Vector


class _Fluid(NamedTuple):
    b: tuple[float, float, float, float]
    c: tuple[float, float, float, float]
    d: tuple[float, float]
    beta: float
    gamma: float


_SIMPLE = _Fluid(
    (0.1181193, 0.265728, 0.154790, 0.030323),
    (0.0236744, 0.0186984, 0.0, 0.042724),
    (0.155488e-4, 0.623689e-4),
    0.65392,
    0.060167,
)
_OCTANE = _Fluid(
    (0.2026579, 0.331511, 0.027655, 0.203488),
    (0.0313385, 0.0503618, 0.016901, 0.041577),
    (0.48736e-4, 0.0740336e-4),
    1.226,
    0.03754,
)
_OCTANE_ACENTRIC = 0.3978
"""The correlation's own value, which its constants were fitted with."""
_DENSER_THAN_ANY_LIQUID = 18.0
"""A reduced density, Pc V / (R Tc) inverted, from which Newton's method comes down on the liquid root."""
_FALSE_BRANCHES_BELOW = 0.95
"""A reduced temperature. Below it the equation has loops between its two true branches."""
_LAST_STEP = 1e-5
"""Of the density. Newton's method squares its error, so a step this small leaves about 1e-10."""


class Critical(NamedTuple):
    temperature: float
    pressure: float
    acentric: float


class Departure:
    """Enthalpy less that of the ideal gas, with the paper's mixing rules."""

    def __init__(self, criticals: Sequence[Critical]) -> None:
        self._terms = [(each.acentric, math.sqrt(each.temperature), math.cbrt(_volume(each))) for each in criticals]

    def __call__(self, kind: PhaseKind, fractions: Vector, temperature: float, pressure: float) -> float:
        """Vc = ΣΣ x_i x_j (s_i + s_j)³ / 8, with s = ∛V. Vc Tc is the same, with y = x √Tc in place of x.

        The cube is expanded in powers of s, so that the sums take one pass.
        """
        acentric = v0 = v1 = v2 = v3 = t0 = t1 = t2 = t3 = 0.0
        for x, (own_acentric, root_T, s) in zip(fractions, self._terms, strict=True):
            acentric, y = acentric + x * own_acentric, x * root_T
            v0, v1, v2, v3 = v0 + x, v1 + x * s, v2 + x * s * s, v3 + x * s * s * s
            t0, t1, t2, t3 = t0 + y, t1 + y * s, t2 + y * s * s, t3 + y * s * s * s
        volume = (v0 * v3 + 3.0 * v1 * v2) / 4.0
        critical = (t0 * t3 + 3.0 * t1 * t2) / 4.0 / volume
        reduced = temperature / critical, pressure * volume / (_compressibility(acentric) * critical)
        return GAS_CONSTANT * critical * reduced_departure(kind, *reduced, acentric)


def reduced_departure(kind: PhaseKind, temperature: float, pressure: float, acentric: float) -> float:
    """(H − H°)/(R Tc) at a reduced temperature and pressure."""
    simple, octane = _departure(_SIMPLE, kind, temperature, pressure), _departure(_OCTANE, kind, temperature, pressure)
    return simple + acentric / _OCTANE_ACENTRIC * (octane - simple)


def fraction_heat_capacity(watson_k: float, acentric: float) -> tuple[float, float, float]:
    """A, B and C of a petroleum fraction's ideal-gas Cp = A + BT + CT², in kJ/(kg K) (Kesler and Lee, 1976)."""
    k = watson_k
    correction = ((12.8 - k) * (10 - k) / (10 * acentric)) ** 2 if 10 < k < 12.8 else 0.0
    return (
        -1.41779 + 0.11828 * k - correction * (1.09223 - 2.48245 * acentric),
        (-6.99724 + 8.69326 * k - 0.27715 * k * k) * 1e-4 + correction * (3.434 - 7.14 * acentric) * 1e-3,
        -2.2582e-6 + correction * (7.2661 - 9.2561 * acentric) * 1e-7,
    )


def _compressibility(acentric: float) -> float:
    return 0.2905 - 0.085 * acentric


def _volume(critical: Critical) -> float:
    """Over the gas constant."""
    return _compressibility(critical.acentric) * critical.temperature / critical.pressure


def _departure(fluid: _Fluid, kind: PhaseKind, t: float, pressure: float) -> float:
    starts = (0.0, _DENSER_THAN_ANY_LIQUID) if kind == "vapour" else (_DENSER_THAN_ANY_LIQUID, 0.0)
    density = _density(fluid, t, pressure, starts[0]) or _density(fluid, t, pressure, starts[1])
    if not density:
        raise PropertyError("the Lee-Kesler equation has no root here")
    (_, b2, b3, b4), (_, c2, c3, c4), (_, d2), beta, gamma = fluid
    spread = gamma * density**2
    tail = c4 / (2 * t**3 * gamma) * (beta + 1 - (beta + 1 + spread) * math.exp(-spread))
    return (
        pressure / density
        - t
        - (b2 + 2 * b3 / t + 3 * b4 / t**2) * density
        - (c2 - 3 * c3 / t**2) * density**2 / 2
        + d2 * density**5 / 5
        + 3 * t * tail
    )


def _density(fluid: _Fluid, t: float, pressure: float, density: float) -> float | None:
    """By Newton's method from one side. None where that side's branch ends before it reaches the pressure."""
    (b1, b2, b3, b4), (c1, c2, c3, c4), (d1, d2), beta, gamma = fluid
    b, c, d, e = b1 - b2 / t - b3 / t**2 - b4 / t**3, c1 - c2 / t + c3 / t**3, d1 + d2 / t, c4 / t**3
    last_slope, has_false_branches, wanted = math.inf, t < _FALSE_BRANCHES_BELOW, pressure / t
    for _ in range(100):
        square = density * density
        spread = gamma * square
        fifth, decay = square * square * density, e * square * math.exp(-spread)
        value = density * (1.0 + b * density + c * square + d * fifth + decay * (beta + spread))
        slope = 1.0 + 2.0 * b * density + 3.0 * c * square + 6.0 * d * fifth
        slope += decay * (3.0 * beta + spread * (5.0 - 2.0 * beta - 2.0 * spread))
        # Well below the critical point each branch flattens towards its end. A steeper slope is a false one.
        if slope <= 0.0 or (has_false_branches and slope > 1.001 * last_slope):
            return None
        last_slope = slope
        step = (wanted - value) / slope
        density += step if step < 1.0 else 1.0
        if density <= 0.0:
            return None
        if abs(step) < _LAST_STEP * density:
            return density
    return None
