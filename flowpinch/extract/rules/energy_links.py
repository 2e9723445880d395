"""Energy links: duties that serve each other, though the flowsheet draws no exchanger."""

from __future__ import annotations

from bisect import bisect
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, islice, pairwise

from flowpinch.extract import tags
from flowpinch.extract.extraction import Extraction
from flowpinch.extract.plant import circuits
from flowpinch.extract.results import Answer, Doubt
from flowpinch.model.curve import KINDS, opposite
from flowpinch.model.duty import Duty
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import EnergyLink
from flowpinch.model.graph import connected
from flowpinch.model.network import Exchanger
from flowpinch.model.quantities import kilowatts, say
from flowpinch.model.study import Study

_BALANCED = 0.01
"""A link whose sides differ by less than this share has converged, and leaves nothing to a utility."""
_NO_COINCIDENCE = 0.001
"""Two duties that agree to this share were copied from one another, to about the four figures that people type."""
_SAME_END_K = 2.0
"""A stream that comes back to within this of where it started has only been heated and cooled again."""
_MOST_TRIED = 100
"""Partners for one duty. Where more than this have the same size, that size is no sign of a link."""
_MOST_PAIRS = 100
"""Each hot duty of a link serves each cold one in proportion, unless that would make more matches than this."""
_ROUND_OFF = 1e-12
"""Of a link's heat."""

Loads = Sequence[tuple[Duty, float]]
"""Duties, each with the heat of it that takes part."""


def link_energy(extraction: Extraction, study: Study) -> Extraction:
    """A cooler whose energy stream feeds a heater is an exchanger that the plant has, not two utility loads."""
    matches, findings = list(extraction.matches), list[Finding]()
    taken = {name for match in matches for name in (match.hot, match.cold)}
    stated, faults = _stated_links(extraction, study, taken)
    restated = {duty.name for link in stated for duty in link}
    drawn = (
        [d for d in _duties_on(link, extraction) if d.name not in restated]
        for link in extraction.flowsheet.energy_links
    )
    for link in (*stated, *drawn):
        hots, colds = ([d for d in link if d.kind == kind and d.name not in taken] for kind in ("hot", "cold"))
        if hots and colds:
            taken |= {duty.name for duty in link}
            matches += shared_out([(duty, duty.heat) for duty in hots], [(duty, duty.heat) for duty in colds])
            findings += _unbalanced(hots, colds)
    linked = replace(extraction, matches=tuple(matches))
    notes = {
        duty.name: f"{duty.name} is matched with {', '.join(each.name for each in partners)}."
        for duty in linked.duties
        if duty.part != "exchanger" and (partners := linked.partners_of[duty.name])
    }
    return linked.remarking("energy links", notes).noting(findings, faults)


def shared_out(hots: Loads, colds: Loads) -> Iterator[Exchanger]:
    """What the larger side has beyond the smaller is left over."""
    given, needed = (sum(heat for _, heat in side) for side in (hots, colds))
    balanced = abs(given - needed) <= _BALANCED * max(given, needed)
    pairs = _hottest_with_hottest if len(hots) * len(colds) > _MOST_PAIRS else _each_with_each
    for hot, cold, share in pairs([(d, heat / given) for d, heat in hots], [(d, heat / needed) for d, heat in colds]):
        gives, takes = (share * given, share * needed) if balanced else (share * min(given, needed),) * 2
        tag = cold.tag if len(colds) > len(hots) else hot.tag
        yield Exchanger(f"{hot.name} to {cold.name}", hot.name, cold.name, takes, gives - takes, unit=tag)


def _each_with_each(hots: Loads, colds: Loads) -> Iterator[tuple[Duty, Duty, float]]:
    """The loads are shares of their side, and so is each pair's."""
    return ((hot, cold, offered * wanted) for hot, offered in hots for cold, wanted in colds)


def _hottest_with_hottest(hots: Loads, colds: Loads) -> Iterator[tuple[Duty, Duty, float]]:
    """Each until it is used up."""
    sides = [sorted(side, key=lambda load: -load[0].curve.supply - load[0].curve.target) for side in (hots, colds)]
    ends = [list(accumulate(share for _, share in side)) for side in sides]
    for start, end in pairwise(sorted({0.0, *ends[0], *ends[1]})):
        if end - start > _ROUND_OFF:
            hot, cold = (side[bisect(own, (start + end) / 2)][0] for side, own in zip(sides, ends, strict=True))
            yield hot, cold, end - start


