"""The heating curve between two states. The model gives it its shape, and the simulator owns its ends."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, pairwise
from operator import add

from flowpinch.model.curve import Curve
from flowpinch.model.duty import Basis
from flowpinch.model.flowsheet import State
from flowpinch.model.immutable import immutable
from flowpinch.model.record import ZERO_CELSIUS
from flowpinch.properties.flash import FOR_A_SAMPLE, ModelPhase
from flowpinch.properties.fluid import ANOTHER_LIQUID, Equilibrium, Fluid, distance, matching_phases
from flowpinch.properties.phases import FAILURES, Model, PhaseKind, PropertyError, Vector, largest_gap, normalised
from flowpinch.properties.states import (
    CLOSE_FIT_K,
    Contents,
    EndStates,
    HeatingCurve,
    StateChange,
    boiling_as_stated,
    find_ends,
    kelvin,
    pascal,
    vapour_fraction,
)

STANDARD_K = 298.15
"""The temperature at which heats of formation are tabulated."""
IDEAL_GAS_PA = 1.0
"""At this pressure every vapour is ideal."""

_MOST_WATER_IN_AN_OIL = 0.15
"""A mole fraction. A liquid with more is a polar solvent, which a flowsheet would not lump with free water."""

_MOST_ENTROPY_OF_BOILING = 160.0
"""J/(mol K). Most liquids have about 88 and water has 109. The rest allows for a gas that leaves a solution."""
RESOLUTION_K = 0.2
"""How far the curve may bow between two samples. It is a fifth of the default tolerance of the segments."""
FLAT_K = 0.02
"""A stretch that spans less is boiling at one temperature, and needs no samples."""
LEAST_SHARE = 1e-5
"""Of the duty. A stretch with less heat can't move a target."""
MAX_DEPTH = 16
"""Halvings. After these, a stretch holds about that least share."""
_LEAST_HEAT_CAPACITY = 10.0
"""J/(mol K). It is half that of a monatomic gas, so no real fluid warms faster."""
_MOST_K_PER_LN_PRESSURE = 100.0
"""By Trouton's rule a boiling point moves by a tenth of itself, so this holds up to about 1000 K."""

_LEVEL_K = 3e-3
"""Temperatures this close differ only by the tolerance of the flashes."""


def heating_curve(model: Model, contents: Contents, change: StateChange, basis: Basis) -> HeatingCurve:
    """By the likeliest fluid if it fits the ends closely, or else by the one that fits them best."""
    change, shift = boiling_as_stated(model, contents, change)
    fits = [_Fit(fluid, contents, change, shift) for fluid in _fluids(model, contents, change)]
    if fits[1:] and fits[0].shift >= CLOSE_FIT_K:
        fits.sort(key=lambda fit: fit.shift)
    for fit in fits[:-1]:
        with suppress(*FAILURES):
            return fit.curve(basis)
    return fits[-1].curve(basis)


def from_the_ends(change: StateChange, molar_mass: float | None, cause: str) -> HeatingCurve:
    """The safest curve that the two ends allow, for a stream that no model can draw because of `cause`.

    A stream that stays in one phase is straight. In any other, the latent heat is put at the outlet's temperature,
    where it is hardest to match. With Δv as the change in vapour fraction, Trouton's rule bounds it, in kJ/kg:

        q_latent < Δv ΔS_vap T / M
    """
    supply, target = change.inlet.temperature_C, change.outlet.temperature_C
    if supply is None or target is None:
        raise PropertyError(cause)
    line, first, last = (
        Curve.straight(supply, target, 1.0),
        vapour_fraction(change.inlet),
        vapour_fraction(change.outlet),
    )
    if first is None or last is None or not change.heat or not molar_mass or change.saturated:
        return HeatingCurve(line, None, Basis("straight line", cause=cause))
    if _only_phase(change) and not any(
        phase.kind == "solid" for end in (change.inlet, change.outlet) for phase in end.phases
    ):
        return HeatingCurve(line, None, Basis("one phase", cause=cause), (first, last))
    latent = abs(last - first) * _MOST_ENTROPY_OF_BOILING * (max(supply, target) + ZERO_CELSIUS) / molar_mass
    if not latent:
        return HeatingCurve(line, None, Basis("straight line", cause=cause))
    shape = line.at_its_worst("cold" if change.heat > 0 else "hot", min(latent / abs(change.heat), 1.0))
    if shape.supply != supply or shape.target != target:
        shape = Curve.through(((0.0, supply), *shape.points, (1.0, target)))
    fractions = (*[first] * (len(shape.points) - 1), last)
    return HeatingCurve(shape, None, Basis("latent heat last", cause=cause), fractions)


