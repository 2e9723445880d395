"""How a flowsheet's streams hang together."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Mapping

from flowpinch.extract.plant import flows
from flowpinch.model.flowsheet import Flowsheet, Unit, passages
from flowpinch.model.graph import connected

JUNCTIONS = frozenset({"mixer", "splitter"})


def flowing(flowsheet: Flowsheet, names: Iterable[str]) -> list[str]:
    return [name for name in names if flows(flowsheet.stream[name])]


def ways_through(flowsheet: Flowsheet, unit: Unit) -> list[tuple[str, str]]:
    """Its passages. A mixer or splitter with one stream flowing in and one out is a passage too."""
    if unit.type in JUNCTIONS:
        inlets, outlets = flowing(flowsheet, unit.inlets), flowing(flowsheet, unit.outlets)
        return [(inlets[0], outlets[0])] if len(inlets) == len(outlets) == 1 else []
    return passages(unit)


def lines(flowsheet: Flowsheet, broken_at: Container[str]) -> dict[str, str]:
    """For each stream, a name for the run of pipe that it lies on. A run ends at a junction, or at `broken_at`."""
    joins = [way for unit in flowsheet.units for way in ways_through(flowsheet, unit) if way[0] not in broken_at]
    return {name: line[0] for line in connected(flowsheet.stream, joins) for name in line}


def circuits(flowsheet: Flowsheet, cut_at: Container[str] = ()) -> list[list[str]]:
    """The streams that share material without passing through a unit that changes it, or one named in `cut_at`."""
    return _joined(flowsheet, (unit for unit in flowsheet.units if unit.name not in cut_at), JUNCTIONS.__contains__)


def material_systems(flowsheet: Flowsheet) -> list[list[str]]:
    """The streams that share material in any way. Only an exchanger's wall keeps them apart."""
    return _joined(flowsheet, flowsheet.units, lambda unit_type: unit_type != "exchanger")


def _joined(flowsheet: Flowsheet, units: Iterable[Unit], mixes: Callable[[str], bool]) -> list[list[str]]:
    def joins(unit: Unit) -> Iterator[tuple[str, str]]:
        ports = flowing(flowsheet, (*unit.inlets, *unit.outlets))
        yield from ((ports[0], other) for other in ports[1:]) if mixes(unit.type) else passages(unit)

    return connected(flowsheet.stream, (join for unit in units for join in joins(unit)))


def units_on(flowsheet: Flowsheet, streams: Iterable[str]) -> list[Unit]:
    ends = (side.get(name) for name in streams for side in (flowsheet.source_of, flowsheet.destination_of))
    return list({unit.name: unit for unit in ends if unit}.values())


def next_unit(flowsheet: Flowsheet, name: str, line_of: Mapping[str, str]) -> Unit | None:
    """The unit at the end of a stream's run of pipe. None if it leaves the plant."""
    for other, unit in flowsheet.destination_of.items():
        if line_of[other] == line_of[name]:
            onward = [outlet for inlet, outlet in ways_through(flowsheet, unit) if inlet == other]
            if not onward or line_of[onward[0]] != line_of[name]:
                return unit
    return None


def reached_from(flowsheet: Flowsheet, feed: str) -> Iterator[Unit]:
    """The units that a feed's material comes to, as far as the first that changes it."""
    waiting, seen = [feed], {feed}
    while waiting:
        name = waiting.pop(0)
        if unit := flowsheet.destination_of.get(name):
            yield unit
            onward = unit.outlets if unit.type in JUNCTIONS else [out for inlet, out in passages(unit) if inlet == name]
            waiting += [outlet for outlet in flowing(flowsheet, onward) if outlet not in seen]
            seen.update(onward)
