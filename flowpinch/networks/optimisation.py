"""The loads and split fractions that make a given structure cheapest to run.

Let x and y be how far a hot and a cold stream have come, as shares of their duties. The pairs (x, y) that keep the
approach lie under a falling line with corners, and a counter-current exchanger is a straight cut that must stay under
it. Latent heat makes parts of that line upright, so it is turned by 45°: with u = x − y and v = x + y it is v ≤ φ(u),
and no slope of φ is steeper than 1.

φ is seldom concave. Around any one exchanger it is replaced by constraints that are exact there and safe elsewhere. So
a linear programme over them never breaks the approach, and a few in turn reach a local optimum.

With the fractions held, positions are linear in the loads, and `ApproachBoundary` makes the approach linear too.
The fractions are then moved by small steps, and a step is kept only if the loads, optimised again, do better.
"""

from __future__ import annotations

import bisect
import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from flowpinch.model.curve import KINDS, Curve, Kind
from flowpinch.model.network import Branch, Exchanger, Network, Path, Split, names_on
from flowpinch.networks.rating import served, stretches
from flowpinch.networks.spec import DesignSpec
from flowpinch.networks.structure import splits_on
from flowpinch.pinch.cascade import Floats
from flowpinch.pinch.linear_programme import minimise

Positions = tuple[float, float, float, float]
"""The hot side's inlet and outlet, then the cold side's."""
Constraint = tuple[float, float, float, float, float]
"""The weight of each position, and the most that the weighted sum may be."""

_TINY = 1e-11
"""In shares of a duty. Corners that are closer than this are one."""
_NUDGE = 1e-7
"""In shares of a duty. An end that sits on a corner is moved on by this, to find the edge beyond."""

_COST_OF_VIOLATION = 1e3
"""What it costs to break an approach, beside 1 for the dearest load."""
_COST_OF_MOVING = 1e-5
"""What it costs to move a load or a fraction, so that none moves for nothing."""
_NO_GAIN, _NO_VIOLATION, _NO_LOAD = 1e-8, 1e-9, 1e-9
"""With loads and costs scaled to 1, less than these is the solver's round-off."""
_LEAST_FRACTION = 0.01
"""Of a stream's flow. A smaller branch could not be controlled."""
_FIRST_RADIUS, _LEAST_RADIUS = 0.2, 2e-3
"""The trust region of a split fraction. It shrinks by four at each failed step, to where a valve could not be set
finer.
"""
_LOAD_STEPS, _FRACTION_STEPS = 8, 14
"""The most programmes for one set of fractions, and the most moves of the fractions. Few structures need half of them.
"""


class Variables:
    """First each load, as a share of its smaller stream. Then each branch's fraction, in the order of the paths."""

    def __init__(self, spec: DesignSpec, network: Network) -> None:
        self._spec, self._network = spec, network
        exchangers = network.exchangers
        self.loads = len(exchangers)
        self.scales = np.array([min(stream.duty for stream in spec.streams_of(each)) for each in exchangers])
        self._column = {each.name: index for index, each in enumerate(exchangers)}
        self.splits: list[slice] = []
        fractions: list[float] = []
        for split in (split for path in network.paths.values() for split in splits_on(path)):
            first = self.loads + len(fractions)
            self.splits.append(slice(first, first + len(split.branches)))
            fractions += (branch.fraction for branch in split.branches)
        self.start = np.concatenate(([each.duty for each in exchangers] / self.scales, fractions))
        self.shares = np.zeros((len(network.paths), len(self.start)))
        """What each load is of each stream's duty. A heat loss grows with the load."""
        for row, name in enumerate(network.paths):
            stream = spec.stream[name]
            for column, each in enumerate(exchangers):
                if each.side(stream.kind) == name:
                    ratio = each.load(stream.kind) / each.duty if each.duty else 1.0
                    self.shares[row, column] = ratio * self.scales[column] / stream.duty

    def positions(self, values: Floats) -> Floats:
        """For each exchanger, its four `Positions`. Each is its slope with every variable, and last its value.

        A utility runs its whole course in every heater or cooler.
        """
        found = np.zeros((self.loads, 4, len(values) + 1))
        found[:, 1::2, -1] = 1.0
        splits = iter(self.splits)

        def along(path: Path, here: Floats, inverse_flow: Floats, shares: Floats, side: int) -> Floats:
            """A branch with a fraction f goes 1/f as far for a load. `inverse_flow` is that, with its slopes."""
            for step in path:
                heat = np.zeros(len(here))
                for name in names_on((step,)):
                    column = self._column[name]
                    heat[column] = shares[column]
                    heat[-1] += shares[column] * values[column]
                after = here + _product(heat, inverse_flow)
                if isinstance(step, str):
                    found[column, side], found[column, side + 1] = here, after
                else:
                    for column, branch in enumerate(step.branches, next(splits).start):
                        inverse = np.zeros(len(here))
                        inverse[column], inverse[-1] = -1 / values[column] ** 2, 1 / values[column]
                        along(branch.path, here, _product(inverse_flow, inverse), shares, side)
                here = after
            return here

        zero, one = np.zeros((2, len(values) + 1))
        one[-1] = 1.0
        for shares, (name, path) in zip(self.shares, self._network.paths.items(), strict=True):
            along(path, zero, one, shares, 0 if self._spec.stream[name].kind == "hot" else 2)
        return found

    def network(self, values: Floats) -> Network:
        """What has not moved keeps its very figures."""
        values = np.where(np.abs(values - self.start) < 1e-11, self.start, values)
        splits = iter(self.splits)

        def along(path: Path) -> Path:
            steps: list[str | Split] = []
            for step in path:
                if isinstance(step, Split):
                    branches = zip(values[next(splits)].tolist(), step.branches, strict=True)
                    step = replace(step, branches=tuple(Branch(share, along(old.path)) for share, old in branches))
                steps.append(step)
            return tuple(steps)

        exchangers = (
            each if moved == 0 else replace(each, duty=duty, loss=each.loss and each.loss * duty / each.duty)
            for each, duty, moved in zip(
                self._network.exchangers,
                (values[: self.loads] * self.scales).tolist(),
                (values - self.start)[: self.loads].tolist(),
                strict=True,
            )
        )
        return Network(tuple(exchangers), {name: along(path) for name, path in self._network.paths.items()})


