"""What passes through one side of an exchanger, and so its metal, its pressure drop and the size of its pipes."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from flowpinch.economics import defaults
from flowpinch.economics.correlations import METALS, Construction, Metal
from flowpinch.economics.films import FLAT_K
from flowpinch.model.duty import Duty
from flowpinch.model.flowsheet import Flowsheet, MaterialStream, Port, stated_duties_of
from flowpinch.model.immutable import immutable
from flowpinch.model.names import folded
from flowpinch.model.problem import Stream, UtilityType
from flowpinch.model.record import ZERO_CELSIUS
from flowpinch.pinch.utility_levels import UtilityLevel

if TYPE_CHECKING:
    from flowpinch.properties.thermodynamics import Thermodynamics

ATMOSPHERE_BAR = 1.01325
"""The datum of a gauge pressure, and what a stream is taken to be at if nothing says."""
CARBON_STEEL_C = -45.0, 400.0
"""Below this range even killed steel is brittle, and above it carbon steel creeps."""
_HOTTEST_STAINLESS_C = 700.0
"""Beyond it, stainless steel has too little strength left to hold a pressure."""
_HYDROGEN_ATTACK = 7.0, 260.0
"""Hydrogen at this many bar and °C starts to attack carbon steel."""
_CORROSIVE_SHARE = 0.01
"""An acid at a lower mole fraction is taken to be met by a corrosion allowance."""
_ACIDS = ("acid", "hydrogenchloride", "hydrogensulfide", "hydrogensulphide", "nitrogendioxide", "sulfurtrioxide")
_ACID_FORMULAS = frozenset({"hcl", "h2s", "hno3", "h2so4", "no2", "so3"})

_DROP_BAR = {"liquid": 0.35, "gas": 0.2, "changing phase": 0.1}
"""In one shell. Turton's table 11.11 gives 0.1 bar for boiling, and 0.2 to 0.62 bar for other services."""
_MOST_DROP_OF_A_GAS = 0.03
"""Of its absolute pressure. A gas at low pressure is dear to compress, so its exchangers are designed for less."""
_MACHINE_EFFICIENCY = 0.7
"""Of the pump or compressor that makes up a pressure drop, with its motor."""
_SUCTION_K = 313.0
"""A gas is compressed where it is coolest, which is usually after a water cooler."""
_VELOCITY_M_S = {"liquid": 2.0, "gas": 25.0}
"""Usual in a pumped line and in a gas main."""

_CRITICAL_WATER_C = 374.0
"""Hotter steam is superheated, and so at no higher a pressure."""
_GAS_CONSTANT = 8.314e-3
"""kJ/(mol K)."""
_TROUTON = 0.088
"""kJ/(mol K): the entropy of vaporisation of most liquids, which tells a flow from its latent heat."""
_LIQUID_KG_M3, _LIQUID_KJ_M3_K, _LIQUID_M3_MOL = 800.0, 2500.0, 7e-5
"""A liquid between water and a light hydrocarbon. They only size pipes and pumps, which are a small part of a cost."""
_CHANGES_PHASE = 0.2
"""A smaller change of vapour fraction leaves a side ruled by its gas or its liquid."""


@immutable
class StreamState:
    """What a flowsheet says of a stream, besides its heat. Of a stream table's, nothing is known."""

    pressure: float | None = None
    """Bar, absolute."""
    mass_flow: float | None = None
    """kg/s."""
    molar_flow: float | None = None
    """mol/s."""
    vapour: tuple[tuple[float, float], ...] = ()
    """Its vapour fraction against its temperature, from the coldest."""
    is_saturated: bool = False
    """It boils or condenses all the way along, as in a column's reboiler or condenser."""
    is_corrosive: bool = False
    hydrogen: float = 0.0
    """Its mole fraction, as is the next."""
    water: float = 0.0


