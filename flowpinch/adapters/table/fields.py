"""Which column of a table holds which field, and in what unit: given, stated or assumed."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from flowpinch.adapters.json_text import refuse, shown
from flowpinch.adapters.table.cells import is_number, readings
from flowpinch.adapters.table.headings import GUESSED, LIKELY, Meaning, alternatives
from flowpinch.adapters.table.layout import ENDS, HEAT, TableBlock, TableColumn
from flowpinch.adapters.table.options import USUAL_UNITS, TableOptions
from flowpinch.adapters.table.roles import role_of
from flowpinch.adapters.table.unit_symbols import UnitSymbol, unit_for, unit_of

LEVELS: tuple[Meaning, ...] = *ENDS, "temperature", "boiling-point"
"""Temperatures, as against differences of temperature."""
QUANTITIES: dict[Meaning, str] = {
    **dict.fromkeys((*LEVELS, "contribution", "approach"), "temperature"),
    **{m: m for m in ("duty", "cp", "flow", "specific-heat", "latent-heat", "film", "price", "area")},
    **dict.fromkeys(("start", "end", "hours"), "time"),
    "enthalpy-in": "latent-heat",
    "enthalpy-out": "latent-heat",
    "cumulative-duty": "duty",
    "vapour-specific-heat": "specific-heat",
    "coefficient": "film",
    "correction": "number",
}
_PAIRS: tuple[tuple[Meaning, Meaning], ...] = ("start", "end"), ("enthalpy-in", "enthalpy-out")
_BY_UNIT: dict[str, Meaning] = {m: m for m in ("duty", "cp", "flow", "specific-heat", "latent-heat", "film", "area")}
_SYMBOLS = frozenset({"f", "w", "h", "m", "cp", "q", "a"})
_TIMES_OR_ENDS: dict[tuple[str, ...], Meaning] = {("start",): "start", ("end",): "end", ("finish",): "end"}
_SCALED = re.compile(r"(?i)10|1e|thousand|million")

_REMARK = re.compile(r"(?i)optional|required|abs(olute)?|input|calc(ulated)?\.?|[-–*]|[a-e1-9]|units?")


@dataclass
class Fields:
    block: TableBlock
    used: dict[Meaning, TableColumn] = field(default_factory=dict)
    units: dict[Meaning, UnitSymbol] = field(default_factory=dict)
    assumed: list[Meaning] = field(default_factory=list)

    @property
    def temperatures(self) -> list[int]:
        return [column.index for column in self.block.headed(*ENDS) or self.block.headed("temperature")]

    @property
    def scale(self) -> UnitSymbol:
        """Of its temperatures."""
        return next(self.units[meaning] for meaning in LEVELS if meaning in self.units)

    def quantity(self, meaning: Meaning) -> str:
        is_of_the_whole_flow = meaning in ("enthalpy-in", "enthalpy-out") and "flow" not in self.used
        return "duty" if is_of_the_whole_flow else QUANTITIES[meaning]

    def text(self, row: int, meaning: Meaning) -> str:
        return self.block.sheet.text(row, self.used[meaning].index) if meaning in self.used else ""

    @property
    def unused(self) -> list[TableColumn]:
        return [column for column in self.block.columns if column.title and column not in self.used.values()]

    def place(self, column: TableColumn) -> str:
        return f"{self.block.sheet.cell_place(self.block.top, column.index)} {shown(column.title)}"

    def option(self, column: TableColumn, meaning: str) -> str:
        return f"--read column.{self.block.sheet.column_label(column.index)}={meaning}"


def stream_fields(block: TableBlock, options: TableOptions) -> Fields:
    columns = Fields(block)
    faults = _assign(columns, block.columns, "ignore", "tag", "area", "coefficient", "correction")
    refuse([*faults, *_settle_heat(columns), *_strays(columns), *_lacks(columns)])
    refuse(_find_units(columns, options))
    return columns


def exchanger_fields(block: TableBlock, own: list[TableColumn], options: TableOptions) -> Fields:
    """Of one side of a list, or of what its sides share. None of them is needed."""
    columns = Fields(block)
    refuse([*_assign(columns, own, "ignore", "zone", "price", "contribution", "start", "end"), *_settle_heat(columns)])
    refuse(_find_units(columns, options))
    return columns


def _rows_with_figures(columns: Fields) -> list[int]:
    sheet, temperatures = columns.block.sheet, columns.temperatures
    return [
        row
        for row in columns.block.rows
        if any(re.search(r"\d", sheet.text(row, i)) or is_number(sheet.at(row, i)) for i in temperatures)
    ]


def _assign(columns: Fields, among: Sequence[TableColumn], *ignored: Meaning) -> Iterator[str]:
    block, used, rows = columns.block, columns.used, _rows_with_figures(columns)
    candidates: dict[Meaning, list[tuple[int, TableColumn]]] = {}
    for column in among:
        meaning, rank = _meaning(column, block, [t for row in rows if (t := block.sheet.text(row, column.index))])
        if meaning and meaning not in ignored:
            candidates.setdefault(meaning, []).append((rank, column))
    for meaning, ranked in candidates.items():
        best = max(rank for rank, _ in ranked)
        first, *others = (column for rank, column in ranked if rank == best)
        if best == GUESSED and meaning == "duty" and "cp" in candidates:
            continue
        used[meaning] = first
        # "Inlet" beside "T in" is as much a second temperature as another "T in" is.
        others = others or [c for _, c in ranked if c is not first and meaning in ENDS and not first.chosen]
        if others and meaning in QUANTITIES and meaning != "temperature":
            yield _either(columns, first, others[0], meaning)
    yield from _settle_heat_capacity(columns, [column for _, column in candidates.get("cp", [])])


def _either(columns: Fields, one: TableColumn, other: TableColumn, meaning: Meaning) -> str:
    fault = (
        f"{columns.place(one)} and {columns.place(other)} could each be the {meaning}. Choose with "
        f"{columns.option(one, meaning)} or {columns.option(other, meaning)}. If they are two tables, put an empty "
        "column between them."
    )
    enthalpies = f"{columns.option(one, 'enthalpy-in')} {columns.option(other, 'enthalpy-out')}"
    return f"{fault} If the duty is their difference, give {enthalpies}." if meaning == "duty" else fault


def _settle_heat(columns: Fields) -> Iterator[str]:
    """A column that can't be used without another is not used."""
    used = columns.used
    if "enthalpy-out" not in used and "enthalpy-in" in used and used["enthalpy-in"].heading.words[-1:] == ("in",):
        # It is the "in" of "Heat flow in (kW)".
        used.setdefault("duty", used["enthalpy-in"])
    for pair in (pair for pair in _PAIRS if not set(pair) <= used.keys()):
        for meaning in pair:
            used.pop(meaning, None)
    if not columns.block.of_points:
        used.pop("temperature", None)
        used.pop("cumulative-duty", None)
    if "latent-heat" not in used:
        used.pop("boiling-point", None)
    if "boiling-point" not in used:
        used.pop("vapour-specific-heat", None)
    if not {"specific-heat", "latent-heat", "enthalpy-in"} & used.keys() and not columns.block.sides[1:]:
        used.pop("flow", None)
    elif "flow" not in used:
        used.pop("specific-heat", None)
    if {"enthalpy-in", "flow"} <= used.keys() and not (
        used["enthalpy-in"].heading.units or {"duty", "cp"} & used.keys()
    ):
        yield f"{columns.place(used['enthalpy-in'])} may be for a kilogram or for the whole flow. Add its unit."


