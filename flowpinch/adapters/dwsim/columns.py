"""DWSIM's own columns, rigorous and shortcut."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from flowpinch.adapters.dwsim.drawing import ENERGY, Drawing, Node, energy_flow
from flowpinch.adapters.dwsim.streams import composition
from flowpinch.adapters.dwsim.values import (
    Element,
    is_true,
    number,
    numbers,
    positive,
    text,
    to_bar,
    to_celsius,
)
from flowpinch.adapters.soundness import heat_gained
from flowpinch.model.flowsheet import Column, ColumnEnd, Composition, MaterialStream, Port, SideDuty, Stage

_CLOSED = 0.01
"""Of a column's larger duty. Its solver leaves a gap of up to this in the energy balance."""


def read_shortcut(node: Node, common: dict[str, Any], streams: Mapping[str, MaterialStream]) -> Column:
    stored = number(node.element, "m_Qc"), number(node.element, "m_Qb")
    removed, added = _end_duties(*stored, _heat_gained(common, streams))
    partial = text(node.element, "condtype") == "PartialCond"
    reflux_ratio = positive(number(node.element, "m_refluxratio"))
    vapour_share = 1 / (1 + reflux_ratio) if partial and reflux_ratio else 0.0
    return Column(
        type="column",
        condenser=column_end(removed, vapour_share=vapour_share),
        reboiler=column_end(added),
        **common,
    )


def read_rigorous(
    node: Node, common: dict[str, Any], drawing: Drawing, streams: Mapping[str, MaterialStream]
) -> Column:
    element = node.element
    stages = _stages(element)
    roles: dict[str, str] = {}
    for entry in element.iterfind("MaterialStreams/*"):
        for name in drawing.streams([_stream_id(entry)]):
            if name in common["outlets"]:
                roles[text(entry, "StreamBehavior")] = name
    gained, side_heats = _heat_gained(common, streams), _side_heats(element, drawing)
    # Both of a rigorous column's duties are stored as heat removed.
    top, bottom = number(element, "CondenserDuty"), number(element, "ReboilerDuty")
    condenser_duty, reboiler_duty = _end_duties(top, bottom and -bottom, gained, sum(side_heats.values()))
    absorber = node.kind == "AbsorptionColumn"
    condenser = reboiler = None
    if condenser_duty or not (absorber or node.kind == "ReboiledAbsorber" or is_true(element, "ReboiledAbsorber")):
        total = text(element, "CondenserType") in ("Total_Condenser", "")
        arriving = stages[1].vapour_mol_s if len(stages) > 1 else 0.0
        condenser = column_end(
            condenser_duty,
            product=roles.get("Distillate") or roles.get("OverheadVapor"),
            vapour_share=min(stages[0].vapour_mol_s / arriving, 1.0) if arriving and not total else 0.0,
            subcooled=total and bool(number(element, "TotalCondenserSubcoolingDeltaT")),
        )
    if reboiler_duty or not (absorber or node.kind == "RefluxedAbsorber" or is_true(element, "RefluxedAbsorber")):
        reboiler = column_end(reboiler_duty, product=roles.get("BottomsLiquid"))
    feeds = [e for e in element.iterfind("MaterialStreams/*") if text(e, "StreamBehavior") == "Feed"]
    return Column(
        type="column",
        condenser=condenser,
        reboiler=reboiler,
        side_duties=_side_duties(side_heats, (gained or 0) + (condenser_duty or 0) - (reboiler_duty or 0)),
        stages=stages,
        feed_stages=tuple(stage for feed in feeds if (stage := _stage_number(element, feed))),
        **common,
    )


def column_end(duty: float | None, **more: Any) -> ColumnEnd:
    """`duty` is what a condenser removes or a reboiler adds, in kW."""
    return ColumnEnd(duty_kW=None if duty is None else abs(duty), reversed=(duty or 0.0) < 0, **more)


def energy_port(column: Node, energy: Node) -> Port:
    """Which of the column's duties an energy stream carries."""
    for entry in column.element.iterfind("EnergyStreams/*"):
        if _stream_id(entry) == energy.id:
            role = text(entry, "StreamBehavior")
            if role == "InterExchanger":
                return Port(unit=column.name, stage=_stage_number(column.element, entry))
            return Port(unit=column.name, part="reboiler" if role == "BottomsLiquid" else "condenser")
    return Port(unit=column.name, part="reboiler" if energy.id in column.inputs else "condenser")


