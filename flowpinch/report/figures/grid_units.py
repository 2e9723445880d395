"""What a grid diagram draws as one unit, and what is written beside it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from flowpinch.model.immutable import immutable
from flowpinch.model.network import Branch, Exchanger, Network, Path, Split, names_on
from flowpinch.model.problem import Problem, Stream
from flowpinch.pinch.results import Penalty, PenaltyRule, Regions, Span
from flowpinch.report.display import Display
from flowpinch.report.figures.svg import SMALL, width_of, wrapped
from flowpinch.report.figures.view import signed

_TAG_WIDTH, _ROOMY_TAG_WIDTH = 92.0, 150.0
"""Pixels for an exchanger's tag: usually, and where there are few matches."""
_FEW_MATCHES = 3
"""Up to so many leave room for longer tags."""


def with_zones_joined(problem: Problem, regions: Regions) -> tuple[Network, Regions]:
    """Each stream's way through a multi-stream exchanger as one side, whatever zones and matches it has there."""
    assert problem.network is not None
    by_name = {each.name: each for each in problem.network.exchangers}
    exchangers, sides = [each for each in by_name.values() if not each.zone], dict(regions.sides)

    def unit_of(step: str | Split) -> str | None:
        tags = {by_name[name].tag if by_name[name].zone else None for name in names_on((step,))}
        return tags.pop() if len(tags) == 1 else None

    def side(tag: str, steps: Path, stream: Stream) -> str:
        spans = [regions.sides[name, stream.kind] for name in names_on(steps)]
        heats = tuple(map(sum, zip(*(span.heats for span in spans), strict=True)))
        whole = Exchanger(f"{tag}, side {len(exchangers)}", "", "", sum(heats), unit=tag, zone=1)
        exchangers.append(whole.with_side(stream.kind, stream.name))
        sides[whole.name, stream.kind] = Span(spans[0].inlet, spans[-1].outlet, heats)
        return whole.name

    def joined(path: Path, stream: Stream) -> Iterator[str | Split]:
        for tag, steps in groupby(path, unit_of):
            for step in [side(tag, tuple(steps), stream)] if tag else steps:
                if isinstance(step, Split):
                    branches = (Branch(each.fraction, tuple(joined(each.path, stream))) for each in step.branches)
                    step = Split(tuple(branches), step.mixer)
                yield step

    paths = {each.name: tuple(joined(problem.network.paths.get(each.name, ()), each)) for each in problem.streams}
    return Network(tuple(exchangers), paths), replace(regions, sides=sides)


@immutable
class Caption:
    name: str
    tag: str
    letter: str
    """H for a heater, C for a cooler and empty for a match."""
    is_multistream: bool
    above: list[tuple[str, str]]
    """Each line with its class."""
    below: list[tuple[str, str]]
    tooltip: list[str]
    offends: bool

    def under(self, *, parted: bool) -> list[tuple[str, str]]:
        """The tag comes again where the cold side is not straight below the hot."""
        return [*self.above, *self.below] if parted else self.below

    @property
    def width(self) -> float:
        return max(width_of(words, SMALL) for words, _ in (*self.above, *self.below))


def captions(
    exchangers: Sequence[Exchanger], regions: Regions, penalties: Sequence[Penalty], display: Display
) -> dict[str, Caption]:
    """By the name of each piece of equipment, for a network whose zones are joined."""
    units: dict[str, list[Exchanger]] = defaultdict(list)
    for each in exchangers:
        units[each.equipment].append(each)
    penalty_of = _by_exchanger([each for each in exchangers if not each.zone], regions, penalties)
    for tag in {each.tag for each in exchangers if each.zone}:
        penalty_of[tag] = sum(penalty.heat for penalty in penalties if penalty.unit == tag)
    matches = sum(not _letter(parts, regions) for parts in units.values())
    width = _ROOMY_TAG_WIDTH if matches <= _FEW_MATCHES else _TAG_WIDTH
    return {
        name: _caption(name, parts, regions, penalty_of.get(name, 0.0), display, width) for name, parts in units.items()
    }


def _letter(parts: Sequence[Exchanger], regions: Regions) -> str:
    kinds = {kind for each in parts for kind in ("hot", "cold") if (each.name, kind) in regions.sides}
    return "H" if "hot" not in kinds else "C" if "cold" not in kinds else ""


def _caption(
    name: str, parts: Sequence[Exchanger], regions: Regions, penalty: float, display: Display, width: float
) -> Caption:
    duty = display.heat.text(max(sum(each.duty for each in parts if each.side(kind)) for kind in ("hot", "cold")))
    below, told = [(duty, "small quiet")], [f"{name}: {duty}"]
    for kind in ("hot", "cold"):
        for part in (each for each in parts if each.side(kind)):
            span = regions.sides.get((part.name, kind))
            ends = (
                f": {display.temperature.number(span.inlet)} to {display.temperature.text(span.outlet)}" if span else ""
            )
            told.append(display.text(part.side(kind)) + ends)
    if penalty:
        below.append((signed(penalty, display), "small strong penalty" if penalty > 0 else "small quiet"))
        told.append(f"Penalty: {signed(penalty, display)}")
    first = parts[0]
    above = [(words, "small") for words in wrapped(first.tag, width)]
    return Caption(name, first.tag, _letter(parts, regions), bool(first.zone), above, below, told, offends=penalty > 0)


def _by_exchanger(exchangers: Sequence[Exchanger], regions: Regions, penalties: Sequence[Penalty]) -> dict[str, float]:
    """A penalty belongs to a tag. Exchangers with one tag share it, by the heat that each takes across the pinch.

    An imbalance is counted in, as it is in the unit's total, but does not by itself put a unit across the pinch.
    """
    across: dict[tuple[str, PenaltyRule], dict[str, float]] = defaultdict(dict)
    for exchanger in exchangers:
        hot, cold = regions.sides.get((exchanger.name, "hot")), regions.sides.get((exchanger.name, "cold"))
        rule: PenaltyRule = "cross-pinch" if hot and cold else "cooling-above-pinch" if hot else "heating-below-pinch"
        heat = (hot.heats[0] if hot else exchanger.duty) - (cold.heats[0] if cold else 0.0)
        across[exchanger.tag, rule][exchanger.name] = heat if abs(heat) > 1e-9 * exchanger.duty else 0.0
    shared: dict[str, float] = {}
    imbalances = {penalty.unit: penalty.heat for penalty in penalties if penalty.rule == "imbalance"}
    for penalty in penalties:
        heats = across[penalty.unit, penalty.rule]
        if total := sum(heats.values()):
            whole = penalty.heat + (imbalances.get(penalty.unit, 0.0) if penalty.rule == "cross-pinch" else 0.0)
            shared |= {name: whole * heat / total for name, heat in heats.items()}
    return shared
