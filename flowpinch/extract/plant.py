"""A flowsheet with its thermodynamics: flows, blends, balances, and how its streams hang together."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from flowpinch.model.flowsheet import WALLED, Composition, Flowsheet, MaterialStream, Phase, State, Unit, passages
from flowpinch.model.graph import connected
from flowpinch.model.immutable import immutable
from flowpinch.properties.phases import PropertyError
from flowpinch.properties.states import StateChange
from flowpinch.properties.thermodynamics import Thermodynamics

ROUND_OFF_KJ_KG = 0.05
"""A simulator's flash leaves about this much in the balance of a unit that takes no heat."""
_FLOW_TOLERANCE = 0.01
"""Of a unit's flow. Simulators converge their recycles to about this."""

_RECYCLE_DRIFT = 2e-4
"""Of each compound's flow: twice the usual tolerance of a recycle. Heats of formation make that much look like heat."""
JUNCTIONS = frozenset({"mixer", "splitter"})


class Portion(NamedTuple):
    moles: float
    mole_fractions: Composition


class Balance(NamedTuple):
    """What passes through one unit, in kg/s and kW."""

    entering: float
    leaving: float
    gain: float
    """The enthalpy that leaves less that which enters."""
    error: float
    """How much of the gain may be no heat: round-off, and the enthalpy of any flow that is lost or made."""

    @property
    def flows_close(self) -> bool:
        return abs(self.entering - self.leaving) <= _FLOW_TOLERANCE * max(self.entering, self.leaving)


class ReactorDuty(NamedTuple):
    """In kW."""

    heat_added: float
    heat_of_reaction: float
    """At 25 °C."""
    flow: float
    """kg/s."""
    is_estimate: bool
    """It rests on the property model or the databank, and not on the flowsheet alone."""


