"""Refrigeration cycles, power cycles, and closed loops of steam, water or oil."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from flowpinch.extract.extraction import Extraction
from flowpinch.extract.plant import flowing, material_systems, units_on
from flowpinch.extract.results import Answer, Doubt
from flowpinch.extract.rules.choices import chosen_uses
from flowpinch.extract.rules.energy_links import shared_out
from flowpinch.model.curve import opposite
from flowpinch.model.duty import Duty
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import Flowsheet, MaterialStream, Unit
from flowpinch.model.immutable import immutable
from flowpinch.model.network import Exchanger
from flowpinch.model.quantities import celsius, kilowatts, say
from flowpinch.model.study import Study
from flowpinch.model.wording import some_of

_TRIM = 0.05
"""Of the heat that a loop carries. A heater or cooler this small only closes its balance, and is no boiler."""

Purpose = Literal["refrigeration", "power", "heat carrier"]

_MOST_MAKE_UP = 0.05
"""Of the circulating flow. A steam system loses a few per cent as blowdown, and a process is fed far more."""
_LOW_SIDE = 0.8
"""Of a cycle's highest pressure. Friction alone seldom takes a fifth, so below this the fluid has been let down."""


def judge_working_fluids(extraction: Extraction, study: Study) -> Extraction:
    """A fluid that only goes round a loop has no needs of its own, so its duties are judged by what the loop is for."""
    loops = list(_closed_loops(extraction))
    kept = {name for name, (use, _) in chosen_uses(extraction, study)[0].items() if use == "process"} if loops else ()
    refrigerators = (loop for loop in loops if loop.purpose == "refrigeration")
    evaporators = {duty.name for loop in refrigerators for duty in loop.evaporators(study.ambient)}
    found = _Judgements()
    for loop in loops:
        if loop.purpose == "refrigeration":
            _refrigeration(loop, evaporators, kept, extraction, study.ambient, found)
        elif loop.purpose == "power":
            _power_cycle(loop, found)
    for loop in loops:
        if loop.purpose == "heat carrier":
            _heat_carrier(loop, kept, extraction, found)
    return found.applied_to(extraction)


@dataclass
class _Judgements:
    """Of all the loops, gathered so that the extraction is changed once."""

    set_aside: dict[str, str] = field(default_factory=dict)
    """The reason for each duty that is a utility's. The notes are by duty too."""
    notes: dict[str, str] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    rejected: list[list[Duty]] = field(default_factory=list)
    """The heat that each refrigeration cycle rejects above ambient."""
    carried: list[Exchanger] = field(default_factory=list)
    in_power_cycles: set[str] = field(default_factory=set)

    def name(self, loop: Loop, message: str) -> None:
        self.findings.append(Finding("working-fluid", "info", loop.label, message))

    def applied_to(self, extraction: Extraction) -> Extraction:
        still_in = [name for name in self.set_aside if extraction.duty[name].use == "process"]
        if still_in:
            extraction = extraction.reassigning({name: ("utility", self.set_aside[name]) for name in still_in})
        spare = (list(filter(extraction.on_utility, duties)) for duties in self.rejected)
        judged = extraction.remarking("working fluids", self.notes)
        judged = judged.noting(self.findings, doubts=map(_can_it_be_had, filter(None, spare)))
        cycles = judged.in_power_cycles | self.in_power_cycles
        return replace(judged, carried=(*judged.carried, *self.carried), in_power_cycles=cycles)


def _refrigeration(
    loop: Loop,
    evaporators: Collection[str],
    kept: Collection[str],
    extraction: Extraction,
    ambient: float,
    found: _Judgements,
) -> None:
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
        message += say(
            " It delivers {heat} of cooling, down to {coldest}, in {units}. That is its purpose, and not heating "
            "that could be saved.",
            heat=kilowatts(sum(duty.heat for duty in delivered)),
            coldest=celsius(coldest),
            units=_tags(delivered),
        )
    if any(name in kept for name in reasons):
        found.name(loop, message + " The study counts it as process all the same.")
        return
    note = f"Heat that {cycle} rejects. Using it is conditional, as the cycle must be able to reject it at all times."
    found.set_aside |= reasons
    found.notes |= {duty.name: note for duty in rejected}
    found.rejected.append(rejected)
    found.name(loop, message)


def _can_it_be_had(spare: Sequence[Duty]) -> Doubt:
    names = [duty.name for duty in spare]
    question = f"Can the process use the heat that the cycle rejects in {_tags(spare)}, with no higher head pressure?"
    answers = Answer.setting("yes", names, recoverable=True), Answer.setting("no", names, recoverable=False)
    return Doubt("cycle-heat", tuple(duty.tag for duty in spare), question, answers, dict.fromkeys(names))


def _power_cycle(loop: Loop, found: _Judgements) -> None:
    """It stays in, since a recuperator saves fuel. Its pressures and end temperatures are left as they are."""
    message = (
        "This is a power cycle. Its duties stay in the study, since recuperating heat within it is a real saving, "
        "but no change to its pressures is suggested."
    )
    note = f"Part of the power cycle of {loop.label}, whose work depends on its pressures."
    names = {duty.name for duty in loop.duties}
    found.notes |= dict.fromkeys(names, note)
    found.in_power_cycles |= names
    found.name(loop, message)


