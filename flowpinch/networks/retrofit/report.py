"""Retrofit projects, as an outline and as JSON: their ranking, and a sheet for each."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from flowpinch.adapters.problem_json import stream_document
from flowpinch.model.bill import known_sum
from flowpinch.model.quantities import TWO_FIGURES, Dimension, joined, kelvins, kilowatts, kilowatts_of_power, say
from flowpinch.model.table import Json
from flowpinch.model.wording import money, some_of
from flowpinch.networks.rating import Rating
from flowpinch.networks.report import grid, rating_document
from flowpinch.networks.retrofit.instructions import Instructions
from flowpinch.networks.retrofit.projects import CAPITAL_RANGE, CLASS_OF_ESTIMATE, Project, RetrofitResults, Rework
from flowpinch.networks.structure import part_with
from flowpinch.report.figures.trade_offs import Option, options_chart
from flowpinch.report.outline import (
    COUNT,
    Blocks,
    Cell,
    Column,
    Detail,
    Drawings,
    Facts,
    Heading,
    Medium,
    OnThePage,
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
from flowpinch.report.result_json import heading
from flowpinch.result import Result

_ROUND_OFF = 1e-7
"""Of the largest utility load. Less is the precision of optimised loads."""
_MOST_RANKED = 10
"""On the terminal, so that the best project's sheet stays within reach of the ranking."""


def retrofit_section(found: RetrofitResults, result: Result, shown: Project | None = None) -> Section:
    uses_power = any(project.power for project in found.projects)
    assumed = result.machine_terms.assumptions("power") if uses_power else {}
    return chapter("projects", "Retrofit projects", _retrofit(found, result, shown), found.findings, assumed)


def _retrofit(found: RetrofitResults, result: Result, shown: Project | None) -> Blocks:
    if found.existing.units:
        approach = kelvins(result.targets.dt_min if found.emat is None else found.emat)
        yield Heading("The network today")
        yield Paragraph([*_retrofit_words(found), say("In a project, no exchanger comes closer than {}.", approach)])
    if projects := [each for each in (*found.projects, found.redesign) if each]:
        yield from _ranking(projects, found, result)
        shown = shown or next(iter(found.projects), None)
        for project in projects:
            title = (f"Project {project.number}. " if project.number else "") + Instructions(project, found).title()
            yield Detail(title, list(_sheet(project, found, result)), project is shown, project is shown)
    circuits = [(kind, ", ".join(each)) for kind, of in (("Loop", found.loops), ("Path", found.paths)) for each in of]
    if circuits:
        yield Detail("Loops and heat-load paths", [Facts("", circuits)])


def _ranking(projects: Sequence[Project], found: RetrofitResults, result: Result) -> Blocks:
    currency = result.economics.currency
    saving, co2, capital, payback = payback_columns(currency)
    columns = (
        *(Column("", COUNT), Column("What"), Column("Heating saved", Dimension.HEAT)),
        *(saving, co2._replace(shown_from=Medium.PAGE), capital, payback),
        Column("NPV", in_currency(currency)),
    )

    def row(project: Project) -> Row:
        title = Instructions(project, found).title() + " (conditional)" * bool(project.conditions)
        money = *project.saving, project.capital, project.payback, project.net_present_value
        return Row((project.number, title, project.heating_saved, *money), weight=project is found.redesign)

    yield Tabulation(
        "Projects, by net present value (NPV)", columns, list(map(row, projects)), _MOST_RANKED, "projects"
    )
    caution = "They are alternatives. Savings are from today's plant, and add up only where two are independent."
    more = "On the terminal, --choice shows another's sheet, and --all shows every one."
    yield Paragraph([caution, more] if projects[1:] else [], "aside")
    options = [
        Option(str(project.number or "Redesign"), project.capital, project.saving.cost)
        for project in projects
        if project.capital is not None and project.saving.cost is not None
    ]
    if options:
        yield Drawings([lambda _: options_chart(options, currency, result.appraisal.payback)])


def _sheet(project: Project, found: RetrofitResults, result: Result) -> Blocks:
    """All that an estimator needs of one project."""
    currency = result.economics.currency
    yield Paragraph(list(_project_words(project, currency)))
    yield Paragraph([say("To settle first: {}", each.question) for each in project.conditions], "caution")
    yield Steps(Instructions(project, found).steps())
    yield from _before_and_after(project, found.existing, currency)
    yield _process_data(project)
    yield _to_buy(project, currency)
    yield _sensitivity(project, currency)
    yield from _grids(project, found, result)


