"""The changes of structure between two networks, counted from the networks themselves."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, product

from flowpinch.model.network import Exchanger, Network, Path, Split, names_on
from flowpinch.model.projects import Change, ChangeKind
from flowpinch.pinch.networks.structure import splits_on, without


def changes_between(today: Network, then: Network) -> tuple[Change, ...]:
    """Shifting a load or a flow is no change, nor is taking a unit out of service."""
    before = {each.name: each for each in today.exchangers}
    found = [
        Change(kind, each.name)
        for each in then.exchangers
        if (kind := _change_of_sides(before.get(each.name), each, then))
    ]
    for stream, path in then.paths.items():
        if path != today.paths[stream]:
            found += _along(stream, today.paths[stream], path)
    return tuple(found)


def _change_of_sides(before: Exchanger | None, after: Exchanger, network: Network) -> ChangeKind | None:
    streams = {after.hot, after.cold} & network.paths.keys()
    if before is None:
        return "new match" if len(streams) == 2 else "new utility"
    if (before.hot, before.cold) == (after.hot, after.cold):
        return None
    return "switch utility" if len(streams) == 1 and streams <= {before.hot, before.cold} else "re-pipe"


def _along(stream: str, today: Path, then: Path) -> Iterator[Change]:
    today = without(today, set(names_on(today)) - set(names_on(then)))
    before, after = _order(today), _order(then)
    branched = [pair for pair, order in after.items() if order == 0 and before.get(pair) != 0]
    new_branches = max(_branches(then) - _branches(today), 0)
    on_a_branch = list(dict.fromkeys(name for pair in branched for name in reversed(pair))) or list(names_on(then))
    yield from (Change("split", on_a_branch[n % len(on_a_branch)], stream) for n in range(new_branches))
    upset = [pair for pair, order in before.items() if after[pair] != order and not (new_branches and pair in branched)]
    while upset:
        ((moved, _),) = Counter(name for pair in upset for name in pair).most_common(1)
        upset = [pair for pair in upset if moved not in pair]
        yield Change("move", moved, stream)


def _order(path: Path) -> dict[tuple[str, str], int]:
    """For each two units, -1 if the first is upstream, 1 if it is downstream, and 0 if they are in parallel."""
    order: dict[tuple[str, str], int] = {}

    def along(line: Path) -> None:
        for first, second in combinations(line, 2):
            for a, b in product(names_on((first,)), names_on((second,))):
                order[a, b], order[b, a] = -1, 1
        for split in (step for step in line if isinstance(step, Split)):
            for one, other in combinations(split.branches, 2):
                for a, b in product(names_on(one.path), names_on(other.path)):
                    order[a, b] = order[b, a] = 0
            for branch in split.branches:
                along(branch.path)

    along(path)
    return order


def _branches(path: Path) -> int:
    return sum(len(split.branches) - 1 for split in splits_on(path))
