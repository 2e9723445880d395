"""`flowpinch retrofit`: what to build in the existing network."""

from pathlib import Path
from typing import Annotated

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
from flowpinch.cli.outputs import check_apart, present, report_page
from flowpinch.cli.subject import Subject
from flowpinch.model.errors import InputError

Emat = Annotated[
    str | None, typer.Option(metavar="K", help="The closest that any exchanger may come. [the minimum approach]")
]
Saved = Annotated[Path | None, typer.Option("--output", "-o", metavar="P.json", help="Save a project as problem JSON.")]
Chosen = Annotated[str | None, typer.Option(metavar="N", help="The project to save, or redesign. [1]")]


def retrofit(
    file: File,
    emat: Emat = None,
    output: Saved = None,
    project: Chosen = None,
    dt_min: DtMin = None,
    study: StudyFile = None,
    mixing: Mixing = None,
    tolerance: Tolerance = None,
    read: Read = None,
    report: Report = None,
    open_page: OpenPage = False,
    units: Units = UnitsChoice.si,
    everything: Everything = False,
    as_json: AsJson = False,
) -> None:
    """Rank the changes to the existing network that pay best."""
    from flowpinch.report.terminal import retrofit as screen

    if project and not output:
        raise InputError("--project chooses what is saved. Add -o.")
    subject = Subject(file, dt_min, study, mixing, tolerance, read)
    page = report_page(subject, report, units.value, open_page=open_page)
    check_apart(subject, output, page.path if page else None)
    found = subject.analyse().projects(emat)
    if output:
        found.write_problem(output, project or 1)
    present(found, screen.retrofit, page, units.value, everything=everything, as_json=as_json)
    if output:
        console.tell(f"Wrote {output}")
