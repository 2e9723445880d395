"""Designs as outlines and as JSON, and what they share with retrofit projects."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from flowpinch.adapters.problem_json import network_document, stream_document
from flowpinch.model.network import Network, Path
from flowpinch.model.problem import Problem
from flowpinch.model.quantities import TENTHS, Dimension, figure, joined, kilowatts, say, square_metres
from flowpinch.model.table import Json
from flowpinch.model.wording import counted, money
from flowpinch.networks.design import DesignResults, Evolved
from flowpinch.networks.rating import Ends, RatedUnit, Rating
from flowpinch.networks.structure import serving
from flowpinch.pinch.cross_pinch import regions
from flowpinch.pinch.results import Targets
from flowpinch.pinch.targets import find_targets
from flowpinch.report.display import Display
from flowpinch.report.figures.grid import grid_diagram
from flowpinch.report.figures.svg import Figure
from flowpinch.report.outline import (
    COUNT,
    Blocks,
    Cell,
    Column,
    Detail,
    Drawer,
    Drawings,
    Facts,
    Heading,
    Medium,
    OnThePage,
    Paragraph,
    Row,
    Section,
    Tabulation,
    a_year,
    chapter,
    span_of,
)
from flowpinch.report.result_json import heading
from flowpinch.result import Result

_BYPASS = "bypass"
_MOST_UNITS, _MOST_STEPS = 40, 9
"""On the terminal, so that each command fits a few screens."""
_MOST_STEPS_DRAWN = 6
"""Of a design's evolution. Later steps cost so much energy that nobody would build them."""


def design_section(design: DesignResults, currency: str) -> Section:
    blocks = _design(design, currency) if design.exchangers else ()
    return chapter(f"design-{design.objective}", f"Design for least {design.objective}", blocks, design.findings)


def design_grid(design: DesignResults, rating: Rating, title: str = "Grid diagram of the design") -> Drawer:
    problem = design.problem
    return grid(problem, rating.network, find_targets(problem.streams, problem.dt_min), title)


def _design(design: DesignResults, currency: str) -> Blocks:
    yield Heading("The design")
    yield Paragraph(list(_design_words(design, currency)))
    yield Drawings([design_grid(design, design.rating)], is_wide=True)
    yield _exchangers(design.exchangers)
    yield Facts("Along each stream, from its supply", list(_paths_in_words(design.rating.network).items()), _MOST_UNITS)
    if design.evolution:
        yield Heading("Evolution")
        yield Paragraph(["Each step breaks one more loop, and restores the minimum approach along a heat-load path."])
        yield _evolution(design, currency)
        for number, step in enumerate(design.evolution[:_MOST_STEPS_DRAWN], 1):
            drawing = Drawings([design_grid(design, step.rating, f"Step {number}")], is_wide=True)
            yield OnThePage([Detail(f"Step {number}", [drawing])])


def _exchangers(units: Iterable[RatedUnit]) -> Tabulation:
    def side(unit: RatedUnit, name: str, ends: Ends | None, is_utility: bool) -> tuple[Cell, Cell]:
        named = joined((load.name for load in unit.loads), " + ") if is_utility and unit.loads else name
        return named, ends and span_of(*ends)

    ends = Column("", Dimension.TEMPERATURE, shown_from=Medium.PAGE)
    sizes = (
        Column("Duty", Dimension.HEAT),
        Column("Approach", Dimension.DIFFERENCE, TENTHS),
        Column("Area", Dimension.AREA),
        Column("Shells", COUNT),
        *(Column(title, shown_from=Medium.PAGE) for title in ("Type", "Material")),
    )
    rows = [
        Row(
            (
                unit.name,
                *side(unit, unit.exchanger.hot, unit.hot_ends, unit.role == "heater"),
                *side(unit, unit.exchanger.cold, unit.cold_ends, unit.role == "cooler"),
                *(unit.duty, unit.approach, unit.area),
                *(getattr(unit.equipment, key, None) for key in ("shells", "type", "material")),
            )
        )
        for unit in units
    ]
    columns = Column("Name"), Column("Hot"), ends, Column("Cold"), ends, *sizes
    return Tabulation("Exchangers", columns, rows, _MOST_UNITS, "units")


