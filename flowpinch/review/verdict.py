"""The verdict: the saving with every doubt taken at its worst, and what each doubt adds to that."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

from flowpinch.economics import defaults
from flowpinch.economics.existing import ServedExchanger, served_by
from flowpinch.economics.results import Appraised
from flowpinch.economics.schemes import Baseline
from flowpinch.economics.terms import is_chilled, is_steam
from flowpinch.extract.results import Answer, Cause, Doubt
from flowpinch.model.bill import Load, known_sum
from flowpinch.model.curve import Curve, opposite
from flowpinch.model.findings import Finding, Grade
from flowpinch.model.immutable import immutable
from flowpinch.model.problem import Stream
from flowpinch.model.study import BOILING_C, LOW_PRESSURE_STEAM_C
from flowpinch.model.table import Table
from flowpinch.model.wording import some_of

_A_TENTH = 0.1
"""A doubt that could move the saving or the heating in use by this share is worth checking."""
_MOST_IN_DOUBT = 0.5
"""Where more than this share of the plant's duty is impossible or missing, no figure that follows can be used."""
_WORTH_LISTING = 0.05
"""Of today's bill. A doubt that saves no heating may still save refrigeration, and is listed if it is worth this."""
_ROUND_OFF = 1e-7
"""Of the heating in use, or of its bill. Less is the precision of the utility loads."""
_MOST_TURNS = 30
"""Doubts that are valued one by one. Few engineers would answer more."""
_FUEL_PER_POWER = 3.0
"""A kW of electricity takes about this many kW of fuel, which puts refrigeration and heating on one scale."""


@immutable
class Conditional:
    """The part of the saving that depends on one doubt."""

    doubt: Doubt
    heat: float
    """kW of heating."""
    money: float | None
    """A year."""

    @property
    def cause(self) -> Cause:
        return self.doubt.cause

    @property
    def units(self) -> tuple[str, ...]:
        return self.doubt.units

    @property
    def question(self) -> str:
        return self.doubt.question

    def row(self) -> dict[str, object]:
        return {
            "cause": self.cause,
            "units": list(self.units),
            "kW": self.heat,
            "saving_per_yr": self.money,
            "question": self.question,
            "answers": [answer.row() for answer in self.doubt.answers],
        }


class SteamRaising(NamedTuple):
    """What the heat that is left over at the target could raise."""

    temperature: float
    heat: float
    """kW."""
    firm: float
    """The part of it that is there however the doubts turn out."""
    raised_today: float
    money: float | None
    """A year, for what is not raised today. None if steam has no price, or the utilities' bill already credits it."""


class Refrigeration(NamedTuple):
    """The kW of electricity that cooling below ambient takes."""

    now: float
    firm: float
    """With the firm saving made."""
    target: float

    def row(self) -> dict[str, object]:
        return {"existing_power_kW": self.now, "firm_power_kW": self.firm, "target_power_kW": self.target}


@immutable
class Verdict:
    """Heat is in kW. The firm and conditional savings add up to `saving`."""

    grade: Grade
    saving: float
    """The heating in use less its target, and never below zero."""
    firm_saving: float
    firm_money: float | None
    """A year."""
    conditional: Table[Conditional]
    """Largest first. Each is what its doubt adds once those before it are answered in its favour."""
    steam: SteamRaising
    cold_thrown_away: float
    """The part of the heating in use that only warms cold streams towards ambient."""
    refrigeration: Refrigeration | None
    """Only for a cold plant: one whose refrigeration outweighs its heating."""
    grounds: Table[Finding]
    """The findings that are large enough to affect the grade, largest first."""

    @property
    def first_doubt(self) -> str:
        """What to settle first. It is empty for a sound plant."""
        if self.grounds:
            return self.grounds[0].in_a_line
        return self.conditional[0].question if self.conditional and self.grade != "sound" else ""

    def row(self) -> dict[str, object]:
        return {
            "grade": self.grade,
            "saving_kW": self.saving,
            "firm_saving_kW": self.firm_saving,
            "firm_saving_per_yr": self.firm_money,
            "conditional": self.conditional.rows(),
            "steam_raising_kW": self.steam.heat,
            "firm_steam_raising_kW": self.steam.firm,
            "steam_raising_C": self.steam.temperature,
            "steam_raised_today_kW": self.steam.raised_today,
            "steam_raising_per_yr": self.steam.money,
            "cold_thrown_away_kW": self.cold_thrown_away,
            "refrigeration": self.refrigeration.row() if self.refrigeration else None,
            "grounds": self.grounds.rows(),
            "settle_first": self.first_doubt or None,
        }


