"""The streams, and the account of how they were come by, as parts of an outline."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from flowpinch.extract.results import Extracted, LedgerEntry, Suggestion
from flowpinch.model.duty import Duty, Method
from flowpinch.model.problem import Stream
from flowpinch.model.quantities import TENTHS, Dimension, celsius, joined, kilowatts, say
from flowpinch.model.wording import listed
from flowpinch.report.display import Per
from flowpinch.report.outline import (
    COUNT,
    About,
    Blocks,
    Cell,
    Column,
    Facts,
    Heading,
    Medium,
    Paragraph,
    Row,
    Tabulation,
)
from flowpinch.report.study_template import advice, answer_lines, setting

_MOST_LEFT_OUT, _MOST_SUGGESTIONS, _MOST_TOUCHED = 6, 3, 4
"""On the terminal, where `flowpinch explain` and --all give the rest."""
_METHODS: dict[Method, str] = {
    "model": "{model}",
    "simulator": "the flash of {model}",
    "tabulated": "tabulated in the file",
    "isothermal": "at one temperature",
    "no composition": "straight: it has no composition",
    "nearest model": "{model}, as a fallback",
    "straight pieces": "{model}, partly straight",
    "straight line": "straight, as a fallback",
    "one phase": "straight: it stays in one phase",
    "latent heat last": "from its ends, with the latent heat last",
}


def streams(extracted: Extracted) -> Tabulation:
    """For a reader the hot streams come first, each kind from its hottest."""
    trust = Medium.PAGE if extracted.origins else Medium.WORKBOOK
    columns = (
        Column("Stream"),
        Column("Kind", is_label=True),
        Column("Supply", Dimension.TEMPERATURE),
        Column("Target", Dimension.TEMPERATURE),
        Column("Duty", Dimension.HEAT),
        Column("Segments", COUNT),
        Column("Share of the approach", Dimension.DIFFERENCE, TENTHS, Medium.WORKBOOK),
        Column("Trust", shown_from=trust, is_label=True),
        Column("Doubts", shown_from=Medium.WORKBOOK),
    )

    def row(stream: Stream) -> Row:
        origin, share = extracted.origins.get(stream.name), stream.contribution(extracted.problem.dt_min)
        own = stream.name, stream.kind, stream.supply, stream.target, stream.duty, stream.segment_count, share
        cells: tuple[Cell, ...] = *own, *((origin.trust, joined(origin.doubts) or None) if origin else (None, None))
        rank = stream.kind != "hot", -max(stream.supply, stream.target), -stream.duty
        return Row(cells, About("stream", stream.name), stream.duty, rank)

    rows = list(map(row, extracted.streams))
    return Tabulation("", columns, rows, rest="with smaller duties", anchor="stream-table", sheet="Streams")


def segments(of: Sequence[Stream]) -> Tabulation:
    """A latent segment has no heat capacity flow."""
    columns = (
        Column("Stream", shown_from=Medium.WORKBOOK),
        Column("Kind", shown_from=Medium.WORKBOOK),
        Column("Segment", COUNT, shown_from=Medium.WORKBOOK),
        Column("From", Dimension.TEMPERATURE),
        Column("To", Dimension.TEMPERATURE),
        Column("Duty", Dimension.HEAT),
        Column("Heat capacity flow", Per(Dimension.HEAT, Dimension.DIFFERENCE)),
        Column("Note"),
    )
    rows = [
        Row(
            (
                *(stream.name, stream.kind, number, inlet, outlet, heat),
                *((None, "latent") if inlet == outlet else (heat / abs(outlet - inlet), None)),
            )
        )
        for stream in of
        for number, (heat, inlet, outlet) in enumerate(stream.segments.segments(), start=1)
    ]
    return Tabulation("Segments", columns, rows, most=None, sheet="Segments")


def duties(of: Iterable[Duty]) -> Tabulation:
    columns = (
        Column("Name"),
        Column("Unit", shown_from=Medium.WORKBOOK),
        Column("Kind", shown_from=Medium.WORKBOOK),
        Column("Inlet", Dimension.TEMPERATURE),
        Column("Outlet", Dimension.TEMPERATURE),
        Column("Duty", Dimension.HEAT),
        Column("Model's duty", Dimension.HEAT),
        Column("Curve"),
        Column("Use", shown_from=Medium.WORKBOOK),
        Column("Why it is left out", shown_from=Medium.WORKBOOK),
    )
    rows = [
        Row(
            (
                d.name,
                d.tag,
                d.kind,
                d.curve.supply,
                d.curve.target,
                d.heat,
                d.basis.model_duty,
                how_drawn(d),
                d.use,
                d.reason,
            )
        )
        for d in of
    ]
    return Tabulation("Where it came from", columns, rows, most=None, sheet="Duties")


def in_brief(stream: Stream) -> str:
    return say(
        "{kind}, {supply} to {target}, {duty}",
        kind=stream.kind,
        supply=celsius(stream.supply),
        target=celsius(stream.target),
        duty=kilowatts(stream.duty),
    )


def how_drawn(duty: Duty) -> str:
    return _METHODS[duty.basis.method].format(model=duty.basis.model)


def left_out(extracted: Extracted) -> Tabulation:
    columns = Column("Duty"), Column("", Dimension.HEAT), Column("Why")
    rows = [
        Row((duty.name, duty.heat, duty.reason), About("unit", duty.tag), duty.heat, (-duty.heat,))
        for duty in extracted.duties
        if duty.use != "process"
    ]
    return Tabulation("Left out of the streams", columns, rows, _MOST_LEFT_OUT, "with smaller duties")


def ledger(entries: Sequence[LedgerEntry], *, names_all: bool = False) -> Tabulation:
    """In brief, the terminal leaves out the rules that did not move the target."""
    columns = Column("Rule"), Column("Target", Dimension.HEAT), Column("Change", Dimension.HEAT), Column("Touched")
    rows = [
        Row(
            (
                e.rule,
                e.hot_utility,
                e.change if e.touched else None,
                listed(e.touched, None if names_all else _MOST_TOUCHED),
            ),
            weight=bool(e.change or e.rule == "literal"),
        )
        for e in (entries if entries[1:] else ())
    ]
    most = None if names_all else sum(bool(row.weight) for row in rows)
    return Tabulation("The hot utility target, rule by rule", columns, rows, most, "that did not move it")


def suggestions(found: Sequence[Suggestion]) -> Facts:
    return Facts("Worth a look", [(each.subject, advice(each)) for each in found], _MOST_SUGGESTIONS)


def suggestions_with_their_settings(found: Sequence[Suggestion]) -> Blocks:
    if found:
        yield Heading("Suggestions")
    for each in found:
        yield Paragraph([say("{}: {}", each.subject, advice(each))])
        lines = (setting(each.key, name, value) for name, value in each.settings.items())
        yield Paragraph([f"  Under [{each.table}] in the study: {line}" for line in lines], "aside")


def story(stream: Stream, extracted: Extracted) -> Blocks:
    """Where one stream came from, what the rules did to it, and how far it can be trusted."""
    origin = extracted.origins.get(stream.name)
    if origin is None:
        yield Paragraph(["It stands as the file gives it."])
        return
    yield duties(duty for duty in origin.duties if duty.part != "stream")
    yield Facts("What the rules did", origin.steps)
    yield Heading(f"Trust: {origin.trust}")
    yield Paragraph(origin.doubts or ["Nothing casts doubt on its duty or on the shape of its curve."])


def open_questions(stream: Stream, extracted: Extracted) -> Blocks:
    if doubts := extracted.doubts_on(extracted.duties_of.get(stream.name, ())):
        yield Heading("Open questions")
    for doubt in doubts:
        yield Paragraph([doubt.question])
        lines = (f"  If {each.words}, under [duties]: {line}" for each in doubt.answers for line in answer_lines(each))
        yield Paragraph(list(lines), "aside")
