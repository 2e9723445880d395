"""The targets in money, as parts of an outline."""

from __future__ import annotations

from collections.abc import Iterator

from flowpinch.economics.results import NEARLY_AS_GOOD, Economics, Offender, RetrofitTargets, Sweep
from flowpinch.model.bill import Bill, Load
from flowpinch.model.quantities import (
    TENTHS,
    Dimension,
    celsius,
    joined,
    kelvins,
    kilowatts,
    say,
    square_metres,
    tonnes,
)
from flowpinch.model.table import Table
from flowpinch.model.wording import counted, money, some_of
from flowpinch.report.display import Measure, Per
from flowpinch.report.outline import (
    COUNT,
    YEARS,
    About,
    Blocks,
    Cell,
    Chart,
    Column,
    Detail,
    Heading,
    KeyFigures,
    Medium,
    Paragraph,
    Row,
    Series,
    Tabulation,
    a_year,
    in_currency,
)
from flowpinch.result import Result

_NOTICEABLE = 1e-4
"""Of today's bill. A unit that costs less beyond the target is round-off."""
_MOST_OFFENDERS, _ROWS_OF_A_CURVE = 8, 6
"""Rows on the terminal, so that all of `flowpinch costs` fits two screens."""


def price_caution(economics: Economics) -> Blocks:
    if "prices" in economics.assumptions:
        words = "The prices are assumed. They rank the options; give your own in a study before you spend on them."
        yield Paragraph([words], "caution")


def restrictions(result: Result) -> Blocks:
    if (restricted := result.restricted_targets) is None:
        return
    yield Heading("Under the study's restrictions")
    rise = restricted.hot_utility - result.targets.hot_utility
    words = say(
        "The targets are {heating} of heating and {cooling} of cooling, each {rise} above the free one.",
        heating=kilowatts(restricted.hot_utility),
        cooling=kilowatts(restricted.cold_utility),
        rise=kilowatts(rise),
    )
    yield Paragraph([words if rise else "The targets are no higher than the free ones."])
    columns = Column("Restriction"), Column("Costs alone", Dimension.HEAT), Column("Lifting it saves", Dimension.HEAT)
    rows = [Row(each, weight=each.alone) for each in restricted.restrictions if rise]
    yield Tabulation("", columns, rows, _MOST_OFFENDERS, "that cost less")


def utilities(economics: Economics) -> Blocks:
    """Each utility that is used today or at the target, with its load in each."""
    today = economics.existing
    now = {(load.name, load.kind): load for load in today.loads} if today else {}
    target = {(load.name, load.kind): load for load in economics.loads}
    both = {utility.name for utility in economics.utilities if utility.kind == "both"}

    def amounts(when: str, medium: Medium) -> Iterator[Column]:
        yield Column(f"Duty {when}", Dimension.HEAT, shown_from=medium)
        yield Column(f"Cost {when}", a_year(economics.currency), shown_from=medium)
        yield Column(f"CO2 a year {when}", Dimension.EMISSION, shown_from=max(medium, Medium.PAGE))

    def cells(load: Load | None, *, is_known: bool = True) -> tuple[Cell, ...]:
        return (load.duty, *load.bill) if load else (0.0 if is_known else None,) * 3

    columns = (
        Column("Utility"),
        Column("Kind", shown_from=Medium.WORKBOOK),
        *(Column(end, Dimension.TEMPERATURE, shown_from=Medium.WORKBOOK) for end in ("Supply", "Target")),
        *amounts("now", Medium.TERMINAL if today else Medium.WORKBOOK),
        *amounts("at target", Medium.TERMINAL),
    )
    rows = [
        Row(
            (
                load.name + (", raised" if load.name in both and load.kind == "cold" else ""),
                *(load.kind, load.supply, load.target),
                *cells(now.get(key), is_known=today is not None),
                *cells(target.get(key)),
            )
        )
        for key, load in (target | now).items()
        if load.duty or key in now
    ]
    bills = today.bill if today else Bill(None, None), economics.design.bill
    sums = ["unknown" if each is None else each for bill in bills for each in ("", *bill)]
    total = Row(("In all", None, None, None, *sums))
    yield Tabulation("Utilities", columns, rows, most=None, total=total, sheet="Utilities")
    yield Paragraph(list(_utility_words(economics)))


