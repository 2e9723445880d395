"""The exchangers that exist: what they may go on doing, and how a design is made around those that are fixed."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import groupby

from flowpinch.model.findings import Finding
from flowpinch.model.names import unique
from flowpinch.model.network import Network, Path, Split, names_on
from flowpinch.model.problem import Stream
from flowpinch.model.quantities import TENTHS, kelvins, say
from flowpinch.networks.rating import ROUND_OFF_K, RatedUnit, Rater
from flowpinch.networks.spec import DesignSpec

_LARGE_LOSS = 0.05
"""Of a duty. A lagged exchanger loses a per cent or two, so a larger gap is a fault in its data."""
_TOUCHING_K = 0.01
"""A match that comes this close has no finite area, so nothing can be scaled from it."""

_TOLERANCE = 1e-6
"""Of a stream's duty. A shorter stretch between fixed exchangers is round-off."""


def with_allowances(spec: DesignSpec) -> DesignSpec:
    """An exchanger that already runs closer than the minimum may stay as close, but come no closer."""
    if spec.today is None:
        return spec
    allowances = {
        (unit.name, unit.exchanger.hot, unit.exchanger.cold): unit.approach
        for unit in Rater(spec).rate(spec.today).exchangers
        if unit.approach is not None and unit.approach < unit.least_approach
    }
    return replace(spec, allowances=allowances)


def with_units_fixed(spec: DesignSpec, reasons: Mapping[str, str]) -> tuple[DesignSpec, list[Finding]]:
    """Those that have a reason, by name, and every multi-stream exchanger."""
    assert spec.today is not None
    zones = {
        each.name: "a multi-stream exchanger can't be re-piped or enlarged"
        for each in spec.today.exchangers
        if each.zone
    }
    held = {
        (each.equipment, reason): each.name
        for each in spec.today.exchangers
        if (reason := zones.get(each.name) or reasons.get(each.name)) and each.name not in spec.fixed
    }
    findings = [
        Finding("held", "info", unit, f"It keeps its duty in every project, as {reason}.") for unit, reason in held
    ]
    return replace(spec, fixed=spec.fixed.union(zones, reasons)), findings


def with_doubtful_units_held(spec: DesignSpec, co_current: Collection[str]) -> tuple[DesignSpec, list[Finding]]:
    """A unit that can't be rated as a counter-current exchanger is fixed, so that no saving rests on it."""
    assert spec.today is not None
    held, findings = set(spec.fixed), []
    for unit in Rater(spec).rate(spec.today).exchangers:
        if unit.name in spec.fixed:
            continue
        if reason := next(_reasons_to_hold(unit, spec, co_current), None):
            held.add(unit.name)
            findings.append(Finding("held", "warning", unit.name, f"It keeps its duty in every project, as {reason}."))
        elif (closest := spec.allowances.get((unit.name, unit.exchanger.hot, unit.exchanger.cold))) is not None:
            needed = replace(spec, allowances={}).least_approach(unit.exchanger)
            if closest < needed - max(ROUND_OFF_K, 0.05):
                message = say(
                    "Its closest approach is {}, below the {} asked for. No project takes it closer.",
                    kelvins(closest, TENTHS),
                    kelvins(needed),
                )
                findings.append(Finding("already-close", "info", unit.name, message))
    return replace(spec, fixed=frozenset(held)), findings


def _reasons_to_hold(unit: RatedUnit, spec: DesignSpec, co_current: Collection[str]) -> Iterator[str]:
    exchanger = unit.exchanger
    if (exchanger.hot, exchanger.cold) in spec.forbidden:
        yield "the study forbids its match"
    if min(exchanger.duty, exchanger.load("hot")) <= 0 or abs(exchanger.loss) > _LARGE_LOSS * exchanger.duty:
        yield "its two sides do not balance"
    if unit.role == "match" and unit.approach is not None and unit.approach < _TOUCHING_K:
        yield "its temperatures meet or cross"
    if unit.role == "match" and exchanger.name in co_current:
        yield "it is co-current"


class FixedExchangers:
    """Their stretches are cut out of the streams, the rest is designed, and they are put back.

    A split with a fixed exchanger on it is kept whole, with all its other exchangers.
    """

    def __init__(self, spec: DesignSpec) -> None:
        today = spec.today if spec.today and spec.fixed else Network((), {})
        self.names = _with_their_splits(spec.fixed, today)
        self._exchangers = tuple(each for each in today.exchangers if each.name in self.names)
        self._plans: dict[str, list[Path | Stream]] = {}
        self._whole: dict[str, Stream] = {}
        for stream in spec.in_own_order:
            self._plans[stream.name] = self._cut(stream, today, spec)
        free = tuple(part for plan in self._plans.values() for part in plan if isinstance(part, Stream))
        pairs = ((hot.name, cold.name) for hot in free for cold in free) if spec.forbidden else ()
        self.rest = replace(
            spec,
            streams=free,
            sizer=replace(
                spec.sizer,
                films=lambda part: spec.sizer.films(replace(part, name=self._name_of(part.name))),
                states=lambda part: spec.sizer.states(self._name_of(part)),
            ),
            forbidden=frozenset(pair for pair in pairs if tuple(map(self._name_of, pair)) in spec.forbidden),
            today=None,
            fixed=frozenset(),
            allowances={},
            trims={},
        )
        """What is left to design."""

    def whole_pair(self, hot: str, cold: str) -> tuple[str, str]:
        return self._name_of(hot), self._name_of(cold)

    def around(self, design: Network) -> Network:
        """The whole network, from a design for the rest."""
        new = (replace(each, hot=self._name_of(each.hot), cold=self._name_of(each.cold)) for each in design.exchangers)
        paths = {
            name: tuple(
                step for part in plan for step in (design.paths[part.name] if isinstance(part, Stream) else part)
            )
            for name, plan in self._plans.items()
        }
        return Network((*self._exchangers, *new), paths)

    def _name_of(self, part: str) -> str:
        return self._whole[part].name if part in self._whole else part

    def _cut(self, stream: Stream, today: Network, spec: DesignSpec) -> list[Path | Stream]:
        path = today.paths.get(stream.name, ())
        if self.names.isdisjoint(names_on(path)):
            return [stream]
        loads = {each.name: each.load(stream.kind) for each in today.exchangers}
        plan: list[Path | Stream] = []
        here = 0.0
        for stays, run in groupby(path, lambda step: not self.names.isdisjoint(names_on((step,)))):
            steps = tuple(run)
            start, here = here, here + sum(loads[name] for name in names_on(steps))
            if stays:
                plan.append(steps)
            elif here - start > _TOLERANCE * stream.duty:
                (name,) = unique([stream.name], [*spec.stream, *self._whole, *(u.name for u in spec.utilities)])
                self._whole[name] = stream
                plan.append(replace(stream, name=name, segments=stream.segments.between(start, here), curve=None))
        return plan


def _with_their_splits(fixed: frozenset[str], today: Network) -> frozenset[str]:
    splits = [set(names_on((step,))) for path in today.paths.values() for step in path if isinstance(step, Split)]
    while grown := [split for split in splits if split & fixed and split - fixed]:
        fixed = fixed.union(*grown)
    return fixed
