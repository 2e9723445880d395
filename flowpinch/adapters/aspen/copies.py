"""Blocks that make material out of nothing. The streams that they make become feeds, marked as what they are."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from flowpinch.adapters.aspen.blocks import Block
from flowpinch.adapters.aspen.paragraphs import Input, beside
from flowpinch.adapters.soundness import UNBALANCED
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import Flowsheet, downstream
from flowpinch.model.quantities import figure


def with_copies_apart(flowsheet: Flowsheet, blocks: Sequence[Block], typed: Input) -> Flowsheet:
    """A Dupl keeps the one outlet that is the plant's, and a Mult that scales its stream is taken out."""
    copy_of = {name: block.name for block in blocks for name in block.pseudo_streams} | dict(
        _transferred(flowsheet, typed)
    )
    units, findings = dict(flowsheet.unit), list(flowsheet.findings)
    for block in (block for block in blocks if block.inlets and block.outlets):
        if block.model == "DUPL":
            own = max(block.outlets, key=lambda name: _reach(flowsheet, name))
            copy_of |= {name: own for name in block.outlets if name != own}
            units[block.name] = units[block.name].model_copy(update={"outlets": (own,)})
        elif block.model == "MULT" and (finding := _scaling(block, flowsheet)):
            del units[block.name]
            findings.append(finding)
    streams = tuple(stream.model_copy(update={"copy_of": copy_of.get(stream.name)}) for stream in flowsheet.streams)
    return flowsheet.model_copy(
        update={"streams": streams, "units": tuple(units.values()), "findings": tuple(findings)}
    )


def _reach(flowsheet: Flowsheet, name: str) -> tuple[int, int]:
    """The plant goes on through more units than a trial does. Of two lone columns, it is the rigorous one."""
    units = {unit.name: unit for each in downstream(flowsheet, [name]) if (unit := flowsheet.destination_of.get(each))}
    return len(units), sum(bool(getattr(unit, "stages", None)) for unit in units.values())


def _transferred(flowsheet: Flowsheet, typed: Input) -> Iterator[tuple[str, str]]:
    """A Transfer sets a feed to another stream. If that one goes on elsewhere too, the feed is a copy."""
    for paragraph in typed.paragraphs("TRANSFER"):
        feed, original = (beside(paragraph.name, paragraph.word(key)) for key in ("SET-STRM1", "EQ-STRM1"))
        if (
            feed in flowsheet.destination_of
            and feed not in flowsheet.source_of
            and original in flowsheet.destination_of
        ):
            yield feed, original


def _scaling(block: Block, flowsheet: Flowsheet) -> Finding | None:
    before, after = (flowsheet.stream[names[0]].mass_flow_kg_s for names in (block.inlets, block.outlets))
    if not before or after is None or math.isclose(before, after, rel_tol=1e-6):
        return None
    message = (
        f"It multiplies its stream by {figure(after / before, 4)}, so the duties before and after it may be for plants "
        "of different sizes. All are taken as they stand. Check that they are on one basis."
    )
    return Finding(UNBALANCED, "warning", block.name, message)
