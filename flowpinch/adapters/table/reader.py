"""From a file's sheets to a problem or a list of exchangers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from flowpinch.adapters.input_file import InputFile
from flowpinch.adapters.json_text import refuse, shown
from flowpinch.adapters.table import exchangers, periods
from flowpinch.adapters.table.account import give_account
from flowpinch.adapters.table.approach import StatedApproach, stated_approach, statements_on
from flowpinch.adapters.table.cells import Sheet
from flowpinch.adapters.table.choice import ChosenBlocks, chosen_blocks
from flowpinch.adapters.table.fields import LEVELS, QUANTITIES, Fields, stream_fields
from flowpinch.adapters.table.layout import TableBlock
from flowpinch.adapters.table.options import TableOptions, TableReading
from flowpinch.adapters.table.rows import RowReader, TableRow
from flowpinch.adapters.table.sheets import frame_sheet, text_sheet, workbook_sheets
from flowpinch.adapters.table.streams import is_utility, streams_of, utility_of
from flowpinch.model.errors import InputError
from flowpinch.model.exchanger_list import ExchangerList
from flowpinch.model.names import folded, unique
from flowpinch.model.problem import Problem, Stream, Utility

if TYPE_CHECKING:
    import pandas as pd


class _Table(NamedTuple):
    parts: Sequence[Fields]
    """One for streams. For exchangers, what the sides share and then each side."""
    rows: Sequence[TableRow]


def read_table(file: InputFile) -> Problem | ExchangerList:
    reading = TableReading(TableOptions.checked(file.options))
    if file.members:
        return _read(file.name, workbook_sheets(file.data), reading)
    sheet, reading.findings = text_sheet(file.data, reading.options)
    return _read(file.name, [sheet], reading)


def read_table_frame(table: pd.DataFrame, name: str, options: Mapping[str, str]) -> Problem | ExchangerList:
    return _read(name, [frame_sheet(table)], TableReading(TableOptions.checked(options)))


def _read(name: str, sheets: list[Sheet], reading: TableReading) -> Problem | ExchangerList:
    chosen = chosen_blocks(sheets, reading)
    statements = [statement for sheet in chosen.sheets for statement in statements_on(sheet)]
    tables = _tables(chosen, statements, reading)
    lists = tables[: len(chosen.process)] if chosen.of_exchangers else []
    units = exchangers.listed(lists, sheets, reading)
    streams, utilities = _streams_and_utilities(tables[len(lists) :], reading)
    utilities += (each for block in chosen.utilities if block.of_points for each in _levels(block, reading))
    with_temperatures = next(
        (part for table in tables for part in table.parts if part.units.keys() & set(LEVELS)), None
    )
    if with_temperatures is None:
        raise InputError(f"{chosen.process[0].place}: the table has no numbers under its temperatures. Fill them in.")
    approach = stated_approach(statements, [row for table in tables for row in table.rows], with_temperatures, reading)
    refuse(reading.faults)
    if not streams and not units:
        raise InputError(f"{chosen.process[0].place}: the table has no stream that carries heat. Fill in its rows.")
    named, utilities = _named_apart([stream for stream, _ in streams], utilities, reading)
    if units:
        return ExchangerList(name, tuple(units), approach, tuple(utilities), tuple(reading.findings))
    named, schedule = periods.averaged(named, [row for _, row in streams], reading)
    refuse(reading.faults)
    return Problem(name, tuple(named), approach, tuple(utilities), findings=tuple(reading.findings), schedule=schedule)


def _tables(chosen: ChosenBlocks, statements: Sequence[StatedApproach], reading: TableReading) -> list[_Table]:
    """The process's first, and then those of utilities."""
    fields = [
        exchangers.fields_of(block, reading.options)
        if chosen.of_exchangers
        else [stream_fields(block, reading.options)]
        for block in chosen.process
    ]
    fields += ([stream_fields(block, reading.options)] for block in chosen.utilities if not block.of_points)
    every = [part for parts in fields for part in parts]
    _refuse_mixed_scales(every)
    numeric = ((t.block, column.index) for t in every for meaning, column in t.used.items() if meaning in QUANTITIES)
    cells = (block.sheet.at(row, index) for block, index in numeric for row in block.rows)
    reading.settle_mark(cells, chosen.sheets[0].separator)
    tables = [_Table(parts, _rows(parts[0], statements, reading)) for parts in fields]
    refuse(reading.faults)
    return tables


def _streams_and_utilities(
    tables: Sequence[_Table], reading: TableReading
) -> tuple[list[tuple[Stream, TableRow]], list[Utility]]:
    streams, utilities = list[tuple[Stream, TableRow]](), list[Utility]()
    for parts, rows in tables:
        give_account(parts, rows, reading)
        marked = [(row, is_utility(row, reading)) for row in rows]
        streams += streams_of([row for row, is_one in marked if not is_one], reading)
        utilities += filter(None, (utility_of(row, reading) for row, is_one in marked if is_one))
    return streams, utilities


def _rows(table: Fields, statements: Sequence[StatedApproach], reading: TableReading) -> list[TableRow]:
    spoken_for = {row for each in statements if each.sheet is table.block.sheet for row in each.rows}
    return periods.of_one_case(list(RowReader(table, reading, spoken_for).rows()), reading)


def _levels(block: TableBlock, reading: TableReading) -> Iterator[Utility]:
    """Utilities with one column of temperatures are often only a note. If they can't all be read, none is."""
    trial = replace(reading, findings=[], faults=[])
    try:
        table = stream_fields(block, reading.options)
        rows = _rows(table, (), trial)
        found = [utility_of(row, trial) for row in rows]
        refuse(trial.faults)
    except InputError as error:
        reading.note("table-skipped", "warning", block.place, f"These utilities are not read, for {error.faults[0]}")
        return
    give_account([table], rows, trial)
    reading.findings += trial.findings
    yield from filter(None, found)


def _refuse_mixed_scales(tables: list[Fields]) -> None:
    """Streams in kelvin or MW cast doubt on another table that gives no unit."""
    for table in tables:
        for meaning in table.assumed:
            for other in tables:
                unit = other.units.get(meaning)
                if unit and (unit.size, unit.zero) != (table.units[meaning].size, table.units[meaning].zero):
                    raise InputError(
                        f"{table.place(table.used[meaning])} has no unit, and the table at {other.block.place} is in "
                        f'"{unit.written}". Add one, or give --read {table.quantity(meaning)}-unit=UNIT.'
                    )


def _named_apart(
    streams: list[Stream], utilities: list[Utility], reading: TableReading
) -> tuple[list[Stream], list[Utility]]:
    """Two streams may share a name, and one zone may have two spellings."""
    given = [stream.name for stream in streams] + [utility.name for utility in utilities]
    names = unique(given)
    seen = set()
    for stream, name in zip(streams, names, strict=False):
        if stream in seen:
            reading.note("table-repeat", "warning", name, "It repeats an earlier row exactly. Both are counted.")
        seen.add(stream)
    for old, new in zip(given, names, strict=True):
        if old != new:
            reading.note(
                "table-repeat", "info", new, f"It gets a number, as it is not the next segment of {shown(old)}."
            )
    zones: dict[str, str] = {}
    return (
        [
            replace(stream, name=name, zone=stream.zone and zones.setdefault(folded(stream.zone), stream.zone))
            for stream, name in zip(streams, names, strict=False)
        ],
        [replace(utility, name=name) for utility, name in zip(utilities, names[len(streams) :], strict=True)],
    )
