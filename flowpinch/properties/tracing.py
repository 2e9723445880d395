"""A heating curve between two states of one stream, under one model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from flowpinch.model.curve import Curve
from flowpinch.model.duty import Basis
from flowpinch.model.flowsheet import State
from flowpinch.model.record import ZERO_CELSIUS
from flowpinch.properties.contents import Contents, vapour_fraction
from flowpinch.properties.ends import CLOSE_FIT_K, boiling_as_stated, find_ends
from flowpinch.properties.fitting import LEVEL_K, fit_to_ends
from flowpinch.properties.fluid import Fluid
from flowpinch.properties.liquids import second_liquids
from flowpinch.properties.passage import Passage, Trace
from flowpinch.properties.phases import FAILURES, Model, PhaseKind, PropertyError
from flowpinch.properties.sampling import Sampler

STANDARD_K = 298.15
IDEAL_GAS_PA = 1.0
"""At this pressure every vapour is ideal."""


def trace(model: Model, contents: Contents, passage: Passage, basis: Basis) -> Trace:
    passage, shift = boiling_as_stated(model, contents, passage)
    fluids = list(_fluids(model, contents, passage))
    found: list[Trace] = []
    for fluid in fluids:
        try:
            found.append(_trace(fluid, contents, passage, replace(basis, end_shift=shift)))
        except FAILURES:
            if fluid is fluids[-1] and not found:
                raise
        if found and found[-1].basis.end_shift < CLOSE_FIT_K:
            break
    return min(found, key=lambda each: each.basis.end_shift)


def heat_gained(model: Model, contents: Contents, passage: Passage) -> float:
    """In kJ/kg, without the curve between the ends."""
    first, last, *_ = find_ends(next(_fluids(model, contents, passage)), contents, passage)
    return (last.enthalpy - first.enthalpy) / contents.molar_mass


def enthalpy_above_ideal_gas(model: Model, contents: Contents, state: State) -> float:
    """In kJ/kg, from the ideal gas at 25 °C, which is the state that heats of formation are given for."""
    passage = Passage(state, state)
    end = find_ends(next(_fluids(model, contents, passage)), contents, passage).first
    if end.ambiguous:
        raise PropertyError("nothing says how much of the stream has boiled")
    gas = model.at(STANDARD_K, IDEAL_GAS_PA).enthalpy("vapour", contents.feed)
    return (end.enthalpy - gas) / contents.molar_mass


def _fluids(model: Model, contents: Contents, passage: Passage) -> Iterator[Fluid]:
    """With and without a second liquid, the likelier first."""
    only = _only_phase(passage)
    guesses = [None] if only == "vapour" else second_liquids(model, contents, (passage.inlet, passage.outlet))
    return (Fluid(model, contents.feed, only, guess) for guess in guesses)


def _trace(fluid: Fluid, contents: Contents, passage: Passage, basis: Basis) -> Trace:
    first, last, placed, as_stated = find_ends(fluid, contents, passage)
    heat = (last.enthalpy - first.enthalpy) / contents.molar_mass
    if heat and heat * (last.state.enthalpy - first.state.enthalpy) <= 0:
        raise PropertyError("its boiling range is too far from the flowsheet's")
    sampler = Sampler(fluid, first.state, last.state, forgiving=basis.method == "straight pieces")
    states = sampler.states() if heat else [first.state, last.state]
    shares = [0.0, *map(sampler.share, states[1:-1]), 1.0]
    modelled = [state.temperature - ZERO_CELSIUS for state in states]
    supply, target = _end_temperatures((passage.inlet, passage.outlet), (modelled[0], modelled[-1]))
    shift = max(basis.end_shift, abs(supply - modelled[0]), abs(target - modelled[-1]))
    return Trace(
        shape=Curve(tuple(zip(shares, fit_to_ends(shares, modelled, supply, target), strict=True))),
        heat=heat,
        basis=replace(basis, end_shift=shift, placed=placed),
        vapour_fractions=tuple(state.vapour_fraction for state in states),
        ambiguous=first.ambiguous or last.ambiguous,
        heat_by_temperatures=None if as_stated is None else as_stated / contents.molar_mass,
    )


def _only_phase(passage: Passage) -> PhaseKind | None:
    """The simulator knows best: what it has as one phase at both ends is that phase in between."""
    ends = passage.inlet, passage.outlet
    fractions = {vapour_fraction(end) for end in ends}
    if passage.saturated or any(end.temperature_C is None for end in ends):
        return None
    return "vapour" if fractions == {1} else "liquid" if fractions == {0} else None


def _end_temperatures(ends: Sequence[State], modelled: Sequence[float]) -> list[float]:
    """An end with no temperature of its own is shifted as the other is."""
    stated = [end.temperature_C for end in ends]
    shift = next((given - own for given, own in zip(stated, modelled, strict=True) if given is not None), 0.0)
    found = [own + shift if given is None else given for given, own in zip(stated, modelled, strict=True)]
    if None in stated and abs(modelled[1] - modelled[0]) < LEVEL_K:
        return [found[stated[0] is None]] * 2
    return found