@immutable
class Plant:
    flowsheet: Flowsheet
    thermodynamics: Thermodynamics

    def flowing(self, names: Iterable[str]) -> list[MaterialStream]:
        streams = (self.flowsheet.stream[name] for name in names)
        return [stream for stream in streams if flows(stream)]

    def mass_flow(self, stream: MaterialStream) -> float:
        """kg/s."""
        if stream.mass_flow_kg_s is not None:
            return stream.mass_flow_kg_s
        if stream.molar_flow_mol_s is None:
            raise PropertyError(f'the stream "{stream.name}" has no flow')
        return stream.molar_flow_mol_s * self.thermodynamics.molar_mass(stream) / 1e3

    def portion(self, stream: MaterialStream) -> Portion:
        moles = self.mass_flow(stream) / self.thermodynamics.molar_mass(stream) * 1e3
        return Portion(moles, self.thermodynamics.mole_fractions(stream))

    def with_temperature(self, stream: MaterialStream) -> MaterialStream:
        """A stream that gives only its vapour fraction is at the temperature that its model finds for that."""
        if stream.solved and stream.temperature_C is None and stream.vapour_fraction is not None:
            with suppress(PropertyError):
                found = self.thermodynamics.heating_curve(StateChange(stream, stream, stream.package)).shape.supply
                return stream.model_copy(update={"temperature_C": found})
        return stream

    def leading_to(self, leaving: MaterialStream, heat_added: float) -> StateChange:
        """The change that ends in `leaving`, at its pressure, with `heat_added` kW."""
        if not flows(leaving):
            raise PropertyError(f'the stream "{leaving.name}" has no flow')
        entering = leaving.brought_to(leaving.pressure_bar)
        return StateChange(entering, leaving, leaving.package, heat_added / self.mass_flow(leaving))

    def same_fluid(self, first: State, second: State) -> bool:
        one, other = (self.thermodynamics.mole_fractions(state) for state in (first, second))
        return all(math.isclose(one.get(name, 0), other.get(name, 0), abs_tol=1e-3) for name in one.keys() | other)

    def heat_gained(self, unit: Unit) -> float | None:
        """The enthalpy that leaves `unit` less that which enters, in kW, where the flowsheet gives all of it."""

        def enthalpy_flow(stream: MaterialStream) -> float | None:
            return None if stream.enthalpy_kJ_kg is None else self.mass_flow(stream) * stream.enthalpy_kJ_kg

        return self._out_less_in(unit, enthalpy_flow)

    def heat_of_reaction(self, unit: Unit) -> float | None:
        """The same for heats of formation, as far as the enthalpies leave them out."""
        if self.flowsheet.enthalpies_include_formation:
            return 0.0
        known = {c.name: heat for c in self.flowsheet.compounds if (heat := c.heat_of_formation_kJ_mol) is not None}

        def formation_flow(stream: MaterialStream) -> float | None:
            moles, fractions = self.portion(stream)
            return (
                moles * sum(x * known[name] for name, x in fractions.items()) if set(fractions) <= set(known) else None
            )

        return self._out_less_in(unit, formation_flow) if known else None

    def balance(self, unit: Unit) -> Balance | None:
        """By the flowsheet's own enthalpies, where it gives them all and something flows both in and out."""
        gain, inlets, outlets = self.heat_gained(unit), self.flowing(unit.inlets), self.flowing(unit.outlets)
        if gain is None or not inlets or not outlets:
            return None
        entering, leaving = (sum(map(self.mass_flow, streams)) for streams in (inlets, outlets))
        largest = max(abs(stream.enthalpy_kJ_kg or 0.0) for stream in (*inlets, *outlets))
        drift = _RECYCLE_DRIFT * leaving if self.flowsheet.enthalpies_include_formation else 0.0
        return Balance(entering, leaving, gain, ROUND_OFF_KJ_KG * leaving + (abs(entering - leaving) + drift) * largest)

    def heat_gained_by_model(self, unit: Unit) -> float | None:
        """As `heat_gained`, with enthalpies from the property model."""
        enthalpy = self.thermodynamics.enthalpy
        return self._out_less_in(unit, lambda s: self.mass_flow(s) * enthalpy(s, s.package or unit.package))

    def reactor_duty(self, unit: Unit) -> ReactorDuty | None:
        """The heat that a reactor's streams need: Q = Σ_out ṁ (h + h_f) − Σ_in ṁ (h + h_f).

        h is measured from the ideal gas at 25 °C, and h_f is that gas's heat of formation. The flowsheet's enthalpies
        serve only beside its own heats of formation, as otherwise nothing says whether they include them.
        """
        surplus, flow = self._out_less_in(unit, self.mass_flow), self.flow_out_of(unit)
        if surplus is None or not flow or abs(surplus) > _FLOW_TOLERANCE * flow:
            return None
        sensible, reaction = self.heat_gained(unit), self.heat_of_reaction(unit)
        is_estimate = sensible is None or reaction is None
        if is_estimate:
            reaction = self._out_less_in(unit, lambda s: self.mass_flow(s) * self.thermodynamics.heat_of_formation(s))
            sensible = None if reaction is None else self.heat_gained_by_model(unit)
        if sensible is None or reaction is None:
            return None
        return ReactorDuty(sensible + reaction, reaction, flow, is_estimate)

    def flow_out_of(self, unit: Unit) -> float | None:
        """kg/s."""
        try:
            return sum(map(self.mass_flow, self.flowing(unit.outlets)))
        except PropertyError:
            return None

    def _out_less_in(self, unit: Unit, carried: Callable[[MaterialStream], float | None]) -> float | None:
        total = 0.0
        for sign, names in ((1, unit.outlets), (-1, unit.inlets)):
            for stream in self.flowing(names):
                try:
                    amount = carried(stream) if stream.solved else None
                except PropertyError:
                    return None
                if amount is None:
                    return None
                total += sign * amount
        return total


def flows(stream: MaterialStream) -> bool:
    return 0 not in (stream.mass_flow_kg_s, stream.molar_flow_mol_s)


def blend(portions: Iterable[Portion]) -> Portion:
    amounts: Composition = {}
    for moles, fractions in portions:
        for name, fraction in fractions.items():
            amounts[name] = amounts.get(name, 0.0) + moles * fraction
    total = sum(amounts.values())
    if total <= 0:
        raise PropertyError("nothing flows there")
    return Portion(total, {name: amount / total for name, amount in amounts.items()})


def phases_together(
    vapours: list[Portion], liquids: list[Portion], temperature: float, pressure: float | None
) -> State:
    """The state of phases that leave one vessel together."""
    whole = blend([*vapours, *liquids])
    phases = tuple(
        Phase(kind=kind, fraction=min(moles / whole.moles, 1.0), mole_fractions=fractions)
        for kind, portions in zip(("vapour", "liquid"), (vapours, liquids), strict=True)
        for moles, fractions in portions
        if moles > 0
    )
    return State(temperature_C=temperature, pressure_bar=pressure, mole_fractions=whole.mole_fractions, phases=phases)


