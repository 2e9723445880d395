"""A unit with all that stays beside it: its tag, and the stubs and names of its feeds and products."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

from flowpinch.model.flowsheet import Column, Flowsheet, Unit
from flowpinch.model.immutable import immutable
from flowpinch.report.figures.flowsheet.symbols import AS_DRAWN, EAST, NORTH, Box, Nozzle, Symbol, Turn, port_centre
from flowpinch.report.figures.svg import LINE, SMALL, XY, shortened, width_of, wrapped

_NAME_WIDTH, _ONE_LINE_WIDTH = 90.0, 120.0
"""Pixels for a feed's or product's name: wrapped, or on one line where they crowd."""
_ARROW = 8
"""Pixels that a pipe runs straight from its nozzle, to leave room for its arrowhead."""

Lines = Sequence[tuple[str, str]]
"""Words, each with their class."""

_FEED_WEIGHT = 0.3
"""A feed or product is only a stub, so it gives way to pipes between units."""
_TRUNK_WEIGHT = 2.0
"""A mixer or splitter points along its one common pipe."""


@immutable
class Label:
    lines: Lines
    box: Box
    anchor: str = "middle"


@immutable
class Lead:
    """A pipe from its nozzle to the lattice, or the whole of a feed or product."""

    stream: str
    enters: bool
    nozzle: Nozzle
    end: XY
    label: Label | None = None
    """Only a feed or product has one."""

    @property
    def box(self) -> Box:
        return Box.around([self.nozzle[:2], self.end])


@immutable
class Station:
    """Everything is placed about the unit's centre."""

    unit: Unit
    symbol: Symbol
    turn: Turn
    box: Box
    leads: Sequence[Lead]
    tag: Label

    @property
    def labels(self) -> list[Label]:
        return [self.tag, *(lead.label for lead in self.leads if lead.label)]

    @property
    def room(self) -> Box:
        leads = (lead.box.grown(4) for lead in self.leads)
        return Box.holding([self.box.grown(4), *leads, *(label.box for label in self.labels)])


def station(unit: Unit, symbol: Symbol, tag: Lines, sheet: Flowsheet, positions: Mapping[str, XY]) -> Station:
    turn, nozzles = _fitting(unit, symbol, sheet, positions)
    box = turn.box(symbol.box)
    leads = []
    for index, (name, nozzle) in enumerate(zip((*unit.inlets, *unit.outlets), nozzles, strict=True)):
        enters = index < len(unit.inlets)
        if name in (sheet.source_of if enters else sheet.destination_of):
            leads.append(Lead(name, enters, nozzle, nozzle.clear_of(box, _ARROW)))
        else:
            leads.append(Lead(name, enters, nozzle, *_stub(name, nozzle, box, nozzles)))
    taken = [box, *(lead.label.box.grown(2) for lead in leads if lead.label)]
    taken += [lead.box.grown(3) for lead in leads]
    # The way out of a nozzle stays open, so that its pipe need not go round the tag.
    taken += [Box.around([lead.end, lead.nozzle.clear_of(box, 50)]).grown(3) for lead in leads if not lead.label]
    for port in (port for link in sheet.energy_links for port in link.ports if port.unit == unit.name):
        # An energy link may leave its port on any side.
        x, y = turn.point(*port_centre(unit, port))
        taken += [Box(box.left - 30, y - 3, box.right + 30, y + 3), Box(x - 3, box.top - 30, x + 3, box.bottom + 30)]
    clear = (label for label in _places(tag, box, Box.holding(taken)) if not any(map(label.box.meets, taken)))
    return Station(unit, symbol, turn, box, leads, next(clear))


def _stub(name: str, nozzle: Nozzle, symbol: Box, others: Sequence[Nozzle]) -> tuple[XY, Label]:
    """A name stands on a level stub, and beyond an upright one."""
    if nozzle.heading[0]:
        crowded = any(other.heading == nozzle.heading and 0 < nozzle.y - other.y < 40 for other in others)
        rows = [shortened(name, _ONE_LINE_WIDTH, SMALL)] if crowded else wrapped(name, _NAME_WIDTH)
        lines = [(words, "small quiet") for words in rows]
        width, height = _size(lines)
        left = symbol.right + 6 if nozzle.heading == EAST else symbol.left - 6 - width
        box = Box(left, nozzle.y - 4 - height, left + width, nozzle.y - 4)
        reach = max(0.85 * width, 20) + 6
        if nozzle.heading == EAST:
            return (symbol.right + reach, nozzle.y), Label(lines, box, "start")
        return (symbol.left - reach, nozzle.y), Label(lines, box, "end")
    lines = [(words, "small quiet") for words in wrapped(name, _NAME_WIDTH)]
    width, height = _size(lines)
    y = symbol.top - 20 if nozzle.heading == NORTH else symbol.bottom + 20
    top = y - 2 - height if nozzle.heading == NORTH else y + 2
    return (nozzle.x, y), Label(lines, Box(nozzle.x - width / 2, top, nozzle.x + width / 2, top + height))


