"""What a changed network saves against today's, and what it costs to get there."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from flowpinch.model.economics import Bill, known_sum
from flowpinch.model.problem import CostLaw
from flowpinch.model.projects import Project, Rework
from flowpinch.model.rating import RatedUnit, Rating
from flowpinch.model.table import Table
from flowpinch.pinch.networks.retrofit.changes import changes_between
from flowpinch.pinch.placement import total

_NEW_SHELL_ABOVE = 0.1
"""Of a unit's area. Less than this is found with more tubes or inserts, and so has no fixed cost."""
_NO_GROWTH, _NO_SHIFT, _NO_DRIFT_K = 1e-3, 1e-6, 1e-3


@dataclass(frozen=True)
class Estimator:
    today: Rating
    law: CostLaw
    piping_cost: float

    def project(self, rating: Rating) -> Project:
        today, changes = self.today, changes_between(self.today.network, rating.network)
        piping = Counter(change.unit for change in changes if not change.kind.startswith("new"))
        pairs = [(today.unit.get(name), rating.unit.get(name)) for name in {**rating.unit, **today.unit}]
        touched = [(a, b) for a, b in pairs if not (a and b and _runs_alike(a, b)) or a.name in piping]
        reworks = [self._rework(before, after, piping) for before, after in touched]
        was, becomes = (
            [unit for unit in units if unit] for units in ([a for a, _ in touched], [b for _, b in touched])
        )
        saving, capital = _bill(was) - _bill(becomes), known_sum(each.capital for each in reworks)
        sides = {side for unit in (*was, *becomes) for side in (unit.exchanger.hot, unit.exchanger.cold)}
        return Project(
            changes=changes,
            rating=rating,
            exchangers=Table(e for e in reworks if e.capital != 0 or not _is_same(e.duty, e.duty_before)),
            heating_saved=_saved("heater", was, becomes),
            cooling_saved=_saved("cooler", was, becomes),
            saving=saving,
            added_area=known_sum(each.added_area for each in reworks),
            capital=capital,
            net_saving=None if None in (saving.cost, capital) else self._net(saving, capital or 0.0),
            streams=frozenset(sides & today.network.paths.keys()),
        )

    def _net(self, saving: Bill, capital: float) -> float:
        return (saving.cost or 0.0) - self.law.annual_factor * capital

    def _rework(self, before: RatedUnit | None, after: RatedUnit | None, piping: Counter[str]) -> Rework:
        if before is None:
            assert after is not None
            capital = None if after.capital is None else after.capital + piping[after.name] * self.piping_cost
            return Rework(after.name, 0.0, after.duty, 0.0, after.area, capital)
        area = before.installed_area
        if after is None:
            return Rework(before.name, before.duty, 0.0, area, 0.0, 0.0)
        added, capital = _growth(before, after), None
        if added is not None:
            shell = self.law.fixed if added > _NEW_SHELL_ABOVE * (area or 0.0) else 0.0
            surface = self.law.coefficient * added**self.law.exponent
            capital = shell + surface + piping[after.name] * self.piping_cost
        return Rework(before.name, before.duty, after.duty, area, added, capital)


def _growth(before: RatedUnit, after: RatedUnit) -> float | None:
    """A unit with a real area keeps the coefficient that this implies, but takes no better one to a new service."""
    same_service = (before.exchanger.hot, before.exchanger.cold) == (after.exchanger.hot, after.exchanger.cold)
    if same_service and before.role != "match" and after.duty <= before.duty and None in (before.area, after.area):
        return 0.0
    area = before.installed_area
    if area is None or after.area is None:
        return None
    ratio = area / before.area if before.area else 1.0
    added = after.area * (ratio if same_service else max(ratio, 1.0)) - area
    return added if added > _NO_GROWTH * area else 0.0


def _runs_alike(before: RatedUnit, after: RatedUnit) -> bool:
    first, second = ([*(unit.hot_ends or ()), *(unit.cold_ends or ())] for unit in (before, after))
    return (
        (before.exchanger.hot, before.exchanger.cold) == (after.exchanger.hot, after.exchanger.cold)
        and _is_same(before.duty, after.duty)
        and all(abs(a - b) < _NO_DRIFT_K for a, b in zip(first, second, strict=False))
    )


def _is_same(duty: float, other: float) -> bool:
    return abs(duty - other) <= _NO_SHIFT * max(duty, other)


def _saved(role: str, was: Sequence[RatedUnit], becomes: Sequence[RatedUnit]) -> float:
    before, after = (sum(unit.duty for unit in units if unit.role == role) for units in (was, becomes))
    return 0.0 if _is_same(before, after) else before - after


def _bill(units: Sequence[RatedUnit]) -> Bill:
    return total(unit.bill for unit in units)
