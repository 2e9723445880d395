"""The columns of a plant, as Python users hold them."""

from __future__ import annotations

from dataclasses import dataclass

from flowpinch.columns import report
from flowpinch.columns.results import ColumnResults
from flowpinch.columns.targeting import study_columns
from flowpinch.model.table import Json
from flowpinch.report.further import FurtherAnalysis, with_errors_of
from flowpinch.report.outline import Section
from flowpinch.report.result_json import heading
from flowpinch.result import Result


@dataclass(frozen=True, repr=False)
class Columns(ColumnResults, FurtherAnalysis):
    """Each column's curve, its scopes, and its place against the rest of the process."""

    def to_dict(self) -> Json:
        own = {"columns": self.columns.rows(), "findings": self.findings.rows()}
        return heading("flowpinch-columns/1", self.analysis) | own

    def chapter(self) -> Section:
        return report.section(self, self.analysis.economics.currency)

    def __repr__(self) -> str:
        return f"<Columns of {self.analysis.name!r}: {', '.join(column.name for column in self.columns) or 'none'}>"


def columns(analysis: Result) -> Columns:
    found = study_columns(analysis, analysis.baseline)
    return Columns(analysis=analysis, columns=found.columns, findings=with_errors_of(analysis, found.findings))
