"""From rows to streams and utilities: which are hot, what heat they carry, and which are segments of one stream."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from flowpinch.adapters.table.cells import Number, filled_down
from flowpinch.adapters.table.headings import Meaning
from flowpinch.adapters.table.heat import heat_of, latent_heat, sensible_parts
from flowpinch.adapters.table.layout import HEAT
from flowpinch.adapters.table.options import TableReading
from flowpinch.adapters.table.roles import HotOrCold, Role, role_of, suggests_a_utility, utility_named
from flowpinch.adapters.table.rows import TableRow
from flowpinch.model.curve import Curve, Kind, opposite
from flowpinch.model.findings import Level
from flowpinch.model.names import folded
from flowpinch.model.problem import Stream, Utility

_NAMED_FOR_ITS_KIND = re.compile(r"(?i)(?:([hc])\d+|(h)ot(?: stream)? ?\d*|(c)old(?: stream)? ?\d*)")


@dataclass
class _Segment:
    row: TableRow
    supply: float
    target: float
    heat: float
    """With the table's sign."""
    kind: Kind | None

    @property
    def is_latent(self) -> bool:
        return self.supply == self.target

    @property
    def curve(self) -> Curve:
        """With any latent heat at its boiling point. The rest is shared by the two phases' specific heats."""
        straight = Curve.straight(self.supply, self.target, abs(self.heat))
        boiling, latent = self.row.value("boiling-point"), latent_heat(self.row)
        if boiling is None or not latent or self.is_latent or not self.heat:
            return straight
        sensible = max(abs(self.heat) - abs(latent.value), 0.0)
        liquid, vapour = sensible_parts(self.row)
        before = sensible * (liquid if self.supply < self.target else vapour) / (liquid + vapour)
        after = before + abs(self.heat) - sensible
        return Curve.through([straight.points[0], (before, boiling), (after, boiling), straight.points[1]])


def streams_of(rows: Sequence[TableRow], reading: TableReading) -> list[tuple[Stream, TableRow]]:
    """Each with its first row."""
    pieces: list[_Segment] = []
    for row in _between_points(rows, reading) if rows and rows[0].columns.block.of_points else rows:
        if pieces and "supply" not in row.numbers and _may_continue(pieces[-1].row, row):
            row.numbers["supply"] = pieces[-1].row.numbers["target"]
        if piece := _piece(row, reading):
            pieces.append(piece)
    _settle_latent(pieces, _kind_of_positive_heat(pieces, reading), reading)
    chains: list[list[_Segment]] = []
    for piece in pieces:
        if chains and _extends(chains[-1], piece):
            chains[-1].append(piece)
        else:
            chains.append([piece])
    return [(stream, chain[0].row) for chain in chains if (stream := _stream(chain, reading))]


def _between_points(rows: Sequence[TableRow], reading: TableReading) -> Iterator[TableRow]:
    """The points of each curve, as rows for its segments. It runs as it is listed, unless its kind says otherwise."""
    names = filled_down(row.name for row in rows)
    for _, group in groupby(zip(names, rows, strict=True), key=lambda pair: folded(pair[0])):
        (name, *_), points = zip(*group, strict=True)
        first = replace(points[0], name=name or f"{points[0].role.side or 'the'} curve")
        heat: Meaning = "cumulative-duty" if "cumulative-duty" in first.columns.used else "duty"
        if all("target" in row.numbers for row in points):
            yield from points
            continue
        pairs = [(row.numbers["supply"], row.numbers[heat]) for row in points if {"supply", heat} <= row.numbers.keys()]
        gains = [after.value - before.value for (_, before), (_, after) in pairwise(pairs)]
        if len(pairs) < max(len(points), 2) or min(gains) < 0 < max(gains):
            reading.faults.append(
                f"{first.place()}: a curve needs two points or more, in order, each with its temperature and the heat "
                f"so far. Correct it, {first.or_skip}"
            )
            continue
        warms = pairs[-1][0].value - pairs[0][0].value
        named = role_of(name.rstrip("0123456789")) or Role()
        role = first.role if first.role.side else named
        if role.side and warms * (1 if role.side == "cold" else -1) < 0:
            pairs.reverse()
        elif not role.side and warms:
            level: Level = "warning" if warms * sum(gains) > 0 and _all_rise(rows) else "info"
            message = f'As it is listed, it is {"cold" if warms > 0 else "hot"}. If it is not, add a "Type" column.'
            reading.note("table-kind", level, first.place(), message)
        for (supply, start), (target, end) in pairwise(pairs):
            duty = Number(abs(end.value - start.value), start.rounding + end.rounding)
            yield replace(first, role=role, numbers={**first.numbers, "supply": supply, "target": target, "duty": duty})


