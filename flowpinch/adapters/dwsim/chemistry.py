"""Compounds and property packages, with each of DWSIM's databases brought to one set of units.

Of a compound, only the tags that `pruning` lists reach this module.
"""

from __future__ import annotations

from collections.abc import Iterator, Set

from flowpinch.adapters.dwsim.document import Element, class_name, is_true, number, parse, positive, text, to_bar
from flowpinch.model.flowsheet import Compound, Correlation, EnthalpyModel, Interaction, Package, PhaseModel
from flowpinch.model.immutable import immutable
from flowpinch.model.names import unique

_CALORIES_PER_MOL_K = 1.98721
"""The gas constant. DWSIM stores interaction energies in cal/mol, and they are used in K."""

_SAME: dict[str, PhaseModel] = {
    "PengRobinson": "peng-robinson",
    "PengRobinson1978": "peng-robinson",
    "PengRobinsonLK": "peng-robinson",
    "PR2": "peng-robinson",
    "SRK": "srk",
    "Raoult": "raoult",
    "NRTL": "nrtl",
    "UNIQUAC": "uniquac",
    "UNIFAC": "unifac",
    "MODFAC": "modified-unifac",
    "SteamTables": "steam-tables",
    "CoolProp": "coolprop",
    "CoolPropIncompressiblePure": "coolprop",
}
"""DWSIM's packages that flowpinch has too."""
_NEAREST: dict[str, PhaseModel] = {
    "UNIFACLL": "unifac",
    "NISTMFAC": "modified-unifac",
    "Wilson": "modified-unifac",
    "ExUNIQUAC": "raoult",
    "LIQUAC2": "raoult",
    "ElectrolyteNRTL": "raoult",
    "IdealElectrolyte": "raoult",
    "SourWater": "raoult",
    "Seawater": "raoult",
    "CoolPropIncompressibleMixture": "raoult",
    "SoaveRedlichKwongAdvanced": "srk",
}
"""Those that it lacks, each with the nearest model that it has. Any other gets Peng-Robinson."""
_FULL_NAMES = {
    "ChaoSeader": "Chao-Seader",
    "GraysonStreed": "Grayson-Streed",
    "LKP": "Lee-Kesler-Plöcker",
    "NISTMFAC": "modified UNIFAC (NIST)",
    "UNIFACLL": "UNIFAC-LL",
}
_LEE_KESLER_ENTHALPY = frozenset({"PengRobinsonLK", "LKP", "ChaoSeader", "GraysonStreed"})
_WITH_KIJ = frozenset({"PengRobinson", "PengRobinson1978", "PengRobinsonLK", "PR2", "SRK", "PRSV2"})
_ENTHALPY_MODES: dict[str, EnthalpyModel] = {
    "LeeKesler": "lee-kesler",
    "Ideal": "ideal",
    "Excess": "excess",
    "ExpData": "liquid-heat-capacity",
    "0": "lee-kesler",
    "1": "ideal",
    "2": "excess",
}


@immutable
class _Convention:
    """The equations and units that one of DWSIM's databases uses. Where an equation is None, each compound names its
    own.
    """

    heat_capacity_equation: int | None = None
    vapour_pressure_equation: int | None = None
    vaporisation_equation: int | None = None
    heat_capacity_factor: float = 1.0
    vapour_pressure_factor: float = 1.0
    heat_capacity_per_kg: bool = False
    vaporisation_per_kg: bool = False


_NATIVE = _Convention(5, 101, 106, heat_capacity_factor=1e3)
_CONVENTIONS = {
    "": _NATIVE,
    "DWSIM": _NATIVE,
    "Biodiesel": _Convention(vapour_pressure_factor=1e3, heat_capacity_per_kg=True),
    "CoolProp": _Convention(heat_capacity_per_kg=True),
    "ChEDL Thermo": _Convention(vaporisation_per_kg=True),
}


def read_compound(element: Element) -> Compound:
    molar_mass = positive(number(element, "Molar_Weight"))
    per_kg = 1e3 * (molar_mass or 1.0)
    convention = _CONVENTIONS.get(text(element, "OriginalDB"), _Convention())
    capacity_factor = per_kg if convention.heat_capacity_per_kg else convention.heat_capacity_factor
    petroleum = is_true(element, "IsPF")

    def correlation(prefix: str, named_by: str, equation: int | None, factor: float) -> Correlation | None:
        return None if petroleum else _correlation(element, prefix, equation or _equation(element, named_by), factor)

    vaporisation = correlation(
        "HVap_",
        "VaporizationEnthalpyEquation",
        convention.vaporisation_equation,
        per_kg if convention.vaporisation_per_kg else 1.0,
    )
    formation = number(element, "IG_Enthalpy_of_Formation_25C")
    return Compound(
        name=text(element, "Name"),
        cas=text(element, "CAS_Number") or None,
        formula=text(element, "Formula")[:200] or None,
        molar_mass_g_mol=molar_mass,
        critical_temperature_K=positive(number(element, "Critical_Temperature")),
        critical_pressure_bar=to_bar(number(element, "Critical_Pressure")),
        acentric_factor=number(element, "Acentric_Factor"),
        boiling_point_K=positive(number(element, "Normal_Boiling_Point")),
        watson_k=positive(number(element, "PF_Watson_K")) if petroleum else None,
        ideal_gas_heat_capacity=correlation(
            "Ideal_Gas_Heat_Capacity_Const_", "IdealgasCpEquation", convention.heat_capacity_equation, capacity_factor
        ),
        liquid_heat_capacity=correlation(
            "Liquid_Heat_Capacity_Const_", "LiquidHeatCapacityEquation", None, capacity_factor
        ),
        vapour_pressure=correlation(
            "Vapor_Pressure_Constant_",
            "VaporPressureEquation",
            convention.vapour_pressure_equation,
            convention.vapour_pressure_factor,
        ),
        heat_of_vaporisation=vaporisation,
        heat_of_vaporisation_at_boiling_kJ_kg=None if vaporisation else positive(number(element, "HVap_A")),
        heat_of_formation_kJ_mol=None if formation is None or not molar_mass else formation * molar_mass / 1e3,
        uniquac_r=positive(number(element, "UNIQUAC_R")),
        uniquac_q=positive(number(element, "UNIQUAC_Q")),
        unifac_groups={_published_subgroup(key): n for key, n in _groups(element, "UNIFACGroups").items()},
        modified_unifac_groups=_groups(element, "MODFACGroups"),
    )


