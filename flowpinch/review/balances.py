"""Does the simulation agree with itself, and do its duties close each unit's energy balance?"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from flowpinch.model.findings import Finding, Level
from flowpinch.model.flowsheet import (
    Column,
    Heater,
    HeatTransferUnit,
    MaterialStream,
    MultiStreamExchanger,
    Passive,
    Unit,
    Vessel,
    composition_gap,
    passages,
)
from flowpinch.model.quantities import TENTHS, celsius, joined, kelvins, kg_per_s, kilowatts, kj_per_kg, say

if TYPE_CHECKING:
    from flowpinch.extract.extraction import Extraction
    from flowpinch.extract.plant import Balance


_AGREEMENT = 0.01
"""Of a duty. A solved unit closes its own balance far more tightly, so a wider gap is a stale value."""
_NOTICEABLE_KW = 1e-3
"""A watt. Less is the round-off of a simulator's enthalpies."""
_RECYCLE_K = 1.0
"""Simulators converge a recycle to about a tenth of this by default."""
_RECYCLE_FLOW = 0.02
"""Of the flow. It is twice the tolerance that simulators usually allow a recycle."""
_RECYCLE_KJ_KG = 10.0
"""More than 1 K explains in any liquid, so the two sides differ in how much has boiled."""
_SOLVE = "Solve the flowsheet again and save it."

_CHECKED_AS_READ = frozenset({"heater", "cooler", "exchanger", "multistream", "pipe", "unknown", "recycle"})
"""Their duties are their streams' gains, or they have a check of their own."""
_WORK_SIGN = {"pump": 1, "compressor": 1, "expander": -1}
"""Of the enthalpy that each machine's work adds to its stream."""
_ONLY_MIX_AND_SPLIT = frozenset({"mixer", "splitter", "tank", "drum"})
_NOTICEABLE_KJ_KG = 1.0
"""Less would not warm a liquid by half a kelvin."""
_MODEL_ERROR_KJ_KG = 25.0
"""Two property models can differ by this much over one unit. It is about 10 K of a liquid."""
_UNIT_AGREEMENT = 0.05
"""Of the unit's largest duty. A column's solver can stop that far from its balance."""
_OTHER_MODELS_AGREEMENT = 0.5
"""The same, for a column that was solved with other models than its streams. Its duties close its own balance, so the
gap mostly shows how the models differ, as when only one of them has a feed boil."""
_REACTOR_AGREEMENT = 0.15
"""Of its duty or its heat of reaction. Sources differ by a few kJ/mol in each heat of formation."""
_OUTSIDE_K = 2.0
"""Rounded temperatures, and the throttling of a liquid by a few bar, account for less."""
_SAME_PRESSURE = 0.95
"""A fall to this share of the pressure changes a temperature by less than that."""
_SAME_FRACTION = 1e-3
"""Inlets whose fractions all agree to this are one fluid, and have no heat of mixing."""


def stored_duties_agree(extraction: Extraction) -> Iterator[Finding]:
    for unit, gains in _solved_with_gains(extraction):
        if isinstance(unit, MultiStreamExchanger) or unit.duty_kW is None:
            continue
        if isinstance(unit, Heater):
            found = gains[0] if unit.type == "heater" else -gains[0]
            agrees = _agree(unit.duty_kW, found)
        else:
            found = max(gains)
            agrees = any(_agree(unit.duty_kW, abs(gain)) for gain in gains)
        if not agrees:
            message = say(
                "It stores a duty of {stored}, but its streams show {found}, which is what the study uses. {remedy}",
                stored=kilowatts(unit.duty_kW),
                found=kilowatts(found),
                remedy=_SOLVE,
            )
            yield Finding("duty-mismatch", "warning", unit.label, message, abs(unit.duty_kW - found))


def streams_show_their_duties(extraction: Extraction) -> Iterator[Finding]:
    """Where the stored duties govern, each is held against the enthalpies on its own way through the unit."""
    for duty in extraction.duties if extraction.flowsheet.duties_govern else ():
        if not (duty.inlet and duty.outlet):
            continue
        side = Passive(name=duty.unit, type="pipe", inlets=(duty.inlet,), outlets=(duty.outlet,))
        balance = extraction.plant.balance(side)
        if balance and (gap := abs(balance.gain - duty.heat_added)) > _AGREEMENT * duty.heat + balance.error:
            message = say(
                'It stores {stored} for "{inlet}", which is what the study uses, but that stream gains {found} (heat '
                "added is positive). {remedy}",
                stored=kilowatts(duty.heat_added),
                inlet=duty.inlet,
                found=kilowatts(balance.gain),
                remedy=_SOLVE,
            )
            yield Finding("duty-mismatch", "warning", duty.tag, message, gap)


