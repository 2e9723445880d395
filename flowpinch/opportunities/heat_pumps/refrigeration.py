"""The levels of refrigeration that cost least, for the heat that no cooling water or air can take."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from flowpinch.costing.terms import is_chilled
from flowpinch.model.heat_pumps import Machine, Pumping
from flowpinch.opportunities.heat_pumps.costing import Costing
from flowpinch.opportunities.heat_pumps.machines import LEAST_LIFT_K, Builder, Lift
from flowpinch.pinch.baseline import Baseline
from flowpinch.pinch.offers import Offer, offers
from flowpinch.pinch.sizing import Sizer

MOST_LEVELS = 4
_EVEN_LEVELS, _MOST_CORNERS = 20, 20
_WORTH_A_LEVEL = 0.03


def ambient_coolant(baseline: Baseline) -> Offer | None:
    """The coolest that is not itself refrigerated."""
    coolants = [each for each in baseline.utilities if each.kind == "cold" and not is_chilled(each)]
    return min(offers(coolants, baseline.dt_min), key=lambda offer: offer.shifted_ends[0], default=None)


class Refrigerator:
    """Each level rejects its heat to the ambient coolant."""

    def __init__(self, costing: Costing) -> None:
        baseline = costing.baseline
        self._costing = costing
        self._unaided = replace(baseline, utilities=tuple(each for each in baseline.utilities if not is_chilled(each)))
        self._sizer = Sizer(self._unaided)
        self.coolant = ambient_coolant(baseline)
        self.load = self._unaided.placement.unmet_cooling
        """The kW that need it."""

    def levels(self, build: Builder) -> list[Machine]:
        """From the warmest. A level is added while it saves more than it costs, and the others then move to suit."""
        coldest, *options = filter(None, map(build, self._lifts()))
        chosen: list[Machine] = []
        fixed = self._costing.terms.law.annual_factor * self._costing.fixed_capital
        idle_bill = self._bill([replace(coldest, work_share=1e-9)], share_of_capital=0.0)

        def with_the_best(others: Sequence[Machine]) -> list[Machine]:
            return min(([*others, each] for each in options), key=lambda trial: self._bill([coldest, *trial]))

        while options and len(chosen) < MOST_LEVELS - 1:
            more = with_the_best(chosen)
            for _ in range(len(more) * (len(more) > 1)):
                more = with_the_best(more[1:])
            before, after = self._bill([coldest, *chosen]), self._bill([coldest, *more])
            if before - after <= max(fixed, _WORTH_A_LEVEL * (before - idle_bill)):
                break
            chosen = more
        return sorted([coldest, *chosen], key=lambda machine: -machine.evaporating)

    def pumping(self, machines: Sequence[Machine]) -> Pumping:
        return self._costing.pumping(machines, self._sized(machines)[0])

    def _lifts(self) -> list[Lift]:
        """The coldest first."""
        source, coolant, contribution = self._unaided.source, self.coolant, self._costing.contribution
        assert source and coolant
        condensing = math.ceil(10 * (coolant.shifted_ends[0] + contribution)) / 10
        reach = max(coolant.shifted_supply, source.target)
        corners = [temperature for _, temperature in source.points if temperature < reach]
        levels = [*np.linspace(source.target, reach, _EVEN_LEVELS), *corners[:: len(corners) // _MOST_CORNERS + 1]]
        evaporating = {math.floor(10 * (level - contribution) + 1e-6) / 10 for level in levels}
        return [Lift(each, max(condensing, each + LEAST_LIFT_K + 0.1)) for each in sorted(evaporating)]

    def _bill(self, machines: Sequence[Machine], share_of_capital: float = 1.0) -> float:
        return self._sized(machines, share_of_capital)[1]

    def _sized(self, machines: Sequence[Machine], share_of_capital: float = 1.0) -> tuple[list[float], float]:
        most = (self.load / (1 - machine.work_share) for machine in machines)
        pairs = zip(machines, most, strict=True)
        return self._sizer.sized([self._costing.candidate(each, limit, share_of_capital) for each, limit in pairs])
