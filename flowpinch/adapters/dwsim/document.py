"""A DWSIM file as XML: its numbers in any locale, and its objects joined to their tags and wiring."""

from __future__ import annotations

import codecs
import io
import math
import re
import zipfile
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from lxml import etree

from flowpinch.adapters import source
from flowpinch.adapters.dwsim.pruning import pruned
from flowpinch.adapters.signatures import DWSIM_ROOT, is_simulation_member
from flowpinch.model.errors import InputError
from flowpinch.model.flowsheet import Position
from flowpinch.model.names import unique
from flowpinch.model.record import HOTTEST_C, LARGEST, ZERO_CELSIUS

MAX_NODES = 3_000_000
"""XML elements and attributes. Real flowsheets have far fewer, and more would take gigabytes to parse."""
_DOCTYPE = re.compile(rb"(?:\xef\xbb\xbf|\s|<!--.*?-->|<\?.*?\?>)*+<!DOCTYPE", re.DOTALL)
"""After any byte-order mark, comments and declarations."""
_LEAST_BYTES_A_NODE = len("<a/>")
_SAVE_AGAIN = "Copy it again, or open it in DWSIM and save it."

Element: TypeAlias = etree._Element

PA_PER_BAR = 1e5

MATERIAL, ENERGY = "MaterialStream", "EnergyStream"


def load(data: bytes) -> Element:
    xml = _unpack(data) if data.startswith(source.ZIP_MARKS) else data
    try:
        kept = pruned(xml if source.encoding_of(xml).startswith("utf-8") else _recoded(xml))
        root = _parse(kept.removeprefix(codecs.BOM_UTF8).lstrip().rstrip(source.PADDING.encode()))
    except InputError:
        # Only the whole text can place a fault by its line.
        root = _parse(_recoded(xml))
    if root.xpath(f"boolean({'/*' * (source.MAX_DEPTH + 1)})"):
        raise source.too_deep()
    if root.tag != DWSIM_ROOT:
        raise InputError(f"this XML is <{root.tag}>, not a DWSIM simulation. Give a .dwxmz or .dwxml file.")
    return root


def _recoded(xml: bytes) -> bytes:
    """As sound UTF-8, with nothing before or after the XML."""
    return source.decode(xml).lstrip().encode(errors="replace")


def _nodes_in(xml: bytes) -> int:
    return xml.count(b"<") - xml.count(b"</") + xml.count(b"=")


def _unpack(data: bytes) -> bytes:
    with source.archive_faults(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [member for member in archive.infolist() if is_simulation_member(member.filename)]
        if len(members) != 1:
            raise InputError("this archive is not a DWSIM simulation, which holds one XML file. Give a .dwxmz file.")
        return source.unpacked(archive, members[0])


def _parse(xml: bytes) -> Element:
    if _DOCTYPE.match(xml):
        raise InputError("it declares XML entities (DOCTYPE), which DWSIM never writes. Save it again from DWSIM.")
    if len(xml) > _LEAST_BYTES_A_NODE * MAX_NODES and _nodes_in(xml) > MAX_NODES:
        raise InputError(f"it has more than {MAX_NODES:,} XML elements and attributes. Split the flowsheet.")
    # huge_tree lets embedded pictures through; our own limits stand in for the ones that it lifts.
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        huge_tree=True,
        collect_ids=False,
        remove_blank_text=True,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        return etree.fromstring(xml, parser)
    except etree.XMLSyntaxError as error:
        if "depth" in error.msg.lower():
            raise source.too_deep() from None
        raise InputError(f"line {error.lineno}: the XML is cut off or damaged. {_SAVE_AGAIN}") from None


def parse(text: str | None) -> float | None:
    """None for whatever is not a usable number. DWSIM never groups digits, so a comma is a decimal mark."""
    try:
        value = float(text.replace(",", ".").replace("−", "-")) if text else math.nan
    except ValueError:
        return None
    return value if -LARGEST <= value <= LARGEST else None


def text(element: Element, path: str) -> str:
    """As `findtext`, which is twice as slow for a plain child."""
    for found in element.iterfind(path) if "/" in path else element.iterchildren(path):
        return (found.text or "").strip()
    return ""


def grandchildren(element: Element, child: str, grandchild: str) -> list[Element]:
    """As `findall` of that path, in half the time."""
    return [found for each in element.iterchildren(child) for found in each.iterchildren(grandchild)]


def first_text(element: Element, *paths: str) -> str:
    """For a value that versions of DWSIM name differently."""
    for path in paths:
        if found := text(element, path):
            return found
    return ""


def name_of(element: Element) -> str:
    return first_text(element, "Name", "Nome", "ComponentName")


def number(element: Element, path: str) -> float | None:
    return parse(text(element, path))


def numbers(listed: str | None) -> list[float | None]:
    """Read `{a; b; c}`."""
    inside = (listed or "").strip().strip("{}")
    return [parse(item) for item in inside.split(";")] if inside else []


def is_true(element: Element, path: str) -> bool:
    return text(element, path).lower() in ("true", "1")


def is_false(element: Element, path: str) -> bool:
    return text(element, path).lower() in ("false", "0")


def class_name(element: Element) -> str:
    return text(element, "Type").rpartition(".")[2]


def positive(value: float | None) -> float | None:
    return value if value is not None and value > 0 else None


def to_celsius(kelvin: float | None) -> float | None:
    return kelvin - ZERO_CELSIUS if kelvin is not None and 1e-6 < kelvin < HOTTEST_C else None


def to_bar(pascal: float | None) -> float | None:
    return pascal / PA_PER_BAR if pascal is not None and pascal > 1e-12 else None


class Node(NamedTuple):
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
    """Of a shape's plain values, only those that `pruning` lists reach it."""

    def __init__(self, root: Element) -> None:
        shapes = {text(shape, "Name"): shape for shape in root.iterfind("GraphicObjects/GraphicObject")}
        objects: dict[str, Element] = {}
        for element in root.iterfind("SimulationObjects/SimulationObject"):
            key = name_of(element)
            if key and objects.setdefault(key, element) is not element and key in shapes:
                raise InputError(f'SimulationObjects: a second object has the id "{key}". Save it again from DWSIM.')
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
    return tuple(map(_neighbour, grandchildren(shape, group, "Connector")))


def _neighbour(connector: Element) -> str:
    if connector.get("IsAttached", "").lower() == "false":
        return ""
    return connector.get("AttachedFromObjID") or connector.get("AttachedToObjID") or ""


def _centre(shape: Element) -> Position | None:
    x, y = number(shape, "X"), number(shape, "Y")
    if x is None or y is None:
        return None
    return x + (number(shape, "Width") or 0) / 2, y + (number(shape, "Height") or 0) / 2
