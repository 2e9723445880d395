"""What a connection carries. An export names no property model, so each fluid gets the one that suits it."""

from __future__ import annotations

import re

from flowpinch.adapters.common_compounds import common_compound
from flowpinch.adapters.exported import Entry, clean
from flowpinch.adapters.shares import normalised
from flowpinch.model.chemistry import Compound, Package
from flowpinch.model.flowsheet import Composition

_TOLERANCE = 0.01
_WATER_BY_PHASE = frozenset({"H2OG", "H2OL"})
_LIQUID_SHARES = frozenset({"L_H2O", "L_CO2", "L_NH3"})
_SOLUTION = re.compile(r"(?:INCOMP::)?(\w+(?:\[[\d.]+\]|-[\d.]+%))(?:\|(?:mass|volume))?")
"""TESPy's way to write a brine or a glycol with its strength, as in "MEG[0.3]|mass"."""
_HEAT_TRANSFER_FLUIDS = {
    "TVP1": "therminolvp1",
    "T66": "therminol66",
    "T72": "therminol72",
    "S800": "syltherm800",
    "DowQ": "dowthermq",
    "DowJ": "dowthermj",
    "NaK": "solarsalt",
}


class Fluids:
    """The compounds and packages of the connections that have been read."""

    def __init__(self) -> None:
        self.compounds: dict[str, Compound] = {}
        self.packages = {"mixtures": Package(name="mixtures", model="peng-robinson")}

    def of(self, connection: Entry) -> tuple[Composition | None, Composition | None, str]:
        """Its mole fractions or else its mass fractions, and its package."""
        by_mass = self._fractions(connection.entry("mass_composition"))
        by_moles = None if by_mass else self._fractions(connection.entry("molar_composition"))
        if len(fractions := by_mass or by_moles or {}) != 1:
            return by_moles, by_mass, "mixtures"
        package = _for_pure(self.compounds[next(iter(fractions)).casefold()])
        return fractions, None, self.packages.setdefault(package.name, package).name

    def _fractions(self, listed: Entry) -> Composition | None:
        """None unless they add up."""
        fractions: Composition = {}
        for key in listed:
            # Beside the whole of a compound, Ebsilon lists its part in each phase.
            if key in _LIQUID_SHARES or (key in _WATER_BY_PHASE and "H2O" in listed.values):
                continue
            if (fraction := listed.number(key) or 0.0) > 0 and clean(key):
                name = self._named("H2O" if key in _WATER_BY_PHASE else clean(key))
                fractions[name] = fractions.get(name, 0.0) + fraction
        total = sum(fractions.values())
        return normalised(fractions) if min(abs(total - 1), abs(total / 100 - 1)) <= _TOLERANCE else None

    def _named(self, written: str) -> str:
        compound = common_compound(written) or Compound(name=written)
        return self.compounds.setdefault(compound.name.casefold(), compound).name


def _for_pure(compound: Compound) -> Package:
    if compound.name == "water":
        return Package(name="steam tables", model="steam-tables")
    if compound.cas:
        return Package(name="pure fluids", model="coolprop")
    if solution := _SOLUTION.fullmatch(compound.name):
        return Package(name=compound.name, model="coolprop", fluid=f"INCOMP::{solution[1]}")
    plain = re.sub(r"[\s_-]", "", compound.name).casefold()
    oils = (f"INCOMP::{code}" for code, name in _HEAT_TRANSFER_FLUIDS.items() if plain in (code.casefold(), name))
    return Package(name=f"pure {compound.name}", model="coolprop", fluid=next(oils, compound.name))
