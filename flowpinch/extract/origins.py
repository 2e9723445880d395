"""Where each stream came from, and how far it can be trusted."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from flowpinch.extract.extraction import Draft, Extraction
from flowpinch.extract.results import Origin, Trust
from flowpinch.model.duty import Duty
from flowpinch.model.findings import Finding
from flowpinch.model.quantities import TENTHS, kelvins, say

_CLOSE_MODEL = 0.05
"""Of the duty. The model is this close to the simulator on nine duties in ten, so a wider gap is worth a word."""
_CLOSE_ENDS_K = 3.0
"""A model that misses an end by more may misplace a bubble or dew point by a good part of the minimum approach."""
_ON_THE_DATA = frozenset(
    {
        "ambiguous-phase",
        "block-status",
        "column-profile",
        "curve-fallback",
        "duty-mismatch",
        "estimated-duty",
        "mixed-packages",
        "model-mismatch",
        "temperature-reversal",
        "unbalanced",
        "unsolved",
    }
)


def origins(extraction: Extraction, findings: Iterable[Finding]) -> dict[str, Origin]:
    """By stream."""
    serious: dict[str, list[Finding]] = {}
    for finding in findings:
        if finding.code in _ON_THE_DATA and finding.level != "info":
            serious.setdefault(finding.subject, []).append(finding)
    revisers: dict[int, dict[int, str]] = {}
    for number, revision in enumerate(extraction.revisions):
        for stream in revision.after:
            revisers.setdefault(id(stream.segments), {})[number] = revision.unit
    found = {}
    for draft in extraction.drafts:
        duties = tuple(extraction.duty[name] for name in draft.duties)
        revised_at = list(revisers.get(id(draft.stream.segments), {}).values())
        grave = [
            each.in_a_line
            for tag in dict.fromkeys([*(duty.tag for duty in duties), *revised_at])
            for each in serious.get(tag, ())
        ]
        slight = [doubt for duty in duties for doubt in _caveats(duty)]
        if revised_at:
            slight.append("It runs through states that were not simulated.")
        trust: Trust = "low" if grave else "fair" if slight else "high"
        found[draft.name] = Origin(duties, draft.steps, _tags(draft, duties, revised_at), trust, (*grave, *slight))
    return found


def _tags(draft: Draft, duties: tuple[Duty, ...], revised_at: list[str]) -> tuple[str, ...]:
    own = (tag for duty in duties for tag in (duty.name, duty.unit, duty.tag, duty.inlet, duty.outlet))
    return tuple(dict.fromkeys(tag for tag in (draft.inlet, *own, *revised_at) if tag))


def _caveats(duty: Duty) -> Iterator[str]:
    basis = duty.basis
    if basis.method == "no composition":
        yield f"{duty.name} has no composition, so it is drawn straight. Any boiling in it is missed."
    elif basis.cause:
        yield say("{} is not drawn by its own model, as {}.", duty.name, basis.cause)
    elif basis.placed:
        yield f"An end of {duty.name} is placed by its duty, so the model can't check that duty."
    elif basis.model_duty is not None and abs(miss := basis.model_duty / duty.heat - 1) > _CLOSE_MODEL:
        yield f"The model's duty for {duty.name} is {miss:+.0%} from the simulator's."
    elif basis.end_shift > _CLOSE_ENDS_K:
        yield say("The model misses an end of {} by {}.", duty.name, kelvins(basis.end_shift, TENTHS))