def _lacks(columns: Fields) -> Iterator[str]:
    block, used = columns.block, columns.used
    if not (set(ENDS) <= used.keys() or "temperature" in used):
        yield f"{block.place}: the table has no numbers under its supply and target temperatures. Fill them in."
    elif not block.of_utilities and not {"duty", "cp", "flow", "enthalpy-in", "cumulative-duty"} & used.keys():
        rows = _rows_with_figures(columns)
        numeric = [c for c in columns.unused if any(is_number(block.sheet.at(row, c.index)) for row in rows)]
        offers = "".join(
            f" If {shown(each.title)} is one, give {columns.option(each, 'duty')} or {columns.option(each, 'cp')}."
            for each in numeric[:3]
        )
        yield f"{block.place}: the table has no duty, no CP, and no flow with a specific heat. Add one.{offers}"


def _strays(columns: Fields) -> Iterator[str]:
    """Columns that are not used, but that would change the meaning of those that are."""
    block, rows = columns.block, _rows_with_figures(columns)
    for column in columns.unused:
        if "".join(column.heading.words) == "t3" and not column.chosen:
            yield (
                f"{columns.place(column)} is a third temperature. Give each segment a row of its own, "
                f"or give {columns.option(column, 'ignore')}."
            )
        texts = [text for row in rows if (text := block.sheet.text(row, column.index))]
        if texts and not column.chosen and all(unit_of(text) and not role_of(text) for text in texts):
            yield (
                f"{columns.place(column)} holds units. Put each in its heading or after its number, "
                f"or give them with --read and add {columns.option(column, 'ignore')}."
            )


