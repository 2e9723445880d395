"""From readings that disagree, and have gaps, to a list in which every exchanger balances."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from flowpinch.model.curve import KINDS, Kind, direction
from flowpinch.model.errors import InputError
from flowpinch.model.exchanger_list import ListedExchanger
from flowpinch.model.findings import Finding
from flowpinch.model.graph import connected
from flowpinch.model.network import names_on
from flowpinch.model.quantities import TENTHS, capitalised, celsius, kelvins, say
from flowpinch.model.record import HOTTEST_C, ZERO_CELSIUS
from flowpinch.model.study import Measurements
from flowpinch.model.wording import counted, some_of
from flowpinch.plant_data.balances import Balances, End
from flowpinch.plant_data.reconciliation import Balance, Measurement, Solution, critical_value, solve
from flowpinch.plant_data.results import NOTICEABLE, Measured, Reading
from flowpinch.plant_data.streams import ListedStream

_NEARLY_AS_LIKELY = 4.0
"""A difference in z². A suspect that is this far behind another is e², or seven times, less likely."""
_MOST_BACKWARDS_K = 5.0
"""A boiling or condensing side may run so far the wrong way, as its pressure falls or by its thermometers."""
_MANY = 3
"""Gross errors. Instruments fail one at a time, so this many point to the uncertainties or the CPs instead."""
_NOUNS: dict[Measured, str] = {
    "temperature": "temperature", "flow": "flow", "specific_heat": "specific heat", "cp": "CP", "duty": "duty"
}  # fmt: skip


class Reconciled(NamedTuple):
    exchangers: list[ListedExchanger]
    """Each with its duty, and with both temperatures of each process side."""
    readings: list[Reading]
    findings: list[Finding]
    surveyed_again: Callable[[int], list[ListedExchanger]]
    """As they would balance had every instrument erred afresh. Each number gives another survey."""


class _GrossError(NamedTuple):
    variable: int
    statistic: float
    alternatives: list[int]
    heat: float
    """The most that leaving it out moves a duty, in kW."""


def reconciled(
    exchangers: Sequence[ListedExchanger], streams: Sequence[ListedStream], uncertainties: Measurements
) -> Reconciled:
    """Raises InputError where the readings leave a duty or a temperature open, or make it impossible."""
    _refuse(fault for each in exchangers for fault in _swapped(each))
    exchangers, unmetered = _without_whole_flows(exchangers, streams)
    balances = Balances(exchangers, streams, uncertainties)
    fit = _Fit(balances)
    assumed = list(fit.assume_like_flows())
    _refuse(_left_open(balances, fit.unobservable))
    errors = list(fit.leave_out_gross_errors())
    balanced = [balances.with_values(each, fit.values) for each in exchangers]
    _refuse(fault for pair in zip(exchangers, balanced, strict=True) for fault in _impossible(*pair))
    readings = {n: replace(each, reconciled=fit.values[n]) for n, each in balances.readings.items()}
    readings |= {n: replace(readings[n], status="reconciled") for n in fit.statistics if n in readings}
    readings |= {error.variable: replace(readings[error.variable], status="left out") for error in errors}
    findings = [*unmetered, *(_gross_error(error, readings) for error in errors), *_summary(list(readings.values()))]
    for each in (each for each in balanced if (each.hot.is_utility or each.cold.is_utility) and _is_crossed(each)):
        message = "Its utility's temperatures cross those of its process side, so its cost may be wrong. Check them."
        findings.append(Finding("temperature-cross", "warning", each.tag, message))
    for stream in dict.fromkeys(assumed):
        message = "Its CP is taken to be the same from one exchanger to the next, where a reading is missing."
        findings.append(Finding("list-assumed", "info", stream, message))

    def surveyed_again(number: int) -> list[ListedExchanger]:
        values = fit.with_new_errors(number)
        return [_held(balances.with_values(each, values)) for each in exchangers]

    return Reconciled(list(map(_held, balanced)), list(readings.values()), findings, surveyed_again)


def _without_whole_flows(
    exchangers: Sequence[ListedExchanger], streams: Sequence[ListedStream]
) -> tuple[list[ListedExchanger], list[Finding]]:
    """A branch often has no meter, and its row repeats the flow of the whole stream."""
    by_tag, findings = {each.tag: each for each in exchangers}, []
    for name, kind, path in streams:
        sides = {tag: by_tag[tag].side(kind) for tag in names_on(path)}
        whole = {sides[step].flow or sides[step].cp for step in path if isinstance(step, str)}
        splits = [list(names_on((step,))) for step in path if not isinstance(step, str)]
        unmetered = (
            tags for tags in splits if all(sides[t].cp and (sides[t].flow or sides[t].cp) in whole for t in tags)
        )
        repeats = [tag for tags in unmetered for tag in tags]
        by_tag |= {tag: by_tag[tag].with_side(kind, replace(sides[tag], cp=None, flow=None)) for tag in repeats}
        if repeats:
            message = f"Its whole flow is given for the branches with {some_of(repeats)}, so it is not used there."
            findings.append(Finding("list-assumed", "info", name, message))
    return list(by_tag.values()), findings


def _refuse(faults: Iterator[str]) -> None:
    if found := list(faults):
        raise InputError(*found)


class _Fit:
    """Balances that share no variable are solved apart, which keeps a long list quick."""

    def __init__(self, balances: Balances) -> None:
        self._balances, self._equations, self._measured = balances, list(balances.equations), balances.measurements
        self.values, self.statistics = dict(balances.start), dict[int, float]()
        self.unobservable = self.values.keys() - self._measured.keys()
        for group in self._groups():
            self._keep(solve(group, self._measured, self.values))

    def assume_like_flows(self) -> Iterator[str]:
        """Only where that settles something and checks nothing. It gives the streams."""
        for stream, assumption in self._balances.like_flows():
            if not self.unobservable.isdisjoint(assumption.variables):
                self._equations.append(assumption)
                start = self.values | {n: self._balances.start[n] for n in self.unobservable}
                self._keep(solve(self._group_of(assumption.variables[0]), self._measured, start))
                yield stream

    def leave_out_gross_errors(self) -> Iterator[_GrossError]:
        """The worst first, and then the test is made again. A step in a stream is believed before a bad instrument."""
        limit, steps = critical_value(len(self.statistics)), self._balances.steps
        while suspects := {n: z**2 + _NEARLY_AS_LIKELY * (n in steps) for n, z in self.statistics.items() if z > limit}:
            worst = max(suspects, key=suspects.__getitem__)
            group = self._group_of(worst)
            near = {
                n for each in group for n in each.variables if suspects.get(n, 0) > suspects[worst] - _NEARLY_AS_LIKELY
            }
            trials = {n: solve(group, {m: y for m, y in self._measured.items() if m != n}, self.values) for n in near}
            # A rival explains the same fault only if it clears the worst of suspicion.
            rivals = [n for n in near if trials[n].statistics.get(worst, 0.0) <= limit]
            rivals = [n for n in rivals if self._is_possible(trials[n])] or rivals
            chosen, *others = sorted(rivals, key=lambda n: (-round(suspects[n], 1), self._bias(n, trials[n]), n))
            duties = trials[chosen].values.keys() & self._balances.duty.values()
            heat = max((abs(trials[n].values[q] - self.values[q]) for n in rivals for q in duties), default=0.0)
            if chosen not in steps:
                yield _GrossError(chosen, self.statistics[chosen], [n for n in others if n not in steps], heat)
            del self._measured[chosen]
            self._keep(trials[chosen])

    def with_new_errors(self, survey: int) -> dict[int, float]:
        """Each instrument has a seed of its own, so that the order of the rows plays no part."""
        measured = dict(self._measured)
        for variable in measured.keys() & self._balances.readings.keys():
            reading = self._balances.readings[variable]
            chance = random.Random(f"{survey} {reading.stream} {reading.quantity} {reading.measured:.6g}")
            measured[variable] = Measurement(
                chance.gauss(self.values[variable], reading.uncertainty), reading.uncertainty
            )
        values = self.values | {variable: each.value for variable, each in measured.items()}
        for group in self._groups():
            values |= solve(group, measured, self.values).values
        return values

    def _bias(self, variable: int, trial: Solution) -> float:
        """In standard deviations. Of suspects that the balances can't tell apart, the least wrong is the likeliest."""
        value, uncertainty = self._measured[variable]
        return round(abs(trial.values[variable] - value) / uncertainty, 3)

    def _is_possible(self, trial: Solution) -> bool:
        values, listed = self.values | trial.values, self._balances.exchanger.values()
        touched = (each for each in listed if self._balances.duty[each.tag] in trial.values)
        balanced = ((each, self._balances.with_values(each, values)) for each in touched)
        return not any(any(_impossible(each, own)) or _is_crossed(own) for each, own in balanced)

    def _keep(self, solution: Solution) -> None:
        self.values |= solution.values
        self.statistics = {n: z for n, z in self.statistics.items() if n not in solution.values} | solution.statistics
        self.unobservable = (self.unobservable - solution.values.keys()) | solution.unobservable

    def _groups(self) -> list[list[Balance]]:
        links = ((each.variables[0], other) for each in self._equations for other in each.variables)
        leader = {variable: group[0] for group in connected(self.values, links) for variable in group}
        groups: dict[int, list[Balance]] = defaultdict(list)
        for each in self._equations:
            groups[leader[each.variables[0]]].append(each)
        return list(groups.values())

    def _group_of(self, variable: int) -> list[Balance]:
        return next(group for group in self._groups() if any(variable in each.variables for each in group))


