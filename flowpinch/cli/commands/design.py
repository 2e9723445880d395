"""`flowpinch design`: a new network, for least energy or least cost."""

from enum import StrEnum
from pathlib import Path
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
from flowpinch.cli.outputs import check_apart, present, report_page
from flowpinch.cli.progress import search_bar
from flowpinch.cli.subject import Subject
from flowpinch.model.errors import InputError


class ObjectiveChoice(StrEnum):
    energy = "energy"
    cost = "cost"


Objective = Annotated[ObjectiveChoice, typer.Option(help="Meet the energy target, or cost least a year.")]
TimeLimit = Annotated[float, typer.Option(metavar="SECONDS", help="How long to search for least cost.")]
Seed = Annotated[int, typer.Option(help="Another seed is another search.")]
Rounds = Annotated[int | None, typer.Option(metavar="N", help="Stop after so many rounds, to repeat a search.")]
Grid = Annotated[Path | None, typer.Option(metavar="G.svg", help="Write its grid diagram, as SVG or PNG.")]
Choice = Annotated[int, typer.Option(metavar="N", help="Save and draw this step of its evolution instead.")]


def design(
    file: File,
    objective: Objective = ObjectiveChoice.energy,
    time_limit: TimeLimit = 60.0,
    seed: Seed = 0,
    rounds: Rounds = None,
    output: Saved = None,
    grid: Grid = None,
    choice: Choice = 0,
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
    """Design a new network that meets the energy target with few units, or that costs least."""
    from flowpinch.report.figures import catalogue

    if choice and objective is ObjectiveChoice.cost:
        raise InputError("only a design for least energy has an evolution. Leave out --choice.")
    if choice and not output and not grid:
        raise InputError("--choice chooses what is saved or drawn. Add -o or --grid.")
    subject = Subject(file, dt_min, study, mixing, tolerance, read)
    page = report_page(subject, report, units.value, open_page=open_page)
    check_apart(subject, output, grid, page.path if page else None)
    if grid:
        catalogue.encoder(grid)
    analysis = subject.analyse()
    with search_bar(shown=objective is ObjectiveChoice.cost) as progress:
        found = analysis.design(objective.value, time_limit=time_limit, seed=seed, rounds=rounds, progress=progress)
    if output:
        found.write_problem(output, choice)
    if grid:
        found.write_figure(grid, choice, units.value)
    present(found, page, units.value, output, grid, everything=everything, as_json=as_json)
