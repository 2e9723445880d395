"""What equipment costs installed, by the module costing of Turton, Bailie, Whiting and Shaeiwitz.

    log₁₀ C_p = K₁ + K₂ log₁₀ S + K₃ (log₁₀ S)²        C_BM = C_p (B₁ + B₂ F_M F_P)

C_p is the price of a unit of size S, in carbon steel and at low pressure. The bare module cost C_BM adds its
installation, its metal (F_M) and its pressure (F_P). All are in USD of 2001. Source: Analysis, Synthesis and Design of
Chemical Processes, 3rd edition (2009), chapter 7 and appendix A.
"""

from __future__ import annotations

import math
from typing import Literal, NamedTuple

BASE_INDEX = 397.0
"""The Chemical Engineering Plant Cost Index (CEPCI) of 2001, for which the correlations were made."""
CONTINGENCY_AND_FEE = 1.18
"""From bare module to total module cost: 15% for contingency and 3% for the contractor."""
LARGEST_SHELL_M2 = 1000.0
"""Where the correlation for shell-and-tube exchangers ends. A larger bundle is hard to carry by road, or to pull."""
_SIX_TENTHS = 0.6
"""The usual exponent of cost against size. It carries a correlation on below the smallest size that it was made for."""

Metal = Literal["carbon steel", "stainless steel", "nickel alloy"]
METALS: tuple[Metal, ...] = "carbon steel", "stainless steel", "nickel alloy"
"""From the cheapest."""
Coefficients = tuple[float, float, float]


class Construction(NamedTuple):
    """The harsher fluid and the higher pressure go in the tubes. Pressures are in bar gauge."""

    shell: Metal = "carbon steel"
    tubes: Metal = "carbon steel"
    shell_pressure: float = 0.0
    tube_pressure: float = 0.0


class Correlation(NamedTuple):
    """The purchased cost C_p, for sizes from `least` to `most`."""

    k: Coefficients
    least: float
    most: float

    def count(self, size: float) -> int:
        return max(math.ceil(size / self.most - 1e-9), 1)

    def purchased(self, size: float) -> float:
        """Beyond the largest size, for as many equal units as it takes.

        >>> round(SHELL_AND_TUBE.purchased(100), -3), round(SHELL_AND_TUBE.purchased(2000), -3)
        (25000.0, 280000.0)
        """
        count = self.count(size)
        fitted = max(size / count, self.least)
        return count * _log_quadratic(self.k, fitted) * math.pow(size / count / fitted, _SIX_TENTHS)


DOUBLE_PIPE = Correlation((3.3444, 0.2745, -0.0472), 1.0, 10.0)
"""In m², as are the next four."""
HAIRPIN = Correlation((2.7652, 0.7282, 0.0783), 10.0, 100.0)
"""The source's multiple-pipe exchanger."""
SHELL_AND_TUBE = Correlation((4.8306, -0.8509, 0.3187), 10.0, LARGEST_SHELL_M2)
"""With a floating head, so that it can be cleaned."""
AIR_COOLER = Correlation((4.0336, 0.2341, 0.0497), 10.0, 10_000.0)
"""With its fans."""
PLATE_FIN = Correlation((3.9765, 0.35, 0.0), 5.0, 1000.0)
"""Turton has none. This is 81,186 V^0.35 USD of 1997 for a core of V m³, which OpenPyTEA fitted to ESDU 97006, with
500 m² of each side's surface in a m³.
"""
FURNACE = Correlation((7.3488, -1.1666, 0.2028), 1000.0, 100_000.0)
"""A fired heater with no reaction, in kW absorbed."""
DRUM = Correlation((3.5565, 0.3776, 0.0905), 0.1, 628.0)
"""A horizontal vessel, in m³."""
COMPRESSOR = Correlation((2.2897, 1.3604, -0.1027), 450.0, 3000.0)
"""Centrifugal, in kW, as are the next two."""
MOTOR = Correlation((2.4604, 1.4191, -0.1798), 75.0, 2600.0)
"""Explosion-proof."""
PUMP = Correlation((3.3892, 0.0536, 0.1538), 1.0, 300.0)
"""Centrifugal, with its motor."""

_TUBULAR_METALS: dict[tuple[Metal, Metal], float] = {
    ("carbon steel", "carbon steel"): 1.0,
    ("carbon steel", "stainless steel"): 1.81,
    ("carbon steel", "nickel alloy"): 2.68,
    ("stainless steel", "stainless steel"): 2.73,
    ("stainless steel", "nickel alloy"): 3.73,
    ("nickel alloy", "nickel alloy"): 3.73,
}
"""F_M by shell and tubes, from figure A.18. A stainless shell on alloy tubes, which it lacks, is priced as alloy."""


