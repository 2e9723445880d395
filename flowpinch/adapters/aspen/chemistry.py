"""Components, and the property methods as the nearest models that flowpinch has.

A file holds none of Aspen's databanks, so its thermodynamics can't be rebuilt. A model only gives a curve its shape.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import Literal

from flowpinch.adapters.aspen.paragraphs import Input, Row, beside
from flowpinch.adapters.aspen.property_numbers import Property
from flowpinch.adapters.aspen.streams import positive
from flowpinch.adapters.aspen.summary import Summary, real
from flowpinch.model.errors import InputError
from flowpinch.model.flowsheet import Compound, Interaction, Package, PhaseModel
from flowpinch.model.names import unique

MAX_COMPONENTS = 5000
"""A detailed model of a refinery's reactor has some hundreds."""
_MODELS: dict[str, PhaseModel] = {
    "STEAM|STMNBS|IAPWS|IF97": "steam-tables",
    "REFPROP": "coolprop",
    "UNIF-(DMD|LBY)": "modified-unifac",
    "UNIF": "unifac",
    "UNIQ": "uniquac",
    "NRTL|ELECNRTL|ENRTL|WILS|VANL|PITZ|AMINES|APISOUR": "nrtl",
    "IDEAL|SYSOP0|SOLIDS|BK10|MXBONNEL": "raoult",
    "SRK|RK|PSRK|SR-POLAR|HYSSRK": "srk",
}
"""By how a method's name starts. Any other is taken for an equation of state, and gets Peng-Robinson."""
_THE_SAME = frozenset({"PENG-ROB", "SRK", "RK-SOAVE", "IDEAL", "NRTL", "UNIQUAC", "UNIFAC", "UNIF-DMD", "IAPWS-95"})
"""Methods whose equations are those of their model."""
_LEE_KESLER = "CHAO-SEA", "GRAYSON", "BK10", "MXBONNEL", "LK-PLOCK"
"""Methods that take their enthalpies from the Lee-Kesler equation."""
_PARAMETERS: dict[PhaseModel, tuple[str, ...]] = {
    "nrtl": ("NRTL",),
    "uniquac": ("UNIQ",),
    "peng-robinson": ("PRKBV", "PRKIJ"),
    "srk": ("SRKKIJ", "RKSKBV", "RKSKIJ"),
}
_MIDDLING_K = 350.0
"""Where a parameter's terms in ln T and 1/T are fitted, as the models here lack them."""
_CHARGE = re.compile(r"(\+\d?|-)$")
"""A digit after a minus sign is no charge, but numbers an isomer."""


def read_compounds(summary: Summary, typed: Input) -> dict[str, Compound]:
    """By Aspen's id. Each is named as its databank names it. Its alias only looks like a formula, and is not used."""
    rows = {row.word("CID"): row for each in typed.paragraphs("COMPONENTS") for row in each.rows("COMPONENTS")}
    masses, numbers = (summary.record(key, key, optional=True).by("COMPONENTS") for key in ("MW", "CASN"))
    listed = summary.record("COMPONENTS", "MAIN", "COMPS", optional=True)
    types = dict(zip(listed.texts(Property.COMPONENT), listed.texts(Property.COMPONENT_TYPE), strict=False))
    ids = [key for key in dict.fromkeys([*masses, *types, *rows]) if key]
    if len(ids) > MAX_COMPONENTS:
        raise InputError(f"it has more than {MAX_COMPONENTS:,} components. Remove those that no stream holds.")
    names = unique(_spelt_out(rows.get(key, Row()).word("DBNAME1")) or key for key in ids)
    compounds = {}
    for key, name in zip(ids, names, strict=True):
        cas = numbers[key].text(Property.CAS) if key in numbers else None
        compounds[key] = Compound(
            name=name,
            cas=cas if cas and re.fullmatch(r"\d{2,7}-\d\d-\d", cas) else None,
            form=_form(rows.get(key) or Row(ANAME=[key], TYPE=[types.get(key) or ""])),
            molar_mass_g_mol=positive(masses[key].number(Property.MOLAR_MASS)) if key in masses else None,
        )
    return compounds


def _form(component: Row) -> Literal["ion", "solid"] | None:
    """NC is a non-conventional solid, such as coal."""
    if component.word("TYPE") in ("SOLID", "NC"):
        return "solid"
    return "ion" if any(_CHARGE.search(component.word(key)) for key in ("ANAME", "DBNAME1")) else None


def _spelt_out(name: str) -> str:
    """
    >>> _spelt_out("CARBON-DIOXIDE"), _spelt_out("N-BUTANE"), _spelt_out("HCO3-")
    ('carbon dioxide', 'n-butane', 'HCO3-')
    """
    return name if _CHARGE.search(name) else re.sub(r"(?<=[a-z]{4})-(?=[a-z]{3})", " ", name.lower())


