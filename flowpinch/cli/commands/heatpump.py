"""`flowpinch heatpump`: heat pumps and refrigeration."""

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

Choice = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The one to save: a refrigerant, estimate or refrigeration. [the best]"),
]


def heatpump(
    file: File,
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
    """Find the heat pump that pays best across a pinch, and the levels of refrigeration that cost least."""
    subject = Subject(file, dt_min, study, mixing, tolerance, read)
    page = report_page(subject, report, units.value, open_page=open_page)
    check_saving(subject, output, choice, page)
    found = subject.analyse().heat_pumps()
    if output:
        found.write_problem(output, choice)
    present(found, page, units.value, output, everything=everything, as_json=as_json)