def _equation(element: Element, path: str) -> int | None:
    """None for an equation in free text, which is never evaluated."""
    return _small_integer(text(element, path))


def _correlation(element: Element, prefix: str, equation: int | None, factor: float) -> Correlation | None:
    """None if a coefficient is damaged, since the rest alone would give another function."""
    coefficients = [parse(text(element, prefix + letter) or "0") for letter in "ABCDE"]
    if not equation or not any(coefficients) or None in coefficients:
        return None
    return Correlation(equation=equation, coefficients=tuple(c or 0.0 for c in coefficients), factor=factor)


def _groups(element: Element, path: str) -> dict[int, int]:
    items = [(item.get("GroupID", ""), item.get("Value", "")) for item in element.iterfind(f"{path}/Item")]
    counts = [(_small_integer(key), _small_integer(count)) for key, count in items]
    return {key: count for key, count in counts if key is not None and count}


def _small_integer(written: str) -> int | None:
    return int(written) if written.isdecimal() and len(written) < 5 else None


def _published_subgroup(key: int) -> int:
    """DWSIM lists C=C ninth, where the published table has it seventieth."""
    return 70 if key == 9 else key - 1 if 9 < key <= 70 else key


def read_packages(root: Element, compounds: Set[str]) -> dict[str, Package]:
    """By DWSIM's id."""
    elements = root.findall("PropertyPackages/*")
    families = [class_name(element).removesuffix("PropertyPackage") or "unnamed" for element in elements]
    names = unique(text(element, "Tag") or family for element, family in zip(elements, families, strict=True))
    return {
        text(element, "ID"): _package(element, family, name, compounds)
        for element, family, name in zip(elements, families, names, strict=True)
    }


def _package(element: Element, family: str, name: str, compounds: Set[str]) -> Package:
    model = _SAME.get(family) or _NEAREST.get(family, "peng-robinson")
    fluid = text(element, "FluidName") if family == "CoolPropIncompressiblePure" else ""
    return Package(
        name=name,
        model=model,
        enthalpy=_enthalpy_model(element, family, model),
        interactions=tuple(pair for pair in _interactions(element, family) if compounds >= set(pair.compounds)),
        fluid=f"INCOMP::{fluid}" if fluid else None,
        stands_for=None if family in _SAME else _FULL_NAMES.get(family, family),
    )


def _enthalpy_model(element: Element, family: str, model: PhaseModel) -> EnthalpyModel | None:
    if family in _LEE_KESLER_ENTHALPY:
        return "lee-kesler"
    if model not in ("nrtl", "uniquac", "unifac", "modified-unifac"):
        return None
    old_style = element.find("Parameters/*[@ID='PP_ENTH_CP_CALC_METHOD']")
    mode = text(element, "EnthalpyEntropyCpCvCalculationMode") or (
        None if old_style is None else old_style.get("Value")
    )
    return _ENTHALPY_MODES.get(mode or "")


def _interactions(element: Element, family: str) -> Iterator[Interaction]:
    table = "InteractionParameters" if family in _WITH_KIJ else f"InteractionParameters_{family}"
    for row in element.iterfind(f"{table}/*") if family in (*_WITH_KIJ, "NRTL", "UNIQUAC") else ():
        pair = row.get("Compound1", ""), row.get("Compound2", "")
        if not all(pair) or pair[0] == pair[1]:
            continue
        if family in _WITH_KIJ:
            if kij := parse(row.get("Value")):
                yield Interaction(compounds=pair, kij=kij)
            continue
        forward, back = _energy(row, "12", family), _energy(row, "21", family)
        if any(forward) or any(back):
            alpha = parse(row.get("alpha12")) or 0.0
            yield Interaction(compounds=pair, energy_12_K=forward, energy_21_K=back, alpha=alpha)


def _energy(row: Element, indices: str, family: str) -> tuple[float, ...]:
    """The terms of an interaction energy a + bT + cT², in K. DWSIM's UNIQUAC signs the last two the other way."""
    a, b, c = ((parse(row.get(letter + indices)) or 0.0) / _CALORIES_PER_MOL_K for letter in "ABC")
    return (a, b, c) if family == "NRTL" else (a, -b, -c)
