"""What a changed network saves against today's, and what it takes to build."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from flowpinch.economics.costing import Costing, Equipment, ThermalDesign
from flowpinch.model.bill import Bill
from flowpinch.model.immutable import immutable
from flowpinch.model.table import Table
from flowpinch.networks.rating import RatedUnit, Rating
from flowpinch.networks.retrofit.projects import Carrier, Project, Rework, changes_between
from flowpinch.networks.spec import Role
from flowpinch.pinch.placement import total

_NO_GROWTH, _NO_SHIFT, _NO_DRIFT_K = 1e-3, 1e-6, 1e-3
"""As shares of a unit's area and of its duty, and in K. A unit that changes by less is untouched, but for round-off."""


@immutable
class Estimator:
    today: Rating
    costing: Costing
    power: Callable[[float], Bill]
    """What so many kW cost a year."""

    def project(self, rating: Rating, carrier: Carrier | None = None) -> Project:
        today, changes = self.today, changes_between(self.today.network, rating.network)
        repipes = Counter(change.unit for change in changes if not change.kind.startswith("new"))
        pairs = [(today.unit.get(name), rating.unit.get(name)) for name in {**rating.unit, **today.unit}]
        touched = [(a, b) for a, b in pairs if not (a and b and _runs_alike(a, b)) or a.name in repipes]
        reworks = [*(carrier.equipment if carrier else ()), *(self._rework(*pair, repipes) for pair in touched)]
        was, becomes = [a for a, _ in touched if a], [b for _, b in touched if b]
        sides = {side for unit in (*was, *becomes) for side in (unit.exchanger.hot, unit.exchanger.cold)}
        return Project(
            changes=changes,
            rating=rating,
            exchangers=Table(e for e in reworks if e.capital != 0 or not _is_same(e.duty, e.duty_before)),
            heating_saved=_saved("heater", was, becomes),
            cooling_saved=_saved("cooler", was, becomes),
            steam_raised=max(_raised(becomes) - _raised(was), 0.0),
            utilities_saved=total(unit.sure_bill for unit in was) - total(unit.sure_bill for unit in becomes),
            running=self.power(sum(each.power for each in reworks)),
            annual_factor=self.costing.law.annual_factor,
            streams=frozenset(sides & today.network.paths.keys()),
            carrier=carrier,
        )

    def bought(self, rework: Rework, design: ThermalDesign, equipment: Equipment) -> Rework:
        """With the equipment in its area and its capital, and with the power that its pressure drops take."""
        drops = self.costing.pressure_drops(design, equipment)
        return replace(
            rework,
            added_area=equipment.area,
            capital=equipment.capital + rework.piping,
            bought=equipment,
            pressure_drops=drops,
            power=sum(side.power_to_make_up(drop) for side, drop in zip(design.sides, drops, strict=True)),
        )

    def _rework(self, before: RatedUnit | None, after: RatedUnit | None, repipes: Counter[str]) -> Rework:
        """No credit is taken for a unit that falls idle, as it stays for start-up."""
        area = before.exchanger.area or before.area if before else 0.0
        if after is None:
            assert before is not None
            return Rework(before.name, before.duty, 0.0, area, 0.0, 0.0)
        piping = repipes[after.name] * self.costing.repiping(after.design.sides if after.design else ())
        unknown = Rework(
            after.name, before.duty if before else 0.0, after.duty, area, None, None, piping=piping, design=after.design
        )
        as_it_is = replace(unknown, added_area=0.0, capital=piping)
        if before and before.design and after.design and self._can_stay(before, before.design, after, after.design):
            needed, installed = self._surfaces(before, before.design, after, after.design)
            if needed - installed <= _NO_GROWTH * installed:
                return as_it_is
            more = self.costing.enlargement(after.design, needed - installed, installed)
            return self.bought(unknown, after.design, more)
        if before and _same_service(before, after) and before.role != "match" and after.duty <= before.duty:
            return as_it_is
        if after.design is None or after.equipment is None:
            return unknown
        piping = max(piping, after.piping) if before else piping + after.piping
        return self.bought(replace(unknown, piping=piping, is_replaced=bool(before)), after.design, after.equipment)

    def _can_stay(self, before: RatedUnit, was: ThermalDesign, after: RatedUnit, becomes: ThermalDesign) -> bool:
        return _same_service(before, after) or self.costing.can_be_reused(was, becomes)

    def _surfaces(
        self, before: RatedUnit, was: ThermalDesign, after: RatedUnit, becomes: ThermalDesign
    ) -> tuple[float, float]:
        """The m² that a unit will need, and those that it has.

        One with a real area keeps the coefficient that this implies, but takes no better one to a new service.
        """
        computed = self.costing.surface(was)
        installed = before.exchanger.area or computed
        ratio = installed / computed
        return self.costing.surface(becomes) * (ratio if _same_service(before, after) else max(ratio, 1.0)), installed


def _same_service(before: RatedUnit, after: RatedUnit) -> bool:
    return (before.exchanger.hot, before.exchanger.cold) == (after.exchanger.hot, after.exchanger.cold)


def _runs_alike(before: RatedUnit, after: RatedUnit) -> bool:
    first, second = ([*(unit.hot_ends or ()), *(unit.cold_ends or ())] for unit in (before, after))
    return (
        _same_service(before, after)
        and _is_same(before.duty, after.duty)
        and all(abs(a - b) < _NO_DRIFT_K for a, b in zip(first, second, strict=False))
    )


def _is_same(duty: float, other: float) -> bool:
    return abs(duty - other) <= _NO_SHIFT * max(duty, other)


def _saved(role: Role, was: Sequence[RatedUnit], becomes: Sequence[RatedUnit]) -> float:
    before, after = (sum(unit.duty for unit in units if unit.role == role) for units in (was, becomes))
    return 0.0 if _is_same(before, after) else before - after


def _raised(units: Sequence[RatedUnit]) -> float:
    return sum(unit.duty for unit in units if unit.raises_a_utility)
