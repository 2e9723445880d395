"""Heaters, coolers and each side of an exchanger: one stream in, and the same stream out."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from flowpinch.extract.extraction import DutiesAndFindings, duty_from, missing
from flowpinch.extract.plant import Plant, flows
from flowpinch.model.curve import Curve
from flowpinch.model.duty import NEGLIGIBLE_KW, Basis
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import (
    Heater,
    HeatExchanger,
    HeatTransferUnit,
    MaterialStream,
    MultiStreamExchanger,
    Tabulated,
    tables,
)
from flowpinch.model.immutable import immutable
from flowpinch.properties.phases import PropertyError
from flowpinch.properties.states import HeatingCurve, StateChange

_BOILING_IN_K = 100
"""Boiling all of a stream counts as warming it by this much, which is more than any drop in pressure cools it."""


@immutable
class _Side:
    inlet: MaterialStream
    outlet: MaterialStream
    table: Tabulated | None
    flow: float | None

    @property
    def heat_by_enthalpy(self) -> float | None:
        before, after = self.inlet.enthalpy_kJ_kg, self.outlet.enthalpy_kJ_kg
        return None if before is None or after is None or self.flow is None else self.flow * (after - before)

    @property
    def warming(self) -> float:
        """Above zero if it seems to gain heat. A change of phase outweighs the cooling that a pressure drop brings."""
        fractions = self.inlet.vapour_fraction, self.outlet.vapour_fraction
        boiled = 0.0 if fractions[0] is None or fractions[1] is None else fractions[1] - fractions[0]
        first, last = (self.table[0][1], self.table[-1][1]) if self.table else self.temperatures
        return _BOILING_IN_K * boiled + (0.0 if first is None or last is None else last - first)

    @property
    def temperatures(self) -> tuple[float | None, float | None]:
        return self.inlet.temperature_C, self.outlet.temperature_C


def duties(unit: HeatTransferUnit, plant: Plant) -> DutiesAndFindings:
    """A duty is flow times enthalpy change. Failing that it is the stated duty, the table's, or the model's."""
    sides = [_side(*each, plant) for each in zip(unit.inlets, unit.outlets, tables(unit), strict=True)]
    heats = _known_heats(unit, sides, stated_first=plant.flowsheet.duties_govern)
    heatings: dict[int, HeatingCurve] = {}
    for index, side in enumerate(sides):
        if not flows(side.inlet) or (abs(heats[index] or 0) <= NEGLIGIBLE_KW and heats[index] is not None):
            continue
        try:
            heatings[index] = heating = _heating_curve(side, heats[index], unit.package, plant)
        except PropertyError as error:
            yield _undrawn(unit, side, error, heats[index])
            continue
        if heats[index] is None and heating.heat is not None and side.flow is not None:
            heats[index] = heating.heat * side.flow
    for index, heating in heatings.items():
        side, heat = sides[index], heats[index]
        others = [other for other in heats if other is not None]
        if heat is None and not isinstance(unit, Heater) and len(others) == len(heats) - 1:
            heat = -sum(others) - unit.heat_loss_kW
        if heat is None:
            cause = heating.basis.cause or f'the stream "{side.inlet.name}" has no flow'
            yield missing(unit.label, "Its duty can't be found, as " + cause, "Give that, or the unit's duty_kW.")
        elif abs(heat) > NEGLIGIBLE_KW:
            yield from _duty(unit, side, heating, heat)


def _undrawn(unit: HeatTransferUnit, side: _Side, error: PropertyError, heat: float | None) -> Finding:
    """With both its temperatures a duty can always be drawn, so a missing one is named before anything else."""
    what, remedy = "Its curve can't be drawn, as " + error.cause, "Solve or complete the flowsheet."
    blank = [f'"{stream.name}"' for stream in (side.inlet, side.outlet) if stream.temperature_C is None]
    if blank and side.inlet.solved and side.outlet.solved:
        what = f"There is no temperature for {' or '.join(blank)}, and none can be worked out as " + error.cause
        remedy = f"Give {'them' if blank[1:] else 'it'} a temperature_C."
    return missing(unit.label, what, remedy, heat)


def _side(inlet: str, outlet: str, table: Tabulated | None, plant: Plant) -> _Side:
    streams, flow = plant.flowsheet.stream, None
    with suppress(PropertyError):
        flow = plant.mass_flow(streams[inlet])
    return _Side(streams[inlet], streams[outlet], table, flow)


def _known_heats(unit: HeatTransferUnit, sides: list[_Side], *, stated_first: bool) -> list[float | None]:
    """The kW that each side gains, as far as that is known without a model."""
    signs = _signs(unit, sides)
    heats = []
    for side, stated, sign in zip(sides, _stated_heats(unit, signs), signs, strict=True):
        own = (stated, side.heat_by_enthalpy) if stated_first else (side.heat_by_enthalpy, stated)
        tabulated = sign * side.table[-1][0] if side.table else None
        heats.append(next((heat for heat in (*own, tabulated) if heat is not None), None))
    return heats


def _signs(unit: HeatTransferUnit, sides: list[_Side]) -> list[int]:
    """1 for each side that seems to gain heat, and −1 for each that seems to lose it."""
    if isinstance(unit, HeatExchanger):
        return [1, -1] if _first_is_cold(*sides) else [-1, 1]
    otherwise = -1 if unit.type == "cooler" else 1
    return [int(math.copysign(1, side.warming or otherwise)) for side in sides]


def _stated_heats(unit: HeatTransferUnit, signs: list[int]) -> Sequence[float | None]:
    if isinstance(unit, Heater):
        return [unit.heat_added_kW]
    if isinstance(unit, MultiStreamExchanger):
        return unit.heat_added_kW or [None] * len(signs)
    if unit.duty_kW is None:
        return [None, None]
    return [unit.duty_kW if sign > 0 else -unit.duty_kW - unit.heat_loss_kW for sign in signs]


def _first_is_cold(first: _Side, second: _Side) -> bool:
    if first.warming * second.warming < 0:
        return first.warming > 0
    if first.heat_by_enthalpy is not None and second.heat_by_enthalpy is not None:
        return first.heat_by_enthalpy > second.heat_by_enthalpy
    return (first.inlet.temperature_C or 0.0) < (second.inlet.temperature_C or 0.0)


def _heating_curve(side: _Side, heat: float | None, package: str | None, plant: Plant) -> HeatingCurve:
    if unsolved := [stream.name for stream in (side.inlet, side.outlet) if not stream.solved]:
        raise PropertyError(f'the stream "{unsolved[0]}" has no results')
    if side.table:
        return _tabulated(Curve(side.table).with_duty(1.0), side, heat, package, plant)
    supply, target = side.temperatures
    described = side.inlet.fractions
    if heat is not None and not described and supply is not None and target is not None:
        return HeatingCurve(Curve.straight(supply, target, 1.0), None, Basis("no composition"))
    per_kg = heat / side.flow if heat is not None and side.flow else None
    # The outlet's enthalpy, and so the duty, was computed with the outlet's package.
    return plant.thermodynamics.heating_curve(
        StateChange(side.inlet, side.outlet, side.outlet.package or package, per_kg)
    )


def _tabulated(shape: Curve, side: _Side, heat: float | None, package: str | None, plant: Plant) -> HeatingCurve:
    """A table does not say where the stream boils. Its ends say that it does not, or else the model says where."""
    table = HeatingCurve(shape, None, Basis("tabulated"))
    ends = {side.inlet.vapour_fraction, side.outlet.vapour_fraction}
    if ends in ({0}, {1}):
        return replace(table, vapour_fractions=(float(ends == {1}),) * len(shape.points))
    if None not in ends:
        with suppress(PropertyError):
            modelled = _heating_curve(replace(side, table=None), heat, package, plant)
            return replace(table, vapour_fractions=modelled.shape.carried_to(shape, modelled.vapour_fractions))
    return table


def _is_outvoted(unit: Heater, side: _Side, heat: float) -> bool:
    """As when a stream freezes, and the simulator's enthalpy of the solid is wrong."""
    return (unit.heat_added_kW or 0.0) * heat < 0 and side.warming * heat < 0


