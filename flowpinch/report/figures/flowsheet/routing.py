"""Orthogonal pipes, found by A* on the lattice."""

from __future__ import annotations

import heapq
import math
from collections.abc import Collection, Sequence
from itertools import pairwise

from flowpinch.report.figures.flowsheet.symbols import HEADINGS, PITCH, Box, Cell
from flowpinch.report.figures.svg import XY

_BEND, _CROSSING, _ALONG_A_PIPE, _OVER_A_LABEL, _THROUGH_A_SYMBOL = 5, 3, 40, 50, 120
"""Each costs as much as so many steps of open pipe. Nothing is forbidden, so there is always a way."""
_SEARCHES = (1.05, 2000), (1.4, 2500), (5.0, 5000), (200.0, math.inf)
"""Greed, and the steps allowed at it. A hard pipe settles for a worse route rather than take long."""
_STEPS_IN_ALL = 400_000
"""For one drawing, which is a few seconds. The pipes that are left then take the shortest way, over anything."""

_State = tuple[int, int, int]
"""A cell, and the index of the heading that reached it."""


class Router:
    def __init__(self) -> None:
        self._tolls: tuple[dict[Cell, int], dict[Cell, int]] = {}, {}
        """For entering each cell across, and down."""
        self._steps_left = _STEPS_IN_ALL

    def avoid_symbol(self, box: Box) -> None:
        self._charge(box.grown(5), _THROUGH_A_SYMBOL, _THROUGH_A_SYMBOL)

    def avoid_label(self, box: Box) -> None:
        self._charge(box.grown(2), _OVER_A_LABEL, _OVER_A_LABEL)

    def avoid_pipe(self, points: Sequence[XY]) -> None:
        for start, end in pairwise(points):
            tolls = (_ALONG_A_PIPE, _CROSSING) if start[1] == end[1] else (_CROSSING, _ALONG_A_PIPE)
            self._charge(Box.around((start, end)), *tolls)

    def route(
        self, start: XY, end: XY, leaving: Cell | None = None, arriving: Cell | None = None, free: Collection[Cell] = ()
    ) -> list[XY]:
        """The corners of a pipe, which later pipes then avoid. The `free` cells cost nothing."""
        first, last = ((round(x / PITCH), round(y / PITCH)) for x, y in (start, end))
        searches = (self._search(first, last, leaving, arriving, {last, *free}, *search) for search in _SEARCHES)
        if (corners := next(filter(None, searches), None)) is None:
            return [start, (start[0], end[1]) if leaving and leaving[1] else (end[0], start[1]), end]
        self.avoid_pipe(corners)
        return corners

    def _charge(self, box: Box, across: int, down: int) -> None:
        for cell in box.cells():
            for tolls, toll in zip(self._tolls, (across, down), strict=True):
                tolls[cell] = max(tolls.get(cell, 0), toll)

    def _search(
        self,
        start: Cell,
        end: Cell,
        leaving: Cell | None,
        arriving: Cell | None,
        free: set[Cell],
        greed: float,
        steps: float,
    ) -> list[XY] | None:
        queue: list[tuple[float, int, _State, _State | None]] = [
            (0.0, 0, (*start, bearing), None) for bearing, heading in enumerate(HEADINGS) if leaving in (None, heading)
        ]
        came_from: dict[_State, _State | None] = {}
        while len(came_from) < steps and self._steps_left:
            _, spent, state, previous = heapq.heappop(queue)
            if state in came_from:
                continue
            came_from[state] = previous
            self._steps_left -= 1
            x, y, bearing = state
            if (x, y) == end:
                return _corners(state, came_from)
            for turn in (bearing, (bearing + 1) % 4, (bearing - 1) % 4):
                east, south = HEADINGS[turn]
                cell = x + east, y + south
                if (following := (*cell, turn)) in came_from:
                    continue
                cost = spent + 1 + (0 if turn == bearing else _BEND)
                cost += 0 if cell in free else self._tolls[turn % 2].get(cell, 0)
                across, down = end[0] - cell[0], end[1] - cell[1]
                bends = _least_bends(across, down, east, south, arriving)
                ahead = abs(across) + abs(down) + _BEND * bends
                heapq.heappush(queue, (cost + greed * ahead, cost, following, state))
        return None


def _least_bends(across: int, down: int, east: int, south: int, arriving: Cell | None) -> int:
    """To go so far, from this heading to the `arriving` one."""
    forward, sideways = across * east + down * south, across * south - down * east
    if arriving is None:
        return 2 if forward < 0 else 1 if sideways else 0
    alike = arriving[0] * east + arriving[1] * south
    if alike > 0:
        return 4 if forward < 0 else 2 if sideways else 0
    if alike < 0:
        return 2 if sideways else 4
    return 1 if forward >= 0 and across * arriving[0] + down * arriving[1] >= 0 else 3


def _corners(last: _State, came_from: dict[_State, _State | None]) -> list[XY]:
    corners, state = [last], last
    while (previous := came_from[state]) is not None:
        if previous[2] != state[2] or came_from[previous] is None:
            corners.append(previous)
        state = previous
    return [(x * PITCH, y * PITCH) for x, y, _ in reversed(corners)]
