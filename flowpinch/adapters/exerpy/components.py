"""Components, each with the streams that flow through it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flowpinch.adapters.exerpy.connections import Connection, end_of, kind_of, quantity
from flowpinch.adapters.exported import Entry, clean
from flowpinch.adapters.soundness import heat_gained
from flowpinch.model.flowsheet import MaterialStream

Ports = list[tuple[float | None, MaterialStream]]


@dataclass(frozen=True)
class Component:
    name: str
    group: str
    """Empty for one that only the connections name."""
    entry: Entry
    inlets: tuple[MaterialStream, ...]
    """Those that flow, in the order of their connectors."""
    outlets: tuple[MaterialStream, ...]
    connected: bool
    numbered: bool
    """Each of those streams has a connector of its own."""
    heat_sent_kW: float
    entropy_rise: float | None
    """From its one inlet to its one outlet, in the file's unit."""

    @property
    def kind(self) -> str:
        """The simulator's own word for it."""
        return self.entry.text("type") or self.group

    @property
    def heat_gained(self) -> float | None:
        """In kW, where the streams give all of it."""
        return heat_gained(self.inlets, self.outlets)


def total_flow(streams: Sequence[MaterialStream]) -> float:
    return sum(stream.mass_flow_kg_s or 0.0 for stream in streams)


def names(streams: Sequence[MaterialStream]) -> tuple[str, ...]:
    return tuple(stream.name for stream in streams)


def read_components(export: Entry, connections: Sequence[Connection]) -> Iterator[Component]:
    """ExerPy lists no sources or sinks, and not every splitter or cycle closer. Only the last two have both ends."""
    inlets: dict[str, Ports] = defaultdict(list)
    outlets: dict[str, Ports] = defaultdict(list)
    for stream, source, target, _ in connections:
        outlets[source.component].append((source.connector, stream))
        inlets[target.component].append((target.connector, stream))
    listed, sent = _listed(export), _heat_sent(export)
    entropy = {each.stream.name: each.entropy for each in connections}
    unlisted = {name: ("", Entry({}, name)) for name in inlets if name and name in outlets and name not in listed}
    for name, (group, entry) in (listed | unlisted).items():
        sides = [[port for port in ports[name] if port[1].mass_flow_kg_s != 0] for ports in (inlets, outlets)]
        numbered = all(len({number for number, _ in side} - {None}) == len(side) for side in sides)
        entering, leaving = (tuple(s for _, s in sorted(side, key=lambda port: port[0] or 0)) for side in sides)
        connected = bool(inlets[name] or outlets[name])
        before, after = (entropy[side[0].name] if len(side) == 1 else None for side in (entering, leaving))
        rise = None if before is None or after is None else after - before
        yield Component(name, group, entry, entering, leaving, connected, numbered, sent.get(name, 0.0), rise)


def _listed(export: Entry) -> dict[str, tuple[str, Entry]]:
    groups, found = export.entry("components"), dict[str, tuple[str, Entry]]()
    for group in groups:
        members = groups.entry(group)
        for key in members:
            if not clean(key) or clean(key) in found:
                raise members.fault(key, "has no name of its own. Rename it in the simulator, and export it again.")
            found[clean(key)] = clean(group) or "component", members.entry(key)
    return found


def _heat_sent(export: Entry) -> dict[str, float]:
    listed, sent = export.entry("connections"), defaultdict[str, float](float)
    for connection in map(listed.entry, listed):
        if kind_of(connection) == "heat":
            sent[end_of(connection, "source").component] += abs(quantity(connection, "energy_flow") or 0.0)
    return sent
