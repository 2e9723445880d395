"""The workbench's tabs: the report's own sections, with controls among them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from flowpinch.economics import report as economics
from flowpinch.extract import report as extraction
from flowpinch.model.decisions import decisions_in
from flowpinch.model.problem import HOW_READ
from flowpinch.report.display import Display
from flowpinch.report.figures import catalogue
from flowpinch.report.outline import Findings, Medium, Paragraph, Section
from flowpinch.report.study import Parts
from flowpinch.result import Result
from flowpinch.workbench import settings
from flowpinch.workbench.controls import Controls, Group, Part, ReadAgain, Runs, StudyText, Zoomable
from flowpinch.workbench.inspector import Inspector
from flowpinch.workbench.review import Review
from flowpinch.workbench.rulings import mending, question, rulings, suggestion


class Views:
    """Of one state of a review. They share their marks, so that a stream lights up in all of them."""

    def __init__(self, review: Review, units: str) -> None:
        result = review.answer()
        self._review, self.result, self.parts = review, result, Parts(result)
        self.controls = Controls(review.draft.document, Display.of(units, result.largest_duty), _tags_of(result))

    @cached_property
    def inspector(self) -> Inspector:
        return Inspector(self.result, self.controls, self.parts.draw)

    def verdict(self) -> Iterator[Part]:
        result, said, controls = self.result, self.parts.headline, self.controls
        yield said._replace(questions=(), steam="")
        weighty = [part.doubt for part in result.verdict.conditional] if result.verdict else []
        yield from (question(d, controls, asked.worth) for d, asked in zip(weighty, said.questions, strict=True))
        if others := [question(doubt, controls) for doubt in result.doubts if doubt not in weighty]:
            yield Group(f"Questions that the saving does not depend on now ({len(others)})", others, is_folded=True)
        yield rulings("Decisions", decisions_in(result.given), controls, result)
        yield Paragraph([said.steam] if said.steam else [])
        yield from self.parts.at_a_glance()
        yield from economics.restrictions(result)
        if read := [each for each in result.findings if each.code in (HOW_READ, "table-row-skipped")]:
            yield Group(
                "How the table was read", [Findings("", read), ReadAgain(self._review.plant.file.options_as_typed)]
            )
        if result.suggestions:
            yield Group("Worth a look", [suggestion(each, controls) for each in result.suggestions])

    def streams(self) -> Iterator[Part]:
        yield from self.parts.flowsheet().blocks
        yield replace(extraction.streams(self.result), title="Streams")
        yield extraction.left_out(self.result)

    def curves(self) -> Iterator[Part]:
        result = self.result
        if result.streams:
            yield settings.approach(result, self.controls)
            drawers = self.parts.draw.curves([result.snapshot], *catalogue.CURVES)
            yield Zoomable(dict(zip(catalogue.CURVES, drawers, strict=True)))
        yield from _titled(self.parts.time_slices())

    def network(self) -> Iterator[Part]:
        yield from self.parts.network().blocks
        if not self.result.existing:
            yield Paragraph(["The file has no exchangers. A new network can be designed under Projects."])
        yield from _titled(self.parts.readings())

    def costs(self) -> Iterator[Part]:
        yield from self.parts.costs().blocks

    def projects(self) -> Iterator[Part]:
        yield Runs()
        yield from _titled(*self._review.chapters().values())

    def findings(self) -> Iterator[Part]:
        yield from _titled(self.parts.findings(), self.parts.workings())

    def basis(self) -> Iterator[Part]:
        yield from self.parts.basis(has_chapters=True).blocks

    def settings(self) -> Iterator[Part]:
        result, controls = self.result, self.controls
        yield Group("Method", list(settings.method(result, controls)))
        yield Group("Utilities", list(settings.utilities(result, controls)))
        yield Group("Money", list(settings.prices(result, controls)))
        yield Group("The study file", [_study_text(self._review)])


TABS: dict[str, Callable[[Views], Iterator[Part]]] = {
    "Verdict": Views.verdict,
    "Streams": Views.streams,
    "Curves": Views.curves,
    "Network": Views.network,
    "Costs": Views.costs,
    "Projects": Views.projects,
    "Findings": Views.findings,
    "Basis": Views.basis,
    "Settings": Views.settings,
}


def to_mend(review: Review, units: str) -> Iterator[Part]:
    """In place of every tab, while the study does not fit the plant."""
    controls = Controls(review.draft.document, Display.of(units, None))
    yield from mending(review.faults, decisions_in(review.draft.reading().study), controls)
    yield Group("The study file", [_study_text(review)])


def _tags_of(result: Result) -> set[str]:
    units = result.flowsheet.units if result.flowsheet else ()
    streams = (keys[-1] for keys in result.study_keys.values())
    exchangers = (each.exchanger for each in result.appraisal.services)
    return {*streams, *(each.name for each in (*result.duties, *units, *result.streams, *exchangers))}


def _titled(*sections: Section) -> Sequence[Group]:
    return [Group(each.title, each.blocks) for each in sections if each.is_shown_on(Medium.PAGE)]


def _study_text(review: Review) -> StudyText:
    file = review.plant.file
    options = "".join(f' --read "{each}"' for each in file.options_as_typed)
    return StudyText(review.draft.text, f'flowpinch analyse "{file.label}" --study "{review.draft.path}"{options}')
