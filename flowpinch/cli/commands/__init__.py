"""One module a command. Each imports what it needs when it runs, so that --help answers at once."""

from typing import Annotated

import typer

from flowpinch.cli.commands import (
    analyse,
    batch,
    columns,
    compare,
    convert,
    costs,
    design,
    engines,
    explain,
    figure,
    formats,
    heatpump,
    init,
    retrofit,
    review,
    site,
)
from flowpinch.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"flowpinch {__version__}")
        raise typer.Exit


@app.callback()
def _flowpinch(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """Turn a converged process simulation into a pinch study."""


for _command in (
    analyse.analyse,
    costs.costs,
    retrofit.retrofit,
    design.design,
    columns.columns,
    heatpump.heatpump,
    engines.engines,
    site.site,
    figure.figure,
    init.init,
    explain.explain,
    review.review,
    convert.convert,
    batch.batch,
    compare.compare,
    formats.formats,
):
    app.command()(_command)
app.command("analyze", hidden=True)(analyse.analyse)
