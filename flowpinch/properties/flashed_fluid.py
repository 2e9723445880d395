"""A stream's fluid as its own simulator flashes it, in place of a property model.

Every answer is read from the flowsheet's flash tables, and a running simulator is only asked to lengthen them. No point
ever changes once it is in a table, so a saved flowsheet gives exactly the answers that the simulator gave.
"""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from operator import attrgetter

from flowpinch.model.curve import Curve
from flowpinch.model.duty import Basis
from flowpinch.model.flowsheet import Flowsheet, MaterialStream, State
from flowpinch.model.live import LiveFlowsheet, without_traces
from flowpinch.model.quantities import FOUR_FIGURES, bar, celsius, say
from flowpinch.model.record import HOTTEST_C, ZERO_CELSIUS
from flowpinch.properties.flash_sampling import Flashed, disagree, first_past, sampled
from flowpinch.properties.heating_curve import fit_to_ends
from flowpinch.properties.phases import PropertyError
from flowpinch.properties.states import CLOSE_FIT_K, HeatingCurve, StateChange, pressure_bar, vapour_fraction

_SAME_KJ_KG = 1e-6
"""Less is floating-point error in an enthalpy."""
_SAME_PRESSURE = 1e-6
"""A share. A smaller drop in pressure moves no boiling point by a thousandth of a kelvin."""
_SAME_FRACTION = 1e-3
"""A state that is found by its temperature has its stated vapour fraction if it comes this close."""
_BOILING_K = 0.5
"""Within this of a boiling point, the vapour fraction places a state better than the temperature does."""


