"""A stream's contents under one model: its equilibrium at any temperature, enthalpy or vapour fraction."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from flowpinch.properties.flash import EXACT, FOR_A_SAMPLE, ModelPhase, distribute_pair, flash_tp
from flowpinch.properties.phases import Conditions, Model, PhaseKind, PropertyError, Vector, largest_gap, normalised
from flowpinch.properties.roots import narrow

_TEMPERATURE_TOLERANCE_K = 1e-3
"""A thousandth of the default tolerance of the segments, so that flashes add nothing to their error."""
_COLDEST_K, _HOTTEST_K = 2.0, 6000.0
"""A search gives up beyond these, where helium is superfluid and every compound has dissociated."""
_FIRST_STEP_K = 0.02
"""The least first step of a search, which usually starts from a close neighbour."""
_LARGE_HEAT_CAPACITY = 20_000.0
"""J/(mol K), as of a mixture that is boiling. A first step that assumes it does not overshoot."""
_SAME_PHASE = 0.01
"""In mole fraction. Across a thousandth of a kelvin, one phase changes by less."""
ANOTHER_LIQUID = 0.3
"""In mole fraction. Liquids that differ by more, such as oil and water, are not one phase that has drifted."""


class Equilibrium(NamedTuple):
    temperature: float
    pressure: float
    enthalpy: float
    phases: tuple[ModelPhase, ...]

    @property
    def vapour_fraction(self) -> float:
        return sum([phase.share for phase in self.phases if phase.kind == "vapour"], 0.0)

    @property
    def kinds(self) -> list[PhaseKind]:
        return sorted([phase.kind for phase in self.phases])


class Fluid:
    """`only` rules out every other phase. `second_liquid` lets the liquid split, and is a guess at the new one."""

    def __init__(
        self, model: Model, feed: Vector, only: PhaseKind | None = None, second_liquid: Vector | None = None
    ) -> None:
        self._model, self._feed, self._only, self._second_liquid = model, feed, only, second_liquid
        self._flashed: dict[tuple[float, float], Equilibrium] = {}

    def as_split(self, temperature: float, pressure: float, phases: Sequence[ModelPhase]) -> Equilibrium:
        """With the phases that someone else found."""
        return _equilibrium(self._model.at(temperature, pressure), temperature, pressure, phases)

    def can_exist(self, phase: ModelPhase, temperature: float, pressure: float) -> bool:
        """If only as a metastable phase."""
        conditions = self._model.at(temperature, pressure)
        return not conditions.has_one_state(phase.fractions) or conditions.lone_phase(phase.fractions) == phase.kind

    def restricted_to(self, kind: PhaseKind | None) -> Fluid:
        return self if kind == self._only else Fluid(self._model, self._feed, kind, self._second_liquid)

    def at_temperature(self, temperature: float, pressure: float, near: Equilibrium | None = None) -> Equilibrium:
        if self._only == "vapour" or (self._only and not self._second_liquid):
            return self.as_split(temperature, pressure, [ModelPhase(self._only, self._feed, 1.0)])
        if (temperature, pressure) not in self._flashed:
            self._flashed[temperature, pressure] = self._flash(temperature, pressure, near)
        return self._flashed[temperature, pressure]

    def _flash(self, temperature: float, pressure: float, near: Equilibrium | None) -> Equilibrium:
        conditions = self._model.at(temperature, pressure)
        starts = self._starts(conditions, near)
        phases = flash_tp(conditions, self._feed, start := next(starts))
        # Near a critical point a real second phase is easily lost, so losing one that was expected is not believed.
        if _count(phases) < _count(start) and len(phases) < len(start):
            phases = max([phases, *(flash_tp(conditions, self._feed, other) for other in starts)], key=_count)
        return _equilibrium(conditions, temperature, pressure, phases)

    def with_phases_of(
        self, temperature: float, pressure: float, near: Equilibrium, within: float = EXACT
    ) -> Equilibrium:
        """Between two states with the same phases no other is looked for, so one phase needs no flash at all."""
        conditions = self._model.at(temperature, pressure)
        phases = flash_tp(conditions, self._feed, near.phases, within=within)
        if _count(phases) < len(near.phases):
            return self.at_temperature(temperature, pressure)
        return _equilibrium(conditions, temperature, pressure, phases)

    def at_enthalpy(
        self, enthalpy: float, pressure: float, near: Equilibrium, within: float = 0.0, *, same_phases: bool = False
    ) -> Equilibrium:
        """Any state `within` so many J/mol will do."""

        def excess(state: Equilibrium) -> float:
            return 0.0 if abs(state.enthalpy - enthalpy) <= within else state.enthalpy - enthalpy

        return self._solve(excess, pressure, near.temperature, near, same_phases)

    def at_vapour_fraction(self, fraction: float, pressure: float, temperature: float) -> Equilibrium:
        """At 0 and 1, the phase that is about to appear is there with no share."""
        inside = min(max(fraction, 1e-6), 1 - 1e-6)
        if inside != fraction:
            present, absent = self._pair(self._model.at(temperature, pressure))[:: 1 if fraction > 0.5 else -1]
            if saturated := self.at_boundary([ModelPhase(present.kind, self._feed)], absent, pressure, temperature):
                return saturated
        return self._solve(lambda state: state.vapour_fraction - inside, pressure, temperature, None)

    def at_boundary(
        self, present: Sequence[ModelPhase], newcomer: ModelPhase, pressure: float, temperature: float
    ) -> Equilibrium | None:
        """Where `newcomer` first appears beside `present`. None where it is lost, as near a critical point."""
        phases = [*present, newcomer]
        last: tuple[float, float] | None = None
        for _ in range(30):
            conditions = self._model.at(temperature, pressure)
            phases = flash_tp(conditions, self._feed, phases, incipient=1)
            if len(phases) <= len(present):
                return None
            gap = phases[-1].supersaturation
            if abs(gap) < EXACT:
                return _equilibrium(conditions, temperature, pressure, phases, keep_absent=True)
            if last and gap == last[1]:
                return None
            slope = (gap - last[1]) / (temperature - last[0]) if last else _typical_slope(newcomer.kind, temperature)
            last = temperature, gap
            temperature -= min(max(gap / slope, -0.1 * temperature), 0.1 * temperature)
        return None

    def _pair(self, conditions: Conditions) -> tuple[ModelPhase, ModelPhase]:
        vapour, liquid = ModelPhase("vapour", self._feed), ModelPhase("liquid", self._feed)
        return distribute_pair(self._feed, vapour, liquid, [-value for value in conditions.ln_volatilities()])

    def _starts(self, conditions: Conditions, near: Equilibrium | None) -> Iterator[Sequence[ModelPhase]]:
        if near and len(near.phases) == 1 + (self._only is None) + bool(self._second_liquid):
            yield near.phases
        yield self._with_liquids(*self._pair(conditions))
        feed, ratios = self._feed, [math.exp(value) for value in conditions.ln_volatilities()]
        heavier = normalised([z / ratio for z, ratio in zip(feed, ratios, strict=True)])
        yield self._with_liquids(ModelPhase("vapour", feed), ModelPhase("liquid", heavier))
        lighter = normalised([z * ratio for z, ratio in zip(feed, ratios, strict=True)])
        yield self._with_liquids(ModelPhase("vapour", lighter), ModelPhase("liquid", feed))

    def _with_liquids(self, vapour: ModelPhase, liquid: ModelPhase) -> list[ModelPhase]:
        liquids = [liquid]
        if second := self._second_liquid:
            unlike = normalised([x * (1.001 - other) ** 2 for x, other in zip(liquid.fractions, second, strict=True)])
            liquids = [ModelPhase("liquid", unlike), ModelPhase("liquid", second)]
        return liquids if self._only else [vapour, *liquids]

    def _solve(
        self,
        excess: Callable[[Equilibrium], float],
        pressure: float,
        temperature: float,
        near: Equilibrium | None,
        same_phases: bool = False,
    ) -> Equilibrium:
        """Find where `excess`, which rises with temperature, is zero. It jumps where a pure fluid boils."""
        sides: dict[bool, Equilibrium] = {}
        start, precision = near, FOR_A_SAMPLE if same_phases else EXACT

        def trial(at: float) -> float:
            nonlocal near
            if len(sides) == 2 and matching_phases(sides[False], sides[True]):
                nearest = min(sides.values(), key=lambda side: abs(side.temperature - at))
                near = self.with_phases_of(at, pressure, nearest, precision)
            elif start and same_phases:
                near = self.with_phases_of(at, pressure, start, precision)
            else:
                near = self.at_temperature(at, pressure, near)
            value = excess(near)
            sides[value > 0] = near
            return value

        value = trial(temperature)
        step = min(max(abs(value) / _LARGE_HEAT_CAPACITY, _FIRST_STEP_K), 10.0)
        while value and len(sides) < 2:
            last, last_value = temperature, value
            temperature = min(max(temperature - math.copysign(step, value), 0.8 * temperature), 1.2 * temperature)
            if not _COLDEST_K < temperature < _HOTTEST_K:
                raise PropertyError("no temperature gives the stream's enthalpy or vapour fraction")
            value = trial(temperature)
            by_secant = abs(value * (temperature - last) / (value - last_value)) if value != last_value else math.inf
            step = min(max(1.2 * by_secant, 2 * step), max(8 * step, 10.0))
        if not value:
            return sides[False]
        low, high = sides[False], sides[True]
        # With no phase boundary between them, a wider gap can be bridged by a straight line.
        tolerance = _FIRST_STEP_K if len(low.phases) == 1 and low.kinds == high.kinds else _TEMPERATURE_TOLERANCE_K
        if abs(high.temperature - low.temperature) > 2 * tolerance:
            narrow(trial, (low.temperature, excess(low)), (high.temperature, excess(high)), tolerance)
            low, high = sides[False], sides[True]
        return _by_lever_rule(low, high, excess(low) / (excess(low) - excess(high)))


def _count(phases: Sequence[ModelPhase]) -> int:
    return len([phase for phase in phases if phase.share > 0])


def _typical_slope(newcomer: PhaseKind, temperature: float) -> float:
    """Of ln K against temperature, by Trouton's rule."""
    return (10.6 if newcomer == "vapour" else -10.6) / temperature


