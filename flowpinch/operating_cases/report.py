"""The operating cases of a plant, as an outline and as JSON."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from flowpinch.model.quantities import ROUGH, Dimension, figure, say
from flowpinch.model.table import Json
from flowpinch.model.wording import counted, money, some_of
from flowpinch.operating_cases.results import CaseResults, OperatingCase, YearlyProject
from flowpinch.pinch import report as pinch
from flowpinch.report import result_json
from flowpinch.report.display import DisplayUnit
from flowpinch.report.outline import (
    COUNT,
    RATIO,
    Blocks,
    Cell,
    Column,
    Detail,
    KeyFigures,
    Medium,
    Paragraph,
    Row,
    Section,
    Steps,
    Tabulation,
    a_year,
    chapter,
    in_currency,
    payback_columns,
)
from flowpinch.report.study import batch_process
from flowpinch.version import __version__

_YEARLY_HEAT = DisplayUnit("MWh a year", precision=ROUGH)
_MOST_ROWS = 10
"""Offenders or projects on the terminal."""
_MOST_ACROSS = 4
"""Cases that get a column each on the terminal."""


def section(found: CaseResults) -> Section:
    assumed = {term: words for case in found.cases for term, words in case.analysis.economics.assumptions.items()}
    assumed.pop("hours", None)
    if "prices" in assumed:
        assumed["prices"] = f"Typical prices in {_currency(found)}, for the hours of each case."
    rest = chapter("cases", "Operating cases", _blocks(found), found.findings, assumed)
    return rest._replace(blocks=[Paragraph(list(_in_words(found))), *rest.blocks])


def _currency(found: CaseResults) -> str:
    return found.cases[0].analysis.economics.currency


def _blocks(found: CaseResults) -> Blocks:
    currency, year = _currency(found), found.year
    yield _cases(found.cases, currency)
    figures = (
        (Column("Heating", _YEARLY_HEAT), year.heating, year.heating_target),
        (Column("Cooling", _YEARLY_HEAT), year.cooling, year.cooling_target),
        (Column("Utilities", a_year(currency)), year.cost, year.target_cost),
    )
    yield KeyFigures("The year", ("Now", "Target", "Saving"), [(column, _compared(*pair)) for column, *pair in figures])
    yield _offenders(found)
    yield from _projects(found.projects or (), currency)
    for case in found.cases:
        yield from batch_process(case.analysis)
        own = *pinch.pinches(case.analysis.targets), pinch.penalties(case.analysis.targets, case.analysis.existing)
        yield Detail(
            case.name, [replace(each, sheet="", anchor="") if isinstance(each, Tabulation) else each for each in own]
        )


def _compared(now: float | None, target: float | None) -> Sequence[Cell]:
    return now, target, None if now is None or target is None else pinch.saved(now, target)


def _in_words(found: CaseResults) -> Iterator[str]:
    year, hours = found.year, figure(sum(case.hours for case in found.cases))
    span = f"Over {hours} hours in {counted(len(found.cases), 'case')}"
    if year.heating is None:
        yield f"{span}, these streams need at least {ROUGH(year.heating_target or 0.0)} MWh of heating."
        yield from ["One network must serve them all, and may not reach every target."] if found.cases[1:] else []
        return
    yield f"{span}, the plant uses {ROUGH(year.heating)} MWh of heating, and needs {ROUGH(year.heating_target or 0.0)}."
    grades = {case.name: case.analysis.verdict.grade for case in found.cases if case.analysis.verdict}
    if unreliable := [name for name, grade in grades.items() if grade == "unreliable"]:
        yield f"Do not rely on these figures until the errors in {some_of(unreliable)} are settled."
        return
    if year.firm_saving:
        yield f"With each case at its target, the firm saving is {money(year.firm_saving, _currency(found))} a year."
    if always := [each.unit for each in found.offenders if each.in_every_case and found.cases[1:]]:
        yield f"{some_of(always, 5)} {'waste' if always[1:] else 'wastes'} heat in every case."
    if doubtful := [name for name, grade in grades.items() if grade == "check"]:
        yield f"There are doubts to settle in {some_of(doubtful)}; `flowpinch analyse` on that case lists them."


def _cases(cases: Sequence[OperatingCase], currency: str) -> Tabulation:
    has_a_network = any(case.analysis.existing for case in cases)
    today = Medium.TERMINAL if has_a_network else Medium.WORKBOOK
    columns = (
        Column("Case"),
        Column("Hours", RATIO),
        Column("Heating now", Dimension.HEAT, shown_from=today),
        Column("Heating target", Dimension.HEAT),
        Column("Cooling now", Dimension.HEAT, shown_from=max(today, Medium.PAGE)),
        Column("Cooling target", Dimension.HEAT),
        Column("Pinch, shifted", Dimension.TEMPERATURE),
        Column("Firm saving", a_year(currency), shown_from=today),
        Column("Verdict", shown_from=today, is_label=True),
    )

    def row(case: OperatingCase) -> Row:
        targets, existing, verdict = case.analysis.targets, case.analysis.existing, case.analysis.verdict
        heating, cooling = (existing.hot_utility, existing.cold_utility) if existing else (None, None)
        heats = heating, targets.hot_utility, cooling, targets.cold_utility
        shifted = targets.pinches[0].shifted if targets.pinches else "none"
        return Row((case.name, case.hours, *heats, shifted, case.year.firm_saving, verdict.grade if verdict else None))

    return Tabulation("The cases", columns, list(map(row, cases)), sheet="Cases")


def _offenders(found: CaseResults) -> Tabulation:
    medium = Medium.PAGE if found.cases[_MOST_ACROSS:] else Medium.TERMINAL
    columns = (
        Column("Unit"),
        *(Column(case.name, Dimension.HEAT, shown_from=medium) for case in found.cases),
        Column("In all", _YEARLY_HEAT),
        Column("Cost", a_year(_currency(found))),
        Column("In every case"),
    )
    rows = [
        Row(
            (e.unit, *(kW or None for kW in e.penalties.values()), e.heat, e.cost, "yes" if e.in_every_case else "no"),
            weight=abs(e.heat),
        )
        for e in found.offenders
    ]
    return Tabulation("Where the excess goes", columns, rows, _MOST_ROWS, "smaller ones", sheet="Offenders")


def _projects(projects: Sequence[YearlyProject], currency: str) -> Blocks:
    saving, co2, capital, payback = payback_columns(currency)
    columns = (
        *(Column("", COUNT), Column("What"), Column("Heating saved", _YEARLY_HEAT)),
        *(saving, co2._replace(shown_from=Medium.PAGE), capital, payback, Column("NPV", in_currency(currency))),
    )

    def row(project: YearlyProject) -> Row:
        title, worth = project.title + " (conditional)" * bool(project.conditions), project.money
        years, value = (worth.payback, worth.net_present_value) if worth else (None, None)
        return Row((project.number, title, project.heating_saved, *project.saving, project.capital, years, value))

    yield Tabulation(
        "Projects for the year, by net present value (NPV)",
        columns,
        list(map(row, projects)),
        _MOST_ROWS,
        "projects",
        sheet="Projects",
    )
    yield Paragraph(["They are alternatives, and their savings do not add up."] if projects[1:] else [], "aside")
    for project in projects:
        is_best = project is projects[0]
        yield Detail(
            say("Project {}. {}", project.number, project.title), list(_sheet(project, currency)), is_best, is_best
        )


def _sheet(project: YearlyProject, currency: str) -> Blocks:
    yield Paragraph([say("To settle first: {}", each.question) for each in project.conditions], "caution")
    yield Steps(project.instructions)
    columns = (
        *(Column(title) for title in ("Unit", "Sized for")),
        Column("Duty", Dimension.HEAT),
        Column("Area", Dimension.AREA),
        Column("Capital", in_currency(currency)),
    )
    rows = [
        Row(
            (
                unit.name + ", more area" * bool(unit.duty_before and unit.added_area and not unit.is_replaced),
                case,
                unit.duty,
                unit.added_area or None,
                unit.capital,
            )
        )
        for unit, case in project.purchases
    ]
    yield Tabulation("To buy", columns, rows)
    heats = (Column(title, Dimension.HEAT) for title in ("Heating saved", "Cooling saved", "Steam raised"))
    rows = [Row((*each[:3], each.steam_raised or None, each.saving.cost)) for each in project.ratings]
    yield Tabulation("In each case", (Column("Case"), *heats, Column("Saving", a_year(currency))), rows)


def document(found: CaseResults) -> Json:
    return {
        "format": "flowpinch-cases/1",
        "flowpinch_version": __version__,
        "name": found.name,
        "currency": _currency(found),
        "cases": [case.row() | {"result": result_json.document(case.analysis, brief=True)} for case in found.cases],
        "year": found.year.row(),
        "offenders": found.offenders.rows(),
        "projects": None if found.projects is None else list(map(_project_document, found.projects)),
        "findings": found.findings.rows(),
    }


def _project_document(project: YearlyProject) -> Json:
    return {
        **project.row(),
        "instructions": list(project.instructions),
        "conditional": [each.row() for each in project.conditions],
        "rework": project.purchases.rows(),
        "cases": project.ratings.rows(),
    }