def _backwards(each: ListedExchanger, kind: Kind) -> float:
    """The K by which a hot side warms, or a cold one cools."""
    side = each.side(kind)
    return 0.0 if side.inlet is None or side.outlet is None else direction(kind) * (side.inlet - side.outlet)


def _swapped(each: ListedExchanger) -> Iterator[str]:
    backwards = [_backwards(each, kind) for kind in KINDS]
    if min(backwards) > 0 and max(backwards) > _MOST_BACKWARDS_K:
        yield f"{each.place}: its hot side warms and its cold side cools. Swap the sides, or their ends."


def _is_crossed(each: ListedExchanger) -> bool:
    ends = (each.hot.inlet, each.cold.outlet), (each.hot.outlet, each.cold.inlet)
    return any(hot is not None and cold is not None and hot < cold for hot, cold in ends)


def _left_open(balances: Balances, unobservable: set[int]) -> Iterator[str]:
    for tag, each in balances.exchanger.items():
        if each.hot.is_utility and each.cold.is_utility:
            continue
        ends = (End(tag, kind, is_outlet) for kind in KINDS for is_outlet in (False, True))
        missing = [
            f"{end.kind} {'outlet' if end.is_outlet else 'inlet'}"
            for end in ends
            if balances.temperature[end] in unobservable and not each.side(end.kind).is_utility
        ]
        if missing:
            yield (
                f"{each.place}: nothing settles its {some_of(missing)}. Give the temperature, or a CP and a duty. "
                "A side that boils or condenses has the same inlet and outlet."
            )
        elif balances.duty[tag] in unobservable:
            yield f"{each.place}: nothing settles its duty. Give it, or the CP of a side whose temperature changes."


