"""Heat pumps and engines for an analysis."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from flowpinch.adapters import problem_json
from flowpinch.api.extension import Outlined, savable, with_errors_of
from flowpinch.costing.machines import MachineTerms
from flowpinch.model.engines import PlacedEngines
from flowpinch.model.errors import InputError
from flowpinch.model.heat_pumps import Pumpings
from flowpinch.model.names import folded
from flowpinch.model.schemes import Scheme
from flowpinch.opportunities.engines import place_engines
from flowpinch.opportunities.engines.existing import across_the_pinch
from flowpinch.opportunities.heat_pumps import study_heat_pumps
from flowpinch.report.chapters import engines as engines_chapter
from flowpinch.report.chapters import heat_pumps as heat_pumps_chapter
from flowpinch.report.chapters.schemes import document
from flowpinch.report.display import Display
from flowpinch.report.outline import Outline
from flowpinch.report.result_json import heading

if TYPE_CHECKING:
    from flowpinch.api.analysis import Analysis, FilePath


@dataclass(frozen=True, repr=False)
class HeatPumps(Pumpings, Outlined):
    """The heat pump that pays best across a pinch, and the levels of refrigeration."""

    def to_dict(self) -> dict[str, Any]:
        schemes = {name: document(getattr(self, name)) for name in _SINGLE_PUMPINGS}
        cycles = {"cycles": [document(each) for each in self.cycles]}
        return _opening("flowpinch-heatpump/1", self) | schemes | cycles | {"findings": self.findings.rows()}

    def write_problem(self, path: FilePath, choice: str | None = None) -> None:
        """As problem JSON, with the streams of `choice` added: a refrigerant, "estimate" or "refrigeration"."""
        choices: dict[str, Scheme | None] = {each.machines[0].refrigerants[0]: each for each in self.cycles}
        choices |= {"refrigeration": self.refrigeration or self.refrigeration_estimate, "estimate": self.estimate}
        _write_with(choices, choice, path, self.analysis)

    def _outline(self, display: Display) -> Outline:
        analysis = self.analysis
        return heat_pumps_chapter.outline(self, analysis.composites.grand, analysis.economics.currency, display)

    def __repr__(self) -> str:
        found = f"{self.best.machines[0].heat_given:.6g} kW pays best" if self.best else "none pays"
        return f"<Heat pumps for {self.analysis.name!r}: {found}>"


@dataclass(frozen=True, repr=False)
class Engines(PlacedEngines, Outlined):
    """A back-pressure steam turbine and a gas turbine, as alternatives."""

    def to_dict(self) -> dict[str, Any]:
        schemes = {"steam_turbine": document(self.steam_turbine), "gas_turbine": document(self.gas_turbine)}
        return _opening("flowpinch-engines/1", self) | schemes | {"findings": self.findings.rows()}

    def write_problem(self, path: FilePath, choice: str | None = None) -> None:
        """The streams with the exhaust of the "steam" or the "gas" turbine, as problem JSON."""
        _write_with({"steam": self.steam_turbine, "gas": self.gas_turbine}, choice, path, self.analysis)

    def _outline(self, display: Display) -> Outline:
        analysis = self.analysis
        return engines_chapter.outline(self, analysis.composites.grand, analysis.economics.currency, display)

    def __repr__(self) -> str:
        works = (f"{each.kind} {each.work:.6g} kW" for each in (self.steam_turbine, self.gas_turbine) if each)
        return f"<Engines for {self.analysis.name!r}: {', '.join(works) or 'none'}>"


_SINGLE_PUMPINGS = "best", "estimate", "refrigeration", "refrigeration_estimate"


def heat_pumps(analysis: Analysis) -> HeatPumps:
    with _faults_of_the_study(analysis):
        found = study_heat_pumps(analysis._baseline, _terms(analysis))
    return HeatPumps(analysis=analysis, **vars(replace(found, findings=with_errors_of(analysis, found.findings))))


def engines(analysis: Analysis) -> Engines:
    with _faults_of_the_study(analysis):
        found = place_engines(analysis._baseline, analysis._appraisal.stated_utilities, _terms(analysis))
    findings = with_errors_of(analysis, [*found.findings, *across_the_pinch(analysis)])
    return Engines(analysis=analysis, **vars(replace(found, findings=findings)))


def _terms(analysis: Analysis) -> MachineTerms:
    economics = analysis.economics
    return MachineTerms(analysis.study, economics.cost_law, has_own_prices="prices" not in economics.assumptions)


@contextmanager
def _faults_of_the_study(analysis: Analysis) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.in_file(analysis.study_source.name if analysis.study_source else "study") from None


def _opening(format_: str, found: HeatPumps | Engines) -> dict[str, Any]:
    opening = heading(format_, found.analysis)
    grand = [list(point) for point in found.analysis.composites.grand]
    return opening | {"assumed": opening["assumed"] | found.assumptions, "grand_before": grand}


def _write_with(choices: Mapping[str, Scheme | None], choice: str | None, path: FilePath, analysis: Analysis) -> None:
    """By default, the first that there is."""
    known = {name: scheme for name, scheme in choices.items() if scheme}
    chosen = next((scheme for name, scheme in known.items() if choice is None or folded(name) == folded(choice)), None)
    if chosen is None:
        fault = f'there is no "{choice}". Choose from {", ".join(known)}.' if known else "none was found to save."
        raise InputError(fault, file=analysis.source.name)
    analysis._write(path, problem_json.write(savable(analysis, (*analysis.streams, *chosen.streams))))
