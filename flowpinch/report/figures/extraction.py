"""Figures of the extraction: one stream with its segments, and the ledger as a waterfall."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from markupsafe import Markup

from flowpinch.model.problem import Stream
from flowpinch.report.figures import svg
from flowpinch.report.figures.plot import Axis, Plot
from flowpinch.report.figures.svg import Figure
from flowpinch.report.figures.view import View

_ROW = 20.0
"""The height of a row of units under a stream's curve, in pixels."""
_MOST_ROWS = 6
"""Of units in parallel. More would dwarf the curve."""

Span = tuple[str, float, float]
"""A unit's tag, and where it starts and ends along the stream in kW."""

_WIDTH, _LEFT, _RIGHT, _LEDGER_ROW, _TOP = 540.0, 164.0, 460.0, 30.0, 10.0
"""The waterfall's layout, in pixels. The left margin fits the longest rule's name."""


def stream_curve(view: View, stream: Stream) -> Figure:
    display, curve = view.display, stream.curve or stream.segments
    temperatures = [temperature for _, temperature in (*curve.points, *stream.segments.points)]
    x = Axis.over("Heat from the supply end", display.heat, [0.0, stream.duty], 4)
    y = Axis.over("Temperature", display.temperature, temperatures, 4, least_span=4)
    rows = _rows(Plot(x, y, width=360), _spans(view, stream))
    plot = Plot(x, y, width=360, height=230 + _ROW * len(rows), below=_ROW * len(rows))
    pinches = (pinch.shifted - stream.shift(view.result.targets.dt_min) for pinch in view.result.targets.pinches[:3])
    levels = list(filter(None, map(plot.level, pinches)))
    entries = [("Curve", "true"), ("Segments", stream.kind), *([("Pinch", "pinch")] if levels else [])]
    knots = (plot.dot(*point, f"small {stream.kind}") for point in stream.segments.points[:60])
    traces = plot.trace(curve.points, "true"), plot.trace(stream.segments.points, f"thin {stream.kind}")
    return plot.figure(stream.name, plot.legend(entries), levels, traces, knots, _bars(view, plot, rows))


def _spans(view: View, stream: Stream) -> Iterator[Span]:
    """Where mixing or soft data has redrawn a stream, its old units are placed by their temperatures."""
    result = view.result
    if stream in result.as_built.streams and result.as_built.network:
        yield from result.places.get(stream.name, ())
    elif stream.name in result.origins:
        held = (stream.curve or stream.segments).held(stream.kind)
        for duty in result.origins[stream.name].duties:
            start = held.heat_until(duty.curve.supply, stream.kind, inclusive=False)
            end = held.heat_until(duty.curve.target, stream.kind, inclusive=True)
            if duty.kind == stream.kind and end > start:
                yield duty.tag, start, end


def _rows(plot: Plot, spans: Iterator[Span]) -> list[list[Span]]:
    """Units in parallel go in rows of their own."""
    rows: list[list[Span]] = []
    for span in sorted(spans, key=lambda each: each[1]):
        free = next((row for row in rows if plot.across(row[-1][2]) <= plot.across(span[1]) + 0.5), None)
        if free is None:
            rows.append([span])
        else:
            free.append(span)
    return rows[:_MOST_ROWS]


def _bars(view: View, plot: Plot, rows: Sequence[Sequence[Span]]) -> Iterator[Markup]:
    for index, row in enumerate(rows):
        top = plot.bottom + 44 + index * _ROW
        for tag, start, end in row:
            left, right = (min(plot.across(heat), plot.right) for heat in (start, end))
            bar = svg.element("rect", x=left, y=top, width=max(right - left - 1, 1.0), height=_ROW - 3, class_="bar")
            words = svg.shortened(tag, right - left - 4, 11)
            label = svg.text(words, ((left + right) / 2, top + 12.5), "small", "middle") if words != "…" else None
            yield svg.group(svg.tooltip(tag), bar, label, **view.marks.unit(tag))


def waterfall(view: View) -> Figure | None:
    ledger, heat = view.result.ledger, view.display.heat
    if len(ledger) < 2 or not any(entry.hot_utility for entry in ledger):
        return None
    axis = Axis.over("Hot utility target", heat, [0.0, *(entry.hot_utility for entry in ledger)], 3)
    steps = [("Literal extraction", 0.0, ledger[0].hot_utility, "total")]
    steps += [
        (e.rule.capitalize(), e.hot_utility - e.change, e.hot_utility, "rise" if e.change > 0 else "fall")
        for e in ledger[1:]
    ]
    steps.append(("Target", 0.0, ledger[-1].hot_utility, "total"))
    bottom = _TOP + _LEDGER_ROW * len(steps)

    def across(value: float) -> float:
        return _LEFT + axis.share(value) * (_RIGHT - _LEFT)

    def drawn() -> Iterator[Markup]:
        for n, label in enumerate(axis.labels):
            x = _LEFT + n * (_RIGHT - _LEFT) / (len(axis.ticks) - 1)
            yield svg.line([(x, _TOP), (x, bottom)], "rule")
            yield svg.text(label, (x, bottom + 17), "quiet", "middle")
        yield svg.text(axis.caption, ((_LEFT + _RIGHT) / 2, bottom + 36), "quiet", "middle")
        for n, (name, start, end, kind) in enumerate(steps):
            top, (left, right) = _TOP + n * _LEDGER_ROW, sorted((across(start), across(end)))
            weight = "strong" if kind == "total" else None
            yield svg.text(name, (_LEFT - 10, top + 19), weight, "end")
            yield svg.element(
                "rect", x=left, y=top + 6, width=max(right - left, 1.0), height=_LEDGER_ROW - 12, class_=kind
            )
            yield svg.text("+" * (kind == "rise") + heat.number(end - start), (right + 6, top + 19), weight)
            if n + 1 < len(steps):
                yield svg.line([(across(end), top + _LEDGER_ROW - 6), (across(end), top + _LEDGER_ROW + 6)], "leader")

    return Figure("The hot utility target, rule by rule", _WIDTH, bottom + 44, svg.group(drawn()))
