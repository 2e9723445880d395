"""A problem and a network as flat arrays, which compiled code can work on.

Each process stream has a line of exchanger sides, in series or on parallel branches with one exchanger each. What they
leave undone goes to the cheapest utility that can finish the stream.
Unit u has its hot side at 2u and its cold at 2u + 1.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from flowpinch.economics.sides import Side
from flowpinch.model.network import COLD_UTILITY, HOT_UTILITY, Branch, Exchanger, Network, Split
from flowpinch.model.problem import Stream
from flowpinch.networks.spec import DesignSpec
from flowpinch.pinch.utility_levels import UtilityLevel

Records = NDArray[Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])

NONE = -1
"""Stands for no index."""
MOST_ON_A_STREAM = 24
"""Exchanger sides, which sets the width of an array. No economic network comes near it."""
_LEAST_APPROACH_K = 0.01
"""With an approach of zero, an area could be infinite."""
_FURTHEST_BRANCH = 2.0
"""Times a stream's own change of temperature. A straight line is not trusted further past its target."""

_FLUID = np.dtype(
    [
        ("is_hot", "i8"),
        ("first", "i8"),
        ("last", "i8"),
        ("duty", "f8"),
        ("reach", "f8"),
        ("price", "f8"),
        ("may_stop_short", "i8"),
    ]
)
_SEGMENT = np.dtype([("start", "f8"), ("end", "f8"), ("inlet", "f8"), ("slope", "f8"), ("resistance", "f8")])
_UNIT = np.dtype([("load", "f8"), ("cost", "f8"), ("is_marked", "i8")])
_SIDE = np.dtype([("fluid", "i8"), ("is_branch", "i8"), ("weight", "f8"), ("start", "f8"), ("end", "f8")])
_LINE = np.dtype([("count", "i8"), ("rest", "f8"), ("cost", "f8"), ("utility", "i8")])


def compiled(function: _Function) -> _Function:
    """Nothing is allocated in these, so counting references would only slow them."""
    return cast(_Function, numba.njit(cache=True, nogil=True, error_model="numpy", _nrt=False)(function))


class ArrayProblem(NamedTuple):
    fluids: Records
    """The process streams, then the utilities, each of which has a duty of 1."""
    segments: Records
    approaches: NDArray[np.float64]
    """By hot and cold fluid. Infinite where the match is forbidden."""
    streams: int
    fixed: NDArray[np.float64]
    """This and the coefficient are for a year, and by hot and cold fluid."""
    coefficient: NDArray[np.float64]
    exponent: float
    shortfall_price: float


class ArrayNetwork(NamedTuple):
    units: Records
    """Those with no load are free slots."""
    sides: Records
    """A branch runs beside the side before it, with a flow in proportion to its weight times its load."""
    lines: Records
    order: NDArray[np.int64]
    """The sides on each stream, from its supply end."""

    def copy(self) -> ArrayNetwork:
        return ArrayNetwork(*(array.copy() for array in self))


