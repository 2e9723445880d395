"""The energy targets under the study's forbidden matches and zones, and what each of those costs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from flowpinch.economics.restrictions import Restriction
from flowpinch.model.immutable import immutable
from flowpinch.model.problem import Stream
from flowpinch.model.table import Table
from flowpinch.pinch.results import Targets
from flowpinch.pinch.transshipment import least_heating

_ROUND_OFF = 1e-7
"""Of the problem's heat. A smaller rise is the precision of the linear programme."""


class RestrictionCost(NamedTuple):
    """In kW of heating, and as much again of cooling."""

    words: str
    alone: float
    """What it adds to the free target, if it is the only one."""
    if_lifted: float
    """What lifting it would save, with the others in force."""

    def row(self) -> dict[str, object]:
        return {"restriction": self.words, "alone_kW": self.alone, "if_lifted_kW": self.if_lifted}


@immutable
class RestrictedTargets:
    hot_utility: float
    cold_utility: float
    restrictions: Table[RestrictionCost]

    def row(self) -> dict[str, object]:
        return {
            "hot_utility_kW": self.hot_utility,
            "cold_utility_kW": self.cold_utility,
            "restrictions": self.restrictions.rows(),
        }


def restricted_targets(
    streams: Sequence[Stream], free: Targets, restrictions: Sequence[Restriction]
) -> RestrictedTargets:
    names, negligible = {stream.name for stream in streams}, _ROUND_OFF * sum(stream.duty for stream in streams)

    def rise(in_force: Iterable[Restriction]) -> float:
        pairs = {pair for each in in_force for pair in each.pairs if names.issuperset(pair)}
        return noticeable(least_heating(streams, free.dt_min, pairs) - free.hot_utility) if pairs else 0.0

    def noticeable(heat: float) -> float:
        return heat if heat > negligible else 0.0

    whole = rise(restrictions)
    costs = (
        RestrictionCost(each.words, rise([each]), noticeable(whole - rise(o for o in restrictions if o is not each)))
        for each in restrictions
    )
    return RestrictedTargets(free.hot_utility + whole, free.cold_utility + whole, Table(costs))
