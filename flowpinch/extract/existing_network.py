"""The plant's present exchangers, heaters and coolers, placed on the extracted streams."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from flowpinch.extract.extraction import Extraction
from flowpinch.model.curve import Kind, opposite
from flowpinch.model.duty import Duty
from flowpinch.model.names import unique
from flowpinch.model.network import COLD_UTILITY, HOT_UTILITY, Branch, Exchanger, Network, Path, Split


class ExistingNetwork(NamedTuple):
    network: Network
    serving: Mapping[str, tuple[str, ...]]
    """The names of the exchangers on each duty. Its heaters or coolers, if it has any, come last."""


def existing_network(extraction: Extraction) -> ExistingNetwork:
    """For an extraction that no rule has revised."""
    drafts = {draft.name: draft for draft in extraction.drafts}
    stream_of = {duty: name for name, draft in drafts.items() for duty in draft.duties}
    served = (exchanger for name in stream_of for exchanger in _by_utility(extraction.duty[name], extraction))
    exchangers = [*extraction.recovery, *served]
    on_duty: dict[str, list[Exchanger]] = {duty: [] for duty in stream_of}
    placed = []
    for exchanger, name in zip(exchangers, unique(exchanger.name for exchanger in exchangers), strict=True):
        hot, cold = stream_of.get(exchanger.hot, HOT_UTILITY), stream_of.get(exchanger.cold, COLD_UTILITY)
        placed.append(
            replace(exchanger, name=name, hot=hot, cold=cold, unit=None if exchanger.tag == name else exchanger.tag)
        )
        for duty in filter(None, (exchanger.hot, exchanger.cold)):
            on_duty[duty].append(placed[-1])
    through = {name: _through(extraction.duty[name].kind, each) for name, each in on_duty.items()}
    network = Network(tuple(placed), {name: _path(draft.path, through) for name, draft in drafts.items()})
    return ExistingNetwork(network, {duty: tuple(e.name for e in each) for duty, each in on_duty.items()})


def _by_utility(duty: Duty, extraction: Extraction) -> Iterator[Exchanger]:
    """The heater or cooler for what no other process stream takes care of.

    In a multi-stream exchanger, a utility's stream may share the work with the process. There is then one to a zone.
    """
    if not (heat := extraction.on_utility(duty)):
        return
    hot, cold = (duty.name, "") if duty.kind == "hot" else ("", duty.name)
    in_zones: dict[int, float] = defaultdict(float)
    for match in extraction.matches_on[duty.name]:
        if match.zone and extraction.duty[match.side(opposite(duty.kind))].use != "process":
            in_zones[match.zone] += match.load(duty.kind)
    if in_zones and heat == duty.heat:
        in_zones = {min(in_zones): heat}
    for zone, load in in_zones.items():
        name = f"{duty.unit} zone {zone}, {duty.inlet}"
        yield Exchanger(name, hot, cold, heat * load / sum(in_zones.values()), unit=duty.tag, zone=zone)
    if not in_zones:
        name = duty.unit if duty.part == "exchanger" else duty.name
        area = getattr(extraction.flowsheet.unit.get(duty.unit), "area_m2", None)
        yield Exchanger(name, hot, cold, heat, area=area, unit=duty.tag)


def _through(kind: Kind, exchangers: Sequence[Exchanger]) -> Path:
    """A duty with several partners is served by them in parallel. It meets the zones of its own unit in turn."""
    zones = sorted({each.zone for each in exchangers if each.zone}, reverse=kind == "cold")
    in_turn = (_in_parallel([(e.load(kind), (e.name,)) for e in exchangers if e.zone == zone]) for zone in zones)
    zoned = sum(each.load(kind) for each in exchangers if each.zone), tuple(chain.from_iterable(in_turn))
    others: list[tuple[float, Path]] = [(each.load(kind), (each.name,)) for each in exchangers if not each.zone]
    return _in_parallel([zoned, *others] if zones else others)


def _in_parallel(branches: Sequence[tuple[float, Path]]) -> Path:
    """Each takes a share of the flow that is in proportion to its load."""
    whole = sum(load for load, _ in branches)
    return (Split(tuple(Branch(load / whole, path) for load, path in branches)),) if branches[1:] else branches[0][1]


def _path(duties: Path, through: Mapping[str, Path]) -> Path:
    steps: list[str | Split] = []
    for step in duties:
        if isinstance(step, Split):
            branches = (Branch(branch.fraction, _path(branch.path, through)) for branch in step.branches)
            steps.append(Split(tuple(branches), step.mixer))
        else:
            steps += through[step]
    return tuple(steps)
