"""A few curves of temperature against heat on one pair of axes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flowpinch.model.curve import Point
from flowpinch.report.display import Display
from flowpinch.report.figures.plot import Axis, Plot
from flowpinch.report.figures.svg import Figure

_NOTES_WIDTH = 128


class Line(NamedTuple):
    legend: str
    """Empty for one that the legend leaves out."""
    style: str
    points: Sequence[Point]
    sets_the_scale: bool = True


class Note(NamedTuple):
    temperature: float
    lines: Sequence[str]
    style: str = ""


def against_temperature(
    title: str, axes: tuple[str, str], lines: Sequence[Line], display: Display, notes: Sequence[Note] = ()
) -> Figure:
    """`axes` are the captions of the heat and the temperature."""
    heats = [heat for line in lines for heat, _ in line.points]
    temperatures = [temperature for line in lines if line.sets_the_scale for _, temperature in line.points]
    margin = 0.02 * (max(temperatures) - min(temperatures))
    y = Axis.over(axes[1], display.temperature, [min(temperatures) - margin, max(temperatures) + margin], 7, 4)
    plot = Plot(Axis.over(axes[0], display.heat, [0.0, *heats], 5), y, right_margin=_NOTES_WIDTH if notes else 28)
    legend = plot.legend(dict.fromkeys((line.legend, line.style) for line in lines if line.legend and line.points))
    traces = (plot.trace(line.points, line.style) for line in lines)
    return plot.figure(title, legend, traces, plot.margin_notes(notes))
