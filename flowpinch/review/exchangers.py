"""Can each exchanger do what is asked of it, and is it on its proper side of the pinch?"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from flowpinch.extract.multistream import composite
from flowpinch.model.curve import Curve, Kind
from flowpinch.model.duty import Duty
from flowpinch.model.findings import Finding, Level
from flowpinch.model.flowsheet import HeatExchanger, MultiStreamExchanger
from flowpinch.model.problem import Problem, Stream
from flowpinch.model.quantities import TENTHS, celsius, kelvins, kilowatts, say
from flowpinch.pinch.results import Existing, Penalty, Targets
from flowpinch.pinch.routes import Approach, approach, routes
from flowpinch.pinch.targets import find_targets

if TYPE_CHECKING:
    from flowpinch.extract.extraction import Extraction


_ROUNDING_K = 0.05
"""Temperatures are typed to a tenth of a kelvin."""
_MODEL_ERROR_K = 1.0
"""Inside an exchanger both curves come from the model, so a smaller cross may be the model's own."""

_WORTH_A_WARNING = 0.01
"""Of the heating in use. A smaller penalty is only a note."""


def in_flowsheet(extraction: Extraction, dt_min: float) -> Iterator[Finding]:
    """On the true curves, for exchangers with utilities too."""
    share = {name: draft.stream.contribution(dt_min) for draft in extraction.drafts for name in draft.duties}
    for tag, duties, hot, cold, heat in _exchanges(extraction):
        unit = extraction.flowsheet.unit[duties[0].unit]
        if unit.solved and any(duty.use != "excluded" for duty in duties):
            what = (
                ""
                if duties[0].unit == duties[1].unit
                else f" of the energy link from {duties[0].name} to {duties[1].name}"
            )
            found = approach(hot, cold, co_current=isinstance(unit, HeatExchanger) and unit.co_current)
            if any(duty.basis.method == "latent heat last" for duty in duties):
                # Such a curve is drawn at its worst on purpose, so only its ends can be held against the unit.
                ends = (Curve.straight(each.supply, each.target, each.duty) for each in (hot, cold))
                found = approach(*ends)
            needed = sum(
                min(share.get(d.name, dt_min / 2) for d in duties if d.kind == kind) for kind in ("hot", "cold")
            )
            for finding in _judge(tag, what, found, needed, inside_error=_MODEL_ERROR_K):
                yield _sized(finding, hot, cold, heat)


def _exchanges(extraction: Extraction) -> Iterator[tuple[str, Sequence[Duty], Curve, Curve, float]]:
    """Each match's tag, duties, hot and cold curve, and kW. A multi-stream exchanger is one, by its composites.

    A reactor with its own coolant is left out, as it is drawn at one temperature and has no profile to compare.
    """
    for match in (match for match in extraction.matches if not match.zone):
        hot, cold = extraction.duty[match.hot], extraction.duty[match.cold]
        if hot.tag != cold.tag or "reactor" not in (hot.part, cold.part):
            yield match.tag, (hot, cold), hot.curve, cold.curve, match.duty
    for unit in (unit for unit in extraction.flowsheet.units if isinstance(unit, MultiStreamExchanger)):
        duties = extraction.duties_of[unit.name]
        if (hots := composite(duties, "hot")) and (colds := composite(duties, "cold")):
            yield unit.label, duties, hots, colds, colds.duty


def in_network(problem: Problem) -> Iterator[Finding]:
    if problem.network is None:
        return
    streams = {stream.name: stream for stream in problem.streams}
    route_of = routes(problem.streams, problem.network)
    for exchanger in problem.network.exchangers:
        if exchanger.hot in streams and exchanger.cold in streams and min(exchanger.duty, exchanger.load("hot")) > 0:
            sides = streams[exchanger.hot], streams[exchanger.cold]
            hot, cold = (route_of[side.name].exchangers[exchanger.name].curve(side) for side in sides)
            needed = sum(side.contribution(problem.dt_min) for side in sides)
            for finding in _judge(exchanger.tag, "", approach(hot, cold), needed, inside_error=_ROUNDING_K):
                yield _sized(finding, hot, cold, exchanger.duty)


def _sized(finding: Finding, hot: Curve, cold: Curve, duty: float) -> Finding:
    """A cross is as large as the heat that could not pass even with no approach at all."""
    if finding.level != "error":
        return finding
    curves: dict[Kind, Curve] = {"hot": hot, "cold": cold}
    sides = [Stream(kind, kind, curve.held(kind).with_duty(duty)) for kind, curve in curves.items()]
    return replace(finding, heat_kW=find_targets(sides, 0.0).hot_utility)


def _judge(tag: str, what: str, found: Approach, needed: float, inside_error: float) -> Iterator[Finding]:
    at_an_end = found.at_the_ends < -_ROUNDING_K or found.at_the_ends < found.closest + _ROUNDING_K
    place = "at one end" if at_an_end else "inside, though not at the ends"
    if found.at_the_ends < -_ROUNDING_K or found.closest < -inside_error:
        message = say(
            "The temperatures{what} cross by {overlap} {place}. No exchanger can do that, so the plant's present "
            "use of utilities is understated. Lower its duty, or specify it by its minimum approach.",
            what=what,
            overlap=kelvins(-(found.at_the_ends if at_an_end else found.closest), TENTHS),
            place=place,
        )
        yield Finding("temperature-cross", "error", tag, message)
    elif found.closest < needed - _ROUNDING_K:
        message = say(
            "The two sides{what} come within {closest} {place}, against a minimum of {needed}. Check that it has "
            "the area for that, or study the plant at a smaller minimum approach.",
            what=what,
            closest=kelvins(max(found.closest, 0.0), TENTHS),
            place=place,
            needed=kelvins(needed),
        )
        yield Finding("close-approach", "warning", tag, message)


def misplaced_heat(existing: Existing, targets: Targets) -> Iterator[Finding]:
    for penalty in existing.penalties:
        if penalty.heat > 0 and (message := _message(penalty, targets)):
            level: Level = "warning" if penalty.heat > _WORTH_A_WARNING * existing.hot_utility else "info"
            yield Finding(penalty.rule, level, penalty.unit, message)


def _message(penalty: Penalty, targets: Targets) -> str | None:
    heat, pinch = kilowatts(penalty.heat), targets.pinches[0] if targets.pinches else None
    match penalty.rule:
        case "heating-below-pinch":
            where = say("below the pinch ({})", celsius(pinch.cold)) if pinch else "in a process that has heat to spare"
            return say("It uses {} of hot utility {}. Heat it with a hot process stream.", heat, where)
        case "cooling-above-pinch":
            where = say("above the pinch ({})", celsius(pinch.hot)) if pinch else "in a process that is short of heat"
            return say("It throws away {} {}. Give that heat to a cold process stream.", heat, where)
        case "cross-pinch":
            return say(
                "It passes {} from above the pinch to below it. Match each side with streams on its own side.", heat
            )
        case "mixing":
            return say("It mixes {} across the pinch. Bring its inlets nearer to one temperature first.", heat)
    return None
