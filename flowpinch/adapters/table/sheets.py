"""Text, workbooks and DataFrames as sheets of cells. No formula is run: the stored values are read."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from numbers import Real
from typing import TYPE_CHECKING, Any

from flowpinch.adapters import source
from flowpinch.adapters.table.cells import (
    MAX_ROWS,
    Cell,
    Sheet,
    Unreadable,
    WithUnit,
    is_number,
    limit_size,
    tidied,
    without_markup,
)
from flowpinch.adapters.table.headings import heading_of
from flowpinch.adapters.table.options import SEPARATORS, TableOptions
from flowpinch.adapters.table.unit_symbols import unit_of
from flowpinch.model.errors import InputError
from flowpinch.model.findings import Finding

if TYPE_CHECKING:
    import pandas as pd


_MAX_BYTES = 16 * source.MEGABYTE
"""Far more than any stream table in text, so that a historian's dump is refused quickly."""
_ROWS_SAMPLED = 200
"""To tell the separator. The headings are within them."""
_WIDE_GAPS = "  "
_MARKDOWN_RULE = re.compile(r"(?m)^[ |:]*-{2,}[ :]*\|[ |:-]*$")
_OTHER_SCRIPTS = "cp1251", "gb18030", "cp932"
"""Windows' code pages for Russian, Chinese and Japanese. One is taken only if it makes headings known."""
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*\n', re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"|([^ \t]+(?: (?:\([^()]*\)|\[[^\[\]]*\]))?)')
_BY_DEGREE_SIGN = {rb"\xb0": "cp1252", rb"\xf8[CF]\b": "cp850", rb"\xa1[CF]\b": "mac-roman"}
_GUARDED = re.compile(r"'+[=+\-@]")

_MAX_UNPACKED = 64 * source.MEGABYTE
"""More than for text, as a workbook's XML wraps every cell in tags. Empty cells are not counted."""
_EMPTY_CELL = re.compile(rb'<c r="[^<>]*(?:/>|></c>)(?=\s*(?:<c r="|</row>))')
"""One that is followed by a cell with no address holds that cell's place, and must stay."""
_LAST_ROW = 1_048_576
"""Excel's. A sheet that goes on beyond it is damaged."""
_CELL = re.compile(rb"<(?:\w+:)?c[ >]")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_ROW = re.compile(rb"<(?:\w+:)?row ([^<>]*hidden=[\"'](?:1|true)[^<>]*)>")
_MERGE = re.compile(rb"mergeCell ref=[\"']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})")
_NO_VALUE = Unreadable("a formula with no stored value. Open the workbook in a spreadsheet and save it again")


def text_sheet(data: bytes, options: TableOptions) -> tuple[Sheet, list[Finding]]:
    if len(data) > _MAX_BYTES:
        raise InputError("it is over 16 MB, the limit for a table. Copy the stream table into a file of its own.")
    text, findings = _decoded(data, options.get("encoding"))
    text = re.sub(r"\r*\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a\0"))
    # A spreadsheet saves its formatted but empty rows as separators alone.
    last_line_ends = text.find("\n", len(text.rstrip(" \t\n,;")))
    text = (text if last_line_ends < 0 else text[:last_line_ends]).rstrip()
    limit_size(text.count("\n"), max(map(text.count, ",;\t|")))
    separator = SEPARATORS.get(options.get("separator") or "")
    if _MARKDOWN_RULE.search(text):
        separator, text = separator or "|", without_markup(text)
    if declared := _DECLARED.match(text):
        separator, text = separator or declared[1], text[declared.end() - 1 :]
    if separator in (None, " "):
        sample = "\n".join(text.split("\n", _ROWS_SAMPLED)[:_ROWS_SAMPLED])
        choices = (_WIDE_GAPS, " ") if separator else (*"\t;,|", _WIDE_GAPS, " ")
        separator = max(choices, key=lambda each: _fit(sample, each))
    assert separator is not None
    try:
        rows = [[_text_cell(each) for each in row] for row in _split(text, separator)]
    except csv.Error:
        raise InputError("a cell runs on for pages. Look for a quotation mark that is never closed.") from None
    limit_size(len(rows), sum(map(len, rows)))
    _refuse_swallowed_rows(rows, separator)
    return Sheet("", rows, separator[0]), findings


def guarded(text: str) -> str:
    """A spreadsheet would run =1+1 as a formula. The apostrophe is taken off again on reading."""
    return f"'{text}" if _GUARDED.match(f"'{text}") else text


def _text_cell(text: str) -> Cell:
    cell = tidied(text)
    return cell[1:] if cell and _GUARDED.match(cell) else cell


