"""Phase equilibrium at one temperature and pressure, by successive substitution.

    K_i = φ_i(liquid) / φ_i(vapour)        Σ z_i (K_i − 1) / (1 + β (K_i − 1)) = 0

The K-values give the vapour fraction β and new compositions, and those give new K-values. Source: the `rachford_rice`
module of the chemicals library.

Every candidate phase is carried along, present or not. An absent one converges to the composition that comes nearest to
forming, so the stability test and the flash are one iteration.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from operator import mul, sub, truediv

from flowpinch.properties.phases import Conditions, PhaseKind, PropertyError, Vector, largest_gap, normalised, weighted

EXACT = 1e-5
"""The last change in ln φ. By Trouton's rule, that is under a thousandth of a kelvin in a boiling point."""
FOR_A_SAMPLE = 2e-4
"""The same, for a point inside a curve. It is under a hundredth of a kelvin, where the curve is drawn to a fifth."""
_GOOD_ENOUGH = 2e-3
"""What is accepted when the iterations run out, as they do near a critical point. It is under a tenth of a kelvin."""
_OF_THE_WAY_LEFT = 0.1
"""A flash that only steers the search for a phase boundary needs ln φ to this share of the distance still to go."""
_ALIKE = 1e-3
"""A vapour and a liquid whose ln φ all agree to this may be one phase."""
_ONE_LIQUID = 0.03
"""The same for two liquids, which are then about to merge, and whose heat of mixing is next to none."""
_MAX_ITERATIONS = 150
"""A flash takes about ten. One that needs more than this is near a critical point, and gains little from going on."""
_ACCELERATE_EVERY = 4
"""Iterations. After a jump, it takes a few plain steps before their ratio is steady again."""
_LARGEST_LN_RATIO = 150.0
"""K-values are held within e to this power, so that their squares do not overflow."""
_LAST_NEWTON_STEP = 1e-4
"""Relative. Newton's method squares its error, so a step this small leaves about 1e-8."""
_LEAST_SHARE = 1e-15
"""Of the moles, for a phase that is present."""
_THE_OTHERS = (1, 2), (0, 2), (0, 1)
"""For each of three phases."""


@dataclass(slots=True)
class ModelPhase:
    """It is never changed. A flash makes so many that freezing it would show."""

    kind: PhaseKind
    fractions: Vector
    share: float = 0.0
    """Of the moles."""
    supersaturation: float = 0.0
    """Below zero for a phase that can't form, and zero where it just can."""

    def with_share(self, share: float) -> ModelPhase:
        return ModelPhase(self.kind, self.fractions, share)


def flash_tp(
    conditions: Conditions, feed: Vector, candidates: Sequence[ModelPhase], incipient: int = 0, within: float = EXACT
) -> list[ModelPhase]:
    """Bring `candidates` to equilibrium. The last `incipient` of them are followed, but never given any moles.

    Candidates that turn out to be the same phase come back as one.
    """
    if len(candidates) == 1:
        return [ModelPhase(candidates[0].kind, feed, 1.0)]
    if len(candidates) == 2:
        return _flash_two_phases(conditions, feed, candidates[0], candidates[1], incipient, within)
    if len(candidates) > 3:
        raise PropertyError("it would form more than two liquids")
    phases = list(candidates)
    logs = last_logs = _ln_phis(conditions, phases)
    for iteration in range(1, _MAX_ITERATIONS + 1):
        phases = _distribute_three(feed, phases, logs, incipient)
        new_logs = _ln_phis(conditions, phases)
        if twins := _twins(conditions, phases, new_logs):
            return _flash_without_twin(conditions, feed, phases, twins, incipient)
        changes = list(map(largest_gap, new_logs, logs))
        watched = [(phases[-1], max(changes))] if incipient else zip(phases, changes)
        if all(_has_converged(phase, change, iteration, incipient, within) for phase, change in watched):
            return phases
        if iteration % _ACCELERATE_EVERY == 0:
            new_logs = _extrapolated(new_logs, logs, last_logs)
        logs, last_logs = new_logs, logs
    if max(changes) < _GOOD_ENOUGH:
        return phases
    raise PropertyError("a flash did not converge")


def _flash_two_phases(
    conditions: Conditions, feed: Vector, first: ModelPhase, second: ModelPhase, incipient: int, within: float
) -> list[ModelPhase]:
    """The usual case, in which only the ratios between two phases need be followed."""
    ln_phi = conditions.ln_fugacity_coefficients
    x, y = first.fractions, second.fractions
    of_x, of_y = ln_phi(first.kind, x), ln_phi(second.kind, y)
    logs = last_logs = list(map(sub, of_x, of_y))
    for iteration in range(1, _MAX_ITERATIONS + 1):
        first, second = distribute_pair(feed, first, second, logs, incipient)
        # A phase that is alone is the feed itself, from one iteration to the next.
        if first.fractions is not x:
            of_x = ln_phi(first.kind, x := first.fractions)
        if second.fractions is not y:
            of_y = ln_phi(second.kind, y := second.fractions)
        new_logs = list(map(sub, of_x, of_y))
        if abs(new_logs[0]) < _ONE_LIQUID and _are_one(conditions, first, second, max(map(abs, new_logs))):
            return _flash_without_twin(conditions, feed, [first, second], (0, 1), incipient)
        change = largest_gap(new_logs, logs)
        if _has_converged(second if first.share else first, change, iteration, incipient, within):
            return [first, second]
        if iteration % _ACCELERATE_EVERY == 0:
            new_logs = list(_extrapolated([new_logs], [logs], [last_logs])[0])
        logs, last_logs = new_logs, logs
    if change < _GOOD_ENOUGH:
        return [first, second]
    raise PropertyError("a flash did not converge")


