"""A new network for either objective: designed, named, rated, and held against its targets."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from typing import Literal, NamedTuple

from flowpinch.model.curve import direction
from flowpinch.model.errors import InputError
from flowpinch.model.findings import Finding
from flowpinch.model.immutable import immutable
from flowpinch.model.network import Network
from flowpinch.model.problem import Problem
from flowpinch.model.quantities import celsius, figure, kilowatts, say
from flowpinch.model.table import Table
from flowpinch.networks.existing import FixedExchangers
from flowpinch.networks.optimisation import LoadOptimiser
from flowpinch.networks.pinch_design.evolution import evolved
from flowpinch.networks.pinch_design.method import least_energy
from flowpinch.networks.rating import RatedUnit, Rater, Rating, design_prices
from flowpinch.networks.spec import DesignSpec, Progress
from flowpinch.networks.structure import numbered
from flowpinch.result import Result

Objective = Literal["energy", "cost"]

_WORK_ON_EVOLUTION = 2500.0
"""In the units of `LoadOptimiser.work`, each about a millisecond, so that the evolution takes a few seconds."""

_TINY = 0.01
"""Of the smaller of its streams. A unit with less costs more than it can save."""
_NOTICEABLE = 1e-4
"""Of the problem's heat. A smaller excess is round-off."""
_MOST_NAMED = 8
"""More would not fit one finding's line."""
_PAST_K = 0.5
"""A branch that passes its target by less is within the tolerance of the segments."""


@immutable
class Evolved:
    """The design with one more loop broken."""

    loop: tuple[str, ...]
    removed: tuple[str, ...]
    rating: Rating
    penalty: float
    """The kW of heating beyond that of the first design."""

    def row(self) -> dict[str, object]:
        return {"loop": list(self.loop), "removed": list(self.removed), "penalty_kW": self.penalty} | self.rating.row()


@immutable
class SearchRecord:
    """The same seed and rounds give the same network again."""

    seed: int
    rounds: int
    seconds: float
    was_interrupted: bool

    def row(self) -> dict[str, object]:
        return {"seed": self.seed, "rounds": self.rounds, "seconds": self.seconds, "interrupted": self.was_interrupted}


@immutable
class DesignResults:
    objective: Objective
    problem: Problem
    """The streams that it serves, with the user's own utilities and no network."""
    rating: Rating
    heating_target: float
    units_target: int
    evolution: Table[Evolved]
    search: SearchRecord | None
    findings: Table[Finding]

    @property
    def exchangers(self) -> Table[RatedUnit]:
        return self.rating.exchangers

    @property
    def hot_utility(self) -> float:
        return self.rating.hot_utility

    @property
    def cold_utility(self) -> float:
        return self.rating.cold_utility

    @property
    def total_annual_cost(self) -> float | None:
        return self.rating.total_annual_cost


class DesignOutcome(NamedTuple):
    rating: Rating
    heating_target: float | None = None
    """Given the forbidden matches and the fixed exchangers."""
    evolution: tuple[Evolved, ...] = ()
    search: SearchRecord | None = None


def for_least_energy(spec: DesignSpec, *, by_level: bool) -> DesignOutcome:
    rater, design = Rater(spec), least_energy(spec, by_level=by_level)
    rating = _cheapest_sound([design.network], rater)
    return DesignOutcome(rating, design.heating_target, tuple(_evolution(rating, rater)))


def for_least_cost(
    spec: DesignSpec, seconds: float, seed: int, rounds: int | None, progress: Progress
) -> DesignOutcome:
    began = time.monotonic()
    # Only this objective pays for loading numba.
    from flowpinch.networks.least_cost.search import least_cost

    found = least_cost(spec, began + seconds, seed, rounds, progress)
    search = SearchRecord(seed, found.rounds, time.monotonic() - began, found.was_interrupted)
    return DesignOutcome(_cheapest_sound(found.networks, Rater(spec)), search=search)


def _cheapest_sound(networks: list[Network], rater: Rater) -> Rating:
    kept = {name: name for name in FixedExchangers(rater.spec).names}
    ratings = [rater.rate(numbered(network, rater.spec, kept)) for network in networks]
    if sound := [rating for rating in ratings if not rating.faults]:
        return min(sound, key=lambda rating: rating.total_annual_cost or math.inf)
    raise InputError(f"no sound network was found. {' '.join(ratings[0].faults[:3])} Try another minimum approach.")


