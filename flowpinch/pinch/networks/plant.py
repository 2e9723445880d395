"""The existing network as a starting point: what it is allowed to go on doing, and what must be left alone."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace

from flowpinch.model.findings import Finding
from flowpinch.model.rating import RatedUnit
from flowpinch.pinch.networks.brief import Brief
from flowpinch.pinch.networks.rating import ROUND_OFF_K, Rater

_LARGE_LOSS = 0.05
_TOUCHING_K = 0.01


def with_allowances(brief: Brief) -> Brief:
    """An exchanger that already runs closer than the minimum may stay as close, but come no closer."""
    if brief.today is None:
        return brief
    allowances = {
        (unit.name, unit.exchanger.hot, unit.exchanger.cold): unit.approach
        for unit in Rater(brief).rate(brief.today).exchangers
        if unit.approach is not None and unit.approach < unit.least_approach
    }
    return replace(brief, allowances=allowances)


def with_doubtful_units_held(brief: Brief, co_current: Collection[str]) -> tuple[Brief, list[Finding]]:
    """A unit that can't be rated as a counter-current exchanger is fixed, so that no saving rests on it."""
    assert brief.today is not None
    held, findings = set(brief.fixed), []
    for unit in Rater(brief).rate(brief.today).exchangers:
        if unit.name in brief.fixed:
            continue
        if reason := next(_doubts(unit, brief, co_current), None):
            held.add(unit.name)
            findings.append(Finding("held", "warning", unit.name, f"It keeps its duty in every project, as {reason}."))
        elif (closest := brief.allowances.get((unit.name, unit.exchanger.hot, unit.exchanger.cold))) is not None:
            needed = replace(brief, allowances={}).least_approach(unit.exchanger)
            if closest < needed - max(ROUND_OFF_K, 0.05):
                message = f"It runs at {closest:.1f} K, below the {needed:g} K asked for. No project takes it closer."
                findings.append(Finding("already-close", "info", unit.name, message))
    return replace(brief, fixed=frozenset(held)), findings


def _doubts(unit: RatedUnit, brief: Brief, co_current: Collection[str]) -> Iterator[str]:
    exchanger = unit.exchanger
    if (exchanger.hot, exchanger.cold) in brief.forbidden:
        yield "the study forbids its match"
    if min(exchanger.duty, exchanger.load("hot")) <= 0 or abs(exchanger.loss) > _LARGE_LOSS * exchanger.duty:
        yield "its two sides do not balance"
    if unit.role == "match" and unit.approach is not None and unit.approach < _TOUCHING_K:
        yield "its temperatures meet or cross"
    if unit.role == "match" and exchanger.name in co_current:
        yield "it is co-current"
