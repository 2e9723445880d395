"""`flowpinch retrofit`: what to build in the existing network."""

from typing import Annotated

import typer

from flowpinch.cli.options import (
    AsJson,
    DtMin,
    Everything,
    File,
    Mixing,
    OpenPage,
    Read,
    Report,
    Saved,
    StudyFile,
    Tolerance,
    Units,
    UnitsChoice,
)
from flowpinch.cli.outputs import check_saving, present, report_page
from flowpinch.cli.subject import Subject

Emat = Annotated[
    str | None, typer.Option(metavar="K", help="The closest that any exchanger may come. [the minimum approach]")
]
Choice = Annotated[str | None, typer.Option(metavar="N", help="The project to save, or redesign. [1]")]


def retrofit(
    file: File,
    emat: Emat = None,
    output: Saved = None,
    choice: Choice = None,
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
    subject = Subject(file, dt_min, study, mixing, tolerance, read)
    page = report_page(subject, report, units.value, open_page=open_page)
    check_saving(subject, output, choice, page)
    found = subject.analyse().projects(emat)
    if output:
        found.write_problem(output, choice or 1)
    present(found, page, units.value, output, everything=everything, as_json=as_json)
