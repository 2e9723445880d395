"""A column's grand composite curve, and the column against the rest of the process."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from flowpinch.model.columns import ColumnCurve, Placed, Scope
from flowpinch.report.display import Display, Unit
from flowpinch.report.figures.lines import Line, Note, against_temperature
from flowpinch.report.figures.plot import Axis, Plot
from flowpinch.report.figures.svg import Figure


def by_temperature(curve: ColumnCurve, scopes: Sequence[Scope], display: Display) -> Figure:
    reflux = curve.pinch.heat
    lines = [Line("Column", "neutral", [(point.heat, point.temperature) for point in curve.points])]
    for scope in (each for each in scopes if each.heat and not each.feed):
        start = 0.0 if scope.kind == "less reflux" else reflux
        lines.append(Line("Scope", "utility", [(start, scope.temperature), (start + scope.heat, scope.temperature)]))
    notes = [
        Note(scope.temperature, [scope.kind.capitalize(), display.heat.text(scope.heat)], "utility")
        for scope in scopes
        if scope.heat and not scope.feed
    ]
    return against_temperature("Column grand composite curve", ("Spare heat", "Temperature"), lines, display, notes)


def by_stage(curve: ColumnCurve, display: Display) -> Figure:
    stages = Axis.over("Stage", Unit(""), [0.0, curve.points[-1].stage], 7, 6)
    heats = Axis.over("Spare heat", display.heat, [0.0, *(point.heat for point in curve.points)], 5)
    plot = Plot(heats, replace(stages, ticks=stages.ticks[::-1]))
    trace = plot.trace([(point.heat, point.stage) for point in curve.points], "neutral")
    dots = (plot.dot(point.heat, point.stage, "small neutral") for point in curve.points if point.stage % 1 == 0)
    pinch = plot.dot(curve.pinch.heat, curve.pinch.stage, "utility")
    return plot.figure("The same, by stage", plot.legend([("Pinch", "dot utility")]), trace, dots, pinch)


def against_the_process(placed: Placed, display: Display) -> Figure:
    (_, first), (_, last) = placed.box[0], placed.box[-1]
    outline = [(0.0, first), *placed.box, (0.0, last), (0.0, first)]
    lines = [Line("The rest of the process", "neutral", placed.background), Line("Column", "penalty", outline)]
    notes = [] if placed.pinch is None else [Note(placed.pinch, [f"Pinch {display.temperature.text(placed.pinch)}"])]
    return against_temperature("Its place in the process", ("Net heat", "Shifted temperature"), lines, display, notes)
