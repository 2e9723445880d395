"""The flowsheet's unit that a piece of NeqSim's equipment stands for."""

from __future__ import annotations

from typing import Any

from flowpinch.adapters.neqsim.fluids import Fluid, stream_of
from flowpinch.adapters.transcript import (
    Streams,
    Transcript,
    by_class,
    heater_or_cooler,
    label_of,
    lineage,
    stage_of,
)
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import (
    Column,
    ColumnEnd,
    HeatExchanger,
    MultiStreamExchanger,
    Passive,
    PassiveType,
    Stage,
    StatedDuty,
    Unit,
    Vessel,
)

_PASSIVE: dict[str, PassiveType] = {
    "Mixer": "mixer",
    "Splitter": "splitter",
    "Manifold": "separator",
    "ComponentSplitter": "separator",
    "SimpleAbsorber": "separator",
    "StreamSaturatorUtil": "separator",
    "Pump": "pump",
    "ThrottlingValve": "valve",
    "Filter": "valve",
    "Expander": "expander",
    "Compressor": "compressor",
    "Pipeline": "pipe",
    "Tank": "separator",
}
_TOTAL = 1e-6
"""A condenser with a smaller share of vapour is a total one."""


def unit_of(equipment: Any, inlets: Streams, outlets: Streams, transcript: Transcript) -> Unit:
    kinds, identity = lineage(type(equipment)), transcript.identity(str(equipment.getName()), inlets, outlets)
    if "DistillationColumn" in kinds:
        return _column(equipment, identity, transcript)
    if "Heater" in kinds and len(inlets) == len(outlets):
        return _heat_transfer_unit(equipment, kinds, identity, inlets, outlets)
    if "Recycle" in kinds:
        converged = bool(equipment.solved())
        return Passive(**identity, type="mixer" if inlets[1:] and converged else "recycle", converged=converged)
    if passive := by_class(_PASSIVE, kinds):
        return Passive(**identity, type=passive)
    if "Separator" in kinds:
        return _drum(equipment, identity, transcript)
    if "reactor" in families(equipment):
        # NeqSim stores no duty for most reactors, so that of a heated one is left to its heats of formation.
        is_adiabatic = hasattr(equipment, "getEnergyMode") and str(equipment.getEnergyMode()) == "ADIABATIC"
        return Vessel(**identity, type="reactor", heat_added_kW=0.0 if is_adiabatic else None)
    return Passive(**identity, type="unknown", description=kinds[0])


def families(equipment: Any) -> set[str]:
    """NeqSim's packages of equipment that its classes come from, such as "reactor"."""
    names = (kind.__name__ for kind in type(equipment).__mro__)
    return {name.split(".")[3] for name in names if name.startswith("neqsim.process.equipment.")}


def _heat_transfer_unit(
    equipment: Any, kinds: list[str], identity: dict[str, Any], inlets: Streams, outlets: Streams
) -> Unit:
    if len(inlets) == 1:
        return heater_or_cooler(identity, inlets, outlets)
    if len(inlets) > 2:
        return MultiStreamExchanger(**identity, type="multistream")
    arrangement = str(equipment.getFlowArrangement()) if "HeatExchanger" in kinds else ""
    return HeatExchanger(
        **identity, type="exchanger", co_current="paralell" in arrangement or "parallel" in arrangement
    )


def _drum(separator: Any, identity: dict[str, Any], transcript: Transcript) -> Vessel:
    heat = separator.getHeatInput() / 1e3 if separator.isSetHeatInput() else 0.0
    if not heat or not (contents := Fluid.of(separator.getThermoSystem())).flows:
        return Vessel(**identity, type="drum")
    leaving = stream_of(f"{identity['name']} contents", contents, transcript, is_inside=True)
    duty = StatedDuty(heat_added_kW=heat, temperature_C=contents.system.getTemperature("C"), leaving=leaving)
    return Vessel(**identity, type="drum", stated_duties=(duty,))


def _column(column: Any, identity: dict[str, Any], transcript: Transcript) -> Column:
    """NeqSim counts its trays from the bottom."""
    name = identity["name"]
    condenser = (
        _end(column.getCondenser(), -1, f"{name} condenser outlet", transcript) if column.hasCondenser() else None
    )
    reboiler = _end(column.getReboiler(), 1, f"{name} reboiler outlet", transcript) if column.hasReboiler() else None
    if not column.solved():
        message = "NeqSim says that it has not converged, so its duties may be wrong. Check its specifications."
        heat = max((end.duty_kW or 0.0 for end in (condenser, reboiler) if end), default=None)
        transcript.findings.append(Finding("block-status", "warning", label_of(identity), message, heat))
    stages = tuple(_stage(column.getTray(index)) for index in reversed(range(column.getNumberOfTrays())))
    return Column(**identity, type="column", condenser=condenser, reboiler=reboiler, stages=stages)


def _end(tray: Any, usual_sign: int, name: str, transcript: Transcript) -> ColumnEnd:
    heat, contents = tray.getDuty() / 1e3, Fluid.of(tray.getThermoSystem())
    if not contents.flows:
        return ColumnEnd(duty_kW=0.0)
    leaving = stream_of(name, contents, transcript, is_inside=True)
    vapour = leaving.vapour_fraction or 0.0
    return ColumnEnd(
        duty_kW=abs(heat),
        reversed=heat * usual_sign < 0,
        vapour_share=vapour if usual_sign < 0 and vapour > _TOTAL else 0.0,
        leaving=leaving,
    )


def _stage(tray: Any) -> Stage:
    vapour, liquid = (Fluid.of(stream.getFluid()) for stream in (tray.getGasOutStream(), tray.getLiquidOutStream()))
    contents = tray.getThermoSystem()
    return stage_of(contents.getTemperature(), contents.getPressure() * 1e5, vapour.on_a_stage, liquid.on_a_stage)
