"""Reactors and flash drums that are held at a temperature, and duties that a flowsheet states outright."""

from __future__ import annotations

import math
from collections.abc import Generator
from dataclasses import replace

from flowpinch.extract.extraction import DutiesAndFindings, duty_from, isothermal, missing
from flowpinch.extract.plant import ROUND_OFF_KJ_KG, Plant, blend, phases_together
from flowpinch.model.duty import NEGLIGIBLE_KW, Duty, Part
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import MaterialStream, State, StatedDuty, Unit, Vessel, stated_duties_of
from flowpinch.model.quantities import kilowatts, say
from flowpinch.properties.phases import PropertyError
from flowpinch.properties.states import StateChange

_ONE_PHASE = 1e-3
"""A vapour fraction this near to 0 or 1 is what a flash leaves in a saturated outlet."""
_AGREEMENT = 0.01
"""Of a drum's duty. A stored one that is this close to its streams' gain is the same figure."""

_FLASHES_K = 2.0
"""A feed further above the model's boiling point than this is really superheated, and not just rounded."""
_UNEXPLAINED = "not process heat, says the flowsheet"


def vessel_duties(vessel: Vessel, plant: Plant) -> DutiesAndFindings:
    if vessel.inlets and not plant.flowing(vessel.inlets):
        return
    heat = yield from (_reactor_heat if vessel.type == "reactor" else _drum_heat)(vessel, plant)
    if heat is not None and abs(heat) <= NEGLIGIBLE_KW:
        return
    outlets = plant.flowing(vessel.outlets)
    temperature = next((s.temperature_C for s in outlets if s.temperature_C is not None), None)
    if heat is None or temperature is None:
        what = f"The file holds no {'duty' if heat is None else 'outlet temperature'} for this {vessel.type}"
        yield missing(vessel.label, what, "Solve it and save again.", heat)
        return
    name = f"{vessel.name} {'heating' if heat > 0 else 'cooling'}"
    if vessel.type == "reactor":
        yield duty_from(isothermal(temperature), vessel, "reactor", name, heat)
        return
    try:
        yield _drum(vessel, name, heat, temperature, outlets, plant)
    except PropertyError as error:
        yield duty_from(isothermal(temperature, error.cause), vessel, "drum", name, heat)


def _reactor_heat(reactor: Vessel, plant: Plant) -> Generator[Finding, None, float | None]:
    """The stored duty, or failing that what its streams and their heats of formation need."""
    if reactor.heat_added_kW is not None or (needed := plant.reactor_duty(reactor)) is None:
        return reactor.heat_added_kW
    heat = needed.heat_added - _stated(reactor)
    if abs(heat) <= ROUND_OFF_KJ_KG * needed.flow:
        return 0.0
    duty = say("{} of {}", kilowatts(abs(heat)), "heating" if heat > 0 else "cooling")
    message = say(
        "The flowsheet holds no duty for this reactor. The {} used here is what its streams and their heats of "
        "formation need. Check it against the heat of reaction.",
        duty,
    )
    yield Finding("estimated-duty", "warning", reactor.label, message, abs(heat))
    return heat


def _drum_heat(drum: Vessel, plant: Plant) -> Generator[Finding, None, float | None]:
    """What its streams gain, as in a heater. No heat is made up for a drum that is meant to be adiabatic."""
    stored, balance = drum.heat_added_kW, plant.balance(drum)
    governs = stored is not None and plant.flowsheet.duties_govern
    if stored == 0 or governs or balance is None or not balance.flows_close:
        return stored
    gain = balance.gain - _stated(drum)
    if stored is not None and abs(stored - gain) <= _AGREEMENT * abs(stored) + balance.error:
        return stored
    gain = gain if abs(gain) > balance.error else 0.0
    if stored is not None:
        message = say(
            "It stores a duty of {}, but its streams gain {}, which is what the study uses. Solve the flowsheet "
            "again and save it.",
            kilowatts(stored),
            kilowatts(gain),
        )
        yield Finding("duty-mismatch", "warning", drum.label, message, abs(stored - gain))
    return gain


def _stated(vessel: Vessel) -> float:
    return sum(duty.heat_added_kW for duty in vessel.stated_duties)


