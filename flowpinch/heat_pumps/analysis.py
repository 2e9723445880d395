"""Heat pumps and refrigeration, as Python users hold them."""

from __future__ import annotations

from dataclasses import dataclass, replace

from flowpinch.adapters.source import FilePath
from flowpinch.economics.schemes import Scheme
from flowpinch.heat_pumps import report
from flowpinch.heat_pumps.results import HeatPumpResults
from flowpinch.heat_pumps.search import study_heat_pumps
from flowpinch.model.table import Json
from flowpinch.report.further import with_errors_of
from flowpinch.report.outline import Section
from flowpinch.report.schemes import SchemeAnalysis, scheme_document
from flowpinch.result import Result

_SINGLE_SCHEMES = "best", "estimate", "refrigeration", "refrigeration_estimate"


@dataclass(frozen=True, repr=False)
class HeatPumps(HeatPumpResults, SchemeAnalysis):
    """The heat pump that pays best across a pinch, and the levels of refrigeration."""

    def to_dict(self) -> Json:
        return {
            **self._opening("flowpinch-heatpump/1", self.assumptions),
            **{name: scheme_document(getattr(self, name)) for name in _SINGLE_SCHEMES},
            "cycles": [scheme_document(each) for each in self.cycles],
            "findings": self.findings.rows(),
        }

    def write_problem(self, path: FilePath, choice: str | None = None) -> None:
        """As problem JSON, with the streams of `choice` added: a refrigerant, "estimate" or "refrigeration"."""
        choices: dict[str, Scheme | None] = {each.machines[0].refrigerants[0]: each for each in self.cycles}
        choices |= {"refrigeration": self.refrigeration or self.refrigeration_estimate, "estimate": self.estimate}
        self._write_scheme(path, choices, choice)

    def chapter(self) -> Section:
        return report.section(self, self.analysis.composites.grand, self.analysis.economics.currency)

    def __repr__(self) -> str:
        found = f"{self.best.machines[0].heat_given:.6g} kW pays best" if self.best else "none pays"
        return f"<Heat pumps for {self.analysis.name!r}: {found}>"


def heat_pumps(analysis: Result) -> HeatPumps:
    with analysis.faults_of_the_study():
        found = study_heat_pumps(analysis.baseline, analysis.machine_terms)
    return HeatPumps(analysis=analysis, **vars(replace(found, findings=with_errors_of(analysis, found.findings))))
