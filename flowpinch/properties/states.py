"""A stream's contents, and the two states between which a duty takes it, in the property model's terms."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from flowpinch.model.curve import Curve
from flowpinch.model.duty import Basis, Placed
from flowpinch.model.flowsheet import Composition, State
from flowpinch.model.immutable import immutable
from flowpinch.model.record import ZERO_CELSIUS
from flowpinch.properties.compounds import Component
from flowpinch.properties.flash import ModelPhase
from flowpinch.properties.fluid import Equilibrium, Fluid
from flowpinch.properties.phases import FAILURES, Model, PhaseKind, PropertyError, normalised, weighted

_TRACE = 1e-6
"""A mole fraction. A part in a million carries no heat that a curve could show."""
_PURE = 0.999
"""A mole fraction. Above it, a stream may go to a model of one fluid, such as the steam tables."""

_A_LITTLE = 0.02
"""By mass. So much ash or salt changes a fluid's duty by less than two good models differ."""
CLOSE_FIT_K = 2.0
"""A model that finds an end within this of the simulator's is as near as two good models come."""
_FURTHEST_SATURATION_K = 15.0
"""A bubble or dew point further than this from a stage's temperature is set by a trace of gas, and is not used."""
_FURTHEST_LN_PRESSURE = 0.5
"""The most that a pressure is moved to match the simulator's boiling point. It is about 15 K for water."""
_NEAR_BOILING_K = 0.3
"""A typed temperature this near to boiling may be a rounded boiling point."""
_BOILING_POINT_ERROR_K = 3.5
"""How far a cubic equation of state may misplace a boiling point."""
_HEAT_ERROR = 0.25
"""Of a duty. Models of one phase differ by less, so a larger gap may be latent heat."""
_SAME_ENTHALPY = 0.2
"""J/mol, which is under a hundredth of a kelvin for any fluid."""
_NEARLY_PURE = 0.99
"""A mole fraction. Such a stream boils over so narrow a range that a phase can lose its root."""
_ROOM_TEMPERATURE_K = 300.0
"""Where a search starts when nothing better is known."""


@immutable
class StateChange:
    """A stream's way from one state to another. An end with no temperature is found from its vapour fraction."""

    inlet: State
    outlet: State
    package: str | None = None
    heat: float | None = None
    """kJ/kg gained, if known. It places an inlet that has no temperature, or an end that may or may not have boiled."""
    saturated: bool = False
    """An end that is all vapour or all liquid is at its dew or bubble point, as on a column's stage."""
    subcooled: bool = False
    """The outlet is excepted from that."""

    def __hash__(self) -> int:
        """A state holds dictionaries, so it has no hash of its own."""
        ends = ((end.temperature_C, end.pressure_bar, *end.fractions.values()) for end in (self.inlet, self.outlet))
        return hash((*ends, self.heat))


@immutable
class HeatingCurve:
    shape: Curve
    """For a duty of 1."""
    heat: float | None
    """kJ/kg gained, by the model. It only repeats the change's where `basis.placed` is set."""
    basis: Basis
    vapour_fractions: tuple[float, ...] = ()
    ambiguous: bool = False
    """An end is at its boiling point, and nothing says how much has boiled."""
    heat_by_temperatures: float | None = None
    """kJ/kg gained between the ends as they were stated, where the change's heat has moved one."""


@immutable
class Contents:
    components: tuple[Component, ...]
    feed: tuple[float, ...]

    @classmethod
    def of(cls, state: State, component: Callable[[str], Component]) -> Contents:
        """Traces are left out: they carry no heat, and would only blur a pure fluid's boiling point."""
        amounts = state.mole_fractions or {
            name: mass / component(name).molar_mass for name, mass in (state.mass_fractions or {}).items() if mass
        }
        total = sum(amounts.values())
        kept = {name: amount for name, amount in sorted(amounts.items()) if amount > _TRACE * total}
        if not kept:
            raise PropertyError("the stream has no composition")
        return cls(tuple(map(component, kept)), tuple(normalised(list(kept.values()))))

    @property
    def molar_mass(self) -> float:
        return weighted(self.feed, [component.molar_mass for component in self.components])

    def without_impurities(self) -> Contents:
        share, main = max(zip(self.feed, self.components, strict=True), key=lambda pair: pair[0])
        return Contents((main,), (1.0,)) if share > _PURE else self

    def without_the_unmodelled(self) -> Contents:
        """A little ash, salt or unknown tar takes its heat much as the fluid does. No model covers more."""
        pairs = list(zip(self.components, self.feed, strict=True))
        others = {each: z * each.molar_mass for each, z in pairs if each.given.form or each.is_unknown}
        if others and sum(others.values()) <= _A_LITTLE * self.molar_mass:
            components, feed = zip(*((each, z) for each, z in pairs if each not in others), strict=True)
            return Contents(components, tuple(normalised(feed)))
        if main := max((each for each in others if each.given.form), key=others.__getitem__, default=None):
            raise PropertyError(f'it holds {main.given.form}s, such as "{main.name}", which no model here covers')
        return self

    def named(self, fractions: Sequence[float]) -> Composition:
        return {component.name: fraction for component, fraction in zip(self.components, fractions, strict=True)}

    def phases(self, state: State) -> list[ModelPhase] | None:
        """The flowsheet's own phase split, where it gives one. Solids count as liquid."""
        if kind := lone_kind(state):
            return [ModelPhase(kind, self.feed, 1.0)]
        phases = []
        for phase in state.phases:
            fractions = [phase.mole_fractions.get(component.name, 0.0) + 1e-30 for component in self.components]
            if sum(fractions) > _TRACE:
                kind = "vapour" if phase.kind == "vapour" else "liquid"
                phases.append(ModelPhase(kind, normalised(fractions), phase.fraction))
        return phases if self._adds_up(phases) else None

    @property
    def water(self) -> int | None:
        return next((i for i, component in enumerate(self.components) if component.is_water), None)

    def _adds_up(self, phases: Sequence[ModelPhase]) -> bool:
        """A stale stream can hold the phases of another composition."""
        shares = [phase.share for phase in phases]
        columns = zip(*(phase.fractions for phase in phases), strict=True)
        return bool(phases) and all(
            abs(weighted(shares, x) - z) < 0.01 for x, z in zip(columns, self.feed, strict=True)
        )


