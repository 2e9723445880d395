"""What a kW more or less costs in each heater and cooler."""

from __future__ import annotations

from collections.abc import Mapping

from flowpinch.model.network import Exchanger, Network
from flowpinch.model.rating import Rating
from flowpinch.pinch.networks.brief import KINDS, Brief

_FOR_THE_HEAT_ITSELF = 1e-3
"""Beside the dearest utility. It makes heating worth saving even where it is free."""


def design_prices(network: Network, brief: Brief) -> dict[str, float]:
    """By name, at the list price of each unit's utility."""
    return _completed({each.name: _listed(each, brief) for each in network.exchangers}, network, brief)


def running_prices(rating: Rating, brief: Brief) -> dict[str, float]:
    """By name, at what each unit pays now for its mix of utilities."""
    paid = {u.name: u.bill.cost / u.duty if u.bill.cost is not None and u.duty else None for u in rating.exchangers}
    return _completed(paid, rating.network, brief)


def _listed(exchanger: Exchanger, brief: Brief) -> float | None:
    offers = (brief.offers.get((exchanger.side(kind), kind)) for kind in KINDS)
    return next((offer.price for offer in offers if offer), None)


def _completed(known: Mapping[str, float | None], network: Network, brief: Brief) -> dict[str, float]:
    """A utility whose price is not known is taken to be as dear as the dearest."""
    roles = {each.name: role for each in network.exchangers if (role := brief.role(each)) != "match"}
    dearest = max((abs(known[name] or 0.0) for name in roles), default=0.0) or 1.0
    return {
        name: (dearest if (price := known[name]) is None else price) + _FOR_THE_HEAT_ITSELF * dearest * (role == "heater")
        for name, role in roles.items()
    }
