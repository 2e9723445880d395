"""Worker processes, which outlast a file, and which a file may hang or kill at no cost to the others.

They are not multiprocessing's, which on Windows run the user's script again, and can't be stopped one at a time.
"""

from __future__ import annotations

import gc
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib import import_module
from queue import SimpleQueue
from typing import BinaryIO

from flowpinch.batching.task import Failure, Outcome, Task, perform
from flowpinch.collector import collect_seldom
from flowpinch.model.errors import InputError

_PROGRAM = "import sys; sys.path = sys.argv[1:]; from flowpinch.batching.workers import serve; serve()"
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_KEEPING_MEMORY = {
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**27),
    "GLIBC_TUNABLES": "glibc.malloc.tcache_count=20000",
}
"""Linux's C library would give up each file's buffers and XML nodes, and have to find them again for the next."""
_SECONDS_TO_START = 300
"""A first import from a network drive, under a virus scanner, can take minutes."""
_FILES_IN_A_LIFE = 500
"""Libraries keep caches that only the end of the process empties."""

_READY = b"flowpinch is ready\n"


class Cores:
    def __init__(self, jobs: int | None) -> None:
        self._jobs = jobs or (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()) or 1
        self._threads = ThreadPoolExecutor(self._jobs)
        self._workers = Workers()

    def room(self) -> int:
        """How many files may be in flight: one more for each worker, so that none waits on the disk."""
        return 2 * self._jobs

    def submit(self, task: Task) -> Future[Outcome]:
        return self._threads.submit(self._workers.perform, task)

    def close(self) -> None:
        self._workers.close()
        self._threads.shutdown(cancel_futures=True)


class Workers:
    """One is started whenever a thread finds none idle."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._living: set[_Worker] = set()
        self._closed = False

    def perform(self, task: Task) -> Outcome:
        with self._lock:
            if self._closed:
                return Failure("not reached", "the batch was stopped.")
            worker = self._idle.pop() if self._idle else _Worker()
            self._living.add(worker)
        try:
            return worker.perform(task)
        finally:
            with self._lock:
                if worker.is_fit and not self._closed:
                    self._idle.append(worker)
                else:
                    self._living.discard(worker)
                    worker.close()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._living:
                worker.kill()
            while self._idle:
                self._idle.pop().close()


class _Worker:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=_KEEPING_MEMORY | os.environ | _ONE_THREAD,
            # Ctrl-C is for the batch alone, which would otherwise take it for a crash of each file in hand.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        assert self._process.stdin and self._process.stdout
        self._tasks, self._outcomes = self._process.stdin, self._process.stdout
        self._files = 0
        self._killed = False

    @property
    def is_fit(self) -> bool:
        return not self._killed and self._files < _FILES_IN_A_LIFE

    def perform(self, task: Task) -> Outcome:
        if not self._files:
            self._await_start()
        self._files += 1
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            self._tasks.write(pickle.dumps(task))
            self._tasks.flush()
            with self._within(task.timeout):
                outcome: Outcome = pickle.load(self._outcomes)
                return outcome
        if self._killed:
            return Failure("timed out", f"it took more than {task.timeout:g} s. Raise --timeout if it is just large.")
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self.kill()
        return Failure("crashed", f"its worker died (exit status {self._process.wait()}), perhaps for want of memory.")

    def kill(self) -> None:
        self._killed = True
        self._process.kill()

    def close(self) -> None:
        self.kill()
        self._process.wait()
        for pipe in (self._tasks, self._outcomes):
            with suppress(OSError):
                pipe.close()

    def _await_start(self) -> None:
        last_words = b"it said nothing"
        with self._within(_SECONDS_TO_START):
            for line in self._outcomes:
                if line.endswith(_READY):
                    return
                last_words = line
        self.kill()
        said = last_words.decode(errors="replace").strip()
        raise InputError(f"A worker could not be started with {sys.executable} ({said}). Install flowpinch again.")

    @contextmanager
    def _within(self, seconds: float | None) -> Iterator[None]:
        timer = threading.Timer(min(seconds or threading.TIMEOUT_MAX, threading.TIMEOUT_MAX), self.kill)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()


def serve() -> None:
    from flowpinch.properties import coolprop_tables

    collect_seldom()
    coolprop_tables.defer()
    import_module("flowpinch.analysis")
    gc.freeze()  # Nothing that has just been loaded will ever be garbage.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # A library or a plugin that prints, or asks a question, must not reach the pipes.
    nowhere = os.open(os.devnull, os.O_RDWR)
    for standard in (0, 1, 2):
        os.dup2(nowhere, standard)
    tasks: SimpleQueue[Task] = SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, tasks), daemon=True).start()
    outgoing.write(_READY)
    try:
        while True:
            outgoing.flush()
            outgoing.write(pickle.dumps(perform(tasks.get())))
    finally:
        os._exit(1)


def _listen(incoming: BinaryIO, tasks: SimpleQueue[Task]) -> None:
    """The pipe closes when the batch ends, however it ends, and a worker stuck in a file must then end too."""
    try:
        while True:
            tasks.put(pickle.load(incoming))
    finally:
        os._exit(0)
