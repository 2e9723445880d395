"""Does the plant do anything odd with its heat?"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from flowpinch.model.figures import celsius, kilowatts
from flowpinch.model.findings import Finding

if TYPE_CHECKING:
    from flowpinch.extract.extraction import Extraction

_SAME_STREAM_K = 2.0
_WRONG_KIND = {"heater": "hot", "reboiler": "hot", "cooler": "cold", "condenser": "cold"}


def has_duties(extraction: Extraction) -> Iterator[Finding]:
    if not any(duty.use == "process" for duty in extraction.duties):
        message = "No process stream is heated or cooled, so there is nothing to recover and both targets are zero."
        yield Finding("no-duty", "warning", extraction.flowsheet.name, message)


def heaters_heat(extraction: Extraction) -> Iterator[Finding]:
    for duty in extraction.duties:
        declared = extraction.flowsheet.unit[duty.unit].type if duty.part == "heater" else duty.part
        if _WRONG_KIND.get(declared) == duty.kind and duty.use != "excluded":
            does, other = ("removes", "cooler") if duty.kind == "hot" else ("adds", "heater")
            which, remedy = (
                ("This", "Check its specification.")
                if duty.part == "heater"
                else ("Its", "No column runs so: check the signs of its specifications, and the state of its feed.")
            )
            message = f"{which} {declared} {does} {kilowatts(duty.heat)}, so it is taken as a {other}. {remedy}"
            yield Finding("reversed-duty", "warning", duty.tag, message, duty.heat)


def no_heating_then_cooling(extraction: Extraction) -> Iterator[Finding]:
    line_of = extraction.line_of
    process = [duty for duty in extraction.duties if duty.use == "process"]
    starting_on = {line_of[duty.inlet]: duty for duty in process if duty.inlet}
    for first in process:
        second = starting_on.get(line_of[first.outlet]) if first.outlet else None
        if second and second.kind != first.kind and abs(second.curve.supply - first.curve.target) <= _SAME_STREAM_K:
            heated_first = first.kind == "cold"
            done, undone = ("heated", "cooled") if heated_first else ("cooled", "heated")
            message = (
                f"A stream is {done} to {celsius(first.curve.target)} here, and at once {undone} again in "
                f"{second.tag}. Both duties are kept, as the process may need that temperature. If it does not, up to "
                f"{kilowatts(min(first.heat, second.heat))} of each can go."
            )
            yield Finding("heating-then-cooling", "warning" if heated_first else "info", first.tag, message)
