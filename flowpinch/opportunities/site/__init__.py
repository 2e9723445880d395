"""The total site: each zone at its targets, joined to the others by the utilities alone."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from flowpinch.costing.machines import MachineTerms
from flowpinch.model.curve import Kind, Point
from flowpinch.model.figures import celsius, kilowatts
from flowpinch.model.findings import Finding
from flowpinch.model.problem import Utility
from flowpinch.model.table import Table
from flowpinch.model.total_site import SiteBalance, SiteProject, Zone
from flowpinch.opportunities.boiler_house import is_steam
from flowpinch.opportunities.heat_pumps import Finder
from flowpinch.opportunities.site import mains, profiles
from flowpinch.opportunities.site.road_map import Option
from flowpinch.opportunities.site.system import UtilitySystem
from flowpinch.opportunities.site.usage import Usage
from flowpinch.pinch.baseline import Baseline


class Targeter:
    """Each zone has the utilities as the user gave them. `priced` are the same ones, with their gaps filled."""

    def __init__(self, zones: Mapping[str, Baseline], priced: Sequence[Utility], terms: MachineTerms) -> None:
        self._zones, self._priced = zones, tuple(priced)
        self._mains = [each for each in priced if is_steam(each, terms.study)]
        self.system = UtilitySystem(priced, frozenset(main.name for main in self._mains), terms)
        self.others = profiles.other_users(terms.study, self._mains)

    def zones(self) -> Table[Zone]:
        return Table(Zone(name, each.targets, Table(each.placement.loads())) for name, each in self._zones.items())

    def profile(self, kind: Kind) -> tuple[Point, ...]:
        return profiles.profile(list(self._zones.values()), kind, self._mains, self.others)

    @cached_property
    def balance(self) -> SiteBalance:
        return self.system.balance(sum(map(self.usage, self._zones), self.others))

    def best_mains(self) -> SiteBalance | None:
        return mains.best_mains(list(self._zones.values()), self.system, self.others, self.balance)

    def usage(self, zone: str) -> Usage:
        return self._usage(self._zones[zone])

    def heat_pump(self, zone: str) -> Iterator[Option]:
        """If one pays at the zone's own prices."""
        baseline = self._zones[zone]
        if pump := Finder(replace(baseline, utilities=self._priced), self.system.terms).paying():
            (machine,) = pump.machines
            lift = f"from {celsius(machine.evaporating)} to {celsius(machine.condensing)}"
            title = f"A heat pump of {kilowatts(machine.heat_given)} on {machine.refrigerants[0]}, {lift}"
            change = self._usage(baseline.changed(pump.streams)) - self._usage(baseline) + Usage(power=pump.power)
            yield Option(SiteProject(zone, title, None, pump.capital), change)

    def findings(self) -> Iterator[Finding]:
        for name, zone in self._zones.items():
            unmet = {"hot": zone.placement.unmet_heating, "cold": zone.placement.unmet_cooling}
            for extreme, heat in ((each, heat) for each, heat in unmet.items() if heat):
                message = (
                    f"No utility is {extreme} enough for {kilowatts(heat)} of it, so the site has no cost. Add one."
                )
                yield Finding("utility-shortfall", "error", name, message)
        if len(self._zones) == 1:
            message = "There is only one zone. Give several files, or a table with a zone column."
            yield Finding("one-zone", "info", "site", message)
        if not any(each.kind == "both" for each in self._priced):
            message = "No utility can be raised, so no heat passes between zones. Give a steam main raised = true."
            yield Finding("nothing-raised", "info", "site", message)
        if spare := [level for level in self.balance.levels if level.surplus and level.pressure]:
            surplus, names = kilowatts(sum(each.surplus for each in spare)), ", ".join(each.name for each in spare)
            message = f"{surplus} is raised that nobody needs, so saving steam at or below this level saves nothing."
            yield Finding("surplus-steam", "info", names, message)

    def _usage(self, baseline: Baseline) -> Usage:
        return Usage.of(baseline.placement.loads(), self._priced)
