"""The table of commands. A new analysis is its own folder, one command, and one entry here."""

from __future__ import annotations

from collections.abc import Collection
from pkgutil import resolve_name
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from flowpinch.report.further import FurtherAnalysis
    from flowpinch.result import Result


class Command(NamedTuple):
    summary: str
    module: str
    """Of this package. It holds a function with the command's name, with underscores for hyphens."""
    chapter: str | None = None
    """For `analyse --with`: the "module:function" that gives this command's FurtherAnalysis of a Result."""
    needs_a_network: bool = False


_STUDY, _PROPOSAL, _FILES, _DWSIM = "study_commands", "proposal_commands", "file_commands", "dwsim_commands"

COMMANDS = {
    "open": Command("The design review, in a browser.", "workbench_command"),
    "analyse": Command("Streams, energy targets, and the units at fault.", _STUDY),
    "costs": Command("Utilities, area and the best approach, in money.", _STUDY),
    "retrofit": Command("Ranked projects for the existing network.", _PROPOSAL, "networks.analysis:retrofit", True),
    "design": Command("A new network, for least energy or least cost.", _PROPOSAL, "networks.analysis:design"),
    "columns": Command("Each column's scope, and its place in the process.", _PROPOSAL, "columns.analysis:columns"),
    "heatpump": Command(
        "A heat pump across the pinch, and refrigeration.", _PROPOSAL, "heat_pumps.analysis:heat_pumps"
    ),
    "engines": Command("A steam turbine and a gas turbine above the pinch.", _PROPOSAL, "engines.analysis:engines"),
    "cases": Command("One plant in several operating cases, over its year.", _PROPOSAL),
    "site": Command("Several plants that share their utilities.", _PROPOSAL),
    "figure": Command("One figure, as SVG or PNG.", _STUDY),
    "init": Command("A study file with every decision ready to edit.", _STUDY),
    "explain": Command("What each rule is worth, or one stream's story.", _STUDY),
    "review": Command("Checks for a design review or a CI job.", _STUDY),
    "convert": Command("A file in another format.", _FILES),
    "batch": Command("Many files with one study, and a summary.", _FILES),
    "compare": Command("What changed between two runs.", _FILES),
    "dwsim-script": Command("A script that has DWSIM refresh the report as it solves.", _DWSIM),
    "dwsim-refresh": Command("What that script starts.", _DWSIM),
    "example": Command("Copy an example plant into a folder, to try things on.", _FILES),
    "formats": Command("The formats and simulators that can be read.", _FILES),
}
CHAPTERS = {name: command.chapter for name, command in COMMANDS.items() if command.chapter}


def further_analyses(result: Result, names: Collection[str]) -> list[FurtherAnalysis]:
    """In the table's order. With "all", a plant with no network does without those that need one."""
    possible = {name for name in CHAPTERS if result.existing or not COMMANDS[name].needs_a_network}
    wanted = {*names, *(possible if "all" in names else ())}
    return [resolve_name(f"flowpinch.{home}")(result) for name, home in CHAPTERS.items() if name in wanted]
