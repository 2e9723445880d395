"""What an extraction gives: stream data, with the account of what each rule did and what is still in doubt."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import field
from typing import Literal, NamedTuple

from flowpinch.model.curve import Curve
from flowpinch.model.duty import Duty
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import Flowsheet, PlantUtility
from flowpinch.model.immutable import immutable
from flowpinch.model.problem import Problem, Stream
from flowpinch.model.table import Table
from flowpinch.pinch.results import Revision

Rule = Literal[
    "literal",
    "energy links",
    "repeated duties",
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
Cause = Literal[
    "reactor-heat",
    "cycle-heat",
    "raised-steam",
    "probable-link",
    "implausible",
    "doubtful-duty",
    "doubtful-curve",
    "assumed-utility",
]


class Step(NamedTuple):
    """What one rule did to one stream."""

    rule: Rule
    note: str


@immutable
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


@immutable
class Origin:
    """Where a stream came from."""

    duties: tuple[Duty, ...]
    steps: tuple[Step, ...]
    tags: tuple[str, ...]
    """Of the units, duties and flowsheet streams along it."""
    trust: Trust
    doubts: tuple[str, ...]
    """Why the trust is not high."""


@immutable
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


class Answer(NamedTuple):
    """One answer to a question, as the study would give it."""

    words: str
    settings: Mapping[str, Mapping[str, object]]
    """What to write under `table`, by the name of each duty or exchanger."""
    table: Literal["duties", "exchangers"] = "duties"

    @classmethod
    def setting(cls, words: str, duties: Iterable[str], **keys: object) -> Answer:
        return cls(words, dict.fromkeys(duties, keys))

    def row(self) -> dict[str, object]:
        return {"answer": self.words, "study": {self.table: {name: dict(keys) for name, keys in self.settings.items()}}}


@immutable
class Doubt:
    """Heat that the targets count on, but that only the engineer can vouch for."""

    cause: Cause
    units: tuple[str, ...]
    question: str
    answers: tuple[Answer, ...]
    at_worst: Mapping[str, Curve | None]
    """By duty, the curve that can be counted on whatever the answer. Heat that it lacks is served as it is today."""


@immutable
class Extracted:
    """Stream data, with the account of how it was come by."""

    problem: Problem
    """The streams that the targets are for. It has the existing network only if no rule has revised them."""
    as_built: Problem
    """The streams that the existing network serves."""
    revisions: tuple[Revision, ...]
    flowsheet: Flowsheet | None
    duties: Table[Duty]
    """One for each side of each unit of the flowsheet."""
    ledger: Table[LedgerEntry]
    origins: Mapping[str, Origin]
    built_from: Mapping[str, tuple[Duty, ...]]
    """For each stream as built, its duties."""
    suggest: Callable[[], Sequence[Suggestion]]
    findings: Table[Finding]
    """Worst first."""
    doubts: tuple[Doubt, ...] = field(default=(), kw_only=True)
    """Those that the study has not answered."""
    study_keys: Mapping[str, tuple[str, ...]] = field(default_factory=dict, kw_only=True)
    """For each stream, the keys under [streams] that reach it, and last the one that outlives a change of name."""
    serving: Mapping[str, tuple[str, ...]] = field(default_factory=dict, kw_only=True)
    """The names of the existing network's exchangers on each process duty."""
    waste_heat_boilers: Mapping[str, Duty] = field(default_factory=dict, kw_only=True)
    """The coolers that raise steam today, by name, each with its water's duty."""
    named_utilities: tuple[PlantUtility, ...] = field(default=(), kw_only=True)
    """Those that the flowsheet or the list of exchangers gives, with what each serves."""
    draw_ahead: Callable[[], None] = field(default=lambda: None, kw_only=True)
    """Has a running simulator add to the flowsheet the flashes that other studies may need."""

    @property
    def name(self) -> str:
        return self.problem.name

    @property
    def duties_of(self) -> dict[str, tuple[Duty, ...]]:
        """For each stream, as built or as targeted."""
        return {**self.built_from, **{name: origin.duties for name, origin in self.origins.items()}}

    @property
    def streams(self) -> Table[Stream]:
        return Table(self.problem.streams)

    def doubts_on(self, duties: Iterable[Duty]) -> list[Doubt]:
        names = {duty.name for duty in duties}
        return [doubt for doubt in self.doubts if not names.isdisjoint(doubt.at_worst)]


def is_the_steam_spare(duty: Duty) -> Doubt:
    """Heat that raises steam today is in use. Giving it to the process instead saves only if that steam is spare."""
    question = f"Can the site do without the steam that {duty.tag} raises today?"
    answers = tuple(Answer.setting(word, [duty.name], recoverable=word == "yes") for word in ("yes", "no"))
    return Doubt("raised-steam", (duty.tag,), question, answers, {duty.name: None})
