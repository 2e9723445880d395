"""A stream's curve at a temperature or a pressure that the simulation never had it at."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

from flowpinch.extract.plant import Plant
from flowpinch.model.curve import Curve, Kind, direction
from flowpinch.model.flowsheet import MaterialStream, State
from flowpinch.model.immutable import immutable
from flowpinch.model.quantities import FOUR_FIGURES, bar, say
from flowpinch.properties.phases import PropertyError
from flowpinch.properties.states import HeatingCurve, StateChange
from flowpinch.properties.thermodynamics import Thermodynamics

_COMPRESSION = 1.1
"""A ratio of pressures. Up to it a vapour only makes up a drop in pressure; beyond it, it needs a compressor."""

_SATURATED_K = 0.5
"""An end this close to where boiling starts or stops is saturated, to the accuracy of the model."""


class Leg(NamedTuple):
    """A stream taken from its simulated state to another."""

    kind: Kind
    curve: Curve

    @property
    def heat_added(self) -> float:
        return direction(self.kind) * self.curve.duty

    @classmethod
    def straight(cls, supply: float, target: float, heat_capacity_flow: float) -> Leg:
        curve = Curve.straight(supply, target, heat_capacity_flow * abs(target - supply))
        return cls("cold" if target > supply else "hot", curve)


def has_composition(stream: State) -> bool:
    return bool((stream.fractions) and stream.pressure_bar)


def modelled_leg(stream: MaterialStream, to: State, plant: Plant) -> Leg:
    """By the stream's own property model. Any drop in pressure is taken first, as it would be in a valve."""
    change = StateChange(stream, to, stream.package)
    if (to.pressure_bar or 0) > _COMPRESSION * (stream.pressure_bar or 0) and _has_vapour(stream, change, plant):
        raise PropertyError(f'the vapour in "{stream.name}" would have to be compressed')
    if not math.isclose(stream.pressure_bar or 0, to.pressure_bar or 0, rel_tol=0.05):
        let_down = stream.brought_to(to.pressure_bar)
        change = StateChange(let_down, to, stream.package, plant.thermodynamics.heat_gained(change))
    heating = _modelled_curve(change, plant)
    heat = change.heat or heating.heat or 0.0
    return Leg("cold" if heat > 0 else "hot", heating.shape.with_duty(abs(heat) * plant.mass_flow(stream)))


def _has_vapour(stream: MaterialStream, change: StateChange, plant: Plant) -> bool:
    if stream.vapour_fraction is None:
        return any(_modelled_curve(change, plant).vapour_fractions[:1])
    return stream.vapour_fraction > 0


def _modelled_curve(change: StateChange, plant: Plant) -> HeatingCurve:
    heating = plant.thermodynamics.heating_curve(change)
    if heating.heat is None:
        raise PropertyError(heating.basis.cause or "its model gives no enthalpy")
    return heating


def _refuse_a_fallback(heating: HeatingCurve) -> None:
    """A curve that is drawn from its ends alone can't be taken to another pressure."""
    if heating.heat is None and heating.basis.cause:
        raise PropertyError(heating.basis.cause)


