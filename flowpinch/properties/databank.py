"""Compounds and their pairs in the tables of chemicals and thermo, which are slow to load."""

from __future__ import annotations

import csv
import math
import re
from functools import cache
from importlib.resources import files
from typing import Literal, NamedTuple
from xml.etree import ElementTree

import chemicals
from chemicals import heat_capacity
from chemicals.elements import homonuclear_elements_CASs_set

from flowpinch.model.flowsheet import Correlation, Interaction, PhaseModel
from flowpinch.properties.dippr import OfTemperature, integrated
from flowpinch.properties.phases import may_refuse

Constant = Literal["MW", "Tc", "Pc", "omega", "Tb"]

_TRC = "Heat Capacity/TRC Thermodynamics of Organic Compounds in the Gas State.tsv"
_POLING = "Heat Capacity/PolingDatabank.tsv"
_PERRY_PRESSURES = "Vapor Pressure/Table 2-8 Vapor Pressure of Inorganic and Organic Liquids.tsv"
_PERRY_LATENT_HEATS = "Phase Change/Table 2-150 Heats of Vaporization of Inorganic and Organic Liquids.tsv"
_COMMON_COMPOUNDS = (
    "chemical identifiers pubchem small.tsv",
    "chemical identifiers example user db.tsv",
    "Cation db.tsv",
    "Anion db.tsv",
    "Inorganic db.tsv",
)
"""Where compounds share a name, the last has it."""
_FIRST_NAME = 7
"""The column of those tables from which a row lists its names."""
_WORD_OR_REFRIGERANT = re.compile(r"[A-Za-z]{5}|[a-z]{3}|^R-?\d{2}")
_FORMULAE_WITHOUT_ISOMERS = frozenset({"He", "Ne", "Ar", "Kr", "Xe", "C2H2", "C2H4", "C2H6", "C3H8"})
_HIGHEST_BOILING_K = 700.0
"""What boils above this is a solid in most reactors."""


class _Identity(NamedTuple):
    cas: str
    formula: str


@cache
def identify(name: str, cas: str | None, *, thoroughly: bool = True) -> str | None:
    """The CAS number to look this compound up by. A thorough search takes seconds; the other knows common names."""
    for key in (cas, name):
        if key and chemicals.check_CAS(key):
            return key
    found = _searched(name) if thoroughly else _common_compounds().get(name.lower())
    return found.cas if found and _is_unmistakable(name, found.formula) else None


def _searched(name: str) -> _Identity | None:
    try:
        found = chemicals.search_chemical(name)
    except ValueError:
        return None
    return _Identity(found.CASs, found.formula)


@cache
def _common_compounds() -> dict[str, _Identity]:
    """By each of their names, in lower case. chemicals indexes these tables seven ways, which takes far longer."""
    by_name: dict[str, _Identity] = {}
    for table in _COMMON_COMPOUNDS:
        with files("chemicals").joinpath("Identifiers", table).open(encoding="utf-8") as lines:
            for _, cas, formula, *_, names in (line.rstrip("\n").split("\t", _FIRST_NAME) for line in lines):
                by_name |= dict.fromkeys(names.lower().split("\t"), _Identity(cas, formula))
    atoms = (each for each in chemicals.periodic_table if each.CAS not in homonuclear_elements_CASs_set)
    by_name |= {each.name.lower(): _Identity(each.CAS, each.symbol) for each in atoms}
    return by_name


def _is_unmistakable(name: str, formula: str) -> bool:
    """The databank's synonyms make carbon of "C1", alanine of "LPG" and nitroglycerin of "NG"."""
    if _WORD_OR_REFRIGERANT.search(name) or name in _FORMULAE_WITHOUT_ISOMERS:
        return True
    atoms = chemicals.simple_formula_parser(formula)
    return bool(chemicals.simple_formula_parser(name) == atoms and sum(atoms.values()) > 1 and atoms.get("C", 0) <= 1)


@cache
def constant(cas: str, name: Constant) -> float | None:
    try:
        value = getattr(chemicals, name)(cas)
    except ValueError:
        return None
    return None if value is None else float(value)


@cache
def heat_of_formation(cas: str) -> float | None:
    """J/mol of the ideal gas at 25 °C, where it was measured.

    None for carbon, salts and the like: no model here finds the enthalpy of a solid from that of its gas.
    """
    measured = [method for method in chemicals.Hfg_methods(cas) if method != "JOBACK"]
    if not measured or (constant(cas, "Tb") or math.inf) > _HIGHEST_BOILING_K:
        return None
    return float(chemicals.Hfg(cas, method=measured[0]))


def ideal_gas_enthalpy(cas: str, formula: str | None) -> OfTemperature | None:
    """The TRC correlation, or else the estimate of Lastovka and Shaw from the formula."""
    if trc := _row(_TRC, cas, *(f"a{n}" for n in range(8))):
        return may_refuse(lambda t: float(heat_capacity.TRCCp_integral(t, *trc)))
    if poling := _row(_POLING, cas, *(f"a{n}" for n in range(5))):
        return lambda t: float(heat_capacity.Poling_integral(t, *poling))
    try:
        atoms = chemicals.nested_formula_parser(formula or chemicals.search_chemical(cas).formula)
        molar_mass = chemicals.molecular_weight(atoms)
    except (ValueError, LookupError):
        return None
    if "C" not in atoms:
        return None
    similarity = chemicals.similarity_variable(atoms, molar_mass)
    return integrated(lambda t: float(heat_capacity.Lastovka_Shaw(t, similarity) * molar_mass))


def vapour_pressure(cas: str) -> Correlation | None:
    row = _row(_PERRY_PRESSURES, cas, "C1", "C2", "C3", "C4", "C5")
    return Correlation(equation=101, coefficients=row) if row else None


def heat_of_vaporisation(cas: str) -> Correlation | None:
    row = _row(_PERRY_LATENT_HEATS, cas, "C1", "C2", "C3", "C4")
    return Correlation(equation=106, coefficients=row, factor=1e3) if row else None


def unifac_groups(cas: str, *, modified: bool) -> dict[int, int]:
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


@cache
def with_a_kij() -> frozenset[str]:
    """CAS numbers."""
    from thermo.interaction_parameters import IPDB

    return frozenset(cas for pair in IPDB.tables["ChemSep PR"] for cas in pair.split())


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


def _row(table: str, cas: str, *columns: str) -> tuple[float, ...]:
    """Empty unless the compound has every one of these."""
    cells = [_rows(table).get(cas, {}).get(column) for column in columns]
    return tuple(float(cell) for cell in cells if cell) if all(cells) else ()


@cache
def _rows(table: str) -> dict[str, dict[str, str]]:
    """By CAS number. chemicals would read its file with pandas, which takes longer to load than a study to run."""
    with files("chemicals").joinpath(table).open(encoding="utf-8") as lines:
        return {row["CAS"]: row for row in csv.DictReader(lines, delimiter="\t")}
