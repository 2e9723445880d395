"""Decisions that only the engineer can take, each with its worth. None is applied unasked."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, pairwise
from typing import Any, TypeVar

from flowpinch.extract.extraction import Draft, Extraction
from flowpinch.extract.pipeline import Stages
from flowpinch.extract.results import Suggestion
from flowpinch.extract.rules.consumed_steam import consumer_of, steam_feeds
from flowpinch.extract.rules.soft_data import present_pressure, with_soft_data, with_soft_products
from flowpinch.extract.rules.stream_settings import bare_products
from flowpinch.extract.utility_fluids import UtilityFluids
from flowpinch.model.flowsheet import MaterialStream
from flowpinch.model.quantities import bar, celsius, kilowatts, say
from flowpinch.model.study import MAKE_UP_WATER_C, SteamDecision, StreamDecision, Study
from flowpinch.pinch.results import Targets
from flowpinch.pinch.targets import find_targets
from flowpinch.properties.phases import PropertyError

STORAGE_C = 40.0
"""A usual temperature for a product that goes to a tank, and one that cooling water can reach."""
_WITHIN_REACH_K = 25.0
"""About how far a doubling of pressure moves a boiling point."""
_PRESSURE_RATIO = 2.0
"""The largest change of pressure that is suggested. More would be another process."""
_WORTH_SAYING = 0.005
"""Of the heating target. A smaller saving would not repay the thought."""
_MOST_VALUED = 20
"""Candidates of one kind, the largest. Each is valued by targeting the whole plant again."""

_Candidate = TypeVar("_Candidate")
_Idea = tuple[Draft, str, dict[str, Any], str]
"""A stream, its key in the study, the soft data to try, and why."""


def suggest(stages: Stages, study: Study) -> list[Suggestion]:
    """Best first."""
    extraction = stages.latest
    targets = find_targets(extraction.streams, study.approach)
    found = list(_consumed_steam(stages, study, targets))
    products = list(_products(extraction, study))
    ideas = chain(
        _largest(_hot_products(products, targets), lambda idea: _heat_to_spare(idea[0], extraction)),
        _largest(_flue_gases(products, extraction), lambda idea: idea[0].curve.duty),
        _largest(_pressures(extraction, targets), lambda idea: idea[0].curve.duty),
    )
    for draft, key, settings, message in ideas:
        # A range of pressure is valued at its far end alone, since each pressure takes a curve of its own.
        far_end = {"pressure": settings["pressure"][draft.kind == "hot"]} if "pressure" in settings else {}
        hot, cold = _worth(draft, settings | far_end, stages, study, targets)
        if hot > _WORTH_SAYING * targets.hot_utility or ("optional" in settings and cold > 0):
            found.append(
                Suggestion(key if not draft.duties else draft.name, message, hot, cold, "streams", key, settings)
            )
    return sorted(found, key=lambda each: (-each.hot_saving, -each.cold_saving, each.subject))


def _largest(candidates: Iterable[_Candidate], size: Callable[[_Candidate], float]) -> list[_Candidate]:
    listed = list(candidates)
    return heapq.nlargest(_MOST_VALUED, listed, key=size) if len(listed) > _MOST_VALUED else listed


def _heat_to_spare(product: Draft, extraction: Extraction) -> float:
    """Only in proportion, as if every product had one heat capacity."""
    return _flow(extraction.flowsheet.stream[product.outlet or ""], extraction) * (product.curve.target - STORAGE_C)


def _flow(stream: MaterialStream, extraction: Extraction) -> float:
    with suppress(PropertyError):
        return extraction.plant.mass_flow(stream)
    return 0.0


def _worth(
    draft: Draft, settings: dict[str, Any], stages: Stages, study: Study, targets: Targets
) -> tuple[float, float]:
    """With the study's own soft data chosen again beside it."""
    extraction = stages.after["isothermal mixing"]
    others = (other for other in with_soft_products(extraction, study) if other is not draft)
    tried = with_soft_data(extraction, [*others, replace(draft, decision=StreamDecision(**settings))], study)
    if tried.faults:
        return 0.0, 0.0
    after = find_targets(tried.streams, study.approach)
    savings = targets.hot_utility - after.hot_utility, targets.cold_utility - after.cold_utility
    hot, cold = (
        0.0 if abs(saving) < 1e-7 * (targets.hot_utility + targets.cold_utility) else saving for saving in savings
    )
    return hot, cold


def _open_drafts(extraction: Extraction) -> list[Draft]:
    """A power cycle is left alone, as another pressure or outlet temperature would cost it work."""
    return [
        draft
        for draft in extraction.drafts
        if not draft.apart and not (draft.decision and draft.decision.is_soft)
        if extraction.in_power_cycles.isdisjoint(draft.duties)
    ]


