"""How the pinches divide a network, and why it uses more than the target, unit by unit.

Above a pinch the cold streams need `deficit_above` more than the hot streams have. Any hot utility beyond that makes
up for heat that leaves the region or never enters it, and a balance over the region says through which unit.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from flowpinch.model.curve import Curve, Kind, direction
from flowpinch.model.network import Exchanger, Network
from flowpinch.model.problem import Problem, Stream
from flowpinch.model.table import Table
from flowpinch.pinch.cascade import ROUND_OFF, ticks
from flowpinch.pinch.results import Existing, Penalty, PenaltyRule, Pinch, Regions, Revision, Span, Targets
from flowpinch.pinch.routes import Route, Stretch, routes

MOST_PINCHES = 20
"""From the top, those that a network is held against. Each takes a pass over all of it, and a real plant has few."""


def audit(problem: Problem, targets: Targets, revisions: Sequence[Revision] = ()) -> Existing:
    """The utilities that `problem.network` uses, and its penalties at each pinch of `targets`.

    `revisions` lead from the problem's streams to those that the targets are for.
    """
    exchangers = _network(problem).exchangers
    process, others = {stream.name for stream in problem.streams}, targets.pinches[1:MOST_PINCHES]
    return Existing(
        hot_utility=math.fsum(each.load("hot") for each in exchangers if each.hot not in process),
        cold_utility=math.fsum(each.load("cold") for each in exchangers if each.cold not in process),
        penalties=Table(penalties(problem, targets.divide, revisions) if targets.divide else ()),
        at_other_pinches=tuple((pinch, Table(penalties(problem, pinch, revisions))) for pinch in others),
    )


def penalties(problem: Problem, pinch: Pinch, revisions: Sequence[Revision] = ()) -> list[Penalty]:
    """Each unit's heat across `pinch`, in kW, worst first.

        Q_hot in use − deficit above = Σ heat across + Σ heating below + Σ cooling above

    That holds at any temperature, and at a true pinch the deficit is the target. Source: Linnhoff March (1998), section
    4.3.
    """
    network = _network(problem)
    route_of = routes(problem.streams, network)
    found: list[Penalty] = []
    above: dict[str, dict[Kind, float]] = defaultdict(dict)
    for stream in problem.streams:
        route, crossing = route_of[stream.name], Crossing.of(stream, problem.dt_min, pinch)
        found += _stream_penalties(stream, route, crossing)
        for name, stretch in route.exchangers.items():
            above[name][stream.kind] = crossing.heat_above(stretch)
    for exchanger in network.exchangers:
        found += _exchanger_penalties(exchanger, above[exchanger.name])
    for unit, rule, *streams in revisions:
        before, after = (deficit_above(each, problem.dt_min, pinch) for each in streams)
        found.append(Penalty(unit, rule, before - after))
    return _summed(found, negligible=ROUND_OFF * sum(stream.duty for stream in problem.streams))


def deficit_above(streams: Sequence[Stream], dt_min: float, pinch: Pinch) -> float:
    """The cold streams' heat above `pinch` less the hot streams', in kW. At a true pinch it is the hot target."""
    return 0.0 + math.fsum(
        direction(stream.kind) * Crossing.of(stream, dt_min, pinch).heat_above(Stretch(0.0, stream.duty))
        for stream in streams
    )


def _network(problem: Problem) -> Network:
    if problem.network is None:
        raise ValueError(f'The problem "{problem.name}" has no existing network to hold against its targets.')
    return problem.network


def _exchanger_penalties(exchanger: Exchanger, above: Mapping[Kind, float]) -> Iterator[Penalty]:
    """`above` holds the process sides. A hot utility lies wholly above the pinch, and a cold one wholly below."""
    given, taken = above.get("hot", exchanger.load("hot")), above.get("cold", 0.0)
    lost = 0.0
    if exchanger.loss > 0:
        lost = given * exchanger.loss / exchanger.load("hot")
    elif exchanger.loss < 0:
        lost = taken * exchanger.loss / exchanger.load("cold")
    rule: PenaltyRule = (
        "heating-below-pinch" if "hot" not in above else "cooling-above-pinch" if "cold" not in above else "cross-pinch"
    )
    yield Penalty(exchanger.tag, rule, given - taken - lost)
    yield Penalty(exchanger.tag, "imbalance", lost)


def _stream_penalties(stream: Stream, route: Route, crossing: Crossing) -> Iterator[Penalty]:
    """What the exchangers on a stream pass above the pinch, beyond what the stream itself has there."""
    sign = direction(stream.kind)
    for rejoin in route.rejoins:
        apart = sum(crossing.heat_above(branch) for branch in rejoin.branches)
        yield Penalty(rejoin.mixer or stream.name, "mixing", sign * (apart - crossing.heat_above(rejoin.mixed)))
    served, needed = (crossing.heat_above(Stretch(0.0, end)) for end in (route.end, stream.duty))
    yield Penalty(stream.name, "imbalance", sign * (served - needed))


def _summed(found: Sequence[Penalty], negligible: float) -> list[Penalty]:
    totals: dict[tuple[str, PenaltyRule], float] = defaultdict(float)
    for penalty in found:
        totals[penalty.unit, penalty.rule] += penalty.heat
    kept = [Penalty(unit, rule, heat) for (unit, rule), heat in totals.items() if abs(heat) > negligible]
    return sorted(kept, key=lambda penalty: (-penalty.heat, penalty.unit, penalty.rule))


class Crossing(NamedTuple):
    kind: Kind
    heat: float
    """The kW from the supply end at which the stream passes the pinch. It may lie past the target, or be infinite."""

    @classmethod
    def of(cls, stream: Stream, dt_min: float, pinch: Pinch) -> Crossing:
        shift, level = stream.shift(dt_min), ticks(pinch.shifted)
        shifted = Curve(tuple((heat, ticks(temperature + shift)) for heat, temperature in stream.segments.points))
        latent_comes_first = pinch.latent_above == (stream.kind == "hot")
        heat = shifted.heat_until(level, stream.kind, inclusive=latent_comes_first)
        if heat < shifted.duty:
            return cls(stream.kind, heat)
        return cls(stream.kind, heat + _overrun(shifted, stream.kind, level, inclusive=latent_comes_first))

    def heat_above(self, stretch: Stretch) -> float:
        """The kW that `stretch` gives or takes above the pinch."""
        crossing = min(max(self.heat, stretch.start), stretch.end)
        return stretch.fraction * (crossing - stretch.start if self.kind == "hot" else stretch.end - crossing)


def _overrun(curve: Curve, kind: Kind, temperature: float, *, inclusive: bool) -> float:
    """The heat from the end of `curve` on to `temperature`, with the end segment carried on."""
    to_go = curve.target - temperature if kind == "hot" else temperature - curve.target
    (q0, t0), (q1, t1) = curve.points[-2:]
    if q0 == q1 or t0 == t1:
        return math.inf if to_go > 0 or (to_go == 0 and inclusive) else 0.0
    return to_go * (q1 - q0) / abs(t1 - t0)


def regions(problem: Problem, targets: Targets) -> Regions:
    """Where each stream of `problem`, and each exchanger of its network, lies against the pinches of `targets`."""
    pinches = tuple(targets.pinches[:MOST_PINCHES]) or ((targets.divide,) if targets.divide else ())
    route_of = routes(problem.streams, problem.network) if problem.network else {}
    streams: dict[str, Span] = {}
    sides: dict[tuple[str, Kind], Span] = {}
    for stream in problem.streams:
        crossings = [Crossing.of(stream, problem.dt_min, pinch) for pinch in pinches]
        streams[stream.name] = _span(stream, Stretch(0.0, stream.duty), crossings)
        for name, stretch in route_of[stream.name].exchangers.items() if route_of else ():
            sides[name, stream.kind] = _span(stream, stretch, crossings)
    return Regions(pinches, streams, sides)


def _span(stream: Stream, stretch: Stretch, crossings: Sequence[Crossing]) -> Span:
    curve = stretch.curve(stream)
    above = [0.0, *(crossing.heat_above(stretch) for crossing in crossings), curve.duty]
    return Span(curve.supply, curve.target, tuple(max(more - less, 0.0) for less, more in pairwise(above)))
