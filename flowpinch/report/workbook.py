"""Any outline as an Excel workbook. Numbers stay numbers, unrounded, and text stays text.

openpyxl is slow to load, so this is imported only when a workbook is wanted.
"""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from textwrap import wrap

from openpyxl import Workbook
from openpyxl.cell import Cell as SheetCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from flowpinch.model.findings import Finding
from flowpinch.model.quantities import capitalised, joined, say
from flowpinch.report.display import Display
from flowpinch.report.outline import (
    COUNT,
    HOW_TO_ANSWER,
    Block,
    Cell,
    Chart,
    Column,
    Detail,
    Facts,
    Findings,
    Heading,
    Headline,
    KeyFigures,
    Medium,
    Outline,
    Paragraph,
    Picture,
    Row,
    Section,
    SideBySide,
    Steps,
    Tabulation,
)
from flowpinch.report.workbook_charts import largest_of, scatter_charts
from flowpinch.version import __version__

_LONGEST_TEXT, _LONGEST_SHEET_NAME = 32_767, 31
"""Characters. Both are Excel's limits."""
_MOST_DECIMALS = 9
"""Beyond these, a duty in kW is round-off."""
_NUMBER_WIDTH, _WIDEST_TEXT, _MARGIN = 16, 70, 5
"""Widths of columns, in characters."""
_PROSE_WIDTHS = 38, 18, 18, 18, 40
"""Of a sheet of sentences: a term, and four columns that its sentence runs across."""
_CHARACTERS_IN_A_LINE, _MOST_LINES = 90, 20
"""What those four columns hold. Excel does not fit a row to a merged cell, and allows it about 27 lines."""
_LINE_HEIGHT, _HEADER_HEIGHT = 15, 32
"""Points."""
_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
_TEXT, _NUMBER = Alignment(vertical="top", wrap_text=True, indent=1, horizontal="left"), Alignment(vertical="top")


def workbook(outline: Outline, units: str) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator, book.properties.title = f"flowpinch {__version__}", outline.kind
    writer = _Writer(book, Display.of(units, outline.largest_duty), outline.title)
    for section in outline.sections:
        writer.section(section)
    if scatters := scatter_charts(writer.charts, writer.display):
        sheet = _new_sheet(book, "Charts")
        sheet.sheet_view.showGridLines = False
        for scatter, corner in scatters:
            sheet.add_chart(scatter, corner)
    for place, name in enumerate(name for name in outline.first_sheets if name in book.sheetnames):
        book.move_sheet(name, place - book.sheetnames.index(name))
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


