"""Mixers, each with the heating or cooling beside it and the temperatures at which its inlets could meet."""

from __future__ import annotations

import math
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from flowpinch.extract.extraction import Draft, Extraction
from flowpinch.extract.off_design import Leg, has_composition
from flowpinch.extract.plant import Plant, blend
from flowpinch.extract.rules.merging import LARGEST_STEP_K
from flowpinch.model.flowsheet import MaterialStream, State, Unit
from flowpinch.model.immutable import immutable
from flowpinch.model.network import mixers_on
from flowpinch.model.study import StreamDecision
from flowpinch.properties.phases import PropertyError
from flowpinch.properties.states import StateChange

_DISTINCT_K = 1.0
"""A mixing point nearer than this to an end of the duty after the mixer is no different from that end."""

_MOST_MIXING_POINTS = 12
"""Of a mixer's inlet temperatures, so many are tried, spread evenly among them. Each takes a curve for every inlet."""
_MOST_TOGETHER = 12
"""Mixers in series that are undone as one. A longer header is undone a stretch at a time."""

_IDEAL_GAS_BAR = 1e-3
"""At this pressure every model takes a vapour for an ideal gas."""

_PLAUSIBLE_KJ_KG_K = 0.1, 5.5
"""More than that is far likelier to be latent heat, which no straight line can stand for."""
_LEAST_SPREAD_K = 0.5
"""Over a smaller change, rounded temperatures would swamp a heat capacity that is worked out from them."""


@immutable
class Inlet:
    stream: MaterialStream
    before: Draft | None = None
    """What heats or cools it on its way in."""
    junction: Junction | None = None
    """The mixer that it comes from, where the two are undone together."""
    decision: StreamDecision | None = None
    """The study's settings for an inlet that has no duty of its own."""


@immutable
class Junction:
    mixer: Unit
    inlets: tuple[Inlet, ...]
    outlet: MaterialStream
    after: Draft | None

    def routes(self) -> Iterator[tuple[Inlet, list[Draft]]]:
        """Each inlet that comes from no other mixer, with what heats or cools it between the mixers."""
        for inlet in self.inlets:
            if inlet.junction is None:
                yield inlet, []
            else:
                own = [inlet.before] if inlet.before else []
                yield from ((leaf, [*between, *own]) for leaf, between in inlet.junction.routes())

    def leaves(self) -> list[Inlet]:
        return [inlet for inlet, _ in self.routes()]

    def with_those_upstream(self) -> Iterator[Junction]:
        for inlet in self.inlets:
            if inlet.junction:
                yield from inlet.junction.with_those_upstream()
        yield self

    def drafts_before(self) -> list[Draft]:
        return [inlet.before for each in self.with_those_upstream() for inlet in each.inlets if inlet.before]


class Junctions:
    def __init__(
        self, extraction: Extraction, settled: Container[str], decisions: Mapping[str, StreamDecision]
    ) -> None:
        self._decisions = decisions
        self._plant, self._line_of = extraction.plant, extraction.line_of
        free = [draft for draft in extraction.drafts if not draft.apart]
        self._starting_on = {self._line_of[draft.inlet]: draft for draft in free if draft.inlet}
        self._ending_on = {self._line_of[draft.outlet]: draft for draft in free if draft.outlet}
        set_aside = [duty for duty in extraction.duties if duty.use != "process"]
        out_of_study = {self._line_of[name] for duty in set_aside for name in (duty.inlet, duty.outlet) if name}
        out_of_study |= {self._line_of[name] for name in extraction.utility_streams}
        inside = {name for draft in extraction.drafts for name in mixers_on(draft.path)}
        self._mixer_onto = {
            self._line_of[unit.outlets[0]]: unit
            for unit in sorted(extraction.flowsheet.units, key=lambda unit: unit.name)
            if unit.type == "mixer" and unit.solved and unit.name not in settled and len(unit.outlets) == 1
            if len(self._plant.flowing(unit.inlets)) > 1 and unit.label not in inside
            if not any(self._line_of[name] in out_of_study for name in (*unit.inlets, *unit.outlets))
        }

    def all(self) -> Iterator[Junction]:
        """Each mixer alone, and also with the mixers that feed it."""
        for mixer in self._mixer_onto.values():
            alone, whole = self._junction(mixer, None), self._junction(mixer, {mixer.name})
            yield alone
            if any(inlet.junction for inlet in whole.inlets):
                yield whole

    def _junction(self, mixer: Unit, taken: set[str] | None) -> Junction:
        outlet = self._outlet(mixer)
        after = self._starting_on.get(self._line_of[outlet.name])
        after = after if after and _meets(outlet, after.curve.supply) else None
        streams = map(self._plant.with_temperature, self._plant.flowing(sorted(mixer.inlets)))
        return Junction(mixer, tuple(self._inlet(stream, after, taken) for stream in streams), outlet, after)

    def _outlet(self, mixer: Unit) -> MaterialStream:
        return self._plant.with_temperature(self._plant.flowsheet.stream[mixer.outlets[0]])

    def _inlet(self, stream: MaterialStream, after: Draft | None, taken: set[str] | None) -> Inlet:
        line, start = self._line_of[stream.name], stream.temperature_C
        before = self._ending_on.get(line)
        if before and (before is after or not _meets(stream, before.curve.target) or _is_soft(before)):
            before = None
        if before and before.inlet:
            line, start = self._line_of[before.inlet], before.curve.supply
        source = self._mixer_onto.get(line)
        is_free = source and taken and source.name not in taken and len(taken) < _MOST_TOGETHER
        if not (source and taken and is_free and _meets(self._outlet(source), start)):
            return Inlet(stream, before, decision=self._decisions.get(stream.name))
        taken.add(source.name)
        return Inlet(stream, before, self._junction(source, taken))


