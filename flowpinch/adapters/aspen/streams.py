"""Material streams, with their solids and the phases that Aspen found."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from flowpinch.adapters.aspen.property_numbers import Property
from flowpinch.adapters.aspen.summary import Record, Summary
from flowpinch.adapters.aspen.unit_codes import HEAT_FLOW
from flowpinch.adapters.soundness import normalised
from flowpinch.model.flowsheet import Composition, Compound, MaterialStream, Phase
from flowpinch.model.record import HOTTEST_C, LARGEST, ZERO_CELSIUS


class Streams(dict[str, MaterialStream]):
    """By name. Those inside a block are added as it is read, under names with a space, which Aspen's never have."""

    def __init__(self, compounds: Mapping[str, Compound]) -> None:
        self.compounds = compounds
        self._molar_masses = {each.name: each.molar_mass_g_mol or 0.0 for each in compounds.values()}

    def flow(self, name: str) -> float:
        """kg/s."""
        return self[name].mass_flow_kg_s or 0.0

    def flowing(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if self.flow(name)]

    def moles(self, *names: str) -> Counter[str]:
        """The kmol/s of each compound in these streams. It is empty where a molar mass is not known."""
        total: Counter[str] = Counter()
        for name in self.flowing(names):
            fractions = self[name].mole_fractions
            if not fractions or not all(map(self._molar_masses.get, fractions)):
                return Counter()
            moles = self.flow(name) / sum(x * self._molar_masses[key] for key, x in fractions.items())
            total.update({key: moles * x for key, x in fractions.items()})
        return total

    def add_blend(self, name: str, parts: Sequence[str], less: Sequence[str] = (), **state: float | None) -> str:
        """Adds the stream that `parts` make up together, after `less` is drawn off, in this state."""
        self[name] = MaterialStream.model_validate(
            {
                "name": name,
                "mass_flow_kg_s": max(sum(map(self.flow, parts)) - sum(map(self.flow, less)), 0.0),
                "mole_fractions": normalised(self.moles(*parts) - self.moles(*less)) or None,
                "package": self[parts[0]].package,
                **state,
            }
        )
        return name


def read_stream(name: str, summary: Summary, compounds: Mapping[str, Compound], method: str | None) -> MaterialStream:
    """`method` serves where the stream does not name its own."""
    main = summary.record("STREAM", "MATERIAL", name, "STR_MAIN")
    substreams = [record for key, record in main.by("SUBSTREAM").items() if key != "$TOTAL"]
    if not (flowing := [(each, flow) for each in substreams if (flow := _mass_flow(each)) > 0]):
        return MaterialStream(name=name, mass_flow_kg_s=0.0) if main else MaterialStream(name=name, solved=False)
    (fluid, _), flow = flowing[0], sum(flow for _, flow in flowing)
    if (temperature := in_range(fluid.number(Property.STREAM_TEMPERATURE))) is None:
        return MaterialStream(name=name, solved=False)
    enthalpies = [_enthalpy_flow(each) for each, _ in flowing]
    enthalpy = None if None in enthalpies else sum(each or 0.0 for each in enthalpies) / flow
    vapour = fraction(fluid.number(Property.STREAM_VAPOUR_FRACTION))
    return MaterialStream(
        name=name,
        temperature_C=temperature,
        pressure_bar=positive(fluid.number(Property.STREAM_PRESSURE)),
        mass_flow_kg_s=flow,
        enthalpy_kJ_kg=enthalpy if enthalpy is not None and abs(enthalpy) < LARGEST else None,
        vapour_fraction=vapour,
        phases=() if vapour is None else _phases(name, vapour, summary, compounds),
        package=main.text(Property.METHOD) or method,
        **_composition([each for each, _ in flowing], compounds),
    )


def in_range(temperature: float | None) -> float | None:
    """A run that fails can leave any number behind."""
    return temperature if temperature is not None and -ZERO_CELSIUS < temperature <= HOTTEST_C else None


def positive(value: float | None) -> float | None:
    return value if value and value > 0 else None


def fraction(value: float | None) -> float | None:
    return None if value is None else min(max(value, 0.0), 1.0)


def shares(amounts: Iterable[tuple[str, float | None]], compounds: Mapping[str, Compound]) -> Composition:
    """From amounts by Aspen's id to fractions by name. Compounds that are absent are left out."""
    found: Composition = {}
    for key, amount in amounts:
        if amount and amount > 0:
            name = compounds[key].name if key in compounds else key or "unnamed"
            found[name] = found.get(name, 0.0) + amount
    return normalised(found)


def _mass_flow(substream: Record) -> float:
    """A file that reports only moles gives their molar mass."""
    if (flow := substream.number(Property.MASS_FLOW)) is None:
        flow = (
            (substream.number(Property.MOLE_FLOW) or 0.0) * (substream.number(Property.STREAM_MOLAR_MASS) or 0.0) / 1e3
        )
    return max(flow, 0.0)


def _enthalpy_flow(substream: Record) -> float | None:
    found = substream.number(Property.ENTHALPY_FLOW)
    return substream.number(Property.ENTHALPY, HEAT_FLOW) if found is None else found


def _composition(substreams: Sequence[Record], compounds: Mapping[str, Compound]) -> dict[str, Any]:
    """By moles, unless it holds a solid such as coal, which has none."""
    amounts = [(key, each) for substream in substreams for key, each in substream.by("COMPONENTS").items()]
    if all(each.texts(Property.COMPONENT_MOLE_FLOW) for _, each in amounts):
        return {
            "mole_fractions": shares(
                ((key, _stored(each, Property.COMPONENT_MOLE_FLOW)) for key, each in amounts), compounds
            )
            or None
        }

    def mass(key: str, amount: Record) -> float | None:
        molar_mass = compounds[key].molar_mass_g_mol if key in compounds else None
        return (
            amount.number(Property.COMPONENT_MASS_FLOW)
            or (amount.number(Property.COMPONENT_MOLE_FLOW) or 0.0) * (molar_mass or 0.0) / 1e3
        )

    return {"mass_fractions": shares(((key, mass(key, each)) for key, each in amounts), compounds) or None}


def _stored(record: Record, number: int) -> float:
    """In the file's own unit, which a ratio does not depend on."""
    return max((record.as_stored(number) or (0.0,))[0], 0.0)


def _phases(name: str, vapour: float, summary: Summary, compounds: Mapping[str, Compound]) -> tuple[Phase, ...]:
    """Nothing for a stream of one phase, or where Aspen did not store them all."""
    key = "STREAM", "MATERIAL", name
    by_compound = summary.record(*key, "STRM_XY", optional=True).by("COMPONENTS").items()
    flows = summary.record(*key, "STR_PHAS", optional=True)
    first, second = _stored(flows, Property.FIRST_LIQUID_FLOW), _stored(flows, Property.SECOND_LIQUID_FLOW)
    present = {Property.VAPOUR_FRACTIONS: vapour}
    if first and second:
        present[Property.FIRST_LIQUID_FRACTIONS] = (1 - vapour) * first / (first + second)
        present[Property.SECOND_LIQUID_FRACTIONS] = (1 - vapour) * second / (first + second)
    else:
        present[Property.LIQUID_FRACTIONS] = 1 - vapour
    phases = tuple(
        Phase(
            kind="vapour" if number == Property.VAPOUR_FRACTIONS else "liquid",
            fraction=share,
            mole_fractions=shares(((key, each.number(number)) for key, each in by_compound), compounds),
        )
        for number, share in present.items()
        if share
    )
    return phases if len(phases) > 1 and all(phase.mole_fractions for phase in phases) else ()
