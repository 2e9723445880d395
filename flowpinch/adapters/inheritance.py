"""What a stream leaves out follows from its neighbours. What it gives as null is unknown, and stays so."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from flowpinch.model.flowsheet import Flowsheet, Unit, passages

Attribute: TypeAlias = tuple[str, ...]
"""A stream's flow, composition, pressure or package, as the keys that can state it. One key is enough."""
Values: TypeAlias = dict[str, Any]
Known: TypeAlias = Mapping[tuple[str, Attribute], Values]
Inference: TypeAlias = tuple[str, Attribute, Values | None]
"""A stream, an attribute, and the values that its neighbours imply."""

FLOW = ("mass_flow_kg_s", "molar_flow_mol_s")
COMPOSITION = ("mole_fractions", "mass_fractions")
PRESSURE = ("pressure_bar",)
PACKAGE = ("package",)
ATTRIBUTES: tuple[Attribute, ...] = (FLOW, COMPOSITION, PRESSURE, PACKAGE)

_KEEP_PRESSURE = frozenset({"heater", "cooler", "exchanger", "multistream", "recycle", "splitter", "mixer", "tank"})
_BASES = (("molar_flow_mol_s", "mole_fractions"), ("mass_flow_kg_s", "mass_fractions"))


def inherit(flowsheet: Flowsheet) -> Flowsheet:
    """Unsolved streams neither give nor take."""
    known: dict[tuple[str, Attribute], Values] = {}
    wanted = set()
    for stream in (stream for stream in flowsheet.streams if stream.solved):
        for attribute in ATTRIBUTES:
            if values := {key: value for key in attribute if (value := getattr(stream, key)) is not None}:
                known[stream.name, attribute] = values
            elif stream.model_fields_set.isdisjoint(attribute):
                wanted.add((stream.name, attribute))
    inherited: dict[str, Values] = {}
    agenda = _Agenda(flowsheet)
    for rule, unit in agenda:
        for name, attribute, inferred in list(rule(unit, known)):
            if inferred and (name, attribute) in wanted:
                wanted.remove((name, attribute))
                known[name, attribute] = inferred
                inherited.setdefault(name, {}).update(inferred)
                agenda.revisit_ends_of(name)
    streams = tuple(stream.model_copy(update=inherited.get(stream.name)) for stream in flowsheet.streams)
    return flowsheet.model_copy(update={"streams": streams})


def _forwards(unit: Unit, known: Known) -> Iterator[Inference]:
    for inlet, outlet, attribute in _unchanged(unit):
        yield outlet, attribute, known.get((inlet, attribute))
    if _is_splitter(unit):
        unknown = [name for name in unit.outlets if (name, FLOW) not in known]
        if len(unknown) == 1:
            yield unknown[0], FLOW, _remainder(unit.inlets[0], [n for n in unit.outlets if n != unknown[0]], known)
    if _is_mixer(unit):
        outlet = unit.outlets[0]
        yield outlet, FLOW, _total_flow(unit.inlets, known)
        yield outlet, COMPOSITION, _common(unit.inlets, COMPOSITION, known) or _blend(unit.inlets, known)
        yield outlet, PACKAGE, _common(unit.inlets, PACKAGE, known)
        if all((name, PRESSURE) in known for name in unit.inlets):
            yield outlet, PRESSURE, _lowest_pressure(unit.inlets, known)


def _backwards(unit: Unit, known: Known) -> Iterator[Inference]:
    for inlet, outlet, attribute in _unchanged(unit):
        yield inlet, attribute, known.get((outlet, attribute))
    if _is_splitter(unit):
        yield unit.inlets[0], FLOW, _total_flow(unit.outlets, known)
    if _is_mixer(unit):
        yield from ((name, PRESSURE, known.get((unit.outlets[0], PRESSURE))) for name in unit.inlets)


