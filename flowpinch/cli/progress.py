"""A bar on standard error, while a search runs."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from flowpinch.model.figures import figure


@contextmanager
def search_bar(*, shown: bool) -> Iterator[Callable[[float, float | None], None] | None]:
    if not shown or not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    columns = BarColumn(bar_width=24), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting. The first search on a machine is compiled first.", total=1.0)

        def show(share: float, cost: float | None) -> None:
            if cost is not None:
                bar.update(task, completed=share, description=f"{figure(cost)} a year so far. Ctrl-C takes it.")

        yield show
