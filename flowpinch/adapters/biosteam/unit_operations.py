"""The flowsheet's units that BioSTEAM's stand for."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import field
from typing import Any

import biosteam as bst

from flowpinch.adapters.biosteam.duties import leaving, stated_duties
from flowpinch.adapters.biosteam.loads import HeatLoad
from flowpinch.adapters.biosteam.operation import Operation
from flowpinch.adapters.biosteam.streams import flows, stages_of, stream_of
from flowpinch.adapters.transcript import Transcript, label_of
from flowpinch.model.flowsheet import (
    Column,
    ColumnEnd,
    ColumnPart,
    Heater,
    HeatExchanger,
    Passive,
    PassiveType,
    Port,
    StatedDuty,
    Unit,
    Vessel,
)
from flowpinch.model.immutable import immutable
from flowpinch.model.record import M_IN_A_FT

_REFERENCE_K = 298.15
"""BioSTEAM's enthalpies start from liquid at this temperature."""
_SAME_CHARGE = 1e-3
"""A share. The two figures come from the same streams, and differ only if a subclass charges for something else."""


@immutable
class Translator:
    transcript: Transcript
    served: list[tuple[HeatLoad, Port]] = field(default_factory=list)
    """Where each load has ended up, so that its utility can be said to serve that duty."""

    def units_of(self, operation: Operation) -> Iterator[Unit]:
        unit = operation.unit
        identity = self.transcript.identity(unit.ID or unit.line, operation.inlets, operation.outlets)
        if isinstance(unit, bst.HXprocess) and len(operation.inlets) == len(operation.outlets) == 2:
            area = unit.design_results.get("Area", 0.0) * M_IN_A_FT**2
            yield HeatExchanger(**identity, type="exchanger", area_m2=area or None)
        elif _is_a_heater(operation):
            self.served.append((operation.loads[0], Port(unit=identity["name"])))
            heat = operation.heat_added_kW
            yield Heater(**identity, type="heater" if heat > 0 else "cooler", duty_kW=abs(heat))
        elif isinstance(unit, bst.Distillation | bst.MESHDistillation) and operation.outlets:
            yield self._column(operation, identity)
        elif isinstance(unit, bst.SteamMixer) and (heaters := self._steam_raisers(operation, identity)):
            yield from heaters
            yield Passive(**identity, type="separator", description=unit.line)
        elif operation.reacts or isinstance(unit, bst.Flash):
            stated = self._stated(operation, operation.loads, identity)
            yield Vessel(**identity, type="reactor" if operation.reacts else "drum", stated_duties=stated)
        else:
            stated = self._stated(operation, operation.loads, identity)
            yield Passive(**identity, type=_passive_type(operation), description=unit.line, stated_duties=stated)

    def _stated(
        self, operation: Operation, loads: Sequence[HeatLoad], identity: dict[str, Any]
    ) -> tuple[StatedDuty, ...]:
        duties = stated_duties(operation, loads, label_of(identity), self.transcript)
        for load, duty in zip(loads, duties, strict=True):
            if duty.use == "process":
                self.served.append((load, Port(unit=identity["name"], duty=duty.title)))
        return duties

    def _column(self, operation: Operation, identity: dict[str, Any]) -> Column:
        others = [load for load in operation.loads if load.part not in ("condenser", "reboiler")]
        return Column(
            **identity,
            type="column",
            condenser=self._end(operation, "condenser", identity["name"]),
            reboiler=self._end(operation, "reboiler", identity["name"]),
            stages=stages_of(operation.unit),
            stated_duties=self._stated(operation, others, identity),
        )

    def _end(self, operation: Operation, part: ColumnPart, column: str) -> ColumnEnd | None:
        """A column's first outlet is its distillate, and the second its bottoms."""
        if not (loads := [load for load in operation.loads if load.part == part]):
            return None
        self.served.append((loads[0], Port(unit=column, part=part)))
        heat, is_the_top = sum(load.heat_added_kW for load in loads), part == "condenser"
        outlet = leaving(operation, loads[0], f"{column} {part}", self.transcript)
        return ColumnEnd(
            duty_kW=abs(heat),
            product=operation.outlets[:2][0 if is_the_top else -1].name,
            vapour_share=outlet.vapour_fraction or 0.0 if outlet and is_the_top else 0.0,
            reversed=(heat > 0) == is_the_top,
            leaving=outlet,
        )

    def _steam_raisers(self, operation: Operation, identity: dict[str, Any]) -> list[Heater]:
        """A steam mixer is charged for its live steam and its warm water, each from liquid at 25 °C.

        Nothing can stand in for that steam, but the process may have the heat to make it. There are none if the charge
        is for something else, or if another unit of the process has warmed them.
        """
        inlets = operation.unit.ins
        fed = dict(zip(filter(flows, inlets), operation.inlets, strict=True))
        raised = {"live steam": inlets[1], "warm water": inlets[2]}
        raised = {word: stream for word, stream in raised.items() if flows(stream) and stream.H > 0}
        charge = sum(stream.H for stream in raised.values()) / 3600
        are_feeds = all(stream.source is None or isinstance(stream.source, bst.Facility) for stream in raised.values())
        if not are_feeds or not math.isclose(charge, operation.heat_added_kW, rel_tol=_SAME_CHARGE):
            return []
        heaters, tag = [], label_of(identity)
        for word, stream in raised.items():
            water = stream.copy()
            water.phase, water.T = "l", _REFERENCE_K
            feed = stream_of(f"water for {fed[stream].name}", water, [stream], self.transcript)
            own = self.transcript.identity(f"{tag} {word}", [feed], [fed[stream]]) | {"tag": tag}
            heaters.append(Heater(**own, type="heater", duty_kW=stream.H / 3600))
        return heaters


def _is_a_heater(operation: Operation) -> bool:
    """Any unit that only heats or cools one stream is one, such as a jacketed tank."""
    if len(operation.loads) != 1 or not operation.heat_added_kW or not operation.passes_one_stream:
        return False
    return isinstance(operation.unit, bst.HX) or (operation.machine is None and operation.shows_its_heat)


def _passive_type(operation: Operation) -> PassiveType:
    """Whatever may change a stream is a separator, so that no rule takes the stream to go on through it."""
    if operation.passes_one_stream and (operation.machine or not operation.loads):
        return operation.machine or "tank"
    if operation.loads or not operation.inlets or not operation.outlets:
        return "separator"
    if len(operation.outlets) == 1 and isinstance(operation.unit, bst.Mixer | bst.MixTank):
        return "mixer"
    return "splitter" if operation.only_splits else "separator"