def _product(first: Floats, second: Floats) -> Floats:
    product: Floats = first * second[-1] + second * first[-1]
    product[-1] /= 2
    return product


class ApproachBoundary:
    """`reach` is how far each stream may go, where a branch runs past its target."""

    def __init__(self, hot: Curve, cold: Curve, approach: float, reach: tuple[float, float] = (1.0, 1.0)) -> None:
        hot, cold = _in_shares(hot, reach[0], -approach), _in_shares(cold, reach[1], 0.0)
        corners: list[tuple[float, float]] = []
        for x, y in _outline(hot.held("hot"), cold.held("cold")):
            if not corners or x - y > corners[-1][0] + _TINY:
                corners.append((x - y, x + y))
        self._u, self._v = map(list, zip(*corners, strict=True))
        inner = [min(max((v1 - v0) / (u1 - u0), -1.0), 1.0) for (u0, v0), (u1, v1) in pairwise(corners)]
        self._slopes = [1.0, *inner, -1.0]
        self._notches = [n for n, (left, right) in enumerate(pairwise(self._slopes)) if right > left + 1e-9]
        self._lines: dict[int, list[tuple[float, float]]] = {}

    @property
    def is_concave(self) -> bool:
        return not self._notches

    def rows(self, at: Positions, came_from: Positions) -> Iterator[Constraint]:
        """An end that has come to a corner is let on to the next edge."""
        hot_in, hot_out, cold_in, cold_out = at
        first, last = hot_in - cold_out, hot_out - cold_in
        for slope, height in self._safe_lines(first + math.copysign(_NUDGE, first - came_from[0] + came_from[3])):
            yield 1 - slope, 0.0, 0.0, 1 + slope, height
        for slope, height in self._safe_lines(last + math.copysign(_NUDGE, last - came_from[1] + came_from[2])):
            yield 0.0, 1 - slope, 1 + slope, 0.0, height
        if last - first < _TINY:
            return
        slope = (hot_out + cold_in - hot_in - cold_out) / (last - first)
        for notch in self._notches:
            u, v = self._u[notch], self._v[notch]
            share = (u - first) / (last - first)
            clearance = v - (hot_in + cold_out + slope * (u - first))
            # A notch is harmless if the cut passes under it, or ends short of it. The surest of these is kept.
            if first - u > max(clearance, _NUDGE):
                yield -1.0, 0.0, 0.0, 1.0, -u
            elif u - last > max(clearance, _NUDGE):
                yield 0.0, 1.0, -1.0, 0.0, u
            else:
                hot, cold = 1 - slope, 1 + slope
                yield (1 - share) * hot, share * hot, share * cold, (1 - share) * cold, v - slope * u

    def _safe_lines(self, u: float) -> list[tuple[float, float]]:
        """The slope and height of each piece of a concave function under φ, which meets it on the edge at `u`."""
        edge = bisect.bisect_right(self._u, u)
        if edge not in self._lines:
            corner = min(edge, len(self._u) - 1)
            own = self._slopes[edge], self._v[corner] - self._slopes[edge] * self._u[corner]
            lines = [own]
            for step, edges in ((1, range(edge + 1, len(self._slopes))), (-1, range(edge - 1, -1, -1))):
                slope, height = own
                for other in edges:
                    if step * (slope - self._slopes[other]) > 1e-12:
                        corner = other - 1 if step > 0 else other
                        height += (slope - self._slopes[other]) * self._u[corner]
                        slope = self._slopes[other]
                        lines.append((slope, height))
            self._lines[edge] = lines
        return self._lines[edge]


