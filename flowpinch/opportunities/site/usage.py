"""How much of each utility a plant uses or raises. Such amounts can be added and taken from each other."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from flowpinch.model.curve import Kind
from flowpinch.model.economics import Load
from flowpinch.model.problem import Utility
from flowpinch.pinch.offers import Offer

Key = tuple[str, Kind]


@dataclass(frozen=True)
class Usage:
    """In kW, by a utility's name and whether it heats or cools."""

    duties: Mapping[Key, float] = field(default_factory=dict)
    bought: Mapping[Key, float] = field(default_factory=dict)
    """More than the duty, for flue gas or cooling water that stops short."""
    power: float = 0.0

    @classmethod
    def of(cls, loads: Iterable[Load], utilities: Iterable[Utility]) -> Usage:
        known, total = {utility.name: utility for utility in utilities}, cls()
        for load in (each for each in loads if each.duty):
            key, utility, bought = (load.name, load.kind), known.get(load.name), load.duty
            if utility and utility.ambient is not None and load.supply is not None and load.target is not None:
                bought *= Offer(utility, load.kind, load.supply, load.target, 0.0).bought
            total += cls({key: load.duty}, {key: bought})
        return total

    def __add__(self, other: Usage) -> Usage:
        return self._plus(other, 1.0)

    def __sub__(self, other: Usage) -> Usage:
        return self._plus(other, -1.0)

    def _plus(self, other: Usage, sign: float) -> Usage:
        def summed(own: Mapping[Key, float], more: Mapping[Key, float]) -> dict[Key, float]:
            return {**own, **{key: own.get(key, 0.0) + sign * amount for key, amount in more.items()}}

        power = self.power + sign * other.power
        return Usage(summed(self.duties, other.duties), summed(self.bought, other.bought), power)