def _is_soft(draft: Draft) -> bool:
    return bool(draft.decision and draft.decision.is_soft)


def _meets(stream: MaterialStream, temperature: float | None) -> bool:
    """Nothing between the two, such as a compressor, has changed the temperature."""
    own = stream.temperature_C
    return own is not None and temperature is not None and abs(own - temperature) <= LARGEST_STEP_K


class MixingPoint(NamedTuple):
    mixture: State
    heat: float = 0.0
    """How much of the draft after the mixer lies before it, in kW."""

    @property
    def temperature(self) -> float:
        return self.mixture.temperature_C or 0.0


def later_mixing_points(junction: Junction, extraction: Extraction) -> Iterator[MixingPoint]:
    """Along the duties after the mixer: at their target, and at each inlet's temperature on the way."""
    after = junction.after
    if after is None or _is_soft(after):
        return
    curve = after.curve.held(after.kind)
    end = extraction.flowsheet.stream[after.outlet] if after.outlet else _mixture_at(curve.target, after, extraction)
    yield MixingPoint(end.model_copy(update={"temperature_C": after.curve.target}), curve.duty)
    low, high = sorted((curve.supply, curve.target))
    temperatures = sorted({inlet.stream.temperature_C or 0.0 for inlet in junction.leaves()})
    on_the_way = [each for each in temperatures if low + _DISTINCT_K < each < high - _DISTINCT_K]
    for temperature in on_the_way[:: math.ceil(len(on_the_way) / _MOST_MIXING_POINTS) or 1]:
        heat = curve.heat_until(temperature, after.kind, inclusive=False)
        yield MixingPoint(_mixture_at(temperature, after, extraction), heat)


def _mixture_at(temperature: float, after: Draft, extraction: Extraction) -> State:
    """At the pressure of the duty that takes it there, since a pump may follow the mixer."""

    def distance(name: str) -> float:
        ends = extraction.duty[name].curve.supply, extraction.duty[name].curve.target
        return max(min(ends) - temperature, temperature - max(ends))

    entering = extraction.flowsheet.stream[extraction.duty[min(after.duties, key=distance)].inlet or ""]
    return entering.brought_to(entering.pressure_bar, temperature)


def heat_of_mixing(junction: Junction, mixing_point: MixingPoint, legs: Sequence[Leg], plant: Plant) -> float:
    """The heat that mixing itself takes, in kW, by the model.

        ΔH_mix = Σ ṁ_i (h_ideal gas − h)_i − ṁ (h_ideal gas − h)_mixture

    All are at the temperature of mixing, and ideal gases mix with no heat. A gap in the flowsheet's balance is no
    evidence of it, as that may be a fault of the data or the model.
    """
    inlets = [inlet.stream for inlet in junction.leaves()]
    if all(plant.same_fluid(inlets[0], other) for other in inlets[1:]):
        return 0.0
    if all(stream.name in plant.flowsheet.flash_tables for stream in (*inlets, junction.outlet)):
        return _heat_of_mixing_by_flashes(junction, mixing_point, legs, plant)
    gas = State(temperature_C=mixing_point.temperature, pressure_bar=_IDEAL_GAS_BAR, vapour_fraction=1.0)
    mixture = mixing_point.mixture
    if not has_composition(mixture):
        mixture = mixture.model_copy(update={"mole_fractions": blend(map(plant.portion, inlets)).mole_fractions})

    def to_gas(state: State, package: str | None) -> float:
        return plant.thermodynamics.heat_gained(StateChange(state, gas, package))

    apart = sum(
        plant.mass_flow(inlet) * to_gas(inlet, inlet.package) - leg.heat_added
        for inlet, leg in zip(inlets, legs, strict=True)
    )
    return apart - sum(map(plant.mass_flow, inlets)) * to_gas(mixture, junction.outlet.package)


