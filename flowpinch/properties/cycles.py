"""Vapour-compression cycles, by CoolProp."""

from __future__ import annotations

from flowpinch.model.curve import Curve
from flowpinch.model.immutable import immutable
from flowpinch.model.record import ZERO_CELSIUS
from flowpinch.properties import coolprop_tables
from flowpinch.properties.phases import PropertyError, may_refuse

PRESSURE_RANGE_BAR = 0.3, 50.0
"""Below this range the suction volume is too large to build, and above it lie few industrial compressors."""
MOST_PRESSURE_RATIO = 10.0
"""For one stage. Beyond it, efficiency falls and the discharge runs too hot."""
BELOW_CRITICAL_K = 10.0
"""Nearer to its critical point, a refrigerant has little latent heat left to give."""
HOTTEST_DISCHARGE_C, HOTTEST_STEAM_C = 200.0, 350.0
"""What a compressor's oil allows, and what a dry steam compressor does."""
_SUPERHEAT_STEP_K = 2.0
"""Superheat is raised by this until the discharge is dry. Finer steps would not change the power noticeably."""


@immutable
class Cycle:
    """One stage of vapour compression. Pressures are in bar, and enthalpies in kJ/kg."""

    refrigerant: str
    evaporating: float
    condensing: float
    subcooling: float
    superheat: float
    """K, at the suction, taken from the cycle's own liquid so that the compressor runs dry."""
    low_pressure: float
    high_pressure: float
    discharge: float
    work: float
    rejection: Curve
    """For a flow of 1 kg/s, on the safe side."""

    @property
    def work_share(self) -> float:
        """Of the heat that it gives."""
        return self.work / self.rejection.duty

    def row(self) -> dict[str, object]:
        return {
            "refrigerant": self.refrigerant,
            "evaporating_C": self.evaporating,
            "condensing_C": self.condensing,
            "subcooling_K": self.subcooling,
            "superheat_K": self.superheat,
            "low_pressure_bar": self.low_pressure,
            "high_pressure_bar": self.high_pressure,
            "discharge_C": self.discharge,
            "work_kJ_kg": self.work,
            "heat_given_kJ_kg": self.rejection.duty,
        }


class Refrigerant:
    def __init__(self, name: str, fluid: str) -> None:
        """`fluid` is CoolProp's name for it."""
        import CoolProp

        self.name, self._inputs = name, CoolProp
        try:
            coolprop_tables.load(fluid)
            self._state = CoolProp.AbstractState("HEOS", fluid)
            if self._state.fluid_param_string("pure") != "true":
                raise ValueError(fluid)
        except ValueError:
            raise PropertyError(f'CoolProp knows no pure fluid "{fluid}"') from None
        self._coldest = self._state.Ttriple() - ZERO_CELSIUS + 1
        self._hottest = self._state.T_critical() - ZERO_CELSIUS - BELOW_CRITICAL_K
        self._hottest_discharge = HOTTEST_STEAM_C if self._state.name() == "Water" else HOTTEST_DISCHARGE_C

    def cycle(self, evaporating: float, condensing: float, efficiency: float, subcooling: float = 0.0) -> Cycle | None:
        """One stage of vapour compression, or None where this fluid can't do it.

        h_discharge = h_suction + (h(P_high, s_suction) − h_suction) / η
        """
        if not self._coldest < evaporating < condensing - subcooling <= condensing < self._hottest:
            return None
        try:
            return self._cycle(evaporating, condensing, efficiency, subcooling)
        except PropertyError:
            return None

    def _cycle(self, evaporating: float, condensing: float, efficiency: float, subcooling: float) -> Cycle | None:
        state, inputs = self._state, self._inputs
        boiled, low = self._saturated(evaporating, 1.0), state.p()
        dew, high, dew_cp = self._saturated(condensing, 1.0), state.p(), state.cpmass()
        bubble = self._saturated(condensing, 0.0)
        least, most = (1e5 * bar for bar in PRESSURE_RANGE_BAR)
        if low < least or high > min(most, MOST_PRESSURE_RATIO * low):
            return None
        leaving = condensing - subcooling
        liquid = self._at(leaving, high) if subcooling else bubble
        superheat = 0.0
        while True:
            suction = self._at(evaporating + superheat, low) if superheat else self._saturated(evaporating, 1.0)
            self._update(inputs.PSmass_INPUTS, high, state.smass())
            discharged = suction + (state.hmass() - suction) / efficiency
            if discharged >= dew:
                break
            if evaporating + (superheat := superheat + _SUPERHEAT_STEP_K) >= leaving:
                return None
        self._update(inputs.HmassP_INPUTS, discharged, high)
        discharge = state.T() - ZERO_CELSIUS
        if discharge > self._hottest_discharge or boiled <= liquid - (suction - boiled):
            return None
        # Whichever way the gas's curve bends, the lower of its chord and its tangent at the dew point is below it.
        safely = min(discharge, condensing + (discharged - dew) / dew_cp)
        corners = zip((discharged, dew, bubble, liquid), (safely, condensing, condensing, leaving), strict=True)
        return Cycle(
            refrigerant=self.name,
            evaporating=evaporating,
            condensing=condensing,
            subcooling=subcooling,
            superheat=superheat,
            low_pressure=low / 1e5,
            high_pressure=high / 1e5,
            discharge=discharge,
            work=(discharged - suction) / 1e3,
            rejection=Curve.through(((discharged - enthalpy) / 1e3, temperature) for enthalpy, temperature in corners),
        )

    @may_refuse
    def _update(self, inputs: int, first: float, second: float) -> None:
        self._state.update(inputs, first, second)

    def _saturated(self, temperature: float, quality: float) -> float:
        self._update(self._inputs.QT_INPUTS, quality, temperature + ZERO_CELSIUS)
        return float(self._state.hmass())

    def _at(self, temperature: float, pressure: float) -> float:
        self._update(self._inputs.PT_INPUTS, pressure, temperature + ZERO_CELSIUS)
        return float(self._state.hmass())