def _places(lines: Lines, symbol: Box, everything: Box) -> Iterator[Label]:
    """Best first. The last is always clear."""
    width, height = _size(lines)
    middle = (symbol.left + symbol.right) / 2 - width / 2

    def at(left: float, top: float, anchor: str) -> Label:
        return Label(lines, Box(left, top, left + width, top + height), anchor)

    below, above = symbol.bottom + 3, symbol.top - 3 - height
    for top in (below, above):
        yield at(middle, top, "middle")
    for top in (-height / 2, below - 3, above + 3, 6, -6 - height, below + 3, above - 3):
        inset = top >= symbol.bottom or top + height <= symbol.top
        yield at(8 if inset else symbol.right + 5, top, "start")
        yield at((-8 if inset else symbol.left - 5) - width, top, "end")
    yield at(middle, everything.bottom + 1, "middle")


def _size(lines: Lines) -> tuple[float, float]:
    return max(width_of(words, SMALL) for words, _ in lines), LINE * len(lines)


class Fitting(NamedTuple):
    turn: Turn
    nozzles: Sequence[Nozzle]
    """For the inlets, then the outlets."""


def _fitting(unit: Unit, symbol: Symbol, sheet: Flowsheet, positions: Mapping[str, XY]) -> Fitting:
    sources, destinations = _pulls(unit, sheet, positions)

    def merit(choice: Fitting) -> float:
        total = 0.05 if choice.turn == AS_DRAWN else 0.0
        for (_, level, (east, south)), (x, y) in zip(choice.nozzles, sources + destinations, strict=True):
            along = east * x + south * y
            # A pipe that sets off the wrong way needs two more bends.
            total += along + 0.5 * min(along, 0.0) + 0.15 * abs(east) + 1e-3 * level * y
        return total

    upright = unit.type in ("column", "drum")
    outlets = [_by_volatility(unit, symbol, sheet)] if upright else list(_choices(symbol.outlets, destinations))
    joined = ([*ins, *outs] for ins in _choices(symbol.inlets, sources) for outs in outlets)
    if unit.type == "multistream":
        joined = (_straight_across(symbol, ins, sources, destinations) for ins in _choices(symbol.inlets, sources))
    sound = [nozzles for nozzles in joined if _is_sound(unit, nozzles)]
    return max((Fitting(turn, [*map(turn.nozzle, nozzles)]) for turn in symbol.turns for nozzles in sound), key=merit)


def _pulls(unit: Unit, sheet: Flowsheet, positions: Mapping[str, XY]) -> tuple[list[XY], list[XY]]:
    """Towards the far end of each inlet and outlet. A long pipe has room to turn, so it pulls less."""
    here = positions[unit.name]
    sources = [sheet.source_of.get(name) for name in unit.inlets]
    destinations = [sheet.destination_of.get(name) for name in unit.outlets]
    lengths = {other.name: math.dist(here, positions[other.name]) for other in (*sources, *destinations) if other}
    shortest = min(filter(None, lengths.values()), default=0.0)

    def towards(other: Unit | None, otherwise: float, weight: float) -> XY:
        if other is None or not lengths[other.name]:
            return otherwise * _FEED_WEIGHT, 0.0
        (x, y), length = positions[other.name], lengths[other.name]
        scale = weight * max(math.sqrt(shortest / length), _FEED_WEIGHT) / length
        return (x - here[0]) * scale, (y - here[1]) * scale

    into, out_of = (_TRUNK_WEIGHT if unit.type == kind else 1.0 for kind in ("splitter", "mixer"))
    return [towards(other, -1, into) for other in sources], [towards(other, 1, out_of) for other in destinations]


def _choices(offered: Sequence[Nozzle], directions: Sequence[XY]) -> Iterator[Sequence[Nozzle]]:
    if len({nozzle.heading for nozzle in offered}) > 1:
        yield from permutations(offered, len(directions))
    else:
        from_the_top = sorted(range(len(directions)), key=lambda index: directions[index][1])
        yield [offered[from_the_top.index(index)] for index in range(len(directions))]


def _straight_across(
    symbol: Symbol, passes: Sequence[Nozzle], sources: Sequence[XY], destinations: Sequence[XY]
) -> list[Nozzle]:
    """Each stream keeps to its own pass, which shows what pairs with what, and runs the way that it is going."""
    ends = [
        (west, symbol.outlets[symbol.inlets.index(west)])[:: 1 if source[0] <= destination[0] else -1]
        for west, source, destination in zip(passes, sources, destinations, strict=True)
    ]
    return [*(inlet for inlet, _ in ends), *(outlet for _, outlet in ends)]


def _is_sound(unit: Unit, nozzles: Sequence[Nozzle]) -> bool:
    """Each side of an exchanger runs straight through it, which shows what pairs with what."""
    if len(set(nozzles)) < len(nozzles):
        return False
    return unit.type != "exchanger" or (nozzles[0].x == -nozzles[2].x and nozzles[0].y == -nozzles[2].y)


def _by_volatility(unit: Unit, symbol: Symbol, sheet: Flowsheet) -> list[Nozzle]:
    """Vapour or distillate leaves at the top, and the last liquid at the bottom."""
    if isinstance(unit, Column):
        top, bottom = (end.product if end else None for end in (unit.condenser, unit.reboiler))
        order = sorted(unit.outlets, key=lambda name: (name != top, name == bottom))
    else:
        order = sorted(unit.outlets, key=lambda name: (sheet.stream[name].vapour_fraction or 0.0) < 0.5)
    nozzles = [symbol.outlets[0], *symbol.outlets[2:], symbol.outlets[1]]
    return [nozzles[order.index(name)] for name in unit.outlets]
