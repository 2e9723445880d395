"""One stream or unit: its curve, what a study can change about it, and its story."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from flowpinch.adapters.study_edits import value_at
from flowpinch.economics.defaults import AMBIENT_HEAT
from flowpinch.extract import report as extraction
from flowpinch.extract.extraction import Draft
from flowpinch.model.decisions import FORBIDDEN, KeyPath, decisions_in
from flowpinch.model.duty import Duty
from flowpinch.model.problem import Stream
from flowpinch.model.quantities import (
    bar,
    capitalised,
    celsius,
    kelvins,
    kilowatts,
    kw_per_m2k,
    say,
    square_metres,
)
from flowpinch.pinch import report as pinch
from flowpinch.report.decisions import USES, about
from flowpinch.report.outline import About, Drawings, Findings, Paragraph
from flowpinch.report.study import Drawers
from flowpinch.result import Result
from flowpinch.workbench.controls import Controls, Field, Form, Group, Links, Part
from flowpinch.workbench.rulings import question, rulings

_AUTOMATIC = {"Automatic": None}
_USES = _AUTOMATIC | {words: use for use, words in USES.items()}


class Panel(NamedTuple):
    about: About
    key: str
    """It finds the same stream again once that is renamed, or left out."""
    subtitle: str
    parts: Sequence[Part]


class Inspector:
    def __init__(self, result: Result, controls: Controls, draw: Drawers) -> None:
        self._result, self._controls, self._draw = result, controls, draw
        self._streams = {stream.name: stream for stream in (*result.as_built.streams, *result.streams)}

    def everything(self) -> list[About]:
        """All that a study can decide about."""
        result = self._result
        mixers = (u.label for u in result.flowsheet.units if u.type == "mixer") if result.flowsheet else ()
        exchangers = (each.exchanger.tag for each in result.appraisal.services)
        units = sorted({*(duty.tag for duty in result.duties), *mixers, *exchangers}, key=str.casefold)
        return [*(About("stream", stream.name) for stream in result.streams), *(About("unit", tag) for tag in units)]

    def panel(self, chosen: About, key: str) -> Panel:
        if chosen.family == "unit":
            return self._unit(chosen.name)
        by_key = {self._keys(name)[-1]: stream for name, stream in self._streams.items()}
        if stream := self._streams.get(chosen.name) or by_key.get(key or chosen.name):
            return self._stream(stream)
        entry = "streams", self._controls.key("streams", key or chosen.name, chosen.name)
        parts: list[Part] = [self._taken(About("stream", entry[1]))]
        if value_at(self._controls.document, (*entry, "use")):
            parts.append(self._controls.choice("Use", (*entry, "use"), _USES))
        return Panel(chosen, entry[1], "It is not among the process streams.", parts)

    def _stream(self, stream: Stream) -> Panel:
        result, chosen = self._result, About("stream", stream.name)
        duties = [duty for duty in result.duties_of.get(stream.name, ()) if duty.part != "stream"]
        units = [*(duty.tag for duty in duties), *(tag for tag, _, _ in result.places.get(stream.name, ()))]
        levers = [lever for lever in result.plus_minus if lever.stream == stream.name]
        parts = [
            Drawings([self._draw.stream(stream)]),
            Links("It passes", [About("unit", tag) for tag in dict.fromkeys(units)]),
            *(question(doubt, self._controls) for doubt in result.doubts_on(duties)),
            self._taken(chosen),
            *(self._of_a_stream(stream) if stream.name in result.study_keys or not result.flowsheet else ()),
            *(Group(duty.name, list(self._of_a_duty(duty)), is_folded=True) for duty in duties),
            Group("Its story", [*self._story(stream), pinch.levers_of_a_stream(levers)]),
            Group("Its segments", [replace(extraction.segments([stream]), title="")], is_folded=True),
        ]
        return Panel(chosen, self._keys(stream.name)[-1], capitalised(extraction.in_brief(stream)), parts)

    def _story(self, stream: Stream) -> Iterator[Part]:
        if stream in self._result.streams:
            yield from extraction.story(stream, self._result)
            return
        revised = [each for each in self._result.revisions if stream in each.before]
        yield Paragraph(["This is the stream as it is built. The targets count on it in another form."])
        yield Links("As targeted", [About("stream", new.name) for each in revised for new in each.after])

    def _of_a_stream(self, stream: Stream) -> Iterator[Part]:
        result, controls, at = self._result, self._controls, partial(self._place_of, stream)
        key = self._keys(stream.name)[-1]
        # What mixing or soft data has made of an inlet or a product has no duty of its own to decide on.
        has_a_duty = not result.flowsheet or any(duty.name == key for duty in result.duties)
        if has_a_duty:
            yield controls.choice("Use", at("use"), _USES)
        share = kelvins(stream.contribution(result.targets.dt_min), bare=True)
        fields = [
            controls.field("Name", at("name"), "words", hint=stream.name),
            controls.field("Share of the approach", at("dt_contribution"), "number", kelvins, share),
            controls.field("Film coefficient", at("film_coefficient"), "number", kw_per_m2k),
        ]
        if not result.flowsheet and not result.listed:
            fields.append(self._effective_temperature(("duties", controls.key("duties", key))))
        yield Form("", fields)
        if has_a_duty or value_at(controls.document, at("target")):
            yield Group("Soft data", list(self._soft_data(stream)), is_folded=True)
        yield Group("Forbidden matches", list(self._forbidden_matches(stream)), is_folded=True)

    def _soft_data(self, stream: Stream) -> Iterator[Part]:
        controls, at = self._controls, partial(self._place_of, stream)
        fields = [
            controls.field("It may end between", at("target"), "range", celsius, celsius(stream.target, bare=True))
        ]
        if self._result.flowsheet:
            fields.append(controls.field("Or it may run between", at("pressure"), "range", bar))
        yield Form("", fields, 'Give a range as "40 to 90".')
        yield controls.choice("Must it reach its target?", at("optional"), {"Yes": None, "No": True})

    def _place_of(self, stream: Stream, setting: str) -> KeyPath:
        """Under whichever of the stream's keys the study has it."""
        paths = [("streams", self._controls.key("streams", key), setting) for key in self._keys(stream.name)]
        return next((path for path in paths if value_at(self._controls.document, path) is not None), paths[0])

    def _forbidden_matches(self, stream: Stream) -> Iterator[Part]:
        result, own = self._result, self._keys(stream.name)
        taken = [each for each in decisions_in(result.given) if each.is_a_forbidden_match]
        yield rulings("", [each for each in taken if {stream.name, *own} & set(each.value)], self._controls, result)
        others = {other.name: self._keys(other.name)[-1] for other in result.streams if other.kind != stream.kind}
        choices = [("", None), *((name, [own[-1], key]) for name, key in (others | {"any stream": "*"}).items())]
        partner = Field("It may not meet", (*FORBIDDEN, len(taken)), "choice", choices=choices)
        yield Form("", [partner], button="Forbid")

    def _unit(self, tag: str) -> Panel:
        result, chosen = self._result, About("unit", tag)
        duties = [duty for duty in result.duties if duty.tag == tag]
        units = [unit for unit in result.flowsheet.units if unit.label == tag] if result.flowsheet else []
        passing = [name for name, places in result.places.items() if any(each == tag for each, *_ in places)]
        passing += [new.name for each in result.revisions if each.unit == tag for new in each.after]
        penalties = [each for each in pinch.noticeable_penalties(result.existing) if each.unit == tag]
        parts: list[Part] = [
            Paragraph([say("It {}: {}.", pinch.offence(p, result.targets), kilowatts(p.heat)) for p in penalties]),
            Links("Its streams", [About("stream", name) for name in dict.fromkeys(passing) if name in self._streams]),
            *(question(doubt, self._controls) for doubt in result.doubts_on(duties)),
            self._taken(chosen),
            Findings("", [finding for finding in result.findings if finding.subject == tag]),
            *(Group(duty.name, [self._curve(duty), *self._of_a_duty(duty)]) for duty in duties),
            *(self._of_a_mixer(unit.name, tag) for unit in units if unit.type == "mixer"),
            *self._of_its_exchangers(tag),
        ]
        if not (duties or passing or any(unit.type == "mixer" for unit in units)):
            parts.append(Paragraph(["It heats and cools nothing, so a study has nothing to say of it."], "aside"))
        return Panel(chosen, tag, capitalised(units[0].type) if units else "", parts)

    def _curve(self, duty: Duty) -> Part:
        return Drawings([self._draw.stream(Draft.of(duty).stream)])

    def _of_a_duty(self, duty: Duty) -> Iterator[Part]:
        result, controls = self._result, self._controls
        is_alone = sum(other.unit == duty.unit for other in result.duties) == 1
        entry = "duties", controls.key("duties", duty.name, *((duty.unit, duty.tag) if is_alone else ()))
        said = say(
            "{}. Curve: {}.", capitalised(extraction.in_brief(Draft.of(duty).stream)), extraction.how_drawn(duty)
        )
        yield Paragraph([said, *([say("It is left out: {}.", duty.reason)] if duty.reason else [])], "aside")
        yield controls.choice("Use", (*entry, "use"), _USES)
        answers = _AUTOMATIC | {"Yes": True, "No": False}
        yield controls.choice("May other streams exchange with it?", (*entry, "recoverable"), answers)
        if any(finding.subject == duty.tag for finding in result.findings):
            yield controls.choice("Its warnings", (*entry, "confirmed"), {"Stand": None, "It is right as it is": True})
        if not result.flowsheet:
            return
        if duty.part == "reboiler":
            yield controls.choice("Type", (*entry, "once_through"), {"Kettle": None, "Once-through": True})
        if duty.inlet:
            yield controls.choice(
                "With its neighbours", (*entry, "keep_apart"), {"One stream": None, "Kept apart": True}
            )
        yield Form("", [self._effective_temperature(entry)], "It is where other streams can really have its heat.")

    def _effective_temperature(self, entry: KeyPath) -> Field:
        path = *entry, "effective_temperature"
        return self._controls.field("Effective temperature", path, "range", celsius)

    def _of_a_mixer(self, name: str, tag: str) -> Part:
        is_undone = any(each.unit == tag and each.rule == "mixing" for each in self._result.revisions)
        note = "It is undone, as that lowers the target." if is_undone else "The targets take it as it is."
        path = "mixers", self._controls.key("mixers", name, tag), "keep"
        return self._controls.choice("This mixer", path, {"May be undone": None, "Must stay": True}, note)

    def _of_its_exchangers(self, tag: str) -> Iterator[Part]:
        result, controls = self._result, self._controls
        for service in (each for each in result.appraisal.services if each.exchanger.tag == tag and each.sides):
            name, kind = service.exchanger.name, service.sides[0].kind
            entry, parts = ("exchangers", controls.key("exchangers", name)), list[Part]()
            fields = [controls.field("Real area", (*entry, "area"), "number", square_metres)]
            if service.placement:
                able = (
                    (u.name, str(u.name))
                    for u in result.economics.utilities
                    if u.kind != kind and u.name != AMBIENT_HEAT
                )
                fields.append(controls.select("Its utility today", (*entry, "utility"), [*_AUTOMATIC.items(), *able]))
            if not service.exchanger.zone:
                parts.append(Form("", fields))
            parts.append(controls.choice("May a project change it?", (*entry, "fixed"), {"Yes": None, "No": True}))
            yield Group(f"The equipment: {name}", parts, is_folded=True)

    def _taken(self, chosen: About) -> Part:
        own = [each for each in decisions_in(self._result.given) if about(each, self._result) == chosen]
        return rulings("Decided", own, self._controls, self._result)

    def _keys(self, stream: str) -> tuple[str, ...]:
        return self._result.study_keys.get(stream, (stream,))
