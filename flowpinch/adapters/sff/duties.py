"""The temperatures of heat that no one stream takes on its way through a unit."""

from __future__ import annotations

from collections.abc import Iterator

from flowpinch.adapters.sff.operations import Operation
from flowpinch.adapters.sff.utilities import Load
from flowpinch.model.figures import celsius, kilowatts
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import StatedDuty

REACTOR = r"reactor|ferment|saccharif|liquefaction|seed ?train|digest|cooker|(^| )rx$|CSTR"
EVAPORATOR = r"multi.?effect"

_WORKS_AT_ITS_OUTLET = rf"{REACTOR}|flash|compressor|crystalli|^HX|heat ?exchanger|condenser|heater|cooler|boiler$"
_BIOSTEAM_APPROACH_K = 5.0


def outside_the_process(operation: Operation) -> Iterator[StatedDuty]:
    """At the utility's own temperature."""
    for load in operation.loads:
        if load.temperature_C is not None:
            reason = (
                "BioSTEAM's own estimate of heat recovery, whose exchangers are not in the file"
                if operation.is_network
                else f"part of the utility system ({operation.kind.lower() or operation.class_name})"
            )
            yield StatedDuty(
                name=load.utility or None,
                heat_added_kW=load.supplied_kW,
                temperature_C=load.temperature_C,
                use="excluded" if operation.is_network else "utility",
                reason=reason,
            )


def in_the_process(operation: Operation) -> Iterator[StatedDuty | Finding]:
    for heat in filter(None, (operation.heating, -operation.cooling)):
        loads = [load for load in operation.loads if load.heat_added_kW * heat > 0]
        temperature = _own_temperature(operation, heat)
        if temperature is not None:
            name = "condenser" if heat < 0 and operation.is_a(EVAPORATOR) else None
            yield StatedDuty(name=name, heat_added_kW=heat, temperature_C=temperature)
        elif (limit := _utility_limit(loads)) is None:
            message = (
                f"Neither it nor its utility has a temperature, so {kilowatts(abs(heat))} is missing from the study. "
                "Export the system again."
            )
            yield Finding("unsolved", "error", operation.id, message, abs(heat))
        elif heat > 0 and operation.is_a(EVAPORATOR) and (pressure := operation.first_pressure_bar):
            yield StatedDuty(name="first effect", heat_added_kW=heat, temperature_C=limit, feed_at_bar=pressure)
        else:
            yield StatedDuty(heat_added_kW=heat, temperature_C=limit)
            message = (
                f"The file does not say at what temperature it {'takes' if heat > 0 else 'gives'} "
                f"{kilowatts(abs(heat))}. To be safe that is put at {celsius(limit)}, the limit of its utility. Give "
                "its effective_temperature in the study."
            )
            yield Finding("assumed-temperature", "warning", operation.id, message, abs(heat))


def _own_temperature(operation: Operation, heat: float) -> float | None:
    outlets = [stream for stream in operation.outlets if stream.temperature is not None]
    if operation.is_a(EVAPORATOR):
        # The last effect's vapour is condensed at the temperature at which the concentrate leaves it.
        return min((stream.temperature or 0.0 for stream in outlets), default=None) if heat < 0 else None
    if (heat > 0) != (operation.heating > operation.cooling):
        # The lesser of two duties is somewhere else, such as in the steam ejector that holds a vessel's vacuum.
        return None
    if outlets and (operation.set_temperature_C is not None or operation.is_a(_WORKS_AT_ITS_OUTLET)):
        return max(outlets, key=lambda stream: stream.flow).temperature
    return operation.set_temperature_C


def _utility_limit(loads: list[Load]) -> float | None:
    """The hottest that these utilities could heat something to, or the coldest that they could cool it to."""
    temperatures = [load.temperature_C for load in loads if load.temperature_C is not None]
    if not temperatures:
        return None
    heats = loads[0].heat_added_kW > 0
    return max(temperatures) - _BIOSTEAM_APPROACH_K if heats else min(temperatures) + _BIOSTEAM_APPROACH_K
