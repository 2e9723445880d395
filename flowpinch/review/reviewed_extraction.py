"""From what a file holds to stream data, by way of the rules and the checks."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from flowpinch.extract import pipeline
from flowpinch.extract.duties.literal import extract_literally
from flowpinch.extract.existing_network import existing_network
from flowpinch.extract.extraction import Extraction
from flowpinch.extract.foresight import draw_ahead
from flowpinch.extract.origins import origins
from flowpinch.extract.results import Extracted
from flowpinch.extract.rules.stream_settings import study_keys
from flowpinch.extract.rules.worth_of_heat import waste_heat_boilers
from flowpinch.extract.suggestions import suggest
from flowpinch.model.errors import InputError
from flowpinch.model.findings import Finding, worst_first
from flowpinch.model.flowsheet import Flowsheet
from flowpinch.model.problem import Problem
from flowpinch.model.study import Study
from flowpinch.model.table import Table
from flowpinch.review import exchangers
from flowpinch.review.checks import review_flowsheet
from flowpinch.review.doubts import open_doubts


class Extractor:
    """The curves are drawn once, and serve for any minimum approach. With `literal`, they are drawn already."""

    def __init__(self, subject: Flowsheet | Problem, study: Study, literal: Extraction | None = None) -> None:
        self._subject = subject
        if isinstance(subject, Flowsheet):
            literal, rules = literal or extract_literally(subject), pipeline.DESCRIBING
        else:
            literal, rules = pipeline.as_extraction(subject), pipeline.DESCRIBING_A_TABLE
        self._built = pipeline.Stages.starting_from(literal).applying(rules, study)

    def at(self, study: Study) -> Extracted:
        """Raises InputError with all the faults in the study's tags."""
        subject, built = self._subject, self._built.latest
        stages = self._built.applying(pipeline.REVISING, study)
        final = stages.latest
        if final.faults:
            raise InputError(*dict.fromkeys(final.faults))
        findings = list(final.findings)
        if isinstance(subject, Flowsheet):
            existing, serving = existing_network(built)
            as_built = Problem(subject.name, built.streams, study.approach, network=existing)
            findings, doubts = open_doubts(built, [*findings, *review_flowsheet(built, study.approach)], study)
        else:
            serving, doubts = {}, ()
            network = subject.network and pipeline.carried_over(subject.network, built)
            as_built = replace(subject, streams=built.streams, dt_min=study.approach, network=network)
            findings += [*subject.findings, *exchangers.in_network(as_built)]
            if subject.network and not network:
                message = (
                    "The study leaves out a stream that the existing network serves, so that network is not rated."
                )
                findings.append(Finding("study", "warning", subject.name, message))
        return Extracted(
            problem=replace(as_built, streams=final.streams, network=None) if final.revisions else as_built,
            as_built=as_built,
            revisions=final.revisions,
            flowsheet=subject if isinstance(subject, Flowsheet) else None,
            duties=Table(duty for duty in final.duties if duty.part != "stream" or duty.use != "process"),
            ledger=Table(stages.ledger(study.approach)),
            origins=origins(final, findings),
            built_from={draft.name: tuple(built.duty[name] for name in draft.duties) for draft in built.drafts},
            suggest=partial(suggest, stages, study),
            findings=Table(worst_first(findings)),
            doubts=doubts,
            draw_ahead=partial(draw_ahead, built, study),
            study_keys=study_keys(built, final, study),
            serving=serving,
            named_utilities=subject.utilities if isinstance(subject, Flowsheet) else (),
            waste_heat_boilers={serving[duty.name][-1]: water for duty, water in waste_heat_boilers(built)},
        )
