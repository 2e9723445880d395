"""A multi-stream exchanger, seen through its composite curves.

It is one unit, in which heat passes straight down from the hot composite to the cold one. The rest of flowpinch knows
only matches of two streams, so it is cut into zones, and within a zone each hot stream serves each cold one in
proportion. That is the "spaghetti" network which area targeting assumes.
"""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from flowpinch.model.curve import KINDS, Curve, Kind, direction
from flowpinch.model.duty import Basis, Duty
from flowpinch.model.flowsheet import MultiStreamExchanger
from flowpinch.model.network import Exchanger
from flowpinch.pinch.routes import approach

_MOST_HALVINGS = 3
"""Between two streams' entries. Eight zones follow a composite about as closely as its segments do."""
_SHARE_OF_THE_APPROACH = 0.5
"""A zone is not cut further if each of its matches keeps this share of the composites' own approach."""
_LEAST_ZONE = 2e-3
"""Of the unit's duty. Streams that enter closer together than this share a zone."""
_SLIVER = 1e-6
"""Of a stream's duty. Less is round-off, and gets no match of its own."""


def composite(duties: Sequence[Duty], kind: Kind) -> Curve | None:
    curves = [duty.curve for duty in duties if duty.kind == kind]
    return Curve.in_parallel(curves, kind) if curves else None


def fitted(unit: MultiStreamExchanger, duties: Sequence[Duty]) -> list[Duty]:
    """The duties, redrawn to add up to the simulator's own composite curves where the unit has them."""
    redrawn = {}
    for kind, table in zip(KINDS, (unit.hot_composite, unit.cold_composite), strict=True):
        sides = [duty for duty in duties if duty.kind == kind]
        if table and (modelled := composite(sides, kind)):
            stated = Curve(table).with_duty(modelled.duty)
            correction = _correction(modelled, stated, sides)
            for duty in (duty for duty in sides if duty.basis.method != "tabulated"):
                curve = _corrected(duty, correction) if sides[1:] else stated
                curve = curve.with_ends(duty.curve.supply, duty.curve.target)
                fractions = duty.curve.carried_to(curve, duty.vapour_fractions)
                redrawn[duty.name] = replace(duty, curve=curve, vapour_fractions=fractions, basis=Basis("tabulated"))
    return [redrawn.get(duty.name, duty) for duty in duties]


def _correction(modelled: Curve, stated: Curve, sides: Sequence[Duty]) -> dict[float, float]:
    """For temperatures of the modelled composite, the simulator's at the same heat. The streams' ends stay put."""
    ends = sorted({end for duty in sides for end in (duty.curve.supply, duty.curve.target)})
    pairs = ((modelled.temperature_at(heat), temperature) for heat, temperature in stated.points)
    between_the_same_ends = {old: new for old, new in pairs if bisect(ends, old) == bisect(ends, new)}
    return dict(sorted((between_the_same_ends | {end: end for end in ends}).items()))


def _corrected(duty: Duty, correction: dict[float, float]) -> Curve:
    curve = duty.curve.held(duty.kind)
    coldest, hottest = sorted((curve.supply, curve.target))
    added = ((curve.heat_until(t, duty.kind, inclusive=False), t) for t in correction if coldest < t < hottest)
    points = sorted((*curve.points, *added), key=lambda point: (point[0], direction(duty.kind) * point[1]))
    return Curve.through((heat, float(np.interp(t, list(correction), list(correction.values())))) for heat, t in points)


