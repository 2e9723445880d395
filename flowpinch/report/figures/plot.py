"""Axes, and what is drawn between them."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from markupsafe import Markup

from flowpinch.model.curve import Point
from flowpinch.model.immutable import immutable
from flowpinch.model.quantities import figure
from flowpinch.report.display import Display, DisplayUnit
from flowpinch.report.figures import svg
from flowpinch.report.figures.svg import XY, Figure, Node

LINE_HEIGHT = 15.0
"""Of a note in the margin, in pixels."""
_HAIR = 0.01
"""Pixels. A line this near the edge of a plot is on it."""
_MAGNITUDES = ((1e9, "billion"), (1e6, "million"), (1e3, "thousand"))

NOTES_WIDTH = 128
"""Pixels at the right of a plot, which fit a utility's name and its load."""


@immutable
class Axis:
    """Its ends and ticks are round numbers in the unit that is shown."""

    title: str
    unit: DisplayUnit
    ticks: tuple[float, ...]

    @classmethod
    def over(
        cls, title: str, unit: DisplayUnit, values: Iterable[float], about: int = 6, least_span: float = 0.0
    ) -> Axis:
        """
        >>> Axis.over("Heat", DisplayUnit("kW"), [0, 1130]).ticks
        (0.0, 200.0, 400.0, 600.0, 800.0, 1000.0, 1200.0)
        """
        shown = [unit(value) for value in values] or [0.0]
        low, high = min(shown), max(shown)
        if (short := (least_span or (0 if high > low else abs(high) or 1.0)) - (high - low)) > 0:
            low, high = (low, high + short) if low == 0 else (low - short / 2, high + short / 2)
        power = 10 ** math.floor(math.log10((high - low) / about))
        step = next(n * power for n in (1, 2, 5, 10) if (high - low) / (n * power) <= about * 1.25)
        first, last = math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6)
        return cls(title, unit, tuple(float(f"{n * step:.12g}") for n in range(first, last + 1)))

    def share(self, value: float) -> float:
        return (self.unit(value) - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])

    def holds(self, value: float) -> bool:
        return -1e-9 <= self.share(value) <= 1 + 1e-9

    def nearest(self, value: float) -> float:
        """The value itself, or the end of the axis that it lies beyond."""
        low, high = self.ends
        return min(max(value, low), high)

    @property
    def ends(self) -> tuple[float, float]:
        """In the unit that values are held in."""
        return self.unit.held(self.ticks[0]), self.unit.held(self.ticks[-1])

    @property
    def caption(self) -> str:
        return f"{self.title}, {self.unit.symbol}" if self.unit.symbol else self.title

    @property
    def labels(self) -> list[str]:
        return [figure(tick, 8) for tick in self.ticks]


def in_money(currency: str, largest: float, per: str = "") -> DisplayUnit:
    """
    >>> in_money("USD", 2.5e6, " a year").symbol
    'million USD a year'
    """
    scale, word = next(((scale, word) for scale, word in _MAGNITUDES if largest >= 2 * scale), (1.0, ""))
    return DisplayUnit(" ".join(f"{word} {currency[:12]}{per}".split()), 1 / scale)


