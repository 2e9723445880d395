"""The Peng-Robinson and Soave-Redlich-Kwong equations of state.

A curve takes hundreds of flashes, so these are the few terms that a flash needs, at a fraction of the cost of thermo's
general ones. Source: `PRMIX` and `SRKMIX` in the thermo library, which the tests hold them against.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowpinch.model.flowsheet import Interaction
from flowpinch.properties.compounds import Component
from flowpinch.properties.lee_kesler import Critical, Departure
from flowpinch.properties.phases import GAS_CONSTANT, PhaseKind, PropertyError, Vector, check_temperature, weighted


class Equation(NamedTuple):
    """P = RT/(V − b) − aα/(V² + ubV + wb²), with √α = 1 + m(1 − √Tr) and m a polynomial in the acentric factor."""

    omega_a: float
    omega_b: float
    u: float
    w: float
    m: tuple[float, float, float]


PENG_ROBINSON = Equation(0.4572355289213822, 0.0777960739038885, 2.0, -1.0, (0.37464, 1.54226, -0.26992))
SRK = Equation(0.4274802335403414, 0.0866403499649577, 1.0, 0.0, (0.480, 1.574, -0.176))

_CRITICAL_VOLUME_OVER_B = 3.9
"""V/b at the critical point is 3.95 for Peng-Robinson and 3.85 for SRK. A denser lone phase is called a liquid."""
_MANY_PAIRS = 10
"""A loop over this many takes as long as one call of numpy."""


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
        self.bs = [equation.omega_b * GAS_CONSTANT * t / p for t, p, _ in self.criticals]
        self.root_a_lines = [_root_a_line(equation, critical) for critical in self.criticals]
        self.kijs = [(i, j, pair.kij) for (i, j), pair in pairs.items() if pair.kij]
        self.attractions = _as_a_matrix(len(components), self.kijs)
        self.delta = math.sqrt(equation.u**2 - 4 * equation.w)
        self.departure = Departure(self.criticals) if lee_kesler else None

    def at(self, temperature: float, pressure: float) -> _Conditions:
        return _Conditions(self, temperature, pressure)


def _as_a_matrix(count: int, kijs: Sequence[tuple[int, int, float]]) -> NDArray[np.float64] | None:
    """Each 1 − k_ij. None where so few pairs have one that it is quicker to take them in turn."""
    if len(kijs) < max(_MANY_PAIRS, count**2 / 8):
        return None
    matrix = np.ones((count, count))
    for i, j, kij in kijs:
        matrix[i, j] = matrix[j, i] = 1 - kij
    return matrix


def _root_a_line(equation: Equation, critical: Critical) -> tuple[float, float]:
    """√(aα) is straight in √T. This is its value at zero, and how fast it falls."""
    m = weighted(equation.m, (1, critical.acentric, critical.acentric**2))
    root_a = GAS_CONSTANT * critical.temperature * math.sqrt(equation.omega_a / critical.pressure)
    return root_a * (1 + m), root_a * m / math.sqrt(critical.temperature)


class _Conditions:
    """In the equation's dimensionless terms: Z = PV/RT, A = aαP/(RT)² and B = bP/RT."""

    def __init__(self, model: Cubic, temperature: float, pressure: float) -> None:
        self._model, self._temperature, self._pressure = model, temperature, pressure
        check_temperature(temperature)
        RT, root_T = GAS_CONSTANT * temperature, math.sqrt(temperature)
        self._B_per_b = pressure / RT
        self._root_A_per_root_a = scale = math.sqrt(pressure) / RT
        self._root_As = [scale * abs(start - fall * root_T) for start, fall in model.root_a_lines]
        self._gas_enthalpies: Vector = ()

    def ln_volatilities(self) -> Vector:
        """By Wilson's correlation: ln K = ln(Pc/P) + 5.373 (1 + ω)(1 − Tc/T)."""
        return [
            math.log(pressure / self._pressure) + 5.373 * (1 + acentric) * (1 - temperature / self._temperature)
            for temperature, pressure, acentric in self._model.criticals
        ]

    def ln_fugacity_coefficients(self, kind: PhaseKind, fractions: Vector) -> Vector:
        """ln φ_i = (B_i / B)(Z − 1 + A L) − ln(Z − B) − 2 L √A_i S_i"""
        Z, A, B, L, sums = self._solve(kind, fractions)
        b_factor, ln_Z_less_B, two_L = (Z - 1 + A * L) / B * self._B_per_b, math.log(Z - B), 2 * L
        terms = zip(self._model.bs, self._root_As, sums)
        return [b_factor * b - ln_Z_less_B - two_L * root_A * S for b, root_A, S in terms]

    def enthalpy(self, kind: PhaseKind, fractions: Vector) -> float:
        """J/mol: H = H_ideal gas + RT (Z − 1 − L (A − T dA/dT)), with only α differentiated in A."""
        model, temperature = self._model, self._temperature
        if not self._gas_enthalpies:
            self._gas_enthalpies = [component.ideal_gas_enthalpy(temperature) for component in model.components]
        ideal = weighted(fractions, self._gas_enthalpies)
        if model.departure:
            return ideal + model.departure(kind, fractions, temperature, self._pressure)
        Z, _, _, L, sums = self._solve(kind, fractions)
        # Each component's √(aα) − 2T d√(aα)/dT is where its line starts, with the sign of √α.
        A_less_slope, root_T = 0.0, math.sqrt(temperature)
        for x, S, (start, fall) in zip(fractions, sums, model.root_a_lines):
            A_less_slope += x * S * (start if start > fall * root_T else -start)
        return ideal + GAS_CONSTANT * temperature * (Z - 1 - A_less_slope * self._root_A_per_root_a * L)

    def compressibility(self, kind: PhaseKind, fractions: Vector) -> float:
        return self._solve(kind, fractions)[0]

    def has_one_state(self, fractions: Vector) -> bool:
        return math.isclose(self.compressibility("vapour", fractions), self.compressibility("liquid", fractions))

    def lone_phase(self, fractions: Vector) -> PhaseKind:
        Z, _, B, _, _ = self._solve("vapour", fractions)
        return "liquid" if Z < _CRITICAL_VOLUME_OVER_B * B else "vapour"

    def _solve(self, kind: PhaseKind, fractions: Vector) -> tuple[float, float, float, float, list[float]]:
        """Z, A, B, L and each S_i, by the van der Waals mixing rules. Every departure function has L.

        S_i = Σ_j x_j (1 − k_ij) √A_j        A = Σ x_i √A_i S_i        B = Σ x_i B_i
        L = ln[(2Z + B(u + δ)) / (2Z + B(u − δ))] / (δB)        δ = √(u² − 4w)
        """
        model = self._model
        weights, root_A, B = [], 0.0, 0.0
        for x, own_root_A, b in zip(fractions, self._root_As, model.bs):
            weights.append(weight := x * own_root_A)
            root_A += weight
            B += x * b
        if model.attractions is None:
            sums = [root_A] * len(weights)
            for i, j, kij in model.kijs:
                sums[i] -= kij * weights[j]
                sums[j] -= kij * weights[i]
        else:
            sums = model.attractions.dot(weights).tolist()
        A, B = weighted(weights, sums) if model.kijs else root_A * root_A, B * self._B_per_b
        u, w, delta = model.equation.u, model.equation.w, model.delta
        Z = _compressibility((u - 1.0) * B - 1.0, A + ((w - u) * B - u) * B, -B * (A + w * B * (1.0 + B)), B, kind)
        if Z <= B:
            raise PropertyError("the equation of state has no root here")
        return Z, A, B, math.log1p(2.0 * delta * B / (2.0 * Z + (u - delta) * B)) / (delta * B), sums