def exchangers_balance(extraction: Extraction) -> Iterator[Finding]:
    for unit, gains in _solved_with_gains(extraction):
        if isinstance(unit, MultiStreamExchanger):
            gains = [sum(gain for gain in gains if gain < 0), sum(gain for gain in gains if gain > 0)]
        if not isinstance(unit, Heater) and not _agree(-min(gains), max(gains) + unit.heat_loss_kW):
            sides = joined(
                (say("{} {}", "gains" if gain > 0 else "loses", kilowatts(abs(gain))) for gain in gains),
                " and the other ",
            )
            loss = say(", with a declared loss of {}", kilowatts(unit.heat_loss_kW)) if unit.heat_loss_kW else ""
            gap = abs(sum(gains) + unit.heat_loss_kW)
            yield Finding(
                "unbalanced",
                "warning",
                unit.label,
                say("One side {sides}{loss}. {remedy}", sides=sides, loss=loss, remedy=_SOLVE),
                gap,
            )


def recycles_converged(extraction: Extraction) -> Iterator[Finding]:
    streams = extraction.flowsheet.stream
    for unit in extraction.flowsheet.units:
        if not isinstance(unit, Passive) or unit.type != "recycle" or not unit.solved:
            continue
        gaps = [gap for inlet, outlet in passages(unit) for gap in _gaps(streams[inlet], streams[outlet])]
        if gaps or not unit.converged:
            evidence = ": its two sides differ by " + joined(gaps, " and ") if gaps else ", says the simulator"
            message = say(
                "This recycle has not converged{}. Tighten its tolerances or allow it more iterations.", evidence
            )
            balance = extraction.plant.balance(unit)
            heat = abs(balance.gain) if gaps and balance and balance.flows_close else None
            yield Finding("unconverged-recycle", "warning", unit.label, message, heat)


def one_package_a_duty(extraction: Extraction) -> Iterator[Finding]:
    """Two packages give one state different enthalpies, and the simulator counts that difference as heat."""
    streams = extraction.flowsheet.stream
    for duty in extraction.duties:
        if not (duty.inlet and duty.outlet and duty.use == "process"):
            continue
        inlet, outlet = streams[duty.inlet], streams[duty.outlet]
        own = duty.basis.model_duty
        if _mixes_packages([inlet, outlet], extraction) and not (own is not None and _agree(own, duty.heat)):
            message = (
                f'"{inlet.name}" uses the package "{inlet.package}" and "{outlet.name}" uses "{outlet.package}", so '
                "part of the duty may be only the difference between the two. Give both streams one package."
            )
            yield Finding("mixed-packages", "warning", duty.tag, message, None if own is None else abs(own - duty.heat))


def _mixes_packages(streams: list[MaterialStream], extraction: Extraction) -> bool:
    """Whether the streams' enthalpies come from more than one model."""
    named = {stream.package for stream in streams if stream.enthalpy_kJ_kg is not None}
    packages = (package for package in extraction.flowsheet.packages if package.name in named)
    return len({(p.model, p.enthalpy, p.stands_for, p.fluid) for p in packages}) > 1


def _solved_with_gains(extraction: Extraction) -> Iterator[tuple[HeatTransferUnit, list[float]]]:
    """With the kW that each side gains. A side with no duty gains nothing, unless a finding says that it is missing."""
    incomplete = {finding.subject for finding in extraction.findings if finding.code == "unsolved"}
    for unit in extraction.flowsheet.units:
        if isinstance(unit, HeatTransferUnit) and unit.solved and unit.label not in incomplete:
            yield unit, _gains(unit, extraction)


def _gains(unit: Unit, extraction: Extraction) -> list[float]:
    by_inlet = {duty.inlet: duty.heat_added for duty in extraction.duties_of[unit.name]}
    return [by_inlet.get(inlet, 0.0) for inlet in unit.inlets]


