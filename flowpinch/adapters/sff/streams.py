"""An SFF file's chemicals, and the streams that carry them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from flowpinch.adapters.common_compounds import CAS_NUMBER, common_compound
from flowpinch.adapters.exported import MASS_FLOW, MOLAR_FLOW, MOLAR_MASS, JsonObject
from flowpinch.adapters.soundness import normalised
from flowpinch.model.flowsheet import Composition, Compound, Correlation, MaterialStream, Package, Phase, PhaseModel
from flowpinch.model.measures import HEAT, PRESSURE, TEMPERATURE, Measure
from flowpinch.model.names import unique

_QUANTITIES: dict[str, tuple[str, Measure]] = {
    "temperature": ("K", TEMPERATURE),
    "pressure": ("Pa", PRESSURE),
    "mass_flow": ("kg/h", MASS_FLOW),
    "molar_flow": ("kmol/h", MOLAR_FLOW),
    "molar_mass": ("g/mol", MOLAR_MASS),
    "enthalpy_flow": ("kJ/h", HEAT),
}

_FULL_NAME = re.compile(r"[A-Za-z][a-z]{3}")
_WHOLE_ATOMS = re.compile(r"([A-Z][a-z]?\d*)+")
_PRESENT = 0.01
"""A chemical with more than this mole fraction in some vapour is volatile."""
_SAME_MOLAR_MASS = 0.01
"""A share. A name is trusted only if the file's molar mass agrees within it."""
_WATER_GROUP = 16
"""UNIFAC's subgroup for water. Solids are given it, so that they leave activity coefficients alone."""
_HEAVY_G_MOL = 2000.0
"""So heavy that solids add almost no moles, and so hardly raise a boiling point."""
_BIOMASS_J_KG_K = 1400.0
"""A typical heat capacity of dry biomass and sugars."""

# It is so heavy that it leaves the boiling point alone, as BioSTEAM's solids do. With every constant given, no
# databank is asked about it.
_SOLIDS = Compound(
    name="solids and solutes",
    molar_mass_g_mol=_HEAVY_G_MOL,
    critical_temperature_K=2000.0,
    critical_pressure_bar=10.0,
    acentric_factor=1.0,
    ideal_gas_heat_capacity=Correlation(equation=100, coefficients=(_BIOMASS_J_KG_K * _HEAVY_G_MOL,)),
    vapour_pressure=Correlation(equation=100, coefficients=(1e-9,)),
    heat_of_vaporisation=Correlation(equation=100, coefficients=(1e5,)),
    unifac_groups={_WATER_GROUP: 1},
    modified_unifac_groups={_WATER_GROUP: 1},
)
_LIQUID_HEAT_CAPACITIES = {
    "water": (276370.0, -2090.1, 8.125, -0.014116, 9.3701e-6),
    "acetic acid": (139640.0, -320.8, 0.8985),
    "acrylic acid": (55300.0, 300.0),
}
"""Polynomials in T, in J/(kmol K). Worked out from the vapour's, these would be 10% to 40% out."""
_MODELS: dict[str, PhaseModel] = {"dortmund": "modified-unifac", "unifac": "unifac", "ideal": "raoult"}

_BOUNDARY = "None"
_NO_FLOW_KG_S = 1e-9
"""Less is a solver's round-off, and the stream does not flow."""
_TOLERANCE = 0.01
"""By which a phase's mole fractions may miss 1."""
_TOLD_APART = 1e-3
"""Fractions, or shares of a flow or a molar mass, that differ by less are the same."""
_UNKNOWN_VAPOUR = 1e-3
"""The share of a vapour that may be of chemicals taken for solids, before its composition is given up."""


class FileUnits:
    def __init__(self, export: JsonObject) -> None:
        table = export.entry("quantity_units_global")
        self._units = {name: table.entry(name).text("quantity_units") or u for name, (u, _) in _QUANTITIES.items()}

    def of(self, entry: JsonObject, key: str, quantity: str | None = None) -> float | None:
        """In flowpinch's own unit. `quantity` is the table's name for it, where that is not `key`."""
        unit, measure = self._units[quantity or key], _QUANTITIES[quantity or key][1]
        if isinstance(entry.values.get(key), dict):
            pair = entry.entry(key)
            return pair.measured("value", pair.text("units") or unit, measure)
        return entry.measured(key, unit, measure)


