"""The commands that propose something to build. Each imports what it needs when it runs."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from flowpinch.cli.console import search_bar
from flowpinch.cli.options import (
    AsJson,
    Case,
    DtMin,
    Everything,
    File,
    Mixing,
    OpenPage,
    Read,
    Report,
    Saved,
    StudyFile,
    Subject,
    Tolerance,
    Units,
    UnitsChoice,
    Workbook,
)
from flowpinch.cli.outputs import Presenter
from flowpinch.model.errors import InputError

Emat = Annotated[
    str | None, typer.Option(metavar="K", help="The closest that any exchanger may come. [the minimum approach]")
]
ProjectChoice = Annotated[
    str | None, typer.Option(metavar="N", help="The project to show in full and to save, or redesign. [1]")
]
TimeLimit = Annotated[float, typer.Option(metavar="SECONDS", help="How long to search for least cost.")]
Seed = Annotated[int, typer.Option(help="Another seed is another search.")]
Rounds = Annotated[int | None, typer.Option(metavar="N", help="Stop after so many rounds, to repeat a search.")]
Grid = Annotated[Path | None, typer.Option(metavar="G.svg", help="Write its grid diagram, as SVG or PNG.")]
EvolutionStep = Annotated[int, typer.Option(metavar="N", help="Save and draw this step of its evolution instead.")]

HeatPumpChoice = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The one to save: a refrigerant, estimate or refrigeration. [the best]"),
]

EngineChoice = Annotated[str | None, typer.Option(metavar="NAME", help="The one to save: steam or gas. [steam]")]

Files = Annotated[
    list[str],
    typer.Argument(metavar="FILE...", help="A file, folder or pattern for each plant, or a table with zones."),
]
CaseFiles = Annotated[
    list[str], typer.Argument(metavar="FILE...", help="A file for each case, or a table with a column of periods.")
]
Hours = Annotated[
    list[str] | None, typer.Option(metavar="NAME=H", help="A case's hours in a year, as in summer=5000. Repeatable.")
]
Projects = Annotated[bool, typer.Option(help="Rank retrofit projects, which takes a few seconds for each case.")]
OpenCasesPage = Annotated[
    bool, typer.Option("--open", help="Open the report. By default it is cases.html, beside FILE.")
]
RoadMap = Annotated[bool, typer.Option(help="Rank packages of projects, which takes a few seconds for each plant.")]
OpenSitePage = Annotated[bool, typer.Option("--open", help="Open the report. By default it is site.html, beside FILE.")]


def retrofit(
    file: File,
    emat: Emat = None,
    output: Saved = None,
    choice: ProjectChoice = None,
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
    """Rank the changes to the existing network that pay best."""
    subject = Subject(file, dt_min, study, mixing, tolerance, read, case)
    presenter = Presenter.checked(
        subject, report, xlsx, output, open_page=open_page, units=units.value, everything=everything, as_json=as_json
    )
    found = subject.analyse().projects(emat)
    found = found.showing(choice) if choice else found
    if output:
        found.write_problem(output, choice or 1)
    presenter.present(found, output)


class ObjectiveChoice(StrEnum):
    energy = "energy"
    cost = "cost"


Objective = Annotated[ObjectiveChoice, typer.Option(help="Meet the energy target, or cost least a year.")]


def design(
    file: File,
    objective: Objective = ObjectiveChoice.energy,
    time_limit: TimeLimit = 60.0,
    seed: Seed = 0,
    rounds: Rounds = None,
    output: Saved = None,
    grid: Grid = None,
    choice: EvolutionStep = 0,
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
    """Design a new network that meets the energy target with few units, or that costs least."""
    from flowpinch.report.figures import catalogue

    if choice and objective is ObjectiveChoice.cost:
        raise InputError("only a design for least energy has an evolution. Leave out --choice.")
    if choice and not output and not grid:
        raise InputError("--choice chooses what is saved or drawn. Add -o or --grid.")
    subject = Subject(file, dt_min, study, mixing, tolerance, read, case)
    presenter = Presenter.checked(
        subject,
        report,
        xlsx,
        output,
        grid,
        open_page=open_page,
        units=units.value,
        everything=everything,
        as_json=as_json,
    )
    if grid:
        catalogue.encoder(grid)
    analysis = subject.analyse()
    with search_bar(shown=objective is ObjectiveChoice.cost) as progress:
        found = analysis.design(objective.value, time_limit=time_limit, seed=seed, rounds=rounds, progress=progress)
    if output:
        found.write_problem(output, choice)
    if grid:
        found.write_figure(grid, choice, units.value)
    presenter.present(found, output, grid)


def columns(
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
    """Find each column's scope for less reflux and milder heat, and the pressure that moves it clear of the pinch."""
    subject = Subject(file, dt_min, study, mixing, tolerance, read, case)
    presenter = Presenter.checked(
        subject, report, xlsx, open_page=open_page, units=units.value, everything=everything, as_json=as_json
    )
    presenter.present(subject.analyse().columns())


