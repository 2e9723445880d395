"""DWSIM's unit operations, and the energy streams and spec blocks that tie their duties together."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from flowpinch.adapters.dwsim import columns
from flowpinch.adapters.dwsim.document import (
    ENERGY,
    Drawing,
    Node,
    energy_flow,
    is_false,
    is_true,
    number,
    positive,
    text,
)
from flowpinch.adapters.soundness import has_duty_at
from flowpinch.model.errors import InputError
from flowpinch.model.flowsheet import (
    Column,
    ColumnEnd,
    Compound,
    EnergyLink,
    Heater,
    HeatExchanger,
    MaterialStream,
    Passive,
    PassiveType,
    Port,
    Unit,
    Vessel,
)
from flowpinch.model.graph import connected
from flowpinch.model.immutable import immutable
from flowpinch.model.names import unique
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
"""In m² and W/m²K. DWSIM starts with these, so an area that rests on either was never designed."""

_FIRST_JACKET_INLET = 2
"""The feed and the energy stream come before it."""
_FIRST_JACKET_OUTLET = {"Reactor_PFR": 1, "Reactor_CSTR": 2}
"""The products come before it."""

_WITH_HEAT = frozenset({"heater", "cooler", "column", "reactor", "drum"})
_DUTY_PROPERTIES = frozenset({"PROP_HT_3", "PROP_CL_3", "PROP_ES_0"})
"""A heater's duty, a cooler's, and an energy stream's flow."""

_Join = tuple[str, str]


@immutable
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
        report = columns.ChemSepReport.find(text(node.element, "PersistedData"))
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


def with_jackets(
    drawing: Drawing, units: Mapping[str, Unit], links: Sequence[EnergyLink]
) -> tuple[tuple[Unit, ...], tuple[EnergyLink, ...]]:
    """Each jacket becomes a heater or cooler of its own, linked to its reactor, and its streams leave the reactor."""
    found, linked = dict(units), list(links)
    for node in drawing.units():
        reactor = found.get(node.name)
        if node.kind not in _FIRST_JACKET_OUTLET or not isinstance(reactor, Vessel):
            continue
        inlets = drawing.streams(node.inputs[_FIRST_JACKET_INLET:])
        outlets = drawing.streams(node.outputs[_FIRST_JACKET_OUTLET[node.kind] :])
        own = {
            "inlets": tuple(name for name in reactor.inlets if name not in inlets),
            "outlets": tuple(name for name in reactor.outlets if name not in outlets),
        }
        found[reactor.name] = reactor.model_copy(update=own)
        if len(inlets) == len(outlets) == 1:
            (name,) = unique([f"{reactor.name} jacket"], taken=found)
            found[name] = jacket = _jacket(node, reactor, name, inlets, outlets)
            if isinstance(jacket, Heater):
                linked = _joined(linked, Port(unit=reactor.name), Port(unit=name))
    return tuple(found.values()), tuple(linked)


def _jacket(node: Node, reactor: Vessel, name: str, inlets: tuple[str, ...], outlets: tuple[str, ...]) -> Unit:
    """One that is wired but switched off passes no heat."""
    common = {"name": name, "inlets": inlets, "outlets": outlets, "solved": reactor.solved}
    if text(node.element, "ReactorOperationMode") != "HeatExchange" or not is_true(node.element, "UseUtilityStream"):
        return Passive.model_validate(common | {"type": "tank", "description": "reactor jacket that is not in use"})
    heat = reactor.heat_added_kW
    kind = "cooler" if (heat or 0.0) > 0 else "heater"
    return Heater.model_validate(common | {"type": kind, "duty_kW": heat and abs(heat)})


def _joined(links: Sequence[EnergyLink], reactor: Port, jacket: Port) -> list[EnergyLink]:
    """A duty is in one link only, and the reactor's energy stream may have put it in one already."""
    ports = next((link.ports for link in links if reactor in link.ports), (reactor,))
    return [*(link for link in links if reactor not in link.ports), EnergyLink(ports=(*ports, jacket))]


def read_links(drawing: Drawing, units: Mapping[str, Unit]) -> tuple[EnergyLink, ...]:
    """Blocks that carry no material (energy recycles, mixers and splitters) only pass the heat on.

    The sign of an energy stream plays no part: the duties at its ends say which way the heat goes.
    """
    ports: dict[str, list[Port]] = {energy.id: [] for energy in drawing.of_kind(ENERGY)}
    joins: list[_Join] = []
    for node in drawing.units():
        attached = drawing.energy_streams(node)
        unit = units.get(node.name)
        if unit is None:
            joins += [(attached[0].id, energy.id) for energy in attached]
        elif unit.type in _WITH_HEAT:
            for energy in attached:
                port = columns.energy_port(node, energy) if unit.type == "column" else Port(unit=node.name)
                if has_duty_at(unit, port):
                    ports[energy.id].append(port)
            if isinstance(unit, Heater):
                ports[node.id] = [Port(unit=node.name)]
    # Two energy streams on one duty are one link.
    carrier: dict[Port, str] = {}
    joins += [(carrier.setdefault(port, key), key) for key, ends in ports.items() for port in ends]
    joins += _exchanges(list(_copied_duties(drawing, ports)), connected(ports, joins), ports, units)
    groups = (dict.fromkeys(port for key in group for port in ports[key]) for group in connected(ports, joins))
    return tuple(EnergyLink(ports=tuple(group)) for group in groups if len(group) > 1)


def _copied_duties(drawing: Drawing, ports: Mapping[str, Sequence[Port]]) -> Iterator[_Join]:
    """The source and target of each spec block that sets one duty from another."""

    def duty_at(spec: Node, end: str) -> str | None:
        data = spec.element.find(end)
        key = data.get("ID") if data is not None and data.get("Property") in _DUTY_PROPERTIES else None
        return key if key in ports else None

    for spec in (node for node in drawing.of_kind("Spec") if node.active):
        source, target = duty_at(spec, "SourceObjectData"), duty_at(spec, "TargetObjectData")
        if source and target:
            yield source, target


def _exchanges(
    copies: Sequence[_Join], wired: list[list[str]], ports: Mapping[str, Sequence[Port]], units: Mapping[str, Unit]
) -> list[_Join]:
    """A spec between two duties that both heat, as when it sizes a boiler for its user, passes no heat."""
    heat_added: dict[str, float] = {}
    for group in wired if copies else ():
        own = dict.fromkeys(port for key in group for port in ports[key])
        heat_added |= dict.fromkeys(group, sum(_heat_added(units[port.unit], port) for port in own))
    return [(source, target) for source, target in copies if heat_added[source] * heat_added[target] <= 0]


def _heat_added(unit: Unit, port: Port) -> float:
    """kW, or 0 where it is not known."""
    match unit:
        case Heater() | Vessel():
            return unit.heat_added_kW or 0.0
        case Column() if port.part:
            end: ColumnEnd = getattr(unit, port.part)
            return (end.duty_kW or 0.0) * (1 if (port.part == "reboiler") != end.reversed else -1)
        case Column():
            return sum(side.heat_added_kW for side in unit.side_duties if side.stage == port.stage)
    return 0.0
