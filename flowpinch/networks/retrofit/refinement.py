"""From a structure that saves energy to the project that leaves most money.

The search finds structures at the minimum approach, with no eye on capital. Here each is given the approaches that pay
best, and loses every change that does not pay for itself.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from flowpinch.model.network import Network
from flowpinch.networks import structure
from flowpinch.networks.optimisation import LoadOptimiser
from flowpinch.networks.rating import Rater, Tariff
from flowpinch.networks.retrofit.estimate import Estimator
from flowpinch.networks.retrofit.projects import Project, changes_between
from flowpinch.networks.retrofit.search import stand_ins, with_stand_in
from flowpinch.networks.spec import DesignSpec

_APPROACHES = 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 9.0
"""Times the minimum approach. The net saving is flat enough near its best for steps of this size."""
_WORTH_A_CHANGE = 0.01
"""Of a project's net saving. A change that adds less is not worth its shutdown, and is within the estimate's noise."""
_SMALLEST_MATCH = 0.01
"""Of the heating that its project saves. A smaller match, if it pays at all, is a project of its own."""


class Variant(NamedTuple):
    network: Network
    """With its idle units, which take up the load again when a change is undone."""
    approaches: Mapping[str, float]
    """K, by name, for the units that are held further apart than their minimum."""
    project: Project

    @property
    def net(self) -> float:
        """With no capital known, the saving alone."""
        project = self.project
        return project.saving.cost or 0.0 if project.net_saving is None else project.net_saving

    def beats(self, other: Variant) -> bool:
        return self.net > other.net + 1e-3 * abs(other.net)


class Refiner:
    def __init__(self, spec: DesignSpec, estimator: Estimator) -> None:
        assert spec.today is not None
        self.spec, self.estimator, self._today = spec, estimator, spec.today
        self.rater, self.optimiser = Rater(spec), LoadOptimiser(spec)
        self.tariff = Tariff.as_paid(estimator.today, spec)

    def project(self, network: Network) -> Project | None:
        """None if it fails the rating. New units get their names here."""
        network = structure.in_service(network)
        existing = {each.name: each.name for each in network.exchangers if each.name in self.estimator.today.unit}
        rating = self.rater.rate(structure.numbered(network, self.spec, existing, prefix="New "))
        return None if rating.faults else self.estimator.project(rating)

    def variants(self, network: Network) -> Iterator[Variant]:
        """The one that saves most heat, and the one that leaves most money, if that is another."""
        if project := self.project(network):
            tight = Variant(network, {}, project)
            eased = self._eased(tight, self._worked_harder(tight))
            lean = self._lean(tight)
            if eased is not tight:
                best = self._lean(eased)
                yield best
                lean = lean._replace(project=replace(lean.project, is_for_most_heat=best.beats(lean)))
            yield lean

    def polished(self, variant: Variant) -> Variant:
        """With an approach of its own for each unit that is worked harder, and with idle units put to use."""
        if not variant.project.is_for_most_heat:
            start = variant
            for name in self._worked_harder(variant):
                variant = self._eased(variant, [name])
            variant = variant if variant is start else self._lean(variant)
        for network in self._with_idle_units_reused(structure.in_service(variant.network)):
            if (project := self.project(network)) and (reused := Variant(network, {}, project)).beats(variant):
                variant = reused._replace(project=replace(project, eased_to=variant.project.eased_to))
        return variant

    def loaded(self, network: Network, streams: Collection[str], approaches: Mapping[str, float]) -> Network | None:
        """At the loads that cost least to run. Only the part of the network that has those streams is changed."""
        part = structure.part_with(network, streams)
        idle = {each.name for each in part.exchangers if not each.duty}
        prices = self.tariff.prices(part)
        optimised = part.exchangers and self.optimiser.optimised(
            part, prices, wanted=idle, near_today=True, approaches=approaches
        )
        return structure.with_part(network, optimised) if optimised else None

    def at_best_loads(
        self, network: Network, streams: Collection[str], approaches: Mapping[str, float]
    ) -> Variant | None:
        loaded = self.loaded(network, streams, approaches)
        if not loaded or not (project := self.project(loaded)):
            return None
        least = min(approaches.values(), default=0.0)
        return Variant(
            loaded, approaches, replace(project, eased_to=least if least > self.spec.approach_to_try else None)
        )

    def _eased(self, variant: Variant, names: Collection[str]) -> Variant:
        """With those units at the approach that leaves most money. An old unit is never asked for more than it has."""
        today = self.estimator.today.unit
        most = {name: (today[name].approach if name in today else None) or math.inf for name in names}
        asked = (times * self.spec.approach_to_try for times in _APPROACHES)
        ladder = dict.fromkeys(tuple(min(approach, most[name]) for name in names) for approach in asked)
        best, last = variant, None
        for rung in ladder if names and variant.project.net_saving is not None else ():
            approaches = {**variant.approaches, **dict(zip(names, rung, strict=True))}
            trial = self.at_best_loads(variant.network, variant.project.streams, approaches)
            if trial is None or not saves(trial.project) or (last and last.beats(trial)):
                break
            best, last = trial if trial.beats(best) else best, trial
        return best

    def _worked_harder(self, variant: Variant) -> list[str]:
        """The new units, and the old ones that grow."""
        today, grown = self.estimator.today.unit, {each.name for each in variant.project.exchangers if each.added_area}
        in_use = (each.name for each in variant.network.exchangers if each.duty)
        return [name for name in in_use if name not in today or name in grown]

    def _lean(self, variant: Variant) -> Variant:
        """Less each change that does not pay for itself, the worst first. A project of one change is left whole."""
        while (changes := variant.project.structural_changes) > 1:
            streams, approaches = variant.project.streams, variant.approaches
            trials = filter(None, (self.at_best_loads(each, streams, approaches) for each in self._undone(variant)))
            leaner = [trial for trial in trials if trial.project.structural_changes < changes and saves(trial.project)]
            least = -math.inf if has_a_trifle(variant.project) else variant.net - _WORTH_A_CHANGE * abs(variant.net)
            if not leaner or (best := max(leaner, key=lambda each: each.net)).net < least:
                break
            variant = best
        return variant

    def _undone(self, variant: Variant) -> Iterator[Network]:
        """Without one new unit, or with one heater or cooler back on its utility."""
        network, today = variant.network, {each.name: each for each in self._today.exchangers}
        for unit in (each for each in network.exchangers if each.duty):
            old = today.get(unit.name)
            if old is None:
                yield structure.dropping(network, {unit.name})
            elif self.spec.role(old) != "match" and (old.hot, old.cold) != (unit.hot, unit.cold):
                yield replace(network, exchangers=tuple(old if each is unit else each for each in network.exchangers))

    def _with_idle_units_reused(self, network: Network) -> Iterator[Network]:
        """Only where that takes no more changes."""
        while True:
            most = len(changes_between(self._today, network))
            reused = (with_stand_in(network, new, old, self.spec) for new, old in stand_ins(network, self.spec))
            better = next((each for each in reused if len(changes_between(self._today, each)) <= most), None)
            if better is None:
                return
            yield (network := better)


def has_a_trifle(project: Project) -> bool:
    matches = (project.rating.unit[each.unit] for each in project.changes if each.kind in ("new match", "re-pipe"))
    return any(unit.role == "match" and unit.duty < _SMALLEST_MATCH * project.heating_saved for unit in matches)


def saves(project: Project) -> bool:
    """Before its power is paid for. With no price, any heat will do."""
    saved = project.utilities_saved.cost
    return saved > 0 if saved else project.heating_saved + project.cooling_saved > 0
