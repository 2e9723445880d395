"""What heat pumps and engines have in common."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from flowpinch.adapters.problem_json import stream_document
from flowpinch.model.curve import Point
from flowpinch.model.figures import figure, kilowatts
from flowpinch.model.schemes import Scheme
from flowpinch.report.display import Display
from flowpinch.report.figures.lines import Line, against_temperature
from flowpinch.report.figures.svg import Figure
from flowpinch.report.result_json import Json
from flowpinch.report.wording import money, money_if_known

AGAINST_THE_TARGETS = "Savings are against the plant at its energy targets, and need the network that meets them."
MONEY_HEADERS = "#Saving a year", "#CO2 saved, t a year", "#Capital", "#Payback, years"


def money_cells(scheme: Scheme) -> tuple[str, ...]:
    payback = "" if scheme.payback is None else figure(scheme.payback, 2)
    return money_if_known(scheme.saving.cost), money_if_known(scheme.saving.co2), money(scheme.capital), payback


def gain_words(scheme: Scheme, currency: str) -> str:
    changes = [
        f"the {what} target {'falls' if heat > 0 else 'rises'} by {kilowatts(abs(heat))}"
        for what, heat in (("heating", scheme.gain.heating), ("cooling", scheme.gain.cooling))
        if heat
    ]
    said = f"With it, {' and '.join(changes)}." if changes else "It leaves the energy targets as they are."
    if scheme.gain.bill.cost is None:
        return said
    return f"{said} The utilities cost {money(scheme.gain.bill.cost, currency)} a year less."


def before_and_after(title: str, before: Sequence[Point], scheme: Scheme, display: Display) -> Callable[[], Figure]:
    lines = [Line("Before", "true", before), Line("After", "neutral", scheme.grand)]
    return partial(against_temperature, title, ("Net heat", "Shifted temperature"), lines, display)


def document(scheme: Scheme | None) -> Json | None:
    """Its streams are as problem JSON takes them."""
    if scheme is None:
        return None
    curves = {"streams": list(map(stream_document, scheme.streams)), "grand_after": list(map(list, scheme.grand))}
    return scheme.row() | curves