@immutable
class Side:
    state: StreamState
    coldest: float
    hottest: float
    moles: float
    """mol/s."""
    liquid_volume: float
    """m³/s, were it all liquid."""
    vapour: tuple[float, float]
    """The least and the greatest vapour fraction."""
    is_heated: bool
    utility: UtilityType | None = None

    @classmethod
    def of(cls, part: Stream, state: StreamState, share: float = 1.0, utility: UtilityType | None = None) -> Side:
        """`part` is the stretch of a stream that one exchanger serves, and `share` the share of its flow there."""
        coldest, hottest = sorted((part.supply, part.target))
        vapour = (0.0, 1.0) if state.is_saturated else _vapour_between(state.vapour, coldest, hottest)
        if state.mass_flow and state.molar_flow:
            moles, volume = share * state.molar_flow, share * state.mass_flow / _LIQUID_KG_M3
        elif vapour[1] - vapour[0] > _CHANGES_PHASE or hottest - coldest < FLAT_K:
            moles = part.duty / (_TROUTON * max(hottest + ZERO_CELSIUS, 1.0))
            volume = moles * _LIQUID_M3_MOL
        else:
            volume = part.duty / (hottest - coldest) / _LIQUID_KJ_M3_K
            moles = volume / _LIQUID_M3_MOL
        return cls(state, coldest, hottest, moles, volume, vapour, part.kind == "cold", utility)

    @classmethod
    def of_utility(cls, level: UtilityLevel, duty: float) -> Side:
        """A problem's utility that is too hot for any oil is a furnace."""
        kind, pressure = level.utility.type, None
        if kind == "steam":
            pressure = steam_pressure(max(level.supply, level.target))
        elif kind == "hot oil" and level.supply > defaults.HOTTEST_OIL_C:
            kind = "flue gas"
        return cls.of(level.stream(duty), StreamState(pressure), utility=kind)

    @property
    def pressure(self) -> float:
        return self.state.pressure or ATMOSPHERE_BAR

    @property
    def changes_phase(self) -> bool:
        return self.vapour[1] - self.vapour[0] > _CHANGES_PHASE

    @property
    def boils(self) -> bool:
        return self.is_heated and self.changes_phase

    @property
    def is_bare(self) -> bool:
        """Flue gas and cooling air pass over the tubes in no shell, and through no pipe."""
        return self.utility in ("flue gas", "air")

    @property
    def metal(self) -> Metal:
        """The cheapest that stands its temperatures and its compounds."""
        if self.is_bare:
            return "carbon steel"
        if self.hottest > _HOTTEST_STAINLESS_C:
            return "nickel alloy"
        least_bar, least_C = _HYDROGEN_ATTACK
        is_attacked = self.state.hydrogen * self.pressure >= least_bar and self.hottest >= least_C
        is_mild = CARBON_STEEL_C[0] <= self.coldest and self.hottest <= CARBON_STEEL_C[1]
        return "carbon steel" if is_mild and not is_attacked and not self.state.is_corrosive else "stainless steel"

    @property
    def pressure_drop(self) -> float:
        """Bar, in one shell."""
        drop = _DROP_BAR["changing phase" if self.changes_phase else "gas" if self.vapour[1] else "liquid"]
        return min(drop, _MOST_DROP_OF_A_GAS * self.pressure) if self.vapour[1] else drop

    def power_to_make_up(self, drop: float) -> float:
        """kW, for a drop in bar. The share x of the flow that stays vapour is compressed, and the rest is pumped.

            W = [x ṅ R T Δp / p + (1 − x) V̇ Δp] / η

        A utility's price already pays for its pumps.
        """
        gas = self.vapour[0]
        compression = gas * self.moles * _GAS_CONSTANT * _SUCTION_K * drop / self.pressure
        pumping = (1 - gas) * self.liquid_volume * 100 * drop
        return 0.0 if self.utility else (compression + pumping) / _MACHINE_EFFICIENCY

    @property
    def pipe_diameter(self) -> float:
        """In m, at the usual velocities, where it has most vapour: A = V̇_gas / u_gas + V̇_liquid / u_liquid."""
        gas = self.vapour[1]
        gas_volume = gas * self.moles * _GAS_CONSTANT * (self.hottest + ZERO_CELSIUS) / (100 * self.pressure)
        section = gas_volume / _VELOCITY_M_S["gas"] + (1 - gas) * self.liquid_volume / _VELOCITY_M_S["liquid"]
        return math.sqrt(4 * section / math.pi)


def construction(*sides: Side) -> Construction:
    """For one side alone, the other is taken to be mild."""
    metals = sorted([METALS[0], *(side.metal for side in sides)], key=METALS.index)[-2:]
    gauge = sorted([0.0, 0.0, *(side.pressure - ATMOSPHERE_BAR for side in sides)])[-2:]
    return Construction(metals[0], metals[1], gauge[0], gauge[1])


def steam_pressure(temperature: float) -> float:
    """Bar, absolute, by Antoine's equation: log₁₀ p = 5.26509 − 1810.94 / (t + 244.485), with t in °C.

    From 100 to 370 °C it is within 1.5% of the steam tables, which take too long to load for a stream table.

    >>> round(steam_pressure(200), 1)
    15.5
    """
    return math.pow(10, 5.26509 - 1810.94 / (min(max(temperature, 0.0), _CRITICAL_WATER_C) + 244.485))


def _vapour_between(profile: Sequence[tuple[float, float]], coldest: float, hottest: float) -> tuple[float, float]:
    """With no profile, latent heat is a whole change of phase and all else is liquid."""
    if not profile:
        return 0.0, float(hottest - coldest < FLAT_K)
    # Segments lie up to a kelvin from their curve, which must not hide a pure fluid's boiling.
    first, last = bisect_left(profile, (coldest - 1,)), bisect_right(profile, (hottest + 1, math.inf))
    temperatures, fractions = zip(*profile[max(first - 1, 0) : last + 1], strict=True)
    at_the_ends = np.interp((coldest, hottest), temperatures, fractions).tolist()
    met = [*(fraction for _, fraction in profile[first:last]), *at_the_ends]
    return min(met), max(met)


