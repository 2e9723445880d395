"""An extraction in progress: the value that each rule takes and gives back."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from flowpinch.extract.plant import Plant, circuits, lines
from flowpinch.extract.results import Doubt, Rule, Step
from flowpinch.model.curve import Curve, Kind
from flowpinch.model.duty import Basis, Duty, Part, Use
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import Flowsheet, Unit
from flowpinch.model.immutable import immutable
from flowpinch.model.network import Exchanger, Path, names_on
from flowpinch.model.problem import Stream
from flowpinch.model.quantities import say
from flowpinch.model.study import StreamDecision
from flowpinch.pinch.results import Revision
from flowpinch.properties.states import HeatingCurve

_ROUND_OFF = 1e-9
"""Of a duty. Less than this, left over from its matches, needs no heater or cooler."""

DutiesAndFindings: TypeAlias = Iterator[Duty | Finding]


@dataclass(frozen=True, eq=False)
class Draft:
    """A stream in the making. Until it is linearised, its segments are its curve."""

    stream: Stream
    path: Path
    """The duties that it is made of, by name."""
    inlet: str | None
    """The flowsheet's streams at its ends, where it has them."""
    outlet: str | None
    steps: tuple[Step, ...] = ()
    apart: bool = False
    """No rule may join it to its neighbours."""
    decision: StreamDecision | None = None
    study_keys: tuple[str, ...] = ()
    """Those that its decision is made of."""

    @classmethod
    def of(cls, duty: Duty) -> Draft:
        stream = Stream(duty.name, duty.kind, duty.curve.held(duty.kind), duty.curve)
        return cls(stream, (duty.name,), duty.inlet, duty.outlet)

    @property
    def name(self) -> str:
        return self.stream.name

    @property
    def kind(self) -> Kind:
        return self.stream.kind

    @property
    def curve(self) -> Curve:
        return self.stream.curve or self.stream.segments

    @cached_property
    def duties(self) -> tuple[str, ...]:
        return tuple(names_on(self.path))

    def redrawn(self, curve: Curve, segments: Curve | None = None) -> Draft:
        return replace(self, stream=replace(self.stream, curve=curve, segments=segments or curve.held(self.kind)))

    def named(self, name: str) -> Draft:
        return replace(self, stream=replace(self.stream, name=name))

    def after(self, rule: Rule, note: str) -> Draft:
        return replace(self, steps=(*self.steps, Step(rule, note)))


