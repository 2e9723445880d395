"""A solved flowsheet in no simulator's terms. These classes are also the flowsheet JSON format."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import Field

from flowpinch.model.curve import Kind
from flowpinch.model.findings import Finding
from flowpinch.model.record import Celsius, Fraction, Name, NonNegative, Positive, Record, Signed

WATER_CAS = "7732-18-5"

PhaseModel = Literal[
    "peng-robinson", "srk", "raoult", "nrtl", "uniquac", "unifac", "modified-unifac", "steam-tables", "coolprop"
]
EnthalpyModel = Literal["equation-of-state", "lee-kesler", "ideal", "excess", "liquid-heat-capacity"]
Polynomial = Annotated[tuple[float, ...], Field(max_length=3)]

Composition = dict[Name, NonNegative]
Position = tuple[float, float]
Tabulated = Annotated[tuple[tuple[NonNegative, Celsius], ...], Field(min_length=2)]
One = Annotated[tuple[Name, ...], Field(min_length=1, max_length=1)]
Two = Annotated[tuple[Name, ...], Field(min_length=2, max_length=2)]
FlashTable = Annotated[tuple[tuple[Signed, Positive, Celsius, Fraction], ...], Field(min_length=1)]
Several = Annotated[tuple[Name, ...], Field(min_length=2, max_length=100)]
ColumnPart = Literal["condenser", "reboiler"]


PassiveType = Literal[
    "mixer", "splitter", "pump", "valve", "compressor", "expander", "recycle", "pipe", "tank", "separator", "unknown"
]


_CHANGE_THE_STREAM = frozenset({"column", "reactor", "drum", "separator", "unknown"})
WALLED = frozenset({"exchanger", "multistream"})
"""The types of unit through which several streams pass without meeting."""


class Correlation(Record):
    """A function of temperature in K, by its ChemSep or DIPPR number."""

    equation: int
    """1 to 5, 10, 16, 100, 101, 102, 105, 106 or 107."""
    coefficients: Annotated[tuple[float, ...], Field(min_length=1, max_length=5)]
    """A to E. Those left off are zero."""
    factor: Positive = 1.0
    """Multiplies the equation's value to give the property's stated unit."""


class Compound(Record):
    """Whatever is left out comes from the databank, by CAS number or else by name."""

    name: Name
    cas: str | None = None
    form: Literal["ion", "solid"] | None = None
    """Marks what no property model here covers. Only a little of it can be in a stream that is drawn by a model."""
    formula: str | None = None
    """Only to estimate a heat capacity from, where no other is known."""
    molar_mass_g_mol: Positive | None = None
    critical_temperature_K: Positive | None = None
    critical_pressure_bar: Positive | None = None
    acentric_factor: float | None = None
    boiling_point_K: Positive | None = None
    watson_k: Positive | None = None
    """Marks a petroleum fraction, whose properties follow from the Lee-Kesler correlations."""
    ideal_gas_heat_capacity: Correlation | None = None
    """J/(kmol K)."""
    liquid_heat_capacity: Correlation | None = None
    """J/(kmol K)."""
    vapour_pressure: Correlation | None = None
    """Pa."""
    heat_of_vaporisation: Correlation | None = None
    """J/kmol."""
    heat_of_vaporisation_at_boiling_kJ_kg: Positive | None = None
    """Scaled by Watson's relation where there is no correlation."""
    heat_of_formation_kJ_mol: Signed | None = None
    """Of the ideal gas at 25 °C. Give it only where stream enthalpies leave it out: it is used to check reactors."""
    uniquac_r: Positive | None = None
    uniquac_q: Positive | None = None
    unifac_groups: dict[int, int] | None = None
    """Counts by subgroup number, as published for original UNIFAC."""
    modified_unifac_groups: dict[int, int] | None = None
    """Counts by subgroup number, as published for modified UNIFAC (Dortmund)."""


class Interaction(Record):
    """The parameters of one pair of compounds."""

    compounds: tuple[Name, Name]
    kij: float = 0.0
    """For a cubic equation of state."""
    energy_12_K: Polynomial = ()
    """A, B and C of E = A + BT + CT². NRTL has τ = E/T, and UNIQUAC τ = exp(−E/T)."""
    energy_21_K: Polynomial = ()
    alpha: float = 0.3
    """NRTL's non-randomness."""
    from_databank: bool = False
    """The simulator took this pair from a databank of its own, so flowpinch's stands in for the values above."""


