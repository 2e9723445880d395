"""The streams that stand for a mixer when each of its inlets is brought to a common temperature on its own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from flowpinch.extract.extraction import Draft, Extraction
from flowpinch.extract.junctions import (
    Inlet,
    Junction,
    MixingPoint,
    heat_capacity_flows,
    heat_of_mixing,
    later_mixing_points,
)
from flowpinch.extract.off_design import Leg, has_composition, modelled_leg
from flowpinch.extract.rules.safe_side import on_the_safe_side
from flowpinch.extract.tags import name_for
from flowpinch.model.curve import Curve, direction
from flowpinch.model.flowsheet import MaterialStream, State
from flowpinch.model.immutable import immutable
from flowpinch.model.problem import Stream
from flowpinch.model.quantities import celsius, kilowatts, say
from flowpinch.model.study import StreamDecision, Study
from flowpinch.properties.phases import PropertyError

_NO_HEAT_OF_MIXING = 0.02
"""Of all the heat that brings the inlets to where they meet, as are the next two. Less is the model's error."""
_OUT_OF_BALANCE = 0.05
"""A mixer whose own enthalpies are out by more can't be reproduced, and is left as it is."""
_MODEL_ERROR = 0.1
"""The most that the model may differ from the simulator, and still have that shared among the inlets."""

_LONGEST_STRETCH = 0.5
"""Of the new streams' own heat. Stretching them by more would make up most of a duty."""
_ROUND_OFF = 1e-9
"""Of a duty. Less is floating-point error."""


@immutable
class UndoneMixer:
    junction: Junction
    removed: tuple[Draft, ...]
    added: tuple[Draft, ...]


