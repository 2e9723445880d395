"""What a study says of the plant's exchangers, and which matches it forbids."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from flowpinch.economics.plant_utilities import PlantUtilities
from flowpinch.economics.terms import utility_faults, utility_kinds
from flowpinch.extract.results import Extracted
from flowpinch.model.curve import KINDS, Kind
from flowpinch.model.errors import InputError, nearest
from flowpinch.model.names import folded
from flowpinch.model.problem import Problem
from flowpinch.model.study import NetworkRules, Study

_EVERY = "*"


class ExistingPlant(NamedTuple):
    problem: Problem
    """With the study's areas."""
    assigned: dict[str, str]
    """The utility that the study or the flowsheet gives a heater or cooler."""
    fixed: frozenset[str]
    measured: frozenset[str]
    """The exchangers whose area the study gives."""
    in_stages: frozenset[str]


def with_exchanger_data(built: Problem, study: Study, plant: PlantUtilities) -> ExistingPlant:
    """Raises InputError for every fault in the study's utilities and exchangers at once."""
    kinds = utility_kinds(built, study, plant)
    exchangers = {each.name: each for each in built.network.exchangers} if built.network else {}
    streams, assigned, fixed = {stream.name for stream in built.streams}, dict(plant.assigned), set[str]()
    faults, measured, staged = list(utility_faults(study.utilities)), set[str](), set[str]()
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
        if entry.area:
            measured.add(exchanger.name)
        if entry.in_stages:
            staged.add(exchanger.name)
            assigned.pop(exchanger.name, None)
        wanted = "hot" if exchanger.hot not in streams else "cold" if exchanger.cold not in streams else None
        able = [name for name, kind in kinds.items() if kind in (wanted, "both")]
        if entry.in_stages and wanted != "cold":
            faults.append(f"{where}.in_stages: it is no cooler. Remove it.")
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
    return ExistingPlant(replace(built, network=network), assigned, *map(frozenset, (fixed, measured, staged)))


class Restriction(NamedTuple):
    """One entry of the study that rules matches out."""

    words: str
    pairs: frozenset[tuple[str, str]]
    """By the names of a hot and a cold stream, as built or as targeted."""


def restrictions(extracted: Extracted, study: Study) -> tuple[Restriction, ...]:
    """Each forbidden pair, and then each zone. Raises InputError for every tag that finds no stream."""
    rules = study.network
    if not (rules.forbid or rules.zones or rules.keep_zones_apart):
        return ()
    streams = _Streams(extracted)
    found = [_forbidden(number, each.match, streams) for number, each in enumerate(rules.forbid, 1)]
    found += _zones(rules, streams)
    if streams.faults:
        raise InputError(*streams.faults)
    return tuple(found)


def _forbidden(number: int, pair: tuple[str, str], streams: _Streams) -> Restriction:
    where, (first, second) = f"network.forbid, pair {number}", pair
    are_known = [bool(streams.of_either_kind(key, where)) for key in pair]
    pairs = frozenset(
        (hot, cold)
        for one, other in (pair, pair[::-1])
        for hot in streams.called(one, "hot")
        for cold in streams.called(other, "cold")
    )
    if not pairs and all(are_known):
        streams.faults.append(f'{where}: "{first}" and "{second}" are both hot or both cold. Name one of each.')
    one, other = sorted(("any stream" if key == _EVERY else key for key in pair), key=lambda key: key == "any stream")
    return Restriction(f"No match of {one} with {other}", pairs)


def _zones(rules: NetworkRules, streams: _Streams) -> Iterator[Restriction]:
    """The streams of a zone meet no stream of another. A stream that is in no zone may meet any."""
    listed: dict[str, str] = {}
    for zone, keys in rules.zones.items():
        where = f'network.zones."{zone}"'
        for name in sorted({name for key in keys for name in streams.of_either_kind(key, where)}):
            if listed.setdefault(name, zone) != zone:
                streams.faults.append(f'{where}: "{name}" is in "{listed[name]}" too. Put it in one zone, or in none.')
    zone_of = (streams.zones if rules.keep_zones_apart else {}) | listed
    if rules.keep_zones_apart and not zone_of:
        streams.faults.append("network.keep_zones_apart: the file has no zones. List them under [network.zones].")
    hot, cold = ([name for name in zone_of if streams.kinds[name] == kind] for kind in KINDS)
    across = [pair for pair in product(hot, cold) if zone_of[pair[0]] != zone_of[pair[1]]]
    zones = list(dict.fromkeys(zone_of.values()))
    if len(zones) == 2:
        yield Restriction(f"No match between {zones[0]} and {zones[1]}", frozenset(across))
        return
    for zone in zones:
        pairs = frozenset(pair for pair in across if zone in (zone_of[pair[0]], zone_of[pair[1]]))
        yield Restriction(f"No match between {zone} and another zone", pairs)


class _Streams:
    def __init__(self, extracted: Extracted) -> None:
        self.kinds = {s.name: s.kind for s in (*extracted.as_built.streams, *extracted.problem.streams)}
        self.zones = {stream.name: stream.zone for stream in extracted.problem.streams if stream.zone}
        self.faults: list[str] = []
        self._revisions = extracted.revisions
        self.tags: dict[str, set[str]] = defaultdict(set)
        for tag, stream in self._tagged(extracted):
            self.tags[tag].add(stream)

    def of_either_kind(self, key: str, where: str) -> set[str]:
        if not (found := self.called(key, "hot") | self.called(key, "cold")):
            self.faults.append(f'{where}: no stream has the name or tag "{key}". {nearest(key, self.tags)}')
        return found

    def called(self, key: str, kind: Kind) -> set[str]:
        """With those that a rule has made of it, or has made it from."""
        alike = (names for tag, names in self.tags.items() if key == _EVERY or folded(tag) == folded(key))
        named = {key} if key in self.kinds else set().union(*alike)
        related = set(named)
        for revision in self._revisions:
            before, after = ({stream.name for stream in streams} for streams in (revision.before, revision.after))
            related |= (
                after - before if named & (before - after) else before - after if named & (after - before) else set()
            )
        return {name for name in related if self.kinds.get(name) == kind}

    def _tagged(self, extracted: Extracted) -> Iterator[tuple[str, str]]:
        yield from ((name, name) for name in self.kinds)
        for name, origin in extracted.origins.items():
            yield from ((tag, name) for tag in origin.tags)
        for name, duties in extracted.built_from.items():
            yield from ((tag, name) for d in duties for tag in (d.name, d.tag, d.inlet, d.outlet) if tag)