def _project_words(project: Project, currency: str) -> Iterator[str]:
    heats = {"heating": project.heating_saved, "cooling": project.cooling_saved + project.steam_raised}
    least = 1e-6 * max(map(abs, (*heats.values(), project.steam_raised)))
    raised = some_of(unit.exchanger.cold for unit in project.rating.exchangers if unit.raises_a_utility)
    done = [say("raises {} of {}", kilowatts(project.steam_raised), raised)] if project.steam_raised else []
    if saved := [say("{} of {}", kilowatts(heat), what) for what, heat in heats.items() if heat > least]:
        done.append("saves " + joined(saved, " and "))
    done += (say("needs {} more {}", kilowatts(-heat), what) for what, heat in heats.items() if heat < -least)
    yield say("It {}.", joined(done, ", and ") or "uses cheaper utilities")
    if project.saving.cost is not None:
        power = say(", after {} of power", kilowatts_of_power(project.power, TWO_FIGURES)) if project.power else ""
        yield say("That is worth {} a year{}.", money(project.saving.cost, currency), power)
    if project.capital:
        low, high = (share * project.capital for share in CAPITAL_RANGE)
        yield (
            f"It costs {money(project.capital, currency)}. As a class {CLASS_OF_ESTIMATE} estimate, that may be from "
            f"{money(low)} to {money(high)}."
        )
    if others := project.independent_of:
        yield f"It is independent of project{'s' if others[1:] else ''} {', '.join(map(str, others))}."


def _before_and_after(project: Project, today: Rating, currency: str) -> Blocks:
    """The utilities whose loads it changes."""
    before, after = ({(load.name, load.kind): load for load in rating.loads} for rating in (today, project.rating))
    columns = (
        Column("Utility"),
        *(Column(f"Duty {when}", Dimension.HEAT) for when in ("before", "after")),
        *(Column(f"Cost {when}", a_year(currency)) for when in ("before", "after")),
    )
    rows, largest = [], max((load.duty for load in today.loads), default=0.0)
    for key, load in (before | after).items():
        pair = [
            each if each and each.duty > _ROUND_OFF * largest else None for each in (before.get(key), after.get(key))
        ]
        duties, costs = (
            [each.duty if each else 0.0 for each in pair],
            [each.bill.cost if each else 0.0 for each in pair],
        )
        if not math.isclose(*duties, rel_tol=1e-6):
            rows.append(Row((load.name + ", raised" * ((load.bill.cost or 0.0) < 0), *duties, *costs)))
    if project.power:
        rows.append(Row(("more power", None, None, None, project.running.cost)))
    bills = today.bill.cost, known_sum((project.rating.bill.cost, project.running.cost))
    yield Tabulation("Before and after", columns, rows, total=Row(("The whole plant", None, None, *bills)))
    on_paper, counted_on = (today.bill - project.rating.bill).cost, project.utilities_saved.cost
    if on_paper and counted_on and on_paper - counted_on > 0.01 * abs(counted_on):
        reason = "as water or a milder refrigerant may do that cooling already"
        yield Paragraph([f"Of the difference, {money(on_paper - counted_on)} is not counted, {reason}."], "aside")


def _process_data(project: Project) -> Tabulation:
    def side(kind: str) -> Iterator[Column]:
        yield from (Column(f"{kind} {end}", Dimension.TEMPERATURE) for end in ("in", "out"))
        yield Column(f"{kind} side", Dimension.PRESSURE)

    def row(rework: Rework) -> Row:
        states: tuple[Cell, ...] = (None,) * 6
        if rework.design:
            hot, cold = rework.design.sides
            states = hot.hottest, hot.coldest, hot.state.pressure, cold.coldest, cold.hottest, cold.state.pressure
        return Row((rework.name, rework.duty_before or None, rework.duty, *states))

    duties = (Column(f"Duty {when}", Dimension.HEAT) for when in ("before", "after"))
    rows = [row(each) for each in project.exchangers if each.duty or each.duty_before]
    return Tabulation("The units that change", (Column("Unit"), *duties, *side("Hot"), *side("Cold")), rows)


