"""The runs of rows under one row of headings, and which of them are somebody's working rather than streams."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from flowpinch.adapters.table.cells import is_number, readings
from flowpinch.adapters.table.glossary import words_of
from flowpinch.adapters.table.headings import heading_of
from flowpinch.adapters.table.layout import ENDS, TableBlock
from flowpinch.adapters.table.roles import role_of

_WORKING = re.compile(
    r".*\b(shifted|intervals?|problem table|heat cascade|grand composite)\b.*"
    r"|(step \d+ )?(\w+ )?(cascade|results?|solution|calculations?|workings?)( table)?"
)
_FEWEST_INTERVALS = 3
"""Two rows that follow on from each other may well be streams."""


@dataclass
class Section:
    title: str = ""
    rows: list[int] = field(default_factory=list)
    foreign: str = ""
    """Why its rows are no streams."""


class _Span(NamedTuple):
    name: str
    supply: float
    target: float


def titles_a_working(text: str) -> bool:
    return bool(_WORKING.fullmatch(" ".join(words_of(text[:200]))))


def sections_of(block: TableBlock) -> list[Section]:
    """An empty row starts one, as does a row of words, or the first name again with a star."""
    sheet, found, has_figures, first_name = block.sheet, [Section(block.caption)], False, ""
    for row in block.rows:
        cells = [sheet.at(row, index) for index in block.span]
        texts = [cell for cell in cells if isinstance(cell, str)]
        is_a_break = not any(map(is_number, cells))
        name = "".join(sheet.text(row, column.index) for column in block.headed("name")[:1])
        first_name = first_name or ("" if is_a_break else name)
        if has_figures and (is_a_break or (first_name and name in (f"{first_name}*", f"{first_name}'"))):
            found.append(Section(foreign=found[-1].foreign))
        section, has_figures = found[-1], not is_a_break
        if is_a_break and found[1:] and _heads_another_table(block, row, after_a_gap=bool(section.rows)):
            section.foreign = "it stands under other headings"
        elif is_a_break and texts and (len(texts) == 1 or sheet.separator == " "):
            section.title = " ".join(texts)
            section.foreign = "" if role_of(section.title) else section.foreign
        section.rows.append(row)
    streams: dict[str, list[_Span]] = {}
    for before, section in pairwise(found):
        for span in () if before.foreign else _spans(block, before):
            streams.setdefault(span.name, []).append(span)
        if titles_a_working(section.title) or _is_shifted(list(_spans(block, section)), streams):
            section.foreign = section.foreign or "it looks like working on the streams above it"
        elif not section.title:
            section.foreign = section.foreign or before.foreign
    return found


def _heads_another_table(block: TableBlock, row: int, *, after_a_gap: bool) -> bool:
    sheet = block.sheet
    if sheet.separator == " " or any(role_of(sheet.text(row, column.index)) for column in block.headed("kind")):
        return False
    texts = [text for index in block.span if (text := sheet.text(row, index))]
    ends = {sheet.text(row, column.index) for column in block.headed(*ENDS)[:2]}
    are_temperatures = len(ends) == 2 and all({"t", "temp", "temperature"}.intersection(words_of(end)) for end in ends)
    if are_temperatures or sum(bool(heading_of(text).meaning) or titles_a_working(text) for text in texts) > 2:
        return True
    is_whole = len(sheet.rows[row]) >= len(block.columns) - 2
    starts_with_a_heading = bool(texts and heading_of(texts[0]).meaning)
    return (
        (after_a_gap or starts_with_a_heading) and is_whole and len(ends) == 2 and all(len(text) > 3 for text in ends)
    )


def _spans(block: TableBlock, section: Section) -> Iterator[_Span]:
    names, supplies, targets = (block.headed(meaning)[:1] for meaning in ("name", *ENDS))
    for row in section.rows:
        ends = [list(readings(block.sheet.at(row, column.index)).values()) for column in (*supplies, *targets)]
        if len(ends) == 2 and all(ends):
            yield _Span("".join(block.sheet.text(row, c.index) for c in names), ends[0][0].value, ends[1][0].value)


def _is_shifted(spans: Sequence[_Span], streams: Mapping[str, Sequence[_Span]]) -> bool:
    """They are the streams again, or the intervals between their ends, with each kind moved by one amount."""
    temperatures, own = {round(end, 6) for span in spans for end in span[1:]}, [span.name for span in spans]
    are_copies = len(spans) > 1 and all(name and name.rstrip("*'") in streams for name in own)
    follow_on = all(a.target == b.supply or a.supply == b.target for a, b in pairwise(spans))
    is_one_stream = bool(own and own[0]) and set(own) <= {own[0], ""}
    are_intervals = len(spans) >= _FEWEST_INTERVALS and follow_on and not is_one_stream
    if not (are_copies or are_intervals):
        return False
    every = [span for named in streams.values() for span in named]
    hot = {end for span in every if span.supply >= span.target for end in span[1:]}
    cold = {end for span in every if span.supply <= span.target for end in span[1:]}
    shifts = {abs(end - other) for end in (max(temperatures), min(temperatures)) for other in hot | cold}
    return any(
        temperatures <= {round(end - down, 6) for end in hot} | {round(end + up, 6) for end in cold}
        for shift in shifts
        for down, up in ((shift, shift), (shift, 0), (0, shift))
        if are_intervals or (shift and not temperatures <= hot | cold)
    )
