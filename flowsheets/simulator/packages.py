"""Property packages, each a flasher of thermo's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import thermo

from flowsheets.simulator.compounds import Json, compound

_RANGE_K = 200.0, 1000.0


@dataclass(frozen=True)
class Package:
    name: str
    compounds: tuple[str, ...]
    flasher: Any
    formation: tuple[float, ...]
    """J/mol. Stream enthalpies include it, so that a reactor balances like any other unit."""


def peng_robinson(name: str, names: Sequence[str]) -> Package:
    """With no interaction parameters."""
    compounds = [compound(each) for each in names]
    constants, correlations = _constants_and_correlations(compounds)
    shared = {
        "eos_class": thermo.PRMIX,
        "eos_kwargs": {"Tcs": constants.Tcs, "Pcs": constants.Pcs, "omegas": constants.omegas},
        "HeatCapacityGases": correlations.HeatCapacityGases,
    }
    flasher = thermo.FlashVL(constants, correlations, gas=thermo.CEOSGas(**shared), liquid=thermo.CEOSLiquid(**shared))
    return Package(name, tuple(names), flasher, tuple(1e3 * each["heat_of_formation_kJ_mol"] for each in compounds))


def nrtl(name: str, pair: tuple[str, str], energies_K: tuple[float, float], alpha: float) -> Package:
    """Two compounds that do not react, with an ideal vapour."""
    constants, correlations = _constants_and_correlations([compound(each) for each in pair])
    forward, back = energies_K
    activity = thermo.NRTL(T=300.0, xs=[0.5, 0.5], tau_bs=[[0, forward], [back, 0]], alpha_cs=[[0, alpha], [alpha, 0]])
    liquid = thermo.GibbsExcessLiquid(
        VaporPressures=correlations.VaporPressures,
        VolumeLiquids=correlations.VolumeLiquids,
        HeatCapacityGases=correlations.HeatCapacityGases,
        EnthalpyVaporizations=correlations.EnthalpyVaporizations,
        GibbsExcessModel=activity,
        equilibrium_basis="Psat",
        caloric_basis="Hvap",
    )
    gas = thermo.IdealGas(HeatCapacityGases=correlations.HeatCapacityGases)
    return Package(name, pair, thermo.FlashVL(constants, correlations, gas=gas, liquid=liquid), (0.0, 0.0))


def steam_tables(name: str) -> Package:
    gas, liquid = (phase(T=300.0, P=1e5, zs=[1.0]) for phase in (thermo.IAPWS95Gas, thermo.IAPWS95Liquid))
    flasher = thermo.FlashPureVLS(thermo.iapws_constants, thermo.iapws_correlations, gas, [liquid], [])
    return Package(name, ("water",), flasher, (0.0,))


def _constants_and_correlations(compounds: Sequence[Json]) -> tuple[Any, Any]:
    constants = thermo.ChemicalConstantsPackage(
        CASs=[each["cas"] for each in compounds],
        MWs=[each["molar_mass_g_mol"] for each in compounds],
        Tcs=[each["critical_temperature_K"] for each in compounds],
        Pcs=[1e5 * each["critical_pressure_bar"] for each in compounds],
        omegas=[each["acentric_factor"] for each in compounds],
    )
    correlations = thermo.PropertyCorrelationsPackage(
        constants,
        HeatCapacityGases=[_heat_capacity(each) for each in compounds],
        VaporPressures=[_vapour_pressure(each) for each in compounds],
        EnthalpyVaporizations=[_heat_of_vaporisation(each) for each in compounds],
        VolumeLiquids=[_liquid_volume(*each) for each in zip(constants.Tcs, constants.Pcs, strict=True)],
        skip_missing=True,
    )
    return constants, correlations


def _heat_capacity(entry: Json) -> Any:
    given = entry["ideal_gas_heat_capacity"]
    highest_first = [given["factor"] / 1e3 * each for each in reversed(given["coefficients"])]
    return thermo.HeatCapacityGas(poly_fit=(*_RANGE_K, highest_first))


def _vapour_pressure(entry: Json) -> Any:
    coefficients = dict(zip("ABCDE", entry["vapour_pressure"]["coefficients"], strict=True))
    highest = entry["critical_temperature_K"]
    return thermo.VaporPressure(DIPPR101_parameters={"Perry": coefficients | {"Tmin": highest / 3, "Tmax": highest}})


def _heat_of_vaporisation(entry: Json) -> Any:
    coefficients = dict(zip("ABCD", entry["heat_of_vaporisation"]["coefficients"], strict=True))
    highest = entry["critical_temperature_K"]
    limits = {"Tc": highest, "Tmin": highest / 3, "Tmax": highest}
    return thermo.EnthalpyVaporization(Tc=highest, DIPPR106_parameters={"Perry": coefficients | limits})


def _liquid_volume(critical_K: float, critical_Pa: float) -> Any:
    """A rough constant will do: it is used only for the work of pumps."""
    volume = thermo.PR(Tc=critical_K, Pc=critical_Pa, omega=0.3, T=0.6 * critical_K, P=critical_Pa).V_l
    return thermo.VolumeLiquid(poly_fit=(*_RANGE_K, [0.0, volume]))
