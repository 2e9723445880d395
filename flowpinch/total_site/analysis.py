"""The total site, from several files or the zones of one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from flowpinch.adapters import study_file
from flowpinch.adapters.in_memory import PlantInput
from flowpinch.adapters.reading import ReadOptions
from flowpinch.adapters.source import FilePath, Source
from flowpinch.analysis import Analysis
from flowpinch.batching import folders
from flowpinch.economics import defaults
from flowpinch.economics.schemes import Baseline
from flowpinch.economics.terms import MachineTerms, Subject
from flowpinch.model.errors import InputError
from flowpinch.model.findings import Finding, worst_first
from flowpinch.model.study import Mixing
from flowpinch.model.table import Table
from flowpinch.model.wording import counted
from flowpinch.networks.rating import Rating
from flowpinch.networks.retrofit.instructions import Instructions
from flowpinch.networks.retrofit.projects import Project
from flowpinch.report.further import Reported
from flowpinch.report.outline import Outline, Section
from flowpinch.report.study import provenance
from flowpinch.total_site import report
from flowpinch.total_site.plants import SitePlants, plants
from flowpinch.total_site.results import ProjectPackage, SiteProject, SiteResults
from flowpinch.total_site.road_map import ProjectOption, road_map
from flowpinch.total_site.targeting import SiteTargeting
from flowpinch.total_site.utility_system import Usage

MOST_ZONES = 200
"""More than the largest sites have. It refuses a zone column that holds something else, such as tags."""


@dataclass(frozen=True, repr=False)
class Site(SiteResults, Reported):
    """Zones that share their utilities. Heat is in kW and temperatures in °C."""

    _sources: tuple[Source, ...]

    def to_dict(self) -> dict[str, Any]:
        """What `flowpinch site --json` prints."""
        return report.document(self)

    @property
    def sources(self) -> tuple[Source, ...]:
        return self._sources

    def brief_outline(self) -> Outline:
        largest = max((level.used + level.raised for level in self.site.levels), default=None)
        return Outline(self.name, "total site", [report.section(self)], largest, kind="Total site")

    def full_outline(self) -> Outline:
        basis = Section("basis", "Basis", [provenance(("File", source) for source in self.sources)])
        return replace(self.brief_outline(), subtitle="", sections=[report.section(self), basis])

    def __repr__(self) -> str:
        heats = f"{self.site.hot_utility:.6g} kW hot and {self.site.cold_utility:.6g} kW cold"
        return f"<Site of {len(self.zones)} zones: {heats}>"


def site(
    files: PlantInput | Iterable[PlantInput],
    dt_min: float | str | None = None,
    *,
    study: FilePath | Mapping[str, Any] | None = None,
    mixing: Mixing | None = None,
    tolerance: float | str | None = None,
    read: ReadOptions | None = None,
    road_map: bool = True,
) -> Site:
    """Target several plants, or the zones of one table, as one site. Raises InputError if they can't be used.

    `files` may be folders, patterns or models too. The other arguments are as for `analyse`, and hold for every plant.
    """
    reading = study_file.read({} if study is None else study)
    paths = folders.named(files, reading.source, read)
    _refuse_too_many(len(paths))
    found = plants(paths, reading, {"dt_min": dt_min, "mixing": mixing, "tolerance": tolerance}, read)
    terms = found.terms
    zones = {
        zone: Baseline(streams, terms.stated, analysis.problem.dt_min)
        for plant, analysis in found.analyses.items()
        for zone, streams in found.zones(plant).items()
    }
    _refuse_too_many(len(zones))
    machines = MachineTerms(reading.study, terms.costing.law, has_own_prices="prices" not in terms.assumptions)
    findings = list(_of_the_plants(found))
    try:
        targeting = SiteTargeting(zones, terms.utilities, machines)
        packages = _road_map(found, targeting, findings) if road_map else None
    except InputError as error:
        raise error.in_file(reading.file) from None
    subjects: list[Subject] = ["power", "fuel", "boiler"]
    subjects += ["heat_pump"] if any(p.number is None for each in packages or () for p in each.projects) else []
    findings += (*targeting.findings(), *machines.findings(*subjects))
    sources = (each for analysis in found.analyses.values() for each in (analysis.source, analysis.study_source))
    return Site(
        name=next(iter(found.analyses.values())).name if len(paths) == 1 else f"{len(paths)} plants",
        currency=terms.currency,
        verdicts={plant: analysis.verdict for plant, analysis in found.analyses.items() if analysis.verdict},
        zones=targeting.zones(),
        source=targeting.profile("hot"),
        sink=targeting.profile("cold"),
        site=targeting.balance,
        best_mains=targeting.best_mains(),
        road_map=packages,
        payback=reading.study.costs.payback or defaults.PAYBACK,
        assumptions=terms.assumptions | machines.assumptions(*subjects) | dict(_of_the_mains(targeting)),
        findings=Table(worst_first(findings)),
        _sources=tuple(dict.fromkeys(filter(None, (*sources, reading.source)))),
    )


def _refuse_too_many(zones: int) -> None:
    if zones > MOST_ZONES:
        raise InputError(f"There are {zones} zones or files, and a site may have {MOST_ZONES}. Join the smallest.")


def _of_the_mains(targeting: SiteTargeting) -> Iterator[tuple[str, str]]:
    study, mains = targeting.system.terms.study, [level.name for level in targeting.balance.levels if level.pressure]
    if not study.utilities or {name for name, each in study.utilities.items() if each.type == "steam"} != set(mains):
        yield "steam mains", f"{', '.join(mains) or 'None'}, by their names and temperatures."
    if mains and "cogeneration" not in study.site.model_fields_set:
        efficiency = f"{study.steam_turbine.efficiency:.0%}"
        yield "cogeneration", f"The boiler's steam reaches each main through a turbine, {efficiency} isentropic."


def _of_the_plants(found: SitePlants) -> Iterator[Finding]:
    """A plant's utilities are judged zone by zone instead."""
    for plant, analysis in found.analyses.items():
        own = [each for each in analysis.findings if each not in analysis.economics.findings]
        yield from (replace(each, subject=f"{plant}: {each.subject}") for each in own if each.level == "error")
        if warnings := sum(each.level == "warning" for each in own):
            message = f"Its own analysis has {counted(warnings, 'warning')}. `flowpinch review` lists them."
            yield Finding("plant-warnings", "warning", plant, message)
        zoned = [stream for stream in analysis.streams if stream.zone]
        if 0 < len(zoned) < len(analysis.streams):
            message = f"{len(analysis.streams) - len(zoned)} of its streams have no zone, and are taken as one more."
            yield Finding("no-zone", "warning", plant, message)


