"""Several operating cases of one plant, as Python users hold them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from flowpinch.adapters import study_file
from flowpinch.adapters.in_memory import Given, InMemory, PlantInput, read_plant
from flowpinch.adapters.reading import ReadOptions, cases_in
from flowpinch.adapters.source import FilePath, Source
from flowpinch.analysis import analysed
from flowpinch.batching import folders
from flowpinch.economics import defaults
from flowpinch.model.errors import InputError, nearest
from flowpinch.model.findings import Finding, worst_first
from flowpinch.model.names import folded, unique
from flowpinch.model.problem import HOW_READ
from flowpinch.model.quantities import TWO_FIGURES, figure, say
from flowpinch.model.study import HOURS_IN_A_YEAR, Mixing, Study
from flowpinch.model.table import Json, Table
from flowpinch.model.wording import some_of
from flowpinch.networks.analysis import planner_for, proposed
from flowpinch.operating_cases import report
from flowpinch.operating_cases.projects import PlannedCase, yearly_projects
from flowpinch.operating_cases.results import CaseResults, OperatingCase, Year, YearlyProject, offenders
from flowpinch.report.further import Reported
from flowpinch.report.outline import Outline, Section
from flowpinch.report.study import provenance

MOST_CASES = 24
"""Each case's projects are tried in every other, so the work grows with the square of their number."""

Hours = Mapping[str, float] | Sequence[float]


@dataclass(frozen=True, repr=False)
class Cases(CaseResults, Reported):
    """One plant over a year. Heat is in kW for a case, and in MWh for the year."""

    @property
    def sources(self) -> tuple[Source, ...]:
        return tuple(dict.fromkeys(source for case in self.cases for source in case.analysis.sources))

    def to_dict(self) -> Json:
        """What `flowpinch cases --json` prints."""
        return report.document(self)

    def brief_outline(self) -> Outline:
        largest = max((case.analysis.largest_duty or 0.0 for case in self.cases), default=None)
        return Outline(self.name, "operating cases", [report.section(self)], largest, kind="Operating cases")

    def full_outline(self) -> Outline:
        basis = Section("basis", "Basis", [provenance(("File", source) for source in self.sources)])
        return replace(self.brief_outline(), subtitle="", sections=[report.section(self), basis])

    def __repr__(self) -> str:
        return f"<Cases of {self.name!r}: {', '.join(case.name for case in self.cases)}>"


class _Listed(NamedTuple):
    name: str
    path: Given
    period: str | None
    hours: float | None


def cases(
    files: PlantInput | Iterable[PlantInput],
    dt_min: float | str | None = None,
    *,
    hours: Hours | None = None,
    study: FilePath | Mapping[str, Any] | None = None,
    mixing: Mixing | None = None,
    tolerance: float | str | None = None,
    read: ReadOptions | None = None,
    emat: float | str | None = None,
    projects: bool = True,
) -> Cases:
    """Study several files or models of one plant, or the periods of one table. Raises InputError if they can't be used.

    `hours` are those of each case in a year, by its name or in order. They overrule the study's, and those the table's.
    The other arguments are as for `analyse`, and hold for every case.
    """
    reading = study_file.read({} if study is None else study)
    paths = folders.named(files, reading.source, read)
    listed = _listed(paths, read)
    timed, findings = _hours(listed, hours, reading.study)
    options, found = {"dt_min": dt_min, "mixing": mixing, "tolerance": tolerance}, []
    for each, its_hours in zip(listed, timed, strict=True):
        own = {**(read or {}), **({"case": each.period} if each.period else {})}
        plant = read_plant(each.path, own, among_others=len(paths) > 1)
        found.append(OperatingCase(each.name, its_hours, analysed(*plant, reading, options)))
    findings += (*_of_the_cases(found), *_unlike(found))
    ranked = _projects(found, emat, findings) if projects and all(case.analysis.existing for case in found) else None
    return Cases(
        name=found[0].analysis.name if len(paths) == 1 else some_of((case.name for case in found), 4),
        cases=Table(found),
        year=Year.of(found),
        offenders=Table(sorted(offenders(found), key=lambda each: -each.heat)),
        projects=ranked,
        findings=Table(worst_first(findings)),
    )