class StreamStates:
    """Gives the state of each stream by its name, from the flowsheet's streams at its duties."""

    def __init__(self, flowsheet: Flowsheet | None, duties_of: Mapping[str, tuple[Duty, ...]]) -> None:
        self._flowsheet, self._duties_of = flowsheet, duties_of
        self._found: dict[str, StreamState] = {}

    def __call__(self, name: str) -> StreamState:
        if name not in self._found:
            duties = self._duties_of.get(name)
            self._found[name] = self._of(duties, self._flowsheet) if duties and self._flowsheet else StreamState()
        return self._found[name]

    def _of(self, duties: Sequence[Duty], flowsheet: Flowsheet) -> StreamState:
        met = [(duty, _streams_at(duty, flowsheet)) for duty in duties]
        streams = [stream for _, own in met for stream in own]
        # What passes a column's condenser or reboiler is no stream of the flowsheet, so only its heat tells its flow.
        flows = (self._flow(own) for duty, own in met if not _on_a_column(duty))
        mass_flow, molar_flow = max(flows, default=(0.0, 0.0))
        most_vapour = max((each.vapour_fraction for each in streams if each.vapour_fraction is not None), default=None)
        return StreamState(
            pressure=max((stream.pressure_bar for stream in streams if stream.pressure_bar), default=None),
            mass_flow=mass_flow or None,
            molar_flow=molar_flow or None,
            vapour=tuple(sorted(point for duty in duties for point in _vapour_along(duty, most_vapour))),
            is_saturated=all(duty.part in ("condenser", "reboiler") for duty in duties),
            is_corrosive=_most(streams, _is_an_acid) >= _CORROSIVE_SHARE,
            hydrogen=_most(streams, ("hydrogen", "h2").__contains__),
            water=_most(streams, ("water", "h2o").__contains__),
        )

    def _flow(self, streams: Iterable[MaterialStream]) -> tuple[float, float]:
        """In kg/s and mol/s. Both are zero if a stream's molar mass is not known."""
        from flowpinch.properties.phases import PropertyError

        with suppress(PropertyError):
            masses = [(each, self._thermodynamics.molar_mass(each) / 1e3) for each in streams]
            flows = [(each.mass_flow_kg_s or (each.molar_flow_mol_s or 0.0) * mass, mass) for each, mass in masses]
            return sum(flow for flow, _ in flows), sum(flow / mass for flow, mass in flows)
        return 0.0, 0.0

    @cached_property
    def _thermodynamics(self) -> Thermodynamics:
        from flowpinch.properties.thermodynamics import Thermodynamics

        assert self._flowsheet is not None
        return Thermodynamics.of(self._flowsheet)


def _on_a_column(duty: Duty) -> bool:
    return duty.part in ("condenser", "reboiler", "side duty")


def _streams_at(duty: Duty, flowsheet: Flowsheet) -> list[MaterialStream]:
    """Its own inlet. A vessel's duty has none, and is served on what leaves its exchanger, or else the vessel."""
    unit = flowsheet.unit.get(duty.unit)
    for stated in stated_duties_of(unit) if unit else ():
        if stated.leaving and duty.is_at(Port(unit=duty.unit, duty=stated.title)):
            return [stated.leaving]
    names = (duty.inlet,) if duty.inlet else unit.outlets if unit else ()
    streams = [stream for name in names if (stream := flowsheet.stream.get(name)) and stream.mass_flow_kg_s != 0]
    if duty.part in ("condenser", "reboiler"):
        return sorted(streams, key=lambda each: abs((each.temperature_C or 0.0) - duty.curve.target))[:1]
    return streams


def _vapour_along(duty: Duty, in_its_streams: float | None) -> list[tuple[float, float]]:
    temperatures = [temperature for _, temperature in duty.curve.points]
    if duty.vapour_fractions:
        return list(zip(temperatures, duty.vapour_fractions, strict=False))
    return [] if _on_a_column(duty) or in_its_streams is None else [(temperatures[0], in_its_streams)]


def _most(streams: Iterable[MaterialStream], is_wanted: Callable[[str], bool]) -> float:
    """The greatest share that some compounds have in any of the streams. They go by their names, with no spaces."""
    shares = ([x for name, x in each.fractions.items() if is_wanted(folded(name).replace(" ", ""))] for each in streams)
    return max(map(sum, shares), default=0.0)


def _is_an_acid(name: str) -> bool:
    return name in _ACID_FORMULAS or any(acid in name for acid in _ACIDS)