@immutable
class Plot:
    x: Axis
    y: Axis
    width: float = 540
    height: float = 380
    top: float = 34
    right_margin: float = 28
    below: float = 0
    """Room under the axis."""

    @cached_property
    def left(self) -> float:
        return 34 + max(map(svg.width_of, self.y.labels))

    @property
    def right(self) -> float:
        return self.width - max(self.right_margin, svg.width_of(self.x.labels[-1]) / 2 + 2)

    @property
    def bottom(self) -> float:
        return self.height - 44 - self.below

    def at(self, x: float, y: float) -> XY:
        return self.across(x), self.up(y)

    def across(self, x: float) -> float:
        return self.left + self.x.share(x) * (self.right - self.left)

    def up(self, y: float) -> float:
        return self.bottom - self.y.share(y) * (self.bottom - self.top)

    def trace(self, points: Sequence[XY], class_: str, *children: Node, **attributes: object) -> Markup:
        """Cut off where it leaves the plot."""
        runs = clipped([self.at(*point) for point in points], (self.left, self.right), (self.top, self.bottom))
        drawn = "".join(map(svg.path_data, runs))
        return svg.element("path", *children, d=drawn, class_=f"trace {class_}", **attributes)

    def level(self, y: float) -> Node:
        return svg.line([(self.left, self.up(y)), (self.right, self.up(y))], "pinch") if self.y.holds(y) else None

    def upright(self, x: float) -> Node:
        ends = (self.across(x), self.top), (self.across(x), self.bottom)
        return svg.line(ends, "pinch") if self.x.holds(x) else None

    def dot(self, x: float, y: float, class_: str, *children: Node) -> Markup:
        return svg.element(
            "circle",
            *children,
            cx=self.across(x),
            cy=self.up(y),
            r=2.2 if "small" in class_ else 4,
            class_=f"dot {class_}",
        )

    def legend(self, entries: Iterable[tuple[str, str]]) -> Iterator[Markup]:
        x = self.left
        for words, class_ in entries:
            if "dot" in class_:
                yield svg.element("circle", cx=x + 9, cy=14, r=4, class_=class_)
            else:
                yield svg.line([(x, 14), (x + 18, 14)], class_ if "pinch" in class_ else f"trace {class_}")
            yield svg.text(words, (x + 23, 18))
            x += 36 + svg.width_of(words)

    def margin_notes(self, notes: Sequence[Note]) -> Iterator[Markup]:
        """They stand to the right, moved apart as little as they need."""
        room, kept = self.bottom - self.top, []
        for note in notes:
            if (room := room - len(note[1]) * LINE_HEIGHT - 3) >= -LINE_HEIGHT:
                kept.append(note)
        kept.sort(key=lambda note: -note[0])
        wanted = [min(max(self.up(y), self.top), self.bottom) for y, _, _ in kept]
        heights = [len(lines) * LINE_HEIGHT + 3 for _, lines, _ in kept]
        tops = spread([y - 7 for y in wanted], heights, self.top - 8, self.bottom + 4)
        for y, top, (_, lines, class_) in zip(wanted, tops, kept, strict=True):
            yield svg.line([(self.right, y), (self.right + 9, top + 7)], "leader")
            for n, words in enumerate(lines):
                short = svg.shortened(words, self.width - self.right - 13)
                yield svg.text(short, (self.right + 12, top + 11 + n * LINE_HEIGHT), class_)

    def figure(self, title: str, *content: Node) -> Figure:
        scales = {
            name: {"pixels": pixels, "span": [axis.ticks[0], axis.ticks[-1]], "unit": axis.unit.symbol}
            for name, axis, pixels in (("x", self.x, [self.left, self.right]), ("y", self.y, [self.bottom, self.top]))
        }
        return Figure(title, self.width, self.height, svg.group(self._axes(), *content), json.dumps(scales))

    def _axes(self) -> Iterator[Markup]:
        x, y = self.x, self.y
        spacing = (self.right - self.left) / (len(x.ticks) - 1)
        every = math.ceil((max(map(svg.width_of, x.labels)) + 6) / spacing)
        for n, label in enumerate(x.labels):
            across = self.left + n * spacing
            yield svg.line([(across, self.top), (across, self.bottom)], "rule")
            if n % every == 0:
                yield svg.text(label, (across, self.bottom + 17), "quiet", "middle")
        for n, label in enumerate(y.labels):
            up = self.bottom - n * (self.bottom - self.top) / (len(y.ticks) - 1)
            yield svg.line([(self.left, up), (self.right, up)], "rule")
            yield svg.text(label, (self.left - 7, up + 4), "quiet", "end")
        yield svg.text(x.caption, ((self.left + self.right) / 2, self.bottom + 36), "quiet", "middle")
        middle = (self.top + self.bottom) / 2
        yield svg.text(y.caption, (0, 0), "quiet", "middle", transform=f"translate(15 {middle:.0f}) rotate(-90)")


def spread(tops: Sequence[float], heights: Sequence[float], first: float, last: float) -> list[float]:
    """Boxes in their order, pushed down until none overlaps and then back up to fit.

    >>> spread([10, 12, 95], [10, 10, 10], 0, 100)
    [10, 20, 90]
    """
    placed = []
    for top, height in zip(tops, heights, strict=True):
        placed.append(max(top, first))
        first = placed[-1] + height
    for index in reversed(range(len(placed))):
        last = placed[index] = min(placed[index], last - heights[index])
    return placed


def clipped(points: Sequence[XY], across: XY, down: XY) -> list[list[XY]]:
    """The runs of a line that lie in a box, by the method of Liang and Barsky (1984).

    >>> clipped([(0, 0), (4, 0), (4, 1), (0, 1)], across=(0, 2), down=(0, 1))
    [[(0.0, 0.0), (2.0, 0.0)], [(2.0, 1.0), (0.0, 1.0)]]
    """
    runs: list[list[XY]] = []
    is_unbroken = False
    for start, end in pairwise(points):
        enters, leaves = 0.0, 1.0
        for first, last, (low, high) in zip(start, end, (across, down), strict=True):
            if abs(last - first) > _HAIR:
                sooner, later = sorted((edge - first) / (last - first) for edge in (low, high))
                enters, leaves = max(enters, sooner), min(leaves, later)
            elif not low - _HAIR <= first <= high + _HAIR:
                leaves = -1.0
        if enters <= leaves:
            inside = [
                (start[0] + (end[0] - start[0]) * t, start[1] + (end[1] - start[1]) * t) for t in (enters, leaves)
            ]
            if not is_unbroken:
                runs.append(inside[:1])
            runs[-1].append(inside[1])
        is_unbroken = enters <= leaves == 1.0
    return runs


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
    plot = Plot(Axis.over(axes[0], display.heat, [0.0, *heats], 5), y, right_margin=NOTES_WIDTH if notes else 28)
    legend = plot.legend(dict.fromkeys((line.legend, line.style) for line in lines if line.legend and line.points))
    traces = (plot.trace(line.points, line.style) for line in lines)
    return plot.figure(title, legend, traces, plot.margin_notes(notes))


def abridged(utility: str) -> str:
    """For the margin of a figure."""
    return utility.replace("refrigeration at", "refrig.")