def _heat_of_mixing_by_flashes(junction: Junction, point: MixingPoint, legs: Sequence[Leg], plant: Plant) -> float:
    """A simulator's own flashes share one reference, so its first law needs no ideal gas. In kW, kg/s and kJ/kg:

        ΔH_mix = Σ ṁ_i (h_mixture − h_i) − Σ Q_i

    h_mixture is at the mixing point, h_i is an inlet's as simulated, and Q_i takes that inlet there alone.
    """
    outlet, inlets = junction.outlet, [inlet.stream for inlet in junction.leaves()]
    mixture = (outlet.enthalpy_kJ_kg or 0.0) + plant.thermodynamics.heat_gained(StateChange(outlet, point.mixture))
    together = sum(plant.mass_flow(inlet) * (mixture - (inlet.enthalpy_kJ_kg or 0.0)) for inlet in inlets)
    return together - sum(leg.heat_added for leg in legs)


def heat_capacity_flows(junction: Junction, plant: Plant) -> dict[str, float]:
    """kW/K by stream: from the duty before it, its enthalpy, its share of the duty after it, or the temperatures."""
    flows: dict[str, float] = {}
    for each in junction.with_those_upstream():
        mixed = each if _slope(each.after, 0) else junction
        known = {}
        for inlet in each.inlets:
            own = _slope(inlet.before, -1) or _by_enthalpy(inlet, each, plant) or _by_share(inlet, mixed, plant)
            if own is None and inlet.junction:
                own = sum(flows[upstream.stream.name] for upstream in inlet.junction.inlets)
            if own:
                known[inlet.stream.name] = own
        flows |= known | _by_temperatures(each, known)
    return flows


def _slope(draft: Draft | None, end: int) -> float | None:
    if draft is None:
        return None
    heat, inlet, outlet = list(draft.curve.segments())[end]
    return heat / abs(outlet - inlet) if outlet != inlet else None


def _by_enthalpy(inlet: Inlet, junction: Junction, plant: Plant) -> float | None:
    """Sound only for inlets that share an enthalpy reference, which a plausible heat capacity bears out."""
    stream, outlet, rise = inlet.stream, junction.outlet, _rise(inlet, junction)
    if outlet.enthalpy_kJ_kg is None or stream.enthalpy_kJ_kg is None or abs(rise) < _LEAST_SPREAD_K:
        return None
    heat_capacity = (outlet.enthalpy_kJ_kg - stream.enthalpy_kJ_kg) / rise
    least, most = _PLAUSIBLE_KJ_KG_K
    return heat_capacity * plant.mass_flow(stream) if least < heat_capacity < most else None


def _by_share(inlet: Inlet, junction: Junction, plant: Plant) -> float | None:
    mixed = _slope(junction.after, 0)
    with suppress(PropertyError):
        return mixed and mixed * plant.mass_flow(inlet.stream) / plant.mass_flow(junction.outlet)
    return None


def _by_temperatures(junction: Junction, known: dict[str, float]) -> dict[str, float]:
    """Up to two unknown heat capacity flows, in kW/K, from the mixer's own balances.

    Σ CP_i = CP_mixture        Σ CP_i (T_mixture − T_i) = 0
    """
    rises = {inlet.stream.name: _rise(inlet, junction) for inlet in junction.inlets}
    unknown = [name for name in rises if name not in known]
    mixed, found = _slope(junction.after, 0), []
    if mixed and len(unknown) == 1:
        found = [mixed - sum(known.values())]
    elif mixed and len(unknown) == 2 and abs(gap := rises[unknown[0]] - rises[unknown[1]]) > _LEAST_SPREAD_K:
        rest, heat = mixed - sum(known.values()), sum(flow * rises[name] for name, flow in known.items())
        first = -(heat + rest * rises[unknown[1]]) / gap
        found = [first, rest - first]
    if unknown and min(found, default=0.0) <= 0:
        raise PropertyError(f'"{unknown[0]}" has no composition, and nothing else gives its heat capacity')
    return dict(zip(unknown, found, strict=True))


def _rise(inlet: Inlet, junction: Junction) -> float:
    return (junction.outlet.temperature_C or 0.0) - (inlet.stream.temperature_C or 0.0)
