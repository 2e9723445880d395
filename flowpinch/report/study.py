"""The outlines of a study: which of its subjects' parts each command shows, and in what order."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from flowpinch.adapters.source import Source
from flowpinch.economics import report as economics
from flowpinch.economics.results import Snapshot
from flowpinch.extract import report as extraction
from flowpinch.model.bill import Bill
from flowpinch.model.findings import Finding
from flowpinch.model.names import unique
from flowpinch.model.problem import HOW_READ, Stream
from flowpinch.model.quantities import Dimension, capitalised, joined, kelvins, kilowatts, say, tonnes
from flowpinch.model.wording import counted, money
from flowpinch.pinch import report as pinch
from flowpinch.pinch.results import Penalty, Targets
from flowpinch.plant_data import report as plant_data
from flowpinch.plant_data.results import SPREAD
from flowpinch.report.decisions import decisions
from flowpinch.report.headline import headline
from flowpinch.report.outline import (
    MOST_GROUNDS,
    About,
    Block,
    Blocks,
    Card,
    Cards,
    Column,
    Detail,
    Drawer,
    Drawings,
    Facts,
    Findings,
    Heading,
    Headline,
    Medium,
    OnThePage,
    Outline,
    Paragraph,
    Ranking,
    Section,
    SideBySide,
    Slider,
    Tile,
    Tiles,
    a_year,
)
from flowpinch.result import Result
from flowpinch.version import __version__

_SHEETS = "Summary", "Charts", "Streams", "Segments", "Duties", "Penalties", "Utilities", "Curves", "Sweep", "Findings"
_MOST_FINDINGS = 8
"""Warnings on the terminal. Every error is shown, however many there are."""
_MOST_AT_A_GLANCE = 3
"""Offenders, warnings or doubts in a list that stands beside something else."""
_MOST_CARDS = 120
"""Streams that are drawn on the page. Each drawing adds about 5 kB to it."""
_NOTICEABLE = 1e-4
"""Of the heating target, or of the bill. Less is round-off."""
_ON_COSTS = frozenset(
    {
        "area-doubtful",
        "mixed-currencies",
        "no-cost",
        "optimum",
        "utility-credit",
        "utility-shortfall",
        "utility-surplus",
    }
)
_NOT_ABOUT_TRUST = frozenset({"area-doubtful", "close-approach", "heating-then-cooling", "no-duty", "reversed-duty"})


def summary(result: Result) -> Outline:
    """`flowpinch analyse`: the answer first, then what it rests on."""
    said = headline(result)
    moves = (abs(entry.change) for entry in result.ledger if entry.rule != "safe side")
    ledger: Block = extraction.ledger(result.ledger)
    if max(moves, default=0.0) <= _NOTICEABLE * result.targets.hot_utility:
        ledger = Detail("", [ledger])
    findings = _not_yet_said(result.findings, said)
    errors, warnings = (sum(each.level == level for each in findings) for level in ("error", "warning"))
    blocks = (
        Paragraph(list(_how_read(result)), "aside"),
        said,
        pinch.energy(result.targets, result.existing),
        *pinch.pinches(result.targets),
        *batch_process(result),
        *economics.restrictions(result),
        replace(extraction.streams(result), title="Streams"),
        pinch.penalties(result.targets, result.existing),
        *_measurements(result),
        extraction.left_out(result),
        ledger,
        extraction.suggestions(result.suggestions),
        Findings("Findings", findings, max(errors, min(errors + warnings, _MOST_FINDINGS))),
    )
    return Outline.of(result.name, _basis_in_brief(result), blocks, result.largest_duty)


def costs(result: Result) -> Outline:
    """`flowpinch costs`."""
    found = result.economics
    blocks = [*economics.price_caution(found)]
    if result.streams:
        blocks += [*economics.utilities(found), economics.offenders(found), *economics.new_network(result)]
        blocks.append(replace(economics.sweep(result), title="The minimum approach"))
        if targets := result.retrofit:
            blocks += [
                *economics.retrofit_targets(targets, found.currency),
                economics.retrofit_curve(targets, found.currency),
            ]
    blocks.append(Facts("Assumed", list(found.assumptions.items())))
    blocks.append(Findings("Findings", [f for f in result.findings if f.level == "error" or f.code in _ON_COSTS]))
    return _after_the_verdict(result, _basis_in_brief(result), blocks)


def proposal(result: Result, chapter: Section) -> Outline:
    """The command of any further analysis."""
    blocks, assumed = list(chapter.blocks), result.economics.assumptions
    if assumed and not all(isinstance(block, Findings | Facts) for block in blocks):
        caution = f"Assumed: {', '.join(assumed)}. `flowpinch costs` lists them, and a study overrules them."
        blocks.append(Paragraph([caution], "caution"))
    return _after_the_verdict(result, say("{}, {}", chapter.title.lower(), _basis_in_brief(result)), blocks)


def explanation(result: Result) -> Outline:
    """`flowpinch explain`, with no stream named."""
    blocks = (
        extraction.ledger(result.ledger, names_all=True),
        *pinch.plus_minus(result.plus_minus, result.streams, result.targets),
        *extraction.suggestions_with_their_settings(result.suggestions),
    )
    return Outline.of(result.name, "", blocks, result.largest_duty)


def explanation_of(stream: Stream, result: Result) -> Outline:
    levers = pinch.levers_of_a_stream([lever for lever in result.plus_minus if lever.stream == stream.name])
    story = *extraction.story(stream, result), *extraction.open_questions(stream, result)
    blocks = *story, extraction.segments([stream]), levers
    return Outline.of(stream.name, extraction.in_brief(stream), blocks, result.largest_duty)


def for_a_notebook(result: Result) -> Outline:
    said, draw = headline(result), Drawers(result)
    blocks = (
        said,
        pinch.energy(result.targets, result.existing),
        *pinch.pinches(result.targets),
        *_worst_units(result),
        *_limits_to_trust(result, said),
        Drawings(draw.curves([result.snapshot], "composite", "grand") if result.streams else ()),
    )
    return Outline.of(result.name, _basis_in_brief(result), blocks, result.largest_duty)


def in_full(result: Result, chapters: Sequence[Section] = ()) -> Outline:
    """The page and the workbook."""
    parts = Parts(result)
    sections = (
        Section("answer", "", [parts.headline, OnThePage(parts.at_a_glance())]),
        Section("targets", "Targets", list(_targets(result)), shown_from=Medium.WORKBOOK),
        *(parts.decisions(), parts.time_slices(), parts.flowsheet(), parts.curves(), parts.network()),
        *(parts.readings(), parts.costs(), *_named_apart(chapters), parts.streams(), parts.workings()),
        *(parts.findings(), parts.basis(has_chapters=bool(chapters))),
    )
    return replace(parts.outline, sections=sections, first_sheets=_SHEETS)


class Parts:
    """The sections of the page. Each is worked out only when it is asked for, as some take a second."""

    def __init__(self, result: Result) -> None:
        self._result, self.draw, self.headline = result, Drawers(result), headline(result)
        subtitle = say("{}, {}", result.source.name, _basis_in_brief(result))
        self.outline = Outline(result.name, subtitle, (), result.largest_duty, marks=self.draw.marks)

    def at_a_glance(self) -> list[Block]:
        return list(_at_a_glance(self._result, self.headline))

    def decisions(self) -> Section:
        return Section("decisions", "Decisions", list(decisions(self._result)))

    def time_slices(self) -> Section:
        return Section("batch", "Time slices", list(batch_process(self._result)), sheet="Time slices")

    def flowsheet(self) -> Section:
        return Section("flowsheet", "Flowsheet", list(_flowsheet(self._result, self.draw)))

    def curves(self) -> Section:
        return Section("curves", "Curves", list(_curves(self._result, self.draw)))

    def network(self) -> Section:
        return Section("network", "Network", list(_network(self._result, self.draw)))

    def readings(self) -> Section:
        return Section("readings", "Readings", list(_measurements(self._result)), sheet="Readings")

    def costs(self) -> Section:
        return Section("costs", "Costs", list(_costs(self._result, self.draw)))

    def streams(self) -> Section:
        return Section("streams", "Streams", list(_streams(self._result, self.draw)))

    def workings(self) -> Section:
        return Section("workings", "Workings", list(_workings(self._result, self.draw)))

    def findings(self) -> Section:
        found = self._result.findings
        return Section("findings", "Findings", [Findings("", found, sheet="Findings"), *_if_none(found)])

    def basis(self, *, has_chapters: bool) -> Section:
        return Section("basis", "Basis", list(_basis(self._result, has_chapters=has_chapters)))


def provenance(sources: Iterable[tuple[str, Source]]) -> Facts:
    entries = [entry for role, each in sources for entry in ((role, each.name), ("SHA-256", each.sha256))]
    return Facts("Made from", [*entries, ("Version", f"flowpinch {__version__}")])


class Drawers:
    """The study's figures, which share one set of marks. They are loaded only for a medium that may draw them."""

    def __init__(self, result: Result) -> None:
        from flowpinch.report.figures import catalogue
        from flowpinch.report.figures.extraction import stream_curve
        from flowpinch.report.figures.view import Marks, View

        self._catalogue, self._stream_curve, self.marks = catalogue, stream_curve, Marks(result)
        self._view = partial(View, result, marks=self.marks)

    def named(self, name: str, *, is_wide: bool = False) -> Drawings:
        return Drawings([self._drawer(self._catalogue.OTHERS[name])], is_wide)

    def curves(self, snapshots: Sequence[Snapshot], *names: str) -> list[Drawer]:
        return [self._drawer(self._catalogue.CURVES[name], snapshots) for name in names]

    def stream(self, stream: Stream) -> Drawer:
        return self._drawer(self._stream_curve, stream)

    def _drawer(self, draw: Callable[..., Any], *arguments: object) -> Drawer:
        return lambda display: draw(self._view(display), *arguments)


