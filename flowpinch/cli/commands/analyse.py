"""`flowpinch analyse`: the study on the terminal, as a page and as a workbook."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flowpinch.cli import console
from flowpinch.cli.options import (
    AsJson,
    DtMin,
    Everything,
    File,
    Mixing,
    OpenPage,
    Read,
    Report,
    StudyFile,
    Tolerance,
    Units,
    UnitsChoice,
)
from flowpinch.cli.outputs import planned
from flowpinch.cli.subject import Subject
from flowpinch.cli.watch import watch
from flowpinch.model.errors import InputError

if TYPE_CHECKING:
    from flowpinch.api.analysis import Analysis


class ChapterChoice(StrEnum):
    retrofit = "retrofit"
    design = "design"
    columns = "columns"
    heatpump = "heatpump"
    engines = "engines"
    all = "all"


Workbook = Annotated[Path | None, typer.Option(metavar="R.xlsx", help="Write a workbook of the tables and curves.")]
Chapters = Annotated[
    list[ChapterChoice] | None, typer.Option("--with", help="Add that command's chapter to the report. Repeatable.")
]
Watching = Annotated[bool, typer.Option("--watch", help="Do it all again each time FILE or the study is saved.")]


def analyse(
    file: File,
    dt_min: DtMin = None,
    study: StudyFile = None,
    mixing: Mixing = None,
    tolerance: Tolerance = None,
    read: Read = None,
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

    def show(analysis: "Analysis") -> None:
        if as_json:
            console.print_json(analysis.to_dict())
        else:
            from flowpinch.report.display import Display
            from flowpinch.report.terminal.summary import summary

            console.show(summary(analysis, Display.of(analysis, units), everything=everything))

    if watching and as_json:
        raise InputError("--json prints one document, and --watch would print many. Leave out one of them.")
    if chapters and not report and not open_page:
        raise InputError("--with adds chapters to the report. Add --report or --open.")
    subject = Subject(file, dt_min, study, mixing, tolerance, read)
    outputs = planned(subject, report, xlsx, units.value, open_page=open_page, may_be_held=watching)
    for output in outputs:
        output.chapters = [each.value for each in chapters or ()]
    if watching:
        watch(subject, outputs, show)
        return
    analysis = subject.analyse()
    for output in outputs:
        output.write(analysis)
    show(analysis)
    for output in outputs:
        output.announce()