def _compressibility(c2: float, c1: float, c0: float, least: float, kind: PhaseKind) -> float:
    """The largest root of Z³ + c2 Z² + c1 Z + c0 for a vapour, or the smallest above `least` for a liquid.

    It is Cardano's formula, polished by one step of Newton's method.

    >>> [round(_compressibility(-1.11, 0.111, -0.001, 0.001, kind), 12) for kind in ("vapour", "liquid")]
    [1.0, 0.01]
    """
    q, r = (c2 * c2 - 3.0 * c1) / 9.0, (c2 * (2.0 * c2 * c2 - 9.0 * c1) + 27.0 * c0) / 54.0
    if (excess := r * r - q * q * q) < 0.0:
        z = 2.0 * math.sqrt(q) * math.cos(math.atan2(math.sqrt(-excess), -r) / 3.0) - c2 / 3.0
    else:
        s = -math.cbrt(r + math.copysign(math.sqrt(excess), r))
        z = s + (q / s if s else 0.0) - c2 / 3.0
    if slope := (3.0 * z + 2.0 * c2) * z + c1:
        z -= (((z + c2) * z + c1) * z + c0) / slope
    if kind == "vapour":
        return z
    # The other two come from their product and sum, since at low pressure the formula above rounds them away.
    product = -c0 / z
    total = (c1 - product) / z
    if total > 0.0 and (discriminant := total * total - 4.0 * product) >= 0.0:
        smallest = 2.0 * product / (total + math.sqrt(discriminant))
        return smallest if least < smallest < z else z
    return z
