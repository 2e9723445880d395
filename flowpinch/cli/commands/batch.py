"""`flowpinch batch`: one study for many files."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from flowpinch.cli import console
from flowpinch.cli.options import AsJson, DtMin, Mixing, Read, StudyFile, Tolerance, Units, UnitsChoice
from flowpinch.cli.subject import Subject
from flowpinch.model.errors import InputError

INTERRUPTED = 130

Files = Annotated[list[str], typer.Argument(metavar="FILE...", help="Files, folders, or patterns with *, ? and **.")]
Out = Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="The folder for the results and the summary.")]
Jobs = Annotated[int | None, typer.Option(metavar="N", help="How many files to work on at once. [every core]")]
Timeout = Annotated[float, typer.Option(metavar="SECONDS", help="Give up a file after this long; 0 for never.")]
Full = Annotated[bool, typer.Option("--full", help="Add the suggestions, the sweep and the retrofit curve. Slower.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")]


def batch(
    files: Files,
    out: Out,
    jobs: Jobs = None,
    timeout: Timeout = 300,
    full: Full = False,
    scheduler: Scheduler = None,
    dt_min: DtMin = None,
    study: StudyFile = None,
    mixing: Mixing = None,
    tolerance: Tolerance = None,
    read: Read = None,
    units: Units = UnitsChoice.si,
    as_json: AsJson = False,
) -> None:
    """Analyse many files with one study, into a result for each and one summary. Run it again to resume."""
    from flowpinch.api.batching.running import run
    from flowpinch.api.batching.settings import Settings
    from flowpinch.report import batch_summary
    from flowpinch.report.wording import counted

    reading = Subject(out, read=read).read_options
    settings = Settings.checked(
        study, reading, full, dt_min=dt_min, mixing=mixing.value if mixing else None, tolerance=tolerance
    )
    try:
        with _progress_bar() as progress:
            summary = run(files, out, settings, jobs=jobs, timeout=timeout, scheduler=scheduler, progress=progress)
    except KeyboardInterrupt:
        console.tell("Stopped. The results so far are kept, and the same command goes on from here.")
        raise typer.Exit(INTERRUPTED) from None
    if as_json:
        console.print_json(batch_summary.document(summary))
    else:
        from flowpinch.report.terminal import batch as screen

        console.show(screen.batch(summary, units))
        console.tell(f"Wrote summary.csv and summary.xlsx in {out}")
    if summary.strays:
        console.tell(f"{out} also holds {counted(summary.strays, 'result')} from earlier, which this batch left alone.")
    if summary.failures:
        raise InputError(f"No result for {counted(len(summary.failures), 'file')}. The summary says why.")


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    if not sys.stderr.isatty():
        yield lambda finished, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn, TimeRemainingColumn

    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TimeRemainingColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("", total=None)
        yield lambda finished, total: bar.update(task, completed=finished, total=total)
