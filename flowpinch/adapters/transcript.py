"""What the readers of running simulators share: a model's streams, each with its flash, and its units."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from importlib import metadata
from typing import Any, NamedTuple, TypeVar

from flowpinch.adapters.exported import clean
from flowpinch.adapters.soundness import heat_gained, leak_findings, normalised, within_bounds
from flowpinch.model.errors import InputError
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import Composition, Compound, Flowsheet, Heater, MaterialStream, Package, Stage, Unit
from flowpinch.model.live import Flash, without_traces
from flowpinch.model.names import unique
from flowpinch.model.record import ZERO_CELSIUS
from flowpinch.model.wording import some_of

Streams = Sequence[MaterialStream]
_Entry = TypeVar("_Entry")

NO_FLOW_KG_S = 1e-12
"""Less is what a solver leaves in a stream that does not flow."""


class Transcript:
    """A flowsheet in the making. `remedy` says how to solve the model again."""

    def __init__(self, remedy: str) -> None:
        self.remedy = remedy
        self.compounds: dict[str, Compound] = {}
        self.findings: list[Finding] = []
        self._packages: dict[str, Package] = {}
        self._flashes: dict[str, Flash] = {}
        self._streams: list[MaterialStream] = []
        self._stream_names: set[str] = set()
        self._unit_names: set[str] = set()

    def stream(
        self,
        name: str,
        flash: Flash,
        *,
        kelvin: float,
        pascal: float,
        kg_s: float,
        kJ_kg: float,
        vapour_fraction: float,
        mass_fractions: Composition,
        package: Package | None = None,
        is_inside: bool = False,
        **more: Any,
    ) -> MaterialStream:
        """One that `is_inside` a unit is not among the flowsheet's own streams."""
        name = _new_name(name, self._stream_names)
        with within_bounds(f'the stream "{name}"', self.remedy):
            stream = MaterialStream(
                name=name,
                temperature_C=kelvin - ZERO_CELSIUS,
                pressure_bar=pascal / 1e5,
                mass_flow_kg_s=kg_s,
                enthalpy_kJ_kg=kJ_kg,
                vapour_fraction=without_traces(vapour_fraction),
                mass_fractions=normalised({compound: share for compound, share in mass_fractions.items() if share > 0}),
                package=self._packages.setdefault(package.name, package).name if package else None,
                **more,
            )
        self._flashes[name] = flash
        self._streams += [] if is_inside else [stream]
        return stream

    def idle_stream(self, name: str) -> MaterialStream:
        self._streams.append(MaterialStream(name=_new_name(name, self._stream_names), mass_flow_kg_s=0.0))
        return self._streams[-1]

    def identity(self, tag: str, inlets: Iterable[MaterialStream], outlets: Iterable[MaterialStream]) -> dict[str, Any]:
        """What every kind of unit has."""
        tag = clean(tag) or "unnamed"
        name = _new_name(tag, self._unit_names)
        ports = {"inlets": tuple(each.name for each in inlets), "outlets": tuple(each.name for each in outlets)}
        return {"name": name, "tag": None if name == tag else tag, **ports}

    def refuse_unsolved(self, tags: Iterable[str], fault: str) -> None:
        if unsolved := list(tags):
            raise InputError(f"{some_of(unsolved)}: {fault}. {self.remedy}")

    def finished(self, units: Iterable[Unit], **more: Any) -> tuple[Flowsheet, dict[str, Flash]]:
        units = tuple(units)
        flowsheet = Flowsheet(
            format="flowpinch-flowsheet/1",
            compounds=tuple(self.compounds.values()),
            packages=tuple(self._packages.values()),
            streams=tuple(self._streams),
            units=units,
            **more,
        )
        findings = (*self.findings, *leak_findings(flowsheet, self.remedy))
        flashes = {name: flash for name, flash in self._flashes.items() if name in flowsheet.any_stream}
        return flowsheet.model_copy(update={"findings": findings}), flashes


@cache
def version_of(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return ""


class StageFlow(NamedTuple):
    """The vapour or the liquid that leaves a stage."""

    mol_s: float = 0.0
    mole_fractions: Composition | None = None
    kJ_mol: float | None = None


def stage_of(kelvin: float, pascal: float, vapour: StageFlow, liquid: StageFlow) -> Stage:
    return Stage(
        temperature_C=kelvin - ZERO_CELSIUS,
        pressure_bar=pascal / 1e5,
        vapour_mol_s=vapour.mol_s,
        liquid_mol_s=liquid.mol_s,
        vapour=vapour.mole_fractions,
        liquid=liquid.mole_fractions,
        vapour_enthalpy_kJ_mol=vapour.kJ_mol,
        liquid_enthalpy_kJ_mol=liquid.kJ_mol,
    )


def lineage(kind: type) -> list[str]:
    """The names of a class and of those that it derives from, the nearest first. Users derive units of their own."""
    return [each.__name__.rpartition(".")[2] for each in kind.__mro__]


def by_class(table: Mapping[str, _Entry], kinds: Sequence[str]) -> _Entry | None:
    """The entry for the nearest class of a `lineage` that has one."""
    return next((table[kind] for kind in kinds if kind in table), None)


def label_of(identity: Mapping[str, Any]) -> str:
    """What findings call the unit."""
    return str(identity["tag"] or identity["name"])


def heater_or_cooler(identity: Mapping[str, Any], inlets: Streams, outlets: Streams) -> Heater:
    """One block serves for both, so its stream says which it is."""
    return Heater(**identity, type="cooler" if (heat_gained(inlets, outlets) or 0.0) < 0 else "heater")


def _new_name(wanted: str, taken: set[str]) -> str:
    name = clean(wanted) or "unnamed"
    if name in taken:
        (name,) = unique([name], taken)
    taken.add(name)
    return name
