"""A network that meets the energy target with few units."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flowpinch.model.curve import Kind
from flowpinch.model.network import COLD_UTILITY, HOT_UTILITY, Exchanger, Network
from flowpinch.model.problem import Stream
from flowpinch.pinch.networks.brief import Brief
from flowpinch.pinch.networks.energy.assembly import assembled
from flowpinch.pinch.networks.energy.balancing import allowed_pairs, utility_streams
from flowpinch.pinch.networks.energy.choosing import Pairs
from flowpinch.pinch.networks.energy.evolution import simplified
from flowpinch.pinch.networks.energy.ladder import Region
from flowpinch.pinch.networks.energy.method import designs
from flowpinch.pinch.networks.kept import Kept
from flowpinch.pinch.networks.prices import design_prices
from flowpinch.pinch.networks.rating import ROUND_OFF_K, Rater, stretches
from flowpinch.pinch.networks.structure import in_service
from flowpinch.pinch.networks.tuning import Tuner

_WORK_ON_MATCHES, _WORK_ON_LOOPS = 5000.0, 4000.0
_MOST_ALTERNATIVES = 16


class EnergyDesign(NamedTuple):
    network: Network
    """Fixed exchangers keep their names. The others have none fit to show."""
    heating_target: float
    """kW, given the forbidden matches and the fixed exchangers."""


def least_energy(brief: Brief, *, by_level: bool, liked: Collection[tuple[str, str]] = ()) -> EnergyDesign:
    """`by_level` gives each heater and cooler one of the utilities on offer. `liked` pairs are matched first."""
    kept = Kept(brief)
    rest, network, heating = kept.rest, Network((), {}), 0.0
    if rest.streams:
        utilities = utility_streams(rest, by_level=by_level)
        streams = [*rest.in_own_order, *utilities]
        likes = np.array([[kept.whole_pair(a.name, b.name) in liked for b in streams] for a in streams])
        is_utility = np.arange(len(streams)) >= len(rest.streams)
        pairs = Pairs(allowed_pairs(rest, streams), likes | likes.T, is_utility | is_utility[:, np.newaxis])
        network = _simplest(_alternatives(pairs, streams, rest), rest, liked_pairs=bool(likes.any()))
        heating = sum(utility.duty for utility in utilities if utility.kind == "hot")
    whole = kept.around(network)
    heating += sum(each.duty for each in whole.exchangers if each.name in kept.names and brief.role(each) == "heater")
    return EnergyDesign(whole, heating)


def _alternatives(pairs: Pairs, streams: list[Stream], brief: Brief) -> Iterator[Network]:
    regions = Region.of(streams, brief.dt_min).between_pinches()
    sizes = np.array([len(region) ** 2 for region in regions])
    shares = zip(regions, _WORK_ON_MATCHES * sizes / sizes.sum(), strict=True)
    found = [designs(region, pairs, work) for region, work in shares]
    for rank in range(min(max(map(len, found)), _MOST_ALTERNATIVES)):
        placed = [match for each in found for match in each[min(rank, len(each) - 1)]]
        yield assembled(placed, streams, len(brief.streams))


def _simplest(alternatives: Iterator[Network], brief: Brief, *, liked_pairs: bool) -> Network:
    """Of designs with as many units and splits, the one that costs least to build."""
    tuner, rater, found = Tuner(brief), Rater(brief), []
    for network in alternatives:
        network = _with_utilities_that_fit(network, tuner, rater)
        network = simplified(network, tuner, design_prices(network, brief), _WORK_ON_LOOPS - tuner.work)
        found.append(rater.rate(network))
        if tuner.work > _WORK_ON_LOOPS:
            break
    size = sum(stream.duty for stream in brief.streams)
    return min(
        found,
        key=lambda rating: (
            bool(rating.faults),
            round((rating.hot_utility - found[0].hot_utility) / size, 6),
            rating.bill.cost is None,
            rating.units,
            rating.splits,
            0.0 if liked_pairs else float(f"{rating.capital or 0.0:.6g}"),
        ),
    ).network


def _with_utilities_that_fit(network: Network, tuner: Tuner, rater: Rater) -> Network:
    """A utility that glides may be unfit for a unit that was given only part of its glide.

    Then the loads are shifted, if that takes no more heating. If not, the unit takes whatever utility can serve it.
    """
    brief, placed = tuner.brief, stretches(tuner.brief, network)

    def fits(exchanger: Exchanger) -> bool:
        unit = rater.unit(exchanger, placed[exchanger.name])
        return unit.approach is None or unit.approach >= unit.least_approach - ROUND_OFF_K

    def refitted(exchanger: Exchanger) -> Exchanger:
        kind: Kind = "hot" if brief.role(exchanger) == "heater" else "cold"
        names = [*(name for name, its in brief.offers if its == kind), HOT_UTILITY if kind == "hot" else COLD_UTILITY]
        return next(filter(fits, (exchanger.with_side(kind, name) for name in names)))

    unfit = {each.name for each in network.exchangers if brief.role(each) != "match" and not fits(each)}
    if not unfit:
        return network
    shifted = tuner.tuned(network, design_prices(network, brief))
    if shifted and _heating(shifted, brief) <= _heating(network, brief) * (1 + 1e-7):
        return in_service(shifted)
    return replace(network, exchangers=tuple(refitted(e) if e.name in unfit else e for e in network.exchangers))


def _heating(network: Network, brief: Brief) -> float:
    return sum(each.duty for each in network.exchangers if brief.role(each) == "heater")