def _gaps(inlet: MaterialStream, outlet: MaterialStream) -> Iterator[str]:
    flows = (
        inlet.mass_flow_kg_s or inlet.molar_flow_mol_s or 0.0,
        outlet.mass_flow_kg_s or outlet.molar_flow_mol_s or 0.0,
    )
    if max(flows) < 1e-9:
        return
    if (share := abs(flows[0] - flows[1]) / max(flows)) > _RECYCLE_FLOW:
        yield f"{share:.0%} in flow"
    if inlet.temperature_C is not None and outlet.temperature_C is not None:
        step = abs(inlet.temperature_C - outlet.temperature_C)
        if step > _RECYCLE_K:
            yield kelvins(step, TENTHS)
            return
    if inlet.enthalpy_kJ_kg is not None and outlet.enthalpy_kJ_kg is not None:
        step = abs(inlet.enthalpy_kJ_kg - outlet.enthalpy_kJ_kg)
        if step > _RECYCLE_KJ_KG:
            yield kj_per_kg(step)


def _agree(first: float, second: float) -> bool:
    return abs(first - second) <= max(_AGREEMENT * max(abs(first), abs(second)), _NOTICEABLE_KW)


def units_balance(extraction: Extraction) -> Iterator[Finding]:
    """One finding at most for each unit, and none where reading it has already found fault with its heat."""
    faulted = {f.subject for f in extraction.findings if f.code in ("unsolved", "unbalanced", "duty-mismatch")}
    for unit in extraction.flowsheet.units:
        is_open = unit.solved and unit.type not in _CHECKED_AS_READ and unit.label not in faulted
        if is_open and (finding := _fault(unit, extraction)):
            yield finding


def _fault(unit: Unit, extraction: Extraction) -> Finding | None:
    balance = extraction.plant.balance(unit)
    if balance and not balance.flows_close:
        message = say(
            "{entering} enters but {leaving} leaves. {remedy}",
            entering=kg_per_s(balance.entering),
            leaving=kg_per_s(balance.leaving),
            remedy=_SOLVE,
        )
        return Finding("unbalanced", "warning", unit.label, message)
    if isinstance(unit, Vessel) and unit.type == "reactor" and not extraction.flowsheet.enthalpies_include_formation:
        return _against_heats_of_formation(unit, extraction)
    return (balance and _against_enthalpies(unit, balance, extraction)) or _outside_its_inlets(unit, extraction)


def _against_enthalpies(unit: Unit, balance: Balance, extraction: Extraction) -> Finding | None:
    plant, duties = extraction.plant, extraction.duties_of[unit.name]
    added, largest = sum(duty.heat_added for duty in duties), max((duty.heat for duty in duties), default=0.0)
    gap = balance.gain - added
    if _WORK_SIGN.get(unit.type, 0) * gap > 0:
        return None
    if isinstance(unit, Column) and (reaction := plant.heat_of_reaction(unit)):
        gap = min(gap, gap + reaction, key=abs)
    if abs(gap) <= max(_UNIT_AGREEMENT * largest, _NOTICEABLE_KJ_KG * balance.leaving, _NOTICEABLE_KW) + balance.error:
        return None
    level: Level = "warning"
    if isinstance(unit, Column) and unit.own_thermodynamics:
        remedy = "It was solved with models of its own. Give it and its streams the same ones."
        if abs(gap) <= max(_OTHER_MODELS_AGREEMENT * largest, _MODEL_ERROR_KJ_KG * balance.leaving):
            level = "info"
    elif _mixes_packages(plant.flowing((*unit.inlets, *unit.outlets)), extraction):
        remedy = "Give its streams one property package."
    elif isinstance(unit, Column):
        remedy = "Check that the column has converged, and that it shares its streams' property package."
    elif unit.type in _WORK_SIGN:
        remedy = "Its work can't do that. Check its pressures, and model any heating or cooling in a unit of its own."
    else:
        remedy = "Solve the flowsheet again. If the unit is heated or cooled, give that heat as a duty."
    found = (
        say(
            "Its duties add {} net, which the study uses, but its streams gain {}",
            kilowatts(added),
            kilowatts(balance.gain),
        )
        if duties
        else say("What leaves it holds {} {} than what enters", kilowatts(abs(gap)), "more" if gap > 0 else "less")
    )
    return Finding("unbalanced", level, unit.label, say("{}. {}", found, remedy), abs(gap))


