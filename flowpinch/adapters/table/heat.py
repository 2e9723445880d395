"""The heat of one row, by each way that its columns give, which must agree."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from flowpinch.adapters.table.cells import Number
from flowpinch.adapters.table.headings import Meaning
from flowpinch.adapters.table.options import TableReading
from flowpinch.adapters.table.rows import TableRow
from flowpinch.model.quantities import capitalised, kilowatts, say

_ALWAYS_CLOSE, _WORTH_A_WORD, _NEVER_ROUNDING = 1e-3, 5e-3, 0.05
"""Shares by which a duty and CP × ΔT may differ.

Below the first they agree, above the second the user is told, and above the third no rounding explains it.
"""
_ROUNDING_OF_A_TEMPERATURE = 0.05
"""In K. Whole degrees are nearly always exact, so no more rounding than this is assumed."""


class _Estimate(NamedTuple):
    source: Meaning
    words: str
    heat: Number


def heat_of(row: TableRow, reading: TableReading) -> float | None:
    """In kW, with the sign that the table gives it. None if the row gives no heat."""
    estimates = list(_estimates(row))
    glides = row.value("supply") != row.value("target")
    if glides and row.value("latent-heat") and not {"duty", "boiling-point"} & row.numbers.keys():
        reading.faults.append(
            f"{row.place('latent-heat')}: the temperature changes, so it is not known where the latent heat lies. "
            'Add a column "Boiling point", or give it a row of its own, with one temperature as supply and target.'
        )
    if not estimates:
        return None
    trust = reading.options.get("trust")
    chosen = estimates[1] if trust == "cp" and estimates[0].source == "duty" and estimates[1:] else estimates[0]
    for other in estimates:
        heats = abs(chosen.heat.value), abs(other.heat.value)
        gap, rounding = abs(heats[0] - heats[1]), chosen.heat.rounding + other.heat.rounding
        is_rounding = gap <= max(_ALWAYS_CLOSE * max(heats), min(rounding, _NEVER_ROUNDING * max(heats)))
        both = say("{} is {}, but {} is {}.", chosen.words, kilowatts(heats[0]), other.words, kilowatts(heats[1]))
        if not is_rounding and not trust:
            choice = "--read trust=duty or --read trust=cp" if chosen.source == "duty" else "--read trust=cp"
            reading.faults.append(say("{}: {} Correct one, or give {}.", row.place(chosen.source), both, choice))
        elif gap > _WORTH_A_WORD * max(heats):
            message = capitalised(both) + " The first is used."
            reading.note("table-disagrees", "info" if trust else "warning", row.place(), message)
    return chosen.heat.value


def latent_heat(row: TableRow) -> Number | None:
    """In kW. There is none where the stream does not reach its boiling point."""
    low, high = sorted(row.numbers[end].value for end in ("supply", "target"))
    boiling = row.value("boiling-point")
    is_reached = low == high if boiling is None else low <= boiling <= high
    return (
        _for_the_flow(row, "latent-heat", row.numbers["latent-heat"])
        if is_reached and "latent-heat" in row.numbers
        else None
    )


def sensible_parts(row: TableRow) -> tuple[float, float]:
    """The K below the boiling point, and those above it weighted by the vapour's specific heat over the liquid's."""
    low, high = sorted(row.numbers[end].value for end in ("supply", "target"))
    boiling = row.value("boiling-point")
    boiling = high if boiling is None else min(max(boiling, low), high)
    liquid, vapour = row.value("specific-heat"), row.value("vapour-specific-heat")
    return boiling - low, (high - boiling) * (vapour / liquid if liquid and vapour else 1.0)


def _estimates(row: TableRow) -> Iterator[_Estimate]:
    numbers, latent = row.numbers, latent_heat(row)
    blur = sum(min(numbers[end].rounding, _ROUNDING_OF_A_TEMPERATURE) for end in ("supply", "target"))
    change, more = Number(sum(sensible_parts(row)), blur), " and the latent heat" if latent else ""
    if "duty" in numbers:
        yield _Estimate("duty", "the duty", numbers["duty"])
    if {"enthalpy-in", "enthalpy-out"} <= numbers.keys():
        before, after = numbers["enthalpy-in"], numbers["enthalpy-out"]
        gain = Number(abs(after.value - before.value), before.rounding + after.rounding)
        if heat := _for_the_flow(row, "enthalpy-in", gain):
            yield _Estimate("enthalpy-in", "the change of enthalpy", heat)
    if change.value and "cp" in numbers:
        yield _Estimate("cp", f"CP × ΔT{more}", _plus(_product(numbers["cp"], change), latent))
    if change.value and {"flow", "specific-heat"} <= numbers.keys():
        heat = _product(_product(numbers["flow"], numbers["specific-heat"]), change)
        yield _Estimate("specific-heat", f"flow × specific heat × ΔT{more}", _plus(heat, latent))
    if latent and not change.value:
        yield _Estimate("latent-heat", "the latent heat", latent)


def _for_the_flow(row: TableRow, meaning: Meaning, heat: Number) -> Number | None:
    if row.columns.units[meaning].quantity == "duty":
        return heat
    return _product(row.numbers["flow"], heat) if "flow" in row.numbers else None


def _plus(sensible: Number, latent: Number | None) -> Number:
    return Number(abs(sensible.value) + abs(latent.value), sensible.rounding + latent.rounding) if latent else sensible


def _product(a: Number, b: Number) -> Number:
    return Number(a.value * b.value, abs(a.value) * b.rounding + abs(b.value) * a.rounding)
