"""Each column's curve, scopes and place against the rest of the process, and how far they can be trusted."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from flowpinch.columns import placement
from flowpinch.columns.curve import CurveWithFeeds, StageProfile, column_curve
from flowpinch.columns.placement import ColumnInProcess
from flowpinch.columns.results import ColumnCurve, ColumnPlacement, ColumnResults, ColumnStudy, Scope
from flowpinch.columns.scopes import scopes
from flowpinch.economics.schemes import Baseline
from flowpinch.extract.duties.columns import end_state_change
from flowpinch.extract.off_design import PressureModel
from flowpinch.extract.plant import Plant
from flowpinch.model.curve import Curve
from flowpinch.model.duty import Duty
from flowpinch.model.findings import Finding, Level
from flowpinch.model.flowsheet import Column, ColumnPart
from flowpinch.model.problem import Stream
from flowpinch.model.quantities import AS_TYPED, bar, kilowatts, say
from flowpinch.model.table import Table
from flowpinch.properties.phases import PropertyError
from flowpinch.properties.thermodynamics import Thermodynamics
from flowpinch.result import Result

_PARTS: tuple[ColumnPart, ...] = ("condenser", "reboiler")
_NO_PRESSURE = say(
    "No pressure from {lowest:g} to {highest}, and within a factor of {factor:g} of its own, moves it clear of "
    "the pinch and saves money.",
    lowest=placement.PRESSURE_RANGE_BAR[0],
    highest=bar(placement.PRESSURE_RANGE_BAR[1], AS_TYPED),
    factor=placement.MOST_PRESSURE_RATIO,
)

_AGREES, _ROUGHLY_AGREES = 0.02, 0.1
"""Shares by which the profile may miss a duty: with no finding, and with a note but no warning."""
_NOTICEABLE = 0.05
"""A share of the column's larger duty. A misplaced feed that costs less is not worth moving."""
_COARSE_STEP = 0.3
"""A step in mole fraction between two stages. Beyond it, the pinch between them is only a guess."""


def study_columns(result: Result, whole: Baseline) -> ColumnResults:
    flowsheet = result.flowsheet
    columns = [unit for unit in flowsheet.units if isinstance(unit, Column)] if flowsheet else []
    if not flowsheet or not columns:
        why = "The flowsheet has none." if flowsheet else "A table of streams has none. Give the simulation itself."
        return ColumnResults(Table(), Table([Finding("no-columns", "info", "columns", why)]))
    plant = Plant(flowsheet, Thermodynamics.of(flowsheet))
    targetings = [_ColumnTargeting(column, result, plant) for column in columns]
    studies = Table(targeting.study(whole) for targeting in targetings)
    return ColumnResults(studies, Table(finding for targeting in targetings for finding in targeting.findings))


