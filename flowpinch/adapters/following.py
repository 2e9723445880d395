"""Noticing that files were saved. Polling works on a network drive, and when a save replaces the file."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from flowpinch.adapters.file_system import reachable

POLL_SECONDS = 0.5
"""A file must stand still for one poll before it is read, so a save shows within about a second."""


class _Stamp(NamedTuple):
    modified: int
    size: int
    identity: int


class Follower:
    """Make it before the files are first read, so that no save is missed."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self._paths = list(map(reachable, paths))
        self._latest = self._stamps()
        self.is_settled = True
        """The files were the same at the last two polls."""

    def poll(self) -> bool:
        """Whether a save has just come to its end."""
        before, was_settled = self._latest, self.is_settled
        self._latest = self._stamps()
        self.is_settled = self._latest == before
        return self.is_settled and not was_settled

    @property
    def is_locked(self) -> bool:
        """A program that lets go of a file does not change it, so no poll would notice."""
        return any(map(_is_locked, self._paths))

    def _stamps(self) -> list[_Stamp | None]:
        return [_stamp(path) for path in self._paths]


def _stamp(path: Path) -> _Stamp | None:
    """The file is not opened, as on Windows that could make the simulator's save fail."""
    try:
        status = path.stat()
    except OSError:
        return None
    return _Stamp(status.st_mtime_ns, status.st_size, status.st_ino)


def _is_locked(path: Path) -> bool:
    try:
        path.open("rb").close()
    except OSError as error:
        return not isinstance(error, FileNotFoundError)
    return False