class MixerUndoer:
    def __init__(self, extraction: Extraction, study: Study) -> None:
        self._extraction, self._plant, self._study = extraction, extraction.plant, study
        line_of, splitters = extraction.line_of, (u for u in extraction.flowsheet.units if u.type == "splitter")
        self._splitter_of = {name: unit.name for unit in splitters for name in map(line_of.__getitem__, unit.outlets)}
        self._options: dict[tuple[object, ...], list[UndoneMixer]] = {}
        self._legs: dict[tuple[str, State], Leg] = {}
        self._heats_of_mixing: dict[tuple[str, tuple[str, ...], float], float] = {}

    def options(self, junction: Junction) -> list[UndoneMixer]:
        """The mixture's target comes first, so that it wins a tie.

        Raises PropertyError if the mixer as simulated can't be reproduced, since nothing further on is then sound.
        """
        mixers = junction.with_those_upstream()
        key = tuple((each.mixer.name, each.after, *(inlet.before for inlet in each.inlets)) for each in mixers)
        if key not in self._options:
            self._options[key] = self._options_for(junction)
        return self._options[key]

    def _options_for(self, junction: Junction) -> list[UndoneMixer]:
        for stream in (junction.outlet, *(inlet.stream for inlet in junction.leaves())):
            if not stream.solved or stream.temperature_C is None:
                raise PropertyError(f'the stream "{stream.name}" has no temperature')
        outlet = MixingPoint(junction.outlet)
        gross = _gross_heat(self._legs_to(junction, outlet))
        for each in junction.with_those_upstream():
            if abs(self._plant.heat_gained(each.mixer) or 0.0) > _OUT_OF_BALANCE * gross + _ROUND_OFF:
                raise PropertyError(f"{each.mixer.label} does not balance")
        at_the_outlet, further = self._undone_at(junction, outlet), []
        for mixing_point in later_mixing_points(junction, self._extraction):
            with suppress(PropertyError):
                further.append(self._undone_at(junction, mixing_point))
        return [*further, at_the_outlet]

    def _undone_at(self, junction: Junction, mixing_point: MixingPoint) -> UndoneMixer:
        after = [junction.after] if junction.after and mixing_point.heat else []
        removed = [*dict.fromkeys([*junction.drafts_before(), *after])]
        legs, mixer = self._legs_to(junction, mixing_point), junction.mixer.name
        inlet_streams = [
            found
            for (inlet, between), leg in zip(junction.routes(), legs, strict=True)
            if (found := _inlet_stream(inlet, leg, [*between, *after], mixer, self._extraction, self._study.approach))
        ]
        kept = [
            replace(draft.redrawn(draft.curve.between(mixing_point.heat, draft.curve.duty)), apart=True)
            for draft in after
            if mixing_point.heat < draft.curve.duty
        ]
        if abs(_heat_added(removed) - _heat_added([*inlet_streams, *kept])) > _NO_HEAT_OF_MIXING * _gross_heat(legs):
            kept += self._heat_of_mixing_stream(junction, mixing_point, legs)
        inlet_streams = _stretched(
            inlet_streams, _heat_added(removed) - _heat_added([*inlet_streams, *kept]), _gross_heat(legs)
        )
        mixers = ", ".join(each.mixer.label for each in junction.with_those_upstream())
        note = say(
            "Mixed at {} in {}, with each inlet brought there on its own.", celsius(mixing_point.temperature), mixers
        )
        added = [*self._rejoined(inlet_streams), *kept]
        drawn = (on_the_safe_side(draft, draft.curve, self._study).after("isothermal mixing", note) for draft in added)
        return UndoneMixer(junction, tuple(removed), tuple(drawn))

    def _rejoined(self, inlet_streams: Sequence[Draft]) -> Iterator[Draft]:
        """The branches of one split, a bypass for instance, are one stream again."""
        groups: dict[object, list[Draft]] = {}
        for each in inlet_streams:
            splitter = self._splitter_of.get(self._extraction.line_of[each.inlet]) if each.inlet else None
            groups.setdefault((splitter, each.kind, each.stream.dt_contribution) if splitter else each, []).append(each)
        for group in groups.values():
            first = max(group, key=lambda draft: len(draft.path))
            path = tuple(dict.fromkeys(step for draft in group for step in draft.path))
            curve = Curve.in_parallel([draft.curve for draft in group], first.kind) if group[1:] else first.curve
            yield replace(first.redrawn(curve), path=path)

    def _heat_of_mixing_stream(self, junction: Junction, mixing_point: MixingPoint, legs: Sequence[Leg]) -> list[Draft]:
        key = junction.mixer.name, tuple(inlet.stream.name for inlet in junction.leaves()), mixing_point.temperature
        if key not in self._heats_of_mixing and _is_modelled(junction):
            self._heats_of_mixing[key] = heat_of_mixing(junction, mixing_point, legs, self._plant)
        heat = self._heats_of_mixing.get(key, 0.0)
        if abs(heat) <= _NO_HEAT_OF_MIXING * _gross_heat(legs):
            return []
        if heat * (mixing_point.temperature - (junction.outlet.temperature_C or 0.0)) < 0:
            # Given off hotter, or taken colder, than in the plant, it would make a heat pump of the mixer.
            raise PropertyError("its heat of mixing would move to a more useful temperature than it has in the plant")
        line = Curve.straight(mixing_point.temperature, mixing_point.temperature, abs(heat))
        stream = Stream(f"{junction.mixer.name} heat of mixing", "cold" if heat > 0 else "hot", line)
        return [Draft(stream, (), None, None, apart=True)]

    def _legs_to(self, junction: Junction, mixing_point: MixingPoint) -> list[Leg]:
        streams = [inlet.stream for inlet in junction.leaves()]
        if _is_modelled(junction):
            return [self._leg(stream, junction, mixing_point.mixture) for stream in streams]
        flows = heat_capacity_flows(junction, self._plant)
        return [Leg.straight(s.temperature_C or 0.0, mixing_point.temperature, flows[s.name]) for s in streams]

    def _leg(self, stream: MaterialStream, junction: Junction, mixture: State) -> Leg:
        """An inlet of the mixture's own composition also boils as far as the mixture has."""
        alike = has_composition(mixture) and self._plant.same_fluid(stream, mixture)
        state = State(
            temperature_C=mixture.temperature_C,
            pressure_bar=_pressure_for(stream, junction, mixture),
            vapour_fraction=mixture.vapour_fraction if alike else None,
        )
        if (stream.name, state) not in self._legs:
            self._legs[stream.name, state] = modelled_leg(stream, state, self._plant)
        return self._legs[stream.name, state]


