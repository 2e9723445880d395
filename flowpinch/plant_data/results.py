"""What is found from a plant's readings."""

from __future__ import annotations

from typing import Literal

from flowpinch.model.bill import Bill
from flowpinch.model.immutable import immutable

Measured = Literal["temperature", "flow", "specific_heat", "cp", "duty"]
Status = Literal["reconciled", "unchecked", "left out"]

NOTICEABLE = 0.02
"""Standard deviations. A smaller adjustment is the rounding of figures that were computed, not measured."""
SPREAD = "uncertainty"
"""The code of the finding that says how far the readings' errors could move the answer."""
_UNITS: dict[Measured, str] = {
    "temperature": "°C",
    "flow": "kg/s",
    "specific_heat": "kJ/kgK",
    "cp": "kW/K",
    "duty": "kW",
}


@immutable
class Reading:
    """One instrument's figure, and what the balances make of it. An `unchecked` one is in no redundant balance."""

    instrument: str
    tag: str
    stream: str
    quantity: Measured
    measured: float
    uncertainty: float
    reconciled: float
    status: Status = "unchecked"

    @property
    def adjustment(self) -> float:
        return self.reconciled - self.measured

    @property
    def deviations(self) -> float:
        """Its adjustment, in standard deviations."""
        return self.adjustment / self.uncertainty

    def row(self) -> dict[str, object]:
        return {
            "instrument": self.instrument,
            "exchanger": self.tag,
            "stream": self.stream or None,
            "quantity": self.quantity,
            "unit": _UNITS[self.quantity],
            "measured": self.measured,
            "uncertainty": self.uncertainty,
            "reconciled": self.reconciled,
            "adjustment": self.adjustment,
            "status": self.status,
        }


@immutable
class Performance:
    """How well one exchanger transfers heat. Coefficients are overall, in kW/(m² K)."""

    tag: str
    area: float
    working: float
    design: float | None
    heating_saved: float | None = None
    """kW, were it alone cleaned back to its design. None for a heater or cooler, whose duty the process sets."""
    cooling_saved: float | None = None
    saving: Bill = Bill(None, None)

    @property
    def fouling(self) -> float | None:
        """m² K/kW, beyond what its design allows for: R = 1 / U_working − 1 / U_design."""
        return None if self.design is None else 1 / self.working - 1 / self.design

    def row(self) -> dict[str, object]:
        return {
            "name": self.tag,
            "area_m2": self.area,
            "working_kW_m2K": self.working,
            "design_kW_m2K": self.design,
            "fouling_m2K_kW": self.fouling,
            "heating_saved_kW": self.heating_saved,
            "cooling_saved_kW": self.cooling_saved,
            "saving_per_yr": self.saving.cost,
            "co2_saved_t_per_yr": self.saving.co2,
        }
