"""A network's structure: its paths, loops and names, and ways to edit them. Nothing here knows a temperature."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import count

from flowpinch.model.graph import connected
from flowpinch.model.names import folded
from flowpinch.model.network import Branch, Circuit, Exchanger, Network, Path, Split, names_on
from flowpinch.networks.rating import stretches
from flowpinch.networks.spec import DesignSpec, Role

_Node = tuple[str, str]
_MOST_STEPS = 20_000
"""Of the search for heat-load paths, whose number grows exponentially. That many take a fraction of a second."""

_LETTERS: dict[Role, str] = {"match": "E", "heater": "H", "cooler": "C"}


def without(path: Path, names: Collection[str]) -> Path:
    """A branch that loses its last exchanger gives its flow to the others. A bypass stays."""
    steps: list[str | Split] = []
    for step in path:
        if isinstance(step, str):
            steps += [] if step in names else [step]
        elif not any(name in names for name in names_on((step,))):
            steps.append(step)
        else:
            left = [(b.fraction, rest) for b in step.branches if (rest := without(b.path, names)) or not b.path]
            flow = sum(fraction for fraction, _ in left)
            if len(left) == 1:
                steps += left[0][1]
            elif any(rest for _, rest in left):
                steps.append(replace(step, branches=tuple(Branch(share / flow, rest) for share, rest in left)))
    return tuple(steps)


def dropping(network: Network, names: Collection[str]) -> Network:
    kept = tuple(each for each in network.exchangers if each.name not in names)
    return Network(kept, {stream: without(path, names) for stream, path in network.paths.items()})


def in_service(network: Network) -> Network:
    return dropping(network, {each.name for each in network.exchangers if not each.duty and not each.loss})


def renamed(network: Network, new_name: Callable[[str], str]) -> Network:
    def along(path: Path) -> Path:
        return tuple(
            new_name(step)
            if isinstance(step, str)
            else replace(step, branches=tuple(Branch(branch.fraction, along(branch.path)) for branch in step.branches))
            for step in path
        )

    exchangers = tuple(replace(each, name=new_name(each.name)) for each in network.exchangers)
    return Network(exchangers, {stream: along(path) for stream, path in network.paths.items()})


def edits(path: Path, edit: Callable[[Path], Iterable[Path]]) -> Iterator[Path]:
    """Each path that `edit` gives when it is tried on the main line, and on each branch in turn."""
    yield from edit(path)
    for place, step in enumerate(path):
        for index, branch in enumerate(step.branches if isinstance(step, Split) else ()):
            assert isinstance(step, Split)
            for edited in edits(branch.path, edit) if branch.path else ():
                branches = (*step.branches[:index], Branch(branch.fraction, edited), *step.branches[index + 1 :])
                yield (*path[:place], replace(step, branches=branches), *path[place + 1 :])


def insertions(path: Path, name: str) -> Iterator[Path]:
    """
    >>> list(insertions(("a",), "new"))
    [('new', 'a'), ('a', 'new')]
    """
    return edits(path, lambda line: ((*line[:place], name, *line[place:]) for place in range(len(line) + 1)))


def ahead_of(path: Path, name: str, other: str) -> Path:
    """With `name` just upstream of `other`, on whichever branch that is.

    >>> ahead_of(("a", "b"), "new", "b")
    ('a', 'new', 'b')
    """
    return next(
        edits(path, lambda line: ((*line[:n], name, *line[n:]) for n, step in enumerate(line) if step == other))
    )


def with_unit_ahead(network: Network, unit: Exchanger, others: Mapping[str, str]) -> Network:
    """`others` names, for some of the unit's streams, the exchanger that it is to stand just upstream of."""
    paths = {stream: ahead_of(network.paths[stream], unit.name, other) for stream, other in others.items()}
    return Network((*network.exchangers, unit), {**network.paths, **paths})


def in_parallel(first: Path, second: Path, share: float) -> Split:
    """`share` of the flow takes the first. A side that is itself just a split gives its own branches."""
    branches: list[Branch] = []
    for path, fraction in ((first, share), (second, 1 - share)):
        if len(path) == 1 and isinstance(path[0], Split) and path[0].mixer is None:
            branches += (Branch(fraction * branch.fraction, branch.path) for branch in path[0].branches)
        else:
            branches.append(Branch(fraction, path))
    return Split(tuple(branches))


def splits_on(path: Path) -> Iterator[Split]:
    for step in path:
        if isinstance(step, Split):
            yield step
            for branch in step.branches:
                yield from splits_on(branch.path)


def parts(network: Network) -> list[Network]:
    """The groups of streams that matches join. No load in one can answer to a load in another."""
    pairs = ((each.hot, each.cold) for each in network.exchangers)
    groups = connected(network.paths, (pair for pair in pairs if all(name in network.paths for name in pair)))
    return [serving(network, set(group)) for group in groups]