def flowing(flowsheet: Flowsheet, names: Iterable[str]) -> list[str]:
    return [name for name in names if flows(flowsheet.stream[name])]


def ways_through(flowsheet: Flowsheet, unit: Unit) -> list[tuple[str, str]]:
    """Its passages. A mixer or splitter with one stream flowing in and one out is a passage too."""
    if unit.type in JUNCTIONS:
        inlets, outlets = flowing(flowsheet, unit.inlets), flowing(flowsheet, unit.outlets)
        return [(inlets[0], outlets[0])] if len(inlets) == len(outlets) == 1 else []
    return passages(unit)


def lines(flowsheet: Flowsheet, broken_at: Container[str]) -> dict[str, str]:
    """For each stream, a name for the run of pipe that it lies on. A run ends at a junction, or at `broken_at`."""
    joins = [pair for unit in flowsheet.units for pair in ways_through(flowsheet, unit) if pair[0] not in broken_at]
    return {name: line[0] for line in connected(flowsheet.stream, joins) for name in line}


def circuits(flowsheet: Flowsheet, cut_at: Container[str] = ()) -> list[list[str]]:
    """The streams that share material without passing through a unit that changes it, or one named in `cut_at`."""
    return _joined(flowsheet, (unit for unit in flowsheet.units if unit.name not in cut_at), JUNCTIONS.__contains__)


def material_systems(flowsheet: Flowsheet) -> list[list[str]]:
    """The streams that share material in any way. Only an exchanger's wall keeps them apart."""
    return _joined(flowsheet, flowsheet.units, lambda unit_type: unit_type not in WALLED)


def _joined(flowsheet: Flowsheet, units: Iterable[Unit], mixes: Callable[[str], bool]) -> list[list[str]]:
    def joins(unit: Unit) -> Iterator[tuple[str, str]]:
        ports = flowing(flowsheet, (*unit.inlets, *unit.outlets))
        yield from ((ports[0], other) for other in ports[1:]) if mixes(unit.type) else passages(unit)

    return connected(flowsheet.stream, (join for unit in units for join in joins(unit)))


def units_on(flowsheet: Flowsheet, streams: Iterable[str]) -> list[Unit]:
    ends = (side.get(name) for name in streams for side in (flowsheet.source_of, flowsheet.destination_of))
    return list({unit.name: unit for unit in ends if unit}.values())


def next_unit(flowsheet: Flowsheet, name: str, line_of: Mapping[str, str]) -> Unit | None:
    """The unit at the end of a stream's run of pipe. None if it leaves the plant."""
    start = name
    while unit := flowsheet.destination_of.get(name):
        onward = [outlet for inlet, outlet in ways_through(flowsheet, unit) if inlet == name]
        if not onward or line_of[onward[0]] != line_of[start]:
            return unit
        if (name := onward[0]) == start:
            break
    return None


def reached_from(flowsheet: Flowsheet, feed: str) -> Iterator[Unit]:
    """The units that a feed's material comes to, as far as the first that changes it."""
    waiting, seen = deque([feed]), {feed}
    while waiting:
        name = waiting.popleft()
        if unit := flowsheet.destination_of.get(name):
            yield unit
            onward = unit.outlets if unit.type in JUNCTIONS else [out for inlet, out in passages(unit) if inlet == name]
            waiting += [outlet for outlet in flowing(flowsheet, onward) if outlet not in seen]
            seen.update(onward)


def upstream_of(flowsheet: Flowsheet, names: Iterable[str]) -> set[str]:
    """These streams, and those whose material comes to one of them with no unit changing it on the way."""
    reached = set(names)
    waiting, opened = list(reached), set()
    while waiting:
        name = waiting.pop()
        if (unit := flowsheet.source_of.get(name)) and unit.name not in opened and flows(flowsheet.stream[name]):
            opened |= {unit.name} if unit.type in JUNCTIONS else set()
            earlier = unit.inlets if unit.type in JUNCTIONS else [inlet for inlet, out in passages(unit) if out == name]
            waiting += [inlet for inlet in earlier if inlet not in reached]
            reached.update(earlier)
    return reached
