"""Each change of structure that is worth trying on a network, with the most that it seems able to save."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from itertools import count, product
from typing import NamedTuple

from flowpinch.model.curve import KINDS, Kind, direction, opposite
from flowpinch.model.network import Exchanger, Network, Path, names_on
from flowpinch.model.problem import Stream
from flowpinch.networks import structure
from flowpinch.networks.rating import Tariff
from flowpinch.pinch.routes import follow

_SLOT = "\0"
"""Holds a place on a path. No user's name can have it, so it also starts the working name of each new unit."""
_LEAST_SHARE = 0.1
"""Of the flow, for a new branch to start from. The optimiser then moves it."""
_PAIRS_AROUND_A_MATCH = 3
"""The best new partners that are tried for each side of a match. Their combinations grow as the square."""


class Edit(NamedTuple):
    promise: float
    """A year. It is an estimate, and only says what to try first."""
    streams: tuple[str, ...]
    apply: Callable[[Network], Network]
    changes: int = 1


class _Slot(NamedTuple):
    stream: Stream
    path: Path
    """With the slot in it."""
    start: float
    fraction: float

    @property
    def temperature(self) -> float:
        return self.stream.segments.temperature_at(self.start, after_step=True)

    def heat_until(self, temperature: float) -> float:
        reached = self.stream.segments.heat_until(temperature, self.stream.kind, inclusive=True)
        return (reached - self.start) * self.fraction


class _UtilityUse(NamedTuple):
    """The heaters, or the coolers, that a stream is linked to."""

    duty: float
    price: float


