"""Machines as streams in the process, and what they then save."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from flowpinch.costing.machines import MachineTerms
from flowpinch.model.curve import Curve
from flowpinch.model.heat_pumps import Machine, Pumping
from flowpinch.model.problem import Stream
from flowpinch.model.table import Table
from flowpinch.opportunities.schemes import scheme_of
from flowpinch.pinch.baseline import Baseline
from flowpinch.pinch.sizing import Candidate

_UNITS_IN_A_MACHINE = 2


@dataclass(frozen=True)
class Costing:
    baseline: Baseline
    terms: MachineTerms
    contribution: float
    """The refrigerant's share of any approach."""
    noun: str

    @property
    def fixed_capital(self) -> float:
        return _UNITS_IN_A_MACHINE * self.terms.law.fixed

    def yearly_cost(self, machine: Machine, share_of_capital: float = 1.0) -> float:
        """For a kW that it gives."""
        capital = share_of_capital * self.terms.study.heat_pump.capital
        return (self.terms.power(machine.work_share).cost or 0.0) + self.terms.law.annual_factor * capital

    def candidate(self, machine: Machine, most: float, share_of_capital: float = 1.0) -> Candidate:
        return Candidate(tuple(self._streams(machine, self.noun)), self.yearly_cost(machine, share_of_capital), most)

    def pumping(self, machines: Sequence[Machine], loads: Sequence[float]) -> Pumping:
        sized = Table(replace(each, heat_given=load) for each, load in zip(machines, loads, strict=True) if load)
        names = [f"{self.noun} {n}" for n in range(1, len(sized) + 1)] if sized[1:] else [self.noun]
        streams = [stream for each, name in zip(sized, names, strict=True) for stream in self._streams(each, name)]
        power, per_kilowatt = sum(each.power for each in sized), self.terms.study.heat_pump.capital
        capital = sum(self.fixed_capital + per_kilowatt * each.heat_given for each in sized)
        scheme = scheme_of(streams, self.terms.power(power), capital, self.baseline, self.terms.law)
        left = None if scheme.gain.bill.cost is None else scheme.gain.bill.cost - scheme.repayment
        break_even = 1e3 * left / (power * self.terms.hours) if left and left > 0 else None
        return Pumping(**vars(scheme), machines=sized, break_even_price=break_even)

    def _streams(self, machine: Machine, name: str) -> Iterator[Stream]:
        taken = Curve.straight(machine.evaporating, machine.evaporating, machine.heat_taken)
        given = (
            machine.cycles[-1].rejection
            if machine.cycles
            else Curve.straight(machine.condensing, machine.condensing, 1.0)
        )
        yield Stream(f"{name} evaporator", "cold", taken, dt_contribution=self.contribution)
        yield Stream(f"{name} condenser", "hot", given.with_duty(machine.heat_given), dt_contribution=self.contribution)
