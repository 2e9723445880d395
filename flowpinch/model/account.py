"""The account of an extraction: what each rule did, what it was worth, and what else might be tried."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from flowpinch.model.duty import Duty

Rule = Literal[
    "literal",
    "energy links",
    "true utilities",
    "working fluids",
    "separate cases",
    "study's choices",
    "probable links",
    "reactors",
    "reboilers",
    "effective temperatures",
    "consumed steam",
    "below ambient",
    "surplus heat",
    "merging",
    "own contributions",
    "safe side",
    "isothermal mixing",
    "soft data",
]
Trust = Literal["high", "fair", "low"]


class Step(NamedTuple):
    """What one rule did to one stream."""

    rule: Rule
    note: str


@dataclass(frozen=True)
class LedgerEntry:
    """The targets, in kW, once a rule has been applied."""

    rule: Rule
    hot_utility: float
    cold_utility: float
    change: float
    """In the hot utility target."""
    touched: tuple[str, ...]
    """Streams, or duties that the rule left out."""

    def row(self) -> dict[str, object]:
        return {
            "rule": self.rule,
            "hot_utility_kW": self.hot_utility,
            "cold_utility_kW": self.cold_utility,
            "change_kW": self.change,
            "touched": list(self.touched),
        }


@dataclass(frozen=True)
class Origin:
    """Where a stream came from."""

    duties: tuple[Duty, ...]
    steps: tuple[Step, ...]
    tags: tuple[str, ...]
    """Of the units, duties and flowsheet streams along it."""
    trust: Trust
    doubts: tuple[str, ...]
    """Why the trust is not high."""


@dataclass(frozen=True)
class Suggestion:
    """A decision that only the engineer can take, with what it would save in kW."""

    subject: str
    message: str
    hot_saving: float
    cold_saving: float
    table: Literal["streams", "steam"]
    key: str
    settings: Mapping[str, object]
    """What to write under `key` in that table of the study."""

    def row(self) -> dict[str, object]:
        return {
            "subject": self.subject,
            "message": self.message,
            "hot_saving_kW": self.hot_saving,
            "cold_saving_kW": self.cold_saving,
            "study": {self.table: {self.key: dict(self.settings)}},
        }


Change = Literal["more duty", "less duty", "hotter", "colder", "lower target"]


@dataclass(frozen=True)
class Lever:
    """A line of the plus-minus table: a change to one stream, and what it saves in kW."""

    stream: str
    change: Change
    amount: float
    """kW for a duty, or else K."""
    hot_saving: float
    cold_saving: float

    def row(self) -> dict[str, object]:
        return {
            "stream": self.stream,
            "change": self.change,
            "by_kW": self.amount if self.change.endswith("duty") else None,
            "by_K": None if self.change.endswith("duty") else self.amount,
            "hot_saving_kW": self.hot_saving,
            "cold_saving_kW": self.cold_saving,
        }