def _utility_words(economics: Economics) -> Iterator[str]:
    now, target = economics.existing and economics.existing.bill.co2, economics.design.bill.co2
    if target:
        today = say(", against {} now", tonnes(now)) if now else ""
        yield say("At the target, the utilities emit {} of CO2 a year{}.", tonnes(target), today)
    if cost := economics.without_recovery.cost:
        yield f"With no heat recovery at all, they would cost {money(cost, economics.currency)} a year."
    if pinches := economics.utility_pinches:
        yield say("The utility pinches are at {}, shifted.", some_of((celsius(each.shifted) for each in pinches), 9))


def noticeable_offenders(economics: Economics) -> list[Offender]:
    today = economics.existing
    return (
        [each for each in today.offenders if abs(each.cost) > _NOTICEABLE * abs(today.bill.cost or 0)] if today else []
    )


def offenders(economics: Economics) -> Tabulation:
    def offence(offender: Offender) -> str:
        least = _NOTICEABLE * max((abs(heat) for _, heat in offender.across), default=0.0)
        crossings = (
            say("{} at {}", kilowatts(heat), celsius(pinch.shifted))
            for pinch, heat in offender.across
            if abs(heat) > least
        )
        return joined(crossings, "; ") or ("uses a dearer utility than the target needs" if offender.cost > 0 else "")

    columns = Column("Unit"), Column("", a_year(economics.currency)), Column("Heat across each pinch, shifted")
    rows = [Row((e.unit, e.cost, offence(e)), About("unit", e.unit)) for e in noticeable_offenders(economics)]
    title = "What each unit costs beyond the target"
    return Tabulation(title, columns, rows, _MOST_OFFENDERS, "that cost less", sheet="Offenders" if rows else "")


def exchangers(result: Result) -> Blocks:
    if (today := result.economics.existing) and today.exchangers:
        columns = (
            Column("Name"),
            Column("Duty", Dimension.HEAT),
            Column("Closest approach", Dimension.DIFFERENCE, TENTHS),
            Column("Area", Dimension.AREA),
            Column("Area is"),
            Column("Utilities"),
        )
        rows = [
            Row(
                (e.name, e.duty, e.closest_approach, e.area, e.area_source, joined(e.utilities, ", ")),
                About("unit", e.tag),
            )
            for e in today.exchangers
        ]
        yield Detail("All exchangers, heaters and coolers", [Tabulation("", columns, rows, sheet="Exchangers")])


def new_network(result: Result) -> Blocks:
    economics, optimum = result.economics, result.sweep.optimum
    designs = [economics.design, *([optimum] if optimum else [])]
    figures: list[tuple[str, Measure, list[Cell]]] = [
        ("Minimum approach", Dimension.DIFFERENCE, [each.dt_min for each in designs]),
        ("Units", COUNT, [each.units for each in designs]),
        ("Area", Dimension.AREA, [each.area for each in designs]),
        ("Capital", in_currency(economics.currency), [each.capital for each in designs]),
        ("Total cost", a_year(economics.currency), [each.total_annual_cost for each in designs]),
    ]
    yield KeyFigures(
        "A new network",
        ("As studied", "At least cost")[: len(designs)],
        [(Column(title, measure), cells) for title, measure, cells in figures],
    )
    yield Paragraph([*_new_network_words(economics), *best_approach(result.sweep)])


