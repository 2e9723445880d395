"""The arguments and options that several commands share, and what they ask to be studied."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

if TYPE_CHECKING:
    from flowpinch.analysis import Analysis


File = Annotated[Path, typer.Argument(metavar="FILE", help="A simulation or a table; see `flowpinch formats`.")]
DtMin = Annotated[
    str | None, typer.Option(metavar="K", help="The minimum approach, auto, or an industry such as refining. [10]")
]
StudyFile = Annotated[Path | None, typer.Option(metavar="FILE", help="Your decisions; `flowpinch init` writes one.")]
Tolerance = Annotated[str | None, typer.Option(metavar="K", help="How far segments may stray from a curve. [1]")]
Read = Annotated[
    list[str] | None,
    typer.Option(
        metavar="KEY=VALUE", help="Settle how a table is read, as in sheet=Summer or duty-unit=MW. Repeatable."
    ),
]
Case = Annotated[str | None, typer.Option(metavar="NAME", help="The period to study, in a table that has several.")]
Report = Annotated[
    Path | None, typer.Option(metavar="R.html", help="Write the report, as one page that opens offline.")
]
Saved = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="P.json", help="Save the proposal as problem JSON.")
]
OpenPage = Annotated[bool, typer.Option("--open", help="Open the report. By default it is NAME.html, beside FILE.")]
Everything = Annotated[bool, typer.Option("--all", help="Cut no list short.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]


class MixingChoice(StrEnum):
    auto = "auto"
    keep = "keep"


class UnitsChoice(StrEnum):
    si = "si"
    kelvin = "kelvin"
    us = "us"


Mixing = Annotated[
    MixingChoice | None, typer.Option(help="Undo mixers where that lowers the target, or keep them all.")
]
Units = Annotated[
    UnitsChoice,
    typer.Option(case_sensitive=False, help="Show °C and kW, K and MW, or °F and MMBtu/h. JSON is not affected."),
]


class Subject(NamedTuple):
    file: Path
    dt_min: str | None = None
    study: Path | None = None
    mixing: MixingChoice | None = None
    tolerance: str | None = None
    read: list[str] | None = None
    case: str | None = None

    @property
    def read_options(self) -> dict[str, str]:
        from flowpinch.adapters.reading import options_from

        return options_from(self.read or (), self.case)

    @property
    def inputs(self) -> list[Path]:
        return [path for path in (self.file, self.study) if path]

    def analyse(self) -> Analysis:
        from flowpinch.analysis import analyse

        return analyse(
            self.file,
            self.dt_min,
            study=self.study,
            mixing=self.mixing.value if self.mixing else None,
            tolerance=self.tolerance,
            read=self.read_options,
        )


Workbook = Annotated[Path | None, typer.Option(metavar="R.xlsx", help="Write a workbook of the tables and curves.")]


GATE_FAILED = 1
"""The exit status when a gate that the user asked for is not passed."""
