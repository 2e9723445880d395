"""`flowpinch site`: several plants that share their utilities."""

from pathlib import Path
from typing import Annotated

import typer

from flowpinch.cli import console
from flowpinch.cli.options import (
    AsJson,
    DtMin,
    Everything,
    Mixing,
    Read,
    Report,
    StudyFile,
    Tolerance,
    Units,
    UnitsChoice,
)
from flowpinch.cli.outputs import report_page
from flowpinch.cli.subject import Subject

Files = Annotated[
    list[str],
    typer.Argument(metavar="FILE...", help="A file, folder or pattern for each plant, or a table with zones."),
]
RoadMap = Annotated[bool, typer.Option(help="Rank packages of projects, which takes a few seconds for each plant.")]
OpenPage = Annotated[bool, typer.Option("--open", help="Open the report. By default it is site.html, beside FILE.")]


def site(
    files: Files,
    road_map: RoadMap = True,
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
    """Target several plants as one site: steam mains, fuel, cogeneration, and a road map of projects."""
    from flowpinch.api import total_site
    from flowpinch.report.chapters.site import outline
    from flowpinch.report.terminal.outline import screen

    subject = Subject(Path(files[0]).parent / "site", study=study, read=read)
    page = report_page(subject, report, units.value, open_page=open_page)
    found = total_site.site(
        files,
        dt_min,
        study=study,
        mixing=mixing.value if mixing else None,
        tolerance=tolerance,
        read=subject.read_options,
        road_map=road_map,
    )
    if page:
        found.write_report(page.path, units.value)
    if as_json:
        console.print_json(found.to_dict())
    else:
        display = found._display(units.value)
        console.show(screen(found.name, outline(found, display), None, display, everything=everything))
    if page:
        page.announce()
