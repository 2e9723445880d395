"""One module a command. Each imports what it needs when it runs, so that --help answers at once."""

from importlib import import_module
from typing import Annotated

import typer

from flowpinch.version import __version__

_SUMMARIES = {
    "analyse": "Streams, energy targets, and the units at fault.",
    "costs": "Utilities, area and the best approach, in money.",
    "retrofit": "Ranked projects for the existing network.",
    "design": "A new network, for least energy or least cost.",
    "columns": "Each column's scope, and its place in the process.",
    "heatpump": "A heat pump across the pinch, and refrigeration.",
    "engines": "A steam turbine and a gas turbine above the pinch.",
    "site": "Several plants that share their utilities.",
    "figure": "One figure, as SVG or PNG.",
    "init": "A study file with every decision ready to edit.",
    "explain": "What each rule is worth, or one stream's story.",
    "review": "Checks for a design review or a CI job.",
    "convert": "A file in another format.",
    "batch": "Many files with one study, and a summary.",
    "compare": "What changed between two runs.",
    "formats": "The formats that can be read.",
}


def application(first_argument: str) -> typer.Typer:
    """With the named command alone, which starts sooner. Where none is named, with all, for help and suggestions."""
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_flowpinch)
    for name in [first_argument] if first_argument in _SUMMARIES else _SUMMARIES:
        command = getattr(import_module(f"{__name__}.{name}"), name)
        app.command(short_help=_SUMMARIES[name])(command)
        if name == "analyse":
            app.command("analyze", hidden=True)(command)
    return app


def _print_version(asked: bool) -> None:
    if asked:
        print(f"flowpinch {__version__}")
        raise typer.Exit


def _flowpinch(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """Turn a converged process simulation into a pinch study."""
