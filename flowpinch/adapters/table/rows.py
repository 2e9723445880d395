"""Which of a table's rows are streams or utilities. Every row is read, or else is reported."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from flowpinch.adapters.json_text import shown
from flowpinch.adapters.table.cells import Cell, Number, Unreadable, is_number, readings
from flowpinch.adapters.table.fields import LEVELS, QUANTITIES, Fields
from flowpinch.adapters.table.headings import Meaning
from flowpinch.adapters.table.layout import ENDS, HEAT, TableColumn
from flowpinch.adapters.table.options import TableReading
from flowpinch.adapters.table.roles import Role, role_of
from flowpinch.adapters.table.sections import Section, sections_of
from flowpinch.adapters.table.unit_symbols import UnitSymbol, unit_for, unit_of
from flowpinch.model.record import HOTTEST_C, LARGEST, ZERO_CELSIUS

HOURS = 8000.0
"""A year's running, which is usual for a continuous plant. It turns a price for energy into one for a year."""
NO_ZONE = "(none)"
"""An empty cell would take the zone above it."""

_TOTAL = re.compile(r"(?i)(?:grand |sub-? ?|net )?(?:totals?|sum|summe|gesamt|average|[Σ∑])\b")
_ONLY_TOTAL = re.compile(_TOTAL.pattern + r"(?: (?:hot|cold|of|streams?|duty|load))*\W*")
_NOT_GIVEN = re.compile(r"(?i)-|n/?a|n\.a\.|nan|null|none|∞|inf(?:inite|inity)?|latent|<empty>|\*{3}|\?")
_RANGE = re.compile(r"(.*?\d.*?) ?(?:[–→]|->|(?<=[\d CFK])-|\bto\b|\.\.+) ?(.*\d.*)")
_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?")
_YES, _NO = ("yes", "y", "true", "1", "x", "on"), ("no", "n", "false", "0", "off")


@dataclass
class TableRow:
    columns: Fields
    index: int
    name: str
    zone: str | None
    role: Role
    numbers: dict[Meaning, Number] = field(default_factory=dict)
    section: str = ""
    """The title that it stands under."""

    def value(self, meaning: Meaning) -> float | None:
        return self.numbers[meaning].value if meaning in self.numbers else None

    def place(self, meaning: Meaning | None = None) -> str:
        sheet, used = self.columns.block.sheet, self.columns.used
        where = sheet.cell_place(self.index, used[meaning].index) if meaning in used and meaning else None
        return (where or sheet.row_place(self.index)) + (f" ({shown(self.name)})" if self.name else "")

    @property
    def or_skip(self) -> str:
        return f"or leave it out with --read skip={self.columns.block.sheet.row_label(self.index)}."


def read_numbers(row: TableRow, reading: TableReading) -> None:
    """Each in flowpinch's own unit. A lone temperature is a supply, and a range of them has its target too."""
    sheet = row.columns.block.sheet
    for meaning, column in row.columns.used.items():
        cell, text = sheet.at(row.index, column.index), sheet.text(row.index, column.index)
        if meaning not in QUANTITIES or cell is None or _NOT_GIVEN.fullmatch(text):
            continue
        if QUANTITIES[meaning] == "time" and (clock := _CLOCK.fullmatch(text)):
            row.numbers[meaning] = Number(sum(int(part or 0) / 60**n for n, part in enumerate(clock.groups())), 0.0)
            continue
        parts: dict[Meaning, Cell] = {"supply" if meaning == "temperature" else meaning: cell}
        if meaning == "temperature" and not _is_quantity(cell) and (ends := _RANGE.fullmatch(text[:40])):
            parts = dict(zip(ENDS, map(str.strip, ends.groups()), strict=True))
        for key, part in parts.items():
            number = reading.number(part, row.place(meaning))
            if converted := number and _converted(number, row, meaning, reading):
                row.numbers[key] = converted