class _Outcome(NamedTuple):
    """What the plant could reach if some doubts turned out badly."""

    saving: float
    """kW of heating."""
    process: Baseline
    staying: Sequence[Load]
    """The utilities of the heat that is left as it is served today."""
    placed: Sequence[Load] | None = None
    """Those of the process, where they are known already."""

    @property
    def loads(self) -> list[Load]:
        return [*(self.process.placement.loads() if self.placed is None else self.placed), *self.staying]

    @property
    def cost(self) -> float | None:
        return known_sum(load.bill.cost for load in self.loads if load.duty)


def reach_verdict(result: Appraised, services: Sequence[ServedExchanger]) -> Verdict:
    """`services` are the exchangers of the existing network, which the result must have."""
    assert result.existing is not None and result.economics.existing is not None
    today, chillers = result.economics.existing, sorted(services, key=lambda each: -each.assumed_cost)
    services = [each.as_stages() for each in services]
    loads = [load for each in services if each.placement for load in each.placement.loads() if load.duty]
    saving = max(result.existing.hot_utility - result.targets.hot_utility, 0.0)
    worst_case = _WorstCase(result, services)
    turns, outcomes = _lifted_in_turn(worst_case, result.doubts)
    firm, *heats = _steps([each.saving for each in outcomes], _ROUND_OFF * result.existing.hot_utility)
    firm_money, *monies = _money_saved(known_sum(load.bill.cost for load in loads), outcomes)
    least_money = _WORTH_LISTING * abs(today.bill.cost or 0.0)
    parts = [part for turn in zip(turns, heats, monies, strict=True) for part in _shared(*turn, worst_case)]
    conditional = [part for part in (*parts, _on_one_level(chillers)) if part.heat or (part.money or 0.0) > least_money]
    grade, grounds = _graded(result, saving, firm)
    thrown_away = sum(load.duty for load in today.loads if load.name == defaults.AMBIENT_HEAT)
    now, *later = (_refrigeration_power(each, result) for each in (loads, outcomes[0].loads, outcomes[-1].loads))
    is_cold = _FUEL_PER_POWER * now > result.existing.hot_utility - thrown_away and _is_chilled_anywhere(result)
    return Verdict(
        grade=grade,
        saving=saving,
        firm_saving=firm,
        firm_money=firm_money,
        conditional=Table(sorted(conditional, key=lambda part: (-part.heat, -(part.money or 0.0)))),
        steam=_steam_raising(result, outcomes, services),
        cold_thrown_away=thrown_away,
        refrigeration=Refrigeration(now, min(max(later), now), min(later[1], now)) if is_cold else None,
        grounds=Table(grounds),
    )


def _on_one_level(dearest_first: Sequence[ServedExchanger]) -> Conditional:
    """The money that is saved only if each chiller whose utility is assumed does all its cooling on one level."""
    money = sum(each.assumed_cost for each in dearest_first)
    chillers = [each for each in dearest_first if each.assumed_cost > _WORTH_LISTING * money]
    tags = tuple(each.exchanger.tag for each in chillers)
    question = (
        f"Is all the cooling in {some_of(tags)} done by one refrigerant, with no water or milder level before it?"
    )
    its_own = {
        each.exchanger.name: {"utility": str(level.utility.name)}
        for each in chillers
        for level, _ in (each.placement.in_use if each.placement else ())
    }
    in_stages = {each.exchanger.name: {"in_stages": True} for each in chillers}
    answers = Answer("yes", its_own, "exchangers"), Answer("no", in_stages, "exchangers")
    return Conditional(Doubt("assumed-utility", tags, question, answers, {}), 0.0, money)


def _money_saved(today: float | None, outcomes: Sequence[_Outcome]) -> Sequence[float | None]:
    costs = [each.cost for each in outcomes]
    if today is None or None in costs:
        return [None] * len(costs)
    return _steps([today - (cost or 0.0) for cost in costs], _ROUND_OFF * abs(today))