def _duty(unit: HeatTransferUnit, side: _Side, heating: HeatingCurve, heat: float) -> DutiesAndFindings:
    if isinstance(unit, Heater):
        duty = duty_from(heating, unit, "heater", unit.name, heat, side.flow)
    else:
        which = f" {side.inlet.name}" if isinstance(unit, MultiStreamExchanger) else ""
        name = f"{unit.name} {'cold' if heat > 0 else 'hot'} side{which}"
        duty = duty_from(heating, unit, "exchanger", name, heat, side.flow)
    duty = replace(duty, inlet=side.inlet.name, outlet=side.outlet.name)
    if isinstance(unit, Heater) and _is_outvoted(unit, side, heat):
        what = "Its streams' enthalpies go the other way from both its stored duty and their temperatures"
        yield missing(unit.label, what, "Check how the property package treats their phases.", unit.duty_kW)
        duty = replace(duty, use="excluded", reason="its enthalpies contradict its stored duty and its temperatures")
    yield duty
    if heating.ambiguous:
        yield Finding(
            "ambiguous-phase",
            "error",
            unit.label,
            f'"{side.inlet.name}" or "{side.outlet.name}" is at its boiling point, so the temperature does not say how '
            "much has boiled, and the duty may be far out. Give the stream's vapour_fraction.",
        )
