"""What a study says of the site: its utilities, its prices, and its exchangers."""

from __future__ import annotations

import re
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from flowpinch.model.quantities import Area, Co2Factor, Difference, Ends, FilmCoefficient, Pressure, Temperature
from flowpinch.model.record import Name, NonNegative, Positive, Record

UtilityType = Literal["steam", "hot oil", "hot water", "flue gas", "cooling water", "air", "refrigeration"]
Service = Literal["gas", "dense_gas", "wet_gas", "liquid", "water", "boiling", "condensing", "other"]

_PRICE = re.compile(
    r"[^\d\s.,+-]{0,3}\s*(\d+\.?\d*(?:[eE][-+]?\d{1,2})?|\.\d+)\s*(?:[^\d\s/.,]{1,3}\s*)?(?:/|per )(.+)"
)
_PER: dict[str, tuple[float, Literal["kWh", "kW yr", "t"]]] = {
    "kwh": (1.0, "kWh"),
    "mwh": (1e3, "kWh"),
    "gj": (1 / 0.0036, "kWh"),
    "mmbtu": (293.07107, "kWh"),
    "gcal": (1163.0, "kWh"),
    **dict.fromkeys(("kwyr", "kwyear"), (1.0, "kW yr")),
    **dict.fromkeys(("mwyr", "mwyear"), (1e3, "kW yr")),
    **dict.fromkeys(("t", "tonne"), (1.0, "t")),
    "kg": (1e-3, "t"),
    "klb": (0.45359237, "t"),
}


class Price(NamedTuple):
    amount: float
    per: Literal["kWh", "kW yr", "t"]


def read_price(value: object) -> Price:
    """
    >>> read_price("$30 / MWh"), read_price("25 EUR per t")
    (Price(amount=0.03, per='kWh'), Price(amount=25.0, per='t'))
    """
    written = _PRICE.fullmatch(value.strip()) if isinstance(value, str) and len(value) < 60 else None
    if not written or (per := re.sub(r"[\W_]", "", written[2]).lower()) not in _PER:
        raise ValueError('say what the price is for, as in "8 /GJ", "30 /MWh", "250 /kW yr" or, for steam, "20 /t".')
    size, unit = _PER[per]
    return Price(float(written[1]) / size, unit)


def _share(value: object) -> object:
    if isinstance(value, str) and (written := re.fullmatch(r"\s*(\d+\.?\d*)\s*%\s*", value)):
        return float(written[1]) / 100
    if isinstance(value, int | float) and value > 1:
        raise ValueError(f'{value:g} is more than the whole. Write "{value:g}%" or {value / 100:g}.')
    return value


Share = Annotated[float, Field(ge=0, le=1), BeforeValidator(_share)]


class UtilityEntry(Record):
    type: UtilityType
    temperature: Ends | None = None
    """For flue gas, the flame's."""
    pressure: Pressure | None = None
    """For steam, in place of its temperature."""
    stack: Temperature | None = None
    raised: bool = False
    """Steam or hot water that the process may also make."""
    price: Annotated[Price, PlainValidator(read_price)] | None = None
    co2: Co2Factor | None = None
    dt_contribution: Difference | None = None
    film_coefficient: FilmCoefficient | None = None

    @model_validator(mode="after")
    def _fits_its_type(self) -> Self:
        steam, flue = self.type == "steam", self.type == "flue gas"
        faults = {
            "give its temperature or its pressure, but not both.": steam
            and (self.pressure is None) == (self.temperature is None),
            "give its temperature.": not steam and not flue and self.temperature is None,
            "only steam has a pressure. Remove it.": not steam and self.pressure is not None,
            "water boils only from 0.01 to 220 bar. Check the pressure.": not 0.01 <= (self.pressure or 1) <= 220,
            "only flue gas has a stack. Remove it.": not flue and self.stack is not None,
            "give the flame's temperature alone, and the limit as stack.": flue
            and len(set(self.temperature or ())) > 1,
            "only steam, hot water and hot oil can be raised.": self.raised
            and self.type not in ("steam", "hot water", "hot oil"),
            "only steam is priced by the tonne. Price it by its heat.": not steam
            and self.price is not None
            and self.price.per == "t",
        }
        if found := [fault for fault, applies in faults.items() if applies]:
            raise ValueError(*found)
        return self


class Costs(Record):
    currency: Name | None = None
    hours: Annotated[float, Field(gt=0, le=8784)] | None = None
    fixed: NonNegative | None = None
    coefficient: NonNegative | None = None
    exponent: Annotated[float, Field(gt=0, le=2)] | None = None
    lifetime: Annotated[float, Field(ge=0.1, le=200)] | None = None
    interest: Share | None = None
    payback: Positive | None = None
    area_efficiency: Annotated[Share, Field(gt=0)] | None = None


class ExchangerEntry(Record):
    area: Area | None = None
    utility: Name | None = None
    fixed: bool = False


class NetworkRules(Record):
    forbid: list[tuple[Name, Name]] = []  # noqa: RUF012
    emat: Difference | None = None
    piping_cost: NonNegative | None = None


class SweepRange(Record):
    lowest: Difference = 1.0
    highest: Difference = 50.0
    steps: Annotated[int, Field(ge=2, le=1000)] = 50

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.highest <= self.lowest:
            raise ValueError("highest must be above lowest.")
        return self

    @property
    def values(self) -> list[float]:
        return [round(self.lowest + (self.highest - self.lowest) * n / (self.steps - 1), 9) for n in range(self.steps)]
