"""The simulation's objects, joined to their tags and wiring in the drawing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from flowpinch.adapters.dwsim.values import Element, class_name, first_text, is_false, name_of, number, parse, text
from flowpinch.model.errors import InputError
from flowpinch.model.flowsheet import Position
from flowpinch.model.names import unique

MATERIAL, ENERGY = "MaterialStream", "EnergyStream"


@dataclass(frozen=True, eq=False)
class Node:
    """A stream or unit. Its ports hold the ids of their neighbours, or "" where nothing is attached."""

    id: str
    kind: str
    tag: str
    name: str
    """The tag, made unique."""
    element: Element
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    position: Position | None
    active: bool

    @property
    def solved(self) -> bool:
        return self.active and not is_false(self.element, "Calculated")


class Drawing:
    def __init__(self, root: Element) -> None:
        shapes = {text(shape, "Name"): shape for shape in root.iterfind("GraphicObjects/GraphicObject")}
        objects: dict[str, Element] = {}
        for element in root.iterfind("SimulationObjects/SimulationObject"):
            key = name_of(element)
            if key and objects.setdefault(key, element) is not element and key in shapes:
                raise InputError(
                    f'line {element.sourceline}: a second object has the id "{key}". Save it again from DWSIM.'
                )
        # Old versions keep the objects that the user has deleted from the drawing.
        drawn = [(key, element, shapes[key]) for key, element in objects.items() if key in shapes]
        families: dict[str, list[tuple[str, Element, Element]]] = {}
        for key, element, shape in drawn:
            kind = class_name(element)
            families.setdefault(kind if kind in (MATERIAL, ENERGY) else "unit", []).append((key, element, shape))
        self.nodes = {node.id: node for family in families.values() for node in _nodes(family)}

    def of_kind(self, kind: str) -> Iterator[Node]:
        return (node for node in self.nodes.values() if node.kind == kind)

    def units(self) -> Iterator[Node]:
        return (node for node in self.nodes.values() if node.kind not in (MATERIAL, ENERGY))

    def attached(self, ports: Iterable[str], kind: str) -> list[Node]:
        return [self.nodes[key] for key in ports if key in self.nodes and self.nodes[key].kind == kind]

    def streams(self, ports: Iterable[str]) -> tuple[str, ...]:
        return tuple(node.name for node in self.attached(ports, MATERIAL))

    def energy_streams(self, unit: Node) -> list[Node]:
        return self.attached([*unit.inputs, *unit.outputs], ENERGY)


def energy_flow(energy: Node) -> float | None:
    """In kW."""
    return parse(first_text(energy.element, "EnergyFlow", "Energia"))


def _nodes(family: list[tuple[str, Element, Element]]) -> Iterator[Node]:
    tags = [text(shape, "Tag") or class_name(element) or "unnamed" for _, element, shape in family]
    for (key, element, shape), tag, name in zip(family, tags, unique(tags), strict=True):
        energy = [port for port in _ports(shape, "EnergyConnector") if port]
        yield Node(
            id=key,
            kind=class_name(element),
            tag=tag,
            name=name,
            element=element,
            inputs=_ports(shape, "InputConnectors"),
            outputs=(*_ports(shape, "OutputConnectors"), *energy),
            position=_centre(shape),
            active=not is_false(shape, "Active"),
        )


def _ports(shape: Element, group: str) -> tuple[str, ...]:
    connectors = shape.iterfind(f"{group}/Connector")
    return tuple(_neighbour(connector) for connector in connectors)


def _neighbour(connector: Element) -> str:
    if connector.get("IsAttached", "").lower() == "false":
        return ""
    return connector.get("AttachedFromObjID") or connector.get("AttachedToObjID") or ""


def _centre(shape: Element) -> Position | None:
    x, y = number(shape, "X"), number(shape, "Y")
    if x is None or y is None:
        return None
    return x + (number(shape, "Width") or 0) / 2, y + (number(shape, "Height") or 0) / 2