def _pressure_for(stream: MaterialStream, junction: Junction, mixture: State) -> float:
    """The mixture's. But a vapour stays at its own where the mixer itself, like an ejector, raises it."""
    own = stream.pressure_bar or 0.0
    wanted, mixed = mixture.pressure_bar or own, junction.outlet.pressure_bar or own
    by_the_mixer = stream.name in junction.mixer.inlets and wanted <= mixed
    return min(own, wanted) if stream.vapour_fraction and by_the_mixer else wanted


def _is_modelled(junction: Junction) -> bool:
    return all(has_composition(inlet.stream) for inlet in junction.leaves())


def _gross_heat(legs: Sequence[Leg]) -> float:
    return sum(leg.curve.duty for leg in legs)


def _heat_added(drafts: Sequence[Draft]) -> float:
    return sum(direction(draft.kind) * draft.curve.duty for draft in drafts)


def _stretched(inlet_streams: Sequence[Draft], extra_heat: float, gross: float) -> list[Draft]:
    """Share a small difference between the model and the simulator among the inlet streams."""
    total = sum(each.curve.duty for each in inlet_streams)
    if abs(extra_heat) > min(_MODEL_ERROR * gross, _LONGEST_STRETCH * total) + _ROUND_OFF * (gross + total):
        raise PropertyError(
            say("the enthalpy of its inlets differs from that of its outlet by {}", kilowatts(abs(extra_heat)))
        )
    return [
        s.redrawn(s.curve.with_duty(s.curve.duty * (1 + direction(s.kind) * extra_heat / total))) for s in inlet_streams
    ]


def _inlet_stream(
    inlet: Inlet, leg: Leg, onward: Sequence[Draft], mixer: str, extraction: Extraction, dt_min: float
) -> Draft | None:
    """One inlet as a stream of its own, from its supply to the temperature at which the inlets meet.

    `onward` are the drafts past the inlet's own mixer that it takes over a share of.

    If the study gives the inlet its own settings, they apply. Otherwise it takes the least favourable of those drafts'.
    """
    before = inlet.before
    kind, curve = _net(before, leg)
    if curve.duty <= _ROUND_OFF * leg.curve.duty:
        return None
    sources = [before, *onward] if before else onward
    own = (before.decision if before else inlet.decision) or StreamDecision()
    start = (before and before.inlet) or inlet.stream.name
    units = [extraction.duty[name].unit for name in (before.duties if before else ())]
    mixture = next((draft.name for draft in onward if draft.decision and draft.decision.name), mixer)
    widest = max((draft.stream for draft in sources), key=lambda stream: stream.contribution(dt_min), default=None)
    films = [film for draft in sources if (film := draft.stream.film_coefficient)]
    stream = Stream(
        name=own.name or name_for(start, [*units, mixture]),
        kind=kind,
        segments=curve,
        curve=curve,
        dt_contribution=widest.dt_contribution if widest and own.dt_contribution is None else own.dt_contribution,
        film_coefficient=own.film_coefficient or min(films, default=None),
    )
    path = tuple(step for draft in sources for step in draft.path)
    return Draft(stream, path, start, None, before.steps if before else (), apart=True)


def _net(before: Draft | None, leg: Leg) -> Leg:
    """Heat that an inlet was given only to be taken away again by mixing is never given."""
    if before is None:
        return leg
    if before.kind == leg.kind:
        return Leg(leg.kind, Curve.joined((before.curve, leg.curve), leg.kind))
    if before.curve.duty > leg.curve.duty:
        return Leg(before.kind, before.curve.between(0.0, before.curve.duty - leg.curve.duty))
    return Leg(leg.kind, leg.curve.between(before.curve.duty, leg.curve.duty))
