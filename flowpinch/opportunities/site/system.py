"""The site's utility system: what is raised serves what is used, and the boiler makes up the rest."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from flowpinch.costing.machines import MachineTerms
from flowpinch.costing.terms import is_chilled
from flowpinch.model.curve import Kind
from flowpinch.model.economics import Bill
from flowpinch.model.network import COLD_UTILITY, HOT_UTILITY
from flowpinch.model.problem import Utility
from flowpinch.model.table import Table
from flowpinch.model.total_site import Level, SiteBalance
from flowpinch.opportunities.boiler_house import BoilerHouse
from flowpinch.opportunities.site.usage import Key, Usage
from flowpinch.pinch.cascade import Floats, share_above
from flowpinch.pinch.placement import total
from flowpinch.properties import steam

_ROUND_OFF = 1e-9


class UtilitySystem:
    """Heat passes from one utility to another at their real temperatures, as letting steam down needs no approach."""

    def __init__(self, utilities: Sequence[Utility], mains: frozenset[str], terms: MachineTerms) -> None:
        self.utilities = sorted(utilities, key=lambda each: (-max(_ends(each)), -min(_ends(each))))
        self.mains, self.terms, self.boiler = mains, terms, BoilerHouse(terms.study)
        ends = np.array([_ends(each) for each in self.utilities]).reshape(-1, 2)
        shares = share_above(ends[:, :1], ends[:, 1:], np.unique(ends)[::-1])
        self._shares = np.column_stack((shares, np.ones(len(ends))))
        self._is_fired = np.array([each.kind == "hot" and each.ambient is not None for each in self.utilities], bool)
        self._is_coolant = np.array([each.kind == "cold" for each in self.utilities], bool)
        self._work = np.array([self._work_for_a_kilowatt(each) for each in self.utilities])
        self._pressures = [steam.vapour_pressure(_ends(u)[0]) if u.name in mains else None for u in self.utilities]

    def balance(self, usage: Usage) -> SiteBalance:
        used, raised = self._amounts(usage.duties, "hot"), self._amounts(usage.duties, "cold")
        supplied, surplus = self._cascaded(used, raised)
        work = supplied * self._work
        fuel = float(self._amounts(usage.bought, "hot") @ self._is_fired)
        fuel += self.boiler.fuel(float((supplied + work) @ ~self._is_fired))
        columns = zip(*(each.tolist() for each in (used, raised, supplied, surplus, work)), strict=True)
        levels = [
            Level(utility.name, utility.kind, _ends(utility), pressure, *amounts)
            for utility, pressure, amounts in zip(self.utilities, self._pressures, columns, strict=True)
        ]
        bills = self.terms.fuel(fuel), self.terms.power(usage.power - float(work.sum())), self._cooling(usage, surplus)
        heating, cooling = self._unmet(usage, HOT_UTILITY, "hot"), self._unmet(usage, COLD_UTILITY, "cold")
        levels[:0] = [Level(HOT_UTILITY, "hot", None, None, heating, 0.0, heating, 0.0, 0.0)] if heating else []
        levels += [Level(COLD_UTILITY, "cold", None, None, 0.0, cooling, 0.0, cooling, 0.0)] if cooling else []
        bill = Bill(None, None) if heating or cooling else total(bills)
        return SiteBalance(Table(levels), fuel + self.boiler.fuel(heating), bill)

    def _cascaded(self, used: Floats, raised: Floats) -> tuple[Floats, Floats]:
        """The hottest users are served first, and the coolest heat is used first."""
        demands = (used * ~self._is_fired)[:, np.newaxis] * self._shares
        offered = (raised * ~self._is_coolant)[:, np.newaxis] * self._shares
        lacking = (demands.cumsum(axis=0) - offered.sum(axis=0)).max(axis=1, initial=0.0)
        flows = offered[::-1].cumsum(axis=0) - demands.sum(axis=0)
        left = flows[:, -1] - flows.min(axis=1, initial=0.0)
        supplied = np.diff(lacking, prepend=0.0) + used * self._is_fired
        surplus = np.diff(left, prepend=0.0)[::-1] + raised * self._is_coolant
        least = _ROUND_OFF * (used.sum() + raised.sum())
        return np.where(supplied > least, supplied, 0.0), np.where(surplus > least, surplus, 0.0)

    def _cooling(self, usage: Usage, surplus: Floats) -> Bill:
        """Steam and hot water that nobody needs are cooled by the cheapest coolant that is not refrigerated."""
        bought = self._amounts(usage.bought, "cold")
        coolants = {n: each for n, each in enumerate(self.utilities) if each.kind == "cold"}
        bills = [_bill(each, float(bought[n])) for n, each in coolants.items() if bought[n]]
        if (dumped := float(surplus @ ~self._is_coolant)) and coolants:
            bills.append(_bill(min(coolants.values(), key=lambda u: (is_chilled(u), u.price or 0.0)), dumped))
        return total(bills)

    def _work_for_a_kilowatt(self, utility: Utility) -> float:
        """Of its heat. Hot water and the like are heated from the coolest main that can."""
        hot_enough = [_ends(u)[0] for u in self.utilities if u.name in self.mains and _ends(u)[0] >= _ends(utility)[0]]
        is_central = utility.name in self.mains or utility.kind == "both" or _ends(utility)[0] <= 100
        if not (self.terms.study.site.cogeneration and is_central and hot_enough):
            return 0.0
        main = min(hot_enough)
        return self.boiler.exhaust(main, 1.0).work if main <= self.boiler.hottest_exhaust else 0.0

    def _amounts(self, amounts: Mapping[Key, float], kind: Kind) -> Floats:
        return np.array([amounts.get((each.name, kind), 0.0) for each in self.utilities]).clip(min=0)

    def _unmet(self, usage: Usage, name: str, kind: Kind) -> float:
        heat = 0.0 if any(each.name == name for each in self.utilities) else usage.duties.get((name, kind), 0.0)
        return heat if heat > _ROUND_OFF * sum(usage.duties.values()) else 0.0


def _ends(utility: Utility) -> tuple[float, float]:
    return max(utility.supply, utility.target), min(utility.supply, utility.target)


def _bill(utility: Utility, bought: float) -> Bill:
    return Bill(*(None if rate is None else rate * bought for rate in (utility.price, utility.co2)))
