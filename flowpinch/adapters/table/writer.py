"""Tables as they are written: streams in flowpinch's layout or OpenPinch's, and lists of exchangers."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from flowpinch.adapters.table.roles import suggests_a_utility
from flowpinch.adapters.table.rows import HOURS, NO_ZONE
from flowpinch.adapters.table.sheets import guarded
from flowpinch.model.curve import direction
from flowpinch.model.exchanger_list import ExchangerList
from flowpinch.model.problem import Problem, Stream

Rows = Sequence[Sequence[str | float | None]]

_HEADINGS = (
    *("Name", "Type", "Supply (°C)", "Target (°C)", "Duty (kW)"),
    *("Contribution (K)", "Film coefficient (kW/m²K)", "Zone", "Price (per kW yr)"),
)
_ALWAYS = 5
"""The first so many columns are written even if they are empty."""
_LIST_HEADINGS = (
    *("Exchanger", "Type", "Hot stream", "Hot in (°C)", "Hot out (°C)", "Cold stream", "Cold in (°C)", "Cold out (°C)"),
    *("Duty (kW)", "Hot CP (kW/K)", "Cold CP (kW/K)", "Area (m²)", "Design U (kW/m²K)"),
)
_CONTROL = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]")
_WIDEST = 50
"""Characters, so that one long name does not push the other columns off the screen."""

GLIDE_K = 0.001
"""Over which latent heat is spread for OpenPinch. It is too small to move a target."""
FILM = 1.0
"""In kW/m²K, for a stream that has none, as OpenPinch needs one in every row."""


def as_csv(table: Problem | ExchangerList) -> str:
    """With a byte-order mark, without which Excel takes UTF-8 for a code page."""
    page = io.StringIO()
    rows = _rows(table) if isinstance(table, Problem) else _list_rows(table)
    csv.writer(page).writerows(
        [guarded(_CONTROL.sub(" ", cell)) if isinstance(cell, str) else _number(cell) for cell in row]
        + [""] * (len(rows[2]) - len(row))
        for row in rows
    )
    return "\ufeff" + page.getvalue()


def as_xlsx(table: Problem | ExchangerList) -> bytes:
    sheets = {"Streams": _rows(table)} if isinstance(table, Problem) else {"Exchangers": _list_rows(table)}
    return _workbook_of(sheets, heading_row=3)


def _workbook_of(sheets: Mapping[str, Rows], heading_row: int) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row, values in enumerate(rows, start=1):
            for column, value in enumerate(values, start=1):
                cell = sheet.cell(row, column, _CONTROL.sub(" ", value) if isinstance(value, str) else value)
                if isinstance(value, str):
                    # openpyxl takes =1+1 for a formula and #N/A for an error.
                    cell.data_type = "s"
                    cell.quotePrefix = value.startswith(("=", "+", "-", "@", "#"))
                    width = sheet.column_dimensions[cell.column_letter]
                    width.width = min(max(width.width, len(value) + 2), _WIDEST)
                if row == heading_row:
                    cell.font = Font(bold=True)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _number(value: float | None) -> str:
    return "" if value is None else repr(float(value)).removesuffix(".0")


def _rows(problem: Problem) -> Rows:
    """A step in temperature is a row with no duty."""
    no_zone = NO_ZONE if any(stream.zone for stream in problem.streams) else None
    body: list[Sequence[str | float | None]] = [
        (s.name, _kind(s), supply, target, end - start, s.dt_contribution, s.film_coefficient, s.zone or no_zone, None)
        for s in problem.streams
        for (start, supply), (end, target) in pairwise(s.segments.points)
    ]
    body += [
        (u.name, f"{u.kind} utility", u.supply, u.target, None, u.dt_contribution, u.film_coefficient, None, u.price)
        for u in problem.utilities
    ]
    kept = [index for index in range(len(_HEADINGS)) if index < _ALWAYS or any(row[index] is not None for row in body)]
    return [("Minimum approach (K)", problem.dt_min), (), *([row[i] for i in kept] for row in (_HEADINGS, *body))]


def _kind(stream: Stream) -> str:
    return f"{stream.kind} process" if suggests_a_utility(stream.name, stream.kind) else stream.kind


def _list_rows(listed: ExchangerList) -> Rows:
    """An exchanger that is drawn in zones has a row for each, from its hot end."""
    body: list[Sequence[str | float | None]] = []
    for each in listed.exchangers:
        type_ = "heater" if each.hot.is_utility else "cooler" if each.cold.is_utility else "match"
        hot, cold = each.hot.curve, each.cold.curve and each.cold.curve.reversed()
        shares = sorted({0.0, 1.0, *(round(share, 9) for curve in (hot, cold) if curve for share, _ in curve.points)})
        for span in pairwise(shares):
            hots, colds = (
                [round(curve.temperature_at(share), 3) if curve else None for share in span] for curve in (hot, cold)
            )
            duty = float(f"{(each.duty or 0.0) * (span[1] - span[0]):.7g}")
            rating = (None, None) if span[0] else (each.area and float(f"{each.area:.5g}"), each.design_coefficient)
            body.append(
                (each.tag, type_, each.hot.stream, *hots, each.cold.stream, *colds[::-1], duty, None, None, *rating)
            )
    return [("Minimum approach (K)", listed.dt_min), (), _LIST_HEADINGS, *body]


def as_openpinch(problem: Problem) -> bytes:
    """OpenPinch needs a zone, a contribution and a film coefficient in every row."""
    streams = [
        (s.zone or "Process", s.name, *segment, s.contribution(problem.dt_min), s.film_coefficient or FILM)
        for s in problem.streams
        for segment in _segments(s)
    ]
    utilities = [
        (
            *(u.name, u.kind.title(), u.supply, u.target),
            problem.dt_min / 2 if u.dt_contribution is None else u.dt_contribution,
            (u.price or 0.0) / HOURS * 1e3,
            u.film_coefficient or FILM,
        )
        for u in problem.utilities
    ]
    return _workbook_of(
        {
            "Stream Data": [
                ("Process Zone", "Stream", "TS", "TT", "ΔH", "ΔTcont", "HTC"),
                (None, None, "°C", "°C", "kW", "°C", "kW/m2/°C"),
                *streams,
            ],
            "Utility Data": [
                ("Utility", "Type", "Ts", "Tt", "ΔTcont", "Price", "HTC"),
                (None, None, "°C", "°C", "°C", "$/MWh", "kW/m2/°C"),
                # It refuses a sheet with no third row, and passes over one that holds only a space.
                *utilities,
                *([] if utilities else [(" ",)]),
            ],
            # OpenPinch passes over a row that starts with ###.
            "Options": [("### Option", "Value"), ("### Minimum approach (K)", problem.dt_min)],
        },
        heading_row=1,
    )


def _segments(stream: Stream) -> Iterator[tuple[float, float, float]]:
    """The layout has no column for the kind, so latent heat must glide.

    It starts early rather than ends late: a condenser that just reaches a reboiler then still does.
    """
    sign = direction(stream.kind)
    points = list(stream.segments.points)
    for index in reversed(range(len(points) - 1)):
        (heat, temperature), (next_heat, next_temperature) = points[index : index + 2]
        glide = GLIDE_K if next_heat > heat else 0.0
        if sign * (next_temperature - temperature) < glide:
            points[index] = heat, next_temperature - sign * glide
    return ((supply, target, end - start) for (start, supply), (end, target) in pairwise(points) if end > start)
