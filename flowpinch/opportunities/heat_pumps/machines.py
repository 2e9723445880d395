"""Machines for a given lift: by a share of Carnot, as one real cycle, or as a cascade of them."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from flowpinch.model.errors import InputError
from flowpinch.model.heat_pumps import Cycle, Machine
from flowpinch.model.names import folded
from flowpinch.model.record import ZERO_CELSIUS
from flowpinch.model.table import Table
from flowpinch.properties import PropertyError
from flowpinch.properties.cycles import Refrigerant

FLUIDS = {
    "water": "Water",
    "pentane": "n-Pentane",
    "R1233zd(E)": "R1233zd(E)",
    "butane": "n-Butane",
    "ammonia": "Ammonia",
    "R1234ze(E)": "R1234ze(E)",
    "propane": "Propane",
    "ethylene": "Ethylene",
    "methane": "Methane",
    "nitrogen": "Nitrogen",
}
"""The short list, each with CoolProp's name for it."""

LEAST_LIFT_K = 5.0
_BETWEEN_STAGES_K = 5.0
_RUNGS = 14
_WORTH_A_STAGE = 0.04


class Lift(NamedTuple):
    evaporating: float
    condensing: float


Builder = Callable[[Lift], Machine | None]


def refrigerants(names: Sequence[str]) -> list[Refrigerant]:
    known, found, faults = {folded(name): fluid for name, fluid in FLUIDS.items()}, [], []
    for name in dict.fromkeys(names or FLUIDS):
        try:
            found.append(Refrigerant(name, known.get(folded(name), name)))
        except PropertyError as error:
            faults.append(f"heat_pump.refrigerants: {error}. Give CoolProp's name, or one of {', '.join(FLUIDS)}.")
    if faults:
        raise InputError(*faults)
    return found


def by_carnot(share: float, *, of_cooling: bool = False) -> Builder:
    """The share is of the coefficient of performance that the machine is bought for.

    >>> round(by_carnot(0.5)(Lift(60, 100)).heating_cop, 3)
    4.664
    """

    def build(lift: Lift) -> Machine | None:
        cold, hot = (temperature + ZERO_CELSIUS for temperature in lift)
        if hot - cold < LEAST_LIFT_K or cold <= 0:
            return None
        heating_cop = 1 + share * cold / (hot - cold) if of_cooling else share * hot / (hot - cold)
        return Machine(*lift, 1 / heating_cop, Table()) if heating_cop > 1 else None

    return build


def one_stage(refrigerant: Refrigerant, efficiency: float, subcooled_share: float) -> Builder:
    """The liquid is cooled by that share of the lift."""

    def build(lift: Lift) -> Machine | None:
        span = lift.condensing - lift.evaporating
        subcooling = round(subcooled_share * span, 1)
        cycle = refrigerant.cycle(*lift, efficiency, subcooling) if span >= LEAST_LIFT_K else None
        return Machine(*lift, cycle.work_share, Table([cycle])) if cycle else None

    return build


def cascade(lift: Lift, fluids: Sequence[Refrigerant], efficiency: float) -> Machine | None:
    """The stages of least power, by the shortest way up a ladder of temperatures. Each stage must earn its place."""
    kelvins = np.geomspace(lift.evaporating + ZERO_CELSIUS, lift.condensing + ZERO_CELSIUS, _RUNGS + 1)
    rungs = [lift.evaporating, *(kelvins[1:-1] - ZERO_CELSIUS).round().tolist(), lift.condensing]
    ways: dict[int, tuple[Cycle, ...]] = {0: ()}
    for low, high in combinations(range(len(rungs)), 2):
        condensing = rungs[high] + _BETWEEN_STAGES_K * (high < _RUNGS)
        cycles = (fluid.cycle(rungs[low], condensing, efficiency) for fluid in fluids if low in ways)
        if options := [(*ways[low], cycle) for cycle in cycles if cycle]:
            options += [ways[high]] if high in ways else []
            ways[high] = min(options, key=lambda way: (_growth(way) - 1) * (1 + _WORTH_A_STAGE) ** len(way))
    stages = ways.get(_RUNGS)
    return Machine(*lift, 1 - 1 / _growth(stages), Table(stages)) if stages else None


def _growth(stages: Sequence[Cycle]) -> float:
    """The heat that leaves the top for each kW taken at the bottom."""
    return math.prod(1 / (1 - stage.work_share) for stage in stages)
