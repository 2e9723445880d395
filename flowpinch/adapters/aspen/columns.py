"""RadFrac with its profile, and the shortcut columns."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from flowpinch.adapters.aspen.blocks import Block
from flowpinch.adapters.aspen.streams import in_range, positive, shares
from flowpinch.adapters.aspen.summary import Record
from flowpinch.model.duty import NEGLIGIBLE_KW
from flowpinch.model.flowsheet import Column, ColumnEnd, Composition, Compound, MaterialStream, SideDuty, Stage

_CONDENSER, _REBOILER, _SUBCOOLER, _SUBCOOLED_TO = 8, 7, 149, 187
"""Property numbers of RES_D and RESD. The subcooler's duty is not a part of the condenser's."""
_TEMPERATURE, _PRESSURE, _DUTY, _LIQUID, _VAPOUR, _LIQUID_ENTHALPY, _VAPOUR_ENTHALPY = 31, 32, 62, 63, 64, 61, 88
"""Those of a stage."""
_FEEDS, _LIQUID_DRAW, _VAPOUR_DRAW = (91, 92, 65), 66, 93
"""Those of what enters a stage as liquid, as vapour or mixed, and of what is drawn from it."""
_DRAW_STAGE, _RETURN_STAGE = 123, 124
"""Those of a pump-around."""
_STORED_DIGITS = 1e-6
"""Of a duty. What is left when two stored copies of it are subtracted is less."""


def shortcut(block: Block, streams: Mapping[str, MaterialStream]) -> Column:
    """Its condenser's duty is stored as the heat removed."""
    results = block.record("RES_D")
    removed, top = results.number(_CONDENSER), block.outlets[0] if block.outlets else None
    is_partial = top and (streams[top].vapour_fraction or 0.0) > 0.5
    return Column(
        name=block.name,
        type="column",
        inlets=block.inlets,
        outlets=block.outlets,
        condenser=_end(
            removed, top, vapour_share=1 / (1 + (positive(results.number(59)) or 0.0)) if is_partial else 0.0
        ),
        reboiler=_end(results.number(_REBOILER), block.outlets[1] if block.outlets[1:] else None),
    )


def rigorous(block: Block, compounds: Mapping[str, Compound]) -> Column:
    results, profile = block.record("RES_D"), block.record("RAD_PRO2")
    stages, added = _stages(block, profile, compounds), results.number(_CONDENSER)
    count = len(profile.numbers(_TEMPERATURE))
    top, bottom = ([c.stream for c in block.leaving if c.stage == n and c.stream in block.outlets] for n in (1, count))
    vapour_share = min(stages[0].vapour_mol_s / (stages[1].vapour_mol_s or math.inf), 1.0) if stages[1:] else 0.0
    return Column(
        name=block.name,
        type="column",
        inlets=block.inlets,
        outlets=block.outlets,
        condenser=_end(added and -added, next(iter(top), None), vapour_share=vapour_share),
        reboiler=_end(results.number(_REBOILER), next(reversed(bottom), None)),
        side_duties=(*_subcooler(block, profile), *_side_duties(block, profile)),
        stages=stages,
        feed_stages=tuple(
            sorted({c.stage for c in block.entering if c.kind == "MATERIAL" and c.stage and 0 < c.stage <= count})
        ),
    )


def _end(duty: float | None, product: str | None, vapour_share: float = 0.0) -> ColumnEnd | None:
    """`duty` is above zero where it works the right way. An absorber stores zeros for the ends that it lacks."""
    if not duty or abs(duty) <= NEGLIGIBLE_KW:
        return None
    return ColumnEnd(duty_kW=abs(duty), product=product, vapour_share=vapour_share, reversed=duty < 0)


def _subcooler(block: Block, profile: Record) -> Iterator[SideDuty]:
    if heat := block.record("RES_D").number(_SUBCOOLER):
        start, end = in_range(profile.number(_TEMPERATURE)), in_range(block.record("RESD").number(_SUBCOOLED_TO))
        yield SideDuty(name="subcooler", stage=1, heat_added_kW=heat, temperature_C=end, drawn_at_C=start)


