"""As few of a simulator's pressure-enthalpy flashes as will draw a curve, with its bubble and dew points."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from flowpinch.model.immutable import immutable
from flowpinch.properties.heating_curve import FLAT_K, LEAST_SHARE, MAX_DEPTH, is_smooth, pressure_effect_K
from flowpinch.properties.phases import PropertyError

_AT_THE_BOUNDARY = 1e-4
"""A vapour fraction this near to 0 or 1 marks a bubble or dew point. So little latent heat moves no target."""
_MOST_SETBACK_K = 5.0
"""A flash that just misses a phase is out by less. A curve is held level over such a setback, which is safe."""
_MOST_PROBES = 30
"""In one search. Halving alone comes down to a billionth of the range in so many."""
_FIRST_STRIDE_KJ_KG = 20.0
"""5 K of water, or 20 K of air."""
_FURTHEST_KJ_KG = 20_000.0
"""That heats hydrogen, which takes most, by over 1000 K."""
_OVERSHOOT_K = 10.0
"""How far a search may end past its goal. Much further, the fluid might freeze or leave its model's range."""


class Flashed(NamedTuple):
    """In kJ/kg, bar and °C, and by moles."""

    enthalpy: float
    pressure: float
    temperature: float
    vapour_fraction: float

    @property
    def is_one_phase(self) -> bool:
        return self.vapour_fraction in (0, 1)

    def towards(self, other: Flashed, share: float) -> Flashed:
        return Flashed(*(own + share * (its - own) for own, its in zip(self, other, strict=True)))


Flasher = Callable[[float, float], Flashed]
"""At a pressure and an enthalpy. It raises PropertyError where it fails."""


def sampled(flash: Flasher, start: Flashed, end: Flashed) -> list[Flashed]:
    """From `start` to `end`, with the pressure in step with the enthalpy.

    >>> def water(bar, h):  # 4 kJ/(kg K) up to 100 °C, and then 2000 kJ/kg to boil
    ...     return Flashed(h, bar, min(h / 4, 100), max(h - 400, 0) / 2000)
    >>> knee = sampled(water, water(1, 80), water(1, 1400))[-2]
    >>> round(knee.enthalpy), knee.temperature, knee.vapour_fraction
    (400, 100, 0.0)
    """
    sampler = _Sampler(flash, LEAST_SHARE * abs(end.enthalpy - start.enthalpy))
    return [start, *sampler.across_phases(start, end), end]


def disagree(a: Flashed, b: Flashed) -> bool:
    """Heat is added between them, yet the temperature falls by more than their pressures could explain."""
    lower, higher = sorted((a, b))
    return lower.temperature - higher.temperature > _MOST_SETBACK_K + pressure_effect_K(a.pressure, b.pressure)


def first_past(flash: Flasher, start: Flashed, direction: int, is_past: Callable[[Flashed], bool]) -> Flashed:
    """A state a little beyond a goal, at the pressure of `start`: in doubling strides, and then back by halves."""
    near, stride, too_far = start, _FIRST_STRIDE_KJ_KG, None
    for _ in range(_MOST_PROBES):
        enthalpy = near.enthalpy + direction * stride if too_far is None else (near.enthalpy + too_far) / 2
        if abs(enthalpy - start.enthalpy) > _FURTHEST_KJ_KG:
            break
        probe = None
        with suppress(PropertyError):
            probe = flash(start.pressure, enthalpy)
        if probe and not is_past(probe):
            near, stride = probe, 2 * stride
        elif probe and abs(probe.temperature - near.temperature) <= _OVERSHOOT_K:
            return probe
        else:
            too_far = enthalpy
    raise PropertyError("the simulator's flash does not reach that state")


@immutable
class _Sampler:
    flash: Flasher
    least_step: float
    """kJ/kg."""

    def across_phases(self, a: Flashed, b: Flashed) -> list[Flashed]:
        """The states between `a` and `b`: the phase boundaries first, and then each zone by itself."""
        boundaries: list[Flashed] = []
        if a.vapour_fraction != b.vapour_fraction and (a.is_one_phase or b.is_one_phase):
            inside = self._in_two_phases(a, b)
            found = (self._boundary(end, inside) for end in (a, b) if inside and end.is_one_phase)
            boundaries = [each for each in found if self._are_apart(a, each) and self._are_apart(each, b)]
        if boundaries[1:] and not self._are_apart(*boundaries):
            del boundaries[1]
        states: list[Flashed] = []
        for first, last in zip([a, *boundaries], [*boundaries, b], strict=True):
            states += (*self._within_a_zone(first, last, float("inf"), 0), last)
        return states[:-1]

    def _within_a_zone(self, a: Flashed, b: Flashed, outer_bow: float, depth: int) -> list[Flashed]:
        span = abs(b.temperature - a.temperature)
        if depth > MAX_DEPTH or not self._are_apart(a, b) or (span < FLAT_K and a.pressure == b.pressure):
            return []
        middle = self._at(a, b, 0.5)
        bow = abs(middle.temperature - (a.temperature + b.temperature) / 2)
        if is_smooth(bow, outer_bow, span) or disagree(a, middle) or disagree(middle, b):
            return [middle]
        return [
            *self._within_a_zone(a, middle, bow, depth + 1),
            middle,
            *self._within_a_zone(middle, b, bow, depth + 1),
        ]

    def _in_two_phases(self, a: Flashed, b: Flashed) -> Flashed | None:
        """There is no such state where a fluid above its critical pressure only changes its name."""
        while a.is_one_phase and b.is_one_phase:
            if not self._are_apart(a, b):
                return None
            middle = self._at(a, b, 0.5)
            a, b = (middle, b) if middle.vapour_fraction == a.vapour_fraction else (a, middle)
        return b if a.is_one_phase else a

    def _boundary(self, outside: Flashed, inside: Flashed) -> Flashed:
        """By the secant method on the vapour fraction, which for a pure fluid is straight in the enthalpy.

        Only states in two phases can steer it, so until there are two of those, or after a miss, it halves.
        """
        limit, earlier = outside.vapour_fraction, None
        for _ in range(_MOST_PROBES):
            gap = abs(inside.vapour_fraction - limit)
            if gap <= _AT_THE_BOUNDARY or not self._are_apart(inside, outside):
                break
            share = 0.5
            if earlier and (closed := abs(earlier.vapour_fraction - limit) - gap) > 0:
                step = (gap - _AT_THE_BOUNDARY / 2) / closed * (inside.enthalpy - earlier.enthalpy)
                share = min(step / (outside.enthalpy - inside.enthalpy), 0.999)
            probe = self._at(inside, outside, share)
            if probe.is_one_phase:
                outside, earlier = probe, earlier if share == 0.5 else None
            else:
                inside, earlier = probe, inside
        return inside._replace(vapour_fraction=float(limit)) if gap <= _AT_THE_BOUNDARY else outside

    def _at(self, a: Flashed, b: Flashed, share: float) -> Flashed:
        enthalpy, pressure, *_ = a.towards(b, share)
        return self.flash(pressure, enthalpy)

    def _are_apart(self, a: Flashed, b: Flashed) -> bool:
        return abs(b.enthalpy - a.enthalpy) > self.least_step
