"""Which of a file's tables to read, and what to say where there is none."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from flowpinch.adapters.json_text import shown
from flowpinch.adapters.table.cells import Sheet, is_number, readings
from flowpinch.adapters.table.glossary import words_of
from flowpinch.adapters.table.headings import heading_of
from flowpinch.adapters.table.layout import ENDS, TableBlock, blocks_on
from flowpinch.adapters.table.options import TableOptions, TableReading
from flowpinch.adapters.table.roles import role_of, unit_type_of
from flowpinch.adapters.table.sections import titles_a_working
from flowpinch.model.errors import InputError, SeveralCasesError, nearest
from flowpinch.model.names import folded

_MOST_LISTED = 6
"""Tables that a message names, so that it stays readable."""
_ROWS_SEARCHED = 200
"""For something like a table, where there is no real one."""
_A_TEMPERATURE = re.compile(r"(?i)\b(t|temp|temperature)\b|°|℃|\(K\)")
_NO_END = frozenset(
    {"shifted", "high", "low", "max", "min", "upper", "lower", "hot", "cold", "interval", "dt", "delta"}
)


class ChosenBlocks(NamedTuple):
    process: list[TableBlock]
    """Tables of streams, or else of exchangers."""
    utilities: list[TableBlock]
    sheets: list[Sheet]
    """Those that belong to no other case."""
    of_exchangers: bool


def chosen_blocks(sheets: list[Sheet], reading: TableReading) -> ChosenBlocks:
    options = reading.options
    wanted = _wanted(sheets, options)
    blocks = [block for sheet in sheets for block in blocks_on(sheet, options)]
    if not any(block.sheet in wanted and block.has_heat and not block.of_points for block in blocks):
        turned = [sheet.on_its_side() for sheet in wanted]
        found = [block for sheet in turned for block in blocks_on(sheet, options)]
        found = [block for block in found if not block.of_points and block.top != block.rows.start]
        wanted, blocks = wanted + turned, blocks + found
    if not blocks and not options.columns:
        blocks = [block for sheet in wanted for block in _by_their_order(sheet, reading)]
    tables = [block for block in blocks if not block.of_utilities or block.sides[1:]]
    candidates = [block for block in tables if block.sheet in wanted]
    if not candidates:
        raise InputError(_no_table(sheets, has_utilities=bool(blocks)))
    best = max(map(_merit, candidates))
    candidates = [block for block in candidates if _merit(block) == best]
    is_a_list = _of_exchangers(candidates[0])
    are_kinds_of_unit = is_a_list and any(unit_type_of(block.sheet.name) for block in candidates)
    process = candidates if are_kinds_of_unit else _one_case(candidates, options.get("table"))
    own = list(dict.fromkeys(block.sheet for block in process))
    with_streams = {block.sheet.name for block in (*filter(_directions, tables), *process)}
    others = [sheet for sheet in sheets if not sheet.hidden and sheet.name not in with_streams]
    utilities = [block for block in blocks if block not in tables and block.sheet in own + others]
    for block in blocks:
        if block not in process + utilities and (block.sheet in own or (block.has_heat and not block.of_points)):
            is_doubtful = block.sheet in own and not options.get("table") and not _is_a_working(block)
            reading.note("table-skipped", "warning" if is_doubtful else "info", block.place, "This table is not read.")
    _refuse_unknown_columns(process + utilities, options)
    return ChosenBlocks(process, utilities, own + others, is_a_list)


def _wanted(sheets: list[Sheet], options: TableOptions) -> list[Sheet]:
    name = options.get("sheet")
    named = [sheet for sheet in sheets if folded(sheet.name) == folded(name or options.get("case") or "\0")]
    if name and not named:
        raise InputError(f"there is no sheet {shown(name)}. {nearest(name, (s.name for s in sheets if s.name))}")
    return named or sheets


def _by_their_order(sheet: Sheet, reading: TableReading) -> Iterator[TableBlock]:
    """Two temperatures in unknown words are the supply and then the target, if that gives hot and cold streams."""
    for row in range(min(len(sheet.rows), _ROWS_SEARCHED)):
        texts = [sheet.text(row, index) for index in range(len(sheet.rows[row]))]
        ends = [
            index for index, text in enumerate(texts) if _A_TEMPERATURE.search(" ".join(words_of(text)) + f" {text}")
        ]
        if len(ends) != 2 or any(_NO_END.intersection(words_of(texts[index])) for index in ends):
            continue
        given = {f"column.{sheet.column_label(index).lower()}": end for index, end in zip(ends, ENDS, strict=True)}
        for block in blocks_on(sheet, TableOptions(given))[:1]:
            if block.top == row and block.has_heat and len(_directions(block)) > 1:
                message = (
                    f"{shown(texts[ends[0]])} is taken for the supply, and {shown(texts[ends[1]])} for the target."
                )
                reading.note("table-column", "warning", block.place, f"By their order alone, {message} Check that.")
                yield block
                return


def _merit(block: TableBlock) -> tuple[bool, ...]:
    """Streams come before exchangers, and those before the points of curves."""
    is_filled = bool(_directions(block)) or _of_exchangers(block) or block.of_points
    is_live = not _is_a_working(block) and not block.sheet.hidden
    return is_filled, block.has_heat, is_live, not block.of_points, not _of_exchangers(block)


def _of_exchangers(block: TableBlock) -> bool:
    """A simulator lists its heaters and coolers on sheets of their own, with one side each."""
    return len(block.sides) > 1 or (not block.of_points and unit_type_of(block.sheet.name) in ("heater", "cooler"))


def _is_a_working(block: TableBlock) -> bool:
    return titles_a_working(block.caption) and not block.of_points


def _one_case(blocks: list[TableBlock], choice: str | None) -> list[TableBlock]:
    if choice and choice.lower() != "all":
        found = [block for block in blocks if choice.upper() in (_corner(block), block.sheet.row_label(block.top))]
        if not found:
            raise InputError(f"no table starts at {shown(choice)}. {nearest(choice, map(_corner, blocks))}")
        blocks = found
    kinds = sorted(sorted(block.sides if block.of_points else _directions(block)) for block in blocks)
    are_halves = kinds == [["cold"], ["hot"]]
    if len(blocks) == 1 or are_halves or (choice and choice.lower() == "all"):
        return blocks
    names = [block.sheet.name for block in blocks]
    remedies = dict.fromkeys(
        f"--read sheet={shown(b.sheet.name)}" if len(set(names)) > 1 else f"--read table={_corner(b)}" for b in blocks
    )
    fault = (
        f"it holds {len(blocks)} tables, at {'; '.join(block.place for block in blocks[:_MOST_LISTED])}. Choose "
        f"with {' or '.join(list(remedies)[:_MOST_LISTED])}, or join them with --read table=all."
    )
    if len(set(names)) < len(names):
        raise InputError(fault)
    raise SeveralCasesError(f"{fault} If they are operating cases, `flowpinch cases` takes all.", dict.fromkeys(names))


def _corner(block: TableBlock) -> str:
    return block.sheet.address(block.top, block.span.start)


def _directions(block: TableBlock) -> set[str]:
    found = set()
    for supply, target in zip(*(block.headed(end) for end in ENDS), strict=False):
        for row in block.rows:
            starts, ends = readings(block.sheet.at(row, supply.index)), readings(block.sheet.at(row, target.index))
            for mark in starts.keys() & ends.keys():
                change = ends[mark].value - starts[mark].value
                found.add("cold" if change > 0 else "hot" if change < 0 else "latent")
        if found and not block.sides[1:]:
            break
    return found - {"latent"} or found


def _refuse_unknown_columns(blocks: list[TableBlock], options: TableOptions) -> None:
    columns = [(block.sheet, block.top, column) for block in blocks for column in block.columns]
    for key in options.columns:
        names = (
            (folded(sheet.text(top, column.index)), folded(column.title), sheet.column_label(column.index).lower())
            for sheet, top, column in columns
            if column.chosen
        )
        if not any(key in each for each in names):
            titles = (column.title for _, _, column in columns if column.title)
            raise InputError(f"--read column.{key}: the table has no such column. {nearest(key, titles)}")


def _no_table(sheets: list[Sheet], *, has_utilities: bool) -> str:
    if has_utilities:
        return "there is no table of process streams here. Add one, or name its sheet with --read sheet=NAME."
    rows = ((sheet, row) for sheet in sheets for row in range(min(len(sheet.rows), _ROWS_SEARCHED)))
    first = next(((sheet, row) for sheet, row in rows if sum(map(is_number, sheet.rows[row])) > 2), None)
    advice = " ".join(_meanings_to_give(*first)) if first else "`flowpinch formats` lists the files that can be read."
    return f'no stream table was found. One needs a row of headings such as "Name, Supply, Target, Duty". {advice}'


def _meanings_to_give(sheet: Sheet, row: int) -> Iterator[str]:
    """By the usual order: a name, two temperatures and the heat. Nothing in a bare number tells a CP from a duty."""
    cells = sheet.rows[row]
    known = {index: heading_of(sheet.text(row - 1, index)).meaning for index in range(len(cells))}
    numbers = [index for index, cell in enumerate(cells) if is_number(cell) and known[index] in (None, *ENDS)]
    names = [index for index, cell in enumerate(cells) if isinstance(cell, str) and not is_number(cell)]
    if not names and numbers[3:] and sheet.text(row, numbers[0]) == "1":
        names = [numbers.pop(0)]
    yield f"The figures start in {sheet.row_place(row)}."
    if len(numbers) < 2:
        yield "Head two of their columns as the supply and the target temperature."
        return

    def option(index: int, meaning: str) -> str:
        return f"--read column.{sheet.column_label(index)}={meaning}"

    given = [option(index, "name") for index in names[:1] if not known[index] and not role_of(sheet.text(row, index))]
    given += map(option, numbers, ENDS)
    yield f"If they are in the usual order, give {' '.join(given)}"
    if numbers[2:] and not {"cp", "duty", "flow"} & set(known.values()):
        yield f"and {option(numbers[2], 'cp')} for a CP, or {option(numbers[2], 'duty')} for a duty,"
    yield "and check how they are read."
