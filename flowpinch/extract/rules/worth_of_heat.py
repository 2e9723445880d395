"""Heat that is not worth what its kW suggest: warming below ambient, and cooling that could raise steam.

Neither changes a stream. They tell the story of the streams that the bill and the verdict treat apart.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from flowpinch.extract.extraction import Extraction
from flowpinch.extract.plant import material_systems
from flowpinch.extract.results import is_the_steam_spare
from flowpinch.extract.utility_fluids import UtilityFluids
from flowpinch.model.duty import Duty
from flowpinch.model.quantities import celsius, kilowatts, say
from flowpinch.model.study import BOILING_C, LOW_PRESSURE_STEAM_C, Study


def note_cold_thrown_away(extraction: Extraction, study: Study) -> Extraction:
    """A heater on a stream that is colder than its surroundings burns no fuel, but wastes refrigeration."""
    notes = {}
    for draft in extraction.drafts:
        duty, curve = extraction.duty[draft.duties[0]], draft.stream.segments
        is_heated = draft.kind == "cold" and duty.part != "stream" and extraction.on_utility(duty)
        if is_heated and curve.supply < study.ambient - study.approach:
            notes[duty.name] = say(
                "{} warms it from {}. Below ambient that is cold thrown away, and is not bought as steam.",
                duty.name,
                celsius(curve.supply),
            )
    return extraction.remarking("below ambient", notes)


def note_raised_steam(extraction: Extraction, study: Study) -> Extraction:
    notes, doubts = dict(_hot_enough_for_steam(extraction, study)), []
    boilers = set()
    for duty, water in waste_heat_boilers(extraction):
        boilers.add(duty.name)
        notes[duty.name] = say(
            "{} raises {} of steam, so it is not billed as cooling water.", duty.tag, kilowatts(water.heat)
        )
        doubts.append(is_the_steam_spare(duty))
    extraction = extraction.remarking("surplus heat", notes)
    # A reactor that raises steam has its coolant already, so only this question is left.
    others = (
        doubt for doubt in extraction.doubts if doubt.cause != "reactor-heat" or boilers.isdisjoint(doubt.at_worst)
    )
    return replace(extraction, doubts=(*others, *doubts))


def _hot_enough_for_steam(extraction: Extraction, study: Study) -> Iterator[tuple[str, str]]:
    steam = LOW_PRESSURE_STEAM_C if study.raise_steam_at is None else study.raise_steam_at
    for draft in extraction.drafts:
        duty = extraction.duty[draft.duties[0]]
        is_cooled = draft.kind == "hot" and duty.part != "stream" and extraction.on_utility(duty) == duty.heat
        if is_cooled and (heat := draft.stream.segments.heat_until(steam + study.approach, "hot", inclusive=True)):
            yield (
                duty.name,
                say(
                    "{heat} of {duty} is hot enough to raise steam at {steam}. The verdict says how much the "
                    "process can spare.",
                    heat=kilowatts(heat),
                    duty=duty.name,
                    steam=celsius(steam),
                ),
            )


def waste_heat_boilers(extraction: Extraction) -> Iterator[tuple[Duty, Duty]]:
    """Each process duty that boils a utility's water, with that water's duty. Economisers and superheaters count."""
    fluids, streams = UtilityFluids(extraction.flowsheet), extraction.flowsheet.stream
    waters = [
        (duty, water, water.inlet)
        for duty in extraction.duties
        if duty.kind == "hot" and extraction.on_utility(duty)
        for water in extraction.partners_of[duty.name]
        if water.use == "utility" and water.curve.target >= BOILING_C
        if water.inlet and fluids.of(streams[water.inlet]) == "water"
    ]
    boiled = {inlet for _, water, inlet in waters if len(set(water.vapour_fractions)) > 1}
    systems = material_systems(extraction.flowsheet) if boiled else []
    steam_systems = {name for system in systems if not boiled.isdisjoint(system) for name in system}
    yield from {duty.name: (duty, water) for duty, water, inlet in waters if inlet in steam_systems}.values()
