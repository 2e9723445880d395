"""Which projects are worth an engineer's time, and in what order."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from dataclasses import replace

from flowpinch.networks.rating import RatedUnit
from flowpinch.networks.retrofit.projects import Project
from flowpinch.networks.retrofit.refinement import has_a_trifle, saves

_MOST_SINGLE_CHANGES = 6
"""Projects of one match or move that are kept beside the best, so that the plot plan can choose among them."""
_A_TRIFLE = 0.05
"""Of a saving. Two projects around one main change that differ by less are the same project."""
_SIMPLER_IS_WORTH = 0.02
"""Of a net saving, for each change fewer. It settles which of two such projects is kept."""


def is_worth_building(project: Project) -> bool:
    """One with no cost gets the benefit of the doubt. To replace a unit is a roundabout way to add a new one."""
    is_roundabout = any(each.is_replaced for each in project.exchangers)
    pays = project.net_saving is None or project.net_saving > 0
    return saves(project) and pays and not has_a_trifle(project) and not is_roundabout


def distinct(projects: Iterable[Project]) -> list[Project]:
    """Less those that another outdoes, or differs from only in a trifle."""
    kept: list[Project] = []
    for project in sorted(projects, key=_preference, reverse=True):
        if not any(_stands_for(other, project) for other in kept):
            kept.append(project)
    return kept


def shortlist(projects: Iterable[Project]) -> list[Project]:
    """For each number of changes: the best, the best that is firm, and the one that saves most heating.

    Single changes are building blocks, so more of them are kept.
    """
    useful, kept = distinct(projects), list[Project]()
    for changes in sorted({project.structural_changes for project in useful}):
        level = [project for project in useful if project.structural_changes == changes]
        best = [max(level, key=lambda each: _merits(each)[2]), *[each for each in level if not each.conditions][:1]]
        best += [each for each in level if not each.is_for_most_heat][: _MOST_SINGLE_CHANGES if changes == 1 else 1]
        kept += (project for project in level if any(project is each for each in best))
    return kept


def numbered(projects: Iterable[Project]) -> list[Project]:
    """The greatest net saving first."""
    ranked = sorted(projects, key=_merits, reverse=True)

    def independent_of(project: Project) -> tuple[int, ...]:
        return tuple(number for number, other in enumerate(ranked, 1) if project.streams.isdisjoint(other.streams))

    def is_a_larger_twin(project: Project, number: int) -> bool:
        twins = (each for each in ranked[: number - 1] if each.structural_changes == project.structural_changes)
        return any(_idea(twin) == _idea(project) and twin.heating_saved < project.heating_saved for twin in twins)

    return [
        replace(each, number=n, independent_of=independent_of(each), is_for_most_heat=is_a_larger_twin(each, n))
        for n, each in enumerate(ranked, 1)
    ]


def main_unit(project: Project) -> RatedUnit | None:
    """Of the units that it buys, enlarges or re-pipes, the one that takes on most heat."""
    gains = _gains(project)
    return project.rating.unit[max(gains, key=gains.__getitem__)] if gains else None


def _gains(project: Project) -> dict[str, float]:
    """By name, the kW that each unit in a new service, and each old match, takes on."""
    units = project.rating.unit
    changed = {change.unit for change in project.changes if change.kind not in ("move", "split")}
    return {
        each.name: each.duty if each.name in changed else each.duty - each.duty_before
        for each in project.exchangers
        if each.name in units and (each.name in changed or units[each.name].role == "match")
    }


def _merits(project: Project) -> tuple[float, ...]:
    """Rounded, so that round-off breaks no tie."""
    net = -math.inf if project.net_saving is None else project.net_saving
    return tuple(float(f"{merit:.7g}") for merit in (net, project.saving.cost or 0.0, project.heating_saved))


def _preference(project: Project) -> tuple[float, ...]:
    net, *others = _merits(project)
    return net * (1 - _SIMPLER_IS_WORTH * project.structural_changes), *others, -project.structural_changes


def _stands_for(one: Project, other: Project) -> bool:
    """A project that depends on a further question stands for none that does not."""
    if one.streams.isdisjoint(other.streams) or not {c[:2] for c in one.conditions} <= {
        c[:2] for c in other.conditions
    }:
        return False
    mine, its = _merits(one), _merits(other)
    if _idea(one) == _idea(other) and all(a >= b - _A_TRIFLE * abs(b) for a, b in zip(mine[1:], its[1:], strict=True)):
        return one.structural_changes <= other.structural_changes or mine[1] <= (1 + _A_TRIFLE) * its[1]
    # The plot plan may favour another single change, however much less it saves.
    as_good = all(a >= b - 1e-4 * abs(b) for a, b in zip(mine, its, strict=True))
    return as_good and one.structural_changes <= other.structural_changes and other.structural_changes > 1


def _idea(project: Project) -> Hashable:
    """The streams of its main unit, and what its largest change does, unless that is small beside the main unit."""
    units, main = project.rating.unit, main_unit(project)
    least = max(_gains(project).values(), default=0.0) / 2
    large = (change for change in project.changes if units[change.unit].duty >= least)
    largest = max(large, key=lambda change: units[change.unit].duty, default=None)
    sides = (
        (each.exchanger.hot, each.exchanger.cold) for each in (main, units[largest.unit] if largest else None) if each
    )
    return largest and largest.kind, *sides
