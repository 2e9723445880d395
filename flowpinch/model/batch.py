"""What became of each file of a batch."""

from __future__ import annotations

from typing import Literal, NamedTuple

from flowpinch.model.verdict import Grade

Status = Literal["done", "failed", "timed out", "crashed", "not reached"]


class SummaryRow(NamedTuple):
    """The fields are the columns of the summary, and so carry their units."""

    file: str
    status: Status
    dt_min_K: float | None = None
    hot_target_kW: float | None = None
    cold_target_kW: float | None = None
    hot_existing_kW: float | None = None
    cold_existing_kW: float | None = None
    pinch_hot_C: float | None = None
    pinch_cold_C: float | None = None
    target_cost_per_yr: float | None = None
    existing_cost_per_yr: float | None = None
    currency: str | None = None
    prices: Literal["assumed", "stated"] | None = None
    worst_unit: str | None = None
    worst_penalty_kW: float | None = None
    errors: int | None = None
    warnings: int | None = None
    reason: str | None = None
    """Why there is no result, or else the result's first error."""
    result: str | None = None
    grade: Grade | None = None
    firm_saving_kW: float | None = None
    conditional_saving_kW: float | None = None
    firm_saving_per_yr: float | None = None
    steam_raising_kW: float | None = None
    settle_first: str | None = None


class Summary(NamedTuple):
    rows: list[SummaryRow]
    reused: int
    strays: int
    """Results in the folder that belong to no row."""

    @property
    def failures(self) -> list[SummaryRow]:
        return [row for row in self.rows if row.status != "done"]
