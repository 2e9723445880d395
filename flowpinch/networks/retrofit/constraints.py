"""What a plant allows beyond the study's own rules, and the questions that a project leaves open."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

from flowpinch.model.curve import opposite
from flowpinch.model.duty import Duty
from flowpinch.model.flowsheet import Flowsheet
from flowpinch.model.network import Network
from flowpinch.model.quantities import kilowatts, say
from flowpinch.model.wording import some_of
from flowpinch.networks.retrofit.projects import Condition, Project
from flowpinch.result import Result

TRIM = 0.1
"""Of its duty. A reactor's cooler or a column's condenser keeps so much, to control with and to take a trip."""
_A_LOSS = re.compile(r"(?i)(?<![a-z])(?:heat|q)?loss")
_DRY = 0.99
"""A vapour fraction that a compressor can take."""
_NOTICEABLE = 0.01
"""Of the steam that is raised. A smaller export is not asked about."""


def cooled_reactors(result: Result) -> set[str]:
    """The hot streams, as built or as targeted, that hold a reactor's heat. None if the study lets them be matched."""
    parts = {name: [(duty.part, duty.kind) for duty in duties] for name, duties in result.duties_of.items()}
    reactors = {name for name in parts if ("reactor", "hot") in parts[name]}
    return set() if result.study.network.direct_reactor_heat else reactors


def trims(result: Result, today: Network) -> dict[str, float]:
    """A cooled reactor keeps part of its cooling. A heated one keeps all but its feed's preheat, until the study says
    that process heat can drive the reaction.
    """
    unit, kept = {each.name: each for each in today.exchangers}, {}
    firm = {
        name: curve.duty if curve else 0.0
        for doubt in result.doubts
        if doubt.cause == "reactor-heat" and not result.study.network.direct_reactor_heat
        for name, curve in doubt.at_worst.items()
    }
    for duty in (each for each in result.duties if each.part == "reactor"):
        for name in result.serving.get(duty.name, ())[-1:]:
            if unit[name].side(opposite(duty.kind)) in today.paths:
                continue
            if duty.kind == "hot":
                kept[name] = TRIM * unit[name].duty
            elif duty.name in firm and duty.heat > firm[duty.name]:
                kept[name] = min(duty.heat - firm[duty.name], unit[name].duty)
    return kept


def reasons_to_fix(result: Result, today: Network) -> dict[str, str]:
    """By name, the units that no project may change for what they are."""
    reactors = [
        duty for duty in result.duties if duty.part == "reactor" and not result.study.network.direct_reactor_heat
    ]
    on_reactors = {name for duty in reactors for name in result.serving.get(duty.name, ())}
    matches = [each.name for each in today.exchangers if each.hot in today.paths and each.cold in today.paths]
    reasons = {name: "it is a reactor's own heating or cooling" for name in matches if name in on_reactors}
    in_doubt = (name for doubt in result.doubts if doubt.cause == "raised-steam" for name in doubt.at_worst)
    boilers = (name for duty in in_doubt for name in result.serving.get(duty, ()) if name in result.waste_heat_boilers)
    evaporators = (duty for duty in result.duties if result.flowsheet and _is_an_evaporator(duty, result.flowsheet))
    on_evaporators = (name for duty in evaporators for name in result.serving.get(duty.name, ()))
    losses = (each.name for each in today.exchangers if _A_LOSS.search(each.tag) and each.name not in matches)
    return (
        reasons
        | dict.fromkeys(losses, "by its name it stands for a heat loss")
        | dict.fromkeys(boilers, "it raises steam that the site may need")
        | dict.fromkeys(set(on_evaporators).difference(matches), "it is a cycle's evaporator, which delivers cooling")
    )


def _is_an_evaporator(duty: Duty, flowsheet: Flowsheet) -> bool:
    """It boils a fluid dry between a valve and a compressor. Its cycle may be drawn open, or kept by the study."""
    fractions = duty.vapour_fractions
    if not (duty.kind == "cold" and duty.inlet and duty.outlet and fractions and fractions[0] < _DRY <= fractions[-1]):
        return False
    before, after = flowsheet.source_of.get(duty.inlet), flowsheet.destination_of.get(duty.outlet)
    if after and after.type == "recycle" and after.outlets:
        after = flowsheet.destination_of.get(after.outlets[0])
    return bool(before and after and before.type in ("valve", "expander") and after.type == "compressor")


def conditions(project: Project, result: Result) -> tuple[Condition, ...]:
    return *_doubts(project, result), *_steam_to_export(project), *_unseen_loads(project, result)


def _doubts(project: Project, result: Result) -> Iterator[Condition]:
    """Those of the verdict, on any duty whose exchangers the project changes. A reactor's feed preheat is firm."""
    shifts = {each.name: abs(each.duty_before - each.duty) for each in project.exchangers}
    shifts |= {each.unit: math.inf for each in project.changes if each.kind == "re-pipe"}
    for doubt in result.doubts:
        for name, curve in doubt.at_worst.items():
            firm = curve.duty if curve and doubt.cause == "reactor-heat" else 0.0
            if sum(shifts.get(unit, 0.0) for unit in result.serving.get(name, ())) > firm * (1 + 1e-6):
                yield Condition(doubt.cause, doubt.units, doubt.question)
                break


def _steam_to_export(project: Project) -> Iterator[Condition]:
    """Steam that the plant itself still buys is sure of its price."""
    boilers = [unit for unit in project.rating.exchangers if unit.raises_a_utility] if project.steam_raised else []
    for main in dict.fromkeys(unit.exchanger.cold for unit in boilers):
        raised, used = (
            sum(load.duty for load in project.rating.loads if (load.name, load.kind) == (main, kind))
            for kind in ("cold", "hot")
        )
        if (export := min(raised - used, project.steam_raised)) > _NOTICEABLE * raised:
            question = say("Can the site use {} of {}, which this plant can't?", kilowatts(export), main)
            yield Condition("steam-export", tuple(u.name for u in boilers if u.exchanger.cold == main), question)


def _unseen_loads(project: Project, result: Result) -> Iterator[Condition]:
    """A heater block on a cold stream may stand for something that this stream cools."""
    unloaded = {each.name for each in project.exchangers if each.duty < each.duty_before}
    coldest = result.study.ambient - result.problem.dt_min
    blocks = (duty for duty in result.duties if (duty.part, duty.kind) == ("heater", "cold"))
    tags = [
        duty.tag
        for duty in blocks
        if duty.curve.supply < coldest and not unloaded.isdisjoint(result.serving.get(duty.name, ()))
    ]
    if tags:
        question = (
            f"Is the cold in {some_of(tags)} thrown away today, and not used for something that the flowsheet lacks?"
        )
        yield Condition("cold-in-use", tuple(tags), question)