def _side_duties(block: Block, profile: Record) -> Iterator[SideDuty]:
    """The profile books a pump-around's duty again on its return stage, so only the rest is that stage's own."""
    temperatures = dict(enumerate(map(in_range, profile.numbers(_TEMPERATURE)), 1))
    on_stage = {n: heat or 0.0 for n, heat in enumerate(profile.numbers(_DUTY), 1) if 1 < n < len(temperatures)}
    rest, routes = dict(on_stage), block.record("ICS-CON").by("ICSTRM")
    for name, loop in block.record("ICSTRM").by("ICSTRM").items():
        drawn, returned = (
            int(routes[name].number(n) or 0) if name in routes else 0 for n in (_DRAW_STAGE, _RETURN_STAGE)
        )
        if (heat := loop.number(_DUTY)) and returned in temperatures:
            rest[returned] = rest.get(returned, 0.0) - heat
            yield SideDuty(
                name=f"pump-around {name}",
                stage=returned,
                heat_added_kW=heat,
                temperature_C=in_range(loop.number(_TEMPERATURE)),
                drawn_at_C=temperatures.get(drawn),
            )
    for stage, heat in on_stage.items():
        if abs(rest[stage]) > _STORED_DIGITS * abs(heat):
            yield SideDuty(stage=stage, heat_added_kW=rest[stage], temperature_C=temperatures[stage])


def _stages(block: Block, profile: Record, compounds: Mapping[str, Compound]) -> tuple[Stage, ...]:
    """None unless every stage has a temperature and a pressure."""
    temperatures = [t for t in map(in_range, profile.numbers(_TEMPERATURE)) if t is not None]
    pressures = [p for p in map(positive, profile.numbers(_PRESSURE)) if p is not None]
    if not len(temperatures) == len(pressures) == (count := len(profile.numbers(_TEMPERATURE))):
        return ()
    liquids, vapours = _inner_flows(profile, count)
    x, y = (
        _compositions(block.record(name, optional=True), n, count, compounds)
        for name, n in (("TRAY_X", 36), ("TRAY_Y", 39))
    )
    h_liquid, h_vapour = (_padded(profile.numbers(n), count) for n in (_LIQUID_ENTHALPY, _VAPOUR_ENTHALPY))
    return tuple(
        Stage(
            temperature_C=temperatures[n],
            pressure_bar=pressures[n],
            vapour_mol_s=vapours[n],
            liquid_mol_s=liquids[n],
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

    def flows(number: int) -> list[float]:
        return [max(flow or 0.0, 0.0) for flow in _padded(profile.numbers(number), count)]

    liquids, vapours, liquid_draws, vapour_draws = map(flows, (_LIQUID, _VAPOUR, _LIQUID_DRAW, _VAPOUR_DRAW))
    feeds = [sum(each) for each in zip(*map(flows, _FEEDS), strict=True)]
    for n in range(count - 1):
        liquid_draw, vapour_draw = liquid_draws[n], vapour_draws[n] if n else 0.0
        entering = feeds[n] + vapours[n + 1] + (liquids[n - 1] if n else 0.0)
        if liquids[n] + vapours[n] > entering - (liquid_draw + vapour_draw) / 2:
            liquids[n], vapours[n] = max(liquids[n] - liquid_draw, 0.0), max(vapours[n] - vapour_draw, 0.0)
    return liquids, vapours


def _compositions(record: Record, number: int, count: int, compounds: Mapping[str, Compound]) -> list[Composition]:
    by_compound = {key: _padded(each.numbers(number), count) for key, each in record.by("COMPONENTS").items()}
    return [shares(((key, stages[n]) for key, stages in by_compound.items()), compounds) for n in range(count)]


def _padded(values: list[float | None], count: int) -> list[float | None]:
    return values if len(values) == count else [None] * count
