"""A heat exchanger network: who is matched with whom, and in what order along each stream."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TypeAlias

from flowpinch.model.curve import Kind
from flowpinch.model.immutable import immutable

HOT_UTILITY = "hot utility"
COLD_UTILITY = "cold utility"


@immutable
class Exchanger:
    """A side that names no process stream is a utility."""

    name: str
    hot: str
    cold: str
    duty: float
    """What the cold side takes, in kW."""
    loss: float = 0.0
    """What the hot side gives up beyond that: a heat loss, or a fault in the simulation's balance."""
    area: float | None = None
    unit: str | None = None
    """The flowsheet's tag, where that is not the name."""
    zone: int | None = None
    """For a match inside a multi-stream exchanger, the zone of it that the match lies in, from 1 at the hot end."""

    @property
    def tag(self) -> str:
        return self.unit or self.name

    @property
    def equipment(self) -> str:
        """The name of the unit that would be built. All the zones of a multi-stream exchanger are one."""
        return self.tag if self.zone else self.name

    def side(self, kind: Kind) -> str:
        return self.hot if kind == "hot" else self.cold

    def with_side(self, kind: Kind, name: str) -> Exchanger:
        return replace(self, hot=name) if kind == "hot" else replace(self, cold=name)

    def load(self, kind: Kind) -> float:
        return self.duty + self.loss if kind == "hot" else self.duty


@immutable
class Branch:
    fraction: float
    path: Path


@immutable
class Split:
    """Parallel branches that rejoin."""

    branches: tuple[Branch, ...]
    mixer: str | None = None
    """The tag of the unit where they rejoin."""


Path: TypeAlias = tuple[str | Split, ...]
"""The exchangers on a stream, by name, from its supply end."""

Circuit: TypeAlias = tuple[str, ...]
"""Exchangers in turn, around a loop or along a heat-load path. What one gains, the next loses."""


@immutable
class Network:
    exchangers: tuple[Exchanger, ...]
    paths: Mapping[str, Path]


def names_on(path: Path) -> Iterator[str]:
    for step in path:
        if isinstance(step, str):
            yield step
        else:
            for branch in step.branches:
                yield from names_on(branch.path)


def mixers_on(path: Path) -> Iterator[str | None]:
    for step in path:
        if isinstance(step, Split):
            yield step.mixer
            for branch in step.branches:
                yield from mixers_on(branch.path)
