"""Where the tables are on a sheet, and which rows head them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from flowpinch.adapters.table.cells import Sheet, is_number
from flowpinch.adapters.table.glossary import words_of
from flowpinch.adapters.table.headings import (
    GUESSED,
    OF_A_SIDE,
    SURE,
    ColumnHeading,
    Meaning,
    Side,
    alternatives,
    heading_of,
    is_unit,
)
from flowpinch.adapters.table.options import ChosenColumns, TableOptions
from flowpinch.adapters.table.roles import role_of
from flowpinch.adapters.table.unit_symbols import unit_of
from flowpinch.model.immutable import immutable
from flowpinch.model.names import folded

ENDS: tuple[Meaning, Meaning] = "supply", "target"
HEAT: frozenset[Meaning] = frozenset(
    {"duty", "cp", "flow", "specific-heat", "latent-heat", "cumulative-duty", "enthalpy-in", "enthalpy-out"}
)
_MOST_ROWS_BELOW = 4
"""A heading may go on for so many rows, with its symbol and its unit."""


@immutable
class TableColumn:
    index: int
    title: str
    heading: ColumnHeading
    chosen: bool = False
    """The user gave its meaning."""


@dataclass(frozen=True, eq=False)
class TableBlock:
    """A table: headings in row `top`, and whatever lies under them. With no headings, `top` is its first row."""

    sheet: Sheet
    top: int
    columns: tuple[TableColumn, ...]
    rows: range

    @property
    def span(self) -> range:
        return range(self.columns[0].index, self.columns[-1].index + 1)

    @property
    def place(self) -> str:
        return self.sheet.cell_place(self.top, self.span.start)

    @property
    def caption(self) -> str:
        above = ([t for column in self.span if (t := self.sheet.text(self.top - up, column))] for up in (1, 2))
        return next((texts[0] for texts in above if len(texts) == 1), "")

    @property
    def sides(self) -> list[Side]:
        """A list of exchangers has two. A table of hot streams, or of cold ones, may have one."""
        return _sides_of(self.columns)

    @property
    def of_points(self) -> bool:
        """It has one column of temperatures, for the points of a curve or the level of a utility."""
        return not any(map(_is_end, self.columns))

    def headed(self, *meanings: Meaning) -> list[TableColumn]:
        return [column for column in self.columns if column.heading.meaning in meanings]

    @property
    def has_heat(self) -> bool:
        """By a heading, or by a unit alone."""
        units = (unit_of(alternatives(text)[0]) for column in self.columns for text in column.heading.units)
        return bool(self.headed(*HEAT)) or any(unit and unit.quantity in ("duty", "cp") for unit in units)

    @property
    def of_utilities(self) -> bool:
        names = [column.heading.words for column in self.columns if column.heading.meaning == "name"]
        roles = [role_of(label) for label in (self.caption, self.sheet.name, *map(" ".join, names))]
        if any(words[:1] in (("utility",), ("utilities",)) and "stream" not in words for words in names):
            return True
        if any(role and role.utility for role in roles):
            return not any("stream" in words for words in names) or not self.has_heat
        priced = any(column.heading.meaning == "price" for column in self.columns)
        return not self.has_heat and (priced or "utilit" in f"{self.sheet.name} {self.caption}".lower())


def blocks_on(sheet: Sheet, options: TableOptions) -> list[TableBlock]:
    found: list[TableBlock] = []
    for row in range(len(sheet.rows)):
        taken = {index for block in found[-8:] if row < block.rows.start for index in block.span}
        # A column's letter speaks of the first table alone.
        chosen = {
            key: meaning for key, meaning in options.columns.items() if not (found and _is_letter(sheet, row, key))
        }
        for block in _blocks_at(sheet, row, chosen):
            if taken.isdisjoint(block.span):
                found = [_ended(each, block) for each in found] + [block]
    return found or list(_without_headings(sheet, options))


def _without_headings(sheet: Sheet, options: TableOptions) -> Iterator[TableBlock]:
    """Its columns are known by their letters alone."""
    columns = tuple(
        TableColumn(index, f"column {label}", ColumnHeading(meaning, SURE + 1, (), (), side), chosen=bool(meaning))
        for index in range(max(map(len, sheet.rows), default=0) if options.columns else 0)
        for label in [sheet.column_label(index)]
        for side, meaning in [options.columns.get(label.lower(), (None, None))]
    )
    ends = [column.index for column in columns if _is_end(column)]
    rows = [row for row in range(len(sheet.rows)) if all(is_number(sheet.at(row, index)) for index in ends)]
    if _has_its_ends(columns) and rows:
        yield TableBlock(sheet, rows[0], columns, range(rows[0], len(sheet.rows)))


def _is_letter(sheet: Sheet, row: int, key: str) -> bool:
    """Where a key could be a column's letter or a heading, it is the letter."""
    return len(key) < 3 and any(sheet.column_label(index).lower() == key for index in range(len(sheet.rows[row])))


