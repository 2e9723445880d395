"""Machines for a given lift, by a share of Carnot or as real cycles, and what they save as streams in the process."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from flowpinch.economics.schemes import Baseline, scheme_of
from flowpinch.economics.terms import MachineTerms
from flowpinch.heat_pumps.results import HeatPumpScheme, Machine
from flowpinch.model.curve import Curve
from flowpinch.model.errors import InputError
from flowpinch.model.immutable import immutable
from flowpinch.model.names import folded
from flowpinch.model.problem import Stream
from flowpinch.model.record import ZERO_CELSIUS
from flowpinch.model.table import Table
from flowpinch.pinch.cascade import Floats, Segments, share_above
from flowpinch.pinch.placement import CascadeProgramme
from flowpinch.pinch.utility_levels import LoadVariables, pocket_edges, utility_levels
from flowpinch.properties.cycles import Cycle, Refrigerant
from flowpinch.properties.phases import PropertyError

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
"""Below this, the approaches in the machine's own exchangers outweigh the lift, and Carnot's ratio misleads."""
_BETWEEN_STAGES_K = 5.0
"""The approach in the exchanger between two stages of a cascade, which is typical of cold service."""
_INTERVALS = 14
"""A cascade's lift is cut into so many, equal in ln T. Stages may meet only where intervals do."""
_WORTH_A_STAGE = 0.04
"""The share of the power that one more stage must save, to stand for the cost of its compressor."""

_UNITS_IN_A_MACHINE = 2
"""An evaporator and a condenser. Each carries the fixed cost of an exchanger."""

_UNMET = 1e3
"""What a kW that nothing can serve costs, beside the dearest one that something can."""
_NO_LOAD = 1e-7
"""A share of all the streams' heat. Less is the solver's tolerance."""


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
    """A machine that reaches a share η of Carnot's coefficient of performance, for the duty that it is bought for.

        COP_heating = η T_hot / (T_hot − T_cold)    or    COP_cooling = η T_cold / (T_hot − T_cold)

    Temperatures are absolute, and COP_heating = COP_cooling + 1.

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
    """A vapour-compression cycle, whose liquid is subcooled by `subcooled_share` of the lift."""

    def build(lift: Lift) -> Machine | None:
        span = lift.condensing - lift.evaporating
        subcooling = round(subcooled_share * span, 1)
        cycle = refrigerant.cycle(*lift, efficiency, subcooling) if span >= LEAST_LIFT_K else None
        return Machine(*lift, cycle.work_share, Table([cycle])) if cycle else None

    return build


def cascade(lift: Lift, fluids: Sequence[Refrigerant], efficiency: float) -> Machine | None:
    """The stages that need the least power, found as the shortest path up the temperature intervals."""
    kelvins = np.geomspace(lift.evaporating + ZERO_CELSIUS, lift.condensing + ZERO_CELSIUS, _INTERVALS + 1)
    levels = [lift.evaporating, *(kelvins[1:-1] - ZERO_CELSIUS).round().tolist(), lift.condensing]
    best_to: dict[int, tuple[Cycle, ...]] = {0: ()}
    for low, high in combinations(range(len(levels)), 2):
        condensing = levels[high] + _BETWEEN_STAGES_K * (high < _INTERVALS)
        cycles = (fluid.cycle(levels[low], condensing, efficiency) for fluid in fluids if low in best_to)
        if options := [(*best_to[low], cycle) for cycle in cycles if cycle]:
            options += [best_to[high]] if high in best_to else []
            best_to[high] = min(
                options, key=lambda stages: (_heat_ratio(stages) - 1) * (1 + _WORTH_A_STAGE) ** len(stages)
            )
    stages = best_to.get(_INTERVALS)
    return Machine(*lift, 1 - 1 / _heat_ratio(stages), Table(stages)) if stages else None


def _heat_ratio(stages: Sequence[Cycle]) -> float:
    """The heat that leaves the top for each kW taken at the bottom."""
    return math.prod(1 / (1 - stage.work_share) for stage in stages)


@immutable
class MachineCosting:
    """Turns machines into streams in the process, and prices them."""

    baseline: Baseline
    terms: MachineTerms
    contribution: float
    """The refrigerant's share of any approach."""
    noun: str

    @property
    def fixed_capital(self) -> float:
        return _UNITS_IN_A_MACHINE * self.terms.law.fixed

    def yearly_cost(self, machine: Machine, share_of_capital: float = 1.0) -> float:
        """Power and repayment of capital, for each kW that the machine gives."""
        capital = share_of_capital * self.terms.study.heat_pump.capital
        return (self.terms.power(machine.work_share).cost or 0.0) + self.terms.law.annual_factor * capital

    def option(self, machine: Machine, most: float, share_of_capital: float = 1.0) -> MachineOption:
        return MachineOption(
            tuple(self._streams(machine, self.noun)), self.yearly_cost(machine, share_of_capital), most
        )

    def scheme(self, machines: Sequence[Machine], loads: Sequence[float]) -> HeatPumpScheme:
        sized = Table(replace(each, heat_given=load) for each, load in zip(machines, loads, strict=True) if load)
        names = [f"{self.noun} {n}" for n in range(1, len(sized) + 1)] if sized[1:] else [self.noun]
        streams = [stream for each, name in zip(sized, names, strict=True) for stream in self._streams(each, name)]
        power, per_kilowatt = sum(each.power for each in sized), self.terms.study.heat_pump.capital
        capital = sum(self.fixed_capital + per_kilowatt * each.heat_given for each in sized)
        scheme = scheme_of(streams, self.terms.power(power), capital, self.baseline, self.terms.law)
        left = None if scheme.gain.bill.cost is None else scheme.gain.bill.cost - scheme.repayment
        break_even = 1e3 * left / (power * self.terms.hours) if left and left > 0 else None
        return HeatPumpScheme(**vars(scheme), machines=sized, break_even_price=break_even)

    def _streams(self, machine: Machine, name: str) -> Iterator[Stream]:
        taken = Curve.straight(machine.evaporating, machine.evaporating, machine.heat_taken)
        given = (
            machine.cycles[-1].rejection
            if machine.cycles
            else Curve.straight(machine.condensing, machine.condensing, 1.0)
        )
        yield Stream(f"{name} evaporator", "cold", taken, dt_contribution=self.contribution)
        yield Stream(f"{name} condenser", "hot", given.with_duty(machine.heat_given), dt_contribution=self.contribution)


