"""Turbines whose exhaust heats the process."""

from __future__ import annotations

from typing import Literal

from flowpinch.economics.schemes import Scheme
from flowpinch.model.findings import Finding
from flowpinch.model.immutable import immutable
from flowpinch.model.table import Table

EngineKind = Literal["steam turbine", "gas turbine"]


@immutable
class Exhaust:
    """Steam at one back pressure, or the gas of a gas turbine."""

    supply: float
    target: float
    heat: float
    """kW that it gives to the process."""
    work: float
    flow: float
    """kg/s."""
    pressure: float | None = None
    """bar, for steam."""

    def row(self) -> dict[str, object]:
        return {
            "pressure_bar": self.pressure,
            "supply_C": self.supply,
            "target_C": self.target,
            "heat_kW": self.heat,
            "work_kW": self.work,
            "flow_kg_s": self.flow,
        }


@immutable
class Engine(Scheme):
    kind: EngineKind
    exhausts: Table[Exhaust]
    fuel: float

    @property
    def work(self) -> float:
        return sum(exhaust.work for exhaust in self.exhausts)

    @property
    def efficiency(self) -> float:
        """The share of its fuel that becomes work, or heat that the process needed."""
        return (self.work + self.gain.heating) / self.fuel

    def row(self) -> dict[str, object]:
        own = {"kind": self.kind, "work_kW": self.work, "fuel_kW": self.fuel, "total_efficiency": self.efficiency}
        return own | super().row() | {"exhausts": self.exhausts.rows()}


@immutable
class EngineResults:
    """Two alternatives, each for the same heating."""

    steam_turbine: Engine | None
    gas_turbine: Engine | None
    assumptions: dict[str, str]
    findings: Table[Finding]
