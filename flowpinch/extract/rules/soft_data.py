"""Soft data: targets and pressures that may lie anywhere in a range.

Source: Linnhoff March (1998), section 10.6.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, product
from typing import TypeAlias

from flowpinch.extract.duties.columns import end_state_change
from flowpinch.extract.extraction import Draft, Extraction
from flowpinch.extract.linearise import linearise
from flowpinch.extract.off_design import Leg, PressureModel, has_composition, modelled_leg
from flowpinch.extract.plant import next_unit
from flowpinch.extract.rules.merging import LARGEST_STEP_K
from flowpinch.extract.rules.safe_side import on_the_safe_side
from flowpinch.extract.rules.stream_settings import decided, soft_products
from flowpinch.extract.tags import told_apart
from flowpinch.model.curve import Curve, direction
from flowpinch.model.duty import Duty
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import Column, State
from flowpinch.model.immutable import immutable
from flowpinch.model.problem import Stream
from flowpinch.model.quantities import THREE_FIGURES, celsius, kelvins, say
from flowpinch.model.study import StreamDecision, Study
from flowpinch.pinch.results import Revision
from flowpinch.pinch.targets import find_targets
from flowpinch.properties.phases import PropertyError
from flowpinch.properties.states import StateChange

_MOST_COMBINATIONS = 1500
"""Of pressures. Each is one problem table, so that many take about a second. Three ranges have fewer."""

_ROUND_OFF = 1e-9
"""In K, or as a share of a duty. Less is floating-point error."""
_INSIDE_A_UNIT = frozenset({"condenser", "reboiler", "side duty", "reactor", "drum"})
_FURTHEST_CARRIED_ON = 20
"""Times the span of the last segment. A segment that is so short beside the range is likely to be latent heat."""

PressureSetting: TypeAlias = dict[Draft, Draft]
"""The streams at one pressure, by the drafts that they replace."""

PRESSURES_TRIED = 9
"""In each range, at equal ratios. Over a doubling, neighbours then differ by about 3 K in boiling point."""


def choose_soft_data(extraction: Extraction, study: Study) -> Extraction:
    """Give each soft value the setting that needs least hot utility, and then least cold.

    They are chosen together, since heat that one product can spare is of use only until another has supplied it.
    """
    return with_soft_data(extraction, with_soft_products(extraction, study), study)


def with_soft_products(extraction: Extraction, study: Study) -> list[Draft]:
    products = (decided(draft, study.streams[key]) for key, draft in soft_products(extraction, study).items())
    return [*extraction.drafts, *told_apart(products, taken=(draft.name for draft in extraction.drafts))]


def with_soft_data(extraction: Extraction, drafts: Sequence[Draft], study: Study) -> Extraction:
    """`drafts` carry the decisions. They are the extraction's, and any products with no duty yet."""
    pressures: list[list[PressureSetting]] = []
    soft_ranges: dict[Draft, SoftRange] = {}
    faults = []
    for draft in sorted(drafts, key=lambda each: each.name):
        try:
            if draft.decision and draft.decision.pressure:
                pressures.append(_pressure_settings(draft, drafts, extraction, study))
            elif draft.decision and draft.decision.is_soft:
                soft_ranges[draft] = _soft_range_of(draft, extraction, study)
        except PropertyError as error:
            faults.append(f'The soft data of "{draft.name}" can\'t be used, as {error}. Change it, or remove it.')
    if not pressures and not soft_ranges:
        return extraction.noting(faults=faults)
    changed = _best_combination(drafts, pressures, soft_ranges, study.approach)
    changed |= {old: _within_range(changed[old], study) for old in soft_ranges}
    moved = {old: new for old, new in changed.items() if new.stream != old.stream}
    revisions = [
        Revision(_last_unit(old, extraction), "soft-data", _if_it_has_heat(old), _if_it_has_heat(new))
        for old, new in moved.items()
    ]
    chosen = (changed.get(draft, draft) for draft in drafts)
    kept = tuple(draft for draft in chosen if draft.stream.duty > 0)
    findings = [finding for old, new in moved.items() for finding in _knock_on(old, new, extraction)]
    return replace(extraction, drafts=kept, revisions=(*extraction.revisions, *revisions)).noting(findings, faults)


def _best_combination(
    drafts: Sequence[Draft], pressures: list[list[PressureSetting]], soft_ranges: dict[Draft, SoftRange], dt_min: float
) -> dict[Draft, Draft]:
    """Every combination of pressures where they are few, or else two at a time until none improves."""
    close = 1e-7 * sum(draft.stream.duty for draft in drafts)

    def outcome(choice: Sequence[int]) -> tuple[dict[Draft, Draft], float, float]:
        changed = {
            old: new for settings, index in zip(pressures, choice, strict=True) for old, new in settings[index].items()
        }
        firm = [changed.get(draft, draft).stream for draft in drafts if draft not in soft_ranges]
        changed |= _choose_targets(firm, soft_ranges, dt_min)
        targets = find_targets([changed.get(draft, draft).stream for draft in drafts], dt_min)
        return changed, targets.hot_utility, targets.cold_utility

    choice = [0] * len(pressures)
    best, hot, cold = outcome(choice)
    improved = True
    while improved:
        improved = False
        for group in _groups([len(settings) for settings in pressures]):
            for indices in product(*(range(len(pressures[member])) for member in group)):
                trial = [dict(zip(group, indices, strict=True)).get(n, index) for n, index in enumerate(choice)]
                changed, trial_hot, trial_cold = outcome(trial)
                if trial_hot < hot - close or (trial_hot <= hot + close / 1e3 and trial_cold < cold - close):
                    choice, best, hot, cold = trial, changed, trial_hot, trial_cold
                    improved = len(group) < len(pressures)
    return best


