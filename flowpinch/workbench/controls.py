"""The blocks that the workbench adds to an outline: choices and forms, each of which stands for edits to the study."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

from flowpinch.adapters.study_edits import Edit, value_at
from flowpinch.model.decisions import KeyPath
from flowpinch.model.names import folded
from flowpinch.model.quantities import Dimension
from flowpinch.report.display import Display
from flowpinch.report.outline import About, Block, Drawer

Takes = Literal["words", "number", "range", "choice", "name"]
"""A field that takes a name gives the other fields of its form their entry: it stands for NEW in their paths."""
NEW = ""

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?")
_BETWEEN = re.compile(r"\s+to\s+|\s*\.\.+\s*|[,;]\s+|(?<=\d)\s*[-–]\s*(?=-?\d)")


class Option(NamedTuple):
    words: str
    edits: Sequence[Edit]
    is_taken: bool = False


class Choice(NamedTuple):
    title: str
    options: Sequence[Option]
    note: str = ""
    about: About | None = None


class Field(NamedTuple):
    label: str
    path: KeyPath
    takes: Takes
    text: str = ""
    hint: str = ""
    """What holds while it is empty."""
    dimension: Dimension | None = None
    choices: Sequence[tuple[str, Any]] = ()
    """Each is its words and its value."""


class Form(NamedTuple):
    title: str
    fields: Sequence[Field]
    note: str = ""
    button: str = "Apply"
    edits: Sequence[Edit] = ()
    """They are made before those of its fields."""
    remove: Sequence[Edit] = ()


class Ruling(NamedTuple):
    """The decisions on one subject that share a reason."""

    subject: str
    about: About | None
    decisions: Sequence[tuple[str, Edit]]
    """Each in words, with the edit that takes it back."""
    reason: Field | str
    prepare: Sequence[Edit] = ()
    """What makes room for a reason."""


class Rulings(NamedTuple):
    title: str
    rulings: Sequence[Ruling]


class Links(NamedTuple):
    title: str
    links: Sequence[About]


class Zoomable(NamedTuple):
    drawers: Mapping[str, Drawer]
    """By the figure's name."""


class Group(NamedTuple):
    title: str
    parts: Sequence[Part]
    is_folded: bool = False


class StudyText(NamedTuple):
    text: str
    command: str


class ReadAgain(NamedTuple):
    """A way to settle how a table is read."""

    options: Sequence[str]


class Runs(NamedTuple):
    """The place of the further analyses, whose progress the page keeps up to date."""


Part: TypeAlias = Block | Choice | Form | Rulings | Links | Zoomable | Group | StudyText | ReadAgain | Runs


class Controls(NamedTuple):
    """It makes controls that show what a study's `document` holds now."""

    document: Mapping[str, Any]
    display: Display
    known_tags: Container[str] = ()

    def key(self, table: str, *tags: str) -> str:
        """The study's own spelling of any of these tags, or else the first. Case counts where it tells two apart."""
        alike = (key for key in self.entries(table) if folded(key) in map(folded, tags))
        return next((key for key in alike if key in tags or key not in self.known_tags), tags[0])

    def entries(self, table: str) -> Mapping[str, Any]:
        found = self.document.get(table)
        return found if isinstance(found, dict) else {}

    def choice(self, title: str, path: KeyPath, values: Mapping[str, Any], note: str = "") -> Choice:
        """`values` are by their words. The first is None, which leaves the study silent."""
        held = value_at(self.document, path)
        taken = held if held in values.values() else None
        return Choice(title, [Option(words, [Edit(path, v)], v == taken) for words, v in values.items()], note)

    def field(
        self, label: str, path: KeyPath, takes: Takes, dimension: Dimension | None = None, hint: str = ""
    ) -> Field:
        return Field(label, path, takes, self._shown(value_at(self.document, path), dimension), hint, dimension)

    def select(self, label: str, path: KeyPath, choices: Iterable[tuple[str, Any]]) -> Field:
        held, listed = value_at(self.document, path), list(choices)
        return Field(label, path, "choice", next((words for words, v in listed if v == held), ""), choices=listed)

    def _shown(self, value: Any, dimension: Dimension | None) -> str:
        if isinstance(value, list):
            return " to ".join(self._shown(each, dimension) for each in value)
        if dimension is None:
            return "" if value is None else str(value)
        unit = self.display.unit(dimension)
        return (
            f"{unit(value):.6g}" if isinstance(value, int | float) else str(value or "").removesuffix(f" {unit.symbol}")
        )


def as_typed(text: str, takes: Takes, dimension: Dimension | None, display: Display) -> Any:
    """A field's value for the study, which checks it. A bare number is in the unit that the page shows.

    >>> us, si = Display.of("us", None), Display.of("si", None)
    >>> as_typed("100 to 190", "range", Dimension.TEMPERATURE, us), as_typed("-40 to 90.5", "range", None, si)
    (['100 °F', '190 °F'], [-40, 90.5])
    >>> as_typed("100-190 degF", "range", Dimension.TEMPERATURE, si)
    ['100 degF', '190 degF']
    """
    if not (text := text.strip()) or takes not in ("number", "range"):
        return text or None
    symbol = display.unit(dimension).symbol if dimension else ""
    ends = _BETWEEN.split(text.replace("−", "-")) if takes == "range" else [text.replace("−", "-")]
    if (last := _NUMBER.match(ends[-1])) and (typed_unit := ends[-1][last.end() :].strip()):
        symbol = typed_unit
    elif dimension and symbol == dimension.symbol:
        symbol = ""
    values = [_with_its_unit(end, symbol) for end in ends]
    return values if values[1:] else values[0]


def _with_its_unit(text: str, symbol: str) -> str | float:
    if not _NUMBER.fullmatch(text):
        return text
    if symbol:
        return f"{text} {symbol}"
    return int(text) if text.lstrip("+-").isdigit() and len(text) < 10 else float(text)
