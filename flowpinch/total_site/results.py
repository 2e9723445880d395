"""Several plants that exchange heat only through the utilities that they share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal

from flowpinch.model.bill import Bill, Load
from flowpinch.model.curve import Point
from flowpinch.model.findings import Finding
from flowpinch.model.immutable import immutable
from flowpinch.model.table import Table
from flowpinch.pinch.results import Targets
from flowpinch.review.verdict import Verdict


@immutable
class Zone:
    """At its own targets."""

    name: str
    targets: Targets
    loads: Table[Load]

    def row(self) -> dict[str, object]:
        return {
            "name": self.name,
            "dt_min_K": self.targets.dt_min,
            "hot_utility_kW": self.targets.hot_utility,
            "cold_utility_kW": self.targets.cold_utility,
            "pinches": self.targets.pinches.rows(),
            "utilities": [{"name": each.name, "kind": each.kind, "duty_kW": each.duty} for each in self.loads],
        }


@immutable
class LevelBalance:
    """One utility across the site, in kW."""

    name: str
    kind: Literal["hot", "cold", "both"]
    temperatures: tuple[float, float] | None
    """The hotter first. None for what no utility can serve."""
    pressure: float | None
    """bar, for a steam main."""
    used: float
    """With what is used outside the process data."""
    raised: float
    """Or for a coolant, what it takes."""
    supplied: float
    """What fuel must make up, once all that is raised here or above has been used."""
    surplus: float
    """What is left for cooling."""
    work: float

    def row(self) -> dict[str, object]:
        return {
            "name": self.name,
            "kind": self.kind,
            "temperatures_C": self.temperatures and list(self.temperatures),
            "pressure_bar": self.pressure,
            "used_kW": self.used,
            "raised_kW": self.raised,
            "supplied_kW": self.supplied,
            "surplus_kW": self.surplus,
            "work_kW": self.work,
        }


@immutable
class SiteBalance:
    levels: Table[LevelBalance]
    """From the hottest."""
    fuel: float
    bill: Bill
    """For fuel and cooling, less the power that is made."""

    @property
    def hot_utility(self) -> float:
        return sum((level.supplied for level in self.levels), 0.0)

    @property
    def cold_utility(self) -> float:
        return sum((level.surplus for level in self.levels), 0.0)

    @property
    def recovered(self) -> float:
        """Through the utilities."""
        return sum((level.used - level.supplied for level in self.levels), 0.0)

    @property
    def cogeneration(self) -> float:
        return sum((level.work for level in self.levels), 0.0)

    @property
    def pinch(self) -> tuple[LevelBalance, LevelBalance] | None:
        """The coolest level that needs fuel, and the hottest that has heat to spare."""
        above = next((level for level in self.levels[::-1] if level.supplied), None)
        below = next((level for level in self.levels if level.surplus), None)
        return (above, below) if above and below else None

    def row(self) -> dict[str, object]:
        return {
            "hot_utility_kW": self.hot_utility,
            "cold_utility_kW": self.cold_utility,
            "recovered_kW": self.recovered,
            "fuel_kW": self.fuel,
            "cogeneration_kW": self.cogeneration,
            **self.bill.row(),
            "pinch": self.pinch and {"above": self.pinch[0].name, "below": self.pinch[1].name},
            "utilities": self.levels.rows(),
        }


@immutable
class SiteProject:
    plant: str
    title: str
    number: int | None
    """As `retrofit` numbers it. None for a heat pump."""
    capital: float

    def row(self) -> dict[str, object]:
        return {"plant": self.plant, "title": self.title, "number": self.number, "capital": self.capital}


@immutable
class ProjectPackage:
    """Projects that can all be built, with what they save together at the site's fence."""

    projects: Table[SiteProject]
    saving: Bill
    fuel_saved: float
    net_saving: float

    @property
    def capital(self) -> float:
        return sum(project.capital for project in self.projects)

    @property
    def payback(self) -> float | None:
        return self.capital / self.saving.cost if self.saving.cost else None

    def row(self) -> dict[str, object]:
        return {
            "capital": self.capital,
            "saving_per_yr": self.saving.cost,
            "co2_saved_t_per_yr": self.saving.co2,
            "fuel_saved_kW": self.fuel_saved,
            "payback_yr": self.payback,
            "net_saving_per_yr": self.net_saving,
            "projects": self.projects.rows(),
        }


@immutable
class SiteResults:
    name: str
    currency: str
    verdicts: Mapping[str, Verdict]
    """Of each plant that has a network."""
    zones: Table[Zone]
    source: tuple[Point, ...]
    """The site source profile, as points of (kW, °C) from the hottest."""
    sink: tuple[Point, ...]
    """From the coldest."""
    site: SiteBalance
    best_mains: SiteBalance | None
    """None if no other pressures cost less."""
    road_map: Table[ProjectPackage] | None
    """The greatest net saving first. None if it was not asked for."""
    payback: float
    assumptions: dict[str, str]
    findings: Table[Finding]
