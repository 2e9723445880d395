"""NeqSim's fluids as streams, each with its flash."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from neqsim import jneqsim

from flowpinch.adapters.transcript import NO_FLOW_KG_S, Transcript
from flowpinch.model.flowsheet import Composition, Compound, MaterialStream, Package
from flowpinch.model.record import ZERO_CELSIUS

_MOST_MISS_KJ_KG = 0.05
"""A flash that ends further from its enthalpy has not converged. NeqSim does not say so itself."""
_TRACE = 1e-12
"""A mole fraction. NeqSim gives an absent compound a far smaller one, and never zero."""


@dataclass(frozen=True)
class Fluid:
    """A copy of a NeqSim fluid, which is copied again for each flash."""

    system: Any

    @classmethod
    def of(cls, system: Any) -> Fluid:
        copy = system.clone()
        copy.init(2)
        return cls(copy)

    def __call__(self, pressure_bar: float, enthalpy_kJ_kg: float) -> tuple[float, float]:
        flashed = Fluid(self.system.clone())
        flashed.system.setPressure(pressure_bar)
        jneqsim.thermodynamicoperations.ThermodynamicOperations(flashed.system).PHflash(enthalpy_kJ_kg * 1e3, "J/kg")
        flashed.system.init(2)
        if not abs(flashed.enthalpy - enthalpy_kJ_kg) <= _MOST_MISS_KJ_KG:
            raise ArithmeticError("PHflash did not converge")
        return flashed.system.getTemperature() - ZERO_CELSIUS, flashed.vapour_fraction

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
        return float(sum(phase.getBeta() for phase in phases if str(phase.getType()) == "GAS"))

    @property
    def components(self) -> dict[str, Any]:
        found = (self.system.getComponent(index) for index in range(self.system.getNumberOfComponents()))
        return {str(each.getComponentName()): each for each in found if each.getz() > _TRACE}

    @property
    def mole_fractions(self) -> Composition:
        return {name: float(each.getz()) for name, each in self.components.items()}

    @property
    def package(self) -> Package:
        """It draws no curve, but it serves to size a compressor."""
        name = str(self.system.getModelName())
        return Package(name=name, model="srk" if "SRK" in name.upper() else "peng-robinson", stands_for=name)


def stream_of(name: str, fluid: Fluid, transcript: Transcript, **more: Any) -> MaterialStream:
    if not fluid.flow > NO_FLOW_KG_S:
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
