"""The units that results are shown in. Inside, and in JSON, everything stays in the units of `Dimension`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeAlias, get_args

from flowpinch.model.errors import InputError, nearest
from flowpinch.model.immutable import immutable
from flowpinch.model.quantities import FOUR_FIGURES, Dimension, Precision, Quantity, parts_of
from flowpinch.model.record import KG_IN_A_LB, KJ_IN_A_BTU, M_IN_A_FT, ZERO_CELSIUS
from flowpinch.model.wording import visible

System = Literal["si", "kelvin", "us"]


class DisplayUnit(NamedTuple):
    """It converts a value, or writes it as a number or with its symbol."""

    symbol: str
    scale: float = 1.0
    offset: float = 0.0
    precision: Precision = FOUR_FIGURES

    def __call__(self, value: float) -> float:
        return value * self.scale + self.offset

    def held(self, shown: float) -> float:
        """The value that is shown as this number."""
        return (shown - self.offset) / self.scale

    def number(self, value: float) -> str:
        return self.precision(self(value))

    def text(self, value: float) -> str:
        return f"{self.number(value)} {self.symbol}"


class Per(NamedTuple):
    """One measure for each unit of another, such as a heat capacity flow."""

    amount: Measure
    of: Dimension


Measure: TypeAlias = Dimension | DisplayUnit | Per
"""What a number is a measure of. A `DisplayUnit` here, such as a currency, is the same in every system."""

# These three are exact by definition: the International Table Btu, and the international pound and foot.
_KW_IN_A_BTU_H = KJ_IN_A_BTU / 3600
_N_IN_A_LBF = KG_IN_A_LB * 9.80665
_KW_IN_A_HP = 550 * M_IN_A_FT * _N_IN_A_LBF / 1e3
_PSI_IN_A_BAR = 1e5 * (M_IN_A_FT / 12) ** 2 / _N_IN_A_LBF
_F_IN_A_K = 1.8

_WATTS, _KILOWATTS, _MEGAWATTS = DisplayUnit("W", 1e3), DisplayUnit("kW"), DisplayUnit("MW", 1e-3)
_HEAT_UNITS: dict[System, tuple[tuple[float, DisplayUnit], ...]] = {
    "si": ((1e6, _MEGAWATTS), (1.0, _KILOWATTS), (0.0, _WATTS)),
    "kelvin": ((50.0, _MEGAWATTS), (1.0, _KILOWATTS), (0.0, _WATTS)),
    "us": ((15.0, DisplayUnit("MMBtu/h", 1e-6 / _KW_IN_A_BTU_H)), (0.0, DisplayUnit("Btu/h", 1 / _KW_IN_A_BTU_H))),
}
"""Each unit serves from this many kW in the largest stream, so that the figures have few leading or trailing zeros."""
_OTHER_UNITS: dict[System, dict[Dimension, DisplayUnit]] = {
    "si": {},
    "kelvin": {Dimension.TEMPERATURE: DisplayUnit("K", offset=ZERO_CELSIUS)},
    "us": {
        Dimension.POWER: DisplayUnit("hp", 1 / _KW_IN_A_HP),
        Dimension.TEMPERATURE: DisplayUnit("°F", _F_IN_A_K, 32.0),
        Dimension.DIFFERENCE: DisplayUnit("°F", _F_IN_A_K),
        Dimension.AREA: DisplayUnit("ft²", M_IN_A_FT**-2),
        Dimension.PRESSURE: DisplayUnit("psia", _PSI_IN_A_BAR),
        Dimension.PRESSURE_DROP: DisplayUnit("psi", _PSI_IN_A_BAR),
        Dimension.LENGTH: DisplayUnit("ft", 1 / M_IN_A_FT),
        Dimension.MASS_FLOW: DisplayUnit("lb/h", 3600 / KG_IN_A_LB),
        Dimension.MOLAR_FLOW: DisplayUnit("lbmol/h", 3.6 / KG_IN_A_LB),
        Dimension.HOURLY_FLOW: DisplayUnit("klb/h", 1 / KG_IN_A_LB),
        Dimension.SPECIFIC_ENTHALPY: DisplayUnit("Btu/lb", KG_IN_A_LB / KJ_IN_A_BTU),
        Dimension.FILM_COEFFICIENT: DisplayUnit("Btu/(h ft² °F)", M_IN_A_FT**2 / _F_IN_A_K / _KW_IN_A_BTU_H),
        Dimension.CAPITAL_FOR_HEAT: DisplayUnit("USD per MMBtu/h", 1e6 * _KW_IN_A_BTU_H),
        Dimension.CAPITAL_FOR_POWER: DisplayUnit("USD per hp", _KW_IN_A_HP),
        Dimension.EMISSION: DisplayUnit("short tons", 1e3 / (2000 * KG_IN_A_LB)),
        Dimension.EMISSION_FACTOR: DisplayUnit("lb/MMBtu", 1e6 * _KW_IN_A_BTU_H / KG_IN_A_LB),
    },
}


@immutable
class Display:
    """A unit for each dimension.

    >>> from flowpinch.model.quantities import celsius, kelvins, say
    >>> Display.of("us", 5000).text(say("It is {} too cold at {}.", kelvins(10), celsius(20)))
    'It is 18 °F too cold at 68.0 °F.'
    """

    units: Mapping[Dimension, DisplayUnit]

    @classmethod
    def of(cls, system: str, largest_duty: float | None) -> Display:
        """The unit of heat suits the largest duty, in kW. With none, it suits an ordinary plant."""
        known: tuple[System, ...] = get_args(System)
        chosen = next((each for each in known if each == system.lower()), None)
        if chosen is None:
            raise InputError(f'There are no units called "{system}". {nearest(system, known)}')
        heat = next(unit for least, unit in _HEAT_UNITS[chosen] if (largest_duty or 1e3) >= least)
        units = {Dimension.HEAT: heat, Dimension.POWER: heat, **_OTHER_UNITS[chosen]}
        return cls({d: units.get(d, DisplayUnit(d.symbol))._replace(precision=d.precision) for d in Dimension})

    @property
    def heat(self) -> DisplayUnit:
        return self.units[Dimension.HEAT]

    @property
    def temperature(self) -> DisplayUnit:
        return self.units[Dimension.TEMPERATURE]

    @property
    def difference(self) -> DisplayUnit:
        return self.units[Dimension.DIFFERENCE]

    def unit(self, measure: Measure) -> DisplayUnit:
        if isinstance(measure, Per):
            above, below = self.unit(measure.amount), self.units[measure.of]
            return above._replace(symbol=f"{above.symbol} per {below.symbol}", scale=above.scale / below.scale)
        return self.units[measure] if isinstance(measure, Dimension) else measure

    def text(self, sentence: str) -> str:
        """With its quantities in these units, and with no control code that a user's text may have brought in."""
        parts = parts_of(sentence)
        return visible("".join(self._written(part) if isinstance(part, Quantity) else part for part in parts))

    def _written(self, quantity: Quantity) -> str:
        unit = self.units[quantity.dimension]
        return quantity.written(unit(quantity.value), unit.symbol)
