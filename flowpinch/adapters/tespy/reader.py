"""From a solved Network to a flowsheet."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from tespy.connections import Connection, HeatConnection
from tespy.networks import Network

from flowpinch.adapters.tespy.components import units_of
from flowpinch.adapters.tespy.connections import stream_of
from flowpinch.adapters.transcript import Transcript, version_of
from flowpinch.model.errors import InputError
from flowpinch.model.flowsheet import EnergyLink, Flowsheet, Port, Unit
from flowpinch.model.graph import connected
from flowpinch.model.live import Flash

_SOLVE = 'Call network.solve("design") until it converges.'
_MOST_DRIFT = 1e-3
"""As a share, or in its unit. TESPy itself takes a result to meet its specification within this."""


def read(network: Any) -> tuple[Flowsheet, Mapping[str, Flash]]:
    if not isinstance(network, Network):
        raise InputError(f"this is a {type(network).__name__}. Give the Network that holds it.")
    transcript = Transcript(_SOLVE)
    connections = list(network.conns["object"])
    material = [each for each in connections if isinstance(each, Connection)]
    _require_solved(network, material, transcript)
    streams = {each: stream_of(each, transcript) for each in material}
    units = {
        component: list(
            units_of(component, [streams[c] for c in component.inl], [streams[c] for c in component.outl], transcript)
        )
        for component in _components(material)
        if component.inlets() and component.outlets()
    }
    return transcript.finished(
        (unit for own in units.values() for unit in own),
        name="TESPy network",
        source=f"TESPy {version_of('tespy')}",
        energy_links=tuple(_energy_links(connections, units)),
    )


def _components(connections: Sequence[Any]) -> list[Any]:
    return list(dict.fromkeys(end for each in connections for end in (each.source, each.target)))


def _require_solved(network: Any, connections: Sequence[Any], transcript: Transcript) -> None:
    if not connections or not getattr(network, "converged", False):
        raise InputError(f"the network is not solved. {_SOLVE}")
    blank = (each.label for each in connections if not math.isfinite(each.T.val_SI + each.h.val_SI + each.m.val_SI))
    transcript.refuse_unsolved(blank, "the last solution has no result for it")
    specified = [(each.label, each.property_data) for each in connections]
    specified += [
        (each.label, {key: each.get_attr(key) for key in each.parameters}) for each in _components(connections)
    ]
    changed = (
        f"{key} of {label}" for label, values in specified for key in values if _has_drifted(values[key], network)
    )
    transcript.refuse_unsolved(changed, "it was changed after the network was last solved")


def _has_drifted(value: Any, network: Any) -> bool:
    """TESPy converts a new specification to SI only when it next solves, so until then the two disagree."""
    if not (hasattr(value, "value_from_SI") and value.is_set and value.quantity) or value.is_var:
        return False
    return not math.isclose(value.val, value.value_from_SI(network.units), rel_tol=_MOST_DRIFT, abs_tol=_MOST_DRIFT)


def _energy_links(connections: Sequence[Any], units: Mapping[Any, Sequence[Unit]]) -> Iterator[EnergyLink]:
    """Heaters and coolers that heat connections join, directly or by a bus."""
    heat = [each for each in connections if isinstance(each, HeatConnection)]
    labelled = {component.label: component for component in _components(heat)}
    for group in connected(labelled, ((each.source.label, each.target.label) for each in heat)):
        joined = (unit for label in group for unit in units.get(labelled[label], ()))
        if len(ports := tuple(Port(unit=unit.name) for unit in joined if unit.type in ("heater", "cooler"))) > 1:
            yield EnergyLink(ports=ports)