def _meaning(column: TableColumn, block: TableBlock, texts: list[str]) -> tuple[Meaning | None, int]:
    """The heading proposes. The unit and the cells under it have the last word."""
    meaning, rank, words, units, side = column.heading
    if column.chosen:
        return meaning, rank
    said = filter(None, map(role_of, texts))
    roles = [role for role in said if role.side or role.utility or (role.process and meaning == "kind")]
    if meaning == "kind" and not roles:
        return None, 0
    if meaning not in QUANTITIES and 2 * len(roles) > len(texts) and (meaning != "name" or "designation" in words):
        return "kind", rank
    if meaning == "approach" and is_number(block.sheet.at(block.top, column.index + 1)):
        return None, 0
    if meaning == "contribution" and rank == GUESSED:
        # A bare ΔT is as often supply less target.
        return None, 0
    if words in _TIMES_OR_ENDS and not units and len(block.headed(meaning or "ignore")) > 1 and not block.sides:
        return _TIMES_OR_ENDS[words], rank
    if meaning in (*ENDS, "area", "hours") and texts and not any(map(is_number, texts)):
        return None, 0
    by_unit = next((_BY_UNIT.get(unit.quantity) for text in units if (unit := unit_of(alternatives(text)[0]))), None)
    if by_unit and by_unit != meaning:
        is_a_symbol = "".join(word for word in words if word != side) in _SYMBOLS
        is_vague = is_a_symbol or (meaning, rank, by_unit) == ("duty", LIKELY, "cp")
        if is_vague or {meaning, by_unit} in ({"cp", "specific-heat"}, {"cp", "flow"}):
            return by_unit, LIKELY
        if (
            meaning is None
            and by_unit in ("cp", "duty", "film", "specific-heat", "area")
            and not _SCALED.search(" ".join(words))
        ):
            return by_unit, GUESSED
        if meaning == "duty" and by_unit == "latent-heat":
            return None, 0
    if meaning in ENDS and by_unit:
        return None, 0
    is_empty = not any(block.sheet.at(row, column.index) is not None for row in block.rows)
    return meaning, 0 if is_empty else rank


def _settle_heat_capacity(columns: Fields, capacities: list[TableColumn]) -> Iterator[str]:
    """With no unit, Cp may be for a kilogram or for the whole flow."""
    used = columns.used
    flow, capacity = used.get("flow"), used.get("cp")
    if flow and capacity and "specific-heat" not in used:
        if other := next((c for c in capacities if c is not capacity and not c.heading.units), None):
            used["specific-heat"] = other
        elif (
            capacity.heading.rank == LIKELY
            and not capacity.heading.units
            and not {"flow", "rate", "flowrate"} & set(capacity.heading.words)
        ):
            yield (
                f"{columns.place(capacity)} may be a specific heat, to be multiplied by the flow, or the product. "
                f"Give {columns.option(capacity, 'specific-heat')} or {columns.option(capacity, 'cp')}."
            )
    if flow and flow.heading.words == ("f",) and not flow.heading.units and HEAT & used.keys() == {"flow"}:
        used["cp"] = used.pop("flow")
    duty = used.get("duty")
    if flow and duty and HEAT & used.keys() == {"flow", "duty"} and duty.heading[1:4] == (LIKELY, ("enthalpy",), ()):
        yield (
            f"{columns.place(duty)} may be for a kilogram or for the whole flow. Add its unit, "
            f"or give {columns.option(duty, 'duty')}."
        )


