"""The rules in their order, and the ledger of what each is worth."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from flowpinch.extract.extraction import Draft, Extraction
from flowpinch.extract.plant import Plant
from flowpinch.extract.results import LedgerEntry, Rule
from flowpinch.extract.rules.choices import apply_choices
from flowpinch.extract.rules.consumed_steam import raise_consumed_steam
from flowpinch.extract.rules.effective_temperatures import take_effective_temperatures
from flowpinch.extract.rules.energy_links import find_probable_links, link_energy
from flowpinch.extract.rules.merging import merge_steps
from flowpinch.extract.rules.mixing import mix_isothermally
from flowpinch.extract.rules.reactors import draw_reactors
from flowpinch.extract.rules.reboilers import draw_kettles
from flowpinch.extract.rules.repeats import drop_repeats
from flowpinch.extract.rules.safe_side import draw_safe_segments
from flowpinch.extract.rules.separate_cases import keep_one_case
from flowpinch.extract.rules.soft_data import choose_soft_data
from flowpinch.extract.rules.stream_settings import apply_stream_settings
from flowpinch.extract.rules.true_utilities import drop_true_utilities
from flowpinch.extract.rules.working_fluids import judge_working_fluids
from flowpinch.extract.rules.worth_of_heat import note_cold_thrown_away, note_raised_steam
from flowpinch.model.duty import Basis, Duty
from flowpinch.model.flowsheet import Flowsheet
from flowpinch.model.immutable import immutable
from flowpinch.model.network import Network
from flowpinch.model.problem import Problem
from flowpinch.model.study import Study
from flowpinch.pinch.targets import find_targets
from flowpinch.properties.thermodynamics import Thermodynamics

Rules = Sequence[tuple[Rule, Callable[[Extraction, Study], Extraction]]]

DESCRIBING: Rules = (
    ("energy links", link_energy),
    ("repeated duties", drop_repeats),
    ("true utilities", drop_true_utilities),
    ("working fluids", judge_working_fluids),
    ("separate cases", keep_one_case),
    ("study's choices", apply_choices),
    ("probable links", find_probable_links),
    ("reactors", draw_reactors),
    ("reboilers", draw_kettles),
    ("effective temperatures", take_effective_temperatures),
    ("consumed steam", raise_consumed_steam),
    ("below ambient", note_cold_thrown_away),
    ("surplus heat", note_raised_steam),
    ("merging", merge_steps),
    ("own contributions", apply_stream_settings),
    ("safe side", draw_safe_segments),
)
"""These describe the plant as it is built, whatever the minimum approach."""

DESCRIBING_A_TABLE: Rules = tuple(rule for rule in DESCRIBING if rule[0] not in ("merging", "safe side"))
"""A table's streams are merged and drawn already."""

REVISING: Rules = (("isothermal mixing", mix_isothermally), ("soft data", choose_soft_data))
"""These change the streams that the plant's exchangers serve, where that lowers the target."""


@immutable
class Stages:
    """An extraction as it stood after each rule."""

    after: dict[Rule, Extraction]

    @classmethod
    def starting_from(cls, literal: Extraction) -> Stages:
        return cls({"literal": literal})

    @property
    def latest(self) -> Extraction:
        return next(reversed(self.after.values()))

    def applying(self, rules: Rules, study: Study) -> Stages:
        after, extraction = dict(self.after), self.latest
        for name, rule in rules:
            after[name] = extraction = rule(extraction, study)
        return Stages(after)

    def redone(self, first: Rule, study: Study) -> Stages:
        """With another study, from one rule on."""
        names = list(self.after)
        kept, again = names[: names.index(first)], names[names.index(first) :]
        rules = [rule for rule in (*DESCRIBING, *REVISING) if rule[0] in again]
        return Stages({name: self.after[name] for name in kept}).applying(rules, study)

    def ledger(self, dt_min: float) -> Iterator[LedgerEntry]:
        """Rules that touched nothing are left out."""
        before, last, targeted = self.after["literal"], None, None
        for rule, extraction in self.after.items():
            touched = self._touched(rule, before, extraction)
            before = extraction
            if touched or last is None:
                if (curves := [(s.segments, s.dt_contribution) for s in extraction.streams]) != targeted:
                    targets, targeted = find_targets(extraction.streams, dt_min), curves
                change = 0.0 if last is None else targets.hot_utility - last
                change = 0.0 if abs(change) <= 1e-9 * (targets.hot_utility + targets.heat_recovery) else change
                yield LedgerEntry(rule, targets.hot_utility, targets.cold_utility, change, touched)
                last = targets.hot_utility

    def _touched(self, rule: Rule, before: Extraction, after: Extraction) -> tuple[str, ...]:
        """By the names that they have in the end."""
        final = self.latest.drafts
        names = [draft.name for draft in final if any(step.rule == rule for step in draft.steps)]
        still_there = {name for draft in after.drafts for name in draft.duties}
        gone = [draft.name for draft in before.drafts if draft.duties and still_there.isdisjoint(draft.duties)]
        replaced = [draft.name for draft in after.drafts if any(step.rule == rule for step in draft.steps)]
        return tuple(dict.fromkeys([*(names or replaced), *gone]))


def as_extraction(problem: Problem) -> Extraction:
    flowsheet = Flowsheet(format="flowpinch-flowsheet/1", name=problem.name, streams=(), units=())
    duties = tuple(
        Duty(s.name, s.name, s.name, "stream", s.kind, s.curve or s.segments, Basis("tabulated"))
        for s in problem.streams
    )
    drafts = tuple(Draft(stream, (stream.name,), None, None) for stream in problem.streams)
    return Extraction(Plant(flowsheet, Thermodynamics()), duties, (), drafts)


def carried_over(network: Network, extraction: Extraction) -> Network | None:
    """The problem's own network under the study's names. None if the study left out a stream that it serves."""
    renamed = {draft.duties[0]: draft.name for draft in extraction.drafts}
    if len(renamed) < len(extraction.duties):
        return None
    exchangers = (
        replace(e, hot=renamed.get(e.hot, e.hot), cold=renamed.get(e.cold, e.cold)) for e in network.exchangers
    )
    return Network(tuple(exchangers), {renamed[name]: path for name, path in network.paths.items()})
