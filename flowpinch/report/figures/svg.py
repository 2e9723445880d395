"""SVG elements. Whatever is not itself an element is escaped, so users' text stays text."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache
from importlib import resources
from typing import NamedTuple, TypeAlias

from markupsafe import Markup, escape

from flowpinch.model.immutable import immutable
from flowpinch.model.wording import visible

Node: TypeAlias = "str | Iterable[Node] | None"
XY: TypeAlias = tuple[float, float]

FONT_SIZE = 12.0
"""This and the sizes below are in pixels."""
_STYLE_SHEETS = "charts.css", "flowsheet.css", "grid.css"
_NARROW, _WIDE = frozenset(" .,:;!|'()[]-ijlrtfI/"), frozenset("mwMW@%")

SMALL = 11.0
LINE = 13.0
_SAMPLE, _ROW = 28.0, 22.0
"""The width of a legend's sample, and the height of its rows."""
_LAST_LINE_ALLOWANCE = 1.25
"""A last line may run over by this factor before it is cut short."""


def element(tag: str, *children: Node, **attributes: object) -> Markup:
    """`class_` becomes class, and `data_is` data-is. An attribute that is None is left out.

    >>> element("text", "a < b", x=1.26, class_="note", y=None)
    Markup('<text x="1.3" class="note">a &lt; b</text>')
    """
    written = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{_number(value) if isinstance(value, float) else _text(str(value))}"'
        for name, value in attributes.items()
        if value is not None
    )
    inside = _flattened(children)
    return Markup(f"<{tag}{written}>{inside}</{tag}>" if inside else f"<{tag}{written}/>")


def group(*children: Node, **attributes: object) -> Markup:
    return element("g", *children, **attributes)


def text(words: str, at: XY, class_: str | None = None, anchor: str | None = None, **attributes: object) -> Markup:
    """`at` is on the baseline."""
    return element("text", words, x=float(at[0]), y=float(at[1]), class_=class_, text_anchor=anchor, **attributes)


def line(points: Iterable[XY], class_: str | None = None, *children: Node, **attributes: object) -> Markup:
    return element("path", *children, d=path_data(points), class_=class_, **attributes)


def path_data(points: Iterable[XY]) -> str:
    pairs = [f"{_number(x)} {_number(y)}" for x, y in points]
    kept = [pair for pair, before in zip(pairs, ["", *pairs], strict=False) if pair != before]
    return "M" + "L".join(kept) if kept else ""


def tooltip(words: str) -> Markup:
    return element("title", words)


def width_of(words: str, size: float = FONT_SIZE) -> float:
    """A little more than the widest common sans-serif font needs."""
    return size * sum(map(_width_in_ems, words))


def shortened(words: str, width: float, size: float = FONT_SIZE) -> str:
    """
    >>> shortened("Methanol recovery column", 100)
    'Methanol reco…'
    """
    if width_of(words, size) <= width:
        return words
    words = words[: int(width / size * 3)]
    while words and width_of(words + "…", size) > width:
        words = words[:-1]
    return words.rstrip() + "…"


@cache
def style_sheet() -> str:
    folder = resources.files(__package__)
    return "".join(folder.joinpath(name).read_text(encoding="utf-8") for name in _STYLE_SHEETS)


@immutable
class Figure:
    title: str
    width: float
    height: float
    body: Markup
    scales: str | None = None
    """For a plot that a page can read off: where its axes lie and what they span, as JSON."""

    def inline(self) -> Markup:
        """For a page that already has the style sheet."""
        return self._root(self.body, data_scales=self.scales)

    def svg(self) -> str:
        """A file of its own."""
        paper = element("rect", width="100%", height="100%", fill="white")
        style = element("style", Markup(style_sheet()))
        return str(self._root(tooltip(self.title), style, paper, self.body, xmlns="http://www.w3.org/2000/svg"))

    def _root(self, *children: Node, **attributes: object) -> Markup:
        width, height = round(self.width), round(self.height)
        size = {"viewBox": f"0 0 {width} {height}", "width": width, "height": height}
        return element("svg", *children, class_="figure", role="img", aria_label=self.title, **size, **attributes)


def _width_in_ems(character: str) -> float:
    if character in _NARROW:
        return 0.37
    if character in _WIDE or unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.72 if character.isupper() else 0.63


def _number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def _text(words: str) -> Markup:
    return escape(visible(words))


def _flattened(node: Node) -> str:
    if node is None:
        return ""
    if isinstance(node, str):
        return str(node if isinstance(node, Markup) else _text(node))
    return "".join(map(_flattened, node))


class Entry(NamedTuple):
    sample: Node
    """Drawn about the origin, up to 22 wide."""
    meaning: str


def wrapped(words: str, width: float, size: float = SMALL) -> list[str]:
    """On one line or two.

    >>> wrapped("Methanol recovery column overheads", 120)
    ['Methanol recovery', 'column overheads']
    """
    words = " ".join(words.split())
    if width_of(words, size) <= width:
        return [words]
    fits = len(shortened(words, width, size))
    cuts = (words.rfind(" ", 0, fits + 1) + 1, *(words.rfind(mark, 0, fits - 1) + 1 for mark in "_-"))
    cut = next((cut for cut in cuts if cut >= 3), None)
    if cut is None:
        return [shortened(words, width * _LAST_LINE_ALLOWANCE, size)]
    return [words[:cut].rstrip(), shortened(words[cut:], width * _LAST_LINE_ALLOWANCE, size)]


def tooltip_of(lines: Iterable[str]) -> Markup:
    """A line break inside plain text would be blanked, like any other control code."""
    return element("title", Markup("\n").join(map(visible, lines)))


def moved(to: XY, *children: Node, **attributes: object) -> Markup:
    return group(*children, transform=f"translate({to[0]:.0f} {to[1]:.0f})", **attributes)


def legend(entries: Sequence[Entry], at: XY, width: float) -> tuple[Markup, float]:
    """In as many rows as it needs, and its height."""
    drawn, x, y = [], 0.0, _ROW / 2
    for sample, meaning in entries:
        length = _SAMPLE + width_of(meaning, SMALL)
        if x and x + length > width:
            x, y = 0.0, y + _ROW
        drawn += [moved((x + 11, y), sample), text(meaning, (x + _SAMPLE, y + 4), "small quiet")]
        x += length + 10
    return moved(at, drawn), y + _ROW / 2
