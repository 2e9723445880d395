"""From rows to listed exchangers: which side is hot, which is a utility, and which rows are zones of one unit."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise
from typing import NamedTuple

from flowpinch.adapters.json_text import refuse, shown
from flowpinch.adapters.table.account import give_account
from flowpinch.adapters.table.cells import Sheet, readings
from flowpinch.adapters.table.fields import Fields, exchanger_fields
from flowpinch.adapters.table.glossary import words_of
from flowpinch.adapters.table.layout import TableBlock
from flowpinch.adapters.table.options import TableOptions, TableReading
from flowpinch.adapters.table.roles import UnitType, suggests_a_utility, unit_type_of, utility_named
from flowpinch.adapters.table.rows import TableRow, read_numbers
from flowpinch.adapters.table.unit_symbols import unit_of
from flowpinch.model.curve import KINDS, Curve, Kind
from flowpinch.model.errors import InputError
from flowpinch.model.exchanger_list import ListedExchanger, ListedSide
from flowpinch.model.findings import Finding
from flowpinch.model.names import folded, unique
from flowpinch.model.quantities import kilowatts, say

MOST_EXCHANGERS = 500
"""Rows. That is more than one plant has, and reconciling so many at once can take a minute or two."""
_WARMEST_COOLANT_C = 60.0
"""Water or air that leaves warmer than this is more likely being heated for a purpose."""
_WATER_KJ_KG_K = 4.18
_ON_UTILITY: dict[UnitType | None, Kind] = {"heater": "hot", "cooler": "cold"}


class _Unit(NamedTuple):
    exchanger: ListedExchanger
    type: UnitType | None


def fields_of(block: TableBlock, options: TableOptions) -> list[Fields]:
    """What the sides share, and then each side. A sheet of heaters or coolers has all in one."""
    sides = block.sides if block.sides[1:] else []
    if len(sides) > 2:
        raise InputError(f"{block.place}: it has the sides {', '.join(sides)}. Keep hot and cold, or tube and shell.")
    shared = [c for c in block.columns if c.heading.side not in sides and c.heading.meaning != "kind"]
    parts = [shared, *([column for column in block.columns if column.heading.side == side] for side in sides)]
    return [exchanger_fields(block, columns, options) for columns in parts]


def listed(
    tables: Sequence[tuple[Sequence[Fields], Sequence[TableRow]]], sheets: Sequence[Sheet], reading: TableReading
) -> list[ListedExchanger]:
    """Each table comes as its `fields_of`, and its rows with the numbers that their sides share."""
    if sum(len(rows) for _, rows in tables) > MOST_EXCHANGERS:
        raise InputError(f"it lists over {MOST_EXCHANGERS:,} exchangers. Take one plant at a time.")
    units = [unit for parts, rows in tables for unit in _units(parts, rows, reading)]
    refuse(reading.faults)
    found = list(_with_zones_joined(_with_utilities(units, reading), reading))
    reading.findings += _unlisted_heat(sheets, found) if found else ()
    return [replace(each, tag=tag) for each, tag in zip(found, unique(each.tag for each in found), strict=True)]


def _units(parts: Sequence[Fields], rows: Sequence[TableRow], reading: TableReading) -> Iterator[_Unit]:
    block, halves = parts[0].block, [[replace(row, columns=part, numbers={}) for part in parts[1:]] for row in rows]
    for half in chain.from_iterable(halves):
        read_numbers(half, reading)
    types = block.headed("kind")
    shared = replace(parts[0], used=parts[0].used | {"kind": types[0]}) if types else parts[0]
    give_account([shared, *parts[1:]], list(chain(rows, *halves)), reading)
    if block.headed("start") and block.headed("end"):
        message = "Its start and end times are not used, so all its units run at once. For a batch, list the streams."
        reading.note("batch-process", "warning", block.place, message)
    return filter(None, (_unit(row, pair, reading) for row, pair in zip(rows, halves, strict=True)))


def _unit(row: TableRow, halves: Sequence[TableRow], reading: TableReading) -> _Unit | None:
    block = row.columns.block
    types = (block.sheet.text(row.index, column.index) for column in block.headed("kind"))
    type_ = next(filter(None, map(unit_type_of, (*types, block.sheet.name))), None)
    if row.value("duty") == 0 or any(half.value("flow") == 0 or half.value("cp") == 0 for half in halves):
        reading.skip(block.sheet, row.index, "info", "it is out of service")
        return None
    if halves:
        sides = {side: _side(half, f"{side} side") for side, half in zip(block.sides, halves, strict=True)}
        hot, cold = (
            (sides["hot"], sides["cold"]) if sides.keys() == set(KINDS) else _by_their_temperatures(*sides.values())
        )
    else:
        own = replace(_side(row, ""), stream="", duty=None)
        hot, cold = (ListedSide(), own) if type_ == "heater" else (own, ListedSide())
    duty, tag = row.value("duty"), row.name or block.sheet.row_place(row.index)
    cold = replace(cold, stream="cooling water") if _is_cooling_water(cold, duty) else cold
    area, design, correction = (row.value(each) or None for each in ("area", "coefficient", "correction"))
    return _Unit(
        ListedExchanger(tag, hot, cold, duty and abs(duty), area, design, correction or 1.0, row.place()), type_
    )


def _side(row: TableRow, place: str) -> ListedSide:
    """A side that boils or condenses has a duty, and no CP."""
    inlet, outlet, flow = row.value("supply"), row.value("target"), row.value("flow")
    specific_heat, latent, duty = row.value("specific-heat"), row.value("latent-heat"), row.value("duty")
    cp = row.value("cp") or (flow * specific_heat if flow and specific_heat else None)
    by_mass = abs(flow) if flow and not row.columns.units["flow"].molar else None
    side = ListedSide(row.columns.text(row.index, "name"), inlet, outlet, cp and abs(cp), by_mass, place=place)
    if latent and (flow or row.columns.units["latent-heat"].quantity == "duty"):
        whole = latent if row.columns.units["latent-heat"].quantity == "duty" else latent * (flow or 0.0)
        side, duty = replace(side, cp=None), duty or abs(whole) + (side.cp or 0.0) * (side.span or 0.0)
    return replace(side, duty=abs(duty) if duty else None, film_coefficient=row.value("film") or None)


def _is_cooling_water(side: ListedSide, duty: float | None) -> bool:
    """It has no name, but it is near ambient and has the specific heat of water."""
    if side.stream or not (duty and side.flow and side.inlet and side.outlet and side.span):
        return False
    is_water = math.isclose(abs(duty) / side.flow / side.span, _WATER_KJ_KG_K, rel_tol=0.04)
    return is_water and side.inlet > 0 and side.outlet <= _WARMEST_COOLANT_C


def _by_their_temperatures(one: ListedSide, other: ListedSide) -> tuple[ListedSide, ListedSide]:
    """The hot side first. It is the hotter, or else the one that cools."""

    def fall(side: ListedSide) -> float:
        return 0.0 if side.inlet is None or side.outlet is None else side.inlet - side.outlet

    if one.inlet is not None and other.inlet is not None:
        return (one, other) if one.inlet > other.inlet else (other, one)
    is_steam = utility_named(one.stream) == "hot" or utility_named(other.stream) == "cold"
    return (one, other) if fall(one) > fall(other) or (fall(one) == fall(other) and is_steam) else (other, one)


def _with_utilities(units: Sequence[_Unit], reading: TableReading) -> list[ListedExchanger]:
    """All the sides that have one name are judged together."""
    named: dict[tuple[Kind, str | int], list[_Unit]] = defaultdict(list)
    for number, unit in enumerate(units):
        for kind in KINDS:
            named[kind, folded(unit.exchanger.side(kind).stream) or number].append(unit)
    utilities = {key for key, own in named.items() if _is_a_utility(key[0], own, reading)}
    found = []
    for number, (exchanger, _) in enumerate(units):
        for kind in (kind for kind in KINDS if (kind, folded(exchanger.side(kind).stream) or number) in utilities):
            exchanger = exchanger.with_side(kind, replace(exchanger.side(kind), is_utility=True))
        found.append(exchanger)
        if exchanger.hot.is_utility and exchanger.cold.is_utility:
            message = (
                'Both its sides are read as utilities, so it is left out. If one is not, give it use = "process" under '
                "[streams] in a study."
            )
            reading.note(
                "table-utility", "warning", exchanger.hot.stream or exchanger.tag, f"{exchanger.tag}: {message}"
            )
    return found


def _is_a_utility(kind: Kind, units: Sequence[_Unit], reading: TableReading) -> bool:
    """By the type of its units, by having no temperature anywhere, or by its name."""
    sides = [unit.exchanger.side(kind) for unit in units]
    name, temperatures = sides[0].stream, [t for side in sides for t in (side.inlet, side.outlet) if t is not None]
    if all(_ON_UTILITY.get(unit.type) == kind for unit in units):
        return True
    if any(unit.type and _ON_UTILITY.get(unit.type) != kind for unit in units):
        return False
    if utility_named(name):
        return True
    if not temperatures:
        if name and not (utility_named(name, loosely=True) or suggests_a_utility(name, kind)):
            message = "It has no temperatures, so it is read as a utility. If it is a process stream, give them."
            reading.note("table-utility", "warning", name, message)
        return True
    is_mild = max(temperatures) <= _WARMEST_COOLANT_C if kind == "cold" else words_of(name) == ("flue", "gas")
    is_likely = utility_named(name, loosely=True) == kind and is_mild
    if is_likely or suggests_a_utility(name, kind) or utility_named(name, loosely=True):
        taken, other = ("a utility", "process") if is_likely else ("a process stream", "utility")
        message = (
            f'It is read as {taken}. If it is not, write {shown(name)}.use = "{other}" under [streams] in a study.'
        )
        reading.note("table-utility", "warning", name, message)
    return is_likely


def _with_zones_joined(exchangers: Sequence[ListedExchanger], reading: TableReading) -> Iterator[ListedExchanger]:
    """Rows with one tag and the same two streams are its zones, such as desuperheating and condensing."""
    alike: dict[tuple[str, ...], list[ListedExchanger]] = defaultdict(list)
    for each in exchangers:
        alike[folded(each.tag), folded(each.hot.stream), folded(each.cold.stream)].append(each)
    for zones in alike.values():
        first = zones[0]
        if not zones[1:]:
            yield first
        elif joined := _joined(zones):
            yield joined
        else:
            reading.faults.append(
                f"{first.place} and {zones[1].place} have one tag. Give each its own or, if they are zones of one "
                "unit, give each its duty and let its temperatures follow on."
            )


def _joined(zones: Sequence[ListedExchanger]) -> ListedExchanger | None:
    def level(zone: ListedExchanger) -> float:
        return sum(t for side in (zone.hot, zone.cold) for t in (side.inlet, side.outlet) if t is not None)

    from_the_cold_end = sorted(zones, key=level)
    area, design = max(zone.area or 0.0 for zone in zones), max(zone.design_coefficient or 0.0 for zone in zones)
    duty = sum(zone.likely_duty or math.nan for zone in zones)
    whole = replace(zones[0], duty=duty, area=area or None, design_coefficient=design or None)
    for kind, in_turn in zip(KINDS, (from_the_cold_end[::-1], from_the_cold_end), strict=True):
        sides = [(zone.side(kind), zone.likely_duty) for zone in in_turn]
        pieces = [
            Curve.straight(s.inlet, s.outlet, heat)
            for s, heat in sides
            if heat and s.inlet is not None and s.outlet is not None
        ]
        side = replace(sides[0][0], cp=None, duty=None)
        if len(pieces) == len(zones) and all(a.target == b.supply for a, b in pairwise(pieces)):
            side = replace(side, outlet=pieces[-1].target, shape=Curve.in_series(pieces))
        elif not side.is_utility:
            return None
        whole = whole.with_side(kind, side)
    return whole if math.isfinite(duty) else None


def _unlisted_heat(sheets: Sequence[Sheet], exchangers: Sequence[ListedExchanger]) -> Iterator[Finding]:
    """HYSYS lists every energy stream. One that is no listed duty or power may serve a column or a reactor."""
    known = [each.duty for each in exchangers if each.duty]
    known += (heat for sheet in sheets for _, heat in _heats_across(sheet, "power"))
    for sheet in (sheet for sheet in sheets if words_of(sheet.name) == ("energy", "streams")):
        for name, heat in _heats_across(sheet, "heat flow"):
            if heat and not any(math.isclose(heat, other, rel_tol=1e-4) for other in known):
                message = say(
                    "No listed unit has its {}, so that heat is missing from the study. If it serves a column or a "
                    "reactor, add it to the heaters or the coolers, with its temperatures.",
                    kilowatts(heat),
                )
                yield Finding("unsolved", "error", name, message, heat)


def _heats_across(sheet: Sheet, label: str) -> Iterator[tuple[str, float]]:
    """Each name and its kW, from rows of a label, a unit and figures. The names head each band, with no label."""
    names = 0
    for row, cells in enumerate(sheet.rows):
        unit = unit_of(sheet.text(row, 1))
        if not sheet.text(row, 0) and any(cells):
            names = row
        elif folded(sheet.text(row, 0)) == label and unit and unit.quantity == "duty":
            for column in range(2, len(cells)):
                for number in list(readings(cells[column]).values())[:1]:
                    yield sheet.text(names, column), abs(number.value) * unit.size
