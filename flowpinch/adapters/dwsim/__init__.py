"""DWSIM simulations, .dwxmz and .dwxml, read without DWSIM."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import ValidationError

from flowpinch.adapters.dwsim import document, doubts
from flowpinch.adapters.dwsim.compounds import read_compound
from flowpinch.adapters.dwsim.drawing import MATERIAL, Drawing
from flowpinch.adapters.dwsim.jackets import with_jackets
from flowpinch.adapters.dwsim.links import read_links
from flowpinch.adapters.dwsim.packages import read_packages
from flowpinch.adapters.dwsim.streams import as_water, read_stream
from flowpinch.adapters.dwsim.units import UnitReader
from flowpinch.adapters.dwsim.values import Element, text
from flowpinch.adapters.places import refuse, shown
from flowpinch.adapters.soundness import require_solved, shared_streams
from flowpinch.model.chemistry import Compound
from flowpinch.model.errors import InputError
from flowpinch.model.flowsheet import Flowsheet, Unit


def read(data: bytes, name: str) -> Flowsheet:
    root = document.load(data)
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
    flowsheet = Flowsheet(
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
    return flowsheet.model_copy(update={"findings": tuple(doubts.findings(drawing, flowsheet))})


def _compounds(root: Element) -> tuple[Compound, ...]:
    compounds: dict[str, Compound] = {}
    for element in root.iterfind("Compounds/*"):
        if (name := text(element, "Name")) and name not in compounds:
            with _within_bounds(name):
                compounds[name] = read_compound(element)
    return tuple(compounds.values())


def _units(reader: UnitReader) -> dict[str, Unit]:
    units = {}
    for node in reader.drawing.units():
        with _within_bounds(node.name):
            if unit := reader.read(node):
                units[unit.name] = unit
    return units


@contextmanager
def _within_bounds(subject: str) -> Iterator[None]:
    """Each number in the file is bounded as it is read, but the product of two may still be absurd."""
    try:
        yield
    except ValidationError as error:
        detail = error.errors()[0]
        raise InputError(
            f'"{subject}": its {detail["loc"][0]} comes to {shown(detail["input"])}, which no real plant has. '
            "Check it in DWSIM, solve the flowsheet and save it."
        ) from None
