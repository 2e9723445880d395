"""The loads and split fractions that make a given structure cheapest to run.

With the fractions held, positions are linear in the loads, and `Boundary` makes the approach linear too. The fractions
are then moved by small steps, and a step is kept only if the loads, settled again, do better.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from flowpinch.model.network import Exchanger, Network
from flowpinch.pinch.cascade import Floats
from flowpinch.pinch.networks.boundary import Boundary, Row
from flowpinch.pinch.networks.brief import KINDS, Brief
from flowpinch.pinch.networks.linear import minimise
from flowpinch.pinch.networks.positions import Variables
from flowpinch.pinch.networks.rating import stretches

_BREACH = 1e3
"""What it costs to break an approach, beside 1 for the dearest load."""
_UPHEAVAL = 1e-5
"""What it costs to move a load or a fraction, so that none moves for nothing."""
_NO_GAIN, _NO_BREACH, _NO_LOAD = 1e-8, 1e-9, 1e-9
_LEAST_FRACTION = 0.01
_FIRST_RADIUS, _LEAST_RADIUS = 0.2, 2e-3
_SETTLINGS, _FRACTION_STEPS = 8, 14


class Tuner:
    def __init__(self, brief: Brief) -> None:
        self.brief = brief
        self.work = 0.0
        """About a millisecond a unit. Searches stop by this and not by the clock, so that they can be repeated."""
        self._boundaries: dict[tuple[str, str, float], Boundary | None] = {}
        self._today = {each.name: each.duty for each in brief.today.exchangers} if brief.today else {}
        self._placed = stretches(brief, brief.today) if brief.today else {}
        self._reach = dict.fromkeys(brief.stream, 1.0)
        for exchanger in brief.today.exchangers if brief.today else ():
            for kind, stretch in zip(KINDS, self._placed[exchanger.name], strict=True):
                if stretch:
                    stream = brief.stream[exchanger.side(kind)]
                    self._reach[stream.name] = max(self._reach[stream.name], stretch.end / stream.duty)

    def tuned(
        self, network: Network, prices: Mapping[str, float], *, wanted: Collection[str] = (), near_today: bool = False
    ) -> Network | None:
        """None if no loads keep every approach. `prices` are for a kW of each heater and cooler, by name.

        Idle exchangers stay in the network with no duty. One that is `wanted` has room made for it.
        Of equally cheap loads, it takes those nearest to the network's own, or to today's.
        """
        anchors = [self._today.get(each.name, 0.0) if near_today else each.duty for each in network.exchangers]
        return _Tuning(self, network, prices, wanted, np.array(anchors)).best()

    def boundary(self, exchanger: Exchanger) -> Boundary | None:
        key = exchanger.hot, exchanger.cold, self.brief.least_approach(exchanger)
        if key not in self._boundaries:
            hot, cold = (self.brief.profile(exchanger.side(kind), kind) for kind in KINDS)
            reach = self._reach.get(exchanger.hot, 1.0), self._reach.get(exchanger.cold, 1.0)
            self._boundaries[key] = Boundary(hot, cold, key[2], reach) if hot and cold else None
        return self._boundaries[key]

    def limits(self, exchanger: Exchanger) -> list[Row]:
        """What holds besides the approach: no branch runs past its target, and a fixed exchanger comes no further."""
        rows: list[Row] = []
        for side, kind in enumerate(KINDS):
            if stream := self.brief.stream.get(exchanger.side(kind)):
                furthest = {2 * side + 1: self._reach[stream.name]}
                if exchanger.name in self.brief.fixed and (today := self._placed[exchanger.name][side]):
                    furthest = {2 * side: today.start / stream.duty, 2 * side + 1: today.end / stream.duty}
                rows += ((n == 0, n == 1, n == 2, n == 3, most) for n, most in furthest.items())
        return rows


class _Point(NamedTuple):
    values: Floats
    cost: float
    breach: float


class _Tuning:
    def __init__(
        self, tuner: Tuner, network: Network, prices: Mapping[str, float], wanted: Collection[str], anchors: Floats
    ) -> None:
        self._tuner, self._variables = tuner, Variables(tuner.brief, network)
        variables, exchangers = self._variables, network.exchangers
        self._fixed = np.array([each.name in tuner.brief.fixed for each in exchangers])
        self._boundaries = [
            None if fixed else tuner.boundary(each) for each, fixed in zip(exchangers, self._fixed, strict=True)
        ]
        self._limits = [
            [] if boundary else tuner.limits(each) for each, boundary in zip(exchangers, self._boundaries, strict=True)
        ]
        self._costs = np.zeros(len(variables.start))
        self._costs[: variables.loads] = [prices.get(each.name, 0.0) for each in exchangers] * variables.scales
        self._costs /= np.abs(self._costs).max() or 1.0
        self._anchors = np.concatenate((anchors / variables.scales, variables.start[variables.loads :]))
        self._sums = np.zeros((len(variables.splits), len(variables.start)))
        for row, split in enumerate(variables.splits):
            self._sums[row, split] = 1.0
        # A stream that is served but for its file's rounding stays as it is.
        served = variables.shares @ variables.start
        balances = np.where(np.abs(served - 1) < 1e-3, served, 1.0) if tuner.brief.today else np.ones(len(served))
        self._totals = np.concatenate((balances, self._sums @ variables.start))
        self._wanted = np.array([each.name in wanted for each in exchangers])
        self._upheaval = np.full(len(variables.start), _UPHEAVAL)
        self._upheaval[: variables.loads] *= variables.scales / variables.scales.max()
        self._came_from = variables.positions(variables.start)[..., -1].tolist()

    def best(self) -> Network | None:
        best, radius = self._settled(self._variables.start, first=True), _FIRST_RADIUS
        for _ in range(_FRACTION_STEPS if best and self._variables.splits else 0):
            assert best is not None
            hoped = self._step(best.values, radius)
            if hoped is None or hoped.cost > best.cost - max(_NO_GAIN, 1e-5 * (not best.breach)):
                break
            # What a step can't mend even on paper, and at its full length, further steps seldom do.
            if hoped.breach > 0.9 * best.breach > 0:
                break
            trial = self._settled(hoped.values)
            if trial and trial.cost < best.cost:
                best = trial
            elif (radius := radius / 4) < _LEAST_RADIUS:
                break
        return None if best is None or best.breach else self._variables.network(best.values)

    def _settled(self, values: Floats, *, first: bool = False) -> _Point | None:
        point = None
        for _ in range(_SETTLINGS):
            if (better := self._step(values, 0.0, first=first and point is None)) is None:
                break
            stalled = point is not None and better.cost > point.cost - _NO_GAIN
            point, values = better, better.values
            if stalled or self._is_exact(values):
                break
        return point

    def _is_exact(self, values: Floats) -> bool:
        """One programme is enough where every boundary is concave and no exchanger has fallen idle."""
        loads = values[: self._variables.loads]
        return all(b is None or (b.is_concave and load > 0) for b, load in zip(self._boundaries, loads, strict=True))

    def _step(self, values: Floats, radius: float, *, first: bool = False) -> _Point | None:
        """One linear programme, with each fraction free by `radius`."""
        loads, width = self._variables.loads, len(values)
        positions = self._variables.positions(values)
        came_from, self._came_from = self._came_from, positions[..., -1].tolist()
        rows: list[Row] = []
        owners: list[int] = []
        least = np.concatenate((np.zeros(loads), np.maximum(values[loads:] - radius, _LEAST_FRACTION)))
        least[loads:] = np.minimum(least[loads:], values[loads:])
        most = np.concatenate((np.full(loads, np.inf), values[loads:] + radius))
        for index, (at, boundary) in enumerate(zip(self._came_from, self._boundaries, strict=True)):
            own = list(boundary.rows(at, came_from[index])) if boundary else self._limits[index]
            if boundary and not values[index] and not (first and (self._wanted[index] or _holds(own, at))):
                most[index] = 0.0
            else:
                rows += own
                owners += [index] * len(own)
        held = np.flatnonzero(self._fixed)
        least[held] = most[held] = self._variables.start[held]
        table = np.array(rows, np.float64).reshape(-1, 5)
        limits = np.einsum("rp,rpv->rv", table[:, :4], positions[owners])
        slopes, room = limits[:, :-1], table[:, 4] - limits[:, -1]
        self._tuner.work += 0.45 + len(rows) / 120 + len(rows) * loads / 6000

        # The columns are each variable's rise from its anchor, its fall, and each exchanger's breach.
        anchors, equalities = self._anchors, np.vstack((self._variables.shares, self._sums))
        matrix = np.zeros((len(slopes) + len(equalities), 2 * width + loads))
        matrix[:, :width] = np.vstack((slopes, equalities))
        matrix[:, width : 2 * width] = -matrix[:, :width]
        matrix[np.arange(len(owners)), 2 * width + np.array(owners, np.intp)] = -1.0
        tops = np.concatenate((room + slopes @ (values - anchors), self._totals - equalities @ anchors))
        bottoms = np.concatenate((np.full(len(slopes), -np.inf), tops[len(slopes) :]))
        costs = np.concatenate((self._upheaval + self._costs, self._upheaval - self._costs, np.full(loads, _BREACH)))
        bounds = (
            np.concatenate((least - anchors, anchors - most, np.zeros(loads))).clip(min=0),
            np.concatenate((most - anchors, anchors - least, np.full(loads, np.inf))).clip(min=0),
        )
        solution = minimise(costs, bounds, matrix, (bottoms, tops))
        if solution is None:
            return None
        found = anchors + solution[:width] - solution[width : 2 * width]
        found[:loads][found[:loads] < _NO_LOAD] = 0.0
        breach = float(solution[2 * width :].sum())
        return _Point(found, float(costs @ solution), breach if breach > _NO_BREACH else 0.0)


def _holds(rows: list[Row], at: list[float]) -> bool:
    return all(sum(w * x for w, x in zip(row, at, strict=False)) <= row[4] + _NO_BREACH for row in rows)
