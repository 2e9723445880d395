"""One set of streams appraised in money, with findings where the utilities can't serve it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from flowpinch.economics import defaults, retrofit_targets
from flowpinch.economics.costing import Correlations, OwnLaw
from flowpinch.economics.existing import ServedExchanger, existing_costs, services, with_no_matches, without_recovery
from flowpinch.economics.films import FilmRule
from flowpinch.economics.new_design import DesignTargeter, TargetedDesign
from flowpinch.economics.plant_utilities import plant_utilities
from flowpinch.economics.restrictions import restrictions, with_exchanger_data
from flowpinch.economics.results import Economics, RetrofitTargets, Snapshot, StatedTargets, Sweep
from flowpinch.economics.sides import StreamStates
from flowpinch.economics.sizing import Sizer
from flowpinch.economics.sweep import sweep
from flowpinch.economics.terms import terms_for
from flowpinch.extract.results import Extracted
from flowpinch.model.curve import Kind, direction, opposite
from flowpinch.model.findings import Finding, Level
from flowpinch.model.problem import CostLaw, Problem, Utility
from flowpinch.model.quantities import celsius, joined, kilowatts, kw_per_m2k, say
from flowpinch.model.record import ZERO_CELSIUS
from flowpinch.model.study import Study
from flowpinch.model.table import Table
from flowpinch.pinch.area import Surfaces
from flowpinch.pinch.results import Existing
from flowpinch.pinch.targets import composites

_USUAL_CORRECTION = 0.85
"""F in a match between two process streams. Shells are added before it falls under 0.75 to 0.8."""
_NAMES_SHOWN = 5
"""More would bury the remedy that follows them."""


class Appraisal:
    """Raises InputError for faults in the study's utilities or exchangers.

    `assigned` names the utility of each heater or cooler that has one named, `fixed` the exchangers that no project may
    change, and `restrictions` the matches that the study rules out.
    """

    def __init__(self, extracted: Extracted, study: Study) -> None:
        self._extracted, self._study = extracted, study
        self.plant_utilities = plant_utilities(extracted, study)
        self._stored, self.assigned, self.fixed, self._measured, self._in_stages = with_exchanger_data(
            extracted.as_built, study, self.plant_utilities
        )
        self.restrictions = restrictions(extracted, study)
        self.terms = terms_for(extracted.problem, study, self.plant_utilities)
        self.films = FilmRule(extracted.flowsheet, extracted.duties_of, study.film_coefficients, self.terms.fouling)
        self.sizer = Sizer(self.films, StreamStates(extracted.flowsheet, extracted.duties_of), self.terms.costing)

    @cached_property
    def built(self) -> Problem:
        """The plant with the study's exchanger data, and with no area that is a placeholder."""
        network = self._stored.network
        if network is None:
            return self._stored
        return replace(self._stored, network=replace(network, exchangers=tuple(s.exchanger for s in self.services)))

    @cached_property
    def stated(self) -> StatedTargets:
        """With no utility, price or film coefficient but the user's own."""
        problem, terms = self._extracted.problem, self.terms
        plainly = Sizer(FilmRule(None, {}, {}), StreamStates(None, {}), OwnLaw(terms.costing.law, None))
        design = DesignTargeter(problem.streams, terms.stated, plainly).at(problem.dt_min)
        streams = (*problem.streams, *design.utility_streams)
        area = design.area if streams and all(stream.film_coefficient for stream in streams) else None
        has_prices = bool(terms.stated) and all(utility.price is not None for utility in terms.stated)
        return StatedTargets(
            loads=Table(design.placement.loads() if terms.stated else ()),
            utility_cost=design.placement.bill.cost if has_prices else None,
            area=area,
            units=design.units(),
        )

    @cached_property
    def services(self) -> list[ServedExchanger]:
        """Each exchanger of the existing network, with the utility that it uses today."""
        doubted = {finding.subject for finding in self.placeholders}
        return [
            replace(each, exchanger=replace(each.exchanger, area=None)) if each.exchanger.name in doubted else each
            for each in self._as_stored
        ]

    @cached_property
    def assumed(self) -> frozenset[str]:
        """The heaters and coolers whose utility nothing names."""
        names = {utility.name for utility in self.terms.utilities} | {stream.name for stream in self._stored.streams}
        exchangers = (service.exchanger for service in self._as_stored)
        return frozenset(e.name for e in exchangers if not {e.hot, e.cold} <= names and e.name not in self.assigned)

    @cached_property
    def placeholders(self) -> list[Finding]:
        """An area that the study gives is believed."""
        stored = (each for each in self._as_stored if each.exchanger.name not in self._measured)
        return [finding for each in stored if (finding := self.sizer.placeholder(each))]

    @cached_property
    def _targeter(self) -> DesignTargeter:
        placements = (each.placement for each in self.services if each.placement)
        in_use = {level.utility.name for placement in placements for level, _ in placement.in_use}
        return DesignTargeter(self._extracted.problem.streams, self.terms.utilities, self.sizer, in_use)

    @cached_property
    def _as_stored(self) -> list[ServedExchanger]:
        if self._stored.network is None:
            return []
        utilities = {utility.name: utility for utility in self.terms.utilities}
        own = {
            name: defaults.raised_steam(water.tag, water.curve.supply, water.curve.target)
            for name, water in self._extracted.waste_heat_boilers.items()
        }
        own |= {name: utilities[utility] for name, utility in self.assigned.items()}
        served = services(self._stored, self.terms.utilities, own)
        return [each.as_stages() if each.exchanger.name in self._in_stages else each for each in served]

    @cached_property
    def economics(self) -> Economics:
        extracted, terms, problem = self._extracted, self.terms, self._extracted.problem
        design = self._targeter.at(problem.dt_min)
        severity: Level = "error" if terms.stated else "warning"
        findings, today = [*_in_the_target(design, severity), *self.plant_utilities.findings, *self.placeholders], None
        if "exchanger cost" in terms.assumptions and terms.currency not in ("", "$", defaults.CURRENCY):
            message = (
                f"Utilities are priced in {terms.currency}, but exchangers in {defaults.CURRENCY}, so total costs and "
                "paybacks mix the two. Give fixed, coefficient and exponent under [costs] in the study."
            )
            findings.append(Finding("mixed-currencies", "warning", "costs", message))
        if self.built.network:
            served = self.services
            today = existing_costs(self.built, served, extracted.revisions, design.placement, self.sizer.rated(served))
            findings += _in_the_plant(served, "warning") if design.placement.is_complete else ()
            unrecovered = with_no_matches(served, terms.utilities, problem.dt_min)
        else:
            unrecovered = without_recovery(self.built.streams, terms.utilities, problem.dt_min)
        return Economics(
            currency=terms.currency,
            utilities=terms.utilities,
            worth_using=design.worth_using,
            cost_law=terms.costing.law,
            loads=Table(design.placement.loads()),
            utility_pinches=Table(design.utility_pinches()),
            balanced=design.balanced(),
            design=design.summary(),
            units=design.units(),
            shells=design.shells(),
            without_recovery=unrecovered,
            existing=today,
            findings=tuple(dict.fromkeys(findings)),
            assumptions=self._assumptions(),
        )

    @cached_property
    def sweep(self) -> Sweep:
        return sweep(self._targeter, self._study.sweep.values)

    def snapshot(self, dt_min: float) -> Snapshot:
        design = self._targeter.at(dt_min)
        curves, placement = composites(self._targeter.streams, dt_min), design.placement
        loads, pinches = tuple(placement.loads()), tuple(design.utility_pinches())
        return Snapshot(design.targets, curves, design.balanced(), loads, pinches, placement.bill)

    def retrofit(self, existing: Existing) -> RetrofitTargets:
        """On the streams as built: undoing a mixer is a change to the process, not to its exchangers."""
        costs, today = self._study.costs, self.economics.existing
        assert today is not None
        terms = retrofit_targets.RetrofitTerms(
            self._law_for_a_retrofit(), self._price_of_heat(existing), self.payback, costs.area_efficiency
        )
        surfaces = Surfaces.of(self.built.streams, self.films)
        needed = sum(stream.duty for stream in self.built.streams if stream.kind == "cold")
        recovered = sum(e.duty for e in today.exchangers if e.recovers)
        return retrofit_targets.retrofit_targets(
            surfaces, len(self.built.streams), max(needed - recovered, 0.0), today.exchangers, terms
        )

    @property
    def payback(self) -> float:
        """The years within which a retrofit should pay for itself."""
        return self._study.costs.payback or defaults.PAYBACK

    @property
    def stated_utilities(self) -> tuple[Utility, ...]:
        return self.terms.stated

    def _law_for_a_retrofit(self) -> CostLaw:
        """The correlations' nearest law, with the plant's own piping, and its mean premium on both sides of a match."""
        targeter, costing = self._targeter, self.terms.costing
        if not isinstance(costing, Correlations) or not targeter.streams:
            return costing.law
        factor = 1 + 2 * float(np.average(targeter.premiums, weights=np.abs(targeter.segments.surplus)))
        fixed = factor * costing.tubular(1.0, 1) + targeter.piping
        return replace(costing.law, fixed=fixed, coefficient=factor * costing.law.coefficient / _USUAL_CORRECTION)

    def _price_of_heat(self, existing: Existing) -> float | None:
        """The lesser of today's mean prices, and of the whole saving shared over the whole excess."""
        economics = self.economics
        if economics.existing is None or economics.existing.bill.cost is None:
            return None
        used = {"hot": existing.hot_utility, "cold": existing.cold_utility}
        price = sum((load.bill.cost or 0.0) / used[load.kind] for load in economics.existing.loads)
        excess, saving = existing.hot_utility - economics.design.hot_utility, economics.saving.cost
        if saving is not None and saving > 0 and excess > 1e-6 * existing.hot_utility:
            price = min(price, saving / excess)
        return price if price > 0 else None

    def _assumptions(self) -> dict[str, str]:
        found = dict(self.terms.assumptions)
        films = [f"{service.replace('_', ' ')} " + kw_per_m2k(h) for service, h in sorted(self.films.assumed.items())]
        if any(utility.film_coefficient is None for utility in self.terms.stated) or not self.terms.stated:
            films.append("utilities by their type")
        if films:
            fouling = ", with an allowance for fouling" if self.terms.fouling else ""
            found["film coefficients"] = say("Typical values{}: {}.", fouling, joined(films, ", "))
        if self.assumed:
            found["utilities today"] = "Each heater and cooler uses the cheapest utility that could serve all of it."
        return found


