"""Compressing a saturated vapour, by its own property model, until it condenses at a higher temperature."""

from __future__ import annotations

import math
from typing import NamedTuple

from flowpinch.model.record import ZERO_CELSIUS
from flowpinch.properties.cubic import Cubic
from flowpinch.properties.fluid import Equilibrium, Fluid
from flowpinch.properties.phases import GAS_CONSTANT, PropertyError

MOST_PRESSURE_RATIO = 4.0
"""For the one centrifugal casing that direct recompression is built with. It is about 40 K for most overheads."""
_STEPS = 6
"""Along the isentrope, by the midpoint rule. Twice as many change the work by under a thousandth."""
_CLOSE_K = 0.01
"""To the condensing temperature that is asked for."""
_SUPERHEAT_STEP_K, _MOST_SUPERHEAT_K = 2.0, 40.0
"""Superheat is raised in steps until the discharge is dry. More than the most is hotter than the condensate."""


class Recompression(NamedTuple):
    """In bar, °C and kJ/mol."""

    suction_pressure: float
    suction: float
    superheat: float
    """K, taken from its own condensate so that the compressor runs dry."""
    discharge_pressure: float
    discharge: float
    condensing: float
    """Its bubble point after the compressor."""
    work: float
    superheating: float
    heat_given: float
    """From the discharge down to that bubble point."""

    def row(self) -> dict[str, object]:
        return {
            "suction_bar": self.suction_pressure,
            "suction_C": self.suction,
            "superheat_K": self.superheat,
            "discharge_bar": self.discharge_pressure,
            "discharge_C": self.discharge,
            "condensing_C": self.condensing,
            "work_kJ_mol": self.work,
            "heat_given_kJ_mol": self.heat_given,
        }


def recompressed(
    fluid: Fluid, gas: Cubic, pressure: float, near: float, condensing: float, efficiency: float
) -> Recompression:
    """From its dew point at `pressure` Pa, which is `near` so many K, until all of it condenses at `condensing` K.

        h_discharge = h_suction + Δh_s / η

    `gas` gives the vapour's volume, which a model of activities or a steam table here does not.
    """
    dew = fluid.at_vapour_fraction(1.0, pressure, near)
    bubble = _bubble_point_at(fluid, dew, condensing)
    if bubble.enthalpy >= dew.enthalpy:
        raise PropertyError("all of its condensate would flash when it is let down")
    dry = fluid.at_vapour_fraction(1.0, bubble.pressure, condensing)
    suction, superheat = dew, 0.0
    while (
        enthalpy := suction.enthalpy + _isentropic_work(fluid, gas, suction, bubble.pressure) / efficiency
    ) < dry.enthalpy:
        if (superheat := superheat + _SUPERHEAT_STEP_K) > min(_MOST_SUPERHEAT_K, condensing - dew.temperature):
            raise PropertyError("it would condense in the compressor")
        suction = fluid.at_temperature(dew.temperature + superheat, pressure)
    return Recompression(
        suction_pressure=pressure / 1e5,
        suction=suction.temperature - ZERO_CELSIUS,
        superheat=superheat,
        discharge_pressure=bubble.pressure / 1e5,
        discharge=fluid.at_enthalpy(enthalpy, bubble.pressure, dry).temperature - ZERO_CELSIUS,
        condensing=condensing - ZERO_CELSIUS,
        work=(enthalpy - suction.enthalpy) / 1e3,
        superheating=(suction.enthalpy - dew.enthalpy) / 1e3,
        heat_given=(enthalpy - bubble.enthalpy) / 1e3,
    )


def _bubble_point_at(fluid: Fluid, dew: Equilibrium, temperature: float) -> Equilibrium:
    """By the secant method on ln P against 1/T, from Trouton's slope."""
    last, slope = fluid.at_vapour_fraction(0.0, dew.pressure, dew.temperature), -10.6 * dew.temperature
    most = MOST_PRESSURE_RATIO * dew.pressure
    for _ in range(20):
        # Half a step at first, as a whole one may overshoot the critical pressure.
        step = slope * (1 / temperature - 1 / last.temperature) / (2 if last.pressure == dew.pressure else 1)
        pressure = min(last.pressure * math.exp(min(step, 2.0)), most)
        if pressure <= dew.pressure or pressure == last.pressure:
            break
        found = fluid.at_vapour_fraction(0.0, pressure, last.temperature)
        if abs(found.temperature - temperature) < _CLOSE_K and len(found.phases) > 1:
            return found
        last, slope = found, math.log(pressure / last.pressure) / (1 / found.temperature - 1 / last.temperature)
    raise PropertyError(f"no pressure ratio of up to {MOST_PRESSURE_RATIO:g} condenses it at that temperature")


def _isentropic_work(fluid: Fluid, gas: Cubic, suction: Equilibrium, pressure: float) -> float:
    """J/mol. At constant entropy dh = v dP, so Δh_s = ∫ x Z R T d ln P, where x is the vapour fraction."""

    def pressure_times_volume(state: Equilibrium) -> float:
        conditions, vapours = gas.at(state.temperature, state.pressure), (p for p in state.phases if p.kind == "vapour")
        Z = sum(phase.share * conditions.compressibility("vapour", phase.fractions) for phase in vapours)
        return Z * GAS_CONSTANT * state.temperature

    def further(start: Equilibrium, by: float, at: Equilibrium) -> Equilibrium:
        return fluid.at_enthalpy(start.enthalpy + by * pressure_times_volume(at), start.pressure * math.exp(by), at)

    state, step = suction, math.log(pressure / suction.pressure) / _STEPS
    for _ in range(_STEPS):
        state = further(state, step, further(state, step / 2, state))
    return state.enthalpy - suction.enthalpy
