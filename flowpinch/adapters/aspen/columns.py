"""RadFrac with its profile, and the shortcut columns."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from flowpinch.adapters.aspen.blocks import Block
from flowpinch.adapters.aspen.property_numbers import Property
from flowpinch.adapters.aspen.streams import Streams, in_range, positive, shares
from flowpinch.adapters.aspen.summary import Record
from flowpinch.model.duty import NEGLIGIBLE_KW
from flowpinch.model.flowsheet import Column, ColumnEnd, Composition, Compound, SideDuty, Stage

_STORED_DIGITS = 1e-6
"""Of a duty. What is left when two stored copies of it are subtracted is less."""


def shortcut(block: Block, streams: Streams) -> Column:
    """Its condenser's duty is stored as the heat removed. A partial one sends on 1 mole of vapour for R of reflux."""
    results, (top, bottom, *_) = block.record("RES_D"), (*block.outlets, None, None)
    is_partial = top and (streams[top].vapour_fraction or 0.0) > 0.5
    vapour_share = 1 / (1 + (positive(results.number(Property.REFLUX_RATIO)) or 0.0)) if is_partial else 0.0
    return Column(
        name=block.name,
        type="column",
        inlets=block.inlets,
        outlets=block.outlets,
        condenser=_end(results.number(Property.CONDENSER_DUTY), top, vapour_share),
        reboiler=_end(results.number(Property.REBOILER_DUTY), bottom),
    )


def rigorous(block: Block, compounds: Mapping[str, Compound]) -> Column:
    results, profile = block.record("RES_D"), block.record("RAD_PRO2")
    stages, count = _stages(block, profile, compounds), len(profile.numbers(Property.TEMPERATURE))
    products = [each for each in block.leaving if each.stream in block.outlets]
    top = next((each.stream for each in products if each.stage == 1), None)
    bottom = next((each.stream for each in reversed(products) if each.stage == count), None)
    fed = {each.stage or 0 for each in block.entering if each.stream in block.inlets}
    vapour_share = min(stages[0].vapour_mol_s / (stages[1].vapour_mol_s or math.inf), 1.0) if stages[1:] else 0.0
    return Column(
        name=block.name,
        type="column",
        inlets=block.inlets,
        outlets=block.outlets,
        condenser=_end(-(results.number(Property.CONDENSER_DUTY) or 0.0), top, vapour_share),
        reboiler=_end(results.number(Property.REBOILER_DUTY), bottom),
        side_duties=(*_subcooler(block, profile), *_side_duties(block, profile)),
        stages=stages,
        feed_stages=tuple(sorted(stage for stage in fed if 0 < stage <= count)),
    )


def _end(duty: float | None, product: str | None, vapour_share: float = 0.0) -> ColumnEnd | None:
    """`duty` is above zero where it works the right way. An absorber stores zeros for the ends that it lacks."""
    if not duty or abs(duty) <= NEGLIGIBLE_KW:
        return None
    return ColumnEnd(duty_kW=abs(duty), product=product, vapour_share=vapour_share, reversed=duty < 0)


def _subcooler(block: Block, profile: Record) -> Iterator[SideDuty]:
    if heat := block.record("RES_D").number(Property.SUBCOOLING_DUTY):
        start, end = (
            in_range(profile.number(Property.TEMPERATURE)),
            in_range(block.record("RESD").number(Property.SUBCOOLED_TEMPERATURE)),
        )
        yield SideDuty(name="subcooler", stage=1, heat_added_kW=heat, temperature_C=end, drawn_at_C=start)


def _side_duties(block: Block, profile: Record) -> Iterator[SideDuty]:
    """The profile books a pump-around's duty again on its return stage, so only the rest is that stage's own."""
    temperatures = dict(enumerate(map(in_range, profile.numbers(Property.TEMPERATURE)), 1))
    pump_arounds = list(_pump_arounds(block, temperatures))
    yield from pump_arounds
    for stage, booked in enumerate(profile.numbers(Property.STAGE_DUTY), 1):
        own = (booked or 0.0) - sum(each.heat_added_kW for each in pump_arounds if each.stage == stage)
        if 1 < stage < len(temperatures) and abs(own) > _STORED_DIGITS * abs(booked or 0.0):
            yield SideDuty(stage=stage, heat_added_kW=own, temperature_C=temperatures[stage])