def lone_kind(state: State) -> PhaseKind | None:
    if len(state.phases) > 1:
        return None
    if state.phases:
        return "vapour" if state.phases[0].kind == "vapour" else "liquid"
    return "vapour" if state.vapour_fraction == 1 else "liquid" if state.vapour_fraction == 0 else None


def vapour_fraction(state: State) -> float | None:
    if state.phases:
        return sum(phase.fraction for phase in state.phases if phase.kind == "vapour")
    return state.vapour_fraction


def kelvin(state: State) -> float | None:
    return None if state.temperature_C is None else state.temperature_C + ZERO_CELSIUS


def pressure_bar(state: State) -> float:
    if state.pressure_bar is None:
        raise PropertyError("the stream has no pressure")
    return state.pressure_bar


def pascal(state: State) -> float:
    return pressure_bar(state) * 1e5


class EndState(NamedTuple):
    state: Equilibrium
    enthalpy: float
    """At the flowsheet's temperature, which on a column's stage need not be the state's."""
    ambiguous: bool = False

    @classmethod
    def at(cls, state: Equilibrium, *, ambiguous: bool = False) -> EndState:
        return cls(state, state.enthalpy, ambiguous)


class EndStates(NamedTuple):
    first: EndState
    last: EndState
    placed: Placed | None = None
    """Why one of them comes from the known heat, so that their difference only repeats that heat."""
    gain_by_temperatures: float | None = None
    """J/mol between the ends as they were stated, where the known heat has moved one."""


def find_ends(fluid: Fluid, contents: Contents, change: StateChange) -> EndStates:
    inlet, outlet = change.inlet, change.outlet
    gain = None if change.heat is None else change.heat * contents.molar_mass
    guess = kelvin(outlet) or kelvin(inlet) or _typical_boiling_point(contents)

    def before(last: EndState, gain: float) -> EndState:
        return EndState.at(fluid.at_enthalpy(last.state.enthalpy - gain, pascal(inlet), last.state))

    def after(first: EndState, gain: float) -> EndState:
        return EndState.at(fluid.at_enthalpy(first.state.enthalpy + gain, pascal(outlet), first.state))

    def doubted(end: EndState, state: State) -> EndState:
        """The simulator's boiling point may be a few kelvin from the model's."""
        if vapour_fraction(state) is not None:
            return end
        return end._replace(ambiguous=_boils_within(fluid, end.state, _BOILING_POINT_ERROR_K))

    if gain is not None and _is_blank(outlet):
        first = _end(fluid, contents, inlet, guess, saturated=change.saturated)
        return EndStates(first, after(first, gain), "no temperature")
    last = _end(fluid, contents, outlet, guess, saturated=change.saturated and not change.subcooled)
    if gain is not None and _is_blank(inlet):
        return EndStates(before(last, gain), doubted(last, outlet), "no temperature")
    first = _end(fluid, contents, inlet, guess, saturated=change.saturated)
    placed: Placed = "at boiling"
    as_stated = None
    if gain is not None and not (first.ambiguous or last.ambiguous):
        placed, as_stated = "moved to boiling", last.enthalpy - first.enthalpy
        if math.isclose(as_stated, gain, rel_tol=_HEAT_ERROR):
            return EndStates(first, last)
        first, last = doubted(first, inlet), doubted(last, outlet)
    if gain is None or not (first.ambiguous or last.ambiguous):
        return EndStates(first, last)
    if not last.ambiguous:
        return EndStates(before(last, gain), last, placed, as_stated)
    if first.ambiguous:
        first = EndState.at(fluid.at_vapour_fraction(float(gain < 0), pascal(inlet), guess))
    return EndStates(first, after(first, gain), placed, as_stated)