def _all_rise(rows: Sequence[TableRow]) -> bool:
    """Curves are often all listed from their cold ends, whatever their kinds."""
    steps = ((a, b) for a, b in pairwise(rows) if b.name in (a.name, ""))
    return all((b.value("supply") or 0.0) >= (a.value("supply") or 0.0) for a, b in steps)


def _piece(row: TableRow, reading: TableReading) -> _Segment | None:
    supply, target = row.value("supply"), row.value("target")
    if supply is None or target is None:
        place = row.place("supply" if supply is None else "target")
        reading.faults.append(f"{place}: there is no temperature. Fill it in, {row.or_skip}")
        return None
    heat = heat_of(row, reading)
    if heat is None:
        lack = "at one temperature a stream needs a duty, not a CP" if supply == target else "there is no duty or CP"
        place = row.place("duty" if "duty" in row.columns.used else "cp")
        reading.faults.append(f"{place}: {lack}. Fill it in, mark the row as a utility, {row.or_skip}")
        return None
    stated: Kind | None = "hot" if row.role.side == "hot" else "cold" if row.role.side == "cold" else None
    kind: Kind | None = stated if supply == target else "hot" if supply > target else "cold"
    if stated and kind != stated:
        if reading.options.get("kind") == "column":
            supply, target, kind = target, supply, stated
        elif not reading.options.get("kind"):
            reading.faults.append(_against_temperatures(row, "stream"))
        reading.note(
            "table-kind", "info", row.place(), f"Its kind and its temperatures disagree. It is read as {kind}."
        )
    elif kind and not stated and (named := _NAMED_FOR_ITS_KIND.fullmatch(row.name)) and named[0][0].lower() != kind[0]:
        reading.note("table-kind", "warning", row.place(), f"Despite its name, its temperatures make it {kind}.")
    return _Segment(row, supply, target, heat, kind)


def _kind_of_positive_heat(pieces: list[_Segment], reading: TableReading) -> Kind | None:
    """Both conventions are in use, so the rows whose temperature changes must show which this is."""
    if given := reading.options.get("positive"):
        return "hot" if given == "hot" else "cold"
    sensible = [piece for piece in pieces if not piece.is_latent and piece.heat and piece.kind]
    votes: dict[Kind, list[_Segment]] = {}
    for piece in sensible:
        assert piece.kind
        votes.setdefault(piece.kind if piece.heat > 0 else opposite(piece.kind), []).append(piece)
    if len(votes) == 1:
        is_signed = any(piece.heat < 0 for piece in sensible)
        return next(iter(votes)) if is_signed else None
    by_duty = [piece for piece in sensible if "duty" in piece.row.numbers]
    for alike in (by_duty, [piece for piece in sensible if "duty" not in piece.row.numbers]):
        both_signs = len({piece.heat > 0 for piece in alike}) > 1
        sides = [
            [p for p in alike if ((p.heat > 0) == (p.kind == "hot")) == is_hot_positive]
            for is_hot_positive in (True, False)
        ]
        if both_signs and not reading.options.get("kind"):
            reading.faults += [
                f"{piece.row.place('duty' if alike is by_duty else 'cp')}: its sign does not go with its temperatures "
                "as in the other rows. Correct it, or give --read kind=temperatures to ignore signs."
                for piece in min(sides, key=len)
            ]
    return None


def _settle_latent(pieces: list[_Segment], positive: Kind | None, reading: TableReading) -> None:
    pairs = list(pairwise(pieces))
    for before, after in (*pairs, *reversed(pairs)):
        if positive is None and before.target == after.supply and _may_continue(before.row, after.row):
            after.kind = after.kind or before.kind
            before.kind = before.kind or after.kind
    for piece in pieces:
        if piece.kind is None and piece.heat:
            if positive:
                piece.kind = positive if piece.heat > 0 else opposite(positive)
                reading.note("table-kind", "info", piece.row.place(), f"The sign of its duty makes it {piece.kind}.")
            else:
                reading.faults.append(
                    f"{piece.row.place('duty')}: its temperature does not change, so is it hot or cold? Say so in a "
                    '"Type" column, or sign the duties and give --read positive=hot or --read positive=cold.'
                )