def _evolution(design: DesignResults, currency: str) -> Tabulation:
    columns = (
        Column("Step", COUNT),
        Column("Takes out"),
        Column("Loop"),
        Column("Units", COUNT),
        Column("More heating", Dimension.HEAT),
        Column("Area", Dimension.AREA),
        Column("Cost", a_year(currency)),
    )
    rows = [
        Row(
            (
                n,
                ", ".join(e.removed),
                ", ".join(e.loop),
                e.rating.units,
                e.penalty,
                e.rating.area,
                e.rating.total_annual_cost,
            )
        )
        for n, e in enumerate((Evolved((), (), design.rating, 0.0), *design.evolution))
    ]
    return Tabulation("", columns, rows, _MOST_STEPS, "steps")


def grid(problem: Problem, network: Network, targets: Targets, title: str, changed: Collection[str] = ()) -> Drawer:
    """Its units have no marks, as one of them may share a name with a unit of the plant."""

    def draw(display: Display) -> Figure | None:
        shown = replace(problem, network=serving(network, {stream.name for stream in problem.streams}))
        return grid_diagram(shown, targets, regions(shown, targets), (), display, None, title, changed)

    return draw


def _design_words(design: DesignResults, currency: str) -> Iterator[str]:
    rating = design.rating
    yield say(
        "Heating {heating}, against a target of {target}. Cooling {cooling}.",
        heating=kilowatts(rating.hot_utility),
        target=kilowatts(design.heating_target),
        cooling=kilowatts(rating.cold_utility),
    )
    target = f", against a target of {design.units_target}," if design.objective == "energy" else ""
    area = "" if rating.area is None else say(" {} in all.", square_metres(rating.area))
    yield say(
        "{units}{target} and {splits}.{area}",
        units=counted(rating.units, "unit"),
        target=target,
        splits=counted(rating.splits, "split"),
        area=area,
    )
    if rating.total_annual_cost is not None and rating.bill.cost is not None:
        total = f"{figure(rating.total_annual_cost)} {currency}".strip()
        yield (
            f"It costs {total} a year: {money(rating.bill.cost)} for utilities, and "
            f"{money(rating.total_annual_cost - rating.bill.cost)} to repay {money(rating.capital)} of capital."
        )
    if search := design.search:
        ended = "was stopped after" if search.was_interrupted else "took"
        yield f"The search {ended} {search.seconds:.0f} s. --seed {search.seed} --rounds {search.rounds} repeats it."


def _paths_in_words(network: Network) -> dict[str, str]:
    def along(path: Path) -> str:
        return ", ".join(
            step
            if isinstance(step, str)
            else f"({' | '.join(f'{b.fraction:.0%} {along(b.path) or _BYPASS}' for b in step.branches)})"
            for step in path
        )

    return {stream: along(path) for stream, path in network.paths.items()}


def design_document(found: DesignResults, result: Result) -> Json:
    return {
        **heading("flowpinch-design/1", result),
        "objective": found.objective,
        **found.rating.row(),
        "streams": list(map(stream_document, found.problem.streams)),
        **rating_document(found.rating),
        "hot_utility_target_kW": found.heating_target,
        "units_target": found.units_target,
        "evolution": [step.row() | {"network": network_document(step.rating.network)} for step in found.evolution],
        "search": found.search and found.search.row(),
        "findings": found.findings.rows(),
    }


def rating_document(rating: Rating) -> Json:
    return {
        "network": network_document(rating.network),
        "exchangers": rating.exchangers.rows(),
        "utilities": rating.loads.rows(),
    }
