"""The design review: one small named check for each fault, each with its place and its remedy."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from flowpinch.model.findings import Finding
from flowpinch.review import balances, curves, design, temperatures, unit_balances

if TYPE_CHECKING:
    from flowpinch.extract.extraction import Extraction

_CHECKS = (
    balances.stored_duties_agree,
    balances.exchangers_balance,
    unit_balances.units_balance,
    balances.recycles_converged,
    balances.one_package_a_duty,
    curves.drawn_by_own_model,
    curves.model_agrees,
    curves.boiling_rests_on_the_duty,
    curves.temperature_follows_heat,
    design.has_duties,
    design.heaters_heat,
    design.no_heating_then_cooling,
)


def review_flowsheet(extraction: Extraction, dt_min: float) -> Iterator[Finding]:
    for check in _CHECKS:
        yield from check(extraction)
    yield from temperatures.in_flowsheet(extraction, dt_min)
