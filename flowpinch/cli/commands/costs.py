"""`flowpinch costs`: the targets in money."""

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
from flowpinch.cli.outputs import report_page
from flowpinch.cli.subject import Subject


def costs(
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
    """Put the targets in money: utilities, area, units, the best minimum approach, and what a retrofit could pay."""
    from flowpinch.report.display import Display
    from flowpinch.report.terminal import costs as screen

    subject = Subject(file, dt_min, study, mixing, tolerance, read)
    page = report_page(subject, report, units.value, open_page=open_page)
    analysis = subject.analyse()
    if page:
        page.write(analysis)
    if as_json:
        console.print_json(analysis.to_dict())
    else:
        console.show(screen.costs(analysis, Display.of(analysis, units), everything=everything))
    if page:
        page.announce()
