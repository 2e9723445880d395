"""One file's work, with all that it needs, so that it can be done in any process on any machine."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from flowpinch.adapters import source
from flowpinch.batching.summary import Status
from flowpinch.model.errors import InputError
from flowpinch.model.immutable import immutable
from flowpinch.version import __version__

if TYPE_CHECKING:
    from flowpinch.adapters.in_memory import InMemory
    from flowpinch.analysis import Analysis

_STUDY = "study"
"""What a message calls one that has no file."""


@immutable
class Settings:
    study: bytes | dict[str, Any] | None
    """A file's content, so that saving it in the middle of a batch can't give results from two studies."""
    study_path: str | None
    options: dict[str, Any]
    full: bool
    version: str

    @classmethod
    def checked(
        cls,
        study: str | os.PathLike[str] | Mapping[str, Any] | None,
        read: Mapping[str, object] | None,
        full: bool,
        **options: object,
    ) -> Settings:
        """A fault that every file would meet is refused once, before any work."""
        given = {key: value for key, value in options.items() if value is not None}
        if study is not None or given:
            _check(study, given)
        if read:
            given["read"] = dict(read)
        if study is None or isinstance(study, Mapping):
            return cls(dict(study) if study else None, None, given, full, __version__)
        return cls(source.read_bytes(Path(study)), os.fspath(study), given, full, __version__)

    def fingerprint(self, name: str, data: bytes) -> bytes:
        """Of all that a result depends on. That includes the file's name, which a result may take for its own."""
        options = {key: str(value) for key, value in self.options.items()}
        described = ascii((self.version, self.study, options, self.full, name))
        return hashlib.sha256(described.encode()).digest() + hashlib.sha256(data).digest()


def _check(study: str | os.PathLike[str] | Mapping[str, Any] | None, options: dict[str, object]) -> None:
    from flowpinch.adapters import study_file
    from flowpinch.adapters.study_file import with_options

    reading = study_file.read({} if study is None else study)
    if reading.faults:
        raise InputError(*reading.faults, file=reading.file)
    with_options(reading.study, **options)


class Task(NamedTuple):
    name: str
    data: bytes
    settings: Settings
    timeout: float | None


class Failure(NamedTuple):
    status: Status
    reason: str


Outcome = bytes | Failure
"""The result as JSON, or why there is none."""


def perform(task: Task) -> Outcome:
    if task.settings.version != __version__:
        reason = f"the worker has flowpinch {__version__}, not {task.settings.version}. Install the same one on both."
        return Failure("failed", reason)
    return _outcome(partial(_analysis_of, task), task.settings)


def perform_here(plant: InMemory, settings: Settings) -> Outcome:
    from flowpinch.analysis import analyse

    study = settings.study_path if isinstance(settings.study, bytes) else settings.study
    return _outcome(partial(analyse, plant, study=study, **settings.options), settings)


def _outcome(analysis: Callable[[], Analysis], settings: Settings) -> Outcome:
    try:
        return json.dumps(analysis().to_dict(brief=not settings.full), allow_nan=False).encode()
    except InputError as error:
        study = settings.study_path or _STUDY
        return Failure("failed", (f"{study}: " if error.file in (study, _STUDY) else "") + " ".join(error.faults))
    except Exception as error:
        return Failure("crashed", f"the analysis met {error!r}. `flowpinch analyse` on this file shows where.")


def _analysis_of(task: Task) -> Analysis:
    from flowpinch.adapters import study_file
    from flowpinch.adapters.reading import read_data
    from flowpinch.analysis import analysed

    study, options = task.settings.study, dict(task.settings.options)
    reading = study_file.of_bytes(study, _STUDY) if isinstance(study, bytes) else study_file.read(study or {})
    return analysed(*read_data(task.data, Path(task.name), options.pop("read", None)), task.name, reading, options)