def _equilibrium(
    conditions: Conditions,
    temperature: float,
    pressure: float,
    phases: Sequence[ModelPhase],
    *,
    keep_absent: bool = False,
) -> Equilibrium:
    present, enthalpy = [], 0.0
    for phase in phases:
        if phase.share > 0:
            present.append(phase)
            enthalpy += phase.share * conditions.enthalpy(phase.kind, phase.fractions)
    if not math.isfinite(enthalpy):
        raise PropertyError("an enthalpy was not finite")
    return Equilibrium(temperature, pressure, enthalpy, tuple(phases if keep_absent else present))


def distance(first: ModelPhase, second: ModelPhase) -> float:
    if first.kind != second.kind:
        return math.inf
    return largest_gap(first.fractions, second.fractions)


def matching_phases(a: Equilibrium, b: Equilibrium) -> list[ModelPhase] | None:
    """For each phase of `a`, the phase of `b` that it runs on into, if the two states have the same ones."""
    if (kinds := a.kinds) != b.kinds:
        return None
    if kinds.count("liquid") < 2:
        twins = list(b.phases if a.phases[0].kind == b.phases[0].kind else b.phases[::-1])
    else:
        twins = [min(b.phases, key=lambda other: distance(phase, other)) for phase in a.phases]
    unlike = any(p.kind == "liquid" and distance(p, q) > ANOTHER_LIQUID for p, q in zip(a.phases, twins, strict=True))
    return None if unlike or len(set(map(id, twins))) < len(twins) else twins


def _by_lever_rule(low: Equilibrium, high: Equilibrium, weight: float) -> Equilibrium:
    phases = [phase.with_share(phase.share * (1 - weight)) for phase in low.phases]
    for phase in high.phases:
        index = min(range(len(phases)), key=lambda i: distance(phases[i], phase))
        if low.kinds == high.kinds or distance(phases[index], phase) < _SAME_PHASE or _only_one(phase, low, high):
            phases[index] = phases[index].with_share(phases[index].share + phase.share * weight)
        else:
            phases.append(phase.with_share(phase.share * weight))
    return Equilibrium(
        low.temperature + weight * (high.temperature - low.temperature),
        low.pressure,
        low.enthalpy + weight * (high.enthalpy - low.enthalpy),
        tuple(phase for phase in phases if phase.share > 0),
    )


def _only_one(phase: ModelPhase, *states: Equilibrium) -> bool:
    return all(state.kinds.count(phase.kind) == 1 for state in states)
