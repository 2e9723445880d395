"""What every figure of a study is drawn from, and the marks that tie a stream or unit together across a page.

An element with data-is="s3" chooses that stream when it is clicked. It lights up when its own mark is chosen, or any
that it lists under data-with.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from flowpinch.model.immutable import immutable
from flowpinch.pinch.results import Existing, Penalty
from flowpinch.report.display import Display
from flowpinch.result import Result

Attributes = dict[str, str]

_LEAST_SHARE = 1e-4
"""Of the existing heating. A smaller penalty is the simulator's round-off."""


class Window(NamedTuple):
    """The part of a plot to show, in kW and °C. With no range, an axis spans all that is drawn."""

    heats: tuple[float, float] | None = None
    temperatures: tuple[float, float] | None = None


@immutable
class View:
    result: Result
    display: Display
    marks: Marks
    window: Window | None = None
    """For composite curves. With none they are drawn whole, but for any long tail that holds little heat."""

    @classmethod
    def of(cls, result: Result, units: str = "si") -> View:
        return cls(result, Display.of(units, result.largest_duty), Marks(result))


class Marks:
    def __init__(self, result: Result) -> None:
        self._marks: dict[tuple[str, str], str] = {}
        self._related: dict[str, dict[str, None]] = defaultdict(dict)
        units_of = {name: [duty.tag for duty in duties] for name, duties in result.built_from.items()}
        for exchanger in result.as_built.network.exchangers if result.as_built.network else ():
            for name in (exchanger.hot, exchanger.cold):
                units_of.setdefault(name, []).append(exchanger.tag)
        for name, origin in result.origins.items():
            units_of.setdefault(name, []).extend(duty.tag for duty in origin.duties)
        for revision in result.revisions:
            for stream in (*revision.before, *revision.after):
                units_of.setdefault(stream.name, []).append(revision.unit)
            for old in revision.before:
                for new in revision.after:
                    self._relate(self._mark("s", old.name), self._mark("s", new.name))
        for name, tags in units_of.items():
            for tag in tags:
                self._relate(self._mark("s", name), self._mark("u", tag))

    def stream(self, name: str) -> Attributes:
        """For a stream of the study, as built or as targeted."""
        return self._attributes(self._mark("s", name))

    def unit(self, tag: str) -> Attributes:
        return self._attributes(self._mark("u", tag))

    @property
    def names(self) -> dict[str, str]:
        """Of all that has been marked so far, by mark. A stream's mark starts with s, and a unit's with u."""
        return {mark: name for (_, name), mark in self._marks.items()}

    def _mark(self, family: str, name: str) -> str:
        return self._marks.setdefault((family, name), f"{family}{len(self._marks)}")

    def _relate(self, first: str, second: str) -> None:
        if first != second:
            self._related[first][second] = self._related[second][first] = None

    def _attributes(self, mark: str) -> Attributes:
        return {"data-is": mark, "data-with": " ".join(self._related[mark])}


def worth_marking(existing: Existing | None) -> list[Penalty]:
    if existing is None:
        return []
    least = _LEAST_SHARE * (existing.hot_utility or existing.cold_utility)
    return [penalty for penalty in existing.penalties if abs(penalty.heat) >= least]


def signed(heat: float, display: Display) -> str:
    return ("+" if heat > 0 else "\N{MINUS SIGN}") + display.heat.text(abs(heat))
