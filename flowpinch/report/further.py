"""What can be reported, and the further analyses that are worked out from a study on request."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from flowpinch.adapters.source import FilePath, Source
from flowpinch.model.findings import Finding, worst_first
from flowpinch.model.immutable import immutable
from flowpinch.model.problem import Problem, Stream
from flowpinch.model.table import Json, Table
from flowpinch.report import result_json
from flowpinch.report.files import write_whole
from flowpinch.result import Result

if TYPE_CHECKING:
    from flowpinch.report.outline import Outline, Section


class Reported(ABC):
    """It can be printed, and written as a page or a workbook. Each renderer is loaded only when it is wanted."""

    @property
    @abstractmethod
    def sources(self) -> Sequence[Source]:
        """The files that it was made from, which are never written over."""

    @abstractmethod
    def to_dict(self) -> Json:
        """What its command prints with --json."""

    @abstractmethod
    def brief_outline(self) -> Outline:
        """What its command shows."""

    @abstractmethod
    def full_outline(self) -> Outline:
        """What its page and its workbook hold."""

    def write_report(self, path: FilePath, units: str = "si") -> None:
        """One HTML file that opens offline. `units` is "si", "kelvin" or "us"."""
        from flowpinch.report.page import page

        self._write(path, page(self.full_outline(), units))

    def write_workbook(self, path: FilePath, units: str = "si") -> None:
        from flowpinch.report.workbook import workbook

        self._write(path, workbook(self.full_outline(), units))

    def _write(self, path: FilePath, content: str | bytes) -> None:
        write_whole(path, content, inputs=[source.path for source in self.sources])


@immutable
class StudyReport(Reported):
    """A study, with a chapter on each of some further analyses."""

    result: Result
    including: Sequence[FurtherAnalysis] = ()

    @property
    def sources(self) -> Sequence[Source]:
        return self.result.sources

    def to_dict(self) -> Json:
        return result_json.document(self.result)

    def brief_outline(self) -> Outline:
        from flowpinch.report import study

        return study.summary(self.result)

    def full_outline(self) -> Outline:
        from flowpinch.report import study

        return study.in_full(self.result, [each.chapter() for each in self.including])


class CostReport(StudyReport):
    def brief_outline(self) -> Outline:
        from flowpinch.report import study

        return study.costs(self.result)


@dataclass(frozen=True, repr=False)
class FurtherAnalysis(Reported):
    """A subject describes its result once, as a `chapter`. That is its screen, and its part of the study's report."""

    analysis: Result

    @abstractmethod
    def chapter(self) -> Section: ...

    @property
    def sources(self) -> Sequence[Source]:
        return self.analysis.sources

    def brief_outline(self) -> Outline:
        from flowpinch.report import study

        return study.proposal(self.analysis, self.chapter())

    def full_outline(self) -> Outline:
        return StudyReport(self.analysis, [self]).full_outline()

    def _write_problem(self, path: FilePath, problem: Problem) -> None:
        from flowpinch.adapters import problem_json

        self._write(path, problem_json.write(problem))


def with_errors_of(result: Result, findings: Iterable[Finding]) -> Table[Finding]:
    """What makes the study unsound makes all that is worked out from it unsound."""
    return Table(worst_first([*(each for each in result.findings if each.level == "error"), *findings]))


def savable(result: Result, streams: tuple[Stream, ...]) -> Problem:
    """With the user's own utilities and costs, so that no assumption comes back as data."""
    law = None if "exchanger cost" in result.economics.assumptions else result.economics.cost_law
    utilities = result.appraisal.stated_utilities
    return replace(result.problem, streams=streams, utilities=utilities, costs=law, network=None)
