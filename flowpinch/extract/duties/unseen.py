"""Heat that is there but can't be used: in black-box units, unsolved units, separators and pipes."""

from __future__ import annotations

import math
from dataclasses import replace

from flowpinch.extract.extraction import DutiesAndFindings, duty_from, missing
from flowpinch.extract.plant import Plant
from flowpinch.model.curve import Curve
from flowpinch.model.duty import Basis, Duty, Part
from flowpinch.model.findings import Finding, Level
from flowpinch.model.flowsheet import Passive, Unit
from flowpinch.model.quantities import kilowatts, say
from flowpinch.properties.states import HeatingCurve

_NOTICEABLE_KW = 1e-3
"""A watt. Less is the round-off of a simulator's enthalpies."""
_SAME_FLOW = 1e-6
"""A stream that only passes through keeps its flow to the last digits."""
_WITH_HEAT = frozenset({"heater", "cooler", "exchanger", "multistream", "column", "reactor", "drum", "unknown"})


def duties(unit: Passive, plant: Plant) -> DutiesAndFindings:
    if unit.type == "pipe":
        yield from _excluded(
            unit, "pipe", plant.heat_gained(unit), "heat exchanged with the pipe's surroundings", plant
        )
    elif unit.type == "separator":
        yield from _separator(unit, plant)
    elif unit.type == "unknown":
        yield from _unknown(unit, plant)


def _separator(unit: Passive, plant: Plant) -> DutiesAndFindings:
    """A block that splits compounds by decree leaves a gap in its balance, and does not say how that is met.

    Stated duties that govern are all of a unit's heat, so beside those a gap is a fault for the review, and no duty.
    """
    balance = plant.balance(unit)
    if balance is None or not balance.flows_close or (unit.stated_duties and plant.flowsheet.duties_govern):
        return
    heat = balance.gain - sum(duty.heat_added_kW for duty in unit.stated_duties)
    if abs(heat) <= balance.error:
        return
    yield from _excluded(unit, "side duty", heat, "the gap in a separator's balance, which may not be real heat", plant)
    message = say(
        "Its streams {}, which the study leaves out, as a block that only splits compounds does not say how or at "
        "what temperature that is done. If the heat is real, model it with a heater or a cooler.",
        _gain_or_loss(heat),
    )
    yield Finding("unbalanced", "warning", unit.label, message, abs(heat))


def _unknown(unit: Passive, plant: Plant) -> DutiesAndFindings:
    heat, what = plant.heat_gained(unit), unit.description or "unit of an unknown kind"
    yield from _excluded(unit, "unknown", heat, f"inside a {what}, which can't be seen into", plant)
    level: Level = "warning"
    if heat is None:
        balance = "Its streams give no heat balance."
    elif abs(heat) > _NOTICEABLE_KW:
        level, balance = "error", say("Its streams {}, which the study leaves out.", _gain_or_loss(heat))
    else:
        balance = "Its streams gain no heat overall, but any that they exchange inside it is left out."
    message = f"This {what} can't be seen into. " + balance + " Model any heating or cooling in it with ordinary units."
    yield Finding("unknown-unit", level, unit.label, message, None if heat is None else _heat_inside(unit, heat, plant))


def _heat_inside(unit: Passive, gain: float, plant: Plant) -> float | None:
    """The least heat that passes in the unit, in kW. With several inlets, one may be heating another."""
    inlets, outlets = plant.flowing(unit.inlets), plant.flowing(unit.outlets)
    gains = []
    for inlet in inlets:
        flow = plant.mass_flow(inlet)
        own = [outlet for outlet in outlets if math.isclose(plant.mass_flow(outlet), flow, rel_tol=_SAME_FLOW)]
        if len(own) == 1:
            gains.append(flow * ((own[0].enthalpy_kJ_kg or 0.0) - (inlet.enthalpy_kJ_kg or 0.0)))
    if len(gains) == len(inlets):
        return max(sum(each for each in gains if each > 0), -sum(each for each in gains if each < 0), abs(gain))
    may_exchange = len(inlets) > 1 and len(outlets) > 1
    return None if may_exchange and abs(gain) <= _NOTICEABLE_KW else abs(gain)


def _gain_or_loss(heat: float) -> str:
    return say("{} {}", "gain" if heat > 0 else "lose", kilowatts(abs(heat)))


def as_unsolved(unit: Unit, found: DutiesAndFindings) -> DutiesAndFindings:
    """Whatever values an unsolved unit holds are left from an earlier run."""
    remedy = "Solve the flowsheet and save it."
    stale = [duty for duty in found if isinstance(duty, Duty)]
    if unit.type in _WITH_HEAT:
        what = f"This {unit.description}" if isinstance(unit, Passive) and unit.description else f"This {unit.type}"
        heat = max(sum(duty.heat for duty in stale if duty.kind == kind) for kind in ("hot", "cold"))
        yield missing(unit.label, f"{what} is not solved", remedy, heat)
    else:
        message = f"This {unit.type} is not solved, so what follows it may be from an earlier run. {remedy}"
        yield Finding("unsolved", "warning", unit.label, message)
    reason = "the unit is not solved, so its values are from an earlier run"
    yield from (replace(duty, use="excluded", reason=reason) for duty in stale)


def _excluded(unit: Passive, part: Part, heat: float | None, reason: str, plant: Plant) -> DutiesAndFindings:
    first, last = ([s.temperature_C for s in plant.flowing(names)] or [None] for names in (unit.inlets, unit.outlets))
    if heat is not None and abs(heat) > _NOTICEABLE_KW and first[0] is not None and last[0] is not None:
        line = HeatingCurve(Curve.straight(first[0], last[0], 1.0), None, Basis("straight line"))
        yield replace(duty_from(line, unit, part, unit.name, heat), use="excluded", reason=reason)