def _is_chilled_anywhere(result: Appraised) -> bool:
    """A stream that ends just too cool for cooling water does not make a cold plant."""
    return result.problem.coldest_target < result.study.ambient - result.problem.dt_min


class _WorstCase:
    """Targets the plant again, with some of its duties taken out or reshaped."""

    def __init__(self, result: Appraised, services: Sequence[ServedExchanger]) -> None:
        self._result = result
        self._service = {service.exchanger.name: service for service in services}
        self._duty = {duty.name: duty for duty in result.duties}
        self._unrevised = {id(stream.segments) for stream in result.problem.streams}
        self._built = {stream.name: stream for stream in result.as_built.streams}

    def heat_in(self, doubt: Doubt) -> float:
        return sum(self._duty[name].heat for name in doubt.at_worst)

    def rounded(self, saving: float) -> int:
        """So that round-off, which differs from one computer to the next, breaks no tie."""
        assert self._result.existing is not None
        return round(saving / (10 * _ROUND_OFF * self._result.existing.hot_utility or 1.0))

    def at_worst(self, doubts: Sequence[Doubt]) -> _Outcome:
        """A match that runs closer than the minimum approach flatters the saving if it is kept, so both are tried."""
        left: dict[str, Curve | None] = {}
        for name, curve in (item for doubt in doubts for item in doubt.at_worst.items()):
            left[name] = min(left.get(name, curve), curve, key=lambda each: each.duty if each else 0.0)
        matches = {each for name in left for each in self._result.serving[name] if not self._service[each].placement}
        outcomes = (self._outcome(left, kept) for kept in ([matches, set()] if matches else [matches]))
        return min(outcomes, key=lambda outcome: self.rounded(outcome.saving))

    def _outcome(self, left: Mapping[str, Curve | None], kept_matches: set[str]) -> _Outcome:
        result, dt_min = self._result, self._result.problem.dt_min
        assert result.existing is not None
        removed = [side for name in sorted(kept_matches) for side in self._service[name].sides]
        added: list[Stream] = []
        staying: list[Load] = []
        for name, service in ((duty, self._service[each]) for duty in left for each in result.serving[duty]):
            curve = left[name]
            if not service.placement or not service.sides:
                continue
            (side,) = service.sides
            removed.append(side)
            if curve is None:
                staying += service.placement.loads()
                continue
            added.append(replace(side, segments=curve.with_duty(curve.duty * side.duty / self._duty[name].heat)))
            if not math.isclose(added[-1].duty, side.duty):
                rest = replace(side, segments=side.segments.between(added[-1].duty, side.duty))
                staying += served_by(
                    [rest], opposite(side.kind), rest.duty, "", result.economics.utilities, dt_min
                ).loads()
        # Undoing a mixer redraws its streams, so that saving is not counted on where one of them is in doubt.
        intact = all(id(self._built[side.name].segments) in self._unrevised for side in removed)
        streams = (result.problem if intact else result.as_built).streams
        mirrored = (side.mirrored(dt_min) for side in removed)
        process = Baseline((*streams, *mirrored, *added), result.economics.worth_using, dt_min)
        targets, placed = (process.targets, None) if removed else (result.targets, result.economics.loads)
        heating = targets.hot_utility + sum(load.duty for load in staying if load.kind == "hot")
        return _Outcome(result.existing.hot_utility - heating, process, staying, placed)


def _lifted_in_turn(worst_case: _WorstCase, doubts: Sequence[Doubt]) -> tuple[list[list[Doubt]], list[_Outcome]]:
    """The doubts in the order in which they are lifted, and the outcome before the first turn and after each.

    The one that is worth most alone goes first. So a saving that either of two reactors could supply is counted once.
    Each turn targets the whole plant again, so of very many doubts, the smallest share the last turn.
    """
    by_size = sorted(range(len(doubts)), key=lambda index: -worst_case.heat_in(doubts[index]))
    largest, rest = ([doubts[index] for index in sorted(own)] for own in (by_size[:_MOST_TURNS], by_size[_MOST_TURNS:]))

    def alone(doubt: Doubt) -> int:
        return worst_case.rounded(worst_case.at_worst([other for other in doubts if other is not doubt]).saving)

    ranked = sorted(largest, key=alone, reverse=True) if largest[1:] else largest
    turns = [[doubt] for doubt in ranked] + ([rest] if rest else [])
    return turns, [worst_case.at_worst(list(chain(*turns[lifted:]))) for lifted in range(len(turns) + 1)]


