"""Faults in flowsheet JSON that no single value shows: names that point at nothing, and values at odds."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import TypeVar

from flowpinch.adapters.json_text import entry, repeated_names, shown
from flowpinch.adapters.soundness import UNBALANCED, has_duty_at, heat_faults, leaks, normalised, shared_streams
from flowpinch.model.curve import Point
from flowpinch.model.errors import nearest
from flowpinch.model.flowsheet import (
    WALLED,
    Column,
    Composition,
    FlashTable,
    Flowsheet,
    Heater,
    HeatExchanger,
    HeatTransferUnit,
    MaterialStream,
    MultiStreamExchanger,
    Port,
    Unit,
    tables,
)
from flowpinch.model.quantities import celsius, figure, kg_per_s, kilowatts, say
from flowpinch.model.record import Record

_ROUNDING_K = 0.5
"""Temperatures typed to whole degrees may differ by this much."""
_ROUNDING = 0.01
"""A share. Duties and flows typed to two or three figures may differ by this much."""

_TOLERANCE = 0.01
"""Fractions typed as whole percentages may miss their sum by this much."""
_Holder = TypeVar("_Holder", bound=Record)


def reference_faults(flowsheet: Flowsheet) -> Iterator[str]:
    for group in ("compounds", "packages", "streams", "units", "utilities"):
        yield from repeated_names((group, i, item.name) for i, item in enumerate(getattr(flowsheet, group)))
    yield from _package_faults(flowsheet)
    yield from _interaction_faults(flowsheet)
    yield from _wiring_faults(flowsheet)
    yield from _link_faults(flowsheet)
    yield from _utility_faults(flowsheet)


def _unless_among(name: str, known: Collection[str], where: str, group: str) -> Iterator[str]:
    if name not in known:
        yield f"{where} names {shown(name)}, which is not among the {group}. {nearest(name, known)}"


def _package_faults(flowsheet: Flowsheet) -> Iterator[str]:
    known = dict.fromkeys(package.name for package in flowsheet.packages)
    for group in ("streams", "units"):
        for index, item in enumerate(getattr(flowsheet, group)):
            if item.package is not None:
                yield from _unless_among(item.package, known, f"{entry(group, index, item.name)}: package", "packages")


def _interaction_faults(flowsheet: Flowsheet) -> Iterator[str]:
    known = dict.fromkeys(compound.name for compound in flowsheet.compounds)
    for stream in flowsheet.streams:
        known |= dict.fromkeys(stream.mole_fractions or stream.mass_fractions or ())
    # A stream that could not be read may have named more.
    if not flowsheet.compounds and not all(stream.solved for stream in flowsheet.streams):
        return
    for index, package in enumerate(flowsheet.packages):
        for number, interaction in enumerate(package.interactions or ()):
            where = f"{entry('packages', index, package.name)}: interactions[{number}]"
            for name in interaction.compounds:
                yield from _unless_among(name, known, where, "compounds")
            if len(set(interaction.compounds)) == 1:
                yield f"{where} pairs a compound with itself. Name two compounds."


def _wiring_faults(flowsheet: Flowsheet) -> Iterator[str]:
    places = {unit.name: entry("units", index, unit.name) for index, unit in enumerate(flowsheet.units)}
    for index, unit in enumerate(flowsheet.units):
        where = entry("units", index, unit.name)
        for key in ("inlets", "outlets"):
            for name in getattr(unit, key):
                yield from _unless_among(name, flowsheet.stream, f"{where}: {key}", "streams")
        for name in sorted(set(unit.inlets) & set(unit.outlets)):
            yield f"{where}: {shown(name)} is both an inlet and an outlet. Give the outlet a stream of its own."
        if isinstance(unit, Column):
            yield from _column_faults(unit, where)
        elif isinstance(unit, MultiStreamExchanger):
            yield from _multistream_faults(unit, where)
    for index, stream in enumerate(flowsheet.streams):
        if stream.copy_of is not None:
            originals = [*flowsheet.stream, *(unit.name for unit in flowsheet.units if isinstance(unit, Column))]
            where = f"{entry('streams', index, stream.name)}: copy_of"
            yield from _unless_among(stream.copy_of, originals, where, "streams or columns")
    for unit, fault in shared_streams(flowsheet):
        yield f"{places[unit.name]}: {fault}. A stream joins two units; use a splitter or a mixer for more."


def _column_faults(column: Column, where: str) -> Iterator[str]:
    for part, end in (("condenser", column.condenser), ("reboiler", column.reboiler)):
        if end is not None and end.product is not None:
            yield from _unless_among(end.product, column.outlets, f"{where}: {part}.product", "column's outlets")
    side_stages = [duty.stage for duty in column.side_duties]
    for key, stages in (("side_duties", side_stages), ("feed_stages", column.feed_stages)):
        if column.stages and (last := max(stages, default=0)) > len(column.stages):
            yield f"{where}: {key} names stage {last}, but there are {len(column.stages)}. Count from 1 at the top."


def _multistream_faults(unit: MultiStreamExchanger, where: str) -> Iterator[str]:
    for key in ("outlets", "heat_added_kW", "curves"):
        if (count := len(getattr(unit, key))) not in (0, len(unit.inlets)):
            yield f"{where}: it has {len(unit.inlets)} inlets, but {key} lists {count}. Give one for each inlet."


def _link_faults(flowsheet: Flowsheet) -> Iterator[str]:
    places = ((f"energy_links[{index}].ports", link.ports) for index, link in enumerate(flowsheet.energy_links))
    return _port_faults(flowsheet, places, "Put all the duties that serve each other in one link.")


def _utility_faults(flowsheet: Flowsheet) -> Iterator[str]:
    places = (
        (f"{entry('utilities', i, each.name)}: serves", each.serves) for i, each in enumerate(flowsheet.utilities)
    )
    return _port_faults(flowsheet, places, "Give a duty one utility.")


def _port_faults(flowsheet: Flowsheet, places: Iterable[tuple[str, Sequence[Port]]], if_repeated: str) -> Iterator[str]:
    seen: dict[Port, str] = {}
    for place, ports in places:
        for number, port in enumerate(ports):
            where = f"{place}[{number}]"
            yield from _unless_among(port.unit, flowsheet.unit, where, "units")
            if port in seen:
                yield f"{where} repeats {seen[port]}. {if_repeated}"
            elif port.unit in flowsheet.unit and not has_duty_at(flowsheet.unit[port.unit], port):
                yield (
                    f"{where}: {shown(port.unit)} has no such duty. Name a heater, cooler, reactor or drum alone, "
                    'a column with the "part" or "stage" of one of its duties, or any unit with a stated "duty".'
                )
            seen[port] = where


def curve_faults(flowsheet: Flowsheet) -> Iterator[str]:
    for index, unit in enumerate(flowsheet.units):
        if isinstance(unit, HeatTransferUnit):
            yield from (entry("units", index, unit.name) + ": " + fault for fault in _table_faults(unit, flowsheet))
    for name, flash_tables in flowsheet.flash_tables.items():
        yield from _flash_table_faults(name, flash_tables, flowsheet)


def _flash_table_faults(name: str, flash_tables: Sequence[FlashTable], flowsheet: Flowsheet) -> Iterator[str]:
    yield from _unless_among(name, flowsheet.any_stream, "flash_tables", "streams")
    stream, where = flowsheet.any_stream.get(name), f"flash_tables: {shown(name)}"
    if stream and stream.solved and stream.enthalpy_kJ_kg is None:
        yield f"{where} has no enthalpy_kJ_kg, which would place it in its tables. Give the stream one."
    for index, table in enumerate(flash_tables):
        if any(later[0] <= earlier[0] for earlier, later in pairwise(table)):
            yield f"{where}[{index}] is not in order of rising enthalpy. Save the flowsheet again."


def _table_faults(unit: HeatTransferUnit, flowsheet: Flowsheet) -> Iterator[str]:
    for side, (curve, *names) in enumerate(zip(tables(unit), unit.inlets, unit.outlets, strict=False)):
        if curve is not None:
            key, ends = (
                "curve" if isinstance(unit, Heater) else f"curves[{side}]",
                [flowsheet.stream.get(str(name)) for name in names],
            )
            yield from list(heat_faults(key, curve)) or _disagreements(key, curve, unit, ends)
    for key in ("hot_composite", "cold_composite"):
        if composite := getattr(unit, key, None):
            yield from heat_faults(key, composite)


def flow_faults(flowsheet: Flowsheet) -> Iterator[str]:
    """For a flowsheet whose names all point at something, and whose streams have inherited what they left out."""
    places = {unit.name: entry("units", index, unit.name) for index, unit in enumerate(flowsheet.units)}
    # A simulator can save a unit that does not balance. Its file says so, and the study passes the warning on.
    admitted = {finding.subject for finding in flowsheet.findings if finding.code == UNBALANCED}
    for unit, difference, _ in leaks(flowsheet):
        if unit.label not in admitted:
            pairing = " Each inlet pairs with the outlet in the same place." if unit.type in WALLED else ""
            yield f"{places[unit.name]}: " + difference + f".{pairing} Correct one, or leave it out to be inherited."
    for unit in flowsheet.units:
        found = _overdrawn(unit, flowsheet.stream) or _against_the_duty(unit, flowsheet.stream)
        if found and unit.solved:
            yield places[unit.name] + ": " + found
    molar_masses = {c.name: c.molar_mass_g_mol for c in flowsheet.compounds if c.molar_mass_g_mol}
    for index, stream in enumerate(flowsheet.streams):
        if found := _two_flows(stream, molar_masses):
            yield entry("streams", index, stream.name) + ": " + found


def _disagreements(
    key: str, curve: Sequence[Point], unit: HeatTransferUnit, ends: Sequence[MaterialStream | None]
) -> Iterator[str]:
    for verb, (_, temperature), stream in zip(("starts", "ends"), (curve[0], curve[-1]), ends, strict=True):
        if stream and stream.temperature_C is not None and abs(stream.temperature_C - temperature) > _ROUNDING_K:
            yield say(
                "{key} {verb} at {temperature}, but {stream} is at {its_own}. Tabulate [kW, °C] from the "
                "inlet to the outlet.",
                key=key,
                verb=verb,
                temperature=celsius(temperature),
                stream=shown(stream.name),
                its_own=celsius(stream.temperature_C),
            )
    total, loss = curve[-1][0], abs(unit.heat_loss_kW) if isinstance(unit, HeatExchanger) else 0.0
    if (
        not isinstance(unit, MultiStreamExchanger)
        and unit.duty_kW is not None
        and abs(total - abs(unit.duty_kW)) > _ROUNDING * total + loss
    ):
        yield say(
            "{key} ends at {total}, but duty_kW is {duty}. Correct one of them.",
            key=key,
            total=kilowatts(total),
            duty=figure(unit.duty_kW),
        )


def _overdrawn(unit: Unit, streams: Mapping[str, MaterialStream]) -> str | None:
    """Only where an outlet's flow is left out, as the remainder would be negative."""
    if unit.type != "splitter" or len(unit.inlets) != 1:
        return None
    outlets = [streams[name] for name in unit.outlets if streams[name].solved]
    if not any(outlet.mass_flow_kg_s is None and outlet.molar_flow_mol_s is None for outlet in outlets):
        return None
    for key in ("mass_flow_kg_s", "molar_flow_mol_s"):
        feed, drawn = getattr(streams[unit.inlets[0]], key), sum(getattr(outlet, key) or 0.0 for outlet in outlets)
        if feed is not None and drawn > feed * (1 + 1e-6):
            return f"its outlets take {figure(drawn)} of {key}, but its inlet brings {figure(feed)}. Correct one."
    return None


