"""How a table was read, as findings: each column's meaning and unit, and whatever was assumed."""

from __future__ import annotations

from collections.abc import Sequence

from flowpinch.adapters.json_text import shown
from flowpinch.adapters.table.cells import readings
from flowpinch.adapters.table.fields import QUANTITIES, Fields
from flowpinch.adapters.table.headings import GUESSED, Meaning
from flowpinch.adapters.table.layout import TableColumn
from flowpinch.adapters.table.options import TableReading
from flowpinch.adapters.table.rows import HOURS, TableRow
from flowpinch.model.problem import HOW_READ
from flowpinch.model.wording import counted

_COLDEST_IN_KELVIN = 273.0
"""If no temperature is below this, a table without units may be in K."""


def give_account(tables: Sequence[Fields], rows: Sequence[TableRow], reading: TableReading) -> None:
    """`tables` are those of one block: one for streams, or three for exchangers and their two sides."""
    block = tables[0].block
    used = sorted(
        ((table, meaning) for table in tables for meaning in table.used), key=lambda each: each[0].used[each[1]].index
    )
    unused = [column for column in tables[0].unused if all(column in table.unused for table in tables)]
    count = counted(len({row.index for row in rows}), "column" if block.sheet.turned else "row")
    message = f"{count}: {', '.join(_column_words(*each) for each in used)}."
    if unused:
        message += f" Not used: {', '.join(shown(column.title) for column in unused[:20])}."
    if reading.mark == "comma":
        message += " Commas are decimal marks."
    reading.note(HOW_READ, "info", block.place, message)
    _note_assumed_units(tables, rows, reading)
    for table in tables:
        _note_doubtful_columns(table, unused if table is tables[0] else [], rows, reading)


def _note_assumed_units(tables: Sequence[Fields], rows: Sequence[TableRow], reading: TableReading) -> None:
    assumed = {
        table.quantity(meaning): table.units[meaning].written
        for table in tables
        for meaning in table.assumed
        if meaning != "price" or any(row.value("price") for row in rows)
    }
    if assumed:
        listed = ", ".join(f"{quantity} in {unit}" for quantity, unit in assumed.items())
        message = (
            f"Units are assumed: {listed}. State them in the headings, or as in --read {next(iter(assumed))}-unit=UNIT."
        )
        temperatures = [row.numbers[end].value for row in rows for end in ("supply", "target") if end in row.numbers]
        if "temperature" in assumed and min(temperatures, default=0) >= _COLDEST_IN_KELVIN:
            message += " The temperatures look like kelvin. That changes no energy target, but it does change costs."
        reading.note("table-units-assumed", "warning", tables[0].block.place, message)


def _note_doubtful_columns(
    columns: Fields, unused: Sequence[TableColumn], rows: Sequence[TableRow], reading: TableReading
) -> None:
    block, units, sheet = columns.block, columns.units, columns.block.sheet
    if "price" in units and units["price"].quantity == "per-heat" and not reading.options.get("hours"):
        message = f"Prices are for {HOURS:,.0f} hours a year. Give another figure with --read hours=HOURS."
        reading.note("table-units-assumed", "info", columns.place(columns.used["price"]), message)
    for meaning, column in columns.used.items():
        if column.heading.meaning is None and meaning in QUANTITIES:
            message = f"Its unit alone makes it the {meaning}. If it is not, give {columns.option(column, 'ignore')}."
            reading.note("table-column", "warning", columns.place(column), message)
    for column in unused:
        if column.heading.meaning == "price" and not column.chosen:
            message = "Prices in this unit can't be used. Give them for a kW over a year, or for a MWh, GJ or MMBtu."
            reading.note("table-column", "warning", columns.place(column), message)
        elif column.heading.meaning == "contribution" and column.heading.rank == GUESSED:
            option = columns.option(column, "contribution")
            message = f"It is not used. If it is each stream's share of the approach, give {option}."
            is_span = all(_is_span(row, sheet.text(row.index, column.index)) for row in rows)
            reading.note("table-column", "info" if is_span else "warning", columns.place(column), message)
    if any(row.value("contribution") is not None for row in rows) and not block.of_utilities:
        message = "Streams that have their own contribution keep it, whatever the minimum approach."
        reading.note("table-column", "info", columns.place(columns.used["contribution"]), message)


def _column_words(columns: Fields, meaning: Meaning) -> str:
    """A heading that is its own meaning needs no gloss."""
    column = columns.used[meaning]
    title = shown(column.title) if column.title else f"column {columns.block.sheet.column_label(column.index)}"
    is_plain = column.heading.words[:1] in ((meaning,), (column.heading.side,))
    side = f"{column.heading.side} " if columns.block.sides[1:] and column.heading.side else ""
    gloss = "" if is_plain else side + f"{meaning.replace('cp', 'CP').replace('-', ' ')} = "
    return gloss + title + _unit_words(columns, meaning)


def _unit_words(columns: Fields, meaning: Meaning) -> str:
    unit = columns.units.get(meaning)
    if unit is None or not unit.written:
        return ""
    if meaning in columns.assumed or (meaning == "target" and "supply" in columns.assumed):
        return f" ({unit.written} assumed)"
    return "" if unit.written in columns.used[meaning].title and len(unit.written) > 1 else f" in {unit.written}"


def _is_span(row: TableRow, text: str) -> bool:
    span = abs((row.value("target") or 0) - (row.value("supply") or 0)) / row.columns.scale.size
    return any(abs(abs(number.value) - span) < 1 for number in readings(text).values())
