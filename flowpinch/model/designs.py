"""A network designed from scratch."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from flowpinch.model.findings import Finding
from flowpinch.model.problem import Problem
from flowpinch.model.rating import RatedUnit, Rating
from flowpinch.model.table import Table

Objective = Literal["energy", "cost"]


@dataclass(frozen=True)
class Evolved:
    """The design with one more loop broken."""

    loop: tuple[str, ...]
    removed: tuple[str, ...]
    rating: Rating
    penalty: float
    """The kW of heating beyond that of the first design."""

    def row(self) -> dict[str, object]:
        return {"loop": list(self.loop), "removed": list(self.removed), "penalty_kW": self.penalty} | self.rating.row()


@dataclass(frozen=True)
class Search:
    """The same seed and rounds give the same network again."""

    seed: int
    rounds: int
    seconds: float
    was_interrupted: bool

    def row(self) -> dict[str, object]:
        return {"seed": self.seed, "rounds": self.rounds, "seconds": self.seconds, "interrupted": self.was_interrupted}


@dataclass(frozen=True)
class Designed:
    objective: Objective
    problem: Problem
    """The streams that it serves, with the user's own utilities and no network."""
    rating: Rating
    heating_target: float
    units_target: int
    evolution: Table[Evolved]
    search: Search | None
    findings: Table[Finding]

    @property
    def exchangers(self) -> Table[RatedUnit]:
        return self.rating.exchangers

    @property
    def hot_utility(self) -> float:
        return self.rating.hot_utility

    @property
    def cold_utility(self) -> float:
        return self.rating.cold_utility

    @property
    def total_annual_cost(self) -> float | None:
        return self.rating.total_annual_cost
