"""Unit operations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flowpinch.adapters.dwsim import chemsep, columns
from flowpinch.adapters.dwsim.drawing import ENERGY, Drawing, Node, energy_flow
from flowpinch.adapters.dwsim.values import is_false, is_true, number, positive, text
from flowpinch.model.chemistry import Compound
from flowpinch.model.errors import InputError
from flowpinch.model.flowsheet import (
    Column,
    Heater,
    HeatExchanger,
    MaterialStream,
    Passive,
    PassiveType,
    Unit,
    Vessel,
)
from flowpinch.model.record import LARGEST

_PASSIVE: dict[str, PassiveType] = {
    "Mixer": "mixer",
    "Splitter": "splitter",
    "Pump": "pump",
    "Valve": "valve",
    "OrificePlate": "valve",
    "ReliefValve": "valve",
    "Compressor": "compressor",
    "Expander": "expander",
    "HydroelectricTurbine": "expander",
    "Recycle": "recycle",
    "Pipe": "pipe",
    "Tank": "tank",
    "ComponentSeparator": "separator",
    "SolidsSeparator": "separator",
    "Filter": "separator",
}
_DESCRIPTIONS = {"CustomUO": "scripted unit", "ExcelUO": "spreadsheet unit", "Flowsheet": "nested flowsheet"}
_RIGOROUS_COLUMNS = frozenset({"DistillationColumn", "AbsorptionColumn", "ReboiledAbsorber", "RefluxedAbsorber"})
_DEFAULT_AREA, _DEFAULT_COEFFICIENT = 1.0, 1000.0


@dataclass(frozen=True)
class UnitReader:
    drawing: Drawing
    streams: Mapping[str, MaterialStream]
    compounds: Sequence[Compound]
    packages: Mapping[str, str]

    def read(self, node: Node) -> Unit | None:
        """None for what no material flows through: controllers, gauges, and blocks that only carry energy."""
        common: dict[str, Any] = {
            "name": node.name,
            "tag": node.tag if node.tag != node.name else None,
            "inlets": self.drawing.streams(node.inputs),
            "outlets": self.drawing.streams(node.outputs),
            "package": self.packages.get(text(node.element, "PropertyPackage")),
            "solved": node.solved,
            "position": node.position,
        }
        if not common["inlets"] and not common["outlets"]:
            return None
        if set(common["inlets"]) & set(common["outlets"]):
            raise InputError(f'"{node.name}": its outlet is also its inlet. Connect it again in DWSIM.')
        match node.kind:
            case "Heater" | "Cooler" | "AirCooler" | "AirCooler2":
                return _heater(node, common)
            case "HeatExchanger":
                return _exchanger(node, common)
            case "ShortcutColumn":
                return columns.read_shortcut(node, common, self.streams)
            case kind if kind in _RIGOROUS_COLUMNS:
                return columns.read_rigorous(node, common, self.drawing, self.streams)
            case "CapeOpenUO":
                return self._cape_open(node, common)
            case "Vessel":
                return Vessel(type="drum", heat_added_kW=self._drum_heat(node), **common)
            case kind if kind.startswith("Reactor_"):
                return Vessel(type="reactor", heat_added_kW=self._reactor_heat(node), **common)
            case kind if kind in _PASSIVE:
                return Passive(type=_PASSIVE[kind], converged=not is_false(node.element, "Converged"), **common)
        return Passive(type="unknown", description=_DESCRIPTIONS.get(node.kind, f"{node.kind} unit"), **common)

    def _drum_heat(self, node: Node) -> float | None:
        """None leaves it to the drum's streams: version 10 stores 0 or nothing, whatever heat it has applied."""
        held = is_true(node.element, "OverrideT") or text(node.element, "CalculationMode").startswith("Heating")
        return (number(node.element, "DeltaQ") or None) if held or self.drawing.energy_streams(node) else 0.0

    def _reactor_heat(self, node: Node) -> float | None:
        """None leaves it to the reactor's energy balance. Bioreactors have a thermal mode of their own."""
        if "Reaktoro" in node.kind:
            # It is isothermal in every mode, and what it stores is not its duty.
            return None
        if (text(node.element, "ThermalMode") or text(node.element, "ReactorOperationMode")) != "Adiabatic":
            return number(node.element, "DeltaQ")
        # Its DeltaQ may be left from an earlier run, but it does take in what its inlet energy stream brings.
        return sum(energy_flow(energy) or 0.0 for energy in self.drawing.attached(node.inputs, ENERGY))

    def _cape_open(self, node: Node, common: dict[str, Any]) -> Unit:
        report = chemsep.Report.find(text(node.element, "PersistedData"))
        if report is None:
            name = text(node.element, "CAPEOPEN_Object_Info/Name") or "unnamed"
            return Passive(type="unknown", description=f"CAPE-OPEN unit ({name})", **common)
        common["solved"] = node.solved and report.converged
        if report.is_flash:
            return Vessel(type="drum", heat_added_kW=report.flash_duty(), **common)
        # ChemSep puts side draws before or after the products, so the products are told by temperature.
        flowing = [name for name in common["outlets"] if self.streams[name].mass_flow_kg_s]
        by_temperature = sorted(flowing, key=lambda name: self.streams[name].temperature_C or 0.0) or [None]
        return Column(
            type="column",
            condenser=report.end("condenser", by_temperature[0]),
            reboiler=report.end("reboiler", by_temperature[-1]),
            side_duties=report.side_duties(),
            stages=report.stages(self.compounds),
            feed_stages=report.feed_stages(),
            own_thermodynamics=True,
            **common,
        )


def _half_connected(what: str, common: dict[str, Any]) -> Passive:
    return Passive(type="unknown", description=f"{what} with a port unconnected", **(common | {"solved": False}))


def _heater(node: Node, common: dict[str, Any]) -> Unit:
    heats = node.kind == "Heater"
    if not len(common["inlets"]) == len(common["outlets"]) == 1:
        return _half_connected("heater" if heats else "cooler", common)
    duty = number(node.element, "DeltaQ")
    if duty and node.kind == "Cooler" and text(node.element, "CalcMode") == "EnergyStream":
        # In this mode alone, a cooler stores the heat added.
        duty = -duty
    efficiency = positive(number(node.element, "Eficiencia")) or 100.0
    return Heater(
        type="heater" if heats else "cooler", duty_kW=None if duty is None else duty * efficiency / 100, **common
    )


def _exchanger(node: Node, common: dict[str, Any]) -> Unit:
    if not len(common["inlets"]) == len(common["outlets"]) == 2:
        return _half_connected("exchanger", common)
    element = node.element
    duty = number(element, "Q")
    area, coefficient = positive(number(element, "Area")), positive(number(element, "OverallCoefficient"))
    real_area = area != _DEFAULT_AREA and coefficient != _DEFAULT_COEFFICIENT
    return HeatExchanger(
        type="exchanger",
        duty_kW=None if duty is None else abs(duty),
        heat_loss_kW=number(element, "HeatLoss") or 0.0,
        ua_kW_K=min(area * coefficient / 1e3, LARGEST) or None if area and coefficient else None,
        area_m2=area if real_area else None,
        co_current=text(element, "FlowDir") == "CoCurrent",
        **common,
    )
