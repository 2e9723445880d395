"""From a ProcessSystem that has been run to a flowsheet."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from jpype import JClass

from flowpinch.adapters.neqsim.equipment import unit_of
from flowpinch.adapters.neqsim.fluids import Fluid, stream_of
from flowpinch.adapters.transcript import Transcript, lineage, version_of
from flowpinch.model.errors import InputError
from flowpinch.model.flowsheet import EnergyLink, Flowsheet, MaterialStream, Package, Port, Unit
from flowpinch.model.live import Flash

_RUN = "Call process.run()."
_CHANGE_FEEDS = frozenset({"Adjuster", "MultiVariableAdjuster", "Calculator", "SetPoint", "Setter", "SpreadsheetBlock"})
"""These can change a feed or a heater after it has run, however well the process has converged."""


def read(model: Any) -> tuple[Flowsheet, Mapping[str, Flash]]:
    kinds = lineage(type(model))
    if "ProcessSystem" not in kinds and "ProcessModel" not in kinds:
        raise InputError(f"this is a {kinds[0]}. Give the ProcessSystem that holds it.")
    systems = [model] if "ProcessSystem" in kinds else list(model.getAllProcesses())
    everything = [each for system in systems for each in system.getUnitOperations()]
    transcript = Transcript(_RUN)
    wiring = _Wiring(everything, transcript)
    _require_run(systems, everything, wiring, transcript)
    units = [(each, unit_of(each, wiring.inlets(each), wiring.outlets(each), transcript)) for each in wiring.equipment]
    return transcript.finished(
        (unit for _, unit in units),
        name=(str(model.getName() or "") if "ProcessSystem" in kinds else "") or "NeqSim process",
        source=f"NeqSim {version_of('neqsim')}",
        packages=tuple(wiring.packages.values()),
        energy_links=tuple(_energy_links(units)),
    )


class _Identities:
    """A number for each Java object. NeqSim's own equality takes any two streams of one name for the same."""

    def __init__(self) -> None:
        self._numbers = JClass("java.util.IdentityHashMap")()

    def of(self, thing: Any) -> int:
        self._numbers.putIfAbsent(thing, self._numbers.size())
        return int(self._numbers.get(thing))


class _Wiring:
    """NeqSim lists streams among its equipment, and users wrap a unit's outlet in a stream only to give it a name."""

    def __init__(self, everything: Sequence[Any], transcript: Transcript) -> None:
        self._transcript, self._identities = transcript, _Identities()
        self.packages: dict[str, Package] = {}
        self.equipment = [each for each in everything if not _is_a_stream(each) and _has_streams(each)]
        self._names: dict[int, str] = {}
        for each in self.equipment:
            outlets = list(each.getOutletStreams())
            for outlet, port in zip(outlets, _port_names(each, outlets), strict=True):
                self._names[self._identities.of(outlet)] = f"{each.getName()} {port}"
        self._made = set(self._names)
        self._names |= {self._key(each): str(each.getName()) for each in everything if _is_a_stream(each)}
        self._streams: dict[int, MaterialStream] = {}
        self._taken: set[int] = set()

    def is_a_feed(self, stream: Any) -> bool:
        return _is_a_stream(stream) and self._key(stream) not in self._made and not stream.getInletStreams()

    def outlets(self, equipment: Any) -> list[MaterialStream]:
        return [self._stream(each) for each in equipment.getOutletStreams()]

    def inlets(self, equipment: Any) -> list[MaterialStream]:
        """NeqSim lets one stream enter several units. All but the first get a copy, whose heat is not counted twice."""
        found = []
        for each in equipment.getInletStreams():
            stream, key = self._stream(each), self._key(each)
            if key in self._taken:
                stream = self._new(f"{stream.name} to {equipment.getName()}", each, copy_of=stream.name)
            self._taken.add(key)
            found.append(stream)
        return found

    def _stream(self, stream: Any) -> MaterialStream:
        if (key := self._key(stream)) not in self._streams:
            self._streams[key] = self._new(self._names.get(key) or str(stream.getName()), stream)
        return self._streams[key]

    def _new(self, name: str, stream: Any, **more: Any) -> MaterialStream:
        fluid = Fluid.of(stream.getFluid())
        package = fluid.package
        self.packages.setdefault(package.name, package)
        return stream_of(name, fluid, self._transcript, package=package.name, **more)

    def _key(self, stream: Any) -> int:
        """That of the stream that it wraps, unless it has been set to another state, and so is a feed of its own."""
        for wrapped in () if self._identities.of(stream) in self._made else stream.getInletStreams():
            if _state(wrapped) == _state(stream):
                return self._key(wrapped)
        return self._identities.of(stream)


def _is_a_stream(equipment: Any) -> bool:
    return "StreamInterface" in lineage(type(equipment)) or "Stream" in lineage(type(equipment))


def _has_streams(equipment: Any) -> bool:
    return bool(equipment.getInletStreams() or equipment.getOutletStreams())


def _state(stream: Any) -> tuple[str, ...]:
    return tuple(
        f"{value:.6g}" for value in (stream.getTemperature(), stream.getPressure(), stream.getFlowRate("kg/sec"))
    )


def _port_names(equipment: Any, outlets: Sequence[Any]) -> list[str]:
    """NeqSim's own names, such as "outStream", repeat from unit to unit."""
    kinds = lineage(type(equipment))
    words = ["top", "bottoms"] if "DistillationColumn" in kinds else ["gas", "liquid", "water"] * ("Separator" in kinds)
    numbered = [f"out {number}" for number in range(1, len(outlets) + 1)] if outlets[1:] else ["out"]
    return [*words, *numbered[len(words) :]][: len(outlets)]


def _require_run(systems: Sequence[Any], everything: Sequence[Any], wiring: _Wiring, transcript: Transcript) -> None:
    if not wiring.equipment:
        raise InputError("the process has no equipment. Add it with process.add(), and call process.run().")
    for status in (system.getRunStatus() for system in systems):
        if failed := status.getFailedUnitName():
            raise InputError(f"the last run failed at {failed}. Mend that unit, and call process.run().")
    if all(each.getCalculationIdentifier() is None for each in wiring.equipment):
        raise InputError(f"the process has not been run. {_RUN}")
    transcript.refuse_unsolved(_changed(everything, wiring), "it was added or changed after the process was last run")


def _changed(everything: Sequence[Any], wiring: _Wiring) -> Iterator[str]:
    """Only feeds and heaters know, and only if nothing in the process can change them after their turn."""
    kinds = {kind for each in everything for kind in lineage(type(each))}
    for each in everything if kinds.isdisjoint(_CHANGE_FEEDS) else ():
        is_a_heater = lineage(type(each))[0] in ("Heater", "Cooler") and not each.isSetEnergyStream()
        can_tell = wiring.is_a_feed(each) or (is_a_heater and "Recycle" not in kinds)
        if can_tell and each.isActive() and each.needRecalculation():
            yield str(each.getName())


def _energy_links(units: Sequence[tuple[Any, Unit]]) -> Iterator[EnergyLink]:
    """Heaters and coolers that share one energy stream."""
    identities, sharing = _Identities(), defaultdict(list)
    for equipment, unit in units:
        if unit.type in ("heater", "cooler"):
            sharing[identities.of(equipment.getEnergyStream())].append(Port(unit=unit.name))
    return (EnergyLink(ports=tuple(ports)) for ports in sharing.values() if ports[1:])
