"""The commands that convert, list and compare files. Each imports what it needs when it runs."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flowpinch.adapters.file_system import is_a_file, reachable
from flowpinch.cli import console
from flowpinch.cli.options import (
    GATE_FAILED,
    AsJson,
    Case,
    DtMin,
    Everything,
    File,
    Mixing,
    Read,
    StudyFile,
    Subject,
    Tolerance,
    Units,
    UnitsChoice,
)
from flowpinch.model.errors import InputError
from flowpinch.report.files import check_writable, write_whole

if TYPE_CHECKING:
    from flowpinch.analysis import Analysis

INTERRUPTED = 130
"""The exit status that shells give to Ctrl-C."""

Files = Annotated[list[str], typer.Argument(metavar="FILE...", help="Files, folders, or patterns with *, ? and **.")]
Out = Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="The folder for the results and the summary.")]
Jobs = Annotated[int | None, typer.Option(metavar="N", help="How many files to work on at once. [every core]")]
Timeout = Annotated[float, typer.Option(metavar="SECONDS", help="Give up a file after this long; 0 for never.")]
Full = Annotated[bool, typer.Option("--full", help="Add the suggestions, the sweep and the retrofit curve. Slower.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")]

Old = Annotated[Path, typer.Argument(metavar="OLD", help="A simulation, a stream table or a stored result.")]
New = Annotated[Path, typer.Argument(metavar="NEW", help="Any of the same.")]
FailIfWorse = Annotated[bool, typer.Option("--fail-if-worse", help="Exit with 1 if heating or cooling has risen.")]
Limit = Annotated[
    str | None,
    typer.Option("--limit", metavar="LIMIT", help="The rise to allow: 5%, or kW. Implies --fail-if-worse."),
]


class OutputFormat(StrEnum):
    flowsheet = "flowsheet"
    problem = "problem"
    csv = "csv"
    xlsx = "xlsx"
    exchangers = "exchangers"


class TableLayout(StrEnum):
    flowpinch = "flowpinch"
    openpinch = "openpinch"


def convert(
    file: File,
    to: Annotated[
        OutputFormat, typer.Option(help="The flowsheet as it was read, its streams, or a list of its exchangers.")
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="By default, standard output; for xlsx, NAME.streams.xlsx beside FILE."),
    ] = None,
    layout: Annotated[
        TableLayout, typer.Option(help="For xlsx: flowpinch's own table, or OpenPinch's template.")
    ] = TableLayout.flowpinch,
    dt_min: DtMin = None,
    study: StudyFile = None,
    mixing: Mixing = None,
    tolerance: Tolerance = None,
    read: Read = None,
    case: Case = None,
    as_json: AsJson = False,
) -> None:
    """Write a file in another format."""
    from flowpinch.report import conversion

    subject = Subject(file, dt_min, study, mixing, tolerance, read, case)
    if layout is TableLayout.openpinch and to is not OutputFormat.xlsx:
        raise InputError("OpenPinch's template is a workbook. Use --layout openpinch with --to xlsx.")
    if to in (OutputFormat.csv, OutputFormat.xlsx):
        _write_table(subject, to, layout, output, as_json)
        return
    if to is OutputFormat.exchangers:
        _write_list(subject, output, as_json)
        return
    if to is OutputFormat.flowsheet:
        text = conversion.flowsheet_text(file, subject.read_options)
    else:
        analysis = _analysed(subject)
        text = conversion.problem_text(analysis)
        if analysis.as_built.network and not analysis.problem.network:
            console.tell(
                "The existing network is left out, as mixing or soft data changed the streams that it serves. "
                "To keep it, use --mixing keep and no soft data."
            )
    if output:
        write_whole(output, text, inputs=subject.inputs)
        console.tell(f"Wrote {output}")
    if as_json or not output:
        console.print_file(text)


def _analysed(subject: Subject) -> Analysis:
    """What was assumed or skipped in reading a table would be lost from sight in the new file."""
    analysis = subject.analyse()
    for finding in analysis.problem.findings:
        if finding.level != "info":
            console.tell(finding.in_a_line)
    if analysis.problem.schedule:
        console.tell("It is a batch process. Its streams are written as their time average, without their times.")
    return analysis


def _write_table(subject: Subject, to: OutputFormat, layout: TableLayout, output: Path | None, as_json: bool) -> None:
    from flowpinch.report import conversion

    if to is OutputFormat.xlsx:
        output = output or subject.file.parent / f"{subject.file.stem}.streams.xlsx"
    if output:
        check_writable(output, subject.inputs)
    analysis = _analysed(subject)
    for_openpinch = layout is TableLayout.openpinch
    text = conversion.csv_text(analysis) if to is OutputFormat.csv else None
    for sentence in conversion.lost_in_a_table(analysis, for_openpinch=for_openpinch):
        console.tell(sentence)
    _deliver(text, text or conversion.xlsx_bytes(analysis, for_openpinch=for_openpinch), subject, output, as_json)


def _write_list(subject: Subject, output: Path | None, as_json: bool) -> None:
    """As CSV, or as a workbook if the output's name says so."""
    from flowpinch.adapters.table.writer import as_csv, as_xlsx
    from flowpinch.report import conversion

    if output:
        check_writable(output, subject.inputs)
    analysis = _analysed(subject)
    listed = conversion.exchanger_list(analysis)
    text = None if output and output.suffix.lower() == ".xlsx" else as_csv(listed)
    for sentence in conversion.lost_in_a_list(analysis, listed):
        console.tell(sentence)
    _deliver(text, text or as_xlsx(listed), subject, output, as_json)


