"""BioSTEAM's streams, each with a flash that treats its phases as BioSTEAM does."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from biosteam import HX, MESHDistillation

from flowpinch.adapters.common_compounds import CAS_NUMBER
from flowpinch.adapters.soundness import normalised
from flowpinch.adapters.transcript import NO_FLOW_KG_S, StageFlow, Transcript, stage_of
from flowpinch.model.flowsheet import Compound, MaterialStream, Stage
from flowpinch.model.immutable import immutable
from flowpinch.model.record import ZERO_CELSIUS

_MARGIN_K = 1e-3
"""So that round-off does not put a stream outside the range that it marks itself."""
_SAME_PRESSURE = 0.05
"""A share. BioSTEAM's exchangers lose less than this."""


@immutable
class Fluid:
    """A copy of a stream, which is copied again for each flash.

    BioSTEAM finds a phase equilibrium only where a unit asks for one. Elsewhere a juice stays liquid above its boiling
    point, and keeps its dissolved gas. So as far as the simulation has this fluid in one phase, it stays in that one.
    """

    stream: Any
    alike: tuple[tuple[float, float], ...]
    """The kelvins and pascals at which the simulation has it in the one phase of `stream`."""

    @classmethod
    def of(cls, stream: Any, related: Sequence[Any] = ()) -> Fluid:
        phase = only_phase(stream)
        alike = tuple((each.T, each.P) for each in (stream, *related) if phase and only_phase(each) == phase)
        copy = stream.copy()
        if phase and len(copy.phases) > 1:
            copy.phase = phase
        return cls(copy, alike)

    def __call__(self, pressure_bar: float, enthalpy_kJ_kg: float) -> tuple[float, float]:
        flashed, pascal = self.stream.copy(), pressure_bar * 1e5
        enthalpy = enthalpy_kJ_kg * flashed.F_mass
        if self._keeps_its_phase(flashed, pascal, enthalpy):
            flashed.H = enthalpy
        else:
            flashed.vle(H=enthalpy, P=pascal)
        return flashed.T - ZERO_CELSIUS, flashed.vapor_fraction

    def _keeps_its_phase(self, flashed: Any, pascal: float, enthalpy: float) -> bool:
        """A liquid does up to its hottest, unless it is let down below its lowest pressure. A gas is the reverse."""
        sign = -1 if self.stream.phase == "g" else 1
        if not any(sign * (pascal / own - 1) > -_SAME_PRESSURE for _, own in self.alike):
            return False
        flashed.P, flashed.T = pascal, sign * (max(sign * kelvin for kelvin, _ in self.alike) + _MARGIN_K)
        return bool(sign * (flashed.H - enthalpy) >= 0)


def flows(stream: Any) -> bool:
    return bool(stream) and stream.F_mass / 3600 > NO_FLOW_KG_S


def only_phase(stream: Any) -> str | None:
    """ "g" or "l". Solids count as liquid."""
    return {0: "l", 1: "g"}.get(stream.vapor_fraction)


def onward(stream: Any) -> Iterator[Any]:
    """What it becomes in the mixers, pumps and exchangers that follow, for as long as it keeps its phase."""
    seen = {id(stream)}
    while (unit := stream.sink) is not None:
        outlets = [unit.outs[list(unit.ins).index(stream)]] if isinstance(unit, HX) and unit.outs[1:] else unit.outs
        alike = [each for each in outlets if flows(each) and only_phase(each) == only_phase(stream)]
        yield from alike
        if len(outlets) > 1 or not alike or id(stream := alike[0]) in seen:
            return
        seen.add(id(stream))


def stream_of(name: str, stream: Any, related: Sequence[Any], transcript: Transcript, **more: Any) -> MaterialStream:
    fluid = Fluid.of(stream, related)
    copy, mass = fluid.stream, fluid.stream.mass
    present = {index: copy.chemicals.tuple[index] for index in mass.nonzero_keys()}
    for chemical in present.values():
        if chemical.ID not in transcript.compounds:
            transcript.compounds[chemical.ID] = _compound(chemical)
    return transcript.stream(
        name,
        fluid,
        kelvin=stream.T,
        pascal=stream.P,
        kg_s=stream.F_mass / 3600,
        kJ_kg=stream.H / stream.F_mass,
        vapour_fraction=stream.vapor_fraction,
        mass_fractions={present[index].ID: mass[index] for index in sorted(present)},
        **more,
    )


def stages_of(column: Any) -> tuple[Stage, ...]:
    """From the top. Only a rigorous column has any."""
    stages = column.stages if isinstance(column, MESHDistillation) else ()
    return tuple(stage_of(each.outs[1].T, each.outs[1].P, *map(_on_a_stage, each.outs[:2])) for each in stages)


def _on_a_stage(stream: Any) -> StageFlow:
    if not flows(stream):
        return StageFlow()
    fractions = normalised({chemical.ID: stream.imol[chemical.ID] for chemical in stream.available_chemicals})
    return StageFlow(stream.F_mol / 3.6, fractions, stream.H / stream.F_mol / 1e3)


def _compound(chemical: Any) -> Compound:
    return Compound(
        name=chemical.ID,
        cas=chemical.CAS if CAS_NUMBER.fullmatch(chemical.CAS or "") else None,
        form="solid" if chemical.locked_state in ("s", "l") else None,
        molar_mass_g_mol=chemical.MW,
        heat_of_formation_kJ_mol=(chemical.Hf or 0.0) / 1e3,
    )