def _converted(number: Number, row: TableRow, meaning: Meaning, reading: TableReading) -> Number | None:
    unit, quantity = row.columns.units[meaning], row.columns.quantity(meaning)
    if number.unit:
        own = unit_for(quantity, number.unit)
        if own is None or (meaning != "price" and _nature(own) != _nature(unit)):
            fault = f"{shown(number.unit)} is not a unit of {quantity}. Correct it, {row.or_skip}"
            reading.faults.append(f"{row.place(meaning)}: {fault}")
            return None
        unit = own
    value = unit(number.value) if meaning in LEVELS else number.value * unit.size
    if unit.quantity == "per-heat":
        value *= 3600 * float(reading.options.get("hours") or HOURS)
    is_never_negative = quantity in ("film", "area", "temperature", "number") or meaning == "hours"
    lowest = -ZERO_CELSIUS if meaning in LEVELS else -1e-300 if is_never_negative else -LARGEST
    highest = HOTTEST_C if meaning in LEVELS else {"temperature": 1e4, "number": 1.0}.get(quantity, LARGEST)
    if not lowest < value <= highest:
        reading.faults.append(f"{row.place(meaning)}: {number.value:g} {unit.written} is impossible. Correct it.")
    return Number(value, number.rounding * unit.size)


def _nature(unit: UnitSymbol) -> tuple[object, ...]:
    return unit.quantity, unit.molar, unit.for_a_batch


