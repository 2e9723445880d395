"""Figures for a plant that states none of its own. `docs/costs.md` gives their sources."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cache

from flowpinch.model.problem import Utility, UtilityType
from flowpinch.model.quantities import WHOLE, celsius, say
from flowpinch.model.record import ZERO_CELSIUS
from flowpinch.model.study import Price, UtilityEntry

CURRENCY = "USD"
HOURS = 8000.0
"""A year of continuous running, less a month for maintenance."""
INDEX = 800.0
"""The Chemical Engineering Plant Cost Index (CEPCI), as it stood in 2023 and 2024."""
FOULING = 0.18
"""m² K/kW, on each side: TEMA's 0.001 h ft² °F/Btu for treated cooling water and for clean hydrocarbons."""
PIPING_LENGTH = 50.0
"""In m, between two units of one plant, by way of its pipe rack."""
FIXED, COEFFICIENT, EXPONENT = 40_000.0, 2000.0, 0.8
"""They complete a study's own law, FIXED + COEFFICIENT × m² ^ EXPONENT, where it gives only some of the three."""
LIFETIME, INTEREST = 10.0, 0.1
"""Years and a yearly rate, as is usual for screening a project."""
PAYBACK = 3.0
"""Years. Plants seldom fund an energy project that takes longer."""

AMBIENT_C = 15.0
"""The air that a furnace burns, which is the datum of its fuel's heat."""
CHILLED_C = 9.0
"""A colder coolant needs a machine."""
HOTTEST_WATER_C, HOTTEST_STEAM_C, HOTTEST_OIL_C = 150.0, 320.0, 450.0
"""As plants use them for heating. They help to tell the type of a utility that states none."""
AMBIENT_HEAT = "ambient heat"
FLAME_C, STACK_C = 1800.0, 160.0
"""Natural gas with some excess air, and a stack that stays clear of the acid dew point."""
FUEL_CO2_KG_KWH = 0.202
"""Natural gas, on its lower heating value: 56.1 kg/GJ."""
BOILER_EFFICIENCY = 0.85
"""A package boiler with no condensing economiser."""
POWER_PRICE_KWH, POWER_CO2_KG_KWH = 0.08, 0.4
"""The mean price to US industry in 2023, and a grid that is largely fired by gas."""
SHARE_OF_CARNOT = 0.5
"""What a real refrigeration plant reaches of the ideal coefficient of performance."""
HEAT_REJECTED_AT_C = 35.0
"""A condenser that is served by cooling water."""
COLDEST_PRICED_C = -270.0
"""Liquid helium. Below it, the work of refrigeration runs off towards infinity."""

WIDEST_STEP_K = 70.0
"""Between two levels of a refrigeration plant, as from ethylene's to methane's."""

FILMS: dict[UtilityType, float] = {
    "steam": 5.0,
    "hot oil": 0.8,
    "hot water": 2.0,
    "flue gas": 0.1,
    "cooling water": 2.0,
    "air": 0.1,
    "refrigeration": 1.5,
}
"""kW/(m² K), clean: round figures for each utility in a shell-and-tube unit or a furnace."""
CONTRIBUTIONS: dict[UtilityType, float] = {"flue gas": 35.0, "refrigeration": 2.0}
"""K. With a process stream's 5 K, flue gas gets the 40 K approach of Linnhoff March (1998), section 6.2.8.
Refrigeration is dear, and so is brought closer than the rest.
"""


UTILITIES_IN_WORDS = say(
    "Fired heat, steam at {}, {} and {}, cooling water from {}, and refrigeration.",
    *(celsius(level, WHOLE, bare=level > 150) for level in (250, 200, 150)),
    celsius(20, WHOLE),
)


def power_for_refrigeration(temperature: float) -> float:
    """kW of electricity for each kW of cooling at `temperature` °C, by a share η of Carnot.

        W / Q = (T_rejected − T) / (η T)

    >>> round(power_for_refrigeration(-20), 3)
    0.435
    """
    return max(HEAT_REJECTED_AT_C - temperature, 0.0) / (temperature + ZERO_CELSIUS) / SHARE_OF_CARNOT


def working_level(supply: float, needed: float) -> float:
    """The °C to reckon a refrigerant's power at. One far colder than any stream needs only stands for "refrigeration".

    >>> working_level(-100, -60), working_level(-270, -60)
    (-100, -60)
    """
    return max(needed if supply < needed - WIDEST_STEP_K < math.inf else supply, COLDEST_PRICED_C)


def co2(kind: UtilityType, temperature: float) -> float:
    """kg for each kWh: natural gas for heat, and grid power for cooling."""
    if kind == "refrigeration":
        return POWER_CO2_KG_KWH * power_for_refrigeration(temperature)
    if kind in ("cooling water", "air"):
        return POWER_CO2_KG_KWH * 0.015
    return FUEL_CO2_KG_KWH / (1.0 if kind == "flue gas" else BOILER_EFFICIENCY)


def price(kind: UtilityType, temperature: float) -> Price:
    """Steam costs its fuel, less the power that it makes on its way down, as in Turton's section 8.3."""
    if kind == "refrigeration":
        return Price(_per_gigajoule(0.4).amount + POWER_PRICE_KWH * power_for_refrigeration(temperature), "kWh")
    if kind == "steam":
        return _per_gigajoule(min(max(6.5 + 0.02 * (temperature - 150), 5.0), 9.0))
    return _per_gigajoule({"flue gas": 8.0, "hot oil": 9.5, "hot water": 5.0, "cooling water": 0.4, "air": 0.3}[kind])


def _per_gigajoule(amount: float) -> Price:
    return Price(amount * 0.0036, "kWh")


def ambient_heat(temperature: float) -> Utility:
    """Air or river water as a source of heat. What it warms is cold thrown away, which costs no fuel."""
    return Utility(
        AMBIENT_HEAT, "hot", temperature, temperature, 0.0, FILMS["cooling water"], co2=0.0, type="hot water"
    )


def raised_steam(tag: str, feed_water: float, steam: float) -> Utility:
    """The water in a waste-heat boiler that exists. It costs nothing, and its steam is valued in the verdict."""
    return Utility(f"steam raised in {tag}", "cold", feed_water, steam, 0.0, FILMS["steam"], co2=0.0, type="steam")


@cache
def utilities() -> Mapping[str, UtilityEntry]:
    levels = {
        "refrigeration at " + celsius(t, WHOLE): UtilityEntry(type="refrigeration", temperature=(t, t))
        for t in (5, -20, -50, -100, -170, -200, -260)
    }
    return {
        "fired heat": UtilityEntry(type="flue gas"),
        "HP steam": UtilityEntry(type="steam", temperature=(250, 250)),
        "MP steam": UtilityEntry(type="steam", temperature=(200, 200)),
        "LP steam": UtilityEntry(type="steam", temperature=(150, 150)),
        "cooling water": UtilityEntry(type="cooling water", temperature=(20, 30)),
        **levels,
    }
