"""Composite, shifted, balanced and grand composite curves.

Given several snapshots, a figure holds a frame for each on one pair of axes, and shows only the study's own.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from flowpinch.economics.results import Snapshot
from flowpinch.model.bill import Load
from flowpinch.model.curve import Curve, Point, direction
from flowpinch.model.quantities import THREE_FIGURES, WHOLE, celsius, joined, kilowatts, say
from flowpinch.report.figures import svg
from flowpinch.report.figures.plot import LINE_HEIGHT, NOTES_WIDTH, Axis, Note, Plot, abridged
from flowpinch.report.figures.svg import Figure, Node
from flowpinch.report.figures.view import View, Window

_MOST_PINCHES = 3
"""That are marked. More labels would cover each other."""
_MOST_BANDS = 400
"""Streams that can be highlighted on the curves. Each adds to the size of the page."""
_LONG_TAIL, _SHORTEST_TAIL_K = 0.2, 50.0
"""The first is of the curves' range of temperature. A shorter tail leaves the rest room enough."""
_TAIL_OF_THE_CURVES, _TAIL_OF_THE_PLOT = 0.01, 0.03
"""A tail has under these shares of a composite curve's heat and of the plot's, so it would be drawn all but upright."""
_SMALL_LOAD = 0.02
"""Of all the utilities' heat. A smaller load is a few pixels wide."""
_SIDES = ("Hot streams", "hot"), ("Cold streams", "cold")


def composite(view: View, snapshots: Sequence[Snapshot]) -> Figure:
    chart = _chart(view, (p for s in snapshots for p in (*s.composites.hot, *s.composites.cold)), shifted=False)
    plot = chart.plot

    def frame(snapshot: Snapshot) -> Iterator[Node]:
        curves, temperature = snapshot.composites, view.display.temperature
        yield _utility_zones(plot, snapshot)
        yield plot.trace(curves.hot, "hot"), plot.trace(curves.cold, "cold")
        notes = _target_notes(view, snapshot, curves.hot, curves.cold)
        for pinch in snapshot.targets.pinches[:_MOST_PINCHES]:
            yield plot.upright(_heat_at(curves.shifted_hot, pinch.shifted, below=pinch.latent_above))
            notes.append(
                Note(pinch.shifted, ["Pinch", f"{temperature.number(pinch.hot)} / {temperature.text(pinch.cold)}"])
            )
        yield plot.margin_notes(notes)

    legend = plot.legend([*_SIDES, ("Pinch", "pinch")])
    return chart.figure("Composite curves", legend, _bands(view, plot, shifted=False), _frames(view, snapshots, frame))


def shifted(view: View, snapshots: Sequence[Snapshot]) -> Figure:
    points = (p for s in snapshots for p in (*s.composites.shifted_hot, *s.composites.shifted_cold))
    chart = _chart(view, points, shifted=True)
    plot = chart.plot

    def frame(snapshot: Snapshot) -> Iterator[Node]:
        hot, cold = snapshot.composites.shifted_hot, snapshot.composites.shifted_cold
        yield _utility_zones(plot, snapshot), _own_bands(view, plot, snapshot)
        yield (plot.level(pinch.shifted) for pinch in snapshot.targets.pinches[:_MOST_PINCHES])
        yield plot.trace(hot, "hot"), plot.trace(cold, "cold")
        yield plot.margin_notes([*_target_notes(view, snapshot, hot, cold), *_pinch_notes(view, snapshot)])

    legend = plot.legend([*_SIDES, ("Pinch", "pinch")])
    return chart.figure("Shifted composite curves", legend, _frames(view, snapshots, frame))


