"""From an Aspen Plus file to a flowsheet. The results give its wiring, states and duties, and the input the rest."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from flowpinch.adapters.aspen import drawing, status
from flowpinch.adapters.aspen.backup import unpack
from flowpinch.adapters.aspen.blocks import Block, read_blocks
from flowpinch.adapters.aspen.chemistry import Methods, read_compounds
from flowpinch.adapters.aspen.copies import with_copies_apart
from flowpinch.adapters.aspen.exchangers import heatx_sides
from flowpinch.adapters.aspen.heat_streams import duties_of, read_links
from flowpinch.adapters.aspen.paragraphs import Input
from flowpinch.adapters.aspen.streams import Streams, read_stream
from flowpinch.adapters.aspen.summary import Summary
from flowpinch.adapters.aspen.unit_operations import units_of
from flowpinch.adapters.aspen.utilities import read_currency, read_utilities
from flowpinch.adapters.json_text import refuse
from flowpinch.adapters.soundness import leak_findings, require_solved, shared_streams, within_bounds
from flowpinch.model.flowsheet import Compound, Flowsheet, HeatExchanger, MultiStreamExchanger, Unit
from flowpinch.model.record import LARGEST

_RUN = "Run the simulation and save it."
_CHECK = "Check it in Aspen Plus, run the simulation and save it."


def read(data: bytes, name: str) -> Flowsheet:
    backup = unpack(data)
    summary = Summary(backup.results)
    blocks = read_blocks(summary)
    status.require_results(summary, blocks)
    typed = Input(backup.input)
    with within_bounds("a component", _CHECK):
        compounds, methods = read_compounds(summary, typed), Methods(typed)
    streams = _streams(summary, blocks, compounds, methods)
    positions = drawing.read_positions(backup.drawing)
    units = {}
    for block in blocks:
        with within_bounds(f'block "{block.name}"', _CHECK):
            units[block.name] = drawing.placed(units_of(block, streams), positions.get(block.name))
    duties = {block: duties_of(each) for block, each in units.items()}
    with within_bounds("a utility or a property method", _CHECK):
        utilities, price_findings = read_utilities(summary, typed, blocks, duties)
        used = dict.fromkeys(filter(None, (methods.of_block(""), *(stream.package for stream in streams.values()))))
        packages = tuple(methods.package(method, compounds) for method in used)
    findings = (
        *status.status_findings(summary, blocks, {block: _heat_in(each) for block, each in units.items()}),
        *status.changed_since_the_run(typed, blocks),
        *price_findings,
    )
    flowsheet = Flowsheet(
        format="flowpinch-flowsheet/1",
        name=name,
        source=backup.simulator,
        compounds=tuple(compounds.values()),
        packages=packages,
        streams=tuple(streams.values()),
        units=tuple(unit for each in units.values() for unit in each),
        energy_links=read_links(blocks, duties, typed),
        utilities=utilities,
        currency=read_currency(summary),
        duties_govern=True,
        enthalpies_include_formation=True,
        findings=findings,
    )
    refuse(f'"{unit.name}": {fault}, so the file is damaged. {_RUN}' for unit, fault in shared_streams(flowsheet))
    require_solved(flowsheet, _RUN)
    flowsheet = with_copies_apart(flowsheet, blocks, typed)
    return flowsheet.model_copy(update={"findings": (*flowsheet.findings, *leak_findings(flowsheet, _RUN))})


def _streams(summary: Summary, blocks: Sequence[Block], compounds: Mapping[str, Compound], methods: Methods) -> Streams:
    """A stream has the property method of the block that it leaves, and a feed that of the block that it enters."""
    entering: dict[str, str | None] = {}
    leaving: dict[str, str | None] = {}
    for block in blocks:
        entering |= dict.fromkeys(block.inlets, methods.of_block(block.name))
        leaving |= dict.fromkeys((*block.outlets, *block.pseudo_streams), methods.of_block(block.name))
        for key, side in zip(("HOPSET", "COPSET"), heatx_sides(block), strict=True):
            if side.inlet in block.inlets and side.outlet in block.outlets:
                entering[side.inlet] = leaving[side.outlet] = methods.of_block(block.name, key)
    streams = Streams(compounds)
    for name, method in (entering | leaving).items():
        with within_bounds(f'stream "{name}"', _CHECK):
            streams[name] = read_stream(name, summary, compounds, method)
    return streams


def _heat_in(units: Sequence[Unit]) -> float:
    """The kW that pass in one block: the larger of its heating and its cooling."""
    heats = list(duties_of(units).values())
    for unit in units:
        if isinstance(unit, HeatExchanger | MultiStreamExchanger):
            heats += filter(None, [unit.duty_kW] if isinstance(unit, HeatExchanger) else unit.heat_added_kW)
    return min(max(sum(heat for heat in heats if heat > 0), -sum(heat for heat in heats if heat < 0)), LARGEST)
