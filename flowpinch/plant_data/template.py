"""Any plant's network as a list of exchangers, to be filled in with the plant's own readings."""

from __future__ import annotations

from collections.abc import Sequence

from flowpinch.economics.existing import ServedExchanger
from flowpinch.model.curve import Curve, Kind, Point
from flowpinch.model.exchanger_list import ExchangerList, ListedExchanger, ListedSide
from flowpinch.model.problem import Problem

NEARLY_STRAIGHT_K = 2.0
"""A side that strays less from a straight line is not cut into zones, which no plant has thermometers for."""


def as_a_list(plant: Problem, services: Sequence[ServedExchanger], assumed: frozenset[str]) -> ExchangerList:
    """`assumed` are the heaters and coolers whose utility nothing names. It is left without temperatures."""
    exchangers = []
    for served in (each for each in services if each.sides and each.exchanger.duty > 0):
        unit = served.exchanger
        hot, cold = (_side(served, kind, unit.name in assumed) for kind in ("hot", "cold"))
        exchangers.append(ListedExchanger(unit.name, hot, cold, unit.duty, unit.area))
    return ExchangerList(plant.name, tuple(exchangers), plant.dt_min)


def _side(served: ServedExchanger, kind: Kind, is_assumed: bool) -> ListedSide:
    for stream in (each for each in served.sides if each.kind == kind):
        shape = Curve(tuple(_corners(stream.segments.points)))
        return ListedSide(stream.name, stream.supply, stream.target, shape=shape)
    in_use = served.placement.in_use if served.placement else []
    raises_steam = kind == "cold" and any(level.utility.type == "steam" for level, _ in in_use)
    if len(in_use) != 1 or (is_assumed and not raises_steam):
        return ListedSide(served.exchanger.side(kind), is_utility=True)
    level = in_use[0][0]
    return ListedSide(level.utility.name, level.supply, level.target, is_utility=True)


def _corners(points: Sequence[Point]) -> list[Point]:
    """By Douglas and Peucker's rule: keep the point that is furthest from the chord, and do the same on each side."""
    chord = Curve((points[0], points[-1]))
    gaps = [abs(chord.temperature_at(heat) - temperature) for heat, temperature in points]
    if max(gaps[1:-1], default=0.0) <= NEARLY_STRAIGHT_K:
        return [points[0], points[-1]]
    furthest = gaps.index(max(gaps[1:-1]), 1)
    return [*_corners(points[: furthest + 1]), *_corners(points[furthest:])[1:]]
