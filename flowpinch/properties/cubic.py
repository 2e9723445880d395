"""The Peng-Robinson and Soave-Redlich-Kwong equations of state.

A curve takes hundreds of flashes, so these are the few terms that a flash needs, at a third of the cost of thermo's
general ones. Source: `PRMIX` and `SRKMIX` in the thermo library, which the tests hold them against.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from operator import mul
from typing import NamedTuple

from flowpinch.model.flowsheet import Interaction
from flowpinch.properties.compounds import Component
from flowpinch.properties.lee_kesler import Departure
from flowpinch.properties.phases import GAS_CONSTANT, PhaseKind, PropertyError, Vector, check_temperature, weighted


class Equation(NamedTuple):
    """P = RT/(V − b) − aα/(V² + ubV + wb²), with √α = 1 + m(1 − √Tr) and m a polynomial in the acentric factor."""

    omega_a: float
    omega_b: float
    u: float
    w: float
    m: tuple[float, float, float]


PENG_ROBINSON = Equation(0.4572355289213822, 0.0777960739038885, 2, -1, (0.37464, 1.54226, -0.26992))
SRK = Equation(0.4274802335403414, 0.0866403499649577, 1, 0, (0.480, 1.574, -0.176))

_CRITICAL_VOLUME_OVER_B = 3.9
"""V/b at the critical point is 3.95 for Peng-Robinson and 3.85 for SRK. A denser lone phase is called a liquid."""


class Cubic:
    liquid_can_split = True

    def __init__(
        self,
        equation: Equation,
        components: Sequence[Component],
        pairs: Mapping[tuple[int, int], Interaction],
        *,
        lee_kesler: bool,
    ) -> None:
        self.equation = equation
        self.components = components
        self.criticals = [component.critical for component in components]
        self.root_as = [GAS_CONSTANT * t * math.sqrt(equation.omega_a / p) for t, p, _ in self.criticals]
        self.bs = [equation.omega_b * GAS_CONSTANT * t / p for t, p, _ in self.criticals]
        self.ms = [weighted(equation.m, (1, acentric, acentric**2)) for _, _, acentric in self.criticals]
        self.kijs = [[0.0] * len(components) for _ in components]
        for (i, j), pair in pairs.items():
            self.kijs[i][j] = self.kijs[j][i] = pair.kij
        self.has_kijs = any(map(any, self.kijs))
        self.delta = math.sqrt(equation.u**2 - 4 * equation.w)
        self.departure = Departure(self.criticals) if lee_kesler else None

    def at(self, temperature: float, pressure: float) -> _Conditions:
        return _Conditions(self, temperature, pressure)


class _Mixture(NamedTuple):
    """In the equation's dimensionless terms: Z = PV/RT, A = aαP/(RT)² and B = bP/RT."""

    Z: float
    A: float
    B: float
    A_sums: list[float]
    """For each component i, Σ_j x_j A_ij."""
    L: float
    """ln[(2Z + B(u + δ)) / (2Z + B(u − δ))] / (δB), where δ = √(u² − 4w). Every departure function has it."""