def _may_continue(before: TableRow, row: TableRow) -> bool:
    if "name" not in row.columns.used or before.zone != row.zone:
        return False
    return row.name == before.name if row.name else True


def _extends(chain: list[_Segment], piece: _Segment) -> bool:
    first, last = chain[0], chain[-1]
    is_alike = all(
        piece.row.value(each) in (None, first.row.value(each)) for each in ("film", "contribution", "start", "end")
    )
    is_next = last.target == piece.supply and last.kind == piece.kind
    return is_next and is_alike and bool(first.row.name) and _may_continue(first.row, piece.row)


def _stream(chain: list[_Segment], reading: TableReading) -> Stream | None:
    first, row = chain[0], chain[0].row
    sheet = row.columns.block.sheet
    curve = Curve.in_series(piece.curve for piece in chain)
    if not curve.duty:
        for piece in chain:
            reading.skip(sheet, piece.row.index, "warning", "it carries no heat")
    if not curve.duty or first.kind is None:
        return None
    return Stream(
        name=row.name if folded(row.name) else f"row {sheet.row_label(row.index)}",
        kind=first.kind,
        segments=curve,
        dt_contribution=row.value("contribution"),
        film_coefficient=row.value("film") or None,
        zone=row.zone,
    )


def is_utility(row: TableRow, reading: TableReading) -> bool:
    if row.role.utility:
        return True
    by_name = role_of(row.name.rstrip("0123456789"))
    if not any(row.value(meaning) for meaning in HEAT):
        is_step = row.value("duty") == 0 and row.role.side is not None and not row.value("price")
        is_a_point = row.columns.block.of_points and row.value("supply") is not None and len(row.numbers) > 1
        found = not (is_step or is_a_point) and bool(utility_named(row.name, loosely=True) or row.value("price"))
    else:
        found = bool(by_name and by_name.utility and by_name.side and not row.role.side and len(row.name) > 5)
        cools = (row.value("supply") or 0.0) - (row.value("target") or 0.0) or row.role.side != "cold"
        kind: Kind = "hot" if cools > 0 else "cold"
        if not found and not row.role.process and (suggests_a_utility(row.name, kind) or row.value("price")):
            message = (
                'It is read as a process stream, which lowers the target if it is a utility. In a "Type" column, say '
                f'"utility" or "process", {row.or_skip}'
            )
            reading.note("table-utility", "warning", row.place(), message)
    if found:
        reading.note("table-utility", "info", row.place(), "It is read as a utility, by its name or price.")
    return found


def utility_of(row: TableRow, reading: TableReading) -> Utility | None:
    supply, target = row.value("supply"), row.value("target")
    if supply is None:
        reading.faults.append(f"{row.place('supply')}: the utility has no temperature. Fill it in, {row.or_skip}")
        return None
    target = supply if target is None else target
    by_direction: HotOrCold | None = None if supply == target else "hot" if supply > target else "cold"
    by_name = utility_named(row.name, loosely=True) or ("hot" if "steam" in row.name.lower() else None)
    if row.columns.block.of_points and (row.role.side or by_name) in ("hot", "cold"):
        # A range is written from its low end, whichever way the utility runs.
        supply, target = sorted((supply, target), reverse=(row.role.side or by_name) == "hot")
        by_direction = None
    side = row.role.side or by_direction or by_name
    if side is None:
        reading.faults.append(f'{row.place()}: is this utility hot or cold? Say so in a "Type" column, {row.or_skip}')
        return None
    if side != "both" and by_direction and side != by_direction:
        if reading.options.get("kind") == "temperatures":
            side = by_direction
        elif reading.options.get("kind") == "column":
            supply, target = target, supply
        else:
            reading.faults.append(_against_temperatures(row, "utility"))
    film, contribution = row.value("film") or None, row.value("contribution")
    return Utility(row.name or f"{side} utility", side, supply, target, row.value("price"), film, contribution)


def _against_temperatures(row: TableRow, what: str) -> str:
    change = "warms" if row.role.side == "hot" else "cools"
    return (
        f"{row.place('kind')}: it is given as a {row.role.side} {what}, but it {change}. "
        "Correct it, or give --read kind=temperatures to go by them, or --read kind=column to swap them."
    )
