"""How large an exchanger is, from the streams that it sees, and whether the area that a file gives it is real."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from flowpinch.economics.costing import Costing, OwnLaw, ThermalDesign
from flowpinch.economics.existing import ServedExchanger
from flowpinch.economics.results import RatedExchanger
from flowpinch.economics.sides import Side, StreamState
from flowpinch.model.bill import known_sum
from flowpinch.model.findings import Finding
from flowpinch.model.immutable import immutable
from flowpinch.model.network import Exchanger
from flowpinch.model.problem import Stream
from flowpinch.model.quantities import TWO_FIGURES, kw_per_m2k, say, square_metres
from flowpinch.pinch.area import Films, Intervals, in_shells

_BEST_COEFFICIENT, _BEST_WITH_A_GAS, _WORST_COEFFICIENT = 10.0, 2.0, 0.002
"""Overall, in kW/(m² K). A clean plate exchanger on water reaches 7, a compact one on dense gas about 1, and even
still air at a bare wall does better than the worst.
"""


class Sized(NamedTuple):
    closest_approach: float | None = None
    design: ThermalDesign | None = None
    """None where a side is not known, or no area would do."""
    conductance: float = 0.0
    """U A, in kW/K."""


@immutable
class Sizer:
    films: Films
    states: Callable[[str], StreamState]
    """By the name of a stream."""
    costing: Costing

    def side(self, stream: Stream, share: float = 1.0) -> Side:
        return Side.of(stream, self.states(stream.name), share)

    def sized(self, served: ServedExchanger) -> Sized:
        placement = served.placement
        in_use = placement.in_use if placement else []
        utilities = [level.stream(duty) for level, duty in in_use]
        if len({stream.kind for stream in (*served.sides, *utilities)}) < 2 or (
            placement and not placement.is_complete
        ):
            return Sized()
        heat = sum(stream.duty for stream in utilities) or _duty(served.exchanger)
        streams = [replace(side, segments=side.segments.with_duty(heat)) for side in served.sides]
        intervals = Intervals.in_one_exchanger([*streams, *utilities], self.films)
        if not (area := intervals.area()):
            return Sized(intervals.closest)
        sides = {stream.kind: self.side(stream, share) for stream, share in zip(streams, served.shares, strict=True)}
        sides |= {level.kind: Side.of_utility(level, heat) for level, _ in sorted(in_use, key=lambda use: use[1])}
        in_series, corrections = in_shells(intervals)
        correction = area / float((intervals.areas / corrections).sum())
        is_multistream = served.exchanger.zone is not None
        return Sized(
            intervals.closest,
            ThermalDesign(sides["hot"], sides["cold"], heat, area, in_series, correction, is_multistream),
            intervals.conductance,
        )

    def placeholder(self, served: ServedExchanger) -> Finding | None:
        """Where its stored area implies an impossible coefficient: U = Q / (A ΔT_lm)."""
        stored = served.exchanger.area
        sized = self.sized(served) if stored else Sized()
        if not stored or sized.design is None:
            return None
        coefficient, has_a_gas = sized.conductance / stored, any(side.vapour[0] == 1 for side in sized.design.sides)
        if _WORST_COEFFICIENT <= coefficient <= (_BEST_WITH_A_GAS if has_a_gas else _BEST_COEFFICIENT):
            return None
        message = say(
            "Its stored area of {stored} implies a coefficient of {coefficient}, which no exchanger has. It is taken "
            "for a placeholder, and {needed} is computed. Give the real area under [exchangers] in a study.",
            stored=square_metres(stored),
            coefficient=kw_per_m2k(coefficient, TWO_FIGURES),
            needed=square_metres(sized.design.area),
        )
        return Finding("area-doubtful", "warning", served.exchanger.name, message)

    def rated(self, services: Iterable[ServedExchanger]) -> Iterator[RatedExchanger]:
        """A multi-stream exchanger's matches make one entry, and the work that utilities do in it makes another."""
        units: dict[tuple[str, bool], list[ServedExchanger]] = defaultdict(list)
        for served in services:
            units[served.exchanger.equipment, served.placement is None].append(served)
        return map(self._as_one, units.values())

    def _as_one(self, zones: Sequence[ServedExchanger]) -> RatedExchanger:
        first, recovers, sized = zones[0].exchanger, zones[0].placement is None, list(map(self.sized, zones))
        stored = [zone.exchanger.area for zone in zones]
        area = known_sum(
            real or (each.design.area if each.design else None) for real, each in zip(stored, sized, strict=True)
        )
        duty, capital = sum(_duty(zone.exchanger) for zone in zones), None
        if area and (design := sized[0].design):
            as_built = replace(design, duty=duty, area=area, correction=1.0 if first.area else design.correction)
            capital = self.costing.exchanger(as_built).capital
        elif area and isinstance(self.costing, OwnLaw):
            capital = self.costing.law.capital(area, 1)
        levels = (level for zone in zones if zone.placement for level, _ in zone.placement.in_use)
        return RatedExchanger(
            name=first.equipment + (" on utilities" if first.zone and not recovers else ""),
            duty=duty,
            recovers=recovers,
            utilities=tuple(dict.fromkeys(level.utility.name for level in levels)),
            closest_approach=min(
                (each.closest_approach for each in sized if each.closest_approach is not None), default=None
            ),
            area=area,
            area_is_real=first.area is not None,
            capital=capital,
            tag=first.tag,
            is_multistream=first.zone is not None,
        )


def _duty(exchanger: Exchanger) -> float:
    """What passes through its wall. One with a side that takes nothing still has the other's."""
    loads = exchanger.duty, exchanger.load("hot")
    return min(loads) or max(loads)
