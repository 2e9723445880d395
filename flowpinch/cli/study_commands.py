"""The commands that study one plant as it is. Each imports what it needs as it runs, so that --help is quick."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from flowpinch.adapters.file_system import is_a_file, reachable
from flowpinch.cli import console
from flowpinch.cli.catalogue import CHAPTERS, further_analyses
from flowpinch.cli.options import (
    GATE_FAILED,
    AsJson,
    Case,
    DtMin,
    Everything,
    File,
    Mixing,
    OpenPage,
    Read,
    Report,
    StudyFile,
    Subject,
    Tolerance,
    Units,
    UnitsChoice,
    Workbook,
)
from flowpinch.cli.outputs import Presenter
from flowpinch.model.errors import InputError
from flowpinch.report.files import check_writable, write_whole

Watching = Annotated[bool, typer.Option("--watch", help="Do it all again each time FILE or the study is saved.")]


ChapterChoice = StrEnum("ChapterChoice", [*CHAPTERS, "all"])  # type: ignore[misc]
Chapters = Annotated[
    list[ChapterChoice] | None,
    typer.Option("--with", help="Add that command's chapter to the page and the workbook. Repeatable."),
]


def analyse(
    file: File,
    dt_min: DtMin = None,
    study: StudyFile = None,
    mixing: Mixing = None,
    tolerance: Tolerance = None,
    read: Read = None,
    case: Case = None,
    report: Report = None,
    chapters: Chapters = None,
    xlsx: Workbook = None,
    open_page: OpenPage = False,
    watching: Watching = False,
    units: Units = UnitsChoice.si,
    everything: Everything = False,
    as_json: AsJson = False,
) -> None:
    """Find the streams, the energy targets, and the units that cost the difference."""
    from flowpinch.report.further import StudyReport

    if watching and as_json:
        raise InputError("--json prints one document, and --watch would print many. Leave out one of them.")
    if chapters and not (report or open_page or xlsx):
        raise InputError("--with adds chapters to the report. Add --report, --open or --xlsx.")
    subject = Subject(file, dt_min, study, mixing, tolerance, read, case)
    presenter = Presenter.checked(
        subject,
        report,
        xlsx,
        open_page=open_page,
        units=units.value,
        everything=everything,
        as_json=as_json,
        may_be_held=watching,
    )

    def analysed() -> StudyReport:
        analysis = subject.analyse()
        return StudyReport(analysis, further_analyses(analysis, chapters or ()))

    if watching:
        from flowpinch.cli.watch import watch

        watch(subject, analysed, presenter)
    else:
        presenter.present(analysed())


def costs(
    file: File,
    dt_min: DtMin = None,
    study: StudyFile = None,
    mixing: Mixing = None,
    tolerance: Tolerance = None,
    read: Read = None,
    case: Case = None,
    report: Report = None,
    xlsx: Workbook = None,
    open_page: OpenPage = False,
    units: Units = UnitsChoice.si,
    everything: Everything = False,
    as_json: AsJson = False,
) -> None:
    """Put the targets in money: utilities, area, units, the best minimum approach, and what a retrofit could pay."""
    from flowpinch.report.further import CostReport

    subject = Subject(file, dt_min, study, mixing, tolerance, read, case)
    presenter = Presenter.checked(
        subject, report, xlsx, open_page=open_page, units=units.value, everything=everything, as_json=as_json
    )
    presenter.present(CostReport(subject.analyse()))


def explain(
    file: File,
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="A stream, or any tag on it.")] = None,
    dt_min: DtMin = None,
    study: StudyFile = None,
    mixing: Mixing = None,
    tolerance: Tolerance = None,
    read: Read = None,
    case: Case = None,
    units: Units = UnitsChoice.si,
    as_json: AsJson = False,
) -> None:
    """Tell one stream's story. With no NAME, show the ledger, the plus-minus table and the suggestions."""
    from flowpinch.report import result_json
    from flowpinch.report.study import explanation, explanation_of

    analysis = Subject(file, dt_min, study, mixing, tolerance, read, case).analyse()
    try:
        streams = analysis.streams if name is None else analysis.streams_called(name)
    except InputError as error:
        raise error.in_file(str(file)) from None
    if as_json:
        console.print_json(result_json.explanation(analysis, streams, analysis.plus_minus))
    elif name is None:
        console.show(explanation(analysis), units=units, everything=True)
    else:
        console.show(*(explanation_of(stream, analysis) for stream in streams), units=units, everything=True)