def _basis_in_brief(result: Result) -> str:
    simulator = result.flowsheet.source if result.flowsheet else None
    return say("{}minimum approach {}", f"{simulator}, " if simulator else "", kelvins(result.targets.dt_min))


def _how_read(result: Result) -> Iterator[str]:
    yield from (
        say("Read from {}, {}", each.subject, each.message) for each in result.findings if each.code == HOW_READ
    )
    if skipped := sum(finding.code == "table-row-skipped" for finding in result.findings):
        yield f"Skipped {counted(skipped, 'row')}; --all says why."


def batch_process(result: Result) -> Blocks:
    if schedule := result.problem.schedule:
        yield from pinch.time_slices(result.time_slices, schedule.cycle, result.targets)


def _measurements(result: Result) -> Blocks:
    if result.listed:
        yield from plant_data.fouling(result.performance, result.economics.currency)
        yield from plant_data.adjustments(result.readings)
        yield Paragraph([each.message for each in result.findings if (each.code, each.level) == (SPREAD, "info")])


def _not_yet_said(findings: Sequence[Finding], said: Headline) -> list[Finding]:
    return [finding for finding in findings if finding not in said.grounds[:MOST_GROUNDS]]


def _after_the_verdict(result: Result, subtitle: str, blocks: Iterable[Block]) -> Outline:
    """Whatever proposes a saving opens with how far the plant's figures can be relied on."""
    said = headline(result)
    caution = ["What is proposed below may count on the conditional heat too."] if said.questions else []
    rest = (b._replace(findings=_not_yet_said(b.findings, said)) if isinstance(b, Findings) else b for b in blocks)
    return Outline.of(result.name, subtitle, [said, Paragraph(caution, "caution"), *rest], result.largest_duty)


