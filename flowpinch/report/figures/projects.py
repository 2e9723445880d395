"""Each project's saving against its investment."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from flowpinch.model.projects import Proposed
from flowpinch.report.figures import svg
from flowpinch.report.figures.plot import Axis, Plot, in_money
from flowpinch.report.figures.svg import XY, Figure
from flowpinch.report.figures.view import View

_DOT, _HALF_A_LINE = 5.0, 6.0
_AROUND = (0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)


class Option(NamedTuple):
    label: str
    investment: float
    saving: float


def saving_against_investment(view: View, found: Proposed) -> Figure | None:
    options = [
        Option(str(project.number or "Redesign"), project.capital, project.saving.cost)
        for project in (*found.projects, found.redesign)
        if project and project.capital is not None and project.saving.cost is not None
    ]
    retrofit = view.result.retrofit
    return options_chart(options, view.result.economics.currency, retrofit.payback) if options and retrofit else None


def options_chart(options: Sequence[Option], currency: str, payback: float, noun: str = "Project") -> Figure:
    investments, savings = [0.0, *(each.investment for each in options)], [0.0, *(each.saving for each in options)]
    x = Axis.over("Investment", in_money(currency, max(investments)), investments, 5)
    plot = Plot(x, Axis.over("Saving", in_money(currency, max(savings), " a year"), [*savings, 1.08 * max(savings)]))
    furthest = x.ticks[-1] / x.unit.scale
    line = plot.trace([(0.0, 0.0), (furthest, furthest / payback)], "thin pinch")
    dots = (plot.dot(each.investment, each.saving, "utility", svg.tooltip(each.label)) for each in options)
    legend = plot.legend([(noun, "dot utility"), (f"{payback:g}-year payback", "pinch")])
    return plot.figure("Saving against investment", legend, line, dots, _labels(options, plot))


def _labels(options: Sequence[Option], plot: Plot) -> Iterator[Markup]:
    """Each stands at the nearest free place. Points that can't be told apart share one."""
    groups: dict[XY, list[str]] = {}
    for option in options:
        at = plot.at(option.investment, option.saving)
        groups.setdefault(next((each for each in groups if math.dist(each, at) < _DOT), at), []).append(option.label)
    taken = [_Box(x, y, _DOT, _DOT) for x, y in groups]
    for (x, y), labels in groups.items():
        words = ", ".join(labels)
        half = svg.width_of(words, 11) / 2
        places = [
            _Box(x + across * (half + gap), y + down * (_HALF_A_LINE + gap), half, _HALF_A_LINE)
            for gap in (_DOT + 1, 3 * _DOT, 6 * _DOT)
            for across, down in _AROUND
        ]
        inside = [
            box for box in places if plot.left < box.x - half and box.x + half < plot.width and box.y < plot.bottom
        ]
        box = next((each for each in inside if not any(map(each.overlaps, taken))), (inside or places)[0])
        taken.append(box)
        if places.index(box) >= len(_AROUND):
            yield svg.line([(x, y), box.edge_towards(x, y)], "leader")
        yield svg.text(words, (box.x, box.y + 4), "small", "middle")


class _Box(NamedTuple):
    x: float
    y: float
    half_width: float
    half_height: float

    def overlaps(self, other: _Box) -> bool:
        beside = abs(self.x - other.x) >= self.half_width + other.half_width
        return not beside and abs(self.y - other.y) < self.half_height + other.half_height

    def edge_towards(self, x: float, y: float) -> XY:
        across = min(max(x, self.x - self.half_width), self.x + self.half_width)
        return across, min(max(y, self.y - self.half_height), self.y + self.half_height)
