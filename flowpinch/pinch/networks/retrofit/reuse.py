"""Idle exchangers put to work in place of new ones."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from flowpinch.model.network import Exchanger, Network
from flowpinch.pinch.networks.brief import KINDS, Brief
from flowpinch.pinch.networks.structure import renamed


def stand_ins(network: Network, brief: Brief) -> Iterator[tuple[Exchanger, Exchanger]]:
    """Each new unit with each idle one that has its role and shares a stream with it.

    Those that need no re-piping come first, and then those that can carry most of the duty.
    """
    assert brief.today is not None
    existing, in_use = ({each.name for each in whole.exchangers} for whole in (brief.today, network))
    idle = [each for each in brief.today.exchangers if each.name not in in_use]

    def shared(new: Exchanger, old: Exchanger) -> int:
        return sum(new.side(kind) == old.side(kind) for kind in KINDS)

    pairs = [
        (new, old)
        for new in network.exchangers
        if new.name not in existing
        for old in idle
        if brief.role(new) == brief.role(old) and {new.hot, new.cold} & {old.hot, old.cold} & brief.stream.keys()
    ]
    yield from sorted(pairs, key=lambda pair: (-shared(*pair), -min(pair[0].duty, pair[1].duty)))


def with_stand_in(network: Network, new: Exchanger, old: Exchanger, brief: Brief) -> Network:
    """A heater or cooler that names no utility on offer is the same to us whatever it is called."""
    for kind in KINDS:
        if not any(brief.profile(each.side(kind), kind) for each in (new, old)):
            same = new.with_side(kind, old.side(kind))
            network = replace(network, exchangers=tuple(same if e.name == new.name else e for e in network.exchangers))
    return renamed(network, lambda name: old.name if name == new.name else name)