def _ended(block: TableBlock, later: TableBlock) -> TableBlock:
    if later.top >= block.rows.stop or later.top == block.top or set(block.span).isdisjoint(later.span):
        return block
    return replace(block, rows=range(block.rows.start, later.top))


def _blocks_at(sheet: Sheet, row: int, chosen: ChosenColumns) -> Iterator[TableBlock]:
    if not (temperatures := _temperatures_in(sheet, row, chosen)):
        return
    is_of_points = not _has_its_ends(temperatures)
    if is_of_points and any(map(_is_end, (*temperatures, *_temperatures_in(sheet, row + 1, chosen)))):
        return
    below = _rows_of_headings_below(sheet, row, [column.index for column in temperatures])
    is_heading_above = (
        row > 0 and sheet.separator != " " and not any(is_number(sheet.at(row - 1, c.index)) for c in temperatures)
    )
    width = max(len(sheet.rows[each]) for each in (row, *below, *[row - 1] * is_heading_above))
    columns = [_column(sheet, row, index, [row - 1] * is_heading_above, below, chosen) for index in range(width)]
    rows = range(max(below, default=row) + 1, len(sheet.rows))
    for table in _tables_among(_with_sides(columns), sheet, rows):
        block = TableBlock(sheet, row, (*_unheaded_names(table, columns, sheet, rows), *table), rows)
        if _has_its_ends(table) or (block.headed("temperature") and (block.has_heat or block.of_utilities)):
            yield block


def _temperatures_in(sheet: Sheet, row: int, chosen: ChosenColumns) -> list[TableColumn]:
    """The ends among a row of headings, or else its other temperatures."""
    cells = sheet.rows[row] if row < len(sheet.rows) else []
    texts = [index for index, cell in enumerate(cells) if isinstance(cell, str) and not is_number(cell)]
    if len(texts) < 2 or (len(texts) < 3 + (sum(map(is_number, cells)) > 2) and any(map(is_number, cells))):
        return []
    columns = [_column(sheet, row, index, [], [], chosen) for index in texts]
    return list(filter(_is_end, columns)) or [each for each in columns if each.heading.meaning == "temperature"]


def _with_sides(columns: list[TableColumn]) -> list[TableColumn]:
    """A side holds for the columns to its right, until it has each thing once. One duty belongs to both sides."""
    duties = sum(column.heading.meaning == "duty" and not column.heading.side for column in columns)
    side, given, found = None, {(c.heading.side, c.heading.meaning) for c in columns}, []
    for column in columns:
        heading, side = column.heading, column.heading.side or side
        is_a_tag = heading.meaning == "name" and heading.rank < SURE and "fluid" not in heading.words
        is_shared = is_a_tag or (heading.meaning == "duty" and duties < 2)
        if heading.meaning in OF_A_SIDE and (side, heading.meaning) not in given and not is_shared:
            given.add((side, heading.meaning))
            heading = heading._replace(side=side)
        found.append(replace(column, heading=heading))
    # Where no temperature has a side, "Hot duty" is only somebody's sum.
    sides, unknown = (None, *_sides_of(found)), ColumnHeading(None, 0, (), ())
    return [each if each.heading.side in sides or each.chosen else replace(each, heading=unknown) for each in found]


def _sides_of(columns: Sequence[TableColumn]) -> list[Side]:
    temperatures = list(filter(_is_end, columns)) or [c for c in columns if c.heading.meaning == "temperature"]
    return list(dict.fromkeys(column.heading.side for column in temperatures if column.heading.side))


def _tables_among(columns: list[TableColumn], sheet: Sheet, rows: range) -> list[list[TableColumn]]:
    """Empty columns part them. So do sides, where nothing says that the two halves of a row are one exchanger."""
    groups = [list(group) for titled, group in groupby(columns, key=lambda column: bool(column.title)) if titled]
    whole = [column for group in groups for column in group]
    has_ends, sides = any(map(_is_end, whole)), _sides_of(whole)
    tables = list(filter(_has_its_ends if has_ends else _has_a_temperature, groups))
    if len(sides) < 2 or (tables[1:] and all(_sides_of(table)[1:] for table in tables)):
        return tables if tables[1:] else [whole] if whole else []
    if has_ends and (_sides_share_a_unit(whole) or (not tables[1:] and _streams_recur(whole, sheet, rows))):
        return [whole]
    return tables if tables[1:] else [[column for column in whole if column.heading.side == side] for side in sides]


def _sides_share_a_unit(columns: list[TableColumn]) -> bool:
    shared = {column.heading[:2] for column in columns if column.heading.side is None}
    has_a_tag = any(
        meaning in ("tag", "duty", "area") or (meaning == "name" and rank > GUESSED) for meaning, rank in shared
    )
    return has_a_tag or "hot" not in _sides_of(columns)


