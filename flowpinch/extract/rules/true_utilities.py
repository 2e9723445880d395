"""True utilities: what only serves the process is not a part of it.

Source: Linnhoff March (1998), section 10.5.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from flowpinch.extract.extraction import Extraction
from flowpinch.extract.plant import circuits, flowing, units_on, upstream_of
from flowpinch.extract.rules.choices import chosen_uses
from flowpinch.extract.utility_fluids import HOT_OIL, REFRIGERANT, UtilityFluids, is_called_process, utility_called
from flowpinch.model.curve import opposite
from flowpinch.model.duty import Duty, Use
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import MaterialStream
from flowpinch.model.graph import connected
from flowpinch.model.immutable import immutable
from flowpinch.model.study import Study
from flowpinch.model.wording import abridged

_MARKS_OF_A_PROCESS = frozenset({"column", "reactor", "drum", "separator", "unknown", "compressor", "expander"})
_PURE = 0.98
"""Refrigerant-grade propane is about this pure. A product such as LNG is not."""


@immutable
class _Circuit:
    """Water, air, oil or refrigerant that could be a utility."""

    fluid: str
    duties: list[Duty]
    served: list[Duty]
    """The other sides of its exchangers."""
    is_named: bool
    """Its feeds are called by a utility's name."""

    @property
    def name(self) -> str:
        return self.duties[0].name


def drop_true_utilities(extraction: Extraction, study: Study) -> Extraction:
    """Set aside steam, water, air, oil and refrigerant that any other heat source or sink could replace.

    Left in, they would pass for process heat that must be recovered, and hide the need that they meet.
    """
    chosen = {name: use for name, (use, _) in chosen_uses(extraction, study)[0].items()}
    candidates = {
        circuit.name: circuit
        for circuit in _candidates(extraction, study.ambient)
        if not any(chosen.get(duty.name) == "process" for duty in circuit.duties)
        # What the study's own utilities heat or cool is process, whatever it is made of.
        if not circuit.served or not all(chosen.get(duty.name) == "utility" for duty in circuit.served)
    }
    circuit_of = {duty.name: circuit for circuit in candidates.values() for duty in circuit.duties}
    joins = [(c.name, circuit_of[d.name].name) for c in candidates.values() for d in c.served if d.name in circuit_of]
    uses: dict[str, tuple[Use, str | None]] = {}
    findings = []
    for names in connected(candidates, joins):
        group = [candidates[name] for name in names]
        serves_process = any(duty.name not in circuit_of for circuit in group for duty in circuit.served)
        utilities = group if serves_process or not group[0].served else _likeliest(group)
        if not utilities:
            findings.append(_undecided(group))
        for circuit in utilities:
            uses |= dict.fromkeys((duty.name for duty in circuit.duties), ("utility", _reason(circuit)))
    return extraction.reassigning(uses).noting(findings)


def _likeliest(group: list[_Circuit]) -> list[_Circuit]:
    """Of circuits that only serve one another, those that their name or their fluid marks out. There may be none."""
    named = [circuit for circuit in group if circuit.is_named]
    oils = [circuit for circuit in group if circuit.fluid == HOT_OIL]
    return next((some for some in (named, oils) if 0 < len(some) < len(group)), [])


def _candidates(extraction: Extraction, ambient: float) -> Iterator[_Circuit]:
    flowsheet, fluids = extraction.flowsheet, UtilityFluids(extraction.flowsheet)
    duty_from = {duty.inlet: duty for duty in extraction.duties if duty.use == "process"}
    kinds_in_the_plant = {duty.kind for duty in extraction.duties if duty.use == "process"}
    for circuit in circuits(flowsheet, cut_at=_drains(extraction, fluids)):
        names = flowing(flowsheet, circuit)
        duties = [duty_from[name] for name in names if name in duty_from]
        if not duties or any(unit.type in _MARKS_OF_A_PROCESS for unit in units_on(flowsheet, names)):
            continue
        matched = [duty for duty in duties if extraction.partners_of[duty.name]]
        kind = (matched or duties)[0].kind
        # Steam that is mixed with another feed is an ingredient, whatever it is called.
        calls = [utility_called(name, kind) for name in names if name not in flowsheet.source_of]
        called = calls[0] if calls and all(calls) else None
        if not matched:
            # A block of its own may stand for the utility's side of a process heater or cooler.
            if called and all(duty.kind == kind for duty in duties) and opposite(kind) in kinds_in_the_plant:
                yield _Circuit(called, duties, [], is_named=True)
            continue
        streams = [flowsheet.stream[name] for name in names]
        fluid = _made_of(streams, fluids) or (REFRIGERANT if _is_refrigerant(streams, duties, ambient) else None)
        # Heated by one process stream to heat another, it is heat recovery. Heated on by a heater, it is a product.
        one_way = all((duty.kind == kind) == bool(extraction.partners_of[duty.name]) for duty in duties)
        if one_way and (called or (fluid and not is_called_process(names))):
            served = [other for duty in matched for other in extraction.partners_of[duty.name]]
            yield _Circuit(fluid or called or "", duties, served, is_named=called is not None)


def _drains(extraction: Extraction, fluids: UtilityFluids) -> set[str]:
    """Mixers that only collect spent water on its way out. Steam is no process stream for sharing one."""
    flowsheet = extraction.flowsheet
    busy = (unit for unit in flowsheet.units if unit.type in _MARKS_OF_A_PROCESS or extraction.duties_of[unit.name])
    still_of_use = upstream_of(flowsheet, (name for unit in busy for name in unit.inlets))
    return {
        unit.name
        for unit in flowsheet.units
        if unit.type == "mixer" and len(unit.outlets) == 1 and unit.outlets[0] not in still_of_use
        if fluids.of(flowsheet.stream[unit.outlets[0]]) == "water"
    }


def _made_of(streams: Sequence[MaterialStream], fluids: UtilityFluids) -> str | None:
    contents = {fluids.of(stream) for stream in streams}
    return HOT_OIL if HOT_OIL in contents else contents.pop() if len(contents) == 1 else None


def _is_refrigerant(streams: Sequence[MaterialStream], duties: Sequence[Duty], ambient: float) -> bool:
    """One compound, which starts to boil below ambient and does nothing else."""
    shares = [stream.fractions for stream in streams]
    return all(each and max(each.values()) > _PURE * sum(each.values()) for each in shares) and any(
        later > earlier and temperature < ambient
        for duty in duties
        if duty.kind == "cold"
        for (earlier, later), (_, temperature) in zip(pairwise(duty.vapour_fractions), duty.curve.points, strict=False)
    )


def _reason(circuit: _Circuit) -> str:
    heats = circuit.served[0].kind == "cold" if circuit.served else circuit.duties[0].kind == "hot"
    boils = any(any(duty.vapour_fractions) for duty in circuit.duties)
    what = circuit.fluid
    if what == "water":
        what = ("steam" if boils else "hot water") if heats else ("steam raising" if boils else "cooling water")
    if not circuit.served:
        return f"{what} by its name, and never meets the process"
    tags = abridged(dict.fromkeys(duty.tag for duty in circuit.served))
    return f"{what} that only {'heats' if heats else 'cools'} {tags}, and never meets the process"


def _undecided(group: list[_Circuit]) -> Finding:
    message = (
        f"Both sides are {' and '.join(dict.fromkeys(circuit.fluid for circuit in group))} that meets nothing else, so "
        "either could be the utility. Both are kept as process streams, unless the study says otherwise."
    )
    return Finding("possible-utility", "info", group[0].served[0].tag, message)
