"""One plant under review: its study, the answer that they give, and what happens when either file changes."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from flowpinch.adapters.file_system import is_a_file
from flowpinch.adapters.following import POLL_SECONDS, Follower
from flowpinch.adapters.source import read_bytes
from flowpinch.adapters.study_edits import Edit, edited, value_at
from flowpinch.adapters.study_file import parse, text_of
from flowpinch.analysis import Analysis
from flowpinch.comparison import report as comparison
from flowpinch.comparison.analysis import compare
from flowpinch.comparison.worth import worth
from flowpinch.model.decisions import decisions_in
from flowpinch.model.errors import InputError
from flowpinch.model.quantities import say
from flowpinch.report.decisions import in_words, subject_of
from flowpinch.report.outline import Block, Outline, Section
from flowpinch.report.study import in_full
from flowpinch.workbench.draft import ChangedOutsideError, StudyDraft
from flowpinch.workbench.jobs import Job
from flowpinch.workbench.plant import OpenPlant
from flowpinch.workbench.rulings import named_in


class Notice(NamedTuple):
    words: str
    is_trouble: bool = False
    details: Sequence[Block] = ()
    actions: Sequence[tuple[str, str]] = ()
    """Each is what its button says, and the name of the action."""


class Review:
    """`result` is the last answer that could be worked out. While there are `faults`, it is out of date.

    `notices` has the latest word on the "plant" and on the "study", and `effect` is what the last change was worth.
    """

    def __init__(self, plant: OpenPlant, draft: StudyDraft, follower: Follower | None) -> None:
        self.plant, self.draft, self.follower = plant, draft, follower
        self.result: Analysis | None = None
        self.faults: tuple[str, ...] = ()
        self.effect = ""
        self.notices: dict[str, Notice] = {}
        self.changes = 0
        """It counts up whenever the plant or the study changes."""
        self._basis: object = None
        """All that the figures depend on, which a reason or a comment is no part of."""
        self._jobs: dict[str, tuple[object, Job]] = {}
        self._next_look, self._was_locked = 0.0, False
        self._work_out()
        if not draft.has_a_file and is_a_file(draft.path):
            self._ask_which_study(f"There is a study called {draft.path.name} in that folder already.")

    def decide(self, edits: Sequence[Edit]) -> None:
        self.rewrite(edited(self.draft.data, edits))

    def rewrite(self, data: bytes) -> None:
        """A change that brings a new fault is refused."""
        try:
            self.plant.analysis(self.draft.reading(data))
        except InputError as error:
            # One kind of fault can hide another, so a change that mends any is taken.
            if set(self.faults) < set(error.faults):
                raise self._refusal([each for each in error.faults if each not in self.faults], data) from None
        self.replace_the_study(data)

    def replace_the_study(self, data: bytes) -> None:
        """Its faults can then be mended one by one."""
        self.draft.become(data)
        self._work_out()

    def worth_of(self, edits: Sequence[Edit], *, is_taken: bool) -> str:
        """What the edits would change. For a decision that `is_taken` they undo it, so the change is the reverse."""
        now, data = self.answer(), edited(self.draft.data, edits)
        try:
            other = self.plant.analysis(self.draft.reading(data))
        except InputError as error:
            raise self._refusal(error.faults, data) from None
        return worth(other, now) if is_taken else worth(now, other)

    def undo(self) -> None:
        self.draft.undo()
        self._work_out()

    def redo(self) -> None:
        self.draft.redo()
        self._work_out()

    def save(self, *, regardless: bool = False) -> None:
        try:
            self.draft.save([self.plant.source.path], regardless=regardless)
        except ChangedOutsideError:
            self._ask_which_study(f"Nothing was saved, as {self.draft.path.name} was written outside the workbench.")
        else:
            self.notices.pop("study", None)

    def take_the_files_study(self) -> None:
        self.draft.take_the_files()
        self.notices.pop("study", None)
        self.effect = ""
        self._work_out()

    def follow(self, plant: OpenPlant) -> None:
        """Take another run of the same plant, with the decisions as they are."""
        self.notices.pop("plant", None)
        if plant.file == self.plant.file:
            return
        before, self.plant = self.result, plant
        self._work_out()
        saved = f"{plant.source.name} was read again at {time.strftime('%H:%M:%S')}, and your decisions are kept."
        self.notices["plant"] = Notice(saved)
        if before and self.result and not self.faults:
            changes = compare(before, self.result)
            details = comparison.outline(changes, ()).sections[0].blocks if changes.changed else ()
            self.notices["plant"] = Notice(say("{} {}", saved, self.effect), details=details)

    def could_not_follow(self, error: InputError) -> None:
        words = f"{error.in_file(self.plant.source.name)} The page shows its last good version until it is saved again."
        self.notices["plant"] = Notice(words, is_trouble=True)

    def look_at_the_files(self) -> None:
        if time.monotonic() < self._next_look:
            return
        if self.follower and (self.follower.poll() or (self._was_locked and not self.follower.is_locked)):
            self._read_the_plant_again(self.follower)
        if self.draft.follower.poll():
            self._read_the_study_again()
        self._next_look = time.monotonic() + POLL_SECONDS

    def start(self, name: str) -> None:
        if name in self._jobs:
            self._jobs[name][1].kill()
        self._jobs[name] = self._basis, Job(name, self.plant.file, self.draft)

    @property
    def jobs(self) -> dict[str, Job]:
        return {name: job for name, (_, job) in self._jobs.items()}

    def chapters(self) -> dict[str, Section]:
        """Those that were worked out from the plant and the decisions as they are now."""
        outcomes = {name: job.outcome for name, (basis, job) in self._jobs.items() if basis == self._basis}
        return {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, Section)}

    def answer(self) -> Analysis:
        if self.result is None or self.faults:
            raise InputError("The study does not fit the plant. Mend it first.")
        return self.result

    def report(self) -> Outline:
        study = self.answer().study_source
        if study and not self.draft.is_saved:
            study = replace(study, name=f"{study.name}, with changes that are not saved")
        elif not self.draft.has_a_file:
            study = None
        return in_full(replace(self.answer(), study_source=study), list(self.chapters().values()))

    def close(self) -> None:
        for job in self.jobs.values():
            job.kill()

    def _refusal(self, faults: Sequence[str], data: bytes) -> InputError:
        """Faults in entries that the change does not touch mean that they clash with it, which the faults don't say."""
        before, after = self.draft.document, parse(text_of(data))
        at_fault = named_in(faults, decisions_in(self.draft.reading(data).study))
        if not at_fault or any(value_at(before, each.entry) != value_at(after, each.entry) for each in at_fault):
            return InputError(*faults)
        clash = 'It clashes with "{}" ({}). Take that back first.'
        return InputError(*(say(clash, in_words(each), subject_of(each)) for each in at_fault))

    def _work_out(self) -> None:
        before, was_based_on = self.result, self._basis
        self.changes += 1
        reading = self.draft.reading()
        self._basis = self.plant.file, [decision[:2] for decision in decisions_in(reading.study)]
        try:
            self.result, self.faults = self.plant.analysis(reading), ()
        except InputError as error:
            self.faults, self.effect = error.faults, ""
        else:
            if before and self._basis != was_based_on:
                self.effect = worth(before, self.result)

    def _read_the_plant_again(self, follower: Follower) -> None:
        file, self._was_locked = self.plant.file, False
        try:
            plant = file._replace(data=read_bytes(file.path)).read()
        except InputError as error:
            self._was_locked = follower.is_locked
            self.could_not_follow(error)
        else:
            self.follow(plant)

    def _read_the_study_again(self) -> None:
        name = self.draft.path.name
        self.draft.forget_a_vanished_file()
        if not self.draft.is_changed_outside():
            return
        if not (self.draft.is_saved and self.draft.has_a_file):
            self._ask_which_study(f"{name} was written outside the workbench.")
            return
        try:
            self.take_the_files_study()
        except InputError as error:
            self.notices["study"] = Notice(f"{error} The page shows the study as it was before.", is_trouble=True)
        else:
            self.notices["study"] = Notice(say("{} was edited outside, and is read again. {}", name, self.effect))

    def _ask_which_study(self, words: str) -> None:
        actions = ("Use the file's study", "take-the-files-study"), ("Replace the file with mine", "save-regardless")
        self.notices["study"] = Notice(words, is_trouble=True, actions=actions)
