"""What to know of a designed network before building it."""

from __future__ import annotations

from collections.abc import Iterator

from flowpinch.model.curve import direction
from flowpinch.model.designs import Designed
from flowpinch.model.figures import celsius, figure, kilowatts
from flowpinch.model.findings import Finding
from flowpinch.model.result import Result

_TINY = 0.01
"""Of the smaller of its streams."""
_NOTICEABLE = 1e-4
_MOST_NAMED = 8
_PAST_K = 0.5


def findings_on(design: Designed, result: Result) -> Iterator[Finding]:
    if not design.problem.streams:
        yield Finding("no-design", "info", "design", "No process stream is heated or cooled, so none needs a network.")
        return
    yield from _on_the_target(design, result)
    yield from _on_the_units(design)
    yield from _on_the_branches(design)
    if design.problem.streams != result.as_built.streams:
        units = ", ".join(dict.fromkeys(revision.unit for revision in result.revisions))
        message = f"It serves the streams as targeted, so it needs the process changed at {units}."
        yield Finding("revised-streams", "warning", "design", f"{message} --mixing keep leaves mixers as they are.")


def _on_the_target(design: Designed, result: Result) -> Iterator[Finding]:
    noticeable = _NOTICEABLE * sum(stream.duty for stream in design.problem.streams)
    if design.objective == "energy" and (excess := design.hot_utility - design.heating_target) > noticeable:
        message = f"It needs {kilowatts(excess)} more heating than the target."
        yield Finding("above-target", "warning", "design", message)
    if (raised := design.heating_target - result.targets.hot_utility) > noticeable:
        causes = "The study's forbidden matches, fixed exchangers or choice of utilities"
        yield Finding("raised-target", "info", "design", f"{causes} raise the heating target by {kilowatts(raised)}.")
    bill, least = design.rating.bill.cost, result.economics.design.bill.cost
    if design.objective == "energy" and bill is not None and least is not None and bill - least > 0.01 * abs(least) > 0:
        message = f"Its utilities cost {figure(100 * (bill - least) / abs(least), 2)}% more than the target's."
        yield Finding("dearer-utilities", "info", "design", message)


def _on_the_units(design: Designed) -> Iterator[Finding]:
    duties = {stream.name: stream.duty for stream in design.problem.streams}
    tiny = [
        unit.name
        for unit in design.exchangers
        if unit.duty < _TINY * min(duties[side] for side in (unit.exchanger.hot, unit.exchanger.cold) if side in duties)
    ]
    simpler = "A step of its evolution, or --objective cost, may do without." if design.objective == "energy" else ""
    if tiny:
        named = ", ".join(tiny[:_MOST_NAMED]) + (f" and {len(tiny) - _MOST_NAMED} more" if tiny[_MOST_NAMED:] else "")
        yield Finding("tiny-units", "warning", named, f"The duty is under 1% of either stream's. {simpler}".strip())
    if design.objective == "energy" and design.rating.units > 1.25 * design.units_target + 2:
        message = f"It has {design.rating.units} units against a target of {design.units_target}."
        yield Finding("many-units", "warning", "design", f"{message} --objective cost gives a simpler one.")
    for unit in design.exchangers:
        if unit.role != "match" and any(load.supply is None for load in unit.loads):
            extreme = "hot" if unit.role == "heater" else "cold"
            message = f"No utility is {extreme} enough for it, so the network has no cost. Add one to the study."
            yield Finding("utility-shortfall", "warning", unit.name, message)


def _on_the_branches(design: Designed) -> Iterator[Finding]:
    streams = {stream.name: stream for stream in design.problem.streams}
    for unit in design.exchangers:
        for side, ends in ((unit.exchanger.hot, unit.hot_ends), (unit.exchanger.cold, unit.cold_ends)):
            if (stream := streams.get(side)) and ends and direction(stream.kind) * (ends[1] - stream.target) > _PAST_K:
                message = (
                    f'It takes a branch of "{side}" to {celsius(ends[1])}, past the target, before the branches mix. '
                    "Check that it does not boil, freeze or foul there."
                )
                yield Finding("past-target", "warning", unit.name, message)
