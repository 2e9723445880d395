"""Simulated annealing of one network, compiled. Only what a move has touched is priced again.

A move that raises the annual cost by Δ is accepted with the probability exp(−Δ / T), which is the Metropolis rule. The
annealing temperature T, in money a year, falls geometrically over the run.
"""

from __future__ import annotations

import math
import random

import numpy as np
from numpy.typing import NDArray

from flowpinch.networks.least_cost.arrays import NONE, ArrayNetwork, ArrayProblem, compiled
from flowpinch.networks.least_cost.moves import LONGEST_PATH, Touched, change, note

_SETTLING = 0.08
"""The last share of a run, in which it cools to nothing."""

_ROUND_OFF_K = 1e-7
"""An approach may fall short by this, far less than the rating allows."""
_TOLERANCE = 1e-9
"""Of a stream's duty. Less that is left over needs no heater or cooler."""


def annealed(
    problem: ArrayProblem,
    start: ArrayNetwork,
    seed: int,
    moves: int,
    temperatures: tuple[float, float],
    stop: NDArray[np.int64],
) -> tuple[float, ArrayNetwork]:
    """`temperatures` are the first and the last, in money a year. It cuts the run short once `stop[0]` is set."""
    arrays = start.copy()
    touched = Touched(*(np.zeros(size + 2, np.int64) for size in (problem.streams, len(arrays.units), LONGEST_PATH)))
    _anneal(problem, arrays, arrays.copy(), touched, seed, moves, *temperatures, stop)
    return math.fsum([*arrays.units["cost"], *arrays.lines["cost"]]), arrays


@compiled
def _anneal(
    problem: ArrayProblem,
    arrays: ArrayNetwork,
    trial: ArrayNetwork,
    touched: Touched,
    seed: int,
    moves: int,
    first: float,
    last: float,
    stop: NDArray[np.int64],
) -> None:
    random.seed(seed)
    for stream in range(problem.streams):
        note(touched.streams, stream)
    _rise(problem, arrays, trial, touched)
    _copy(trial, arrays, touched)
    temperature, restructuring = first, 0.5
    for move in range(moves):
        if move % 256 == 0:
            if stop[0]:
                return
            progress = move / moves / (1 - _SETTLING)
            settled = max(progress - 1, 0.0) * (1 - _SETTLING) / _SETTLING
            temperature = first * (last / first) ** progress * 1e-4**settled
            restructuring = 0.15 if settled else 0.5
        touched.streams[0] = touched.units[0] = 0
        most = -temperature * math.log(1 - random.random())
        if change(problem, trial, touched, restructuring) and _rise(problem, arrays, trial, touched) < most:
            _copy(trial, arrays, touched)
        else:
            _copy(arrays, trial, touched)


@compiled
def _rise(problem: ArrayProblem, arrays: ArrayNetwork, trial: ArrayNetwork, touched: Touched) -> float:
    """How much more the trial costs."""
    for place in range(1, touched.units[0] + 1):
        trial.units[touched.units[place]]["is_marked"] = 1
    for place in range(1, touched.streams[0] + 1):
        if not _lay_out(problem, trial, touched.streams[place]):
            return math.inf
    for place in range(1, touched.streams[0] + 1):
        stream = touched.streams[place]
        for side in trial.order[stream, : trial.lines[stream]["count"]]:
            if trial.units[side >> 1]["is_marked"]:
                note(touched.units, side >> 1)
    rise = 0.0
    for place in range(1, touched.units[0] + 1):
        unit = trial.units[touched.units[place]]
        unit["cost"], unit["is_marked"] = _unit_cost(problem, trial, touched.units[place]), 0
        rise += unit["cost"] - arrays.units[touched.units[place]]["cost"]
        if rise == math.inf:
            return math.inf
    for place in range(1, touched.streams[0] + 1):
        line, before = trial.lines[touched.streams[place]], arrays.lines[touched.streams[place]]
        if line["rest"] != before["rest"]:
            _finish(problem, trial, touched.streams[place])
            rise += line["cost"] - before["cost"]
    return rise


@compiled
def _copy(source: ArrayNetwork, target: ArrayNetwork, touched: Touched) -> None:
    for place in range(1, touched.units[0] + 1):
        unit = touched.units[place]
        target.units[unit] = source.units[unit]
        target.sides[2 * unit], target.sides[2 * unit + 1] = source.sides[2 * unit], source.sides[2 * unit + 1]
    for place in range(1, touched.streams[0] + 1):
        stream = touched.streams[place]
        target.lines[stream] = source.lines[stream]
        for index in range(source.lines[stream]["count"]):
            side = target.order[stream, index] = source.order[stream, index]
            target.sides[side], target.units[side >> 1] = source.sides[side], source.units[side >> 1]


@compiled
def _lay_out(problem: ArrayProblem, arrays: ArrayNetwork, stream: int) -> bool:
    """Find where each side lies, and mark the units that have moved. False if the stream is overdone."""
    line, fluid, order = arrays.lines[stream], problem.fluids[stream], arrays.order
    here, first = 0.0, 0
    while first < line["count"]:
        end, flow, start = first, 0.0, here
        while end < line["count"] and (end == first or arrays.sides[order[stream, end]]["is_branch"]):
            load = arrays.units[order[stream, end] >> 1]["load"]
            flow += arrays.sides[order[stream, end]]["weight"] * load
            here += load
            end += 1
        for place in range(first, end):
            side = arrays.sides[order[stream, place]]
            outlet = here if end == first + 1 else start + flow / side["weight"]
            if outlet > fluid["reach"]:
                return False
            if abs(side["start"] - start) + abs(side["end"] - outlet) > 1e-13 * fluid["duty"]:
                side["start"], side["end"] = start, outlet
                arrays.units[order[stream, place] >> 1]["is_marked"] = 1
        first = end
    rest = fluid["duty"] - here
    line["rest"] = rest if rest > _TOLERANCE * fluid["duty"] else 0.0
    return bool(rest > -_TOLERANCE * fluid["duty"])


