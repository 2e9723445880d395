"""A new network for either objective: designed, named, rated, and held against its targets."""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import NamedTuple

from flowpinch.model.designs import Evolved, Search
from flowpinch.model.errors import InputError
from flowpinch.model.network import Network
from flowpinch.model.rating import Rating
from flowpinch.pinch.networks.brief import Brief, Progress
from flowpinch.pinch.networks.energy import least_energy
from flowpinch.pinch.networks.energy.evolution import evolved
from flowpinch.pinch.networks.kept import Kept
from flowpinch.pinch.networks.naming import numbered
from flowpinch.pinch.networks.prices import design_prices
from flowpinch.pinch.networks.rating import Rater
from flowpinch.pinch.networks.tuning import Tuner

_WORK_ON_EVOLUTION = 2500.0


class Outcome(NamedTuple):
    rating: Rating
    heating_target: float | None = None
    """Given the forbidden matches and the fixed exchangers."""
    evolution: tuple[Evolved, ...] = ()
    search: Search | None = None


def for_least_energy(brief: Brief, *, by_level: bool) -> Outcome:
    rater, design = Rater(brief), least_energy(brief, by_level=by_level)
    rating = _first_sound([design.network], rater)
    return Outcome(rating, design.heating_target, tuple(_evolution(rating, rater)))


def for_least_cost(brief: Brief, seconds: float, seed: int, rounds: int | None, progress: Progress) -> Outcome:
    began = time.monotonic()
    # Only this objective pays for loading numba.
    from flowpinch.pinch.networks.cost import least_cost

    found = least_cost(brief, began + seconds, seed, rounds, progress)
    search = Search(seed, found.rounds, time.monotonic() - began, found.was_interrupted)
    return Outcome(_first_sound(found.networks, Rater(brief)), search=search)


def _first_sound(networks: list[Network], rater: Rater) -> Rating:
    kept = {name: name for name in Kept(rater.brief).names}
    ratings = [rater.rate(numbered(network, rater.brief, kept)) for network in networks]
    if sound := [rating for rating in ratings if not rating.faults]:
        return sound[0]
    raise InputError(f"no sound network was found. {' '.join(ratings[0].faults[:3])} Try another minimum approach.")


def _evolution(first: Rating, rater: Rater) -> Iterator[Evolved]:
    if not first.units:
        return
    before, prices = first, design_prices(first.network, rater.brief)
    for step in evolved(first.network, Tuner(rater.brief), prices, _WORK_ON_EVOLUTION):
        if (rating := rater.rate(step.network)).faults:
            return
        removed = tuple(name for name in before.unit if name not in rating.unit)
        penalty = rating.hot_utility - first.hot_utility
        is_round_off = abs(penalty) < 1e-7 * sum(unit.duty for unit in rating.exchangers)
        yield Evolved(step.loop, removed, rating, 0.0 if is_round_off else penalty)
        before = rating
