"""The site source and sink profiles, back to back, with the utilities between them."""

from __future__ import annotations

from collections.abc import Sequence

from flowpinch.model.curve import Point
from flowpinch.model.total_site import SiteBalance
from flowpinch.report.display import Display
from flowpinch.report.figures.lines import Line, Note, against_temperature
from flowpinch.report.figures.svg import Figure
from flowpinch.report.wording import abridged

_A_FLAME_K = 150.0
"""So far above all else, a utility is left off the scale."""


def site_profiles(
    title: str, source: Sequence[Point], sink: Sequence[Point], balance: SiteBalance, display: Display
) -> Figure:
    levels = [(level, level.temperatures) for level in balance.levels if level.temperatures]
    raised: list[Point] = []
    used: list[Point] = []
    for level, (hot, cold) in levels:
        start = raised[-1][0] if raised else 0.0
        raised += [(start, hot), (start - level.raised, cold)] if level.raised else []
    for level, (hot, cold) in levels[::-1]:
        start = used[-1][0] if used else 0.0
        is_a_flame = hot - cold > 5 * _A_FLAME_K
        used += [(start, used[-1][1] if is_a_flame and used else cold), (start + level.used, hot)] if level.used else []
    hottest = max(temperature for _, temperature in (*source, *sink)) + _A_FLAME_K
    in_use = [(level, ends) for level, ends in levels if level.used or level.raised]
    lines = [
        Line("Sources", "hot", [(-heat, temperature) for heat, temperature in source]),
        Line("Sinks", "cold", sink),
        *(Line("Utilities", "utility", points, sets_the_scale=False) for points in (raised, used)),
        *(Line("", "utility", [(0.0, end)]) for _, ends in in_use for end in ends if end < hottest),
    ]
    notes = [Note(sum(ends) / 2, [abridged(level.name)], "utility") for level, ends in in_use]
    return against_temperature(title, ("Heat given (left) and taken", "Temperature"), lines, display, notes)
