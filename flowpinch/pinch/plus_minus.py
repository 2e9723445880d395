"""The plus-minus principle, with figures: what a small change to each stream would save."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

from flowpinch.model.curve import Curve, direction
from flowpinch.model.immutable import immutable
from flowpinch.model.problem import Stream
from flowpinch.pinch.cascade import Segments
from flowpinch.pinch.targets import targets_of

Change = Literal["more duty", "less duty", "hotter", "colder", "lower target"]

DUTY_STEP = 0.1
"""Of a stream's duty. With the next, it is about the size of change that a process engineer would consider."""
TEMPERATURE_STEP_K = 10.0
"""A round step, of the order of a minimum approach."""


@immutable
class Lever:
    """A line of the plus-minus table: a change to one stream, and what it saves in kW."""

    stream: str
    change: Change
    amount: float
    """kW for a duty, or else K."""
    hot_saving: float
    cold_saving: float

    def row(self) -> dict[str, object]:
        return {
            "stream": self.stream,
            "change": self.change,
            "by_kW": self.amount if self.change.endswith("duty") else None,
            "by_K": None if self.change.endswith("duty") else self.amount,
            "hot_saving_kW": self.hot_saving,
            "cold_saving_kW": self.cold_saving,
        }


def plus_minus(streams: Sequence[Stream], dt_min: float) -> list[Lever]:
    """The changes that lower a target and cost no hot utility, best first.

    More hot duty or less cold above the pinch saves heating, and the opposite below it saves cooling. Each change is
    targeted afresh, so a saving stops where the pinch would move.

    Source: Linnhoff March (1998), section 7.1.
    """
    segments = Segments.of(streams)
    now = targets_of(segments, dt_min)
    levers, first = [], 0
    for stream in streams:
        for change, amount, curve in _changes(stream):
            changed = segments.replacing(first, stream.segment_count, Segments.of([replace(stream, segments=curve)]))
            then = targets_of(changed, dt_min)
            savings = now.hot_utility - then.hot_utility, now.cold_utility - then.cold_utility
            hot, cold = (saving if abs(saving) > 10 * segments.negligible_heat else 0.0 for saving in savings)
            if hot > 0 or (hot == 0 and cold > 0):
                levers.append(Lever(stream.name, change, amount, hot, cold))
        first += stream.segment_count
    return sorted(levers, key=lambda lever: (-lever.hot_saving, -lever.cold_saving))


def _changes(stream: Stream) -> Iterator[tuple[Change, float, Curve]]:
    curve, step = stream.segments, TEMPERATURE_STEP_K
    yield "more duty", DUTY_STEP * curve.duty, curve.with_duty((1 + DUTY_STEP) * curve.duty)
    yield "less duty", DUTY_STEP * curve.duty, curve.with_duty((1 - DUTY_STEP) * curve.duty)
    yield "hotter" if stream.kind == "hot" else "colder", step, curve.shifted(-direction(stream.kind) * step)
    heat, inlet, outlet = list(curve.segments())[-1]
    if stream.kind == "cold":
        if curve.target - curve.supply > step and outlet > inlet:
            yield (
                "lower target",
                step,
                curve.between(0.0, curve.heat_until(curve.target - step, "cold", inclusive=True)),
            )
    elif inlet - outlet >= step:
        # A shorter last segment is more likely the tail of a condensation than a heat capacity to go on with.
        yield "lower target", step, Curve((*curve.points, (curve.duty + step * heat / (inlet - outlet), outlet - step)))
