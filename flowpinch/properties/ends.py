"""Where a passage starts and finishes, by the model. The flowsheet's account of the phases is trusted over its own."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

from flowpinch.model.duty import Placed
from flowpinch.model.flowsheet import State
from flowpinch.properties.contents import Contents, kelvin, pascal, vapour_fraction
from flowpinch.properties.flash import Phase
from flowpinch.properties.fluid import Equilibrium, Fluid
from flowpinch.properties.passage import Passage
from flowpinch.properties.phases import FAILURES, Model, PropertyError

CLOSE_FIT_K = 2.0
_FURTHEST_SATURATION_K = 15.0
_FURTHEST_LN_PRESSURE = 0.5
_NEAR_BOILING_K = 0.3
_BOILING_POINT_ERROR_K = 3.5
_HEAT_ERROR = 0.25
_SAME_ENTHALPY = 0.2
_NEARLY_PURE = 0.99
_ROOM_TEMPERATURE_K = 300.0


class End(NamedTuple):
    state: Equilibrium
    enthalpy: float
    """At the flowsheet's temperature, which on a column's stage need not be the state's."""
    ambiguous: bool = False

    @classmethod
    def at(cls, state: Equilibrium, *, ambiguous: bool = False) -> End:
        return cls(state, state.enthalpy, ambiguous)


class Ends(NamedTuple):
    first: End
    last: End
    placed: Placed | None = None
    """Why one of them comes from the known heat, so that their difference only repeats that heat."""
    gain_by_temperatures: float | None = None
    """J/mol between the ends as they were stated, where the known heat has moved one."""


def find_ends(fluid: Fluid, contents: Contents, passage: Passage) -> Ends:
    inlet, outlet = passage.inlet, passage.outlet
    gain = None if passage.heat is None else passage.heat * contents.molar_mass
    guess = kelvin(outlet) or kelvin(inlet) or _typical_boiling_point(contents)

    def before(last: End, gain: float) -> End:
        return End.at(fluid.at_enthalpy(last.state.enthalpy - gain, pascal(inlet), last.state))

    def after(first: End, gain: float) -> End:
        return End.at(fluid.at_enthalpy(first.state.enthalpy + gain, pascal(outlet), first.state))

    def doubted(end: End, state: State) -> End:
        """The simulator's boiling point may be a few kelvin from the model's."""
        if vapour_fraction(state) is not None:
            return end
        return end._replace(ambiguous=_boils_within(fluid, end.state, _BOILING_POINT_ERROR_K))

    if gain is not None and _is_blank(outlet):
        first = _end(fluid, contents, inlet, guess, saturated=passage.saturated)
        return Ends(first, after(first, gain), "no temperature")
    last = _end(fluid, contents, outlet, guess, saturated=passage.saturated and not passage.subcooled)
    if gain is not None and _is_blank(inlet):
        return Ends(before(last, gain), doubted(last, outlet), "no temperature")
    first = _end(fluid, contents, inlet, guess, saturated=passage.saturated)
    placed: Placed = "at boiling"
    as_stated = None
    if gain is not None and not (first.ambiguous or last.ambiguous):
        placed, as_stated = "moved to boiling", last.enthalpy - first.enthalpy
        if math.isclose(as_stated, gain, rel_tol=_HEAT_ERROR):
            return Ends(first, last)
        first, last = doubted(first, inlet), doubted(last, outlet)
    if gain is None or not (first.ambiguous or last.ambiguous):
        return Ends(first, last)
    if not last.ambiguous:
        return Ends(before(last, gain), last, placed, as_stated)
    if first.ambiguous:
        first = End.at(fluid.at_vapour_fraction(float(gain < 0), pascal(inlet), guess))
    return Ends(first, after(first, gain), placed, as_stated)


