"""A result described once, as headings, sentences, tables and figures that hold quantities and no finished text.

`terminal`, `page` and `workbook` each render any outline, in any units. Each shows what its medium can: only the page
has drawings, and only the terminal cuts lists short to fit a screen.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from enum import IntEnum
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from flowpinch.model.findings import Finding, Grade
from flowpinch.model.immutable import immutable
from flowpinch.model.quantities import ROUGH, TWO_FIGURES, WHOLE, Dimension, Precision, celsius, say
from flowpinch.report.display import Display, DisplayUnit, Measure

if TYPE_CHECKING:
    from flowpinch.report.figures.svg import Figure
    from flowpinch.report.figures.view import Marks

Cell: TypeAlias = str | float | None
"""A number is in the unit that its column's measure is held in."""
Drawer: TypeAlias = Callable[[Display], "Figure | None"]
"""It gives None where there is nothing to draw."""

COUNT = DisplayUnit("", precision=WHOLE)
RATIO = DisplayUnit("")
YEARS = DisplayUnit("years", precision=TWO_FIGURES)
SCREENFUL = 30
"""Rows. That many fit a terminal's window with their heading."""


def in_currency(currency: str) -> DisplayUnit:
    return DisplayUnit(currency, precision=ROUGH)


def a_year(currency: str) -> DisplayUnit:
    return in_currency(f"{currency} a year".strip())


class Medium(IntEnum):
    """In order of how much each has room for. What is shown from one medium is shown in the roomier ones too."""

    TERMINAL = 0
    PAGE = 1
    WORKBOOK = 2


class About(NamedTuple):
    """The stream or unit that something is about. Choosing it on the page lights it up everywhere."""

    family: Literal["stream", "unit"]
    name: str


class Heading(NamedTuple):
    words: str


class Paragraph(NamedTuple):
    sentences: Sequence[str]
    tone: Literal["plain", "aside", "caution", "failure"] = "plain"


class Steps(NamedTuple):
    """What to do, in order."""

    sentences: Sequence[str]


class Facts(NamedTuple):
    """Terms, each with what is said of it."""

    title: str
    entries: Sequence[tuple[str, str]]
    most: int | None = None
    """How many the terminal shows without --all, here and below."""


class Findings(NamedTuple):
    title: str
    findings: Sequence[Finding]
    most: int | None = None
    with_codes: bool = False
    sheet: str = ""


class Column(NamedTuple):
    title: str
    measure: Measure | None = None
    """None for words."""
    precision: Precision | None = None
    shown_from: Medium = Medium.TERMINAL
    is_label: bool = False
    """Its words come from a small set, such as hot and cold, and each has its colour."""

    def unit(self, display: Display) -> DisplayUnit | None:
        unit = self.measure and display.unit(self.measure)
        return unit._replace(precision=self.precision) if unit and self.precision else unit

    def header(self, display: Display, form: str = "{}, {}") -> str:
        title, symbol = display.text(self.title), unit.symbol if (unit := self.unit(display)) else ""
        return display.text(form.format(title, symbol) if title and symbol else title or symbol)

    def text(self, cell: Cell, display: Display) -> str:
        if cell is None or isinstance(cell, str):
            return display.text(cell or "")
        return (self.unit(display) or COUNT).number(cell)


class Row(NamedTuple):
    cells: Sequence[Cell]
    about: About | None = None
    weight: float = 0.0
    """Where a table is cut short, its heaviest rows stay."""
    rank: tuple[float, ...] = ()
    """Its place for a reader. The workbook keeps the order of the data, since its reader can sort."""
    is_bold: bool = False
    shown_from: Medium = Medium.TERMINAL


class Series(NamedTuple):
    """One line of a chart, by the numbers of its two columns, from 0."""

    name: str
    colour: Literal["hot", "cold", "neutral", "capital"]
    x: int
    y: int


class Chart(NamedTuple):
    """One of the spreadsheet's own, drawn from a table's cells."""

    title: str
    x: Column
    y: Column
    series: Sequence[Series]


@immutable
class Tabulation:
    """A table. One with no rows is not shown, but keeps its sheet, so that references from other workbooks hold."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    most: int | None = SCREENFUL
    rest: str = "rows"
    """What the terminal calls the rows that it leaves out."""
    total: Row | None = None
    """A sheet has none, so that its columns can be summed."""
    shown_from: Medium = Medium.TERMINAL
    anchor: str = ""
    sheet: str = ""
    """Its own sheet in the workbook. With none, it stands among its section's sentences."""
    charts: Sequence[Chart] = ()
    first_to_scroll: str = "A2"
    """On its sheet. The rows above that cell, and the columns before it, stay in view."""

    def shown_on(self, medium: Medium, most: int | None) -> tuple[list[Row], int]:
        """The heaviest rows, in the order for a reader, and how many that leaves out."""
        rows = [row for row in self.rows if max(row.shown_from, self.shown_from) <= medium]
        kept = sorted(range(len(rows)), key=lambda index: -rows[index].weight)[:most]
        return sorted((rows[index] for index in sorted(kept)), key=lambda row: row.rank), len(rows) - len(kept)

    def places(self, medium: Medium) -> list[int]:
        """The numbers of the columns that the medium has room for."""
        return [index for index, column in enumerate(self.columns) if column.shown_from <= medium]


