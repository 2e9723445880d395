"""A symbol for each type of unit, drawn about the origin with the flow to the right, and the lattice under it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from markupsafe import Markup

from flowpinch.model.flowsheet import Column, ColumnPart, Port, Unit
from flowpinch.model.immutable import immutable
from flowpinch.report.figures.svg import XY, element

PITCH = 10
"""Pixels between the lines of the grid on which pipes run."""
Cell = tuple[int, int]
EAST, _SOUTH, _WEST, NORTH = HEADINGS = (1, 0), (0, 1), (-1, 0), (0, -1)

_NOZZLE_PITCH = 20
"""Two grid lines, so that a pipe can pass between two nozzles."""
_ROUND = {
    "exchanger": (14, "M-14 0H-8L-4 -6L4 6L8 0H14", ""),
    "heater": (12, "", "H"),
    "cooler": (12, "", "C"),
    "recycle": (8, "", "R"),
}
"""Each one's radius, the path inside it and its letter."""
_IN_LINE = {
    "valve": (10, 7, "-10,-7 10,7 10,-7 -10,7"),
    "compressor": (12, 14, "-12,-14 12,-7 12,7 -12,14"),
    "expander": (12, 14, "-12,-7 12,-14 12,14 -12,7"),
    "pipe": (16, 4, "-16,-4 16,-4 16,4 -16,4"),
}
"""Each one's half width, half height and outline."""


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, points: Iterable[XY]) -> Box:
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    @classmethod
    def holding(cls, boxes: Iterable[Box]) -> Box:
        return cls.around(corner for box in boxes for corner in ((box.left, box.top), (box.right, box.bottom)))

    def moved(self, by: XY) -> Box:
        return Box(self.left + by[0], self.top + by[1], self.right + by[0], self.bottom + by[1])

    def grown(self, by: float) -> Box:
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)

    def meets(self, other: Box) -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )

    def cells(self) -> Iterator[Cell]:
        across = range(math.ceil(self.left / PITCH), math.floor(self.right / PITCH) + 1)
        return product(across, range(math.ceil(self.top / PITCH), math.floor(self.bottom / PITCH) + 1))


class Nozzle(NamedTuple):
    """Where a pipe meets a symbol, and the way that leads out."""

    x: float
    y: float
    heading: Cell

    def clear_of(self, box: Box, by: float) -> XY:
        """The first point of the lattice that is so far outside the symbol's box."""
        if self.heading[0]:
            return self.heading[0] * snapped(by + (box.right if self.heading == EAST else -box.left)), self.y
        return self.x, self.heading[1] * snapped(by + (box.bottom if self.heading == _SOUTH else -box.top))


class Turn(NamedTuple):
    """Where a symbol's own right and down point."""

    right: Cell
    down: Cell

    def point(self, x: float, y: float) -> XY:
        return x * self.right[0] + y * self.down[0], x * self.right[1] + y * self.down[1]

    def box(self, box: Box) -> Box:
        return Box.around([self.point(box.left, box.top), self.point(box.right, box.bottom)])

    def nozzle(self, nozzle: Nozzle) -> Nozzle:
        east, south = self.point(*nozzle.heading)
        return Nozzle(*self.point(nozzle.x, nozzle.y), (int(east), int(south)))


AS_DRAWN, MIRRORED = Turn(EAST, _SOUTH), Turn(_WEST, _SOUTH)
_LEVEL = AS_DRAWN, MIRRORED
_ANY_WAY = *_LEVEL, Turn(_SOUTH, EAST), Turn(NORTH, EAST)


def snapped(length: float) -> int:
    """Up to the lattice."""
    return math.ceil(length / PITCH) * PITCH


@immutable
class Symbol:
    shape: Sequence[Markup]
    box: Box
    inlets: Sequence[Nozzle]
    """Those that it offers, which may be more than it needs."""
    outlets: Sequence[Nozzle]
    letter: str = ""
    turns: Sequence[Turn] = _LEVEL


def symbol(unit: Unit, colours: Mapping[str, str]) -> Symbol:
    """`colours` holds the class of a column's condenser and reboiler."""
    inlets, outlets = len(unit.inlets), len(unit.outlets)
    in_line = inlets <= 1 and outlets <= 1
    if isinstance(unit, Column):
        return _column(unit, colours)
    if unit.type == "multistream":
        return _plate_fin(inlets)
    if unit.type == "pump" and in_line:
        return _pump()
    if unit.type in _ROUND and (in_line or unit.type == "exchanger"):
        return _round(*_ROUND[unit.type])
    if unit.type in _IN_LINE and in_line:
        x, y, points = _IN_LINE[unit.type]
        return Symbol([_polygon(points)], Box(-x, -y, x, y), _side(-x, 1), _side(x, 1), turns=_ANY_WAY)
    if unit.type == "mixer" and outlets <= 1:
        return _junction(inlets, -10)
    if unit.type == "splitter" and inlets <= 1:
        return _junction(outlets, 10)
    if unit.type == "drum":
        y = _half_height(max(inlets, outlets - 2), least=12) + 10
        return Symbol([_shell(11, y, 11)], Box(-11, -y, 11, y), _side(-11, inlets), _ends(y, 11, outlets))
    return _vessel(unit.type, inlets, outlets)


