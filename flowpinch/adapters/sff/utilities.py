"""What each unit takes from the utilities, or gives to them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from flowpinch.adapters.exported import Entry, clean, converted
from flowpinch.adapters.places import shown
from flowpinch.adapters.sff.quantities import Quantities
from flowpinch.model.findings import Finding
from flowpinch.model.quantities import HEAT

_CONSUMED, _PRODUCED = "utility_consumption_results", "utility_production_results"
_COOLANT = re.compile(r"cool|chill|brine|refrig|glycol", re.IGNORECASE)
_MISSING = "so that heat is missing from the study. Correct it, or export the system again."


class Load(NamedTuple):
    utility: str
    supplied_kW: float
    """What the utility gives up, which is what the file holds."""
    temperature_C: float | None
    """The utility's."""
    efficiency: float

    @property
    def heat_added_kW(self) -> float:
        """What reaches the process. The rest is lost on the way."""
        return self.supplied_kW * self.efficiency


class Utilities:
    def __init__(self, export: Entry, quantities: Quantities) -> None:
        listed, self._quantities = export.entry("utilities"), quantities
        self._heat = {entry.text("id"): entry for entry in listed.entries("heat_utilities")}
        self._power = {entry.text("id") for entry in listed.entries("power_utilities")}
        self._fuels = {entry.text("id") for entry in listed.entries("other_utilities")}
        simulator = export.entry("metadata").entry("process_simulator").text("name")
        self._signs_are_duties = simulator.casefold() in ("biosteam", "")

    def of(self, unit: Entry, tag: str) -> Iterator[Load | Finding]:
        for key in (_CONSUMED, _PRODUCED):
            results = unit.entry(key)
            for written in results:
                name, amount = clean(written), results.number(written)
                if amount == 0 or (name in self._power and name not in self._heat):
                    continue
                if name in self._heat:
                    yield self._load(name, amount, key, tag)
                elif name not in self._fuels:
                    message = f"It uses {shown(name)}, which is not among the file's utilities, {_MISSING}"
                    yield Finding("unsolved", "error", tag, message)
                elif key == _CONSUMED:
                    message = (
                        f"It burns {shown(name)}. The file gives no duty or temperature for that heat, so the study "
                        "leaves it out."
                    )
                    yield Finding("fired-heat", "warning", tag, message)

    def _load(self, name: str, amount: float | None, key: str, tag: str) -> Load | Finding:
        utility = self._heat[name]
        unit = utility.text("quantity_units_for_utility_results") or utility.text("units_for_utility_results") or "kJ/h"
        if amount is None or (heat := converted(amount, unit, HEAT)) is None:
            fault = "has no value" if amount is None else f"is in {shown(unit)}, which is no heat flow"
            return Finding("unsolved", "error", tag, f"Its use of {shown(name)} {fault}, {_MISSING}")
        if key == _PRODUCED or (not self._signs_are_duties and _COOLANT.search(name)):
            heat = -abs(heat)
        efficiency = utility.number("heat_transfer_efficiency") or 1.0
        return Load(name, heat, self._quantities.of(utility, "temperature"), efficiency if 0 < efficiency < 1 else 1.0)
