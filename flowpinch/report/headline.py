"""The verdict in words, as every screen, page and workbook opens with it."""

from __future__ import annotations

from collections.abc import Iterator

from flowpinch.model.findings import Grade
from flowpinch.model.quantities import ROUGH, Dimension, celsius, joined, kilowatts, kilowatts_of_power, say
from flowpinch.model.wording import money, some_of
from flowpinch.report.outline import Headline, Question
from flowpinch.report.study_template import answer_lines
from flowpinch.result import Result
from flowpinch.review.verdict import Conditional, Refrigeration, Verdict

_CAUTIONS: dict[Grade, str] = {
    "sound": "",
    "check": "Settle this before you rely on the figures.",
    "unreliable": "Do not rely on these figures yet.",
}
_DEPENDS_ON_ANSWERS = "Part of the saving depends on your answers."
_BEATS_THE_TARGET = "The plant beats the target: it runs closer than this minimum approach, or does not balance."
_NOTICEABLE = 1e-4
"""Of the heating in use, or of its bill. Less is round-off."""
_WORTH_SAYING = 0.05
"""Of the heating or cooling in use, or of its bill. Less would not change what an engineer does next."""
_SMALL = 0.02
"""Of the saving, in heat and in money. That is less than the error of the prices and the curves."""


def headline(result: Result) -> Headline:
    verdict = result.verdict
    if verdict is None:
        errors = [finding for finding in result.findings if finding.level == "error"]
        grade: Grade | None = "unreliable" if errors else None
        return Headline(grade, _CAUTIONS[grade] if grade else "", errors, _without_a_network(result))
    if verdict.refrigeration:
        answer, *remarks = _of_a_cold_plant(verdict.refrigeration, verdict, result)
    else:
        answer, *remarks = _of_a_heated_plant(verdict, result)
    remarks += _context(verdict, result)
    questions = [_question(part, verdict, result.economics.currency) for part in verdict.conditional]
    caution = _CAUTIONS[verdict.grade] if verdict.grounds or verdict.grade != "check" else _DEPENDS_ON_ANSWERS
    return Headline(verdict.grade, caution, verdict.grounds, answer, remarks, questions, _steam(verdict, result))


def _without_a_network(result: Result) -> str:
    if not result.streams:
        return "No process stream is heated or cooled, so there is nothing to recover."
    heating, cooling = kilowatts(result.targets.hot_utility), kilowatts(result.targets.cold_utility)
    cost = result.economics.design.bill.cost
    bill = f" That costs {_a_year(cost, result)}." if cost else ""
    return say(
        "{} need at least {heating} of heating and {cooling} of cooling.{bill}",
        "This is a batch process. On average, and with a store of heat, its streams"
        if result.problem.schedule
        else "These streams",
        heating=heating,
        cooling=cooling,
        bill=bill,
    )


def _of_a_heated_plant(verdict: Verdict, result: Result) -> Iterator[str]:
    assert result.existing is not None
    in_use = result.existing.hot_utility
    if _is_firm(verdict, in_use):
        yield say("The firm saving is {} of the heating.", _share(verdict.firm_saving, in_use))
        yield from (f"It is worth {each}." for each in _firm_worth(verdict, result))
        return
    if not result.streams:
        yield _without_a_network(result)
    elif not in_use:
        yield "The plant uses no heating, so there is none to save."
    elif _beats_the_target(in_use, result):
        yield _BEATS_THE_TARGET
    elif verdict.saving > _NOTICEABLE * in_use:
        yield say("No saving is firm. Up to {} of the heating is conditional.", _share(verdict.saving, in_use))
    else:
        yield "The plant already meets its energy target."
    for worth in _firm_worth(verdict, result, least=_WORTH_SAYING):
        yield f"Sharing the load among the utilities as the target does is worth {worth}."


