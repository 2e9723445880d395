"""What a study says of a list's streams and duties. They are settled here, so that the network can be kept."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from flowpinch.extract import tags
from flowpinch.model.curve import KINDS, Kind, opposite
from flowpinch.model.duty import Duty, Use
from flowpinch.model.errors import nearest
from flowpinch.model.exchanger_list import ListedExchanger
from flowpinch.model.findings import Finding
from flowpinch.model.names import folded
from flowpinch.model.network import Path, names_on
from flowpinch.model.study import DutyDecision, Study
from flowpinch.plant_data.as_built import Piece

_FOR_A_LIST = frozenset({"use", "reason", "recoverable", "confirmed"})
"""The keys of a duty that mean something without a flowsheet."""

Side = tuple[str, Kind]
"""A tag, and which of its sides."""


def duty_name(each: ListedExchanger, kind: Kind) -> str:
    return each.tag if each.hot.is_utility != each.cold.is_utility else f"{each.tag} {kind} side"


def with_utilities_chosen(exchangers: Sequence[ListedExchanger], study: Study) -> list[ListedExchanger]:
    uses = {folded(key): decision.use for key, decision in study.streams.items()}
    found = []
    for each in exchangers:
        for kind in KINDS:
            side = each.side(kind)
            if (use := uses.get(folded(side.stream))) in ("process", "utility"):
                each = each.with_side(kind, replace(side, is_utility=use == "utility"))
        found.append(each)
    return found


class SideDecisions:
    """A duty's own entry overrules its unit's, and that its stream's. An excluded side's partner goes with it."""

    def __init__(self, study: Study, exchangers: Mapping[str, ListedExchanger], pieces: Sequence[Piece]) -> None:
        self._exchangers = exchangers
        self._said: dict[Side, DutyDecision] = {}
        every = [(tag, kind) for tag in exchangers for kind in KINDS]
        self._streams = {folded(exchangers[tag].side(kind).stream) for tag, kind in every}
        self._kept = {folded(piece.stream.name) for piece in pieces}
        on = {(tag, piece.stream.kind): piece.stream.name for piece in pieces for tag in names_on(piece.path)}
        for key, decision in study.streams.items():
            own = [(t, k) for t, k in on if folded(key) in (folded(on[t, k]), folded(exchangers[t].side(k).stream))]
            if decision.use in ("utility", "exclude"):
                self._said |= dict.fromkeys(own, DutyDecision(use=decision.use, reason=decision.reason))
        names = {side: duty_name(exchangers[side[0]], side[1]) for side in every}
        self.faults = list(self._faults(study, {*names.values(), *exchangers}))
        for is_exact in (False, True):
            for key, about in study.duties.items():
                self._said |= {s: about for s in every if folded(key) == folded(names[s] if is_exact else s[0])}

    def _faults(self, study: Study, names: set[str]) -> Iterator[str]:
        known = set(map(folded, names))
        for key, decision in study.duties.items():
            where = tags.place("duties", key)
            if folded(key) not in known:
                yield f"{where}: no duty has this tag. {nearest(key, sorted(names))}"
            for setting in sorted(decision.model_fields_set - _FOR_A_LIST):
                yield f"{where}.{setting} needs a flowsheet. Remove it, or change the list."
        for key in (key for key in study.uncertainty.of if folded(key) not in known | self._streams):
            yield f"{tags.place('uncertainty.of', key)}: no exchanger or stream has this name."

    def use_of(self, tag: str, kind: Kind) -> tuple[Use, str | None]:
        own, partner = (self._said.get((tag, each)) or DutyDecision() for each in (kind, opposite(kind)))
        if own.use == "utility":
            return "utility", own.reason or "a utility, says the study"
        if own.use == "exclude" or own.recoverable is False:
            return "excluded", own.reason or ("excluded by the study" if own.use else "not recoverable, says the study")
        has_a_partner = not self._exchangers[tag].side(opposite(kind)).is_utility
        if has_a_partner and (partner.use == "exclude" or partner.recoverable is False):
            return "excluded", "its other side is excluded by the study"
        return "process", None

    def left_out(self, kind: Kind, path: Path) -> set[str]:
        return {tag for tag in names_on(path) if self.use_of(tag, kind)[0] != "process"}

    def of(self, duty: Duty) -> DutyDecision:
        return self._said.get((duty.unit, duty.kind)) or DutyDecision()

    def weighed(self, finding: Finding) -> Finding:
        """One on a unit that the study confirms becomes a note."""
        said = (self._said.get((finding.subject, kind)) for kind in KINDS)
        if finding.level == "warning" and any(each and each.confirmed for each in said):
            return finding.as_confirmed()
        return finding

    def rest_of(self, study: Study) -> Study:
        """What is left for the extraction rules."""
        streams = {
            key: decision
            for key, decision in study.streams.items()
            if folded(key) not in self._streams | self._kept
            or (decision.use in (None, "process") and decision.model_fields_set - {"use", "reason"})
        }
        return study.model_copy(update={"duties": {}, "streams": streams})
