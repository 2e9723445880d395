"""Heat engines, as Python users hold them."""

from __future__ import annotations

from dataclasses import dataclass, replace

from flowpinch.adapters.source import FilePath
from flowpinch.engines import report
from flowpinch.engines.results import EngineResults
from flowpinch.engines.turbines import across_the_pinch, place_engines
from flowpinch.model.table import Json
from flowpinch.report.further import with_errors_of
from flowpinch.report.outline import Section
from flowpinch.report.schemes import SchemeAnalysis, scheme_document
from flowpinch.result import Result


@dataclass(frozen=True, repr=False)
class Engines(EngineResults, SchemeAnalysis):
    """A back-pressure steam turbine and a gas turbine, as alternatives."""

    def to_dict(self) -> Json:
        return {
            **self._opening("flowpinch-engines/1", self.assumptions),
            "steam_turbine": scheme_document(self.steam_turbine),
            "gas_turbine": scheme_document(self.gas_turbine),
            "findings": self.findings.rows(),
        }

    def write_problem(self, path: FilePath, choice: str | None = None) -> None:
        """The streams with the exhaust of the "steam" or the "gas" turbine, as problem JSON."""
        self._write_scheme(path, {"steam": self.steam_turbine, "gas": self.gas_turbine}, choice)

    def chapter(self) -> Section:
        return report.section(self, self.analysis.composites.grand, self.analysis.economics.currency)

    def __repr__(self) -> str:
        works = (f"{each.kind} {each.work:.6g} kW" for each in (self.steam_turbine, self.gas_turbine) if each)
        return f"<Engines for {self.analysis.name!r}: {', '.join(works) or 'none'}>"


def engines(analysis: Result) -> Engines:
    with analysis.faults_of_the_study():
        found = place_engines(analysis.baseline, analysis.appraisal.stated_utilities, analysis.machine_terms)
    findings = with_errors_of(analysis, [*found.findings, *across_the_pinch(analysis)])
    return Engines(analysis=analysis, **vars(replace(found, findings=findings)))
