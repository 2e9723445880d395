"""Values that can't all be true."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from flowpinch.adapters.places import entry, shown
from flowpinch.adapters.points import heat_faults
from flowpinch.adapters.soundness import UNBALANCED, leaks
from flowpinch.model.curve import Point
from flowpinch.model.figures import celsius, figure, kilowatts
from flowpinch.model.flowsheet import Flowsheet, Heater, HeatExchanger, MaterialStream, Unit

_ROUNDING_K = 0.5
_ROUNDING = 0.01


def curve_faults(flowsheet: Flowsheet) -> Iterator[str]:
    for index, unit in enumerate(flowsheet.units):
        if not isinstance(unit, Heater | HeatExchanger):
            continue
        curves = {"curve": unit.curve} if isinstance(unit, Heater) else {f"curves[{i}]": unit.curves[i] for i in (0, 1)}
        for (key, curve), *names in zip(curves.items(), unit.inlets, unit.outlets, strict=True):
            if curve is not None:
                ends = [flowsheet.stream.get(str(name)) for name in names]
                found = list(heat_faults(key, curve)) or _disagreements(key, curve, unit, ends)
                yield from (f"{entry('units', index, unit.name)}: {fault}" for fault in found)


def flow_faults(flowsheet: Flowsheet) -> Iterator[str]:
    """For a flowsheet whose names all point at something, and whose streams have inherited what they left out."""
    places = {unit.name: entry("units", index, unit.name) for index, unit in enumerate(flowsheet.units)}
    # A simulator can save a unit that does not balance. Its file says so, and the study passes the warning on.
    admitted = {finding.subject for finding in flowsheet.findings if finding.code == UNBALANCED}
    for unit, difference, _ in leaks(flowsheet):
        if unit.label not in admitted:
            pairing = " Each inlet pairs with the outlet in the same place." if unit.type == "exchanger" else ""
            yield f"{places[unit.name]}: {difference}.{pairing} Correct one, or leave it out to be inherited."
    for unit in flowsheet.units:
        found = _overdrawn(unit, flowsheet.stream) or _against_the_duty(unit, flowsheet.stream)
        if found and unit.solved:
            yield f"{places[unit.name]}: {found}"
    molar_masses = {c.name: c.molar_mass_g_mol for c in flowsheet.compounds if c.molar_mass_g_mol}
    for index, stream in enumerate(flowsheet.streams):
        if found := _two_flows(stream, molar_masses):
            yield f"{entry('streams', index, stream.name)}: {found}"


def _disagreements(
    key: str, curve: Sequence[Point], unit: Heater | HeatExchanger, ends: Sequence[MaterialStream | None]
) -> Iterator[str]:
    for verb, (_, temperature), stream in zip(("starts", "ends"), (curve[0], curve[-1]), ends, strict=True):
        if stream and stream.temperature_C is not None and abs(stream.temperature_C - temperature) > _ROUNDING_K:
            yield (
                f"{key} {verb} at {celsius(temperature)}, but {shown(stream.name)} is at "
                f"{celsius(stream.temperature_C)}. Tabulate [kW, °C] from the inlet to the outlet."
            )
    total, loss = curve[-1][0], abs(unit.heat_loss_kW) if isinstance(unit, HeatExchanger) else 0.0
    if unit.duty_kW is not None and abs(total - abs(unit.duty_kW)) > _ROUNDING * total + loss:
        yield f"{key} ends at {kilowatts(total)}, but duty_kW is {figure(unit.duty_kW)}. Correct one of them."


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
    return (
        f"a {unit.type} with duty_kW {figure(unit.duty_kW)} {'heats' if gains else 'cools'} its stream, but that goes "
        f"from {celsius(inlet.temperature_C)} to {celsius(outlet.temperature_C)}. Give a positive duty, in a heater "
        "for a stream that warms and in a cooler for one that cools."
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
    return f"mass_flow_kg_s is {figure(mass)}, but molar_flow_mol_s comes to {figure(implied)} kg/s. Keep one."
