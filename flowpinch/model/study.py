"""The engineer's decisions, kept apart from the simulation. These classes are also the study file's format."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field, ValidatorFunctionWrapHandler, WrapValidator

from flowpinch.model.errors import nearest
from flowpinch.model.machine_entries import (
    BoilerEntry,
    GasTurbineEntry,
    HeatPumpEntry,
    PowerEntry,
    SiteEntry,
    SteamTurbineEntry,
)
from flowpinch.model.problem import DEFAULT_DT_MIN
from flowpinch.model.quantities import Difference, Ends, FilmCoefficient, PressureRange, Temperature, TemperatureRange
from flowpinch.model.record import Name, Record
from flowpinch.model.site import Costs, ExchangerEntry, NetworkRules, Service, SweepRange, UtilityEntry

STUDY_FORMAT = "flowpinch-study/1"
DEFAULT_TOLERANCE = 1.0
MAKE_UP_WATER_C = 25.0
SURROUNDINGS_C = 20.0
"""Air or river water, which is also what the assumed cooling water is supplied at."""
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


class DutyDecision(Record):
    """About one side of one unit."""

    use: Choice | None = None
    reason: Name | None = None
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


class StreamDecision(Record):
    """About a whole stream, through all its units."""

    use: Choice | None = None
    reason: Name | None = None
    name: Name | None = None
    dt_contribution: Difference | None = None
    film_coefficient: FilmCoefficient | None = None
    target: TemperatureRange | None = None
    optional: bool = False
    pressure: PressureRange | None = None

    @property
    def is_soft(self) -> bool:
        return bool(self.target or self.optional or self.pressure)


class MixerDecision(Record):
    keep: bool = False


class SteamDecision(Record):
    feed_water: Temperature = MAKE_UP_WATER_C


class Study(Record):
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