def matches(unit: MultiStreamExchanger, duties: Sequence[Duty]) -> Iterator[Exchanger]:
    """From the hot end. What the hot streams give beyond what the cold ones take is shared out as a loss."""
    sides = [[duty for duty in duties if duty.kind == kind] for kind in KINDS]
    if not all(sides):
        return
    hot, cold = map(_Composite, sides)
    for zone, (start, end) in enumerate(_zones(hot, cold, 0.0, 1.0, _MOST_HALVINGS), 1):
        givers, takers = hot.between(start, end), cold.between(start, end)
        given, taken = (sum(curve.duty for _, curve in each) for each in (givers, takers))
        for (giver, hot_part), (taker, cold_part) in product(givers, takers):
            gives, takes = hot_part.duty * cold_part.duty / taken, cold_part.duty * hot_part.duty / given
            name = f"{unit.name} zone {zone}, {giver.inlet} to {taker.inlet}"
            yield Exchanger(name, giver.name, taker.name, takes, gives - takes, unit=unit.label, zone=zone)


class _Composite:
    """The duties of one kind. A position is a share of their whole heat, counted from the hot end."""

    def __init__(self, duties: Sequence[Duty]) -> None:
        self._kind = duties[0].kind
        self._sides = [(duty, duty.curve.held(self._kind)) for duty in duties]
        self._whole = Curve.in_parallel((curve for _, curve in self._sides), self._kind)

    @property
    def entries(self) -> list[float]:
        """The positions at which a stream comes in or goes out."""
        ends = ((end, last) for _, curve in self._sides for end, last in ((curve.supply, False), (curve.target, True)))
        return [
            self._from_supply(self._whole.heat_until(t, self._kind, inclusive=last) / self._whole.duty)
            for t, last in ends
        ]

    def stretch(self, start: float, end: float) -> Curve:
        return self._whole.between(*sorted(self._from_supply(each) * self._whole.duty for each in (start, end)))

    def between(self, start: float, end: float) -> list[tuple[Duty, Curve]]:
        """Each duty that has heat there, with that part of its curve."""
        first, last = map(self._heats_at, sorted(map(self._from_supply, (start, end))))
        parts = zip(self._sides, first, last, strict=True)
        return [(duty, curve.between(a, b)) for (duty, curve), a, b in parts if b > a]

    def _from_supply(self, position: float) -> float:
        return position if self._kind == "hot" else 1 - position

    def _heats_at(self, share: float) -> list[float]:
        """The kW that each stream has passed by then. Streams that boil at that very temperature share in step."""
        heat = share * self._whole.duty
        temperature = self._whole.temperature_at(heat)
        before, after = (
            [curve.heat_until(temperature, self._kind, inclusive=inclusive) for _, curve in self._sides]
            for inclusive in (False, True)
        )
        latent = sum(after) - sum(before)
        boiled = (heat - sum(before)) / latent if latent else 0.0
        heats = (a + boiled * (b - a) for a, b in zip(before, after, strict=True))
        return [_snapped(heat, curve.duty) for heat, (_, curve) in zip(heats, self._sides, strict=True)]


def _snapped(heat: float, duty: float) -> float:
    return 0.0 if heat < _SLIVER * duty else duty if heat > (1 - _SLIVER) * duty else heat


def _zones(hot: _Composite, cold: _Composite, start: float, end: float, halvings: int) -> Iterator[tuple[float, float]]:
    """As few as keep every match feasible. A cut is made where a stream enters or leaves, if one does."""
    closest = approach(hot.stretch(start, end), cold.stretch(start, end)).closest
    pairs = product(hot.between(start, end), cold.between(start, end))
    needed = closest - (1 - _SHARE_OF_THE_APPROACH) * abs(closest)
    entries = [each for each in (*hot.entries, *cold.entries) if start + _LEAST_ZONE < each < end - _LEAST_ZONE]
    can_be_cut = (halvings or entries) and end - start >= 2 * _LEAST_ZONE
    if not can_be_cut or all(approach(giver, taker).closest >= needed for (_, giver), (_, taker) in pairs):
        yield start, end
        return
    middle = (start + end) / 2
    cut = min(entries, key=lambda each: abs(each - middle), default=middle)
    for part in ((start, cut), (cut, end)):
        yield from _zones(hot, cold, *part, halvings if entries else halvings - 1)