def heat_gained(model: Model, contents: Contents, change: StateChange) -> float:
    """In kJ/kg, without the curve between the ends."""
    first, last, *_ = find_ends(next(_fluids(model, contents, change)), contents, change)
    return (last.enthalpy - first.enthalpy) / contents.molar_mass


def enthalpy_above_ideal_gas(model: Model, contents: Contents, state: State) -> float:
    """In kJ/kg, from the ideal gas at 25 °C, which is the state that heats of formation are given for."""
    change = StateChange(state, state)
    end = find_ends(next(_fluids(model, contents, change)), contents, change).first
    if end.ambiguous:
        raise PropertyError("nothing says how much of the stream has boiled")
    gas = model.at(STANDARD_K, IDEAL_GAS_PA).enthalpy("vapour", contents.feed)
    return (end.enthalpy - gas) / contents.molar_mass


def _fluids(model: Model, contents: Contents, change: StateChange) -> Iterator[Fluid]:
    """The likelier first."""
    only = _only_phase(change)
    if only == "vapour":
        return iter([Fluid(model, contents.feed, only)])
    return (fluid.restricted_to(only) for fluid in _with_and_without_a_split(model, contents, change))


@immutable
class _Fit:
    """A fluid, held against the simulator's ends."""

    fluid: Fluid
    contents: Contents
    change: StateChange
    least_shift: float

    @property
    def shift(self) -> float:
        """The furthest, in K, that it puts an end from the simulator's. It is endless if it can't find them."""
        try:
            return max(self.least_shift, largest_gap(self._stated, self._modelled))
        except FAILURES:
            return math.inf

    def curve(self, basis: Basis) -> HeatingCurve:
        (first, last, placed, as_stated), molar_mass = self._ends, self.contents.molar_mass
        heat = (last.enthalpy - first.enthalpy) / molar_mass
        if heat and heat * (last.state.enthalpy - first.state.enthalpy) <= 0:
            raise PropertyError("its boiling range is too far from the flowsheet's")
        sampler = Sampler(self.fluid, first.state, last.state, bridges_failures=basis.method == "straight pieces")
        states = sampler.states() if heat else [first.state, last.state]
        shares = [0.0, *map(sampler.share, states[1:-1]), 1.0]
        temperatures = fit_to_ends(shares, [state.temperature - ZERO_CELSIUS for state in states], *self._stated)
        return HeatingCurve(
            shape=Curve(tuple(zip(shares, temperatures, strict=True))),
            heat=heat,
            basis=replace(basis, end_shift=self.shift, placed=placed),
            vapour_fractions=tuple(state.vapour_fraction for state in states),
            ambiguous=first.ambiguous or last.ambiguous,
            heat_by_temperatures=None if as_stated is None else as_stated / molar_mass,
        )

    @cached_property
    def _ends(self) -> EndStates:
        return find_ends(self.fluid, self.contents, self.change)

    @property
    def _modelled(self) -> list[float]:
        return [end.state.temperature - ZERO_CELSIUS for end in (self._ends.first, self._ends.last)]

    @property
    def _stated(self) -> list[float]:
        return _end_temperatures((self.change.inlet, self.change.outlet), self._modelled)