def _in_the_target(design: TargetedDesign, severity: Level) -> Iterator[Finding]:
    placement, targets = design.placement, design.targets
    unmet: dict[Kind, float] = {"hot": placement.unmet_heating, "cold": placement.unmet_cooling}
    for kind, heat in unmet.items():
        if heat:
            yield Finding("utility-shortfall", severity, f"{kind} utility", _shortfall(design, kind, heat))
    heating = sum(duty for level, duty in placement.in_use if level.kind == "hot") + placement.unmet_heating
    if heating - targets.hot_utility > 1e-4 * (heating + targets.heat_recovery):
        message = say(
            "The utilities give {} more than the target, and it passes straight to cooling, as one of them runs "
            "across the pinch. Narrow its range of temperature.",
            kilowatts(heating - targets.hot_utility),
        )
        yield Finding("utility-surplus", "warning", "utilities", message)
    if placement.is_complete and design.area is None:
        message = (
            "The composite curves touch, which would take an endless area, so there is no capital cost. Raise the "
            "minimum approach."
        )
        yield Finding("no-cost", "warning", "minimum approach", message)
    for level, duty in placement.in_use:
        if level.credit is not None:
            message = say(
                "The {} of it that is raised is credited at less than its price. At the full price it would pay to "
                "pass heat straight from one utility to another.",
                kilowatts(duty),
            )
            yield Finding("utility-credit", "info", level.utility.name, message)
        elif level.price is None:
            yield _no_price(level.utility.name)