def heatpump(
    file: File,
    output: Saved = None,
    choice: HeatPumpChoice = None,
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
    """Find the heat pump that pays best across a pinch, and the levels of refrigeration that cost least."""
    subject = Subject(file, dt_min, study, mixing, tolerance, read, case)
    _check_choice(choice, output)
    presenter = Presenter.checked(
        subject, report, xlsx, output, open_page=open_page, units=units.value, everything=everything, as_json=as_json
    )
    found = subject.analyse().heat_pumps()
    if output:
        found.write_problem(output, choice)
    presenter.present(found, output)


def engines(
    file: File,
    output: Saved = None,
    choice: EngineChoice = None,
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
    """Size a back-pressure steam turbine and a gas turbine against the grand composite curve."""
    subject = Subject(file, dt_min, study, mixing, tolerance, read, case)
    _check_choice(choice, output)
    presenter = Presenter.checked(
        subject, report, xlsx, output, open_page=open_page, units=units.value, everything=everything, as_json=as_json
    )
    found = subject.analyse().engines()
    if output:
        found.write_problem(output, choice)
    presenter.present(found, output)


def cases(
    files: CaseFiles,
    hours: Hours = None,
    projects: Projects = True,
    emat: Emat = None,
    dt_min: DtMin = None,
    study: StudyFile = None,
    mixing: Mixing = None,
    tolerance: Tolerance = None,
    read: Read = None,
    report: Report = None,
    xlsx: Workbook = None,
    open_page: OpenCasesPage = False,
    units: Units = UnitsChoice.si,
    everything: Everything = False,
    as_json: AsJson = False,
) -> None:
    """Study one plant in several operating cases: each case, the year's totals, and projects that pay over the year."""
    from flowpinch.operating_cases.analysis import cases as operating_cases

    subject = Subject(Path(files[0]).parent / "cases", study=study, read=read)
    presenter = Presenter.checked(
        subject, report, xlsx, open_page=open_page, units=units.value, everything=everything, as_json=as_json
    )
    found = operating_cases(
        files,
        dt_min,
        hours=_hours(hours) if hours else None,
        study=study,
        mixing=mixing.value if mixing else None,
        tolerance=tolerance,
        read=subject.read_options,
        emat=emat,
        projects=projects,
    )
    presenter.present(found)


def _hours(options: list[str]) -> dict[str, float] | list[float]:
    """By name, or as bare figures in the order of the cases."""
    pairs = [option.rpartition("=") for option in options]
    try:
        if all(name for name, _, _ in pairs):
            return {name: float(amount) for name, _, amount in pairs}
        return [float(amount) for option in options for amount in option.split(",")]
    except ValueError:
        raise InputError(f'--hours is "{" ".join(options)}". Give each as in summer=5000.') from None


def site(
    files: Files,
    road_map: RoadMap = True,
    dt_min: DtMin = None,
    study: StudyFile = None,
    mixing: Mixing = None,
    tolerance: Tolerance = None,
    read: Read = None,
    case: Case = None,
    report: Report = None,
    xlsx: Workbook = None,
    open_page: OpenSitePage = False,
    units: Units = UnitsChoice.si,
    everything: Everything = False,
    as_json: AsJson = False,
) -> None:
    """Target several plants as one site: steam mains, fuel, cogeneration, and a road map of projects."""
    from flowpinch.total_site.analysis import site as total_site

    subject = Subject(Path(files[0]).parent / "site", study=study, read=read, case=case)
    presenter = Presenter.checked(
        subject, report, xlsx, open_page=open_page, units=units.value, everything=everything, as_json=as_json
    )
    found = total_site(
        files,
        dt_min,
        study=study,
        mixing=mixing.value if mixing else None,
        tolerance=tolerance,
        read=subject.read_options,
        road_map=road_map,
    )
    presenter.present(found)


def _check_choice(choice: str | None, output: Path | None) -> None:
    if choice and not output:
        raise InputError("--choice chooses what is saved. Add -o.")
