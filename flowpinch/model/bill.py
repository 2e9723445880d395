"""What utilities cost. Money is in the study's currency and CO2 in tonnes, each for a year."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

from flowpinch.model.curve import Kind
from flowpinch.model.immutable import immutable


class Bill(NamedTuple):
    """None for what is not known."""

    cost: float | None
    co2: float | None

    def __sub__(self, other: Bill) -> Bill:
        return Bill(*(None if a is None or b is None else a - b for a, b in zip(self, other, strict=True)))

    def row(self) -> dict[str, object]:
        return {"cost_per_yr": self.cost, "co2_t_per_yr": self.co2}


def known_sum(amounts: Iterable[float | None]) -> float | None:
    """None if any is not known."""
    listed = list(amounts)
    return None if None in listed else math.fsum(amount or 0.0 for amount in listed)


@immutable
class Load:
    """One utility, used (hot) or raised (cold). What is raised may earn money, and so cost less than nothing."""

    name: str
    kind: Kind
    duty: float
    supply: float | None
    """°C. None for a utility that is simply hot or cold enough."""
    target: float | None
    bill: Bill

    def row(self) -> dict[str, object]:
        own = {"name": self.name, "kind": self.kind, "duty_kW": self.duty}
        return own | {"supply_C": self.supply, "target_C": self.target} | self.bill.row()
