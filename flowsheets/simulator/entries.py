"""Streams and units as entries of flowsheet JSON, rounded to be read."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from flowsheets.simulator.column import Column, Stage
from flowsheets.simulator.compounds import Json
from flowsheets.simulator.packages import Package
from flowsheets.simulator.streams import ZERO_CELSIUS, Stream

_ZONES = 12

Side = tuple[Stream, Stream]


class Unit(NamedTuple):
    entry: Json
    streams: list[Stream]


def unit(kind: str, name: str, inlets: Sequence[Stream], outlets: Sequence[Stream], **more: object) -> Unit:
    ports = {"inlets": [each.name for each in inlets], "outlets": [each.name for each in outlets]}
    return Unit({"name": name, "type": kind, **ports, **more}, [*inlets, *outlets])


def heater_or_cooler(name: str, inlet: Stream, outlet: Stream) -> Unit:
    gain = outlet.enthalpy - inlet.enthalpy
    return unit("heater" if gain > 0 else "cooler", name, [inlet], [outlet], duty_kW=round(abs(gain), 1))


def exchanger(name: str, hot: Side, cold: Side, u_kW_m2K: float) -> Unit:
    """Counter-current, and sized zone by zone."""
    duty = cold[1].enthalpy - cold[0].enthalpy
    approaches = _profile(*hot)[::-1] - _profile(*cold)
    ua = sum(duty / _ZONES * np.log(first / second) / (first - second) for first, second in pairwise(approaches))
    sizes = {"duty_kW": round(duty, 1), "ua_kW_K": round(float(ua), 2), "area_m2": round(float(ua) / u_kW_m2K, 1)}
    return unit("exchanger", name, [hot[0], cold[0]], [hot[1], cold[1]], **sizes)


def column(name: str, solved: Column) -> Unit:
    return unit(
        "column",
        name,
        [solved.feed],
        [solved.distillate, solved.bottoms],
        condenser={"duty_kW": round(solved.condenser_duty, 1)},
        reboiler={"duty_kW": round(solved.reboiler_duty, 1)},
        feed_stages=[solved.design.feed_stage],
        stages=[_stage(stage, solved.feed.package) for stage in solved.stages],
    )


def streams_and_units(units: Sequence[Unit]) -> Json:
    streams = {stream.name: stream for each in units for stream in each.streams}
    return {"streams": [_stream(each) for each in streams.values()], "units": [each.entry for each in units]}


def _profile(inlet: Stream, outlet: Stream) -> Any:
    steps = np.linspace((inlet.bar, inlet.enthalpy), (outlet.bar, outlet.enthalpy), _ZONES + 1).tolist()
    between = [inlet.at(inlet.name, bar, enthalpy=enthalpy) for bar, enthalpy in steps[1:-1]]
    return np.array([each.celsius for each in (inlet, *between, outlet)])


def _stream(stream: Stream) -> Json:
    """Its enthalpy leaves out the heats of formation, which the file gives with the compounds."""
    state = stream.state
    return {
        "name": stream.name,
        "temperature_C": round(stream.celsius, 2),
        "pressure_bar": round(stream.bar, 3),
        "mass_flow_kg_s": round(stream.mass, 5),
        "enthalpy_kJ_kg": round(state.H() / state.MW(), 3),
        "vapour_fraction": round(float(state.VF), 5),
        "mole_fractions": _composition(state, stream.package),
        "package": stream.package.name,
    }


def _stage(stage: Stage, package: Package) -> Json:
    return {
        "temperature_C": round(stage.liquid.T - ZERO_CELSIUS, 2),
        "pressure_bar": round(stage.liquid.P / 1e5, 3),
        "vapour_mol_s": round(stage.vapour_flow, 2),
        "liquid_mol_s": round(stage.liquid_flow, 2),
        "vapour": _composition(stage.vapour, package),
        "liquid": _composition(stage.liquid, package),
    }


def _composition(phase: Any, package: Package) -> dict[str, float]:
    return {name: round(float(z), 6) for name, z in zip(package.compounds, phase.zs, strict=True) if z}