class Gate(StrEnum):
    warning = "warning"
    error = "error"


def review(
    file: File,
    fail_on: Annotated[Gate | None, typer.Option(help="Exit with 1 on a finding this bad, or worse.")] = None,
    max_excess: Annotated[
        str | None, typer.Option(metavar="LIMIT", help="Exit with 1 if heating is this far over target: 15%, or kW.")
    ] = None,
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
    """Check the simulation and its heat recovery, for a design review or a CI job."""
    from flowpinch.review.report import document, gate_failures, outline

    analysis = Subject(file, dt_min, study, mixing, tolerance, read, case).analyse()
    failures = gate_failures(analysis, fail_on.value if fail_on else None, max_excess)
    if as_json:
        console.print_json(document(analysis, failures))
    else:
        console.show(outline(analysis, failures), units=units, everything=everything)
    if failures:
        raise typer.Exit(GATE_FAILED)


def figure(
    file: File,
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Which figure.")] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="A file ending in .svg or .png.")] = None,
    dt_min: DtMin = None,
    study: StudyFile = None,
    mixing: Mixing = None,
    tolerance: Tolerance = None,
    read: Read = None,
    case: Case = None,
    units: Units = UnitsChoice.si,
    as_json: AsJson = False,
) -> None:
    """Write one figure of the report as SVG or PNG. With no NAME, list the figures."""
    subject = Subject(file, dt_min, study, mixing, tolerance, read, case)
    if name is None and output is None:
        _list(subject.analyse().figure_names(), as_json)
        return
    if name is None:
        raise InputError(f'name the figure to write. This lists them: flowpinch figure "{file}"')
    if output is None:
        raise InputError("name the file to write, as in -o figure.svg or -o figure.png.")
    if output.suffix.lower() not in (".svg", ".png"):
        raise InputError("a figure is SVG or PNG. End the name in .svg or .png.", file=str(output))
    check_writable(output, subject.inputs)
    subject.analyse().write_figure(name, output, units=units.value)
    if as_json:
        console.print_json({"figure": name, "path": str(output)})
    else:
        console.tell(f"Wrote {output}")


def _list(names: list[str], as_json: bool) -> None:
    if as_json:
        console.print_json({"figures": names})
    elif names:
        console.print_lines(names)
    else:
        console.tell("There is nothing to draw.")


def init(
    file: File,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="By default NAME.study.toml, beside FILE.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a study that is already there.")] = False,
    dt_min: DtMin = None,
    read: Read = None,
    case: Case = None,
    as_json: AsJson = False,
) -> None:
    """Write a study file for a plant, with every automatic decision and suggestion ready to edit."""
    from flowpinch.adapters import study_file
    from flowpinch.report.study_template import study_text

    text = study_text(Subject(file, dt_min, read=read, case=case).analyse())
    output = output or study_file.beside(file)
    if is_a_file(output) and reachable(output).stat().st_size and not force:
        raise InputError(
            "it is already there. Name another file with -o, or replace it with --force.", file=str(output)
        )
    write_whole(output, text, inputs=[file])
    if as_json:
        console.print_json({"path": str(output), "study": text})
    else:
        settled = "".join(f' --read "{option}"' for option in read or ()) + (f' --case "{case}"' if case else "")
        console.tell(f'Wrote {output}\nEdit it, then: flowpinch analyse "{file}" --study "{output}"{settled}')
