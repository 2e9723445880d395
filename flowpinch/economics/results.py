"""Targets in money. Costs are in the study's currency and CO2 in tonnes, for a year unless they are capital."""

from __future__ import annotations

from collections.abc import Mapping

from flowpinch.extract.results import Extracted
from flowpinch.model.bill import Bill, Load
from flowpinch.model.findings import Finding
from flowpinch.model.immutable import immutable
from flowpinch.model.problem import CostLaw, Utility
from flowpinch.model.study import Study
from flowpinch.model.table import Table
from flowpinch.pinch.results import Balanced, Composites, Existing, Pinch, Targets, Units

NEARLY_AS_GOOD = 0.02
"""Of a total annual cost. No estimate of capital can tell designs apart that differ by less."""


@immutable
class StatedTargets:
    """What follows from the user's own utilities, prices and film coefficients alone."""

    loads: Table[Load]
    utility_cost: float | None
    area: float | None
    units: Units


@immutable
class NewDesign:
    """What a network built from scratch needs at one minimum approach."""

    dt_min: float
    hot_utility: float
    cold_utility: float
    pinch: Pinch | None
    bill: Bill
    area: float | None
    units: int
    capital: float | None
    total_annual_cost: float | None

    def row(self) -> dict[str, object]:
        return {
            "dt_min_K": self.dt_min,
            "hot_utility_kW": self.hot_utility,
            "cold_utility_kW": self.cold_utility,
            "pinch_shifted_C": self.pinch.shifted if self.pinch else None,
            "utility_cost_per_yr": self.bill.cost,
            "co2_t_per_yr": self.bill.co2,
            "area_m2": self.area,
            "units": self.units,
            "capital": self.capital,
            "total_annual_cost": self.total_annual_cost,
        }


@immutable
class Offender:
    """What one unit costs a year beyond the target."""

    unit: str
    cost: float
    across: tuple[tuple[Pinch, float], ...]
    """The kW that it passes across each process or utility pinch that has a price."""

    def row(self) -> dict[str, object]:
        crossings = [{"shifted_C": pinch.shifted, "kW": heat} for pinch, heat in self.across]
        return {"unit": self.unit, "cost_per_yr": self.cost, "across": crossings}


@immutable
class RatedExchanger:
    name: str
    duty: float
    recovers: bool
    """Both its sides are process streams."""
    utilities: tuple[str, ...]
    closest_approach: float | None
    area: float | None
    area_is_real: bool
    capital: float | None
    tag: str = ""
    is_multistream: bool = False

    @property
    def area_source(self) -> str | None:
        return None if self.area is None else "real" if self.area_is_real else "computed"

    def row(self) -> dict[str, object]:
        return {
            "name": self.name,
            "duty_kW": self.duty,
            "utilities": list(self.utilities),
            "closest_approach_K": self.closest_approach,
            "area_m2": self.area,
            "area_source": self.area_source,
            "capital": self.capital,
        }


@immutable
class ExistingCosts:
    loads: Table[Load]
    bill: Bill
    offenders: Table[Offender]
    """Worst first. They add up to the present cost less the target's."""
    exchangers: Table[RatedExchanger]


@immutable
class Economics:
    currency: str
    utilities: tuple[Utility, ...]
    worth_using: tuple[Utility, ...]
    """Those, less any whose load at the target would not pay for its exchanger."""
    cost_law: CostLaw
    """The user's, or else the nearest to the correlations for carbon steel at low pressure."""
    assumptions: Mapping[str, str]
    """What was assumed for want of data, by subject."""
    loads: Table[Load]
    utility_pinches: Table[Pinch]
    balanced: Balanced
    design: NewDesign
    units: Units
    shells: int | None
    """For 1-2 exchangers."""
    without_recovery: Bill
    existing: ExistingCosts | None
    findings: tuple[Finding, ...]

    @property
    def saving(self) -> Bill:
        return self.existing.bill - self.design.bill if self.existing else Bill(None, None)


@immutable
class Jump:
    """A minimum approach at which another stream takes over the pinch, so that the best network changes its form."""

    dt_min: float
    before: Pinch
    after: Pinch

    def row(self) -> dict[str, object]:
        return {"dt_min_K": self.dt_min, "from": self.before.row(), "to": self.after.row()}


@immutable
class Sweep:
    points: Table[NewDesign]
    optimum: NewDesign | None
    """Of least total annual cost."""
    threshold: float | None
    """The largest minimum approach at which one utility is enough."""
    jumps: Table[Jump]

    @property
    def nearly_as_good(self) -> tuple[float, float] | None:
        """The least and the greatest approach that cost within 2% of the optimum."""
        if self.optimum is None or (least := self.optimum.total_annual_cost) is None:
            return None
        costed = ((point.dt_min, point.total_annual_cost) for point in (*self.points, self.optimum))
        near = [dt_min for dt_min, cost in costed if cost is not None and cost - least <= NEARLY_AS_GOOD * abs(least)]
        return min(near), max(near)

    @property
    def optimum_is_at_an_end(self) -> bool:
        costed = [point.dt_min for point in self.points if point.total_annual_cost is not None]
        return self.optimum is not None and not costed[0] < self.optimum.dt_min < costed[-1]


@immutable
class RetrofitStep:
    """What it takes to bring the plant down to the target at one minimum approach."""

    dt_min: float
    heat_saved: float
    added_area: float
    new_units: int
    investment: float
    saving: float

    @property
    def payback(self) -> float:
        return self.investment / self.saving

    def row(self) -> dict[str, object]:
        return {
            "dt_min_K": self.dt_min,
            "saving_kW": self.heat_saved,
            "added_area_m2": self.added_area,
            "new_units": self.new_units,
            "investment": self.investment,
            "saving_per_yr": self.saving,
            "payback_yr": self.payback,
        }


@immutable
class RetrofitTargets:
    effective_dt_min: float | None
    """At which the target equals what the plant uses. None if it uses less than any network could."""
    existing_area: float | None
    """Of the exchangers between process streams, in m²."""
    real_area: float
    """The part of that which was given rather than computed."""
    target_area: float | None
    """For the same recovery, by vertical heat transfer."""
    new_area_efficiency: float
    payback: float
    curve: Table[RetrofitStep]
    target: RetrofitStep | None
    """The largest saving within the payback."""

    @property
    def prudent(self) -> RetrofitStep | None:
        """As far as each further step meets the payback by itself."""
        best = max(self.curve, key=lambda step: step.saving * self.payback - step.investment, default=None)
        return best if best and best.payback <= self.payback else None

    @property
    def area_efficiency(self) -> float | None:
        return self.target_area / self.existing_area if self.target_area and self.existing_area else None


@immutable
class Snapshot:
    targets: Targets
    composites: Composites
    balanced: Balanced
    loads: tuple[Load, ...]
    utility_pinches: tuple[Pinch, ...]
    bill: Bill


@immutable
class Appraised(Extracted):
    """Stream data with its targets, in energy and in money."""

    study: Study
    targets: Targets
    composites: Composites
    existing: Existing | None
    """None without a network."""
    stated: StatedTargets
    economics: Economics
