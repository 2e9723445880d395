"""What an export lacks, and where it does not add up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flowpinch.adapters.exerpy.components import total_flow
from flowpinch.adapters.exerpy.connections import Connection
from flowpinch.adapters.soundness import UNBALANCED, leak_findings
from flowpinch.model.figures import figure
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import Flowsheet, Heater, HeatExchanger, MaterialStream

_SOLVE = "Solve the simulation and export it again."
_FLOW_TOLERANCE = 0.01


def findings(connections: Sequence[Connection], flowsheet: Flowsheet) -> Iterator[Finding]:
    heated = {name for unit in flowsheet.units if isinstance(unit, Heater | HeatExchanger) for name in unit.inlets}
    for stream, *_ in connections:
        if stream.mass_flow_kg_s != 0:
            yield from _gaps(stream, stream.name in heated)
    yield from leak_findings(flowsheet, _SOLVE)
    for unit in flowsheet.units:
        if unit.type in ("expander", "compressor", "pump", "valve") and not len(unit.inlets) == len(unit.outlets) == 1:
            entering, leaving = (total_flow([flowsheet.stream[n] for n in ns]) for ns in (unit.inlets, unit.outlets))
            if abs(entering - leaving) > _FLOW_TOLERANCE * max(entering, leaving):
                message = f"{figure(entering)} kg/s enters but {figure(leaving)} kg/s leaves. Check its connections."
                yield Finding(UNBALANCED, "warning", unit.label, message)


def _gaps(stream: MaterialStream, is_heated: bool) -> Iterator[Finding]:
    values = {
        "m": stream.mass_flow_kg_s,
        "T": stream.temperature_C,
        "p": stream.pressure_bar,
        "h": stream.enthalpy_kJ_kg,
    }
    if lacking := [key for key, value in values.items() if value is None]:
        message = f"This connection has no {' or '.join(lacking)}, so a duty beside it may be an estimate. {_SOLVE}"
        yield Finding("unsolved", "warning", stream.name, message)
    if is_heated and not (stream.mole_fractions or stream.mass_fractions):
        message = (
            "This connection has no composition that adds up to 1, so its curve is one straight line, with no boiling "
            "or condensing. Give its mass_composition."
        )
        yield Finding("curve-fallback", "warning", stream.name, message)