def _drum(
    drum: Vessel, name: str, heat: float, temperature: float, outlets: list[MaterialStream], plant: Plant
) -> Duty:
    """The heat acts on the feed as it would be after flashing into the drum."""
    pressure = outlets[0].pressure_bar
    outlet = _leaving(outlets, temperature, pressure, plant)
    flow = sum(map(plant.mass_flow, outlets))
    feed = _unchanged_feed(drum, pressure, plant)
    inlet = feed or State(pressure_bar=pressure)
    heating = plant.thermodynamics.heating_curve(
        StateChange(inlet, outlet, outlets[0].package or drum.package, heat / flow)
    )
    if heating.ambiguous:
        raise PropertyError("nothing says how much of what leaves is vapour")
    duty = duty_from(heating, drum, "drum", name, heat, flow if feed else None)
    return replace(duty, inlet=feed.name) if feed else duty


def _unchanged_feed(drum: Vessel, pressure: float | None, plant: Plant) -> MaterialStream | None:
    """The feed, if it neither mixes with another nor flashes on its way in."""
    feeds = plant.flowing(drum.inlets)
    if len(feeds) == 1 and feeds[0].solved and math.isclose(feeds[0].pressure_bar or 0, pressure or 0, rel_tol=0.01):
        return feeds[0]
    return None


def _leaving(outlets: list[MaterialStream], temperature: float, pressure: float | None, plant: Plant) -> State:
    """The outlets as one stream. They are its phases, unless one of them is itself in two."""
    portions = [plant.portion(stream) for stream in outlets]
    moles, fractions = blend(portions)
    whole = State(temperature_C=temperature, pressure_bar=pressure, mole_fractions=fractions)
    known = [(p, s.vapour_fraction) for p, s in zip(portions, outlets, strict=True) if s.vapour_fraction is not None]
    if len(known) < len(outlets):
        return whole
    if any(_ONE_PHASE < share < 1 - _ONE_PHASE for _, share in known):
        return whole.model_copy(update={"vapour_fraction": sum(p.moles * share for p, share in known) / moles})
    vapours, liquids = [p for p, share in known if share > 0.5], [p for p, share in known if share <= 0.5]
    return phases_together(vapours, liquids, temperature, pressure)


def stated_duties(unit: Unit, plant: Plant) -> DutiesAndFindings:
    for stated in stated_duties_of(unit):
        if abs(stated.heat_added_kW) > NEGLIGIBLE_KW:
            reason = None if stated.use == "process" else stated.reason or _UNEXPLAINED
            yield replace(_duty(unit, stated, plant), use=stated.use, reason=reason)


def _duty(unit: Unit, stated: StatedDuty, plant: Plant) -> Duty:
    heat, cause = stated.heat_added_kW, None
    name = f"{unit.name} {stated.title}"
    part: Part = "reactor" if unit.type == "reactor" else "side duty"
    try:
        if stated.leaving:
            heating = plant.thermodynamics.heating_curve(plant.leading_to(stated.leaving, heat))
            return duty_from(heating, unit, "drum" if unit.type == "drum" else part, name, heat)
        if stated.feed_at_bar:
            return _on_the_feed(unit, name, heat, stated.feed_at_bar, plant)
    except PropertyError as error:
        cause = error.cause
    return duty_from(isothermal(stated.temperature_C, cause), unit, part, name, heat)


def _on_the_feed(unit: Unit, name: str, heat: float, pressure: float, plant: Plant) -> Duty:
    feeds = plant.flowing(unit.inlets)
    if len(feeds) != 1 or not feeds[0].solved:
        raise PropertyError("the unit has no single feed with results")
    feed = feeds[0].model_copy(update={"pressure_bar": pressure})
    change = StateChange(feed, State(pressure_bar=pressure), feed.package or unit.package, heat / plant.mass_flow(feed))
    heating = plant.thermodynamics.heating_curve(change)
    if heating.basis.end_shift > _FLASHES_K and heat > 0:
        # A feed above its boiling point flashes on its way in, and is boiled from there.
        return duty_from(isothermal(heating.shape.target - heating.basis.end_shift), unit, "drum", name, heat)
    return replace(duty_from(heating, unit, "drum", name, heat), inlet=feed.name)
