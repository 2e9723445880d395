"""What is worked out from an analysis on request, and adds a chapter to its report."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from flowpinch.api.analysis import Analysis, FilePath
    from flowpinch.report.figures.view import View
    from flowpinch.report.page.chapter import Chapter


@dataclass(frozen=True, repr=False)
class Extension(ABC):
    analysis: Analysis

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """What its command prints with --json."""

    def write_report(self, path: FilePath, units: str = "si") -> None:
        """The study's report, with a chapter on this."""
        self.analysis.write_report(path, units, including=[self])

    @abstractmethod
    def _chapter(self, view: View) -> Chapter: ...