def boiling_as_stated(model: Model, contents: Contents, change: StateChange) -> tuple[StateChange, float]:
    """A pure fluid that has partly boiled at an end gives the simulator's boiling point away.

    This is the change at the pressures that make the model agree, and by how many kelvin it did not.
    """
    ends = change.inlet, change.outlet
    boiling = next((end for end in ends if kelvin(end) and 0 < (vapour_fraction(end) or 0) < 1), None)
    if len(contents.feed) > 1 or boiling is None or (temperature := kelvin(boiling)) is None:
        return change, 0.0
    own = _saturation_near(Fluid(model, contents.feed), 1.0, pascal(boiling), temperature)
    if own is None:
        return change, 0.0
    ln_ratio = 0.0
    for _ in range(6):
        conditions = model.at(temperature, pascal(boiling) * math.exp(ln_ratio))
        ln_ratio += conditions.ln_fugacity_coefficients("liquid", contents.feed)[0]
        ln_ratio -= conditions.ln_fugacity_coefficients("vapour", contents.feed)[0]
        if abs(ln_ratio) > _FURTHEST_LN_PRESSURE:
            return change, 0.0
    inlet, outlet = (end.model_copy(update={"pressure_bar": pascal(end) * math.exp(ln_ratio) / 1e5}) for end in ends)
    return replace(change, inlet=inlet, outlet=outlet), abs(own.temperature - temperature)


def _is_blank(state: State) -> bool:
    return state.temperature_C is None and vapour_fraction(state) is None


def _end(fluid: Fluid, contents: Contents, state: State, guess: float, *, saturated: bool) -> EndState:
    """The model's state with the enthalpy that it gives to the flowsheet's phases, at the flowsheet's temperature."""
    temperature, pressure, fraction = kelvin(state), pascal(state), vapour_fraction(state)
    if temperature is None:
        if fraction is None:
            raise PropertyError("the stream has neither a temperature nor a vapour fraction")
        return EndState.at(fluid.at_vapour_fraction(fraction, pressure, guess))
    if fraction is None:
        return _by_temperature(fluid, temperature, pressure)
    phases = contents.phases(state)
    if phases is None:
        # Beside an inert gas a rounded fraction can belong to a far colder state, or to none.
        split = _saturation_near(fluid, fraction, pressure, temperature, within=math.inf)
        if split is None:
            return _by_temperature(fluid, temperature, pressure)
        if abs(split.temperature - temperature) < CLOSE_FIT_K:
            return EndState.at(split)
        phases = list(split.phases)
    if max(contents.feed) > _NEARLY_PURE and not all(fluid.can_exist(phase, temperature, pressure) for phase in phases):
        # Near its critical point, a cubic has no root for a phase that is even a little past its boiling point.
        split = _saturation_near(fluid, fraction, pressure, temperature)
        if split and all(fluid.can_exist(phase, split.temperature, pressure) for phase in split.phases):
            return EndState.at(split)
    return _by_phases(fluid, phases, temperature, pressure, fraction if saturated else None)


def _by_phases(
    fluid: Fluid, phases: list[ModelPhase], temperature: float, pressure: float, on_stage: float | None
) -> EndState:
    """`on_stage` is the vapour fraction of an end that is known to be saturated."""
    if len(phases) == 1:
        stated = fluid.restricted_to(phases[0].kind).at_temperature(temperature, pressure)
    else:
        stated = fluid.as_split(temperature, pressure, phases)
    if on_stage in (0, 1) and (boundary := _saturation_near(fluid, on_stage, pressure, temperature)):
        return EndState(boundary, stated.enthalpy)
    found = fluid.at_temperature(temperature, pressure, stated)
    if abs(found.enthalpy - stated.enthalpy) > _SAME_ENTHALPY:
        found = fluid.at_enthalpy(stated.enthalpy, pressure, found, _SAME_ENTHALPY)
    return EndState(found, stated.enthalpy)


def _by_temperature(fluid: Fluid, temperature: float, pressure: float) -> EndState:
    state = fluid.at_temperature(temperature, pressure)
    return EndState.at(state, ambiguous=_boils_within(fluid, state, _NEAR_BOILING_K))


def _boils_within(fluid: Fluid, state: Equilibrium, margin: float) -> bool:
    below, above = (fluid.at_temperature(state.temperature + step, state.pressure) for step in (-margin, margin))
    # An entropy step of 1 J/(mol K) tells boiling from a supercritical fluid that only changes its name.
    return above.vapour_fraction - below.vapour_fraction > 0.5 and above.enthalpy - below.enthalpy > state.temperature


def _saturation_near(
    fluid: Fluid, fraction: float, pressure: float, temperature: float, within: float = _FURTHEST_SATURATION_K
) -> Equilibrium | None:
    """A trace of hydrogen can put the model's bubble point hundreds of kelvin from the column's."""
    try:
        boundary = fluid.at_vapour_fraction(fraction, pressure, temperature)
    except FAILURES:
        return None
    return boundary if abs(boundary.temperature - temperature) < within else None


def _typical_boiling_point(contents: Contents) -> float:
    try:
        return 0.7 * sum(z * c.critical.temperature for z, c in zip(contents.feed, contents.components, strict=True))
    except PropertyError:
        return _ROOM_TEMPERATURE_K
