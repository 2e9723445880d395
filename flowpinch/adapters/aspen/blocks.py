"""The blocks that have results, and the streams that join them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import chain, repeat
from typing import NamedTuple

from flowpinch.adapters.aspen.paragraphs import beside
from flowpinch.adapters.aspen.property_numbers import Property
from flowpinch.adapters.aspen.summary import Record, Summary
from flowpinch.adapters.source import MAX_DEPTH
from flowpinch.model.errors import InputError
from flowpinch.model.immutable import immutable

MAX_BLOCKS = 5000
"""The largest flowsheets of industry have about a thousand."""
_PSEUDO_STREAM_PORT = 7
"""Of a RadFrac."""


class Connection(NamedTuple):
    """One stream where it enters or leaves a block."""

    stream: str
    kind: str
    """MATERIAL, HEAT or WORK."""
    port: int | None
    stage: int | None


@immutable
class Block:
    model: str
    name: str
    entering: tuple[Connection, ...]
    leaving: tuple[Connection, ...]
    summary: Summary
    twins: Mapping[str, str]
    """The name to use for each stream that only carries another into or out of a hierarchy."""

    @cached_property
    def inlets(self) -> tuple[str, ...]:
        return _named(self.entering, "MATERIAL")

    @cached_property
    def outlets(self) -> tuple[str, ...]:
        return tuple(name for name in _named(self.leaving, "MATERIAL") if name not in self.pseudo_streams)

    @cached_property
    def pseudo_streams(self) -> tuple[str, ...]:
        """Copies of a column's inner flows, which are outside its balance."""
        copies = (each for each in self.leaving if self.model == "RADFRAC" and each.port == _PSEUDO_STREAM_PORT)
        return _named(copies, "MATERIAL")

    @cached_property
    def heat_streams(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Those that enter, and those that leave."""
        return _named(self.entering, "HEAT"), _named(self.leaving, "HEAT")

    def record(self, name: str, *, optional: bool = False) -> Record:
        return self.summary.record("BLOCK", self.model, self.name, name, optional=optional)

    def stream(self, name: str | None) -> str:
        """The flowsheet's name for a stream that one of its records names."""
        return _resolved(beside(self.name, name or ""), self.twins)


def read_blocks(summary: Summary) -> list[Block]:
    """Without the blocks that join a hierarchy to its surroundings: their two streams become one."""
    keys = [key[1:3] for key in summary if len(key) == 4 and key[::3] == ("BLOCK", "BLKSTAT") and key[2]]
    if len(keys) > MAX_BLOCKS:
        raise InputError(f"it has more than {MAX_BLOCKS:,} blocks. Split the flowsheet.")
    if repeated := [name for name, count in Counter(name for _, name in keys).items() if count > 1]:
        raise InputError(f'it has two blocks called "{repeated[0]}", so it is damaged. Run it and save it again.')
    twins: dict[str, str] = {}
    for name in (name for model, name in keys if model == "CONNECT"):
        entering, leaving = (_connections(summary, "CONNECT", name, end, {}) for end in ("IN", "OUT"))
        twins |= {outlet.stream: inlet.stream for inlet, outlet in zip(entering, leaving, strict=False)}
    return [
        Block(
            model,
            name,
            _connections(summary, model, name, "IN", twins),
            _connections(summary, model, name, "OUT", twins),
            summary,
            twins,
        )
        for model, name in keys
        if model not in ("CONNECT", "HIERARCHY")
    ]


def _connections(summary: Summary, model: str, name: str, end: str, twins: Mapping[str, str]) -> tuple[Connection, ...]:
    """Both lists start with their length. The list of names goes on with ids that are of no use."""
    streams, kinds = (summary.words("BLOCK", model, name, record + end)[1:] for record in ("BLK", "TYP"))
    ports = summary.record("BLOCK", model, name, f"{end}_PORT", optional=True)
    places = chain(
        zip(ports.numbers(Property.PORT), ports.numbers(Property.PORT_STAGE), strict=False), repeat((None, None))
    )
    return tuple(
        Connection(_resolved(beside(name, stream), twins), kind, *(None if n is None else int(n) for n in place))
        for stream, kind, place in zip(streams, kinds, places, strict=False)
        if stream and kind
    )


def _resolved(stream: str, twins: Mapping[str, str]) -> str:
    for _ in range(MAX_DEPTH):
        stream = twins.get(stream, stream)
    return stream


def _named(connections: Iterable[Connection], kind: str) -> tuple[str, ...]:
    return tuple(each.stream for each in connections if each.kind == kind)
