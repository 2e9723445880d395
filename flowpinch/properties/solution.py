"""An ideal vapour over a liquid solution: Raoult's law, with or without activity coefficients.

y_i P = x_i γ_i P_sat,i        H_liquid = H_ideal gas − Σ x_i ΔH_vap,i + H_excess
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from operator import add, sub

from flowpinch.model.flowsheet import EnthalpyModel
from flowpinch.properties.activity import Activity, LnGammas
from flowpinch.properties.compounds import Component
from flowpinch.properties.lee_kesler import Departure
from flowpinch.properties.phases import GAS_CONSTANT, PhaseKind, Vector, check_temperature, weighted

_SMALL_STEP_K = 0.01
"""For a central difference of ln γ. Its error is then far below that of the parameters."""


class Solution:
    def __init__(self, components: Sequence[Component], activity: Activity | None, enthalpy: EnthalpyModel) -> None:
        self.components = components
        self.activity = activity
        self.liquid_can_split = activity is not None
        self.enthalpy = enthalpy
        self.departure = Departure([c.critical for c in components]) if enthalpy == "lee-kesler" else None

    def at(self, temperature: float, pressure: float) -> _Conditions:
        return _Conditions(self, temperature, pressure)


class _Conditions:
    def __init__(self, model: Solution, temperature: float, pressure: float) -> None:
        check_temperature(temperature)
        self._model, self._temperature, self._pressure = model, temperature, pressure
        self._ln_pressure_ratios: Vector = ()
        self._ln_gammas: LnGammas | None = None
        self._gas_enthalpies: Vector = ()

    def ln_volatilities(self) -> Vector:
        """By Raoult's law."""
        if not self._ln_pressure_ratios:
            ln_pressure, temperature = math.log(self._pressure), self._temperature
            self._ln_pressure_ratios = [c.ln_vapour_pressure(temperature) - ln_pressure for c in self._model.components]
        return self._ln_pressure_ratios

    def ln_fugacity_coefficients(self, kind: PhaseKind, fractions: Vector) -> Vector:
        if kind == "vapour":
            return [0.0] * len(fractions)
        if self._model.activity is None:
            return self.ln_volatilities()
        self._ln_gammas = self._ln_gammas or self._model.activity(self._temperature)
        return list(map(add, self.ln_volatilities(), self._ln_gammas(fractions)))

    def enthalpy(self, kind: PhaseKind, fractions: Vector) -> float:
        model = self._model
        if model.enthalpy == "liquid-heat-capacity":
            liquid = weighted(fractions, [c.liquid_enthalpy(self._temperature) for c in model.components])
            return liquid + self._latent_heat(fractions) if kind == "vapour" else liquid
        if not self._gas_enthalpies:
            self._gas_enthalpies = [each.ideal_gas_enthalpy(self._temperature) for each in model.components]
        gas = weighted(fractions, self._gas_enthalpies)
        if model.departure:
            return gas + model.departure(kind, fractions, self._temperature, self._pressure)
        if kind == "vapour":
            return gas
        return gas - self._latent_heat(fractions) + self._heat_of_mixing(fractions)

    def has_one_state(self, fractions: Vector) -> bool:
        return math.isclose(self.enthalpy("vapour", fractions), self.enthalpy("liquid", fractions), abs_tol=1e-6)

    def lone_phase(self, fractions: Vector) -> PhaseKind:
        return "vapour" if weighted(fractions, self.ln_volatilities()) > 0 else "liquid"

    def _heat_of_mixing(self, fractions: Vector) -> float:
        """−RT² Σ x ∂lnγ/∂T."""
        activity, temperature = self._model.activity, self._temperature
        if self._model.enthalpy != "excess" or activity is None:
            return 0.0
        below, above = (activity(temperature + step)(fractions) for step in (-_SMALL_STEP_K, _SMALL_STEP_K))
        slope = weighted(fractions, list(map(sub, above, below))) / (2 * _SMALL_STEP_K)
        return -GAS_CONSTANT * temperature**2 * slope

    def _latent_heat(self, fractions: Vector) -> float:
        return weighted(fractions, [each.heat_of_vaporisation(self._temperature) for each in self._model.components])