def _against_the_duty(unit: Unit, streams: Mapping[str, MaterialStream]) -> str | None:
    """Without enthalpies, the duty's sign is all that says hot or cold, and a slip in it would go unseen."""
    if not isinstance(unit, Heater) or not unit.duty_kW:
        return None
    inlet, outlet = streams[unit.inlets[0]], streams[unit.outlets[0]]
    if inlet.temperature_C is None or outlet.temperature_C is None or not (inlet.solved and outlet.solved):
        return None
    if None not in (inlet.enthalpy_kJ_kg, outlet.enthalpy_kJ_kg) or 0 in (inlet.mass_flow_kg_s, outlet.mass_flow_kg_s):
        return None
    gains = (unit.duty_kW > 0) == (unit.type == "heater")
    reversal = (inlet.temperature_C - outlet.temperature_C) * (1 if gains else -1)
    # A vaporiser does cool as it takes heat in, if its pressure falls.
    let_down = unit.type == "heater" and gains and (outlet.pressure_bar or 0.0) < (inlet.pressure_bar or 0.0)
    if reversal <= _ROUNDING_K or let_down:
        return None
    return say(
        "a {type} with duty_kW {duty} {verb} its stream, but that goes from {inlet} to {outlet}. Give a positive "
        "duty, in a heater for a stream that warms and in a cooler for one that cools.",
        type=unit.type,
        duty=figure(unit.duty_kW),
        verb="heats" if gains else "cools",
        inlet=celsius(inlet.temperature_C),
        outlet=celsius(outlet.temperature_C),
    )


