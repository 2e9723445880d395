"""Finding projects: the network pinch, a beam search over changes of structure, and a redesign that reuses units."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import NamedTuple

from flowpinch.model.curve import KINDS
from flowpinch.model.network import Exchanger, Network, Path
from flowpinch.networks import structure
from flowpinch.networks.existing import FixedExchangers
from flowpinch.networks.optimisation import LoadOptimiser
from flowpinch.networks.pinch_design.method import least_energy
from flowpinch.networks.rating import Rater, Rating, Tariff
from flowpinch.networks.retrofit.edits import Edit, Editor
from flowpinch.networks.retrofit.projects import NetworkPinch
from flowpinch.networks.spec import DesignSpec
from flowpinch.networks.structure import renamed

MOST_CHANGES = 4
"""In one project. More is a redesign, which is offered separately."""
_BEAM, _FINALISTS = 4, 14
"""Networks that are changed further, and that are costed in full, for each number of changes. The work is shared among
them.
"""
_WORK_ON_SEARCH = 7000.0
"""In the units of `LoadOptimiser.work`, each about a millisecond, so that a large plant takes some seconds."""
_WORTH_A_CHANGE = 1e-3, 0.02
"""Of today's bill, and of what the changes before it save."""

_EASED_K = 0.05
"""How much closer every match is let come, to see which of them bind. It is small enough to change no other."""
_ROUND_OFF = 1e-7
"""Of the problem's heat. Less is the precision of optimised loads."""


class Candidate(NamedTuple):
    network: Network
    """Whole, and with its idle units."""
    touched: frozenset[str]
    gain: float
    heating: float
    idea: frozenset[Hashable]
    """The same for those that differ only in where along a stream a unit stands."""
    waiting: frozenset[str] | None = None
    """Set where its last change gains nothing until another is made: the units that still need room."""


class BeamSearch:
    def __init__(self, optimiser: LoadOptimiser, tariff: Tariff, start: Network) -> None:
        self._optimiser, self._tariff, self._start = optimiser, tariff, start
        self._optimised: dict[Hashable, Network | None] = {}
        self._bill = sum(abs(tariff.price(each)) * each.duty for each in start.exchangers)

    def finalists(self) -> Iterator[Candidate]:
        """The best few for each number of changes. Work that is left over for one number goes to the next.

        Where few changes gain anything alone, the beam is filled with the most promising of those that gain nothing.
        """
        by_changes: dict[int, list[Candidate]] = defaultdict(list)
        beam = [Candidate(self._start, frozenset(), 0.0, self._heating(self._start), frozenset())]
        end = self._optimiser.work + _WORK_ON_SEARCH
        for made in range(MOST_CHANGES):
            end_of_round = self._optimiser.work + (end - self._optimiser.work) / (MOST_CHANGES - made)
            for place, parent in enumerate(beam):
                limit = self._optimiser.work + (end_of_round - self._optimiser.work) / min(len(beam) - place, 2.5)
                for changes, child in self._children(parent, MOST_CHANGES - made, limit):
                    by_changes[made + changes].append(child)
            gainful = [each for each in by_changes[made + 1] if each.waiting is None]
            yield from _best(gainful, _FINALISTS)
            beam = _best(gainful, _BEAM)
            beam += [each for each in by_changes[made + 1] if each.waiting is not None][: max(_BEAM - len(beam), 0)]

    def _children(self, parent: Candidate, most_changes: int, limit: float) -> Iterator[tuple[int, Candidate]]:
        least = max(_WORTH_A_CHANGE[0] * self._bill, _WORTH_A_CHANGE[1] * parent.gain)
        gains: dict[frozenset[Hashable], float] = {}
        part_of = {stream: part for part in structure.parts(parent.network) for stream in part.paths}
        for edit in Editor(parent.network, self._tariff).edits(most_changes):
            if self._optimiser.work > limit or edit.promise < least:
                return
            part = structure.serving(parent.network, {name for each in edit.streams for name in part_of[each].paths})
            child = self._child(parent, part, edit)
            if child and (gain := child.gain - parent.gain) >= least:
                yield edit.changes, child
                gains[child.idea] = max(gain, gains.get(child.idea, 0.0))
                if len(gains) >= _FINALISTS:
                    least = sorted(gains.values())[-_FINALISTS]
            elif child and parent.waiting is None and gain > -least:
                yield edit.changes, child._replace(waiting=_idle(child.network) - _idle(parent.network))

    def _child(self, parent: Candidate, part: Network, edit: Edit) -> Candidate | None:
        edited = edit.apply(part)
        sides, before = (frozenset((e.name, e.hot, e.cold) for e in each.exchangers) for each in (edited, part))
        key = sides, frozenset((stream, _shape(path)) for stream, path in edited.paths.items())
        if key not in self._optimised:
            wanted = {name for name, _, _ in sides - before} | (parent.waiting or set())
            self._optimised[key] = self._optimiser.optimised(
                edited, self._tariff.prices(edited), wanted=wanted, near_today=True
            )
        if (optimised := self._optimised[key]) is None:
            return None
        return Candidate(
            network=structure.with_part(parent.network, optimised),
            touched=parent.touched.union(part.paths),
            gain=parent.gain + self._tariff.cost(part) - self._tariff.cost(optimised),
            heating=parent.heating - self._heating(part) + self._heating(optimised),
            idea=parent.idea.union(sides - before or {(edit.streams, len(parent.idea))}),
        )

    def _heating(self, network: Network) -> float:
        return sum(each.duty for each in network.exchangers if self._tariff.spec.role(each) == "heater")


