"""Material streams. Where a value has a second name, that is version 3's.

Of a phase, only the tags that `pruning` lists reach this module.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Literal

from flowpinch.adapters.dwsim.document import (
    Element,
    Node,
    first_text,
    grandchildren,
    name_of,
    parse,
    text,
    to_bar,
    to_celsius,
)
from flowpinch.adapters.dwsim.pruning import MIXTURE, SOLID
from flowpinch.adapters.soundness import normalised
from flowpinch.model.flowsheet import WATER_CAS, Composition, Compound, MaterialStream, Phase

_PHASE_KINDS: dict[str, Literal["vapour", "liquid", "solid"]] = {
    "2": "vapour",
    "3": "liquid",
    "4": "liquid",
    "5": "liquid",
    "6": "liquid",
    SOLID: "solid",
}
_TRACE = 1e-12
"""A fraction, or a flow in kg/s. Less is the round-off of DWSIM's flash."""


def read_stream(node: Node, packages: Mapping[str, str]) -> MaterialStream:
    by_id = {text(phase, "ID"): phase for phase in grandchildren(node.element, "Phases", "Phase")}
    mixture = by_id.get(MIXTURE, node.element)
    temperature, flow = to_celsius(_property(mixture, "temperature")), _property(mixture, "massflow")
    enthalpy = _property(mixture, "enthalpy")
    phases = _phases(by_id)
    flow = None if flow is None or flow < -_TRACE else max(flow, 0.0)
    return MaterialStream(
        name=node.name,
        temperature_C=temperature,
        pressure_bar=to_bar(_property(mixture, "pressure")),
        mass_flow_kg_s=flow,
        enthalpy_kJ_kg=enthalpy,
        mole_fractions=_composition(mixture) or None,
        vapour_fraction=min(sum(p.fraction for p in phases if p.kind == "vapour"), 1.0) if phases else None,
        phases=phases if len(phases) > 1 or any(phase.kind == "solid" for phase in phases) else (),
        package=packages.get(text(node.element, "PropertyPackage")),
        solved=flow == 0 or None not in (temperature, flow, enthalpy),
        position=node.position,
    )


def as_water(stream: MaterialStream, compounds: Iterable[Compound]) -> MaterialStream:
    """DWSIM's steam tables take a stream for water, whatever composition is left in it."""
    water = {next((compound.name for compound in compounds if compound.cas == WATER_CAS), "Water"): 1.0}
    phases = tuple(phase.model_copy(update={"mole_fractions": water}) for phase in stream.phases)
    return stream.model_copy(update={"mole_fractions": water, "phases": phases})


def composition(fractions: Iterable[tuple[str, float | None]]) -> Composition:
    """DWSIM keeps a feed's fractions as they were typed, whatever they add up to."""
    return normalised({name: x for name, x in fractions if name and x is not None and x > _TRACE})


def _phases(by_id: Mapping[str, Element]) -> tuple[Phase, ...]:
    shares = {key: _property(by_id[key], "molarfraction") or 0.0 for key in _PHASE_KINDS if key in by_id}
    present = {key: share for key, share in shares.items() if share > _TRACE}
    total = sum(present.values())
    return tuple(
        Phase(kind=_PHASE_KINDS[key], fraction=share / total, mole_fractions=_composition(by_id[key]))
        for key, share in present.items()
    )


def _property(phase: Element, name: str) -> float | None:
    # A phase has two Properties, and only one has children.
    for properties in phase.iterchildren("Properties", "SPMProperties"):
        if found := text(properties, name):
            return parse(found)
    return None


def _composition(phase: Element) -> Composition:
    compounds = grandchildren(phase, "Compounds", "Compound")
    fractions = ((each, parse(first_text(each, "MoleFraction", "FracaoMolar"))) for each in compounds)
    return composition([(name_of(compound), fraction) for compound, fraction in fractions if fraction])
