"""The order of the exchangers along one stream, in series and in parallel, from their temperatures.

Temperatures are signed here so that they rise along the stream, whether it is hot or cold.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from flowpinch.model.network import Branch, Path, Split

SAME_K = 1e-6
"""Two temperatures that are this close were typed as one."""
_ROUNDING_K = 0.001, 0.15
"""Temperatures that were computed agree this closely, as they stand or when they are typed to a tenth."""
_OF_A_CP, _WORST_FLOW = 0.05, 9.0
"""The share by which two CPs of one flow usually differ, and the most that a misfit counts, as a phase may change."""
_MOST_TO_REGROUP = 6
"""Branches. Among more, only one or all of them may flow on together, as the subsets would be too many."""


class Passage(NamedTuple):
    """A flow's way through one exchanger, or through several. The duty is NaN where it is not yet known."""

    inlet: float
    outlet: float
    duty: float

    @property
    def is_isothermal(self) -> bool:
        return abs(self.outlet - self.inlet) <= SAME_K

    @property
    def cp(self) -> float:
        return math.nan if self.is_isothermal else self.duty / (self.outlet - self.inlet)


def through(path: Path, passages: Mapping[str, Passage]) -> Passage:
    """Branches mix as their CPs weigh them: T_mixed = Σ CP T / Σ CP."""
    steps = [
        passages[step] if isinstance(step, str) else _mixed([through(b.path, passages) for b in step.branches])
        for step in path
    ]
    return Passage(steps[0].inlet, steps[-1].outlet, sum(step.duty for step in steps))


def _mixed(branches: Sequence[Passage]) -> Passage:
    weights = [branch.cp for branch in branches]
    if not all(weight.real > 0 for weight in weights):
        weights = [1.0] * len(branches)
    outlet = sum(weight * branch.outlet for weight, branch in zip(weights, branches, strict=True)) / sum(weights)
    return Passage(branches[0].inlet, outlet, sum(branch.duty for branch in branches))


def in_parallel(paths: Sequence[Path]) -> Path:
    """Their shares of the flow are not known until the readings balance, and are all 1 till then."""
    return (Split(tuple(Branch(1.0, path) for path in paths)),) if paths[1:] else paths[0]


def chained(passages: Mapping[str, Passage], tolerance: float) -> Path:
    """`tolerance` is the K by which two readings of one point may differ.

    Figures from a simulator or a data sheet join up far more closely, and are held to that if they can be.
    """
    for each in (*(rounding for rounding in _ROUNDING_K if rounding < tolerance), tolerance):
        line = _Chain(passages, each).main_line()
        steps = [through((step,), passages) for step in line]
        if all(abs(after.inlet - before.outlet) <= each for before, after in pairwise(steps)):
            break
    return line


