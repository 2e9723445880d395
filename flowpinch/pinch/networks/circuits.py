"""Loops and heat-load paths: the ways in which duties can shift while every stream still meets its target."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator

from flowpinch.model.network import Circuit, Exchanger, Network

_Node = tuple[str, str]
_MOST_STEPS = 20_000


def loops(network: Network) -> list[Circuit]:
    """An independent set, the shortest first. One may pass through a utility."""
    joined: list[Exchanger] = []
    found = []
    for exchanger in network.exchangers:
        if way := _shortest_way(joined, exchanger):
            found.append((*way, exchanger.name))
        joined.append(exchanger)
    return sorted(found, key=len)


def loop_through(network: Network, exchanger: Exchanger) -> Circuit | None:
    way = _shortest_way((each for each in network.exchangers if each is not exchanger), exchanger)
    return (exchanger.name, *way) if way else None


def heat_load_paths(network: Network) -> Iterator[Circuit]:
    """From a heater, through an odd number of matches, to a cooler. The shortest come first."""
    on: dict[str, list[Exchanger]] = defaultdict(list)
    for exchanger in network.exchangers:
        on[exchanger.hot].append(exchanger)
        on[exchanger.cold].append(exchanger)
    heaters = (each for each in network.exchangers if each.hot not in network.paths)
    waiting: deque[tuple[Circuit, tuple[str, ...]]] = deque(((each.name,), (each.cold,)) for each in heaters)
    for _ in range(_MOST_STEPS):
        if not waiting:
            return
        way, streams = waiting.popleft()
        for exchanger in on[streams[-1]]:
            other = exchanger.hot if exchanger.cold == streams[-1] else exchanger.cold
            if other in network.paths and other not in streams:
                waiting.append(((*way, exchanger.name), (*streams, other)))
            elif other not in network.paths and other == exchanger.cold:
                yield (*way, exchanger.name)


def _shortest_way(exchangers: Iterable[Exchanger], between: Exchanger) -> Circuit | None:
    """From the hot side of `between` to its cold side. Steam that is used and steam that is raised are two nodes."""
    links: dict[_Node, list[tuple[_Node, str]]] = defaultdict(list)
    for each in exchangers:
        links["hot", each.hot].append((("cold", each.cold), each.name))
        links["cold", each.cold].append((("hot", each.hot), each.name))
    ways: dict[_Node, Circuit] = {("hot", between.hot): ()}
    waiting = deque(ways)
    while waiting:
        node = waiting.popleft()
        for other, name in links[node]:
            if other not in ways:
                ways[other] = (*ways[node], name)
                waiting.append(other)
    return ways.get(("cold", between.cold))