def part_with(network: Network, streams: Collection[str]) -> Network:
    joined = (part.paths for part in parts(network) if not part.paths.keys().isdisjoint(streams))
    return serving(network, {stream for paths in joined for stream in paths})


def serving(network: Network, streams: Collection[str]) -> Network:
    exchangers = tuple(each for each in network.exchangers if each.hot in streams or each.cold in streams)
    return Network(exchangers, {stream: path for stream, path in network.paths.items() if stream in streams})


def with_part(network: Network, part: Network) -> Network:
    """With `part` in place of all that serves its streams."""
    others = (each for each in network.exchangers if each.hot not in part.paths and each.cold not in part.paths)
    return Network((*others, *part.exchangers), {**network.paths, **part.paths})


def loops(network: Network) -> list[Circuit]:
    """An independent set, the shortest first. One may pass through a utility.

    Source for loops and heat-load paths: Linnhoff March (1998), section 9.3.5.
    """
    joined: list[Exchanger] = []
    found = []
    for exchanger in network.exchangers:
        if chain := _shortest_chain(joined, exchanger):
            found.append((*chain, exchanger.name))
        joined.append(exchanger)
    return sorted(found, key=len)


def loop_through(network: Network, exchanger: Exchanger) -> Circuit | None:
    chain = _shortest_chain((each for each in network.exchangers if each is not exchanger), exchanger)
    return (exchanger.name, *chain) if chain else None


def heat_load_paths(network: Network) -> Iterator[Circuit]:
    """From a heater, through an odd number of matches, to a cooler. The shortest come first."""
    on: dict[str, list[Exchanger]] = defaultdict(list)
    for exchanger in network.exchangers:
        on[exchanger.hot].append(exchanger)
        on[exchanger.cold].append(exchanger)
    heaters = (each for each in network.exchangers if each.hot not in network.paths)
    waiting: deque[tuple[Circuit, tuple[str, ...]]] = deque(((each.name,), (each.cold,)) for each in heaters)
    for _ in range(_MOST_STEPS):
        if not waiting:
            return
        chain, streams = waiting.popleft()
        for exchanger in on[streams[-1]]:
            other = exchanger.hot if exchanger.cold == streams[-1] else exchanger.cold
            if other in network.paths and other not in streams:
                waiting.append(((*chain, exchanger.name), (*streams, other)))
            elif other not in network.paths and other == exchanger.cold:
                yield (*chain, exchanger.name)


def _shortest_chain(exchangers: Iterable[Exchanger], between: Exchanger) -> Circuit | None:
    """From the hot side of `between` to its cold side. Steam that is used and steam that is raised are two nodes."""
    links: dict[_Node, list[tuple[_Node, str]]] = defaultdict(list)
    for each in exchangers:
        links["hot", each.hot].append((("cold", each.cold), each.name))
        links["cold", each.cold].append((("hot", each.hot), each.name))
    chains: dict[_Node, Circuit] = {("hot", between.hot): ()}
    waiting = deque(chains)
    while waiting:
        node = waiting.popleft()
        for other, name in links[node]:
            if other not in chains:
                chains[other] = (*chains[node], name)
                waiting.append(other)
    return chains.get(("cold", between.cold))


def fresh_names(prefix: str, taken: Collection[str]) -> Iterator[str]:
    """
    >>> next(fresh_names("E", ["e1", "H2"]))
    'E2'
    """
    used = set(map(folded, taken))
    return (name for number in count(1) if folded(name := f"{prefix}{number}") not in used)


def numbered(network: Network, spec: DesignSpec, given: Mapping[str, str], prefix: str = "") -> Network:
    """E1, H1, C1 and so on, each from the hottest, but for those whose names are `given`."""
    placed, names = stretches(spec, network), dict(given)

    def rank(name: str, hot: str, cold: str) -> tuple[float, ...]:
        sides = zip((hot, cold), placed[name], strict=True)
        return tuple(-round(max(c.supply, c.target), 6) for on, at in sides if at for c in [at.curve(spec.stream[on])])

    taken = [*spec.stream, *given.values(), *(each.name for each in (spec.today.exchangers if spec.today else ()))]
    supply = {role: fresh_names(prefix + letter, taken) for role, letter in _LETTERS.items()}
    roles = list(_LETTERS)
    ordered = sorted(
        network.exchangers, key=lambda e: (roles.index(spec.role(e)), rank(e.name, e.hot, e.cold), -e.duty)
    )
    for exchanger in ordered:
        if exchanger.name not in names:
            names[exchanger.name] = next(supply[spec.role(exchanger)])
    paths = {stream.name: network.paths[stream.name] for stream in spec.streams}
    return renamed(Network(tuple(ordered), paths), names.__getitem__)
