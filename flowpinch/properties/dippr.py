"""A property as a function of temperature in K, by its DIPPR or ChemSep equation.

Source: the `dippr` module of the chemicals library.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from flowpinch.model.flowsheet import Correlation

OfTemperature = Callable[[float], float]

_LARGEST_EXPONENT = 700.0
"""Its exponential is near the largest float. Equations are often used far beyond their range."""
REFERENCE_K = 298.15
"""Where ideal-gas enthalpies are zero, as heats of formation assume."""
_POLYNOMIALS = frozenset({1, 2, 3, 4, 5, 100})
_GAUSS_LEGENDRE = (
    (-0.9061798459386640, 0.2369268850561891),
    (-0.5384693101056831, 0.4786286704993665),
    (0.0, 0.5688888888888889),
    (0.5384693101056831, 0.4786286704993665),
    (0.9061798459386640, 0.2369268850561891),
)
"""The nodes and weights of five-point quadrature, which is exact for polynomials up to the ninth degree."""


def function_of(correlation: Correlation | None, critical_temperature: Callable[[], float]) -> OfTemperature | None:
    """None for an equation that is not known here.

    >>> function_of(Correlation(equation=2, coefficients=(1, 2), factor=10), lambda: 500)(300)
    6010.0
    """
    if correlation is None:
        return None
    a, b, c, d, e = (*correlation.coefficients, 0.0, 0.0, 0.0, 0.0)[:5]
    factor = correlation.factor
    match correlation.equation:
        case number if number in _POLYNOMIALS:
            return lambda t: factor * (a + t * (b + t * (c + t * (d + t * e))))
        case 10:
            return lambda t: factor * math.exp(a - b / (t + c)) if t + c > 0 else 0.0
        case 16:
            return lambda t: factor * (a + math.exp(b / t + c + t * (d + t * e)))
        case 101:
            return lambda t: factor * math.exp(min(a + b / t + c * math.log(t) + d * t**e, _LARGEST_EXPONENT))
        case 102:
            return lambda t: factor * a * t**b / (1 + c / t + d / t**2)
        case 105:
            return lambda t: factor * a / b ** (1 + max(1 - t / c, 0.0) ** d) if b > 0 else 0.0
        case 106:
            critical = critical_temperature()
            return lambda t: factor * a * (1 - r) ** (b + r * (c + r * (d + r * e))) if (r := t / critical) < 1 else 0.0
        case 107:
            return lambda t: factor * (a + b * _over(math.sinh, c / t) ** 2 + d * _over(math.cosh, e / t) ** 2)
    return None


def _over(hyperbolic: Callable[[float], float], x: float) -> float:
    x = min(abs(x), _LARGEST_EXPONENT) or 1e-100
    return x / hyperbolic(x)


def integrated(heat_capacity: OfTemperature) -> OfTemperature:
    """J/mol above 25 °C, from J/(kmol K).

    >>> round(integrated(lambda t: 30_000.0)(398.15), 9)
    3000.0
    """

    def enthalpy(temperature: float) -> float:
        middle, half = (temperature + REFERENCE_K) * 0.5, (temperature - REFERENCE_K) * 0.5
        total = 0.0
        for node, weight in _GAUSS_LEGENDRE:
            total += weight * heat_capacity(middle + half * node)
        return total * half / 1e3

    return enthalpy


def enthalpy_of(correlation: Correlation, heat_capacity: OfTemperature) -> OfTemperature:
    """As `integrated`, but sooner for the two equations that most compounds have. `heat_capacity` is its function.

    >>> line = Correlation(equation=2, coefficients=(20_000, 20))
    >>> round(enthalpy_of(line, lambda t: 20_000 + 20 * t)(398.15), 9)  # 20 × 100 + 0.01 × (398.15² − 298.15²)
    2696.3
    """
    a, b, c, d, e = (*correlation.coefficients, 0.0, 0.0, 0.0, 0.0)[:5]
    factor = correlation.factor / 1e3

    def of_a_polynomial(t: float) -> float:
        return factor * t * (a + t * (b / 2.0 + t * (c / 3.0 + t * (d / 4.0 + t * e / 5.0))))

    def of_an_exponential(temperature: float) -> float:
        middle, half = (temperature + REFERENCE_K) * 0.5, (temperature - REFERENCE_K) * 0.5
        total = 2.0 * a
        for node, weight in _GAUSS_LEGENDRE:
            t = middle + half * node
            total += weight * math.exp(b / t + c + t * (d + t * e))
        return factor * total * half

    if correlation.equation in _POLYNOMIALS:
        at_the_reference = of_a_polynomial(REFERENCE_K)
        return lambda t: of_a_polynomial(t) - at_the_reference
    return of_an_exponential if correlation.equation == 16 else integrated(heat_capacity)