def _of_a_cold_plant(power: Refrigeration, verdict: Verdict, result: Result) -> Iterator[str]:
    assert result.existing is not None
    saved, more = power.now - power.firm, power.firm - power.target
    in_use = result.existing.hot_utility
    heating = say("{} of the heating", _share(verdict.firm_saving, in_use)) if _is_firm(verdict, in_use) else ""
    saves_power = saved > _NOTICEABLE * power.now
    if saves_power:
        firm = say(
            "The firm saving is {} of that{}.",
            _share(saved, power.now, kilowatts_of_power),
            heating and ", and " + heating,
        )
    elif heating:
        firm = say("The firm saving is none of that, but {}.", heating)
    else:
        firm = "No saving is firm." if verdict.conditional else "Better heat recovery would save none of it."
    yield say("Refrigeration takes about {} of power. {}", kilowatts_of_power(power.now, ROUGH), firm)
    if saves_power or heating:
        yield from (f"It is worth {each}." for each in _firm_worth(verdict, result))
    if more > _WORTH_SAYING * power.now:
        yield say("Another {} of power is conditional.", kilowatts_of_power(more))
    if _beats_the_target(in_use, result):
        yield _BEATS_THE_TARGET


def _beats_the_target(in_use: float, result: Result) -> bool:
    return in_use < result.targets.hot_utility * (1 - _NOTICEABLE)


def _is_firm(verdict: Verdict, in_use: float) -> bool:
    return verdict.firm_saving > _NOTICEABLE * in_use


def _share(part: float, whole: float, dimension: Dimension = kilowatts) -> str:
    """The part, and what share of the whole that is.

    >>> _share(250.0, 1000.0), _share(2.0, 1000.0)
    ('250 kW (25%)', '2 kW (under 1%)')
    """
    return say("{} ({})", dimension(part), f"{part / whole:.0%}" if part >= 0.01 * whole else "under 1%")


def _firm_worth(verdict: Verdict, result: Result, least: float = _NOTICEABLE) -> Iterator[str]:
    """Nothing unless it is over this share of the bill."""
    bill = result.economics.existing.bill.cost if result.economics.existing else None
    if verdict.grade != "unreliable" and bill and verdict.firm_money and verdict.firm_money > least * abs(bill):
        yield f"{_a_year(verdict.firm_money, result)}, out of a bill of {money(bill)}"


def _a_year(amount: float, result: Result) -> str:
    basis = " at assumed prices" if "prices" in result.economics.assumptions else ""
    return f"{money(amount, result.economics.currency)} a year{basis}"


def _context(verdict: Verdict, result: Result) -> Iterator[str]:
    """What an engineer who knows the plant would otherwise find missing from the figures."""
    assert result.existing is not None
    if verdict.cold_thrown_away > _WORTH_SAYING * result.existing.hot_utility:
        yield say(
            "{} of the heating only warms cold streams towards ambient. That burns no fuel: it is cold thrown away.",
            kilowatts(verdict.cold_thrown_away),
        )
    loops = [finding for finding in result.findings if finding.code == "working-fluid"]
    if loops[1:]:
        tags = some_of(loop.subject for loop in loops)
        yield f"The plant has {len(loops)} closed loops of working fluid, at {tags}. Each is judged by its purpose."
    elif loops:
        yield loops[0].in_a_line


def _question(part: Conditional, verdict: Verdict, currency: str) -> Question:
    amounts = [kilowatts(part.heat)] if part.heat else []
    amounts += [f"{money(part.money, currency)} a year"] if part.money else []
    answers = [(answer.words, answer_lines(answer)) for answer in part.doubt.answers]
    whole = (verdict.firm_money or 0.0) + sum(each.money or 0.0 for each in verdict.conditional)
    is_small = part.heat <= _SMALL * verdict.saving and (part.money or 0.0) <= _SMALL * whole
    return Question(joined(amounts, " and "), part.question, answers, is_small)


def _steam(verdict: Verdict, result: Result) -> str:
    assert result.existing is not None
    steam, existing = verdict.steam, result.existing
    more = steam.heat - steam.raised_today
    if verdict.grade == "unreliable" or more <= _WORTH_SAYING * (existing.hot_utility or existing.cold_utility):
        return ""
    words = say(
        "At the target, spare heat could raise {} of steam at {}", kilowatts(steam.heat), celsius(steam.temperature)
    )
    if steam.raised_today:
        words += say(", which is {} more than today", kilowatts(more))
    if steam.money:
        words += f". That is worth {money(steam.money, result.economics.currency)} a year if the site can use it"
    if (doubtful := steam.heat - steam.firm) > _WORTH_SAYING * steam.heat:
        part = kilowatts(doubtful) if steam.firm else "all"
        words += say(", but {} of it rests on a reactor's heat or another doubt", part)
    return say("{}.", words)
