"""The grid diagram: hot streams above cold ones, with the hot end of both on the left."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from markupsafe import Markup

from flowpinch.model.problem import Problem, Stream
from flowpinch.pinch.results import Penalty, Regions, Targets
from flowpinch.report.display import Display
from flowpinch.report.figures.grid_layout import RADIUS, Fork, GridLayout, Track, regions_of
from flowpinch.report.figures.grid_units import Caption, captions, with_zones_joined
from flowpinch.report.figures.svg import (
    FONT_SIZE,
    LINE,
    SMALL,
    XY,
    Entry,
    Figure,
    element,
    group,
    legend,
    line,
    text,
    tooltip_of,
    width_of,
    wrapped,
)
from flowpinch.report.figures.view import Marks, View, worth_marking

_LEGEND_WIDTH = 560.0
"""Pixels that the legend needs on one line."""
_OWN_CONTRIBUTIONS = "A stream with its own contribution meets this line at another temperature"

_MARGIN = 10.0
"""In pixels."""
_NAME_WIDTH = 170.0
"""Pixels, beyond which a stream's name is cut short."""
_AT_THE_PINCH_K = 0.05
"""Half of the tenth that temperatures are shown to."""


def grid(view: View) -> Figure | None:
    """Of the existing network. None without one, or without streams."""
    result, title = view.result, "Grid diagram of the existing network"
    penalties = worth_marking(result.existing)
    return grid_diagram(result.as_built, result.targets, result.regions, penalties, view.display, view.marks, title)


def grid_diagram(
    problem: Problem,
    targets: Targets,
    regions: Regions,
    penalties: Sequence[Penalty],
    display: Display,
    marks: Marks | None = None,
    title: str = "Grid diagram",
    changed: Collection[str] = (),
) -> Figure | None:
    """`regions` and `penalties` are those of `problem.network`, held against `targets`."""
    if problem.network is None or not problem.streams:
        return None
    network, regions = with_zones_joined(problem, regions)
    caption_of = captions(network.exchangers, regions, penalties, display)
    names = max(width_of(words) for stream in problem.streams for words in _name_lines(stream))
    ends = (end for stream in problem.streams for end in (stream.supply, stream.target))
    gutter = round(max(width_of(display.temperature.text(end), SMALL) for end in ends)) + 14
    corner = round(_MARGIN + names + 6), 42 if regions.pinches else 4
    layout = GridLayout(problem.streams, network, regions, caption_of, corner, gutter)
    streams = (
        group(
            _stream_line(track, layout, regions, problem.dt_min, display),
            **(marks.stream(track.stream.name) if marks else {}),
        )
        for track in layout.tracks
    )
    units = (
        group(
            _exchanger(caption_of[name], layout),
            **({"class_": "changed"} if name in changed else {}),
            **(marks.unit(caption_of[name].tag) if marks else {}),
        )
        for name in layout.sides
    )
    entries = list(_entries(list(caption_of.values()), targets))
    if changed:
        entries.append(Entry(group(_side((0, 0)), class_="changed"), "New, re-piped, moved or enlarged"))
    if regions.pinches and any(stream.contribution(problem.dt_min) != problem.dt_min / 2 for stream in problem.streams):
        entries.append(Entry(line([(0, -8), (0, 8)], "pinch"), _OWN_CONTRIBUTIONS))
    width, bottom = max(layout.borders[-1], _LEGEND_WIDTH), layout.edges[-1] + (32 if regions.pinches else 10)
    key, key_height = legend(entries, (_MARGIN, bottom), width - 2 * _MARGIN)
    bands = (_band(track, layout) for track in layout.tracks)
    body = group(bands, _pinches(layout, targets, regions, display), streams, units, key, class_="grid-diagram")
    return Figure(title, width, bottom + key_height + 4, body)


def _pinches(layout: GridLayout, targets: Targets, regions: Regions, display: Display) -> Iterator[Markup]:
    top, bottom = layout.edges[0] - 6, layout.edges[-1] + 6
    for pinch, x in zip(regions.pinches, layout.borders[1:], strict=False):
        yield line([(x, top), (x, bottom)], "pinch")
        yield text("Pinch" if targets.pinches else "Threshold", (x, top - 20), "strong", "middle")
        yield text(display.temperature.text(pinch.hot), (x, top - 5), "hot", "middle")
        yield text(display.temperature.text(pinch.cold), (x, bottom + 14), "cold", "middle")


def _entries(captions: Sequence[Caption], targets: Targets) -> Iterator[Entry]:
    yield Entry(line([(-11, 0), (11, 0)], "run hot"), "Hot stream")
    yield Entry(line([(-11, 0), (11, 0)], "run cold"), "Cold stream")
    for letter, meaning in {"": "Match", "H": "Heater", "C": "Cooler"}.items():
        if any(each.letter == letter and not each.is_multistream for each in captions):
            yield Entry(_side((0, 0), letter), meaning)
    if any(each.is_multistream for each in captions):
        yield Entry(_side((0, 0), square=True), "Multi-stream exchanger")
    if any(each.offends for each in captions):
        where = " at the first pinch" if len(targets.pinches) > 1 else ""
        yield Entry(_side((0, 0), offends=True), f"Offender, with its penalty{where}")


