"""What a kW more or less costs in each heater and cooler."""

from __future__ import annotations

from flowpinch.model.rating import Rating

_FOR_THE_HEAT_ITSELF = 1e-3
"""Beside the dearest utility. It makes heating worth saving even where it is free."""


def running_prices(rating: Rating) -> dict[str, float]:
    """By name. A unit whose price is not known is taken to be as dear as the dearest."""
    served = [unit for unit in rating.exchangers if unit.role != "match"]
    known = {unit.name: unit.bill.cost / unit.duty for unit in served if unit.bill.cost is not None and unit.duty}
    dearest = max(map(abs, known.values()), default=0.0) or 1.0
    return {
        unit.name: known.get(unit.name, dearest) + _FOR_THE_HEAT_ITSELF * dearest * (unit.role == "heater")
        for unit in served
    }
