"""Which duties serve each other: by a heat stream, by a block that copies one duty to another, or inside one block."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise, repeat

from flowpinch.adapters.aspen.blocks import Block
from flowpinch.adapters.aspen.paragraphs import Input, Row, beside
from flowpinch.adapters.aspen.property_numbers import Property
from flowpinch.model.duty import NEGLIGIBLE_KW
from flowpinch.model.flowsheet import Column, ColumnPart, EnergyLink, Heater, Port, Unit, Vessel
from flowpinch.model.graph import connected

_SAME_DUTY = 0.01
"""Two duties that a design spec or a calculator holds equal agree to this share, whatever its tolerance."""
_COPYING = "CALCULATOR", "DESIGN-SPEC", "TRANSFER"
_VARIABLES: dict[str, ColumnPart | None] = {
    **dict.fromkeys(("DUTY", "QCALC", "NET-DUTY", "QNET")),
    **dict.fromkeys(("COND-DUTY", "Q1"), "condenser"),
    **dict.fromkeys(("REB-DUTY", "QN"), "reboiler"),
}
"""A block's variables that are duties, with the end of a column that each belongs to."""

Duties = dict[Port, float]
"""The kW that each adds to the process."""


def duties_of(units: Iterable[Unit]) -> Duties:
    """Those that a link or a utility can serve."""
    found: Duties = defaultdict(float)
    for unit in units:
        if isinstance(unit, Heater | Vessel):
            found[Port(unit=unit.name)] = unit.heat_added_kW or 0.0
        elif isinstance(unit, Column):
            for part, end, sign in (("condenser", unit.condenser, -1), ("reboiler", unit.reboiler, 1)):
                if end:
                    found[Port(unit=unit.name, part=part)] = (-sign if end.reversed else sign) * (end.duty_kW or 0.0)
            for side in unit.side_duties:
                found[Port(unit=unit.name, stage=side.stage)] += side.heat_added_kW
    return {port: heat for port, heat in found.items() if abs(heat) > NEGLIGIBLE_KW}


def with_its_subcooler(port: Port, duties: Duties) -> list[Port]:
    subcooler = Port(unit=port.unit, stage=1)
    return [port, subcooler] if port.part == "condenser" and subcooler in duties else [port]


def read_links(blocks: Sequence[Block], duties: Mapping[str, Duties], typed: Input) -> tuple[EnergyLink, ...]:
    """`duties` are by block. Heat streams that only add duties up, for the user to read the sum, link nothing."""
    web = _Web(blocks, duties)
    for paragraph in (paragraph for kind in _COPYING for paragraph in typed.paragraphs(kind)):
        named = {node for row in paragraph.rows("DEFINE") if (node := web.node(paragraph.name, row))}
        web.tie_if_equal(list(named))
    return tuple(EnergyLink(ports=tuple(ports)) for ports in web.linked_ports() if len(ports) > 1)


class _Web:
    """Duties and heat streams, as nodes that are joined where heat passes between them."""

    def __init__(self, blocks: Sequence[Block], duties: Mapping[str, Duties]) -> None:
        self._duties = duties
        self._twins = blocks[0].twins
        self._heat: dict[Port | str, float] = {port: heat for each in duties.values() for port, heat in each.items()}
        self._joins: list[tuple[Port | str, Port | str]] = []
        self._delivered: set[Port | str] = set()
        """Nodes at which heat is put to use, and not just reported."""
        for block in blocks:
            self._add(block)

    def node(self, paragraph: str, variable: Row) -> Port | str | None:
        """The duty or the heat stream that a variable of a calculator or a design spec stands for."""
        if name := variable.word("FVN-STREAM"):
            name = beside(paragraph, name)
            return stream if (stream := self._twins.get(name, name)) in self._heat else None
        own, name = self._duties.get(beside(paragraph, variable.word("FVN-BLOCK")), {}), variable.word("FVN-VARIABLE")
        return next(
            (port for port in own if name in _VARIABLES and (port.part, port.stage) == (_VARIABLES[name], None)), None
        )

    def tie_if_equal(self, nodes: Sequence[Port | str]) -> None:
        """A sum or a ratio of two duties may be meant as a report. Only equal ones are one flow of heat."""
        if len(nodes) == 2 and math.isclose(*(abs(self._heat[node]) for node in nodes), rel_tol=_SAME_DUTY):
            self._joins.append((nodes[0], nodes[1]))
            self._delivered.update(nodes)

    def linked_ports(self) -> Iterator[list[Port]]:
        for group in connected(self._heat, self._joins):
            ports = [node for node in group if isinstance(node, Port)]
            heats = [self._heat[port] for port in ports]
            if heats and (self._delivered.intersection(group) or abs(sum(heats)) <= _SAME_DUTY * max(map(abs, heats))):
                yield ports

    def _add(self, block: Block) -> None:
        own, (entering, leaving) = self._duties.get(block.name, {}), block.heat_streams
        for name in (*entering, *leaving):
            self._heat[name] = block.summary.record("STREAM", "HEAT", name, "STR_MAIN").number(Property.DUTY) or 0.0
        if block.model == "RPLUG":
            self._joins += pairwise(own)
        if not block.inlets and not block.outlets:
            self._joins += pairwise((*entering, *leaving))
        elif own:
            self._delivered.update(entering)
            # A heat stream that leaves a block carries minus its duty.
            for sign, name in (*zip(repeat(1), entering), *zip(repeat(-1), leaving)):
                self._joins += ((name, port) for port in _nearest(sign * self._heat[name], own))


def _nearest(heat: float, duties: Duties) -> list[Port]:
    """The duty of a block that a heat stream is for. One stream may carry all of a compressor's coolers."""
    choices = [with_its_subcooler(port, duties) for port in duties]
    choices += [list(duties)] if all(port.part is None for port in duties) else []
    return min(choices, key=lambda ports: abs(sum(duties[port] for port in ports) - heat))