def _best(candidates: list[Candidate], count: int) -> list[Candidate]:
    """One for each idea. The one that saves most heating is among them, whatever it saves in money."""
    ideas: dict[frozenset[Hashable], Candidate] = {}
    for candidate in sorted(candidates, key=lambda each: -each.gain):
        ideas.setdefault(candidate.idea, candidate)
    best = list(ideas.values())[:count]
    coolest = min([*best, *candidates], key=lambda each: float(f"{each.heating:.6g}"), default=None)
    return best if coolest is None or any(each is coolest for each in best) else [*best, coolest]


def _idle(network: Network) -> frozenset[str]:
    return frozenset(each.name for each in network.exchangers if not each.duty)


def _shape(path: Path) -> Hashable:
    return tuple(step if isinstance(step, str) else tuple(_shape(b.path) for b in step.branches) for step in path)


def with_loads_shifted(network: Network, prices: dict[str, float], optimiser: LoadOptimiser) -> Network:
    """A part that can't be tuned stays as it is."""
    for part in structure.parts(network):
        if len(part.exchangers) > 1:
            network = structure.with_part(network, optimiser.optimised(part, prices, near_today=True) or part)
    return network


def with_least_heating(network: Network, optimiser: LoadOptimiser) -> Network:
    heaters = {each.name: 1.0 for each in network.exchangers if optimiser.spec.role(each) == "heater"}
    return with_loads_shifted(network, heaters, optimiser)


def network_pinch(today: Rating, stretched: Network, target: float, rater: Rater) -> NetworkPinch:
    """The exchangers that stop the present structure from saving more, however much area it gets.

    They are those that come closer as soon as all are allowed to. At the target there are none, as the process itself
    binds.
    """
    spec = rater.spec
    negligible = _ROUND_OFF * sum(stream.duty for stream in spec.streams)
    heating = _heating(stretched, spec)
    saved = today.hot_utility - heating if today.hot_utility - heating > negligible else 0.0
    matches = [each for each in stretched.exchangers if spec.role(each) == "match"]
    allowances = {(each.name, each.hot, each.cold): spec.least_approach(each) - _EASED_K for each in matches}
    eased = with_least_heating(stretched, LoadOptimiser(replace(spec, allowances={**spec.allowances, **allowances})))
    if heating <= target + negligible or _heating(eased, spec) > heating - negligible:
        return NetworkPinch(saved, ())
    closer = {
        unit.name
        for unit in rater.rate(structure.in_service(eased)).exchangers
        if unit.approach is not None and unit.approach < unit.least_approach - _EASED_K / 2
    }
    return NetworkPinch(saved, tuple(unit.name for unit in today.exchangers if unit.name in closer))


def _heating(network: Network, spec: DesignSpec) -> float:
    return sum(each.duty for each in network.exchangers if spec.role(each) == "heater")


def stand_ins(network: Network, spec: DesignSpec) -> Iterator[tuple[Exchanger, Exchanger]]:
    """Each new unit with each idle one that has its role and shares a stream with it.

    Those that need no re-piping come first, and then those that can carry most of the duty.
    """
    assert spec.today is not None
    existing, in_use = ({each.name for each in whole.exchangers} for whole in (spec.today, network))
    idle = [each for each in spec.today.exchangers if each.name not in in_use]

    def shared(new: Exchanger, old: Exchanger) -> int:
        return sum(new.side(kind) == old.side(kind) for kind in KINDS)

    pairs = [
        (new, old)
        for new in network.exchangers
        if new.name not in existing
        for old in idle
        if spec.role(new) == spec.role(old) and {new.hot, new.cold} & {old.hot, old.cold} & spec.stream.keys()
    ]
    yield from sorted(pairs, key=lambda pair: (-shared(*pair), -min(pair[0].duty, pair[1].duty)))


def with_stand_in(network: Network, new: Exchanger, old: Exchanger, spec: DesignSpec) -> Network:
    """A heater or cooler that names no utility on offer is the same unit whatever it is called."""
    for kind in KINDS:
        if not any(spec.profile(each.side(kind), kind) for each in (new, old)):
            same = new.with_side(kind, old.side(kind))
            network = replace(network, exchangers=tuple(same if e.name == new.name else e for e in network.exchangers))
    return renamed(network, lambda name: old.name if name == new.name else name)


def redesigned(spec: DesignSpec, *, by_level: bool) -> Network:
    """The pinch design, made of the existing exchangers wherever they fit. Source: Linnhoff March (1998), section
    9.4.1.
    """
    assert spec.today is not None
    matched = {(each.hot, each.cold) for each in spec.today.exchangers}
    kept, design = FixedExchangers(spec).names, least_energy(spec.at_emat(), by_level=by_level, liked=matched)
    network = renamed(design.network, lambda name: name if name in kept else f"\0{name}")
    while pair := next(stand_ins(network, spec), None):
        network = with_stand_in(network, *pair, spec)
    return network
