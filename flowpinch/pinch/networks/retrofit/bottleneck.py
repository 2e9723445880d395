"""The network pinch: the exchangers that stop a structure from saving more, however much area is added."""

from __future__ import annotations

from dataclasses import replace

from flowpinch.model.network import Network
from flowpinch.model.projects import NetworkPinch
from flowpinch.model.rating import Rating
from flowpinch.pinch.networks import structure
from flowpinch.pinch.networks.brief import Brief
from flowpinch.pinch.networks.rating import Rater
from flowpinch.pinch.networks.tuning import Tuner

_EASED_K = 0.05
_ROUND_OFF = 1e-7


def with_loads_shifted(network: Network, prices: dict[str, float], tuner: Tuner) -> Network:
    """A part that can't be tuned stays as it is."""
    for part in structure.parts(network):
        if len(part.exchangers) > 1:
            network = structure.with_part(network, tuner.tuned(part, prices, near_today=True) or part)
    return network


def with_least_heating(network: Network, tuner: Tuner) -> Network:
    heaters = {each.name: 1.0 for each in network.exchangers if tuner.brief.role(each) == "heater"}
    return with_loads_shifted(network, heaters, tuner)


def network_pinch(today: Rating, stretched: Network, target: float, rater: Rater) -> NetworkPinch:
    """Those bind that come closer as soon as all are allowed to. At the target, it is the process that binds."""
    brief = rater.brief
    negligible = _ROUND_OFF * sum(stream.duty for stream in brief.streams)
    heating = _heating(stretched, brief)
    saved = today.hot_utility - heating if today.hot_utility - heating > negligible else 0.0
    matches = [each for each in stretched.exchangers if brief.role(each) == "match"]
    allowances = {(each.name, each.hot, each.cold): brief.least_approach(each) - _EASED_K for each in matches}
    eased = with_least_heating(stretched, Tuner(replace(brief, allowances={**brief.allowances, **allowances})))
    if heating <= target + negligible or _heating(eased, brief) > heating - negligible:
        return NetworkPinch(saved, ())
    closer = {
        unit.name
        for unit in rater.rate(structure.in_service(eased)).exchangers
        if unit.approach is not None and unit.approach < unit.least_approach - _EASED_K / 2
    }
    return NetworkPinch(saved, tuple(unit.name for unit in today.exchangers if unit.name in closer))


def _heating(network: Network, brief: Brief) -> float:
    return sum(each.duty for each in network.exchangers if brief.role(each) == "heater")
