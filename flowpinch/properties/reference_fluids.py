"""Single fluids with an equation of their own. CoolProp has them all, but water goes to `steam`, which loads sooner."""

from __future__ import annotations

import math
import re
from abc import ABC, abstractmethod

from flowpinch.properties import coolprop_tables
from flowpinch.properties.compounds import Component
from flowpinch.properties.phases import PhaseKind, PropertyError, Vector, may_refuse

# The other backends load outside libraries or write tables to disk.
_BACKENDS = ("", "HEOS", "INCOMP")
_SOLUTION = re.compile(r"(?P<name>\w+)(?:-(?P<percent>[\d.]+)%|\[(?P<fraction>[\d.]+)\])")
_SATURATED = 1e-5
"""In ln P. A state that is nearer than this to its boiling pressure is taken as saturated."""
_WIDEST_GLIDE = 0.3
"""In ln P. The bubble and dew pressures of the usual refrigerant blends differ by less."""


class ReferenceFluid(ABC):
    """Asked for a phase that can't exist at the pressure, it gives that phase saturated at the temperature."""

    liquid_can_split = False
    critical_temperature: float
    critical_pressure: float

    @abstractmethod
    def saturation_pressure(self, temperature: float) -> float: ...

    @abstractmethod
    def saturated_enthalpy(self, kind: PhaseKind, temperature: float) -> float: ...

    @abstractmethod
    def stable_enthalpy(self, temperature: float, pressure: float) -> float: ...

    def at(self, temperature: float, pressure: float) -> _Conditions:
        return _Conditions(self, temperature, pressure)


class _Conditions:
    def __init__(self, fluid: ReferenceFluid, temperature: float, pressure: float) -> None:
        self._fluid, self._temperature, self._pressure = fluid, temperature, pressure
        critical = fluid.critical_temperature
        self._supercritical = temperature >= critical or pressure >= fluid.critical_pressure
        if self._supercritical:
            self._ln_volatility = math.copysign(1.0, temperature - critical)
        else:
            self._ln_volatility = may_refuse(math.log)(fluid.saturation_pressure(temperature) / pressure)

    def ln_volatilities(self) -> Vector:
        return [self._ln_volatility]

    def ln_fugacity_coefficients(self, kind: PhaseKind, fractions: Vector) -> Vector:
        return [0.0 if kind == "vapour" else self._ln_volatility]

    def enthalpy(self, kind: PhaseKind, fractions: Vector) -> float:
        margin = self._ln_volatility if kind == "vapour" else -self._ln_volatility
        if self._supercritical:
            return self._fluid.stable_enthalpy(self._temperature, self._pressure)
        if margin > _SATURATED:
            # CoolProp refuses the narrow band between a refrigerant blend's bubble and dew points.
            try:
                return self._fluid.stable_enthalpy(self._temperature, self._pressure)
            except PropertyError:
                if margin > _WIDEST_GLIDE:
                    raise
        return self._fluid.saturated_enthalpy(kind, self._temperature)

    def has_one_state(self, fractions: Vector) -> bool:
        return self._supercritical

    def lone_phase(self, fractions: Vector) -> PhaseKind:
        return "vapour" if self._ln_volatility > 0 else "liquid"


class CoolPropFluid(ReferenceFluid):
    """By a name such as "R134a", or "INCOMP::T66" or "INCOMP::MEG-30%" for a liquid that never boils."""

    def __init__(self, names: list[str], molar_mass: float) -> None:
        import CoolProp

        self._inputs = CoolProp
        self._kg_per_mol = molar_mass / 1e3
        for name in names:
            backend, _, fluid = name.rpartition("::")
            if backend not in _BACKENDS:
                continue
            solution = _SOLUTION.fullmatch(fluid) if backend == "INCOMP" else None
            try:
                if backend != "INCOMP":
                    coolprop_tables.load(fluid)
                self._state = CoolProp.AbstractState(backend or "HEOS", solution["name"] if solution else fluid)
            except ValueError:
                continue
            if solution:
                self._set_strength(float(solution["fraction"] or float(solution["percent"]) / 100))
            elif backend == "INCOMP" and fluid in CoolProp.__incompressibles_solution__:
                raise PropertyError(f'"{name}" is a solution, and needs its strength, as in "{name}-30%"')
            boils = backend != "INCOMP"
            self.critical_temperature = self._state.T_critical() if boils else math.inf
            self.critical_pressure = self._state.p_critical() if boils else 0.0
            return
        raise PropertyError(f'CoolProp does not know "{names[-1]}"')

    @classmethod
    def of(cls, component: Component) -> CoolPropFluid:
        plain = component.name.replace(" ", "")
        names = [component.given.cas, plain, plain.upper(), component.given.cas or component.cas, component.name]
        return cls([name for name in names if name and "::" not in name], component.molar_mass)

    @may_refuse
    def _set_strength(self, fraction: float) -> None:
        """Each solution is tabulated either by mass or by volume, and refuses the other."""
        try:
            self._state.set_mass_fractions([fraction])
        except ValueError:
            self._state.set_volu_fractions([fraction])

    @may_refuse
    def saturation_pressure(self, temperature: float) -> float:
        self._state.update(self._inputs.QT_INPUTS, 0.0, temperature)
        return float(self._state.p())

    @may_refuse
    def saturated_enthalpy(self, kind: PhaseKind, temperature: float) -> float:
        self._state.update(self._inputs.QT_INPUTS, float(kind == "vapour"), temperature)
        return float(self._state.hmass() * self._kg_per_mol)

    @may_refuse
    def stable_enthalpy(self, temperature: float, pressure: float) -> float:
        self._state.update(self._inputs.PT_INPUTS, pressure, temperature)
        return float(self._state.hmass() * self._kg_per_mol)
