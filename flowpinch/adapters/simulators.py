"""The running simulators that flowpinch can read. None is imported until one of its own objects is handed over."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any

from flowpinch.model.immutable import immutable

if TYPE_CHECKING:
    from flowpinch.model.flowsheet import Flowsheet
    from flowpinch.model.live import Flash

    ModelReading = tuple[Flowsheet | Mapping[str, Any], Mapping[str, Flash]]


@immutable
class Simulator:
    """An adapter for a model in memory. It is registered as an entry point in the group "flowpinch.simulators"."""

    name: str
    description: str
    recognises: Callable[[object], bool]
    """Without importing the simulator: it is asked about every object."""
    read: Callable[[Any], ModelReading]
    """It gives what flowsheet JSON would hold, and by the name of each stream, a flash of a copy of that stream."""


def _own(package: str, description: str) -> Simulator:
    def recognises(model: object) -> bool:
        """Any of the package's objects, so that its reader can say which one to give instead."""
        return any(f"{kind.__module__}.".startswith(f"{package}.") for kind in type(model).__mro__)

    def read(model: object) -> ModelReading:
        reading: ModelReading = import_module(f"flowpinch.adapters.{package}.reader").read(model)
        return reading

    return Simulator(package, description, recognises, read)


BIOSTEAM = _own("biosteam", "a BioSTEAM System, from Python")
NEQSIM = _own("neqsim", "a NeqSim ProcessSystem or ProcessModel, from Python")
TESPY = _own("tespy", "a TESPy Network, from Python")
