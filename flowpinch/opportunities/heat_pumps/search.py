"""The temperatures and the load at which one heat pump pays best.

What a kW is worth at each temperature, by the utilities' own programme, bounds what any lift can gain. Lifts that pass
that test are sized, and the best is then moved by ever smaller steps.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from flowpinch.model.heat_pumps import Machine, Pumping
from flowpinch.opportunities.heat_pumps.costing import Costing
from flowpinch.opportunities.heat_pumps.machines import Builder, Lift, by_carnot
from flowpinch.opportunities.heat_pumps.refrigeration import ambient_coolant
from flowpinch.pinch.sizing import Sizer

_BEST_REAL_SHARE = 0.85
"""Of Carnot. Even a subcooled cycle does no better, so no lift that could pay is passed over."""
HOTTEST_C = 260.0
"""Water condenses there at nearly the highest pressure allowed, and nothing on the short list goes hotter."""
_REACHES_K = 0, 3, 6, 10, 15, 22, 30, 45, 65, 90
_MOST_PINCHES, _MOST_CORNERS = 4, 6
_LIFTS_BUILT, _LIFTS_SIZED = 25, 6
_STEPS_K = 8.0, 3.0, 1.0, 0.3, 0.1


class Trial(NamedTuple):
    worth: float
    """A year, before its fixed capital."""
    load: float
    machine: Machine


class Search:
    def __init__(self, costing: Costing, share_of_capital: float) -> None:
        """With less than all of its capital counted, it finds the one that comes nearest to paying."""
        baseline = costing.baseline
        self._costing, self._share_of_capital = costing, share_of_capital
        self._sizer, self._placement = Sizer(baseline), baseline.placement
        self._bill = self._sizer.sized([])[1]
        self._coolant = ambient_coolant(baseline)

    @property
    def has_hope(self) -> bool:
        return bool(self._promising)

    def best(self, builders: Sequence[Builder]) -> Pumping | None:
        """Of the builders, the one that does best on the likeliest lifts is taken further."""
        starts = [(trial, build) for build in builders for trial in islice(self._trials(build), _LIFTS_SIZED)]
        if not starts:
            return None
        trial, build = max(starts, key=lambda start: start[0].worth)
        for step in _STEPS_K:
            while better := self._better(trial, step, build):
                trial = better
        return self._costing.pumping([trial.machine], [trial.load])

    def _trials(self, build: Builder) -> Iterator[Trial]:
        for lifts in (self._promising, sorted(self._promising, key=lambda lift: lift.condensing - lift.evaporating)):
            machines = islice(filter(None, map(build, lifts)), _LIFTS_BUILT)
            yield from filter(None, map(self._sized, machines))

    def _better(self, trial: Trial, step: float, build: Builder) -> Trial | None:
        cold, hot = trial.machine.evaporating, trial.machine.condensing
        moves = (0, step), (0, -step), (step, 0), (-step, 0), (step, step), (-step, -step), (-step, step), (step, -step)
        lifts = (Lift(round(cold + down, 1), round(hot + up, 1)) for down, up in moves)
        trials = (self._sized(machine) for machine in map(build, lifts) if machine)
        return next((each for each in trials if each and each.worth > trial.worth * (1 + 1e-5)), None)

    @cached_property
    def _promising(self) -> list[Lift]:
        hopeful = by_carnot(max(_BEST_REAL_SHARE, self._costing.terms.study.heat_pump.carnot_share))
        trials = (self._sized(machine) for machine in map(hopeful, sorted(set(self._lifts()))) if machine)
        ranked = sorted(filter(None, trials), key=lambda trial: -trial.worth)
        return [Lift(trial.machine.evaporating, trial.machine.condensing) for trial in ranked]

    @cached_property
    def _pinches(self) -> list[float]:
        """Shifted, the dearest first. To lift heat only between levels of refrigeration is refrigeration."""
        coolant, targets = self._coolant, self._costing.baseline.targets
        process = min((each.shifted for each in (*targets.pinches, targets.divide) if each), default=math.inf)
        ambient = coolant.shifted_ends[0] if coolant else -math.inf
        ranked = sorted(self._placement.pinch_prices, key=lambda each: -each[1])
        return list(dict.fromkeys(p.shifted for p, _ in ranked if p.shifted >= process or p.shifted > ambient))

    def _lifts(self) -> Iterator[Lift]:
        """To tenths of a kelvin, each rounded away from the pinch."""
        contribution = self._costing.contribution
        for pinch in self._pinches[:_MOST_PINCHES]:
            for cold, hot in product(self._near(pinch, -1), self._near(pinch, 1)):
                tenths = math.floor(10 * (cold - contribution) + 1e-6), math.ceil(10 * (hot + contribution) - 1e-6)
                yield Lift(tenths[0] / 10, tenths[1] / 10)

    def _near(self, pinch: float, way: int) -> set[float]:
        """Shifted temperatures on one side: a few at set distances, and where the curve has its largest steps."""
        baseline = self._costing.baseline
        heats, temperatures = np.array(baseline.grand).T
        steps = np.abs(np.diff(heats)) / (np.abs(np.diff(temperatures)) + 5)
        ends = (temperatures[1:] if way > 0 else temperatures[:-1])[np.argsort(-steps)].tolist()
        corners = (each for each in ends if 0 <= way * (each - pinch) <= _REACHES_K[-1])
        return {*(pinch + way * reach for reach in _REACHES_K), *islice(corners, _MOST_CORNERS)}

    def _sized(self, machine: Machine) -> Trial | None:
        if not self._may_pay(machine):
            return None
        (load,), bill = self._sizer.sized(
            [self._costing.candidate(machine, self._most(machine), self._share_of_capital)]
        )
        worth = self._bill - bill
        return Trial(worth, load, machine) if load and worth > 1e-6 * abs(self._bill) else None

    def _most(self, machine: Machine) -> float:
        """What it takes from below ambient must go to heating, or it is only a chiller.

        Any other has a loose limit, as steam that earns money could be bought, lifted and sold without end.
        """
        targets, source = self._costing.baseline.targets, machine.evaporating + self._costing.contribution
        is_chiller = self._coolant is not None and source < self._coolant.shifted_supply
        return targets.hot_utility if is_chiller else 2 * (targets.hot_utility + targets.cold_utility)

    def _may_pay(self, machine: Machine) -> bool:
        """It must lift across a pinch, and its first kW must be worth more than it costs."""
        contribution, pinches = self._costing.contribution, self._placement.pinch_prices
        cold, hot = machine.evaporating + contribution - 1e-6, machine.condensing - contribution + 1e-6
        at_the_source = self._placement.floor_price + sum(price for pinch, price in pinches if pinch.shifted < cold)
        crossed = sum(price for pinch, price in pinches if cold <= pinch.shifted <= hot)
        gain = crossed + machine.work_share * at_the_source
        is_across = machine.condensing <= HOTTEST_C and any(cold <= pinch <= hot for pinch in self._pinches)
        return is_across and gain > self._costing.yearly_cost(machine, self._share_of_capital)
