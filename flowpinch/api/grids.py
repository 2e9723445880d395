"""Networks made ready to be drawn against the pinches."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from flowpinch.model.network import Network
from flowpinch.model.problem import Problem
from flowpinch.model.regions import Grid
from flowpinch.model.targets import Targets
from flowpinch.pinch.networks.structure import serving
from flowpinch.pinch.regions import regions


def grid_of(problem: Problem, network: Network, targets: Targets, only: Collection[str] | None = None) -> Grid:
    """`only` names a group of streams that no match leads out of."""
    streams = tuple(stream for stream in problem.streams if only is None or stream.name in only)
    shown = replace(problem, streams=streams, network=serving(network, {stream.name for stream in streams}))
    return Grid(shown, targets, regions(shown, targets))
