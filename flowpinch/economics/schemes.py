"""Changes to a process that are judged by targeting it again: what they save, and what they cost."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

from flowpinch.model.bill import Bill
from flowpinch.model.curve import Curve, Point
from flowpinch.model.immutable import immutable
from flowpinch.model.names import unique
from flowpinch.model.problem import CostLaw, Stream, Utility
from flowpinch.pinch.cascade import Segments
from flowpinch.pinch.placement import Placement, place
from flowpinch.pinch.results import Targets
from flowpinch.pinch.targets import grand_composite, targets_of

_ROUND_OFF = 1e-8
"""Of the problem's heat, or of its bill. A smaller gain is the precision of the utility loads."""


@immutable
class Gain:
    """How far the targets fall, in kW, and their utility bill."""

    heating: float
    cooling: float
    bill: Bill

    def row(self) -> dict[str, object]:
        return {
            "heating_saved_kW": self.heating,
            "cooling_saved_kW": self.cooling,
            "utility_saving_per_yr": self.bill.cost,
            "utility_co2_saved_t_per_yr": self.bill.co2,
        }


@immutable
class Scheme:
    """Machines, with the streams that they add to the process."""

    streams: tuple[Stream, ...]
    gain: Gain
    running: Bill
    """For their own power and fuel. Power that they make counts against it."""
    capital: float
    repayment: float
    """Of that capital, in a year."""
    grand: tuple[Point, ...]
    """The grand composite curve with them in it."""

    @property
    def saving(self) -> Bill:
        return self.gain.bill - self.running

    @property
    def net_saving(self) -> float | None:
        return None if self.saving.cost is None else self.saving.cost - self.repayment

    @property
    def pays(self) -> bool:
        return (self.net_saving or 0.0) > 0

    @property
    def payback(self) -> float | None:
        return self.capital / self.saving.cost if self.saving.cost and self.saving.cost > 0 else None

    def row(self) -> dict[str, object]:
        return self.gain.row() | {
            "running_cost_per_yr": self.running.cost,
            "saving_per_yr": self.saving.cost,
            "co2_saved_t_per_yr": self.saving.co2,
            "capital": self.capital,
            "payback_yr": self.payback,
            "net_saving_per_yr": self.net_saving,
            "pays": self.pays,
        }


@immutable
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
        return grand_composite(self.segments, self.dt_min)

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


def scheme_of(streams: Sequence[Stream], running: Bill, capital: float, baseline: Baseline, law: CostLaw) -> Scheme:
    taken = [*(each.name for each in baseline.streams), *(each.name for each in baseline.utilities)]
    names = unique((stream.name for stream in streams), taken)
    added = tuple(replace(stream, name=name) for stream, name in zip(streams, names, strict=True))
    after = baseline.changed(added)
    return Scheme(added, baseline.gain(after), running, capital, law.annual_factor * capital, after.grand)
