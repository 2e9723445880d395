"""The course of a batch: only a few files are ever in hand, and each result is on disk as soon as it is known."""

from __future__ import annotations

import json
import os
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from flowpinch import ctrl_c
from flowpinch.adapters import source
from flowpinch.adapters.in_memory import Given, InMemory, PlantInput, each_taken
from flowpinch.adapters.source import FilePath
from flowpinch.batching import folders, summary
from flowpinch.batching.cluster import Cluster
from flowpinch.batching.folders import Folder, result_names
from flowpinch.batching.summary import Summary, SummaryRow
from flowpinch.batching.task import Failure, Outcome, Settings, Task, perform_here
from flowpinch.batching.workers import Cores
from flowpinch.model.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from flowpinch.model.study import Mixing


Progress = Callable[[int, int], None]
"""Told how many files are finished, and of how many."""

_POLL_SECONDS = 0.2
"""Ctrl-C does not end a wait."""
_NOT_REACHED = "the batch was stopped first. Run it again to go on."


def batch(
    files: PlantInput | Iterable[PlantInput],
    out: FilePath,
    dt_min: float | str | None = None,
    *,
    study: FilePath | Mapping[str, Any] | None = None,
    mixing: Mixing | None = None,
    tolerance: float | str | None = None,
    read: Mapping[str, object] | None = None,
    full: bool = False,
    jobs: int | None = None,
    timeout: float | None = 300,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """Analyse files, folders and patterns. Write a result for each in `out`, and a summary, which is also returned.

    A file that can't be analysed is a row with its `status` and `reason`. Results in `out` that still hold are reused.
    `full` adds the suggestions, the sweep and the retrofit curve; `jobs` is how many files to work on at once;
    `timeout` is the seconds that one may take; and `scheduler` is the address of a Dask scheduler. The other arguments
    are those of `analyse`. What is not a file is analysed in this process, as a simulator's model can't leave it.
    """
    from flowpinch.batching import summary
    from flowpinch.batching.task import Settings

    settings = Settings.checked(study, read, full, dt_min=dt_min, mixing=mixing, tolerance=tolerance)
    names = list(each_taken(files, read))
    return summary.frame(run(names, Path(out), settings, jobs=jobs, timeout=timeout, scheduler=scheduler).rows)


def run(
    names: Sequence[str | InMemory],
    out: Path,
    settings: Settings,
    *,
    jobs: int | None,
    timeout: float | None,
    scheduler: str | None,
    progress: Progress = lambda finished, total: None,
) -> Summary:
    if jobs is not None and jobs < 1:
        raise InputError(f"--jobs is {jobs}. Give 1 or more, or leave it out to use every core.")
    if timeout is not None and not timeout >= 0:
        raise InputError(f"--timeout is {timeout:g}. Give seconds, or 0 for no limit.")
    files, folder = folders.find(names, out, settings.study_path), Folder(out)
    batch = _Batch(files, folder, settings, timeout, progress)
    pool = Cores(jobs) if scheduler is None else Cluster(scheduler, jobs)
    with closing(pool):
        folder.prepare()
        with ctrl_c.deferred():
            # The summary's libraries can load while the first worker does.
            threading.Thread(target=import_module, args=("flowpinch.report.workbook",)).start()
        try:
            batch.work_through(pool)
        finally:
            folder.write_summary(batch.rows)
    return Summary(batch.rows, batch.reused, folder.count_strays(batch.results))


class _Batch:
    def __init__(
        self, files: list[Given], folder: Folder, settings: Settings, timeout: float | None, progress: Progress
    ) -> None:
        self._files, self._folder, self._settings = files, folder, settings
        self._timeout, self._progress = timeout, progress
        self._in_flight: dict[Future[Outcome], tuple[int, bytes]] = {}
        self._finished = 0
        self.results = result_names(files)
        self.rows = [SummaryRow(source.printable(str(path)), "not reached", reason=_NOT_REACHED) for path in files]
        self.reused = 0

    def work_through(self, pool: Cores | Cluster) -> None:
        self._progress(0, len(self._files))
        started = 0
        while self._finished < len(self._files):
            can_start = len(self._in_flight) < pool.room() and started < len(self._files)
            if can_start:
                self._start(started, pool)
                started += 1
            with ctrl_c.deferred():
                for future in wait(self._in_flight, 0 if can_start else _POLL_SECONDS, FIRST_COMPLETED).done:
                    self._finish(*self._in_flight.pop(future), future.result())

    def _start(self, index: int, pool: Cores | Cluster) -> None:
        path, name = self._files[index], self.results[index]
        try:
            if isinstance(path, InMemory):
                self._folder.discard(name)
                self._finish(index, b"", perform_here(path, self._settings))
                return
            try:
                data = _content(path)
            except InputError:
                self._folder.discard(name)
                raise
            fingerprint = self._settings.fingerprint(path.name, data)
            result = self._folder.fresh_result(name, fingerprint)
            if result is None:
                self._folder.discard(name)
        except InputError as error:
            self._record(index, Failure("failed", str(error)))
            return
        if result is None:
            with ctrl_c.deferred():
                self._in_flight[pool.submit(Task(path.name, data, self._settings, self._timeout))] = index, fingerprint
        else:
            self.reused += 1
            self._record(index, result)

    def _finish(self, index: int, fingerprint: bytes, outcome: Outcome) -> None:
        if isinstance(outcome, bytes):
            try:
                self._folder.keep(self.results[index], outcome, fingerprint)
            except InputError as error:
                outcome = Failure("failed", str(error))
        self._record(index, outcome)

    def _record(self, index: int, outcome: Outcome) -> None:
        file = self.rows[index].file
        if isinstance(outcome, Failure):
            self.rows[index] = SummaryRow(file, outcome.status, reason=source.printable(outcome.reason))
        else:
            self.rows[index] = summary.row(file, self.results[index], json.loads(outcome))
        self._finished += 1
        self._progress(self._finished, len(self._files))


def _content(path: Path) -> bytes:
    # No timeout guards this process, and a pipe might never end.
    if os.path.exists(path) and not os.path.isfile(path):  # noqa: PTH110, PTH113 (those of Path can raise)
        raise InputError("this is not an ordinary file. Save its content in one.")
    return source.read_bytes(path)
