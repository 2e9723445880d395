"""Steam, by IAPWS-95."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from chemicals import iapws
from fluids.numerics import brenth

from flowpinch.model.record import ZERO_CELSIUS
from flowpinch.properties.phases import PhaseKind, may_refuse
from flowpinch.properties.reference_fluids import ReferenceFluid

_JUST_DRY_K = 1e-3
"""This far above boiling, IAPWS-95 gives the vapour and not the liquid."""


class Steam(ReferenceFluid):
    critical_temperature = iapws.iapws95_Tc
    critical_pressure = iapws.iapws95_Pc

    @may_refuse
    def saturation_pressure(self, temperature: float) -> float:
        return float(iapws.iapws95_Psat(temperature))

    @may_refuse
    def saturated_enthalpy(self, kind: PhaseKind, temperature: float) -> float:
        density = iapws.iapws95_rhog_sat if kind == "vapour" else iapws.iapws95_rhol_sat
        return self._enthalpy(temperature, density(temperature))

    @may_refuse
    def stable_enthalpy(self, temperature: float, pressure: float) -> float:
        return self._enthalpy(temperature, iapws.iapws95_rho(temperature, pressure))

    def _enthalpy(self, temperature: float, density: float) -> float:
        tau, delta = self.critical_temperature / temperature, density / iapws.iapws95_rhoc
        by_tau = iapws.iapws95_dA0_dtau(tau, delta) + iapws.iapws95_dAr_dtau(tau, delta)
        reduced = 1 + tau * by_tau + delta * iapws.iapws95_dAr_ddelta(tau, delta)
        return float(reduced * iapws.iapws95_R * temperature * iapws.iapws95_MW / 1e3)


def boiling_point(pressure: float) -> float:
    """°C at a pressure in bar.

    >>> round(boiling_point(10), 1)
    179.9
    """
    return float(iapws.iapws95_Tsat(pressure * 1e5)) - ZERO_CELSIUS


def vapour_pressure(temperature: float) -> float:
    """bar at a temperature in °C."""
    return float(iapws.iapws95_Psat(temperature + ZERO_CELSIUS)) / 1e5


def latent_heat(temperature: float) -> float:
    """kJ/kg at a temperature in °C.

    >>> round(latent_heat(100))
    2256
    """
    steam, kelvin = Steam(), temperature + ZERO_CELSIUS
    return (steam.saturated_enthalpy("vapour", kelvin) - steam.saturated_enthalpy("liquid", kelvin)) / float(
        iapws.iapws95_MW
    )


class Expansion(NamedTuple):
    """kJ/kg."""

    work: float
    heat: float
    """From the exhaust down to saturated condensate."""


@cache
def expansion(pressure: float, temperature: float, condensing: float, efficiency: float) -> Expansion:
    """Superheated steam at bar and °C, expanded to the pressure at which it condenses at `condensing` °C.

        w = η (h_in − h(P_out, s_in))

    >>> round(sum(expansion(40, 400, 150, 0.8)))  # 3,214 kJ/kg in, and 632 out
    2582
    """
    inlet_enthalpy, entropy = _enthalpy_and_entropy(temperature + ZERO_CELSIUS, pressure * 1e5)
    kelvin, pascal = condensing + ZERO_CELSIUS, vapour_pressure(condensing) * 1e5
    condensate = Steam().saturated_enthalpy("liquid", kelvin) / float(iapws.iapws95_MW)
    dry_enthalpy, dry_entropy = _enthalpy_and_entropy(kelvin + _JUST_DRY_K, pascal)
    ideal = dry_enthalpy - kelvin * (dry_entropy - entropy)
    if entropy > dry_entropy:
        ends = kelvin + _JUST_DRY_K, temperature + ZERO_CELSIUS
        outlet = brenth(lambda trial: _enthalpy_and_entropy(trial, pascal)[1] - entropy, *ends, xtol=1e-7)
        ideal = _enthalpy_and_entropy(outlet, pascal)[0]
    work = efficiency * (inlet_enthalpy - ideal)
    return Expansion(work, inlet_enthalpy - work - condensate)


def _enthalpy_and_entropy(kelvin: float, pascal: float) -> tuple[float, float]:
    _, _, entropy, enthalpy, *_ = iapws.iapws95_properties(kelvin, pascal)
    return float(enthalpy) / 1e3, float(entropy) / 1e3