@immutable
class Extraction:
    plant: Plant
    duties: tuple[Duty, ...]
    matches: tuple[Exchanger, ...]
    """The heat that the plant recovers today. Their sides name duties."""
    drafts: tuple[Draft, ...]
    findings: tuple[Finding, ...] = ()
    revisions: tuple[Revision, ...] = ()
    faults: tuple[str, ...] = ()
    """In the study. They are gathered, so that all can be reported at once."""
    doubts: tuple[Doubt, ...] = ()
    carried: tuple[Exchanger, ...] = ()
    """Heat that the plant recovers today by way of a utility loop, as if its ends were matched."""
    in_power_cycles: frozenset[str] = frozenset()
    """Duties, by name."""

    @property
    def flowsheet(self) -> Flowsheet:
        return self.plant.flowsheet

    @property
    def streams(self) -> tuple[Stream, ...]:
        return tuple(draft.stream for draft in self.drafts)

    @cached_property
    def line_of(self) -> dict[str, str]:
        return lines(self.flowsheet, broken_at={duty.inlet for duty in self.duties if duty.inlet})

    @cached_property
    def utility_streams(self) -> set[str]:
        """The flowsheet's streams on any circuit that has a utility's duty and none of the process's."""
        use_at = {duty.inlet: duty.use for duty in self.duties}
        return {
            name
            for circuit in circuits(self.flowsheet)
            if "utility" in (uses := {use_at.get(each) for each in circuit}) and "process" not in uses
            for name in circuit
        }

    @cached_property
    def duty(self) -> dict[str, Duty]:
        return {duty.name: duty for duty in self.duties}

    @cached_property
    def duties_of(self) -> dict[str, list[Duty]]:
        """By unit."""
        found: dict[str, list[Duty]] = {unit.name: [] for unit in self.flowsheet.units}
        for duty in self.duties:
            found.setdefault(duty.unit, []).append(duty)
        return found

    @cached_property
    def matches_on(self) -> dict[str, list[Exchanger]]:
        """By duty."""
        found: dict[str, list[Exchanger]] = {duty.name: [] for duty in self.duties}
        for match in self.matches:
            found[match.hot].append(match)
            found[match.cold].append(match)
        return found

    @cached_property
    def partners_of(self) -> dict[str, list[Duty]]:
        """What each duty is matched with today."""
        return {
            name: [self.duty[other] for other in dict.fromkeys(m.cold if m.hot == name else m.hot for m in own)]
            for name, own in self.matches_on.items()
        }

    @cached_property
    def recovery(self) -> list[Exchanger]:
        """The matches, direct or through a utility loop, that have the process on both sides."""
        process = {duty.name for duty in self.duties if duty.use == "process"}
        return [match for match in (*self.matches, *self.carried) if match.hot in process and match.cold in process]

    @cached_property
    def _recovered(self) -> dict[str, float]:
        found = dict.fromkeys(self.duty, 0.0)
        for match in self.recovery:
            found[match.hot] += match.load("hot")
            found[match.cold] += match.load("cold")
        return found

    def on_utility(self, duty: Duty) -> float:
        """The kW of a process duty that a heater or cooler serves today."""
        heat = duty.heat - self._recovered[duty.name]
        return heat if heat > _ROUND_OFF * duty.heat and self.duty[duty.name].use == "process" else 0.0

    def noting(
        self, findings: Iterable[Finding] = (), faults: Iterable[str] = (), doubts: Iterable[Doubt] = ()
    ) -> Extraction:
        return replace(
            self, findings=(*self.findings, *findings), faults=(*self.faults, *faults), doubts=(*self.doubts, *doubts)
        )

    def remarking(self, rule: Rule, notes: Mapping[str, str]) -> Extraction:
        """Add a step to the story of each duty that is named. Only for drafts that are not merged yet."""
        drafts = (d.after(rule, notes[d.duties[0]]) if d.duties[0] in notes else d for d in self.drafts)
        return replace(self, drafts=tuple(drafts)) if notes else self

    def reassigning(self, uses: dict[str, tuple[Use, str | None]]) -> Extraction:
        """Give the named duties a use, with its reason. Only for drafts that are not merged yet."""
        duties = tuple(
            replace(d, use=uses[d.name][0], reason=uses[d.name][1]) if d.name in uses else d for d in self.duties
        )
        old = {draft.duties[0]: draft for draft in self.drafts}
        drafts = tuple(old.get(duty.name) or Draft.of(duty) for duty in duties if duty.use == "process")
        return replace(self, duties=duties, drafts=drafts)


def duty_from(
    heating: HeatingCurve, unit: Unit, part: Part, name: str, heat_added: float, flow: float | None = None
) -> Duty:
    """Stretch a heating curve's shape to the simulator's duty. `flow`, in kg/s, gives the model's own duty."""
    if heating.heat is not None and heating.heat * heat_added <= 0:
        basis = Basis("straight line", heating.basis.model, "by the model the heat goes the other way")
        heating = HeatingCurve(Curve.straight(heating.shape.supply, heating.shape.target, 1.0), heating.heat, basis)
    own, as_stated = None if heating.basis.placed else heating.heat, heating.heat_by_temperatures
    basis = replace(
        heating.basis,
        model_duty=None if own is None or flow is None else abs(own * flow),
        duty_by_temperatures=None if as_stated is None or flow is None else abs(as_stated * flow),
    )
    return Duty(
        name=name,
        unit=unit.name,
        tag=unit.label,
        part=part,
        kind="cold" if heat_added > 0 else "hot",
        curve=heating.shape.with_duty(abs(heat_added)),
        basis=basis,
        vapour_fractions=heating.vapour_fractions,
    )


def isothermal(temperature: float, cause: str | None = None) -> HeatingCurve:
    """With a cause, this stands in for a curve that could not be drawn."""
    basis = Basis("straight line", cause=cause) if cause else Basis("isothermal")
    return HeatingCurve(Curve.straight(temperature, temperature, 1.0), None, basis)


def missing(subject: str, what: str, remedy: str, heat: float | None = None) -> Finding:
    """`heat` is the duty in kW, of either sign, where its size is known."""
    message = say("{}, so this heat is missing from the study. {}", what, remedy)
    return Finding("unsolved", "error", subject, message, abs(heat) if heat else None)
