"""The arguments and options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class MixingChoice(StrEnum):
    auto = "auto"
    keep = "keep"


class UnitsChoice(StrEnum):
    si = "si"
    kelvin = "kelvin"
    us = "us"


File = Annotated[Path, typer.Argument(metavar="FILE", help="A simulation or a stream table; see `flowpinch formats`.")]
DtMin = Annotated[
    str | None, typer.Option(metavar="K", help="The minimum approach, auto, or an industry such as refining. [10]")
]
StudyFile = Annotated[Path | None, typer.Option(metavar="FILE", help="Your decisions; `flowpinch init` writes one.")]
Mixing = Annotated[
    MixingChoice | None, typer.Option(help="Undo mixers where that lowers the target, or keep them all.")
]
Tolerance = Annotated[str | None, typer.Option(metavar="K", help="How far segments may stray from a curve. [1]")]
Read = Annotated[
    list[str] | None,
    typer.Option(
        metavar="KEY=VALUE", help="Settle how a table is read, as in sheet=Summer or duty-unit=MW. Repeatable."
    ),
]
Units = Annotated[
    UnitsChoice,
    typer.Option(case_sensitive=False, help="Show °C and kW, K and MW, or °F and MMBtu/h. JSON is not affected."),
]
Report = Annotated[
    Path | None, typer.Option(metavar="R.html", help="Write the report, as one page that opens offline.")
]
Saved = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="P.json", help="Save the proposal as problem JSON.")
]
OpenPage = Annotated[bool, typer.Option("--open", help="Open the report. By default it is NAME.html, beside FILE.")]
Everything = Annotated[bool, typer.Option("--all", help="Cut no list short.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