def _in_shares(curve: Curve, reach: float, shift: float) -> Curve:
    whole = curve.between(0.0, reach * curve.duty) if reach > 1 else curve
    return Curve(tuple((heat / curve.duty, round(t + shift, 9)) for heat, t in whole.points))


def _outline(hot: Curve, cold: Curve) -> Iterator[tuple[float, float]]:
    """From the hot supply down to the cold. Streams that can't meet at all get one corner, out of reach."""
    if hot.supply < cold.supply:
        yield -1.0, -1.0
        return

    def until(curve: Curve, kind: Kind, level: float) -> tuple[float, float]:
        return curve.heat_until(level, kind, inclusive=False), curve.heat_until(level, kind, inclusive=True)

    levels = {t for curve in (hot, cold) for _, t in curve.points if cold.supply <= t <= hot.supply}
    for level in sorted(levels, reverse=True):
        (x_before, x_after), (y_before, y_after) = until(hot, "hot", level), until(cold, "cold", level)
        yield from ((x_before, y_after), (x_after, y_after), (x_after, y_before))


class LoadOptimiser:
    def __init__(self, spec: DesignSpec) -> None:
        self.spec = spec
        self.work = 0.0
        """About a millisecond a unit. Searches stop by this and not by the clock, so that they can be repeated."""
        self._boundaries: dict[tuple[str, str, float], ApproachBoundary | None] = {}
        self._today = {each.name: each.duty for each in spec.today.exchangers} if spec.today else {}
        self._placed = stretches(spec, spec.today) if spec.today else {}
        self._reach = dict.fromkeys(spec.stream, 1.0)
        today = served(spec, spec.today.exchangers if spec.today else ())
        shares = {name: heat / spec.stream[name].duty for name, heat in today.items()}
        self.balances = {name: share if abs(share - 1) < 1e-3 else 1.0 for name, share in shares.items()}
        """The share of each stream that is to be served. One that is served but for its file's rounding stays so."""
        for exchanger in spec.today.exchangers if spec.today else ():
            for kind, stretch in zip(KINDS, self._placed[exchanger.name], strict=True):
                if stretch:
                    stream = spec.stream[exchanger.side(kind)]
                    self._reach[stream.name] = max(self._reach[stream.name], stretch.end / stream.duty)

    def optimised(
        self,
        network: Network,
        prices: Mapping[str, float],
        *,
        wanted: Collection[str] = (),
        near_today: bool = False,
        approaches: Mapping[str, float] | None = None,
    ) -> Network | None:
        """None if no loads keep every approach. `prices` are for a kW of each heater and cooler, by name.

        Idle exchangers stay in the network with no duty. One that is `wanted` has room made for it.
        Of equally cheap loads, it takes those nearest to the network's own, or to today's. `approaches` holds
        some exchangers, by name, further apart than their minimum.
        """
        anchors = [self._today.get(each.name, 0.0) if near_today else each.duty for each in network.exchangers]
        return _Optimisation(self, network, prices, wanted, np.array(anchors), approaches or {}).best()

    def boundary(self, exchanger: Exchanger, approach: float) -> ApproachBoundary | None:
        key = exchanger.hot, exchanger.cold, max(self.spec.least_approach(exchanger), approach)
        if key not in self._boundaries:
            hot, cold = (self.spec.profile(exchanger.side(kind), kind) for kind in KINDS)
            reach = self._reach.get(exchanger.hot, 1.0), self._reach.get(exchanger.cold, 1.0)
            self._boundaries[key] = ApproachBoundary(hot, cold, key[2], reach) if hot and cold else None
        return self._boundaries[key]

    def limits(self, exchanger: Exchanger) -> list[Constraint]:
        """What holds besides the approach: no branch runs past its target, and a fixed exchanger comes no further."""
        rows: list[Constraint] = []
        for side, kind in enumerate(KINDS):
            if stream := self.spec.stream.get(exchanger.side(kind)):
                furthest = {2 * side + 1: self._reach[stream.name]}
                if exchanger.name in self.spec.fixed and (today := self._placed[exchanger.name][side]):
                    furthest = {2 * side: today.start / stream.duty, 2 * side + 1: today.end / stream.duty}
                rows += ((n == 0, n == 1, n == 2, n == 3, most) for n, most in furthest.items())
        return rows


class _Point(NamedTuple):
    values: Floats
    cost: float
    violation: float


