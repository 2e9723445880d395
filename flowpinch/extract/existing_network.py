"""The plant's present exchangers, heaters and coolers, placed on the extracted streams."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from flowpinch.extract.extraction import Extraction
from flowpinch.model.duty import Duty
from flowpinch.model.names import unique
from flowpinch.model.network import COLD_UTILITY, HOT_UTILITY, Branch, Exchanger, Network, Path, Split, names_on


class ExistingNetwork(NamedTuple):
    network: Network
    serving: Mapping[str, tuple[str, ...]]
    """The names of the exchangers on each duty. Its heater or cooler, if it has one, is the last."""


def existing_network(extraction: Extraction) -> ExistingNetwork:
    """For an extraction that no rule has revised."""
    drafts = {draft.name: draft for draft in extraction.drafts}
    stream_of = {duty: name for name, draft in drafts.items() for duty in draft.duties}
    served = (_by_utility(extraction.duty[name], extraction) for name in stream_of)
    exchangers = [*extraction.recovery, *(exchanger for exchanger in served if exchanger)]
    on_duty: dict[str, list[Branch]] = {duty: [] for duty in stream_of}
    placed = []
    for exchanger, name in zip(exchangers, unique(exchanger.name for exchanger in exchangers), strict=True):
        for kind in ("hot", "cold"):
            if duty := exchanger.side(kind):
                on_duty[duty].append(Branch(exchanger.load(kind) / extraction.duty[duty].heat, (name,)))
        hot, cold = stream_of.get(exchanger.hot, HOT_UTILITY), stream_of.get(exchanger.cold, COLD_UTILITY)
        placed.append(
            replace(exchanger, name=name, hot=hot, cold=cold, unit=None if exchanger.tag == name else exchanger.tag)
        )
    network = Network(tuple(placed), {name: _path(draft.path, on_duty) for name, draft in drafts.items()})
    serving = {
        duty: tuple(name for each in branches for name in names_on(each.path)) for duty, branches in on_duty.items()
    }
    return ExistingNetwork(network, serving)


def _by_utility(duty: Duty, extraction: Extraction) -> Exchanger | None:
    """The heater or cooler for what no other process stream takes care of."""
    if not (heat := extraction.on_utility(duty)):
        return None
    hot, cold = (duty.name, "") if duty.kind == "hot" else ("", duty.name)
    name = duty.unit if duty.part == "exchanger" else duty.name
    area = getattr(extraction.flowsheet.unit.get(duty.unit), "area_m2", None)
    return Exchanger(name, hot, cold, heat, area=area, unit=duty.tag)


def _path(duties: Path, on_duty: Mapping[str, list[Branch]]) -> Path:
    """A duty with several partners is served by them in parallel."""
    steps: list[str | Split] = []
    for step in duties:
        if isinstance(step, Split):
            branches = (Branch(branch.fraction, _path(branch.path, on_duty)) for branch in step.branches)
            steps.append(Split(tuple(branches), step.mixer))
        else:
            partners = on_duty[step]
            steps += partners[0].path if len(partners) == 1 else [Split(tuple(partners))]
    return tuple(steps)
