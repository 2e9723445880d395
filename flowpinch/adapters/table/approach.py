"""The minimum approach that a table states: in a column, beside a label, or in a note."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from flowpinch.adapters.json_text import shown
from flowpinch.adapters.table.cells import WIDE, Cell, Sheet, is_number, without_markup
from flowpinch.adapters.table.fields import Fields
from flowpinch.adapters.table.glossary import words_of
from flowpinch.adapters.table.headings import heading_of
from flowpinch.adapters.table.options import TableReading
from flowpinch.adapters.table.rows import TableRow
from flowpinch.adapters.table.unit_symbols import unit_of
from flowpinch.model.problem import DEFAULT_DT_MIN
from flowpinch.model.quantities import joined, kelvins, say

_OR_IGNORE = "or give --dt-min with --read approach=ignore."
_HINT = re.compile(r"min|approach|hrat|pinch|^(d|delta) ?t \d")
_DIFFERENCE = r"(?:(?:d|delta) ?t|(?:(?:t|temp\w*) )?(?:difference|diff|driving force)(?: (?:of |in )?temp\w*)?)"
_LABEL = re.compile(
    rf"\b(?:{_DIFFERENCE} ?min(?:imum)?(?: of temp\w*)?|(?:min|minimum|pinch) (?:allow\w+ )?{_DIFFERENCE}"
    r"|(?:min|minimum|temp\w*) (?:temp\w* )?approach(?: temp\w*)?|approach temp\w*|approach minimum|hrat)\b"
)
"""In the words that `words_of` gives."""
_VALUE = re.compile(
    r"(?i)((?<![\w.])-?\d+(?:[.,]\d+)?(?: ?(?:℃|(?:[°º]|deg(?:rees?)? ?)?(?:[KCF\u0421\u041a]|kelvin|celsius)\b))?)"
)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]{0,8})[)\]]")
_OF_SOMETHING_ELSE = frozenset(
    {"pinch", "temperature", "at", "hot", "cold", "water", "air", "cooler", "utility", "bulb"}
)
"""Beside the label, they make the number a pinch temperature, or a cooler's own approach."""
_LINKS = frozenset({"of", "is", "to", "be", "set", "was", "equals", "used", "value", "as", "taken", "k", "c"})
_BY_ITSELF = frozenset({"approach", "tmin", "dt", "deltat"})
"""Labels that mean the minimum approach where they have a cell or a line to themselves."""
_MOST_WORDS_BETWEEN = 5
"""As in "the minimum approach for this study is 15 K"."""


class StatedApproach(NamedTuple):
    sheet: Sheet
    row: int
    column: int
    value: Cell
    unit: str
    rows: tuple[int, ...]
    """Those that it takes up."""


def stated_approach(
    statements: list[StatedApproach], rows: list[TableRow], table: Fields, reading: TableReading
) -> float:
    if reading.options.get("approach"):
        return DEFAULT_DT_MIN
    stated = {row.numbers["approach"].value: row.place("approach") for row in rows[::-1] if "approach" in row.numbers}
    if len(stated) > 1:
        owner = next(row.columns for row in rows if "approach" in row.numbers)
        reading.faults.append(
            f"{owner.place(owner.used['approach'])} differs from row to row. If it is each stream's share of the "
            f"approach, give {owner.option(owner.used['approach'], 'contribution')}, {_OR_IGNORE}"
        )
        return DEFAULT_DT_MIN
    names = {(r.columns.block.sheet, r.index, r.columns.used["name"].index) for r in rows if "name" in r.columns.used}
    statements = [each for each in statements if each[:3] not in names]
    for each in [each for each in statements if each.sheet is table.block.sheet] or statements:
        place = each.sheet.cell_place(each.row, each.column)
        if number := reading.number(each.value, place):
            unit = unit_of(number.unit or each.unit or table.scale.written)
            if unit and unit.quantity == "temperature" and 0 <= number.value <= 1000:
                stated.setdefault(number.value * unit.size, place)
            else:
                reading.faults.append(f"{place}: {shown(each.value)} is no minimum approach. Correct it, {_OR_IGNORE}")
    listed = joined((kelvins(value) + f" in {place}" for value, place in list(stated.items())[:4]), " and ")
    if len(stated) > 1:
        reading.faults.append(say("the minimum approach is {}. Keep one, {}", listed, _OR_IGNORE))
    elif stated:
        reading.note("table-approach", "info", "minimum approach", say("The table gives {}.", listed))
    else:
        for place in _unread_mentions(table.block.sheet, {row.index for row in rows}):
            message = "It seems to give a minimum approach, but none could be read. Give it with --dt-min."
            reading.note("table-approach", "warning", place, message)
    return next(iter(stated), DEFAULT_DT_MIN)


