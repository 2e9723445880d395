"""The script that has DWSIM refresh a report each time it solves, and the command that this script starts."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import subprocess
import sys
from importlib import resources
from pathlib import Path
from string import Template
from time import sleep, strftime
from typing import Annotated

import typer

from flowpinch.cli import console
from flowpinch.cli.options import DtMin, Mixing, StudyFile, Subject, Tolerance, Units, UnitsChoice
from flowpinch.model.errors import InputError
from flowpinch.report.files import check_writable, write_whole

_PAUSE_SECONDS = 0.5
"""An optimiser inside DWSIM solves many times in a row. Only the last of such a run is worth analysing."""
_SCRATCH, _SOLUTION = re.compile(r"flowpinch-dwsim-[0-9a-f]{12}"), re.compile(r"solution-\d{20}")
"""The script saves each solution in a folder named for its time. Nothing but such folders is ever removed."""

Page = Annotated[Path, typer.Option(metavar="R.html", help="The report to keep up to date.")]


def dwsim_script(
    report: Page = Path("pinch-report.html"),
    dt_min: DtMin = None,
    study: StudyFile = None,
    mixing: Mixing = None,
    tolerance: Tolerance = None,
    units: Units = UnitsChoice.si,
) -> None:
    """Print a script for DWSIM's script manager, which refreshes the report each time the solver finishes."""
    from flowpinch.batching.task import Settings

    Settings.checked(study, None, False, dt_min=dt_min, tolerance=tolerance)
    check_writable(report, [study] if study else [], may_be_held=True)
    options = {
        "report": report.absolute(),
        "dt-min": dt_min,
        "study": study and study.absolute(),
        "mixing": mixing,
        "tolerance": tolerance,
        "units": units,
    }
    arguments = [f"--{key}={value}" for key, value in options.items() if value is not None]
    values = {
        "python": sys.executable,
        # -P keeps files in DWSIM's own folder from being taken for Python's modules.
        "arguments": subprocess.list2cmdline(["-P", "-m", "flowpinch", "dwsim-refresh", *arguments]),
        "scratch": f"flowpinch-dwsim-{hashlib.sha256(os.fsencode(report.absolute())).hexdigest()[:12]}",
    }
    script = Template(resources.files(__package__).joinpath("solver_finished.ipy").read_text(encoding="utf-8"))
    console.print_file(script.substitute({key: f"u{value!a}" for key, value in values.items()}))


def dwsim_refresh(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The copy that the script has saved.")],
    report: Page,
    dt_min: DtMin = None,
    study: StudyFile = None,
    mixing: Mixing = None,
    tolerance: Tolerance = None,
    units: Units = UnitsChoice.si,
) -> None:
    """Write the report, unless DWSIM has solved again since. No console shows, so a fault is written in its place."""
    sleep(_PAUSE_SECONDS)
    if _is_outdated(file):
        return
    subject = Subject(file, dt_min, study, mixing, tolerance)
    try:
        analysis = subject.analyse()
        if not _is_outdated(file):
            analysis.write_report(report, units.value)
    except Exception as error:
        if not _is_outdated(file):
            write_whole(report, _notice(error), subject.inputs)
            raise
    finally:
        for earlier in (folder for folder in _solutions(file) if folder.name < file.parent.name):
            shutil.rmtree(earlier, ignore_errors=True)


def _solutions(file: Path) -> list[Path]:
    """The folders of all the solutions that are kept beside this one. There are none for a file of the user's own."""
    scratch = file.parent.parent
    if not (_SOLUTION.fullmatch(file.parent.name) and _SCRATCH.fullmatch(scratch.name) and scratch.is_dir()):
        return []
    return [folder for folder in scratch.iterdir() if _SOLUTION.fullmatch(folder.name)]


def _is_outdated(file: Path) -> bool:
    return any(folder.name > file.parent.name for folder in _solutions(file))


def _notice(error: Exception) -> str:
    """A page in place of the report, as the last one would pass for that of the new solution."""
    from flowpinch.report.outline import Outline, Paragraph
    from flowpinch.report.page import page

    place = f"{Path(error.file).name}: " if isinstance(error, InputError) and error.file else ""
    faults = error.faults if isinstance(error, InputError) else [f"flowpinch failed with {error!r}."]
    paragraphs = [Paragraph([place + fault], "failure") for fault in faults]
    return page(Outline.of("No report", f"for the solution of {strftime('%H:%M:%S')}", paragraphs, None), "si")
