"""The flowsheet's units that a TESPy component stands for."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from flowpinch.adapters.soundness import heat_gained
from flowpinch.adapters.transcript import Streams, Transcript, by_class, heater_or_cooler, lineage
from flowpinch.model.flowsheet import (
    HeatExchanger,
    MaterialStream,
    Passive,
    PassiveType,
    StatedDuty,
    Unit,
    Vessel,
)

_PASSIVE: dict[str, PassiveType] = {
    "Pipe": "pipe",
    "Node": "separator",
    "Separator": "separator",
    "Merge": "mixer",
    "Splitter": "splitter",
    "CycleCloser": "recycle",
    "Valve": "valve",
    "Pump": "pump",
    "Turbine": "expander",
    "Compressor": "compressor",
    "DisplacementMachine": "compressor",
}
_COOLANT_PORTS = {
    "CombustionEngine": (0, 1),
    "FuelCell": (0,),
    "WaterElectrolyzer": (0,),
    "PolynomialCompressorWithCooling": (1,),
}
"""Of the machines that have a coolant, the inlets through which it passes to the outlets of the same numbers."""


def units_of(component: Any, inlets: Streams, outlets: Streams, transcript: Transcript) -> Iterator[Unit]:
    kinds = lineage(type(component))
    if "SubsystemInterface" in kinds:
        for inlet, outlet in zip(inlets, outlets, strict=True):
            yield Passive(**transcript.identity(component.label, [inlet], [outlet]), type="valve")
        return
    coolant = by_class(_COOLANT_PORTS, kinds) or ()
    own = ([stream for port, stream in enumerate(side) if port not in coolant] for side in (inlets, outlets))
    yield _unit(component, kinds, transcript.identity(component.label, *own), inlets, outlets)
    yield from (_jacket(component.label, inlets[port], outlets[port], transcript) for port in coolant)


def _unit(component: Any, kinds: list[str], identity: dict[str, Any], inlets: Streams, outlets: Streams) -> Unit:
    if passive := by_class(_PASSIVE, kinds):
        return Passive(**identity, type=passive)
    if "HeatExchanger" in kinds:
        conductance = component.UA.val_SI / 1e3
        return HeatExchanger(
            **identity,
            type="exchanger",
            ua_kW_K=conductance if 0 < conductance < math.inf else None,
            co_current="ParallelFlowHeatExchanger" in kinds,
        )
    if "SimpleHeatExchanger" in kinds:
        return heater_or_cooler(identity, inlets, outlets)
    if "DropletSeparator" in kinds:
        return Vessel(**identity, type="drum")
    if "CombustionChamber" in kinds or "FuelCell" in kinds or "WaterElectrolyzer" in kinds:
        return _reactor(component, identity, outlets[-1])
    return Passive(**identity, type="unknown", description=kinds[0])


def _reactor(component: Any, identity: dict[str, Any], exhaust: MaterialStream) -> Unit:
    """TESPy has closed its balance, with the heat of reaction, the power and the loss that its streams don't show."""
    lost = abs(component.Qloss.val_SI) / 1e3 if "Qloss" in component.parameters else 0.0
    if not lost or exhaust.temperature_C is None:
        return Vessel(**identity, type="reactor", own_balance=True)
    reason = "lost to the surroundings, says the model"
    loss = StatedDuty(
        name="loss", heat_added_kW=-lost, temperature_C=exhaust.temperature_C, use="excluded", reason=reason
    )
    return Vessel(**identity, type="reactor", stated_duties=(loss,), own_balance=True)


def _jacket(machine: str, inlet: MaterialStream, outlet: MaterialStream, transcript: Transcript) -> Passive:
    """Warming a coolant is no need of the process. Its heat counts where the coolant gives it up again."""
    identity = transcript.identity(f"{machine} coolant", [inlet], [outlet])
    heat, temperature = heat_gained([inlet], [outlet]), outlet.temperature_C
    if not heat or temperature is None:
        return Passive(**identity, type="tank")
    reason = f"the waste heat of {machine}, which counts only where its coolant is cooled again"
    duty = StatedDuty(heat_added_kW=heat, temperature_C=temperature, use="excluded", reason=reason)
    return Passive(**identity, type="tank", stated_duties=(duty,))
