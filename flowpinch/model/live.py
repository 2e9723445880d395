"""A flowsheet that was taken from a running simulator, and can still ask it for flashes."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from pydantic import Field

from flowpinch.model.flowsheet import Flowsheet

Flash: TypeAlias = Callable[[float, float], tuple[float, float]]
"""From a pressure in bar and an enthalpy in kJ/kg, to a temperature in °C and a vapour fraction by moles."""

_TRACE = 1e-7
"""A smaller share of a second phase is what a flash leaves in a saturated stream."""


class LiveFlowsheet(Flowsheet):
    """Its `flash_tables` grow as the study asks for curves, so that it can be saved with every answer."""

    flashes: dict[str, Flash] = Field(exclude=True, repr=False)
    """By stream. Each works on a copy, so neither it nor the user's model can change the other."""


def without_traces(vapour_fraction: float) -> float:
    return 0.0 if vapour_fraction < _TRACE else 1.0 if vapour_fraction > 1 - _TRACE else vapour_fraction
