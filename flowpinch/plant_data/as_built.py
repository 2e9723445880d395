"""A stream's curve and its path through the network, from a list that balances."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from flowpinch.model.curve import Curve, direction
from flowpinch.model.exchanger_list import ListedExchanger
from flowpinch.model.findings import Finding
from flowpinch.model.immutable import immutable
from flowpinch.model.network import Branch, Path, Split, names_on
from flowpinch.model.problem import Stream
from flowpinch.model.quantities import TENTHS, celsius, kelvins, say
from flowpinch.model.wording import some_of
from flowpinch.plant_data.chains import SAME_K, Passage, in_parallel, through
from flowpinch.plant_data.streams import ListedStream

_JOINED_K = 0.05
"""A smaller step between two exchangers is the rounding of their temperatures."""
_LIKE_FLOWS = 0.05
"""With a bypass, the whole flow's CP is this near that of the exchanger before or after."""


class Piece(NamedTuple):
    """A stream, or as much of it as is in one piece."""

    stream: Stream
    path: Path


@immutable
class _Leg:
    """One exchanger, or a split. Its curve is the whole flow's, with temperatures signed so that they rise."""

    curve: Curve
    tag: str = ""
    branches: tuple[tuple[_Leg, ...], ...] = ()
    is_bypassed: bool = False

    @property
    def passage(self) -> Passage:
        return Passage(self.curve.supply, self.curve.target, self.curve.duty)

    @property
    def tags(self) -> list[str]:
        return [tag for branch in self.branches for leg in branch for tag in leg.tags] or [self.tag]


def pieces_of(
    listed: ListedStream, exchangers: Mapping[str, ListedExchanger], without: Collection[str] = ()
) -> tuple[list[Piece], list[Finding]]:
    """Where its temperature steps, it goes on as another stream. `without` are the tags to leave out."""
    sign, curves = direction(listed.kind), {}
    for tag in names_on(listed.path):
        own = exchangers[tag].side(listed.kind).curve
        assert own is not None
        curves[tag] = _signed(own.with_duty(exchangers[tag].duty or 0.0), sign)
    runs = _runs(_legs(_pruned(listed.path, without), curves))
    pieces: list[Piece] = []
    for run in runs:
        whole = _in_series(run)
        films = [exchangers[tag].side(listed.kind).film_coefficient for leg in run for tag in leg.tags]
        name = f"{listed.name} from {run[0].tags[0]}" if pieces else listed.name
        stream = Stream(
            name, listed.kind, _signed(whole, sign), film_coefficient=min(filter(None, films), default=None)
        )
        pieces.append(Piece(stream, _path(run, whole, 1.0)))
    as_listed = _runs(_legs(listed.path, curves)) if without else runs
    # The gap that a unit leaves when it is left out is no fault in the list.
    after_a_step = {tag for run in as_listed[1:] for tag in run[0].tags}
    steps = (
        _step(before[-1], after[0], piece.stream, listed)
        for (before, after), piece in zip(pairwise(runs), pieces[1:], strict=True)
        if after_a_step.intersection(after[0].tags)
    )
    return pieces, [*steps, *(each for piece in pieces for each in _branches(piece.path, piece.stream.name))]


def _runs(legs: Sequence[_Leg]) -> list[list[_Leg]]:
    """In each, a leg starts where the one before it ends."""
    runs: list[list[_Leg]] = []
    for leg in legs:
        if runs and abs(leg.curve.supply - runs[-1][-1].curve.target) <= _JOINED_K:
            runs[-1].append(leg)
        else:
            runs.append([leg])
    return runs


def _signed(curve: Curve, sign: int) -> Curve:
    return Curve(tuple((heat, sign * temperature + 0.0) for heat, temperature in curve.points))


def _pruned(path: Path, tags: Collection[str]) -> Path:
    kept: Path = ()
    for step in path:
        if isinstance(step, str):
            kept += () if step in tags else (step,)
        elif branches := [rest for branch in step.branches if (rest := _pruned(branch.path, tags))]:
            kept += in_parallel(branches)
    return kept


def _legs(path: Path, curves: Mapping[str, Curve]) -> list[_Leg]:
    legs = [_Leg(curves[step], step) if isinstance(step, str) else _split(step, curves) for step in path]
    for index in reversed(range(len(legs) - 1)):
        leg, onward = legs[index], legs[index + 1].curve.supply
        if abs(onward - leg.curve.target) <= _JOINED_K or onward <= leg.curve.supply:
            continue
        outlets, cp = [branch[-1].curve.target for branch in leg.branches], leg.curve.duty / (onward - leg.curve.supply)
        neighbours = (each.passage.cp for each in (*legs[max(index - 1, 0) : index], legs[index + 1]))
        changes_phase = any(len(curves[tag].points) > 2 or curves[tag].supply == curves[tag].target for tag in leg.tags)
        if outlets and changes_phase and min(outlets) <= onward <= max(outlets):
            legs[index] = replace(leg, curve=_until(_in_parallel(leg.branches), onward))
        elif onward < leg.curve.target and any(math.isclose(cp, each, rel_tol=_LIKE_FLOWS) for each in neighbours):
            legs[index] = _Leg(_until(leg.curve, onward), "", leg.branches or ((leg,),), is_bypassed=True)
    return legs