class Package(Record):
    """How phases split, and how their enthalpies are found."""

    name: Name
    model: PhaseModel
    enthalpy: EnthalpyModel | None = None
    """By default a cubic uses its equation of state, and the others an ideal gas less the heat of vaporisation."""
    interactions: tuple[Interaction, ...] | None = None
    """Left out, they come from the databank. An empty list means that there are none."""
    fluid: str | None = None
    """A CoolProp fluid, such as "INCOMP::T66", that stands for the whole stream whatever its compounds."""
    stands_for: str | None = None
    """The simulator's own model, where `model` is only the nearest to it."""


class Phase(Record):
    """One phase of a stream, as the simulator found it."""

    kind: Literal["vapour", "liquid", "solid"]
    fraction: Fraction
    """Of the stream's moles."""
    mole_fractions: Composition


class State(Record):
    """The condition of a fluid."""

    temperature_C: Celsius | None = None
    pressure_bar: Positive | None = None
    """Absolute."""
    mole_fractions: Composition | None = None
    mass_fractions: Composition | None = None
    vapour_fraction: Fraction | None = None
    """By moles. Give it wherever a nearly pure fluid is at its boiling point."""
    phases: tuple[Phase, ...] = ()
    """Only for a stream of several phases."""

    @property
    def fractions(self) -> Composition:
        """By moles or else by mass, for where either will do. It is empty if the composition is not known."""
        return self.mole_fractions or self.mass_fractions or {}

    def brought_to(
        self, pressure_bar: float | None, temperature_C: float | None = None, vapour_fraction: float | None = None
    ) -> Self:
        """The same fluid in another state. A stream keeps its name, and with it the simulator's flash."""
        state = {"pressure_bar": pressure_bar, "temperature_C": temperature_C, "vapour_fraction": vapour_fraction}
        unknown = {"enthalpy_kJ_kg": None} if isinstance(self, MaterialStream) else {}
        return self.model_copy(update=state | unknown | {"phases": ()})


class MaterialStream(State):
    """A stream. What it leaves out of flow, composition and pressure follows from its neighbours; null does not."""

    name: Name
    mass_flow_kg_s: NonNegative | None = None
    molar_flow_mol_s: NonNegative | None = None
    enthalpy_kJ_kg: Signed | None = None
    """On any reference, so long as a unit's inlet and outlet share it."""
    package: Name | None = None
    copy_of: Name | None = None
    """For a feed that only repeats a flow of the plant: that stream, or the column that it flows in."""
    solved: bool = True
    position: Position | None = None
    """In the drawing: x to the right, y downwards."""


class BaseUnit(Record):
    name: Name
    """Unique among the units."""
    tag: Name | None = None
    """The simulator's tag, where that is not unique and so differs from the name."""
    inlets: tuple[Name, ...] = ()
    outlets: tuple[Name, ...] = ()
    package: Name | None = None
    solved: bool = True
    position: Position | None = None

    @property
    def label(self) -> str:
        return self.tag or self.name


class Heater(BaseUnit):
    """One stream heated or cooled by a utility, or through an energy link."""

    type: Literal["heater", "cooler"]
    inlets: One
    outlets: One
    duty_kW: Signed | None = None
    """What the stream gains in a heater, or loses in a cooler."""
    curve: Tabulated | None = None
    """[kW from the inlet, °C], in place of a computed curve."""

    @property
    def heat_added_kW(self) -> float | None:
        """The stored duty, signed as a vessel's is."""
        return -self.duty_kW if self.duty_kW and self.type == "cooler" else self.duty_kW


class HeatExchanger(BaseUnit):
    """Each inlet pairs with the outlet in the same place. Either side may be the hot one."""

    type: Literal["exchanger"]
    inlets: Two
    outlets: Two
    duty_kW: NonNegative | None = None
    heat_loss_kW: Signed = 0.0
    """What the hot side gives up beyond what the cold side takes."""
    ua_kW_K: Positive | None = None
    area_m2: Positive | None = None
    """The real area. Leave it out where the simulator holds only a default."""
    co_current: bool = False
    curves: tuple[Tabulated | None, Tabulated | None] = (None, None)
    """For each side, [kW from its inlet, °C], in place of a computed curve."""


class MultiStreamExchanger(BaseUnit):
    """A plate-fin or coil-wound exchanger. Each inlet pairs with the outlet in the same place."""

    type: Literal["multistream"]
    inlets: Several
    outlets: Several
    heat_added_kW: tuple[Signed | None, ...] = ()
    """To each stream, and so negative for one that is cooled."""
    heat_loss_kW: Signed = 0.0
    """What the hot streams give up beyond what the cold ones take. It is negative where heat leaks in."""
    curves: tuple[Tabulated | None, ...] = ()
    """For each stream, [kW from its inlet, °C], in place of a computed curve."""
    hot_composite: Tabulated | None = None
    """[kW from the hot end, °C] of all the hot streams together. Their computed curves are fitted to it."""
    cold_composite: Tabulated | None = None
    """The same for the cold streams, from the cold end."""


