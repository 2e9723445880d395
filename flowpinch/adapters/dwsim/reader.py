"""From a DWSIM simulation to a flowsheet, with findings on what the file holds that the flowsheet can't show."""

from __future__ import annotations

from collections.abc import Iterator

from flowpinch.adapters.dwsim import columns
from flowpinch.adapters.dwsim.chemistry import read_compound, read_packages
from flowpinch.adapters.dwsim.document import ENERGY, MATERIAL, Drawing, Element, load, number, text
from flowpinch.adapters.dwsim.streams import as_water, read_stream
from flowpinch.adapters.dwsim.unit_operations import UnitReader, read_links, with_jackets
from flowpinch.adapters.json_text import refuse
from flowpinch.adapters.soundness import (
    UNBALANCED,
    heat_gained,
    leak_findings,
    require_solved,
    shared_streams,
    within_bounds,
)
from flowpinch.model.errors import InputError
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import Compound, Flowsheet, Unit
from flowpinch.model.quantities import kilowatts, say

_SOLVE = "Solve the flowsheet and save it."
_CHECK = "Check it in DWSIM, solve the flowsheet and save it."
_ENERGY_STREAM_ID = "EN-"
_MACHINES = ("Pump", "Compressor", "Expander")
_POWER_AGREEMENT = 0.02
"""Of a machine's power. DWSIM finds the outlet by a flash, which is no more exact than this."""
_NOTICEABLE_KJ_KG = 1.0
"""Less would not warm a liquid by half a kelvin."""


def read(data: bytes, name: str) -> Flowsheet:
    root = load(data)
    drawing = Drawing(root)
    if not drawing.nodes:
        raise InputError("the simulation has no streams or units in its drawing. Build it in DWSIM, solve it and save.")
    compounds = _compounds(root)
    packages = read_packages(root, {compound.name for compound in compounds})
    package_names = {key: package.name for key, package in packages.items()}
    streams = {node.name: read_stream(node, package_names) for node in drawing.of_kind(MATERIAL)}
    steam_tables = {package.name for package in packages.values() if package.model == "steam-tables"}
    streams |= {key: as_water(stream, compounds) for key, stream in streams.items() if stream.package in steam_tables}
    drawn = _units(UnitReader(drawing, streams, compounds, package_names))
    units, links = with_jackets(drawing, drawn, read_links(drawing, drawn))
    # Each of its parts has been validated.
    flowsheet = Flowsheet.model_construct(
        format="flowpinch-flowsheet/1",
        name=name,
        source=f"DWSIM {'.'.join(text(root, 'GeneralInfo/BuildVersion').split('.')[:2])}".strip(),
        compounds=compounds,
        packages=tuple(packages.values()),
        streams=tuple(streams.values()),
        units=units,
        energy_links=links,
    )
    refuse(f'"{unit.name}": {fault}. Connect it again in DWSIM.' for unit, fault in shared_streams(flowsheet))
    require_solved(flowsheet, "Open it in DWSIM, solve it (F5) and save it.")
    return flowsheet.model_copy(update={"findings": tuple(_findings(drawing, flowsheet))})


def _compounds(root: Element) -> tuple[Compound, ...]:
    compounds: dict[str, Compound] = {}
    for element in root.iterfind("Compounds/*"):
        if (name := text(element, "Name")) and name not in compounds:
            with within_bounds(f'"{name}"', _CHECK):
                compounds[name] = read_compound(element)
    return tuple(compounds.values())


def _units(reader: UnitReader) -> dict[str, Unit]:
    units = {}
    for node in reader.drawing.units():
        with within_bounds(f'"{node.name}"', _CHECK):
            if unit := reader.read(node):
                units[unit.name] = unit
    return units


def _findings(drawing: Drawing, flowsheet: Flowsheet) -> Iterator[Finding]:
    yield from _stale_streams(drawing, flowsheet)
    yield from _loose_ends(drawing)
    yield from _unknown_side_duties(drawing)
    yield from _machines_against_their_power(drawing, flowsheet)
    yield from leak_findings(flowsheet, _SOLVE)


def _stale_streams(drawing: Drawing, flowsheet: Flowsheet) -> Iterator[Finding]:
    for node in drawing.of_kind(MATERIAL):
        stream = flowsheet.stream[node.name]
        if not node.solved and stream.solved and stream.mass_flow_kg_s and any((*node.inputs, *node.outputs)):
            message = f"DWSIM marks this stream as not calculated, so its values may be from an earlier run. {_SOLVE}"
            yield Finding("unsolved", "warning", node.name, message)


def _loose_ends(drawing: Drawing) -> Iterator[Finding]:
    """Without this, a lost heater would pass for a product and a feed. Lost energy streams do no such harm."""
    for node in drawing.nodes.values():
        lost = [key for key in (*node.inputs, *node.outputs) if key and key not in drawing.nodes]
        if node.kind != ENERGY and not all(key.startswith(_ENERGY_STREAM_ID) for key in lost):
            message = f"It is connected to something that the file does not hold, so a duty may be missing. {_SOLVE}"
            yield Finding("unknown-unit", "error", node.tag, message)


def _unknown_side_duties(drawing: Drawing) -> Iterator[Finding]:
    for node in drawing.units():
        lost = [heat for stage, heat in columns.stage_heats(node.element, drawing) if stage is None or heat is None]
        if node.solved and lost:
            message = f"One of its side duties has no value or no stage, and is left out. {_SOLVE}"
            size = None if None in lost else sum(abs(heat or 0.0) for heat in lost)
            yield Finding("unsolved", "error", node.tag, message, size)


def _machines_against_their_power(drawing: Drawing, flowsheet: Flowsheet) -> Iterator[Finding]:
    for node in drawing.units():
        unit, power = flowsheet.unit.get(node.name), number(node.element, "DeltaQ")
        if node.kind not in _MACHINES or unit is None or not unit.solved or power is None:
            continue
        inlets, outlets = ([flowsheet.stream[name] for name in names] for names in (unit.inlets, unit.outlets))
        gained, flow = heat_gained(inlets, outlets), sum(stream.mass_flow_kg_s or 0.0 for stream in outlets)
        if gained is None or not flow:
            continue
        gap = abs(abs(gained) - abs(power))
        if gap > max(_POWER_AGREEMENT * abs(power), _NOTICEABLE_KJ_KG * flow):
            message = say(
                "Its power is {power}, but its stream {verb} {heat}, so the next duty may be out by the "
                "difference. Check the phase of its feed, and that it shares its streams' property package.",
                power=kilowatts(abs(power)),
                verb="gains" if gained > 0 else "loses",
                heat=kilowatts(abs(gained)),
            )
            yield Finding(UNBALANCED, "warning", unit.label, message, gap)
