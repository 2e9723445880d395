"""Changes that are judged by targeting again: what they save at the target, and what they cost."""

from __future__ import annotations

from dataclasses import dataclass

from flowpinch.model.curve import Point
from flowpinch.model.economics import Bill
from flowpinch.model.problem import Stream


@dataclass(frozen=True)
class Gain:
    """How far the targets fall, in kW, and their utility bill."""

    heating: float
    cooling: float
    bill: Bill

    def row(self) -> dict[str, object]:
        return {
            "heating_saved_kW": self.heating,
            "cooling_saved_kW": self.cooling,
            "utility_saving_per_yr": self.bill.cost,
            "utility_co2_saved_t_per_yr": self.bill.co2,
        }


@dataclass(frozen=True)
class Scheme:
    """Machines, with the streams that they add to the process."""

    streams: tuple[Stream, ...]
    gain: Gain
    running: Bill
    """For their own power and fuel. Power that they make counts against it."""
    capital: float
    repayment: float
    """Of that capital, in a year."""
    grand: tuple[Point, ...]
    """The grand composite curve with them in it."""

    @property
    def saving(self) -> Bill:
        return self.gain.bill - self.running

    @property
    def net_saving(self) -> float | None:
        return None if self.saving.cost is None else self.saving.cost - self.repayment

    @property
    def pays(self) -> bool:
        return (self.net_saving or 0.0) > 0

    @property
    def payback(self) -> float | None:
        return self.capital / self.saving.cost if self.saving.cost and self.saving.cost > 0 else None

    def row(self) -> dict[str, object]:
        return self.gain.row() | {
            "running_cost_per_yr": self.running.cost,
            "saving_per_yr": self.saving.cost,
            "co2_saved_t_per_yr": self.saving.co2,
            "capital": self.capital,
            "payback_yr": self.payback,
            "net_saving_per_yr": self.net_saving,
            "pays": self.pays,
        }