def balanced(view: View, snapshots: Sequence[Snapshot]) -> Figure:
    heats = [(curve[-1][0], curve[-1][1]) for s in snapshots for curve in (s.balanced.cold,) if curve]
    process = [p for s in snapshots for p in (*s.composites.hot, *s.composites.cold)]
    middle = process[0][1]
    points = [*process, *((heat, middle) for heat, _ in heats), *_levels(snapshots, process)]
    chart = _chart(view, points, shifted=False, loads=view.result.snapshot.loads)
    plot = chart.plot

    def frame(snapshot: Snapshot) -> Iterator[Node]:
        curves, pinches = snapshot.balanced, snapshot.targets.pinches[:_MOST_PINCHES]
        yield (plot.upright(_heat_at(curves.cold, pinch.cold, below=pinch.latent_above)) for pinch in pinches)
        yield plot.trace(curves.hot, "hot"), plot.trace(curves.cold, "cold")
        yield plot.margin_notes(list(_load_notes(view, snapshot)))

    legend = plot.legend([("Hot, with utilities", "hot"), ("Cold, with utilities", "cold"), ("Pinch", "pinch")])
    bands = _bands(view, plot, shifted=False)
    return chart.figure("Balanced composite curves", legend, bands, _frames(view, snapshots, frame))


def grand(view: View, snapshots: Sequence[Snapshot]) -> Figure:
    process = [point for snapshot in snapshots for point in snapshot.composites.grand]
    reach = [(heat, process[0][1]) for snapshot in snapshots for heat, _ in snapshot.balanced.utilities]
    chart = _chart(
        view,
        [*process, *reach, *_levels(snapshots, process)],
        shifted=True,
        heat="Net heat",
        loads=view.result.snapshot.loads,
    )
    plot = chart.plot

    def frame(snapshot: Snapshot) -> Iterator[Node]:
        curve, line = snapshot.composites.grand, snapshot.balanced.utilities
        yield _own_bands(view, plot, snapshot)
        yield (plot.level(pinch.shifted) for pinch in snapshot.targets.pinches[:_MOST_PINCHES])
        yield plot.trace(line, "utility"), plot.trace(curve, "neutral")
        for pinch in snapshot.utility_pinches:
            heat = min(_heat_at(curve, pinch.shifted, below=side) for side in (False, True))
            if curve[0][1] <= pinch.shifted <= curve[-1][1] and plot.x.holds(heat) and plot.y.holds(pinch.shifted):
                hint = svg.tooltip(f"Utility pinch at {view.display.temperature.text(pinch.shifted)}")
                yield plot.dot(heat, pinch.shifted, "utility", hint)
        yield plot.margin_notes([*_pinch_notes(view, snapshot), *_load_notes(view, snapshot)])

    entries = ("Process", "neutral"), ("Utilities", "utility"), ("Pinch", "pinch"), ("Utility pinch", "dot utility")
    return chart.figure("Grand composite curve", plot.legend(entries), _frames(view, snapshots, frame))


class _Chart(NamedTuple):
    plot: Plot
    omitted: str
    """What lies beyond the axis of temperature."""

    def figure(self, title: str, *content: Node) -> Figure:
        plot = self.plot
        remark = svg.text(self.omitted, (plot.left, plot.height - 5), "small quiet") if self.omitted else None
        return plot.figure(title, *content, remark)