def find_probable_links(extraction: Extraction, study: Study) -> Extraction:
    """A heater and a cooler with one duty are most likely one exchanger, whose duty was typed in twice."""
    settled = {duty.name for duty, said in tags.duty_decisions(extraction, study) if said.partners is not None}
    notes, findings, doubts = {}, [], []
    for hot, cold in _equal_and_opposite(extraction, settled):
        for duty, other in ((hot, cold), (cold, hot)):
            notes[duty.name] = f"{duty.name} has the same duty as {other.name}, so the two may be one exchanger."
        message = say(
            "{hot} gives {given} and {cold} takes {taken}, but nothing links them. If they are one exchanger, "
            "that heat is recovered already. Link them, or say so in the study.",
            hot=hot.name,
            given=kilowatts(hot.heat),
            cold=cold.name,
            taken=kilowatts(cold.heat),
        )
        findings.append(Finding("probable-link", "warning", hot.tag, message, cold.heat))
        answers = Answer.setting("yes", [hot.name], partners=[cold.name]), Answer.setting("no", [hot.name], partners=[])
        question = f"Are {hot.name} and {cold.name} one exchanger? If so, this is saved already."
        doubts.append(Doubt("probable-link", (hot.tag, cold.tag), question, answers, {hot.name: None, cold.name: None}))
    return extraction.remarking("probable links", notes).noting(findings, doubts=doubts)


def _equal_and_opposite(extraction: Extraction, settled: set[str]) -> Iterator[tuple[Duty, Duty]]:
    """A column's two ends, or a stream that is heated and cooled back, are equal by their own heat balance."""
    circuit_of = {name: circuit[0] for circuit in circuits(extraction.flowsheet) for name in circuit}
    free = [
        duty
        for duty in extraction.duties
        if duty.use == "process" and duty.part != "stream" and not extraction.partners_of[duty.name]
        if duty.name not in settled
    ]
    free.sort(key=lambda duty: duty.heat)
    unpaired = {kind: deque(duty for duty in free if duty.kind == kind) for kind in KINDS}
    for first in free:
        own, others = unpaired[first.kind], unpaired[opposite(first.kind)]
        if not own or own[0] is not first:
            continue
        own.popleft()
        for index, second in enumerate(islice(others, _MOST_TRIED)):
            if second.heat > first.heat * (1 + _NO_COINCIDENCE):
                break
            hot, cold = (first, second) if first.kind == "hot" else (second, first)
            one_fluid = hot.inlet and cold.inlet and circuit_of[hot.inlet] == circuit_of[cold.inlet]
            gaps = hot.curve.supply - cold.curve.target, hot.curve.target - cold.curve.supply
            undoes = one_fluid and max(map(abs, gaps)) < _SAME_END_K
            if hot.curve.supply > cold.curve.target and hot.unit != cold.unit and not undoes:
                del others[index]
                yield hot, cold
                break


def _stated_links(extraction: Extraction, study: Study, in_exchangers: set[str]) -> tuple[list[list[Duty]], list[str]]:
    """The duties that the study gives partners, grouped. One that it gives none is a group by itself."""
    index, joins, faults = tags.duties_by_tag(extraction), [], []
    for key, decision in study.duties.items():
        if decision.partners is None or len(found := index.find(key)) != 1:
            continue
        duty, where = found[0], f"{tags.place('duties', key)}.partners"
        joins.append((duty.name, duty.name))
        for tag in decision.partners:
            partners = [each for each in index.find(tag) if each.kind != duty.kind]
            if not index.find(tag):
                faults.append(f'{where}: no duty has the tag "{tag}". {index.nearest(tag)}')
            elif not partners:
                faults.append(f'{where}: "{tag}" is {duty.kind} too. Name a duty that can serve it.')
            joins += [(duty.name, partner.name) for partner in partners]
        if sides := [name for pair in joins for name in pair if name in in_exchangers and duty.name in pair]:
            faults.append(f'{where}: "{sides[0]}" is one side of an exchanger, and so has its partner. Remove it.')
    groups = connected((name for pair in joins for name in pair), joins)
    return [[extraction.duty[name] for name in group] for group in groups], faults


def _duties_on(link: EnergyLink, extraction: Extraction) -> list[Duty]:
    found = {
        duty.name: duty
        for port in link.ports
        for duty in extraction.duties_of[port.unit]
        if duty.use == "process" and duty.is_at(port)
    }
    return list(found.values())


def _unbalanced(hots: list[Duty], colds: list[Duty]) -> Iterator[Finding]:
    given, needed = (sum(duty.heat for duty in duties) for duties in (hots, colds))
    if (gap := abs(given - needed)) > _BALANCED * max(given, needed):
        givers, takers = (", ".join(duty.name for duty in duties) for duties in (hots, colds))
        message = say(
            "An energy link takes {given} from {givers} but gives {needed} to {takers}. The {gap} between them is "
            "counted as {kind} utility. Check that every energy stream is wired, and that the link has converged.",
            given=kilowatts(given),
            givers=givers,
            needed=kilowatts(needed),
            takers=takers,
            gap=kilowatts(gap),
            kind="cold" if given > needed else "hot",
        )
        yield Finding("unbalanced", "warning", (hots if given > needed else colds)[0].tag, message, gap)
