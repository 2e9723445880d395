"""What the pinch engine finds: energy targets, curves, and why the existing network misses the targets."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, NamedTuple

from flowpinch.model.curve import Kind, Point
from flowpinch.model.immutable import immutable
from flowpinch.model.problem import Stream
from flowpinch.model.table import Table

PenaltyRule = Literal["cross-pinch", "heating-below-pinch", "cooling-above-pinch", "mixing", "soft-data", "imbalance"]


@immutable
class Pinch:
    """A temperature, in °C, across which no heat may flow if the targets are to be met."""

    shifted: float
    hot: float
    cold: float
    latent_above: bool = False
    """Latent heat at exactly this temperature belongs above the pinch."""

    def row(self) -> dict[str, object]:
        return {"shifted_C": self.shifted, "hot_C": self.hot, "cold_C": self.cold}


@immutable
class Targets:
    """The least heating and cooling, in kW, that any network can need at this minimum approach."""

    dt_min: float
    hot_utility: float
    cold_utility: float
    heat_recovery: float
    pinches: Table[Pinch]
    """Hottest first. A threshold problem, which needs only one utility, may have none."""
    divide: Pinch | None
    """What the existing network is held against: the first pinch, or else the end that needs no utility."""


@immutable
class Composites:
    """Points of (kW, °C), from the coldest. The cold curves start at the cold utility target."""

    hot: tuple[Point, ...]
    cold: tuple[Point, ...]
    shifted_hot: tuple[Point, ...]
    shifted_cold: tuple[Point, ...]
    grand: tuple[Point, ...]


@immutable
class Penalty:
    """The hot utility, in kW, that one unit costs beyond the target."""

    unit: str
    rule: PenaltyRule
    heat: float

    def row(self) -> dict[str, object]:
        return {"unit": self.unit, "rule": self.rule, "kW": self.heat}


class Revision(NamedTuple):
    """Streams that the study has in place of those that the plant was built with, on account of one unit."""

    unit: str
    rule: PenaltyRule
    before: tuple[Stream, ...]
    after: tuple[Stream, ...]


@immutable
class Existing:
    """The utilities, in kW, that the plant uses today."""

    hot_utility: float
    cold_utility: float
    penalties: Table[Penalty]
    """At the first pinch, worst first. They add up to the hot utility less its target."""
    at_other_pinches: tuple[tuple[Pinch, Table[Penalty]], ...] = ()


@immutable
class Span:
    """A stream, or one side of an exchanger, between its temperatures in °C."""

    inlet: float
    outlet: float
    heats: tuple[float, ...]
    """The kW in each region, from above the first pinch to below the last."""


@immutable
class Regions:
    pinches: tuple[Pinch, ...]
    """Hottest first. For a threshold problem, the end that needs no utility."""
    streams: Mapping[str, Span]
    sides: Mapping[tuple[str, Kind], Span]
    """By the exchanger's name. A utility's side is absent."""


@immutable
class Units:
    """The fewest exchangers, heaters and coolers."""

    overall: int
    """If heat may cross the pinches."""
    between_pinches: tuple[int, ...]
    """From the hottest region."""

    @property
    def total(self) -> int:
        return sum(self.between_pinches)

    def row(self) -> dict[str, object]:
        return {"total": self.total, "between_pinches": list(self.between_pinches), "overall": self.overall}


@immutable
class Balanced:
    """Composite curves with the utilities in them, as points of (kW, °C) from the coldest."""

    hot: tuple[Point, ...]
    cold: tuple[Point, ...]
    utilities: tuple[Point, ...]
    """The line that the utilities draw against the grand composite curve, on the shifted scale."""
