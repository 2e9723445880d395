"""What the engineer should know before trusting a result."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

from flowpinch.model.immutable import immutable

Level = Literal["info", "warning", "error"]
Grade = Literal["sound", "check", "unreliable"]
"""What a study's findings and doubts come to, taken together."""
SEVERITY: dict[Level, int] = {"info": 0, "warning": 1, "error": 2}
"""Only their order counts."""


@immutable
class Finding:
    """An error makes the result incomplete or impossible, a warning may change it, and info explains it."""

    code: str
    level: Level
    subject: str
    message: str
    heat_kW: float | None = None
    """The heat that is missing or in doubt, where that can be told. The verdict weighs the finding by it."""

    @property
    def in_a_line(self) -> str:
        return f"{self.subject}: " + self.message

    def as_confirmed(self) -> Finding:
        return replace(self, level="info", message=self.message + " The study confirms it as it is.")

    def row(self) -> dict[str, object]:
        return {"code": self.code, "level": self.level, "subject": self.subject, "message": self.message}


def worst_first(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(dict.fromkeys(findings), key=lambda finding: -SEVERITY[finding.level])