def _decoded(data: bytes, encoding: str | None) -> tuple[str, list[Finding]]:
    if encoding:
        try:
            return source.printable(data.decode(encoding)), []
        except (LookupError, ValueError):
            raise InputError(f'it is not in "{encoding}". Give --read encoding= another, such as cp1252.') from None
    if source.encoding_of(data) != "utf-8":
        return source.decode(data), []
    try:
        return data.decode(), []
    except UnicodeDecodeError:
        salvaged = data.decode(errors="replace")
    if len(re.findall("[^\0-\x7f]", salvaged)) > 4 * salvaged.count("\ufffd"):
        page = "utf-8"
    else:
        page = next((page for sign, page in _BY_DEGREE_SIGN.items() if re.search(sign, data)), "cp1252")
    page = max((page, *_OTHER_SCRIPTS), key=lambda each: _foreign_headings(data[:4000].decode(each, errors="replace")))
    text = data.decode(page, errors="replace")
    message = f"The text is not sound UTF-8, and was read as {page}. If names look wrong, give --read encoding=NAME."
    return text, [Finding("table-encoding", "warning" if re.search(r"[¿-\uffff]", text) else "info", "table", message)]


def _foreign_headings(text: str) -> int:
    cells = (re.sub(r"[(\[].*", "", cell) for cell in re.split(r"[\t\r\n;,|]", text))
    return sum(bool(heading_of(cell).meaning) for cell in cells if not cell.isascii())


def _split(text: str, separator: str) -> Iterator[list[str]]:
    if separator == _WIDE_GAPS:
        return (re.split(r"[ \t]{2,}|\t", line.strip(" \t")) for line in text.split("\n"))
    if separator == " ":
        return ([quoted or word for quoted, word in _WORD.findall(line.lstrip("# "))] for line in text.split("\n"))
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _fit(sample: str, separator: str) -> tuple[bool, int, int]:
    """Whether a mark parts rows of numbers, the most kinds of heading in one row, and the most cells."""
    try:
        rows = [row[:200] for row in _split(sample, separator)]
    except csv.Error:
        return False, 0, 0
    widths = {len(row) for row in rows if sum(is_number(cell.strip()) for cell in row) > 1}
    is_a_mark = separator[0] != " "
    if not is_a_mark:
        # A sentence splits into words that may pass for headings, but no row of numbers lines up with it.
        rows = [row for row in rows if len(row) in widths or (separator == _WIDE_GAPS and widths)]
    kinds = max((len({heading_of(cell).meaning for cell in row} - {None}) for row in rows if len(row) > 2), default=0)
    return is_a_mark and kinds > 2 and bool(widths), kinds, max(widths, default=0) * (1 + is_a_mark)


def _refuse_swallowed_rows(rows: list[list[Cell]], separator: str) -> None:
    """A stray quotation mark makes one cell of the lines that follow."""
    numbers = re.compile(rf"\n.*\d *{re.escape(separator)} *-?\d.*{re.escape(separator)}")
    for index, row in enumerate(rows):
        if any(isinstance(cell, str) and "\n" in cell and numbers.search(cell[:2000]) for cell in row):
            raise InputError(f"row {index + 1}: a quotation mark is not closed on its line. Close or remove it.")


