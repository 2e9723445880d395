"""Vaporisers and condensers whose pressure may lie anywhere in a range."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TypeAlias

from flowpinch.extract.duties.columns import end_passage
from flowpinch.extract.extraction import Draft, Extraction
from flowpinch.extract.legs import has_composition
from flowpinch.extract.pressure_model import PressureModel
from flowpinch.extract.rules.safe_side import on_the_safe_side
from flowpinch.model.duty import Duty
from flowpinch.model.flowsheet import Column
from flowpinch.model.study import Study
from flowpinch.properties import Passage, PropertyError

Setting: TypeAlias = dict[Draft, Draft]
"""The streams at one pressure, by the drafts that they replace."""

PRESSURES_TRIED = 9


def pressure_settings(draft: Draft, drafts: Sequence[Draft], extraction: Extraction, study: Study) -> list[Setting]:
    """Nearest to the simulation's first, so that a tie changes least. A column's two ends move together."""
    assert draft.decision is not None and draft.decision.pressure is not None
    if draft.decision.target or draft.decision.optional:
        raise PropertyError("a stream can have a range of pressure or a soft target, but not both")
    together = [draft, *_other_end(draft, drafts, extraction)]
    if any(other.decision and other.decision.is_soft for other in together[1:]):
        raise PropertyError("both ends of a column move with one pressure, so only one of them can have soft data")
    thermodynamics = extraction.plant.thermodynamics
    models = {each: PressureModel.of(each.curve, _passage(each, extraction), thermodynamics) for each in together}
    now = models[draft].pressure
    low, high = draft.decision.pressure
    grid = {low * (high / low) ** (step / (PRESSURES_TRIED - 1)) for step in range(1, PRESSURES_TRIED - 1)}
    settings = []
    for pressure in sorted({low, high, min(max(now, low), high), *grid}, key=lambda p: abs(math.log(p / now))):
        if pressure == now:
            settings.append({draft: draft.after("soft data", "Its pressure is already the best in its range.")})
            continue
        settings.append(
            {
                each: on_the_safe_side(each, model.curve(pressure - now), study).after(
                    "soft data", model.note(pressure - now)
                )
                for each, model in models.items()
            }
        )
    return settings


def present_pressure(draft: Draft, extraction: Extraction) -> float:
    return _passage(draft, extraction).outlet.pressure_bar or 0.0


def _passage(draft: Draft, extraction: Extraction) -> Passage:
    flowsheet = extraction.flowsheet
    if any(step.rule in ("effective temperatures", "isothermal mixing") for step in draft.steps):
        raise PropertyError("it is no longer at its simulated temperatures")
    if duty := _column_end(draft, extraction):
        column = flowsheet.unit[duty.unit]
        assert isinstance(column, Column)
        return end_passage(column, "condenser" if duty.part == "condenser" else "reboiler", extraction.plant)[0]
    if any(step.rule == "consumed steam" for step in draft.steps):
        raise PropertyError("steam that the process consumes is raised at the pressure of its feed")
    if draft.duties and (part := extraction.duty[draft.duties[-1]].part) in ("drum", "reactor", "side duty"):
        raise PropertyError(f"only the simulator can solve a {part} at another pressure")
    if not draft.inlet or not draft.outlet or not has_composition(flowsheet.stream[draft.inlet]):
        raise PropertyError("it has no composition and pressure to compute a curve from")
    # A pump or a valve on the way is no pressure drop: what counts is the pressure where the phase changes.
    duties = [extraction.duty[name] for name in draft.duties]
    changing = [d for d in duties if len(set(d.vapour_fractions)) > 1 and d.inlet and d.outlet] or duties
    inlet, outlet = (
        flowsheet.stream[end].model_copy(update={"pressure_bar": flowsheet.stream[port or end].pressure_bar})
        for end, port in ((draft.inlet, changing[0].inlet), (draft.outlet, changing[-1].outlet))
    )
    return Passage(inlet, outlet, outlet.package)


def _column_end(draft: Draft, extraction: Extraction) -> Duty | None:
    duties = [extraction.duty[name] for name in draft.duties]
    return duties[0] if duties and duties[0].part in ("condenser", "reboiler") else None


def _other_end(draft: Draft, drafts: Sequence[Draft], extraction: Extraction) -> list[Draft]:
    own = _column_end(draft, extraction)
    return [
        other
        for other in drafts
        if own and other is not draft and (duty := _column_end(other, extraction)) and duty.unit == own.unit
    ]
