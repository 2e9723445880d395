"""Two matches of one pair of streams as one, on a branch that passes whatever lay between them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

from flowpinch.model.network import Exchanger, Network, Path, names_on
from flowpinch.pinch.networks.structure import in_parallel, without


def twins(network: Network, match: Exchanger) -> list[Exchanger]:
    same = (each for each in network.exchangers if (each.hot, each.cold) == (match.hot, match.cold))
    return [each for each in same if each is not match and match.hot in network.paths and match.cold in network.paths]


def mergers(network: Network, gone: Exchanger, kept: Exchanger) -> Iterator[Network]:
    """With a new branch on the cold stream, on the hot, and then on both."""
    both = replace(kept, duty=kept.duty + gone.duty)
    exchangers = tuple(both if each is kept else each for each in network.exchangers if each is not gone)
    loads = {each.name: each.duty for each in network.exchangers}
    ways = [list(_ways(network.paths[stream], gone.name, kept.name, loads)) for stream in (kept.hot, kept.cold)]
    for hot, cold in list(product(*ways))[1:]:
        yield Network(exchangers, {**network.paths, kept.hot: hot, kept.cold: cold})


def _ways(path: Path, gone: str, kept: str, loads: Mapping[str, float]) -> Iterator[Path]:
    yield without(path, [gone])
    first, last = sorted(next(n for n, step in enumerate(path) if name in names_on((step,))) for name in (gone, kept))
    if between := without(path[first : last + 1], [gone, kept]):
        own, others = loads[gone] + loads[kept], sum(loads[name] for name in names_on(between))
        yield (*path[:first], in_parallel((kept,), between, own / (own + others)), *path[last + 1 :])
