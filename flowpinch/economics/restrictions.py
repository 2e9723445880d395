"""What a study says of the plant's exchangers, and which matches it forbids."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from flowpinch.economics.plant_utilities import PlantUtilities
from flowpinch.economics.terms import utility_faults, utility_kinds
from flowpinch.extract.results import Extracted
from flowpinch.model.curve import Kind
from flowpinch.model.errors import InputError, nearest
from flowpinch.model.names import folded
from flowpinch.model.problem import Problem
from flowpinch.model.study import Study

_EVERY = "*"


class ExistingPlant(NamedTuple):
    problem: Problem
    """With the study's areas."""
    assigned: dict[str, str]
    """The utility that the study or the flowsheet gives a heater or cooler."""
    fixed: frozenset[str]


def with_exchanger_data(built: Problem, study: Study, plant: PlantUtilities) -> ExistingPlant:
    """Raises InputError for every fault in the study's utilities and exchangers at once."""
    kinds = utility_kinds(built, study, plant)
    exchangers = {each.name: each for each in built.network.exchangers} if built.network else {}
    streams, assigned, fixed = {stream.name for stream in built.streams}, dict(plant.assigned), set[str]()
    faults = list(utility_faults(study.utilities))
    faults += [f'A stream and a utility are both called "{name}". Rename one.' for name in kinds if name in streams]
    for key, entry in study.exchangers.items():
        where = f'exchangers."{key}"'
        alike = [e for e in exchangers.values() if folded(key) in (folded(e.name), folded(e.tag))]
        found = [exchangers[key]] if key in exchangers else alike
        if found and all(each.zone for each in found) and entry.area is None and entry.utility is None:
            fixed.update(each.name for each in found if entry.fixed)
            continue
        if len(found) != 1:
            how_many = "several exchangers have" if found else "no exchanger has"
            faults.append(f"{where}: {how_many} this tag. {nearest(key, [e.name for e in found] or exchangers)}")
            continue
        exchanger = exchangers[found[0].name] = replace(found[0], area=entry.area or found[0].area)
        if entry.fixed:
            fixed.add(exchanger.name)
        wanted = "hot" if exchanger.hot not in streams else "cold" if exchanger.cold not in streams else None
        able = [name for name, kind in kinds.items() if kind in (wanted, "both")]
        if entry.utility is None:
            continue
        if wanted is None:
            faults.append(f"{where}.utility: both its sides are process streams. Remove it.")
        elif entry.utility not in able:
            faults.append(f"{where}.utility: no {wanted} utility has this name. {nearest(entry.utility, able)}")
        assigned[exchanger.name] = entry.utility
    if faults:
        raise InputError(*faults)
    network = built.network and replace(built.network, exchangers=tuple(exchangers.values()))
    return ExistingPlant(replace(built, network=network), assigned, frozenset(fixed))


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
