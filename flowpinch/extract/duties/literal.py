"""The literal extraction: every duty of the flowsheet as a stream of its own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from flowpinch.extract import multistream
from flowpinch.extract.duties import columns, exchangers, unseen
from flowpinch.extract.duties.vessels import stated_duties, vessel_duties
from flowpinch.extract.extraction import Draft, DutiesAndFindings, Extraction
from flowpinch.extract.plant import Plant
from flowpinch.model.duty import Duty
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import Column, Flowsheet, Heater, HeatExchanger, MultiStreamExchanger, Unit, Vessel
from flowpinch.model.names import unique
from flowpinch.model.network import Exchanger
from flowpinch.properties.thermodynamics import Thermodynamics

_NEGLIGIBLE_SHARE = 1e-3
"""Of all the process duties. A simulation is not converged more closely than that."""
_NEGLIGIBLE_KW = 0.01
"""No exchanger is built for less, however small the plant."""


def extract_literally(flowsheet: Flowsheet) -> Extraction:
    plant = Plant(flowsheet, Thermodynamics.of(flowsheet))
    found = [item for unit in flowsheet.units for item in _heat_of(unit, plant)]
    duties = [item for item in found if isinstance(item, Duty)]
    names = unique(duty.name for duty in duties)
    duties = [replace(duty, name=name) for duty, name in zip(duties, names, strict=True)]
    findings = (*flowsheet.findings, *(item for item in found if isinstance(item, Finding)))
    negligible = max(_NEGLIGIBLE_SHARE * sum(duty.heat for duty in duties if duty.use == "process"), _NEGLIGIBLE_KW)
    extraction = Extraction(
        plant=plant,
        duties=tuple(duties),
        matches=(),
        drafts=tuple(Draft.of(duty) for duty in duties if duty.use == "process"),
        findings=tuple(_weighed(finding, negligible) for finding in findings),
    )
    return replace(extraction, matches=tuple(_matches(extraction)))


def _weighed(finding: Finding, negligible: float) -> Finding:
    """An error says that the result is incomplete, which it is not for want of a few watts."""
    is_small = finding.heat_kW is not None and finding.heat_kW <= negligible
    return replace(finding, level="warning") if finding.level == "error" and is_small else finding


def _heat_of(unit: Unit, plant: Plant) -> DutiesAndFindings:
    found: DutiesAndFindings
    match unit:
        case Heater() | HeatExchanger():
            found = exchangers.duties(unit, plant)
        case MultiStreamExchanger():
            items = list(exchangers.duties(unit, plant))
            sides = multistream.fitted(unit, [item for item in items if isinstance(item, Duty)])
            found = chain(sides, (item for item in items if isinstance(item, Finding)))
        case Column():
            found = columns.duties(unit, plant)
        case Vessel():
            found = vessel_duties(unit, plant)
        case _:
            found = unseen.duties(unit, plant)
    found = chain(found, stated_duties(unit, plant))
    return found if unit.solved else unseen.as_unsolved(unit, found)


def _matches(extraction: Extraction) -> Iterator[Exchanger]:
    for unit in extraction.flowsheet.units:
        sides = {duty.kind: duty for duty in extraction.duties_of[unit.name]}
        if isinstance(unit, HeatExchanger) and len(sides) == 2:
            hot, cold = sides["hot"], sides["cold"]
            yield Exchanger(unit.name, hot.name, cold.name, cold.heat, hot.heat - cold.heat, unit.area_m2, unit.tag)
        elif isinstance(unit, MultiStreamExchanger):
            yield from multistream.matches(unit, extraction.duties_of[unit.name])
