"""Where the heat lies that a unit draws from its utilities, when the unit is no plain heater."""

from __future__ import annotations

import math
from collections.abc import Sequence

import biosteam as bst

from flowpinch.adapters.biosteam.loads import HeatLoad
from flowpinch.adapters.biosteam.operation import Operation
from flowpinch.adapters.biosteam.streams import flows, stream_of
from flowpinch.adapters.transcript import Transcript
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import MaterialStream, StatedDuty
from flowpinch.model.names import unique
from flowpinch.model.quantities import celsius, joined, kilowatts, say
from flowpinch.model.record import ZERO_CELSIUS

_EJECTOR = "steam that drives a vacuum ejector, which heat from the process can't replace"


def stated_duties(
    operation: Operation, loads: Sequence[HeatLoad], tag: str, transcript: Transcript
) -> tuple[StatedDuty, ...]:
    """One for each of `loads`, in their order."""
    titles = unique(_title(operation, load) for load in loads)
    duties = [_duty(operation, load, title, tag, transcript) for load, title in zip(loads, titles, strict=True)]
    if guesses := [duty for duty, load in zip(duties, loads, strict=True) if _is_unexplained(operation, load)]:
        transcript.findings.append(_guessed(guesses, tag))
    return tuple(duties)


def leaving(operation: Operation, load: HeatLoad, name: str, transcript: Transcript) -> MaterialStream | None:
    """What leaves the exchanger that draws this load, where BioSTEAM has one.

    What it shows as entering is not used. A reboiler's inlet is only what closes the column's balance, and can be a
    liquid 20 K above its boiling point.
    """
    if operation.heats_the_first_effect(load):
        vapour, liquid = operation.unit.evaporators[0].outs[:2]
        outlet, related = bst.Stream(None, thermo=operation.unit.thermo), []
        outlet.mix_from([vapour, liquid], conserve_phases=True, energy_balance=False)
        outlet.T, outlet.P = liquid.T, liquid.P
    elif load.exchanger:
        outlet, related = load.exchanger.outs[0].copy(), list(filter(flows, load.exchanger.ins))
        outlet.scale(load.in_parallel)
    else:
        return None
    return stream_of(f"{name} outlet", outlet, related, transcript, is_inside=True)


def _title(operation: Operation, load: HeatLoad) -> str:
    if load.holds_a_vacuum:
        return "ejector steam" if load.heat_added_kW > 0 else "ejector condenser"
    if operation.heats_the_first_effect(load):
        return "first effect"
    if load.part == "condenser":
        return "condenser"
    return "heating" if load.heat_added_kW > 0 else "cooling"


def _duty(operation: Operation, load: HeatLoad, title: str, tag: str, transcript: Transcript) -> StatedDuty:
    heat = load.heat_added_kW
    if load.holds_a_vacuum:
        temperature = load.utility.agent.T - ZERO_CELSIUS
        return StatedDuty(name=title, heat_added_kW=heat, temperature_C=temperature, use="utility", reason=_EJECTOR)
    outlet = leaving(operation, load, f"{tag} {title}", transcript)
    if outlet and outlet.temperature_C is not None:
        # All of a reactor's heat is at one temperature, which for a loop through an exchanger is that of its return.
        drawn = None if operation.reacts else outlet
        return StatedDuty(name=title, heat_added_kW=heat, temperature_C=outlet.temperature_C, leaving=drawn)
    if _is_unexplained(operation, load):
        return StatedDuty(name=title, heat_added_kW=heat, temperature_C=_least_favourable(operation, load))
    main = max(operation.outlets, key=lambda each: each.mass_flow_kg_s or 0.0)
    return StatedDuty(name=title, heat_added_kW=heat, temperature_C=main.temperature_C or 0.0)


def _is_unexplained(operation: Operation, load: HeatLoad) -> bool:
    """No exchanger draws it, and the unit's streams do not show it either. A machine's can't, for its work."""
    if load.holds_a_vacuum or load.exchanger or operation.heats_the_first_effect(load):
        return False
    is_shown = operation.shows_its_heat or bool(operation.machine and operation.outlets)
    return not is_shown or load.heat_added_kW * operation.heat_added_kW <= 0


def _least_favourable(operation: Operation, load: HeatLoad) -> float:
    """The hottest of the unit's streams for heating, and the coldest for cooling. With none, the utility's limit."""
    streams, heat = (*operation.inlets, *operation.outlets), load.heat_added_kW
    temperatures = [each.temperature_C for each in streams if each.temperature_C is not None]
    limit = load.utility.outlet_utility_stream.T - ZERO_CELSIUS - math.copysign(load.utility.dT, heat)
    return float((max if heat > 0 else min)(temperatures, default=limit))


def _guessed(duties: Sequence[StatedDuty], tag: str) -> Finding:
    guesses = (
        say("{} of {} at {}", kilowatts(abs(d.heat_added_kW)), d.title, celsius(d.temperature_C)) for d in duties
    )
    message = say(
        "BioSTEAM charges it for heat that its streams do not show, as a cost correlation does. That is taken as "
        "{}, by the temperatures of its streams. If you know better, give an effective_temperature in the study.",
        joined(guesses, " and "),
    )
    return Finding("duty-mismatch", "warning", tag, message, max(abs(duty.heat_added_kW) for duty in duties))
