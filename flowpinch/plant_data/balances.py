"""A list's readings as variables, and the energy balances that tie them together.

    Q = CP (T_out − T_in)     for each side with a CP, or with a flow and a specific heat
    T_in = T_out upstream + step     for each joint, after any branches have mixed

A step is taken as a very exact reading of zero. So the test for gross errors also finds where a stream is not in one
piece, as at a desalter or a bypass.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from flowpinch.model.curve import KINDS, Kind, direction
from flowpinch.model.exchanger_list import ListedExchanger, ListedSide
from flowpinch.model.graph import connected
from flowpinch.model.names import folded
from flowpinch.model.network import Path, Split, names_on
from flowpinch.model.study import Measurements
from flowpinch.plant_data.chains import SAME_K, Passage, through
from flowpinch.plant_data.reconciliation import Balance, Measurement
from flowpinch.plant_data.results import Measured, Reading
from flowpinch.plant_data.streams import ListedStream, likely_ends

_OF_A_STEP = 1e-3
"""Its uncertainty, beside a thermometer's."""
_GUESSED_RISE_K = 10.0
"""For a side with an end missing, only to start from."""


class End(NamedTuple):
    tag: str
    kind: Kind
    is_outlet: bool


class _Joint(NamedTuple):
    """Two steps of a stream that meet: one after the other, or side by side from one inlet."""

    kind: Kind
    before: str | Split
    after: str | Split
    is_beside: bool

    @property
    def ends(self) -> tuple[End, End] | None:
        """The two that are at one temperature. None where branches mix."""
        if isinstance(self.before, Split) and not self.is_beside:
            return None
        before, after = (next(names_on((step,))) for step in (self.before, self.after))
        return End(before, self.kind, not self.is_beside), End(after, self.kind, False)