def _from_some_inlets(unit: Unit, known: Known) -> Iterator[Inference]:
    """In a recycle loop, a mixer would wait for ever for the pressure of its last inlet."""
    if _is_mixer(unit):
        yield unit.outlets[0], PRESSURE, _lowest_pressure(unit.inlets, known)


class _Agenda:
    """The units still to be looked at. No rule is tried while an earlier one may have something to give."""

    def __init__(self, flowsheet: Flowsheet) -> None:
        self._flowsheet = flowsheet
        self._queues = {rule: deque(flowsheet.unit) for rule in (_forwards, _backwards, _from_some_inlets)}
        self._queued = {(rule, name) for rule, queue in self._queues.items() for name in queue}

    def __iter__(self) -> Iterator[tuple[Callable[[Unit, Known], Iterator[Inference]], Unit]]:
        while rule := next((rule for rule, queue in self._queues.items() if queue), None):
            name = self._queues[rule].popleft()
            self._queued.remove((rule, name))
            yield rule, self._flowsheet.unit[name]

    def revisit_ends_of(self, stream: str) -> None:
        for unit in (self._flowsheet.source_of.get(stream), self._flowsheet.destination_of.get(stream)):
            for rule, queue in self._queues.items():
                if unit is not None and (rule, unit.name) not in self._queued:
                    self._queued.add((rule, unit.name))
                    queue.append(unit.name)


def _is_splitter(unit: Unit) -> bool:
    return unit.type == "splitter" and len(unit.inlets) == 1 and bool(unit.outlets)


def _is_mixer(unit: Unit) -> bool:
    return unit.type == "mixer" and len(unit.outlets) == 1 and bool(unit.inlets)


def _unchanged(unit: Unit) -> Iterator[tuple[str, str, Attribute]]:
    for inlet, outlet in passages(unit):
        yield from ((inlet, outlet, q) for q in ATTRIBUTES if q != PRESSURE or unit.type in _KEEP_PRESSURE)
    if _is_splitter(unit):
        yield from ((unit.inlets[0], outlet, q) for outlet in unit.outlets for q in ATTRIBUTES if q != FLOW)


def _each(names: Sequence[str], attribute: Attribute, key: str, known: Known) -> list[Any] | None:
    """The value of `key` for every stream, or None unless they all have it."""
    values = [known.get((name, attribute), {}).get(key) for name in names]
    return None if None in values else values


def _common(names: Sequence[str], attribute: Attribute, known: Known) -> Values | None:
    first, *others = (known.get((name, attribute)) for name in names)
    return first if all(other == first for other in others) else None


def _total_flow(names: Sequence[str], known: Known) -> Values:
    return {key: sum(flows) for key in FLOW if (flows := _each(names, FLOW, key, known))}


def _remainder(inlet: str, other_outlets: Sequence[str], known: Known) -> Values:
    left = {}
    for key in FLOW:
        if (flows := _each([inlet, *other_outlets], FLOW, key, known)) and sum(flows[1:]) <= flows[0] * (1 + 1e-6):
            left[key] = max(flows[0] - sum(flows[1:]), 0.0)
    return left


def _blend(names: Sequence[str], known: Known) -> Values | None:
    """Molar masses are not known here, so flows and fractions must be on one basis."""
    for flow_key, fractions_key in _BASES:
        flows, compositions = _each(names, FLOW, flow_key, known), _each(names, COMPOSITION, fractions_key, known)
        if flows and compositions and (total := sum(flows)):
            blend: dict[str, float] = {}
            for flow, composition in zip(flows, compositions, strict=True):
                for compound, fraction in composition.items():
                    blend[compound] = blend.get(compound, 0.0) + fraction * flow / total
            return {fractions_key: blend}
    return None


def _lowest_pressure(names: Sequence[str], known: Known) -> Values | None:
    pressures = [known[name, PRESSURE]["pressure_bar"] for name in names if (name, PRESSURE) in known]
    return {"pressure_bar": min(pressures)} if pressures else None