def _road_map(found: SitePlants, targeting: SiteTargeting, findings: list[Finding]) -> Table[ProjectPackage]:
    """A plant with a network starts from what it uses today. A zone with none starts from its targets."""
    today, options = targeting.others, []
    for plant, analysis in found.analyses.items():
        try:
            if analysis.existing:
                usage, projects = _retrofit(plant, analysis, found)
                today += usage
                options.append(projects)
                continue
        except InputError as error:
            findings.append(Finding("no-road-map", "warning", plant, f"It has no projects, as {error.faults[0]}"))
        for zone in found.zones(plant):
            today += targeting.usage(zone)
            options.append(list(targeting.heat_pump(zone)))
    if targeting.system.balance(today).bill.cost is None:
        message = (
            "There is no road map, as what the site uses today can't be priced. Add a utility for every heater and "
            "cooler."
        )
        findings.append(Finding("no-road-map", "warning", "road map", message))
        return Table()
    return road_map(options, today, targeting.system)


def _retrofit(plant: str, analysis: Analysis, found: SitePlants) -> tuple[Usage, list[ProjectOption]]:
    retrofit, zones = analysis.projects(), {stream.name: stream.zone for stream in analysis.as_built.streams}

    def usage(rating: Rating) -> Usage:
        return Usage.of((load for unit in rating.exchangers for load in unit.loads), found.terms.utilities)

    def keeps_to_its_zones(project: Project) -> bool:
        units = (project.rating.unit[change.unit].exchanger for change in project.changes)
        return all(len({zones[side] for side in (each.hot, each.cold) if side in zones}) == 1 for each in units)

    today = usage(retrofit.existing)
    return today, [
        ProjectOption(
            SiteProject(plant, Instructions(project, retrofit).title(), project.number, project.capital),
            usage(project.rating) - today + Usage(power=project.power),
            project.independent_of,
        )
        for project in retrofit.projects
        if project.capital is not None and keeps_to_its_zones(project)
    ]
