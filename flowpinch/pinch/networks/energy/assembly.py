"""From placed matches to a network."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from flowpinch.model.network import COLD_UTILITY, HOT_UTILITY, Branch, Exchanger, Network, Split
from flowpinch.model.problem import Stream
from flowpinch.pinch.networks.energy.method import Placed


def assembled(placed: Sequence[Placed], streams: Sequence[Stream], process: int) -> Network:
    """The first `process` of `streams` are the process's, and the rest utilities. Exchangers are numbered."""
    exchangers = []
    groups: dict[int, dict[float, list[Branch]]] = {owner: defaultdict(list) for owner in range(process)}
    for name, (sides, duty) in ((f"#{number}", each) for number, each in enumerate(placed)):
        if any(side.owner < process for side in sides):
            named = {"hot": HOT_UTILITY, "cold": COLD_UTILITY}
            named |= {streams[side.owner].kind: streams[side.owner].name for side in sides}
            exchangers.append(Exchanger(name, named["hot"], named["cold"], duty))
        for side in sides:
            if side.owner < process:
                groups[side.owner][side.start].append(Branch(side.fraction, (name,)))
    paths = {
        streams[owner].name: tuple(
            Split(tuple(branches)) if len(branches) > 1 else branches[0].path[0] for _, branches in sorted(at.items())
        )
        for owner, at in groups.items()
    }
    return Network(tuple(exchangers), paths)
