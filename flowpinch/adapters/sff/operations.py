"""Unit operations as the file gives them."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass

from flowpinch.adapters.exported import Entry
from flowpinch.adapters.sff.quantities import Quantities
from flowpinch.adapters.sff.streams import Stream
from flowpinch.adapters.sff.utilities import Load, Utilities
from flowpinch.model.duty import NEGLIGIBLE_KW
from flowpinch.model.errors import InputError
from flowpinch.model.findings import Finding
from flowpinch.model.names import unique

_UTILITY_SYSTEM = (
    r"^boiler|turbo ?generator|^cooling ?tower|^chill\w* ?(water|brine)? ?package|^refrigeration ?package|^(BT|CT|CWP)$"
)
_NETWORK = r"heat ?exchanger ?network"


@dataclass(frozen=True, eq=False)
class Operation:
    name: str
    id: str
    """Not always unique."""
    kind: str
    class_name: str
    entry: Entry
    loads: tuple[Load, ...]
    findings: tuple[Finding, ...]
    set_temperature_C: float | None
    first_pressure_bar: float | None
    inlets: tuple[Stream, ...] = ()
    outlets: tuple[Stream, ...] = ()

    def is_a(self, pattern: str) -> bool:
        """Users rename a unit's type, and derive classes of their own, so either may tell."""
        return any(re.search(pattern, word, re.IGNORECASE) for word in (self.kind, self.class_name))

    @property
    def is_network(self) -> bool:
        return self.is_a(_NETWORK)

    @property
    def is_process(self) -> bool:
        return not self.is_network and not self.is_a(_UTILITY_SYSTEM)

    @property
    def heating(self) -> float:
        return sum(load.heat_added_kW for load in self.loads if load.heat_added_kW > 0)

    @property
    def cooling(self) -> float:
        return -sum(load.heat_added_kW for load in self.loads if load.heat_added_kW < 0)

    @property
    def heat_gained(self) -> float | None:
        """By its streams, in kW, where the file gives all their enthalpies. Those leave out heats of formation."""
        signed = [(sign, s.enthalpy_kW) for sign, side in ((-1, self.inlets), (1, self.outlets)) for s in side]
        known = [sign * enthalpy for sign, enthalpy in signed if enthalpy is not None]
        return sum(known) if self.inlets and self.outlets and len(known) == len(signed) else None

    @property
    def identity(self) -> dict[str, object]:
        """What every kind of the flowsheet's units has."""
        return {
            "name": self.name,
            "tag": None if self.id == self.name else self.id,
            "inlets": tuple(stream.name for stream in self.inlets),
            "outlets": tuple(stream.name for stream in self.outlets),
        }


def read_operations(export: Entry, quantities: Quantities, utilities: Utilities) -> list[Operation]:
    entries = export.entries("units")
    ids = [entry.text("id") or "unnamed" for entry in entries]
    operations = []
    for entry, id_, name in zip(entries, ids, unique(ids), strict=True):
        used, specs = list(utilities.of(entry, id_)), entry.entry("design_input_specs")
        operation = Operation(
            name=name,
            id=id_,
            kind=entry.text("unit_type"),
            class_name=entry.text("design_simulation_method").partition(" on ")[0],
            entry=entry,
            loads=tuple(each for each in used if isinstance(each, Load) and abs(each.heat_added_kW) > NEGLIGIBLE_KW),
            findings=tuple(each for each in used if isinstance(each, Finding)),
            set_temperature_C=_setting(specs, "T", "temperature", quantities),
            first_pressure_bar=_setting(specs, "P", "pressure", quantities),
        )
        operations.append(operation)
    return operations


def _setting(specs: Entry, key: str, quantity: str, quantities: Quantities) -> float | None:
    """The first, where there are several stages. A user's own unit may hold anything under these names."""
    value = specs.values.get(key)
    first = next(iter(value), None) if isinstance(value, list) else value
    with suppress(InputError):
        return quantities.of(Entry({key: first or None}), key, quantity)
    return None
