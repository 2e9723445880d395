"""Stream data, utilities and an existing network as JSON."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from itertools import chain, pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, ValidationError, model_validator

from flowpinch.adapters import json_text, validation
from flowpinch.adapters.json_text import entry, refuse, repeated_names, shown
from flowpinch.adapters.signatures import PROBLEM
from flowpinch.adapters.soundness import ROUNDING, heat_faults
from flowpinch.model.curve import Curve, Kind, Point, direction, opposite
from flowpinch.model.errors import nearest
from flowpinch.model.network import COLD_UTILITY, HOT_UTILITY, Branch, Exchanger, Network, Path, Split, names_on
from flowpinch.model.problem import DEFAULT_DT_MIN, CostLaw, Problem, Stream, Utility
from flowpinch.model.quantities import figure
from flowpinch.model.record import Celsius, Name, NonNegative, Positive, Record, Signed

_DUTY_TOLERANCE = 1e-4
"""A share. Duties written to five figures agree within it."""
_END_TOLERANCE_K = 0.01
"""Temperatures written to two decimals agree within it."""
_FRACTION_TOLERANCE = 2e-3
"""Three branches of 0.333 add up to 1 within it."""
_NOISE = 1e-9
"""The round-off of a float, in K or as a share."""

Points = Annotated[tuple[tuple[NonNegative, Celsius], ...], Field(min_length=2)]
Approach = Annotated[float, Field(ge=0, le=1e4)]

_SIDES: tuple[Kind, Kind] = ("hot", "cold")
_EXCHANGERS = "network.exchangers"


class _CheckedRecord(Record):
    def faults(self) -> Iterator[str]:
        return iter(())

    @model_validator(mode="after")
    def _refuse_faults(self) -> Self:
        if found := list(self.faults()):
            raise ValueError(*found)
        return self


class StreamRecord(_CheckedRecord):
    name: Name
    kind: Kind
    supply_C: Celsius | None = None
    target_C: Celsius | None = None
    duty_kW: Positive | None = None
    points: Points | None = None
    curve: Points | None = None
    h_kW_m2K: Positive | None = None
    dt_contribution_K: Approach | None = None
    zone: Name | None = None

    @property
    def segments(self) -> tuple[Point, ...]:
        if self.points is not None:
            return self.points
        assert self.supply_C is not None and self.target_C is not None and self.duty_kW is not None
        return (0.0, self.supply_C), (self.duty_kW, self.target_C)

    def faults(self) -> Iterator[str]:
        missing = [key for key in ("supply_C", "target_C", "duty_kW") if getattr(self, key) is None]
        if self.points is None and missing:
            yield f"it has no {' or '.join(missing)}. Give supply_C, target_C and duty_kW, or else points."
            return
        if found := list(heat_faults("points", self.segments)):
            yield from found
            return
        (_, supply), (duty, target) = self.segments[0], self.segments[-1]
        for (_, before), (_, after) in pairwise(self.segments):
            if direction(self.kind) * (after - before) < -_NOISE:
                yield _wrong_way("stream", self.kind, before, after)
                break
        for key, value, tolerance in (
            ("supply_C", supply, _END_TOLERANCE_K),
            ("target_C", target, _END_TOLERANCE_K),
            ("duty_kW", duty, _DUTY_TOLERANCE * duty),
        ):
            if (stated := getattr(self, key)) is not None and abs(stated - value) > tolerance:
                yield f"{key} is {figure(stated, 7)}, but its points give {figure(value, 7)}. Keep one."
        if self.curve is not None:
            yield from heat_faults("curve", self.curve)
            if not math.isclose(end := self.curve[-1][0], duty, rel_tol=_DUTY_TOLERANCE):
                yield f"curve ends at {figure(end, 7)} kW, but the duty is {figure(duty, 7)}. Correct or remove it."


class UtilityRecord(_CheckedRecord):
    name: Name
    kind: Literal["hot", "cold", "both"]
    supply_C: Celsius
    target_C: Celsius
    price_per_kW_yr: Signed | None = None
    h_kW_m2K: Positive | None = None
    dt_contribution_K: Approach | None = None

    def faults(self) -> Iterator[str]:
        if self.kind != "both" and direction(self.kind) * (self.target_C - self.supply_C) < 0:
            yield _wrong_way("utility", self.kind, self.supply_C, self.target_C)


class CostsRecord(_CheckedRecord):
    fixed: NonNegative
    coefficient: NonNegative
    exponent: Positive
    annual_factor: Positive


class ExchangerRecord(_CheckedRecord):
    name: Name
    hot: Name
    cold: Name
    duty_kW: NonNegative
    loss_kW: Signed = 0.0
    area_m2: Positive | None = None
    unit: Name | None = None
    zone: Annotated[int, Field(ge=1)] | None = None

    def faults(self) -> Iterator[str]:
        if self.duty_kW == 0 and self.loss_kW == 0:
            yield "duty_kW is 0. Give a duty above 0, or remove the exchanger."
        elif self.duty_kW + self.loss_kW < -_NOISE * self.duty_kW:
            yield "loss_kW makes the hot side's load negative. That load is duty_kW plus loss_kW; correct one."


class BranchRecord(_CheckedRecord):
    fraction: Annotated[float, Field(gt=0, le=1)]
    path: PathRecord


class SplitRecord(_CheckedRecord):
    split: Annotated[tuple[BranchRecord, ...], Field(min_length=1)]
    mixer: Name | None = None

    def faults(self) -> Iterator[str]:
        if abs((total := sum(branch.fraction for branch in self.split)) - 1) > _FRACTION_TOLERANCE:
            yield f"the split's fractions add up to {figure(total)}. Make them add up to 1; a bypass has an empty path."


# Labels in square brackets are left out of the places that faults name.
Step = Annotated[
    Annotated[Name, Tag("[exchanger]")] | Annotated[SplitRecord, Tag("[split]")],
    Discriminator(lambda step: "[split]" if isinstance(step, dict) else "[exchanger]"),
]
PathRecord = tuple[Step, ...]


class NetworkRecord(_CheckedRecord):
    exchangers: tuple[ExchangerRecord, ...]
    paths: dict[Name, PathRecord]


class ProblemFile(_CheckedRecord):
    format: Literal["flowpinch-problem/1"]
    name: str | None = None
    dt_min_K: Approach | None = None
    streams: tuple[StreamRecord, ...]
    utilities: tuple[UtilityRecord, ...] | None = None
    costs: CostsRecord | None = None
    network: NetworkRecord | None = None


def _wrong_way(what: str, kind: Kind, before: float, after: float) -> str:
    return (
        f"a {kind} {what} can't {'warm' if kind == 'hot' else 'cool'}, but this one goes from {figure(before, 7)} to "
        f'{figure(after, 7)} °C. Give its temperatures from supply to target, or make its kind "{opposite(kind)}".'
    )


def read(document: Mapping[str, Any], name: str = "") -> Problem:
    """`name` is for a document that gives none."""
    content = validation.without_schema_key(document)
    overlooked = validation.overlooked_faults(document)
    try:
        file = ProblemFile.model_validate(content)
    except ValidationError as error:
        explained = validation.explained(error, ProblemFile, content)
        refuse(chain(overlooked, explained, repeated_names(_names(content))))
        raise
    problem = Problem(
        name=name if file.name is None else file.name,
        streams=tuple(map(_stream, file.streams)),
        dt_min=DEFAULT_DT_MIN if file.dt_min_K is None else file.dt_min_K,
        utilities=tuple(map(_utility, file.utilities or ())),
        costs=None if file.costs is None else CostLaw(**file.costs.model_dump()),
        network=None if file.network is None else _network(file.network),
    )
    repeats = list(repeated_names(_names(content)))
    refuse(chain(overlooked, _zone_faults(problem), repeats or _network_faults(problem)))
    return problem


def _names(content: Mapping[str, Any]) -> list[tuple[str, int, str]]:
    """Streams and utilities share one set of names, as an exchanger's side may be either."""
    return [
        (group, index, str(item["name"]))
        for group in ("streams", "utilities")
        if isinstance(content.get(group), list | tuple)
        for index, item in enumerate(content[group])
        if isinstance(item, dict) and item.get("name") is not None
    ]


