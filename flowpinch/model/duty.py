"""One side of one unit: the heat that a process stream takes or gives there."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from flowpinch.model.curve import Curve, Kind, direction
from flowpinch.model.immutable import immutable

if TYPE_CHECKING:
    from flowpinch.model.flowsheet import Port

Part = Literal[
    "heater", "exchanger", "condenser", "reboiler", "side duty", "reactor", "drum", "pipe", "unknown", "steam", "stream"
]
Use = Literal["process", "utility", "excluded"]
Method = Literal[
    "model",
    "simulator",
    "tabulated",
    "isothermal",
    "no composition",
    "nearest model",
    "straight pieces",
    "straight line",
    "one phase",
    "latent heat last",
]
Placed = Literal["no temperature", "at boiling", "moved to boiling"]

NEGLIGIBLE_KW = 1e-6
"""A milliwatt. Simulators store less than that for a unit that does nothing."""


@immutable
class Basis:
    """How a curve was drawn, and so how far its shape can be trusted."""

    method: Method
    model: str | None = None
    cause: str | None = None
    """Why the flowsheet's own model could not draw it."""
    model_duty: float | None = None
    """The model's own enthalpy change in kW between the flowsheet's two states. None where the duty placed one."""
    placed: Placed | None = None
    """Why an end was placed by the duty, which leaves the model no way to check that duty."""
    duty_by_temperatures: float | None = None
    """For an end that was moved: the model's duty in kW, had the end been left at its stated temperature."""
    end_shift: float = 0.0
    """The furthest that the fit moved either end, in K."""


@immutable
class Duty:
    name: str
    """Unique: the unit's name, with the part where the unit has several duties."""
    unit: str
    tag: str
    part: Part
    kind: Kind
    curve: Curve
    basis: Basis
    vapour_fractions: tuple[float, ...] = ()
    """At each point of the curve, where they are known."""
    inlet: str | None = None
    outlet: str | None = None
    stage: int | None = None
    use: Use = "process"
    reason: str | None = None
    """Why it is not process heat."""

    @property
    def heat(self) -> float:
        return self.curve.duty

    @property
    def heat_added(self) -> float:
        return direction(self.kind) * self.heat

    def is_at(self, port: Port) -> bool:
        if port.duty is not None:
            return (self.unit, self.name) == (port.unit, f"{port.unit} {port.duty}")
        return port.unit == self.unit and port.part in (None, self.part) and port.stage in (None, self.stage)

    def row(self) -> dict[str, object]:
        return {
            "name": self.name,
            "unit": self.tag,
            "part": self.part,
            "kind": self.kind,
            "duty_kW": self.heat,
            "inlet_C": self.curve.supply,
            "outlet_C": self.curve.target,
            "use": self.use,
            "reason": self.reason,
            "model_duty_kW": self.basis.model_duty,
            "property_model": self.basis.model,
            "method": self.basis.method,
        }