def _shared(turn: Sequence[Doubt], heat: float, money: float | None, worst_case: _WorstCase) -> Iterator[Conditional]:
    """Doubts that are lifted together share what that adds, in proportion to their duties."""
    whole = sum(map(worst_case.heat_in, turn))
    for doubt in turn:
        share = worst_case.heat_in(doubt) / whole if whole else 1 / len(turn)
        yield Conditional(doubt, share * heat, money and share * money)


def _steps(totals: Sequence[float], negligible: float) -> list[float]:
    """The first total, and what each later one adds. None is below zero, and they add up to the last, or to zero.

    >>> _steps([-5.0, 40.0, 30.0, 120.0, 100.0], negligible=0.0)
    [0.0, 40.0, 0.0, 60.0, 0.0]
    """
    reached = accumulate((min(total, totals[-1]) for total in totals), max, initial=0.0)
    return [later - earlier if later - earlier > negligible else 0.0 for earlier, later in pairwise(reached)]


def _graded(result: Appraised, saving: float, firm: float) -> tuple[Grade, list[Finding]]:
    """Each finding is weighed by the heat that it puts in doubt. An error of unknown size could be of any size.

    The scale is the heating in use, or the cooling in a plant that is hardly heated.
    """
    assert result.existing is not None
    heating, cooling = result.existing.hot_utility, result.existing.cold_utility
    in_use = heating if heating > _A_TENTH * cooling else cooling
    # A saving of next to nothing would make every doubt look large.
    tolerance = _A_TENTH * max(saving, _A_TENTH * in_use)

    def size(finding: Finding) -> float:
        return finding.heat_kW if finding.heat_kW is not None else math.inf if finding.level == "error" else 0.0

    def is_ruinous(finding: Finding) -> bool:
        if finding.code == "implausible":
            return size(finding) > _MOST_IN_DOUBT * max(heating, cooling)
        return finding.level == "error" and size(finding) > _A_TENTH * in_use

    grounds = [finding for finding in result.findings if finding.level != "info" and size(finding) > tolerance]
    grounds.sort(key=lambda finding: (not is_ruinous(finding), -size(finding)))
    if grounds and is_ruinous(grounds[0]):
        return "unreliable", grounds
    return "check" if grounds or saving - firm > tolerance else "sound", grounds


def _refrigeration_power(loads: Sequence[Load], result: Appraised) -> float:
    needed = result.problem.coldest_target - result.problem.dt_min
    levels = {u.name: defaults.working_level(u.supply, needed) for u in result.economics.utilities if is_chilled(u)}
    return sum(
        load.duty * defaults.power_for_refrigeration(levels[load.name])
        for load in loads
        if load.kind == "cold" and load.name in levels
    )


def _steam_raising(
    result: Appraised, outcomes: Sequence[_Outcome], services: Sequence[ServedExchanger]
) -> SteamRaising:
    """The heat that the grand composite curve has to spare, pockets aside, one minimum approach above the steam."""
    mains = sorted(filter(is_steam, result.economics.utilities), key=lambda utility: utility.supply)
    temperature = result.study.raise_steam_at
    if temperature is None:
        temperature = mains[0].supply if mains else LOW_PRESSURE_STEAM_C
    shifted = temperature + result.problem.dt_min / 2
    firm, heat = (
        surplus.heat_until(shifted, "hot", inclusive=True) if (surplus := outcome.process.source) else 0.0
        for outcome in (outcomes[0], outcomes[-1])
    )
    loads = (load for each in services if each.placement for load in each.placement.loads())
    today = sum(load.duty for load in loads if load.kind == "cold" and (load.target or 0.0) >= BOILING_C)
    # Steam can replace only what is bought at its own temperature or below.
    replaced = [main for main in mains if main.supply <= temperature]
    is_credited = any(utility.kind == "both" for utility in mains)
    price = replaced[-1].price if replaced and not is_credited else None
    money = None if price is None else price * max(heat - today, 0.0)
    return SteamRaising(temperature, heat, min(firm + today, heat), today, money)