def _zone_faults(problem: Problem) -> Iterator[str]:
    """Two spellings would pass for two zones, which can't exchange heat directly."""
    spellings: dict[str, str] = {}
    for index, stream in enumerate(problem.streams):
        if stream.zone and (usual := spellings.setdefault(stream.zone.strip().casefold(), stream.zone)) != stream.zone:
            where = json_text.entry("streams", index, stream.name)
            yield f"{where}: zone {shown(stream.zone)} is {shown(usual)} elsewhere. Spell it one way."


def _stream(entry: StreamRecord) -> Stream:
    return Stream(
        name=entry.name,
        kind=entry.kind,
        segments=Curve(entry.segments),
        curve=None if entry.curve is None else Curve(entry.curve),
        dt_contribution=entry.dt_contribution_K,
        film_coefficient=entry.h_kW_m2K,
        zone=entry.zone,
    )


def _utility(entry: UtilityRecord) -> Utility:
    return Utility(
        name=entry.name,
        kind=entry.kind,
        supply=entry.supply_C,
        target=entry.target_C,
        price=entry.price_per_kW_yr,
        film_coefficient=entry.h_kW_m2K,
        dt_contribution=entry.dt_contribution_K,
    )


def _network(entry: NetworkRecord) -> Network:
    exchangers = tuple(
        Exchanger(
            name=e.name,
            hot=e.hot,
            cold=e.cold,
            duty=e.duty_kW,
            loss=e.loss_kW,
            area=e.area_m2,
            unit=e.unit,
            zone=e.zone,
        )
        for e in entry.exchangers
    )
    return Network(exchangers, {stream: _path(steps) for stream, steps in entry.paths.items()})