def _only_phase(change: StateChange) -> PhaseKind | None:
    """The simulator knows best: what it has as one phase at both ends is that phase in between."""
    ends = change.inlet, change.outlet
    fractions = {vapour_fraction(end) for end in ends}
    if change.saturated or any(end.temperature_C is None for end in ends):
        return None
    return "vapour" if fractions == {1} else "liquid" if fractions == {0} else None


def _end_temperatures(ends: Sequence[State], modelled: Sequence[float]) -> list[float]:
    """An end with no temperature of its own is shifted as the other is."""
    stated = [end.temperature_C for end in ends]
    shift = next((given - own for given, own in zip(stated, modelled, strict=True) if given is not None), 0.0)
    found = [own + shift if given is None else given for given, own in zip(stated, modelled, strict=True)]
    if None in stated and abs(modelled[1] - modelled[0]) < _LEVEL_K:
        return [found[stated[0] is None]] * 2
    return found


def _with_and_without_a_split(model: Model, contents: Contents, change: StateChange) -> list[Fluid]:
    """In the order to try them. The flowsheet's account leads."""
    water, ends, whole = contents.water, (change.inlet, change.outlet), Fluid(model, contents.feed)
    for end in ends:
        liquids = _liquids(contents.phases(end) or ())
        if len(liquids) > 1 and all(phase.kind != "solid" for phase in end.phases):
            second = max(liquids, key=lambda x: max(x) if water is None else x[water])
            return [Fluid(model, contents.feed, second_liquid=second), whole]
    if water is None or len(contents.feed) == 1 or not model.liquid_can_split:
        return [whole]
    guess = normalised([1.0 if i == water else 1e-4 * z for i, z in enumerate(contents.feed)])
    splitting = Fluid(model, contents.feed, second_liquid=guess)
    try:
        denied = any(_denies_split(splitting, end, water) for end in ends if _liquids(contents.phases(end) or ()))
    except FAILURES:
        denied = True
    return [whole, splitting] if denied else [splitting, whole]


def _denies_split(fluid: Fluid, end: State, water: int) -> bool:
    """The model finds two liquids where the flowsheet has one. A bare "liquid" may still mean oil and water."""
    temperature = kelvin(end)
    liquids = _liquids(fluid.at_temperature(temperature, pascal(end)).phases) if temperature else []
    return len(liquids) > 1 and (bool(end.phases) or min(x[water] for x in liquids) > _MOST_WATER_IN_AN_OIL)


def _liquids(phases: Sequence[ModelPhase]) -> list[Vector]:
    return [phase.fractions for phase in phases if phase.kind == "liquid"]


