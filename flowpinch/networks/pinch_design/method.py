"""The pinch design method: a network that meets the energy target with few units.

Source: Linnhoff March (1998), section 9.3, with 9.3.6 for several utilities.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flowpinch.model.curve import Curve, Kind
from flowpinch.model.network import COLD_UTILITY, HOT_UTILITY, Branch, Exchanger, Network, Split
from flowpinch.model.problem import Stream
from flowpinch.networks.existing import FixedExchangers
from flowpinch.networks.optimisation import LoadOptimiser
from flowpinch.networks.pinch_design.evolution import simplified
from flowpinch.networks.pinch_design.matches import Pairs, PlacedMatch, designs
from flowpinch.networks.rating import ROUND_OFF_K, Rater, design_prices, stretches
from flowpinch.networks.spec import DesignSpec
from flowpinch.networks.structure import in_service
from flowpinch.pinch.cascade import Segments
from flowpinch.pinch.placement import place
from flowpinch.pinch.targets import find_targets
from flowpinch.pinch.transshipment import Region, allowed_pairs, least_loads, unlimited
from flowpinch.pinch.utility_levels import UtilityLevel

_WORK_ON_MATCHES, _WORK_ON_LOOPS = 5000.0, 4000.0
"""In the units of `LoadOptimiser.work`, each about a millisecond, so that a large design takes some ten seconds."""
_MOST_ALTERNATIVES = 16
"""Designs that are simplified and costed. Later ones start with more units, and seldom end with fewer."""


class EnergyDesign(NamedTuple):
    network: Network
    """Fixed exchangers keep their names. The others have none fit to show."""
    heating_target: float
    """kW, given the forbidden matches and the fixed exchangers."""


def least_energy(spec: DesignSpec, *, by_level: bool, liked: Collection[tuple[str, str]] = ()) -> EnergyDesign:
    """`by_level` gives each heater and cooler one of the utilities on offer. `liked` pairs are matched first."""
    kept = FixedExchangers(spec)
    rest, network, heating = kept.rest, Network((), {}), 0.0
    if rest.streams:
        utilities = _utility_streams(rest, by_level=by_level)
        streams = [*rest.in_own_order, *utilities]
        likes = np.array([[kept.whole_pair(a.name, b.name) in liked for b in streams] for a in streams])
        is_utility = np.arange(len(streams)) >= len(rest.streams)
        pairs = Pairs(
            allowed_pairs(rest.in_own_order, len(utilities), rest.forbidden),
            likes | likes.T,
            is_utility | is_utility[:, np.newaxis],
        )
        network = _simplest(_alternatives(pairs, streams, rest), rest, liked_pairs=bool(likes.any()))
        heating = sum(utility.duty for utility in utilities if utility.kind == "hot")
    whole = kept.around(network)
    heating += sum(each.duty for each in whole.exchangers if each.name in kept.names and spec.role(each) == "heater")
    return EnergyDesign(whole, heating)


def _alternatives(pairs: Pairs, streams: list[Stream], spec: DesignSpec) -> Iterator[Network]:
    regions = Region.of(streams, spec.dt_min).between_pinches()
    sizes = np.array([len(region) ** 2 for region in regions])
    shares = zip(regions, _WORK_ON_MATCHES * sizes / sizes.sum(), strict=True)
    found = [designs(region, pairs, work) for region, work in shares]
    for rank in range(min(max(map(len, found)), _MOST_ALTERNATIVES)):
        placed = [match for each in found for match in each[min(rank, len(each) - 1)]]
        yield _assembled(placed, streams, len(spec.streams))


def _simplest(alternatives: Iterator[Network], spec: DesignSpec, *, liked_pairs: bool) -> Network:
    """Of designs with as many units and splits, the one that costs least to build."""
    optimiser, rater, found = LoadOptimiser(spec), Rater(spec), []
    for network in alternatives:
        network = _with_utilities_that_fit(network, optimiser, rater)
        network = simplified(network, optimiser, design_prices(network, spec), _WORK_ON_LOOPS - optimiser.work)
        found.append(rater.rate(network))
        if optimiser.work > _WORK_ON_LOOPS:
            break
    size = sum(stream.duty for stream in spec.streams)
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


def _with_utilities_that_fit(network: Network, optimiser: LoadOptimiser, rater: Rater) -> Network:
    """A utility that glides may be unfit for a unit that was given only part of its glide.

    Then the loads are shifted, if that takes no more heating. If not, the unit takes whatever utility can serve it.
    """
    spec, placed = optimiser.spec, stretches(optimiser.spec, network)

    def fits(exchanger: Exchanger) -> bool:
        unit = rater.unit(exchanger, placed[exchanger.name])
        return unit.approach is None or unit.approach >= unit.least_approach - ROUND_OFF_K

    def refitted(exchanger: Exchanger) -> Exchanger:
        kind: Kind = "hot" if spec.role(exchanger) == "heater" else "cold"
        names = [
            *(name for name, its in spec.utility_levels if its == kind),
            HOT_UTILITY if kind == "hot" else COLD_UTILITY,
        ]
        return next(filter(fits, (exchanger.with_side(kind, name) for name in names)))

    unfit = {each.name for each in network.exchangers if spec.role(each) != "match" and not fits(each)}
    if not unfit:
        return network
    shifted = optimiser.optimised(network, design_prices(network, spec))
    if shifted and _heating(shifted, spec) <= _heating(network, spec) * (1 + 1e-7):
        return in_service(shifted)
    return replace(network, exchangers=tuple(refitted(e) if e.name in unfit else e for e in network.exchangers))


def _heating(network: Network, spec: DesignSpec) -> float:
    return sum(each.duty for each in network.exchangers if spec.role(each) == "heater")


def _utility_streams(spec: DesignSpec, *, by_level: bool) -> list[Stream]:
    """`by_level` uses the utilities on offer. Without it there is one that is hot enough, and one cold enough."""
    streams, dt_min = spec.in_own_order, spec.dt_min
    if spec.forbidden:
        loads = _with_forbidden_matches(spec, list(spec.utility_levels.values()) if by_level else [])
    elif by_level:
        placement = place(Segments.of(streams), spec.utilities, dt_min)
        loads = [_as_stream(level, duty) for level, duty in placement.in_use]
        loads += unlimited(streams, placement.unmet_heating, placement.unmet_cooling)
    else:
        targets = find_targets(streams, dt_min)
        loads = unlimited(streams, targets.hot_utility, targets.cold_utility)
    least = 1e-9 * sum(stream.duty for stream in streams)
    loads = sorted((load for load in loads if load.duty > least), key=lambda load: (load.kind, load.supply, load.name))
    return loads if spec.forbidden else _on_the_safe_side(streams, loads, dt_min)


def _as_stream(level: UtilityLevel, duty: float) -> Stream:
    """Flue gas and cooling water can leave any one unit as early as they need to."""
    return (replace(level, target=level.supply) if level.may_stop_short else level).stream(duty)


def _on_the_safe_side(streams: Sequence[Stream], loads: list[Stream], dt_min: float) -> list[Stream]:
    """A utility runs its whole glide in each unit. So where that costs nothing, it is taken to be all at its outlet."""
    for index, load in enumerate(loads):
        if load.supply != load.target:
            flat = replace(load, segments=Curve.straight(load.target, load.target, load.duty))
            trial = [*loads[:index], flat, *loads[index + 1 :]]
            if Region.of([*streams, *trial], dt_min).spare.min() >= 0:
                loads = trial
    return loads


def _with_forbidden_matches(spec: DesignSpec, utility_levels: Sequence[UtilityLevel]) -> list[Stream]:
    streams = spec.in_own_order
    size = sum(stream.duty for stream in streams)
    candidates = [*(_as_stream(level, size) for level in utility_levels), *unlimited(streams, size, size)]
    # The levels come mildest first, which settles a tie, and stands in for prices where there are none.
    order = np.linspace(1, 2, len(utility_levels))
    known = [level.price for level in utility_levels if level.price is not None]
    prices = (
        np.array(known) / (max(map(abs, known), default=0) or 1) + 1e-6 * order
        if len(known) == len(utility_levels)
        else order
    )
    allowed = allowed_pairs(streams, len(candidates), spec.forbidden)
    loads = least_loads(Region.of([*streams, *candidates], spec.dt_min), allowed, np.append(prices, [1e3, 1e3]))
    return [replace(each, segments=each.segments.with_duty(load)) for each, load in zip(candidates, loads, strict=True)]


def _assembled(placed: Sequence[PlacedMatch], streams: Sequence[Stream], process: int) -> Network:
    """The first `process` of `streams` are the process's, and the rest utilities. Exchangers are numbered."""
    exchangers = []
    groups: dict[int, dict[float, list[Branch]]] = {owner: defaultdict(list) for owner in range(process)}
    for name, (sides, duty) in ((f"#{number}", each) for number, each in enumerate(placed)):
        if any(side.owner < process for side in sides):
            named = {"hot": HOT_UTILITY, "cold": COLD_UTILITY}
            named |= {streams[side.owner].kind: streams[side.owner].name for side in sides}
            exchangers.append(Exchanger(name, named["hot"], named["cold"], duty))
        for side in sides:
            if side.owner < process:
                groups[side.owner][side.start].append(Branch(side.fraction, (name,)))
    paths = {
        streams[owner].name: tuple(
            Split(tuple(branches)) if len(branches) > 1 else branches[0].path[0] for _, branches in sorted(at.items())
        )
        for owner, at in groups.items()
    }
    return Network(tuple(exchangers), paths)