def stage_heats(column: Element, drawing: Drawing) -> Iterator[tuple[int | None, float | None]]:
    """The stage and the stored heat of each side duty."""
    for entry in column.iterfind("EnergyStreams/*"):
        if text(entry, "StreamBehavior") == "InterExchanger":
            for energy in drawing.attached([_stream_id(entry)], ENERGY):
                yield _stage_number(column, entry), energy_flow(energy)


def _end_duties(
    removed: float | None, added: float | None, gained: float | None, side_heat: float = 0.0
) -> tuple[float | None, float | None]:
    """What the condenser removes and the reboiler adds, in kW. One that is below zero works the wrong way.

    Version 3 signs them otherwise, so the signs are dropped where the streams' gain is explained as well without.
    """

    def gap(top: float, bottom: float) -> float:
        return min(abs(bottom - top + sign * side_heat - (gained or 0.0)) for sign in (1, -1))

    top, bottom = removed or 0.0, added or 0.0
    if gained is None or gap(abs(top), abs(bottom)) > max(gap(top, bottom), _CLOSED * max(abs(top), abs(bottom))):
        return removed, added
    return removed and abs(removed), added and abs(added)


def _stream_id(entry: Element) -> str:
    return text(entry, "StreamID") or text(entry, "Name") or entry.get("ID", "")


def _heat_gained(common: Mapping[str, Any], streams: Mapping[str, MaterialStream]) -> float | None:
    return heat_gained(*([streams[name] for name in common[key]] for key in ("inlets", "outlets")))


def _stage_number(column: Element, entry: Element) -> int | None:
    wanted = text(entry, "AssociatedStage")
    stages = enumerate(column.iterfind("Stages/*"), start=1)
    return next((n for n, stage in stages if wanted and wanted in (text(stage, "ID"), text(stage, "Name"))), None)


def _side_heats(column: Element, drawing: Drawing) -> dict[int, float]:
    heats: dict[int, float] = {}
    for stage, heat in stage_heats(column, drawing):
        if stage and heat:
            heats[stage] = heats.get(stage, 0.0) + heat
    return heats


def _side_duties(heats: Mapping[int, float], heat_needed: float) -> tuple[SideDuty, ...]:
    """Their sign differs between versions, so the column's energy balance settles it."""
    net = sum(heats.values())
    sign = -1 if abs(heat_needed + net) < abs(heat_needed - net) / 2 else 1
    return tuple(SideDuty(stage=stage, heat_added_kW=sign * heat) for stage, heat in sorted(heats.items()) if heat)


def _stages(column: Element) -> tuple[Stage, ...]:
    results = column.find("Results")
    if results is None:
        return ()
    kelvins, pascals, vapours, liquids = (numbers(results.findtext(name)) for name in ("Tf", "P0", "Vf", "Lf"))
    if not len(kelvins) == len(pascals) == len(vapours) == len(liquids):
        return ()
    names = _compound_names(column)
    ys, xs = _compositions(results, "yf", names), _compositions(results, "xf", names)
    stages = []
    for index, (kelvin, pascal, vapour, liquid) in enumerate(zip(kelvins, pascals, vapours, liquids, strict=True)):
        temperature, pressure = to_celsius(kelvin), to_bar(pascal)
        if temperature is None or pressure is None:
            return ()
        stages.append(
            Stage(
                temperature_C=temperature,
                pressure_bar=pressure,
                vapour_mol_s=max(vapour or 0.0, 0.0),
                liquid_mol_s=max(liquid or 0.0, 0.0),
                vapour=ys.get(index),
                liquid=xs.get(index),
            )
        )
    return tuple(stages)


def _compound_names(column: Element) -> list[str]:
    """The column lists its compounds with commas between them, and names have commas in them too."""
    listed = text(column, "Results/compids")
    known = [text(compound, "Name") for compound in column.getroottree().iterfind("Compounds/*")]
    names = []
    while listed:
        fitting = [name for name in known if name and f"{listed},".startswith(f"{name},")]
        if not fitting:
            return []
        names.append(max(fitting, key=len))
        listed = listed[len(names[-1]) + 1 :]
    return names


def _compositions(results: Element, name: str, compounds: list[str]) -> dict[int, Composition]:
    rows = [numbers(row.text) for row in results.iterfind(f"{name}/data")]
    return {
        index: found
        for index, row in enumerate(rows)
        if len(row) == len(compounds) and (found := composition(zip(compounds, row, strict=True)))
    }