def _groups(sizes: Sequence[int]) -> list[tuple[int, ...]]:
    members = range(len(sizes))
    return [tuple(members)] if math.prod(sizes) <= _MOST_COMBINATIONS else list(combinations(members, 2))


def _if_it_has_heat(draft: Draft) -> tuple[Stream, ...]:
    return (draft.stream,) if draft.stream.duty else ()


def _knock_on(old: Draft, new: Draft, extraction: Extraction) -> Iterator[Finding]:
    """Heat that a stream is spared here may only be needed again in the unit that it goes on to."""
    unit = next_unit(extraction.flowsheet, old.outlet, extraction.line_of) if old.outlet else None
    if unit and abs(new.curve.target - old.curve.target) > LARGEST_STEP_K:
        message = say(
            "Soft data has it reach {unit} at {temperature}, in place of {simulated}, but all from there on is "
            "still as simulated. Some of the saving may be lost there: simulate the new value to confirm it.",
            unit=unit.label,
            temperature=celsius(new.curve.target),
            simulated=celsius(old.curve.target),
        )
        yield Finding("study", "warning", old.name, message)


def _last_unit(draft: Draft, extraction: Extraction) -> str:
    return extraction.duty[draft.duties[-1]].tag if draft.duties else draft.outlet or draft.name


@immutable
class SoftRange:
    """A stream drawn as far as it may go, and the least and most of that heat, in kW, that it may be given."""

    longest: Draft
    least: float
    most: float

    def cut_at(self, heat: float) -> Draft:
        draft = self.longest
        if heat >= draft.curve.duty:
            return draft
        return draft.redrawn(draft.curve.between(0.0, heat), draft.stream.segments.between(0.0, heat))


def _soft_range_of(draft: Draft, extraction: Extraction, study: Study) -> SoftRange:
    decision = draft.decision or StreamDecision()
    low, high = decision.target or (draft.curve.target, draft.curve.target)
    if not draft.duties and low >= draft.curve.supply:
        draft = replace(draft, stream=replace(draft.stream, kind="cold"))
    sign = direction(draft.kind)
    nearest, furthest = (low, high) if draft.kind == "cold" else (high, low)
    if sign * (furthest - draft.curve.supply) < 0:
        verb = "heated" if draft.kind == "cold" else "cooled"
        raise PropertyError(
            say("it is {} from {}, which is already past that range", verb, celsius(draft.curve.supply))
        )
    if sign * (furthest - draft.stream.target) > _ROUND_OFF:
        draft = _extended(draft, furthest, extraction, study)
    held = draft.curve.held(draft.kind)
    most = held.heat_until(furthest, draft.kind, inclusive=True) if decision.target else held.duty
    # Latent heat at the range's near end stays: a condensate that may leave at its boiling point is still condensed.
    least = 0.0 if decision.optional else held.heat_until(nearest, draft.kind, inclusive=True)
    return SoftRange(draft, min(least, most), most)


def _choose_targets(
    firm: Sequence[Stream], soft_ranges: Mapping[Draft, SoftRange], dt_min: float
) -> dict[Draft, Draft]:
    """Hot streams at their longest and cold ones at their shortest need least hot utility.

    Going back from there takes heat out of the cascade, which saves cooling. The coldest heat is the safest to take,
    and as much can go as leaves the hot target alone: all of it, less what taking all of it would add to that target.
    """
    if not soft_ranges:
        return {}
    generous = {
        old: soft_range.most if soft_range.longest.kind == "hot" else soft_range.least
        for old, soft_range in soft_ranges.items()
    }
    streams = [*firm, *(soft_ranges[old].cut_at(heat).stream for old, heat in generous.items())]
    sinks = {
        old: _sink(soft_range, dt_min) for old, soft_range in soft_ranges.items() if soft_range.most > soft_range.least
    }
    spare = dict.fromkeys(soft_ranges, 0.0)
    if sinks:
        together = Curve.in_parallel(sinks.values(), "cold")
        with_all = find_targets([*streams, Stream("", "cold", together, dt_contribution=0.0)], dt_min)
        heat = together.duty - (with_all.hot_utility - find_targets(streams, dt_min).hot_utility)
        spare |= _shares(sinks, together, max(heat, 0.0))
    return {
        old: _with_chosen_duty(old, soft_range, generous[old] + direction(soft_range.longest.kind) * spare[old])
        for old, soft_range in soft_ranges.items()
    }