class Editor:
    def __init__(self, network: Network, tariff: Tariff) -> None:
        self._network, self._tariff, self._spec = network, tariff, tariff.spec
        self._unit = {each.name: each for each in network.exchangers}
        self._free = [each for each in network.exchangers if each.name not in self._spec.fixed]
        self._of_kind = {kind: [s for s in self._spec.in_own_order if s.kind == kind] for kind in KINDS}
        self._trims = self._spec.assumed.union(self._spec.trims)
        self._places = cache(self._places_on)
        self._utilities: dict[str, dict[Kind, _UtilityUse]] = {}
        for part in structure.parts(network):
            sinks = {kind: self._serving(kind, part) for kind in KINDS}
            self._utilities |= dict.fromkeys(part.paths, sinks)

    def edits(self, most_changes: int) -> list[Edit]:
        found = [*self._new_matches(), *self._re_pipes(), *self._moves(), *self._splits(), *self._other_utilities()]
        found += self._pairs_of_matches() if most_changes > 1 else ()
        return sorted((edit for edit in found if edit.promise > 0), key=lambda edit: -edit.promise)

    def _new_matches(self) -> Iterator[Edit]:
        for hot, cold in product(self._of_kind["hot"], self._of_kind["cold"]):
            if worth := self._worth(hot.name, cold.name):
                unit = self._new(hot.name, cold.name)
                for places in product(self._places(hot.name), self._places(cold.name)):
                    if heat := self._heat(unit, *places):
                        yield Edit(worth(heat), (hot.name, cold.name), partial(_installed, unit, places))

    def _re_pipes(self) -> Iterator[Edit]:
        for old, kind in product(self._matches(), KINDS):
            left, kept = old.side(kind), old.side(opposite(kind))
            if not set(names_on(self._network.paths[left])) - {old.name}:
                continue
            staying = self._place_of(old, kept)
            for stream in self._of_kind[kind]:
                unit = replace(old.with_side(kind, stream.name), duty=0.0, loss=0.0)
                if stream.name != left and (worth := self._worth(unit.hot, unit.cold)):
                    for place in self._places(stream.name):
                        if heat := self._heat(unit, *((place, staying) if kind == "hot" else (staying, place))):
                            yield Edit(worth(heat), (left, kept, stream.name), partial(_re_piped, unit, left, place))

    def _moves(self) -> Iterator[Edit]:
        for unit in self._free:
            for stream in self._spec.streams_of(unit):
                path = self._network.paths[stream.name]
                if unit.duty and (promise := self._within_its_part(stream)):
                    for moved in structure.insertions(structure.without(path, {unit.name}), unit.name):
                        if moved != path and self._ends_as_it_must(path, moved):
                            yield Edit(promise, (stream.name,), partial(_with_paths, {stream.name: moved}))

    def _splits(self) -> Iterator[Edit]:
        for stream in self._spec.in_own_order:
            if promise := self._within_its_part(stream):
                for path in structure.edits(self._network.paths[stream.name], self._side_by_side):
                    yield Edit(promise, (stream.name,), partial(_with_paths, {stream.name: path}))

    def _other_utilities(self) -> Iterator[Edit]:
        """A unit whose utility is assumed may be on the cheaper one already, unless that is one to raise."""
        for old, level in product(self._free, self._spec.utility_levels.values()):
            stream = self._spec.stream.get(old.side(opposite(level.kind)))
            if not stream or old.side(level.kind) in self._spec.stream or level.price is None:
                continue
            if old.name in self._spec.assumed and not level.is_raised:
                continue
            switched = old.with_side(level.kind, level.utility.name)
            unit = self._new(switched.hot, switched.cold)
            cheaper, limit = self._tariff.price(old) - self._tariff.price(unit), level.shifted_supply
            if cheaper <= 0 or switched == old:
                continue
            if old.name not in self._spec.trims:
                yield Edit(cheaper * old.duty, (stream.name,), partial(_with_unit, switched))
            for place in self._places(stream.name):
                reach = place.heat_until(limit - direction(stream.kind) * stream.contribution(self._spec.dt_min))
                yield Edit(cheaper * min(reach, old.duty), (stream.name,), partial(_installed, unit, (place,)))

    def _pairs_of_matches(self) -> Iterator[Edit]:
        """Where a match leads to no heater or no cooler, neither of its streams can take a new partner alone."""
        for old in self._matches():
            if all(sink.duty for sink in self._utilities[old.hot].values()):
                continue
            hot, cold = (self._place_of(old, side, ahead=True) for side in (old.hot, old.cold))
            for (heat, first, heated), (other_heat, second, cooled) in product(*map(self._partners, (hot, cold))):
                if worth := self._worth(second.hot, first.cold):
                    steps = partial(_installed, first, (hot, heated)), partial(_installed, second, (cooled, cold))
                    streams = old.hot, first.cold, second.hot
                    yield Edit(worth(min(heat, other_heat, old.duty)), streams, partial(_in_turn, steps), 2)

    def _partners(self, place: _Slot) -> list[tuple[float, Exchanger, _Slot]]:
        found = []
        for stream in self._of_kind[opposite(place.stream.kind)]:
            sink = self._utilities[stream.name][stream.kind]
            for other in self._places(stream.name) if sink.duty else ():
                hot, cold = (place, other) if stream.kind == "cold" else (other, place)
                unit = self._new(hot.stream.name, cold.stream.name)
                if place.stream.name not in self._partners_today(stream) and (heat := self._heat(unit, hot, cold)):
                    found.append((min(heat, sink.duty), unit, other))
        return sorted(found, key=lambda each: -each[0])[:_PAIRS_AROUND_A_MATCH]

    def _partners_today(self, stream: Stream) -> set[str]:
        return {self._unit[name].side(opposite(stream.kind)) for name in names_on(self._network.paths[stream.name])}

    def _matches(self) -> Iterator[Exchanger]:
        return (each for each in self._free if self._spec.role(each) == "match")

    def _serving(self, kind: Kind, part: Network) -> _UtilityUse:
        role = "cooler" if kind == "hot" else "heater"
        units = [e for e in part.exchangers if self._spec.role(e) == role and e.name not in self._spec.fixed]
        return _UtilityUse(
            sum(e.duty for e in units), max((self._tariff.price(e) for e in units if e.duty), default=0.0)
        )

    def _worth(self, hot: str, cold: str) -> Callable[[float], float] | None:
        """Of heat that passes from one to the other. None if none can."""
        coolers, heaters = self._utilities[hot]["hot"], self._utilities[cold]["cold"]
        most, price = min(coolers.duty, heaters.duty), coolers.price + heaters.price
        return (lambda heat: min(heat, most) * price) if most > 0 and price > 0 else None

    def _within_its_part(self, stream: Stream) -> float:
        worth = self._worth(stream.name, stream.name)
        return worth(stream.duty) if worth else 0.0

    def _heat(self, unit: Exchanger, hot: _Slot, cold: _Slot) -> float:
        if (unit.hot, unit.cold) in self._spec.forbidden:
            return 0.0
        approach = self._spec.least_approach(unit)
        return max(min(hot.heat_until(cold.temperature + approach), cold.heat_until(hot.temperature - approach)), 0.0)

    def _new(self, hot: str, cold: str) -> Exchanger:
        names = (_SLOT.join(("", hot, cold, str(number))) for number in count())
        return Exchanger(next(name for name in names if name not in self._unit), hot, cold, 0.0)

    def _places_on(self, stream: str) -> list[_Slot]:
        """A place after the last match is taken to be halfway along it, as that match can give way."""
        path = self._network.paths[stream]
        places = [self._place(stream, each) for each in structure.insertions(path, _SLOT)]
        last = self._unit.get(path[-1]) if path and isinstance(path[-1], str) else None
        if last and self._spec.role(last) == "match":
            places[len(path)] = places[len(path)]._replace(start=places[len(path)].start - last.duty / 2)
        return [place for place in places if self._ends_as_it_must(path, place.path)]

    def _ends_as_it_must(self, path: Path, edited: Path) -> bool:
        """A heater or cooler that ends a stream is its trim. Only a named utility could gain by moving upstream."""
        return not path or not isinstance(path[-1], str) or path[-1] not in self._trims or edited[-1] == path[-1]

    def _place_of(self, unit: Exchanger, stream: str, *, ahead: bool = False) -> _Slot:
        """At its inlet. The slot is only there if it is to stand `ahead` of the unit."""
        path = self._network.paths[stream]
        place = self._place(stream, structure.ahead_of(path, _SLOT, unit.name))
        return place if ahead else place._replace(path=path)

    def _place(self, name: str, path: Path) -> _Slot:
        stream = self._spec.stream[name]
        loads = {each: self._unit[each].load(stream.kind) if each != _SLOT else 0.0 for each in names_on(path)}
        slot = follow(path, loads).exchangers[_SLOT]
        return _Slot(stream, path, slot.start, slot.fraction)

    def _side_by_side(self, line: Path) -> Iterator[Path]:
        """Each step in parallel with the one or two beside it."""
        for start, (first, second) in product(range(len(line)), ((1, 1), (1, 2), (2, 1))):
            middle, end = start + first, start + first + second
            sides = line[start:middle], line[middle:end]
            units = [[self._unit[name] for name in names_on(side)] for side in sides]
            loads = [sum(unit.duty for unit in side) for side in units]
            are_matches = all(any(self._spec.role(unit) == "match" for unit in side) for side in units)
            if end <= len(line) and are_matches and any(loads):
                share = min(max(loads[0] / sum(loads), _LEAST_SHARE), 1 - _LEAST_SHARE)
                yield (*line[:start], structure.in_parallel(*sides, share), *line[end:])


def _with_paths(paths: Mapping[str, Path], network: Network) -> Network:
    return replace(network, paths={**network.paths, **paths})


def _with_unit(unit: Exchanger, network: Network) -> Network:
    return replace(network, exchangers=(*(each for each in network.exchangers if each.name != unit.name), unit))


def _installed(unit: Exchanger, places: tuple[_Slot, ...], network: Network) -> Network:
    slots = Network((), {place.stream.name: place.path for place in places})
    paths = structure.renamed(slots, lambda name: unit.name if name == _SLOT else name).paths
    return _with_paths(paths, _with_unit(unit, network))


def _re_piped(unit: Exchanger, left: str, place: _Slot, network: Network) -> Network:
    return _installed(unit, (place,), _with_paths({left: structure.without(network.paths[left], {unit.name})}, network))


def _in_turn(steps: tuple[Callable[[Network], Network], ...], network: Network) -> Network:
    for step in steps:
        network = step(network)
    return network
