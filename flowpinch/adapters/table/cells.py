"""Cells in rows, whatever they came from, and their numbers as people spell them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache, reduce
from typing import Literal, NamedTuple

from flowpinch.model.errors import InputError
from flowpinch.model.wording import letters

MAX_ROWS = 20_000
"""Far more than any stream table, so that a historian's dump is refused quickly."""
MAX_CELLS = 500_000
"""The same limit, for a sheet that is wide rather than long."""
WIDE = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
"""The full-width letters, digits and brackets of East Asian keyboards."""

_NOTHING = re.compile(r"[-–—−]|[-=_:+]{3,}")
_EMPHASIS = re.compile(r"(?<![\w*])(\*{1,3}|_{1,3}|`)(?=[^\s*_])(.{1,200}?)(?<=[^\s*_])\1(?![\w*])")
_MATHS = re.compile(r"\$([^$]{0,80}[\\_^][^$]{0,80})\$")
_TYPESETTING = {
    r"\\Delta ?": "Δ",
    r"\^?\{?\\circ\}?": "°",
    r"\\(?:text|mathrm|dot)|[{}]|\\(?=min)": "",
    r"\\[,; ]|~": " ",
}
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u202a\u202c"

Mark = Literal["point", "comma"]

_PLAIN = str.maketrans("−–\u2010\u2011\u2019\xa0\u2009\u202f\u2007", "----'    ")
_WRITTEN = re.compile(r"([-+]?) ?([.,]?\d(?:[\d.,]|[ '](?=\d))*)([eE][-+]?\d{1,3})?(-?) *([^\d\s.,+-].{0,30})?")


class Unreadable(NamedTuple):
    """A fault only if the cell turns out to be needed."""

    why: str
    as_text: str = ""
    """A time of day or a date, which serves for a start or a period."""


class WithUnit(NamedTuple):
    """A number whose format shows a unit."""

    value: float
    unit: str


Cell = str | float | WithUnit | Unreadable | None


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    rows: list[list[Cell]]
    separator: str | None = None
    """In text. A space stands for any run of spaces."""
    hidden_rows: frozenset[int] = field(default_factory=frozenset)
    hidden: bool = False
    turned: bool = False
    """Its rows are the file's columns."""

    def at(self, row: int, column: int) -> Cell:
        return self.rows[row][column] if 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row]) else None

    def text(self, row: int, column: int) -> str:
        cell = self.at(row, column)
        if isinstance(cell, float):
            return f"{cell:.15g}"
        return cell if isinstance(cell, str) else cell.as_text if isinstance(cell, Unreadable) else ""

    def row_label(self, row: int) -> str:
        return letters(row) if self.turned else str(row + 1)

    def column_label(self, column: int) -> str:
        return str(column + 1) if self.turned else letters(column)

    def address(self, row: int, column: int) -> str:
        return f"{letters(row)}{column + 1}" if self.turned else f"{letters(column)}{row + 1}"

    def cell_place(self, row: int, column: int) -> str:
        return f"{self._prefix}cell {self.address(row, column)}"

    def row_place(self, row: int) -> str:
        return f"{self._prefix}{'column' if self.turned else 'row'} {self.row_label(row)}"

    @property
    def _prefix(self) -> str:
        return f'sheet "{self.name}", ' if self.name else ""

    def on_its_side(self) -> Sheet:
        width = max(map(len, self.rows), default=0)
        if width * len(self.rows) > MAX_CELLS or self.separator == " ":
            width = 0
        rows = [[self.at(row, column) for row in range(len(self.rows))] for column in range(width)]
        return Sheet(self.name, rows, self.separator, hidden=self.hidden, turned=True)


def tidied(text: str) -> str | None:
    """A dash or a ruled line is an empty cell."""
    text = text.strip().strip(_INVISIBLE).strip()
    return None if not text or _NOTHING.fullmatch(text) else text


def without_markup(text: str) -> str:
    r"""As Markdown would show it.

    >>> without_markup(r"**Approach:** $\Delta T_{\min}$, or T<sub>in</sub>")
    'Approach: ΔT_min, or Tin'
    """

    def typeset(maths: re.Match[str]) -> str:
        return reduce(lambda plain, rule: re.sub(rule[0], rule[1], plain), _TYPESETTING.items(), maths[1])

    text = re.sub(r"</?(?:su[bp]|b|i|em|strong)>", "", _MATHS.sub(typeset, text))
    return _EMPHASIS.sub(r"\2", text)


def filled_down(texts: Iterable[str]) -> list[str]:
    """
    >>> filled_down(["", "a", "", "b"])
    ['', 'a', 'a', 'b']
    """
    filled: list[str] = []
    for text in texts:
        filled.append(text or "".join(filled[-1:]))
    return filled


def limit_size(rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise InputError(
            f"it has more than {MAX_ROWS:,} rows or {MAX_CELLS:,} cells. Copy the stream table into a file of its own."
        )


_GRAMMARS: dict[Mark, re.Pattern[str]] = {
    "point": re.compile(r"(\d*|[1-9]\d{0,2}(?:[, ']\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?"),
    "comma": re.compile(r"(\d*|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,(\d*))?"),
}


class Number(NamedTuple):
    value: float
    rounding: float
    """Half of the last digit that is shown."""
    unit: str = ""


def is_number(cell: Cell) -> bool:
    return bool(readings(cell))


@lru_cache(maxsize=4096)
def readings(cell: Cell) -> dict[Mark, Number]:
    """What the cell is worth under each decimal mark that it fits.

    >>> [{mark: n.value for mark, n in readings(text).items()} for text in ("1,234", "−1 234,5 kW")]
    [{'point': 1234.0, 'comma': 1.234}, {'comma': -1234.5}]
    """
    if isinstance(cell, float | WithUnit):
        value, unit = cell if isinstance(cell, WithUnit) else (cell, "")
        if not math.isfinite(value):
            return {}
        exponent = min(int(Decimal(repr(value)).normalize().as_tuple().exponent), 0)
        return dict.fromkeys(_GRAMMARS, Number(value, 0.5 * 10.0**exponent, unit))
    if not isinstance(cell, str) or len(cell) > 80:
        return {}
    text = cell.translate(WIDE).translate(_PLAIN).removeprefix("'").strip("$€£ ")
    text = re.sub(r'^="(.*)"$', r"\1", re.sub(r"^\((\d[\d., ]*)\)$", r"-\1", text))
    if not (written := _WRITTEN.fullmatch(text)):
        return {}
    sign, digits, power, last_sign, unit = written.groups("")
    found = {}
    for mark, grammar in _GRAMMARS.items():
        if parts := grammar.fullmatch(digits):
            whole, fraction = re.sub(r"\D", "", parts[1]), parts[2] or ""
            value = float(f"{sign or last_sign}{whole or 0}.{fraction}0{power}")
            if math.isfinite(value):
                found[mark] = Number(value, float(f"0.{'0' * len(fraction)}5{power}"), unit.strip())
    return found


def mark_shown_by(cells: Iterable[Cell]) -> set[Mark]:
    """The marks of those cells that can be read in only one way."""
    return {mark for cell in cells if len(found := readings(cell)) == 1 for mark in found}