class _Conditions:
    def __init__(self, model: Cubic, temperature: float, pressure: float) -> None:
        self._model, self._temperature, self._pressure = model, temperature, pressure
        check_temperature(temperature)
        RT = GAS_CONSTANT * temperature
        scale = math.sqrt(pressure) / RT
        self._root_alphas = [
            1 + m * (1 - math.sqrt(temperature / critical.temperature))
            for m, critical in zip(model.ms, model.criticals, strict=True)
        ]
        self._root_As = [scale * a * abs(alpha) for a, alpha in zip(model.root_as, self._root_alphas, strict=True)]
        self._Bs = [b * pressure / RT for b in model.bs]

    def ln_volatilities(self) -> Vector:
        """By Wilson's correlation: ln K = ln(Pc/P) + 5.373 (1 + ω)(1 − Tc/T)."""
        return [
            math.log(pressure / self._pressure) + 5.373 * (1 + acentric) * (1 - temperature / self._temperature)
            for temperature, pressure, acentric in self._model.criticals
        ]

    def ln_fugacity_coefficients(self, kind: PhaseKind, fractions: Vector) -> Vector:
        """ln φ_i = (B_i / B)(Z − 1 + A L) − ln(Z − B) − 2 L Σ_j x_j A_ij"""
        Z, A, B, A_sums, L = self._solve(kind, fractions)
        B_factor, ln_Z_less_B = (Z - 1 + A * L) / B, math.log(Z - B)
        return [B_factor * B_i - ln_Z_less_B - 2 * L * A_sum for B_i, A_sum in zip(self._Bs, A_sums, strict=False)]

    def enthalpy(self, kind: PhaseKind, fractions: Vector) -> float:
        """J/mol: H = H_ideal gas + RT (Z − 1 − L (A − T dA/dT)), with only α differentiated in A."""
        model, temperature = self._model, self._temperature
        ideal = weighted(fractions, [component.ideal_gas_enthalpy(temperature) for component in model.components])
        if model.departure:
            return ideal + model.departure(kind, fractions, temperature, self._pressure)
        Z, _, _, A_sums, L = self._solve(kind, fractions)
        # Each component's 1 − T d(ln α)/dT is (1 + m)/√α.
        terms = zip(fractions, A_sums, model.ms, self._root_alphas, strict=True)
        A_less_slope = sum([x * A_sum * (1 + m) / root_alpha for x, A_sum, m, root_alpha in terms])
        return ideal + GAS_CONSTANT * temperature * (Z - 1 - A_less_slope * L)

    def compressibility(self, kind: PhaseKind, fractions: Vector) -> float:
        return self._solve(kind, fractions).Z

    def has_one_state(self, fractions: Vector) -> bool:
        return math.isclose(self._solve("vapour", fractions).Z, self._solve("liquid", fractions).Z)

    def lone_phase(self, fractions: Vector) -> PhaseKind:
        mixture = self._solve("vapour", fractions)
        return "liquid" if mixture.Z < _CRITICAL_VOLUME_OVER_B * mixture.B else "vapour"

    def _solve(self, kind: PhaseKind, fractions: Vector) -> _Mixture:
        """With the van der Waals mixing rules: A_ij = (1 − k_ij) √(A_i A_j) and B = Σ x_i B_i."""
        model, roots = self._model, self._root_As
        weights = list(map(mul, fractions, roots))
        total = sum(weights)
        if model.has_kijs:
            A_sums = [r * (total - sum(map(mul, row, weights))) for r, row in zip(roots, model.kijs, strict=False)]
        else:
            A_sums = [root * total for root in roots]
        A, B = sum(map(mul, fractions, A_sums)), sum(map(mul, fractions, self._Bs))
        u, w, delta = model.equation.u, model.equation.w, model.delta
        Z = _compressibility((u - 1) * B - 1, A + (w - u) * B * B - u * B, -B * (A + w * B * (1 + B)), B, kind)
        if Z <= B:
            raise PropertyError("the equation of state has no root here")
        return _Mixture(Z, A, B, A_sums, math.log1p(2 * delta * B / (2 * Z + (u - delta) * B)) / (delta * B))


def _compressibility(c2: float, c1: float, c0: float, least: float, kind: PhaseKind) -> float:
    """The largest root of Z³ + c2 Z² + c1 Z + c0 for a vapour, or the smallest above `least` for a liquid.

    It is Cardano's formula, polished by one step of Newton's method.

    >>> [round(_compressibility(-1.11, 0.111, -0.001, 0.001, kind), 12) for kind in ("vapour", "liquid")]
    [1.0, 0.01]
    """
    q, r = (c2 * c2 - 3 * c1) / 9, (c2 * (2 * c2 * c2 - 9 * c1) + 27 * c0) / 54
    if r * r < q * q * q:
        z = 2 * math.sqrt(q) * math.cos(math.acos(max(min(-r / q**1.5, 1.0), -1.0)) / 3) - c2 / 3
    else:
        s = -math.cbrt(r + math.copysign(math.sqrt(r * r - q * q * q), r))
        z = s + (q / s if s else 0.0) - c2 / 3
    if slope := (3 * z + 2 * c2) * z + c1:
        z -= (((z + c2) * z + c1) * z + c0) / slope
    if kind == "vapour":
        return z
    # The other two come from their product and sum, since at low pressure the formula above rounds them away.
    product = -c0 / z
    total = (c1 - product) / z
    if total > 0 and (discriminant := total * total - 4 * product) >= 0:
        smallest = 2 * product / (total + math.sqrt(discriminant))
        return smallest if least < smallest < z else z
    return z
