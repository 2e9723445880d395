"""A compound's properties: the flowsheet's where it gives them, or else the databank's, or else an estimate."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from functools import cache, cached_property
from importlib.resources import files
from typing import Any, Literal
from xml.etree import ElementTree

import chemicals
from chemicals import dippr, heat_capacity, identifiers, phase_change, vapor_pressure

from flowpinch.model.flowsheet import WATER_CAS, Compound, Correlation, Interaction, PhaseModel
from flowpinch.properties import lee_kesler
from flowpinch.properties.phases import FAILURES, PropertyError, may_refuse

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

Constant = Literal["MW", "Tc", "Pc", "omega", "Tb"]

_WORD_OR_REFRIGERANT = re.compile(r"[A-Za-z]{5}|[a-z]{3}|^R-?\d{2}")
_FORMULAE_WITHOUT_ISOMERS = frozenset({"He", "Ne", "Ar", "Kr", "Xe", "C2H2", "C2H4", "C2H6", "C3H8"})
_HIGHEST_BOILING_K = 700.0
"""What boils above this is a solid in most reactors."""

OfTemperature = Callable[[float], float]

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


class Component:
    """Each property is found when it is first needed, so a complete flowsheet never loads the databank."""

    def __init__(self, compound: Compound, *, may_guess: bool = False) -> None:
        self.given = compound
        self.may_guess = may_guess
        self.name = compound.name

    @cached_property
    def cas(self) -> str | None:
        given = self.given
        if given.watson_k:
            return None
        found = _identify(self.name, given.cas, thoroughly=not given.critical_temperature_K)
        if found and not given.cas and given.molar_mass_g_mol and not given.critical_temperature_K:
            # A user's own compound may share its name with something quite different.
            return found if math.isclose(_constant(found, "MW") or 0, given.molar_mass_g_mol, rel_tol=0.02) else None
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
        if heat_capacity := self._plausible(correlation, 298.15, 1e3, 1e7):
            return _enthalpy_from(heat_capacity)
        if enthalpy := self.cas and _ideal_gas_enthalpy(self.cas, self.given.formula):
            return enthalpy
        if not self.may_guess:
            raise self.lacks("ideal-gas heat capacity")
        liquid = self._plausible(self.given.liquid_heat_capacity, 298.15, 1e3, 1e7)
        return _enthalpy_from(liquid or (lambda _: _TYPICAL_SALT_J_KG_K * self.molar_mass))

    @cached_property
    def liquid_enthalpy(self) -> OfTemperature:
        """From the liquid's heat capacity where there is one, on a reference of its own."""
        if heat_capacity := self._plausible(self.given.liquid_heat_capacity, 0.6 * self.critical.temperature, 1e3, 1e7):
            return _enthalpy_from(heat_capacity)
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
            found = self._plausible(_heat_of_vaporisation(self.cas), 0.7 * critical, 1e4, 1e9)
        if found:
            return lambda t: max(found(t), 0.0) / 1e3 if t < critical else 0.0
        return lambda t: float(chemicals.Pitzer(t, critical, acentric)) if t < critical else 0.0

    @cached_property
    def heat_of_formation(self) -> float:
        """J/mol, of the ideal gas at 25 °C."""
        if self.given.heat_of_formation_kJ_mol is not None:
            return 1e3 * self.given.heat_of_formation_kJ_mol
        found = _heat_of_formation(self.cas) if self.cas else None
        if found is None:
            raise self.lacks("heat of formation")
        return found

    def groups(self, *, modified: bool) -> dict[int, int]:
        """Empty for a light gas, which UNIFAC does not cover."""
        groups = self.given.modified_unifac_groups if modified else self.given.unifac_groups
        if groups is None and self.cas:
            groups = _unifac_groups(self.cas, modified=modified)
        if not groups and not self.is_light_gas and not self.may_guess:
            raise self.lacks("UNIFAC groups")
        return groups or {}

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
            found = self._plausible(_vapour_pressure(self.cas), *probe)
        return found or (lambda t: float(chemicals.Lee_Kesler(t, *critical)))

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
        value = self.cas and _constant(self.cas, name)
        if not isinstance(value, float):
            raise self.lacks(meaning)
        return value


@cache
def _identify(name: str, cas: str | None, *, thoroughly: bool = True) -> str | None:
    """The CAS number to look this compound up by. A thorough search takes seconds; the other knows common names."""
    for key in (cas, name):
        if key and chemicals.check_CAS(key):
            return key
    try:
        found = chemicals.search_chemical(name) if thoroughly else _among_the_common(name)
    except ValueError:
        return None
    return str(found.CASs) if found and _is_unmistakable(name, found.formula) else None


def _among_the_common(name: str) -> Any:
    return identifiers.get_pubchem_db().search_name(name.lower(), autoload=False)


def _is_unmistakable(name: str, formula: str) -> bool:
    """The databank's synonyms make carbon of "C1", alanine of "LPG" and nitroglycerin of "NG"."""
    if _WORD_OR_REFRIGERANT.search(name) or name in _FORMULAE_WITHOUT_ISOMERS:
        return True
    atoms = chemicals.simple_formula_parser(formula)
    return bool(chemicals.simple_formula_parser(name) == atoms and sum(atoms.values()) > 1 and atoms.get("C", 0) <= 1)


@cache
def _constant(cas: str, name: Constant) -> float | None:
    try:
        value = getattr(chemicals, name)(cas)
    except ValueError:
        return None
    return None if value is None else float(value)