def _path(steps: PathRecord) -> Path:
    return tuple(step if isinstance(step, str) else _split(step) for step in steps)


def _split(entry: SplitRecord) -> Split:
    total = sum(branch.fraction for branch in entry.split)
    scale = total if abs(total - 1) > ROUNDING else 1.0
    return Split(tuple(Branch(branch.fraction / scale, _path(branch.path)) for branch in entry.split), entry.mixer)


def _network_faults(problem: Problem) -> Iterator[str]:
    if (network := problem.network) is None:
        return
    if repeats := list(repeated_names((_EXCHANGERS, i, e.name) for i, e in enumerate(network.exchangers))):
        yield from repeats
        return
    streams = {stream.name: stream for stream in problem.streams}
    exchangers = {exchanger.name: exchanger for exchanger in network.exchangers}
    kinds: dict[str, str] = {HOT_UTILITY: "hot", COLD_UTILITY: "cold"}
    kinds |= {utility.name: utility.kind for utility in problem.utilities}
    kinds |= {stream.name: stream.kind for stream in problem.streams}
    standing = {(stream, name) for stream, path in network.paths.items() for name in names_on(path)}
    for index, exchanger in enumerate(network.exchangers):
        where = entry(_EXCHANGERS, index, exchanger.name)
        if exchanger.hot not in streams and exchanger.cold not in streams:
            yield f"{where}: neither side is a process stream. Name one of the streams as hot or cold."
        for side in _SIDES:
            name = exchanger.side(side)
            # Where no utilities are listed, an existing network may call its own whatever it likes.
            if name not in kinds and problem.utilities:
                yield f"{where}: {side} names {shown(name)}, which is no stream or utility. {nearest(name, kinds)}"
            elif kinds.get(name, side) not in (side, "both"):
                yield f"{where}: its {side} side names {shown(name)}, which is {kinds[name]}. Correct the side."
            elif name in streams and exchanger.load(side) > 0 and (name, exchanger.name) not in standing:
                yield f"{where}: it is not on the path of {shown(name)}. Add it there, in its order from the supply."
    for name in network.paths:
        if name not in streams:
            yield f"network.paths: {shown(name)} is not among the streams. {nearest(name, streams)}"
    for stream in problem.streams:
        if stream.name not in network.paths:
            yield f"network.paths: {shown(stream.name)} has no path. List its exchangers, heaters and coolers."
        else:
            found = _path_faults(stream, network.paths[stream.name], exchangers)
            yield from (f"network.paths {shown(stream.name)}: {fault}" for fault in found)


