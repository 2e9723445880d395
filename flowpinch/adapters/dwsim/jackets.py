"""The stream that heats or cools a version 10 PFR or CSTR through its wall."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from flowpinch.adapters.dwsim.drawing import Drawing, Node
from flowpinch.adapters.dwsim.values import is_true, text
from flowpinch.model.flowsheet import EnergyLink, Heater, Passive, Port, Unit, Vessel
from flowpinch.model.names import unique

_FIRST_JACKET_INLET = 2
"""The feed and the energy stream come before it."""
_FIRST_JACKET_OUTLET = {"Reactor_PFR": 1, "Reactor_CSTR": 2}
"""The products come before it."""


def with_jackets(
    drawing: Drawing, units: Mapping[str, Unit], links: Sequence[EnergyLink]
) -> tuple[tuple[Unit, ...], tuple[EnergyLink, ...]]:
    """Each jacket becomes a heater or cooler of its own, linked to its reactor, and its streams leave the reactor."""
    found, linked = dict(units), list(links)
    for node in drawing.units():
        reactor = found.get(node.name)
        if node.kind not in _FIRST_JACKET_OUTLET or not isinstance(reactor, Vessel):
            continue
        inlets = drawing.streams(node.inputs[_FIRST_JACKET_INLET:])
        outlets = drawing.streams(node.outputs[_FIRST_JACKET_OUTLET[node.kind] :])
        own = {
            "inlets": tuple(name for name in reactor.inlets if name not in inlets),
            "outlets": tuple(name for name in reactor.outlets if name not in outlets),
        }
        found[reactor.name] = reactor.model_copy(update=own)
        if len(inlets) == len(outlets) == 1:
            (name,) = unique([f"{reactor.name} jacket"], taken=found)
            found[name] = jacket = _jacket(node, reactor, name, inlets, outlets)
            if isinstance(jacket, Heater):
                linked = _joined(linked, Port(unit=reactor.name), Port(unit=name))
    return tuple(found.values()), tuple(linked)


def _jacket(node: Node, reactor: Vessel, name: str, inlets: tuple[str, ...], outlets: tuple[str, ...]) -> Unit:
    """One that is wired but switched off passes no heat."""
    common = {"name": name, "inlets": inlets, "outlets": outlets, "solved": reactor.solved}
    if text(node.element, "ReactorOperationMode") != "HeatExchange" or not is_true(node.element, "UseUtilityStream"):
        return Passive.model_validate(common | {"type": "tank", "description": "reactor jacket that is not in use"})
    heat = reactor.heat_added_kW
    kind = "cooler" if (heat or 0.0) > 0 else "heater"
    return Heater.model_validate(common | {"type": kind, "duty_kW": heat and abs(heat)})


def _joined(links: Sequence[EnergyLink], reactor: Port, jacket: Port) -> list[EnergyLink]:
    """A duty is in one link only, and the reactor's energy stream may have put it in one already."""
    ports = next((link.ports for link in links if reactor in link.ports), (reactor,))
    return [*(link for link in links if reactor not in link.ports), EnergyLink(ports=(*ports, jacket))]
