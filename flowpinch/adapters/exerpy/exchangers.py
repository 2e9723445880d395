"""Heaters, coolers, exchangers and boilers."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from typing import TypeAlias

from flowpinch.adapters.exerpy.components import Component, names, total_flow
from flowpinch.adapters.exerpy.connections import quantity
from flowpinch.adapters.exerpy.sides import Side
from flowpinch.adapters.soundness import heat_gained
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import Heater, HeatExchanger, MaterialStream, Passive, Unit

Part: TypeAlias = Unit | MaterialStream | Finding
_Passage: TypeAlias = tuple[MaterialStream, MaterialStream]

_SAME_K = 0.1


def parts(component: Component, sides: Sequence[Side]) -> Iterator[Part]:
    passages = []
    for number, side in enumerate(sides, start=1):
        passages.append((yield from _as_one_stream(side, f"{component.name} side {number}")))
    stated = stated_duty(component)
    if len(passages) == 1:
        # A solar collector's own figure is for one branch of its field, or is the sunlight that falls on it.
        yield _heater(component.name, None, passages[0], stated if component.group == "SimpleHeatExchanger" else None)
    elif component.group == "SteamGenerator" or component.kind.startswith("Steam Generator"):
        yield _heater(component.name, None, passages[0], None)
        yield _heater(f"{component.name} reheater", component.name, passages[1], None)
    else:
        inlets, outlets = (names(streams) for streams in zip(*passages, strict=True))
        co_current = component.kind.startswith("ParallelFlow")
        yield HeatExchanger(
            name=component.name, type="exchanger", inlets=inlets, outlets=outlets, duty_kW=stated, co_current=co_current
        )


def stated_duty(component: Component) -> float | None:
    return abs(quantity(component.entry, "Q") or 0.0) or None


def _heater(name: str, tag: str | None, passage: _Passage, duty: float | None) -> Heater:
    """The simulators sign a duty in different ways, so the stream says whether it is heated."""
    inlet, outlet = passage
    changes = ((inlet.enthalpy_kJ_kg, outlet.enthalpy_kJ_kg), (inlet.temperature_C, outlet.temperature_C))
    change = next((after - before for before, after in changes if before is not None and after is not None), 0.0)
    return Heater(
        name=name,
        tag=tag,
        type="cooler" if change < 0 else "heater",
        inlets=(inlet.name,),
        outlets=(outlet.name,),
        duty_kW=duty if change else None,
    )


def _as_one_stream(side: Side, name: str) -> Generator[Part, None, _Passage]:
    """Several inlets meet before the heat passes, and several outlets part after it."""
    inlet, outlet = side.inlets[0], side.outlets[0]
    if side.inlets[1:]:
        yield (inlet := _together(side.inlets, f"{name} in"))
        yield Passive(name=f"{name} inlets", type="separator", inlets=names(side.inlets), outlets=(inlet.name,))
    if side.outlets[1:]:
        yield (outlet := _together(side.outlets, f"{name} out"))
        yield Passive(name=f"{name} outlets", type="separator", inlets=(outlet.name,), outlets=names(side.outlets))
    return inlet, outlet


def _together(streams: Sequence[MaterialStream], name: str) -> MaterialStream:
    """Unless they share a temperature, it is left for the property model to find from the duty."""
    main = max(streams, key=lambda stream: stream.mass_flow_kg_s or 0.0)
    flow, enthalpy = total_flow(streams), heat_gained((), streams)
    temperatures = [stream.temperature_C for stream in streams if stream.temperature_C is not None]
    level = len(temperatures) == len(streams) and max(temperatures) - min(temperatures) < _SAME_K
    known = {
        "name": name,
        "mass_flow_kg_s": flow or None,
        "enthalpy_kJ_kg": None if enthalpy is None else enthalpy / flow,
        "temperature_C": main.temperature_C if level else None,
        "pressure_bar": min((stream.pressure_bar for stream in streams if stream.pressure_bar), default=None),
        "vapour_fraction": None,
        "solved": enthalpy is not None,
    }
    return main.model_copy(update=known)
