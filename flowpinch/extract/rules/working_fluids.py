"""Refrigeration cycles, power cycles, and closed loops of steam, water or oil."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from flowpinch.extract.extraction import Extraction
from flowpinch.extract.loops import Loop, closed_loops
from flowpinch.extract.rules.choices import chosen_uses
from flowpinch.extract.rules.energy_links import shared_out
from flowpinch.model.duty import Duty
from flowpinch.model.figures import celsius, kilowatts, some_of
from flowpinch.model.findings import Finding
from flowpinch.model.study import Study
from flowpinch.model.verdict import Answer, Doubt

_TRIM = 0.05
"""Of the heat that a loop carries. A heater or cooler this small only closes its balance, and is no boiler."""


def judge_working_fluids(extraction: Extraction, study: Study) -> Extraction:
    """A fluid that only goes round a loop has no needs of its own, so its duties are judged by what the loop is for."""
    loops = list(closed_loops(extraction))
    kept = {name for name, (use, _) in chosen_uses(extraction, study)[0].items() if use == "process"} if loops else ()
    refrigerators = (loop for loop in loops if loop.purpose == "refrigeration")
    evaporators = {duty.name for loop in refrigerators for duty in loop.evaporators(study.ambient)}
    for loop in loops:
        if loop.purpose == "refrigeration":
            extraction = _refrigeration(loop, evaporators, kept, extraction, study.ambient)
        elif loop.purpose == "power":
            extraction = _power_cycle(loop, extraction)
    for loop in loops:
        if loop.purpose == "heat carrier":
            extraction = _heat_carrier(loop, kept, extraction)
    return extraction


def _refrigeration(
    loop: Loop, evaporators: Collection[str], kept: Collection[str], extraction: Extraction, ambient: float
) -> Extraction:
    """Its cold end is a cold utility. What it rejects above ambient stays, as heat that the process might use."""
    cycle = f"the refrigeration or heat-pump cycle of {loop.label}"
    delivered = loop.evaporators(ambient)
    reasons = {duty.name: f"refrigerant that delivers cooling, in {cycle}" for duty in delivered}
    rejected = []
    for duty in (duty for duty in loop.duties if duty.kind == "hot"):
        partners = extraction.partners_of[duty.name]
        heats_process = any(each.use == "process" and each.name not in evaporators for each in partners)
        if not heats_process and (duty.curve.target < ambient or any(each.name in evaporators for each in partners)):
            reasons[duty.name] = f"refrigerant that is chilled before it is let down, in {cycle}"
        else:
            rejected.append(duty)
    message = "This is a refrigeration or heat-pump cycle."
    if delivered:
        coldest = min(min(duty.curve.supply, duty.curve.target) for duty in delivered)
        message += (
            f" It delivers {kilowatts(sum(duty.heat for duty in delivered))} of cooling, down to {celsius(coldest)}, "
            f"in {_tags(delivered)}. That is its purpose, and not heating that could be saved."
        )
    if any(name in kept for name in reasons):
        return extraction.noting([_named(loop, f"{message} The study counts it as process all the same.")])
    note = f"Heat that {cycle} rejects. Using it is conditional, as the cycle must be able to reject it at all times."
    extraction = _set_aside(reasons, extraction).remarking("working fluids", {duty.name: note for duty in rejected})
    spare = [duty for duty in rejected if extraction.on_utility(duty)]
    names = [duty.name for duty in spare]
    question = f"Can the process use the heat that the cycle rejects in {_tags(spare)}, with no higher head pressure?"
    answers = Answer.setting("yes", names, recoverable=True), Answer.setting("no", names, recoverable=False)
    doubt = Doubt("cycle-heat", tuple(duty.tag for duty in spare), question, answers, dict.fromkeys(names))
    return extraction.noting([_named(loop, message)], doubts=[doubt] if spare else [])


def _power_cycle(loop: Loop, extraction: Extraction) -> Extraction:
    """It stays in, since a recuperator saves fuel. Its pressures and end temperatures are left as they are."""
    message = (
        "This is a power cycle. Its duties stay in the study, since recuperating heat within it is a real saving, "
        "but no change to its pressures is suggested."
    )
    note = f"Part of the power cycle of {loop.label}, whose work depends on its pressures."
    names = {duty.name for duty in loop.duties}
    extraction = extraction.remarking("working fluids", dict.fromkeys(names, note)).noting([_named(loop, message)])
    return replace(extraction, in_power_cycles=extraction.in_power_cycles | names)


def _heat_carrier(loop: Loop, kept: Collection[str], extraction: Extraction) -> Extraction:
    """With a boiler or a dump cooler it is a utility system. With neither, it is heat recovery that exists."""
    own = {duty.name for duty in loop.duties}
    matches = [m for m in extraction.matches if (m.hot in own) != (m.cold in own)]
    served = [
        (partner, match.load(partner.kind))
        for match in matches
        if (partner := extraction.duty[match.cold if match.hot in own else match.hot]).use == "process"
    ]
    sources, sinks = ([(duty, heat) for duty, heat in served if duty.kind == kind] for kind in ("hot", "cold"))
    given, taken = (sum(heat for _, heat in each) for each in (sources, sinks))
    if sources and sinks and abs(given - taken) <= _TRIM * max(given, taken):
        message = (
            f"This closed loop carries heat from {_tags([duty for duty, _ in sources])} to "
            f"{_tags([duty for duty, _ in sinks])}. That is heat recovery, so its duties stay in the study."
        )
        return extraction.noting([_named(loop, message)])
    users = f" that serves {_tags([duty for duty, _ in served])}" if served else ""
    message = f"This closed loop is a utility system{users}."
    if own.intersection(kept):
        return extraction.noting([_named(loop, f"{message} The study counts it as process all the same.")])
    reason = f"part of the closed utility loop of {loop.label}, which only carries heat"
    extraction = _set_aside(dict.fromkeys(own, reason), extraction)
    message += " Its own heating and cooling are left out, so that no duty is counted twice."
    # What the loop takes from one process stream and gives to another is recovered already.
    carried = (*extraction.carried, *shared_out(sources, sinks))
    return replace(extraction, carried=carried).noting([_named(loop, message)])


def _set_aside(reasons: dict[str, str], extraction: Extraction) -> Extraction:
    still_in = (name for name in reasons if extraction.duty[name].use == "process")
    return extraction.reassigning({name: ("utility", reasons[name]) for name in still_in})


def _named(loop: Loop, message: str) -> Finding:
    return Finding("working-fluid", "info", loop.label, message)


def _tags(duties: Sequence[Duty]) -> str:
    return some_of([duty.tag for duty in duties])