@immutable
class Sampler:
    """As few states as will draw the curve, by halving, with every phase boundary among them.

    Pressure runs from one end to the other in step with the heat.
    """

    fluid: Fluid
    start: Equilibrium
    end: Equilibrium
    bridges_failures: bool = False
    """Where a flash fails, leave the stretch straight between its phase boundaries."""

    def states(self) -> list[Equilibrium]:
        return [self.start, *self._between(self.start, self.end, math.inf, 0), self.end]

    def share(self, state: Equilibrium) -> float:
        """Of the whole heat, from the start."""
        return (state.enthalpy - self.start.enthalpy) / (self.end.enthalpy - self.start.enthalpy)

    @property
    def _isobaric(self) -> bool:
        return math.isclose(self.start.pressure, self.end.pressure, rel_tol=1e-7)

    def _pressure(self, share: float) -> float:
        return self.start.pressure + min(max(share, 0.0), 1.0) * (self.end.pressure - self.start.pressure)

    def _between(self, a: Equilibrium, b: Equilibrium, outer_bow: float, depth: int) -> list[Equilibrium]:
        span = abs(b.temperature - a.temperature)
        if depth > MAX_DEPTH or self.share(b) - self.share(a) < LEAST_SHARE or (self._isobaric and span < FLAT_K):
            return []
        try:
            if knot := self._boundary(a, b):
                return self._around(a, *knot, b, depth)
            middle = self._middle(a, b)
            _check_step(a, middle)
            _check_step(middle, b)
        except FAILURES:
            if self.bridges_failures:
                return self._bubble_and_dew_points(a, b)
            raise
        if not self._lies_between(a, middle, b):
            return []
        weight = (middle.enthalpy - a.enthalpy) / (b.enthalpy - a.enthalpy)
        bow = abs(middle.temperature - a.temperature - weight * (b.temperature - a.temperature))
        if is_smooth(bow, outer_bow, span) and (a.kinds == middle.kinds == b.kinds or depth > MAX_DEPTH // 2):
            return [middle]
        return [*self._between(a, middle, bow, depth + 1), middle, *self._between(middle, b, bow, depth + 1)]

    def _bubble_and_dew_points(self, a: Equilibrium, b: Equilibrium) -> list[Equilibrium]:
        """Those that can be found between `a` and `b`, each sought from the end on its own side."""
        found = []
        for fraction, near in zip((0.0, 1.0), sorted((a, b), key=lambda state: state.enthalpy), strict=True):
            with suppress(*FAILURES):
                found.append(self.fluid.at_vapour_fraction(fraction, near.pressure, near.temperature))
        between = [state for state in found if self._lies_between(a, state, b, slack=-LEAST_SHARE)]
        return sorted(between, key=self.share) if a.kinds != b.kinds else []

    def _around(
        self, a: Equilibrium, before: Equilibrium, after: Equilibrium, b: Equilibrium, depth: int
    ) -> list[Equilibrium]:
        knots = [before] if self._lies_between(a, before, b) else []
        return [*self._between(a, before, math.inf, depth + 1), *knots, *self._between(after, b, math.inf, depth + 1)]

    def _lies_between(self, a: Equilibrium, state: Equilibrium, b: Equilibrium, slack: float = -1e-12) -> bool:
        return self.share(a) - slack < self.share(state) < self.share(b) + slack

    def _middle(self, a: Equilibrium, b: Equilibrium) -> Equilibrium:
        near = max(a, b, key=lambda state: len(state.phases))
        temperature = (a.temperature + b.temperature) / 2
        pressure = self._pressure((self.share(a) + self.share(b)) / 2)
        halfway = _halfway(a, b)
        # One flash at a temperature does the work of several at an enthalpy, if its pressure proves near enough.
        if a.kinds == b.kinds and abs(b.temperature - a.temperature) > 2 * pressure_effect_K(a.pressure, b.pressure):
            if halfway:
                middle = self.fluid.with_phases_of(temperature, pressure, halfway, FOR_A_SAMPLE)
            else:
                middle = self.fluid.at_temperature(temperature, pressure, near)
            if pressure_effect_K(pressure, self._pressure(self.share(middle))) < RESOLUTION_K / 2:
                return middle
        start = (halfway or near)._replace(temperature=temperature)
        enthalpy, heat = (a.enthalpy + b.enthalpy) / 2, abs(b.enthalpy - a.enthalpy)
        # It need only be near the middle, and so near that its pressure is right.
        within = heat / max(7.0, pressure_effect_K(a.pressure, b.pressure) / (RESOLUTION_K / 10))
        return self.fluid.at_enthalpy(enthalpy, pressure, start, within, same_phases=halfway is not None)

    def _boundary(self, a: Equilibrium, b: Equilibrium) -> tuple[Equilibrium, Equilibrium] | None:
        """Where one phase comes or goes between `a` and `b`: that state, as seen from each side."""
        fewer, more = sorted((a, b), key=lambda state: len(state.phases))
        if len(more.phases) != len(fewer.phases) + 1:
            return None
        gained = Counter(more.kinds) - Counter(fewer.kinds)
        if gained.total() != 1:
            return None
        newcomer = max(
            (phase for phase in more.phases if phase.kind in gained),
            key=lambda phase: min(distance(phase, old) for old in fewer.phases),
        )
        present = [phase for phase in more.phases if phase is not newcomer]
        state, pressure, expected = more, more.pressure, newcomer
        for _ in range(8):
            found = self.fluid.at_boundary(present, newcomer, pressure, state.temperature)
            if found is None or not all(phase.share for phase in found.phases[:-1]):
                return None
            state, pressure = found, self._pressure(self.share(found))
            *present, newcomer = state.phases
            if math.isclose(pressure, state.pressure, rel_tol=1e-5):
                break
        else:
            return None
        if not self._lies_between(a, state, b, slack=LEAST_SHARE):
            return None
        if distance(newcomer, expected) > ANOTHER_LIQUID and not self._is_stable_beyond(state, fewer):
            return None
        without = state._replace(phases=tuple(present))
        return (without, state) if fewer is a else (state, without)

    def _is_stable_beyond(self, boundary: Equilibrium, fewer: Equilibrium) -> bool:
        """The search can slip to a liquid that would form only later, as a trace of water does under a solvent."""
        beyond = boundary.temperature + math.copysign(FLAT_K, fewer.enthalpy - boundary.enthalpy)
        return len(self.fluid.at_temperature(beyond, boundary.pressure).phases) <= len(fewer.phases)


def is_smooth(bow: float, outer_bow: float, span: float) -> bool:
    """Whether a stretch of `span` K, whose middle is `bow` K off its chord, needs no more samples.

    An S-shaped curve crosses its chord in the middle, so the stretch around this one must be smooth as well.
    """
    return bow <= RESOLUTION_K and (outer_bow <= 8 * RESOLUTION_K or span <= 5 * RESOLUTION_K)


def _halfway(a: Equilibrium, b: Equilibrium) -> Equilibrium | None:
    """A start for the flash between two states, if each phase of one runs on into a phase of the other."""
    if not (twins := matching_phases(a, b)):
        return None
    return Equilibrium(a.temperature, a.pressure, a.enthalpy, tuple(map(_mean_of, a.phases, twins)))


def _mean_of(phase: ModelPhase, twin: ModelPhase) -> ModelPhase:
    fractions = [total / 2 for total in map(add, phase.fractions, twin.fractions)]
    return ModelPhase(phase.kind, fractions, (phase.share + twin.share) / 2)


def pressure_effect_K(pressure: float, other: float) -> float:
    """The most that this change of pressure could move a temperature."""
    return _MOST_K_PER_LN_PRESSURE * abs(math.log(other / pressure))


def _check_step(a: Equilibrium, b: Equilibrium) -> None:
    """Flashes that found different solutions show as a change of temperature that the heat can't account for."""
    rise = b.temperature - a.temperature
    sensible = (b.enthalpy - a.enthalpy) / _LEAST_HEAT_CAPACITY
    allowance = RESOLUTION_K + pressure_effect_K(a.pressure, b.pressure)
    if not min(sensible, 0) - allowance <= rise <= max(sensible, 0) + allowance:
        raise PropertyError("its flashes disagree with each other")


def fit_to_ends(shares: Sequence[float], temperatures: Sequence[float], first: float, last: float) -> list[float]:
    """Move `temperatures` so that they run from `first` to `last`.

    The shift changes where the temperature does, so boiling stays flat. What that can't take up is spread by heat.

    >>> fit_to_ends([0, 0.2, 1], [20, 103, 103], 20, 100)
    [20, 100, 100]
    """
    temperatures = list(accumulate(temperatures, _level_with))
    travelled = [0.0, *accumulate(abs(b - a) for a, b in pairwise(temperatures))]
    travel = travelled[-1]
    first_shift = first - temperatures[0]
    change = last - temperatures[-1] - first_shift
    by_travel = min(max(change, -travel), travel)
    inner = [
        temperature + first_shift + (by_travel * so_far / travel if travel else 0.0) + (change - by_travel) * share
        for share, temperature, so_far in zip(shares, temperatures, travelled, strict=True)
    ]
    return [first, *(_level_with(last, _level_with(first, t, 1e-9), 1e-9) for t in inner[1:-1]), last]


def _level_with(level: float, temperature: float, within: float = _LEVEL_K) -> float:
    return level if abs(temperature - level) < within else temperature
