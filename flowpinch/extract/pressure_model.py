"""A boiling or condensing stream's curve at another pressure."""

from __future__ import annotations

from dataclasses import dataclass, replace

from flowpinch.model.curve import Curve
from flowpinch.model.figures import figure
from flowpinch.model.flowsheet import State
from flowpinch.properties import Passage, PropertyError, Thermodynamics, Trace

_SATURATED_K = 0.5


@dataclass(frozen=True)
class PressureModel:
    """The model moves the curve; the simulator's duty and temperatures still anchor it."""

    simulated: Curve
    passage: Passage
    thermodynamics: Thermodynamics
    saturated: tuple[bool, bool]
    fractions: tuple[float, float]
    baseline: Trace | None = None

    @classmethod
    def of(cls, simulated: Curve, passage: Passage, thermodynamics: Thermodynamics) -> PressureModel:
        trace = thermodynamics.trace(passage)
        fractions = trace.vapour_fractions
        if not fractions or abs(fractions[-1] - fractions[0]) < 0.01:
            raise PropertyError("it neither boils nor condenses, so its pressure makes no difference")
        changing = [t for (_, t), a, b in zip(trace.shape.points, fractions, fractions[1:], strict=False) if a != b]
        changed = [t for (_, t), a, b in zip(trace.shape.points[1:], fractions, fractions[1:], strict=False) if a != b]
        saturated = (
            abs(changing[0] - trace.shape.supply) < _SATURATED_K,
            abs(changed[-1] - trace.shape.target) < _SATURATED_K,
        )
        model = cls(simulated, passage, thermodynamics, saturated, (fractions[0], fractions[-1]))
        return replace(model, baseline=model._trace(0.0))

    @property
    def pressure(self) -> float:
        return self.passage.outlet.pressure_bar or 0.0

    def curve(self, rise: float) -> Curve:
        trace, baseline = self._trace(rise), self.baseline
        assert baseline is not None and baseline.heat and trace.heat
        # A column's duty follows its reflux, which only the simulator can find again.
        ratio = 1.0 if self.passage.saturated else trace.heat / baseline.heat
        if ratio <= 0:
            raise PropertyError(f"at {figure(self.pressure + rise)} bar its heat would go the other way")
        first, last = self.simulated.supply - baseline.shape.supply, self.simulated.target - baseline.shape.target
        shift = last if self._is_a_kettle else (first + last) / 2 if all(self.saturated) else None
        points = ((q, t + (first + (last - first) * q if shift is None else shift)) for q, t in trace.shape.points)
        curve = Curve(tuple(points)).with_duty(self.simulated.duty * ratio)
        return curve.at_its_worst("cold") if self._is_a_kettle else curve

    @property
    def _is_a_kettle(self) -> bool:
        boils = self.fractions[1] > self.fractions[0]
        return self.passage.saturated and boils and self.simulated.supply == self.simulated.target

    def note(self, rise: float) -> str:
        held = " Its duty is as simulated: solve the column again at that pressure." if self.passage.saturated else ""
        return f"Taken at {figure(self.pressure + rise)} bar, in place of {figure(self.pressure)} bar.{held}"

    def _trace(self, rise: float) -> Trace:
        ends = self.passage.inlet, self.passage.outlet
        pressures = [(end.pressure_bar or 0.0) + rise for end in ends]
        if min(pressures) <= 0:
            raise PropertyError("that pressure is less than its own pressure drop")
        contents = self.thermodynamics.mole_fractions(ends[0])
        inlet, outlet = (
            State(pressure_bar=pressure, mole_fractions=contents, vapour_fraction=round(fraction, 9))
            for pressure, fraction in zip(pressures, self.fractions, strict=True)
        )
        boiling = self.thermodynamics.trace(Passage(inlet, outlet, self.passage.package))
        first, last = self._end(0, inlet, boiling.shape.supply), self._end(1, outlet, boiling.shape.target)
        passage = Passage(first, last, self.passage.package)
        trace = boiling if (first, last) == (inlet, outlet) else self.thermodynamics.trace(passage)
        if not trace.heat or trace.vapour_fractions[0] == trace.vapour_fractions[-1]:
            raise PropertyError(f"it does not boil or condense at {figure(pressures[1])} bar")
        return trace

    def _end(self, index: int, boiling: State, boundary: float) -> State:
        """`boiling` is that end at its old vapour fraction and the new pressure, which puts it at `boundary` °C.

        An end that is clear of boiling keeps its temperature, as far as it can. One that is boiling keeps its fraction,
        unless that would hand it heat for nothing: beside an inert gas, its temperature is the nearer to keep.
        """
        fraction, own = self.fractions[index], (self.simulated.supply, self.simulated.target)[index]
        if not self.saturated[index]:
            clear = own > boundary if fraction == 1 else own < boundary
            return boiling.model_copy(update={"temperature_C": own}) if clear else boiling
        is_a_specification = self.passage.saturated or (index == 1 and fraction in (0, 1))
        if self.baseline is None or is_a_specification:
            return boiling
        modelled = (self.baseline.shape.supply, self.baseline.shape.target)[index]
        pressure = (self.passage.inlet, self.passage.outlet)[index].pressure_bar
        before = boiling.model_copy(update={"pressure_bar": pressure})
        as_warm = boiling.model_copy(update={"temperature_C": modelled, "vapour_fraction": None})
        return min(
            (boiling, as_warm),
            key=lambda end: abs(self.thermodynamics.heat_gained(Passage(before, end, self.passage.package))),
        )