def _against_heats_of_formation(reactor: Vessel, extraction: Extraction) -> Finding | None:
    """Simulators have been known to store a reactor duty that its own streams contradict."""
    needed = None if reactor.heat_added_kW is None or reactor.own_balance else extraction.plant.reactor_duty(reactor)
    if needed is None:
        return None
    stored = sum(duty.heat_added for duty in extraction.duties_of[reactor.name])
    gap = abs(stored - needed.heat_added)
    floor = (_MODEL_ERROR_KJ_KG if needed.is_estimate else _NOTICEABLE_KJ_KG) * needed.flow
    if gap <= max(_REACTOR_AGREEMENT * max(abs(stored), abs(needed.heat_of_reaction)), floor, _NOTICEABLE_KW):
        return None
    message = say(
        "It stores a duty of {stored}, which the study uses, but its streams and their heats of formation need "
        "{about}{needed} (heat added is positive). Check its {culprit}.",
        stored=kilowatts(stored),
        about="about " * needed.is_estimate,
        needed=kilowatts(needed.heat_added),
        culprit="sign" if stored * needed.heat_added < 0 else "heat of reaction",
    )
    return Finding("duty-mismatch", "warning", reactor.label, message, gap)


def _outside_its_inlets(unit: Unit, extraction: Extraction) -> Finding | None:
    """With no heat, only a fall in pressure or the mixing of unlike fluids takes an outlet beyond its inlets."""
    plant = extraction.plant
    if unit.type not in _ONLY_MIX_AND_SPLIT or extraction.duties_of[unit.name]:
        return None
    inlets, outlets = plant.flowing(unit.inlets), plant.flowing(unit.outlets)
    entering = [stream.temperature_C for stream in inlets if stream.solved and stream.temperature_C is not None]
    leaving = [(s, s.temperature_C) for s in outlets if s.solved and s.temperature_C is not None]
    if not leaving or not entering or len(entering) < len(inlets):
        return None
    coldest, hottest = min(entering), max(entering)
    outlet, temperature = max(leaving, key=lambda each: max(coldest - each[1], each[1] - hottest))
    if max(coldest - temperature, temperature - hottest) <= _OUTSIDE_K:
        return None
    may_be_real = _is_let_down(unit, inlets, outlet) or _are_unlike(inlets)
    if may_be_real and plant.balance(unit):
        return None
    gain = plant.heat_gained_by_model(unit)
    if may_be_real and (gain is None or abs(gain) <= _MODEL_ERROR_KJ_KG * (plant.flow_out_of(unit) or 0.0)):
        return None
    span = celsius(coldest) if hottest - coldest < _OUTSIDE_K else say("{} to {}", celsius(coldest), celsius(hottest))
    slip = (
        "The unit and its streams probably use different property packages. Give them one."
        if plant.balance(unit)
        else "That temperature is probably mistyped or left from an earlier run, or a heater or cooler is missing."
    )
    message = say(
        'What enters is at {span}, but "{outlet}" leaves at {temperature}, and no heat, fall in pressure or heat '
        "of mixing explains that. {slip}",
        span=span,
        outlet=outlet.name,
        temperature=celsius(temperature),
        slip=slip,
    )
    heat = abs(gain) if gain is not None else _heat_to_undo(outlet, temperature - _mean(inlets, entering), extraction)
    return Finding("unbalanced", "warning", unit.label, message, heat)


def _is_let_down(unit: Unit, inlets: list[MaterialStream], outlet: MaterialStream) -> bool:
    """A drum with no pressures may well be a flash. Any other unit is taken to keep its pressure."""
    highest = max(stream.pressure_bar or 0.0 for stream in inlets)
    if not highest or outlet.pressure_bar is None:
        return unit.type == "drum"
    return outlet.pressure_bar < _SAME_PRESSURE * highest


def _are_unlike(inlets: list[MaterialStream]) -> bool:
    return any(composition_gap(inlets[0], other) > _SAME_FRACTION for other in inlets[1:])


def _mean(inlets: list[MaterialStream], temperatures: list[float]) -> float:
    """By mass, or plain where a flow is not known."""
    flows = [stream.mass_flow_kg_s or 0.0 for stream in inlets]
    weights = flows if all(flows) else [1.0] * len(flows)
    return sum(weight * t for weight, t in zip(weights, temperatures, strict=True)) / sum(weights)


def _heat_to_undo(outlet: MaterialStream, gap_K: float, extraction: Extraction) -> float | None:
    """In kW, at the mean heat-capacity flow of the duty that starts on `outlet`."""
    for duty in extraction.duties:
        if duty.inlet == outlet.name and (span := abs(duty.curve.target - duty.curve.supply)) > _OUTSIDE_K:
            return abs(gap_K) * duty.heat / span
    return None