def distribute_pair(
    feed: Vector, first: ModelPhase, second: ModelPhase, logs: Vector, incipient: int = 0
) -> tuple[ModelPhase, ModelPhase]:
    """Share out the feed. `logs` are those of the second phase's fractions over the first's.

    The search starts from the shares that the phases have. It is for the smaller share, since a trace of a phase would
    be lost in rounding the larger.
    """
    ratios, sum_of_y, sum_of_x = _exponentials(logs), 0.0, 0.0
    for z, ratio in zip(feed, ratios):
        sum_of_y += z * ratio
        sum_of_x += z / ratio
    if incipient or sum_of_y <= 1.0:
        return ModelPhase(first.kind, feed, 1.0), _absent(second.kind, list(map(mul, feed, ratios)))
    if sum_of_x <= 1.0:
        return _absent(first.kind, list(map(truediv, feed, ratios))), ModelPhase(second.kind, feed, 1.0)
    if second.share <= first.share and (other := _rachford_rice(feed, ratios, second.share)) < 0.5:
        own = 1 - other
    elif (own := _rachford_rice(feed, [1 / ratio for ratio in ratios], first.share)) < 0.5:
        other = 1 - own
    else:
        own = 1 - (other := _rachford_rice(feed, ratios, 0.5))
    x, y = [], []
    for z, ratio in zip(feed, ratios):
        x.append(fraction := z / (own + other * ratio))
        y.append(fraction * ratio)
    return ModelPhase(first.kind, x, own), ModelPhase(second.kind, y, other)


def _exponentials(logs: Vector) -> list[float]:
    if math.hypot(*logs) > _LARGEST_LN_RATIO:
        logs = [max(min(value, _LARGEST_LN_RATIO), -_LARGEST_LN_RATIO) for value in logs]
    return list(map(math.exp, logs))


def _absent(kind: PhaseKind, amounts: Vector) -> ModelPhase:
    total = sum(amounts)
    return ModelPhase(kind, [amount / total for amount in amounts], 0.0, math.log(total))


def _has_converged(phase: ModelPhase, change: float, iteration: int, incipient: int, within: float) -> bool:
    """A phase that is far from forming need not converge. Some never would: they hop between a cubic's roots."""
    if phase.share:
        return change < within
    if incipient:
        return change < max(within, _OF_THE_WAY_LEFT * abs(phase.supersaturation))
    return change < max(within, -0.01 * phase.supersaturation) or (iteration > 30 and phase.supersaturation < -0.5)


def _ln_phis(conditions: Conditions, phases: Sequence[ModelPhase]) -> list[Vector]:
    return [conditions.ln_fugacity_coefficients(phase.kind, phase.fractions) for phase in phases]


def _rachford_rice(feed: Vector, ratios: Vector, start: float) -> float:
    """The share s at which Σ z (K − 1)/(1 + s (K − 1)) is zero, or a half if it is more. It is known to be above zero.

    Times the distance to its nearest pole the sum is concave, so Newton's method overshoots once at most.

    >>> round(_rachford_rice([0.25, 0.75], [4.0, 0.5], start=0.4), 8)  # 0.75 / (1 + 3s) = 0.375 / (1 − s/2)
    0.25
    """
    share, pole = start if 0.0 < start < 0.5 else 0.5, 1.0 / (1.0 - max(ratios))
    for _ in range(100):
        value = slope = 0.0
        for z, ratio in zip(feed, ratios):
            term = (ratio - 1.0) / (1.0 + share * (ratio - 1.0))
            value += z * term
            slope -= z * term * term
        if value >= 0.0 and share == 0.5:
            break
        slope += value / (share - pole)
        last, share = share, share - value / slope if slope < 0.0 else 0.5
        if not _LEAST_SHARE < share < 0.5:
            share = 0.5 if share >= 0.5 else _LEAST_SHARE
        if abs(share - last) < _LAST_NEWTON_STEP * share:
            break
    return share


