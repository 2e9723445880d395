"""What the reports on heat pumps and engines have in common."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from flowpinch.adapters.problem_json import stream_document
from flowpinch.adapters.source import FilePath
from flowpinch.economics.schemes import Scheme
from flowpinch.model.curve import Point
from flowpinch.model.errors import InputError
from flowpinch.model.names import folded
from flowpinch.model.quantities import joined, kilowatts, say
from flowpinch.model.table import Json
from flowpinch.model.wording import money
from flowpinch.report.figures.plot import Line, against_temperature
from flowpinch.report.further import FurtherAnalysis, savable
from flowpinch.report.outline import Cell, Drawings
from flowpinch.report.result_json import heading

AGAINST_THE_TARGETS = "Savings are against the plant at its energy targets, and need the network that meets them."


@dataclass(frozen=True, repr=False)
class SchemeAnalysis(FurtherAnalysis):
    """It offers machines, any one of which can be saved together with the plant's streams."""

    def _opening(self, format_: str, assumptions: Mapping[str, str]) -> Json:
        opening = heading(format_, self.analysis)
        grand = [list(point) for point in self.analysis.composites.grand]
        return opening | {"assumed": {**opening["assumed"], **assumptions}, "grand_before": grand}

    def _write_scheme(self, path: FilePath, choices: Mapping[str, Scheme | None], choice: str | None) -> None:
        """By default, the first that there is."""
        known = {name: scheme for name, scheme in choices.items() if scheme}
        chosen = next((each for name, each in known.items() if choice is None or folded(name) == folded(choice)), None)
        if chosen is None:
            fault = f'there is no "{choice}". Choose from {", ".join(known)}.' if known else "none was found to save."
            raise InputError(fault, file=self.analysis.source.name)
        self._write_problem(path, savable(self.analysis, (*self.analysis.streams, *chosen.streams)))


def money_cells(scheme: Scheme) -> tuple[Cell, ...]:
    """For `payback_columns`."""
    return scheme.saving.cost, scheme.saving.co2, scheme.capital, scheme.payback


def gain_words(scheme: Scheme, currency: str) -> str:
    changes = [
        say(
            "the {what} target {verb} by {heat}",
            what=what,
            verb="falls" if heat > 0 else "rises",
            heat=kilowatts(abs(heat)),
        )
        for what, heat in (("heating", scheme.gain.heating), ("cooling", scheme.gain.cooling))
        if heat
    ]
    said = say("With it, {}.", joined(changes, " and ")) if changes else "It leaves the energy targets as they are."
    if scheme.gain.bill.cost is None:
        return said
    return said + f" The utilities cost {money(scheme.gain.bill.cost, currency)} a year less."


def before_and_after(title: str, before: Sequence[Point], scheme: Scheme) -> Drawings:
    lines = [Line("Before", "true", before), Line("After", "neutral", scheme.grand)]
    return Drawings([partial(against_temperature, title, ("Net heat", "Shifted temperature"), lines)])


def scheme_document(scheme: Scheme | None) -> Json | None:
    """Its streams are as problem JSON takes them."""
    if scheme is None:
        return None
    curves = {"streams": list(map(stream_document, scheme.streams)), "grand_after": list(map(list, scheme.grand))}
    return scheme.row() | curves