def _unread_mentions(sheet: Sheet, streams: set[int]) -> Iterator[str]:
    for row in (row for row in range(len(sheet.rows)) if row not in streams):
        line = " ".join(sheet.text(row, column) for column in range(len(sheet.rows[row])))[:500]
        if re.search(r"\d", line) and _LABEL.search(_in_english(line)) and not re.search(r"/ ?2", line):
            yield sheet.row_place(row)


def statements_on(sheet: Sheet) -> Iterator[StatedApproach]:
    for row, cells in enumerate(sheet.rows):
        texts = [sheet.text(row, column) for column in range(len(cells))]
        if not any(_HINT.search(_in_english(text)) for text in texts):
            continue
        if sheet.separator == " ":
            yield from _in_a_sentence(sheet, row, 0, " ".join(texts))
            continue
        for column, text in enumerate(texts):
            if not _HINT.search(_in_english(text)):
                continue
            # An unquoted decimal comma cuts a sentence short.
            if (
                sheet.separator == ","
                and text[-1].isdigit()
                and re.fullmatch(r"\d\d?( ?\D{1,3})?", sheet.text(row, column + 1))
            ):
                text += "," + sheet.text(row, column + 1)
            yield from list(_in_a_sentence(sheet, row, column, text)) or _beside_a_label(sheet, row, column)


def _in_a_sentence(sheet: Sheet, row: int, column: int, text: str) -> Iterator[StatedApproach]:
    parts = _VALUE.split(without_markup(text[:500].translate(WIDE)))
    for before, value, after in zip(parts[::2], parts[1::2], parts[2::2], strict=False):
        has_a_unit, is_the_only_number = not value[-1].isdigit(), len(parts) == 3
        if _follows_its_label(before, has_a_unit) or (is_the_only_number and _is_named(before, after, has_a_unit)):
            yield StatedApproach(sheet, row, column, value, _unit_among(*_BRACKETED.findall(before)[-1:]), (row,))


def _follows_its_label(before: str, has_a_unit: bool) -> bool:
    """With its unit, a number may stand some words off."""
    *ahead, last = _LABEL.split(_in_english(_BRACKETED.sub(" ", before)))
    if not ahead or re.search(r"/ ?2?\W*$", before) or _OF_SOMETHING_ELSE.intersection(ahead[-1].split()[-1:]):
        return False
    between = last.split()
    is_near = has_a_unit and len(between) <= _MOST_WORDS_BETWEEN and _OF_SOMETHING_ELSE.isdisjoint(between)
    return is_near or _LINKS.issuperset(between)


def _is_named(before: str, after: str, has_a_unit: bool) -> bool:
    """As in "an 18 K minimum approach", or in "Approach: 18" with nothing else beside it."""
    if has_a_unit and _LABEL.match(_in_english(after).removeprefix("as ").removeprefix("the ")):
        return True
    is_set = has_a_unit or before.rstrip().endswith((":", "="))
    return is_set and _in_english(_BRACKETED.sub(" ", before)).replace(" ", "") in _BY_ITSELF and not after.strip(" .")


def _in_english(text: str) -> str:
    return " ".join(words_of(text[:500]))


def _beside_a_label(sheet: Sheet, row: int, column: int) -> Iterator[StatedApproach]:
    # Δ is often lost on the way, but a column of Tmin beside Tmax has no number next to its heading.
    label = without_markup(sheet.text(row, column)).strip("#:= ")
    heading = heading_of(
        f"d{label}" if label.lower().startswith("tmin") and is_number(sheet.at(row, column + 1)) else label
    )
    if heading.meaning != "approach":
        return
    after = [cell for cell in sheet.rows[row][column + 1 : column + 5] if cell not in (None, "=", ":")]
    unit = _unit_among(*heading.units, *(cell for cell in after[:2] if isinstance(cell, str)))
    values = [cell for cell in after if not (isinstance(cell, str) and unit_of(cell))]
    if values and is_number(values[0]):
        # Several numbers in a row are a range of cases.
        if not any(map(is_number, values[1:2])):
            yield StatedApproach(sheet, row, column, values[0], unit, (row,))
    elif is_number(sheet.at(row + 1, column)) and not is_number(sheet.at(row + 2, column)):
        unit = _unit_among(*heading.units, sheet.text(row + 1, column + 1))
        yield StatedApproach(sheet, row + 1, column, sheet.at(row + 1, column), unit, (row, row + 1))


def _unit_among(*texts: str) -> str:
    return next((text for text in texts if (unit := unit_of(text)) and unit.quantity == "temperature"), "")
