"""Which of the projects that were found are worth an engineer's time, and in what order."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace

from flowpinch.model.projects import Project

_MOST_SINGLE_CHANGES = 6

_MERITS: tuple[Callable[[Project], float], ...] = (
    lambda project: project.net_saving if project.net_saving is not None else -math.inf,
    lambda project: project.saving.cost or 0.0,
    lambda project: project.heating_saved,
    lambda project: -project.payback if project.payback is not None else -math.inf,
)


def ranked(found: Iterable[Project]) -> list[Project]:
    """For each number of changes, the best by each merit. Single changes are building blocks, so more are kept."""
    saving = sorted((each for each in found if _saves(each)), key=_merits, reverse=True)
    useful: list[Project] = []
    for project in sorted(saving, key=lambda each: each.structural_changes):
        if not any(_outdoes(other, project) for other in useful):
            useful.append(project)
    kept: list[Project] = []
    for changes in {project.structural_changes for project in useful}:
        level = [project for project in useful if project.structural_changes == changes]
        best = [max(level, key=merit) for merit in _MERITS]
        if changes == 1:
            best += _best_of_each_idea(level)[:_MOST_SINGLE_CHANGES]
        kept += (project for project in level if any(project is each for each in best))
    return _numbered(sorted(kept, key=_merits, reverse=True))


def _saves(project: Project) -> bool:
    return project.heating_saved + project.cooling_saved > 0 if not project.saving.cost else project.saving.cost > 0


def _merits(project: Project) -> list[float]:
    return [float(f"{merit(project):.7g}") for merit in _MERITS]


def _outdoes(one: Project, other: Project) -> bool:
    """It is as good in every way, and they can't both be built. The plot plan may still favour another single match."""
    if one.structural_changes == other.structural_changes == 1 and _idea(one) != _idea(other):
        return False
    as_good = all(a >= b - 1e-4 * abs(b) for a, b in zip(_merits(one), _merits(other), strict=True))
    return as_good and not one.streams.isdisjoint(other.streams)


def _idea(project: Project) -> Hashable:
    units = ((change.kind, project.rating.unit[change.unit].exchanger) for change in project.changes)
    return frozenset((kind, unit.hot, unit.cold) for kind, unit in units)


def _best_of_each_idea(best_first: Iterable[Project]) -> list[Project]:
    ideas: dict[Hashable, Project] = {}
    for project in best_first:
        ideas.setdefault(_idea(project), project)
    return list(ideas.values())


def _numbered(projects: Sequence[Project]) -> list[Project]:
    def independent_of(project: Project) -> tuple[int, ...]:
        return tuple(number for number, other in enumerate(projects, 1) if project.streams.isdisjoint(other.streams))

    return [replace(each, number=n, independent_of=independent_of(each)) for n, each in enumerate(projects, 1)]
