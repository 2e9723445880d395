"""Copies of one plant, side by side in one file."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from flowpinch.extract.extraction import Extraction
from flowpinch.extract.plant import flowing, units_on
from flowpinch.model.duty import Duty, Use
from flowpinch.model.errors import nearest
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import MaterialStream, Unit, composition_gap
from flowpinch.model.graph import connected
from flowpinch.model.names import folded
from flowpinch.model.study import TOGETHER, Study
from flowpinch.model.wording import some_of

_MAKE_A_PLANT = frozenset({"column", "reactor", "drum", "exchanger", "multistream", "compressor"})
"""Lone heaters and coolers are the rows of a stream table, however alike their feeds."""
_SAME_FEEDS = 0.8
"""Of a section's feed by mass. One alternative may add a little solvent or make-up that the other does not need."""
_NEIGHBOURS = 30
"""Each section is compared with so many of those whose main feed is most like its own."""


@dataclass(frozen=True, eq=False)
class _Section:
    """Units that no stream or energy link joins to the rest of the flowsheet."""

    units: Sequence[Unit]
    duties: Sequence[Duty]
    feeds: Sequence[MaterialStream]
    heating: float
    """The kW of it that utilities supply."""

    @cached_property
    def key(self) -> str:
        return max(self.duties, key=lambda duty: duty.heat).unit

    @property
    def main_feed(self) -> tuple[str, float]:
        """Its main compound, and its flow."""
        feeds = ((feed.mass_flow_kg_s or 0.0, feed.fractions) for feed in self.feeds)
        flow, fractions = max(feeds, key=lambda feed: feed[0], default=(0.0, {}))
        return max(fractions, key=fractions.__getitem__, default=""), flow

    def has(self, tag: str) -> bool:
        return any(folded(tag) == folded(unit.name) for unit in self.units)


def keep_one_case(extraction: Extraction, study: Study) -> Extraction:
    """Sections that start from the same feeds are alternatives, of which only one would be built.

    The one that needs most heating is studied, as it is the likeliest to be the plant before any improvement.
    """
    sections = {section.key: section for section in _sections(extraction)}
    by_feed = sorted(sections.values(), key=lambda section: section.main_feed)
    pairs = ((a, b) for index, a in enumerate(by_feed, 1) for b in by_feed[index : index + _NEIGHBOURS])
    twins = ((a.key, b.key) for a, b in pairs if _same_feeds(a, b) and _same_feeds(b, a))
    groups = [[sections[key] for key in keys] for keys in connected(sections, twins) if keys[1:]]
    wanted = study.separate_cases
    if wanted == TOGETHER:
        return extraction.noting(_finding(cases, None, is_settled=True) for cases in groups)
    if wanted and not any(case.has(wanted) for cases in groups for case in cases):
        known = [TOGETHER, *(unit.name for cases in groups for case in cases for unit in case.units)]
        return extraction.noting(faults=[f'separate_cases: no case has a unit "{wanted}". {nearest(wanted, known)}'])
    uses: dict[str, tuple[Use, str | None]] = {}
    findings = []
    for cases in groups:
        chosen = next((case for case in cases if wanted and case.has(wanted)), None)
        studied = chosen or max(cases, key=lambda case: case.heating)
        reason = f"in a separate case from the one with {studied.key}, which is studied"
        uses |= {duty.name: ("excluded", reason) for case in cases if case is not studied for duty in case.duties}
        findings.append(_finding(cases, studied, is_settled=chosen is not None))
    return extraction.reassigning(uses).noting(findings) if groups else extraction


def _sections(extraction: Extraction) -> Iterator[_Section]:
    flowsheet = extraction.flowsheet
    ports = {unit.name: (*unit.inlets, *unit.outlets) for unit in flowsheet.units}
    joins = [(streams[0], other) for streams in ports.values() for other in streams[1:]]
    for match in extraction.matches:
        hot, cold = (ports[extraction.duty[name].unit] for name in (match.hot, match.cold))
        joins += zip(hot[:1], cold[:1], strict=False)
    for names in connected(flowsheet.stream, joins):
        units = units_on(flowsheet, names)
        duties = [duty for unit in units for duty in extraction.duties_of[unit.name] if duty.use == "process"]
        if duties and any(unit.type in _MAKE_A_PLANT for unit in units):
            fed = (name for name in flowing(flowsheet, names) if name not in flowsheet.source_of)
            feeds = [flowsheet.stream[name] for name in fed if name not in extraction.utility_streams]
            yield _Section(units, duties, feeds, sum(extraction.on_utility(d) for d in duties if d.kind == "cold"))


def _same_feeds(section: _Section, other: _Section) -> bool:
    whole = sum(feed.mass_flow_kg_s or 0.0 for feed in section.feeds)
    shared = sum(feed.mass_flow_kg_s or 0.0 for feed in section.feeds if any(_alike(feed, f) for f in other.feeds))
    return shared >= _SAME_FEEDS * whole > 0


def _alike(first: MaterialStream, second: MaterialStream) -> bool:
    """To 2% in flow, 2 K, and 0.01 in each compound's share: what retyping a feed might change."""
    return (
        bool(first.fractions)
        and math.isclose(first.mass_flow_kg_s or 0.0, second.mass_flow_kg_s or 0.0, rel_tol=0.02)
        and abs((first.temperature_C or 0.0) - (second.temperature_C or 0.0)) <= 2
        and composition_gap(first, second) <= 0.01
    )


def _finding(cases: Sequence[_Section], studied: _Section | None, *, is_settled: bool) -> Finding:
    message = (
        f"The file holds {len(cases)} unconnected plants with the same feed, with {some_of([c.key for c in cases])}."
    )
    if studied is None:
        return Finding("separate-cases", "info", cases[0].key, f"{message} The study takes them together.")
    message += f" They are taken as alternatives, and only the one with {studied.key} is studied."
    if is_settled:
        return Finding("separate-cases", "info", studied.key, message)
    others = [case for case in cases if case is not studied]
    message += (
        f' In the study, separate_cases = "{others[0].key}" picks another, and separate_cases = "{TOGETHER}" takes '
        "them as trains that run side by side."
    )
    left_out = sum(case.heating or sum(duty.heat for duty in case.duties) for case in others)
    return Finding("separate-cases", "warning", studied.key, message, left_out)