def workbook_sheets(data: bytes) -> list[Sheet]:
    with source.archive_faults(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [part for part in archive.infolist() if part.filename.lower().endswith((".xml", ".rels"))]
        too_large = InputError("unpacked, it is over 64 MB. Copy the stream table into a workbook of its own.")
        if sum(part.file_size for part in parts) > source.MAX_BYTES:
            raise too_large
        xml = {part.filename: _without_empty_cells(archive.read(part)) for part in parts}
    if sum(map(len, xml.values())) > _MAX_UNPACKED:
        raise too_large
    if any(b"<!DOCTYPE" in content.replace(b"\0", b"") for content in xml.values()):
        raise InputError("its XML has a DOCTYPE, which no spreadsheet writes. Save it again as xlsx.")
    limit_size(0, sum(_CELL.subn(b"", content)[1] for content in xml.values()))
    try:
        with warnings.catch_warnings(action="ignore"):
            return list(_sheets(_packed(xml), xml))
    except InputError:
        raise
    except Exception as error:
        # openpyxl meets damage with whichever error it happens to run into.
        raise InputError("the workbook is damaged, or of a kind that can't be read. Save it again as xlsx.") from error


def _without_empty_cells(xml: bytes) -> bytes:
    """Formatting a whole column can leave a million of them."""
    last_value = max(map(xml.rfind, (b"</v>", b"</is>", b"</f>")))
    last_row, end = xml.find(b"</row>", max(last_value, 0)), xml.rfind(b"</sheetData>")
    return _EMPTY_CELL.sub(b"", xml[:last_row] + b"</row>" + xml[end:] if 0 < last_row < end else xml)


def _packed(xml: dict[str, bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in xml.items():
            archive.writestr(name, content)
    return file.getvalue()


def _sheets(data: bytes, xml: dict[str, bytes]) -> Iterator[Sheet]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    formulas = None
    for sheet in book.worksheets:
        # Read-only sheets know nothing of hidden rows or merged cells.
        content = xml[sheet._worksheet_path]  # type: ignore[attr-defined,unused-ignore]
        stored = list(_rows(sheet))
        rows = [[_workbook_cell(cell) for cell in row] for row in stored]
        if _FORMULA.search(content):
            formulas = formulas or load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
            never_run = b"fullCalcOnLoad" in xml.get("xl/workbook.xml", b"")
            for row, column in _without_values(stored, formulas[sheet.title], never_run):
                rows[row][column] = _NO_VALUE
        _fill_merged(rows, content)
        numbers = (re.search(rb"\br=[\"'](\d+)", attributes) for attributes in _ROW.findall(content))
        hidden = frozenset(int(number[1]) - 1 for number in numbers if number)
        yield Sheet(sheet.title, rows, hidden_rows=hidden, hidden=sheet.sheet_state != "visible")


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    # The size that a sheet claims is often wrong, and rows beyond it would be lost.
    sheet.reset_dimensions()
    cells = 0
    for index, row in enumerate(sheet.iter_rows()):
        cells += len(row)
        in_use = index > _LAST_ROW or any(cell.value is not None for cell in row)
        limit_size(index + 1 if in_use else 0, cells // 4)
        if index < MAX_ROWS:
            yield row


def _workbook_cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return None
    if cell.data_type == "e":
        return Unreadable(f"the error {value}. Mend its formula")
    if isinstance(value, str | bool):
        return tidied(str(value)) or ("-" if value == "-" and cell.style_array.quotePrefix else None)
    if not isinstance(value, int | float):
        why = "a date or a time, where a number is needed. Format it as a number and type it again"
        return Unreadable(why, str(value).removesuffix(" 00:00:00"))
    shown = "".join(a or b for a, b in re.findall(r'"([^"]*)"|\\(.)', (cell.number_format or "").split(";")[0]))
    return WithUnit(float(value), shown.strip()) if unit_of(shown) else float(value)


def _without_values(stored: list[tuple[Any, ...]], sheet: Any, never_run: bool) -> list[tuple[int, int]]:
    """Some libraries store 0 for every formula, and ask the spreadsheet to work them out on opening."""
    found = {
        (row, column): stored[row][column]
        for row, cells in enumerate(_rows(sheet))
        for column, cell in enumerate(cells)
        if cell.data_type == "f"
    }
    if never_run and not any(cell.value for cell in found.values()):
        return list(found)
    return [place for place, cell in found.items() if cell.value is None and cell.data_type == "n"]


def _fill_merged(rows: list[list[Cell]], content: bytes) -> None:
    """A name, kind or zone holds for each row that it spans. A duty would then be counted twice, so numbers don't."""
    from openpyxl.utils import range_boundaries

    filled = 0
    for span in _MERGE.findall(content):
        left, top, _, bottom = (int(edge or 1) - 1 for edge in range_boundaries(span.decode()))
        first = rows[top][left] if top < len(rows) and left < len(rows[top]) else None
        if isinstance(first, str) and not is_number(first):
            for row in rows[top + 1 : bottom + 1]:
                filled += left + 1
                limit_size(0, filled // 4)
                row.extend([None] * (left + 1 - len(row)))
                row[left] = first


def frame_sheet(frame: pd.DataFrame) -> Sheet:
    import pandas as pd

    limit_size(len(frame), frame.size)
    if any(frame.index.names) or not pd.api.types.is_numeric_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True, names=[name or "" for name in frame.index.names])
    labels = [label if isinstance(label, tuple) else (label,) for label in frame.columns]
    headings = [
        [None if str(part).startswith("Unnamed: ") else part for part in row] for row in zip(*labels, strict=True)
    ]
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return Sheet("", [[_frame_cell(value) for value in row] for row in (*headings, *values)])


def _frame_cell(value: object) -> Cell:
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value)
    return None if value is None else tidied(str(value))
