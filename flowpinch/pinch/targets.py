"""Energy targets, pinches and composite curves, read off the cascade."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from flowpinch.model.curve import KINDS, Curve, Point
from flowpinch.model.errors import InputError
from flowpinch.model.problem import DEFAULT_DT_MIN, Stream
from flowpinch.model.record import HOTTEST_C, LARGEST, ZERO_CELSIUS
from flowpinch.model.table import Table
from flowpinch.pinch.cascade import TICKS_PER_KELVIN, Cascade, Floats, Segments, ticks
from flowpinch.pinch.results import Composites, Pinch, Targets

_SHAPE = "Give each stream as three numbers: supply °C, target °C and duty kW."


def find_targets(streams: Sequence[Stream], dt_min: float) -> Targets:
    """The minimum utilities, in kW. The least heating is what lifts the cascade's lowest point to zero.

        Q_hot = −min(cascade)        Q_cold = Q_hot + cascade at the bottom

    That lowest point is the pinch. Source: Linnhoff March (1998), section 4.2.

    >>> from flowpinch.model.curve import Curve
    >>> product = Stream("product", "hot", Curve.straight(150, 50, 200))
    >>> feed = Stream("feed", "cold", Curve.straight(80, 160, 240))
    >>> targets = find_targets([product, feed], dt_min=10)
    >>> round(targets.hot_utility), round(targets.cold_utility), targets.pinches[0].hot
    (120, 80, 90.0)
    """
    return targets_of(Segments.of(streams), dt_min)


def targets_of(segments: Segments, dt_min: float) -> Targets:
    """As `find_targets`, for streams that are already gathered."""
    cascade = segments.cascade(dt_min)
    if not len(cascade.temperatures):
        return Targets(float(dt_min), 0.0, 0.0, 0.0, Table(), None)
    negligible = segments.negligible_heat
    lowest = float(cascade.flows.min())
    is_zero = cascade.flows - lowest <= negligible
    zero_above, zero_below = is_zero[::2], is_zero[1::2]

    def at_level(level: int) -> Pinch:
        return pinch_at(float(cascade.temperatures[level]), dt_min, latent_above=not zero_above[level])

    pinches = Table(at_level(level) for level in _pinch_levels(zero_above, zero_below))
    cold_utility = float(cascade.just_below[-1]) - lowest
    recovery = float(np.maximum(segments.surplus, 0.0).sum()) - cold_utility
    return Targets(
        dt_min=float(dt_min),
        hot_utility=0.0 if zero_above[0] else -lowest,
        cold_utility=0.0 if zero_below[-1] else cold_utility,
        heat_recovery=recovery if recovery > negligible else 0.0,
        pinches=pinches,
        divide=pinches[0] if pinches else at_level(0 if zero_above[0] else -1),
    )


def _pinch_levels(zero_above: NDArray[np.bool_], zero_below: NDArray[np.bool_]) -> list[int]:
    """Where no heat flows, less the inside of a stretch of no flow and any end that needs no utility."""
    pinched = zero_above | zero_below
    idle_interval = zero_below[:-1] & zero_above[1:]
    pinched[1:-1] &= ~(idle_interval[:-1] & idle_interval[1:])
    pinched[0] &= not zero_above[0]
    pinched[-1] &= not zero_below[-1]
    return list(map(int, pinched.nonzero()[0]))


def pinch_at(shifted: float, dt_min: float, *, latent_above: bool) -> Pinch:
    hot, cold = (ticks(shifted + side * dt_min / 2) / TICKS_PER_KELVIN for side in (1, -1))
    return Pinch(shifted, hot, cold, latent_above)


def composites(streams: Sequence[Stream], dt_min: float) -> Composites:
    """Each composite is the cascade of one kind of stream; the grand composite is that of both, with hot utility.

    Source: Linnhoff March (1998), section 4.1 and 5.1.
    """
    segments = Segments.of(streams)
    grand = grand_composite(segments, dt_min)
    cooling = grand[0][0] if grand else 0.0
    hot, cold = unshifted_composites(segments, cooling)
    return Composites(
        hot=hot,
        cold=cold,
        shifted_hot=_composite(segments.only("hot").cascade(dt_min), start=0.0),
        shifted_cold=_composite(segments.only("cold").cascade(dt_min), start=cooling),
        grand=grand,
    )


def unshifted_composites(segments: Segments, cooling: float) -> tuple[tuple[Point, ...], tuple[Point, ...]]:
    """The hot curve, and the cold one, which starts at the `cooling` target."""
    hot, cold = (segments.only(kind).unshifted_cascade() for kind in KINDS)
    return _composite(hot, start=0.0), _composite(cold, start=cooling)


def _composite(cascade: Cascade, start: float) -> tuple[Point, ...]:
    flows = cascade.flows[::-1]
    return _points(start + np.abs(flows - flows[:1]), cascade)


def grand_composite(segments: Segments, dt_min: float) -> tuple[Point, ...]:
    cascade = segments.cascade(dt_min)
    flows = cascade.flows[::-1] - cascade.flows.min(initial=0.0)
    return _points(np.where(flows > segments.negligible_heat, flows, 0.0), cascade)


def _points(heats: Floats, cascade: Cascade) -> tuple[Point, ...]:
    temperatures = cascade.temperatures[::-1].repeat(2)
    return Curve.through(zip(heats.tolist(), temperatures.tolist(), strict=True)).points


def targets(streams: Iterable[Sequence[float]], dt_min: float = DEFAULT_DT_MIN) -> Targets:
    """Each row is (supply °C, target °C, duty kW), for a stream or one of its segments.

    The temperatures say whether it is hot or cold. Where they are equal, a duty below zero is heat given up.

    >>> targets([(150, 50, 200), (100, 100, 300)], dt_min=10).hot_utility
    220.0
    """
    try:
        rows = np.array(streams if isinstance(streams, np.ndarray) else list(streams), np.float64)
    except (TypeError, ValueError):
        raise InputError(_SHAPE) from None
    if rows.size and rows.shape[1:] != (3,):
        raise InputError(_SHAPE)
    if not 0 <= dt_min <= HOTTEST_C:
        raise InputError(f"The minimum approach is {dt_min:g} K. Give a value of 0 or more.")
    supply, target, duty = rows.reshape(-1, 3).T
    hot_end, cold_end = np.maximum(supply, target), np.minimum(supply, target)
    sound = (cold_end > -ZERO_CELSIUS) & (hot_end <= HOTTEST_C) & (np.abs(duty) <= LARGEST)
    sound &= (duty >= 0) | (supply >= target)
    if not sound.all():
        row = int(np.argmin(sound))
        raise InputError(f"streams[{row}] is {tuple(rows[row].tolist())}, which no real stream can be. {_SHAPE}")
    surplus = np.where(supply > target, np.abs(duty), -duty)
    kept = surplus != 0
    return targets_of(Segments(hot_end[kept], cold_end[kept], surplus[kept], np.full(kept.sum(), np.nan)), dt_min)
