"""Where each exchanger of a network lies on its streams' curves, and how close its two sides come."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from flowpinch.model.curve import Curve
from flowpinch.model.errors import InputError
from flowpinch.model.network import Network, Path, Split, names_on
from flowpinch.model.problem import Stream


class Stretch(NamedTuple):
    """From `start` to `end` kW along a stream's curve, for `fraction` of its flow.

    A load Q on a branch spans Q / fraction of the curve, so it may run past the stream's target.
    """

    start: float
    end: float
    fraction: float = 1.0

    def curve(self, stream: Stream) -> Curve:
        """The temperatures that this part of the flow goes through, against its own heat."""
        whole_flow = stream.segments.between(self.start, self.end)
        return Curve(tuple((heat * self.fraction, temperature) for heat, temperature in whole_flow.points))


class Rejoin(NamedTuple):
    """A split, from where its branches part to where they meet."""

    mixer: str | None
    branches: tuple[Stretch, ...]
    mixed: Stretch
    """The same heat, had the flow stayed together."""


class Route(NamedTuple):
    """One stream's way through the network."""

    exchangers: Mapping[str, Stretch]
    rejoins: tuple[Rejoin, ...]
    end: float
    """The kW that all its exchangers pass: in a sound network, the stream's duty."""


def routes(streams: Sequence[Stream], network: Network) -> dict[str, Route]:
    """Each stream's route, by name. Paths that disagree with the exchangers are refused."""
    loads: dict[str, dict[str, float]] = {stream.name: {} for stream in streams}
    kinds = {stream.name: stream.kind for stream in streams}
    faults = []
    for exchanger in network.exchangers:
        for kind in ("hot", "cold"):
            name = exchanger.side(kind)
            if kinds.get(name) == kind:
                loads[name][exchanger.name] = exchanger.load(kind)
            elif name in kinds:
                faults.append(f'"{exchanger.name}" has the {kinds[name]} stream "{name}" on its {kind} side.')
    for name in kinds:
        listed = list(names_on(network.paths.get(name, ())))
        if sorted(listed) != sorted(loads[name]):
            faults += _faults_of_a_path(name, Counter(listed), Counter(loads[name].keys()))
    if faults:
        raise InputError(*faults)
    return {name: follow(network.paths.get(name, ()), loads[name]) for name in kinds}


def _faults_of_a_path(stream: str, listed: Counter[str], serving: Counter[str]) -> Iterator[str]:
    yield from (f'The path of "{stream}" lacks "{exchanger}". Add it.' for exchanger in serving - listed)
    yield from (f'The path of "{stream}" has a stray "{exchanger}". Remove it.' for exchanger in listed - serving)


def follow(path: Path, loads: Mapping[str, float]) -> Route:
    """Walk one path from the supply end, given each exchanger's load on this stream in kW.

    >>> from flowpinch.model.network import Branch
    >>> bypassed = Split((Branch(0.25, ("E-1",)), Branch(0.75, ())))
    >>> follow((bypassed, "E-2"), {"E-1": 10, "E-2": 30}).exchangers
    {'E-1': Stretch(start=0.0, end=40.0, fraction=0.25), 'E-2': Stretch(start=10.0, end=40.0, fraction=1.0)}
    """
    exchangers: dict[str, Stretch] = {}
    rejoins: list[Rejoin] = []

    def along(steps: Path, start: float, fraction: float) -> Stretch:
        here = start
        for step in steps:
            if isinstance(step, str):
                if fraction <= 0:
                    raise InputError(f'"{step}" is on a branch with no flow. Give the branch a fraction above zero.')
                exchangers[step] = Stretch(here, here + loads[step] / fraction, fraction)
                here = exchangers[step].end
            else:
                here = across(step, here, fraction)
        return Stretch(start, here, fraction)

    def across(split: Split, start: float, fraction: float) -> float:
        branches = tuple(along(branch.path, start, fraction * branch.fraction) for branch in split.branches)
        heat = sum(branch.fraction * (branch.end - start) for branch in branches)
        end = start + heat / fraction if heat else start
        rejoins.append(Rejoin(split.mixer, branches, Stretch(start, end, fraction)))
        return end

    whole = along(path, 0.0, 1.0)
    return Route(exchangers, tuple(rejoins), whole.end)


class Slice(NamedTuple):
    """A stretch of an exchanger over which both sides are straight, counted from the hot inlet."""

    start: float
    """As a share of the duty."""
    end: float
    start_difference: float
    end_difference: float


class Approach(NamedTuple):
    closest: float
    """K, anywhere along the exchanger. Below zero, the temperatures cross."""
    at_the_ends: float


def slices(hot: Curve, cold: Curve, *, co_current: bool = False) -> Iterator[Slice]:
    hot, cold = hot.with_duty(1.0), (cold if co_current else cold.reversed()).with_duty(1.0)
    for start, end in pairwise(sorted({share for curve in (hot, cold) for share, _ in curve.points})):
        if end - start > 1e-12:
            first = hot.temperature_at(start, after_step=True) - cold.temperature_at(start, after_step=True)
            yield Slice(start, end, first, hot.temperature_at(end) - cold.temperature_at(end))


def approach(hot: Curve, cold: Curve, *, co_current: bool = False) -> Approach:
    """The closest approach along an exchanger, in K. A vaporiser can be sound at both ends and crossed within:

    >>> approach(Curve.straight(150.0, 50.0, 100), Curve(((0, 20), (20, 100), (100, 100))))
    Approach(closest=-30.0, at_the_ends=30.0)
    """
    pieces = list(slices(hot, cold, co_current=co_current))
    closest = min(min(piece.start_difference, piece.end_difference) for piece in pieces)
    return Approach(closest, min(pieces[0].start_difference, pieces[-1].end_difference))