def _split(split: Split, curves: Mapping[str, Curve]) -> _Leg:
    branches = tuple(tuple(_legs(branch.path, curves)) for branch in split.branches)
    passages = {tag: Passage(curves[tag].supply, curves[tag].target, curves[tag].duty) for tag in names_on((split,))}
    return _Leg(_until(_in_parallel(branches), through((split,), passages).outlet), "", branches)


def _in_parallel(branches: Sequence[Sequence[_Leg]]) -> Curve:
    """Branches that end together add up. Otherwise the one that goes furthest shows the fluid's curve."""
    curves = sorted(map(_in_series, branches), key=lambda curve: curve.target)
    if curves[-1].target - curves[0].target <= SAME_K and any(len(curve.points) > 2 for curve in curves):
        return Curve.in_parallel(curves, "cold")
    return curves[-1].with_duty(sum(curve.duty for curve in curves))


def _until(curve: Curve, temperature: float) -> Curve:
    """The same duty, for a flow that gets only so far."""
    heat = curve.heat_until(temperature, "cold", inclusive=True)
    return curve.between(0.0, heat).with_duty(curve.duty) if 0 < heat < curve.duty else curve


def _in_series(legs: Sequence[_Leg]) -> Curve:
    """Each starts exactly where the one before it ends. A point that is no corner is dropped."""
    points = [legs[0].curve.points[0]]
    for leg in legs:
        start = points[-1][0]
        for heat, temperature in leg.curve.points[1:]:
            point = start + heat, max(temperature, points[-1][1])
            is_straight = (
                points[1:] and abs(Curve((points[-2], point)).temperature_at(points[-1][0]) - points[-1][1]) < 1e-7
            )
            points[len(points) - bool(is_straight) :] = [point]
    return Curve(tuple(points))


def _path(legs: Sequence[_Leg], whole: Curve, flow: float) -> Path:
    """A branch has the share of the flow that takes it to its own outlet, on the stream's curve."""
    steps: list[str | Split] = []
    for leg in legs:
        if not leg.branches:
            steps.append(leg.tag)
            continue
        curves = list(map(_in_series, leg.branches))
        spans = [
            _heat_at(whole, c.target, inclusive=False) - _heat_at(whole, leg.curve.supply, inclusive=True)
            for c in curves
        ]
        end_together = all(abs(c.target - leg.curve.target) <= SAME_K for c in curves)
        by_duty = end_together or min(spans) <= 0
        shares = [c.duty if by_duty else c.duty / span / flow for c, span in zip(curves, spans, strict=True)]
        bypass = 1 - sum(shares) if leg.is_bypassed and not by_duty and sum(shares) < 1 else 0.0
        shares = [share / (sum(shares) + bypass) for share in shares]
        branches = [Branch(s, _path(each, whole, flow * s)) for s, each in zip(shares, leg.branches, strict=True)]
        steps.append(Split((*branches, *[Branch(bypass, ())] * (bypass > 0))))
    return tuple(steps)


def _heat_at(curve: Curve, temperature: float, *, inclusive: bool) -> float:
    """Past its end, the last segment carries on."""
    (before, start), (duty, target) = curve.points[-2:]
    if temperature > target > start:
        return duty + (temperature - target) * (duty - before) / (target - start)
    return curve.heat_until(temperature, "cold", inclusive=inclusive)


def _step(before: _Leg, after: _Leg, onward: Stream, listed: ListedStream) -> Finding:
    gap, cps = after.curve.supply - before.curve.target, [c for c in (before.passage.cp, after.passage.cp) if c > 0]
    message = say(
        '{name} leaves {before} at {outlet}, but enters {after} at {inlet}. It goes on as "{onward}", and the {gap} '
        "between are in no stream. If a unit is missing there, list it; if not, confirm {after} in a study.",
        name=listed.name,
        before=some_of(before.tags),
        outlet=celsius(direction(listed.kind) * before.curve.target),
        after=after.tags[0],
        inlet=celsius(onward.supply),
        onward=onward.name,
        gap=kelvins(abs(gap), TENTHS),
    )
    return Finding("list-step", "warning", after.tags[0], message, abs(gap) * min(cps, default=0.0))


def _branches(path: Path, stream: str) -> Iterator[Finding]:
    for split in (step for step in path if isinstance(step, Split)):
        shares = (f"{b.fraction:.0%} through {some_of(names_on(b.path)) or 'a bypass'}" for b in split.branches)
        yield Finding("list-joined", "info", stream, f"By its temperatures it is split: {'; '.join(shares)}.")