def _in_the_plant(served: Sequence[ServedExchanger], severity: Level) -> Iterator[Finding]:
    for service in served:
        if service.placement and not service.placement.is_complete:
            side = service.sides[0]
            message = say(
                "No utility can take its stream to {} within the minimum approach, so today's cost is not known. "
                "Add one under [utilities] in the study, or name its own under [exchangers].",
                celsius(side.target),
            )
            yield Finding("utility-shortfall", severity, service.exchanger.tag, message)
    in_use = (level for service in served if service.placement for level, _ in service.placement.in_use)
    for name in dict.fromkeys(level.utility.name for level in in_use if level.price is None):
        yield _no_price(name)


def _no_price(utility: str) -> Finding:
    return Finding("no-cost", "warning", utility, "It has no price, so there is no cost. Give it one.")


def _shortfall(design: TargetedDesign, kind: Kind, heat: float) -> str:
    dt_min, sign = design.dt_min, -direction(kind)
    ends = [sign * end for level, _ in design.placement.duties if level.kind == kind for end in level.shifted_ends]
    beyond = [
        stream.name
        for stream in design.targeter.streams
        if stream.kind == opposite(kind) and sign * (stream.target + stream.shift(dt_min)) > max(ends, default=-np.inf)
    ]
    names = ", ".join(beyond[:_NAMES_SHOWN]) + (" and others" if beyond[_NAMES_SHOWN:] else "")
    needed = _mildest_that_serves(design, kind) + sign * dt_min / 2
    service, further = ("heating", "hotter") if kind == "hot" else ("cooling", "colder")
    remedy = say("That takes one at {} or {}. Add it under [utilities] in the study.", celsius(needed), further)
    if needed <= -ZERO_CELSIUS:
        remedy = (
            "At this minimum approach, it would have to be below absolute zero. Lower dt_min, or give the coldest "
            "streams and their utility a small dt_contribution."
        )
    return say(
        "No utility can do {heat} of the {service} of {streams}. {remedy}",
        heat=kilowatts(heat),
        service=service,
        streams=names or "the process",
        remedy=remedy,
    )


def _mildest_that_serves(design: TargetedDesign, kind: Kind) -> float:
    """On the shifted scale: where the cascade, taken from that utility's end with none of it, first runs dry."""
    segments = design.targeter.segments
    cascade = segments.cascade(design.dt_min)
    flows, temperatures = cascade.flows, cascade.temperatures.repeat(2)
    if kind == "cold":
        flows, temperatures = (flows - flows[-1])[::-1], temperatures[::-1]
    dry = max(int(np.argmax(flows < -segments.negligible_heat)), 1)
    drop = flows[dry - 1] - flows[dry]
    return float(
        temperatures[dry - 1] + (temperatures[dry] - temperatures[dry - 1]) * (flows[dry - 1] / drop if drop else 0.0)
    )
