"""What the study allows a network to do."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from flowpinch.model.curve import Kind
from flowpinch.model.errors import InputError, nearest
from flowpinch.model.names import folded
from flowpinch.model.result import Extracted
from flowpinch.model.study import Study

_EVERY = "*"


def forbidden_pairs(extracted: Extracted, study: Study) -> frozenset[tuple[str, str]]:
    """By the names of a hot and a cold stream, as built or as targeted. Raises InputError for a tag that finds none."""
    if not study.network.forbid:
        return frozenset()
    streams, pairs, faults = _Streams(extracted), set[tuple[str, str]](), list[str]()
    for number, (first, second) in enumerate(study.network.forbid, 1):
        where = f"network.forbid, pair {number}"
        unknown = [key for key in (first, second) if not streams.called(key, "hot") | streams.called(key, "cold")]
        faults += (f'{where}: no stream has the name or tag "{key}". {nearest(key, streams.tags)}' for key in unknown)
        found = {
            (hot, cold)
            for one, other in ((first, second), (second, first))
            for hot in streams.called(one, "hot")
            for cold in streams.called(other, "cold")
        }
        if not found and not unknown:
            faults.append(f'{where}: "{first}" and "{second}" are both hot or both cold. Name one of each.')
        pairs |= found
    if faults:
        raise InputError(*faults)
    return frozenset(pairs)


class _Streams:
    def __init__(self, extracted: Extracted) -> None:
        self._kinds = {s.name: s.kind for s in (*extracted.as_built.streams, *extracted.problem.streams)}
        self._revisions = extracted.revisions
        self.tags: dict[str, set[str]] = defaultdict(set)
        for tag, stream in self._tagged(extracted):
            self.tags[tag].add(stream)

    def called(self, key: str, kind: Kind) -> set[str]:
        """With those that a rule has made of it, or has made it from."""
        alike = (names for tag, names in self.tags.items() if key == _EVERY or folded(tag) == folded(key))
        named = {key} if key in self._kinds else set().union(*alike)
        related = set(named)
        for revision in self._revisions:
            before, after = ({stream.name for stream in streams} for streams in (revision.before, revision.after))
            related |= (
                after - before if named & (before - after) else before - after if named & (after - before) else set()
            )
        return {name for name in related if self._kinds.get(name) == kind}

    def _tagged(self, extracted: Extracted) -> Iterator[tuple[str, str]]:
        yield from ((name, name) for name in self._kinds)
        for name, origin in extracted.origins.items():
            yield from ((tag, name) for tag in origin.tags)
        for name, duties in extracted.built_from.items():
            yield from ((tag, name) for d in duties for tag in (d.name, d.tag, d.inlet, d.outlet) if tag)