class _Optimisation:
    def __init__(
        self,
        optimiser: LoadOptimiser,
        network: Network,
        prices: Mapping[str, float],
        wanted: Collection[str],
        anchors: Floats,
        approaches: Mapping[str, float],
    ) -> None:
        self._optimiser, self._variables = optimiser, Variables(optimiser.spec, network)
        variables, exchangers = self._variables, network.exchangers
        self._fixed = np.array([each.name in optimiser.spec.fixed for each in exchangers])
        self._boundaries = [
            None if fixed else optimiser.boundary(each, approaches.get(each.name, -math.inf))
            for each, fixed in zip(exchangers, self._fixed, strict=True)
        ]
        self._limits = [
            [] if boundary else optimiser.limits(each)
            for each, boundary in zip(exchangers, self._boundaries, strict=True)
        ]
        self._costs = np.zeros(len(variables.start))
        self._costs[: variables.loads] = [prices.get(each.name, 0.0) for each in exchangers] * variables.scales
        self._costs /= np.abs(self._costs).max() or 1.0
        self._anchors = np.concatenate((anchors / variables.scales, variables.start[variables.loads :]))
        self._sums = np.zeros((len(variables.splits), len(variables.start)))
        for row, split in enumerate(variables.splits):
            self._sums[row, split] = 1.0
        self._least_loads = [optimiser.spec.trims.get(each.name, 0.0) for each in exchangers] / variables.scales
        balances = [optimiser.balances[name] for name in network.paths]
        self._totals = np.concatenate((balances, self._sums @ variables.start))
        self._wanted = np.array([each.name in wanted for each in exchangers])
        self._costs_of_moving = np.full(len(variables.start), _COST_OF_MOVING)
        self._costs_of_moving[: variables.loads] *= variables.scales / variables.scales.max()
        self._came_from = variables.positions(variables.start)[..., -1].tolist()

    def best(self) -> Network | None:
        best, radius = self._with_best_loads(self._variables.start, first=True), _FIRST_RADIUS
        for _ in range(_FRACTION_STEPS if best and self._variables.splits else 0):
            assert best is not None
            hoped = self._step(best.values, radius)
            if hoped is None or hoped.cost > best.cost - max(_NO_GAIN, 1e-5 * (not best.violation)):
                break
            # What a step can't mend even on paper, and at its full length, further steps seldom do.
            if hoped.violation > 0.9 * best.violation > 0:
                break
            trial = self._with_best_loads(hoped.values)
            if trial and trial.cost < best.cost:
                best = trial
            elif (radius := radius / 4) < _LEAST_RADIUS:
                break
        return None if best is None or best.violation else self._variables.network(best.values)

    def _with_best_loads(self, values: Floats, *, first: bool = False) -> _Point | None:
        point = None
        for _ in range(_LOAD_STEPS):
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
        rows: list[Constraint] = []
        owners: list[int] = []
        least = np.concatenate((self._least_loads, np.maximum(values[loads:] - radius, _LEAST_FRACTION)))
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
        self._optimiser.work += 0.45 + len(rows) / 120 + len(rows) * loads / 6000

        # The columns are each variable's rise from its anchor, its fall, and each exchanger's violation.
        anchors, equalities = self._anchors, np.vstack((self._variables.shares, self._sums))
        matrix = np.zeros((len(slopes) + len(equalities), 2 * width + loads))
        matrix[:, :width] = np.vstack((slopes, equalities))
        matrix[:, width : 2 * width] = -matrix[:, :width]
        matrix[np.arange(len(owners)), 2 * width + np.array(owners, np.intp)] = -1.0
        tops = np.concatenate((room + slopes @ (values - anchors), self._totals - equalities @ anchors))
        bottoms = np.concatenate((np.full(len(slopes), -np.inf), tops[len(slopes) :]))
        costs = np.concatenate(
            (
                self._costs_of_moving + self._costs,
                self._costs_of_moving - self._costs,
                np.full(loads, _COST_OF_VIOLATION),
            )
        )
        bounds = (
            np.concatenate((least - anchors, anchors - most, np.zeros(loads))).clip(min=0),
            np.concatenate((most - anchors, anchors - least, np.full(loads, np.inf))).clip(min=0),
        )
        solution = minimise(costs, bounds, matrix, (bottoms, tops))
        if solution is None:
            return None
        found = anchors + solution[:width] - solution[width : 2 * width]
        found[:loads][found[:loads] < _NO_LOAD] = 0.0
        violation = float(solution[2 * width :].sum())
        return _Point(found, float(costs @ solution), violation if violation > _NO_VIOLATION else 0.0)


def _holds(rows: list[Constraint], at: list[float]) -> bool:
    return all(sum(w * x for w, x in zip(row, at, strict=False)) <= row[4] + _NO_VIOLATION for row in rows)
