"""Does the simulation agree with itself?"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from flowpinch.model.figures import figure, kilowatts
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import Heater, HeatExchanger, MaterialStream, Passive, Unit, passages

if TYPE_CHECKING:
    from flowpinch.extract.extraction import Extraction

_AGREEMENT = 0.01
_NOTICEABLE_KW = 1e-3
_RECYCLE_K = 1.0
_RECYCLE_FLOW = 0.02
_RECYCLE_KJ_KG = 10.0
"""More than 1 K explains in any liquid, so the two sides differ in how much has boiled."""
_SOLVE = "Solve the flowsheet again and save it."


def stored_duties_agree(extraction: Extraction) -> Iterator[Finding]:
    for unit, gains in _solved_with_gains(extraction):
        if unit.duty_kW is None:
            continue
        if isinstance(unit, Heater):
            found = gains[0] if unit.type == "heater" else -gains[0]
            agrees = _agree(unit.duty_kW, found)
        else:
            found = max(gains)
            agrees = any(_agree(unit.duty_kW, abs(gain)) for gain in gains)
        if not agrees:
            message = (
                f"It stores a duty of {kilowatts(unit.duty_kW)}, but its streams show {kilowatts(found)}, which is "
                f"what the study uses. {_SOLVE}"
            )
            yield Finding("duty-mismatch", "warning", unit.label, message, abs(unit.duty_kW - found))


def exchangers_balance(extraction: Extraction) -> Iterator[Finding]:
    for unit, gains in _solved_with_gains(extraction):
        if isinstance(unit, HeatExchanger) and not _agree(-min(gains), max(gains) + unit.heat_loss_kW):
            sides = " and the other ".join(
                f"{'gains' if gain > 0 else 'loses'} {kilowatts(abs(gain))}" for gain in gains
            )
            loss = f", with a declared loss of {kilowatts(unit.heat_loss_kW)}" if unit.heat_loss_kW else ""
            gap = abs(sum(gains) + unit.heat_loss_kW)
            yield Finding("unbalanced", "warning", unit.label, f"One side {sides}{loss}. {_SOLVE}", gap)


def recycles_converged(extraction: Extraction) -> Iterator[Finding]:
    streams = extraction.flowsheet.stream
    for unit in extraction.flowsheet.units:
        if not isinstance(unit, Passive) or unit.type != "recycle" or not unit.solved:
            continue
        gaps = [gap for inlet, outlet in passages(unit) for gap in _gaps(streams[inlet], streams[outlet])]
        if gaps or not unit.converged:
            evidence = f": its two sides differ by {' and '.join(gaps)}" if gaps else ", says the simulator"
            message = f"This recycle has not converged{evidence}. Tighten its tolerances or allow it more iterations."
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
        if mixes_packages([inlet, outlet], extraction) and not (own is not None and _agree(own, duty.heat)):
            message = (
                f'"{inlet.name}" uses the package "{inlet.package}" and "{outlet.name}" uses "{outlet.package}", so '
                "part of the duty may be only the difference between the two. Give both streams one package."
            )
            yield Finding("mixed-packages", "warning", duty.tag, message, None if own is None else abs(own - duty.heat))


def mixes_packages(streams: list[MaterialStream], extraction: Extraction) -> bool:
    """Whether the streams' enthalpies come from more than one model."""
    named = {stream.package for stream in streams if stream.enthalpy_kJ_kg is not None}
    packages = (package for package in extraction.flowsheet.packages if package.name in named)
    return len({(p.model, p.enthalpy, p.stands_for, p.fluid) for p in packages}) > 1


def _solved_with_gains(extraction: Extraction) -> Iterator[tuple[Heater | HeatExchanger, list[float]]]:
    """With the kW that each side gains. A side with no duty gains nothing, unless a finding says that it is missing."""
    incomplete = {finding.subject for finding in extraction.findings if finding.code == "unsolved"}
    for unit in extraction.flowsheet.units:
        if isinstance(unit, Heater | HeatExchanger) and unit.solved and unit.label not in incomplete:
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
            yield f"{step:.1f} K"
            return
    if inlet.enthalpy_kJ_kg is not None and outlet.enthalpy_kJ_kg is not None:
        step = abs(inlet.enthalpy_kJ_kg - outlet.enthalpy_kJ_kg)
        if step > _RECYCLE_KJ_KG:
            yield f"{figure(step)} kJ/kg"


def _agree(first: float, second: float) -> bool:
    return abs(first - second) <= max(_AGREEMENT * max(abs(first), abs(second)), _NOTICEABLE_KW)