def port_centre(unit: Unit, port: Port) -> XY:
    """Where an energy link meets the symbol."""
    return _column_end(unit, port.part) if isinstance(unit, Column) and port.part else (0, 0)


def _column_end(unit: Column, part: ColumnPart) -> XY:
    """The centre of its condenser or reboiler."""
    y = _column_half_height(unit) - 10
    return 30, -y if part == "condenser" else y


def _round(radius: int, detail: str, letter: str) -> Symbol:
    nozzles = [Nozzle(radius * x, radius * y, (x, y)) for x, y in HEADINGS]
    shape = [element("circle", r=radius, class_="shell"), *([_detail(detail)] if detail else [])]
    return Symbol(shape, Box(-radius, -radius, radius, radius), nozzles, nozzles, letter, [AS_DRAWN])


def _plate_fin(streams: int) -> Symbol:
    """A box with a pass drawn across it for each stream."""
    y, inlets = _half_height(streams, least=16), _side(-18, streams)
    passes = "".join(f"M-18 {nozzle.y:g}h8l4 -4l4 8l4 -8l4 8l4 -4h8" for nozzle in inlets)
    return Symbol([_shell(18, y, 2), _detail(passes)], Box(-18, -y, 18, y), inlets, _side(18, streams))


def _pump() -> Symbol:
    """It points to its outlet."""
    casing = _round(10, "M-5 -8L10 0L-5 8", "")
    return replace(casing, outlets=_side(10, 1), turns=_ANY_WAY)


def _vessel(kind: str, inlets: int, outlets: int) -> Symbol:
    few = inlets + outlets <= 3
    y = 16 if few else _half_height(max(inlets, outlets), least=16)
    inside = {
        "reactor": f"M-10 {-y}V{y}L10 {-y}V{y}Z",
        "separator": f"M-18 {y}L18 {-y}",
        "tank": "M-18 -6H18",
    }
    shape = [_shell(18, y, 8 if kind == "reactor" else 2), *([_detail(inside[kind])] if kind in inside else [])]
    nozzles = _side(-18, inlets), _side(18, outlets)
    if few:
        nozzles = [*_side(-18, 1), *_ends(y, 18, 2)], [*_side(18, 1), *reversed(_ends(y, 18, 2))]
    return Symbol(shape, Box(-18, -y, 18, y), *nozzles, letter="?" if kind == "unknown" else "")


def _junction(branches: int, base: int) -> Symbol:
    """A triangle with the branches at its base."""
    few = branches <= 3
    y = 10 if few else _half_height(branches, least=0)
    many = [*_side(base, 1), Nozzle(0, -5, NORTH), Nozzle(0, 5, _SOUTH)] if few else _side(base, branches)
    inlets, outlets = (many, _side(-base, 1)) if base < 0 else (_side(-base, 1), many)
    return Symbol(
        [_polygon(f"{base},{-y} {-base},0 {base},{y}")],
        Box(-10, -y, 10, y),
        inlets,
        outlets,
        turns=_ANY_WAY if few else _LEVEL,
    )


def _column(unit: Column, colours: Mapping[str, str]) -> Symbol:
    """Its outlets are the top, the bottom, and then the side draws."""
    y = _column_half_height(unit)
    shape = [_shell(11, y, 11), _detail("".join(f"M-11 {tray}H11" for tray in range(15 - y, y - 10, 10)))]
    outlets = _ends(y, 11, len(unit.outlets))
    reach = [y, y]
    parts: tuple[ColumnPart, ...] = "condenser", "reboiler"
    for index, part in enumerate(parts):
        if getattr(unit, part):
            (x, level), direction = _column_end(unit, part), 2 * index - 1
            shape.append(_detail(f"M0 {direction * y}v{direction * 7}H{x}V{level}H11"))
            shape.append(element("circle", cx=x, cy=level, r=8, class_=f"shell {colours.get(part, '')}".strip()))
            outlets[index], reach[index] = Nozzle(x + 8, level, EAST), y + 7
    box = Box(-11, -reach[0], 38 if unit.condenser or unit.reboiler else 11, reach[1])
    return Symbol(shape, box, _side(-11, len(unit.inlets)), outlets)


def _column_half_height(unit: Column) -> int:
    return 10 * max(4, len(unit.inlets) + 1, len(unit.outlets))


def _half_height(nozzles: int, least: int) -> int:
    return max(least, _NOZZLE_PITCH * (nozzles - 1) // 2 + 10 if nozzles > 1 else 0)


def _side(x: int, count: int) -> list[Nozzle]:
    return [Nozzle(x, _NOZZLE_PITCH * (place - (count - 1) / 2), EAST if x > 0 else _WEST) for place in range(count)]


def _ends(y: int, x: int, count: int) -> list[Nozzle]:
    return [Nozzle(0, -y, NORTH), Nozzle(0, y, _SOUTH), *_side(x, count - 2)]


def _shell(x: int, y: int, rounding: int) -> Markup:
    return element("rect", x=-x, y=-y, width=2 * x, height=2 * y, rx=rounding, class_="shell")


def _polygon(points: str) -> Markup:
    return element("polygon", points=points, class_="shell")


def _detail(path: str) -> Markup:
    return element("path", d=path, class_="detail")