class Stage(Record):
    """What leaves one stage of a column."""

    temperature_C: Celsius
    pressure_bar: Positive
    vapour_mol_s: NonNegative
    liquid_mol_s: NonNegative
    vapour: Composition | None = None
    liquid: Composition | None = None
    vapour_enthalpy_kJ_mol: Signed | None = None
    liquid_enthalpy_kJ_mol: Signed | None = None


class ColumnEnd(Record):
    """A condenser or a reboiler."""

    duty_kW: NonNegative | None = None
    """Left out, it is estimated from the stages, or else reported as unknown."""
    product: Name | None = None
    """The outlet that leaves here. By default the column's first for a condenser, and its last for a reboiler."""
    vapour_share: Fraction = 0.0
    """Of the moles that leave a partial condenser, reflux included, the share that is vapour."""
    subcooled: bool = False
    reversed: bool = False
    """The simulation has this condenser add its duty, or this reboiler remove it."""
    leaving: MaterialStream | None = None
    """All that leaves it, reflux or boil-up included. The curve is drawn back from this by the duty."""


class SideDuty(Record):
    """A heater, cooler or pump-around part of the way up a column, or the subcooler after its condenser."""

    name: Name | None = None
    """Follows the column's name. By default "stage" and its number."""
    stage: Annotated[int, Field(ge=1)]
    """Counted from the top; a condenser is stage 1."""
    heat_added_kW: Signed
    temperature_C: Celsius | None = None
    """By default the stage's. For a liquid that is drawn off and returned, that of its return."""
    drawn_at_C: Celsius | None = None
    """Where such a liquid starts. Left out, all the heat is at one temperature."""


class StatedDuty(Record):
    """Heat that the simulator gives for a unit, but not for a stream that passes through it unchanged."""

    heat_added_kW: Signed
    temperature_C: Celsius
    name: Name | None = None
    """Follows the unit's name. By default "heating" or "cooling"."""
    feed_at_bar: Positive | None = None
    """The heat warms and boils the unit's one feed at this pressure. `temperature_C` serves if that can't be drawn."""
    leaving: MaterialStream | None = None
    """A flow inside the unit, as it is after this heat. The curve is drawn back from this by the duty."""
    use: Literal["process", "utility", "excluded"] = "process"
    reason: str | None = None
    """Why it is not process heat."""

    @property
    def title(self) -> str:
        return self.name or ("heating" if self.heat_added_kW > 0 else "cooling")


class Column(BaseUnit):
    type: Literal["column"]
    condenser: ColumnEnd | None = None
    reboiler: ColumnEnd | None = None
    side_duties: tuple[SideDuty, ...] = ()
    stages: tuple[Stage, ...] = ()
    """From the top, with the condenser and the reboiler."""
    feed_stages: tuple[Annotated[int, Field(ge=1)], ...] = ()
    own_thermodynamics: bool = False
    """The column was solved with other models than its streams, so its duties need not close their balance."""
    stated_duties: tuple[StatedDuty, ...] = ()
    """Those that are on no stage, such as a vacuum ejector's."""


class Vessel(BaseUnit):
    """A reactor or flash drum."""

    type: Literal["reactor", "drum"]
    heat_added_kW: Signed | None = 0.0
    """Negative for heat removed; null where it is not known."""
    stated_duties: tuple[StatedDuty, ...] = ()
    """Beside `heat_added_kW`."""
    own_balance: bool = False
    """The simulator balanced this reactor with work or heats of reaction that its streams don't show."""


class Passive(BaseUnit):
    """A unit with no heating or cooling of its own, beyond any that is stated."""

    type: PassiveType
    description: str | None = None
    """What the unit is, in the simulator's words."""
    converged: bool = True
    """For a recycle block."""
    stated_duties: tuple[StatedDuty, ...] = ()


HeatTransferUnit: TypeAlias = Heater | HeatExchanger | MultiStreamExchanger
"""Each of its streams passes through unchanged but for its heat."""
Unit = Annotated[HeatTransferUnit | Column | Vessel | Passive, Field(discriminator="type")]


class Port(Record):
    """Where an energy link or a utility meets a unit."""

    unit: Name
    part: ColumnPart | None = None
    stage: int | None = None
    """For a column's side duty."""
    duty: Name | None = None
    """The name of one of the unit's stated duties."""


