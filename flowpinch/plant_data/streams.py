"""Which sides of a list's exchangers are one stream, and in what order it meets them."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import permutations
from typing import NamedTuple

from flowpinch.model.curve import KINDS, Kind, direction
from flowpinch.model.errors import InputError
from flowpinch.model.exchanger_list import ListedExchanger, ListedSide
from flowpinch.model.findings import Finding
from flowpinch.model.graph import connected
from flowpinch.model.names import folded, unique
from flowpinch.model.network import Path
from flowpinch.model.problem import Stream
from flowpinch.model.wording import counted, some_of
from flowpinch.plant_data.chains import Passage, chained, in_series

_MEETS_K = 0.005
"""A simulator's outlet and the next inlet are one number, so unnamed sides must agree this closely to be joined."""
_NEAR_K = 3.0
"""Two plant thermometers at one point agree about this well."""


class ListedStream(NamedTuple):
    name: str
    kind: Kind
    path: Path
    """Of tags."""


def named(exchangers: Sequence[ListedExchanger]) -> tuple[list[ListedExchanger], list[Finding]]:
    """Each process side gets a name, with one spelling. A stream that is heated and later cooled gets two."""
    by_tag = {each.tag: each for each in exchangers}
    sides = {(each.tag, kind): each.side(kind) for each in exchangers for kind in KINDS}
    spelt: dict[str, str] = {}
    kinds: dict[str, set[Kind]] = defaultdict(set)
    for (_, kind), side in sides.items():
        spelt.setdefault(folded(side.stream), side.stream)
        kinds[folded(side.stream)].add(kind)
    names = {
        (tag, kind): spelt[key] + f" ({kind})" * (len(kinds[key]) > 1 and not side.is_utility)
        for (tag, kind), side in sides.items()
        if (key := folded(side.stream))
    }
    unnamed = [key for key, side in sides.items() if key not in names and not side.is_utility]
    runs = connected(unnamed, _joins(unnamed, by_tag))
    called = unique((f"{run[0][0]} {sides[run[0]].place or 'feed'}" for run in runs), names.values())
    names |= {key: name for run, name in zip(runs, called, strict=True) for key in run}
    for (tag, kind), name in names.items():
        by_tag[tag] = by_tag[tag].with_side(kind, replace(sides[tag, kind], stream=name))
    return list(by_tag.values()), list(_unjoined(runs, called))


def _joins(
    unnamed: Sequence[tuple[str, Kind]], by_tag: Mapping[str, ListedExchanger]
) -> Iterator[tuple[tuple[str, Kind], tuple[str, Kind]]]:
    """Where one's outlet is the other's inlet, their flows agree, and neither has another such partner."""

    def feeds(one: tuple[str, Kind], other: tuple[str, Kind]) -> bool:
        a, b = by_tag[one[0]].side(one[1]), by_tag[other[0]].side(other[1])
        if one[1] != other[1] or a.outlet is None or b.inlet is None or abs(a.outlet - b.inlet) > _MEETS_K:
            return False
        if a.flow and b.flow:
            return math.isclose(a.flow, b.flow, rel_tol=1e-3)
        duties = by_tag[one[0]].likely_duty, by_tag[other[0]].likely_duty
        cps = [duty / side.span for duty, side in zip(duties, (a, b), strict=True) if duty and side.span]
        return len(cps) == 2 and math.isclose(*cps, rel_tol=0.15)

    pairs = [pair for pair in permutations(unnamed, 2) if feeds(*pair)]
    sources, sinks = ([pair[end] for pair in pairs] for end in (0, 1))
    return (pair for pair in pairs if sources.count(pair[0]) == sinks.count(pair[1]) == 1)


def _unjoined(runs: Sequence[Sequence[tuple[str, Kind]]], names: Sequence[str]) -> Iterator[Finding]:
    for run, name in zip(runs, names, strict=True):
        if run[1:]:
            message = f"{some_of((tag for tag, _ in run), 8)} are joined, as their temperatures and flows follow on."
            yield Finding("list-joined", "info", name, message)
    if alone := [name for run, name in zip(runs, names, strict=True) if not run[1:]]:
        message = (
            f"The list names no stream for {counted(len(alone), 'side')}, and nothing could be joined to them, so each "
            f"is a process stream of its own: {some_of(alone, 6)}. That changes no target, but projects can't move "
            "load between them. In a study, mark any that is a utility, or that belongs to another case."
        )
        yield Finding("list-unjoined", "warning", "streams", message)


def misspelt(streams: Sequence[Stream]) -> Iterator[Finding]:
    """One stream starts where another of nearly the same name ends."""
    for one, other in permutations(streams, 2):
        if one.kind == other.kind and abs(one.target - other.supply) <= _NEAR_K and one.supply != one.target:
            names = folded(one.name), folded(other.name)
            is_numbered = re.findall(r"\d+", names[0]) != re.findall(r"\d+", names[1])
            if not is_numbered and (
                names[0] in names[1] or names[1] in names[0] or SequenceMatcher(None, *names).ratio() > 0.8
            ):
                message = f'It starts where "{one.name}" ends. If they are one stream, give them one name.'
                yield Finding("list-unjoined", "warning", other.name, message)


def streams_of(exchangers: Sequence[ListedExchanger], tolerance: float) -> list[ListedStream]:
    """`tolerance` is the K by which two readings of one point may differ."""
    on: dict[tuple[str, Kind], list[ListedExchanger]] = defaultdict(list)
    for each in exchangers:
        for kind in (kind for kind in KINDS if not each.side(kind).is_utility):
            on[each.side(kind).stream, kind].append(each)
    return [ListedStream(name, kind, _path(own, kind, tolerance)) for (name, kind), own in on.items()]


def _path(exchangers: Sequence[ListedExchanger], kind: Kind, tolerance: float) -> Path:
    ends = {each.tag: likely_ends(each.side(kind), kind, each.likely_duty) for each in exchangers}
    passages = {
        each.tag: Passage(inlet, outlet, (each.side(kind).cp or 0.0) * (outlet - inlet) or each.likely_duty or math.nan)
        for each in exchangers
        for inlet, outlet in [ends[each.tag]]
        if inlet is not None and outlet is not None
    }
    path = chained(passages, tolerance) if len(passages) == len(ends) else in_series(ends, tolerance)
    if path is None:
        raise InputError(
            *(
                f"{each.place}: nothing says where it is on {each.side(kind).stream}. Give its {kind} inlet."
                for each in exchangers
                if ends[each.tag] == (None, None)
            )
        )
    return path


def likely_ends(side: ListedSide, kind: Kind, duty: float | None) -> tuple[float | None, float | None]:
    """Signed so that they rise. One that is missing follows from the other, where the row has a duty and a CP."""
    inlet, outlet = (None if end is None else direction(kind) * end for end in (side.inlet, side.outlet))
    if duty and side.cp and (inlet is None) != (outlet is None):
        rise = duty / side.cp
        return (inlet, inlet + rise) if inlet is not None else ((outlet or 0.0) - rise, outlet)
    return inlet, outlet
