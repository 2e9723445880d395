"""An ideal vapour over a liquid solution: Raoult's law, with or without activity coefficients.

y_i P = x_i γ_i P_sat,i        H_liquid = H_ideal gas − Σ x_i ΔH_vap,i + H_excess
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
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

    def ln_volatilities(self) -> Vector:
        return self._raoult

    def ln_fugacity_coefficients(self, kind: PhaseKind, fractions: Vector) -> Vector:
        if kind == "vapour":
            return [0.0] * len(fractions)
        return list(map(add, self._raoult, self._ln_gammas(fractions))) if self._ln_gammas else self._raoult

    def enthalpy(self, kind: PhaseKind, fractions: Vector) -> float:
        model = self._model
        if model.enthalpy == "liquid-heat-capacity":
            liquid = weighted(fractions, [c.liquid_enthalpy(self._temperature) for c in model.components])
            return liquid + weighted(fractions, self._latent_heats) if kind == "vapour" else liquid
        gas = weighted(fractions, self._gas_enthalpies)
        if model.departure:
            return gas + model.departure(kind, fractions, self._temperature, self._pressure)
        if kind == "vapour":
            return gas
        return gas - weighted(fractions, self._latent_heats) + self._heat_of_mixing(fractions)

    def has_one_state(self, fractions: Vector) -> bool:
        return math.isclose(self.enthalpy("vapour", fractions), self.enthalpy("liquid", fractions), abs_tol=1e-6)

    def lone_phase(self, fractions: Vector) -> PhaseKind:
        return "vapour" if weighted(fractions, self._raoult) > 0 else "liquid"

    def _heat_of_mixing(self, fractions: Vector) -> float:
        """−RT² Σ x ∂lnγ/∂T."""
        activity, temperature = self._model.activity, self._temperature
        if self._model.enthalpy != "excess" or activity is None:
            return 0.0
        below, above = (activity(temperature + step)(fractions) for step in (-_SMALL_STEP_K, _SMALL_STEP_K))
        slope = weighted(fractions, list(map(sub, above, below))) / (2 * _SMALL_STEP_K)
        return -GAS_CONSTANT * temperature**2 * slope

    @cached_property
    def _raoult(self) -> list[float]:
        ln_pressure = math.log(self._pressure)
        return [c.ln_vapour_pressure(self._temperature) - ln_pressure for c in self._model.components]

    @cached_property
    def _ln_gammas(self) -> LnGammas | None:
        return self._model.activity(self._temperature) if self._model.activity else None

    @cached_property
    def _gas_enthalpies(self) -> list[float]:
        return [component.ideal_gas_enthalpy(self._temperature) for component in self._model.components]

    @cached_property
    def _latent_heats(self) -> list[float]:
        return [component.heat_of_vaporisation(self._temperature) for component in self._model.components]
