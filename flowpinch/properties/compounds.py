"""A compound's properties: the flowsheet's where it gives them, or else the databank's, or else an estimate."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING

from flowpinch.model.flowsheet import WATER_CAS, Compound, Correlation, Interaction, PhaseModel
from flowpinch.properties import lee_kesler
from flowpinch.properties.dippr import OfTemperature, enthalpy_of, function_of, integrated
from flowpinch.properties.phases import FAILURES, PropertyError

if TYPE_CHECKING:
    from flowpinch.properties.databank import Constant

_WATSON_EXPONENT = 0.375
"""In Watson's relation, ΔH_vap ∝ (Tc − T)^n. The usual values lie from 0.375 to 0.38."""
_TYPICAL_SALT_J_KG_K = 1200.0
"""A last guess, for a compound with no heat capacity at all. Such compounds are mostly salts and other solids."""
_SOLID_G_MOL = 1000.0
"""For coal, ash and other solids that have no molar mass. It makes them count for little among a fluid's moles."""
_LIGHT_GAS_CRITICAL_K = 410.0
"""It takes in ammonia and isobutane. Lighter compounds are gases at ambient, and have no activity parameters."""
_LN_PRESSURE_RANGE = -60.0, 40.0
"""Of Pa. A correlation that is used far beyond its range is held within these, so that K-values stay finite."""