@immutable
class PressureModel:
    """The model moves the curve; the simulator's duty and temperatures still anchor it."""

    simulated: Curve
    change: StateChange
    thermodynamics: Thermodynamics
    saturated: tuple[bool, bool]
    fractions: tuple[float, float]
    baseline: HeatingCurve | None = None

    @classmethod
    def of(cls, simulated: Curve, change: StateChange, thermodynamics: Thermodynamics) -> PressureModel:
        heating = thermodynamics.heating_curve(change)
        fractions = heating.vapour_fractions
        _refuse_a_fallback(heating)
        if not fractions or abs(fractions[-1] - fractions[0]) < 0.01:
            raise PropertyError("it neither boils nor condenses, so its pressure makes no difference")
        changing = [t for (_, t), a, b in zip(heating.shape.points, fractions, fractions[1:], strict=False) if a != b]
        changed = [
            t for (_, t), a, b in zip(heating.shape.points[1:], fractions, fractions[1:], strict=False) if a != b
        ]
        saturated = (
            abs(changing[0] - heating.shape.supply) < _SATURATED_K,
            abs(changed[-1] - heating.shape.target) < _SATURATED_K,
        )
        model = cls(simulated, change, thermodynamics, saturated, (fractions[0], fractions[-1]))
        return replace(model, baseline=model._heating_curve(0.0))

    @property
    def pressure(self) -> float:
        return self.change.outlet.pressure_bar or 0.0

    def curve(self, rise: float) -> Curve:
        heating, baseline = self._heating_curve(rise), self.baseline
        assert baseline is not None and baseline.heat and heating.heat
        # A column's duty follows its reflux, which only the simulator can find again.
        ratio = 1.0 if self.change.saturated else heating.heat / baseline.heat
        if ratio <= 0:
            raise PropertyError(say("at {} its heat would go the other way", bar(self.pressure + rise, FOUR_FIGURES)))
        first, last = self.simulated.supply - baseline.shape.supply, self.simulated.target - baseline.shape.target
        shift = last if self._is_a_kettle else (first + last) / 2 if all(self.saturated) else None
        points = ((q, t + (first + (last - first) * q if shift is None else shift)) for q, t in heating.shape.points)
        curve = Curve(tuple(points)).with_duty(self.simulated.duty * ratio)
        return curve.at_its_worst("cold") if self._is_a_kettle else curve

    @property
    def _is_a_kettle(self) -> bool:
        boils = self.fractions[1] > self.fractions[0]
        return self.change.saturated and boils and self.simulated.supply == self.simulated.target

    def note(self, rise: float) -> str:
        held = " Its duty is as simulated: solve the column again at that pressure." if self.change.saturated else ""
        return say(
            "Taken at {pressure}, in place of {simulated}.{held}",
            pressure=bar(self.pressure + rise, FOUR_FIGURES),
            simulated=bar(self.pressure, FOUR_FIGURES),
            held=held,
        )

    def _heating_curve(self, rise: float) -> HeatingCurve:
        ends = self.change.inlet, self.change.outlet
        pressures = [(end.pressure_bar or 0.0) + rise for end in ends]
        if min(pressures) <= 0:
            raise PropertyError("that pressure is less than its own pressure drop")
        inlet, outlet = (
            ends[0].brought_to(pressure, vapour_fraction=round(fraction, 9))
            for pressure, fraction in zip(pressures, self.fractions, strict=True)
        )
        boiling = self.thermodynamics.heating_curve(StateChange(inlet, outlet, self.change.package))
        first, last = self._end(0, inlet, boiling.shape.supply), self._end(1, outlet, boiling.shape.target)
        change = StateChange(first, last, self.change.package)
        heating = boiling if (first, last) == (inlet, outlet) else self.thermodynamics.heating_curve(change)
        _refuse_a_fallback(heating)
        if not heating.heat or heating.vapour_fractions[0] == heating.vapour_fractions[-1]:
            raise PropertyError(say("it does not boil or condense at {}", bar(pressures[1], FOUR_FIGURES)))
        return heating

    def _end(self, index: int, boiling: State, boundary: float) -> State:
        """`boiling` is that end at its old vapour fraction and the new pressure, which puts it at `boundary` °C.

        An end that is clear of boiling keeps its temperature, as far as it can. One that is boiling keeps its fraction,
        unless that would hand it heat for nothing: beside an inert gas, its temperature is the nearer to keep.
        """
        fraction, own = self.fractions[index], (self.simulated.supply, self.simulated.target)[index]
        if not self.saturated[index]:
            clear = own > boundary if fraction == 1 else own < boundary
            return boiling.model_copy(update={"temperature_C": own}) if clear else boiling
        is_a_specification = self.change.saturated or (index == 1 and fraction in (0, 1))
        if self.baseline is None or is_a_specification:
            return boiling
        modelled = (self.baseline.shape.supply, self.baseline.shape.target)[index]
        pressure = (self.change.inlet, self.change.outlet)[index].pressure_bar
        before = boiling.model_copy(update={"pressure_bar": pressure})
        as_warm = boiling.model_copy(update={"temperature_C": modelled, "vapour_fraction": None})
        return min(
            (boiling, as_warm),
            key=lambda end: abs(self.thermodynamics.heat_gained(StateChange(before, end, self.change.package))),
        )
