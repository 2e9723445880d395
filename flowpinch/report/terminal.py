"""Any outline on the terminal. Users' text is never read as markup, and never reaches it as control codes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from textwrap import fill

from rich.console import Console, ConsoleOptions, RenderableType, RenderResult
from rich.padding import Padding
from rich.table import Table as RichTable
from rich.text import Text

from flowpinch.model.findings import Finding
from flowpinch.model.immutable import immutable
from flowpinch.model.quantities import say
from flowpinch.model.wording import counted
from flowpinch.report.display import Display
from flowpinch.report.outline import (
    HOW_TO_ANSWER,
    MOST_GROUNDS,
    Block,
    Cell,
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
    SideBySide,
    Steps,
    Tabulation,
)

_LABEL_STYLES = {
    "hot": "red",
    "cold": "blue",
    "info": "dim",
    **dict.fromkeys(("sound", "high"), "bold green"),
    **dict.fromkeys(("check", "warning", "fair"), "yellow"),
    **dict.fromkeys(("unreliable", "error", "low", "failed", "timed out", "crashed", "not reached"), "bold red"),
}
_TONES = {"plain": "", "aside": "dim", "caution": "yellow", "failure": "bold red"}
_MOST_QUESTIONS = 3
"""More would push the energy targets off the first screen."""
_WIDEST_HEADER = 9
"""Characters. A longer one over numbers is set on two lines, so that eight such columns fit a window of 80."""

Lines = Iterator[RenderableType]


def screen(outline: Outline, units: str, *, everything: bool) -> Lines:
    """With `everything`, no list is cut short."""
    writer = _Writer(Display.of(units, outline.largest_duty), everything)
    if outline.title:
        yield writer.text(outline.title, "bold") + writer.text(outline.subtitle and "  " + outline.subtitle)
    for section in outline.sections:
        yield from writer.blocks(section.blocks)


@immutable
class _Writer:
    display: Display
    everything: bool

    def text(self, sentence: str, style: str = "") -> Text:
        return Text(self.display.text(sentence), style=style)

    def blocks(self, blocks: Iterable[Block]) -> Lines:
        for block in blocks:
            yield from self._block(block)

    def _block(self, block: Block) -> Lines:
        match block:
            case Heading(words):
                yield from self._heading(words)
            case Paragraph(sentences, "caution" | "failure" as tone) if sentences:
                yield Text()
                yield from (self.text(sentence, _TONES[tone]) for sentence in sentences)
            case Paragraph(sentences, tone):
                yield from (self._note(sentence, _TONES[tone]) for sentence in sentences)
            case Steps(sentences):
                yield _grid((Text(f"{number}."), self.text(step)) for number, step in enumerate(sentences, 1))
            case Facts(title, entries, most) if entries:
                shown = entries[: self._limit(most)]
                yield from self._heading(title)
                yield _grid((self.text(term), self.text(words)) for term, words in shown)
                yield from self._left_out(len(entries) - len(shown), "")
            case Findings():
                yield from self._findings(block)
            case Tabulation():
                yield from self._table(block)
            case KeyFigures():
                yield from self._key_figures(block)
            case Headline():
                yield from self._headline(block)
            case Detail(title, blocks) if self.everything or block.is_open_on_the_terminal:
                yield from self._heading(title)
                yield from self.blocks(blocks)
            case SideBySide(groups):
                yield from self.blocks(each for group in groups for each in group)

    def _headline(self, said: Headline) -> Lines:
        yield Text()
        if said.grade:
            grade = self.text(f"{said.grade}. {said.caution}".strip(), f"bold {_LABEL_STYLES[said.grade]}")
            yield self.text("Verdict: ", "bold") + grade
        if said.grounds:
            yield from self._findings(Findings("", said.grounds, MOST_GROUNDS), rest="like these")
            yield Text()
        yield self._note(said.answer, "" if said.grade == "unreliable" else "bold")
        yield from map(self._note, said.remarks)
        asked = [each for each in said.questions if self.everything or not each.is_small][
            : self._limit(_MOST_QUESTIONS)
        ]
        for question in asked:
            yield self._note(say("Conditional, {}: {}", question.worth, question.words))
            answers = (
                (self.text("" if index else words, "dim"), self.text(line, "dim"))
                for words, lines in question.answers
                for index, line in enumerate(lines)
            )
            yield _indented(_grid(answers))
        if unasked := len(said.questions) - len(asked):
            yield self._note(f"--all adds {counted(unasked, 'question')} of less worth.", "dim")
        if asked:
            yield self._note(HOW_TO_ANSWER, "dim")
        if said.steam:
            yield self._note(said.steam)

    def _findings(self, block: Findings, rest: str = "of less weight") -> Lines:
        def row(finding: Finding) -> tuple[Text, Text]:
            code = self.text(f" [{finding.code}]" if block.with_codes else "", "dim")
            said = self.text(finding.subject, "bold") + self.text(": " + finding.message) + code
            return self.text(finding.level, _LABEL_STYLES[finding.level]), said

        if shown := block.findings[: self._limit(block.most)]:
            yield from self._heading(block.title)
            yield _grid(map(row, shown))
            yield from self._left_out(len(block.findings) - len(shown), rest)

    def _table(self, table: Tabulation) -> Lines:
        rows, left_out = table.shown_on(Medium.TERMINAL, self._limit(table.most))
        if not rows:
            return
        places = table.places(Medium.TERMINAL)
        columns = [table.columns[place] for place in places]
        cells = (
            [self._cell(table.columns[place], row.cells[place]) for place in places]
            for row in filter(None, (*rows, table.total))
        )
        yield from self._heading(table.title)
        yield _grid(cells, [(column.header(self.display), column.measure is not None) for column in columns])
        yield from self._left_out(left_out, table.rest)

    def _key_figures(self, block: KeyFigures) -> Lines:
        if not (figures := block.shown_on(Medium.TERMINAL)):
            return
        # A unit that all the figures share stands once, in the corner.
        shared = Column("", figures[0][0].measure) if len({column.measure for column, _ in figures}) == 1 else None
        filled = [n for n in range(len(block.cases)) if any(cells[n] is not None for _, cells in figures)]
        rows = (
            [
                self.text(column.title if shared else column.header(self.display)),
                *(self._cell(column, cells[n]) for n in filled),
            ]
            for column, cells in figures
        )
        corner = shared.header(self.display) if shared else ""
        yield from self._heading(block.title)
        yield _grid(rows, [(corner, False), *((block.cases[n], True) for n in filled)])

    def _cell(self, column: Column, cell: Cell) -> Text:
        words = column.text(cell, self.display)
        return Text(words, style=_LABEL_STYLES.get(words, "") if column.is_label else "")

    def _heading(self, words: str) -> Lines:
        if words:
            yield Text()
            yield self.text(words, "bold")

    def _note(self, sentence: str, style: str = "") -> RenderableType:
        return _indented(self.text(sentence, style))

    def _limit(self, most: int | None) -> int | None:
        return None if self.everything else most

    def _left_out(self, count: int, what: str) -> Lines:
        if count > 0:
            yield self._note(say("and {} more{}; --all shows everything", count, what and " " + what), "dim")


class _Grid(RichTable):
    """A table of figures that is too wide for the screen closes up, as no figure may be cut short."""

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        is_all_figures = all(column.no_wrap for column in self.columns)
        if is_all_figures and console.measure(self, options=options.update_width(10_000)).maximum > options.max_width:
            self.collapse_padding = True
            for column in self.columns:
                column.header = Text("\n".join(fill(line, _WIDEST_HEADER) for line in str(column.header).splitlines()))
        return super().__rich_console__(console, options)


def _grid(rows: Iterable[Sequence[Text]], headers: Sequence[tuple[str, bool]] = (("", False),) * 2) -> RenderableType:
    """Each header says whether it stands over numbers. Those are set to the right and never cut short; text wraps."""
    grid = _Grid(box=None, pad_edge=False, header_style="dim", show_header=any(words for words, _ in headers))
    for words, of_numbers in headers:
        header = Text(_on_two_lines(words) if of_numbers else words)
        grid.add_column(header, justify="right" if of_numbers else "left", no_wrap=of_numbers, overflow="fold")
    for row in rows:
        grid.add_row(*row)
    return _indented(grid)


def _on_two_lines(header: str) -> str:
    if len(header) <= _WIDEST_HEADER:
        return header
    return "\n".join(header.rsplit(", ", 1) if ", " in header else header.split(" ", 1))


def _indented(content: RenderableType) -> RenderableType:
    return Padding(content, (0, 0, 0, 2), expand=False)