def _path_faults(stream: Stream, path: Path, exchangers: Mapping[str, Exchanger]) -> Iterator[str]:
    counts = Counter(names_on(path))
    for name, count in counts.items():
        if name not in exchangers:
            yield f"{shown(name)} is not among the exchangers. {nearest(name, exchangers)}"
        elif (named := exchangers[name].side(stream.kind)) != stream.name:
            yield f"{shown(name)} stands here, but its {stream.kind} side is {shown(named)}. Correct one of them."
        elif count > 1:
            yield f"{shown(name)} stands here more than once. Keep one."
    if counts.keys() <= exchangers.keys():
        served = sum(exchangers[name].load(stream.kind) for name in counts)
        if abs(served - stream.duty) > _DUTY_TOLERANCE * stream.duty:
            yield (
                f"its exchangers add up to {figure(served, 7)} kW, but its duty is {figure(stream.duty, 7)} kW. "
                f"Correct their duties, or add the {'cooler' if stream.kind == 'hot' else 'heater'} that is missing."
            )


def write(problem: Problem) -> str:
    """Text that reads back as an equal problem."""
    document = _given(
        format=PROBLEM,
        name=problem.name,
        dt_min_K=problem.dt_min,
        streams=[stream_document(stream) for stream in problem.streams],
        utilities=[_utility_document(utility) for utility in problem.utilities] or None,
        costs=None if problem.costs is None else asdict(problem.costs),
        network=None if problem.network is None else network_document(problem.network),
    )
    return json_text.dump(document)


def network_document(network: Network) -> dict[str, object]:
    """What stands under "network"."""
    return {
        "exchangers": [_exchanger(exchanger) for exchanger in network.exchangers],
        "paths": {stream: _path_document(path) for stream, path in network.paths.items()},
    }


def _given(**values: object) -> dict[str, object]:
    return {key: value for key, value in values.items() if value is not None}


def stream_document(stream: Stream) -> dict[str, object]:
    straight = _given(supply_C=stream.supply, target_C=stream.target, duty_kW=stream.duty)
    return _given(
        name=stream.name,
        kind=stream.kind,
        **(straight if len(stream.segments.points) == 2 else {"points": stream.segments.points}),
        h_kW_m2K=stream.film_coefficient,
        dt_contribution_K=stream.dt_contribution,
        zone=stream.zone,
        curve=None if stream.curve is None else stream.curve.points,
    )


def _utility_document(utility: Utility) -> dict[str, object]:
    return _given(
        name=utility.name,
        kind=utility.kind,
        supply_C=utility.supply,
        target_C=utility.target,
        price_per_kW_yr=utility.price,
        h_kW_m2K=utility.film_coefficient,
        dt_contribution_K=utility.dt_contribution,
    )


def _exchanger(exchanger: Exchanger) -> dict[str, object]:
    return _given(
        name=exchanger.name,
        hot=exchanger.hot,
        cold=exchanger.cold,
        duty_kW=exchanger.duty,
        loss_kW=exchanger.loss or None,
        area_m2=exchanger.area,
        unit=exchanger.unit,
        zone=exchanger.zone,
    )


def _path_document(path: Path) -> list[object]:
    return [
        step
        if isinstance(step, str)
        else _given(
            split=[{"fraction": b.fraction, "path": _path_document(b.path)} for b in step.branches], mixer=step.mixer
        )
        for step in path
    ]
