"""Heat engines above the pinch. Each is sized for the heat that the process can take, and then priced."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flowpinch.costing.machines import MachineTerms, Subject
from flowpinch.model.curve import Curve
from flowpinch.model.engines import Engine, EngineKind, Exhaust, PlacedEngines
from flowpinch.model.figures import celsius, figure, kilowatts
from flowpinch.model.findings import Finding
from flowpinch.model.problem import Stream, Utility
from flowpinch.model.table import Table
from flowpinch.opportunities.boiler_house import BoilerHouse, is_steam
from flowpinch.opportunities.engines import gas, steam
from flowpinch.opportunities.schemes import scheme_of
from flowpinch.pinch.baseline import Baseline

_SUBJECTS: tuple[Subject, ...] = ("power", "fuel", "boiler", "steam_turbine", "gas_turbine")
_NOTICEABLE = 1e-3


def place_engines(baseline: Baseline, stated: Sequence[Utility], terms: MachineTerms) -> PlacedEngines:
    study, boiler = terms.study, BoilerHouse(terms.study)
    is_needed = baseline.targets.hot_utility > _NOTICEABLE**2 * sum(stream.duty for stream in baseline.streams)
    sink = baseline.sink if is_needed else None
    levels = steam.levels(sink, baseline.dt_min, [each for each in stated if is_steam(each, study)], study, boiler)
    exhausts = steam.exhausts(levels, sink, boiler, study.steam_turbine.power)
    least = _NOTICEABLE**2 * sum(each.heat for each in exhausts)
    used = {each: level.contribution for each, level in zip(exhausts, levels, strict=True) if each.heat > least}
    fuel = boiler.fuel(sum(each.heat + each.work for each in used))
    steam_turbine = _engine("steam turbine", used, fuel, baseline, terms) if used else None
    gas_turbine = None
    if gases := gas.exhaust(sink, study.gas_turbine):
        fuel = gases.work / study.gas_turbine.efficiency
        gas_turbine = _engine("gas turbine", {gases: gas.CONTRIBUTION_K}, fuel, baseline, terms)
    findings = [*_across(steam_turbine, gas_turbine), *_below_the_pinch(levels, sink, terms)]
    for kind, engine in (("steam turbine", steam_turbine), ("gas turbine", gas_turbine)):
        if engine is None:
            why = "Its exhaust is too cool for the heating." if sink else "The process needs no heating."
            findings.append(Finding("no-engine", "info", kind, why))
    subjects = _SUBJECTS if steam_turbine or gas_turbine else ()
    findings += terms.findings(*subjects)
    return PlacedEngines(steam_turbine, gas_turbine, terms.assumptions(*subjects), Table(findings))


def _engine(
    kind: EngineKind, contributions: dict[Exhaust, float], fuel: float, baseline: Baseline, terms: MachineTerms
) -> Engine:
    streams = [
        Stream(_name(each), "hot", Curve.straight(each.supply, each.target, each.heat), dt_contribution=contribution)
        for each, contribution in contributions.items()
        if each.heat > _NOTICEABLE**2 * fuel
    ]
    work = sum(each.work for each in contributions)
    capital = work * (terms.study.steam_turbine if kind == "steam turbine" else terms.study.gas_turbine).capital
    scheme = scheme_of(streams, terms.fuel(fuel) - terms.power(work), capital + terms.law.fixed, baseline, terms.law)
    return Engine(**vars(scheme), kind=kind, exhausts=Table(contributions), fuel=fuel)


def _name(exhaust: Exhaust) -> str:
    return "gas turbine exhaust" if exhaust.pressure is None else f"exhaust steam {figure(exhaust.pressure, 3)} bar"


def _across(steam_turbine: Engine | None, gas_turbine: Engine | None) -> Iterator[Finding]:
    remedy = "That part does no better than an engine on its own. Make it smaller"
    if steam_turbine and (wasted := -steam_turbine.gain.cooling) > _NOTICEABLE * steam_turbine.fuel:
        message = f"{kilowatts(wasted)} of its exhaust passes the pinch, to cooling. {remedy}, or raise its exhaust."
        yield Finding("engine-across-pinch", "warning", steam_turbine.kind, message)
    if gas_turbine and gas_turbine.efficiency < gas.LEAST_TOTAL_EFFICIENCY - _NOTICEABLE:
        stack = celsius(gas_turbine.exhausts[0].target)
        message = f"The process can cool its exhaust only to {stack}, and the rest passes the pinch. {remedy}."
        yield Finding("engine-across-pinch", "warning", gas_turbine.kind, message)


def _below_the_pinch(levels: Sequence[steam.Level], sink: Curve | None, terms: MachineTerms) -> Iterator[Finding]:
    turbine = terms.study.steam_turbine
    for condensing, contribution in levels if turbine.exhaust and not turbine.power else ():
        if sink and condensing - contribution < sink.supply:
            message = (
                f"Exhaust that condenses at {celsius(condensing)} would stand below the pinch, so it gets no load."
            )
            yield Finding("engine-across-pinch", "warning", "steam turbine", f"{message} Raise its pressure.")
