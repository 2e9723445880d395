"""Sentences that carry their quantities, so that the units can be chosen when they are shown.

A sentence is a string, and reads as it does in SI units. That is what JSON and Python users get. A report asks its
`Display` for the same sentence in other units. An f-string or `str.join` would keep the words and lose the quantities,
so sentences are built with `say`, `joined` and `+`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from string import Formatter
from typing import NamedTuple, Self


def figure(value: float, digits: int = 4) -> str:
    """At least `digits` significant digits, with no exponent at any plant's scale.

    >>> [figure(x) for x in (1234567.8, 960.0, 12.3456, 0.00123456, 0.0)]
    ['1,234,568', '960', '12.35', '0.001235', '0']
    """
    if value == 0:
        return "0"
    if abs(value) < 1e-6:
        return f"{value:.1e}"
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


class Precision(NamedTuple):
    """How a number is written: to so many `decimals`, or else to so many significant `digits`.

    >>> FOUR_FIGURES(12345.6), ROUGH(12345.6), TENTHS(-0.04)
    ('12,346', '12,300', '0.0')
    """

    digits: int = 4
    decimals: int | None = None
    is_rough: bool = False
    """Whole digits beyond the significant ones become zeros."""

    def __call__(self, value: float) -> str:
        if self.decimals is not None:
            return f"{round(value, self.decimals) + 0.0:.{self.decimals}f}"
        return figure(float(f"{value:.{self.digits}g}") if self.is_rough else value, self.digits)


TWO_FIGURES, THREE_FIGURES, FOUR_FIGURES = Precision(2), Precision(3), Precision(4)
WHOLE, TENTHS, HUNDREDTHS = Precision(decimals=0), Precision(decimals=1), Precision(decimals=2)
AS_TYPED = Precision(6)
"""For a value that a user or a default gave, which has no false digits to hide."""
ROUGH = Precision(3, is_rough=True)
"""For money and area, which rest on typical prices and film coefficients."""


class Dimension(Enum):
    """A kind of quantity, with the unit that it is held in and the precision that it is usually told to."""

    HEAT = "heat", "kW", FOUR_FIGURES
    POWER = "power", "kW", FOUR_FIGURES
    TEMPERATURE = "temperature", "°C", TENTHS
    DIFFERENCE = "temperature difference", "K", AS_TYPED
    AREA = "area", "m²", ROUGH
    PRESSURE = "absolute pressure", "bar", THREE_FIGURES
    PRESSURE_DROP = "pressure difference", "bar", TWO_FIGURES
    LENGTH = "length", "m", ROUGH
    MASS_FLOW = "mass flow", "kg/s", FOUR_FIGURES
    MOLAR_FLOW = "molar flow", "mol/s", FOUR_FIGURES
    HOURLY_FLOW = "mass flow of steam or flue gas", "t/h", THREE_FIGURES
    SPECIFIC_ENTHALPY = "specific enthalpy", "kJ/kg", FOUR_FIGURES
    FILM_COEFFICIENT = "film coefficient", "kW/m²K", FOUR_FIGURES
    EMISSION = "mass of CO2", "t", ROUGH
    EMISSION_FACTOR = "mass of CO2 for a unit of energy", "kg/kWh", THREE_FIGURES
    CAPITAL_FOR_HEAT = "capital for a unit of heat", "USD per kW", ROUGH
    CAPITAL_FOR_POWER = "capital for a unit of power", "USD per kW", ROUGH

    def __init__(self, meaning: str, symbol: str, precision: Precision) -> None:
        self.meaning, self.symbol, self.precision = meaning, symbol, precision

    def __call__(self, value: float, precision: Precision | None = None, *, bare: bool = False) -> str:
        """A sentence of this one quantity. A `bare` one leaves its unit to a neighbour, as in "20 to 30 °C"."""
        return Sentence(Quantity(value, self, precision or self.precision, bare))


kilowatts = Dimension.HEAT
kilowatts_of_power = Dimension.POWER
celsius = Dimension.TEMPERATURE
kelvins = Dimension.DIFFERENCE
square_metres = Dimension.AREA
bar = Dimension.PRESSURE
metres = Dimension.LENGTH
kg_per_s = Dimension.MASS_FLOW
mol_per_s = Dimension.MOLAR_FLOW
tonnes_per_h = Dimension.HOURLY_FLOW
kj_per_kg = Dimension.SPECIFIC_ENTHALPY
kw_per_m2k = Dimension.FILM_COEFFICIENT
tonnes = Dimension.EMISSION
kg_per_kwh = Dimension.EMISSION_FACTOR


class Quantity(NamedTuple):
    value: float
    dimension: Dimension
    precision: Precision
    is_bare: bool

    def __str__(self) -> str:
        return self.written(self.value, self.dimension.symbol)

    def written(self, value: float, symbol: str) -> str:
        return self.precision(value) + ("" if self.is_bare else f" {symbol}")


class Sentence(str):
    """Words and quantities in turn.

    >>> sentence = "It takes " + kilowatts(1200) + "."
    >>> sentence, sentence.parts[1].value
    ('It takes 1,200 kW.', 1200)
    """

    parts: tuple[str | Quantity, ...]

    def __new__(cls, *parts: str | Quantity) -> Self:
        sentence = super().__new__(cls, "".join(map(str, parts)))
        sentence.parts = tuple(each for part in parts for each in parts_of(part))
        return sentence

    def __add__(self, other: str) -> str:
        return Sentence(self, other) if isinstance(other, str) else NotImplemented

    def __radd__(self, other: str) -> str:
        return Sentence(other, self) if isinstance(other, str) else NotImplemented


def parts_of(words: str | Quantity) -> tuple[str | Quantity, ...]:
    return words.parts if isinstance(words, Sentence) else (words,)


def say(template: str, /, *values: object, **named: object) -> str:
    """As `template.format(...)`, but any quantities among the values are kept.

    >>> say("{tag} takes {heat}, or {share:.0%}.", tag="E-1", heat=kilowatts(250), share=0.25)
    'E-1 takes 250 kW, or 25%.'
    """
    remaining = iter(values)

    def pieces() -> Iterator[str]:
        for words, field, spec, _ in Formatter().parse(template):
            yield words
            if field is not None:
                value = named[field] if field else next(remaining)
                yield value if isinstance(value, Sentence) else format(value, spec or "")

    return joined(pieces(), "")


def joined(sentences: Iterable[str], between: str = " ") -> str:
    """As `between.join(sentences)`, but their quantities are kept."""
    parts = [part for sentence in sentences for part in (between, sentence)][1:]
    return Sentence(*filter(None, parts)) if any(isinstance(part, Sentence) for part in parts) else "".join(parts)


def capitalised(sentence: str) -> str:
    """With a capital first, and the rest as it is."""
    return _with_first_letter(sentence, str.upper)


def uncapitalised(sentence: str) -> str:
    return _with_first_letter(sentence, str.lower)


def _with_first_letter(sentence: str, change: Callable[[str], str]) -> str:
    first, *rest = parts_of(sentence)
    return Sentence(change(first[:1]) + first[1:] if isinstance(first, str) else first, *rest)
