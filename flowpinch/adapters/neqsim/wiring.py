"""Which stream joins which equipment. NeqSim keeps no such table, only references from one Java object to another."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from typing import Any

from jpype import JClass

from flowpinch.adapters.neqsim.fluids import Fluid, stream_of
from flowpinch.adapters.transcript import Transcript, lineage
from flowpinch.model.flowsheet import MaterialStream


class Identities:
    """A number for each Java object. NeqSim's own equality takes any two streams of one name for the same."""

    def __init__(self) -> None:
        self._numbers = JClass("java.util.IdentityHashMap")()

    def of(self, thing: Any) -> int:
        self._numbers.putIfAbsent(thing, self._numbers.size())
        return int(self._numbers.get(thing))


class Wiring:
    """NeqSim lists streams among its equipment, and users wrap a unit's outlet in a stream only to give it a name."""

    def __init__(self, everything: Sequence[Any], transcript: Transcript) -> None:
        self._transcript, self._identities = transcript, Identities()
        self.equipment = [each for each in everything if not is_a_stream(each) and any(ports_of(each))]
        self._names: dict[int, str] = {}
        for each in self.equipment:
            _, outlets = ports_of(each)
            for outlet, port in zip(outlets, _port_names(each, len(outlets)), strict=True):
                self._names[self._identities.of(outlet)] = f"{each.getName()} {port}"
        self._made = set(self._names)
        self._names |= {self._key(each): str(each.getName()) for each in everything if is_a_stream(each)}
        self._takers: dict[int, list[Any]] = defaultdict(list)
        for each in self.equipment:
            for inlet in ports_of(each)[0]:
                self._takers[self._key(inlet)].append(each)
        self._streams: dict[int, MaterialStream] = {}
        self._taken: set[int] = set()

    def is_a_feed(self, stream: Any) -> bool:
        return is_a_stream(stream) and self._key(stream) not in self._made and not stream.getInletStreams()

    def outlets(self, equipment: Any) -> list[MaterialStream]:
        return [self._stream(each) for each in ports_of(equipment)[1]]

    def inlets(self, equipment: Any) -> list[MaterialStream]:
        """One stream may enter several units. The longest train is the plant's, and the others get a copy."""
        found = []
        for each in ports_of(equipment)[0]:
            stream, key = self._stream(each), self._key(each)
            is_a_trial = self._takers[key][1:] and max(self._takers[key], key=self._units_from) is not equipment
            if is_a_trial or key in self._taken:
                stream = self._new(f"{stream.name} to {equipment.getName()}", each, copy_of=stream.name)
            else:
                self._taken.add(key)
            found.append(stream)
        return found

    def _units_from(self, first: Any) -> int:
        reached, waiting = {id(first)}, [first]
        while waiting:
            following = [each for outlet in ports_of(waiting.pop())[1] for each in self._takers[self._key(outlet)]]
            waiting += (each for each in following if id(each) not in reached)
            reached.update(map(id, following))
        return len(reached)

    def _stream(self, stream: Any) -> MaterialStream:
        if (key := self._key(stream)) not in self._streams:
            self._streams[key] = self._new(self._names.get(key) or str(stream.getName()), stream)
        return self._streams[key]

    def _new(self, name: str, stream: Any, **more: Any) -> MaterialStream:
        fluid = Fluid.of(stream.getFluid())
        return stream_of(name, fluid, self._transcript, package=fluid.package, **more)

    def _key(self, stream: Any) -> int:
        """That of the stream that it wraps, unless it has been set to another state, and so is a feed of its own."""
        for wrapped in () if self._identities.of(stream) in self._made else stream.getInletStreams():
            if _state(wrapped) == _state(stream):
                return self._key(wrapped)
        return self._identities.of(stream)


def is_a_stream(equipment: Any) -> bool:
    return "Stream" in lineage(type(equipment))


def ports_of(equipment: Any) -> tuple[list[Any], list[Any]]:
    """Its inlets and outlets. The newer multi-stream exchanger gives them only by number, and does not say how many."""
    if "MultiStreamHeatExchanger2" not in lineage(type(equipment)):
        return list(equipment.getInletStreams()), list(equipment.getOutletStreams())
    inlets = []
    with suppress(IndexError):
        for index in count():
            inlets.append(equipment.getInStream(index))
    return inlets, [equipment.getOutStream(index) for index in range(len(inlets))]


def _state(stream: Any) -> str:
    return f"{stream.getTemperature():.6g} {stream.getPressure():.6g} {stream.getFlowRate('kg/sec'):.6g}"


def _port_names(equipment: Any, outlets: int) -> list[str]:
    """NeqSim's own names, such as "outStream", repeat from unit to unit."""
    kinds = lineage(type(equipment))
    words = ["top", "bottoms"] if "DistillationColumn" in kinds else ["gas", "liquid", "water"] * ("Separator" in kinds)
    numbered = [f"out {number}" for number in range(1, outlets + 1)] if outlets > 1 else ["out"]
    return [*words, *numbered[len(words) :]][:outlets]
