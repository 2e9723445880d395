"""Outputs are written whole or not at all, and never over an input."""

from __future__ import annotations

import os
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from flowpinch.adapters import file_system
from flowpinch.adapters.file_system import against_windows_rules, behind_links, place_of, reachable, remedy_for_writing
from flowpinch.adapters.source import FilePath
from flowpinch.model.errors import InputError

_WAITS_S = 0.02, 0.1, 0.3
"""On Windows, a virus scanner or the search index holds a new file for a moment, and it can't be moved till then."""


def write_whole(path: FilePath, content: str | bytes, inputs: Iterable[Path] = ()) -> None:
    data = content.encode() if isinstance(content, str) else content
    with _target(path, inputs) as target:
        if _is_a_device(path):
            Path(path).write_bytes(data)
            return
        draft = _draft(target)
        try:
            draft.write_bytes(data)
            _replace(draft, target)
        finally:
            with suppress(OSError):
                draft.unlink()


def check_writable(path: FilePath, inputs: Iterable[Path] = (), *, may_be_held: bool = False) -> None:
    """Refuse now what `write_whole` would refuse after the slow work. Nothing is changed."""
    with _target(path, inputs) as target:
        if not _is_a_device(path):
            _try_its_folder(target)
            if target.exists() and not may_be_held:
                target.open("r+b").close()


def remove(path: Path) -> None:
    """An output that is out of date."""
    with _refusals(path, "it is out of date and can't be removed"):
        reachable(path).unlink(missing_ok=True)


def make_folder(path: Path) -> None:
    _check_name(path)
    try:
        reachable(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"this folder can't be made ({error.strerror}). Name another.", file=str(path)) from None


def same_file(one: Path, other: Path) -> bool:
    """However they are spelt, and whether or not they exist yet."""
    one, other = reachable(one), reachable(other)
    try:
        return one.samefile(other)
    except OSError:
        return place_of(one) == place_of(other)


@contextmanager
def _target(path: FilePath, inputs: Iterable[Path]) -> Iterator[Path]:
    """The file that is to be written, behind any link."""
    _check_name(Path(path))
    with _refusals(Path(path), "it can't be written"):
        target = behind_links(reachable(Path(path)))
        if target.is_dir():
            raise InputError("this is a folder. Name a file to write.", file=os.fspath(path))
        if any(same_file(target, each) for each in inputs):
            raise InputError("this is an input, which is never changed. Name another file.", file=os.fspath(path))
        yield reachable(target)


def _check_name(path: Path) -> None:
    if file_system.ON_WINDOWS and (fault := against_windows_rules(path)):
        raise InputError(f"it can't be written. {fault}", file=str(path))


def _is_a_device(path: FilePath) -> bool:
    """Or a pipe. Neither can be replaced."""
    return Path(path).exists() and not Path(path).is_file()


def _draft(target: Path) -> Path:
    return reachable(target.parent / f".{target.name[:50]}.{os.getpid()}.part")


def _try_its_folder(target: Path) -> None:
    _draft(target).touch()
    _draft(target).unlink()


def _replace(draft: Path, target: Path) -> None:
    for seconds in _WAITS_S if file_system.ON_WINDOWS else ():
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(seconds)
    draft.replace(target)


@contextmanager
def _refusals(path: Path, what: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        folder_is_writable = False
        with suppress(OSError):
            _try_its_folder(behind_links(path))
            folder_is_writable = True
        remedy = remedy_for_writing(path, error, folder_is_writable=folder_is_writable)
        raise InputError(f"{what} ({error.strerror}). {remedy}", file=str(path)) from None