def _impossible(listed: ListedExchanger, balanced: ListedExchanger) -> Iterator[str]:
    for kind in (kind for kind in KINDS if not listed.side(kind).is_utility):
        side, is_inferred = balanced.side(kind), listed.side(kind).span is None
        is_real = all(-ZERO_CELSIUS < (end or 0.0) <= HOTTEST_C for end in (side.inlet, side.outlet))
        if not is_real or _backwards(balanced, kind) > (-1e-3 if is_inferred else _MOST_BACKWARDS_K):
            yield say(
                "{}: its {} side would run from {} to {}. {} its temperatures.",
                listed.place,
                kind,
                celsius(side.inlet or 0.0),
                celsius(side.outlet or 0.0),
                "Give both" if is_inferred else "Correct",
            )
            return
    if not (balanced.duty or 0.0) > 0:
        yield f"{listed.place}: by its readings it passes no heat. Correct them, or give it a duty."


def _held(each: ListedExchanger) -> ListedExchanger:
    """A side that runs a little the wrong way has all its heat at its inlet, which is the less favourable end."""
    for kind in (kind for kind in KINDS if _backwards(each, kind) > 0):
        each = each.with_side(kind, replace(each.side(kind), outlet=each.side(kind).inlet, shape=None))
    return each


def _called(reading: Reading) -> str:
    return f"the {_NOUNS[reading.quantity]} of {reading.instrument}"


def _by_how_much(reading: Reading) -> str:
    if reading.quantity == "temperature":
        return kelvins(abs(reading.adjustment), TENTHS)
    return f"{abs(reading.adjustment) / abs(reading.reconciled or reading.measured):.1%}"


def _gross_error(error: _GrossError, readings: dict[int, Reading]) -> Finding:
    reading = readings[error.variable]
    message = say(
        "{instrument} reads about {error} too {way}, and is left out. The balances reject it by {z:.0f} standard "
        "deviations.",
        instrument=capitalised(_called(reading)),
        error=_by_how_much(reading),
        way="low" if reading.adjustment > 0 else "high",
        z=error.statistic,
    )
    if others := [_called(readings[n]) for n in error.alternatives]:
        message += f" The fault could as well be in {some_of(others, 6).replace(' and ', ' or ')}. Check each."
    else:
        message += " Check that instrument."
    return Finding("gross-error", "warning", reading.tag, message, error.heat)


def _summary(readings: Sequence[Reading]) -> Iterator[Finding]:
    adjusted = [each for each in readings if each.status == "reconciled"]
    most = max(adjusted, key=lambda each: abs(each.deviations), default=None)
    if most and abs(most.deviations) > NOTICEABLE:
        unchecked = sum(each.status == "unchecked" for each in readings)
        message = say(
            "{} are adjusted so that every exchanger balances. For its uncertainty, {} moves most, by {}.{}",
            counted(len(adjusted), "reading"),
            _called(most),
            _by_how_much(most),
            f" No balance checks the other {unchecked}." if unchecked else "",
        )
        yield Finding("reconciled", "info", "readings", message)
    if (count := sum(each.status == "left out" for each in readings)) >= _MANY:
        message = (
            f"{count} readings are left out, which is more than instruments usually explain. See whether a CP changes "
            "along its stream or a side changes phase, or widen [uncertainty] in a study."
        )
        yield Finding("gross-error", "warning", "readings", message)
