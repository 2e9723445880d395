"""From a ProcessSystem that has been run to a flowsheet."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from flowpinch.adapters.neqsim.equipment import families, unit_of
from flowpinch.adapters.neqsim.wiring import Identities, Wiring, ports_of
from flowpinch.adapters.transcript import Transcript, lineage, version_of
from flowpinch.model.errors import InputError
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import EnergyLink, Flowsheet, Port, Unit
from flowpinch.model.live import Flash

_RUN = "Call process.run()."
_WITHOUT_HEAT = frozenset({"util", "energy", "stream", "battery", "subsea", "compressor"})
"""NeqSim's packages in which whatever has no streams is logic, electrical plant or structure."""
_DUTIES = "getReboilerDuty", "getCondenserDuty", "getDuty"
_CHANGE_FEEDS = frozenset({"Adjuster", "MultiVariableAdjuster", "Calculator", "SetPoint", "Setter", "SpreadsheetBlock"})
"""These can change a feed or a heater after it has run, however well the process has converged."""


def read(model: Any) -> tuple[Flowsheet, Mapping[str, Flash]]:
    kinds = lineage(type(model))
    if "ProcessSystem" not in kinds and "ProcessModel" not in kinds:
        raise InputError(f"this is a {kinds[0]}. Give the ProcessSystem that holds it.")
    systems = [model] if "ProcessSystem" in kinds else list(model.getAllProcesses())
    everything = [each for system in systems for each in _operations(system)]
    transcript = Transcript(_RUN)
    wiring = Wiring(everything, transcript)
    _require_run(systems, everything, wiring, transcript)
    units = [(each, unit_of(each, wiring.inlets(each), wiring.outlets(each), transcript)) for each in wiring.equipment]
    transcript.findings += _unseen(everything)
    return transcript.finished(
        (unit for _, unit in units),
        name=(str(model.getName() or "") if "ProcessSystem" in kinds else "") or "NeqSim process",
        source=f"NeqSim {version_of('neqsim')}",
        energy_links=tuple(_energy_links(units)),
    )


def _operations(system: Any) -> Iterator[Any]:
    """A module's own take its place."""
    for each in system.getUnitOperations():
        yield from _operations(each.getOperations()) if "ProcessModuleBaseClass" in lineage(type(each)) else [each]


def _unseen(everything: Sequence[Any]) -> Iterator[Finding]:
    for each in everything:
        if not any(ports_of(each)) and _WITHOUT_HEAT.isdisjoint(families(each)):
            message = (
                f"This {lineage(type(each))[0]} does not say which streams it has, so any heat in it is missing from "
                "the study. Model its heating and cooling with ordinary units."
            )
            stored = (abs(getattr(each, name)()) / 1e3 for name in _DUTIES if hasattr(each, name))
            heat = max(filter(math.isfinite, stored), default=None)
            yield Finding("unknown-unit", "error" if heat else "warning", str(each.getName()), message, heat)


def _require_run(systems: Sequence[Any], everything: Sequence[Any], wiring: Wiring, transcript: Transcript) -> None:
    if not wiring.equipment:
        raise InputError("the process has no equipment. Add it with process.add(), and call process.run().")
    for status in (system.getRunStatus() for system in systems):
        if failed := status.getFailedUnitName():
            raise InputError(f"the last run failed at {failed}. Mend that unit, and call process.run().")
    if all(each.getCalculationIdentifier() is None for each in wiring.equipment):
        raise InputError(f"the process has not been run. {_RUN}")
    transcript.refuse_unsolved(_changed(everything, wiring), "it was added or changed after the process was last run")


def _changed(everything: Sequence[Any], wiring: Wiring) -> Iterator[str]:
    """Only feeds and heaters know, and only if nothing in the process can change them after their turn."""
    kinds = {kind for each in everything for kind in lineage(type(each))}
    for each in everything if kinds.isdisjoint(_CHANGE_FEEDS) else ():
        is_a_heater = lineage(type(each))[0] in ("Heater", "Cooler") and not each.isSetEnergyStream()
        can_tell = wiring.is_a_feed(each) or (is_a_heater and "Recycle" not in kinds)
        if can_tell and each.isActive() and each.needRecalculation():
            yield str(each.getName())


def _energy_links(units: Sequence[tuple[Any, Unit]]) -> Iterator[EnergyLink]:
    """Heaters and coolers that share one energy stream."""
    identities, sharing = Identities(), defaultdict(list)
    for equipment, unit in units:
        if unit.type in ("heater", "cooler"):
            sharing[identities.of(equipment.getEnergyStream())].append(Port(unit=unit.name))
    return (EnergyLink(ports=tuple(ports)) for ports in sharing.values() if ports[1:])