def _to_buy(project: Project, currency: str) -> Tabulation:
    columns = (
        *(Column(title) for title in ("Unit", "Type", "Material")),
        Column("Area now", Dimension.AREA, shown_from=Medium.PAGE),
        Column("Area", Dimension.AREA),
        Column("Shells", COUNT),
        *(Column(f"{side} drop", Dimension.PRESSURE_DROP, shown_from=Medium.PAGE) for side in ("Hot", "Cold")),
        Column("Power", Dimension.POWER, TWO_FIGURES),
        *(Column(title, in_currency(currency)) for title in ("Piping", "Capital")),
    )

    def row(unit: Rework) -> Row:
        bought = unit.bought
        is_added = unit.duty_before and not unit.is_replaced
        name = unit.name + ((", more area" if bought else ", piping") if is_added else "")
        shells = bought.shells or None if bought and bought.area else None
        built = (bought.type, bought.material) if bought else (None, None)
        figures = (each or None for each in (*unit.pressure_drops, unit.power, unit.piping))
        capital = "unknown" if unit.capital is None else unit.capital
        return Row((name, *built, unit.area_before or None, unit.added_area or None, shells, *figures, capital))

    rows = [row(each) for each in project.exchangers if each.capital != 0]
    total = Row(("In all", *[None] * (len(columns) - 2), project.capital)) if rows[1:] else None
    return Tabulation("To buy", columns, rows, total=total)


def _sensitivity(project: Project, currency: str) -> Tabulation:
    saving, _, capital, payback = payback_columns(currency)
    columns = Column("Case"), saving, capital, payback, Column("NPV", in_currency(currency))
    rows = [
        Row(
            (name, each.saving, each.capital, "never" if each.payback is None else each.payback, each.net_present_value)
        )
        for name, each in project.sensitivity().items()
    ]
    return Tabulation("If prices move", columns, rows)


def _grids(project: Project, found: RetrofitResults, result: Result) -> Blocks:
    """Of the streams that the project touches, and those that are matched with them."""
    built = result.as_built.streams
    plants = {
        "Before": (built, found.existing.network),
        "After": (project.streams_after(built), project.rating.network),
    }
    shown = {stream for _, network in plants.values() for stream in part_with(network, project.streams).paths}
    changed = {change.unit for change in project.changes} | {u.name for u in project.exchangers if u.added_area}
    for title, (streams, network) in plants.items():
        problem = replace(result.as_built, streams=tuple(stream for stream in streams if stream.name in shown))
        drawer = grid(problem, network, result.targets, title, changed if title == "After" else ())
        yield OnThePage([Heading(title), Drawings([drawer], is_wide=True)])


def _retrofit_words(found: RetrofitResults) -> Iterator[str]:
    now, pinch = found.existing.hot_utility, found.network_pinch
    yield say(
        "The plant uses {} of heating. Its streams as built need {}.", kilowatts(now), kilowatts(found.heating_target)
    )
    if not found.paths:
        yield "No heat-load path joins a heater to a cooler, so no heating can be saved without a change of structure."
    elif pinch.heating_saved:
        share = pinch.heating_saved / now
        yield say(
            "With no change of structure, more area could save {}, or {:.1%}.", kilowatts(pinch.heating_saved), share
        )
    else:
        yield "More area alone would save no heating."
    if pinch.exchangers:
        yield f"The network pinch is at {', '.join(pinch.exchangers)}: only a change of structure gets past it."


def retrofit_document(found: RetrofitResults, result: Result) -> Json:
    pinch = found.network_pinch
    return {
        **heading("flowpinch-retrofit/1", result),
        "emat_K": found.emat,
        "streams": list(map(stream_document, result.as_built.streams)),
        "existing": {
            "hot_utility_kW": found.existing.hot_utility,
            "cold_utility_kW": found.existing.cold_utility,
            **rating_document(found.existing),
        },
        "hot_utility_target_kW": found.heating_target,
        "loops": [list(loop) for loop in found.loops],
        "paths": [list(path) for path in found.paths],
        "network_pinch": {"heating_saved_kW": pinch.heating_saved, "exchangers": list(pinch.exchangers)},
        "projects": [_project_document(project, found) for project in found.projects],
        "redesign": found.redesign and _project_document(found.redesign, found),
        "findings": found.findings.rows(),
    }


def _project_document(project: Project, found: RetrofitResults) -> Json:
    words, lift = Instructions(project, found), project.recompression
    return {
        **project.row(),
        "title": words.title(),
        "instructions": words.steps(),
        "changes": [vars(change).copy() for change in project.changes],
        "conditional": [each.row() for each in project.conditions],
        "estimate_class": CLASS_OF_ESTIMATE,
        "sensitivity": [{"case": name} | outcome.row() for name, outcome in project.sensitivity().items()],
        "rework": project.exchangers.rows(),
        "new_streams": list(map(stream_document, project.new_streams)),
        "recompression": lift and lift.row(),
        **rating_document(project.rating),
    }