class _ColumnTargeting:
    """Studies one column, and collects the findings on it."""

    def __init__(self, column: Column, result: Result, plant: Plant) -> None:
        self._column, self._result, self._plant = column, result, plant
        own = [duty for duty in result.duties if duty.unit == column.name]
        self._reversed = [part for part in _PARTS if (end := getattr(column, part)) and end.reversed]
        """An end that works the wrong way is only a heater or cooler on the column, like a side duty."""
        self._duties: dict[ColumnPart, Duty] = {
            part: duty for part in _PARTS for duty in own if duty.part == part and part not in self._reversed
        }
        self.findings: list[Finding] = []

    def study(self, whole: Baseline) -> ColumnStudy:
        condenser, reboiler = placement.ends_of({part: duty.curve for part, duty in self._duties.items()})
        curve, found = self._curve()
        in_process, models = self._in_process(whole), self._pressure_models()
        if in_process:
            found = [replace(s, gain=placement.gain_of(s, in_process, self._feed_temperature(s))) for s in found]
        pressure = self._pressure(models)
        where = in_process and self._placement(in_process, models)
        return ColumnStudy(self._column.name, pressure, condenser, reboiler, curve, Table(found), where)

    def _curve(self) -> tuple[ColumnCurve | None, list[Scope]]:
        column = self._column
        try:
            if self._reversed:
                raise PropertyError(f"the simulation has its {' and its '.join(self._reversed)} work the wrong way")
            if not self._duties:
                raise PropertyError("neither a condenser nor a reboiler has a duty")
            if len(column.stages) < 3:
                raise PropertyError("the flowsheet holds no stage profile")
            streams = self._plant.flowing((*column.outlets, *column.inlets))
            package = column.package or next((stream.package for stream in streams), None)
            profile = StageProfile(column, package, self._plant.thermodynamics)
            found = column_curve(profile, *(duty.heat if duty else None for duty in map(self._duties.get, _PARTS)))
        except PropertyError as error:
            alone = f" It is placed by its {' and '.join(self._duties)} alone." if self._duties else ""
            message = say("Its grand composite curve can't be drawn, because {}.{}", error.cause, alone)
            self.findings.append(Finding("no-curve", "info", column.label, message))
            return None, []
        self.findings += _checks(column, profile, found)
        return found.curve, scopes(column, profile, found, self._plant)

    def _in_process(self, whole: Baseline) -> ColumnInProcess | None:
        origins, ends, sides = self._result.origins, dict[str, Stream](), list[Stream]()
        for stream in whole.streams:
            duties = origins[stream.name].duties if stream.name in origins else ()
            if duties and all(duty.unit == self._column.name for duty in duties):
                if duties[0].part in self._duties:
                    ends[duties[0].part] = stream
                else:
                    sides.append(stream)
        if missing := [part for part in self._duties if part not in ends]:
            message = (
                f"The study has no stream for its {' and '.join(missing)}, so that heat is left out when it is placed."
            )
            self.findings.append(Finding("not-placed", "info", self._column.label, message))
        return ColumnInProcess.of(whole, {p: ends[p] for p in _PARTS if p in ends}, tuple(sides)) if ends else None

    def _pressure_models(self) -> dict[ColumnPart, PressureModel] | PropertyError:
        try:
            changes = {part: end_state_change(self._column, part, self._plant)[0] for part in self._duties}
            thermodynamics = self._plant.thermodynamics
            return {
                p: PressureModel.of(self._curve_in_the_study(d), changes[p], thermodynamics)
                for p, d in self._duties.items()
            }
        except PropertyError as error:
            return error

    def _curve_in_the_study(self, duty: Duty) -> Curve:
        origins = (origin for origin in self._result.origins.values() if duty in origin.duties)
        is_a_kettle = any(step.rule == "reboilers" for origin in origins for step in origin.steps)
        return duty.curve.at_its_worst("cold") if is_a_kettle else duty.curve

    def _placement(
        self, in_process: ColumnInProcess, models: Mapping[ColumnPart, PressureModel] | PropertyError
    ) -> ColumnPlacement:
        steps = (step for s in in_process.ends.values() for step in self._result.origins[s.name].steps)
        if any(step.rule in ("soft data", "effective temperatures") for step in steps):
            models = PropertyError("the study has already moved its temperatures")
        elif self._reversed:
            models = PropertyError(f"its {self._reversed[0]} works the wrong way")
        elif in_process.side_duties:
            models = PropertyError("only the simulator can move its side duties")
        usable = None if isinstance(models, PropertyError) else models
        found = placement.place(in_process, usable, self._result.study.tolerance)
        if found.position == "across" and not found.shifts:
            why = _NO_PRESSURE
            if isinstance(models, PropertyError):
                why = say("No other pressure can be tried, as {}.", models.cause)
            self.findings.append(Finding("no-pressure", "info", self._column.label, why))
        return found

    def _pressure(self, models: Mapping[ColumnPart, PressureModel] | PropertyError) -> float | None:
        if not isinstance(models, PropertyError) and models:
            return next(iter(models.values())).pressure
        stages = self._column.stages or self._plant.flowing(self._column.outlets)
        return stages[0].pressure_bar if stages else None

    def _feed_temperature(self, scope: Scope) -> float | None:
        return self._plant.flowsheet.stream[scope.feed].temperature_C if scope.feed else None


def _checks(column: Column, profile: StageProfile, found: CurveWithFeeds) -> Iterator[Finding]:
    curve, label = found.curve, column.label
    ends = ("condenser", 0, curve.model_condenser), ("reboiler", -1, curve.model_reboiler)
    for part, index, model in ends:
        duty = curve.points[index].heat
        if model is not None and abs(model - duty) > _AGREES * duty:
            is_fed = index % len(profile) in profile.fed_ends
            level: Level = "info" if is_fed or abs(model - duty) <= _ROUGHLY_AGREES * duty else "warning"
            misfit = say(
                "Its profile gives the {part} {heat}, against the simulator's {duty}",
                part=part,
                heat=kilowatts(model),
                duty=kilowatts(duty),
            )
            message = say("{}, as {}. The curve is fitted to the simulator's.", misfit, _cause(column, profile, is_fed))
            yield Finding("column-ends", level, label, message)
    size = max(curve.points[0].heat, curve.points[-1].heat)
    for feed in found.feeds:
        if (gain := feed.heat - feed.heat_as_built) > _NOTICEABLE * size and abs(feed.at - feed.stage) > 1:
            where = "higher up" if feed.at < feed.stage else "lower down"
            message = say(
                "The feed on stage {stage} belongs {where}. The curve assumes that it has been moved. Left where it "
                "is, the scope for less reflux is {heat} smaller. Move it and solve the column again.",
                stage=feed.stage,
                where=where,
                heat=kilowatts(gain),
            )
            yield Finding("feed-stage", "warning", label, message)
    reasons = {
        "compounds appear or vanish on its stages, by reaction or for want of convergence": profile.reacts,
        "its stages lie too far apart to show the pinch": any(feed.step > _COARSE_STEP for feed in found.feeds),
    }
    for reason in (reason for reason, applies in reasons.items() if applies):
        yield Finding("column-rough", "warning", label, f"Its scopes are rough, as {reason}.")


def _cause(column: Column, profile: StageProfile, is_fed: bool) -> str:
    if is_fed:
        return "a feed enters that stage"
    if profile.has_stored_enthalpies:
        return "its stored flows and enthalpies do not balance there"
    if column.own_thermodynamics:
        return f"it was solved with models of its own and keeps no enthalpies, so these come from {profile.enthalpies}"
    return f"it keeps no enthalpies, and those of {profile.enthalpies} do not balance its flows"