def _listed(paths: Sequence[Given], read: ReadOptions | None) -> list[_Listed]:
    found: list[_Listed] = []
    for path in paths[: MOST_CASES + 1]:
        if isinstance(path, InMemory):
            found.append(_Listed(path.name, path, None, None))
            continue
        stem = path.stem if [each.stem for each in paths].count(path.stem) == 1 else path.absolute().parent.name
        periods = cases_in(path, read).items()
        found += [_Listed(f"{stem}, {n}" if paths[1:] else n, path, n, hours) for n, hours in periods] or [
            _Listed(stem, path, None, None)
        ]
    if len(found) > MOST_CASES:
        raise InputError(f"There are more than {MOST_CASES} cases. Group those that are alike, and add up their hours.")
    return [each._replace(name=name) for each, name in zip(found, unique(each.name for each in found), strict=True)]


def _hours(listed: Sequence[_Listed], given: Hours | None, study: Study) -> tuple[list[float], list[Finding]]:
    names = {folded(each.name): each.name for each in listed}
    if given is not None and not isinstance(given, Mapping):
        if len(given) != len(listed):
            raise InputError(f"--hours needs a figure for each of {some_of(names.values(), 8)}, or else NAME=HOURS.")
        given = dict(zip(names, given, strict=True))
    hours = {folded(each.name): each.hours for each in listed}
    for name, amount in (*((name, entry.hours) for name, entry in study.cases.items()), *(given or {}).items()):
        key = folded(name) if folded(name) in names else folded(Path(name).stem)
        if key not in names:
            raise InputError(f'Hours are given for "{name}", but no case is called so. {nearest(name, names.values())}')
        hours[key] = amount
    if all(amount is None for amount in hours.values()):
        share = (study.costs.hours or defaults.HOURS) / len(listed)
        message = f"Each case is taken to run for {figure(share)} hours a year. Give their own with --hours NAME=HOURS."
        return [share] * len(listed), [Finding("cases-hours", "warning" if listed[1:] else "info", "hours", message)]
    if lacking := [names[key] for key, amount in hours.items() if amount is None or not amount > 0]:
        raise InputError(f'Give hours above zero for {some_of(lacking, 8)}, as in --hours "{lacking[0]}=4000".')
    if (whole := math.fsum(amount or 0.0 for amount in hours.values())) > HOURS_IN_A_YEAR:
        raise InputError(f"The cases add up to {whole:,.0f} hours, which is more than a year. Correct their hours.")
    return [amount or 0.0 for amount in hours.values()], []


def _of_the_cases(found: Sequence[OperatingCase]) -> Iterator[Finding]:
    """What every case has is said once."""
    own = [[each for each in case.analysis.findings if each.level != "info" or each.code == HOW_READ] for case in found]
    for case, findings in zip(found, own, strict=True):
        for each in findings:
            is_common = all(each in others for others in own)
            yield each if is_common else replace(each, subject=f"{case.name}: {each.subject}")


def _unlike(found: Sequence[OperatingCase]) -> Iterator[Finding]:
    """Cases are laid over each other by the names of their streams and units."""
    first, *others = ({stream.name for stream in case.analysis.as_built.streams} for case in found)
    for case, streams in zip(found[1:], others, strict=True):
        if 2 * len(streams & first) < min(len(streams), len(first)):
            message = f"Few of its streams have the names that they have in {found[0].name}. Is it the same plant?"
            yield Finding("cases-differ", "warning", case.name, message)
    approaches = {case.analysis.targets.dt_min for case in found}
    if len(approaches) > 1:
        yield Finding(
            "cases-differ", "warning", "minimum approach", "It differs between the cases. Give one with --dt-min."
        )


def _projects(
    found: Sequence[OperatingCase], emat: float | str | None, findings: list[Finding]
) -> Table[YearlyProject]:
    planners = [planner_for(case.analysis, emat) for case in found]
    planned = [PlannedCase(case, each, proposed(each)) for case, each in zip(found, planners, strict=True)]
    every = yearly_projects(planned)
    for own in planned:
        fouled = (each for each in own.found.findings if each.code == "fouled")
        findings += (replace(each, subject=f"{own.case.name}: {each.subject}") for each in fouled)
    paying = [each for each in every if each.net_saving is None or each.net_saving > 0]
    payback = every[0].money.payback if every and every[0].money else None
    if not paying and payback:
        message = say(
            'No project repays its capital over the year. The nearest is "{}", which would pay back in {} years.',
            every[0].title,
            TWO_FIGURES(payback),
        )
        findings.append(Finding("none-pays", "warning", "retrofit", message))
    elif not paying:
        findings.append(
            Finding("no-projects", "info", "retrofit", "No case has a project that works in all of them and pays.")
        )
    return Table(replace(each, number=number) for number, each in enumerate(paying, 1))