class MachineOption(NamedTuple):
    """A machine that the sizer may use, as its streams at a load of 1 kW."""

    streams: Sequence[Stream]
    cost: float
    """A year."""
    most: float
    """kW."""


class MachineSizer:
    """Sizes machines together with the utilities, by the linear programme over the heat cascade.

    A utility with no price is not used.
    """

    def __init__(self, baseline: Baseline) -> None:
        self._segments, self._dt_min = baseline.segments, baseline.dt_min
        self._utility_levels = [
            level for level in utility_levels(baseline.utilities, baseline.dt_min) if level.price is not None
        ]
        self._prices = [level.price or 0.0 for level in self._utility_levels]
        self._ends = [end for level in self._utility_levels for end in level.shifted_ends]
        self._scale = float(np.abs(self._segments.surplus).sum())

    def sized(self, options: Sequence[MachineOption]) -> tuple[list[float], float]:
        """Each one's load in kW, and the yearly cost of all that is then bought."""
        pieces = [Segments.of(option.streams) for option in options]
        ends = [*self._ends, *(end for each in pieces for side in each.shifted(self._dt_min) for end in side.tolist())]
        cascade = pocket_edges(self._segments.with_levels(ends).cascade(self._dt_min), np.array(ends))
        columns = LoadVariables(self._utility_levels, cascade.temperatures)
        added = [self._heat_passed(each, cascade.temperatures) for each in pieces]
        programme = CascadeProgramme(np.column_stack((*added, columns.heat_passed())), -cascade.flows / self._scale)
        for index, option in enumerate(options):
            programme.cap(index, option.most / self._scale)
        costs = np.concatenate(([option.cost for option in options], columns.by_flow(self._prices)))
        unit = max(map(abs, (*self._prices, *(option.cost for option in options))), default=0.0) or 1.0
        costs[-2:] = _UNMET * unit
        amounts = programme.solve(costs / unit)
        loads = np.where(amounts > _NO_LOAD, amounts, 0.0) * self._scale
        return loads[: len(options)].tolist(), float(costs @ loads)

    def _heat_passed(self, pieces: Segments, levels: Floats) -> Floats:
        hot_ends, cold_ends = (ends[:, np.newaxis] for ends in pieces.shifted(self._dt_min))
        return np.append(pieces.surplus @ share_above(hot_ends, cold_ends, levels), pieces.surplus.sum())
