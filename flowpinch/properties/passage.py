"""What is asked of the property models, and what they give back."""

from __future__ import annotations

from dataclasses import dataclass

from flowpinch.model.curve import Curve
from flowpinch.model.duty import Basis
from flowpinch.model.flowsheet import State


@dataclass(frozen=True)
class Passage:
    """A stream's way from one state to another. An end with no temperature is found from its vapour fraction."""

    inlet: State
    outlet: State
    package: str | None = None
    heat: float | None = None
    """kJ/kg gained, if known. It places an inlet that has no temperature, or an end that may or may not have boiled."""
    saturated: bool = False
    """An end that is all vapour or all liquid is at its dew or bubble point, as on a column's stage."""
    subcooled: bool = False
    """The outlet is excepted from that."""


@dataclass(frozen=True)
class Trace:
    shape: Curve
    """For a duty of 1."""
    heat: float | None
    """kJ/kg gained, by the model. It only repeats the passage's where `basis.placed` is set."""
    basis: Basis
    vapour_fractions: tuple[float, ...] = ()
    ambiguous: bool = False
    """An end is at its boiling point, and nothing says how much has boiled."""
    heat_by_temperatures: float | None = None
    """kJ/kg gained between the ends as they were stated, where the passage's heat has moved one."""
