"""Exchangers between two process streams, for which the file gives neither a duty nor which outlet is whose."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TypeAlias

from flowpinch.adapters.exported import Entry
from flowpinch.adapters.sff.operations import Operation
from flowpinch.adapters.sff.streams import Stream, is_unchanged
from flowpinch.adapters.soundness import UNBALANCED
from flowpinch.model.figures import kilowatts
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import HeatExchanger
from flowpinch.model.quantities import AREA, FILM, Measure

_Pairing: TypeAlias = tuple[tuple[Stream, Stream], ...]

_LOG_MEAN = "Log-mean temperature difference"
_AGREEMENT = 0.01
_SAME_K = 0.01
_NOTICEABLE_KW = 1e-3


def pairings(operation: Operation) -> list[_Pairing]:
    """By flow and composition, then by pressure, then by the exchanger's own mean temperature difference."""
    if not len(operation.inlets) == len(operation.outlets) == 2:
        return []
    both = (tuple(zip(operation.inlets, operation.outlets[::step], strict=True)) for step in (1, -1))
    found = [pairing for pairing in both if all(is_unchanged(*side) for side in pairing)]
    found = [pairing for pairing in found if not any(_gains_pressure(*side) for side in pairing)] or found
    if found[1:] and (stated := operation.entry.entry("design_results").number(_LOG_MEAN)):
        return [pairing for pairing in found if math.isclose(_log_mean(pairing), stated, rel_tol=0.05)] or found
    return found


def parts(operation: Operation, ways: list[_Pairing]) -> Iterator[HeatExchanger | Finding]:
    pairing, design = ways[0], operation.entry.entry("design_results")
    if ways[1:]:
        message = (
            f'Both sides have the same flow, composition and pressure. "{pairing[0][0].name}" is taken to leave as '
            f'"{pairing[0][1].name}", by their order in the file. Check that against the simulation.'
        )
        yield Finding("ambiguous-wiring", "warning", operation.id, message)
    area = _designed(operation.entry, "Area", "ft^2", AREA)
    gains = [
        b.enthalpy_kW - a.enthalpy_kW for a, b in pairing if a.enthalpy_kW is not None and b.enthalpy_kW is not None
    ]
    duty: float | None
    if len(gains) == 2:
        duty = max(*gains, 0.0)
        if abs(sum(gains)) > max(_AGREEMENT * duty, _NOTICEABLE_KW):
            message = f"Its sides differ by {kilowatts(abs(sum(gains)))}. The cold side's duty is used for both."
            yield Finding(UNBALANCED, "warning", operation.id, message, abs(sum(gains)))
    else:
        coefficient = _designed(operation.entry, "Overall heat transfer coefficient", "kW/m^2/K", FILM)
        # What BioSTEAM calls the fouling factor is the correction for shell passes.
        factors = area, coefficient, design.number(_LOG_MEAN), design.number("Fouling correction factor")
        duty = math.prod(factor or 0.0 for factor in factors) or (0.0 if all(map(_is_idle, pairing)) else None)
    if duty is None:
        message = "The file holds no enthalpies or design for it, so its duty is estimated by the property model."
        yield Finding("estimated-duty", "warning", operation.id, message)
    ports = {"inlets": [inlet.name for inlet, _ in pairing], "outlets": [outlet.name for _, outlet in pairing]}
    yield HeatExchanger.model_validate(
        operation.identity | ports | {"type": "exchanger", "duty_kW": duty, "area_m2": area or None}
    )


def _designed(unit: Entry, key: str, usual: str, measure: Measure) -> float | None:
    declared = unit.entry("quantity_units_for_design_results").text(key)
    return unit.entry("design_results").measured(key, declared or usual, measure)


def _is_idle(side: tuple[Stream, Stream]) -> bool:
    inlet, outlet = (stream.material for stream in side)
    if inlet.temperature_C is None or outlet.temperature_C is None:
        return False
    return abs(inlet.temperature_C - outlet.temperature_C) < _SAME_K and inlet.vapour_fraction == outlet.vapour_fraction


def _gains_pressure(inlet: Stream, outlet: Stream) -> bool:
    return (outlet.material.pressure_bar or 0.0) > 1.001 * (inlet.material.pressure_bar or math.inf)


def _log_mean(pairing: _Pairing) -> float:
    (cold_in, cold_out), (hot_in, hot_out) = sorted((a.temperature or 0.0, b.temperature or 0.0) for a, b in pairing)
    first, second = hot_in - cold_out, hot_out - cold_in
    if min(first, second) <= 0:
        return 0.0
    return first if math.isclose(first, second) else (first - second) / math.log(first / second)
