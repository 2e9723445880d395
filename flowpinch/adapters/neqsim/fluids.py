"""NeqSim's fluids as streams, each with its flash."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from neqsim import jneqsim

from flowpinch.adapters.soundness import normalised
from flowpinch.adapters.temperature_search import MOST_MISS_KJ_KG, temperature_of
from flowpinch.adapters.transcript import NO_FLOW_KG_S, StageFlow, Transcript
from flowpinch.model.flowsheet import Compound, MaterialStream, Package
from flowpinch.model.immutable import immutable
from flowpinch.model.record import ZERO_CELSIUS

_Operations = jneqsim.thermodynamicoperations.ThermodynamicOperations

_CRITICAL_Z = 0.32
"""The compressibility at the critical point is 0.307 by Peng and Robinson's equation, and 1/3 by Soave's."""
_TRACE = 1e-12
"""A mole fraction. NeqSim gives an absent compound a far smaller one, and never zero."""


@immutable
class Fluid:
    """A copy of a NeqSim fluid, which is copied again for each flash."""

    system: Any

    @classmethod
    def of(cls, system: Any) -> Fluid:
        copy = system.clone()
        copy.init(2)
        return cls(copy)

    def __call__(self, pressure_bar: float, enthalpy_kJ_kg: float) -> tuple[float, float]:
        """PHflash can end on a vapour that should have condensed if there is only one compound, so it is not asked."""
        flashed = Fluid(self.system.clone())
        flashed.system.setPressure(pressure_bar)
        if not self._is_pure:
            _Operations(flashed.system).PHflash(enthalpy_kJ_kg * 1e3, "J/kg")
            flashed.system.init(2)
            if abs(flashed.enthalpy - enthalpy_kJ_kg) <= MOST_MISS_KJ_KG:
                return flashed.system.getTemperature() - ZERO_CELSIUS, flashed.vapour_fraction
        kelvin, boiled = temperature_of(enthalpy_kJ_kg, flashed._enthalpy_at, self.system.getTemperature())
        return kelvin - ZERO_CELSIUS, flashed.vapour_fraction if boiled is None else boiled

    def _enthalpy_at(self, kelvin: float) -> float:
        self.system.setTemperature(kelvin)
        _Operations(self.system).TPflash()
        self.system.init(2)
        return self.enthalpy

    @property
    def _is_pure(self) -> bool:
        return len(self.components) == 1

    @property
    def flows(self) -> bool:
        return self.flow > NO_FLOW_KG_S

    @property
    def flow(self) -> float:
        """kg/s."""
        return float(self.system.getFlowRate("kg/sec"))

    @property
    def enthalpy(self) -> float:
        """kJ/kg."""
        return float(self.system.getEnthalpy("J/kg")) / 1e3

    @property
    def vapour_fraction(self) -> float:
        phases = (self.system.getPhase(index) for index in range(self.system.getNumberOfPhases()))
        return float(sum(phase.getBeta() for phase in phases if self._is_a_gas(phase)))

    def _is_a_gas(self, phase: Any) -> bool:
        """NeqSim calls a light liquid a gas. A pure one is told by its volume, Z T / P, against that at its critical
        point.
        """
        compound, *others = self.components.values()
        if others or phase.getTemperature() >= compound.getTC():
            return str(phase.getType()) == "GAS"
        volume = phase.getZ() * phase.getTemperature() / phase.getPressure()
        return bool(volume > _CRITICAL_Z * compound.getTC() / compound.getPC())

    @cached_property
    def components(self) -> dict[str, Any]:
        found = (self.system.getComponent(index) for index in range(self.system.getNumberOfComponents()))
        return {str(each.getComponentName()): each for each in found if each.getz() > _TRACE}

    @property
    def on_a_stage(self) -> StageFlow:
        if not self.flows:
            return StageFlow()
        fractions = normalised({name: each.getz() for name, each in self.components.items()})
        return StageFlow(self.system.getTotalNumberOfMoles(), fractions, self.enthalpy * self.system.getMolarMass())

    @property
    def package(self) -> Package:
        """It draws no curve, but it serves to size a compressor."""
        name = str(self.system.getModelName())
        return Package(name=name, model="srk" if "SRK" in name.upper() else "peng-robinson", stands_for=name)


def stream_of(name: str, fluid: Fluid, transcript: Transcript, **more: Any) -> MaterialStream:
    if not fluid.flows:
        return transcript.idle_stream(name)
    components = fluid.components
    for each, component in components.items():
        if each not in transcript.compounds:
            transcript.compounds[each] = _compound(each, component)
    return transcript.stream(
        name,
        fluid,
        kelvin=fluid.system.getTemperature(),
        pascal=fluid.system.getPressure() * 1e5,
        kg_s=fluid.flow,
        kJ_kg=fluid.enthalpy,
        vapour_fraction=fluid.vapour_fraction,
        mass_fractions={each: component.getz() * component.getMolarMass() for each, component in components.items()},
        **more,
    )


def _compound(name: str, component: Any) -> Compound:
    is_a_cut = component.isIsTBPfraction() or component.isIsPlusFraction()
    has_formation = not is_a_cut and not component.isUsingIdealGasEnthalpyOfFormation()
    return Compound(
        name=name,
        cas=None if is_a_cut else str(component.getCASnumber() or "") or None,
        molar_mass_g_mol=component.getMolarMass() * 1e3,
        critical_temperature_K=component.getTC(),
        critical_pressure_bar=component.getPC(),
        acentric_factor=component.getAcentricFactor(),
        heat_of_formation_kJ_mol=component.getIdealGasEnthalpyOfFormation() / 1e3 if has_formation else None,
    )
