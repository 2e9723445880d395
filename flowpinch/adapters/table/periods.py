"""Rows that do not all run at once: the operating cases of a year, and the steps of a batch."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from flowpinch.adapters.json_text import shown
from flowpinch.adapters.table.cells import filled_down
from flowpinch.adapters.table.options import TableReading
from flowpinch.adapters.table.roles import role_of
from flowpinch.adapters.table.rows import TableRow
from flowpinch.model.errors import InputError, SeveralCasesError, nearest
from flowpinch.model.names import folded
from flowpinch.model.problem import Schedule, Stream
from flowpinch.model.wording import some_of

_EVERY_CASE = frozenset({"", "all", "both", "any", "always", "every", "all year"})
_HOURS_IN_A_DAY = 24.0


class _Division(NamedTuple):
    """A way to tell the cases apart."""

    words: str
    labels: list[str]
    """For each row."""
    otherwise: str
    """What to do if they are no cases."""


def of_one_case(rows: Sequence[TableRow], reading: TableReading) -> list[TableRow]:
    """Those of the case that --case names. Rows with no case, or with "all", are in each."""
    wanted, division = reading.options.get("case"), next(_divisions(rows), None)
    if division is None:
        is_its_sheet = any(folded(row.columns.block.sheet.name) == folded(wanted or "") for row in rows)
        if wanted and not is_its_sheet and rows and not rows[0].columns.block.of_utilities:
            raise InputError(
                f"the table has no column of periods, so there is no case {shown(wanted)}. Leave out --case."
            )
        return list(rows)
    cases: dict[str, str] = {}
    for label in (label for label in division.labels if folded(label) not in _EVERY_CASE):
        cases.setdefault(folded(label), label)
    labelled = [(folded(label), row) for label, row in zip(division.labels, rows, strict=True)]
    if wanted is None and len(cases) > 1:
        hours = {name: _hours([row for label, row in labelled if label == key]) for key, name in cases.items()}
        raise SeveralCasesError(
            f"{division.words} {len(cases)} operating cases, {some_of(map(shown, hours), 6)}, which must not be added "
            f"up. Choose one, as in --case {shown(next(iter(hours)))}, or study them all with `flowpinch cases`. If "
            f"they all run at once, {division.otherwise}.",
            hours,
        )
    if wanted is not None and folded(wanted) not in cases:
        raise InputError(f"{division.words} no case {shown(wanted)}. {nearest(wanted, cases.values())}")
    return [row for label, row in labelled if wanted is None or label in (folded(wanted), *_EVERY_CASE)]


def _divisions(rows: Sequence[TableRow]) -> Iterator[_Division]:
    """A column that is headed so. Or else any column, or the titles among the rows, under which the names repeat."""
    if not rows:
        return
    table, sheet = rows[0].columns, rows[0].columns.block.sheet
    headed = [table.used["period"]] if "period" in table.used else []
    if table.block.of_points and not headed:
        return
    for column in headed or [
        each for each in table.unused if not each.chosen and each.heading.meaning in (None, "ignore")
    ]:
        labels = [sheet.text(row.index, column.index) for row in rows]
        # A label that is written only where it changes holds for the rows under it.
        if max(Counter(filter(None, labels)).values(), default=0) == 1:
            labels = filled_down(labels)
        if headed or _names_repeat(labels, rows):
            yield _Division(f"{table.place(column)} gives", labels, f"give {table.option(column, 'ignore')}")
    titles = filled_down("" if role_of(row.section) else row.section for row in rows)
    if _names_repeat(titles, rows):
        labels = [title or "first" for title in titles]
        yield _Division(f"{table.block.place}: the titles among its rows give", labels, "give each stream its own name")


def _names_repeat(labels: Sequence[str], rows: Sequence[TableRow]) -> bool:
    """Most of them stand under several labels. The segments of a stream, which follow on, are no repeats."""
    under: dict[str, set[str]] = {}
    for before, label, row in zip([None, *rows], labels, rows, strict=False):
        follows_on = before and before.name == row.name and before.value("target") == row.value("supply")
        if row.name and not (follows_on and row.value("supply") is not None):
            under.setdefault(row.name, set()).add(label)
    repeated = sum(len(each) > 1 for each in under.values())
    return repeated > max(len(under) / 2, 1) and 2 * len(set(labels)) <= len(rows)


def _hours(rows: Sequence[TableRow]) -> float | None:
    given = {row.value("hours"): row for row in rows if row.value("hours") is not None}
    if len(given) > 1:
        first, second, *_ = given.values()
        raise InputError(
            f"{first.place('hours')} and {second.place('hours')} give one case different hours. Correct one."
        )
    return next(iter(given), None)


def averaged(
    streams: Sequence[Stream], rows: Sequence[TableRow], reading: TableReading
) -> tuple[list[Stream], Schedule | None]:
    """A batch's streams, spread over its cycle: Q × (end − start) / cycle. One with no times runs all the while."""
    times = {stream.name: span for stream, row in zip(streams, rows, strict=True) if (span := _times(row, reading))}
    if not times:
        return list(streams), None
    first, last = min(start for start, _ in times.values()), max(end for _, end in times.values())
    cycle = float(reading.options.get("cycle") or last - first)
    if any(end - start > cycle for start, end in times.values()):
        raise InputError(f"--read cycle: a stream runs for longer than {cycle:g} h. Give the whole cycle of a batch.")
    spread = []
    for stream, row in zip(streams, rows, strict=True):
        start, end = times.setdefault(stream.name, (first, first + cycle))
        is_an_amount = any(unit.for_a_batch for meaning, unit in row.columns.units.items() if meaning in row.numbers)
        share = 1 / (3600 * cycle) if is_an_amount else (end - start) / cycle
        spread.append(replace(stream, segments=stream.segments.with_duty(stream.duty * share)))
    return spread, Schedule(cycle, times)


def _times(row: TableRow, reading: TableReading) -> tuple[float, float] | None:
    start, end = row.value("start"), row.value("end")
    if start is None and end is None:
        return None
    if start is not None and end is not None and end < start and ":" in row.columns.text(row.index, "end"):
        end += _HOURS_IN_A_DAY
    if start is None or end is None or end <= start:
        reading.faults.append(f"{row.place('end')}: it needs a start, and a later end. Correct them, {row.or_skip}")
        return None
    return start, end