class RowReader:
    def __init__(self, columns: Fields, reading: TableReading, spoken_for: set[int]) -> None:
        """`spoken_for` are the rows that state the minimum approach."""
        self._columns, self._reading, self._spoken_for = columns, reading, spoken_for
        self._block, self._sheet = columns.block, columns.block.sheet
        # The sides of a list have their own fields, but their figures count here too.
        heats = [c for c in columns.block.headed(*HEAT) if columns.block.sides[1:]]
        heats += (column for meaning, column in columns.used.items() if meaning in HEAT and column not in heats)
        prices = self._block.headed("price") if self._block.of_points else []
        self._figures = [column.index for column in (*heats, *prices)]

    def rows(self) -> Iterator[TableRow]:
        block, sheet, reading = self._block, self._sheet, self._reading
        sections = [(section, row) for section in sections_of(block) for row in section.rows]
        last = max((row for each, row in sections if self._count(row) > 1 and not self._is_foreign(each)), default=-1)
        own_side = block.sides[0] if block.sides in (["hot"], ["cold"]) else ""
        label = Role((role_of(own_side or block.caption) or Role()).side, block.of_utilities)
        zone, past_end = None, False
        for section, row in sections:
            texts = [sheet.text(row, column) for column in block.span if sheet.at(row, column) is not None]
            count, is_unused = self._count(row), all(self._cell(row, meaning) is None for meaning in self._columns.used)
            if is_unused and not count and not any(map(role_of, texts)):
                past_end = row > last
                if texts and row not in self._spoken_for:
                    reading.skip(sheet, row, "info", "it has nothing in the columns that are read")
            elif reading.options.skips(sheet.row_label(row)):
                reading.skip(sheet, row, "info", "--read skip names it")
            elif self._is_foreign(section):
                is_first = count > 2 and not any(self._count(each) > 2 for each in range(section.rows[0], row))
                why = section.foreign + ". If these rows are streams, give --read working=read" * is_first
                reading.skip(sheet, row, "warning" if is_first else "info", why)
            elif row in self._spoken_for and count < 2:
                continue
            elif self._is_total(row, texts):
                reading.skip(sheet, row, "info", "it is a total")
            elif count and self._is_spare(row):
                reading.skip(sheet, row, "info", "it is a spare row, with no temperatures and no heat")
            elif count == 0 and not self._has_text_for_temperatures(row):
                said = self._label(row, texts, among_streams=row < last)
                label = said._replace(utility=said.utility or block.of_utilities) if said else label
            elif row >= last and self._is_stray(row, count, past_end):
                reading.skip(sheet, row, "warning", "it lies under the table, and is no whole stream")
            elif self._is_wanted(row):
                if zone and zone != NO_ZONE and not self._text(row, "zone"):
                    place = self._columns.place(self._columns.used["zone"])
                    reading.note("table-column", "info", place, "An empty cell takes the zone above it.")
                zone = self._text(row, "zone") or zone
                yield self._row(row, label, None if zone == NO_ZONE else zone, section.title)

    def _is_foreign(self, section: Section) -> bool:
        return bool(section.foreign) and not self._reading.options.get("working")

    def _is_spare(self, row: int) -> bool:
        """A template's formulas give 0 or an error until their row is filled in."""
        cells = (self._sheet.at(row, index) for index in (*self._columns.temperatures, *self._figures))
        is_empty = not any(number.value for cell in cells for number in readings(cell).values())
        ends = [self._sheet.at(row, index) for index in self._columns.temperatures]
        is_a_utility = self._block.of_utilities or (role_of(self._text(row, "kind")) or Role()).utility
        is_a_point = self._block.of_points or (is_a_utility and any(map(is_number, ends)))
        return is_empty and not is_a_point and all(end is None or is_number(end) for end in ends)

    def _label(self, row: int, texts: list[str], *, among_streams: bool) -> Role | None:
        """Skip a row of words. If it is a label, give what it says of the rows under it."""
        sheet, reading = self._sheet, self._reading
        label = role_of(" ".join(texts)) if len(texts) == 1 or sheet.separator == " " else None
        if among_streams and any(unit_of(self._text(row, each)) for each in ("supply", "target", *HEAT)):
            reading.faults.append(
                f"{sheet.row_place(row)}: units stand in the middle of the table. Repeat the headings above them, "
                f"or leave the row out with --read skip={sheet.row_label(row)}."
            )
        has_words = sheet.separator != " " and any(self._text(row, each) for each in ("supply", "kind"))
        looks_unfinished = self._name(row) and not label and (among_streams or has_words)
        reading.skip(sheet, row, "warning" if looks_unfinished else "info", "it has no temperatures or heat")
        return label or (Role() if len(texts) == 1 else None)

    def _is_stray(self, row: int, count: int, past_end: bool) -> bool:
        """A result or a sum with no label. A utility needs only one number."""
        name, role = self._name(row), role_of(self._text(row, "kind"))
        if (role and role.utility) or (name and self._block.of_utilities):
            return False
        has_no_ends = all(self._sheet.at(row, index) is None for index in self._columns.temperatures)
        return (has_no_ends and not name) or (count == 1 and (past_end or not name or self._sheet.separator == " "))

    def _cell(self, row: int, meaning: Meaning) -> Cell:
        column = self._columns.used.get(meaning)
        return self._sheet.at(row, column.index) if column else None

    def _text(self, row: int, meaning: Meaning) -> str:
        return self._columns.text(row, meaning)

    def _name(self, row: int) -> str:
        return self._text(row, "tag") or self._text(row, "name")

    def _count(self, row: int) -> int:
        cells = [self._sheet.at(row, index) for index in (*self._columns.temperatures, *self._figures)]
        ranges = self._block.of_points and bool(_RANGE.fullmatch(self._text(row, "temperature")[:40]))
        return ranges + sum(isinstance(cell, Unreadable) or _is_quantity(cell) for cell in cells)

    def _has_text_for_temperatures(self, row: int) -> bool:
        """Where only spaces or commas part the cells, any sentence has."""
        texts = self._text(row, "supply"), self._text(row, "target")
        return all(texts) and any(re.match(r"\W{0,2}\d", text) for text in texts)

    def _is_total(self, row: int, texts: list[str]) -> bool:
        ends = [_is_quantity(self._sheet.at(row, index)) for index in self._columns.temperatures]
        if all(ends):
            labels = [name] if (name := self._name(row)) else texts
            return any(map(_ONLY_TOTAL.fullmatch, labels)) and not self._text(row, "kind")
        return any(map(_TOTAL.match, texts)) and (
            self._count(row) < 2 or any(map(_ONLY_TOTAL.fullmatch, texts)) or not any(ends)
        )

    def _is_wanted(self, row: int) -> bool:
        sheet, reading = self._sheet, self._reading
        if row in sheet.hidden_rows:
            if reading.options.get("hidden") == "skip":
                reading.skip(sheet, row, "info", "it is hidden")
                return False
            if not reading.options.get("hidden"):
                message = "It is hidden, but was read. Leave hidden rows out with --read hidden=skip."
                reading.note("table-hidden", "warning", sheet.row_place(row), message)
        if (
            sheet.separator
            and not sheet.turned
            and re.match(r"#(?: |[^\W\d])|//", sheet.text(row, 0))
            and not self._text(row, "kind")
        ):
            message = f"It may be commented out, but was read. Leave it out with --read skip={row + 1}."
            reading.note("table-hidden", "warning", sheet.row_place(row), message)
        if (column := self._columns.used.get("include")) is None:
            return True
        answer = self._text(row, "include").lower()
        if answer in _NO:
            reading.skip(sheet, row, "info", f"{shown(column.title)} says {answer}")
        elif answer not in _YES:
            remedy = f"Write yes or no, or give {self._columns.option(column, 'ignore')}."
            reading.faults.append(f"{sheet.cell_place(row, column.index)}: is this row to be used? {remedy}")
        return answer in _YES

    def _row(self, index: int, label: Role, zone: str | None, section: str) -> TableRow:
        kind = self._text(index, "kind")
        stated = role_of(kind)
        own = stated or Role()
        role = Role(own.side or label.side, own.utility or label.utility, own.process)
        row = TableRow(self._columns, index, self._name(index), zone, role, section=section)
        if (kind and not stated) or isinstance(self._cell(index, "kind"), Unreadable):
            self._reading.faults.append(
                f"{row.place('kind')}: {shown(kind)} is no kind. Write hot, cold, hot utility or cold utility, "
                f"or give {self._columns.option(self._columns.used['kind'], 'ignore')}."
            )
        if fault := self._misalignment(index):
            self._reading.faults.append(f"{row.place()}: {fault}")
        else:
            read_numbers(row, self._reading)
        return row

    def _misalignment(self, row: int) -> str | None:
        sheet = self._sheet
        cells, width = sheet.rows[row], len(sheet.rows[self._block.top])
        if sheet.separator == " " and len(cells) != width:
            return f"it has {len(cells)} cells under {width} headings. Put names in quotes, and - in an empty cell."
        if sheet.separator and not sheet.turned and len(cells) > width and row not in self._spoken_for:
            is_uneven = cells[width] is None and not any(cells[width:]) and self._has_rows_of_width(width)
            if (
                is_number(cells[width])
                or is_uneven
                or (cells[width] and is_number(cells[width - 1]) and self._last_is_text())
            ):
                return f'it has more cells than headings. Put quotes round any cell with "{sheet.separator}" in it.'
        if sheet.separator == "," and self._has_rows_of_width(len(cells) - 1):
            pairs = (f"{sheet.text(row, c.index)},{sheet.text(row, c.index + 1)}" for c in self._before_unused)
            if split := next((pair for pair in pairs if re.fullmatch(r"-?\d{1,3},\d{3}(\.\d+)?", pair)), None):
                return f"{split} may be one number. Put it in quotes, or give every row as many cells."
        return None

    @property
    def _before_unused(self) -> list[TableColumn]:
        unused = {column.index for column in self._columns.unused}
        return [
            column for meaning, column in self._columns.used.items() if meaning in HEAT and column.index + 1 in unused
        ]

    def _has_rows_of_width(self, width: int) -> bool:
        return any(len(self._sheet.rows[row]) == width and self._count(row) > 1 for row in self._block.rows[:50])

    def _last_is_text(self) -> bool:
        return self._block.columns[-1].heading.meaning not in QUANTITIES


def _is_quantity(cell: Cell) -> bool:
    """A note such as "2 trains" begins as a number does."""
    return any(not number.unit or unit_of(number.unit) for number in readings(cell).values())
