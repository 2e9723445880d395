"""The flowsheet's unit that an operation stands for."""

from __future__ import annotations

from collections.abc import Iterator

from flowpinch.adapters.sff import duties, exchangers
from flowpinch.adapters.sff.operations import Operation
from flowpinch.adapters.sff.streams import is_unchanged
from flowpinch.model.figures import celsius, kilowatts
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import Column, Heater, Passive, PassiveType, StatedDuty, Unit, Vessel

_EXCHANGER = r"^HX|heat ?exchanger"
_COLUMN = r"distillation|shortcut ?column"
_MACHINES: dict[PassiveType, str] = {
    "pump": "pump",
    "valve": "valve",
    "compressor": "compressor",
    "expander": "turbine",
}
_SAME_K = 0.5
_BALANCED = 0.01


def parts_of(operation: Operation) -> Iterator[Unit | Finding]:
    with operation.entry.within_bounds():
        if not operation.is_process:
            yield _holding(operation, tuple(duties.outside_the_process(operation)))
            return
        yield from operation.findings
        if not (operation.inlets or operation.outlets or operation.loads):
            return
        if operation.is_a(f"{_COLUMN}|{duties.EVAPORATOR}") and operation.outlets[1:] and not operation.loads:
            message = "The file gives no duty for it, so its heat is missing from the study. Simulate and export again."
            yield Finding("unsolved", "error", operation.id, message)
        if operation.is_a(_EXCHANGER) and not operation.loads and (ways := exchangers.pairings(operation)):
            yield from exchangers.parts(operation, ways)
        elif unit := _heater(operation) or _column(operation) or _drum(operation):
            yield unit
        else:
            found = list(duties.in_the_process(operation))
            yield _holding(operation, tuple(each for each in found if isinstance(each, StatedDuty)))
            yield from (each for each in found if isinstance(each, Finding))
            yield from _if_an_exchanger(operation)


def _passes_one_stream(operation: Operation) -> bool:
    return len(operation.inlets) == len(operation.outlets) == 1 and is_unchanged(*operation.inlets, *operation.outlets)


def reacts(operation: Operation) -> bool:
    return bool(operation.entry.values.get("reactions")) or operation.is_a(duties.REACTOR)


def _rise(operation: Operation) -> float | None:
    before, after = operation.inlets[0].temperature, operation.outlets[0].temperature
    return None if before is None or after is None else after - before


def _heater(operation: Operation) -> Heater | None:
    if bool(operation.heating) == bool(operation.cooling) or not _passes_one_stream(operation):
        return None
    heat, rise = operation.heating - operation.cooling, _rise(operation)
    if rise is None or (rise * heat < 0 and abs(rise) > _SAME_K):
        return None
    if reacts(operation) or operation.is_a(f"compressor|{duties.EVAPORATOR}"):
        return None
    return Heater.model_validate(
        operation.identity | {"type": "heater" if heat > 0 else "cooler", "duty_kW": abs(heat)}
    )


def _column(operation: Operation) -> Column | None:
    products = sorted(
        (stream.temperature, stream.name) for stream in operation.outlets if stream.temperature is not None
    )
    if not operation.is_a(_COLUMN) or not operation.inlets or len(products) < max(len(operation.outlets), 2):
        return None
    ends = ("condenser", operation.cooling, products[0][1]), ("reboiler", operation.heating, products[-1][1])
    parts = {part: {"duty_kW": duty, "product": product} for part, duty, product in ends if duty}
    return Column.model_validate(operation.identity | parts | {"type": "column"})


def _drum(operation: Operation) -> Vessel | None:
    temperatures = [stream.temperature for stream in operation.outlets if stream.temperature is not None]
    if not operation.is_a("flash") or (operation.heating and operation.cooling) or not operation.inlets:
        return None
    if not temperatures or max(temperatures) - min(temperatures) > _SAME_K:
        return None
    heat = operation.heating - operation.cooling
    return Vessel.model_validate(operation.identity | {"type": "drum", "heat_added_kW": heat})


def _holding(operation: Operation, stated: tuple[StatedDuty, ...]) -> Vessel | Passive:
    common = operation.identity | {"stated_duties": stated}
    if operation.is_process and reacts(operation):
        return Vessel.model_validate(common | {"type": "reactor"})
    return Passive.model_validate(common | {"type": _passive_type(operation), "description": operation.kind or None})


def _passive_type(operation: Operation) -> PassiveType:
    """Whatever may change a stream is a separator, so that no rule takes the stream to go on through it."""
    inlets, outlets = operation.inlets, operation.outlets
    if _passes_one_stream(operation):
        machine = next((type_ for type_, word in _MACHINES.items() if operation.is_a(word)), None)
        if machine or not operation.loads:
            return machine or "tank"
    entering, leaving = (sum(stream.flow for stream in streams) for streams in (inlets, outlets))
    if operation.loads or not operation.is_process or not inlets or abs(entering - leaving) > _BALANCED * entering:
        return "separator"
    if len(outlets) == 1 < len(inlets) and operation.is_a("mix"):
        return "mixer"
    alike = len({(s.temperature, _rounded(s.material.mole_fractions)) for s in (*inlets, *outlets)}) == 1
    return "splitter" if len(inlets) == 1 and alike else "separator"


def _rounded(fractions: dict[str, float] | None) -> frozenset[tuple[str, float]]:
    return frozenset((name, round(fraction, 4)) for name, fraction in (fractions or {}).items())


def _if_an_exchanger(operation: Operation) -> Iterator[Finding]:
    """Why it is not drawn as one."""
    if not operation.is_a(_EXCHANGER) or operation.findings:
        return
    one_stream = _passes_one_stream(operation)
    rise = _rise(operation) if one_stream else None
    if operation.loads:
        heat, outlet = operation.heating - operation.cooling, operation.outlets[0].temperature if rise else None
        if rise and outlet is not None:
            message = (
                f"It {'adds' if heat > 0 else 'removes'} {kilowatts(abs(heat))}, yet its stream goes from "
                f"{celsius(outlet - rise)} to {celsius(outlet)}. The heat is put at the latter. Check the unit."
            )
            yield Finding("temperature-reversal", "warning", operation.id, message, abs(heat))
        else:
            message = "Its streams do not show one passing through, so its heat is put at a single temperature."
            yield Finding("assumed-temperature", "warning", operation.id, message, abs(heat))
    elif (
        rise is None
        or abs(rise) > _SAME_K
        or len({s.material.vapour_fraction for s in (*operation.inlets, *operation.outlets)}) > 1
    ):
        fault = "The file gives no duty for it" if one_stream else "Its inlets match no outlets in flow and composition"
        message = f"{fault}, so its heat is missing from the study. Simulate the system and export it again."
        gained = operation.heat_gained if one_stream else None
        yield Finding("unsolved", "error", operation.id, message, abs(gained) if gained else None)
