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


for _command, _summary in (
    (analyse.analyse, "Streams, energy targets, and the units at fault."),
    (costs.costs, "Utilities, area and the best approach, in money."),
    (retrofit.retrofit, "Ranked projects for the existing network."),
    (design.design, "A new network, for least energy or least cost."),
    (columns.columns, "Each column's scope, and its place in the process."),
    (heatpump.heatpump, "A heat pump across the pinch, and refrigeration."),
    (engines.engines, "A steam turbine and a gas turbine above the pinch."),
    (site.site, "Several plants that share their utilities."),
    (figure.figure, "One figure, as SVG or PNG."),
    (init.init, "A study file with every decision ready to edit."),
    (explain.explain, "What each rule is worth, or one stream's story."),
    (review.review, "Checks for a design review or a CI job."),
    (convert.convert, "A file in another format."),
    (batch.batch, "Many files with one study, and a summary."),
    (compare.compare, "What changed between two runs."),
    (formats.formats, "The formats that can be read."),
):
    app.command(short_help=_summary)(_command)
app.command("analyze", hidden=True)(analyse.analyse)
