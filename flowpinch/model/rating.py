"""A network with its temperatures, areas and costs worked out."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from flowpinch.model.economics import Bill, Load
from flowpinch.model.network import Exchanger, Network, mixers_on
from flowpinch.model.table import Table

Role = Literal["match", "heater", "cooler"]
Ends = tuple[float, float]
"""°C at the inlet and the outlet."""

_LEAST_BELIEVABLE = 0.2


@dataclass(frozen=True)
class RatedUnit:
    exchanger: Exchanger
    role: Role
    hot_ends: Ends | None
    """None for a utility that is not one of those on offer."""
    cold_ends: Ends | None
    approach: float | None
    """K, at the closest point along it."""
    least_approach: float
    area: float | None
    capital: float | None
    loads: tuple[Load, ...]
    bill: Bill

    @property
    def name(self) -> str:
        return self.exchanger.name

    @property
    def duty(self) -> float:
        return self.exchanger.duty

    @property
    def installed_area(self) -> float | None:
        """The stated area, unless it is so small that it must be a simulator's default."""
        stated = self.exchanger.area
        return stated if stated and stated >= _LEAST_BELIEVABLE * (self.area or 0.0) else self.area

    def row(self) -> dict[str, object]:
        (hot_in, hot_out), (cold_in, cold_out) = (ends or (None, None) for ends in (self.hot_ends, self.cold_ends))
        return {
            "name": self.name,
            "role": self.role,
            "hot": self.exchanger.hot,
            "cold": self.exchanger.cold,
            "duty_kW": self.duty,
            "hot_inlet_C": hot_in,
            "hot_outlet_C": hot_out,
            "cold_inlet_C": cold_in,
            "cold_outlet_C": cold_out,
            "closest_approach_K": self.approach,
            "area_m2": self.area,
            "capital": self.capital,
        }


@dataclass(frozen=True)
class Rating:
    network: Network
    exchangers: Table[RatedUnit]
    loads: Table[Load]
    bill: Bill
    area: float | None
    capital: float | None
    """To build it all new."""
    total_annual_cost: float | None
    faults: tuple[str, ...]
    """Why it can't be built. A network with a fault is never shown."""

    @cached_property
    def unit(self) -> dict[str, RatedUnit]:
        return {unit.name: unit for unit in self.exchangers}

    @property
    def hot_utility(self) -> float:
        return sum((unit.duty for unit in self.exchangers if unit.role == "heater"), 0.0)

    @property
    def cold_utility(self) -> float:
        return sum((unit.exchanger.load("hot") for unit in self.exchangers if unit.role == "cooler"), 0.0)

    @property
    def units(self) -> int:
        return len(self.exchangers)

    @property
    def splits(self) -> int:
        return sum(1 for path in self.network.paths.values() for _ in mixers_on(path))

    def row(self) -> dict[str, object]:
        return {
            "hot_utility_kW": self.hot_utility,
            "cold_utility_kW": self.cold_utility,
            "units": self.units,
            "splits": self.splits,
            "area_m2": self.area,
            "capital": self.capital,
            "utility_cost_per_yr": self.bill.cost,
            "co2_t_per_yr": self.bill.co2,
            "total_annual_cost": self.total_annual_cost,
        }
