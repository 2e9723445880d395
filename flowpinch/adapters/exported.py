"""Values in JSON that another program wrote. What is absent is None; what is malformed is refused with its place."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cache
from typing import Any

from flowpinch.adapters.json_text import RepeatedKeys, shown
from flowpinch.adapters.soundness import within_bounds
from flowpinch.adapters.source import printable
from flowpinch.model.errors import InputError
from flowpinch.model.measures import Measure
from flowpinch.model.record import LARGEST, M_IN_A_FT, ZERO_CELSIUS

MASS_FLOW = Measure("kg/s", "a mass flow", "kg/s")
MOLAR_FLOW = Measure("mol/s", "a molar flow", "kmol/h")
MOLAR_MASS = Measure("g/mol", "a molar mass", "g/mol")
ENTHALPY = Measure("kJ/kg", "an enthalpy", "J/kg")

_AGAIN = "Correct it, or export the simulation again."
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,3})?|nan", re.IGNORECASE | re.ASCII)
_USUAL = {
    ("K", "degC"): (1.0, -ZERO_CELSIUS),
    ("Pa", "bar"): (1e-5, 0.0),
    ("J/kg", "kJ/kg"): (1e-3, 0.0),
    ("W", "kW"): (1e-3, 0.0),
    ("ft^2", "m**2"): (M_IN_A_FT**2, 0.0),
    ("kW/m^2/K", "kW/m**2/K"): (1.0, 0.0),
    **{(f"kJ/{hour}", "kW"): (1 / 3600, 0.0) for hour in ("h", "hr")},
    **{(f"kg/{hour}", "kg/s"): (1 / 3600, 0.0) for hour in ("h", "hr")},
    **{(f"kmol/{hour}", "mol/s"): (1 / 3.6, 0.0) for hour in ("h", "hr")},
}
"""The factor and the offset between the usual units. They spare the time that pint takes to load."""


@dataclass(frozen=True, eq=False)
class JsonObject:
    """A JSON object, and where it lies in its file."""

    values: dict[str, Any]
    where: str = ""

    def __post_init__(self) -> None:
        if isinstance(self.values, RepeatedKeys):
            raise self.fault(self.values.repeated[0], "is given twice. Keep one, or export the simulation again.")

    def __iter__(self) -> Iterator[str]:
        return iter(self.values)

    def fault(self, key: str, complaint: str) -> InputError:
        return InputError(f"{self._place(key)} {complaint}")

    def entry(self, key: str) -> JsonObject:
        value = self.values.get(key)
        if value is not None and not isinstance(value, dict):
            raise self._is_not(key, "an object in { }")
        return JsonObject(value or {}, self._place(key))

    def entries(self, key: str) -> list[JsonObject]:
        items = self.values.get(key)
        if items is not None and not (isinstance(items, list) and all(isinstance(item, dict) for item in items)):
            raise self._is_not(key, "a list of objects in [ ]")
        return [
            JsonObject(item, f"{self._place(key)}[{index}]{_id_of(item)}") for index, item in enumerate(items or ())
        ]

    def text(self, key: str) -> str:
        value = self.values.get(key)
        if isinstance(value, dict | list | bool):
            raise self._is_not(key, "text")
        return "" if value is None else clean(str(value))

    def number(self, key: str) -> float | None:
        value = self.values.get(key)
        if isinstance(value, str) and _NUMBER.fullmatch(value.strip()):
            value = float(value)
        if value is None or (isinstance(value, float) and math.isnan(value)):
            return None
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise self._is_not(key, "a number with a decimal point and no unit")
        if abs(value) > LARGEST:
            raise self.fault(key, f"is {shown(value)}, which no real plant has. {_AGAIN}")
        return float(value)

    def measured(self, key: str, unit: str, measure: Measure) -> float | None:
        """The number at `key`, which is in `unit`, in flowpinch's own."""
        if (value := self.number(key)) is None:
            return None
        if (found := converted(value, unit, measure)) is None:
            raise self.fault(key, f"is in {shown(unit)}, which is no unit for {measure.meaning}. {_AGAIN}")
        return found

    def within_bounds(self) -> AbstractContextManager[None]:
        """For building a record from it."""
        return within_bounds(self.where, _AGAIN)

    def _place(self, key: str) -> str:
        word = key if key.isidentifier() else shown(key)
        return f"{self.where}.{word}" if self.where else word

    def _is_not(self, key: str, wanted: str) -> InputError:
        return self.fault(key, f"is {shown(self.values[key])}, where {wanted} is needed. {_AGAIN}")


def clean(name: str) -> str:
    return printable(name).strip()


def converted(value: float, unit: str, measure: Measure) -> float | None:
    """None if `unit` is not one of this measure's.

    >>> converted(7200, "kg / hr", MASS_FLOW), converted(1, "K", MASS_FLOW)
    (2.0, None)
    """
    scale = _scale(unit, measure)
    return None if scale is None else value * scale[0] + scale[1]


@cache
def _scale(unit: str, measure: Measure) -> tuple[float, float] | None:
    plain = unit.replace(" ", "")
    if plain == measure.unit:
        return 1.0, 0.0
    if usual := _USUAL.get((plain, measure.unit)):
        return usual
    try:
        zero, thousand = (measure.read(f"{number} {unit}") for number in (0, 1000))
    except ValueError:
        return None
    return (
        ((thousand - zero) / 1000, zero) if plain and isinstance(zero, float) and isinstance(thousand, float) else None
    )


def _id_of(item: dict[str, Any]) -> str:
    return f" {shown(item['id'])}" if "id" in item else ""
