"""Simulated annealing of one layout, compiled. Only what a move has touched is priced again."""

from __future__ import annotations

import math
import random

import numpy as np
from numpy.typing import NDArray

from flowpinch.pinch.networks.cost.arrays import Layout, Plant, compiled
from flowpinch.pinch.networks.cost.moves import LONGEST_PATH, Marks, change, note
from flowpinch.pinch.networks.cost.pricing import finish, lay_out, unit_cost

_SETTLING = 0.08
"""The last share of a run, in which it cools to nothing."""


def annealed(
    plant: Plant, start: Layout, seed: int, moves: int, heats: tuple[float, float], stop: NDArray[np.int64]
) -> tuple[float, Layout]:
    """`heats` are the first and last temperatures, in money a year. It cuts the run short once `stop[0]` is set."""
    layout = start.copy()
    marks = Marks(*(np.zeros(size + 2, np.int64) for size in (plant.streams, len(layout.units), LONGEST_PATH)))
    _anneal(plant, layout, layout.copy(), marks, seed, moves, *heats, stop)
    return math.fsum([*layout.units["cost"], *layout.lines["cost"]]), layout


@compiled
def _anneal(
    plant: Plant,
    layout: Layout,
    trial: Layout,
    marks: Marks,
    seed: int,
    moves: int,
    first: float,
    last: float,
    stop: NDArray[np.int64],
) -> None:
    random.seed(seed)
    for stream in range(plant.streams):
        note(marks.streams, stream)
    _rise(plant, layout, trial, marks)
    _copy(trial, layout, marks)
    temperature, restructuring = first, 0.5
    for move in range(moves):
        if move % 256 == 0:
            if stop[0]:
                return
            progress = move / moves / (1 - _SETTLING)
            settled = max(progress - 1, 0.0) * (1 - _SETTLING) / _SETTLING
            temperature = first * (last / first) ** progress * 1e-4**settled
            restructuring = 0.15 if settled else 0.5
        marks.streams[0] = marks.units[0] = 0
        most = -temperature * math.log(1 - random.random())
        if change(plant, trial, marks, restructuring) and _rise(plant, layout, trial, marks) < most:
            _copy(trial, layout, marks)
        else:
            _copy(layout, trial, marks)


@compiled
def _rise(plant: Plant, layout: Layout, trial: Layout, marks: Marks) -> float:
    """How much more the trial costs."""
    for place in range(1, marks.units[0] + 1):
        trial.units[marks.units[place]]["is_marked"] = 1
    for place in range(1, marks.streams[0] + 1):
        if not lay_out(plant, trial, marks.streams[place]):
            return math.inf
    for place in range(1, marks.streams[0] + 1):
        stream = marks.streams[place]
        for side in trial.order[stream, : trial.lines[stream]["count"]]:
            if trial.units[side >> 1]["is_marked"]:
                note(marks.units, side >> 1)
    rise = 0.0
    for place in range(1, marks.units[0] + 1):
        unit = trial.units[marks.units[place]]
        unit["cost"], unit["is_marked"] = unit_cost(plant, trial, marks.units[place]), 0
        rise += unit["cost"] - layout.units[marks.units[place]]["cost"]
        if rise == math.inf:
            return math.inf
    for place in range(1, marks.streams[0] + 1):
        line, before = trial.lines[marks.streams[place]], layout.lines[marks.streams[place]]
        if line["rest"] != before["rest"]:
            finish(plant, trial, marks.streams[place])
            rise += line["cost"] - before["cost"]
    return rise


@compiled
def _copy(source: Layout, target: Layout, marks: Marks) -> None:
    for place in range(1, marks.units[0] + 1):
        unit = marks.units[place]
        target.units[unit] = source.units[unit]
        target.sides[2 * unit], target.sides[2 * unit + 1] = source.sides[2 * unit], source.sides[2 * unit + 1]
    for place in range(1, marks.streams[0] + 1):
        stream = marks.streams[place]
        target.lines[stream] = source.lines[stream]
        for index in range(source.lines[stream]["count"]):
            side = target.order[stream, index] = source.order[stream, index]
            target.sides[side], target.units[side >> 1] = source.sides[side], source.units[side >> 1]
