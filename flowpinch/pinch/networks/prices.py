"""What a kW more or less costs in each heater and cooler."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from flowpinch.model.network import Exchanger, Network
from flowpinch.model.rating import Rating
from flowpinch.pinch.networks.brief import KINDS, Brief

_FOR_THE_HEAT_ITSELF = 1e-3
"""Beside the dearest utility. It makes heating worth saving even where it is free."""


def design_prices(network: Network, brief: Brief) -> dict[str, float]:
    """By name, at the list price of each unit's utility."""
    units = (each for each in network.exchangers if brief.role(each) != "match")
    return Tariff(brief, {}, _dearest(_listed(each, brief) for each in units)).prices(network)


@dataclass(frozen=True)
class Tariff:
    brief: Brief
    paid: Mapping[tuple[str, str, str], float]
    """By name, hot side and cold side."""
    dearest: float
    """What a utility is taken to cost where its price is not known."""

    @classmethod
    def as_paid(cls, today: Rating, brief: Brief) -> Tariff:
        """A unit that is there already goes on paying what it does now for its mix of utilities."""
        paid = {
            (unit.name, unit.exchanger.hot, unit.exchanger.cold): unit.bill.cost / unit.duty
            for unit in today.exchangers
            if unit.role != "match" and unit.bill.cost is not None and unit.duty
        }
        return cls(brief, paid, _dearest(paid.values()))

    def price(self, exchanger: Exchanger) -> float:
        if (role := self.brief.role(exchanger)) == "match":
            return 0.0
        price = self.paid.get((exchanger.name, exchanger.hot, exchanger.cold), _listed(exchanger, self.brief))
        return (self.dearest if price is None else price) + _FOR_THE_HEAT_ITSELF * self.dearest * (role == "heater")

    def prices(self, network: Network) -> dict[str, float]:
        return {each.name: self.price(each) for each in network.exchangers}

    def cost(self, network: Network) -> float:
        return sum(self.price(each) * each.duty for each in network.exchangers)


def _listed(exchanger: Exchanger, brief: Brief) -> float | None:
    offers = (brief.offers.get((exchanger.side(kind), kind)) for kind in KINDS)
    return next((offer.price for offer in offers if offer), None)


def _dearest(prices: Iterable[float | None]) -> float:
    return max((abs(price or 0.0) for price in prices), default=0.0) or 1.0
