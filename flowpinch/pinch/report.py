"""The energy targets, the curves and the cross-pinch penalties, as parts of an outline."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

from flowpinch.model.problem import Stream
from flowpinch.model.quantities import Dimension, celsius, kelvins, kilowatts, say
from flowpinch.model.wording import some_of
from flowpinch.pinch.plus_minus import DUTY_STEP, TEMPERATURE_STEP_K, Change, Lever
from flowpinch.pinch.results import Balanced, Composites, Existing, Penalty, PenaltyRule, Pinch, Targets
from flowpinch.pinch.time_slices import TimeSlice, mean_targets
from flowpinch.report.display import DisplayUnit
from flowpinch.report.outline import (
    About,
    Blocks,
    Cell,
    Chart,
    Column,
    Detail,
    KeyFigures,
    Medium,
    Paragraph,
    Row,
    Series,
    Tabulation,
)

_NOTICEABLE = 1e-4
"""Of the heating in use. A smaller penalty, or a smaller saving, is round-off."""
_MOST_PENALTIES, _MOST_PINCHES = 8, 3
"""On the terminal. The first few hold nearly all of the excess."""
_LONGEST_OPEN_TABLE = 20
"""Rows. A longer problem table is folded away, since nobody checks it by hand."""
_OFFENCES: dict[PenaltyRule, str] = {
    "cross-pinch": "passes heat across the pinch",
    "heating-below-pinch": "heats below the pinch",
    "cooling-above-pinch": "cools above the pinch",
    "mixing": "mixes across the pinch",
    "soft-data": "holds a value that could be changed",
    "imbalance": "loses heat, or does not balance",
}


def saved(now: float, target: float) -> float:
    """A simulator's balances close only to about a millionth, so a smaller difference is none.

    >>> saved(600.0, 450.0), saved(600.0, 600.00001)
    (150.0, 0.0)
    """
    return 0.0 if math.isclose(now, target, rel_tol=1e-6) else now - target


def energy(targets: Targets, existing: Existing | None) -> KeyFigures:
    def compared(title: str, now: float | None, target: float) -> tuple[Column, Sequence[Cell]]:
        if now is None:
            return Column(title, Dimension.HEAT), (None, target, None, None)
        saving = saved(now, target)
        return Column(title, Dimension.HEAT), (now, target, saving, f"{saving / now:.0%}" if now else None)

    heating = compared("Heating", existing.hot_utility if existing else None, targets.hot_utility)
    cooling = compared("Cooling", existing.cold_utility if existing else None, targets.cold_utility)
    return KeyFigures("Energy", ("Now", "Target", "Saving", ""), [heating, cooling])


def pinches(targets: Targets) -> Blocks:
    said = [
        say("Pinch at {} ({} shifted)", both_sides(each), celsius(each.shifted)) + "."
        for each in targets.pinches[:_MOST_PINCHES]
    ]
    if more := len(targets.pinches[_MOST_PINCHES:]):
        said.append(f"The JSON and the workbook list {more} more.")
    if not targets.pinches and targets.divide:
        said.append(f"No pinch: this is a threshold problem, which needs {sole_need(targets)}.")
    yield Paragraph(said)
    column = Column("Pinch", Dimension.TEMPERATURE, shown_from=Medium.WORKBOOK)
    yield KeyFigures(
        "The pinch", ("Hot", "Cold", "Shifted"), [(column, (p.hot, p.cold, p.shifted)) for p in targets.pinches]
    )


def both_sides(pinch: Pinch) -> str:
    return say("{} hot, {} cold", celsius(pinch.hot), celsius(pinch.cold))


def sole_need(targets: Targets) -> str:
    """Of a threshold problem."""
    return "only heating" if targets.hot_utility else "only cooling" if targets.cold_utility else "no utility"


def offence(penalty: Penalty, targets: Targets) -> str:
    if penalty.rule == "cross-pinch" and penalty.heat < 0:
        return "runs closer than the minimum approach"
    if not targets.pinches and penalty.rule in ("heating-below-pinch", "cooling-above-pinch"):
        return f"uses {penalty.rule.partition('-')[0]} that the process could supply"
    return _OFFENCES[penalty.rule]


def noticeable_penalties(existing: Existing | None) -> list[Penalty]:
    return [p for p in existing.penalties if abs(p.heat) > _NOTICEABLE * existing.hot_utility] if existing else []


def penalties(targets: Targets, existing: Existing | None) -> Tabulation:
    """At the first pinch alone, so that the column adds up to the excess heating."""
    noticeable = dict.fromkeys(noticeable_penalties(existing))
    columns = (
        Column("Unit"),
        Column("Penalty", Dimension.HEAT),
        Column("Rule", shown_from=Medium.WORKBOOK),
        Column("What it does"),
    )
    rows = [
        Row(
            (each.unit, each.heat, each.rule, offence(each, targets)),
            About("unit", each.unit),
            weight=abs(each.heat),
            shown_from=Medium.TERMINAL if each in noticeable else Medium.WORKBOOK,
        )
        for each in (existing.penalties if existing else ())
    ]
    smaller = sorted((each.heat for each in noticeable), key=abs, reverse=True)[_MOST_PENALTIES:]
    title = "Where the excess goes" + (", at the first pinch" if targets.pinches[1:] else "")
    rest = say("with {} between them", kilowatts(sum(smaller)))
    return Tabulation(title, columns, rows, _MOST_PENALTIES, rest, anchor="penalties", sheet="Penalties")


def curve_points(composites: Composites, balanced: Balanced) -> Tabulation:
    """Two columns for each curve, for the workbook's charts. The page draws the curves instead."""
    named = {
        "Hot composite": composites.hot,
        "Cold composite": composites.cold,
        "Grand composite, shifted": composites.grand,
        "Utilities, shifted": balanced.utilities,
        "Hot composite, shifted": composites.shifted_hot,
        "Cold composite, shifted": composites.shifted_cold,
        "Hot composite, balanced": balanced.hot,
        "Cold composite, balanced": balanced.cold,
    }
    columns = [Column(name, measure) for name in named for measure in (Dimension.HEAT, Dimension.TEMPERATURE)]
    rows = [Row([n for point in points for n in point or (None, None)]) for points in zip_longest(*named.values())]
    heat = Column("Heat flow", Dimension.HEAT)
    real, shifted = (Column(title, Dimension.TEMPERATURE) for title in ("Temperature", "Shifted temperature"))
    charts = (
        Chart("Composite curves", heat, real, (Series("Hot", "hot", 0, 1), Series("Cold", "cold", 2, 3))),
        Chart("Grand composite curve", heat, shifted, [Series("Process", "neutral", 4, 5)]),
    )
    return Tabulation("", columns, rows, shown_from=Medium.WORKBOOK, sheet="Curves", charts=charts)


