"""What the plant calls its streams and units, for titles and instructions."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from flowpinch.extract.plant import flowing
from flowpinch.extract.results import Extracted
from flowpinch.model.duty import Duty, Part
from flowpinch.model.flowsheet import Flowsheet, Unit, passages
from flowpinch.model.immutable import immutable

_A_MERE_NUMBER = re.compile(r"(?i)(?:[a-z]{0,4}|stream|material stream)[\s_.-]*\d+[a-z]?(?:[\s_.-]*\(?\d+\)?)?|.{1,2}")
"""A stream's tag that says nothing of it, such as S12, MSTR-008 or 7a."""
_STREAMS: dict[Part, str] = {"condenser": "{} overhead", "reboiler": "{} boil-up", "drum": "{} feed"}
_UNITS: dict[Part, str] = {"condenser": "the {} condenser", "reboiler": "the {} reboiler"}
_LANDMARKS = frozenset({"reactor", "column", "drum", "separator", "compressor", "expander"})
"""The types of unit that a stream is known by."""


class Place(NamedTuple):
    name: str
    tag: str | None = None
    """The flowsheet's, where the name is another."""
    part: Part | None = None


@immutable
class Places:
    """What is not listed goes by its own name."""

    streams: Mapping[str, Place]
    units: Mapping[str, str]

    @classmethod
    def of(cls, extracted: Extracted, renamed: Collection[str | None]) -> Places:
        """`renamed` holds the names that the study gives to streams."""
        if (flowsheet := extracted.flowsheet) is None:
            return cls({}, {})
        streams = {
            name: _place(duties, flowsheet) for name, duties in extracted.built_from.items() if name not in renamed
        }
        counts = Counter(place.name for place in streams.values())
        for name, place in streams.items():
            if counts[place.name] > 1:
                is_unique = place.tag and [each.tag for each in streams.values()].count(place.tag) == 1
                streams[name] = Place(f"stream {place.tag}" if is_unique else name, None, place.part)
        units = {duty.name: words for duty in extracted.duties if (words := _unit(duty))}
        return cls(streams, units)

    def stream(self, name: str) -> Place:
        return self.streams.get(name) or Place(name)

    def unit(self, name: str) -> str:
        return self.units.get(name, name)


def _unit(duty: Duty) -> str | None:
    if duty.part == "reactor":
        return f"the {'cooling' if duty.kind == 'hot' else 'heating'} of {duty.tag}"
    if duty.part == "drum":
        return f"the {'cooler' if duty.kind == 'hot' else 'heater'} of {duty.tag}"
    return _UNITS[duty.part].format(duty.tag) if duty.part in _UNITS else None


def _place(duties: Sequence[Duty], flowsheet: Flowsheet) -> Place:
    first = duties[0]
    if first.part == "reactor":
        reactor = first.tag if "react" in first.tag.casefold() else f"reactor {first.tag}"
        return Place(reactor if first.kind == "hot" else f"{first.tag} feed", None, first.part)
    if (first.part, first.kind) in (("condenser", "cold"), ("reboiler", "hot")):
        return Place(first.name)
    if first.inlet is None:
        return Place(_STREAMS[first.part].format(first.tag) if first.part in _STREAMS else first.name, None, first.part)
    if not _A_MERE_NUMBER.fullmatch(first.inlet):
        return Place(first.inlet, None, first.part)
    source, destination = (
        _landmark(first.inlet, flowsheet, upstream=True),
        _landmark(first.inlet, flowsheet, upstream=False),
    )
    names = [source, destination][:: 1 if first.kind == "hot" else -1]
    name = next(filter(None, names), None)
    return Place(name, first.inlet, first.part) if name else Place(f"stream {first.inlet}", None, first.part)


def _outlet(stream: str, unit: Unit, flowsheet: Flowsheet) -> str:
    """A column's bottoms are its hottest product, and its distillate its coolest."""
    if unit.type != "column" or len(unit.outlets) < 2:
        return "outlet"
    products = sorted(flowing(flowsheet, unit.outlets), key=lambda name: flowsheet.stream[name].temperature_C or 0.0)
    return "bottoms" if [stream] == products[-1:] else "distillate" if [stream] == products[:1] else "side draw"


def _landmark(stream: str, flowsheet: Flowsheet, *, upstream: bool) -> str | None:
    """Its name after the nearest one along its pipe, if no junction leaves that in doubt."""
    for _ in flowsheet.streams:
        unit = (flowsheet.source_of if upstream else flowsheet.destination_of).get(stream)
        if unit is None or unit.type in _LANDMARKS:
            return f"{unit.label} {_outlet(stream, unit, flowsheet) if upstream else 'feed'}" if unit else None
        ways = [pair[::-1] if upstream else pair for pair in passages(unit)]
        onward = [to for at, to in ways if at == stream] or (unit.inlets if upstream else unit.outlets)
        if len(onward) != 1:
            return None
        (stream,) = onward
    return None
