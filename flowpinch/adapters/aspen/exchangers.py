"""Heater, HeatX and MHeatX: the blocks through which each stream passes on its own."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flowpinch.adapters.aspen.blocks import Block
from flowpinch.adapters.aspen.property_numbers import Property
from flowpinch.adapters.aspen.streams import Streams, fraction, in_range, positive
from flowpinch.adapters.aspen.summary import Record
from flowpinch.model.curve import Curve, Point
from flowpinch.model.flowsheet import Heater, HeatExchanger, MultiStreamExchanger, Tabulated, Unit, Vessel

_DEFAULT_COEFFICIENT = 0.85
"""kW/(m² K). An area that comes from Aspen's default means nothing without it."""
_SAME_DUTY = 0.05
"""A heat leak can part a T-Q curve from the duty by this share. One that differs by more is left from another run."""


class Side(NamedTuple):
    inlet: str
    outlet: str
    heat: float | None
    """The kW that it gains."""
    points: Sequence[Point] = ()
    """Aspen's T-Q curve for it, or for all the streams of its kind, from either end."""


def sides_of(block: Block, streams: Streams) -> list[Side]:
    """There are none unless its results account for every stream that flows in. A utility is no side."""
    if block.model == "HEATER":
        inlets, outlets = (streams.flowing(names) or names for names in (block.inlets, block.outlets))
        heat = block.record("RES_Q").number(Property.DUTY)
        found = [Side(inlet, outlet, heat) for inlet, outlet in zip(inlets[:1], outlets, strict=False)]
    else:
        named = heatx_sides(block) if block.model == "HEATX" else _mheatx_sides(block)
        found = [side for side in named if side.inlet in block.inlets and side.outlet in block.outlets]
    return found if {side.inlet for side in found}.issuperset(streams.flowing(block.inlets)) else []


def heatx_sides(block: Block) -> tuple[Side, Side]:
    """The hot one first. Its duty is stored as the heat that goes from that to the cold one."""
    names, duty = block.record("HTX_STRM"), block.record("HTX_RES").number(Property.EXCHANGER_DUTY)

    def side(inlet: Property, outlet: Property, heat: float | None, curve: str) -> Side:
        points = _points(block.record(curve, optional=True), Property.STREAM_TEMPERATURE)
        return Side(block.stream(names.text(inlet)), block.stream(names.text(outlet)), heat, points)

    hot = side(Property.HOT_INLET, Property.HOT_OUTLET, duty and -duty, "HOT_TQCU")
    return hot, side(Property.COLD_INLET, Property.COLD_OUTLET, duty, "COLD_TQC")


def _mheatx_sides(block: Block) -> Iterator[Side]:
    zones = block.record("MHTX_ZON", optional=True)
    hot, cold = _points(zones, Property.HOT_TEMPERATURE), _points(zones, Property.COLD_TEMPERATURE)
    for inlet, side in block.record("MHTX_RES").by("STREAMID").items():
        heat, outlet = side.number(Property.DUTY), block.stream(side.text(Property.OUTLET))
        yield Side(block.stream(inlet), outlet, heat, cold if heat and heat > 0 else hot)


def _points(record: Record, temperature: Property) -> list[Point]:
    pairs = zip(record.numbers(Property.HEAT_SO_FAR), map(in_range, record.numbers(temperature)), strict=False)
    return sorted(((abs(heat), t) for heat, t in pairs if heat is not None and t is not None), key=lambda p: p[0])


def exchanger(block: Block, sides: Sequence[Side], streams: Streams) -> list[Unit]:
    """With a drum after each side whose free water Aspen decants to an outlet of its own."""
    sides, drums = list(sides), []
    for water in streams.flowing(name for name in block.outlets if name not in {side.outlet for side in sides}):
        shortfalls = [abs(streams.flow(side.inlet) - streams.flow(side.outlet) - streams.flow(water)) for side in sides]
        index = shortfalls.index(min(shortfalls))
        parts = sides[index].outlet, water
        sides[index] = sides[index]._replace(outlet=(whole := _before_decanting(parts, streams)))
        drums.append(Vessel(name=f"{block.name} decanter {water}", type="drum", inlets=(whole,), outlets=parts))
    if len(sides) == 1:
        return [heater(block.name, sides[0], curve=_table(sides[0], streams)), *drums]
    is_a_pair = len(sides) == 2 and (sides[0].heat or 0.0) * (sides[1].heat or 0.0) <= 0
    return [(_two_stream if is_a_pair else _multistream)(block, sides, streams), *drums]