def problem_table(targets: Targets, composites: Composites) -> Detail:
    """The grand composite curve, from the top."""
    intervals = list(pairwise(composites.grand[::-1]))
    rows = [Row((None, None, None, targets.hot_utility, "hot utility"))]
    for number, ((entering, top), (leaving, bottom)) in enumerate(intervals, 1):
        is_last = number == len(intervals)
        note = "cold utility" if is_last else "pinch" if not leaving else "latent" if top == bottom else None
        rows.append(Row((top, bottom, leaving - entering, leaving, note), is_bold=note == "pinch"))
    columns = (
        *(Column(end, Dimension.TEMPERATURE) for end in ("From", "To")),
        *(Column(heat, Dimension.HEAT) for heat in ("Surplus", "Passed down")),
        Column("Note"),
    )
    table = Tabulation("", columns, rows, anchor="problem-table", sheet="Problem table")
    return Detail("The problem table and cascade, on the shifted scale", [table], len(intervals) <= _LONGEST_OPEN_TABLE)


def plus_minus(levers: Sequence[Lever], streams: Sequence[Stream], targets: Targets) -> Blocks:
    """On the hot target, or on the cold one where no heating is needed."""
    heating = targets.hot_utility > 0
    savings: dict[str, dict[Change, float]] = {}
    for lever in levers:
        if (saving := lever.hot_saving if heating else lever.cold_saving) > 0:
            savings.setdefault(lever.stream, {})[lever.change] = saving
    if not savings:
        return
    changes: dict[str, tuple[Change, ...]] = {
        f"Duty by {DUTY_STEP:.0%}": ("more duty", "less duty"),
        "Moved " + kelvins(TEMPERATURE_STEP_K): ("hotter", "colder"),
        say("Target {} lower", kelvins(TEMPERATURE_STEP_K)): ("lower target",),
    }
    columns = Column("Stream"), Column("Kind", is_label=True), *(Column(title, Dimension.HEAT) for title in changes)
    kinds = {stream.name: stream.kind for stream in streams}

    def saved_by(own: dict[Change, float]) -> Iterator[float | None]:
        return (next((own[each] for each in either if each in own), None) for either in changes.values())

    rows = [Row((name, kinds[name], *saved_by(own))) for name, own in savings.items()]
    if heating:
        what, advice = "heating", "Give hot streams more duty, or make them hotter. For cold streams, do the opposite."
    else:
        what, advice = "cooling", "Give hot streams less duty, and cold streams more."
    yield Tabulation(f"Plus-minus: the {what} that a change would save", columns, rows, None)
    yield Paragraph([advice], "aside")


def levers_of_a_stream(levers: Sequence[Lever]) -> Tabulation:
    def words(lever: Lever) -> str:
        if lever.change == "lower target":
            return say("a target {} lower", kelvins(lever.amount))
        return say("{} {}", (kilowatts if lever.change.endswith("duty") else kelvins)(lever.amount), lever.change)

    columns = Column("Change"), Column("Heating saved", Dimension.HEAT), Column("Cooling saved", Dimension.HEAT)
    rows = [Row((words(lever), lever.hot_saving, lever.cold_saving)) for lever in levers]
    return Tabulation("What would lower the targets", columns, rows)


def time_slices(slices: Sequence[TimeSlice], cycle: float, average: Targets) -> Blocks:
    """Heat is shown as its flow in each slice, and as its mean over the cycle, so that the two targets compare."""
    hours = DisplayUnit("h")
    columns = (
        *(Column(end, hours) for end in ("From", "To")),
        *(Column(service, Dimension.HEAT) for service in ("Heating", "Cooling")),
        Column("Streams"),
    )
    rows = [
        Row((each.start, each.end, each.targets.hot_utility, each.targets.cold_utility, some_of(each.streams, 5)))
        for each in slices
    ]
    yield Tabulation("A batch process: the targets in each time slice", columns, rows, rest="slices")
    means = zip(
        ("Heating", "Cooling"), mean_targets(slices, cycle), (average.hot_utility, average.cold_utility), strict=True
    )
    figures = [(Column(title, Dimension.HEAT), (sliced, mean, sliced - mean)) for title, sliced, mean in means]
    yield KeyFigures(
        f"By time slice and by time average, over the cycle of {cycle:g} h", ("Slices", "Average", "Gap"), figures
    )