def _chart(
    view: View, points: Iterable[Point], *, shifted: bool, heat: str = "Heat", loads: Sequence[Load] = ()
) -> _Chart:
    """No tail is left off that holds a pinch, or any of these `loads` that is not small."""
    heats, temperatures = zip(*points, strict=True)
    result, display, window = view.result, view.display, view.window
    own = result.composites
    curves = [each for each in ((own.shifted_hot, own.shifted_cold) if shifted else (own.hot, own.cold)) if each]
    low, high = min(temperatures), max(temperatures)
    if window is None:
        levels = (end for load in loads if not _is_small(load, loads) for end in (load.supply, load.target))
        pinches = (side for pinch in result.targets.pinches for side in (pinch.hot, pinch.cold))
        kept = [*pinches, *(end for end in levels if end is not None)]
        negligible = min(_TAIL_OF_THE_CURVES * max(curve[-1][0] for curve in curves), _TAIL_OF_THE_PLOT * max(heats))
        low, high = without_tails(curves, [min(max(each, low), high) for each in kept], (low, high), negligible)
    shown_heats, shown_temperatures = window or Window()
    title = "Shifted temperature" if shifted else "Temperature"
    span, least_span = (shown_temperatures, 0.1) if shown_temperatures else ((low, high + 0.02 * (high - low)), 10)
    x = Axis.over(heat, display.heat, shown_heats or (0.0, *heats), 5)
    y = Axis.over(title, display.temperature, span, 7, least_span)
    omitted = "" if window else display.text(_beyond(curves, *y.ends))
    room = LINE_HEIGHT * bool(omitted)
    return _Chart(Plot(x, y, height=Plot.height + room, right_margin=NOTES_WIDTH, below=room), omitted)


def without_tails(
    curves: Sequence[Sequence[Point]], kept: Sequence[float], span: tuple[float, float], negligible: float
) -> tuple[float, float]:
    """The temperatures to show of composite curves: `span`, less any long end that holds under `negligible` kW.

    >>> without_tails([[(0, -200), (10, 50), (1000, 150)]], [], (-200, 150), negligible=10)
    (48.0, 150)
    """
    knots = sorted({temperature for curve in curves for _, temperature in curve})
    least = knots[bisect_left(knots, True, lo=1, key=lambda t: _heat_below(curves, t) > negligible) - 1]
    most = knots[bisect_left(knots, True, hi=len(knots) - 1, key=lambda t: _heat_above(curves, t) <= negligible)]
    body = [least, most, *kept]
    (low, high), margin = span, 0.02 * (max(body) - min(body))
    long = max(_LONG_TAIL * (knots[-1] - knots[0]), _SHORTEST_TAIL_K)
    return (
        min(body) - margin if min(body) - knots[0] > long else low,
        max(body) + margin if knots[-1] - max(body) > long else high,
    )


def _heat_below(curves: Sequence[Sequence[Point]], temperature: float) -> float:
    return sum(_heat_at(curve, temperature, below=True) - curve[0][0] for curve in curves)


def _heat_above(curves: Sequence[Sequence[Point]], temperature: float) -> float:
    return sum(curve[-1][0] - _heat_at(curve, temperature, below=False) for curve in curves)


def _beyond(curves: Sequence[Sequence[Point]], low: float, high: float) -> str:
    coldest, hottest = min(curve[0][1] for curve in curves), max(curve[-1][1] for curve in curves)
    tails = [
        say("{} {} to {}", kilowatts(heat, THREE_FIGURES), way, celsius(end, WHOLE))
        for heat, way, end in ((_heat_below(curves, low), "down", coldest), (_heat_above(curves, high), "up", hottest))
        if heat > 0 and not low - 0.01 <= end <= high + 0.01
    ]
    return say("Not shown: {}.", joined(tails, ", and ")) if tails else ""


def _frames(view: View, snapshots: Sequence[Snapshot], draw: Callable[[Snapshot], Node]) -> Iterator[Markup]:
    for index, snapshot in enumerate(snapshots):
        yield svg.group(draw(snapshot), data_frame=index, display=None if _is_own(view, snapshot) else "none")


def _is_own(view: View, snapshot: Snapshot) -> bool:
    return snapshot.targets.dt_min == view.result.targets.dt_min


def _levels(snapshots: Sequence[Snapshot], process: Sequence[Point]) -> Iterator[Point]:
    """The utilities' temperatures, less those of a flame, which would squash everything else."""
    low, high = min(t for _, t in process), max(t for _, t in process)
    for snapshot in snapshots:
        for load in snapshot.loads:
            ends = (end for end in (load.supply, load.target) if load.duty and end is not None)
            yield from ((0.0, end + step) for end in ends if end < high + max(high - low, 150) for step in (-6, 6))