def _named_apart(chapters: Sequence[Section]) -> list[Section]:
    sheets = unique((chapter.title for chapter in chapters), _SHEETS)
    return [chapter._replace(sheet=sheet) for chapter, sheet in zip(chapters, sheets, strict=True)]


def _if_none(findings: Sequence[Finding]) -> Blocks:
    if not findings:
        yield OnThePage([Paragraph(["None."])])


def _at_a_glance(result: Result, said: Headline) -> Blocks:
    trust = list(_limits_to_trust(result, said))
    if result.streams:
        yield Tiles([*_energy_tiles(result), *_money_tiles(result, said), _pinch_tile(result.targets)])
        if not trust:
            none = f"No {'other ' if said.grounds else ''}check casts doubt on the stream data."
            trust = [Heading("How far to trust it"), Paragraph([none])]
        if assumed := ", ".join(result.economics.assumptions):
            trust.append(
                Paragraph([f"Figures in money rest on assumptions, which are under Basis: {assumed}."], "aside")
            )
    yield SideBySide([list(_worst_units(result)), trust])


def _energy_tiles(result: Result) -> Iterator[Tile]:
    for (figure, (now, target, *_)), colour in zip(
        pinch.energy(result.targets, result.existing).figures, ("hot", "cold"), strict=True
    ):
        tile = Tile(f"{figure.title} target", Column("", Dimension.HEAT), target, colour=colour)
        if isinstance(now, float | int) and isinstance(target, float | int):
            share = target / max(now, target) if target else 0.0
            tile = tile._replace(note=say("against {} now", kilowatts(now)), share=share)
        yield tile


