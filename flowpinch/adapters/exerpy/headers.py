"""Ebsilon's solar fields, where one branch between two headers stands for many."""

from __future__ import annotations

from collections.abc import Sequence

from flowpinch.adapters.exerpy.connections import Connection

_DISTRIBUTING, _COLLECTING = "114", "115"


def with_every_branch(connections: Sequence[Connection]) -> list[Connection]:
    """The one branch gets the flow of them all, or else its duty would be a small part of the field's."""
    factors: dict[str, float] = {}
    for header in {each.source.component for each in connections if each.source.ebsilon_type == _DISTRIBUTING}:
        entering = sum(each.stream.mass_flow_kg_s or 0.0 for each in connections if each.target.component == header)
        outlets = [each for each in connections if each.source.component == header and each.stream.mass_flow_kg_s]
        if outlets:
            first = min(outlets, key=lambda each: each.source.connector or 0)
            passed_on = sum(each.stream.mass_flow_kg_s or 0.0 for each in outlets if each is not first)
            branches = (entering - passed_on) / (first.stream.mass_flow_kg_s or 1.0)
            factors |= dict.fromkeys(_branch(first, connections), max(branches, 1.0))
    return [_scaled(each, factors.get(each.stream.name, 1.0)) for each in connections]


def _branch(first: Connection, connections: Sequence[Connection]) -> set[str]:
    waiting, names = [first], set()
    while waiting:
        stream, _, target, _ = waiting.pop()
        if stream.name not in names and target.component and target.ebsilon_type != _COLLECTING:
            waiting += [each for each in connections if each.source.component == target.component]
        names.add(stream.name)
    return names


def _scaled(connection: Connection, factor: float) -> Connection:
    flow = connection.stream.mass_flow_kg_s
    return connection._replace(stream=connection.stream.model_copy(update={"mass_flow_kg_s": flow and flow * factor}))