def _deliver(text: str | None, content: str | bytes, subject: Subject, output: Path | None, as_json: bool) -> None:
    if output:
        write_whole(output, content, inputs=subject.inputs)
        console.tell(f"Wrote {output}")
    if as_json:
        console.print_json({"path": output and str(output), "csv": text})
    elif text and not output:
        console.print_file(text)


def formats(as_json: AsJson = False) -> None:
    """List the formats and the running simulators that can be read, with those that plugins add."""
    from flowpinch.adapters.in_memory import installed_simulators
    from flowpinch.adapters.reading import installed_formats
    from flowpinch.report.outline import Column, Outline, Row, Tabulation

    groups = {
        "formats": [each.row() for each in installed_formats()],
        "simulators": [each.row() for each in installed_simulators()],
    }
    if as_json:
        console.print_json(groups)
    else:
        found = [entry for group in groups.values() for entry in group]
        rows = [Row((e["name"], e["description"] or f"can't be loaded: {e['fault']}", e["provider"])) for e in found]
        table = Tabulation("", (Column("Format"), Column("Reads"), Column("From")), rows, most=None)
        console.show(Outline.of("", "", [table], None))


def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Which example.")] = None,
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="The folder to copy it into.")] = Path(),
    as_json: AsJson = False,
) -> None:
    """Copy one of the example plants that come with flowpinch into a folder. With no NAME, list them."""
    from flowpinch.adapters.examples import EXAMPLES, example_file
    from flowpinch.report.outline import Facts, Outline

    if name is None and as_json:
        console.print_json({"examples": EXAMPLES})
    elif name is None:
        console.show(Outline.of("Examples", "", [Facts("", list(EXAMPLES.items()))], None))
    elif as_json:
        console.print_json({"path": str(_copied(example_file(name), out))})
    else:
        console.tell(f"Wrote {_copied(example_file(name), out)}")


def _copied(file: Path, folder: Path) -> Path:
    """A file that is there already is never replaced by another."""
    content, copy = file.read_bytes(), folder / file.name
    if is_a_file(copy) and reachable(copy).read_bytes() != content:
        raise InputError("another file has this name. Move it, or name another folder with --out.", file=str(copy))
    write_whole(copy, content)
    return copy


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
    case: Case = None,
    units: Units = UnitsChoice.si,
    as_json: AsJson = False,
) -> None:
    """Analyse many files with one study, into a result for each and one summary. Run it again to resume."""
    from flowpinch.batching.report import brief_outline, document
    from flowpinch.batching.running import run
    from flowpinch.batching.task import Settings
    from flowpinch.model.wording import counted

    reading = Subject(out, read=read, case=case).read_options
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
        console.print_json(document(summary))
    else:
        console.show(brief_outline(summary), units=units)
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


def compare(
    old: Old,
    new: New,
    fail_if_worse: FailIfWorse = False,
    limit: Limit = None,
    dt_min: DtMin = None,
    study: StudyFile = None,
    mixing: Mixing = None,
    tolerance: Tolerance = None,
    read: Read = None,
    case: Case = None,
    units: Units = UnitsChoice.si,
    everything: Everything = False,
    as_json: AsJson = False,
) -> None:
    """Say what changed between two runs: streams, energy, the pinch, penalties and findings."""
    from flowpinch.comparison import report
    from flowpinch.comparison.analysis import compare as compared

    reading = Subject(new, read=read, case=case).read_options
    comparison = compared(
        old, new, dt_min, study=study, mixing=mixing.value if mixing else None, tolerance=tolerance, read=reading
    )
    failures = comparison.worse(limit) if limit is not None else comparison.worse() if fail_if_worse else []
    if as_json:
        console.print_json(report.document(comparison, failures))
    else:
        console.show(report.outline(comparison, failures), units=units, everything=everything)
    if failures:
        raise typer.Exit(GATE_FAILED)
