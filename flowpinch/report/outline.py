"""A chapter that is laid out once, for the terminal and for the page."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from flowpinch.model.findings import Finding
from flowpinch.report.tabulated import Tabulated

if TYPE_CHECKING:
    from flowpinch.report.figures.svg import Figure


class Heading(NamedTuple):
    words: str


class Words(NamedTuple):
    """With quantities in kW, °C and K, which are converted where it is shown."""

    words: str
    is_aside: bool = False


class Charts(NamedTuple):
    """Drawn only for the page."""

    drawers: Sequence[Callable[[], Figure]]


class Detail(NamedTuple):
    """Folded away on the page, and shown on the terminal only with --all."""

    words: str
    table: Tabulated


Block: TypeAlias = Heading | Words | Tabulated | Charts | Detail
Blocks: TypeAlias = Iterator[Block]


class Outline(NamedTuple):
    anchor: str
    title: str
    blocks: Sequence[Block]
    assumptions: Mapping[str, str]
    """Its own, beyond those of the analysis."""
    findings: Sequence[Finding]
