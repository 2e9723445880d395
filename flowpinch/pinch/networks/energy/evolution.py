"""Breaking loops: take one unit out, shift its load around the loop, and restore the approach along a path."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from flowpinch.model.network import Network
from flowpinch.pinch.networks.circuits import Circuit, loop_through
from flowpinch.pinch.networks.structure import dropping, in_service, part_with, with_part
from flowpinch.pinch.networks.tuning import Tuner

_CANDIDATES = 12


class Break(NamedTuple):
    loop: Circuit
    """The first of it is taken out."""
    network: Network


def simplified(network: Network, tuner: Tuner, prices: Mapping[str, float], work: float) -> Network:
    """With every loop broken that can be for nothing."""
    until, most = tuner.work + work, _bill(network, prices) + 1e-8 * _size(network, prices)
    tried: set[str] = set()
    while tuner.work < until:
        loop = next((loop for loop in _loops(network, tuner) if loop[0] not in tried), None)
        if loop is None:
            break
        tried.add(loop[0])
        if (simpler := _without(network, loop[0], tuner, prices)) and _bill(simpler, prices) <= most:
            network = simpler
    return network


def evolved(network: Network, tuner: Tuner, prices: Mapping[str, float], work: float) -> Iterator[Break]:
    """One loop after another, each time the one that costs least in energy."""
    until = tuner.work + work
    while tuner.work < until:
        breaks: list[Break] = []
        for loop in _loops(network, tuner):
            if simpler := _without(network, loop[0], tuner, prices):
                breaks.append(Break(loop, simpler))
            # A large network gets a few steps that are good, and not one that is the best.
            if tuner.work > until or (breaks and len(breaks) >= _CANDIDATES * 12 / len(network.exchangers)):
                break
        if not breaks:
            return
        grain = 1e-7 * _size(network, prices)
        yield (best := min(breaks, key=lambda each: round(_bill(each.network, prices) / grain)))
        network = best.network


def _loops(network: Network, tuner: Tuner) -> Iterator[Circuit]:
    """One through each unit that lies on any, from the smallest unit."""
    free = (each for each in network.exchangers if each.name not in tuner.brief.fixed)
    return filter(None, (loop_through(network, each) for each in sorted(free, key=lambda each: each.duty)))


def _without(network: Network, name: str, tuner: Tuner, prices: Mapping[str, float]) -> Network | None:
    unit = next(each for each in network.exchangers if each.name == name)
    tuned = tuner.tuned(dropping(part_with(network, (unit.hot, unit.cold)), [name]), prices)
    return tuned and in_service(with_part(network, tuned))


def _bill(network: Network, prices: Mapping[str, float]) -> float:
    return sum(prices.get(each.name, 0.0) * each.duty for each in network.exchangers)


def _size(network: Network, prices: Mapping[str, float]) -> float:
    return sum(each.duty for each in network.exchangers) * (max(map(abs, prices.values()), default=0.0) or 1.0)
