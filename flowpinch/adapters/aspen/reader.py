"""From an Aspen Plus file to a flowsheet. The results give its wiring, states and duties, and the input the rest."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice

from pydantic import ValidationError

from flowpinch.adapters.aspen import drawing, status
from flowpinch.adapters.aspen.backup import unpack
from flowpinch.adapters.aspen.blocks import Block, read_blocks
from flowpinch.adapters.aspen.chemistry import Methods, read_compounds
from flowpinch.adapters.aspen.copies import with_copies_apart
from flowpinch.adapters.aspen.heat_streams import duties_of, read_links
from flowpinch.adapters.aspen.paragraphs import Input
from flowpinch.adapters.aspen.streams import read_stream
from flowpinch.adapters.aspen.summary import Summary
from flowpinch.adapters.aspen.unit_operations import Equipment
from flowpinch.adapters.aspen.utilities import read_currency, read_utilities
from flowpinch.adapters.json_text import refuse, shown
from flowpinch.adapters.soundness import leak_findings, require_solved, shared_streams
from flowpinch.model.errors import InputError
from flowpinch.model.flowsheet import Compound, Flowsheet, HeatExchanger, MaterialStream, MultiStreamExchanger, Unit
from flowpinch.model.record import LARGEST

_RUN = "Run the simulation and save it."
_SIDES = {"HOPSET": (162, 163), "COPSET": (167, 168)}
"""The key of each side's own property method in a HeatX, with the property numbers of that side's streams."""


def read(data: bytes, name: str) -> Flowsheet:
    backup = unpack(data)
    summary = Summary(backup.results)
    blocks = read_blocks(summary)
    status.require_results(summary, blocks)
    typed = Input(backup.input)
    with _within_bounds("its components"):
        compounds, methods = read_compounds(summary, typed), Methods(typed)
    streams = _streams(blocks, compounds, methods)
    equipment, positions = Equipment(streams, compounds), drawing.read_positions(backup.drawing)
    units = {}
    for block in blocks:
        with _within_bounds(f'block "{block.name}"'):
            units[block.name] = drawing.placed(equipment.units(block), positions.get(block.name))
    duties = {block: duties_of(each) for block, each in units.items()}
    with _within_bounds("its utilities or property methods"):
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


def _streams(blocks: Sequence[Block], compounds: Mapping[str, Compound], methods: Methods) -> dict[str, MaterialStream]:
    """A stream has the property method of the block that it leaves, and a feed that of the block that it enters."""
    method_of = {name: _method(block, name, methods) for block in blocks for name in block.inlets}
    method_of |= {
        name: _method(block, name, methods) for block in blocks for name in (*block.outlets, *block.pseudo_streams)
    }
    streams = {}
    for name, method in method_of.items():
        with _within_bounds(f'stream "{name}"'):
            streams[name] = read_stream(name, blocks[0].summary, compounds, method)
    return streams


def _method(block: Block, stream: str, methods: Methods) -> str | None:
    names = block.record("HTX_STRM")
    side = (key for key, numbers in _SIDES.items() if stream in (block.stream(names.text(n)) for n in numbers))
    return methods.of_block(block.name, *islice(side, 1))


def _heat_in(units: Sequence[Unit]) -> float:
    """The kW that pass in one block: the larger of its heating and its cooling."""
    heats = list(duties_of(units).values())
    for unit in units:
        if isinstance(unit, HeatExchanger | MultiStreamExchanger):
            heats += filter(None, [unit.duty_kW] if isinstance(unit, HeatExchanger) else unit.heat_added_kW)
    return min(max(sum(heat for heat in heats if heat > 0), -sum(heat for heat in heats if heat < 0)), LARGEST)


@contextmanager
def _within_bounds(subject: str) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        detail = error.errors()[0]
        what = f"{detail['loc'][0]} comes to {shown(detail['input'])}"
        raise InputError(f"{subject}: {what}, which no real plant has. Check it in Aspen Plus. {_RUN}") from None