def _distribute_three(
    feed: Vector, phases: Sequence[ModelPhase], logs: Sequence[Vector], incipient: int
) -> list[ModelPhase]:
    """Share out the feed between phases whose ln φ are `logs`. Those that were present last time are tried first."""
    presence = [phase.share or min(phase.supersaturation, 0.0) for phase in phases]
    if not incipient and min(presence) > 0 and (found := _all_three(feed, phases, logs, presence)):
        return found
    for absent in (2,) if incipient else sorted((2, 0, 1), key=presence.__getitem__):
        i, j = _THE_OTHERS[absent]
        found = list(distribute_pair(feed, phases[i], phases[j], list(map(sub, logs[i], logs[j]))))
        main, its_logs = (found[0], logs[i]) if found[0].share > found[1].share else (found[1], logs[j])
        ratios = _exponentials(list(map(sub, its_logs, logs[absent])))
        found.insert(absent, _absent(phases[absent].kind, list(map(mul, main.fractions, ratios))))
        if incipient or found[absent].supersaturation <= 1e-9:
            return found
    return _all_three(feed, phases, logs)


def _all_three(
    feed: Vector, phases: Sequence[ModelPhase], logs: Sequence[Vector], guess: Vector = ()
) -> list[ModelPhase]:
    """Newton's method on the convex −Σ z ln(Σ β/φ), whose least has all three phases present.

    With a `guess` at the shares β, they are not known to be present, and the result is empty if one leaves.
    """
    lowest = list(map(min, *logs))
    inverse_phis = [_exponentials(list(map(sub, lowest, row))) for row in logs]
    a, b, c = guess or (1 / 3, 1 / 3, 1 / 3)
    for _ in range(60):
        slope_1 = slope_2 = curve_11 = curve_12 = curve_22 = 0.0
        rates = []
        for z, first, second, third in zip(feed, *inverse_phis):
            total = a * first + b * second + c * third
            u, v = (first - third) / total, (second - third) / total
            slope_1, slope_2 = slope_1 + z * u, slope_2 + z * v
            curve_11, curve_12, curve_22 = curve_11 + z * u * u, curve_12 + z * u * v, curve_22 + z * v * v
            rates.append((u, v))
        determinant = curve_11 * curve_22 - curve_12**2
        if guess and determinant <= 1e-12 * curve_11 * curve_22:
            return []
        step_1 = (slope_1 * curve_22 - slope_2 * curve_12) / determinant
        step_2 = (slope_2 * curve_11 - slope_1 * curve_12) / determinant
        changes = [u * step_1 + v * step_2 for u, v in rates]
        length = 0.9 / max(-min(changes), 0.9)
        a, b, c = a + length * step_1, b + length * step_2, c - length * (step_1 + step_2)
        if guess and min(a, b, c) <= 0:
            return []
        if max(map(abs, changes)) < _LAST_NEWTON_STEP:
            break
    a, b, c = shares = normalised([max(share, _LEAST_SHARE) for share in (a, b, c)])
    scaled = [z / (a * first + b * second + c * third) for z, first, second, third in zip(feed, *inverse_phis)]
    return [
        ModelPhase(phase.kind, normalised(list(map(mul, scaled, row))), share)
        for phase, row, share in zip(phases, inverse_phis, shares)
    ]


def _extrapolated(logs: Sequence[Vector], before: Sequence[Vector], earlier: Sequence[Vector]) -> list[Vector]:
    """The dominant-eigenvalue method: jump to the sum of the geometric series that the last two steps begin."""
    step, last_step = (list(map(sub, chain(*new), chain(*old))) for new, old in ((logs, before), (before, earlier)))
    ratio = weighted(step, step) / (weighted(step, last_step) or math.inf)
    if not -3 < ratio < 0.999:
        return list(logs)
    reach = min(ratio / (1 - ratio), 0.5 / max(map(abs, step)))
    steps = iter(step)
    return [[value + reach * next(steps) for value in row] for row in logs]


def _flash_without_twin(
    conditions: Conditions, feed: Vector, phases: Sequence[ModelPhase], twins: tuple[int, int], incipient: int
) -> list[ModelPhase]:
    kept, dropped = twins
    rest = [phase for index, phase in enumerate(phases) if index != dropped]
    if phases[kept].kind != phases[dropped].kind:
        rest[kept] = replace(rest[kept], kind=conditions.lone_phase(rest[kept].fractions))
    return flash_tp(conditions, feed, rest, incipient - (dropped >= len(phases) - incipient))


def _twins(conditions: Conditions, phases: Sequence[ModelPhase], logs: Sequence[Vector]) -> tuple[int, int] | None:
    for i, j in reversed(_THE_OTHERS):
        is_near = abs(logs[i][0] - logs[j][0]) < _ONE_LIQUID
        if is_near and _are_one(conditions, phases[i], phases[j], largest_gap(logs[i], logs[j])):
            return i, j
    return None


def _are_one(conditions: Conditions, first: ModelPhase, second: ModelPhase, gap: float) -> bool:
    """A vapour and a liquid can match in composition and in ln φ, and still differ, as at any boiling point."""
    if first.kind == second.kind:
        return gap < _ONE_LIQUID
    return gap < _ALIKE and conditions.has_one_state(first.fractions)