class Encoding:
    def __init__(self, spec: DesignSpec) -> None:
        utility_levels = [level for level in spec.utility_levels.values() if level.price is not None]
        self._fluids = [*spec.in_own_order, *(level.stream(1.0) for level in utility_levels)]
        fluids, segments = [], list[tuple[float, ...]]()
        for fluid, level in zip(self._fluids, [*(None for _ in spec.streams), *utility_levels], strict=True):
            first = len(segments)
            segments += _segments(fluid, spec)
            terms = (level.price, level.may_stop_short) if level else (0.0, False)
            fluids.append((fluid.kind == "hot", first, len(segments) - 1, fluid.duty, _reach(fluid), *terms))
        law, dearest = spec.law, max((abs(level.price or 0.0) for level in utility_levels), default=0.0)
        smallest = min(stream.duty for stream in spec.streams)
        approaches = np.array([[_approach(hot, cold, spec) for cold in self._fluids] for hot in self._fluids])
        fixed, coefficient = (law.annual_factor * each for each in self._laws(spec, utility_levels, approaches))
        self.problem = ArrayProblem(
            np.array(fluids, _FLUID),
            np.array(segments, _SEGMENT),
            approaches,
            len(spec.streams),
            fixed,
            coefficient,
            float(law.exponent),
            float(30 * (dearest + min(law.annual_factor * law.capital(1.0, 1) / smallest, 100 * dearest or 1e3))),
        )

    def _laws(
        self, spec: DesignSpec, levels: Sequence[UtilityLevel], approaches: NDArray[np.float64]
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The fixed cost and the coefficient for each pair of fluids that can meet."""
        fixed, coefficient = (np.full(approaches.shape, each) for each in (spec.law.fixed, spec.law.coefficient))
        sides = list(map(spec.sizer.side, spec.in_own_order))
        for pair in np.argwhere(np.isfinite(approaches)).tolist():
            duty = min(self._fluids[each].duty for each in pair if each < len(sides))
            hot, cold = (sides[n] if n < len(sides) else Side.of_utility(levels[n - len(sides)], duty) for n in pair)
            law = spec.sizer.costing.law_between(hot, cold, duty)
            fixed[*pair], coefficient[*pair] = law.fixed, law.coefficient
        return fixed, coefficient

    def empty(self) -> ArrayNetwork:
        streams = self.problem.streams
        units = 4 * streams + 8
        order = np.zeros((streams, MOST_ON_A_STREAM), np.int64)
        return ArrayNetwork(np.zeros(units, _UNIT), np.zeros(2 * units, _SIDE), np.zeros(streams, _LINE), order)

    def network(self, arrays: ArrayNetwork) -> Network:
        names, loads = [fluid.name for fluid in self._fluids], arrays.units["load"].tolist()
        pairs = arrays.sides["fluid"].reshape(-1, 2).tolist()
        exchangers = [
            Exchanger(f"#{unit}", names[pairs[unit][0]], names[pairs[unit][1]], load)
            for unit, load in enumerate(loads)
            if load
        ]
        paths = {}
        for stream, line, order in zip(self._fluids, arrays.lines, arrays.order, strict=False):
            steps: list[list[tuple[float, str]]] = []
            for side in order[: line["count"]].tolist():
                steps += [] if steps and arrays.sides[side]["is_branch"] else [[]]
                steps[-1].append((float(arrays.sides[side]["weight"]) * loads[side // 2], f"#{side // 2}"))
            if line["rest"]:
                rest = Exchanger(f"#{stream.name}#", HOT_UTILITY, COLD_UTILITY, float(line["rest"]))
                if line["utility"] != NONE:
                    rest = rest.with_side(self._fluids[line["utility"]].kind, names[line["utility"]])
                exchangers.append(rest.with_side(stream.kind, stream.name))
                steps.append([(1.0, rest.name)])
            paths[stream.name] = tuple(map(_step, steps))
        return Network(tuple(exchangers), paths)


def _step(branches: list[tuple[float, str]]) -> str | Split:
    whole = sum(flow for flow, _ in branches)
    return Split(tuple(Branch(flow / whole, (name,)) for flow, name in branches)) if branches[1:] else branches[0][1]


def _segments(fluid: Stream, spec: DesignSpec) -> list[tuple[float, ...]]:
    pieces = ((q0, q1, t0, (t1 - t0) / (q1 - q0)) for (q0, t0), (q1, t1) in pairwise(fluid.segments.points) if q1 > q0)
    return [(*piece, 1 / film) for piece, film in zip(pieces, spec.sizer.films(fluid), strict=True)]


def _reach(stream: Stream) -> float:
    """A branch may pass its target only where the user's own straight line says how it goes on."""
    is_a_line = stream.curve is None and len(stream.segments.points) == 2 and abs(stream.supply - stream.target) > 2
    return stream.duty * (_FURTHEST_BRANCH if is_a_line else 1 + 1e-9)


def _approach(hot: Stream, cold: Stream, spec: DesignSpec) -> float:
    match = Exchanger("", hot.name, cold.name, 0.0)
    if (hot.kind, cold.kind) != ("hot", "cold") or (hot.name, cold.name) in spec.forbidden:
        return np.inf
    least = max(spec.least_approach(match), _LEAST_APPROACH_K)
    return least if hot.supply - cold.supply >= least - 1e-9 and any(spec.streams_of(match)) else np.inf