@compiled
def _finish(problem: ArrayProblem, arrays: ArrayNetwork, stream: int) -> None:
    """Give the rest of the stream to the cheapest utility. What none can do is priced to be shunned."""
    line, duty = arrays.lines[stream], problem.fluids[stream]["duty"]
    rest = line["rest"]
    line["cost"] = rest * problem.shortfall_price + 3 * problem.fixed[stream, stream] if rest else 0.0
    line["utility"] = NONE
    for utility in range(problem.streams, len(problem.fluids) if rest else 0):
        if problem.fluids[utility]["is_hot"] != problem.fluids[stream]["is_hot"]:
            cost = _with_a_utility(problem, stream, duty - rest, duty, utility, rest)
            if cost < (math.inf if line["utility"] == NONE else line["cost"]):
                line["cost"], line["utility"] = cost, utility


@compiled
def _unit_cost(problem: ArrayProblem, arrays: ArrayNetwork, unit: int) -> float:
    """Infinite if it breaks its approach."""
    load, hot, cold = arrays.units[unit]["load"], arrays.sides[2 * unit], arrays.sides[2 * unit + 1]
    if not load:
        return 0.0
    if hot["fluid"] >= problem.streams:
        return _with_a_utility(problem, cold["fluid"], cold["start"], cold["end"], hot["fluid"], load)
    if cold["fluid"] >= problem.streams:
        return _with_a_utility(problem, hot["fluid"], hot["start"], hot["end"], cold["fluid"], load)
    return _capital(problem, hot["fluid"], hot["start"], hot["end"], cold["fluid"], cold["start"], cold["end"], load)


@compiled
def _with_a_utility(problem: ArrayProblem, stream: int, start: float, end: float, utility: int, load: float) -> float:
    level = problem.fluids[utility]
    needed = problem.approaches[utility, stream] if level["is_hot"] else problem.approaches[stream, utility]
    if needed == math.inf:
        return math.inf
    used = _glide_used(problem, stream, start, end, utility, needed) if level["may_stop_short"] else 1.0
    if used <= 1e-3:
        return math.inf
    if level["is_hot"]:
        capital = _capital(problem, utility, 0.0, used, stream, start, end, load)
    else:
        capital = _capital(problem, stream, start, end, utility, 0.0, used, load)
    return float(capital + load * level["price"] / used)


@compiled
def _glide_used(problem: ArrayProblem, stream: int, start: float, end: float, utility: int, needed: float) -> float:
    """The share of its glide that flue gas or cooling water can run before it comes too close."""
    own, used = problem.segments[problem.fluids[utility]["first"]], 1.0
    sign = 1.0 if problem.fluids[utility]["is_hot"] else -1.0
    for index in range(problem.fluids[stream]["first"], problem.fluids[stream]["last"] + 1):
        segment = problem.segments[index]
        at = max(segment["start"], start)
        if at < min(segment["end"], end):
            room = sign * (own["inlet"] - segment["inlet"] - segment["slope"] * (at - segment["start"])) - needed
            used = min(used, room / (abs(own["slope"]) * (end - at) / (end - start)))
    return used


@compiled
def _capital(
    problem: ArrayProblem,
    hot: int,
    hot_in: float,
    hot_out: float,
    cold: int,
    cold_in: float,
    cold_out: float,
    load: float,
) -> float:
    """A unit's capital charge for a year. It is infinite if the unit breaks its approach.

    A = Σ q (1/h_hot + 1/h_cold) / ΔT_lm, over the slices in which both sides are straight
    """
    needed, hot_span, cold_span = problem.approaches[hot, cold] - _ROUND_OFF_K, hot_out - hot_in, cold_out - cold_in
    on_hot, last_hot = problem.fluids[hot]["first"], problem.fluids[hot]["last"]
    on_cold, first_cold = problem.fluids[cold]["last"], problem.fluids[cold]["first"]
    done, area = 0.0, 0.0
    while done < 1:
        a, b = problem.segments[on_hot], problem.segments[on_cold]
        hot_ends = (a["end"] - hot_in) / hot_span if on_hot < last_hot else 1.0
        cold_ends = (cold_out - b["start"]) / cold_span if on_cold > first_cold else 1.0
        until = min(hot_ends, cold_ends, 1.0)
        if until > done:
            hot_t = a["inlet"] + a["slope"] * (hot_in + done * hot_span - a["start"])
            cold_t = b["inlet"] + b["slope"] * (cold_out - done * cold_span - b["start"])
            first = hot_t - cold_t
            last = first + (until - done) * (a["slope"] * hot_span + b["slope"] * cold_span)
            if first < needed or last < needed:
                return math.inf
            mean = (first + last) / 2 if abs(first - last) < 1e-5 * first else (first - last) / math.log(first / last)
            area += (until - done) * load * (a["resistance"] + b["resistance"]) / mean
            done = until
        if hot_ends <= cold_ends:
            on_hot += 1
        else:
            on_cold -= 1
    size = area if problem.exponent == 1 else area**problem.exponent
    return float(problem.fixed[hot, cold] + problem.coefficient[hot, cold] * size)
