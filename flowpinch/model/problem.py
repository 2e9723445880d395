"""The stream data of a pinch study."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from flowpinch.model.curve import Curve, Kind, direction, opposite
from flowpinch.model.findings import Finding
from flowpinch.model.immutable import immutable
from flowpinch.model.network import Network

UtilityType = Literal["steam", "hot oil", "hot water", "flue gas", "cooling water", "air", "refrigeration"]

DEFAULT_DT_MIN = 10.0
"""K. It is the low end of the range for chemical plants in Linnhoff March (1998), section 6.2.7."""
HOW_READ = "table-read"
"""The code of the finding that says how a table's columns were read."""


@dataclass(frozen=True, slots=True)
class Stream:
    """A need for heating (cold) or cooling (hot)."""

    name: str
    kind: Kind
    segments: Curve
    """What the targets are computed from."""
    curve: Curve | None = None
    """The true curve that the segments stand for."""
    dt_contribution: float | None = None
    """This stream's share of the approach in any match, in K. By default half of the minimum approach."""
    film_coefficient: float | None = None
    """kW/(m² K)."""
    zone: str | None = None

    @property
    def supply(self) -> float:
        return self.segments.supply

    @property
    def target(self) -> float:
        return self.segments.target

    @property
    def duty(self) -> float:
        return self.segments.duty

    @property
    def segment_count(self) -> int:
        return sum(1 for _ in self.segments.segments())

    def contribution(self, dt_min: float) -> float:
        return dt_min / 2 if self.dt_contribution is None else self.dt_contribution

    def mirrored(self, dt_min: float) -> Stream:
        """One of the other kind with the same heat at the same shifted temperatures, which cancels it in a cascade."""
        return Stream(self.name, opposite(self.kind), self.segments.reversed(), None, -self.contribution(dt_min))

    def shift(self, dt_min: float) -> float:
        """What is added to its temperatures to put them on the shifted scale."""
        return direction(self.kind) * self.contribution(dt_min)

    def row(self) -> dict[str, object]:
        return {
            "name": self.name,
            "kind": self.kind,
            "supply_C": self.supply,
            "target_C": self.target,
            "duty_kW": self.duty,
            "segments": self.segment_count,
        }


@immutable
class Utility:
    name: str
    kind: Literal["hot", "cold", "both"]
    supply: float
    target: float
    price: float | None = None
    """For 1 kW over a year."""
    film_coefficient: float | None = None
    dt_contribution: float | None = None
    co2: float | None = None
    """Tonnes, for 1 kW over a year."""
    ambient: float | None = None
    """Marks a utility that is paid for by its flow, so that `target` is only a limit: for flue gas, the air that the
    fuel heats, and for cooling water, the return at which its price holds."""
    type: UtilityType | None = None
    """It is filled in with the prices, as a problem's utility states none."""


@immutable
class CostLaw:
    """An exchanger costs `annual_factor × (fixed + coefficient × m² ^ exponent)` a year."""

    fixed: float
    coefficient: float
    exponent: float
    annual_factor: float

    def capital(self, area: float, units: int) -> float:
        """For `area` m² shared evenly among `units`."""
        return units * (self.fixed + self.coefficient * math.pow(area / units, self.exponent)) if units else 0.0


@immutable
class Schedule:
    """When the streams of a batch process run, in hours. Its problem has their average over the cycle."""

    cycle: float
    times: Mapping[str, tuple[float, float]]
    """By stream, its start and its end."""


@immutable
class Problem:
    name: str
    streams: tuple[Stream, ...]
    dt_min: float = DEFAULT_DT_MIN
    utilities: tuple[Utility, ...] = ()
    costs: CostLaw | None = None
    network: Network | None = None
    """The exchangers that serve these streams today."""
    findings: tuple[Finding, ...] = field(default=(), compare=False)
    """From reading its file."""
    schedule: Schedule | None = None

    @property
    def coldest_target(self) -> float:
        """Of its hot streams, in °C. It is infinite if there are none."""
        return min((stream.target for stream in self.streams if stream.kind == "hot"), default=math.inf)
