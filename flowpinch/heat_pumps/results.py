"""Heat pumps and refrigeration. Temperatures are the refrigerant's own."""

from __future__ import annotations

from flowpinch.economics.schemes import Scheme
from flowpinch.model.findings import Finding
from flowpinch.model.immutable import immutable
from flowpinch.model.table import Table
from flowpinch.properties.cycles import Cycle


@immutable
class Machine:
    """It lifts heat from one temperature to another."""

    evaporating: float
    condensing: float
    work_share: float
    """Its power, for each kW that it gives."""
    cycles: Table[Cycle]
    """From the coldest. There are none in an estimate by a share of Carnot."""
    heat_given: float = 1.0

    @property
    def power(self) -> float:
        return self.work_share * self.heat_given

    @property
    def heat_taken(self) -> float:
        return self.heat_given - self.power

    @property
    def heating_cop(self) -> float:
        return 1 / self.work_share

    @property
    def cooling_cop(self) -> float:
        return self.heating_cop - 1

    @property
    def refrigerants(self) -> list[str]:
        return [cycle.refrigerant for cycle in self.cycles]

    def row(self) -> dict[str, object]:
        return {
            "evaporating_C": self.evaporating,
            "condensing_C": self.condensing,
            "heat_taken_kW": self.heat_taken,
            "heat_given_kW": self.heat_given,
            "power_kW": self.power,
            "heating_cop": self.heating_cop,
            "cooling_cop": self.cooling_cop,
            "cycles": self.cycles.rows(),
        }


@immutable
class HeatPumpScheme(Scheme):
    machines: Table[Machine]
    """One heat pump, or each level of refrigeration from the warmest."""
    break_even_price: float | None
    """For a MWh of power: at this it would just repay its capital."""

    @property
    def power(self) -> float:
        return sum(machine.power for machine in self.machines)

    def row(self) -> dict[str, object]:
        own = {"power_kW": self.power, "break_even_power_price_per_MWh": self.break_even_price}
        return own | super().row() | {"machines": self.machines.rows()}


@immutable
class HeatPumpResults:
    estimate: HeatPumpScheme | None
    """The best heat pump by a share of Carnot."""
    cycles: Table[HeatPumpScheme]
    """The best with each refrigerant that can do it, the best first."""
    refrigeration_estimate: HeatPumpScheme | None
    refrigeration: HeatPumpScheme | None
    """The same levels, as real cycles."""
    assumptions: dict[str, str]
    findings: Table[Finding]

    @property
    def best(self) -> HeatPumpScheme | None:
        """A real cycle, if any pays."""
        return next((each for each in self.cycles if each.pays), None)
