"""One set of streams, appraised in money."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from flowpinch.costing import defaults, shortfalls
from flowpinch.costing.exchangers import with_exchanger_data
from flowpinch.costing.films import FilmRule
from flowpinch.costing.rules import forbidden_pairs
from flowpinch.costing.terms import terms_for
from flowpinch.model.economics import Economics, RetrofitTargets, StatedTargets, Sweep
from flowpinch.model.figures import figure
from flowpinch.model.findings import Finding, Level
from flowpinch.model.network import Exchanger, Network
from flowpinch.model.problem import Stream, Utility
from flowpinch.model.result import Extracted
from flowpinch.model.snapshot import Snapshot
from flowpinch.model.study import Study
from flowpinch.model.table import Table
from flowpinch.model.targets import Existing
from flowpinch.pinch import present, retrofit_targets
from flowpinch.pinch.area import Surfaces
from flowpinch.pinch.composites import composites
from flowpinch.pinch.new_design import Designer
from flowpinch.pinch.sweep import sweep

if TYPE_CHECKING:
    from flowpinch.pinch.networks.brief import Brief


class Appraisal:
    """Raises InputError for faults in the study's utilities or exchangers."""

    def __init__(self, extracted: Extracted, study: Study) -> None:
        self._extracted, self._study = extracted, study
        self._built, self._assigned, self._fixed = with_exchanger_data(extracted.as_built, study)
        self._forbidden = forbidden_pairs(extracted, study)
        self._terms = terms_for(extracted.problem, study)
        duties_of = {**extracted.built_from, **{name: origin.duties for name, origin in extracted.origins.items()}}
        self._films = FilmRule(extracted.flowsheet, duties_of, study.film_coefficients)
        self._designer = Designer(extracted.problem.streams, self._terms.utilities, self._films, self._terms.law)

    @cached_property
    def stated(self) -> StatedTargets:
        """With no utility, price or film coefficient but the user's own."""
        problem, terms = self._extracted.problem, self._terms
        rule = FilmRule(None, {}, {})
        design = Designer(problem.streams, terms.stated, rule, terms.law).at(problem.dt_min)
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
    def services(self) -> list[present.Service]:
        """Each exchanger of the existing network, with the utilities that it uses today."""
        utilities = {utility.name: utility for utility in self._terms.utilities}
        own = {
            name: defaults.raised_steam(water.tag, water.curve.supply, water.curve.target)
            for name, water in self._extracted.waste_heat_boilers.items()
        }
        own |= {name: utilities[utility] for name, utility in self._assigned.items()}
        return present.services(self._built, self._terms.utilities, own)

    @cached_property
    def economics(self) -> Economics:
        extracted, terms, problem = self._extracted, self._terms, self._extracted.problem
        design = self._designer.at(problem.dt_min)
        level: Level = "error" if terms.stated else "warning"
        findings, today = list(shortfalls.in_the_target(design, level)), None
        if "exchanger cost" in terms.assumptions and terms.currency not in ("", "$", defaults.CURRENCY):
            message = (
                f"Utilities are priced in {terms.currency}, but exchangers in {defaults.CURRENCY}, so total costs and "
                "paybacks mix the two. Give fixed, coefficient and exponent under [costs] in the study."
            )
            findings.append(Finding("mixed-currencies", "warning", "costs", message))
        if self._built.network:
            served = self.services
            today = present.present_costs(
                self._built, served, extracted.revisions, design.placement, self._films, terms.law
            )
            findings += shortfalls.in_the_plant(served, "warning") if design.placement.is_complete else ()
            unrecovered = present.with_no_matches(served, terms.utilities, problem.dt_min)
        else:
            unrecovered = present.without_recovery(self._built.streams, terms.utilities, problem.dt_min)
        return Economics(
            currency=terms.currency,
            utilities=terms.utilities,
            cost_law=terms.law,
            loads=Table(design.placement.loads()),
            utility_pinches=Table(design.utility_pinches()),
            balanced=design.balanced(),
            design=design.summary(),
            units=design.units(),
            shells=design.shells(),
            without_recovery=unrecovered,
            present=today,
            findings=tuple(dict.fromkeys(findings)),
            assumptions=self._assumptions(),
        )

    @cached_property
    def sweep(self) -> Sweep:
        return sweep(self._designer, self._study.sweep.values)

    def snapshot(self, dt_min: float) -> Snapshot:
        design = self._designer.at(dt_min)
        curves, placement = composites(self._designer.streams, dt_min), design.placement
        loads, pinches = tuple(placement.loads()), tuple(design.utility_pinches())
        return Snapshot(design.targets, curves, design.balanced(), loads, pinches, placement.bill)

    def retrofit(self, existing: Existing) -> RetrofitTargets:
        """On the streams as built: undoing a mixer is a change to the process, not to its exchangers."""
        costs, today = self._study.costs, self.economics.present
        assert today is not None
        terms = retrofit_targets.Terms(
            self._terms.law, self._price_of_heat(existing), costs.payback or defaults.PAYBACK, costs.area_efficiency
        )
        surfaces = Surfaces.of(self._built.streams, self._films)
        needed = sum(stream.duty for stream in self._built.streams if stream.kind == "cold")
        recovered = sum(e.duty for e in today.exchangers if e.recovers)
        return retrofit_targets.retrofit_targets(
            surfaces, len(self._built.streams), max(needed - recovered, 0.0), today.exchangers, terms
        )

    @property
    def stated_utilities(self) -> tuple[Utility, ...]:
        return self._terms.stated

    def brief_for_a_design(self) -> Brief:
        """Fixed exchangers stand on the streams as built, so with any of them the design is for those."""
        return self.brief_for_a_retrofit(None) if self._fixed else self._brief(self._extracted.problem.streams)

    def brief_for_a_retrofit(self, emat: float | None) -> Brief:
        from flowpinch.pinch.networks.plant import with_allowances

        network = self._built.network or Network((), {})
        brief = self._brief(self._built.streams)

        def with_its_utility(exchanger: Exchanger) -> Exchanger:
            utility = self._assigned.get(exchanger.name)
            return (
                exchanger.with_side("cold" if exchanger.hot in brief.stream else "hot", utility)
                if utility
                else exchanger
            )

        today = replace(network, exchangers=tuple(map(with_its_utility, network.exchangers)))
        return with_allowances(replace(brief, emat=emat, today=today, fixed=self._fixed))

    def _brief(self, streams: tuple[Stream, ...]) -> Brief:
        from flowpinch.pinch.networks.brief import Brief

        names, terms = {stream.name for stream in streams}, self._terms
        forbidden = frozenset(pair for pair in self._forbidden if names.issuperset(pair))
        return Brief(streams, self._built.dt_min, terms.utilities, self._films, terms.law, forbidden=forbidden)

    def _price_of_heat(self, existing: Existing) -> float | None:
        """The lesser of today's mean prices, and of the whole saving shared over the whole excess."""
        economics = self.economics
        if economics.present is None or economics.present.bill.cost is None:
            return None
        used = {"hot": existing.hot_utility, "cold": existing.cold_utility}
        price = sum((load.bill.cost or 0.0) / used[load.kind] for load in economics.present.loads)
        excess, saving = existing.hot_utility - economics.design.hot_utility, economics.saving.cost
        if saving is not None and saving > 0 and excess > 1e-6 * existing.hot_utility:
            price = min(price, saving / excess)
        return price if price > 0 else None

    def _assumptions(self) -> dict[str, str]:
        found = dict(self._terms.assumptions)
        films = [f"{service.replace('_', ' ')} {figure(h)}" for service, h in sorted(self._films.assumed.items())]
        if any(utility.film_coefficient is None for utility in self._terms.stated) or not self._terms.stated:
            films.append("utilities by their type")
        if films:
            found["film coefficients"] = f"In kW/m²K: {', '.join(films)}."
        names = {utility.name for utility in self._terms.utilities} | {stream.name for stream in self._built.streams}
        exchangers = self._built.network.exchangers if self._built.network else ()
        if any(not {e.hot, e.cold} <= names and e.name not in self._assigned for e in exchangers):
            found["utilities today"] = "Each heater and cooler uses the cheapest utilities that could serve it."
        return found