class FlashedFluid:
    def __init__(self, name: str, flowsheet: Flowsheet) -> None:
        self._stream, self._flowsheet = flowsheet.any_stream[name], flowsheet
        self._simulator = flowsheet.source or "the simulator"

    @classmethod
    def of(cls, change: StateChange, flowsheet: Flowsheet) -> FlashedFluid | None:
        """That of the first end that has flash tables, if either has."""
        names = (end.name for end in (change.inlet, change.outlet) if isinstance(end, MaterialStream))
        return next((cls(name, flowsheet) for name in names if name in flowsheet.flash_tables), None)

    def heat_gained(self, change: StateChange) -> float:
        """kJ/kg."""
        first, last = self._enthalpies(change)
        return last - first

    def heating_curve(self, change: StateChange) -> HeatingCurve:
        ends, enthalpies = (change.inlet, change.outlet), self._enthalpies(change)
        states = self._path(*zip(enthalpies, map(pressure_bar, ends), strict=True))
        first, last = states[0], states[-1]
        supply, target = self._temperature(change.inlet, first), self._temperature(change.outlet, last)
        heat = enthalpies[1] - enthalpies[0]
        shares = [0.0, *((state.enthalpy - first.enthalpy) / heat for state in states[1:-1]), 1.0]
        temperatures = fit_to_ends(shares, [state.temperature for state in states], supply, target)
        shift = max(abs(supply - first.temperature), abs(target - last.temperature))
        return HeatingCurve(
            shape=Curve(tuple(zip(shares, temperatures, strict=True))),
            heat=heat,
            basis=Basis("simulator", self._simulator, end_shift=shift),
            vapour_fractions=tuple(state.vapour_fraction for state in states),
        )

    def _temperature(self, end: State, flashed: Flashed) -> float:
        """A simulator can hold a stream in a state that is not in equilibrium, which its own flash then misses."""
        if end.temperature_C is None:
            return flashed.temperature
        if abs(end.temperature_C - flashed.temperature) > CLOSE_FIT_K:
            found, stated = celsius(flashed.temperature), celsius(end.temperature_C)
            raise PropertyError(say("the simulator's flash puts it at {}, where its stream is at {}", found, stated))
        return end.temperature_C

    def _enthalpies(self, change: StateChange) -> tuple[float, float]:
        """An end that says nothing of itself is placed by the change's heat."""
        first, last = self._enthalpy(change.inlet), self._enthalpy(change.outlet)
        if change.heat is not None:
            first = last - change.heat if first is None and last is not None else first
            last = first + change.heat if last is None and first is not None else last
        if first is None or last is None:
            raise PropertyError("the stream has neither a temperature nor a vapour fraction")
        return first, last

    def _enthalpy(self, state: State) -> float | None:
        temperature, pressure, fraction = state.temperature_C, pressure_bar(state), vapour_fraction(state)
        if isinstance(state, MaterialStream) and state.enthalpy_kJ_kg is not None:
            simulated = self._flowsheet.any_stream[state.name]
            if temperature is not None and (simulated.temperature_C, simulated.pressure_bar) == (temperature, pressure):
                return state.enthalpy_kJ_kg
        if temperature is None:
            return None if fraction is None else self._at_vapour_fraction(fraction, pressure).enthalpy
        found = self._where(attrgetter("temperature"), temperature, pressure, lambda t: t > temperature)
        if fraction is not None and abs(found.vapour_fraction - fraction) > _SAME_FRACTION:
            boiling = self._at_vapour_fraction(fraction, pressure)
            found = boiling if abs(boiling.temperature - temperature) <= _BOILING_K else found
        return found.enthalpy

    def _at_vapour_fraction(self, fraction: float, pressure: float) -> Flashed:
        """0 is the bubble point, and 1 the dew point."""
        return self._where(attrgetter("vapour_fraction"), fraction, pressure, lambda v: v > fraction or v == 1)

    def _where(
        self, quantity: Callable[[Flashed], float], value: float, pressure: float, is_above: Callable[[float], bool]
    ) -> Flashed:
        """The state nearest to the stream's own enthalpy at which a quantity that rises with it has this value."""
        isobar = self._isobar(pressure)
        own = _at_enthalpy(isobar, self._stream.enthalpy_kJ_kg or 0.0)
        direction = -1 if is_above(quantity(own)) else 1

        def is_past(state: Flashed) -> bool:
            return is_above(quantity(state)) == (direction > 0)

        def outwards(states: list[Flashed]) -> list[Flashed]:
            return [own, *(state for state in states[::direction] if direction * (state.enthalpy - own.enthalpy) > 0)]

        if not any(map(is_past, outwards(isobar))):
            self._require_the_simulator(pressure)
            isobar = self._lengthened(isobar, first_past(self._flash, outwards(isobar)[-1], direction, is_past))
        a, b = next(pair for pair in pairwise(outwards(isobar)) if is_past(pair[1]))
        return a.towards(b, (value - quantity(a)) / (quantity(b) - quantity(a)))

    def _path(self, start: tuple[float, float], end: tuple[float, float]) -> list[Flashed]:
        """The states from one enthalpy and pressure to another."""
        (low, its_pressure), (high, other_pressure) = sorted((start, end))
        if high - low <= _SAME_KJ_KG:
            return [_at_enthalpy(self._isobar_through(pressure, low), low) for _, pressure in (start, end)]
        if math.isclose(its_pressure, other_pressure, rel_tol=_SAME_PRESSURE):
            isobar = self._isobar_through(start[1], low, high)
            inner = (state for state in isobar if low + _SAME_KJ_KG < state.enthalpy < high - _SAME_KJ_KG)
            states = [_at_enthalpy(isobar, low), *inner, _at_enthalpy(isobar, high)]
        else:
            ends = (low, its_pressure), (high, other_pressure)
            states = self._table(lambda first, last: (first[:2], last[:2]) == ends) or self._kept(
                sampled(self._flash, self._flash(its_pressure, low), self._flash(other_pressure, high))
            )
        if any(map(disagree, states, states[1:])):
            raise PropertyError("the simulator's flashes disagree with each other")
        return states if start < end else states[::-1]

    def _isobar_through(self, pressure: float, *enthalpies: float) -> list[Flashed]:
        isobar = self._isobar(pressure)
        for enthalpy in enthalpies:
            if not isobar[0].enthalpy - _SAME_KJ_KG <= enthalpy <= isobar[-1].enthalpy + _SAME_KJ_KG:
                isobar = self._lengthened(isobar, self._flash(pressure, enthalpy))
        return isobar

    def _isobar(self, pressure: float) -> list[Flashed]:
        """A new one starts from the stream's own enthalpy, as if a valve had taken it there."""
        known = self._table(lambda first, last: first.pressure == last.pressure == pressure)
        return known or self._kept([self._flash(pressure, self._stream.enthalpy_kJ_kg or 0.0)])

    def _lengthened(self, isobar: list[Flashed], to: Flashed) -> list[Flashed]:
        if to.enthalpy > isobar[-1].enthalpy:
            return self._kept([*isobar[:-1], *sampled(self._flash, isobar[-1], to)], in_place_of=isobar)
        return self._kept([*sampled(self._flash, to, isobar[0]), *isobar[1:]], in_place_of=isobar)

    def _table(self, has_ends: Callable[[Flashed, Flashed], bool]) -> list[Flashed] | None:
        tables = self._flowsheet.flash_tables[self._stream.name]
        found = (table for table in tables if has_ends(Flashed(*table[0]), Flashed(*table[-1])))
        return next((list(map(Flashed._make, table)) for table in found), None)

    def _kept(self, states: list[Flashed], in_place_of: Sequence[Flashed] = ()) -> list[Flashed]:
        tables, name = self._flowsheet.flash_tables, self._stream.name
        tables[name] = (*(table for table in tables[name] if table != tuple(in_place_of)), tuple(states))
        return states

    def _flash(self, pressure: float, enthalpy: float) -> Flashed:
        flash = self._require_the_simulator(pressure).flashes[self._stream.name]
        try:
            temperature, fraction = map(float, flash(pressure, enthalpy))
        except Exception as error:
            raise PropertyError(f"the simulator's flash failed ({type(error).__name__}: {error})") from error
        if not (-ZERO_CELSIUS < temperature < HOTTEST_C and -_SAME_FRACTION <= fraction <= 1 + _SAME_FRACTION):
            raise PropertyError("the simulator's flash gave a temperature or a vapour fraction that is not possible")
        return Flashed(enthalpy, pressure, temperature, without_traces(fraction))

    def _require_the_simulator(self, pressure: float) -> LiveFlowsheet:
        if isinstance(self._flowsheet, LiveFlowsheet):
            return self._flowsheet
        cause = 'the flowsheet was saved without that flash of "{}" at {}, which only {} can add'
        raise PropertyError(say(cause, self._stream.name, bar(pressure, FOUR_FIGURES), self._simulator))


def _at_enthalpy(states: Sequence[Flashed], enthalpy: float) -> Flashed:
    index = bisect.bisect_left(states, enthalpy - _SAME_KJ_KG, key=attrgetter("enthalpy"))
    after = states[min(index, len(states) - 1)]
    if index in (0, len(states)) or after.enthalpy - enthalpy <= _SAME_KJ_KG:
        return after
    before = states[index - 1]
    return before.towards(after, (enthalpy - before.enthalpy) / (after.enthalpy - before.enthalpy))