def sweep(result: Result) -> Tabulation:
    """The terminal shows a few of its points, evenly spaced. The page has it as a drawing."""
    economics, points = result.economics, result.sweep.points if result.streams else Table()
    yearly, approach = a_year(economics.currency), Column("Minimum approach", Dimension.DIFFERENCE, TENTHS)
    columns = (
        approach,
        Column("Heating", Dimension.HEAT),
        Column("Cooling", Dimension.HEAT, shown_from=Medium.WORKBOOK),
        Column("Pinch, shifted", Dimension.TEMPERATURE, shown_from=Medium.WORKBOOK),
        Column("Area", Dimension.AREA),
        Column("Units", COUNT),
        Column("Capital", in_currency(economics.currency)),
        Column("Utilities", yearly),
        Column("Capital charge", yearly, shown_from=Medium.WORKBOOK),
        Column("Total", yearly),
    )
    stride = max(len(points) // (_ROWS_OF_A_CURVE - 1), 1)
    rows = [
        Row(
            (
                *(p.dt_min, p.hot_utility, p.cold_utility, p.pinch.shifted if p.pinch else None, p.area, p.units),
                *(p.capital, p.bill.cost, p.capital and p.capital * economics.cost_law.annual_factor),
                p.total_annual_cost,
            ),
            weight=number == 1 or number % stride == 0,
        )
        for number, p in enumerate(points, 1)
    ]
    costs = (
        Series("Total", "neutral", 0, 9),
        Series("Utilities", "hot", 0, 7),
        Series("Capital charge", "capital", 0, 8),
    )
    energy = Series("Heating", "hot", 0, 1), Series("Cooling", "cold", 0, 2)
    charts = (
        Chart("Cost of a new network", approach, Column("Cost", yearly), costs),
        Chart("Energy targets", approach, Column("Heat flow", Dimension.HEAT), energy),
    )
    most = sum(bool(row.weight) for row in rows)
    return Tabulation("", columns, rows, most, "values of the minimum approach", sheet="Sweep", charts=charts)


def retrofit_targets(targets: RetrofitTargets, currency: str) -> Blocks:
    yield Heading("Retrofit targets")
    yield Paragraph(list(_retrofit_words(targets, currency)))


def retrofit_curve(targets: RetrofitTargets, currency: str) -> Tabulation:
    columns = (
        Column("Approach", Dimension.DIFFERENCE, TENTHS),
        Column("Heat saved", Dimension.HEAT),
        Column("New area", Dimension.AREA),
        Column("Investment", in_currency(currency)),
        Column("Saving", a_year(currency)),
        Column("Payback", YEARS),
    )
    count = len(targets.curve)
    stride = max(count // _ROWS_OF_A_CURVE, 1)
    rows = [
        Row((s.dt_min, s.heat_saved, s.added_area, s.investment, s.saving, s.payback), weight=(count - n) % stride == 0)
        for n, s in enumerate(targets.curve, 1)
    ]
    most = sum(bool(row.weight) for row in rows)
    return Tabulation("", columns, rows, most, "steps", sheet="Retrofit targets" if rows else "")


def utilities_on_offer(economics: Economics) -> Detail:
    columns = (
        Column("Utility"),
        Column("Kind", is_label=True),
        Column("Supply", Dimension.TEMPERATURE),
        Column("Return", Dimension.TEMPERATURE),
        Column("Price", Per(a_year(economics.currency), Dimension.HEAT)),
        Column("CO2 a year", Per(Dimension.EMISSION, Dimension.HEAT)),
    )
    rows = [Row((u.name, u.kind, u.supply, u.target, u.price, u.co2)) for u in economics.utilities]
    return Detail("The utilities on offer", [Tabulation("", columns, rows, sheet="Utilities on offer")])


def _new_network_words(economics: Economics) -> Iterator[str]:
    design, units = economics.design, economics.units
    regions = (
        f" ({' + '.join(map(str, units.between_pinches))} between the pinches)" if units.between_pinches[1:] else ""
    )
    crossing = f", or {units.overall} if heat may cross them" if units.overall < units.total else ""
    yield say(
        "At {dt_min} it needs at least {units}{regions}{crossing}.",
        dt_min=kelvins(design.dt_min),
        units=counted(units.total, "unit"),
        regions=regions,
        crossing=crossing,
    )
    if design.area is not None:
        shells = counted(economics.shells or 0, "shell")
        yield say(
            "Its area is {} in counter-current flow. That takes {} if all are of the 1-2 type.",
            square_metres(design.area),
            shells,
        )
    if design.total_annual_cost is not None:
        capital, total = (money(amount, economics.currency) for amount in (design.capital, design.total_annual_cost))
        yield f"It would cost {capital} to build, and {total} a year with its utilities."


def best_approach(sweep: Sweep) -> Iterator[str]:
    costs = {point.total_annual_cost for point in sweep.points}
    if sweep.optimum and costs == {sweep.optimum.total_annual_cost}:
        yield "A new network costs the same at every minimum approach that was tried."
    elif sweep.optimum:
        edge = " That is an end of the values that have a cost, so the true optimum may lie beyond."
        yield say(
            "A new network costs least at {}.{}",
            kelvins(sweep.optimum.dt_min),
            edge if sweep.optimum_is_at_an_end else "",
        )
        if (span := sweep.nearly_as_good) and span[1] - span[0] >= 1:
            low, high = kelvins(span[0], bare=True), kelvins(span[1])
            yield say(
                "Approaches from {low} to {high} come within {share:.0%} of that.",
                low=low,
                high=high,
                share=NEARLY_AS_GOOD,
            )
    if sweep.threshold is not None:
        yield say("Up to a threshold of {}, one utility is enough.", kelvins(sweep.threshold, TENTHS))
    for jump in sweep.jumps:
        before, after = celsius(jump.before.shifted), celsius(jump.after.shifted)
        yield say(
            "At {dt_min} the pinch jumps from {before} to {after}, shifted.",
            dt_min=kelvins(jump.dt_min, TENTHS),
            before=before,
            after=after,
        )


def _retrofit_words(targets: RetrofitTargets, currency: str) -> Iterator[str]:
    if targets.effective_dt_min is None:
        yield "No minimum approach gives today's use: nothing can be recovered, or the plant recovers more than it can."
        return
    yield say(
        "The plant recovers as much heat as an ideal network would with a minimum approach of {}.",
        kelvins(targets.effective_dt_min, TENTHS),
    )
    if targets.area_efficiency is not None and targets.existing_area:
        share = targets.real_area / targets.existing_area
        source = "real" if share > 0.999 else "computed" if not share else f"{share:.0%} real, the rest computed"
        yield say(
            "It has {area} between process streams ({source}), where {target} would do: an area efficiency of "
            "{efficiency:.2f}.",
            area=square_metres(targets.existing_area),
            source=source,
            target=square_metres(targets.target_area or 0.0),
            efficiency=targets.area_efficiency,
        )
        if targets.area_efficiency > 1.05 and share:
            yield "That is above 1, so the real film coefficients are better than those used here."
    if step := targets.target:
        yield say(
            "Within a payback of {payback:g} years, {investment} would save {saving} a year, with {area} in "
            "{units}, at {dt_min}.",
            payback=targets.payback,
            investment=money(step.investment, currency),
            saving=money(step.saving),
            area=square_metres(step.added_area),
            units=counted(step.new_units, "new unit"),
            dt_min=kelvins(step.dt_min, TENTHS),
        )
        if (prudent := targets.prudent) and prudent.heat_saved < step.heat_saved:
            yield say(
                "The first {investment} of that saves {saving} a year, at {dt_min}. The rest, taken alone, "
                "would not meet the payback.",
                investment=money(prudent.investment),
                saving=money(prudent.saving),
                dt_min=kelvins(prudent.dt_min, TENTHS),
            )
    elif targets.curve:
        yield f"No investment in more recovery pays back within {targets.payback:g} years."
