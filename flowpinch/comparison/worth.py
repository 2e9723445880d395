"""What a decision is worth: the figures that differ between a study without it and one with it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from flowpinch.model.findings import Grade
from flowpinch.model.quantities import Dimension, capitalised, joined, kilowatts, kilowatts_of_power, say
from flowpinch.model.wording import money, some_of
from flowpinch.result import Result

_NOTICEABLE_HEAT, _NOTICEABLE_MONEY = 1e-4, 2e-3
"""Of a figure. Less heat is round-off, and less money does not show in the three figures that it is told to."""
_ROUND_OFF = 1e-7
"""Of all the streams' heat, which judges a figure that was zero."""


class Standing(NamedTuple):
    """The figures that a design review watches. Heat and power are in kW, and money is for a year."""

    grade: Grade | None
    heating: float
    """The target, under any forbidden matches."""
    cooling: float
    firm: float | None
    conditional: float | None
    firm_power: float | None
    firm_money: float | None
    conditional_money: float | None
    bill: float | None
    """At the target."""

    @classmethod
    def of(cls, result: Result) -> Standing:
        verdict, targets = result.verdict, result.restricted_targets or result.targets
        heating, cooling, bill = targets.hot_utility, targets.cold_utility, result.economics.design.bill.cost
        if verdict is None:
            return cls(None, heating, cooling, None, None, None, None, None, bill)
        power = verdict.refrigeration
        return cls(
            grade=verdict.grade,
            heating=heating,
            cooling=cooling,
            firm=verdict.firm_saving,
            conditional=sum(part.heat for part in verdict.conditional),
            firm_power=power and power.now - power.firm,
            firm_money=verdict.firm_money,
            conditional_money=sum(part.money or 0.0 for part in verdict.conditional),
            bill=bill,
        )


def worth(before: Result, after: Result) -> str:
    """A sentence, such as "Heating target +1,627 kW, conditional saving −1,627 kW."."""
    return capitalised(joined(_changes(before, after), ", ") or "no change in the targets or the saving") + "."


def _changes(before: Result, after: Result) -> Iterator[str]:
    old, new = Standing.of(before), Standing.of(after)
    least = _ROUND_OFF * sum(stream.duty for stream in (*before.streams, *after.streams))

    def moved(was: float | None, now: float | None, written: Callable[[float], str] = kilowatts) -> str:
        noticeable = _NOTICEABLE_HEAT if isinstance(written, Dimension) else _NOTICEABLE_MONEY
        if was is None or now is None or abs(now - was) <= max(noticeable * abs(was), least):
            return ""
        return ("+" if now > was else "\N{MINUS SIGN}") + written(abs(now - was))

    def a_year(amount: float) -> str:
        return f"{money(amount, after.economics.currency)} a year"

    heating = moved(old.heating, new.heating)
    firm = moved(old.firm, new.firm), moved(old.firm_money, new.firm_money, a_year)
    conditional = moved(old.conditional, new.conditional) or moved(old.conditional_money, new.conditional_money, a_year)
    figures = {
        "heating target": heating,
        "cooling target": "" if heating else moved(old.cooling, new.cooling),
        "firm saving": joined(filter(None, firm), " and "),
        "firm saving of power": moved(old.firm_power, new.firm_power, kilowatts_of_power),
        "conditional saving": conditional,
        "utilities at the target": "" if any(firm) or conditional else moved(old.bill, new.bill, a_year),
    }
    yield from (say("{} {}", name, change) for name, change in figures.items() if change)
    if arising := [unit for _, unit in _conditional(after) - _conditional(before)]:
        yield f"a question on {some_of(sorted(arising))} comes to matter"
    if (answered := len(_open_questions(before) - _open_questions(after))) > 1:
        yield f"it bears on {answered} questions at once"
    if new.grade and new.grade != old.grade:
        yield f"the verdict becomes {new.grade}"


def _conditional(result: Result) -> set[tuple[str, str]]:
    """The cause and the unit of each doubt that some of the saving depends on."""
    parts = result.verdict.conditional if result.verdict else ()
    return {(part.cause, unit) for part in parts for unit in part.units}


def _open_questions(result: Result) -> set[tuple[str, ...]]:
    """The cause and the duties of each."""
    return {(doubt.cause, *doubt.at_worst) for doubt in result.doubts}