def shell_and_tube(area: float, built: Construction) -> float:
    """One shell. The source's example 7.12 is in USD of 2006, and rounds C_p down by 1.3%:

    >>> stainless = Construction("stainless steel", "stainless steel", 100.0, 100.0)
    >>> round(shell_and_tube(100, stainless) * 500 / 397, -3)
    252000.0
    """
    return SHELL_AND_TUBE.purchased(max(area, SHELL_AND_TUBE.least)) * shell_and_tube_factor(built)


def shell_and_tube_factor(built: Construction) -> float:
    """B₁ + B₂ F_M F_P. Pressure costs less where only the tubes must hold it."""
    both = _pressure_factor((0.03881, -0.11272, 0.08183), built.shell_pressure, 5)
    tubes_only = _pressure_factor((-0.00164, -0.00627, 0.0123), built.tube_pressure, 5)
    return 1.63 + 1.66 * _TUBULAR_METALS[built.shell, built.tubes] * max(both, tubes_only)


def hairpin(area: float, built: Construction) -> float:
    """A double pipe up to 10 m², and a bundle in a pipe beyond that. None is cheaper than one of 1 m²."""
    purchased = HAIRPIN.purchased(area) if area > DOUBLE_PIPE.most else DOUBLE_PIPE.purchased(max(area, 1.0))
    pressure = built.tube_pressure
    by_pressure = (13.1467, -12.6574, 3.0705) if pressure > 100 else (0.6072, -0.9120, 0.3327)
    factor = _TUBULAR_METALS[built.shell, built.tubes] * _pressure_factor(by_pressure, pressure, 40)
    return purchased * (1.74 + 1.55 * factor)


def air_cooler(area: float, built: Construction) -> float:
    metal = 1.0 if built.tubes == "carbon steel" else 2.93
    pressure = _pressure_factor((-0.1250, 0.15361, -0.02861), built.tube_pressure, 10)
    return AIR_COOLER.purchased(area) * (0.96 + 1.21 * metal * pressure)


def plate_fin(area: float) -> float:
    """In brazed aluminium, and installed as the source's plate exchangers are."""
    return PLATE_FIN.purchased(max(area, PLATE_FIN.least)) * (0.96 + 1.21)


def furnace(duty: float, built: Construction) -> float:
    """C_BM = C_p F_BM F_P, for a duty in kW. The source's dearest tubes are stainless."""
    pressure = _pressure_factor((0.1347, -0.2368, 0.1021), built.tube_pressure, 10)
    return FURNACE.purchased(duty) * (2.13 if built.tubes == "carbon steel" else 2.81) * pressure


def drum(volume: float, pressure: float) -> float:
    """In carbon steel, four diameters long, for m³ and bar gauge. F_P is its wall's thickness t over 6.3 mm.

        t = (P + 1) D / (2 (850 − 0.6 (P + 1))) + 0.00315 m

    >>> round(drum(math.pi, 0.0) / DRUM.purchased(math.pi), 2)
    3.01
    """
    diameter = math.cbrt(volume / DRUM.count(volume) / math.pi)
    wall = (pressure + 1) * diameter / (2 * (850 - 0.6 * (pressure + 1))) + 0.00315
    return DRUM.purchased(volume) * (1.49 + 1.52 * max(wall / 0.0063, 1.0))


def compressor(power: float, metal: Metal) -> float:
    """With its motor, for a power in kW."""
    factor = {"carbon steel": 2.73, "stainless steel": 5.75, "nickel alloy": 11.45}[metal]
    return COMPRESSOR.purchased(power) * factor + MOTOR.purchased(power) * 1.5


def pump(power: float) -> float:
    """In carbon steel, for a power in kW."""
    return PUMP.purchased(max(power, PUMP.least)) * (1.89 + 1.35 * 1.55)


def pipe(diameter: float, metal: Metal) -> float:
    """A metre of straight run, installed, for a diameter in m. Its metal counts as it does in an exchanger.

        C = 205.5 (D / 0.152)^1.33  in USD of 1996, when the index was 381.7

    Source: Perry's Chemical Engineers' Handbook, 7th edition (1997), table 9-50, which starts at 25 mm.

    >>> round(pipe(0.152, "carbon steel"))
    214
    """
    for_its_metal = shell_and_tube_factor(Construction(metal, metal)) / shell_and_tube_factor(Construction())
    return 205.5 * math.pow(max(diameter, 0.025) / 0.152, 1.33) * BASE_INDEX / 381.7 * for_its_metal


def _pressure_factor(c: Coefficients, pressure: float, starts_at: float) -> float:
    """log₁₀ F_P = C₁ + C₂ log₁₀ P + C₃ (log₁₀ P)², from table A.2, with P in bar gauge."""
    return max(_log_quadratic(c, pressure), 1.0) if pressure > starts_at else 1.0


def _log_quadratic(k: Coefficients, value: float) -> float:
    x = math.log10(value)
    return math.pow(10, k[0] + k[1] * x + k[2] * x * x)