def heater(name: str, side: Side, *, tag: str | None = None, curve: Tabulated | None = None) -> Heater:
    """Aspen has one block for heaters and coolers, so its duty says which it is."""
    return Heater(
        name=name,
        tag=tag,
        type="cooler" if side.heat and side.heat < 0 else "heater",
        inlets=(side.inlet,),
        outlets=(side.outlet,),
        duty_kW=side.heat and abs(side.heat),
        curve=curve,
    )


def _two_stream(block: Block, sides: Sequence[Side], streams: Streams) -> HeatExchanger:
    (first, second), results = sides, block.record("HTX_RES")
    area, coefficient = positive(results.if_known(Property.AREA)), positive(results.if_known(Property.COEFFICIENT))
    is_real = coefficient and not math.isclose(coefficient, _DEFAULT_COEFFICIENT, rel_tol=1e-3)
    return HeatExchanger(
        name=block.name,
        type="exchanger",
        inlets=(first.inlet, second.inlet),
        outlets=(first.outlet, second.outlet),
        duty_kW=None if first.heat is None or second.heat is None else max(first.heat, second.heat),
        heat_loss_kW=_loss(sides),
        ua_kW_K=area * coefficient if area and coefficient else None,
        area_m2=area if is_real else None,
        co_current=results.text(Property.FLOW_DIRECTION) == "COCURRENT",
        curves=(_table(first, streams), _table(second, streams)),
    )


def _multistream(block: Block, sides: Sequence[Side], streams: Streams) -> MultiStreamExchanger:
    hot, cold = (_composite([each for each in sides if sign * (each.heat or 0) > 0], streams) for sign in (-1, 1))
    return MultiStreamExchanger(
        name=block.name,
        type="multistream",
        inlets=tuple(side.inlet for side in sides),
        outlets=tuple(side.outlet for side in sides),
        heat_added_kW=tuple(side.heat for side in sides),
        heat_loss_kW=_loss(sides),
        hot_composite=hot.points if hot else None,
        cold_composite=cold.points if cold else None,
    )


def _loss(sides: Sequence[Side]) -> float:
    known = [side.heat for side in sides if side.heat is not None]
    return -sum(known) if len(known) == len(sides) else 0.0


def _table(side: Side, streams: Streams) -> Tabulated | None:
    """Aspen's curves can ignore the pressure drop, so their ends are moved to the streams' temperatures."""
    curve, supply, target = (
        _composite([side], streams),
        streams[side.inlet].temperature_C,
        streams[side.outlet].temperature_C,
    )
    return curve.with_ends(supply, target).points if curve and supply is not None and target is not None else None


def _composite(sides: Sequence[Side], streams: Streams) -> Curve | None:
    """The T-Q curve that these sides share, from their supply end. Two points alone say nothing of its shape."""
    heat = sum(side.heat or 0.0 for side in sides)
    supplies = [t for side in sides if (t := streams[side.inlet].temperature_C) is not None]
    if not heat or not supplies or len(sides[0].points) < 3:
        return None
    (_, first), *rest = sides[0].points
    curve, supply = Curve(((0.0, first), *rest)), min(supplies) if heat > 0 else max(supplies)
    if not math.isclose(curve.duty, abs(heat), rel_tol=_SAME_DUTY):
        return None
    is_backwards = abs(curve.supply - supply) > abs(curve.target - supply)
    return (curve.reversed() if is_backwards else curve).with_duty(abs(heat))


def _before_decanting(parts: tuple[str, str], streams: Streams) -> str:
    main, water = (streams[name] for name in parts)
    main_moles, whole_moles = streams.moles(main.name).total(), streams.moles(*parts).total()
    enthalpy = None
    if main.enthalpy_kJ_kg is not None and water.enthalpy_kJ_kg is not None:
        share = streams.flow(water.name) / sum(map(streams.flow, parts))
        enthalpy = (1 - share) * main.enthalpy_kJ_kg + share * water.enthalpy_kJ_kg
    return streams.add_blend(
        " with ".join(parts),
        parts,
        temperature_C=water.temperature_C,
        pressure_bar=water.pressure_bar,
        enthalpy_kJ_kg=enthalpy,
        vapour_fraction=fraction((main.vapour_fraction or 0.0) * main_moles / whole_moles) if whole_moles else None,
    )
