"""A plant's cases, and what adds up over their hours."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from flowpinch.economics import defaults
from flowpinch.model.bill import Bill, known_sum
from flowpinch.model.findings import Finding
from flowpinch.model.immutable import immutable
from flowpinch.model.table import Table
from flowpinch.networks.retrofit.projects import Condition, Outcome, Rework
from flowpinch.result import Result

_NOTICEABLE = 1e-4
"""Of a case's heating. A smaller penalty is round-off."""
_WORTH_LISTING = 0.01
"""Of all that the offenders cost in one case."""


@immutable
class OperatingCase:
    name: str
    hours: float
    analysis: Result

    @property
    def weight(self) -> float:
        """Its own analysis prices a whole year of running. This is the share of that which it has."""
        return self.hours / (self.analysis.study.costs.hours or defaults.HOURS)

    def for_its_hours(self, yearly: Bill) -> Bill:
        return Bill(*(None if amount is None else amount * self.weight for amount in yearly))

    def megawatt_hours(self, heat: float) -> float:
        return heat * self.hours / 1e3

    @property
    def year(self) -> Year:
        """Its part of it."""
        targets, existing, money = self.analysis.targets, self.analysis.existing, self.analysis.economics
        firm = self.analysis.verdict.firm_money if self.analysis.verdict else None
        return Year(
            heating=self.megawatt_hours(existing.hot_utility) if existing else None,
            cooling=self.megawatt_hours(existing.cold_utility) if existing else None,
            heating_target=self.megawatt_hours(targets.hot_utility),
            cooling_target=self.megawatt_hours(targets.cold_utility),
            cost=self.for_its_hours(money.existing.bill).cost if money.existing else None,
            target_cost=self.for_its_hours(money.design.bill).cost,
            firm_saving=None if firm is None else firm * self.weight,
        )

    def row(self) -> dict[str, object]:
        targets, existing, verdict = self.analysis.targets, self.analysis.existing, self.analysis.verdict
        return {
            "name": self.name,
            "hours": self.hours,
            "grade": verdict.grade if verdict else None,
            "hot_utility_kW": existing.hot_utility if existing else None,
            "cold_utility_kW": existing.cold_utility if existing else None,
            "hot_target_kW": targets.hot_utility,
            "cold_target_kW": targets.cold_utility,
        } | self.year.row()


class Year(NamedTuple):
    """Heat is in MWh. What is in use today is None without a network."""

    heating: float | None
    cooling: float | None
    heating_target: float | None
    cooling_target: float | None
    cost: float | None
    target_cost: float | None
    firm_saving: float | None

    @classmethod
    def of(cls, cases: Iterable[OperatingCase]) -> Year:
        return cls(*map(known_sum, zip(*(case.year for case in cases), strict=True)))

    def row(self) -> dict[str, object]:
        heats = "hot_utility_MWh", "cold_utility_MWh", "hot_target_MWh", "cold_target_MWh"
        return dict(zip((*heats, "cost_per_yr", "target_cost_per_yr", "firm_saving_per_yr"), self, strict=True))


@immutable
class YearlyOffender:
    unit: str
    penalties: Mapping[str, float]
    """kW, by case."""
    heat: float
    """MWh a year."""
    cost: float | None
    in_every_case: bool

    def row(self) -> dict[str, object]:
        own = {"unit": self.unit, "kW": dict(self.penalties), "MWh_per_yr": self.heat, "cost_per_yr": self.cost}
        return own | {"in_every_case": self.in_every_case}


def offenders(cases: Sequence[OperatingCase]) -> Iterator[YearlyOffender]:
    """Each unit with a penalty in some case, at that case's own pinch, or that costs money across a utility's."""
    heats: dict[str, dict[str, float]] = defaultdict(lambda: {case.name: 0.0 for case in cases})
    costs: dict[str, dict[str, float]] = defaultdict(lambda: {case.name: 0.0 for case in cases})
    for case in cases:
        existing, today = case.analysis.existing, case.analysis.economics.existing
        for each in existing.penalties if existing else ():
            if existing and abs(each.heat) > _NOTICEABLE * existing.hot_utility:
                heats[each.unit][case.name] += each.heat
        for offender in today.offenders if today else ():
            costs[offender.unit][case.name] = offender.cost * case.weight
    is_priced = all(None not in (case.year.cost, case.year.target_cost) for case in cases)
    least = {case.name: _WORTH_LISTING * sum(abs(own[case.name]) for own in costs.values()) for case in cases}
    for unit in dict.fromkeys([*heats, *costs]):
        offends = [heats[unit][name] > 0 or costs[unit][name] > cost for name, cost in least.items()]
        if any(offends) or any(heats[unit].values()):
            heat = sum(case.megawatt_hours(heats[unit][case.name]) for case in cases)
            yield YearlyOffender(
                unit, heats[unit], heat, sum(costs[unit].values()) if is_priced else None, all(offends)
            )


class CaseRating(NamedTuple):
    """What a project does in one case. Heat is in kW, and the saving is for that case's hours."""

    case: str
    heating_saved: float
    cooling_saved: float
    steam_raised: float
    saving: Bill

    def row(self) -> dict[str, object]:
        heats = dict(zip(("heating_saved_kW", "cooling_saved_kW", "steam_raised_kW"), self[1:4], strict=True))
        return {"case": self.case, **heats, "saving_per_yr": self.saving.cost, "co2_saved_t_per_yr": self.saving.co2}


class Purchase(NamedTuple):
    """One unit's rework, in the case that asks most of it."""

    rework: Rework
    case: str

    def row(self) -> dict[str, object]:
        return self.rework.row() | {"sized_for": self.case}


@immutable
class YearlyProject:
    title: str
    instructions: tuple[str, ...]
    purchases: Table[Purchase]
    ratings: Table[CaseRating]
    heating_saved: float
    """MWh a year."""
    annual_factor: float
    conditions: tuple[Condition, ...]
    number: int = 0

    @property
    def saving(self) -> Bill:
        return Bill(*map(known_sum, zip(*(each.saving for each in self.ratings), strict=True)))

    @property
    def capital(self) -> float | None:
        return known_sum(each.rework.capital for each in self.purchases)

    @property
    def money(self) -> Outcome | None:
        saving, capital = self.saving.cost, self.capital
        if saving is None or capital is None:
            return None
        return Outcome(saving, capital, saving / self.annual_factor - capital if self.annual_factor else None)

    @property
    def net_saving(self) -> float | None:
        """A year, once the capital is being repaid."""
        return self.money and self.money.saving - self.annual_factor * self.money.capital

    def row(self) -> dict[str, object]:
        return {
            "number": self.number,
            "title": self.title,
            "heating_saved_MWh": self.heating_saved,
            "saving_per_yr": self.saving.cost,
            "co2_saved_t_per_yr": self.saving.co2,
            "capital": self.capital,
            "payback_yr": self.money and self.money.payback,
            "net_present_value": self.money and self.money.net_present_value,
            "is_conditional": bool(self.conditions),
        }


@immutable
class CaseResults:
    name: str
    cases: Table[OperatingCase]
    year: Year
    offenders: Table[YearlyOffender]
    """Worst first."""
    projects: Table[YearlyProject] | None
    """The greatest net saving first. None if they were not sought."""
    findings: Table[Finding]
