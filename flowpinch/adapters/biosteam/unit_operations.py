"""The flowsheet's units that a BioSTEAM unit stands for, with the temperatures of its heat."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import biosteam as bst

from flowpinch.adapters.biosteam.loads import Load
from flowpinch.adapters.biosteam.streams import flows, stages_of, stream_of
from flowpinch.adapters.transcript import Transcript, lineage
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import (
    Column,
    ColumnEnd,
    ColumnPart,
    Heater,
    HeatExchanger,
    MaterialStream,
    Passive,
    PassiveType,
    Port,
    StatedDuty,
    Unit,
    Vessel,
    composition_gap,
)
from flowpinch.model.names import unique
from flowpinch.model.quantities import celsius, joined, kilowatts, say
from flowpinch.model.record import M_IN_A_FT, ZERO_CELSIUS

_MACHINES: dict[str, PassiveType] = {
    "Pump": "pump",
    "Valve": "valve",
    "Turbine": "expander",
    "Compressor": "compressor",
}
_REACTS = 1e-3
"""Of the flow. A unit that makes or uses up more of some chemical is a reactor, whatever its class."""
_UNCHANGED = 1e-3
"""In any fraction, and as a share of the flow. A recycle is converged to about this."""
_AGREEMENT = 0.05
"""Of a unit's duties. Its streams bear them out if they gain that much, to within this."""
_REFERENCE_K = 298.15
"""BioSTEAM's enthalpies start from liquid at this temperature."""


