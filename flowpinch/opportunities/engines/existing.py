"""Turbines in the flowsheet that take heat from above the pinch and give it back below."""

from __future__ import annotations

from collections.abc import Iterator

from flowpinch.model.curve import Kind
from flowpinch.model.duty import Duty
from flowpinch.model.figures import kilowatts
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import Flowsheet, passages
from flowpinch.model.result import Result

_NOTICEABLE = 0.02
"""Of the heating target."""


def across_the_pinch(result: Result) -> Iterator[Finding]:
    flowsheet, pinches = result.flowsheet, result.targets.pinches
    if not flowsheet or not pinches:
        return
    duties = [duty for duty in result.duties if duty.use == "process"]
    entered, left = {duty.inlet: duty for duty in duties}, {duty.outlet: duty for duty in duties}
    for unit in (each for each in flowsheet.units if each.type == "expander" and each.inlets and each.outlets):
        heaters = _run(unit.inlets[0], flowsheet, left, "cold")
        coolers = _run(unit.outlets[0], flowsheet, entered, "hot")
        taken = sum(_beyond(duty, pinches[0].cold) for duty in heaters)
        given = sum(_beyond(duty, pinches[-1].hot) for duty in coolers)
        if (heat := min(taken, given)) > _NOTICEABLE * result.targets.hot_utility:
            message = (
                f"It works across the pinch: {kilowatts(heat)} is taken above it and given back below, so the process "
                "gains nothing from that heat. A higher back pressure would let its exhaust do the heating."
            )
            yield Finding("engine-across-pinch", "warning", unit.label, message)


def _run(stream: str, flowsheet: Flowsheet, duty_at: dict[str | None, Duty], kind: Kind) -> Iterator[Duty]:
    """Upstream through the heating, or downstream through the cooling, until another expander or the other kind."""
    units, seen = flowsheet.source_of if kind == "cold" else flowsheet.destination_of, set()
    while stream not in seen and (unit := units.get(stream)) and unit.type != "expander":
        seen.add(stream)
        if duty := duty_at.get(stream):
            if duty.kind != kind:
                return
            yield duty
        onward = dict(pair[::-1] if kind == "cold" else pair for pair in passages(unit))
        stream = onward.get(stream, stream)


def _beyond(duty: Duty, temperature: float) -> float:
    return duty.heat - duty.curve.held(duty.kind).heat_until(temperature, duty.kind, inclusive=True)
