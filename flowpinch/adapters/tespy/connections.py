"""A network's connections as streams, each with TESPy's flash of its fluid."""

from __future__ import annotations

from functools import partial
from typing import Any

from tespy.tools.fluid_properties import T_mix_ph, h_mix_pT
from tespy.tools.fluid_properties.functions import Q_mix_ph, phase_mix_ph
from tespy.tools.fluid_properties.helpers import get_molar_fractions, single_fluid
from tespy.tools.global_vars import FLUID_ALIASES

from flowpinch.adapters.temperature_search import MOST_MISS_KJ_KG, temperature_of
from flowpinch.adapters.transcript import NO_FLOW_KG_S, Transcript
from flowpinch.model.errors import InputError
from flowpinch.model.flowsheet import WATER_CAS, Composition, Compound, MaterialStream, Package
from flowpinch.model.immutable import immutable
from flowpinch.model.record import ZERO_CELSIUS

_CRITICAL_WATER_K = 647.0
_CONDENSING = frozenset({"ideal-cond", "humidair"})
"""The mixing rules under which water condenses out of a gas."""
_LEAST_FRACTION = 1e-9
"""Of a fluid in a mixture. Less is the solver's round-off."""


@immutable
class Fluid:
    """A connection's fluid, apart from the connection, whose composition the next solution may change."""

    data: dict[str, dict[str, Any]]
    mixing_rule: str | None
    near_K: float
    """Where the search for a mixture's temperature starts."""

    @classmethod
    def of(cls, connection: Any) -> Fluid:
        data = {name: dict(entry) for name, entry in connection.fluid_data.items()}
        return cls(data, connection.mixing_rule, connection.T.val_SI)

    def __call__(self, pressure_bar: float, enthalpy_kJ_kg: float) -> tuple[float, float]:
        pascal, joules = pressure_bar * 1e5, enthalpy_kJ_kg * 1e3
        kelvin = T_mix_ph(pascal, joules, self.data, self.mixing_rule, T0=self.near_K)
        if single_fluid(self.data) is None and self.mixing_rule != "humidair":
            enthalpy_at = partial(self._enthalpy_at, pascal)
            if abs(enthalpy_at(kelvin) - enthalpy_kJ_kg) > MOST_MISS_KJ_KG:
                kelvin = temperature_of(enthalpy_kJ_kg, enthalpy_at, self.near_K).kelvin
        return kelvin - ZERO_CELSIUS, self._vapour_fraction(pascal, joules, kelvin)

    def _enthalpy_at(self, pascal: float, kelvin: float) -> float:
        return float(h_mix_pT(pascal, kelvin, self.data, self.mixing_rule)) / 1e3

    def _vapour_fraction(self, pascal: float, joules: float, kelvin: float) -> float:
        if single_fluid(self.data) is None and self.mixing_rule in _CONDENSING:
            return self._uncondensed(pascal, kelvin)
        try:
            phase = phase_mix_ph(pascal, joules, self.data, self.mixing_rule)
        except NotImplementedError:
            # An engine that names no phase, as for an ideal gas, knows only one.
            return 1.0
        return float(Q_mix_ph(pascal, joules, self.data)) if phase == "tp" else float(phase != "l")

    def _uncondensed(self, pascal: float, kelvin: float) -> float:
        """TESPy calls every such mixture a gas. By Raoult's law, as it reckons the enthalpy, the share that is one is

        (1 − z_water) / (1 − p_sat / p)
        """
        water = next((name for name in self.data if _is_water(name)), None)
        if water is None or kelvin >= _CRITICAL_WATER_K:
            return 1.0
        share = get_molar_fractions(self.data)[water]
        saturated = self.data[water]["wrapper"].p_sat(max(kelvin, ZERO_CELSIUS + 0.01)) / pascal
        return float((1 - share) / (1 - saturated)) if saturated < share else 1.0


def stream_of(connection: Any, transcript: Transcript) -> MaterialStream:
    name, flow = _name(connection), connection.m.val_SI
    if abs(flow) <= NO_FLOW_KG_S:
        return transcript.idle_stream(name)
    if flow < 0:
        raise InputError(f'the connection "{connection.label}" flows backwards. Mend its specifications, and solve.')
    fluid, pascal, enthalpy = Fluid.of(connection), connection.p.val_SI, connection.h.val_SI / 1e3
    shares = {each: entry["mass_fraction"] for each, entry in fluid.data.items()}
    shares = {each: share for each, share in shares.items() if share > _LEAST_FRACTION}
    for each in shares:
        transcript.compounds.setdefault(each, _compound(each, fluid.data[each]["wrapper"]))
    # The connection's own temperature is that of an earlier solution if TESPy was told to skip its postprocessing.
    celsius, vapour_fraction = fluid(pascal / 1e5, enthalpy)
    return transcript.stream(
        name,
        fluid,
        kelvin=celsius + ZERO_CELSIUS,
        pascal=pascal,
        kg_s=flow,
        kJ_kg=enthalpy,
        vapour_fraction=vapour_fraction,
        mass_fractions=shares,
        package=_package(fluid, shares),
    )


def _name(connection: Any) -> str:
    """A feed also gets its source's label, which is where a model says "cooling water"."""
    source, target = connection.source, connection.target
    by_default = f"{source.label}:{connection.source_id}_{target.label}:{connection.target_id}"
    own = None if connection.label == by_default else connection.label
    if not source.inlets():
        return str(source.label if own in (None, source.label) else f"{own} ({source.label})")
    return str(own or (f"{source.label} to {target.label}" if target.outlets() else target.label))


def _compound(name: str, wrapper: Any) -> Compound:
    kg_mol = getattr(wrapper, "_molar_mass", None)
    cas = WATER_CAS if _is_water(name) else None
    return Compound(name=name, cas=cas, molar_mass_g_mol=kg_mol * 1e3 if kg_mol else None)


def _is_water(name: str) -> bool:
    return name.casefold() in ("water", "h2o") or name in FLUID_ALIASES.get_fluid("H2O")


def _package(fluid: Fluid, shares: Composition) -> Package:
    """It draws no curve. It tells a heat transfer fluid from a process fluid, and serves to size a compressor."""
    name, *others = shares
    if not others and getattr(fluid.data[name]["wrapper"], "back_end", None) == "INCOMP" and not _is_water(name):
        return Package(name=name, model="coolprop", fluid=f"INCOMP::{name}")
    return Package(name="mixtures", model="raoult") if others else Package(name="pure fluids", model="coolprop")
