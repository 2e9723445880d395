"""Names for a design's exchangers."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from itertools import count

from flowpinch.model.names import folded
from flowpinch.model.network import Network
from flowpinch.model.rating import Role
from flowpinch.pinch.networks.brief import Brief
from flowpinch.pinch.networks.rating import stretches
from flowpinch.pinch.networks.structure import renamed

_LETTERS: dict[Role, str] = {"match": "E", "heater": "H", "cooler": "C"}


def fresh_names(prefix: str, taken: Collection[str]) -> Iterator[str]:
    """
    >>> next(fresh_names("E", ["e1", "H2"]))
    'E2'
    """
    used = set(map(folded, taken))
    return (name for number in count(1) if folded(name := f"{prefix}{number}") not in used)


def numbered(network: Network, brief: Brief, given: Mapping[str, str], prefix: str = "") -> Network:
    """E1, H1, C1 and so on, each from the hottest, but for those whose names are `given`."""
    placed, names = stretches(brief, network), dict(given)

    def rank(name: str, hot: str, cold: str) -> tuple[float, ...]:
        sides = zip((hot, cold), placed[name], strict=True)
        return tuple(-round(max(c.supply, c.target), 6) for on, at in sides if at for c in [at.curve(brief.stream[on])])

    taken = [*brief.stream, *given.values(), *(each.name for each in (brief.today.exchangers if brief.today else ()))]
    supply = {role: fresh_names(prefix + letter, taken) for role, letter in _LETTERS.items()}
    roles = list(_LETTERS)
    ordered = sorted(
        network.exchangers, key=lambda e: (roles.index(brief.role(e)), rank(e.name, e.hot, e.cold), -e.duty)
    )
    for exchanger in ordered:
        if exchanger.name not in names:
            names[exchanger.name] = next(supply[brief.role(exchanger)])
    paths = {stream.name: network.paths[stream.name] for stream in brief.streams}
    return renamed(Network(tuple(ordered), paths), names.__getitem__)
