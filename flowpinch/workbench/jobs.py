"""Further analyses on request. Each has a process of its own, so that it can be stopped and slows no decision."""

from __future__ import annotations

import multiprocessing
import signal
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from typing import NamedTuple, get_args

from flowpinch.adapters import study_file
from flowpinch.analysis import Analysis
from flowpinch.collector import collect_seldom
from flowpinch.model.errors import InputError
from flowpinch.model.wording import money
from flowpinch.networks.spec import Progress
from flowpinch.report.display import Display, System
from flowpinch.report.figures.svg import Figure
from flowpinch.report.further import FurtherAnalysis
from flowpinch.report.outline import Block, Detail, Drawings, OnThePage, Section, SideBySide
from flowpinch.workbench.draft import StudyDraft
from flowpinch.workbench.plant import PlantFile


class Offer(NamedTuple):
    title: str
    summary: str
    work: Callable[[Analysis, Progress], FurtherAnalysis]
    needs_a_network: bool = False


OFFERS = {
    "retrofit": Offer("Retrofit projects", "What to build in the plant as it stands.", lambda a, _: a.projects(), True),
    "columns": Offer("Columns", "Reflux, side duties and pressure.", lambda a, _: a.columns()),
    "heatpump": Offer("Heat pumps", "One across the pinch, and refrigeration levels.", lambda a, _: a.heat_pumps()),
    "engines": Offer("Heat engines", "A steam turbine and a gas turbine.", lambda a, _: a.engines()),
    "design": Offer("Design for least energy", "A new network that meets the target.", lambda a, _: a.design()),
    "least-cost": Offer(
        "Design for least cost",
        "It searches for up to a minute. Stopping it takes the best so far.",
        lambda a, progress: a.design("cost", progress=progress),
    ),
}


class Step(NamedTuple):
    words: str
    share: float | None = None
    """Of the work, where that is known. Work that knows it also has an answer to give at any time."""


class Job:
    """`outcome` is None while it runs, and then its chapter, or else why there is none."""

    def __init__(self, name: str, plant: PlantFile, draft: StudyDraft) -> None:
        self.step, self._began = Step("Starting"), time.monotonic()
        self.outcome: Section | str | None = None
        self._was_told_to_stop = False
        spawning = multiprocessing.get_context("spawn")
        self._pipe, theirs = spawning.Pipe()
        arguments = name, plant, draft.data, str(draft.path), theirs
        self._process = spawning.Process(target=_work, args=arguments, daemon=True)
        self._process.start()
        theirs.close()
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def stop(self) -> None:
        """Work that has an answer so far is asked for it first."""
        if self.step.share is None or self._was_told_to_stop:
            self.kill()
        with suppress(OSError):
            self._was_told_to_stop = True
            self._pipe.send("stop")

    def kill(self) -> None:
        self._was_told_to_stop = True
        self._process.kill()

    def _listen(self) -> None:
        try:
            while isinstance(said := self._pipe.recv(), Step):
                self.step = said
        except (EOFError, OSError):
            said = "It was stopped." if self._was_told_to_stop else "It failed. The terminal may say why."
        self.outcome = said
        self._process.join()
        self._pipe.close()


def _work(name: str, plant: PlantFile, study: bytes, study_path: str, pipe: Connection) -> None:
    # Ctrl-C is for the workbench, which then ends this process.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    collect_seldom()

    def progress(share: float, cost: float | None) -> None:
        if pipe.poll():
            raise KeyboardInterrupt
        if cost is not None:
            pipe.send(Step(f"The least cost so far is {money(cost, analysis.economics.currency)} a year", share))

    with suppress(OSError, KeyboardInterrupt):
        try:
            pipe.send(Step("Extracting the streams"))
            analysis = plant.read().analysis(study_file.of_bytes(study, study_path))
            pipe.send(Step("Searching"))
            chapter = OFFERS[name].work(analysis, progress).chapter()
            pipe.send(Step("Drawing"))
            displays = [Display.of(system, analysis.largest_duty) for system in get_args(System)]
            pipe.send(chapter._replace(anchor=name, blocks=_drawn(chapter.blocks, displays)))
        except InputError as error:
            pipe.send(str(error))


def _drawn(blocks: Sequence[Block], displays: Sequence[Display]) -> list[Block]:
    """With each figure drawn in every system of units, since what draws it can't leave this process."""

    def drawn(block: Block) -> Block:
        match block:
            case Drawings(drawers):
                figures = [[draw(display) for display in displays] for draw in drawers]
                return block._replace(drawers=[partial(_the_one_in, displays, each) for each in figures])
            case Detail() | OnThePage():
                return block._replace(blocks=_drawn(block.blocks, displays))
            case SideBySide(groups):
                return SideBySide([_drawn(group, displays) for group in groups])
        return block

    return list(map(drawn, blocks))


def _the_one_in(displays: Sequence[Display], figures: Sequence[Figure | None], display: Display) -> Figure | None:
    return figures[displays.index(display)]