class Chemicals:
    def __init__(self, export: JsonObject, quantities: FileUnits) -> None:
        self.compounds: dict[str, Compound] = {}
        """Those that a stream has been found to hold."""
        self._molar_masses: dict[str, float] = {}
        self._real: dict[str, Compound] = {}
        volatile = set(_seen_as_vapour(export))
        for entry in export.entries("chemicals"):
            name, molar_mass = entry.text("id"), quantities.of(entry, "molar_mass")
            if molar_mass is not None and molar_mass <= 0:
                raise entry.fault("molar_mass", "is not above zero. Correct it, or export the system again.")
            compound = _identified(entry, molar_mass, name in volatile)
            if molar_mass := molar_mass or (compound.molar_mass_g_mol if compound else None):
                self._molar_masses[name] = molar_mass
                self._real[name] = compound or _SOLIDS

    def mass_of(self, moles: Mapping[str, float]) -> float | None:
        """None unless every molar mass is known."""
        known = moles.keys() <= self._molar_masses.keys()
        return sum(amount * self._molar_masses[name] for name, amount in moles.items()) if known else None

    def as_compounds(self, moles: Mapping[str, float]) -> Composition:
        """The same mass, in moles of the flowsheet's compounds."""
        found: Composition = {}
        for name, amount in moles.items():
            compound = self.compounds.setdefault(self._real[name].name.casefold(), self._real[name])
            mass = amount * self._molar_masses[name]
            found[compound.name] = found.get(compound.name, 0.0) + mass / (compound.molar_mass_g_mol or 1.0)
        return found


def package_of(export: JsonObject) -> Package:
    named = (unit.entry("thermo_property_package").text("gamma") for unit in export.entries("units"))
    gamma = next(filter(None, named), "")
    model = next((model for word, model in _MODELS.items() if word in gamma.casefold()), None)
    stands_for = None if model else gamma or None
    return Package(
        name="liquids", model=model or "modified-unifac", enthalpy="liquid-heat-capacity", stands_for=stands_for
    )


def _identified(entry: JsonObject, molar_mass: float | None, is_volatile: bool) -> Compound | None:
    """A name alone is trusted only for a chemical that has a molecule's formula, and boils somewhere in the plant."""
    name, cas = entry.text("id"), entry.text("registry_id")
    has_cas = bool(CAS_NUMBER.fullmatch(cas))
    common = common_compound(cas if has_cas else name)
    if common and (terms := _LIQUID_HEAT_CAPACITIES.get(common.name)):
        common = common.model_copy(update={"liquid_heat_capacity": Correlation(equation=100, coefficients=terms)})
    if common and abs((molar_mass or 0.0) / (common.molar_mass_g_mol or 1.0) - 1) < _SAME_MOLAR_MASS:
        return common
    if molar_mass is None:
        return common
    if not name or common or not is_volatile:
        return None
    if has_cas or (_FULL_NAME.search(name) and _WHOLE_ATOMS.fullmatch(entry.text("formula"))):
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
        return Compound(name=spaced, cas=cas if has_cas else None, molar_mass_g_mol=molar_mass)
    return None


def _listed_fractions(properties: JsonObject) -> Iterator[tuple[str, str, float]]:
    """The phase, the chemical and its mole fraction within that phase."""
    phases = properties.entry("phases")
    items = [(item.text("phase"), item) for item in properties.entries("composition")]
    items = [(phase, item) for phase in phases for item in phases.entry(phase).entries("composition")] or items
    for phase, item in items:
        if (fraction := item.number("mol_fraction") or 0.0) > 0:
            yield phase, item.text("component_name"), fraction


def _seen_as_vapour(export: JsonObject) -> Iterator[str]:
    for stream in export.entries("streams"):
        fractions = _listed_fractions(stream.entry("stream_properties"))
        yield from (name for phase, name, fraction in fractions if phase == "g" and fraction > _PRESENT)
    for unit in export.entries("units"):
        keys = unit.entry("design_input_specs").values.get("LHK")
        yield from map(str, keys) if isinstance(keys, list) else ()


@dataclass(frozen=True, eq=False)
class ExportedStream:
    material: MaterialStream
    source: str
    """A unit's id, or empty at the boundary."""
    sink: str
    enthalpy_kW: float | None

    @property
    def name(self) -> str:
        return self.material.name

    @property
    def flow(self) -> float:
        return self.material.mass_flow_kg_s or 0.0

    @property
    def temperature(self) -> float | None:
        return self.material.temperature_C