def _pump_arounds(block: Block, temperatures: Mapping[int, float | None]) -> Iterator[SideDuty]:
    routes = block.record("ICS-CON").by("ICSTRM")
    for name, loop in block.record("ICSTRM").by("ICSTRM").items():
        if name in routes and (heat := loop.number(Property.STAGE_DUTY)):
            drawn, returned = (int(routes[name].number(n) or 0) for n in (Property.DRAW_STAGE, Property.RETURN_STAGE))
            yield SideDuty(
                name=f"pump-around {name}",
                stage=min(returned, len(temperatures)),
                heat_added_kW=heat,
                temperature_C=in_range(loop.number(Property.TEMPERATURE)),
                drawn_at_C=temperatures.get(drawn),
            )


def _stages(block: Block, profile: Record, compounds: Mapping[str, Compound]) -> tuple[Stage, ...]:
    """There are none unless every stage has a temperature and a pressure."""
    count = len(profile.numbers(Property.TEMPERATURE))
    temperatures = [t for t in map(in_range, profile.numbers(Property.TEMPERATURE)) if t is not None]
    pressures = [p for p in map(positive, profile.numbers(Property.PRESSURE)) if p is not None]
    if not len(temperatures) == len(pressures) == count:
        return ()

    def compositions(record: str, number: Property) -> list[Composition]:
        stored = block.record(record, optional=True).by("COMPONENTS")
        columns = {key: _by_stage(each, number, count) for key, each in stored.items()}
        return [shares(((key, column[n]) for key, column in columns.items()), compounds) for n in range(count)]

    liquid_flows, vapour_flows = _inner_flows(profile, count)
    x, y = compositions("TRAY_X", Property.LIQUID_FRACTIONS), compositions("TRAY_Y", Property.VAPOUR_FRACTIONS)
    h_liquid, h_vapour = (_by_stage(profile, n, count) for n in (Property.LIQUID_ENTHALPY, Property.VAPOUR_ENTHALPY))
    return tuple(
        Stage(
            temperature_C=temperatures[n],
            pressure_bar=pressures[n],
            vapour_mol_s=vapour_flows[n],
            liquid_mol_s=liquid_flows[n],
            vapour=y[n] or None,
            liquid=x[n] or None,
            vapour_enthalpy_kJ_mol=h_vapour[n],
            liquid_enthalpy_kJ_mol=h_liquid[n],
        )
        for n in range(count)
    )


def _inner_flows(profile: Record, count: int) -> tuple[list[float], list[float]]:
    """The liquid and the vapour that each stage sends on, in mol/s.

    Some columns are stored with a stage's draws counted in these flows, and some without. Its balance shows which.
    """

    def flows(*numbers: Property) -> list[float]:
        columns = (_by_stage(profile, number, count) for number in numbers)
        return [sum(max(flow or 0.0, 0.0) for flow in stage) for stage in zip(*columns, strict=True)]

    liquids, liquid_draws = flows(Property.LIQUID_FLOW), flows(Property.LIQUID_DRAW)
    vapours, vapour_draws = flows(Property.VAPOUR_FLOW), flows(Property.VAPOUR_DRAW)
    feeds = flows(Property.LIQUID_FEED, Property.VAPOUR_FEED, Property.MIXED_FEED)
    for n in range(count - 1):
        # The top stage's vapour is its product, and so is no draw beside it.
        liquid_draw, vapour_draw = liquid_draws[n], vapour_draws[n] if n else 0.0
        entering = feeds[n] + vapours[n + 1] + (liquids[n - 1] if n else 0.0)
        if liquids[n] + vapours[n] > entering - (liquid_draw + vapour_draw) / 2:
            liquids[n], vapours[n] = max(liquids[n] - liquid_draw, 0.0), max(vapours[n] - vapour_draw, 0.0)
    return liquids, vapours


def _by_stage(record: Record, number: Property, count: int) -> list[float | None]:
    values = record.numbers(number)
    return values if len(values) == count else [None] * count