def _two_flows(stream: MaterialStream, molar_masses: Mapping[str, float]) -> str | None:
    mass, moles = stream.mass_flow_kg_s, stream.molar_flow_mol_s
    fractions = stream.mole_fractions or stream.mass_fractions
    if mass is None or moles is None or not fractions or not fractions.keys() <= molar_masses.keys():
        return None
    if stream.mole_fractions:
        implied = moles * sum(x * molar_masses[name] for name, x in fractions.items()) / 1e3
    else:
        implied = moles / (sum(w / molar_masses[name] for name, w in fractions.items()) or 1.0) / 1e3
    if abs(implied - mass) <= _ROUNDING * mass:
        return None
    return say("mass_flow_kg_s is {}, but molar_flow_mol_s comes to {}. Keep one.", figure(mass), kg_per_s(implied))


def composition_faults(flowsheet: Flowsheet) -> Iterator[str]:
    spellings = {compound.name.strip().casefold(): compound.name for compound in flowsheet.compounds}
    listed = {compound.name for compound in flowsheet.compounds}
    for where, fractions in _all_fractions(flowsheet):
        total = sum(fractions.values())
        if min(abs(total - 1), abs(total / 100 - 1)) > _TOLERANCE + 1e-12:
            yield f"{where} add up to {figure(total)}. Give fractions that add up to 1, or percentages to 100."
        for name in fractions:
            # Two spellings would pass for two compounds, and one of them would lose the file's constants.
            if name not in listed and (usual := spellings.setdefault(name.strip().casefold(), name)) != name:
                yield f"{where} name {shown(name)}, which is {shown(usual)} elsewhere. Spell it one way."
    for index, stream in enumerate(flowsheet.streams):
        yield from (f"{entry('streams', index, stream.name)}: {fault}" for fault in _stream_faults(stream))