def _name_lines(stream: Stream) -> list[str]:
    return wrapped(stream.name, _NAME_WIDTH, FONT_SIZE)


def _band(track: Track, layout: GridLayout) -> Markup:
    """Leads the eye from a name to its line."""
    top, bottom = layout.edges[track.lanes.start], layout.edges[track.lanes.stop]
    return element("rect", x=0, y=top + 1, width=layout.borders[-1], height=bottom - top - 2, rx=4, class_="row")


def _stream_line(
    track: Track, layout: GridLayout, regions: Regions, dt_min: float, display: Display
) -> Iterator[Markup]:
    stream, y, degrees = track.stream, layout.y[track.lanes.start], display.temperature
    ends = f"{degrees.number(stream.supply)} to {degrees.text(stream.target)}"
    yield tooltip_of([stream.name, f"{ends}, {display.heat.text(stream.duty)}"])
    names = _name_lines(stream)
    for row, words in enumerate(names):
        yield text(words, (_MARGIN, y + 4 + (LINE + 1) * (row - (len(names) - 1) / 2)), stream.kind)
    hotter, colder = (stream.supply, stream.target) if stream.kind == "hot" else (stream.target, stream.supply)
    left, right = _ends(track, layout, regions, stream.shift(dt_min))
    tip, back = (right, right - 9) if stream.kind == "hot" else (left, left + 9)
    yield line([(left, y), (right, y)], "hit")
    yield line([(left if stream.kind == "hot" else right, y), (back, y)], f"run {stream.kind}")
    yield element("polygon", points=f"{tip:g},{y:g} {back:g},{y - 4.5:g} {back:g},{y + 4.5:g}", class_=stream.kind)
    yield text(degrees.text(hotter), (left - 5, y + 4), "small", "end")
    yield text(degrees.text(colder), (right + 5, y + 4), "small")
    for fork in track.forks:
        yield from _branches(fork, stream, layout)


def _ends(track: Track, layout: GridLayout, regions: Regions, shift: float) -> tuple[float, float]:
    """A line touches a pinch only if the stream does."""
    reached = [*regions_of(regions.streams[track.stream.name]), *(stop.region for stop in track.stops)]
    levels = [pinch.shifted - shift for pinch in regions.pinches]

    def gap(pinch: int, temperature: float) -> float:
        touches = 0 <= pinch < len(levels) and abs(levels[pinch] - temperature) < _AT_THE_PINCH_K
        return 0.0 if touches else layout.gutter - 6

    colder, hotter = sorted((track.stream.supply, track.stream.target))
    first, last = min(reached), max(reached)
    return layout.borders[first] + gap(first - 1, hotter), layout.borders[last + 1] - gap(last, colder)


def _branches(fork: Fork, stream: Stream, layout: GridLayout) -> Iterator[Markup]:
    left, right, top = layout.x[fork.left], layout.x[fork.right], layout.y[fork.left.top]
    for lane, fraction in fork.fractions.items():
        y = layout.y[lane]
        if y != top:
            yield line([(left, top), (left, y), (right, y), (right, top)], f"run {stream.kind}")
        share = "<1%" if 0 < fraction < 0.005 else f"{fraction:.0%}"
        yield text(share, (left + 4, y - 5), f"small {stream.kind}")


def _exchanger(caption: Caption, layout: GridLayout) -> Iterator[Markup]:
    name = caption.name
    centres = [(layout.x[side], layout.y[side.top]) for side in layout.sides[name]]
    (hot_x, top), (cold_x, bottom) = centres[0], centres[-1]
    yield tooltip_of(caption.tooltip)
    style, detour = "match offender" if caption.offends else "match", layout.detours.get(name)
    for first, second in pairwise(centres):
        by_the_channel = [(x, detour) for x, _ in (first, second)] if detour and first[0] != second[0] else []
        yield line([first, *by_the_channel, second], style)
    for centre in centres:
        yield from _side(centre, caption.letter, offends=caption.offends, square=caption.is_multistream)
    for row, (words, class_) in enumerate(reversed(caption.above)):
        yield text(words, (hot_x, top - RADIUS - 6 - LINE * row), class_, "middle")
    for row, (words, class_) in enumerate(caption.under(parted=name in layout.detours), 1):
        yield text(words, (cold_x, bottom + RADIUS + 1 + LINE * row), class_, "middle")


def _side(centre: XY, letter: str = "", *, offends: bool = False, square: bool = False) -> Iterator[Markup]:
    (x, y), style = map(float, centre), "side offender" if offends else "side"
    if square:
        yield element("rect", x=x - RADIUS, y=y - RADIUS, width=2 * RADIUS, height=2 * RADIUS, rx=2, class_=style)
    else:
        yield element("circle", cx=x, cy=y, r=RADIUS, class_=style)
    if letter:
        yield text(letter, (x, y + 4), "small strong letter", "middle")
