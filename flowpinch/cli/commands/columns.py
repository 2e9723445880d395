"""`flowpinch columns`: each column's scope, and its place in the process."""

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
from flowpinch.cli.outputs import present, report_page
from flowpinch.cli.subject import Subject


def columns(
    file: File,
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
    """Find each column's scope for less reflux and milder heat, and the pressure that moves it clear of the pinch."""
    subject = Subject(file, dt_min, study, mixing, tolerance, read)
    page = report_page(subject, report, units.value, open_page=open_page)
    present(subject.analyse().columns(), page, units.value, everything=everything, as_json=as_json)