class KeyFigures(NamedTuple):
    """A small table that is turned on its side: each of its `figures` is a measure, with a cell for each of `cases`."""

    title: str
    cases: Sequence[str]
    figures: Sequence[tuple[Column, Sequence[Cell]]]

    def shown_on(self, medium: Medium) -> list[tuple[Column, Sequence[Cell]]]:
        return [(column, cells) for column, cells in self.figures if column.shown_from <= medium]


class Question(NamedTuple):
    worth: str
    words: str
    answers: Sequence[tuple[str, Sequence[str]]]
    """Each with the lines of the study that give it."""
    is_small: bool


class Headline(NamedTuple):
    """The verdict in words."""

    grade: Grade | None
    """None for streams with no network, unless they can't be relied on."""
    caution: str
    grounds: Sequence[Finding]
    answer: str
    remarks: Sequence[str] = ()
    questions: Sequence[Question] = ()
    steam: str = ""


MOST_GROUNDS = 3
"""A headline leads with this many findings, so that the answer stays on the first screen."""
HOW_TO_ANSWER = (
    "Answer in `flowpinch open`, or put the answer's line in a study, under [duties] unless it says otherwise."
)


class Detail(NamedTuple):
    """Folded away on the page, and shown on the terminal with --all, unless it is open there."""

    title: str
    blocks: Sequence[Block]
    is_open: bool = False
    is_open_on_the_terminal: bool = False


class SideBySide(NamedTuple):
    """Where there is room. Otherwise one follows the other."""

    groups: Sequence[Sequence[Block]]


class Drawings(NamedTuple):
    drawers: Sequence[Drawer]
    is_wide: bool = False


class Tile(NamedTuple):
    """One figure, set large."""

    title: str
    figure: Column
    value: Cell
    note: str = ""
    colour: str = ""
    share: float | None = None
    """How much of a bar to fill."""


class Tiles(NamedTuple):
    tiles: Sequence[Tile]


class Ranking(NamedTuple):
    """The worst few units, each with what it does, its heat and its money."""

    title: str
    entries: Sequence[tuple[str, str, str, str]]


class Slider(NamedTuple):
    """It steps through the frames of the section's drawings. Each frame has a value, a remark and labelled figures."""

    title: str
    frames: Sequence[tuple[str, str, Sequence[tuple[str, str, str]]]]
    start: int


class Card(NamedTuple):
    about: About
    colour: str
    drawer: Drawer
    facts: Sequence[tuple[str, str]]
    doubts: Sequence[str]


class Cards(NamedTuple):
    cards: Sequence[Card]
    left_out: int


class OnThePage(NamedTuple):
    """Words that make sense only beside the page's drawings and controls."""

    blocks: Sequence[Block]


Picture: TypeAlias = Drawings | Tiles | Ranking | Slider | Cards | OnThePage
"""What only the page can show."""
Block: TypeAlias = (
    Heading | Paragraph | Steps | Facts | Findings | Tabulation | KeyFigures | Headline | Detail | SideBySide | Picture
)
Blocks: TypeAlias = Iterator[Block]


class Section(NamedTuple):
    anchor: str
    title: str
    blocks: Sequence[Block]
    sheet: str = "Summary"
    """Where its sentences and small tables go in the workbook."""
    shown_from: Medium = Medium.TERMINAL

    def is_shown_on(self, medium: Medium) -> bool:
        """A section may have nothing but the workbook's empty sheets."""
        return medium >= self.shown_from and any(
            block.shown_on(medium, 1)[0] if isinstance(block, Tabulation) else block != Paragraph([])
            for block in self.blocks
        )


@immutable
class Outline:
    title: str
    subtitle: str
    sections: Sequence[Section]
    largest_duty: float | None
    """In kW. It sets the unit of heat."""
    kind: str = "Pinch study"
    marks: Marks | None = None
    """They tie together, on the page, all that is about one stream or unit."""
    first_sheets: Sequence[str] = ()
    """The order of the workbook's sheets. Any others follow."""

    @classmethod
    def of(cls, title: str, subtitle: str, blocks: Iterable[Block], largest_duty: float | None) -> Outline:
        """With one section."""
        return cls(title, subtitle, [Section("", "", list(blocks))], largest_duty)


def payback_columns(currency: str) -> tuple[Column, ...]:
    """What every table of things to build ends with."""
    return (
        Column("Saving", a_year(currency)),
        Column("CO2 saved a year", Dimension.EMISSION),
        Column("Capital", in_currency(currency)),
        Column("Payback", YEARS),
    )


def chapter(
    anchor: str,
    title: str,
    blocks: Iterable[Block],
    findings: Sequence[Finding],
    assumed: Mapping[str, str] | None = None,
) -> Section:
    """The section of a further analysis. What may change its figures comes before them, and notes come after."""
    warnings, notes = ([each for each in findings if (each.level == "info") == is_note] for is_note in (False, True))
    assumptions = Facts("Assumed, unless a study says otherwise", list((assumed or {}).items()))
    return Section(anchor, title, [Findings("Findings", warnings), *blocks, Findings("Notes", notes), assumptions])


def span_of(first: float, last: float) -> str:
    """Two temperatures for one cell, whose column gives their unit."""
    return say("{} to {}", celsius(first, bare=True), celsius(last, bare=True))
