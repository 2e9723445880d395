"""What a study says of power, fuel and machines, and of the site that several plants share."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from flowpinch.model.quantities import Co2Factor, Difference, Heat, MassFlow, Pressure, Temperature
from flowpinch.model.record import Name, NonNegative, Record
from flowpinch.model.site import Price, Share, read_price


def _energy_price(value: object) -> Price:
    if (price := read_price(value)).per == "t":
        raise ValueError('price it by its energy, as in "80 /MWh" or "8 /GJ".')
    return price


def _as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


EnergyPrice = Annotated[Price, PlainValidator(_energy_price)]
Efficiency = Annotated[Share, Field(ge=0.05)]
SteamPressure = Annotated[Pressure, Field(ge=0.02, le=210)]


class PowerEntry(Record):
    price: EnergyPrice | None = None
    co2: Co2Factor | None = None


class HeatPumpEntry(Record):
    carnot_share: Efficiency = 0.5
    efficiency: Efficiency = 0.7
    """Isentropic, of the compressor and its drive together."""
    capital: NonNegative = 400.0
    """For a kW that it delivers."""
    dt_contribution: Difference | None = None
    refrigerants: Annotated[list[Name], BeforeValidator(_as_list), Field(max_length=20)] = []  # noqa: RUF012


class BoilerEntry(Record):
    fuel_price: EnergyPrice | None = None
    fuel_co2: Co2Factor | None = None
    efficiency: Efficiency = 0.85
    pressure: SteamPressure = 90.0
    temperature: Annotated[Temperature, Field(le=800)] = 500.0


class SteamTurbineEntry(Record):
    efficiency: Efficiency = 0.75
    """Isentropic."""
    capital: NonNegative = 800.0
    """For a kW of shaft work, here and below."""
    exhaust: Annotated[list[SteamPressure], BeforeValidator(_as_list), Field(max_length=6)] = []  # noqa: RUF012
    power: Heat | None = None


class GasTurbineEntry(Record):
    efficiency: Annotated[Efficiency, Field(le=0.6)] = 0.33
    capital: NonNegative = 1200.0
    exhaust: Annotated[Temperature, Field(ge=100, le=1200)] = 500.0
    stack: Annotated[Temperature, Field(ge=15)] = 120.0
    power: Heat | None = None

    @model_validator(mode="after")
    def _cools(self) -> Self:
        if self.stack >= self.exhaust - 1:
            raise ValueError("stack must be below exhaust.")
        return self


class SteamUser(Record):
    main: Name
    duty: Heat | None = None
    flow: MassFlow | None = None

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if (self.duty is None) == (self.flow is None):
            raise ValueError("give its duty or its flow, but not both.")
        return self


class SiteEntry(Record):
    cogeneration: bool = True
    steam_users: dict[Name, SteamUser] = {}  # noqa: RUF012
    studies: dict[Name, Name] = {}  # noqa: RUF012
    """Each plant's own study file, by the name of the plant's file."""
