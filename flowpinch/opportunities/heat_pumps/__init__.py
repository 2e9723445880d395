"""A heat pump across a pinch, and refrigeration below ambient: first by a share of Carnot, then as real cycles."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from flowpinch.costing import defaults
from flowpinch.costing.machines import MachineTerms
from flowpinch.model.figures import celsius, kilowatts
from flowpinch.model.findings import Finding
from flowpinch.model.heat_pumps import Pumping, Pumpings
from flowpinch.model.table import Table
from flowpinch.opportunities.heat_pumps import machines
from flowpinch.opportunities.heat_pumps.costing import Costing
from flowpinch.opportunities.heat_pumps.machines import Builder, Lift
from flowpinch.opportunities.heat_pumps.refrigeration import Refrigerator
from flowpinch.opportunities.heat_pumps.search import Search
from flowpinch.pinch.baseline import Baseline
from flowpinch.properties.cycles import Refrigerant

_SHARES_OF_CAPITAL = 1.0, 0.5, 0.0
_SUBCOOLED_SHARES = 0.0, 0.25, 0.6
_NOTICEABLE = 1e-4


def study_heat_pumps(baseline: Baseline, terms: MachineTerms) -> Pumpings:
    finder = Finder(baseline, terms)
    estimate, cycles = finder.heat_pumps()
    chilling_estimate, chilling = finder.refrigeration()
    is_any = bool(estimate or cycles or chilling_estimate)
    findings = [*finder.findings, *(terms.findings("power", "heat_pump") if baseline.streams else ())]
    assumed = terms.assumptions(*(("power", "heat_pump") if is_any else ("power",))) if baseline.streams else {}
    return Pumpings(estimate, Table(cycles), chilling_estimate, chilling, assumed, Table(findings))


class Finder:
    def __init__(self, baseline: Baseline, terms: MachineTerms) -> None:
        self._baseline, self._terms, self._entry = baseline, terms, terms.study.heat_pump
        self.findings: list[Finding] = []
        if self._entry.refrigerants:
            self._refrigerants = machines.refrigerants(self._entry.refrigerants)

    def paying(self) -> Pumping | None:
        """A real cycle that repays its capital. Only the likeliest refrigerant is followed up, which is quicker."""
        if self._obstacle() or not (search := Search(self._costing("heat pump"), 1.0)).has_hope:
            return None
        best = search.best([build for fluid in self._refrigerants for build in self._builders(fluid)])
        return best if best and best.pays else None

    def heat_pumps(self) -> tuple[Pumping | None, list[Pumping]]:
        estimate, cycles = None, list[Pumping]()
        for share in () if (obstacle := self._obstacle()) else _SHARES_OF_CAPITAL:
            search = Search(self._costing("heat pump"), share)
            estimate = estimate or search.best([machines.by_carnot(self._entry.carnot_share)])
            if cycles := self._cycles(search):
                break
        if not any(each.pays for each in cycles):
            self.findings.append(Finding("no-heat-pump", "info", "heat pump", obstacle or _why_none(estimate, cycles)))
        return estimate, cycles

    def refrigeration(self) -> tuple[Pumping | None, Pumping | None]:
        if not self._baseline.streams:
            return None, None
        refrigerator = Refrigerator(self._costing("refrigeration", defaults.CONTRIBUTIONS["refrigeration"]))
        if refrigerator.load <= _NOTICEABLE * self._baseline.targets.cold_utility:
            return None, None
        if problem := next(self._unfit_for_refrigeration(refrigerator), None):
            self.findings.append(Finding("no-refrigeration", "warning", "refrigeration", problem))
            return None, None
        levels = refrigerator.levels(machines.by_carnot(self._entry.carnot_share, of_cooling=True))
        lifts = [Lift(level.evaporating, level.condensing) for level in levels]
        real = [each for lift in lifts if (each := machines.cascade(lift, self._refrigerants, self._entry.efficiency))]
        if len(real) < len(levels):
            message = f"No cascade of the refrigerants reaches {celsius(levels[-1].evaporating)}, so it is an estimate."
            self.findings.append(Finding("no-refrigeration", "warning", "refrigeration", message))
        return refrigerator.pumping(levels), refrigerator.pumping(real) if len(real) == len(levels) else None

    @cached_property
    def _refrigerants(self) -> list[Refrigerant]:
        """CoolProp takes seconds to load, so this waits until a cycle is wanted."""
        return machines.refrigerants(())

    def _costing(self, noun: str, most_contribution: float = float("inf")) -> Costing:
        given, usual = self._entry.dt_contribution, min(self._baseline.dt_min / 2, most_contribution)
        return Costing(self._baseline, self._terms, usual if given is None else given, noun)

    def _cycles(self, search: Search) -> list[Pumping]:
        found = (search.best(self._builders(fluid)) for fluid in (self._refrigerants if search.has_hope else ()))
        return sorted(filter(None, found), key=lambda each: -(each.net_saving or 0.0))

    def _builders(self, fluid: Refrigerant) -> list[Builder]:
        return [machines.one_stage(fluid, self._entry.efficiency, share) for share in _SUBCOOLED_SHARES]

    def _obstacle(self) -> str | None:
        if not self._baseline.streams:
            return "No process stream is heated or cooled."
        if self._baseline.placement.bill.cost is None:
            return (
                "None can be priced, as the utilities can't serve the process. `flowpinch costs` says what is missing."
            )
        return None

    def _unfit_for_refrigeration(self, refrigerator: Refrigerator) -> Iterator[str]:
        need = f"{kilowatts(refrigerator.load)} is too cold for any cooling water or air"
        if refrigerator.coolant is None or refrigerator.coolant.price is None:
            yield f"{need}, and there is none to condense against. Add one to the study."
        source = self._baseline.source
        if source and source.target < defaults.COLDEST_PRICED_C + 5:
            yield f"{need}, and some of it too cold for any machine."


def _why_none(estimate: Pumping | None, cycles: list[Pumping]) -> str:
    if cycles:
        return "None pays. The nearest saves more than its power costs, but does not repay its capital."
    if estimate:
        return "None can be built: no refrigerant does the lift in one stage at a profit. The estimate is all there is."
    return "None pays. No heat can be lifted across a pinch for less in power than it saves in utilities."
