"""Each project's saving against its investment."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from flowpinch.model.projects import Proposed
from flowpinch.report.figures import svg
from flowpinch.report.figures.plot import Axis, Plot, in_money
from flowpinch.report.figures.svg import XY, Figure
from flowpinch.report.figures.view import View

_CROWDED = 13.0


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
    """Points that crowd each other share one label."""
    groups: dict[XY, list[str]] = {}
    for option in options:
        x, y = plot.at(option.investment, option.saving)
        near = (at for at in groups if abs(at[0] - x) < 1.5 * _CROWDED and abs(at[1] - y) < _CROWDED)
        groups.setdefault(next(near, (x, y)), []).append(option.label)
    for (x, y), labels in groups.items():
        words = ", ".join(labels)
        half = svg.width_of(words) / 2
        yield svg.text(words, (min(max(x, plot.left + half), plot.width - half - 2), y - 9), "small", "middle")
