"""The open questions as choices, and the decisions that are taken, each with its reason."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from flowpinch.adapters.json_text import place
from flowpinch.adapters.study_edits import Edit, value_at
from flowpinch.extract import tags
from flowpinch.extract.results import Doubt, Suggestion
from flowpinch.model.decisions import Decision, KeyPath
from flowpinch.model.quantities import capitalised, joined, say
from flowpinch.report.decisions import about, in_words, subject_of
from flowpinch.report.outline import About
from flowpinch.result import Result
from flowpinch.workbench.controls import NEW, Choice, Controls, Field, Form, Option, Part, Ruling, Rulings


def question(doubt: Doubt, controls: Controls, worth: str = "") -> Choice:
    options = [
        Option(
            capitalised(answer.words),
            [
                Edit((answer.table, controls.key(answer.table, tag), key), value)
                for tag, settings in answer.settings.items()
                for key, value in settings.items()
            ],
        )
        for answer in doubt.answers
    ]
    unit = About("unit", doubt.units[0]) if doubt.units else None
    return Choice(doubt.question, options, worth and say("Conditional on it: {}.", worth), unit)


def suggestion(idea: Suggestion, controls: Controls) -> Choice:
    entry = idea.table, controls.key(idea.table, idea.key)
    edits = [Edit((*entry, key), value) for key, value in idea.settings.items()]
    return Choice(
        idea.subject, [Option(joined((in_words(Decision(*each)) for each in edits), "; "), edits)], idea.message
    )


def rulings(title: str, decisions: Iterable[Decision], controls: Controls, result: Result | None) -> Rulings:
    sharing: dict[KeyPath, list[Decision]] = {}
    for decision in decisions:
        sharing.setdefault(decision.reason_path or decision.path, []).append(decision)
    return Rulings(title, [_ruling(each, controls, result) for each in sharing.values()])


def _ruling(decisions: Sequence[Decision], controls: Controls, result: Result | None) -> Ruling:
    first, subjects = decisions[0], {subject_of(each) for each in decisions}

    def words(decision: Decision) -> str:
        return in_words(decision) if len(subjects) == 1 else say("{}: {}", subject_of(decision), in_words(decision))

    return Ruling(
        subject=subject_of(first) if len(subjects) == 1 else "The whole study",
        about=about(first, result) if result else None,
        decisions=[(words(each), Edit(each.path, None)) for each in decisions],
        reason=controls.field("Reason", first.reason_path, "words") if first.reason_path else first.reason or "",
        prepare=[Edit(first.path, {"match": list(first.value)})] if first.is_a_forbidden_match else (),
    )


def mending(faults: Sequence[str], decisions: Sequence[Decision], controls: Controls) -> Iterator[Part]:
    """For the decisions that the faults name: ways to move each to another tag, or to give it up."""
    at_fault = named_in(faults, decisions)
    yield rulings("", at_fault, controls, None)
    for table, tag in dict.fromkeys(
        each.path[:2] for each in at_fault if each.path[2:] and not each.is_a_forbidden_match
    ):
        edits = Edit((table, NEW), value_at(controls.document, (table, tag))), Edit((table, tag), None)
        yield Form("", [Field(f"If {tag} was renamed, its new tag", (table,), "name")], button="Move", edits=edits)


def named_in(faults: Sequence[str], among: Iterable[Decision]) -> list[Decision]:
    """The decisions that these faults of a study are about. A fault starts with its place."""

    def places(decision: Decision) -> tuple[str, ...]:
        table, *rest = decision.path
        if decision.is_a_forbidden_match:
            return (f"network.forbid, pair {int(rest[1]) + 1}:",)
        entries = (tags.place(str(table), str(rest[0])), place({}, [table, rest[0]])) if rest else (str(table),)
        return tuple(entry + end for entry in entries for end in ":. ")

    return [each for each in among if any(fault.startswith(places(each)) for fault in faults)]