def _heat_carrier(loop: Loop, kept: Collection[str], extraction: Extraction, found: _Judgements) -> None:
    """With a boiler or a dump cooler it is a utility system. With neither, it is heat recovery that exists."""
    own = {duty.name for duty in loop.duties}
    met = ((match, opposite(duty.kind)) for duty in loop.duties for match in extraction.matches_on[duty.name])
    served = [
        (partner, match.load(kind))
        for match, kind in met
        if (partner := extraction.duty[match.side(kind)]).use == "process"
        if partner.name not in own and partner.name not in found.set_aside
    ]
    sources, sinks = ([(duty, heat) for duty, heat in served if duty.kind == kind] for kind in ("hot", "cold"))
    given, taken = (sum(heat for _, heat in each) for each in (sources, sinks))
    if sources and sinks and abs(given - taken) <= _TRIM * max(given, taken):
        message = (
            f"This closed loop carries heat from {_tags([duty for duty, _ in sources])} to "
            f"{_tags([duty for duty, _ in sinks])}. That is heat recovery, so its duties stay in the study."
        )
        found.name(loop, message)
        return
    users = f" that serves {_tags([duty for duty, _ in served])}" if served else ""
    message = f"This closed loop is a utility system{users}."
    if own.intersection(kept):
        found.name(loop, f"{message} The study counts it as process all the same.")
        return
    found.set_aside |= dict.fromkeys(own, f"part of the closed utility loop of {loop.label}, which only carries heat")
    # What the loop takes from one process stream and gives to another is recovered already.
    found.carried += shared_out(sources, sinks)
    found.name(loop, f"{message} Its own heating and cooling are left out, so that no duty is counted twice.")


def _tags(duties: Sequence[Duty]) -> str:
    return some_of([duty.tag for duty in duties])


@immutable
class Loop:
    purpose: Purpose
    """A heat pump counts as refrigeration."""
    streams: tuple[MaterialStream, ...]
    units: tuple[Unit, ...]
    duties: tuple[Duty, ...]

    @property
    def label(self) -> str:
        """The tag of the machine that drives it."""
        drivers = ("expander",) if self.purpose == "power" else ("compressor", "pump")
        machines = (unit.label for kind in drivers for unit in self.units if unit.type == kind)
        return next(machines, self.duties[0].tag)

    def evaporators(self, ambient: float) -> list[Duty]:
        """Where the fluid takes heat at low pressure or below ambient. An absorption cycle's generator does neither."""
        pressures = {stream.name: stream.pressure_bar for stream in self.streams}
        low = _LOW_SIDE * max(pressure or 0.0 for pressure in pressures.values())
        on_the_low_side = {name for name, pressure in pressures.items() if not pressure or pressure < low}
        in_drums = {unit.name for unit in self.units if on_the_low_side.issuperset(unit.outlets)}
        return [
            duty
            for duty in self.duties
            if duty.kind == "cold"
            if duty.inlet in on_the_low_side or duty.unit in in_drums or duty.curve.supply < ambient
        ]


def _closed_loops(extraction: Extraction) -> Iterator[Loop]:
    """Those that exchange heat."""
    flowsheet = extraction.flowsheet
    for names in material_systems(flowsheet):
        streams = tuple(flowsheet.stream[name] for name in flowing(flowsheet, names))
        units, inside = tuple(units_on(flowsheet, names)), set(names)
        if streams and _is_closed(streams, units, flowsheet):
            on_units = (duty for unit in units for duty in extraction.duties_of[unit.name])
            if duties := tuple(duty for duty in on_units if duty.inlet is None or duty.inlet in inside):
                yield Loop(_purpose(streams, units, duties), streams, units, duties)


def _is_closed(streams: Sequence[MaterialStream], units: Sequence[Unit], flowsheet: Flowsheet) -> bool:
    types = {unit.type for unit in units}
    feeds = [stream for stream in streams if stream.name not in flowsheet.source_of]
    products = [stream for stream in streams if stream.name not in flowsheet.destination_of]
    if "reactor" in types or any(not unit.inlets or not unit.outlets for unit in units):
        return False
    if not feeds or "column" in types:
        return not feeds and not products
    # A cycle is often drawn cut open, as a feed that comes back to the state in which it entered.
    is_driven = "compressor" in types or {"pump", "expander"} <= types
    if is_driven and len(feeds) == len(products) == 1 and _same_state(feeds[0], products[0]):
        return True
    flows = [stream.mass_flow_kg_s for stream in feeds]
    circulating = max(stream.mass_flow_kg_s or 0.0 for stream in streams)
    return None not in flows and sum(flow or 0.0 for flow in flows) < _MOST_MAKE_UP * circulating


def _same_state(first: MaterialStream, second: MaterialStream) -> bool:
    """As nearly as a loop is closed by hand: to 2 K, 5% in pressure and 0.05 in vapour fraction."""
    if first.temperature_C is None or second.temperature_C is None or not first.pressure_bar:
        return False
    return (
        abs(first.temperature_C - second.temperature_C) <= 2
        and math.isclose(first.pressure_bar, second.pressure_bar or 0.0, rel_tol=0.05)
        and abs((first.vapour_fraction or 0.0) - (second.vapour_fraction or 0.0)) <= 0.05
    )


def _purpose(streams: Sequence[MaterialStream], units: Sequence[Unit], duties: Sequence[Duty]) -> Purpose:
    types = {unit.type for unit in units}
    if {"compressor", "expander"} <= types:
        # By the first law, a cycle that takes in more heat than it gives out makes work.
        return "power" if sum(duty.heat_added for duty in duties) > 0 else "refrigeration"
    if "expander" in types:
        return "power"
    is_absorption = "valve" in types and _changes_composition(streams)
    return "refrigeration" if "compressor" in types or is_absorption else "heat carrier"


def _changes_composition(streams: Sequence[MaterialStream]) -> bool:
    """By more than a tenth in some compound's share, as between a refrigerant and the solution that absorbs it."""
    contents = [stream.fractions for stream in streams if stream.fractions]
    return any(abs(share - other.get(name, 0.0)) > 0.1 for other in contents for name, share in contents[0].items())
