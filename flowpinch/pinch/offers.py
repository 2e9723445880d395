"""The ways in which utilities can be used: each as a heat source, a heat sink, or both."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from flowpinch.model.curve import Curve, Kind, direction
from flowpinch.model.economics import Bill
from flowpinch.model.problem import Stream, Utility
from flowpinch.pinch.cascade import Floats, share_above


@dataclass(frozen=True)
class Offer:
    utility: Utility
    kind: Kind
    supply: float
    target: float
    contribution: float
    credit: float | None = None
    """What a kW of it earns, where that is less than its listed price."""

    @property
    def shifted_supply(self) -> float:
        return self.supply + direction(self.kind) * self.contribution

    @property
    def shifted_ends(self) -> tuple[float, float]:
        """The hotter first."""
        inlet = self.shifted_supply
        outlet = inlet + (self.target - self.supply)
        return (inlet, outlet) if self.kind == "hot" else (outlet, inlet)

    @property
    def extremity(self) -> float:
        """How hot a hot utility is, or how cold a cold one."""
        return -direction(self.kind) * sum(self.shifted_ends) / 2

    @property
    def price(self) -> float | None:
        """Of a kW that reaches the process, for a year."""
        if self.credit is not None:
            return -self.credit
        return None if self.utility.price is None else self.utility.price * self.bought

    @property
    def is_raised(self) -> bool:
        return self.utility.kind == "both" and self.kind == "cold"

    @property
    def may_stop_short(self) -> bool:
        """Its target is only a limit, as a flue gas's stack is, or cooling water's return."""
        return self.utility.ambient is not None

    @property
    def bought(self) -> float:
        """For a kW that reaches the process. What stops short is paid for by its flow, as if it went all the way."""
        if self.utility.ambient is not None:
            return (self.supply - self.utility.ambient) / (self.supply - self.target)
        return -1.0 if self.is_raised else 1.0

    def bill(self, duty: float) -> Bill:
        rates = self.price, None if self.utility.co2 is None else self.utility.co2 * self.bought
        return Bill(*(None if rate is None else 0.0 + rate * duty for rate in rates))

    def stream(self, duty: float) -> Stream:
        curve = Curve.straight(self.supply, self.target, duty)
        return Stream(self.utility.name, self.kind, curve, None, self.contribution, self.utility.film_coefficient)

    def heat_passed(self, levels: Floats) -> Floats:
        """What a kW of it adds to the cascade just above and just below each level, and at the very bottom."""
        shares = np.append(share_above(*self.shifted_ends, levels), 1.0)
        return shares if self.kind == "hot" else -shares


def offers(utilities: Sequence[Utility], dt_min: float) -> list[Offer]:
    """What is raised earns its price, but no more than the cheapest utility that could raise it instead.

    Otherwise the cheapest network would be a boiler house.
    """
    found = []
    for utility in utilities:
        contribution = dt_min / 2 if utility.dt_contribution is None else utility.dt_contribution
        low, high = sorted((utility.supply, utility.target))
        if utility.kind != "cold":
            found.append(Offer(utility, "hot", high, low, contribution))
        if utility.kind != "hot":
            found.append(Offer(utility, "cold", low, high, contribution))
    return [_within_reason(offer, found) for offer in found]


def _within_reason(offer: Offer, others: Sequence[Offer]) -> Offer:
    """No pair of utilities may make money by passing heat to each other. A price below zero is held to that too."""
    if offer.price is None or offer.price >= 0:
        return offer
    partners = (other for other in others if _can_heat(offer, other) or _can_heat(other, offer))
    most = min((max(price, 0.0) for other in partners if (price := other.price) is not None), default=math.inf)
    return replace(offer, credit=most) if most < -offer.price else offer


def _can_heat(source: Offer, sink: Offer) -> bool:
    return (source.kind, sink.kind) == ("hot", "cold") and source.shifted_supply >= sink.shifted_supply - 1e-8
