"""Closed loops of working fluid, and what kind of machine each is."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from flowpinch.extract.extraction import Extraction
from flowpinch.extract.topology import flowing, material_systems, units_on
from flowpinch.model.duty import Duty
from flowpinch.model.flowsheet import Flowsheet, MaterialStream, Unit

Purpose = Literal["refrigeration", "power", "heat carrier"]

_MOST_MAKE_UP = 0.05
"""Of the circulating flow. A steam system loses a few per cent as blowdown, and a process is fed far more."""
_LOW_SIDE = 0.8
"""Of a cycle's highest pressure. Friction alone seldom takes a fifth, so below this the fluid has been let down."""


@dataclass(frozen=True)
class Loop:
    purpose: Purpose
    """A heat pump counts as refrigeration."""
    streams: tuple[MaterialStream, ...]
    units: tuple[Unit, ...]
    duties: tuple[Duty, ...]

    @property
    def label(self) -> str:
        """The tag of the machine that drives it."""
        drivers = ("expander",) if self.purpose == "power" else ("compressor", "pump")
        machines = (unit.label for kind in drivers for unit in self.units if unit.type == kind)
        return next(machines, self.duties[0].tag)

    def evaporators(self, ambient: float) -> list[Duty]:
        """Where the fluid takes heat at low pressure or below ambient. An absorption cycle's generator does neither."""
        pressures = {stream.name: stream.pressure_bar for stream in self.streams}
        low = _LOW_SIDE * max(pressure or 0.0 for pressure in pressures.values())
        on_the_low_side = {name for name, pressure in pressures.items() if not pressure or pressure < low}
        in_drums = {unit.name for unit in self.units if on_the_low_side.issuperset(unit.outlets)}
        return [
            duty
            for duty in self.duties
            if duty.kind == "cold"
            if duty.inlet in on_the_low_side or duty.unit in in_drums or duty.curve.supply < ambient
        ]


def closed_loops(extraction: Extraction) -> Iterator[Loop]:
    """Those that exchange heat."""
    flowsheet = extraction.flowsheet
    for names in material_systems(flowsheet):
        streams = tuple(flowsheet.stream[name] for name in flowing(flowsheet, names))
        units, inside = tuple(units_on(flowsheet, names)), set(names)
        if streams and _is_closed(streams, units, flowsheet):
            on_units = (duty for unit in units for duty in extraction.duties_of[unit.name])
            if duties := tuple(duty for duty in on_units if duty.inlet is None or duty.inlet in inside):
                yield Loop(_purpose(streams, units, duties), streams, units, duties)


def _is_closed(streams: Sequence[MaterialStream], units: Sequence[Unit], flowsheet: Flowsheet) -> bool:
    types = {unit.type for unit in units}
    feeds = [stream for stream in streams if stream.name not in flowsheet.source_of]
    products = [stream for stream in streams if stream.name not in flowsheet.destination_of]
    if "reactor" in types or any(not unit.inlets or not unit.outlets for unit in units):
        return False
    if not feeds or "column" in types:
        return not feeds and not products
    # A cycle is often drawn cut open, as a feed that comes back to the state in which it entered.
    is_driven = "compressor" in types or {"pump", "expander"} <= types
    if is_driven and len(feeds) == len(products) == 1 and _same_state(feeds[0], products[0]):
        return True
    flows = [stream.mass_flow_kg_s for stream in feeds]
    circulating = max(stream.mass_flow_kg_s or 0.0 for stream in streams)
    return None not in flows and sum(flow or 0.0 for flow in flows) < _MOST_MAKE_UP * circulating


def _same_state(first: MaterialStream, second: MaterialStream) -> bool:
    """As nearly as a loop is closed by hand: to 2 K, 5% in pressure and 0.05 in vapour fraction."""
    if first.temperature_C is None or second.temperature_C is None or not first.pressure_bar:
        return False
    return (
        abs(first.temperature_C - second.temperature_C) <= 2
        and math.isclose(first.pressure_bar, second.pressure_bar or 0.0, rel_tol=0.05)
        and abs((first.vapour_fraction or 0.0) - (second.vapour_fraction or 0.0)) <= 0.05
    )


def _purpose(streams: Sequence[MaterialStream], units: Sequence[Unit], duties: Sequence[Duty]) -> Purpose:
    types = {unit.type for unit in units}
    if {"compressor", "expander"} <= types:
        # By the first law, a cycle that takes in more heat than it gives out makes work.
        return "power" if sum(duty.heat_added for duty in duties) > 0 else "refrigeration"
    if "expander" in types:
        return "power"
    is_absorption = "valve" in types and _changes_composition(streams)
    return "refrigeration" if "compressor" in types or is_absorption else "heat carrier"


def _changes_composition(streams: Sequence[MaterialStream]) -> bool:
    """By more than a tenth in some compound's share, as between a refrigerant and the solution that absorbs it."""
    contents = [shares for stream in streams if (shares := stream.mole_fractions or stream.mass_fractions)]
    return any(abs(share - other.get(name, 0.0)) > 0.1 for other in contents for name, share in contents[0].items())
