"""Isothermal mixing: a mixer of unequal temperatures is not taken as given.

Source: Linnhoff March (1998), section 10.2.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from flowpinch.extract import tags
from flowpinch.extract.extraction import Draft, Extraction
from flowpinch.extract.junctions import (
    Junction,
    Junctions,
)
from flowpinch.extract.rules.stream_settings import idle_settings, mixer_inlets_named
from flowpinch.extract.tags import told_apart
from flowpinch.extract.undoing import MixerUndoer, UndoneMixer
from flowpinch.model.findings import Finding
from flowpinch.model.quantities import say
from flowpinch.model.study import StreamDecision, Study
from flowpinch.pinch.cascade import Segments
from flowpinch.pinch.results import Pinch, Revision
from flowpinch.pinch.targets import targets_of
from flowpinch.properties.phases import PropertyError

_WORTH_IT = 1e-4
"""Of the hot utility target. Less than that is the noise of drawing new segments."""
_RANKED_FOR_EACH_UNDONE = 4
"""The mixers are ranked again after each one that is undone. Among many, that waits until the best quarter are."""

_ISOTHERMAL_K = 0.5
"""Inlets that are closer than this pass no heat worth a new stream."""


def mix_isothermally(extraction: Extraction, study: Study) -> Extraction:
    """Take each inlet of a mixer from its own supply to a common temperature.

    A mixer of unequal temperatures is a hidden exchanger, and may pass heat across the pinch. But direct mixing needs
    no approach temperature, so a mixer is undone only where that lowers the target, the best first.
    """
    mixers = tags.Index(
        "mixer", ((tag, u) for u in extraction.flowsheet.units if u.type == "mixer" for tag in (u.name, u.label))
    )
    extraction = extraction.noting(
        faults=(mixers.unknown("mixers", key) for key in study.mixers if not mixers.find(key))
    )
    inlets = mixer_inlets_named(extraction, study)
    if study.mixing == "auto":
        kept = {unit.name for key, decision in study.mixers.items() if decision.keep for unit in mixers.find(key)}
        extraction = _undone(extraction, study, kept, {name: study.streams[key] for key, name in inlets.items()})
    inlet_streams = {draft.inlet for draft in extraction.drafts}
    return extraction.noting(idle_settings(key) for key, name in inlets.items() if name not in inlet_streams)


def _undone(
    extraction: Extraction, study: Study, settled: set[str], decisions: Mapping[str, StreamDecision]
) -> Extraction:
    undoer = MixerUndoer(extraction, study)
    while True:
        trials = _Trials(extraction.drafts, study.approach)
        ranked, findings = _ranked(Junctions(extraction, settled, decisions), undoer, trials)
        if not ranked:
            return extraction.noting(findings)
        gone: set[Draft] = set()
        added, revisions = list[Draft](), list(extraction.revisions)
        for undone in ranked[: max(len(ranked) // _RANKED_FOR_EACH_UNDONE, 1)]:
            mixers = {each.mixer.name for each in undone.junction.with_those_upstream()}
            if settled.isdisjoint(mixers) and gone.isdisjoint(undone.removed) and trials.accepts(undone):
                settled |= mixers
                gone.update(undone.removed)
                added += undone.added
                revisions += _revisions(undone, undoer)
        kept = [draft for draft in extraction.drafts if draft not in gone]
        drafts = (*kept, *told_apart(added, taken=(draft.name for draft in kept)))
        extraction = replace(extraction, drafts=drafts, revisions=tuple(revisions))


class _Trials:
    """The heating target as mixers are undone, with the plant's segments gathered once."""

    def __init__(self, drafts: Sequence[Draft], dt_min: float) -> None:
        streams = [draft.stream for draft in drafts]
        self._segments, self._dt_min = Segments.of(streams), dt_min
        self.targets = targets_of(self._segments, dt_min)
        self.reach = max([dt_min, *(stream.contribution(dt_min) for stream in streams)])
        self._heating = self.targets.hot_utility
        self.negligible = _WORTH_IT * self._heating

    def saving(self, undone: UndoneMixer) -> float:
        return self._heating - targets_of(self._with(undone), self._dt_min).hot_utility

    def accepts(self, undone: UndoneMixer) -> bool:
        """It does if that still saves heat, and then holds it for the later trials."""
        if (saving := self.saving(undone)) > self.negligible:
            self._segments, self._heating = self._with(undone), self._heating - saving
        return saving > self.negligible

    def _with(self, undone: UndoneMixer) -> Segments:
        removed = (draft.stream.mirrored(self._dt_min) for draft in undone.removed)
        return self._segments + Segments.of([*removed, *(draft.stream for draft in undone.added)])


def _ranked(junctions: Junctions, undoer: MixerUndoer, trials: _Trials) -> tuple[list[UndoneMixer], list[Finding]]:
    """The best way to undo each junction that saves heat, the best of all first. The earlier wins a near tie."""
    pinches, findings = trials.targets.pinches, []
    worthwhile: list[tuple[float, UndoneMixer]] = []
    best, most = 0, 0.0
    for junction in junctions.all() if pinches else ():
        if not _may_straddle(junction, pinches, trials.reach):
            continue
        try:
            alternatives = undoer.options(junction)
        except PropertyError as error:
            message = say("It may pass heat across the pinch, but is left as it is, as {}.", error.cause)
            findings.append(Finding("mixing-unknown", "warning", junction.mixer.label, message))
            continue
        saving, its_best = 0.0, None
        for undone in alternatives:
            if (own := trials.saving(undone)) > saving + trials.negligible:
                saving, its_best = own, undone
        if its_best:
            if not worthwhile or saving > most + trials.negligible:
                best, most = len(worthwhile), saving
            worthwhile.append((saving, its_best))
    first = [worthwhile.pop(best)] if worthwhile else []
    return [undone for _, undone in first + sorted(worthwhile, key=lambda each: -each[0])], findings


def _may_straddle(junction: Junction, pinches: Sequence[Pinch], reach: float) -> bool:
    inlets = [inlet.stream for inlet in junction.leaves() if inlet.stream.solved]
    temperatures = [stream.temperature_C for stream in inlets if stream.temperature_C is not None]
    if len(temperatures) < len(inlets):
        return True
    coldest, hottest = min(temperatures, default=0.0), max(temperatures, default=0.0)
    return hottest - coldest > _ISOTHERMAL_K and any(
        coldest - reach < pinch.shifted < hottest + reach for pinch in pinches
    )


def _revisions(undone: UndoneMixer, undoer: MixerUndoer) -> Iterator[Revision]:
    """A mixer upstream answers for what undoing it alone would change, and the last one for the rest."""
    before, after = (tuple(draft.stream for draft in drafts) for drafts in (undone.removed, undone.added))
    for inlet in undone.junction.inlets:
        try:
            inner = undoer.options(inlet.junction)[0] if inlet.junction else None
        except PropertyError:
            inner = None
        if inner:
            yield from _revisions(inner, undoer)
            before += tuple(draft.stream for draft in inner.added)
            after += tuple(draft.stream for draft in inner.removed)
    yield Revision(undone.junction.mixer.label, "mixing", before, after)