def _streams_recur(columns: list[TableColumn], sheet: Sheet, rows: range) -> bool:
    names = [column.index for column in columns if column.heading.meaning == "name" and column.heading.side]
    texts = [text for index in names for row in rows if (text := sheet.text(row, index))]
    return len(set(texts)) < len(texts)


def _has_a_temperature(columns: list[TableColumn]) -> bool:
    return any(column.heading.meaning == "temperature" for column in columns)


def _unheaded_names(
    table: list[TableColumn], columns: list[TableColumn], sheet: Sheet, rows: range
) -> Iterator[TableColumn]:
    """Names often have no heading. They stand next to the table, or beyond an empty column."""
    if all(each.heading.meaning not in ("name", "tag") for each in table):
        left = [each for each in columns[: table[0].index][-2:] if not each.title or each.heading.meaning == "tag"]
        filled = [each for each in left if any(sheet.at(row, each.index) is not None for row in rows[:5])]
        if filled and left[-1].index == table[0].index - 1:
            yield replace(filled[-1], heading=ColumnHeading("name", 0, (), ()))


def _is_end(column: TableColumn) -> bool:
    return column.heading.meaning in ENDS


def _has_its_ends(columns: Sequence[TableColumn]) -> bool:
    """A list of exchangers may give only the inlets of its two sides, or only the outlets."""
    ends = list(filter(_is_end, columns))
    return len({end.heading.meaning for end in ends}) > 1 or len(_sides_of(ends)) > 1


def _rows_of_headings_below(sheet: Sheet, top: int, ends: list[int]) -> list[int]:
    """Units, symbols and the rest of a heading."""
    found = []
    for row in range(top + 1, min(top + 1 + _MOST_ROWS_BELOW, len(sheet.rows))):
        cells = sheet.rows[row]
        if any(is_number(sheet.at(row, index)) for index in ends):
            break
        texts = [cell for cell in cells if isinstance(cell, str)]
        under_ends = [sheet.text(row, index) for index in ends]
        has_unit = any(is_unit(text) and not role_of(text) for text in texts)
        under_heat = [
            sheet.text(row, i) for i in range(1, len(cells)) if heading_of(sheet.text(top, i)).meaning in HEAT
        ]
        has_unit = has_unit or (
            not sheet.text(row, 0) and any(t and not is_number(t) and not role_of(t) for t in under_heat)
        )
        if has_unit or any(is_unit(t) or t[:1] in ("(", "[", "°") or _names_a_temperature(t) for t in under_ends):
            found.append(row)
        elif any(under_ends) or (texts and sum(map(is_number, cells))):
            break
    return found


def _names_a_temperature(text: str) -> bool:
    return heading_of(text).meaning in ENDS or any(w.startswith("temp") for w in words_of(text))


def _column(
    sheet: Sheet, top: int, index: int, above: list[int], below: list[int], chosen: ChosenColumns
) -> TableColumn:
    def line(row: int) -> str:
        # With only spaces between cells, a short row of units lacks the one for the names.
        missing = len(sheet.rows[top]) - len(sheet.rows[row]) if sheet.separator == " " else 0
        text = sheet.text(row, index - missing)
        return "" if is_number(text) and not is_unit(text) else " ".join(text.split())

    own, over = line(top), "".join(map(line, above))
    under = [text for text in dict.fromkeys(map(line, below)) if text and text != own]
    symbol = [text for text in under if text in ("f", "F") and heading_of(own).meaning not in ENDS]
    units = [text for text in under if is_unit(text.strip("[]")) and text not in symbol]
    words = [text for text in under if text not in units]
    attempts = [" ".join(filter(None, parts)) for parts in ([over, own, *words], [own, *words], [own], words)]
    title = next((text for text in attempts if heading_of(text).meaning), attempts[1] or (over if units else ""))
    heading = heading_of(title)
    if "shifted" in words_of(" ".join([over, *words])):
        heading = ColumnHeading(None, 0, heading.words, ())
    # What stands in a row of units but is not known must not pass for no unit at all.
    strange = [text for text in words if text not in title and not heading_of(text).meaning and _may_be_a_unit(text)]
    inherited = [] if heading.units or units else [over] if is_unit(over) and own else _units_in(over, *words)
    heading = heading._replace(units=tuple(dict.fromkeys((*heading.units, *units, *strange, *inherited))))
    by_heading = [key for key in (folded(own), folded(title)) if key in chosen and not _is_letter(sheet, top, key)]
    for key in (sheet.column_label(index).lower(), *by_heading):
        if key in chosen and (own or title):
            side, meaning = chosen[key]
            heading = heading._replace(meaning=meaning, rank=SURE + 1, side=side or heading.side)
            return TableColumn(index, title or own, heading, chosen=True)
    return TableColumn(index, title, heading)


def _units_in(*texts: str) -> list[str]:
    return [unit for text in texts for unit in heading_of(text).units if is_unit(unit)]


def _may_be_a_unit(text: str) -> bool:
    return "_" not in text and len(text) > 1
