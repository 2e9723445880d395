"""One BioSTEAM unit with its streams and its loads, and what can be told of it whatever its class."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import biosteam as bst

from flowpinch.adapters.biosteam.loads import HeatLoad
from flowpinch.adapters.transcript import lineage
from flowpinch.model.flowsheet import MaterialStream, PassiveType, composition_gap
from flowpinch.model.immutable import immutable

_MACHINES: dict[str, PassiveType] = {
    "Pump": "pump",
    "Valve": "valve",
    "Turbine": "expander",
    "Compressor": "compressor",
}
_LEAST_CONVERSION, _LEAST_REACTING = 0.05, 1e-4
"""Of a chemical's own flow, and of the whole flow. A recycle that is not quite converged changes less."""
_UNCHANGED = 1e-3
"""In any fraction, and as a share of the flow. A recycle is converged to about this."""
_AGREEMENT = 0.05
"""Of a unit's duties. Its streams show them if they gain that much, to within this."""


@immutable
class Operation:
    unit: Any
    loads: Sequence[HeatLoad]
    inlets: Sequence[MaterialStream]
    """Those that flow, as are the outlets."""
    outlets: Sequence[MaterialStream]

    @property
    def passes_one_stream(self) -> bool:
        if not len(self.inlets) == len(self.outlets) == 1:
            return False
        (inlet,), (outlet,) = self.inlets, self.outlets
        same_flow = math.isclose(inlet.mass_flow_kg_s or 0.0, outlet.mass_flow_kg_s or 0.0, rel_tol=_UNCHANGED)
        return same_flow and composition_gap(inlet, outlet) < _UNCHANGED

    @property
    def only_splits(self) -> bool:
        feed, *others = self.inlets
        return not others and all(
            composition_gap(feed, each) < _UNCHANGED and each.temperature_C == feed.temperature_C
            for each in self.outlets
        )

    @cached_property
    def reacts(self) -> bool:
        """It makes one chemical and uses up another."""
        entering, leaving = _by_chemical(self.inlets), _by_chemical(self.outlets)
        least = _LEAST_REACTING * entering.total()

        def exceeds(more: Counter[str], less: Counter[str]) -> bool:
            return any(flow - less[name] > max(least, _LEAST_CONVERSION * flow) for name, flow in more.items())

        return exceeds(leaving, entering) and exceeds(entering, leaving)

    @property
    def machine(self) -> PassiveType | None:
        kinds = lineage(type(self.unit))
        return next((machine for word, machine in _MACHINES.items() if any(word in kind for kind in kinds)), None)

    @property
    def heat_added_kW(self) -> float:
        """To the process, which an ejector's steam does not heat."""
        return sum(load.heat_added_kW for load in self.loads if not load.holds_a_vacuum)

    @cached_property
    def shows_its_heat(self) -> bool:
        """In its streams' enthalpies, with or without the heats of formation: BioSTEAM's units differ in that."""
        gains = self.unit.Hnet / 3600, (self.unit.H_out - self.unit.H_in) / 3600
        allowed = _AGREEMENT * sum(abs(load.heat_added_kW) for load in self.loads if not load.holds_a_vacuum)
        return bool(self.outlets) and any(abs(gain - self.heat_added_kW) <= allowed for gain in gains)

    def heats_the_first_effect(self, load: HeatLoad) -> bool:
        return isinstance(self.unit, bst.MultiEffectEvaporator) and load.heat_added_kW > 0 and load.part is None


def _by_chemical(streams: Sequence[MaterialStream]) -> Counter[str]:
    """kg/s."""
    total = Counter[str]()
    for stream in streams:
        total.update({name: share * (stream.mass_flow_kg_s or 0.0) for name, share in stream.fractions.items()})
    return total
