"""A process at its targets, for trying what other streams would do to them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from flowpinch.model.curve import Curve, Point
from flowpinch.model.economics import Bill
from flowpinch.model.problem import Stream, Utility
from flowpinch.model.schemes import Gain
from flowpinch.model.targets import Targets
from flowpinch.pinch.cascade import Segments
from flowpinch.pinch.composites import composites
from flowpinch.pinch.placement import Placement, place
from flowpinch.pinch.targets import targets_of

_ROUND_OFF = 1e-8


@dataclass(frozen=True)
class Baseline:
    streams: tuple[Stream, ...]
    utilities: tuple[Utility, ...]
    dt_min: float

    @cached_property
    def segments(self) -> Segments:
        return Segments.of(self.streams)

    @cached_property
    def targets(self) -> Targets:
        return targets_of(self.segments, self.dt_min)

    @cached_property
    def placement(self) -> Placement:
        return place(self.segments, self.utilities, self.dt_min)

    @cached_property
    def grand(self) -> tuple[Point, ...]:
        return composites(self.streams, self.dt_min).grand

    @cached_property
    def sink(self) -> Curve | None:
        """The heating that it needs, as a cold stream on the shifted scale, with the pockets removed."""
        return _without_pockets(self.grand[::-1])

    @cached_property
    def source(self) -> Curve | None:
        """The cooling, as a hot stream."""
        return _without_pockets(self.grand)

    def changed(self, added: Iterable[Stream] = (), removed: Collection[Stream] = ()) -> Baseline:
        names = {stream.name for stream in removed}
        kept = (stream for stream in self.streams if stream.name not in names)
        return replace(self, streams=(*kept, *(stream for stream in added if stream.duty > 0)))

    def gain(self, after: Baseline) -> Gain:
        was, becomes, size = self.targets, after.targets, sum(stream.duty for stream in self.streams)
        heats = was.hot_utility - becomes.hot_utility, was.cold_utility - becomes.cold_utility
        bill = self.placement.bill
        saved = (
            amount and _beyond_round_off(amount, abs(whole or 0.0))
            for amount, whole in zip(bill - after.placement.bill, bill, strict=True)
        )
        return Gain(_beyond_round_off(heats[0], size), _beyond_round_off(heats[1], size), Bill(*saved))


def _beyond_round_off(amount: float, whole: float) -> float:
    return amount if abs(amount) > _ROUND_OFF * whole else 0.0


def _without_pockets(inwards: Sequence[Point]) -> Curve | None:
    """From one end of a grand composite curve to the pinch, and then turned round. A pocket becomes a step.

    >>> _without_pockets([(100, 200), (160, 170), (40, 110), (0, 90), (70, 30)]).points
    ((0, 90), (40, 110.0), (100, 140.0))
    """
    kept: list[Point] = []
    least = inwards[0][0] if inwards else 0.0
    for (q0, t0), (q1, t1) in pairwise(inwards):
        if q1 < least:
            kept += [(least, t0 + (t1 - t0) * (q0 - least) / (q0 - q1)), (q1, t1)]
            least = q1
    return Curve.through(kept[::-1]) if kept else None
