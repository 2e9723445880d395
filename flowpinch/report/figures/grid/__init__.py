"""The grid diagram: hot streams above cold ones, with the hot end of both on the left."""

from __future__ import annotations

from collections.abc import Collection

from flowpinch.model.regions import Grid
from flowpinch.report.figures.grid.diagram import grid_diagram
from flowpinch.report.figures.grid.penalties import worth_marking
from flowpinch.report.figures.svg import Figure
from flowpinch.report.figures.view import View

__all__ = ["grid", "grid_diagram", "proposed_grid"]


def grid(view: View) -> Figure | None:
    """Of the existing network. None without one, or without streams."""
    result, title = view.result, "Grid diagram of the existing network"
    penalties = worth_marking(result.existing)
    return grid_diagram(result.as_built, result.targets, result.regions, penalties, view.display, view.marks, title)


def proposed_grid(view: View, shown: Grid, title: str, changed: Collection[str] = ()) -> Figure | None:
    """Its units have no marks, as one of them may share a name with a unit of the plant."""
    return grid_diagram(*shown, (), view.display, None, title, changed)
