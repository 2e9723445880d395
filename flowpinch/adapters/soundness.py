"""What must hold of a flowsheet, whichever format it came in."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import pairwise

from pydantic import ValidationError

from flowpinch.adapters.json_text import shown
from flowpinch.model.curve import Point
from flowpinch.model.errors import InputError
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import (
    Column,
    Flowsheet,
    HeatTransferUnit,
    MaterialStream,
    Port,
    Unit,
    passages,
    stated_duties_of,
)
from flowpinch.model.quantities import figure, kg_per_s, mol_per_s, say
from flowpinch.model.record import LARGEST

UNBALANCED = "unbalanced"

_FLOW_TOLERANCE = 0.01
"""A share of the flow. Values typed to two or three figures agree within it."""
_FRACTION_TOLERANCE = 0.02
"""Two compositions, each rounded to whole percentages, agree within it."""
_NO_FLOW = 1e-9
"""In kg/s or mol/s. Less is a solver's round-off."""
_NEED_NOT_BALANCE = ("recycle", "tank")

ROUNDING = 1e-6
"""Fractions whose sum is this close to 1 are left as they were written."""


def require_solved(flowsheet: Flowsheet, remedy: str) -> None:
    def has_results(unit: Unit) -> bool:
        return unit.solved and (not unit.outlets or any(flowsheet.stream[name].solved for name in unit.outlets))

    if flowsheet.units and not any(map(has_results, flowsheet.units)):
        raise InputError(f"the flowsheet was never solved: none of its units has results. {remedy}")


@contextmanager
def within_bounds(place: str, remedy: str) -> Iterator[None]:
    """For building records from another program's file, in which a number, or the product of two, may be absurd."""
    try:
        yield
    except ValidationError as error:
        detail = error.errors()[0]
        what = f"its {detail['loc'][0]} comes to {shown(detail['input'])}"
        raise InputError(f"{place}: {what}, which no real plant has. {remedy}") from None


def shared_streams(flowsheet: Flowsheet) -> Iterator[tuple[Unit, str]]:
    """Each unit that takes or gives a stream that is already spoken for, with what is wrong."""
    for verb, key in (("enters", "inlets"), ("leaves", "outlets")):
        first: dict[str, str] = {}
        for unit in flowsheet.units:
            for name in getattr(unit, key):
                if name in first:
                    yield unit, f'the stream "{name}" already {verb} "{first[name]}"'
                first.setdefault(name, unit.name)


def has_duty_at(unit: Unit, port: Port) -> bool:
    if port.duty is not None:
        return any(duty.title == port.duty for duty in stated_duties_of(unit))
    if not isinstance(unit, Column):
        return unit.type in ("heater", "cooler", "reactor", "drum") and port.part is None and port.stage is None
    if port.part is not None:
        return port.stage is None and getattr(unit, port.part) is not None
    return any(duty.stage == port.stage for duty in unit.side_duties)


def heat_gained(inlets: Sequence[MaterialStream], outlets: Sequence[MaterialStream]) -> float | None:
    """The enthalpy that leaves less that which enters, in kW, where every stream that flows gives its own."""
    total = 0.0
    for sign, streams in ((-1, inlets), (1, outlets)):
        for stream in (stream for stream in streams if stream.mass_flow_kg_s != 0):
            if stream.mass_flow_kg_s is None or stream.enthalpy_kJ_kg is None:
                return None
            total += sign * stream.mass_flow_kg_s * stream.enthalpy_kJ_kg
    return total


def leaks(flowsheet: Flowsheet) -> Iterator[tuple[Unit, str, float | None]]:
    """Each unit that changes a flow or a composition that it should only pass on, with the difference.

    Last comes how much the unit's duty would change, in kW, if it were worked out from the outlet's flow.
    """
    # Ions form and recombine as a solution's temperature changes.
    reacts = any(compound.form == "ion" for compound in flowsheet.compounds)
    for unit in flowsheet.units:
        for names in passages(unit) if unit.solved and unit.type not in _NEED_NOT_BALANCE else ():
            inlet, outlet = (flowsheet.stream[name] for name in names)
            if inlet.solved and outlet.solved and (difference := _difference(inlet, outlet, reacts=reacts)):
                yield unit, difference, _heat_of_the_lost_flow(unit, inlet, outlet)


def leak_findings(flowsheet: Flowsheet, remedy: str) -> Iterator[Finding]:
    for unit, difference, heat in leaks(flowsheet):
        message = say("What enters is not what leaves: {}. {}", difference, remedy)
        yield Finding(UNBALANCED, "warning", unit.label, message, heat)


def _heat_of_the_lost_flow(unit: Unit, inlet: MaterialStream, outlet: MaterialStream) -> float | None:
    entering, leaving = inlet.mass_flow_kg_s, outlet.mass_flow_kg_s
    before, after = inlet.enthalpy_kJ_kg, outlet.enthalpy_kJ_kg
    if not isinstance(unit, HeatTransferUnit) or entering is None or leaving is None:
        return None
    if before is None or after is None or abs(entering - leaving) <= _FLOW_TOLERANCE * max(entering, leaving):
        return None
    return min(abs((entering - leaving) * (after - before)), LARGEST)


def _difference(inlet: MaterialStream, outlet: MaterialStream, *, reacts: bool) -> str | None:
    flows = {"mass_flow_kg_s": kg_per_s, "molar_flow_mol_s": mol_per_s}
    for key, flow in flows.items():
        entering, leaving = getattr(inlet, key), getattr(outlet, key)
        if entering is None or leaving is None:
            continue
        if max(entering, leaving) < _NO_FLOW:
            return None
        if abs(entering - leaving) > _FLOW_TOLERANCE * max(entering, leaving):
            return say(
                '"{inlet}" brings {entering} and "{outlet}" takes {leaving}',
                inlet=inlet.name,
                entering=flow(entering),
                outlet=outlet.name,
                leaving=flow(leaving),
            )
    for key in () if reacts else ("mole_fractions", "mass_fractions"):
        before, after = getattr(inlet, key), getattr(outlet, key)
        for compound in before | after if before and after else ():
            entering, leaving = before.get(compound, 0.0), after.get(compound, 0.0)
            if abs(entering - leaving) > _FRACTION_TOLERANCE:
                return f'{compound} is {entering:.1%} of "{inlet.name}" and {leaving:.1%} of "{outlet.name}"'
    return None


def normalised(fractions: Mapping[str, float]) -> dict[str, float]:
    """Scaled to add up to 1. Those that already do are untouched, so that a file reads back exactly as written.

    >>> normalised({"water": 75, "ethanol": 25})
    {'water': 0.75, 'ethanol': 0.25}
    """
    total = sum(fractions.values())
    if total == 0 or abs(total - 1) <= ROUNDING:
        return dict(fractions)
    return {name: fraction / total for name, fraction in fractions.items()}


def heat_faults(key: str, points: Sequence[Point]) -> Iterator[str]:
    if points[0][0] != 0:
        yield f"{key} starts at {figure(points[0][0])} kW. Each point is [kW, °C], and the first is at 0 kW."
    elif max(heat for heat, _ in points) == 0:
        yield f"{key} carries no heat. Each point is [kW, °C], and the last is at the whole duty."
    for index, ((before, _), (heat, _)) in enumerate(pairwise(points), start=1):
        if heat < before:
            yield (
                f"{key}[{index}] runs backwards, from {figure(before, 7)} to {figure(heat, 7)} kW. "
                "Count the heat from the first point, as a running total."
            )
            return