def normalise(flowsheet: Flowsheet) -> Flowsheet:
    streams, units = map(_normalised_stream, flowsheet.streams), map(_normalised_unit, flowsheet.units)
    return flowsheet.model_copy(update={"streams": tuple(streams), "units": tuple(units)})


def _all_fractions(flowsheet: Flowsheet) -> Iterator[tuple[str, Composition]]:
    for index, stream in enumerate(flowsheet.streams):
        where = entry("streams", index, stream.name)
        yield from ((f"{where}: {key}", x) for key, x in _given(stream, "mole_fractions", "mass_fractions").items())
        for number, phase in enumerate(stream.phases):
            if phase.mole_fractions:
                yield f"{where}: phases[{number}].mole_fractions", phase.mole_fractions
    for index, unit in enumerate(flowsheet.units):
        for number, stage in enumerate(unit.stages if isinstance(unit, Column) else ()):
            for key, fractions in _given(stage, "vapour", "liquid").items():
                yield f"{entry('units', index, unit.name)}: stages[{number}].{key} fractions", fractions


def _stream_faults(stream: MaterialStream) -> Iterator[str]:
    if stream.mole_fractions is not None and stream.mass_fractions is not None:
        yield "it has both mole_fractions and mass_fractions. Keep one."
    if not stream.phases:
        return
    total = sum(phase.fraction for phase in stream.phases)
    vapour = sum(phase.fraction for phase in stream.phases if phase.kind == "vapour")
    if abs(total - 1) > _TOLERANCE:
        yield f"its phases add up to {figure(total)} of the stream. Give every phase, so that they add up to 1."
    elif stream.vapour_fraction is not None and abs(stream.vapour_fraction - vapour) > _TOLERANCE:
        yield f"vapour_fraction is {figure(stream.vapour_fraction)}, but its phases give {figure(vapour)}. Correct one."


def _given(record: Record, *keys: str) -> Mapping[str, Composition]:
    return {key: fractions for key in keys if (fractions := getattr(record, key)) is not None}


def _scaled(record: _Holder, *keys: str) -> _Holder:
    return record.model_copy(update={key: normalised(fractions) for key, fractions in _given(record, *keys).items()})


def _normalised_stream(stream: MaterialStream) -> MaterialStream:
    phases = tuple(_scaled(phase, "mole_fractions") for phase in stream.phases)
    return _scaled(stream, "mole_fractions", "mass_fractions").model_copy(update={"phases": phases})


def _normalised_unit(unit: Unit) -> Unit:
    if not isinstance(unit, Column):
        return unit
    return unit.model_copy(update={"stages": tuple(_scaled(stage, "vapour", "liquid") for stage in unit.stages)})
