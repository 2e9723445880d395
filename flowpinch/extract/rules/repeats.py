"""Duties on a copy of a stream: the simulation holds them twice, and the plant only once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flowpinch.extract.extraction import Extraction
from flowpinch.extract.plant import units_on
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
    for stream in (stream for stream in extraction.flowsheet.streams if stream.copy_of):
        copy = _Copy(stream, extraction)
        if copy.duties:
            extraction = copy.in_place_of(own) if (own := list(copy.stands_for())) else copy.left_out()
    return extraction


class _Copy:
    def __init__(self, stream: MaterialStream, extraction: Extraction) -> None:
        self._name, self._extraction, flowsheet = stream.name, extraction, extraction.flowsheet
        self._original = stream.copy_of or ""
        column = flowsheet.unit.get(self._original)
        self._column = column if isinstance(column, Column) else None
        real = downstream(flowsheet, self._column.outlets if self._column else [self._original])
        self._streams = downstream(flowsheet, [stream.name]) - real
        self.duties = [duty for duty in extraction.duties if duty.use == "process" and self._reaches(duty)]
        """Those that the copy reaches, and that what it is copied from does not."""

    def stands_for(self) -> Iterator[Duty]:
        """The column's duty that the copy's matched duties make up, if there is one."""
        (least, most), partners = _STANDS_FOR, self._extraction.partners_of
        own = self._extraction.duties_of[self._column.name] if self._column else []
        for kind in sorted({duty.kind for duty in self.duties if partners[duty.name]}):
            heat = sum(duty.heat for duty in self.duties if duty.kind == kind)
            free = (duty for duty in own if duty.kind == kind and duty.use == "process" and not partners[duty.name])
            alike = (duty for duty in free if least < heat / duty.heat < most)
            yield from sorted(alike, key=lambda duty: abs(duty.heat - heat))[:1]

    def in_place_of(self, own: Sequence[Duty]) -> Extraction:
        reason = f'drawn again as {self._tags}, on the copy "{self._name}" of its flow'
        message = (
            f"{some_of(duty.name for duty in own)} is {reason}. That shows its match, and is studied in its place."
        )
        finding = Finding("repeated-duty", "info", own[0].tag, message)
        return self._extraction.reassigning({duty.name: ("excluded", reason) for duty in own}).noting([finding])

    def left_out(self) -> Extraction:
        what = f"a flow in {self._original}" if self._column else f'"{self._original}"'
        message = (
            f'"{self._name}" is only a copy of {what}, so the heat of {self._tags} would be counted twice, and is left '
            'out. If that is a train of its own, give its duties use = "process" in the study.'
        )
        in_doubt = self._real_heat()
        finding = Finding(
            "repeated-duty", "warning" if in_doubt else "info", self.duties[0].tag, message, in_doubt or None
        )
        reason = f'on "{self._name}", which is only a copy of {what}'
        return self._extraction.reassigning({duty.name: ("excluded", reason) for duty in self.duties}).noting([finding])

    @property
    def _tags(self) -> str:
        return some_of(duty.tag for duty in self.duties)

    def _reaches(self, duty: Duty) -> bool:
        unit = self._extraction.flowsheet.unit[duty.unit]
        return duty.inlet in self._streams if unit.type in WALLED else not self._streams.isdisjoint(unit.outlets)

    def _real_heat(self) -> float:
        """The kW that leaving it out may wrong: where the copy serves a real stream, or one of the plant's joins it."""
        flowsheet = self._extraction.flowsheet
        copies = downstream(flowsheet, (stream.name for stream in flowsheet.streams if stream.copy_of))
        mixing = (unit for unit in units_on(flowsheet, self._streams) if unit.type not in WALLED)
        joining = (name for unit in mixing if self._streams.intersection(unit.outlets) for name in unit.inlets)
        if any(name not in copies and name in flowsheet.source_of for name in joining):
            return sum(duty.heat for duty in self.duties)
        partners = {each.name: each for duty in self.duties for each in self._extraction.partners_of[duty.name]}
        return sum(each.heat for each in partners.values() if each.inlet not in copies and not self._reaches(each))