def _evolution(first: Rating, rater: Rater) -> Iterator[Evolved]:
    if not first.units:
        return
    before, prices = first, design_prices(first.network, rater.spec)
    for step in evolved(first.network, LoadOptimiser(rater.spec), prices, _WORK_ON_EVOLUTION):
        if (rating := rater.rate(step.network)).faults:
            return
        removed = tuple(name for name in before.unit if name not in rating.unit)
        penalty = rating.hot_utility - first.hot_utility
        is_round_off = abs(penalty) < 1e-7 * sum(unit.duty for unit in rating.exchangers)
        yield Evolved(step.loop, removed, rating, 0.0 if is_round_off else penalty)
        before = rating


def design_findings(design: DesignResults, result: Result) -> Iterator[Finding]:
    if not design.problem.streams:
        yield Finding("no-design", "info", "design", "No process stream is heated or cooled, so none needs a network.")
        return
    yield from _on_the_target(design, result)
    yield from _on_the_units(design)
    yield from _on_the_branches(design)
    if design.problem.streams != result.as_built.streams:
        units = ", ".join(dict.fromkeys(revision.unit for revision in result.revisions))
        message = f"It is designed for the streams as targeted, so the process itself must be changed at {units}."
        yield Finding("revised-streams", "warning", "design", f"{message} With --mixing keep, no mixer is changed.")


def _on_the_target(design: DesignResults, result: Result) -> Iterator[Finding]:
    noticeable = _NOTICEABLE * sum(stream.duty for stream in design.problem.streams)
    if design.objective == "energy" and (excess := design.hot_utility - design.heating_target) > noticeable:
        message = say("It needs {} more heating than the target.", kilowatts(excess))
        yield Finding("above-target", "warning", "design", message)
    if (raised := design.heating_target - result.targets.hot_utility) > noticeable:
        causes = "Forbidden matches, reactors that keep their own cooling, fixed exchangers or the choice of utilities"
        yield Finding(
            "raised-target", "info", "design", say("{} raise the heating target by {}.", causes, kilowatts(raised))
        )
    bill, least = design.rating.bill.cost, result.economics.design.bill.cost
    if design.objective == "energy" and bill is not None and least is not None and bill - least > 0.01 * abs(least) > 0:
        message = f"Its utilities cost {figure(100 * (bill - least) / abs(least), 2)}% more than the target's."
        yield Finding("dearer-utilities", "info", "design", message)


def _on_the_units(design: DesignResults) -> Iterator[Finding]:
    duties = {stream.name: stream.duty for stream in design.problem.streams}
    tiny = [
        unit.name
        for unit in design.exchangers
        if unit.duty < _TINY * min(duties[side] for side in (unit.exchanger.hot, unit.exchanger.cold) if side in duties)
    ]
    simpler = "A step of its evolution, or --objective cost, may do without it." if design.objective == "energy" else ""
    if tiny:
        named = ", ".join(tiny[:_MOST_NAMED]) + (f" and {len(tiny) - _MOST_NAMED} more" if tiny[_MOST_NAMED:] else "")
        yield Finding("tiny-units", "warning", named, f"The duty is under 1% of either stream's. {simpler}".strip())
    if design.objective == "energy" and design.rating.units > 1.25 * design.units_target + 2:
        message = f"It has {design.rating.units} units against a target of {design.units_target}."
        yield Finding("many-units", "warning", "design", f"{message} --objective cost gives a simpler one.")
    for unit in design.exchangers:
        if unit.role != "match" and any(load.supply is None for load in unit.loads):
            extreme = "hot" if unit.role == "heater" else "cold"
            message = f"No utility is {extreme} enough for it, so the network has no cost. Add one to the study."
            yield Finding("utility-shortfall", "warning", unit.name, message)


def _on_the_branches(design: DesignResults) -> Iterator[Finding]:
    streams = {stream.name: stream for stream in design.problem.streams}
    for unit in design.exchangers:
        for side, ends in ((unit.exchanger.hot, unit.hot_ends), (unit.exchanger.cold, unit.cold_ends)):
            if (stream := streams.get(side)) and ends and direction(stream.kind) * (ends[1] - stream.target) > _PAST_K:
                message = say(
                    'It takes a branch of "{}" to {}, past the target, before the branches mix. Check that it '
                    "does not boil, freeze or foul there.",
                    side,
                    celsius(ends[1]),
                )
                yield Finding("past-target", "warning", unit.name, message)