def _money_tiles(result: Result, said: Headline) -> Iterator[Tile]:
    found, verdict = result.economics, result.verdict
    yearly, saving = Column("", a_year(found.currency)), found.saving
    bill = found.design.bill if saving.cost is None else saving
    if said.grade == "unreliable" or bill.cost is None:
        return
    if verdict and said.questions and saving.cost is not None and verdict.firm_money is not None:
        note = f"and up to {_in_millions(saving.cost)} with all that is conditional"
        yield Tile("Firm saving", yearly, _in_millions(verdict.firm_money), note)
        return
    basis = ["at assumed prices"] if "prices" in found.assumptions else []
    title = "Utilities at the target" if saving.cost is None else "Saving at the target"
    if found.existing and saving.cost is not None and saving.cost <= _NOTICEABLE * abs(found.existing.bill.cost or 0.0):
        yield Tile(title, Column(""), "None", joined(basis))
    else:
        co2 = [say("and {} of CO₂ a year", tonnes(bill.co2))] if bill.co2 and bill.co2 > 0 else []
        yield Tile(title, yearly, _in_millions(bill.cost), joined([*co2, *basis], ", "))


def _in_millions(amount: float) -> str:
    """Where there are any.

    >>> _in_millions(148_200_000.0), _in_millions(72_460.0)
    ('148 million', '72,500')
    """
    return f"{money(amount / 1e6)} million" if abs(amount) >= 1e6 else money(amount)


def _pinch_tile(targets: Targets) -> Tile:
    if not targets.pinches:
        return Tile("Pinch", Column(""), "Threshold", f"None: {pinch.sole_need(targets)} is needed")
    first, *others = targets.pinches
    note = pinch.both_sides(first) + (f", and {len(others)} more below" if others else "")
    return Tile("Pinch", Column("shifted", Dimension.TEMPERATURE), first.shifted, note)


def _worst_units(result: Result) -> Blocks:
    """Each unit's heat across the process pinch, beside what it costs across all pinches."""
    by_unit: dict[str, list[Penalty]] = defaultdict(list)
    for penalty in pinch.noticeable_penalties(result.existing):
        by_unit[penalty.unit].append(penalty)
    heats = {unit: sum(each.heat for each in own) for unit, own in by_unit.items()}
    currency = result.economics.currency
    yearly = {e.unit: f"{money(e.cost, currency)} a year" for e in economics.noticeable_offenders(result.economics)}
    entries = [
        (
            unit,
            "; ".join(pinch.offence(p, result.targets) for p in by_unit[unit]),
            kilowatts(heat),
            yearly.get(unit, ""),
        )
        for unit, heat in sorted(heats.items(), key=lambda item: -item[1])
        if heat > 0
    ]
    if entries:
        yield Ranking("Where the excess goes", entries[:_MOST_AT_A_GLANCE])


def _limits_to_trust(result: Result, said: Headline) -> Blocks:
    limits = [f for f in _not_yet_said(result.findings, said) if f.level != "info" and f.code not in _NOT_ABOUT_TRUST]
    most = max(_MOST_AT_A_GLANCE, min(sum(each.level == "error" for each in limits), _MOST_FINDINGS))
    if limits:
        yield Findings("How far to trust it", limits[:most])
    if limits[most:]:
        yield Paragraph([f"{len(limits) - most} more are among the findings."], "aside")


def _targets(result: Result) -> Blocks:
    """The figures that the page gives as tiles."""
    found, energy = result.economics, pinch.energy(result.targets, result.existing)
    now = found.existing.bill if found.existing else Bill(None, None)
    columns = Column("Utilities", a_year(found.currency)), Column("CO2 a year", Dimension.EMISSION)
    bills = [
        (column, (*cells, None)) for column, *cells in zip(columns, now, found.design.bill, found.saving, strict=True)
    ]
    yield energy._replace(title="Energy and money", figures=[*energy.figures, *bills])
    yield from pinch.pinches(result.targets)


def _flowsheet(result: Result, draw: Drawers) -> Blocks:
    if result.flowsheet and result.flowsheet.units:
        hint = "Choose a stream or a unit, here or in any table, to follow it through the study."
        yield OnThePage([Paragraph([hint], "aside"), draw.named("flowsheet", is_wide=True)])


