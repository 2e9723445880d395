"""Compounds and property packages, as a flowsheet describes them."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from flowpinch.model.record import DescribedRecord, Name, Positive, Signed

WATER_CAS = "7732-18-5"

PhaseModel = Literal[
    "peng-robinson", "srk", "raoult", "nrtl", "uniquac", "unifac", "modified-unifac", "steam-tables", "coolprop"
]
EnthalpyModel = Literal["equation-of-state", "lee-kesler", "ideal", "excess", "liquid-heat-capacity"]
Polynomial = Annotated[tuple[float, ...], Field(max_length=3)]


class Correlation(DescribedRecord):
    """A function of temperature in K, by its ChemSep or DIPPR number."""

    equation: int
    """1 to 5, 10, 16, 100, 101, 102, 105, 106 or 107."""
    coefficients: Annotated[tuple[float, ...], Field(min_length=1, max_length=5)]
    """A to E. Those left off are zero."""
    factor: Positive = 1.0
    """Multiplies the equation's value to give the property's stated unit."""


class Compound(DescribedRecord):
    """Whatever is left out comes from the databank, by CAS number or else by name."""

    name: Name
    cas: str | None = None
    formula: str | None = None
    """Only to estimate a heat capacity from, where no other is known."""
    molar_mass_g_mol: Positive | None = None
    critical_temperature_K: Positive | None = None
    critical_pressure_bar: Positive | None = None
    acentric_factor: float | None = None
    boiling_point_K: Positive | None = None
    watson_k: Positive | None = None
    """Marks a petroleum fraction, whose properties follow from the Lee-Kesler correlations."""
    ideal_gas_heat_capacity: Correlation | None = None
    """J/(kmol K)."""
    liquid_heat_capacity: Correlation | None = None
    """J/(kmol K)."""
    vapour_pressure: Correlation | None = None
    """Pa."""
    heat_of_vaporisation: Correlation | None = None
    """J/kmol."""
    heat_of_vaporisation_at_boiling_kJ_kg: Positive | None = None
    """Scaled by Watson's relation where there is no correlation."""
    heat_of_formation_kJ_mol: Signed | None = None
    """Of the ideal gas at 25 °C. Give it only where stream enthalpies leave it out: it is used to check reactors."""
    uniquac_r: Positive | None = None
    uniquac_q: Positive | None = None
    unifac_groups: dict[int, int] | None = None
    """Counts by subgroup number, as published for original UNIFAC."""
    modified_unifac_groups: dict[int, int] | None = None
    """Counts by subgroup number, as published for modified UNIFAC (Dortmund)."""


class Interaction(DescribedRecord):
    """The parameters of one pair of compounds."""

    compounds: tuple[Name, Name]
    kij: float = 0.0
    """For a cubic equation of state."""
    energy_12_K: Polynomial = ()
    """A, B and C of E = A + BT + CT². NRTL has τ = E/T, and UNIQUAC τ = exp(−E/T)."""
    energy_21_K: Polynomial = ()
    alpha: float = 0.3
    """NRTL's non-randomness."""


class Package(DescribedRecord):
    """How phases split, and how their enthalpies are found."""

    name: Name
    model: PhaseModel
    enthalpy: EnthalpyModel | None = None
    """By default a cubic uses its equation of state, and the others an ideal gas less the heat of vaporisation."""
    interactions: tuple[Interaction, ...] | None = None
    """Left out, they come from the databank. An empty list means that there are none."""
    fluid: str | None = None
    """A CoolProp fluid, such as "INCOMP::T66", that stands for the whole stream whatever its compounds."""
    stands_for: str | None = None
    """The simulator's own model, where `model` is only the nearest to it."""