class EnergyLink(Record):
    """Duties that serve each other, and so stand for one exchanger. Their signs say which way the heat goes."""

    ports: Annotated[tuple[Port, ...], Field(min_length=2)]


class PlantUtility(Record):
    """A utility that the simulation names, with the duties that it serves."""

    name: Name
    kind: Kind
    supply_C: Celsius
    target_C: Celsius
    price_per_kWh: NonNegative | None = None
    """In the flowsheet's currency. Left out, a typical one is assumed."""
    serves: tuple[Port, ...] = ()


class Flowsheet(Record):
    """A solved process simulation."""

    format: Literal["flowpinch-flowsheet/1"]
    name: str = ""
    source: str | None = None
    """The simulator and its version."""
    compounds: tuple[Compound, ...] = ()
    packages: tuple[Package, ...] = ()
    """The first is the default."""
    streams: tuple[MaterialStream, ...]
    units: tuple[Unit, ...]
    energy_links: tuple[EnergyLink, ...] = ()
    utilities: tuple[PlantUtility, ...] = ()
    currency: Name | None = None
    """Of the utilities' prices. By default USD."""
    duties_govern: bool = False
    """A unit's stored duty is used, and its streams' enthalpies only check it. Otherwise it is the other way round."""
    enthalpies_include_formation: bool = False
    """The streams' enthalpies include heats of formation, so that reactors balance by them."""
    findings: tuple[Finding, ...] = ()
    """What was noticed while reading the simulator's file."""
    flash_tables: dict[Name, tuple[FlashTable, ...]] = Field(default_factory=dict)
    """By stream, the simulator's own flashes of its fluid, each as [kJ/kg, bar, °C, vapour fraction] in order of
    enthalpy. The curves of a stream that is named here come from these alone, and from no property model."""

    @cached_property
    def stream(self) -> dict[str, MaterialStream]:
        return {stream.name: stream for stream in self.streams}

    @cached_property
    def any_stream(self) -> dict[str, MaterialStream]:
        """The streams between the units, and those that leave an exchanger inside one."""
        ends = (end for unit in self.units if isinstance(unit, Column) for end in (unit.condenser, unit.reboiler))
        stated = (duty for unit in self.units for duty in stated_duties_of(unit))
        return {each.leaving.name: each.leaving for each in (*ends, *stated) if each and each.leaving} | self.stream

    @cached_property
    def unit(self) -> dict[str, Unit]:
        return {unit.name: unit for unit in self.units}

    @cached_property
    def source_of(self) -> dict[str, Unit]:
        """The unit that each stream leaves. Feeds are absent."""
        return {name: unit for unit in self.units for name in unit.outlets}

    @cached_property
    def destination_of(self) -> dict[str, Unit]:
        """The unit that each stream enters. Products are absent."""
        return {name: unit for unit in self.units for name in unit.inlets}

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Without the look-up tables above, which pydantic would carry over however stale."""
        copy = super().model_copy(update=update, deep=deep)
        for cached in vars(copy).keys() - type(self).model_fields.keys():
            del vars(copy)[cached]
        return copy


def passages(unit: Unit) -> list[tuple[str, str]]:
    """The inlet and outlet of each way through `unit` on which flow and composition stay as they are."""
    sides = len(unit.inlets) if unit.type in WALLED else 1
    if unit.type not in _CHANGE_THE_STREAM and len(unit.inlets) == len(unit.outlets) == sides:
        return list(zip(unit.inlets, unit.outlets, strict=True))
    return []


def downstream(flowsheet: Flowsheet, names: Iterable[str]) -> set[str]:
    """These streams, and all that their material goes on to."""
    reached = set(names)
    waiting = list(reached)
    while waiting:
        name = waiting.pop()
        if unit := flowsheet.destination_of.get(name):
            onward = {out for inlet, out in passages(unit) if inlet == name} if unit.type in WALLED else {*unit.outlets}
            waiting += onward - reached
            reached |= onward
    return reached


def tables(unit: HeatTransferUnit) -> tuple[Tabulated | None, ...]:
    """The tabulated curve of each of its streams, where it has one."""
    return (unit.curve,) if isinstance(unit, Heater) else unit.curves or (None,) * len(unit.inlets)


def stated_duties_of(unit: Unit) -> tuple[StatedDuty, ...]:
    return () if isinstance(unit, HeatTransferUnit) else unit.stated_duties


def composition_gap(first: State, second: State) -> float:
    """The largest difference in any compound's share."""
    one, other = first.fractions, second.fractions
    return max((abs(one.get(name, 0.0) - other.get(name, 0.0)) for name in one | other), default=0.0)
