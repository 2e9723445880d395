"""Numbers that a user may write with a unit, such as "35 degF" or "4 barg". A bare number is in flowpinch's own."""

from __future__ import annotations

import math
import re
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from pydantic import AfterValidator, BeforeValidator, Field

from flowpinch.model.errors import InputError
from flowpinch.model.record import Celsius, NonNegative, Positive

if TYPE_CHECKING:
    import pint


_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*((?:[^\W\d]|[°º℃℉%]).{0,40})?")
_WORD = re.compile(r"([^\W\d]+)\^?([1-3]?)")
_SPELLINGS = {
    **dict.fromkeys(("c", "degc", "celsius"), "degC"),
    **dict.fromkeys(("f", "degf", "fahrenheit"), "degF"),
    **dict.fromkeys(("k", "degk"), "K"),
    **dict.fromkeys(("r", "degr"), "degR"),
    **{spelling.lower(): spelling for spelling in ("bar", "barg", "psi", "psig", "kPag", "MPag", "kPa", "kW", "Btu")},
    "bara": "bar",
    "psia": "psi",
    "kcal": "kilointernational_calorie",
    "mmbtu": "megaBtu",
    "yr": "year",
    "h": "hour",
    "klb": "kilopound",
}
_GAUGE_UNITS = (
    "barg = bar; offset: 1.01325",
    "psig = psi; offset: 14.695948775513",
    "kPag = kPa; offset: 101.325",
    "MPag = MPa; offset: 0.101325",
)


class Measure(NamedTuple):
    """A kind of quantity, and the unit that it is held in."""

    unit: str
    meaning: str
    example: str

    def read(self, value: object) -> object:
        """
        >>> round(TEMPERATURE.read("212 °F"), 9), round(DIFFERENCE.read("18 degF"), 9), PRESSURE.read("4 barg")
        (100.0, 10.0, 5.01325)
        """
        if not isinstance(value, str):
            return value
        written = _QUANTITY.fullmatch(value.replace("−", "-").strip())
        if written and not written[2]:
            return float(written[1])
        converted = self._converted(float(written[1]), written[2]) if written else None
        if converted is None:
            comma = " with a decimal point and no thousands separator" if "," in value else ""
            raise ValueError(f'"{value[:60]}" is not {self.meaning}. Write it{comma} as in "{self.example}".')
        return converted

    def _converted(self, number: float, unit: str) -> float | None:
        import pint

        expression = _expression(unit)
        if self is DIFFERENCE and expression in ("degC", "degF"):
            expression = f"delta_{expression}"
        try:
            return float(_registry().Quantity(number, expression).to(self.unit).magnitude) if expression else None
        except (pint.PintError, ValueError):
            return None


def _expression(unit: str) -> str:
    """As engineers write it: all that follows a stroke divides, so W/m2K is W/(m² K). Empty if it is no unit."""
    text = unit.translate(str.maketrans({"²": "2", "³": "3", "℃": "C", "℉": "F", "°": " ", "º": " "}))
    text = re.sub(r"\b(bar|psi|[kM]Pa) ?\(?([ga])\)?$", r"\1\2", re.sub(r"(?i)\bdeg(rees?)?\b", "", text).strip())
    parts = text.replace("**", "^").split("/", 1)
    if any(_WORD.sub("", part).strip(" ()*·.-/") for part in parts):
        return ""
    above, *below = (
        [_SPELLINGS.get(name.lower(), name) + (f"**{power}" if power else "") for name, power in _WORD.findall(part)]
        for part in parts
    )
    return "/".join(["*".join(above), *(word for words in below for word in words)])


@cache
def _registry() -> pint.UnitRegistry[Any]:
    import pint

    registry: pint.UnitRegistry[Any] = pint.UnitRegistry()
    for definition in _GAUGE_UNITS:
        registry.define(definition)
    return registry


TEMPERATURE = Measure("degC", "a temperature", "95 degF")
DIFFERENCE = Measure("K", "a temperature difference", "18 degF")
PRESSURE = Measure("bar", "a pressure", "4 barg")
FILM = Measure("kW/m**2/K", "a film coefficient", "500 W/m2K")
HEAT = Measure("kW", "a heat flow", "2.5 MW")
MASS_FLOW = Measure("tonne/hour", "a flow of mass", "5 t/h")
AREA = Measure("m**2", "an area", "1200 ft2")
LENGTH = Measure("m", "a length", "150 ft")
FOULING = Measure("m**2*K/kW", "a fouling resistance", "0.00018 m2K/W")
CO2 = Measure("kg/kWh", "a mass of CO2 for a unit of heat", "56 kg/GJ")

_LEAST_FOULING = 0.01
"""m² K/kW. The cleanest service in TEMA's tables has nine times that, so a smaller bare number is in m² K/W."""
_HIGHEST_FILM_COEFFICIENT = 50.0
"""kW/(m² K). Condensing steam reaches about a third of it, so a bare number this large is in watts."""


def heat_limit(limit: float | str, option: str, whole: str) -> tuple[float, float]:
    """As a share of `whole` and as kW, one of which is zero."""
    text = str(limit).strip()
    try:
        value = float(text[:-1]) / 100 if text.endswith("%") else HEAT.read(text)
    except ValueError:
        value = None
    if not isinstance(value, float) or not math.isfinite(value) or value < 0:
        raise InputError(f'{option} is "{limit}". Give a share of {whole} or a heat flow: 5%, 100 or "2 MW".')
    return (value, 0.0) if text.endswith("%") else (0.0, value)


def _film_coefficient(value: object) -> object:
    if isinstance(value, int | float) and value >= _HIGHEST_FILM_COEFFICIENT:
        raise ValueError(f'{value:g} kW/m2K is more than any real film. Write "{value:g} W/m2K" if you mean watts.')
    return FILM.read(value)


def _fouling(value: object) -> object:
    if isinstance(value, int | float) and 0 < value < _LEAST_FOULING:
        raise ValueError(f'{value:g} m2K/kW is next to no fouling. Write "{value:g} m2K/W" if you mean watts.')
    return FOULING.read(value)


Temperature = Annotated[Celsius, BeforeValidator(TEMPERATURE.read)]
Difference = Annotated[NonNegative, Field(le=1000), BeforeValidator(DIFFERENCE.read)]
Pressure = Annotated[Positive, BeforeValidator(PRESSURE.read)]
FilmCoefficient = Annotated[Positive, BeforeValidator(_film_coefficient)]
Heat = Annotated[Positive, BeforeValidator(HEAT.read)]
MassFlow = Annotated[Positive, BeforeValidator(MASS_FLOW.read)]
Area = Annotated[Positive, BeforeValidator(AREA.read)]
Length = Annotated[NonNegative, Field(le=10_000), BeforeValidator(LENGTH.read)]
Fouling = Annotated[NonNegative, Field(le=20), BeforeValidator(_fouling)]
Co2Factor = Annotated[NonNegative, Field(le=20), BeforeValidator(CO2.read)]


def _as_pair(value: object) -> object:
    pair = value if isinstance(value, list | tuple) else (value, value)
    if len(pair) != 2:
        raise ValueError("give one value, or two in [ ].")
    return pair


def _rising(pair: tuple[float, float]) -> tuple[float, float]:
    return min(pair), max(pair)


Ends = Annotated[tuple[Temperature, Temperature], BeforeValidator(_as_pair)]
TemperatureRange = Annotated[Ends, AfterValidator(_rising)]
PressureRange = Annotated[tuple[Pressure, Pressure], BeforeValidator(_as_pair), AfterValidator(_rising)]
