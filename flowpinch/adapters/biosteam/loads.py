"""What a unit draws from its utilities, and the utilities as the plant's own."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from biosteam import HX, VacuumSystem

from flowpinch.adapters.biosteam.streams import flows
from flowpinch.model.duty import NEGLIGIBLE_KW
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import PlantUtility, Port
from flowpinch.model.quantities import kilowatts, say
from flowpinch.model.record import ZERO_CELSIUS

_MOST_RISE_K = 10.0
"""That of usual cooling water. BioSTEAM lets a coolant warm by more only in an exchanger that has room for it."""


@dataclass(frozen=True, eq=False)
class HeatLoad:
    """One of a unit's heat utilities."""

    utility: Any
    in_parallel: int
    """BioSTEAM lists the same one once for each of several vessels side by side."""
    part: str | None
    """The unit's own name for the auxiliary that draws it, such as "reboiler"."""
    holds_a_vacuum: bool

    @property
    def heat_added_kW(self) -> float:
        """On the process side. A hot utility supplies more, and loses the rest on the way."""
        return float(self.in_parallel * self.utility.unit_duty / 3600)

    @property
    def supplied_kW(self) -> float:
        return float(self.in_parallel * self.utility.duty / 3600)

    @property
    def exchanger(self) -> Any | None:
        """Many a utility names none, or one that has no streams."""
        unit = self.utility.unit
        return unit if isinstance(unit, HX) and flows(unit.outs[0]) else None


def loads_of(unit: Any) -> list[HeatLoad]:
    owners = {id(use): (name, owner) for name, owner in _auxiliaries(unit) for use in owner.heat_utilities}
    times, loads = Counter(map(id, unit.heat_utilities)), []
    for key, use in {id(use): use for use in unit.heat_utilities if use.agent}.items():
        name, owner = owners.get(key, (None, None))
        loads.append(HeatLoad(use, times[key], name, isinstance(owner, VacuumSystem)))
    return [load for load in loads if abs(load.heat_added_kW) > NEGLIGIBLE_KW]


def _auxiliaries(unit: Any) -> Iterator[tuple[str, Any]]:
    """The innermost last. A compressor's stages are named by their IDs, which may be blank."""
    for name, auxiliary in unit.get_auxiliary_units_with_names():
        yield name.replace("_", " "), auxiliary
        if hasattr(auxiliary, "get_auxiliary_units_with_names"):
            yield from ((f"{name} {inner}".replace("_", " "), each) for inner, each in _auxiliaries(auxiliary))


def plant_utilities(served: Sequence[tuple[HeatLoad, Port]]) -> Iterator[PlantUtility]:
    """A fuel has no temperature, so a furnace is left to be assumed. A price of zero is charged in a facility."""
    for name in dict.fromkeys(load.utility.agent.ID for load, _ in served):
        loads, ports = zip(*((load, port) for load, port in served if name == load.utility.agent.ID), strict=True)
        agent, heat = loads[0].utility.agent, sum(load.heat_added_kW for load in loads)
        if agent.isfuel or not heat:
            continue
        # Each exchanger has a return temperature of its own. That nearest to the supply suits them all.
        returned = min((load.utility.outlet_utility_stream.T for load in loads), key=lambda t: abs(t - agent.T))
        returned = min(returned, agent.T + _MOST_RISE_K)
        cost = sum(load.in_parallel * load.utility.cost for load in loads)
        yield PlantUtility(
            name=name.replace("_", " "),
            kind="hot" if heat > 0 else "cold",
            supply_C=agent.T - ZERO_CELSIUS,
            target_C=returned - ZERO_CELSIUS,
            price_per_kWh=cost / abs(heat) if cost > 0 else None,
            serves=tuple(dict.fromkeys(ports)),
        )


def losses(loads: Sequence[HeatLoad], plant: str) -> Iterator[Finding]:
    if (lost := sum(abs(load.supplied_kW - load.heat_added_kW) for load in loads)) > NEGLIGIBLE_KW:
        message = say(
            "Each duty is what the process takes. The utilities supply {} more in all, which is lost on the way. It "
            "is in no target, but their prices allow for it.",
            kilowatts(lost),
        )
        yield Finding("utility-losses", "info", plant, message)
