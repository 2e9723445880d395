"""Which duties the findings cast doubt on, and which doubts the study has answered."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from flowpinch.extract import tags
from flowpinch.extract.duties.columns import end_product
from flowpinch.extract.extraction import Extraction
from flowpinch.extract.results import Answer, Cause, Doubt
from flowpinch.model.curve import Curve, direction
from flowpinch.model.duty import Duty
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import Column
from flowpinch.model.quantities import celsius, kilowatts, say
from flowpinch.model.study import Study
from flowpinch.model.wording import some_of
from flowpinch.review.plausibility import implausibilities

_ON_THE_DUTY = frozenset(
    {
        "ambiguous-phase",
        "block-status",
        "duty-mismatch",
        "estimated-duty",
        "reversed-duty",
        "temperature-cross",
        "unbalanced",
    }
)
_ON_THE_CURVE = frozenset({"column-profile", "curve-fallback", "model-mismatch"})
_SPOILS_A_DUTY = 0.25
"""A duty that may be out by this share can't be built on. A smaller slip is weighed by its own size, in the grade."""


def open_doubts(
    extraction: Extraction, findings: Sequence[Finding], study: Study
) -> tuple[list[Finding], tuple[Doubt, ...]]:
    """The findings, implausible units among them, and the doubts that the study has not answered.

    A finding on duties that the study confirms becomes a note. One on duties that are left out has no weight.
    """
    said = tags.duty_decisions(extraction, study)
    placed = {duty.name for duty, decision in said if decision.effective_temperature}
    recoverable = placed | {duty.name for duty, decision in said if decision.recoverable}
    confirmed = {duty.name for duty, decision in said if decision.confirmed}
    weighed, doubts = [], [_still_open(doubt, recoverable, extraction) for doubt in extraction.doubts]
    for finding, duties in (*_with_their_duties(findings, extraction), *implausibilities(extraction)):
        in_study = [duty for duty in duties if duty.use == "process"]
        unconfirmed = [duty for duty in in_study if duty.name not in confirmed]
        if (duties and not in_study) or _is_made_safe(finding, duties):
            finding = replace(finding, heat_kW=0.0)
        elif in_study and not unconfirmed:
            finding = finding.as_confirmed()
        elif finding.code in _ON_THE_CURVE and not _rests_on_its_duty(finding, duties):
            finding = replace(finding, heat_kW=None)
            doubts += _of_the_curves(finding, [duty for duty in unconfirmed if duty.name not in placed], extraction)
        else:
            doubts += _of_the_duties(finding, unconfirmed)
        weighed.append(finding)
    distinct = {(doubt.cause, *doubt.at_worst): doubt for doubt in doubts if doubt.at_worst}
    return weighed, tuple(distinct.values())


def _with_their_duties(findings: Sequence[Finding], extraction: Extraction) -> Iterator[tuple[Finding, list[Duty]]]:
    tagged: dict[str, list[Duty]] = {}
    for duty in extraction.duties:
        # A separator's gap is left out for want of a temperature, so it is missing heat, and keeps its weight.
        if duty.use == "process" or extraction.flowsheet.unit[duty.unit].type != "separator":
            tagged.setdefault(duty.tag, []).append(duty)
    for finding in findings:
        is_on_duties = finding.level != "info" and finding.code in _ON_THE_DUTY | _ON_THE_CURVE
        yield finding, tagged.get(finding.subject, []) if is_on_duties else []


def _is_made_safe(finding: Finding, duties: Sequence[Duty]) -> bool:
    """A curve that turns back is held at its worst already, and a heater block that cools is only a cooler."""
    is_a_block = finding.code == "reversed-duty" and all(duty.part == "heater" for duty in duties)
    return is_a_block or finding.code == "temperature-reversal"


def _rests_on_its_duty(finding: Finding, duties: Sequence[Duty]) -> bool:
    """Where a stream had to be made to boil to hold its duty, it is the duty that is in doubt, and not the curve."""
    return finding.code == "model-mismatch" and any(duty.basis.placed == "moved to boiling" for duty in duties)


def _still_open(doubt: Doubt, recoverable: set[str], extraction: Extraction) -> Doubt:
    """Less the duties that the study has left out, or has said can be had. A link is answered by its partners."""
    answered = recoverable if doubt.cause != "probable-link" else ()
    names = (name for name in doubt.at_worst if name not in answered and extraction.duty[name].use == "process")
    return replace(doubt, at_worst={name: doubt.at_worst[name] for name in names})


def _of_the_duties(finding: Finding, duties: Sequence[Duty]) -> Iterator[Doubt]:
    cause: Cause = "implausible" if finding.code == "implausible" else "doubtful-duty"
    size = finding.heat_kW
    if spoilt := [
        duty for duty in duties if cause == "implausible" or size is None or size > _SPOILS_A_DUTY * duty.heat
    ]:
        names = [duty.name for duty in spoilt]
        heats = some_of(kilowatts(d.heat) + (f" in {d.tag}" if d.tag != finding.subject else "") for d in spoilt)
        question = say(
            "Is {subject} right as simulated, with {heats}, in spite of its {level}?",
            subject=finding.subject,
            heats=heats,
            level=finding.level,
        )
        answers = Answer.setting("yes", names, confirmed=True), Answer.setting("no", names, use="exclude")
        yield Doubt(cause, tuple(dict.fromkeys(duty.tag for duty in spoilt)), question, answers, dict.fromkeys(names))


def _of_the_curves(finding: Finding, duties: Sequence[Duty], extraction: Extraction) -> Iterator[Doubt]:
    for duty in duties:
        drawn = duty.curve.at_its_worst("cold") if duty.part == "reboiler" else duty.curve.held(duty.kind)
        if finding.code == "column-profile":
            worst = _at_its_product(drawn, duty, extraction)
        else:
            worst = _with_unexplained_heat_latent(drawn, duty)
        if worst:
            question = say(
                "Is the curve of {} right as drawn, or does its heat lie nearer {}?", duty.name, celsius(worst.target)
            )
            answers = (
                Answer.setting("as drawn", [duty.name], confirmed=True),
                Answer.setting("all there", [duty.name], effective_temperature=round(worst.target, 1)),
            )
            yield Doubt("doubtful-curve", (duty.tag,), question, answers, {duty.name: worst})


def _with_unexplained_heat_latent(drawn: Curve, duty: Duty) -> Curve | None:
    """Heat that no model accounts for may be a change of phase, at the curve's least favourable end."""
    basis = duty.basis
    if basis.method in ("straight line", "straight pieces"):
        share = 1.0
    else:
        share = min(abs((basis.model_duty or duty.heat) / duty.heat - 1), 1.0)
    return drawn.at_its_worst(duty.kind, share) if share and drawn.supply != drawn.target else None


def _at_its_product(drawn: Curve, duty: Duty, extraction: Extraction) -> Curve | None:
    """Where a column's profile and its product disagree, the less favourable of the two may be right."""
    column = extraction.flowsheet.unit[duty.unit]
    if not isinstance(column, Column) or duty.part not in ("condenser", "reboiler"):
        return None
    product = end_product(column, duty.part, getattr(column, duty.part), extraction.plant)
    if product is None or product.temperature_C is None:
        return None
    shift = product.temperature_C - drawn.target
    return drawn.shifted(shift) if direction(duty.kind) * shift > 0 else None