def _within_range(draft: Draft, study: Study) -> Draft:
    """Segments that are cut short end off their curve, which at the edge of a range is outside it."""
    ends = draft.decision.target if draft.decision else None
    if ends and draft.stream.duty and not ends[0] - _ROUND_OFF <= draft.stream.target <= ends[1] + _ROUND_OFF:
        return on_the_safe_side(draft, draft.curve, study)
    return draft


def _extended(draft: Draft, temperature: float, extraction: Extraction, study: Study) -> Draft:
    if any(step.rule == "effective temperatures" for step in draft.steps):
        raise PropertyError("it stands at an effective temperature, and has no more heat to give or take there")
    if draft.duties and (part := extraction.duty[draft.duties[-1]].part) in _INSIDE_A_UNIT:
        raise PropertyError(f"only the simulator can take a {part} further. Give the range to its product")
    outlet = extraction.flowsheet.stream[draft.outlet] if draft.outlet else None
    if outlet and has_composition(outlet):
        to = State(temperature_C=temperature, pressure_bar=outlet.pressure_bar)
        leg = modelled_leg(outlet, to, extraction.plant)
    else:
        leg = _carried_on(draft.curve, temperature)
    if leg.kind != draft.kind or not leg.curve.duty:
        raise PropertyError("its model finds no heat between its present target and that range")
    segments = Curve.in_series([draft.stream.segments, linearise(leg.curve, draft.kind, study.tolerance)])
    return draft.redrawn(Curve.in_series([draft.curve, leg.curve]), segments.held(draft.kind))


def _carried_on(curve: Curve, temperature: float) -> Leg:
    if not curve.duty:
        raise PropertyError("it has neither a composition nor a heat capacity to carry its curve on with")
    *_, (heat, start, end) = curve.segments()
    span, further = abs(end - start), abs(temperature - curve.target)
    if further > _FURTHEST_CARRIED_ON * span:
        raise PropertyError(
            say(
                "it has no composition, and its last {} may be latent heat, which can't be carried on for {} more",
                kelvins(span, THREE_FIGURES),
                kelvins(further, THREE_FIGURES),
            )
        )
    return Leg.straight(curve.target, temperature, heat / span if span else 0.0)


def _sink(soft_range: SoftRange, dt_min: float) -> Curve:
    """The heat that may be there or not, from its cold end, on the shifted scale."""
    stream = soft_range.longest.stream
    stretch = stream.segments.between(soft_range.least, soft_range.most)
    return (stretch if stream.kind == "cold" else stretch.reversed()).shifted(stream.shift(dt_min))


def _shares(sinks: Mapping[Draft, Curve], together: Curve, heat: float) -> dict[Draft, float]:
    level = together.temperature_at(heat)
    below = {old: sink.heat_until(level, "cold", inclusive=False) for old, sink in sinks.items()}
    latent = {old: sink.heat_until(level, "cold", inclusive=True) - below[old] for old, sink in sinks.items()}
    part = (heat - sum(below.values())) / sum(latent.values()) if any(latent.values()) else 0.0
    return {old: below[old] + min(max(part, 0.0), 1.0) * latent[old] for old in sinks}


def _with_chosen_duty(old: Draft, soft_range: SoftRange, heat: float) -> Draft:
    for mark in (old.curve.duty, soft_range.least, soft_range.most):
        if abs(heat - mark) <= _ROUND_OFF * soft_range.most:
            heat = mark
    if heat == old.curve.duty:
        return old.after("soft data", "Its target is already the best in its range.")
    draft = soft_range.cut_at(heat)
    note = say("Its target is {}, in place of {}.", celsius(draft.curve.target), celsius(old.curve.target))
    return draft.after("soft data", note)


def _pressure_settings(
    draft: Draft, drafts: Sequence[Draft], extraction: Extraction, study: Study
) -> list[PressureSetting]:
    """Nearest to the simulation's first, so that a tie changes least. A column's two ends move together."""
    assert draft.decision is not None and draft.decision.pressure is not None
    if draft.decision.target or draft.decision.optional:
        raise PropertyError("a stream can have a range of pressure or a soft target, but not both")
    together = [draft, *_other_end(draft, drafts, extraction)]
    if any(other.decision and other.decision.is_soft for other in together[1:]):
        raise PropertyError("both ends of a column move with one pressure, so only one of them can have soft data")
    thermodynamics = extraction.plant.thermodynamics
    models = {each: PressureModel.of(each.curve, _state_change(each, extraction), thermodynamics) for each in together}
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
    return _state_change(draft, extraction).outlet.pressure_bar or 0.0


def _state_change(draft: Draft, extraction: Extraction) -> StateChange:
    flowsheet = extraction.flowsheet
    if any(step.rule in ("effective temperatures", "isothermal mixing") for step in draft.steps):
        raise PropertyError("it is no longer at its simulated temperatures")
    if duty := _column_end(draft, extraction):
        column = flowsheet.unit[duty.unit]
        assert isinstance(column, Column)
        return end_state_change(column, "condenser" if duty.part == "condenser" else "reboiler", extraction.plant)[0]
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
    return StateChange(inlet, outlet, outlet.package)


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