def boiling_as_stated(model: Model, contents: Contents, passage: Passage) -> tuple[Passage, float]:
    """A pure fluid that has partly boiled at an end gives the simulator's boiling point away.

    This is the passage at the pressures that make the model agree, and by how many kelvin it did not.
    """
    ends = passage.inlet, passage.outlet
    boiling = next((end for end in ends if kelvin(end) and 0 < (vapour_fraction(end) or 0) < 1), None)
    if len(contents.feed) > 1 or boiling is None or (temperature := kelvin(boiling)) is None:
        return passage, 0.0
    own = _saturation_near(Fluid(model, contents.feed), 1.0, pascal(boiling), temperature)
    if own is None:
        return passage, 0.0
    ln_ratio = 0.0
    for _ in range(6):
        conditions = model.at(temperature, pascal(boiling) * math.exp(ln_ratio))
        ln_ratio += conditions.ln_fugacity_coefficients("liquid", contents.feed)[0]
        ln_ratio -= conditions.ln_fugacity_coefficients("vapour", contents.feed)[0]
        if abs(ln_ratio) > _FURTHEST_LN_PRESSURE:
            return passage, 0.0
    inlet, outlet = (end.model_copy(update={"pressure_bar": pascal(end) * math.exp(ln_ratio) / 1e5}) for end in ends)
    return replace(passage, inlet=inlet, outlet=outlet), abs(own.temperature - temperature)


def _is_blank(state: State) -> bool:
    return state.temperature_C is None and vapour_fraction(state) is None


def _end(fluid: Fluid, contents: Contents, state: State, guess: float, *, saturated: bool) -> End:
    """The model's state with the enthalpy that it gives to the flowsheet's phases, at the flowsheet's temperature."""
    temperature, pressure, fraction = kelvin(state), pascal(state), vapour_fraction(state)
    if temperature is None:
        if fraction is None:
            raise PropertyError("the stream has neither a temperature nor a vapour fraction")
        return End.at(fluid.at_vapour_fraction(fraction, pressure, guess))
    if fraction is None:
        return _by_temperature(fluid, temperature, pressure)
    phases = contents.phases(state)
    if phases is None:
        # Beside an inert gas a rounded fraction can belong to a far colder state, or to none.
        split = _saturation_near(fluid, fraction, pressure, temperature, within=math.inf)
        if split is None:
            return _by_temperature(fluid, temperature, pressure)
        if abs(split.temperature - temperature) < CLOSE_FIT_K:
            return End.at(split)
        phases = list(split.phases)
    if max(contents.feed) > _NEARLY_PURE and not all(fluid.can_exist(phase, temperature, pressure) for phase in phases):
        # Near its critical point, a cubic has no root for a phase that is even a little past its boiling point.
        split = _saturation_near(fluid, fraction, pressure, temperature)
        if split and all(fluid.can_exist(phase, split.temperature, pressure) for phase in split.phases):
            return End.at(split)
    return _by_phases(fluid, phases, temperature, pressure, fraction if saturated else None)


def _by_phases(fluid: Fluid, phases: list[Phase], temperature: float, pressure: float, on_stage: float | None) -> End:
    """`on_stage` is the vapour fraction of an end that is known to be saturated."""
    if len(phases) == 1:
        stated = fluid.restricted_to(phases[0].kind).at_temperature(temperature, pressure)
    else:
        stated = fluid.as_split(temperature, pressure, phases)
    if on_stage in (0, 1) and (boundary := _saturation_near(fluid, on_stage, pressure, temperature)):
        return End(boundary, stated.enthalpy)
    found = fluid.at_temperature(temperature, pressure, stated)
    if abs(found.enthalpy - stated.enthalpy) > _SAME_ENTHALPY:
        found = fluid.at_enthalpy(stated.enthalpy, pressure, found, _SAME_ENTHALPY)
    return End(found, stated.enthalpy)


def _by_temperature(fluid: Fluid, temperature: float, pressure: float) -> End:
    state = fluid.at_temperature(temperature, pressure)
    return End.at(state, ambiguous=_boils_within(fluid, state, _NEAR_BOILING_K))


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