def read_streams(export: JsonObject, quantities: FileUnits, chemicals: Chemicals) -> list[ExportedStream]:
    flowing = []
    for entry in export.entries("streams"):
        flow = quantities.of(entry.entry("stream_properties"), "total_mass_flow", "mass_flow")
        if flow is None or abs(flow) > _NO_FLOW_KG_S:
            flowing.append((entry, flow))
    streams = []
    for (entry, flow), name in zip(flowing, unique(e.text("id") or "unnamed" for e, _ in flowing), strict=True):
        properties = entry.entry("stream_properties")
        temperature = quantities.of(properties, "temperature")
        with entry.within_bounds():
            material = MaterialStream(
                name=name,
                temperature_C=temperature,
                pressure_bar=quantities.of(properties, "pressure"),
                mass_flow_kg_s=flow,
                solved=temperature is not None,
                **_contents(properties, flow, quantities, chemicals),
            )
        source, sink = ("" if (id_ := entry.text(f"{end}_unit_id")) == _BOUNDARY else id_ for end in ("source", "sink"))
        streams.append(ExportedStream(material, source, sink, quantities.of(properties, "enthalpy_flow")))
    return streams


def _contents(
    properties: JsonObject, flow: float | None, quantities: FileUnits, chemicals: Chemicals
) -> dict[str, Any]:
    listed: dict[str, Composition] = {}
    for phase, name, fraction in _listed_fractions(properties):
        listed.setdefault(phase, {})[name] = fraction
    masses = [mass for fractions in listed.values() if (mass := chemicals.mass_of(fractions))]
    if not listed or len(masses) < len(listed) or any(abs(sum(x.values()) - 1) > _TOLERANCE for x in listed.values()):
        return {}
    amounts = [quantities.of(properties.entry("phases").entry(p), "total_molar_flow", "molar_flow") for p in listed]
    moles = quantities.of(properties, "total_molar_flow", "molar_flow")
    shares = [amount for amount in amounts if amount and amount > 0]
    if len(shares) < len(listed):
        shares = _shares(masses, 1e3 * flow / moles if flow and moles else None)
    if not shares:
        first, *others = (normalised(chemicals.as_compounds(fractions)) for fractions in listed.values())
        return {"mole_fractions": first} if all(same_contents(first, other) for other in others) else {}
    by_kind: dict[Literal["vapour", "liquid"], Composition] = {}
    for (phase, fractions), share in zip(listed.items(), shares, strict=True):
        held = by_kind.setdefault("vapour" if phase == "g" else "liquid", {})
        for name, amount in chemicals.as_compounds(fractions).items():
            held[name] = held.get(name, 0.0) + amount * share / sum(shares)
    return _state(by_kind)


def _shares(molar_masses: list[float], overall: float | None) -> list[float]:
    """Version 0.0.3 gives no amounts of phases. Those of two follow from the stream's mean molar mass."""
    if len(molar_masses) == 1:
        return [1.0]
    first, second, *more = molar_masses
    if more or overall is None or abs(first - second) < _TOLD_APART * first:
        return []
    share = (overall - second) / (first - second)
    return [share, 1 - share] if 0 < share < 1 else []


def _state(by_kind: dict[Literal["vapour", "liquid"], Composition]) -> dict[str, Any]:
    vapour, liquid = by_kind.get("vapour", {}), by_kind.get("liquid", {})
    total = sum(vapour.values()) + sum(liquid.values())
    share = {kind: min(sum(moles.values()) / total, 1.0) for kind, moles in by_kind.items()}
    if vapour.pop(_SOLIDS.name, 0.0) > _UNKNOWN_VAPOUR * sum(vapour.values()):
        # What was taken never to boil has done so, and no model could draw this stream.
        return {"vapour_fraction": share["vapour"]}
    whole = {name: vapour.get(name, 0.0) + liquid.get(name, 0.0) for name in vapour | liquid}
    if not (vapour and liquid):
        return {"mole_fractions": normalised(whole), "vapour_fraction": float(bool(vapour))}
    phases = tuple(Phase(kind=kind, fraction=share[kind], mole_fractions=normalised(x)) for kind, x in by_kind.items())
    return {"mole_fractions": normalised(whole), "vapour_fraction": share["vapour"], "phases": phases}


def same_contents(first: Composition, second: Composition) -> bool:
    return all(abs(first.get(name, 0.0) - second.get(name, 0.0)) < _TOLD_APART for name in first | second)


def is_unchanged(inlet: ExportedStream, outlet: ExportedStream) -> bool:
    """In flow and composition, as far as they are known."""
    before, after = inlet.material.mole_fractions, outlet.material.mole_fractions
    if inlet.flow and outlet.flow and abs(inlet.flow - outlet.flow) > _TOLD_APART * inlet.flow:
        return False
    return not (before and after) or same_contents(before, after)
