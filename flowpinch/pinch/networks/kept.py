"""Designing around fixed exchangers: their stretches are cut out of the streams, and put back afterwards."""

from __future__ import annotations

from dataclasses import replace
from itertools import groupby

from flowpinch.model.names import unique
from flowpinch.model.network import Network, Path, Split, names_on
from flowpinch.model.problem import Stream
from flowpinch.pinch.networks.brief import Brief

_CRUMB = 1e-6


class Kept:
    """A split with a fixed exchanger on it is kept whole, with all its other exchangers."""

    def __init__(self, brief: Brief) -> None:
        today = brief.today if brief.today and brief.fixed else Network((), {})
        self.names = _with_their_splits(brief.fixed, today)
        self._exchangers = tuple(each for each in today.exchangers if each.name in self.names)
        self._plans: dict[str, list[Path | Stream]] = {}
        self._whole: dict[str, Stream] = {}
        for stream in brief.in_own_order:
            self._plans[stream.name] = self._cut(stream, today, brief)
        free = tuple(part for plan in self._plans.values() for part in plan if isinstance(part, Stream))
        pairs = ((hot.name, cold.name) for hot in free for cold in free) if brief.forbidden else ()
        self.rest = replace(
            brief,
            streams=free,
            films=lambda part: brief.films(replace(part, name=self._name_of(part.name))),
            forbidden=frozenset(pair for pair in pairs if tuple(map(self._name_of, pair)) in brief.forbidden),
            today=None,
            fixed=frozenset(),
            allowances={},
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

    def _cut(self, stream: Stream, today: Network, brief: Brief) -> list[Path | Stream]:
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
            elif here - start > _CRUMB * stream.duty:
                (name,) = unique([stream.name], [*brief.stream, *self._whole, *(u.name for u in brief.utilities)])
                self._whole[name] = stream
                plan.append(replace(stream, name=name, segments=stream.segments.between(start, here), curve=None))
        return plan


def _with_their_splits(fixed: frozenset[str], today: Network) -> frozenset[str]:
    splits = [set(names_on((step,))) for path in today.paths.values() for step in path if isinstance(step, Split)]
    while grown := [split for split in splits if split & fixed and split - fixed]:
        fixed = fixed.union(*grown)
    return fixed