def _find_units(columns: Fields, options: TableOptions) -> Iterator[str]:
    used, units = columns.used, columns.units
    for meaning, column in list(used.items()):
        if meaning not in QUANTITIES:
            continue
        quantity = columns.quantity(meaning)
        written = [text for text in column.heading.units if not _REMARK.fullmatch(text) or unit_for(quantity, text)]
        stated = [unit_for(quantity, each) for text in written for each in alternatives(text)]
        sizes = {(unit.size, unit.zero) for unit in stated if unit}
        is_difference = meaning in ("contribution", "approach")
        if (given := options.unit(quantity)) and not (is_difference and stated):
            units[meaning] = given
        elif meaning in ("price", "hours", "coefficient", "area") and None in stated:
            del used[meaning]
        elif None in stated or len({size for size, _ in sizes}) > 1 or (len(sizes) > 1 and len(written) > 1):
            other = next((_BY_UNIT.get(unit.quantity) for text in written if (unit := unit_of(text))), None)
            fault = f"{columns.place(column)}: {shown(', '.join(written))} is not one known unit of {quantity}."
            remedy = f"Give it, as in --read {quantity}-unit={USUAL_UNITS.get(quantity)}"
            remedy = f"Correct it, or give {columns.option(column, other)}" if other and other != meaning else remedy
            yield f"{fault} {remedy}, or give {columns.option(column, 'ignore')}."
        elif len(sizes) == 1 and stated[0]:
            units[meaning] = stated[0]
    for meaning in QUANTITIES:
        if meaning in used and meaning not in units:
            yield from _assume(columns, meaning)
    per_flow = [units[meaning] for meaning in ("specific-heat", "latent-heat", "enthalpy-in") if meaning in units]
    if "flow" in units and any(unit.molar != units["flow"].molar and unit.quantity != "duty" for unit in per_flow):
        yield f"{columns.place(used['flow'])}: of the flow and its heat, one is by mass and one by moles. Convert it."
    for meaning in (meaning for meaning, unit in units.items() if unit.for_a_batch and "start" not in used):
        quantity = columns.quantity(meaning)
        yield (
            f"{columns.place(used[meaning])} is an amount of heat, and not a flow of it. Add each stream's start and "
            f"end time, or give its unit, as in --read {quantity}-unit={USUAL_UNITS[quantity]}."
        )


def _assume(columns: Fields, meaning: Meaning) -> Iterator[str]:
    """The usual unit, unless something on the sheet speaks against it."""
    block, units, quantity = columns.block, columns.units, columns.quantity(meaning)
    column = columns.used[meaning]
    if quantity == "temperature" and (other := next((units[each] for each in LEVELS if each in units), None)):
        units[meaning] = other
        return
    cells = [number for row in block.rows for number in readings(block.sheet.at(row, column.index)).values()]
    usual = unit_for(quantity, USUAL_UNITS.get(quantity, ""))
    assert usual is not None
    own = [unit_for(quantity, number.unit) for number in cells]
    units[meaning] = (all(own) and next(iter(own), None)) or usual
    if (
        all(own)
        or "hours" in column.heading.words
        or all(":" in columns.text(row, meaning) for row in _rows_with_figures(columns))
    ):
        return
    columns.assumed.append(meaning)
    doubt = next((f'a cell under it is in "{u.written}"' for u in own if u and u[1::2] != usual[1::2]), None)
    if doubt := doubt or next(_signs_of_another_unit(columns, usual, [number.value for number in cells]), None):
        yield f"{columns.place(column)} has no unit, and {doubt}. Add one, or give --read {quantity}-unit=UNIT."


def _signs_of_another_unit(columns: Fields, usual: UnitSymbol, values: list[float]) -> Iterator[str]:
    sheet, quantity = columns.block.sheet, usual.quantity
    for meaning, unit in columns.units.items():
        is_american = unit.degree != 1 or "btu" in unit.written.lower()
        is_partner = {meaning, quantity} == {"duty", "cp"} and unit.size != 1
        if is_partner or (is_american and not quantity.startswith(("per-", "time"))):
            yield f'the {meaning} is in "{unit.written}"'
    if quantity == "film" and max(values) >= 50:
        yield f"{max(values):g} kW/m2K is more than any real film"
    for row, cells in enumerate(sheet.rows):
        if row == columns.block.top or any(
            is_number(sheet.at(row, index))
            for index in columns.temperatures
            if row in columns.block.rows and sum(map(is_number, cells)) > 1
        ):
            continue
        for index, cell in enumerate(cells):
            for word in _units_mentioned(cell) if isinstance(cell, str) else ():
                if (told := unit_of(word)) and told.quantity == quantity and told[1::2] != usual[1::2]:
                    yield f'cell {sheet.address(row, index)} speaks of "{word}"'


def _units_mentioned(note: str) -> list[str]:
    """A lone K or F counts only after "in", as a minimum approach in K says nothing of the temperatures."""
    note = re.sub(r"(?i)\bdeg(?:rees?)?\.? ?", "°", note[:500])
    lone = re.findall(r"(?i)\btemp\w* (?:\w+ ){0,2}[(\[]?([KF])\b", note)
    return lone + [word for word in re.findall(r"[°º]?\w[\w/°²]*|℉", note) if len(word) > 1 or word == "℉"]
