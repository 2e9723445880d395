"""The command that starts the workbench."""

from __future__ import annotations

import threading
from pathlib import Path
from typing import Annotated

import typer

from flowpinch.cli import console
from flowpinch.cli.options import Case, Read, Subject, Units, UnitsChoice
from flowpinch.cli.outputs import open_in_a_browser
from flowpinch.model.errors import InputError


def open(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A simulation or a table. With none, the page asks for one.")
    ] = None,
    study: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The study to open and to save. [NAME.study.toml, beside FILE]")
    ] = None,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="[any that is free]", show_default=False)
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    read: Read = None,
    case: Case = None,
    units: Units = UnitsChoice.si,
) -> None:
    """Hold the design review in a browser: answer the verdict's questions, and watch the answer move."""
    from flowpinch.workbench.bench import Bench
    from flowpinch.workbench.server import Server

    bench = Bench(Path.cwd(), study, units.value)
    if file:
        bench.open(file, Subject(file, read=read, case=case).read_options)
    elif read or case:
        raise InputError("--read and --case settle how FILE is read. Name the file too.")
    server = Server(bench, port)
    console.print_lines([server.address])
    console.tell("The workbench is at that address, on this machine alone. Ctrl-C stops it.")
    if not no_browser:
        # Some browsers do not return until they are closed.
        threading.Thread(target=open_in_a_browser, args=(server.address, "the address"), daemon=True).start()
    try:
        server.run()
    finally:
        if bench.review and not bench.review.draft.is_saved:
            console.tell(f"This was not saved to {bench.review.draft.path}:\n\n{bench.review.draft.text}")
        bench.close()
