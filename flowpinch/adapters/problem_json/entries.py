"""The entries of a problem file, each with the checks that it can make alone."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from flowpinch.adapters.points import heat_faults
from flowpinch.model.curve import Kind, Point, direction, opposite
from flowpinch.model.figures import figure
from flowpinch.model.record import Celsius, DescribedRecord, Name, NonNegative, Positive, Signed

DUTY_TOLERANCE = 1e-4
_END_TOLERANCE_K = 0.01
_FRACTION_TOLERANCE = 2e-3
_NOISE = 1e-9

Points = Annotated[tuple[tuple[NonNegative, Celsius], ...], Field(min_length=2)]
Approach = Annotated[float, Field(ge=0, le=1e4)]


class Entry(DescribedRecord):
    def faults(self) -> Iterator[str]:
        return iter(())

    @model_validator(mode="after")
    def _refuse_faults(self) -> Self:
        if found := list(self.faults()):
            raise ValueError(*found)
        return self


class StreamEntry(Entry):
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
            ("duty_kW", duty, DUTY_TOLERANCE * duty),
        ):
            if (stated := getattr(self, key)) is not None and abs(stated - value) > tolerance:
                yield f"{key} is {figure(stated, 7)}, but its points give {figure(value, 7)}. Keep one."
        if self.curve is not None:
            yield from heat_faults("curve", self.curve)
            if not math.isclose(end := self.curve[-1][0], duty, rel_tol=DUTY_TOLERANCE):
                yield f"curve ends at {figure(end, 7)} kW, but the duty is {figure(duty, 7)}. Correct or remove it."


class UtilityEntry(Entry):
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


class CostsEntry(Entry):
    fixed: NonNegative
    coefficient: NonNegative
    exponent: Positive
    annual_factor: Positive


class ExchangerEntry(Entry):
    name: Name
    hot: Name
    cold: Name
    duty_kW: NonNegative
    loss_kW: Signed = 0.0
    area_m2: Positive | None = None
    unit: Name | None = None

    def faults(self) -> Iterator[str]:
        if self.duty_kW == 0 and self.loss_kW == 0:
            yield "duty_kW is 0. Give a duty above 0, or remove the exchanger."
        elif self.duty_kW + self.loss_kW < -_NOISE * self.duty_kW:
            yield "loss_kW makes the hot side's load negative. That load is duty_kW plus loss_kW; correct one."


class BranchEntry(Entry):
    fraction: Annotated[float, Field(gt=0, le=1)]
    path: PathEntry


class SplitEntry(Entry):
    split: Annotated[tuple[BranchEntry, ...], Field(min_length=1)]
    mixer: Name | None = None

    def faults(self) -> Iterator[str]:
        if abs((total := sum(branch.fraction for branch in self.split)) - 1) > _FRACTION_TOLERANCE:
            yield f"the split's fractions add up to {figure(total)}. Make them add up to 1; a bypass has an empty path."


# Labels in square brackets are left out of the places that faults name.
Step = Annotated[
    Annotated[Name, Tag("[exchanger]")] | Annotated[SplitEntry, Tag("[split]")],
    Discriminator(lambda step: "[split]" if isinstance(step, dict) else "[exchanger]"),
]
PathEntry = tuple[Step, ...]


class NetworkEntry(Entry):
    exchangers: tuple[ExchangerEntry, ...]
    paths: dict[Name, PathEntry]


class ProblemFile(Entry):
    format: Literal["flowpinch-problem/1"]
    name: str | None = None
    dt_min_K: Approach | None = None
    streams: tuple[StreamEntry, ...]
    utilities: tuple[UtilityEntry, ...] | None = None
    costs: CostsEntry | None = None
    network: NetworkEntry | None = None


def _wrong_way(what: str, kind: Kind, before: float, after: float) -> str:
    return (
        f"a {kind} {what} can't {'warm' if kind == 'hot' else 'cool'}, but this one goes from {figure(before, 7)} to "
        f'{figure(after, 7)} °C. Give its temperatures from supply to target, or make its kind "{opposite(kind)}".'
    )
