"""What could be built to make an existing network cheaper to run."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from flowpinch.model.economics import Bill
from flowpinch.model.findings import Finding
from flowpinch.model.network import Circuit
from flowpinch.model.rating import Rating
from flowpinch.model.table import Table

ChangeKind = Literal["new match", "new utility", "re-pipe", "switch utility", "move", "split"]


@dataclass(frozen=True)
class Change:
    kind: ChangeKind
    unit: str
    stream: str | None = None
    """On which it is moved, or gets its branch."""


@dataclass(frozen=True)
class Rework:
    """One unit whose duty, area or piping a project changes."""

    name: str
    duty_before: float
    duty: float
    area_before: float | None
    added_area: float | None
    capital: float | None

    def row(self) -> dict[str, object]:
        return {
            "name": self.name,
            "duty_before_kW": self.duty_before,
            "duty_kW": self.duty,
            "area_before_m2": self.area_before,
            "added_area_m2": self.added_area,
            "capital": self.capital,
        }


@dataclass(frozen=True)
class Project:
    """Each is a whole network, and its savings are against today's."""

    changes: tuple[Change, ...]
    rating: Rating
    exchangers: Table[Rework]
    heating_saved: float
    cooling_saved: float
    saving: Bill
    added_area: float | None
    capital: float | None
    net_saving: float | None
    """A year, once the capital is being repaid."""
    streams: frozenset[str]
    """Those of every unit whose duty or temperatures it changes."""
    eased_to: float | None = None
    """K: the approach that it keeps, where that is roomier than the minimum."""
    number: int | None = None
    independent_of: tuple[int, ...] = ()
    """The projects that can be built as well, with their savings added."""

    @property
    def structural_changes(self) -> int:
        return len(self.changes)

    @property
    def hot_utility(self) -> float:
        return self.rating.hot_utility

    @property
    def payback(self) -> float | None:
        cost = self.saving.cost
        return self.capital / cost if self.capital is not None and cost is not None and cost > 0 else None

    def row(self) -> dict[str, object]:
        return {
            "number": self.number,
            "structural_changes": self.structural_changes,
            "hot_utility_kW": self.hot_utility,
            "cold_utility_kW": self.rating.cold_utility,
            "heating_saved_kW": self.heating_saved,
            "cooling_saved_kW": self.cooling_saved,
            "saving_per_yr": self.saving.cost,
            "co2_saved_t_per_yr": self.saving.co2,
            "added_area_m2": self.added_area,
            "capital": self.capital,
            "payback_yr": self.payback,
            "net_saving_per_yr": self.net_saving,
            "eased_to_K": self.eased_to,
            "independent_of": list(self.independent_of),
        }


@dataclass(frozen=True)
class NetworkPinch:
    """The most heating that shifting loads can save, in kW, and the exchangers that then stop it."""

    heating_saved: float
    exchangers: tuple[str, ...]


@dataclass(frozen=True)
class Proposed:
    emat: float | None
    """None where each match needs the sum of its streams' contributions."""
    existing: Rating
    heating_target: float
    """Of the streams as built, at that approach."""
    loops: tuple[Circuit, ...]
    paths: tuple[Circuit, ...]
    network_pinch: NetworkPinch
    projects: Table[Project]
    """The greatest net saving first."""
    redesign: Project | None
    findings: Table[Finding]
