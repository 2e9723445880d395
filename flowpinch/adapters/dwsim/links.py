"""Energy streams and spec blocks that tie one unit's duty to another's."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from flowpinch.adapters.dwsim import columns
from flowpinch.adapters.dwsim.drawing import ENERGY, Drawing, Node
from flowpinch.adapters.soundness import has_duty_at
from flowpinch.model.flowsheet import Column, ColumnEnd, EnergyLink, Heater, Port, Unit, Vessel
from flowpinch.model.graph import connected

_WITH_HEAT = frozenset({"heater", "cooler", "column", "reactor", "drum"})
_DUTY_PROPERTIES = frozenset({"PROP_HT_3", "PROP_CL_3", "PROP_ES_0"})
"""A heater's duty, a cooler's, and an energy stream's flow."""

_Join = tuple[str, str]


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
