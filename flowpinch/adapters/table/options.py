"""One reading of a table: what the user settled with --read KEY=VALUE, and the faults and findings so far."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from flowpinch.adapters.json_text import refuse, shown
from flowpinch.adapters.table.cells import Cell, Mark, Number, Sheet, Unreadable, mark_shown_by, readings
from flowpinch.adapters.table.headings import MEANINGS, OF_A_SIDE, SIDES, Meaning, Side
from flowpinch.adapters.table.unit_symbols import UnitSymbol, unit_for
from flowpinch.model.errors import nearest
from flowpinch.model.findings import Finding, Level
from flowpinch.model.immutable import immutable
from flowpinch.model.names import folded
from flowpinch.model.study import HOURS_IN_A_YEAR

SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
USUAL_UNITS = {
    "temperature": "°C",
    "duty": "kW",
    "cp": "kW/K",
    "flow": "kg/s",
    "specific-heat": "kJ/kgK",
    "latent-heat": "kJ/kg",
    "film": "kW/m2K",
    "price": "/kW yr",
    "area": "m2",
    "time": "h",
}
_CHOICES = {
    "decimal": ("point", "comma"),
    "separator": tuple(SEPARATORS),
    "trust": ("duty", "cp"),
    "kind": ("temperatures", "column"),
    "positive": ("hot", "cold"),
    "hidden": ("read", "skip"),
    "approach": ("ignore",),
    "working": ("read",),
}
_KEYS = (
    "sheet",
    "table",
    "case",
    "encoding",
    "skip",
    "hours",
    "cycle",
    *_CHOICES,
    *(f"{name}-unit" for name in USUAL_UNITS),
)
_SYMBOLS = {".": "point", ",": "comma", ";": "semicolon", "|": "bar"}
_COLUMN = "column."
_COLUMN_CHOICES: dict[str, tuple[Side | None, Meaning]] = {
    **{meaning: (None, meaning) for meaning in MEANINGS},
    **{f"{side}-{meaning}": (side, meaning) for side in SIDES for meaning in OF_A_SIDE},
}
_ROWS = re.compile(r"(?:\d{1,6}(?:-\d{1,6})?|[a-z]{1,3})(?:,(?:\d{1,6}(?:-\d{1,6})?|[a-z]{1,3}))*")


ChosenColumns = Mapping[str, tuple[Side | None, Meaning]]
"""By letter or by heading."""


@immutable
class TableOptions:
    given: Mapping[str, str]

    @classmethod
    def checked(cls, given: Mapping[str, str]) -> TableOptions:
        options = cls(dict(_tidied(key, value) for key, value in given.items()))
        refuse(f"--read {key}: {fault}" for key, value in options.given.items() for fault in _faults(key, value))
        return options

    def get(self, key: str) -> str | None:
        return self.given.get(key)

    def unit(self, quantity: str) -> UnitSymbol | None:
        written = self.get(f"{quantity}-unit")
        return None if written is None else unit_for(quantity, written)

    @property
    def columns(self) -> ChosenColumns:
        given = self.given.items()
        return {key.removeprefix(_COLUMN): _COLUMN_CHOICES[value] for key, value in given if key.startswith(_COLUMN)}

    def skips(self, label: str) -> bool:
        spans = [span.partition("-") for span in (self.get("skip") or "").split(",")]
        return any(
            int(first) <= int(label) <= int(last) if last and label.isdigit() else first == label.lower()
            for first, _, last in spans
        )


def _tidied(key: str, value: str) -> tuple[str, str]:
    key, value = folded(key), value.strip()
    key = key if key.startswith(_COLUMN) else key.replace("_", "-")
    if key in _CHOICES or key.startswith(_COLUMN) or key == "skip":
        value = _SYMBOLS.get(value, value.lower().replace(" ", ""))
    return key, value


def _faults(key: str, value: str) -> Iterator[str]:
    choices = _COLUMN_CHOICES if key.startswith(_COLUMN) else _CHOICES.get(key)
    if choices and value not in choices:
        yield f"{shown(value)} is not known. {nearest(value, choices)}"
    elif not choices and key not in _KEYS:
        yield f"there is no such key. {nearest(key, (*_KEYS, 'column.A'))}"
    elif not choices and key.endswith("-unit") and not unit_for(quantity := key.removesuffix("-unit"), value):
        yield f'{shown(value)} is not a unit for it. Write one such as "{USUAL_UNITS[quantity]}".'
    elif key == "skip" and not _ROWS.fullmatch(value):
        yield "give row numbers, as in skip=7,12-14."
    elif key == "hours" and not (re.fullmatch(r"\d{1,4}(\.\d+)?", value) and 0 < float(value) <= HOURS_IN_A_YEAR):
        yield "give the hours that the plant runs in a year, as in hours=8400."
    elif key == "cycle" and not (re.fullmatch(r"\d{1,4}(\.\d+)?", value) and float(value) > 0):
        yield "give the hours from the start of one batch to the start of the next, as in cycle=8."


@dataclass
class TableReading:
    options: TableOptions
    findings: list[Finding] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    mark: Mark | None = None

    def note(self, code: str, level: Level, subject: str, message: str) -> None:
        self.findings.append(Finding(code, level, subject, message))

    def skip(self, sheet: Sheet, row: int, level: Level, why: str) -> None:
        cells = filter(None, (sheet.text(row, column) for column in range(len(sheet.rows[row]))))
        self.note("table-row-skipped", level, sheet.row_place(row), f"{shown(', '.join(cells))} is skipped: {why}.")

    def settle_mark(self, cells: Iterable[Cell], separator: str | None) -> None:
        cells = list(cells)
        marks = mark_shown_by(cells)
        if not marks and separator == "," and not any(isinstance(cell, str) and "," in cell for cell in cells):
            marks = {"point"}
        if given := self.options.get("decimal"):
            marks = {"point" if given == "point" else "comma"}
        self.mark = marks.pop() if len(marks) == 1 else None

    def number(self, cell: Cell, place: str) -> Number | None:
        """None, with a fault, unless it is one number beyond doubt."""
        found = readings(cell)
        if self.mark in found and self.mark:
            return found[self.mark]
        values = {number.value for number in found.values()}
        if len(values) == 1 and not self.options.get("decimal"):
            return next(iter(found.values()))
        if isinstance(cell, Unreadable):
            fault = f"it holds {cell.why}."
        elif len(values) > 1:
            fault = (
                f"{shown(cell)} may be {found['point'].value:g} or {found['comma'].value:g}. "
                "Give --read decimal=point for the first, or --read decimal=comma for the second."
            )
        else:
            fault = f"{shown(cell)} is not a number{f' with a decimal {self.mark}' if found else ''}. Correct it."
        self.faults.append(f"{place}: {fault}")
        return None
