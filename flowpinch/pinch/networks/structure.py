"""Ways to take a network apart and to edit its paths. Nothing here knows a temperature."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace

from flowpinch.model.graph import connected
from flowpinch.model.network import Branch, Network, Path, Split, names_on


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
