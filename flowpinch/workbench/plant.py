"""The plant that is open. It is read, and its curves are drawn, once for all the studies that are tried on it."""

from __future__ import annotations

from dataclasses import field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from flowpinch.adapters.reading import read_data
from flowpinch.adapters.source import Source, printable, within_limits
from flowpinch.adapters.study_file import StudyFile
from flowpinch.analysis import Analysis, analysed
from flowpinch.extract.duties.literal import extract_literally
from flowpinch.extract.extraction import Extraction
from flowpinch.model.flowsheet import Flowsheet
from flowpinch.model.immutable import immutable

if TYPE_CHECKING:
    from flowpinch.adapters.reading import Content

_STUDIES_KEPT = 32
"""Enough that undo, and a choice whose worth is on the screen, need no new analysis."""


class PlantFile(NamedTuple):
    """A file as it was given."""

    path: Path
    """Only a name, for one that came through the page."""
    data: bytes
    options: dict[str, str]
    """How a table is read."""

    @property
    def label(self) -> str:
        return printable(str(self.path))

    @property
    def options_as_typed(self) -> list[str]:
        return [f"{key}={value}" for key, value in self.options.items()]

    def read(self) -> OpenPlant:
        return OpenPlant(self, *read_data(within_limits(self.data), self.path, self.options))


@immutable
class OpenPlant:
    file: PlantFile
    content: Content
    source: Source
    _analyses: dict[Source | None, Analysis] = field(default_factory=dict)

    def analysis(self, study: StudyFile) -> Analysis:
        """What `flowpinch analyse --study` gives."""
        found = self._analyses.pop(study.source, None)
        found = found or analysed(self.content, self.source, self.file.label, study, {}, literal=self._literal)
        self._analyses[study.source] = found
        if len(self._analyses) > _STUDIES_KEPT:
            del self._analyses[next(iter(self._analyses))]
        return found

    @cached_property
    def _literal(self) -> Extraction | None:
        return extract_literally(self.content) if isinstance(self.content, Flowsheet) else None
