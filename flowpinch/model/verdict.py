"""How much of a saving can be relied on, and which questions the rest depends on."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from flowpinch.model.curve import Curve
from flowpinch.model.findings import Finding
from flowpinch.model.table import Table

Grade = Literal["sound", "check", "unreliable"]
Cause = Literal[
    "reactor-heat", "cycle-heat", "raised-steam", "probable-link", "implausible", "doubtful-duty", "doubtful-curve"
]


class Answer(NamedTuple):
    """One answer to a question, as the study would give it."""

    words: str
    settings: Mapping[str, Mapping[str, object]]
    """What to write under [duties], by the name of each duty."""

    @classmethod
    def setting(cls, words: str, duties: Iterable[str], **keys: object) -> Answer:
        return cls(words, dict.fromkeys(duties, keys))

    def row(self) -> dict[str, object]:
        return {"answer": self.words, "study": {"duties": {name: dict(keys) for name, keys in self.settings.items()}}}


@dataclass(frozen=True)
class Doubt:
    """Heat that the targets count on, but that only the engineer can vouch for."""

    cause: Cause
    units: tuple[str, ...]
    question: str
    answers: tuple[Answer, ...]
    at_worst: Mapping[str, Curve | None]
    """By duty, the curve that can be counted on whatever the answer. Heat that it lacks is served as it is today."""


@dataclass(frozen=True)
class Conditional:
    """The part of the saving that depends on one doubt."""

    doubt: Doubt
    heat: float
    """kW of heating."""
    money: float | None
    """A year."""

    @property
    def cause(self) -> Cause:
        return self.doubt.cause

    @property
    def units(self) -> tuple[str, ...]:
        return self.doubt.units

    @property
    def question(self) -> str:
        return self.doubt.question

    def row(self) -> dict[str, object]:
        return {
            "cause": self.cause,
            "units": list(self.units),
            "kW": self.heat,
            "saving_per_yr": self.money,
            "question": self.question,
            "answers": [answer.row() for answer in self.doubt.answers],
        }


class SteamRaising(NamedTuple):
    """What the heat that is left over at the target could raise."""

    temperature: float
    heat: float
    """kW."""
    firm: float
    """The part of it that is there however the doubts turn out."""
    raised_today: float
    money: float | None
    """A year, for what is not raised today. None if steam has no price, or the utilities' bill already credits it."""


class Refrigeration(NamedTuple):
    """The kW of electricity that cooling below ambient takes."""

    now: float
    firm: float
    """With the firm saving made."""
    target: float

    def row(self) -> dict[str, object]:
        return {"existing_power_kW": self.now, "firm_power_kW": self.firm, "target_power_kW": self.target}


@dataclass(frozen=True)
class Verdict:
    """Heat is in kW. The firm and conditional savings add up to `saving`."""

    grade: Grade
    saving: float
    """The heating in use less its target, and never below zero."""
    firm_saving: float
    firm_money: float | None
    """A year."""
    conditional: Table[Conditional]
    """Largest first. Each is what its doubt adds once those before it are answered in its favour."""
    steam: SteamRaising
    cold_thrown_away: float
    """The part of the heating in use that only warms cold streams towards ambient."""
    refrigeration: Refrigeration | None
    """Only for a cold plant: one whose refrigeration outweighs its heating."""
    grounds: Table[Finding]
    """The findings that are large enough to affect the grade, largest first."""

    @property
    def first_doubt(self) -> str:
        """What to settle first. It is empty for a sound plant."""
        if self.grounds:
            return f"{self.grounds[0].subject}: {self.grounds[0].message}"
        return self.conditional[0].question if self.conditional and self.grade != "sound" else ""

    def row(self) -> dict[str, object]:
        return {
            "grade": self.grade,
            "saving_kW": self.saving,
            "firm_saving_kW": self.firm_saving,
            "firm_saving_per_yr": self.firm_money,
            "conditional": self.conditional.rows(),
            "steam_raising_kW": self.steam.heat,
            "firm_steam_raising_kW": self.steam.firm,
            "steam_raising_C": self.steam.temperature,
            "steam_raised_today_kW": self.steam.raised_today,
            "steam_raising_per_yr": self.steam.money,
            "cold_thrown_away_kW": self.cold_thrown_away,
            "refrigeration": self.refrigeration.row() if self.refrigeration else None,
            "grounds": self.grounds.rows(),
            "settle_first": self.first_doubt or None,
        }
