"""What the readers of duties give back."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeAlias

from flowpinch.model.curve import Curve
from flowpinch.model.duty import Basis, Duty, Part
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import Unit
from flowpinch.properties import Trace

Found: TypeAlias = Iterator[Duty | Finding]


def duty_from(trace: Trace, unit: Unit, part: Part, name: str, heat_added: float, flow: float | None = None) -> Duty:
    """Stretch a traced shape to the simulator's duty. `flow`, in kg/s, gives the model's own duty."""
    if trace.heat is not None and trace.heat * heat_added <= 0:
        basis = Basis("straight line", trace.basis.model, "by the model the heat goes the other way")
        trace = Trace(Curve.straight(trace.shape.supply, trace.shape.target, 1.0), trace.heat, basis)
    own, as_stated = None if trace.basis.placed else trace.heat, trace.heat_by_temperatures
    basis = replace(
        trace.basis,
        model_duty=None if own is None or flow is None else abs(own * flow),
        duty_by_temperatures=None if as_stated is None or flow is None else abs(as_stated * flow),
    )
    return Duty(
        name=name,
        unit=unit.name,
        tag=unit.label,
        part=part,
        kind="cold" if heat_added > 0 else "hot",
        curve=trace.shape.with_duty(abs(heat_added)),
        basis=basis,
        vapour_fractions=trace.vapour_fractions,
    )


def isothermal(temperature: float, cause: str | None = None) -> Trace:
    """With a cause, this stands in for a curve that could not be drawn."""
    basis = Basis("straight line", cause=cause) if cause else Basis("isothermal")
    return Trace(Curve.straight(temperature, temperature, 1.0), None, basis)


def missing(subject: str, what: str, remedy: str, heat: float | None = None) -> Finding:
    """`heat` is the duty in kW, of either sign, where its size is known."""
    message = f"{what}, so this heat is missing from the study. {remedy}"
    return Finding("unsolved", "error", subject, message, abs(heat) if heat else None)
