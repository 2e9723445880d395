"""The command line: its entry point."""

from __future__ import annotations

import sys
from importlib import import_module
from typing import Annotated

import typer

from flowpinch.cli import console
from flowpinch.cli.catalogue import COMMANDS
from flowpinch.collector import collect_seldom
from flowpinch.model.errors import InputError
from flowpinch.version import __version__

BAD_INPUT = 2
"""The exit status, which is also that of a usage error."""


def main() -> None:
    collect_seldom()
    console.prepare()
    app = _application(sys.argv[1] if len(sys.argv) > 1 else "")
    try:
        # On Windows the shell leaves patterns to the program, which would take "run [1].csv" for "run 1.csv".
        app(prog_name="flowpinch", windows_expand_args=not any("[" in argument for argument in sys.argv[1:]))
    except InputError as error:
        console.complain(error)
        sys.exit(BAD_INPUT)


def _application(first_argument: str) -> typer.Typer:
    """With the named command alone, which starts sooner. Where none is named, with all, for help and suggestions."""
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_flowpinch)
    for name in [first_argument] if first_argument in COMMANDS else COMMANDS:
        command = getattr(import_module(f"flowpinch.cli.{COMMANDS[name].module}"), name.replace("-", "_"))
        app.command(name, short_help=COMMANDS[name].summary)(command)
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
