"""What the figures in money come to, in sentences."""

from __future__ import annotations

from collections.abc import Iterator

from flowpinch.model.economics import Economics, Offender, PresentCosts, RetrofitTargets, Sweep
from flowpinch.model.figures import celsius, kilowatts
from flowpinch.report.wording import counted, money


def noticeable(present: PresentCosts) -> list[Offender]:
    return [offender for offender in present.offenders if abs(offender.cost) > 1e-4 * abs(present.bill.cost or 0.0)]


def offence(offender: Offender) -> str:
    crossings = (f"{kilowatts(heat)} at {celsius(pinch.shifted)}" for pinch, heat in offender.across)
    return "; ".join(crossings) or ("uses a dearer utility than the target needs" if offender.cost > 0 else "")


def new_network(economics: Economics) -> Iterator[str]:
    design, units = economics.design, economics.units
    regions = (
        f" ({' + '.join(map(str, units.between_pinches))} between the pinches)" if units.between_pinches[1:] else ""
    )
    crossing = f", or {units.overall} if heat may cross them" if units.overall < units.total else ""
    yield f"At least {counted(units.total, 'unit')}{regions}{crossing}."
    if design.area is not None:
        shells = counted(economics.shells or 0, "shell")
        yield f"{money(design.area)} m² in counter-current flow, or {shells} if all are of the 1-2 type."
    if design.total_annual_cost is not None:
        capital, total = (money(amount, economics.currency) for amount in (design.capital, design.total_annual_cost))
        yield f"It would cost {capital} to build, and {total} a year with its utilities."


def best_approach(sweep: Sweep) -> Iterator[str]:
    costs = {point.total_annual_cost for point in sweep.points}
    if sweep.optimum and costs == {sweep.optimum.total_annual_cost}:
        yield "A new network costs the same at every minimum approach that was tried."
    elif sweep.optimum:
        edge = " That is an end of the values that have a cost, so the true optimum may lie beyond."
        yield f"A new network costs least at {sweep.optimum.dt_min:g} K.{edge if sweep.optimum_is_at_an_end else ''}"
    if sweep.threshold is not None:
        yield f"Up to a threshold of {sweep.threshold:.1f} K, one utility is enough."
    for jump in sweep.jumps:
        before, after = celsius(jump.before.shifted), celsius(jump.after.shifted)
        yield f"At {jump.dt_min:.1f} K the pinch jumps from {before} to {after}, shifted."


def retrofit(targets: RetrofitTargets, currency: str) -> Iterator[str]:
    if targets.effective_dt_min is None:
        yield "No minimum approach gives today's use: nothing can be recovered, or the plant recovers more than it can."
        return
    yield f"The plant recovers as much as an ideal network would at {targets.effective_dt_min:.1f} K."
    if targets.area_efficiency is not None and targets.existing_area:
        share = targets.real_area / targets.existing_area
        source = "real" if share > 0.999 else "computed" if not share else f"{share:.0%} real, the rest computed"
        yield (
            f"It has {money(targets.existing_area)} m² between process streams ({source}), where "
            f"{money(targets.target_area)} m² would do: an area efficiency of {targets.area_efficiency:.2f}."
        )
        if targets.area_efficiency > 1.05 and share:
            yield "That is above 1, so the real film coefficients are better than those used here."
    if step := targets.target:
        yield (
            f"Within a payback of {targets.payback:g} years, {money(step.investment, currency)} would save "
            f"{money(step.saving)} a year, with {money(step.added_area)} m² in {counted(step.new_units, 'new unit')}, "
            f"at {step.dt_min:.1f} K."
        )
        if (prudent := targets.prudent) and prudent.heat_saved < step.heat_saved:
            yield (
                f"The first {money(prudent.investment)} of that saves {money(prudent.saving)} a year, at "
                f"{prudent.dt_min:.1f} K. The rest, taken alone, would not meet the payback."
            )
    elif targets.curve:
        yield f"No investment in more recovery pays back within {targets.payback:g} years."