@cache
def _heat_of_formation(cas: str) -> float | None:
    """J/mol of the ideal gas at 25 °C, where it was measured.

    None for carbon, salts and the like: no model here finds the enthalpy of a solid from that of its gas.
    """
    measured = [method for method in chemicals.Hfg_methods(cas) if method != "JOBACK"]
    if not measured or (_constant(cas, "Tb") or math.inf) > _HIGHEST_BOILING_K:
        return None
    return float(chemicals.Hfg(cas, method=measured[0]))


def _ideal_gas_enthalpy(cas: str, formula: str | None) -> OfTemperature | None:
    """The TRC correlation, or else the estimate of Lastovka and Shaw from the formula."""
    if trc := _row(heat_capacity.TRC_gas_data, cas, *(f"a{n}" for n in range(8))):
        return may_refuse(lambda t: float(heat_capacity.TRCCp_integral(t, *trc)))
    if poling := _row(heat_capacity.Cp_data_Poling, cas, *(f"a{n}" for n in range(5))):
        return lambda t: float(heat_capacity.Poling_integral(t, *poling))
    try:
        atoms = chemicals.nested_formula_parser(formula or chemicals.search_chemical(cas).formula)
        molar_mass = chemicals.molecular_weight(atoms)
    except (ValueError, LookupError):
        return None
    if "C" not in atoms:
        return None
    similarity = chemicals.similarity_variable(atoms, molar_mass)
    return _enthalpy_from(lambda t: float(heat_capacity.Lastovka_Shaw(t, similarity) * molar_mass))


def _vapour_pressure(cas: str) -> Correlation | None:
    row = _row(vapor_pressure.Psat_data_Perrys2_8, cas, "C1", "C2", "C3", "C4", "C5")
    return Correlation(equation=101, coefficients=row) if row else None


def _heat_of_vaporisation(cas: str) -> Correlation | None:
    row = _row(phase_change.phase_change_data_Perrys2_150, cas, "C1", "C2", "C3", "C4")
    return Correlation(equation=106, coefficients=row, factor=1e3) if row else None


def _unifac_groups(cas: str, *, modified: bool) -> dict[int, int]:
    from thermo.unifac import UNIFAC_group_assignment_DDBST

    return dict(UNIFAC_group_assignment_DDBST(cas, "MODIFIED_UNIFAC" if modified else "UNIFAC"))


@cache
def uniquac_sizes() -> dict[str, tuple[float, float]]:
    """By CAS number, the r and q that ChemSep's interaction parameters were fitted with."""
    sizes = {}
    for path in files("chemicals").joinpath("Misc").iterdir():
        if path.name.startswith("ChemSep") and path.name.endswith(".xml"):
            for compound in ElementTree.fromstring(path.read_bytes()):
                values = {field.tag: field.get("value", "") for field in compound}
                if all(values.get(tag) for tag in ("CAS", "UniquacR", "UniquacQ")):
                    sizes[values["CAS"]] = float(values["UniquacR"]), float(values["UniquacQ"])
    return sizes


def interaction(model: PhaseModel, first: str, second: str) -> Interaction | None:
    """ChemSep's parameters for two CAS numbers."""
    from thermo.interaction_parameters import IPDB

    def parameter(table: str, name: str, *pair: str) -> float | None:
        known = IPDB.has_ip_specific(table, pair, name)
        return float(IPDB.get_ip_specific(table, pair, name)) if known else None

    if model in ("peng-robinson", "srk"):
        kij = parameter("ChemSep PR", "kij", first, second)
        return None if kij is None else Interaction(compounds=(first, second), kij=kij)
    table, sign = ("ChemSep NRTL", 1) if model == "nrtl" else ("ChemSep UNIQUAC", -1)
    forward, back = parameter(table, "bij", first, second), parameter(table, "bij", second, first)
    if forward is None or back is None:
        return None
    return Interaction(
        compounds=(first, second),
        energy_12_K=(sign * forward,),
        energy_21_K=(sign * back,),
        alpha=parameter(table, "alphaij", first, second) or 0.3,
    )


def _row(table: Any, cas: str, *columns: str) -> tuple[float, ...]:
    if cas not in table.index:
        return ()
    values = tuple(float(table.at[cas, column]) for column in columns)
    return values if all(value == value for value in values) else ()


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
            return lambda t: factor * dippr.EQ101(t, a, b, c, d, e)
        case 102:
            return lambda t: factor * dippr.EQ102(t, a, b, c, d)
        case 105:
            return lambda t: factor * dippr.EQ105(t, a, b, c, d)
        case 106:
            critical = critical_temperature()
            return lambda t: factor * dippr.EQ106(t, critical, a, b, c, d, e) if t < critical else 0.0
        case 107:
            return lambda t: factor * dippr.EQ107(t, a, b, c, d, e)
    return None


def _enthalpy_from(heat_capacity: OfTemperature) -> OfTemperature:
    """J/mol above 25 °C, from J/(kmol K).

    >>> round(_enthalpy_from(lambda t: 30_000.0)(398.15), 9)
    3000.0
    """

    def enthalpy(temperature: float) -> float:
        middle, half = (temperature + REFERENCE_K) / 2, (temperature - REFERENCE_K) / 2
        total = 0.0
        for node, weight in _GAUSS_LEGENDRE:
            total += weight * heat_capacity(middle + half * node)
        return total * half / 1e3

    return enthalpy