class _Chain:
    def __init__(self, passages: Mapping[str, Passage], tolerance: float) -> None:
        self._passages, self._tolerance = passages, tolerance
        self._waiting = sorted(passages, key=lambda tag: (*passages[tag][:2], tag))

    def main_line(self) -> Path:
        """A reading that two rows share joins them, even if it is so wrong that it would put them out of order."""
        line: Path = ()
        while self._waiting:
            end = through(line[-1:], self._passages).outlet if line else math.nan
            ends = {tag: self._passages[tag].outlet for tag in self._waiting if not self._passages[tag].is_isothermal}
            following = (tag for tag in self._waiting if self._starts_at(tag, end))
            unfed = (tag for tag in self._waiting if not any(self._starts_at(tag, each) for each in ends.values()))
            line += self._step_from(next(following, None) or next(unfed, self._waiting[0]), ())
        return line

    def _starts_at(self, tag: str, temperature: float) -> bool:
        return abs(self._passages[tag].inlet - temperature) <= SAME_K

    def _step_from(self, first: str, open_ends: Sequence[float]) -> Path:
        """One exchanger, or a split from its inlet to where all its branches meet.

        `open_ends` are the outlets of other branches, which have exchangers of their own to come.
        """
        starters = [first, *self._beside(first, open_ends)]
        self._waiting = [tag for tag in self._waiting if tag not in starters]
        branches: list[Path] = [(tag,) for tag in starters]
        while found := min(self._extensions(branches), default=None):
            *_, tag, group = found
            others = [branch for index, branch in enumerate(branches) if index not in group]
            ends = [*open_ends, *(through(branch, self._passages).outlet for branch in others)]
            branches = [(*in_parallel([branches[index] for index in group]), *self._step_from(tag, ends)), *others]
        return in_parallel(branches)

    def _beside(self, first: str, open_ends: Sequence[float]) -> Iterator[str]:
        """Those that start nearer to its inlet than to any outlet upstream."""
        start = self._passages[first].inlet
        for tag in (tag for tag in self._waiting if tag != first):
            inlet, rivals = self._passages[tag].inlet, (self._passages[each] for each in self._waiting if each != tag)
            if (gap := abs(inlet - start)) <= self._tolerance:
                ends = (*open_ends, *(rival.outlet for rival in rivals if rival.inlet <= inlet))
                if all(gap < abs(inlet - end) - SAME_K for end in ends):
                    yield tag

    def _extensions(self, branches: Sequence[Path]) -> Iterator[tuple[float, float, float, str, tuple[int, ...]]]:
        """Each exchanger that some of the branches feed before all have met, with how ill it fits them.

        It must fit them better than it fits the mixed flow, or the outlet of any exchanger that is still to be placed.
        """
        whole, count = through(in_parallel(branches), self._passages), len(branches)
        sizes = range(1, count if count <= _MOST_TO_REGROUP else 2)
        for group in (group for size in sizes for group in combinations(range(count), size)):
            part = through(in_parallel([branches[index] for index in group]), self._passages)
            for tag in self._waiting:
                own = self._passages[tag]
                if abs(own.inlet - part.outlet) <= self._tolerance:
                    upstream = (p for each in self._waiting if (p := self._passages[each])[:2] < own[:2])
                    if (misfit := self._misfit(own, part)) < min(
                        self._misfit(own, each) for each in (whole, *upstream)
                    ):
                        yield round(misfit, 6), own.inlet, own.outlet, tag, group

    def _misfit(self, own: Passage, source: Passage) -> float:
        """The squared deviations of its inlet and its CP. Others that start where it does may share the flow."""
        others = (self._passages[tag] for tag in self._waiting)
        shared = sum(each.cp for each in others if abs(each.inlet - own.inlet) <= self._tolerance)
        flows = ((math.log(cp / source.cp) / _OF_A_CP) ** 2 for cp in (own.cp, shared) if cp > 0 and source.cp > 0)
        gap = abs(own.inlet - source.outlet)
        return (2.5 * gap / self._tolerance) ** 2 + min([_WORST_FLOW, *flows]) - _WORST_FLOW * (gap <= SAME_K)


def in_series(ends: Mapping[str, tuple[float | None, float | None]], tolerance: float) -> Path | None:
    """For a stream with some temperatures missing. None if those that it has leave the order open.

    >>> in_series({"b": (None, 80), "a": (20, None), "c": (None, None), "d": (95, 120)}, 2.0)
    ('a', 'b', 'c', 'd')
    """

    def position(tag: str) -> tuple[float, float]:
        inlet, outlet = ends[tag]
        return (inlet + tolerance, outlet or inlet) if inlet is not None else (outlet or 0.0, -math.inf)

    unplaced = [tag for tag, own in ends.items() if own == (None, None)]
    line = sorted((tag for tag in ends if tag not in unplaced), key=position)
    joints = [(ends[before][1], ends[after][0]) for before, after in pairwise(line)]
    gaps = [n for n, (out, on) in enumerate(joints, 1) if out is not None and on is not None and on - out > tolerance]
    if unplaced and (len(unplaced), len(gaps)) != (1, 1):
        return None
    return (*line[: gaps[0]], *unplaced, *line[gaps[0] :]) if unplaced else tuple(line)
