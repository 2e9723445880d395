"""The engineer's decisions, kept apart from the simulation. These classes are also the study file's format."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple, Self

from pydantic import (
    BeforeValidator,
    Field,
    PlainValidator,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from flowpinch.model.errors import nearest
from flowpinch.model.measures import (
    Area,
    Co2Factor,
    Difference,
    Ends,
    FilmCoefficient,
    Fouling,
    Heat,
    Length,
    MassFlow,
    Pressure,
    PressureRange,
    Temperature,
    TemperatureRange,
)
from flowpinch.model.problem import DEFAULT_DT_MIN, UtilityType
from flowpinch.model.record import Name, NonNegative, Positive, Record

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
"""How many kWh, kW years or tonnes each unit of a price holds."""
SteamPressure = Annotated[Pressure, Field(ge=0.02, le=210)]

STUDY_FORMAT = "flowpinch-study/1"
DEFAULT_TOLERANCE = 1.0
"""K. It is a tenth of the default approach, and about as close as a property model draws a curve."""
MAKE_UP_WATER_C = 25.0
"""Treated water from a tank, before any preheating."""
SURROUNDINGS_C = 20.0
"""Air or river water, which is also what the assumed cooling water is supplied at."""
HOURS_IN_A_YEAR = 8784
"""A leap year's."""
BOILING_C = 100.0
"""Below this, water boils only under vacuum, and no steam main takes it."""
LOW_PRESSURE_STEAM_C = 150.0
"""Saturated at 4.8 bar, a usual lowest main."""
TOGETHER = "together"

Choice = Literal["process", "utility", "exclude"]
Mixing = Literal["auto", "keep"]


TYPICAL_APPROACHES = {
    "refining": 30.0,
    "petrochemical": 15.0,
    "chemical": 15.0,
    "low-temperature": 4.0,
    "crude-unit": 35.0,
    "vacuum-unit": 25.0,
    "reformer": 35.0,
    "fcc": 35.0,
    "hydrotreater": 35.0,
    "hydrogen": 25.0,
}
"""K: the middle of the range that Linnhoff March found for each industry."""


class Price(NamedTuple):
    amount: float
    per: Literal["kWh", "kW yr", "t"]


def _read_price(value: object) -> Price:
    """
    >>> _read_price("$30 / MWh"), _read_price("25 EUR per t")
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
Uncertainty = Annotated[Share, Field(ge=1e-5)]


class Reasoned(Record):
    """A table of decisions, with room to say why they were taken."""

    reason: Name | None = None


class UtilityEntry(Reasoned):
    type: UtilityType
    temperature: Ends | None = None
    """For flue gas, the flame's."""
    pressure: Pressure | None = None
    """For steam, in place of its temperature."""
    stack: Temperature | None = None
    raised: bool = False
    """Steam or hot water that the process may also make."""
    price: Annotated[Price, PlainValidator(_read_price)] | None = None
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


class Costs(Reasoned):
    currency: Name | None = None
    index: Annotated[float, Field(ge=100, le=10_000)] | None = None
    fouling: Fouling | None = None
    hours: Annotated[float, Field(gt=0, le=HOURS_IN_A_YEAR)] | None = None
    fixed: NonNegative | None = None
    coefficient: NonNegative | None = None
    exponent: Annotated[float, Field(gt=0, le=2)] | None = None
    lifetime: Annotated[float, Field(ge=0.1, le=200)] | None = None
    interest: Share | None = None
    payback: Positive | None = None
    area_efficiency: Annotated[Share, Field(gt=0)] | None = None


class ExchangerEntry(Reasoned):
    area: Area | None = None
    utility: Name | None = None
    in_stages: bool = False
    """A chiller that stands for a water cooler and several levels of refrigeration."""
    fixed: bool = False

    @model_validator(mode="after")
    def _is_served_one_way(self) -> Self:
        if self.utility and self.in_stages:
            raise ValueError("give its one utility or in_stages, but not both.")
        return self


class ForbiddenMatch(Reasoned):
    """With no reason, it may be written as the pair alone."""

    match: tuple[Name, Name]

    @model_validator(mode="before")
    @classmethod
    def _from_a_pair(cls, given: object) -> object:
        return given if isinstance(given, dict | ForbiddenMatch) else {"match": given}


class NetworkRules(Reasoned):
    forbid: list[ForbiddenMatch] = []  # noqa: RUF012
    emat: Difference | None = None
    piping_cost: NonNegative | None = None
    piping_length: Length | None = None
    zones: dict[Name, Annotated[list[Name], Field(min_length=1)]] = {}  # noqa: RUF012
    """The names or tags of the streams in each."""
    keep_zones_apart: bool = False
    """The zones that the input file gives its streams count too."""
    direct_reactor_heat: bool = False


class Uncertainties(Record):
    """One standard deviation of each kind of reading. They are those of ordinary plant instruments."""

    temperature: Annotated[Difference, Field(ge=0.001)] = 1.0
    flow: Uncertainty = 0.03
    """Of a CP too."""
    specific_heat: Uncertainty = 0.02
    duty: Uncertainty = 0.05


class Measurements(Uncertainties):
    of: dict[Name, Uncertainties] = {}  # noqa: RUF012
    """By the tag of an exchanger, or the name of a stream, where its instruments are better or worse."""


class CaseEntry(Record):
    hours: Annotated[float, Field(gt=0, le=HOURS_IN_A_YEAR)]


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


def _energy_price(value: object) -> Price:
    if (price := _read_price(value)).per == "t":
        raise ValueError('price it by its energy, as in "80 /MWh" or "8 /GJ".')
    return price


def _as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