class Methods:
    """Which property method holds where. A block's own comes before its section's, and that before the flowsheet's."""

    def __init__(self, typed: Input) -> None:
        self._typed = typed
        self._blocks = {paragraph.name: paragraph for paragraph in typed.paragraphs("BLOCK")}
        sections = ((each.name, row) for each in typed.paragraphs("FLOWSHEET") for row in each.rows("BLOCK"))
        self._section_of = {beside(section, row.word("BLKID")): section for section, row in sections}
        self._of_section: dict[str, str] = {}
        self._bases: dict[str, str] = {}
        for each in typed.paragraphs("PROPERTIES"):
            if each.name.rpartition(".")[2] == "MAIN":
                self._of_section[beside(each.name, "")] = each.word("GOPSETNAME")
                for row in each.rows("PROPERTIES"):
                    named = (beside(each.name, section) for section in row.get("SECID-LIST", ()))
                    self._of_section |= dict.fromkeys(named, row.word("OPSETNAME"))
            elif "OPTION-SETS" in each.words:
                self._bases[each.name] = each.word("BASE")

    def of_block(self, block: str, side_key: str = "OPSETNAME") -> str | None:
        """`side_key` is HOPSET or COPSET for one side of an exchanger."""
        own = [self._blocks[block].word(key) for key in (side_key, "OPSETNAME")] if block in self._blocks else []
        around = (self._of_section.get(key) for key in (self._section_of.get(block, ""), beside(block, ""), ""))
        return next(filter(None, (*own, *around)), None)

    def package(self, method: str, compounds: Mapping[str, Compound]) -> Package:
        base = self._bases.get(method) or method
        model: PhaseModel = next((model for start, model in _MODELS.items() if re.match(start, base)), "peng-robinson")
        rows = [
            row
            for each in self._typed.paragraphs("PROPERTIES")
            for row in each.rows("BPVAL")
            if row.word("PARAMNAME2") in _PARAMETERS.get(model, ())
            if len({row.word("CID1"), row.word("CID2")} & compounds.keys()) == 2
        ]
        # With no rows at all, Aspen fetches the pairs as it runs. Otherwise a pair with no row is ideal.
        pairs = tuple(_interaction(row, model, compounds) for row in rows) or None
        return Package(
            name=method,
            model=model,
            enthalpy="lee-kesler" if base.startswith(_LEE_KESLER) else None,
            interactions=pairs,
            stands_for=None if base in _THE_SAME else base,
        )


def _interaction(row: Row, model: PhaseModel, compounds: Mapping[str, Compound]) -> Interaction:
    """Numbers are stored only where the user typed them. These are Aspen's forms, with T in K.

        k = k₁ + k₂T + k₃/T      NRTL: τ = a + b/T + e ln T + fT      UNIQUAC: ln τ = a + b/T + c ln T + dT

    A row gives them in that order, each for ij and then for ji. NRTL's has α and its slope after b.
    """
    names = compounds[row.word("CID1")].name, compounds[row.word("CID2")].name
    values = [real(row.word(f"UVAL{n}")) for n in range(1, 11)]
    is_partly_from_a_bank = any(row.word(f"VAL{n}").startswith(("APV", "NIST")) for n in range(1, 5))
    needs_kelvin = any(values[1:]) and row.word("TUNITLABEL2") != "K"
    if set(values) == {None} or is_partly_from_a_bank or needs_kelvin:
        return Interaction(compounds=names, from_databank=True)
    typed = [value or 0.0 for value in values]
    if model in ("peng-robinson", "srk"):
        return Interaction(compounds=names, kij=typed[0] + typed[1] * _MIDDLING_K + typed[2] / _MIDDLING_K)
    sign, terms = (1, typed[:4] + typed[6:]) if model == "nrtl" else (-1, typed[:8])
    forward, back = (tuple(sign * each for each in _energy(*terms[start::2])) for start in (0, 1))
    alpha = typed[4] if model == "nrtl" and typed[4] else 0.3
    return Interaction(compounds=names, energy_12_K=forward, energy_21_K=back, alpha=alpha)


def _energy(constant: float, inverse: float, logarithmic: float, linear: float) -> tuple[float, float, float]:
    """A, B and C of τT = A + BT + CT², with ln T ≈ ln T₀ + 1 − T₀/T, which has its value and its slope at T₀."""
    return inverse - logarithmic * _MIDDLING_K, constant + logarithmic * (math.log(_MIDDLING_K) + 1), linear