class _Writer:
    """A table that names a sheet has it to itself, with its header in the first row, so that it sorts, filters and
    loads as it is. All else runs down its section's sheet.
    """

    def __init__(self, book: Workbook, display: Display, title: str) -> None:
        self._book, self.display, self._title = book, display, title
        self._section = Section("", "", ())
        self._last_row: dict[str, int] = {}
        self.charts: list[tuple[Chart, Worksheet]] = []

    def section(self, section: Section) -> None:
        self._section = section
        self._blocks(section.blocks)

    def _blocks(self, blocks: Iterable[Block]) -> None:
        for block in blocks:
            self._block(block)

    def _block(self, block: Block) -> None:
        match block:
            case Heading(words):
                self._heading(words)
            case Paragraph(sentences) if sentences:
                self._fact("", joined(sentences))
            case Steps(sentences):
                self._block(Facts("", [(f"Step {number}", step) for number, step in enumerate(sentences, 1)]))
            case Facts(title, entries) if entries:
                self._heading(title)
                for term, words in entries:
                    self._fact(term, words)
            case Findings(title, findings) if not block.sheet:
                self._block(Facts(title, [_as_a_fact(finding) for finding in findings]))
            case Findings(title, findings):
                columns = Column("Level"), Column("Code"), Column("Subject"), Column("Finding")
                rows = [Row((each.level, each.code, each.subject, each.message)) for each in findings]
                self._own_sheet(Tabulation(title, columns, rows, sheet=block.sheet))
            case Tabulation() if block.sheet:
                self._own_sheet(block)
            case Tabulation() if block.rows:
                self._among_sentences(block)
            case KeyFigures():
                self._key_figures(block)
            case Headline():
                self._headline(block)
            case Detail(title, blocks):
                if not all(isinstance(each, Picture) or getattr(each, "sheet", "") for each in blocks):
                    self._heading(title)
                self._blocks(blocks)
            case SideBySide(groups):
                self._blocks(each for group in groups for each in group)

    def _headline(self, said: Headline) -> None:
        facts = [("Caution", said.caution), *map(_as_a_fact, said.grounds)]
        facts.append(("The answer", joined((said.answer, *said.remarks))))
        for question in said.questions:
            facts.append(("Conditional", say("{}: {}", question.worth, question.words)))
            facts += ((f"If {words}", line) for words, lines in question.answers for line in lines)
        facts += [("", HOW_TO_ANSWER * bool(said.questions)), ("Steam", said.steam)]
        self._block(Facts(f"Verdict: {said.grade}" if said.grade else "In short", [fact for fact in facts if fact[1]]))

    def _key_figures(self, block: KeyFigures) -> None:
        if block.figures:
            self._heading(block.title or " ", block.cases)
        for column, cells in block.figures:
            sheet, row = self._next_row()
            self._text(sheet, row, 1, column.header(self.display, "{} ({})"))
            for place, cell in enumerate(cells, start=2):
                self._cell(sheet, row, place, column, cell, largest_of(cells))

    def _own_sheet(self, table: Tabulation) -> None:
        sheet = _new_sheet(self._book, table.sheet)
        self._table(sheet, 1, table.columns, table.rows)
        for place, column in enumerate(table.columns, start=1):
            texts = [cell.value for cell in sheet[get_column_letter(place)] if isinstance(cell.value, str)]
            if column.measure is None:
                width = max(map(len, texts), default=0) + _MARGIN
            else:
                width = max(_NUMBER_WIDTH, len(column.header(self.display)) // 2 + _MARGIN)
            sheet.column_dimensions[get_column_letter(place)].width = min(width, _WIDEST_TEXT)
        sheet.freeze_panes = table.first_to_scroll
        sheet.print_title_rows = "1:1"
        sheet.auto_filter.ref = sheet.dimensions
        self.charts += ((chart, sheet) for chart in table.charts)

    def _among_sentences(self, table: Tabulation) -> None:
        """The sheet's columns are shared. Text in the last runs on to the margin, and any other widens its column."""
        self._heading(table.title)
        rows = [*table.shown_on(Medium.WORKBOOK, None)[0], *filter(None, [table.total])]
        sheet, top = self._next_row(1 + len(rows))
        self._table(sheet, top, table.columns, rows)
        lines = dict.fromkeys(range(top + 1, top + 1 + len(rows)), 1)
        for place in (place for place, column in enumerate(table.columns, start=1) if column.measure is None):
            texts = {row: str(sheet.cell(row, place).value or "") for row in lines}
            column = sheet.column_dimensions[get_column_letter(place)]
            if place == len(table.columns) < len(_PROSE_WIDTHS):
                width = sum(_PROSE_WIDTHS[place - 1 :])
                for row in lines:
                    sheet.merge_cells(start_row=row, end_row=row, start_column=place, end_column=len(_PROSE_WIDTHS))
            else:
                width = column.width = max(column.width, min(max(map(len, texts.values())) + _MARGIN, _WIDEST_TEXT))
            lines = {row: max(lines[row], len(wrap(text, int(width) - _MARGIN))) for row, text in texts.items()}
        for row, count in lines.items():
            sheet.row_dimensions[row].height = _LINE_HEIGHT * min(count, _MOST_LINES)

    def _table(self, sheet: Worksheet, top: int, columns: Sequence[Column], rows: Sequence[Row]) -> None:
        sheet.row_dimensions[top].height = _HEADER_HEIGHT
        for index, column in enumerate(columns):
            header = self._text(sheet, top, index + 1, column.header(self.display, "{} ({})"))
            _as_a_header(header, of_numbers=column.measure is not None, is_minor=top > 1)
            cells = [row.cells[index] for row in rows]
            largest = largest_of(cells)
            for row, cell in enumerate(cells, start=top + 1):
                self._cell(sheet, row, index + 1, column, cell, largest)

    def _heading(self, words: str, cases: Sequence[str] = ()) -> None:
        if words:
            self._section = self._section._replace(title="")
            sheet, row = self._next_row(2)
            for place, (header, _) in enumerate(zip_longest((words, *cases), _PROSE_WIDTHS, fillvalue=""), start=1):
                cell = self._text(sheet, row + 1, place, header) if header else sheet.cell(row + 1, place)
                _as_a_header(cell, of_numbers=place > 1)
            sheet.cell(row + 1, 1).alignment = Alignment(horizontal="left", indent=1)

    def _fact(self, term: str, words: str) -> None:
        sheet, row = self._next_row()
        first = 2 if term else 1
        if term:
            self._text(sheet, row, 1, capitalised(term))
        length = len(self._text(sheet, row, first, words).value)
        sheet.merge_cells(start_row=row, end_row=row, start_column=first, end_column=len(_PROSE_WIDTHS))
        sheet.row_dimensions[row].height = _LINE_HEIGHT * min(length // _CHARACTERS_IN_A_LINE + 1, _MOST_LINES)

    def _next_row(self, count: int = 1) -> tuple[Worksheet, int]:
        """The section's sheet, and the first of `count` fresh rows. A section with no heading first gets its title."""
        self._heading(self._section.title)
        name = self._section.sheet[:_LONGEST_SHEET_NAME]
        if name not in self._last_row:
            sheet = _new_sheet(self._book, name)
            sheet.sheet_view.showGridLines = False
            sheet.sheet_format.defaultColWidth = _NUMBER_WIDTH
            for place, width in enumerate(_PROSE_WIDTHS, start=1):
                sheet.column_dimensions[get_column_letter(place)].width = width
            title = self._text(sheet, 1, 1, self._title)
            title.font, title.alignment = Font(name="Calibri", size=16, bold=True), Alignment("left", indent=1)
        last = self._last_row.get(name, 1)
        self._last_row[name] = last + count
        return self._book[name], last + 1

    def _cell(self, sheet: Worksheet, row: int, place: int, column: Column, value: Cell, largest: float) -> None:
        """`largest` is the greatest of a number's neighbours."""
        if isinstance(value, str):
            cell = self._text(sheet, row, place, value)
            if column.measure is not None:
                cell.alignment = Alignment(horizontal="right", vertical="top")
        elif value is not None and math.isfinite(value):
            unit, cell = column.unit(self.display) or COUNT, sheet.cell(row, place)
            decimals = unit.precision.decimals
            if decimals is None:
                decimals = _decimals(unit(value), unit(largest))
            cell.value, cell.alignment = unit(value), _NUMBER
            cell.number_format = "#,##0" + ("." + "0" * decimals if decimals else "")

    def _text(self, sheet: Worksheet, row: int, place: int, sentence: str) -> SheetCell:
        cell, text = sheet.cell(row, place), self.display.text(sentence)
        # Excel would read _x0041_ as "A".
        cell.value = _ESCAPE.sub("_x005F_", text)[:_LONGEST_TEXT]
        # openpyxl takes =1+1 for a formula and #N/A for an error. The prefix keeps them text when they are edited, too.
        cell.data_type = "s"
        cell.quotePrefix = text.lstrip().startswith(("=", "+", "-", "@", "#"))
        cell.alignment = _TEXT
        return cell


def _as_a_fact(finding: Finding) -> tuple[str, str]:
    return finding.level, finding.in_a_line


def _new_sheet(book: Workbook, title: str) -> Worksheet:
    """It prints one page wide."""
    sheet: Worksheet = book.create_sheet(title[:_LONGEST_SHEET_NAME])
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    return sheet


def _as_a_header(cell: SheetCell, *, of_numbers: bool, is_minor: bool = False) -> None:
    cell.font = Font(name="Calibri", size=11, bold=True, color="33475B" if is_minor else "FFFFFF")
    cell.fill = PatternFill("solid", fgColor="E3E6EA" if is_minor else "33475B")
    if of_numbers:
        cell.alignment = Alignment(horizontal="right", vertical="top", wrap_text=True)


def _decimals(value: float, largest: float) -> int:
    """Four figures for the largest, so that a column lines up, but never so few that a small value reads as zero.

    >>> _decimals(5.184, 20916), _decimals(0.0123, 20916), _decimals(0.5, 1.25)
    (1, 3, 3)
    """

    def for_figures(count: int, number: float) -> int:
        return count - 1 - math.floor(math.log10(abs(number))) if number else 0

    own = for_figures(2, value) if abs(value) > 1e-9 * abs(largest) else 0
    return min(max(for_figures(4, largest), own, 0), _MOST_DECIMALS)
