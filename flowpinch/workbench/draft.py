"""The study as it would be saved, with undo, and what its file last held."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from flowpinch.adapters import study_file
from flowpinch.adapters.file_system import is_a_file, reachable
from flowpinch.adapters.following import Follower
from flowpinch.adapters.study_edits import BLANK
from flowpinch.adapters.study_file import StudyFile
from flowpinch.model.errors import InputError
from flowpinch.report.files import write_whole


class ChangedOutsideError(Exception):
    """The study's file holds something that the workbench has not shown."""


class StudyDraft:
    """`data` is always sound TOML, though its keys and tags may have faults."""

    def __init__(self, path: Path) -> None:
        self.path, self.data, self.follower = path, BLANK, Follower([path])
        self._in_the_file: bytes | None = None
        self._earlier: list[bytes] = []
        self._later: list[bytes] = []

    @classmethod
    def opened(cls, path: Path) -> StudyDraft:
        """With what its file holds, if there is one."""
        draft = cls(path)
        draft.take_the_files()
        draft._earlier.clear()
        return draft

    @property
    def text(self) -> str:
        return study_file.text_of(self.data)

    @property
    def document(self) -> dict[str, Any]:
        return study_file.parse(self.text)

    @property
    def is_saved(self) -> bool:
        """There is nothing to lose."""
        return self.data == (self._in_the_file or BLANK)

    @property
    def has_a_file(self) -> bool:
        return self._in_the_file is not None

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    @property
    def can_redo(self) -> bool:
        return bool(self._later)

    def reading(self, data: bytes | None = None) -> StudyFile:
        """Of the draft, or of what it might become."""
        return study_file.of_bytes(self.data if data is None else data, self.path)

    def become(self, data: bytes) -> None:
        self.reading(data)
        if data != self.data:
            self._earlier.append(self.data)
            self._later.clear()
            self.data = data

    def undo(self) -> None:
        self._step(self._earlier, self._later)

    def redo(self) -> None:
        self._step(self._later, self._earlier)

    def is_changed_outside(self) -> bool:
        """A file that has gone has nothing to lose. One that can't be read may have."""
        try:
            return self._stored() not in (None, self._in_the_file, self.data)
        except InputError:
            return True

    def forget_a_vanished_file(self) -> None:
        """The draft is then all that is left of it, and can be saved again."""
        if not reachable(self.path).exists():
            self._in_the_file = None

    def take_the_files(self) -> None:
        if stored := self._stored():
            self.become(stored)
        self._in_the_file = stored

    def save(self, inputs: Iterable[Path], *, regardless: bool = False) -> None:
        if not regardless and self.is_changed_outside():
            raise ChangedOutsideError
        write_whole(self.path, self.data, inputs)
        self._in_the_file = self.data

    def _stored(self) -> bytes | None:
        return study_file.stored(self.path) if is_a_file(self.path) and reachable(self.path).stat().st_size else None

    def _step(self, taken_from: list[bytes], left_in: list[bytes]) -> None:
        if taken_from:
            left_in.append(self.data)
            self.data = taken_from.pop()