@dataclass
class Operation:
    """One unit, in the course of being translated. `served` gathers where each of its loads ends up."""

    unit: Any
    loads: Sequence[Load]
    inlets: Sequence[MaterialStream]
    outlets: Sequence[MaterialStream]
    transcript: Transcript
    served: list[tuple[Load, Port]] = field(default_factory=list)

    def units(self) -> Iterator[Unit]:
        identity = self.transcript.identity(self.unit.ID or self.unit.line, self.inlets, self.outlets)
        if isinstance(self.unit, bst.HXprocess) and len(self.inlets) == len(self.outlets) == 2:
            area = self.unit.design_results.get("Area", 0.0) * M_IN_A_FT**2
            yield HeatExchanger(**identity, type="exchanger", area_m2=area or None)
        elif self._is_a_heater:
            self.served += ((load, Port(unit=identity["name"])) for load in self.loads)
            heat = sum(load.heat_added_kW for load in self.loads)
            yield Heater(**identity, type="heater" if heat > 0 else "cooler", duty_kW=abs(heat))
        elif isinstance(self.unit, bst.Distillation | bst.MESHDistillation) and self.outlets:
            yield self._column(identity)
        elif isinstance(self.unit, bst.SteamMixer) and (heaters := self._steam_raisers(identity)):
            yield from heaters
            yield Passive(**identity, type="separator", description=self.unit.line)
        else:
            stated = self._stated_duties(identity, self.loads)
            if self._reacts or isinstance(self.unit, bst.Flash):
                yield Vessel(**identity, type="reactor" if self._reacts else "drum", stated_duties=stated)
            else:
                yield Passive(**identity, type=self._passive_type, description=self.unit.line, stated_duties=stated)

    @property
    def _passes_one_stream(self) -> bool:
        return len(self.inlets) == len(self.outlets) == 1 and _is_unchanged(self.inlets[0], self.outlets[0])

    @property
    def _is_a_heater(self) -> bool:
        """Any unit that only heats or cools one stream is one, such as a jacketed tank."""
        if len(self.loads) != 1 or self.loads[0].holds_a_vacuum or not self._passes_one_stream:
            return False
        return isinstance(self.unit, bst.HX) or (self._machine is None and self._is_borne_out(self.loads))

    @property
    def _reacts(self) -> bool:
        if not self.inlets or not self.outlets:
            return False
        made: dict[str, float] = {}
        for sign, streams in ((-1, self.inlets), (1, self.outlets)):
            for stream in streams:
                for name, share in stream.fractions.items():
                    made[name] = made.get(name, 0.0) + sign * share * (stream.mass_flow_kg_s or 0.0)
        least = _REACTS * sum(stream.mass_flow_kg_s or 0.0 for stream in self.inlets)
        return max(made.values(), default=0.0) > least and min(made.values(), default=0.0) < -least

    @property
    def _machine(self) -> PassiveType | None:
        kinds = lineage(type(self.unit))
        return next((machine for word, machine in _MACHINES.items() if any(word in kind for kind in kinds)), None)

    @property
    def _passive_type(self) -> PassiveType:
        """Whatever may change a stream is a separator, so that no rule takes the stream to go on through it."""
        if self._passes_one_stream and (self._machine or not self.loads):
            return self._machine or "tank"
        if self.loads or not self.inlets or not self.outlets:
            return "separator"
        if len(self.outlets) == 1 and isinstance(self.unit, bst.Mixer | bst.MixTank):
            return "mixer"
        first, *others = (*self.inlets, *self.outlets)
        alike = all(
            composition_gap(first, each) < _UNCHANGED and each.temperature_C == first.temperature_C for each in others
        )
        return "splitter" if len(self.inlets) == 1 and alike else "separator"

    def _column(self, identity: dict[str, Any]) -> Column:
        ends: dict[ColumnPart, ColumnEnd] = {}
        others = list(self.loads)
        parts: tuple[tuple[ColumnPart, int], ...] = ("condenser", -1), ("reboiler", 1)
        for part, usual_sign in parts:
            if load := next((each for each in others if each.part == part), None):
                others.remove(load)
                self.served.append((load, Port(unit=identity["name"], part=part)))
                leaving = self._leaving(f"{identity['name']} {part} outlet", load)
                ends[part] = ColumnEnd(
                    duty_kW=abs(load.heat_added_kW),
                    product=self.outlets[0 if part == "condenser" else min(1, len(self.outlets) - 1)].name,
                    vapour_share=(leaving and part == "condenser" and leaving.vapour_fraction) or 0.0,
                    reversed=load.heat_added_kW * usual_sign < 0,
                    leaving=leaving,
                )
        return Column(
            **identity,
            type="column",
            condenser=ends.get("condenser"),
            reboiler=ends.get("reboiler"),
            stages=stages_of(self.unit),
            stated_duties=self._stated_duties(identity, others),
        )

    def _steam_raisers(self, identity: dict[str, Any]) -> list[Heater]:
        """A steam mixer is charged for its live steam and its warm water, each from liquid at 25 °C.

        Nothing can stand in for that steam, but the process may have the heat to make it. There are none if the charge
        is for something else, as when another unit has warmed the water.
        """
        fed = dict(zip(filter(flows, self.unit.ins), self.inlets, strict=True))
        raised = {word: self.unit.ins[port] for word, port in (("live steam", 1), ("warm water", 2))}
        raised = {word: stream for word, stream in raised.items() if flows(stream) and stream.H > 0}
        is_the_charge = math.isclose(sum(s.H for s in raised.values()) / 3600, _net(self.loads), rel_tol=1e-3)
        if not is_the_charge or any(s.source and not isinstance(s.source, bst.Facility) for s in raised.values()):
            return []
        heaters, tag = [], identity["tag"] or identity["name"]
        for word, stream in raised.items():
            water = stream.copy()
            water.phase, water.T = "l", _REFERENCE_K
            feed = stream_of(f"water for {fed[stream].name}", water, [stream], self.transcript)
            own = self.transcript.identity(f"{tag} {word}", [feed], [fed[stream]]) | {"tag": tag}
            heaters.append(Heater(**own, type="heater", duty_kW=stream.H / 3600))
        return heaters

    def _stated_duties(self, identity: dict[str, Any], loads: Sequence[Load]) -> tuple[StatedDuty, ...]:
        duties = []
        for load, title in zip(loads, unique(map(self._title, loads)), strict=True):
            duties.append(self._stated_duty(load, title, identity))
            self.served += [] if load.holds_a_vacuum else [(load, Port(unit=identity["name"], duty=title))]
        if any(load in self._unexplained for load in loads):
            self.transcript.findings.append(self._guess(identity["tag"] or identity["name"]))
        return tuple(duties)

    def _title(self, load: Load) -> str:
        does = "heating" if load.heat_added_kW > 0 else "cooling"
        if load.holds_a_vacuum:
            return "ejector steam" if load.heat_added_kW > 0 else "ejector condenser"
        return (
            "first effect" if self._heats_the_first_effect(load) else "condenser" if load.part == "condenser" else does
        )

    def _heats_the_first_effect(self, load: Load) -> bool:
        return isinstance(self.unit, bst.MultiEffectEvaporator) and load.heat_added_kW > 0 and load.part is None

    def _stated_duty(self, load: Load, title: str, identity: dict[str, Any]) -> StatedDuty:
        heat = load.heat_added_kW
        if load.holds_a_vacuum:
            reason = "steam that drives a vacuum ejector, which heat from the process can't replace"
            temperature = load.utility.agent.T - ZERO_CELSIUS
            return StatedDuty(name=title, heat_added_kW=heat, temperature_C=temperature, use="utility", reason=reason)
        leaving = self._leaving(f"{identity['name']} {title} outlet", load)
        if leaving and leaving.temperature_C is not None:
            # A reactor's loop exchanger works at the reactor's temperature, less the loop's own rise or fall.
            curve = None if self._reacts else leaving
            return StatedDuty(name=title, heat_added_kW=heat, temperature_C=leaving.temperature_C, leaving=curve)
        return StatedDuty(name=title, heat_added_kW=heat, temperature_C=self._own_temperature(load))

    def _leaving(self, name: str, load: Load) -> MaterialStream | None:
        """What leaves the exchanger that draws this load, where BioSTEAM has one."""
        if self._heats_the_first_effect(load):
            effect = self.unit.evaporators[0]
            outlet, related = bst.Stream(None, thermo=self.unit.thermo), []
            outlet.mix_from(effect.outs[:2], conserve_phases=True, energy_balance=False)
            outlet.T, outlet.P = effect.outs[1].T, effect.outs[1].P
        elif load.exchanger:
            outlet, related = load.exchanger.outs[0].copy(), [each for each in load.exchanger.ins if flows(each)]
            outlet.scale(load.in_parallel)
        else:
            return None
        return stream_of(name, outlet, related, self.transcript, is_inside=True)

    def _own_temperature(self, load: Load) -> float:
        """That of the main outlet, if the unit's streams show the heat. Otherwise it is a guess, on the safe side."""
        if load not in self._unexplained:
            return max(self.outlets, key=lambda each: each.mass_flow_kg_s or 0.0).temperature_C or 0.0
        temperatures = [each.temperature_C for each in (*self.inlets, *self.outlets) if each.temperature_C is not None]
        limit = load.utility.outlet_utility_stream.T - ZERO_CELSIUS - math.copysign(load.utility.dT, load.heat_added_kW)
        return float((max if load.heat_added_kW > 0 else min)(temperatures, default=limit))

    @cached_property
    def _unexplained(self) -> list[Load]:
        """The loads that no exchanger draws, and that the unit's streams do not show either."""
        own = [load for load in self.loads if not load.holds_a_vacuum]
        is_shown = bool(self.outlets) and (self._machine is not None or self._is_borne_out(own))
        bare = (load for load in own if load.exchanger is None and not self._heats_the_first_effect(load))
        return [load for load in bare if not is_shown or load.heat_added_kW * _net(own) <= 0]

    def _guess(self, tag: str) -> Finding:
        heats = [load.heat_added_kW for load in self._unexplained]
        guesses = (
            say("{} of {} at {}", kilowatts(abs(heat)), "heating" if heat > 0 else "cooling", celsius(temperature))
            for heat, temperature in zip(heats, map(self._own_temperature, self._unexplained), strict=True)
        )
        message = say(
            "BioSTEAM charges it for heat that its streams do not show, as a cost correlation does. That is taken as "
            "{}, by the temperatures of its streams. If you know better, give an effective_temperature in the study.",
            joined(guesses, " and "),
        )
        return Finding("duty-mismatch", "warning", tag, message, max(map(abs, heats)))

    def _is_borne_out(self, loads: Sequence[Load]) -> bool:
        """By its streams' enthalpies, with or without the heats of formation: BioSTEAM's units differ in that."""
        gains = self.unit.Hnet / 3600, (self.unit.H_out - self.unit.H_in) / 3600
        allowed = _AGREEMENT * sum(abs(load.heat_added_kW) for load in loads)
        return any(abs(gain - _net(loads)) <= allowed for gain in gains)


def _net(loads: Sequence[Load]) -> float:
    return sum(load.heat_added_kW for load in loads)


def _is_unchanged(inlet: MaterialStream, outlet: MaterialStream) -> bool:
    same_flow = math.isclose(inlet.mass_flow_kg_s or 0.0, outlet.mass_flow_kg_s or 0.0, rel_tol=_UNCHANGED)
    return same_flow and composition_gap(inlet, outlet) < _UNCHANGED
