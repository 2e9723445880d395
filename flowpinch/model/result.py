"""Everything that one study finds."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from flowpinch.model.account import LedgerEntry, Lever, Origin, Suggestion
from flowpinch.model.duty import Duty
from flowpinch.model.economics import Economics, RetrofitTargets, StatedTargets, Sweep
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import Flowsheet
from flowpinch.model.problem import Problem, Stream
from flowpinch.model.regions import Regions
from flowpinch.model.snapshot import Snapshot
from flowpinch.model.source import Source
from flowpinch.model.study import Study
from flowpinch.model.table import Table
from flowpinch.model.targets import Composites, Existing, Revision, Targets
from flowpinch.model.verdict import Doubt, Verdict


@dataclass(frozen=True)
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
    serving: Mapping[str, tuple[str, ...]] = field(default_factory=dict, kw_only=True)
    """The names of the existing network's exchangers on each process duty."""
    waste_heat_boilers: Mapping[str, Duty] = field(default_factory=dict, kw_only=True)
    """The coolers that raise steam today, by name, each with its water's duty."""


@dataclass(frozen=True)
class Result(Extracted, ABC):
    """What takes long to find, and is not always wanted, is found when it is first asked for."""

    source: Source
    study: Study
    study_source: Source | None
    targets: Targets
    composites: Composites
    existing: Existing | None
    """None without a network."""
    stated: StatedTargets
    economics: Economics

    @property
    def name(self) -> str:
        return self.problem.name

    @property
    def streams(self) -> Table[Stream]:
        return Table(self.problem.streams)

    @cached_property
    def suggestions(self) -> Table[Suggestion]:
        return Table(self.suggest())

    @property
    def snapshot(self) -> Snapshot:
        found = self.economics
        return Snapshot(
            self.targets, self.composites, found.balanced, found.loads, found.utility_pinches, found.design.bill
        )

    @property
    @abstractmethod
    def verdict(self) -> Verdict | None: ...

    @property
    @abstractmethod
    def snapshots(self) -> tuple[Snapshot, ...]: ...

    @property
    @abstractmethod
    def places(self) -> Mapping[str, tuple[tuple[str, float, float], ...]]: ...

    @property
    @abstractmethod
    def plus_minus(self) -> Table[Lever]: ...

    @property
    @abstractmethod
    def regions(self) -> Regions: ...

    @property
    @abstractmethod
    def sweep(self) -> Sweep: ...

    @property
    @abstractmethod
    def retrofit(self) -> RetrofitTargets | None: ...
