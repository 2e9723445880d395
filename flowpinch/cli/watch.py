"""Analyse again at each save."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from time import sleep, strftime
from typing import TYPE_CHECKING

from flowpinch.adapters.following import POLL_SECONDS, Follower
from flowpinch.cli import console
from flowpinch.cli.options import Subject
from flowpinch.cli.outputs import Output, Presenter
from flowpinch.model.errors import InputError

if TYPE_CHECKING:
    from flowpinch.report.further import Reported


POLLS_BETWEEN_RETRIES = 6
"""A file that another program holds is tried again every three seconds."""


def watch(subject: Subject, analyse: Callable[[], Reported], presenter: Presenter) -> None:
    """Until Ctrl-C."""
    follower = Follower(subject.inputs)
    watcher = _Watcher(follower, analyse, presenter)
    console.tell(f"Watching {' and '.join(map(str, subject.inputs))}. Ctrl-C stops.")
    with suppress(KeyboardInterrupt):
        watcher.refresh()
        idle = 0
        while True:
            sleep(POLL_SECONDS)
            if follower.poll():
                idle = 0
                console.tell(f"\nChanged at {strftime('%H:%M:%S')}.")
                watcher.refresh()
            elif follower.is_settled and (idle := idle + 1) % POLLS_BETWEEN_RETRIES == 0:
                watcher.retry()


@dataclass
class _Watcher:
    follower: Follower
    analyse: Callable[[], Reported]
    presenter: Presenter
    input_was_locked: bool = False
    unwritten: list[tuple[Output, Reported]] = field(default_factory=list)

    def refresh(self) -> None:
        self.input_was_locked = False
        try:
            analysis = self.analyse()
            self.presenter.show(analysis)
        except InputError as error:
            if error.file is None:
                # The fault is in an option, which no save can mend.
                raise
            self.input_was_locked = self.follower.is_locked
            console.complain(error)
            console.tell(f"{'The outputs are left as they were. ' if self.presenter.outputs else ''}Still watching.")
            return
        self.unwritten = [(output, analysis) for output in self.presenter.outputs]
        for error_in_writing in self._write():
            console.complain(error_in_writing)
            console.tell("It will be written as soon as it can be.")

    def retry(self) -> None:
        if self.input_was_locked and not self.follower.is_locked:
            self.refresh()
        else:
            self._write()

    def _write(self) -> list[InputError]:
        due, self.unwritten, errors = self.unwritten, [], []
        for output, analysis in due:
            try:
                output.write(analysis)
            except InputError as error:
                self.unwritten.append((output, analysis))
                errors.append(error)
            else:
                output.announce()
        return errors
