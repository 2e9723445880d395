"""From a simulated System to a flowsheet."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import biosteam as bst

from flowpinch.adapters.biosteam.loads import loads_of, losses, plant_utilities
from flowpinch.adapters.biosteam.operation import Operation
from flowpinch.adapters.biosteam.streams import flows, onward, stream_of
from flowpinch.adapters.biosteam.unit_operations import Translator
from flowpinch.adapters.transcript import Transcript, lineage
from flowpinch.model.errors import InputError
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import Flowsheet, MaterialStream
from flowpinch.model.live import Flash
from flowpinch.model.quantities import kilowatts, say
from flowpinch.model.wording import some_of

_SIMULATE = "Call system.simulate()."
_HEATED = bst.HX, bst.Distillation, bst.MESHDistillation, bst.MultiEffectEvaporator, bst.Flash
_MADE_UP = re.compile(r"|s\d+|stream(_\d+)?")
_FUEL = re.compile("gas|fuel", re.IGNORECASE)
_NOTICEABLE_KJ_H = 3.6
"""A watt."""


def read(system: Any) -> tuple[Flowsheet, Mapping[str, Flash]]:
    if not isinstance(system, bst.System):
        raise InputError(f"this is a {type(system).__name__}. Give the System, as from System.from_units().")
    transcript, name = Transcript(_SIMULATE), system.ID or "BioSTEAM system"
    units = [unit for unit in system.units if not isinstance(unit, bst.Facility)]
    _require_simulated(units, transcript)
    streams = _streams(units, transcript)
    inlets, outlets = (_ports(units, side, streams, transcript) for side in ("ins", "outs"))
    operations = list(map(Operation, units, map(loads_of, units), inlets, outlets))
    translator = Translator(transcript)
    at_work = (each for each in operations if each.inlets or each.outlets or each.loads)
    translated = [unit for each in at_work for unit in translator.units_of(each)]
    transcript.findings += losses([load for each in operations for load in each.loads], name)
    transcript.findings += (finding for unit in units for finding in _fired_heat(unit))
    transcript.findings += _facilities([unit for unit in system.units if isinstance(unit, bst.Facility)], name)
    return transcript.finished(
        translated,
        name=name,
        source=f"BioSTEAM {bst.__version__}",
        utilities=tuple(plant_utilities(translator.served)),
        duties_govern=True,
    )


def _require_simulated(units: Sequence[Any], transcript: Transcript) -> None:
    """`converge` alone finds the streams, but no duty. A unit of the user's own may rightly have neither."""
    fed = [unit for unit in units if any(map(flows, unit.ins))]
    if not fed:
        raise InputError(f"nothing flows in the system. Give its feeds a flow. {_SIMULATE}")
    empty = [unit for unit in fed if not any(map(flows, unit.outs))]
    at_fault = empty if empty == fed else [unit for unit in empty if isinstance(unit, _HEATED)]
    transcript.refuse_unsolved((unit.ID for unit in at_fault), "it has a feed but no results")
    undesigned = (unit.ID for unit in fed if isinstance(unit, _HEATED) and not _is_designed(unit))
    transcript.refuse_unsolved(undesigned, "its duty has not been worked out")


def _is_designed(unit: Any) -> bool:
    """One that is idle or adiabatic has no utility, so for that BioSTEAM's own flag must say."""
    return any(use.agent for use in unit.heat_utilities) or bool(getattr(unit, "_costs_loaded", False))


def _streams(units: Sequence[Any], transcript: Transcript) -> dict[int, MaterialStream]:
    """By identity. An ID that BioSTEAM made up may differ next time, so that stream is named after its unit."""
    found: dict[int, MaterialStream] = {}
    for word, side in (("out", "outs"), ("in", "ins")):
        for unit in units:
            ports = list(getattr(unit, side))
            for number, stream in enumerate(ports, start=1):
                if flows(stream) and id(stream) not in found:
                    port = f"{unit.ID} {word} {number if ports[1:] else ''}"
                    name = port if _MADE_UP.fullmatch(stream.ID) else stream.ID
                    found[id(stream)] = stream_of(name, stream, list(onward(stream)), transcript)
    return found


def _ports(
    units: Sequence[Any], side: str, streams: Mapping[int, MaterialStream], transcript: Transcript
) -> list[list[MaterialStream]]:
    """Each unit's flowing "ins" or "outs". Rewiring can leave one stream on two units, and the second gets a copy."""
    unused = dict(streams)

    def own(stream: Any, unit: Any) -> MaterialStream:
        name = f"{streams[id(stream)].name} at {unit.ID}"
        return unused.pop(id(stream), None) or stream_of(name, stream, list(onward(stream)), transcript)

    return [[own(stream, unit) for stream in getattr(unit, side) if flows(stream)] for unit in units]


def _fired_heat(unit: Any) -> Iterator[Finding]:
    """A direct-fired dryer or an oxidiser buys its fuel as a stream, and has no heat utility."""
    for name, port in getattr(unit, "_inlet_utility_indices", {}).items():
        if flows(fuel := unit.ins[port]) and _FUEL.search(name) and (heat := (fuel.LHV or 0.0) / 3600) > 0:
            message = say(
                "It burns {} of {}. BioSTEAM gives no duty or temperature for that heat, so the study leaves it out.",
                kilowatts(heat),
                name.lower(),
            )
            yield Finding("fired-heat", "warning", unit.ID, message, heat)


def _facilities(facilities: Sequence[Any], plant: str) -> Iterator[Finding]:
    if facilities:
        listed = some_of((each.ID for each in facilities), most=12)
        message = (
            f"The facilities ({listed}) supply the utilities, so they are no part of the process and are left out."
        )
        yield Finding("facilities", "info", plant, message)
    for network in (each for each in facilities if "HeatExchangerNetwork" in lineage(type(each))):
        saved = -sum(use.unit_duty for use in network.heat_utilities if use.agent in bst.HeatUtility.heating_agents)
        if saved > _NOTICEABLE_KJ_H:
            message = say(
                "BioSTEAM's own network would save {} of heating, but it is a facility, and its exchangers are not "
                "taken as built. The heating and cooling in use are those before that saving.",
                kilowatts(saved / 3600),
            )
            yield Finding("unlisted-recovery", "warning", network.ID, message, saved / 3600)