def _products(extraction: Extraction, study: Study) -> Iterator[tuple[Draft, str]]:
    """Each stream that leaves the plant, with the draft that takes it there."""
    flowsheet, line_of = extraction.flowsheet, extraction.line_of
    taken = {draft.outlet for draft in with_soft_products(extraction, study)}
    bare = {line_of[draft.outlet]: draft for draft in bare_products(extraction) if draft.outlet}
    yield from ((draft, draft.outlet) for draft in bare.values() if draft.outlet and draft.outlet not in taken)
    leaving = {line_of[name] for name in flowsheet.stream if name not in flowsheet.destination_of}
    leaving -= bare.keys()
    for draft in _open_drafts(extraction):
        if draft.outlet and draft.duties and line_of[draft.outlet] in leaving:
            yield draft, draft.duties[-1]


def _hot_products(products: list[tuple[Draft, str]], targets: Targets) -> Iterator[_Idea]:
    if not targets.hot_utility or targets.divide is None:
        return
    for draft, key in products:
        leaving = draft.curve.target
        if draft.kind == "hot" and leaving > max(targets.divide.hot, STORAGE_C) + 1:
            where = "above the pinch" if targets.pinches else "while the plant needs heat"
            message = say("It leaves at {}, {}. If it may leave cooler, its heat can be used.", celsius(leaving), where)
            yield draft, key, {"target": [STORAGE_C, math.ceil(leaving)]}, message


def _flue_gases(products: list[tuple[Draft, str]], extraction: Extraction) -> Iterator[_Idea]:
    streams, fluids = extraction.flowsheet.stream, UtilityFluids(extraction.flowsheet)
    message = "It looks like flue gas. If it is vented, only its useful heat need go."
    for draft, key in products:
        if draft.duties and draft.kind == "hot" and fluids.is_flue_gas(streams[draft.outlet or ""]):
            yield draft, key, {"optional": True}, message


def _pressures(extraction: Extraction, targets: Targets) -> Iterator[_Idea]:
    """A vaporiser just above the pinch, or a condenser just below it. Columns are a study of their own."""
    for draft in _open_drafts(extraction) if targets.pinches else ():
        boiling = _boiling_temperature(draft, extraction)
        if boiling is None or not draft.inlet or not draft.outlet:
            continue
        gap = boiling - targets.pinches[0].cold if draft.kind == "cold" else targets.pinches[-1].hot - boiling
        if -1 <= gap <= _WITHIN_REACH_K:
            with suppress(PropertyError):
                now = present_pressure(draft, extraction)
                other = now / _PRESSURE_RATIO if draft.kind == "cold" else now * _PRESSURE_RATIO
                verb, side = ("boils", "below") if draft.kind == "cold" else ("condenses", "above")
                message = say(
                    "It {verb} at about {temperature} and {pressure}. Towards {other}, if the process allows, "
                    "that heat moves {side} the pinch.",
                    verb=verb,
                    temperature=celsius(boiling),
                    pressure=bar(now),
                    other=bar(other),
                    side=side,
                )
                yield draft, draft.duties[0], {"pressure": sorted(float(f"{p:.4g}") for p in (now, other))}, message


def _boiling_temperature(draft: Draft, extraction: Extraction) -> float | None:
    """Half-way through, for a stream of which at least half changes phase."""
    duties = [extraction.duty[name] for name in draft.duties]
    points = [(v, t) for duty in duties for v, (_, t) in zip(duty.vapour_fractions, duty.curve.points, strict=False)]
    if not points or abs(points[-1][0] - points[0][0]) < 0.5:
        return None
    middle = (points[0][0] + points[-1][0]) / 2
    (v0, t0), (v1, t1) = next(pair for pair in pairwise(points) if (pair[0][0] < middle) != (pair[1][0] < middle))
    return t0 + (t1 - t0) * (middle - v0) / (v1 - v0)


def _consumed_steam(stages: Stages, study: Study, targets: Targets) -> Iterator[Suggestion]:
    extraction = stages.latest
    raised = {duty.outlet for duty in extraction.duties if duty.part == "steam"}
    feeds = (feed for feed in steam_feeds(extraction) if feed.name not in raised)
    consumed = ((feed, consumer) for feed in feeds if (consumer := consumer_of(feed, extraction)))
    for feed, consumer in _largest(consumed, lambda each: _flow(each[0], extraction)):
        with_steam = study.model_copy(update={"steam": study.steam | {feed.name: SteamDecision()}})
        tried = stages.redone("consumed steam", with_steam).latest
        if tried.faults:
            continue
        heat = next(duty.heat for duty in tried.duties if duty.part == "steam" and duty.outlet == feed.name)
        spare = targets.cold_utility - find_targets(tried.streams, study.approach).cold_utility
        spare = spare if spare > 1e-7 * heat else 0.0
        message = say(
            "This steam is consumed in {}. Raising it takes {} that the study does not count yet. The process may "
            "have heat to spare for some of that.",
            consumer.label,
            kilowatts(heat),
        )
        yield Suggestion(feed.name, message, spare, spare, "steam", feed.name, {"feed_water": MAKE_UP_WATER_C})
