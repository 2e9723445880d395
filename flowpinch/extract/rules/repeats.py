"""Duties on a copy of a stream: the simulation holds them twice, and the plant only once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flowpinch.extract.extraction import Extraction
from flowpinch.model.duty import Duty
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import WALLED, Column, MaterialStream, downstream
from flowpinch.model.study import Study
from flowpinch.model.wording import some_of

_STANDS_FOR = 0.9, 1.5
"""The heat on a copy over the column's duty that it stands for. Compressing the copy can add up to half."""


def drop_repeats(extraction: Extraction, study: Study) -> Extraction:
    """A copy is drawn to try another design on a stream, or to rate a column's condenser or reboiler as an exchanger.

    The duties on it are left out. But where it is matched with something, it says more about the plant than the column
    does, and so the column's own duty is left out instead.
    """
    for copy in (stream for stream in extraction.flowsheet.streams if stream.copy_of):
        if duties := _on_the_copy(copy, extraction):
            replaced = list(_stood_for(duties, copy.copy_of or "", extraction))
            extraction = (
                _in_place_of(replaced, duties, copy, extraction) if replaced else _left_out(duties, copy, extraction)
            )
    return extraction


def _on_the_copy(copy: MaterialStream, extraction: Extraction) -> list[Duty]:
    """The process duties that the copy reaches, and that what it is copied from does not."""
    flowsheet, original = extraction.flowsheet, copy.copy_of or ""
    column = flowsheet.unit.get(original)
    originals = column.outlets if isinstance(column, Column) else [original]
    copied = downstream(flowsheet, [copy.name]) - downstream(flowsheet, originals)

    def is_copied(duty: Duty) -> bool:
        unit = flowsheet.unit[duty.unit]
        return duty.inlet in copied if unit.type in WALLED else not copied.isdisjoint(unit.outlets)

    return [duty for duty in extraction.duties if duty.use == "process" and is_copied(duty)]


def _stood_for(duties: Sequence[Duty], column: str, extraction: Extraction) -> Iterator[Duty]:
    """The column's duty that the copy's matched duties make up, if there is one."""
    least, most = _STANDS_FOR
    for kind in {duty.kind for duty in duties if extraction.partners_of[duty.name]}:
        heat = sum(duty.heat for duty in duties if duty.kind == kind)
        own = (duty for duty in extraction.duties_of.get(column, ()) if duty.kind == kind and duty.use == "process")
        alike = [d for d in own if least < heat / d.heat < most and not extraction.partners_of[d.name]]
        yield from sorted(alike, key=lambda duty: abs(duty.heat - heat))[:1]


def _in_place_of(
    own: Sequence[Duty], duties: Sequence[Duty], copy: MaterialStream, extraction: Extraction
) -> Extraction:
    tags, names = some_of([duty.tag for duty in duties]), some_of([duty.name for duty in own])
    reason = f'drawn again as {tags}, on the copy "{copy.name}" of its flow'
    message = f"{names} is {reason}. That shows what it is matched with, and so is studied in its place."
    finding = Finding("repeated-duty", "info", own[0].tag, message)
    return extraction.reassigning({duty.name: ("excluded", reason) for duty in own}).noting([finding])


def _left_out(duties: Sequence[Duty], copy: MaterialStream, extraction: Extraction) -> Extraction:
    """A real stream that a copy serves is then on a utility, which overstates the heat that could be saved."""
    flowsheet, names = extraction.flowsheet, {duty.name for duty in duties}
    what = (
        f"a flow in {copy.copy_of}"
        if isinstance(flowsheet.unit.get(copy.copy_of or ""), Column)
        else f'"{copy.copy_of}"'
    )
    message = (
        f'"{copy.name}" is only a copy of {what}, so the heat of {some_of([duty.tag for duty in duties])} would be '
        'counted twice, and is left out. If that is a train of its own, give its duties use = "process" in the study.'
    )
    copied = downstream(flowsheet, (stream.name for stream in flowsheet.streams if stream.copy_of))
    partners = {each.name: each for name in names for each in extraction.partners_of[name]}.values()
    stranded = sum(each.heat for each in partners if each.name not in names and each.inlet not in copied)
    finding = Finding("repeated-duty", "warning" if stranded else "info", duties[0].tag, message, stranded or None)
    reason = f'on "{copy.name}", which is only a copy of {what}'
    return extraction.reassigning(dict.fromkeys(names, ("excluded", reason))).noting([finding])
