"""Material streams, with their solids and the phases that Aspen found."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from flowpinch.adapters.aspen.summary import Record, Summary
from flowpinch.adapters.aspen.unit_codes import HEAT_FLOW
from flowpinch.adapters.soundness import normalised
from flowpinch.model.flowsheet import Composition, Compound, MaterialStream, Phase
from flowpinch.model.record import HOTTEST_C, LARGEST, ZERO_CELSIUS

_MOLE_FLOWS, _MASS_FLOWS, _MASS_FLOW, _TEMPERATURE, _PRESSURE, _VAPOUR_FRACTION, _METHOD = (
    8101,
    8103,
    8003,
    7001,
    7002,
    7003,
    1269,
)
"""Property numbers of STR_MAIN. The first two are by component."""
_ENTHALPY_FLOW = 41143, 2002
"""Its property number in newer files, and in older ones."""
_LIQUID, _FIRST_LIQUID, _SECOND_LIQUID, _VAPOUR = 36, 37, 38, 39
"""Property numbers of the phases' mole fractions."""
_LIQUID_FLOWS = 94, 95
"""Those of the two liquids' mole flows, in STR_PHAS."""


def read_stream(name: str, summary: Summary, compounds: Mapping[str, Compound], method: str | None) -> MaterialStream:
    """`method` serves where the stream does not name its own."""
    main = summary.record("STREAM", "MATERIAL", name, "STR_MAIN")
    substreams = [record for key, record in main.by("SUBSTREAM").items() if key != "$TOTAL"]
    if not (flowing := [(each, flow) for each in substreams if (flow := _mass_flow(each)) > 0]):
        return MaterialStream(name=name, mass_flow_kg_s=0.0) if main else MaterialStream(name=name, solved=False)
    (fluid, _), flow = flowing[0], sum(flow for _, flow in flowing)
    if (temperature := in_range(fluid.number(_TEMPERATURE))) is None:
        return MaterialStream(name=name, solved=False)
    enthalpies = [_enthalpy_flow(each) for each, _ in flowing]
    enthalpy = None if None in enthalpies else sum(each or 0.0 for each in enthalpies) / flow
    vapour = fraction(fluid.number(_VAPOUR_FRACTION))
    return MaterialStream(
        name=name,
        temperature_C=temperature,
        pressure_bar=positive(fluid.number(_PRESSURE)),
        mass_flow_kg_s=flow,
        enthalpy_kJ_kg=enthalpy if enthalpy is not None and abs(enthalpy) < LARGEST else None,
        vapour_fraction=vapour,
        phases=() if vapour is None else _phases(name, vapour, summary, compounds),
        package=main.text(_METHOD) or method,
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


def together(name: str, parts: Sequence[MaterialStream], compounds: Mapping[str, Compound]) -> MaterialStream:
    """Streams that leave one block in equilibrium, such as an outlet and its decanted water, as one stream."""
    flows, enthalpies = [part.mass_flow_kg_s or 0.0 for part in parts], [part.enthalpy_kJ_kg for part in parts]
    amounts = [moles_in(part, compounds) for part in parts]
    moles = [sum(each.values()) for each in amounts]
    vapour = sum(n * (part.vapour_fraction or 0.0) for n, part in zip(moles, parts, strict=True))
    heat = sum(flow * (enthalpy or 0.0) for flow, enthalpy in zip(flows, enthalpies, strict=True))
    return MaterialStream(
        name=name,
        temperature_C=parts[0].temperature_C,
        pressure_bar=parts[0].pressure_bar,
        mass_flow_kg_s=sum(flows),
        enthalpy_kJ_kg=None if None in enthalpies else heat / sum(flows),
        mole_fractions=normalised(sum(amounts, Counter())) if all(moles) else None,
        vapour_fraction=fraction(vapour / sum(moles)) if all(moles) else None,
        package=parts[0].package,
    )


def moles_in(stream: MaterialStream, compounds: Mapping[str, Compound]) -> Counter[str]:
    """The kmol/s of each compound. It is empty where a molar mass is not known."""
    masses, fractions = {each.name: each.molar_mass_g_mol for each in compounds.values()}, stream.mole_fractions or {}
    if not fractions or not all(map(masses.get, fractions)):
        return Counter()
    moles = (stream.mass_flow_kg_s or 0.0) / sum(x * (masses[name] or 0.0) for name, x in fractions.items())
    return Counter({name: moles * x for name, x in fractions.items()})


def _mass_flow(substream: Record) -> float:
    """A file that reports only moles gives their molar mass."""
    if (flow := substream.number(_MASS_FLOW)) is None:
        flow = (substream.number(8001) or 0.0) * (substream.number(11007) or 0.0) / 1e3
    return max(flow, 0.0)


def _enthalpy_flow(substream: Record) -> float | None:
    return next((found for each in _ENTHALPY_FLOW if (found := substream.number(each, HEAT_FLOW)) is not None), None)


def _composition(substreams: Sequence[Record], compounds: Mapping[str, Compound]) -> dict[str, Any]:
    """By moles, unless it holds a solid such as coal, which has none."""
    amounts = [(key, each) for substream in substreams for key, each in substream.by("COMPONENTS").items()]
    if all(each.texts(_MOLE_FLOWS) for _, each in amounts):
        return {
            "mole_fractions": shares(((key, _stored(each, _MOLE_FLOWS)) for key, each in amounts), compounds) or None
        }

    def mass(key: str, amount: Record) -> float | None:
        molar_mass = compounds[key].molar_mass_g_mol if key in compounds else None
        return amount.number(_MASS_FLOWS) or (amount.number(_MOLE_FLOWS) or 0.0) * (molar_mass or 0.0) / 1e3

    return {"mass_fractions": shares(((key, mass(key, each)) for key, each in amounts), compounds) or None}


def _stored(record: Record, number: int) -> float:
    """In the file's own unit, which a ratio does not depend on."""
    return max((record.as_stored(number) or (0.0,))[0], 0.0)


def _phases(name: str, vapour: float, summary: Summary, compounds: Mapping[str, Compound]) -> tuple[Phase, ...]:
    """Nothing for a stream of one phase, or where Aspen did not store them all."""
    fractions, flows = (
        summary.record("STREAM", "MATERIAL", name, key, optional=True) for key in ("STRM_XY", "STR_PHAS")
    )
    first, second = (_stored(flows, number) for number in _LIQUID_FLOWS)
    split = (
        {_FIRST_LIQUID: first / (first + second), _SECOND_LIQUID: second / (first + second)}
        if first and second
        else {_LIQUID: 1.0}
    )
    present = {_VAPOUR: vapour} | {number: (1 - vapour) * share for number, share in split.items()}
    by_compound = fractions.by("COMPONENTS").items()
    phases = tuple(
        Phase(
            kind="vapour" if number == _VAPOUR else "liquid",
            fraction=share,
            mole_fractions=shares(((key, each.number(number)) for key, each in by_compound), compounds),
        )
        for number, share in present.items()
        if share
    )
    return phases if len(phases) > 1 and all(phase.mole_fractions for phase in phases) else ()
