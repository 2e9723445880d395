"""The grid diagram of any network."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from markupsafe import Markup

from flowpinch.model.problem import Problem
from flowpinch.model.regions import Regions
from flowpinch.model.targets import Penalty, Targets
from flowpinch.report.display import Display
from flowpinch.report.figures.grid.captions import captions
from flowpinch.report.figures.grid.exchangers import circle, exchanger
from flowpinch.report.figures.grid.layout import Layout
from flowpinch.report.figures.grid.lettering import SMALL, Entry, legend
from flowpinch.report.figures.grid.streams import MARGIN, band, name_lines, stream_line
from flowpinch.report.figures.marks import Marks
from flowpinch.report.figures.svg import Figure, group, line, text, width_of

_LEGEND_WIDTH = 560.0
_OWN_CONTRIBUTIONS = "A stream with its own contribution meets this line at another temperature"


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
    caption_of = captions(problem.network.exchangers, regions, penalties, display)
    names = max(width_of(words) for stream in problem.streams for words in name_lines(stream))
    ends = (end for stream in problem.streams for end in (stream.supply, stream.target))
    gutter = round(max(width_of(display.temperature.text(end), SMALL) for end in ends)) + 14
    corner = round(MARGIN + names + 6), 42 if regions.pinches else 4
    layout = Layout(problem.streams, problem.network, regions, caption_of, corner, gutter)
    letters = {name: _letter(name, regions) for name in layout.sides}
    streams = (
        group(
            stream_line(track, layout, regions, problem.dt_min, display),
            **(marks.stream(track.stream.name) if marks else {}),
        )
        for track in layout.tracks
    )
    units = (
        group(
            exchanger(caption_of[name], layout, letter),
            **({"class_": "changed"} if name in changed else {}),
            **(marks.unit(caption_of[name].exchanger.tag) if marks else {}),
        )
        for name, letter in letters.items()
    )
    offenders = any(caption.offends for caption in caption_of.values())
    entries = list(_entries(set(letters.values()), targets, offenders=offenders))
    if changed:
        entries.append(Entry(group(circle((0, 0)), class_="changed"), "New, re-piped, moved or enlarged"))
    if regions.pinches and any(stream.contribution(problem.dt_min) != problem.dt_min / 2 for stream in problem.streams):
        entries.append(Entry(line([(0, -8), (0, 8)], "pinch"), _OWN_CONTRIBUTIONS))
    width, bottom = max(layout.borders[-1], _LEGEND_WIDTH), layout.edges[-1] + (32 if regions.pinches else 10)
    key, key_height = legend(entries, (MARGIN, bottom), width - 2 * MARGIN)
    bands = (band(track, layout) for track in layout.tracks)
    body = group(bands, _pinches(layout, targets, regions, display), streams, units, key, class_="grid-diagram")
    return Figure(title, width, bottom + key_height + 4, body)


def _letter(name: str, regions: Regions) -> str:
    return "H" if (name, "hot") not in regions.sides else "C" if (name, "cold") not in regions.sides else ""


def _pinches(layout: Layout, targets: Targets, regions: Regions, display: Display) -> Iterator[Markup]:
    top, bottom = layout.edges[0] - 6, layout.edges[-1] + 6
    for pinch, x in zip(regions.pinches, layout.borders[1:], strict=False):
        yield line([(x, top), (x, bottom)], "pinch")
        yield text("Pinch" if targets.pinches else "Threshold", (x, top - 20), "strong", "middle")
        yield text(display.temperature.text(pinch.hot), (x, top - 5), "hot", "middle")
        yield text(display.temperature.text(pinch.cold), (x, bottom + 14), "cold", "middle")


def _entries(letters: set[str], targets: Targets, *, offenders: bool) -> Iterator[Entry]:
    yield Entry(line([(-11, 0), (11, 0)], "run hot"), "Hot stream")
    yield Entry(line([(-11, 0), (11, 0)], "run cold"), "Cold stream")
    for letter, meaning in {"": "Match", "H": "Heater", "C": "Cooler"}.items():
        if letter in letters:
            yield Entry(circle((0, 0), letter), meaning)
    if offenders:
        where = " at the first pinch" if len(targets.pinches) > 1 else ""
        yield Entry(circle((0, 0), offends=True), f"Offender, with its penalty{where}")