def _curves(result: Result, draw: Drawers) -> Blocks:
    yield pinch.curve_points(result.composites, result.economics.balanced)
    if not result.streams:
        return
    own, frames = result.targets.dt_min, []
    for snapshot in result.snapshots:
        targets = snapshot.targets
        figures = [
            ("Heating", "hot", kilowatts(targets.hot_utility)),
            ("Cooling", "cold", kilowatts(targets.cold_utility)),
        ]
        if snapshot.bill.cost is not None:
            figures.append(("Utilities", "", f"{money(snapshot.bill.cost, result.economics.currency)} a year"))
        frames.append((kelvins(targets.dt_min), "as studied" if targets.dt_min == own else "", figures))
    start = [snapshot.targets.dt_min for snapshot in result.snapshots].index(own)
    drawings = Drawings(draw.curves(result.snapshots, "composite", "shifted", "balanced", "grand"))
    hint = "The slider moves this section only, and keeps the streams as they were extracted."
    yield OnThePage([Slider("Minimum approach", frames, start), drawings, Paragraph([hint], "aside")])


def _network(result: Result, draw: Drawers) -> Blocks:
    if result.existing and result.streams:
        yield draw.named("grid", is_wide=True)
    yield pinch.penalties(result.targets, result.existing)
    yield from economics.restrictions(result)
    yield from economics.exchangers(result)


def _costs(result: Result, draw: Drawers) -> Blocks:
    found = result.economics
    yield replace(economics.sweep(result), shown_from=Medium.WORKBOOK)
    yield from economics.price_caution(found) if result.streams else ()
    yield from economics.utilities(found)
    if not result.streams:
        return
    yield economics.offenders(found)
    retrofit: list[Block] = []
    if targets := result.retrofit:
        curve = replace(economics.retrofit_curve(targets, found.currency), shown_from=Medium.WORKBOOK)
        retrofit = [draw.named("retrofit"), *economics.retrofit_targets(targets, found.currency), curve]
    yield SideBySide([[draw.named("cost"), *economics.new_network(result)], retrofit])


def _streams(result: Result, draw: Drawers) -> Blocks:
    table = extraction.streams(result)
    yield table
    yield replace(extraction.segments(result.streams), shown_from=Medium.WORKBOOK)
    yield replace(extraction.duties(result.duties), shown_from=Medium.WORKBOOK)
    yield extraction.left_out(result)
    rows, left_out = table.shown_on(Medium.PAGE, _MOST_CARDS)
    streams = {stream.name: stream for stream in result.streams}

    def card(about: About) -> Card:
        stream, origin = streams[about.name], result.origins.get(about.name)
        if origin is None:
            return Card(about, stream.kind, draw.stream(stream), (), ())
        facts = [("Curve", how) for how in dict.fromkeys(map(extraction.how_drawn, origin.duties))]
        facts += ((step.rule.capitalize(), step.note) for step in origin.steps)
        return Card(about, stream.kind, draw.stream(stream), facts, origin.doubts[:_MOST_AT_A_GLANCE])

    if rows:
        yield Cards([card(row.about) for row in rows if row.about], left_out)


def _workings(result: Result, draw: Drawers) -> Blocks:
    if result.streams:
        if result.ledger[1:]:
            yield SideBySide([[draw.named("ledger")], [extraction.ledger(result.ledger)]])
        yield extraction.suggestions(result.suggestions)
        yield pinch.problem_table(result.targets, result.composites)


def _basis(result: Result, *, has_chapters: bool) -> Blocks:
    study, method = result.study, [("Minimum approach", kelvins(result.targets.dt_min))]
    if result.flowsheet:
        mixers = "Taken as isothermal where that lowers the target." if study.mixing == "auto" else "Kept as they are."
        method += [
            ("Segments", say("On the safe side, within {} of each curve.", kelvins(study.tolerance))),
            ("Mixers", mixers),
            ("Reactors", "Their heat is at their least favourable temperature, unless the study gives another."),
        ]
    if result.streams and not has_chapters:
        missing = "Retrofit projects, a new design, columns, heat pumps and engines. --with all adds them."
        method.append(("Not in this report", missing))
    yield Facts("Method", method)
    if result.streams:
        yield Facts("Assumed", [(capitalised(term), words) for term, words in result.economics.assumptions.items()])
        yield economics.utilities_on_offer(result.economics)
    yield provenance(zip(("File", "Study"), result.sources, strict=False))