EnergyPrice = Annotated[Price, PlainValidator(_energy_price)]
Efficiency = Annotated[Share, Field(ge=0.05)]


class PowerEntry(Reasoned):
    price: EnergyPrice | None = None
    co2: Co2Factor | None = None


class HeatPumpEntry(Reasoned):
    carnot_share: Efficiency = 0.5
    efficiency: Efficiency = 0.7
    """Isentropic, of the compressor and its drive together."""
    capital: NonNegative = 800.0
    """For a kW that it delivers."""
    dt_contribution: Difference | None = None
    refrigerants: Annotated[list[Name], BeforeValidator(_as_list), Field(max_length=20)] = []  # noqa: RUF012


class BoilerEntry(Reasoned):
    fuel_price: EnergyPrice | None = None
    fuel_co2: Co2Factor | None = None
    efficiency: Efficiency = 0.85
    pressure: SteamPressure = 90.0
    temperature: Annotated[Temperature, Field(le=800)] = 500.0


class SteamTurbineEntry(Reasoned):
    efficiency: Efficiency = 0.75
    """Isentropic."""
    capital: NonNegative = 850.0
    """For a kW of shaft work, here and below."""
    exhaust: Annotated[list[SteamPressure], BeforeValidator(_as_list), Field(max_length=6)] = []  # noqa: RUF012
    power: Heat | None = None


class GasTurbineEntry(Reasoned):
    efficiency: Annotated[Efficiency, Field(le=0.6)] = 0.33
    capital: NonNegative = 2000.0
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


def _approach(value: object, as_a_difference: ValidatorFunctionWrapHandler) -> object:
    word = value.strip().lower().replace(" ", "-") if isinstance(value, str) else ""
    if not word[:1].isalpha() or word in ("nan", "inf"):
        return as_a_difference(value)
    if word != "auto" and word not in TYPICAL_APPROACHES:
        raise ValueError(
            f'"{word[:60]}" is no number, industry or "auto". {nearest(word, ["auto", *TYPICAL_APPROACHES])}'
        )
    return TYPICAL_APPROACHES.get(word, word)


if TYPE_CHECKING:
    Approach = float | Literal["auto"]
else:
    Approach = Annotated[Difference, WrapValidator(_approach)]


class DutyDecision(Reasoned):
    """About one side of one unit."""

    use: Choice | None = None
    keep_apart: bool = False
    effective_temperature: Ends | None = None
    recoverable: bool | None = None
    """Whether other process streams may exchange with it. If not, it stays on its utility and is left out."""
    confirmed: bool = False
    """The simulation is right here, whatever the checks say."""
    partners: tuple[Name, ...] | None = None
    """The duties that serve it today, in place of those that the flowsheet links it to."""
    once_through: bool = False
    """For a reboiler, which is otherwise a kettle."""


class StreamDecision(Reasoned):
    """About a whole stream, through all its units."""

    use: Choice | None = None
    name: Name | None = None
    dt_contribution: Difference | None = None
    film_coefficient: FilmCoefficient | None = None
    target: TemperatureRange | None = None
    optional: bool = False
    pressure: PressureRange | None = None

    @property
    def is_soft(self) -> bool:
        return bool(self.target or self.optional or self.pressure)


class MixerDecision(Reasoned):
    keep: bool = False


class SteamDecision(Reasoned):
    feed_water: Temperature = MAKE_UP_WATER_C


class Study(Reasoned):
    """Its sections' defaults skip validation, because building their validators slows every start."""

    format: Literal["flowpinch-study/1"] = "flowpinch-study/1"
    dt_min: Approach | None = None
    """By default a problem's own, or else 10 K."""
    tolerance: Difference = DEFAULT_TOLERANCE
    mixing: Mixing = "auto"
    ambient: Temperature = SURROUNDINGS_C
    raise_steam_at: Temperature | None = None
    """By default the coolest steam among the utilities."""
    separate_cases: Name | None = None
    """The name of a unit in the case to study, or "together"."""
    duties: dict[Name, DutyDecision] = {}  # noqa: RUF012
    streams: dict[Name, StreamDecision] = {}  # noqa: RUF012
    mixers: dict[Name, MixerDecision] = {}  # noqa: RUF012
    steam: dict[Name, SteamDecision] = {}  # noqa: RUF012
    utilities: dict[Name, UtilityEntry] = {}  # noqa: RUF012
    costs: Costs = Field(default_factory=Costs.model_construct)
    film_coefficients: dict[Service, FilmCoefficient] = {}  # noqa: RUF012
    exchangers: dict[Name, ExchangerEntry] = {}  # noqa: RUF012
    network: NetworkRules = Field(default_factory=NetworkRules.model_construct)
    uncertainty: Measurements = Field(default_factory=Measurements.model_construct)
    cases: dict[Name, CaseEntry] = {}  # noqa: RUF012
    sweep: SweepRange = Field(default_factory=SweepRange.model_construct)
    power: PowerEntry = Field(default_factory=PowerEntry.model_construct)
    heat_pump: HeatPumpEntry = Field(default_factory=HeatPumpEntry.model_construct)
    boiler: BoilerEntry = Field(default_factory=BoilerEntry.model_construct)
    steam_turbine: SteamTurbineEntry = Field(default_factory=SteamTurbineEntry.model_construct)
    gas_turbine: GasTurbineEntry = Field(default_factory=GasTurbineEntry.model_construct)
    site: SiteEntry = Field(default_factory=SiteEntry.model_construct)

    @property
    def approach(self) -> float:
        """Until "auto" has been settled, the default."""
        return self.dt_min if isinstance(self.dt_min, int | float) else DEFAULT_DT_MIN
