"""Distillation columns: what each could do without, and where it lies against the rest of the process."""

from __future__ import annotations

from typing import Literal, NamedTuple

from flowpinch.economics.schemes import Gain
from flowpinch.model.curve import Point
from flowpinch.model.findings import Finding
from flowpinch.model.immutable import immutable
from flowpinch.model.table import Table

Position = Literal["above", "below", "across", "alone"]
ScopeKind = Literal["less reflux", "feed heating", "feed cooling", "side condenser", "side reboiler"]


class StagePoint(NamedTuple):
    stage: float
    """From 1 at the top. A feed's pinch lies between two stages."""
    temperature: float
    heat: float

    def row(self) -> dict[str, object]:
        return {"stage": self.stage, "temperature_C": self.temperature, "heat_kW": self.heat}


@immutable
class ColumnCurve:
    """The column grand composite curve: the heat that passes each stage beyond what its separation needs."""

    points: Table[StagePoint]
    keys: tuple[str, str]
    """The light and the heavy."""
    enthalpies: str
    """Where they come from."""
    model_condenser: float | None
    """kW at that end, before the curve was fitted to the simulator's duty."""
    model_reboiler: float | None
    reflux_ratio: float | None
    least_reflux_ratio: float | None

    @property
    def pinch(self) -> StagePoint:
        return min(self.points, key=lambda point: point.heat)

    def row(self) -> dict[str, object]:
        return {
            "points": self.points.rows(),
            "pinch": self.pinch.row(),
            "light_key": self.keys[0],
            "heavy_key": self.keys[1],
            "enthalpies": self.enthalpies,
            "model_condenser_kW": self.model_condenser,
            "model_reboiler_kW": self.model_reboiler,
            "reflux_ratio": self.reflux_ratio,
            "minimum_reflux_ratio": self.least_reflux_ratio,
        }


@immutable
class Scope:
    """Heat that the reboiler or the condenser could do without, or hand to a milder temperature."""

    kind: ScopeKind
    heat: float
    stage: int
    temperature: float
    feed: str | None = None
    gain: Gain | None = None
    """None where the study leaves the column's duties out."""

    def row(self) -> dict[str, object]:
        own = {"kind": self.kind, "heat_kW": self.heat, "stage": self.stage, "temperature_C": self.temperature}
        return own | {"feed": self.feed, "gain": self.gain and self.gain.row()}


@immutable
class EndDuty:
    duty: float
    temperature: float
    """The coldest of a condenser, or the hottest of a reboiler."""

    def row(self) -> dict[str, object]:
        return {"duty_kW": self.duty, "temperature_C": self.temperature}


@immutable
class PressureShift:
    pressure: float
    """bar, where `ColumnStudy.pressure` is."""
    position: Position
    condenser: EndDuty | None
    reboiler: EndDuty | None
    gain: Gain

    def row(self) -> dict[str, object]:
        ends = {"condenser": self.condenser and self.condenser.row(), "reboiler": self.reboiler and self.reboiler.row()}
        return {"pressure_bar": self.pressure, "position": self.position, **ends, "gain": self.gain.row()}


@immutable
class ColumnPlacement:
    """Against the background: every other stream, other columns' included."""

    position: Position
    pinch: float | None
    """The background's, shifted. For a threshold problem, the end that needs no utility."""
    is_threshold: bool
    fits: bool
    """Within the background's grand composite curve, so that it adds no more heating than it keeps."""
    added_heating: float
    """To the background's target."""
    background: tuple[Point, ...]
    box: tuple[Point, ...]
    """The column's own duties, on the shifted scale."""
    shifts: Table[PressureShift]
    """The best first."""

    def row(self) -> dict[str, object]:
        return {
            "position": self.position,
            "background_pinch_shifted_C": self.pinch,
            "background_is_threshold": self.is_threshold,
            "fits": self.fits,
            "added_heating_kW": self.added_heating,
            "pressure_shifts": self.shifts.rows(),
        }


@immutable
class ColumnStudy:
    name: str
    pressure: float | None
    """bar, at the condenser, or else at the reboiler."""
    condenser: EndDuty | None
    reboiler: EndDuty | None
    curve: ColumnCurve | None
    scopes: Table[Scope]
    placement: ColumnPlacement | None
    """None where it has no duty in the study."""

    def row(self) -> dict[str, object]:
        parts = {name: getattr(self, name) for name in ("condenser", "reboiler", "curve", "placement")}
        own = {"name": self.name, "pressure_bar": self.pressure, "scopes": self.scopes.rows()}
        return own | {name: part and part.row() for name, part in parts.items()}


@immutable
class ColumnResults:
    columns: Table[ColumnStudy]
    findings: Table[Finding]