class Balances:
    def __init__(
        self, exchangers: Sequence[ListedExchanger], streams: Sequence[ListedStream], uncertainties: Measurements
    ) -> None:
        self.exchanger, self._streams, self._uncertainties = {e.tag: e for e in exchangers}, streams, uncertainties
        self.start: dict[int, float] = {}
        """A first guess for each variable."""
        self.readings: dict[int, Reading] = {}
        self.steps: dict[int, Measurement] = {}
        self.equations: list[Balance] = []
        self._shared: dict[Hashable, int] = {}
        joints = [joint for stream in streams for joint in _joints(stream.path, stream.kind)]
        self.temperature = self._temperatures(joints)
        typical = max((each.likely_duty or 0.0 for each in exchangers), default=0.0) / 3 or 1.0
        self.duty = {each.tag: self._duty(each, typical) for each in exchangers}
        for each in exchangers:
            for kind in KINDS:
                self._balance_side(each, kind)
        for joint in joints:
            self._join(joint)

    @property
    def measurements(self) -> dict[int, Measurement]:
        return {n: Measurement(each.measured, each.uncertainty) for n, each in self.readings.items()} | self.steps

    def like_flows(self) -> Iterator[tuple[str, Balance]]:
        """By stream, that one exchanger's CP is the next one's: Q₁ ΔT₂ = Q₂ ΔT₁. It fills a gap in the readings."""
        for stream in self._streams:
            for joint in (joint for joint in _joints(stream.path, stream.kind) if not joint.is_beside):
                sides = self._sides(joint.kind, joint.before, joint.after)
                if not all(side.cp for side in sides) and all(side.span != 0 for side in sides):
                    yield stream.name, self._across(joint, _unlike_cps)

    def _sides(self, kind: Kind, *steps: str | Split) -> list[ListedSide]:
        return [self.exchanger[tag].side(kind) for tag in names_on(steps)]

    def _temperatures(self, joints: Sequence[_Joint]) -> dict[End, int]:
        """Two ends that meet are one variable, unless each has a reading of its own."""
        ends = [End(tag, kind, is_outlet) for tag in self.exchanger for kind in KINDS for is_outlet in (True, False)]
        meeting = [joint.ends for joint in joints if joint.ends]
        isothermal = (end for end in ends if self.exchanger[end.tag].side(end.kind).span == 0)
        level = [(end, end._replace(is_outlet=False)) for end in isothermal]
        alike = (pair for pair in (*meeting, *level) if not abs(self._read(pair[0]) - self._read(pair[1])) > SAME_K)
        found: dict[End, int] = {}
        for group in connected(ends, alike):
            read = sorted((end for end in group if not math.isnan(self._read(end))), key=lambda end: not end.is_outlet)
            variable = self._thermometer(read[0]) if read else self._variable(self._guess(group))
            found |= dict.fromkeys(group, variable)
        return found

    def _read(self, end: End) -> float:
        side = self.exchanger[end.tag].side(end.kind)
        value = side.outlet if end.is_outlet else side.inlet
        return math.nan if value is None else value

    def _guess(self, group: Sequence[End]) -> float:
        guesses = []
        for tag, kind, is_outlet in group:
            each = self.exchanger[tag]
            inlet, outlet = likely_ends(each.side(kind), kind, each.likely_duty)
            own, other = (outlet, inlet) if is_outlet else (inlet, outlet)
            near = None if other is None else other + (_GUESSED_RISE_K if is_outlet else -_GUESSED_RISE_K)
            guesses += [direction(kind) * value for value in (own, near) if value is not None][:1]
        return sum(guesses) / len(guesses) if guesses else 0.0

    def _thermometer(self, end: End) -> int:
        stream = self.exchanger[end.tag].side(end.kind).stream
        words = f"{stream or f'the {end.kind} side'} {'after' if end.is_outlet else 'before'} {end.tag}"
        return self._instrument(words, end.tag, stream, "temperature", self._read(end))

    def _duty(self, each: ListedExchanger, typical: float) -> int:
        if each.duty is None:
            return self._variable(each.likely_duty or typical)
        return self._instrument(each.tag, each.tag, "", "duty", each.duty)

    def _balance_side(self, each: ListedExchanger, kind: Kind) -> None:
        side, duty, sign = each.side(kind), self.duty[each.tag], direction(kind)
        if side.duty:
            own = self._instrument(f"{side.stream or kind} in {each.tag}", each.tag, side.stream, "duty", side.duty)
            self.equations.append(Balance((duty, own), lambda whole, its: whole - its))
        inlet, outlet = (self.temperature[End(each.tag, kind, is_outlet)] for is_outlet in (False, True))
        if side.cp and inlet != outlet and (side.span is not None or not side.is_utility):
            factors: dict[Measured, float] = (
                {"flow": side.flow, "specific_heat": side.cp / side.flow} if side.flow else {"cp": side.cp}
            )
            meters = [self._meter(each, kind, *factor) for factor in factors.items()]

            def imbalance(heat: float, t_in: float, t_out: float, *cp: float) -> float:
                return heat - sign * math.prod(cp) * (t_out - t_in)

            self.equations.append(Balance((duty, inlet, outlet, *meters), imbalance))

    def _meter(self, each: ListedExchanger, kind: Kind, quantity: Measured, value: float) -> int:
        """One figure in several rows of a stream is one instrument. It is named by its stream, if that has no other."""
        side = each.side(kind)
        key = side.stream, kind, quantity, f"{value:.9g}", side.is_utility and each.tag
        if key not in self._shared:
            metered = (
                other for other in self._sides(kind, *self.exchanger) if other.stream == side.stream and other.cp
            )
            figures = {other.flow if quantity == "flow" else other.cp for other in metered}
            has_others = side.is_utility or len(figures) > 1
            words = f"{side.stream or f'the {kind} side'} in {each.tag}" if has_others else side.stream
            self._shared[key] = self._instrument(words, each.tag, side.stream, quantity, value)
        return self._shared[key]

    def _join(self, joint: _Joint) -> None:
        """Branches that change phase do not mix by their CPs, so they have no balance."""
        if joint.ends:
            upstream, inlet = (self.temperature[end] for end in joint.ends)
            gap = Balance((inlet, upstream), operator.sub) if inlet != upstream else None
        elif any(side.shape or side.span == 0 for side in self._sides(joint.kind, joint.before)):
            gap = None
        else:
            gap = self._across(joint, lambda mixed, onward: onward.inlet - mixed.outlet)
        if gap:
            step, residual = self._variable(0.0), gap.residual
            self.steps[step] = Measurement(0.0, _OF_A_STEP * self._uncertainties.temperature)
            self.equations.append(Balance((step, *gap.variables), lambda own, *others: residual(*others) - own))

    def _across(self, joint: _Joint, residual: Callable[[Passage, Passage], float]) -> Balance:
        kind, before, after, _ = joint
        tags, sign = list(names_on((before, after))), direction(kind)

        def of_values(*values: float) -> float:
            passages = {
                tag: Passage(sign * values[3 * n], sign * values[3 * n + 1], values[3 * n + 2])
                for n, tag in enumerate(tags)
            }
            return residual(through((before,), passages), through((after,), passages))

        ends = ((*(self.temperature[End(tag, kind, out)] for out in (False, True)), self.duty[tag]) for tag in tags)
        return Balance([variable for own in ends for variable in own], of_values)

    def _instrument(self, words: str, tag: str, stream: str, quantity: Measured, value: float) -> int:
        key = "flow" if quantity == "cp" else quantity
        own = {folded(name): entry for name, entry in self._uncertainties.of.items()}
        entries = (own.get(folded(name)) for name in (tag, stream))
        chosen = next((entry for entry in entries if entry and key in entry.model_fields_set), self._uncertainties)
        uncertainty = getattr(chosen, key) * (1.0 if quantity == "temperature" else abs(value))
        variable = self._variable(value)
        self.readings[variable] = Reading(words, tag, stream, quantity, value, uncertainty, value)
        return variable

    def _variable(self, guess: float) -> int:
        self.start[len(self.start)] = guess
        return len(self.start) - 1

    def with_values(self, each: ListedExchanger, values: dict[int, float]) -> ListedExchanger:
        """A utility keeps only the temperatures that it had."""
        found = replace(each, duty=values[self.duty[each.tag]])
        for kind in KINDS:
            side = each.side(kind)
            inlet, outlet = (
                None if side.is_utility and math.isnan(self._read(end)) else values[self.temperature[end]]
                for end in (End(each.tag, kind, False), End(each.tag, kind, True))
            )
            found = found.with_side(kind, replace(side, inlet=inlet, outlet=outlet, cp=None, duty=None))
        return found


def _unlike_cps(one: Passage, other: Passage) -> float:
    return one.duty * (other.outlet - other.inlet) - other.duty * (one.outlet - one.inlet)


def _joints(path: Path, kind: Kind) -> Iterator[_Joint]:
    yield from (_Joint(kind, before, after, False) for before, after in pairwise(path))
    for split in (step for step in path if isinstance(step, Split)):
        first, *others = (branch.path[0] for branch in split.branches)
        yield from (_Joint(kind, first, other, True) for other in others)
        for branch in split.branches:
            yield from _joints(branch.path, kind)
