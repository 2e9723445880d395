"""The utilities as streams, with the loads that balance the process."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from flowpinch.model.curve import Curve, Kind
from flowpinch.model.network import COLD_UTILITY, HOT_UTILITY
from flowpinch.model.problem import Stream
from flowpinch.pinch.cascade import Segments
from flowpinch.pinch.networks.brief import Brief
from flowpinch.pinch.networks.energy.ladder import Flags, Region
from flowpinch.pinch.networks.energy.transshipment import least_loads
from flowpinch.pinch.offers import Offer
from flowpinch.pinch.placement import place
from flowpinch.pinch.targets import find_targets

_FAR_K = 1000.0


def utility_streams(brief: Brief, *, by_level: bool) -> list[Stream]:
    """`by_level` uses the utilities on offer. Without it there is one that is hot enough, and one cold enough."""
    streams, dt_min = brief.in_own_order, brief.dt_min
    if brief.forbidden:
        loads = _with_forbidden_matches(brief, list(brief.offers.values()) if by_level else [])
    elif by_level:
        placement = place(Segments.of(streams), brief.utilities, dt_min)
        loads = [_as_stream(offer, duty) for offer, duty in placement.in_use]
        loads += _unlimited(streams, placement.unmet_heating, placement.unmet_cooling)
    else:
        targets = find_targets(streams, dt_min)
        loads = _unlimited(streams, targets.hot_utility, targets.cold_utility)
    least = 1e-9 * sum(stream.duty for stream in streams)
    loads = sorted((load for load in loads if load.duty > least), key=lambda load: (load.kind, load.supply, load.name))
    return loads if brief.forbidden else _on_the_safe_side(streams, loads, dt_min)


def allowed_pairs(brief: Brief, streams: Sequence[Stream]) -> Flags:
    index = {stream.name: n for n, stream in enumerate(streams) if brief.stream.get(stream.name) is stream}
    allowed = np.ones((len(streams), len(streams)), bool)
    for hot, cold in brief.forbidden:
        allowed[index[hot], index[cold]] = allowed[index[cold], index[hot]] = False
    return allowed


def _as_stream(offer: Offer, duty: float) -> Stream:
    """Flue gas and cooling water can leave any one unit as early as they need to."""
    return (replace(offer, target=offer.supply) if offer.may_stop_short else offer).stream(duty)


def _unlimited(streams: Sequence[Stream], heating: float, cooling: float) -> list[Stream]:
    temperatures = [t for stream in streams for t in (stream.supply, stream.target)]
    ends: tuple[tuple[str, Kind, float, float], ...] = (
        (HOT_UTILITY, "hot", max(temperatures) + _FAR_K, heating),
        (COLD_UTILITY, "cold", min(temperatures) - _FAR_K, cooling),
    )
    return [Stream(name, kind, Curve.straight(t, t, duty), dt_contribution=0.0) for name, kind, t, duty in ends]


def _on_the_safe_side(streams: Sequence[Stream], loads: list[Stream], dt_min: float) -> list[Stream]:
    """A utility runs its whole glide in each unit. So where that costs nothing, it is taken to be all at its outlet."""
    for index, load in enumerate(loads):
        if load.supply != load.target:
            flat = replace(load, segments=Curve.straight(load.target, load.target, load.duty))
            trial = [*loads[:index], flat, *loads[index + 1 :]]
            if Region.of([*streams, *trial], dt_min).spare.min() >= 0:
                loads = trial
    return loads


def _with_forbidden_matches(brief: Brief, offers: Sequence[Offer]) -> list[Stream]:
    streams = brief.in_own_order
    size = sum(stream.duty for stream in streams)
    candidates = [*(_as_stream(offer, size) for offer in offers), *_unlimited(streams, size, size)]
    # The offers come mildest first, which settles a tie, and stands in for prices where there are none.
    order = np.linspace(1, 2, len(offers))
    known = [offer.price for offer in offers if offer.price is not None]
    prices = (
        np.array(known) / (max(map(abs, known), default=0) or 1) + 1e-6 * order if len(known) == len(offers) else order
    )
    every = [*streams, *candidates]
    loads = least_loads(Region.of(every, brief.dt_min), allowed_pairs(brief, every), np.append(prices, [1e3, 1e3]))
    return [replace(each, segments=each.segments.with_duty(load)) for each, load in zip(candidates, loads, strict=True)]