def _utility_zones(plot: Plot, snapshot: Snapshot) -> Iterator[Markup]:
    """Where one curve overshoots the other."""
    targets = snapshot.targets
    recovered = targets.cold_utility + targets.heat_recovery
    for start, end, kind in (
        (0.0, targets.cold_utility, "cooling"),
        (recovered, recovered + targets.hot_utility, "heating"),
    ):
        left, right = (plot.across(plot.x.nearest(heat)) for heat in (start, end))
        yield svg.element("rect", x=left, y=plot.top, width=right - left, height=plot.bottom - plot.top, class_=kind)


def _bands(view: View, plot: Plot, *, shifted: bool) -> Iterator[Markup]:
    """Hidden until a stream is chosen, and then across the temperatures that it spans."""
    for stream in view.result.streams[:_MOST_BANDS]:
        shift = stream.shift(view.result.targets.dt_min) if shifted else 0.0
        ends = stream.supply + shift, stream.target + shift
        top, bottom = sorted(plot.up(plot.y.nearest(end)) for end in ends)
        if top == bottom and not plot.y.holds(ends[0]):
            continue
        size = {"x": plot.left, "y": top - 1.5, "width": plot.right - plot.left, "height": bottom - top + 3}
        yield svg.element("rect", class_=f"band of-{stream.kind}", **size, **view.marks.stream(stream.name))


def _own_bands(view: View, plot: Plot, snapshot: Snapshot) -> Node:
    return _bands(view, plot, shifted=True) if _is_own(view, snapshot) else None


def _target_notes(view: View, snapshot: Snapshot, hot: Sequence[Point], cold: Sequence[Point]) -> list[Note]:
    targets, heat = snapshot.targets, view.display.heat
    temperatures = [temperature for _, temperature in (*hot, *cold)]
    return [
        Note(max(temperatures), ["Heating", heat.text(targets.hot_utility)], "hot"),
        Note(min(temperatures), ["Cooling", heat.text(targets.cold_utility)], "cold"),
    ]


def _pinch_notes(view: View, snapshot: Snapshot) -> list[Note]:
    pinches = snapshot.targets.pinches[:_MOST_PINCHES]
    return [Note(pinch.shifted, [f"Pinch {view.display.temperature.text(pinch.shifted)}"]) for pinch in pinches]


def _load_notes(view: View, snapshot: Snapshot) -> Iterator[Note]:
    """The largest first. Several small loads of one kind share a note."""
    loads = sorted((load for load in snapshot.loads if load.duty), key=lambda load: -load.duty)
    groups: dict[object, list[Load]] = {}
    for load in loads:
        groups.setdefault(load.kind if _is_small(load, loads) and load.supply is not None else load, []).append(load)
    for first, *others in groups.values():
        ends = [end for end in (first.supply, first.target) if end is not None] or [-1e6 * direction(first.kind)]
        name = abridged(view.display.text(first.name)) if first.supply is not None else "no utility for"
        name = f"{len(others) + 1} small {'coolants' if first.kind == 'cold' else 'heat sources'}" if others else name
        heat = view.display.heat.text(sum(load.duty for load in (first, *others)))
        yield Note(sum(ends) / len(ends), [name, heat], "utility")


def _is_small(load: Load, loads: Sequence[Load]) -> bool:
    return load.duty <= _SMALL_LOAD * sum(each.duty for each in loads)


def _heat_at(points: Sequence[Point], temperature: float, *, below: bool) -> float:
    """Along a curve that rises in temperature: before any latent heat at `temperature`, or after it."""
    if not points:
        return 0.0
    if temperature < points[0][1] or (below and temperature == points[0][1]):
        return points[0][0]
    index = next((n for n, (_, t) in enumerate(points) if t > temperature or (below and t == temperature)), None)
    if index is None:
        return points[-1][0]
    return Curve(tuple((t, heat) for heat, t in points[index - 1 : index + 1])).temperature_at(temperature)