class Component:
    """Each property is found when it is first needed, so a complete flowsheet never loads the databank."""

    def __init__(self, compound: Compound, *, may_guess: bool = False) -> None:
        self.given = compound
        self.may_guess = may_guess
        self.name = compound.name

    @cached_property
    def cas(self) -> str | None:
        from flowpinch.properties import databank

        given = self.given
        if given.watson_k:
            return None
        found = databank.identify(self.name, given.cas, thoroughly=not given.critical_temperature_K)
        if found and not given.cas and given.molar_mass_g_mol and not given.critical_temperature_K:
            # A user's own compound may share its name with something quite different.
            its_mass = databank.constant(found, "MW") or 0
            return found if math.isclose(its_mass, given.molar_mass_g_mol, rel_tol=0.02) else None
        return found

    @cached_property
    def is_water(self) -> bool:
        if self.name.casefold() == "water" or self.given.cas == WATER_CAS:
            return True
        return self.given.molar_mass_g_mol is None and self.cas == WATER_CAS

    @cached_property
    def is_unknown(self) -> bool:
        """It has no critical point, which any model of a liquid needs. That is asked only once guessing is allowed."""
        try:
            return self.may_guess and not self.critical
        except PropertyError:
            return True

    @property
    def is_light_gas(self) -> bool:
        return self.critical.temperature <= _LIGHT_GAS_CRITICAL_K

    @cached_property
    def molar_mass(self) -> float:
        if self.given.form == "solid":
            return self.given.molar_mass_g_mol or _SOLID_G_MOL
        return self.given.molar_mass_g_mol or self._constant("MW", "molar mass")

    @cached_property
    def critical(self) -> lee_kesler.Critical:
        given = self.given
        return lee_kesler.Critical(
            given.critical_temperature_K or self._constant("Tc", "critical temperature"),
            (given.critical_pressure_bar or 0.0) * 1e5 or self._constant("Pc", "critical pressure"),
            self._constant("omega", "acentric factor") if given.acentric_factor is None else given.acentric_factor,
        )

    @cached_property
    def ideal_gas_enthalpy(self) -> OfTemperature:
        correlation = self.given.ideal_gas_heat_capacity
        if correlation is None and self.given.watson_k:
            per_kg = lee_kesler.fraction_heat_capacity(self.given.watson_k, self.critical.acentric)
            correlation = Correlation(equation=3, coefficients=per_kg, factor=1e3 * self.molar_mass)
        if correlation and (heat_capacity := self._plausible(correlation, 298.15, 1e3, 1e7)):
            return enthalpy_of(correlation, heat_capacity)
        from flowpinch.properties import databank

        if enthalpy := self.cas and databank.ideal_gas_enthalpy(self.cas, self.given.formula):
            return enthalpy
        if not self.may_guess:
            raise self.lacks("ideal-gas heat capacity")
        liquid = self._plausible(self.given.liquid_heat_capacity, 298.15, 1e3, 1e7)
        return integrated(liquid or (lambda _: _TYPICAL_SALT_J_KG_K * self.molar_mass))

    @cached_property
    def liquid_enthalpy(self) -> OfTemperature:
        """From the liquid's heat capacity where there is one, on a reference of its own."""
        if heat_capacity := self._plausible(self.given.liquid_heat_capacity, 0.6 * self.critical.temperature, 1e3, 1e7):
            return integrated(heat_capacity)
        return lambda t: self.ideal_gas_enthalpy(t) - self.heat_of_vaporisation(t)

    def ln_vapour_pressure(self, temperature: float) -> float:
        lowest, highest = _LN_PRESSURE_RANGE
        pressure = self._vapour_pressure(temperature)
        return min(max(math.log(pressure), lowest), highest) if pressure > 0 else lowest

    @cached_property
    def heat_of_vaporisation(self) -> OfTemperature:
        """J/mol; none above the critical temperature."""
        critical, _, acentric = self.critical
        boiling, at_boiling = self.given.boiling_point_K, self.given.heat_of_vaporisation_at_boiling_kJ_kg
        found = self._plausible(self.given.heat_of_vaporisation, 0.7 * critical, 1e4, 1e9)
        if not found and at_boiling and boiling and boiling < critical:
            scale = at_boiling * self.molar_mass / (critical - boiling) ** _WATSON_EXPONENT
            return lambda t: scale * math.pow(max(critical - t, 0.0), _WATSON_EXPONENT)
        if not found and not self.given.critical_temperature_K and self.cas:
            from flowpinch.properties import databank

            found = self._plausible(databank.heat_of_vaporisation(self.cas), 0.7 * critical, 1e4, 1e9)
        if found:
            return lambda t: max(found(t), 0.0) / 1e3 if t < critical else 0.0
        from chemicals import Pitzer

        return lambda t: float(Pitzer(t, critical, acentric)) if t < critical else 0.0

    @cached_property
    def heat_of_formation(self) -> float:
        """J/mol, of the ideal gas at 25 °C."""
        if self.given.heat_of_formation_kJ_mol is not None:
            return 1e3 * self.given.heat_of_formation_kJ_mol
        from flowpinch.properties import databank

        found = databank.heat_of_formation(self.cas) if self.cas else None
        if found is None:
            raise self.lacks("heat of formation")
        return found

    def groups(self, *, modified: bool) -> dict[int, int]:
        """Empty for a light gas, which UNIFAC does not cover."""
        groups = self.given.modified_unifac_groups if modified else self.given.unifac_groups
        if groups is None and self.cas:
            from flowpinch.properties import databank

            groups = databank.unifac_groups(self.cas, modified=modified)
        if not groups and not self.is_light_gas and not self.may_guess:
            raise self.lacks("UNIFAC groups")
        return groups or {}

    @property
    def has_a_kij(self) -> bool:
        """In the databank, with any other compound."""
        from flowpinch.properties import databank

        return self.cas in databank.with_a_kij()

    def interaction_with(self, other: Component, model: PhaseModel) -> Interaction | None:
        """The databank's."""
        from flowpinch.properties import databank

        return databank.interaction(model, self.cas, other.cas) if self.cas and other.cas else None

    def lacks(self, what: str) -> PropertyError:
        if not self.given.molar_mass_g_mol and self.cas is None:
            return PropertyError(f'the databank does not know "{self.name}" (give its full name or its CAS number)')
        return PropertyError(f'"{self.name}" has no {what} in the file or the databank')

    @cached_property
    def _vapour_pressure(self) -> OfTemperature:
        critical = self.critical
        probe = 0.7 * critical.temperature, 1e-30, 1e2 * critical.pressure
        found = self._plausible(self.given.vapour_pressure, *probe)
        if not found and self.cas:
            from flowpinch.properties import databank

            found = self._plausible(databank.vapour_pressure(self.cas), *probe)
        if found:
            return found
        from chemicals import Lee_Kesler

        return lambda t: float(Lee_Kesler(t, *critical))

    def _plausible(
        self, correlation: Correlation | None, temperature: float, least: float, most: float
    ) -> OfTemperature | None:
        """Users' own compounds often hold placeholders, or constants in other units."""
        function = function_of(correlation, lambda: self.critical.temperature)
        try:
            return function if function and least < function(temperature) < most else None
        except FAILURES:
            return None

    def _constant(self, name: Constant, meaning: str) -> float:
        from flowpinch.properties import databank

        value = self.cas and databank.constant(self.cas, name)
        if not isinstance(value, float):
            raise self.lacks(meaning)
        return value
