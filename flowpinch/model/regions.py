"""How the pinches divide a network's streams and exchangers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from flowpinch.model.curve import Kind
from flowpinch.model.problem import Problem
from flowpinch.model.targets import Pinch, Targets


@dataclass(frozen=True)
class Span:
    """A stream, or one side of an exchanger, between its temperatures in °C."""

    inlet: float
    outlet: float
    heats: tuple[float, ...]
    """The kW in each region, from above the first pinch to below the last."""


@dataclass(frozen=True)
class Regions:
    pinches: tuple[Pinch, ...]
    """Hottest first. For a threshold problem, the end that needs no utility."""
    streams: Mapping[str, Span]
    sides: Mapping[tuple[str, Kind], Span]
    """By the exchanger's name. A utility's side is absent."""


class Grid(NamedTuple):
    """What it takes to draw a problem's network against the pinches of some targets."""

    problem: Problem
    targets: Targets
    regions: Regions
