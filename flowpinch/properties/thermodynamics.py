"""One flowsheet's compounds and packages, put to work."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, NamedTuple

from flowpinch.model.duty import Basis, Method
from flowpinch.model.flowsheet import Composition, Compound, Flowsheet, Package, Stage, State
from flowpinch.model.record import ZERO_CELSIUS
from flowpinch.properties import models
from flowpinch.properties.compounds import Component
from flowpinch.properties.cubic import PENG_ROBINSON, Cubic
from flowpinch.properties.fluid import Fluid
from flowpinch.properties.heating_curve import (
    IDEAL_GAS_PA,
    enthalpy_above_ideal_gas,
    from_the_ends,
    heat_gained,
    heating_curve,
)
from flowpinch.properties.phases import FAILURES, PhaseKind, PropertyError, broke_down, normalised, weighted
from flowpinch.properties.recompression import Recompression, recompressed
from flowpinch.properties.states import Contents, HeatingCurve, StateChange, kelvin, pascal, vapour_fraction

if TYPE_CHECKING:
    from flowpinch.properties.flashed_fluid import FlashedFluid


class Incipient(NamedTuple):
    """The first bubble from a liquid, or the first drop from a vapour."""

    mole_fractions: Composition
    latent_heat: float
    """kJ/mol, of the liquid."""


class _Attempt(NamedTuple):
    method: Method
    guess_missing_data: bool = True
    nearest_package: bool = False


_AS_GIVEN = _Attempt("model", guess_missing_data=False)
_FALLBACKS = (_Attempt("nearest model"), _Attempt("nearest model", nearest_package=True), _Attempt("straight pieces"))
_FURTHEST_INCIPIENT_K = 25.0
"""A column's product is saturated. If the model has it further than this from that, the model is of no use there."""
_WHOLE_STREAM = Contents((Component(Compound(name="the stream", molar_mass_g_mol=100.0)),), (1.0,))
"""A fluid that stands for a whole stream is reckoned by the kilogram, so any molar mass will do."""


class Thermodynamics:
    """Models are built once for each package and set of compounds. Every failure is a PropertyError."""

    def __init__(
        self,
        compounds: Sequence[Compound] = (),
        packages: Sequence[Package] = (),
        *,
        flashes_in: Flowsheet | None = None,
    ) -> None:
        self._compounds = {compound.name: compound for compound in compounds}
        self._packages = {package.name: package for package in packages}
        self._flowsheet = flashes_in
        self._components: dict[tuple[str, bool], Component] = {}
        self._models: dict[tuple[str, str, bool, tuple[Component, ...]], models.NamedModel] = {}
        self._curves: dict[StateChange, HeatingCurve] = {}

    def __getstate__(self) -> dict[str, object]:
        """A copy builds its own models, since compiled functions and CoolProp's fluids can't be copied."""
        return vars(self) | {"_components": {}, "_models": {}}

    @classmethod
    def of(cls, flowsheet: Flowsheet) -> Thermodynamics:
        """With the simulator's own flashes, for the streams that have them."""
        return cls(flowsheet.compounds, flowsheet.packages, flashes_in=flowsheet)

    def heating_curve(self, change: StateChange) -> HeatingCurve:
        """By the simulator's own flash, or for a stream that has none, by the flowsheet's own model.

        Where that model fails, it is by the nearest one, and then straight between the flashes that succeed. The last
        resort of either is to draw it from its ends alone. Each is drawn once, however many studies ask for it.
        """
        if change not in self._curves:
            self._curves[change] = self._by_the_best_means(change)
        return self._curves[change]

    def _by_the_best_means(self, change: StateChange) -> HeatingCurve:
        flashed = self._flashed(change)
        try:
            return flashed.heating_curve(change) if flashed else self._heating_curve(change, _AS_GIVEN, None)
        except PropertyError as error:
            cause = error.cause
        for attempt in () if flashed else _FALLBACKS:
            with suppress(PropertyError):
                return self._heating_curve(change, attempt, cause)
        molar_mass = None
        with suppress(PropertyError):
            molar_mass = self.molar_mass(_described_end(change))
        return from_the_ends(change, molar_mass, cause)

    def heat_gained(self, change: StateChange) -> float:
        """The heat of `heating_curve` in kJ/kg, at a fraction of the cost."""
        if flashed := self._flashed(change):
            return flashed.heat_gained(change)
        with _as_property_error():
            contents, (model, _) = self._prepare(_described_end(change), change.package, _FALLBACKS[0])
            return heat_gained(model, contents, change)

    def enthalpy(self, state: State, package: str | None) -> float:
        """kJ/kg above the ideal gas at 25 °C, by the model and with no data guessed."""
        with _as_property_error():
            contents, (model, _) = self._prepare(state, package, _AS_GIVEN)
            return enthalpy_above_ideal_gas(model, contents, state)

    def heat_of_formation(self, state: State) -> float:
        """kJ/kg of the ideal gas at 25 °C: Σ zᵢ ΔH_f,i / M."""
        with _as_property_error():
            contents = Contents.of(state, self._component)
            return (
                weighted(contents.feed, [each.heat_of_formation for each in contents.components]) / contents.molar_mass
            )

    def incipient(self, state: State, package: str | None) -> Incipient:
        with _as_property_error():
            contents, (model, _) = self._prepare(state, package, _FALLBACKS[0])
            temperature, pressure = kelvin(state) or 300.0, pascal(state)
            from_vapour = (vapour_fraction(state) or 0.0) > 0.5
            saturated = Fluid(model, contents.feed).at_vapour_fraction(float(from_vapour), pressure, temperature)
            if state.temperature_C is not None and abs(saturated.temperature - temperature) > _FURTHEST_INCIPIENT_K:
                raise PropertyError(
                    f"by the model the stream is far from its {'dew' if from_vapour else 'bubble'} point"
                )
            if len(saturated.phases) != 2:
                raise PropertyError("the model finds no single bubble or dew point for it")
            bubble, drop = (p.fractions for p in sorted(saturated.phases, key=lambda phase: phase.kind, reverse=True))
            conditions, gas = model.at(saturated.temperature, pressure), model.at(saturated.temperature, IDEAL_GAS_PA)
            # Each phase keeps its own composition: a bubble of methane has no liquid state to compare with.
            latent = conditions.enthalpy("vapour", bubble) - conditions.enthalpy("liquid", drop)
            if len(contents.feed) > 1:
                latent -= gas.enthalpy("vapour", bubble) - gas.enthalpy("vapour", drop)
            if latent <= 0:
                raise PropertyError("the stream is too near its critical point to boil")
            if contents is _WHOLE_STREAM:
                return Incipient(
                    self.mole_fractions(state), latent / contents.molar_mass * self.molar_mass(state) / 1e3
                )
            return Incipient(contents.named(drop if from_vapour else bubble), latent / 1e3)

    def recompressed(self, vapour: State, package: str | None, condensing: float, efficiency: float) -> Recompression:
        """A saturated vapour, compressed until all of it condenses at `condensing` °C."""
        with _as_property_error():
            contents, (model, _) = self._prepare(vapour, package, _AS_GIVEN)
            gas = model if isinstance(model, Cubic) else Cubic(PENG_ROBINSON, contents.components, {}, lee_kesler=False)
            fluid, to = Fluid(model, contents.feed), condensing + ZERO_CELSIUS
            return recompressed(fluid, gas, pascal(vapour), kelvin(vapour) or to, to, efficiency)

    def stage_enthalpies(self, stages: Sequence[Stage], package: str | None) -> tuple[list[tuple[float, float]], str]:
        """kJ/mol of each stage's vapour and liquid, as the simulator split them, and the title of the model."""
        try:
            return self._stage_enthalpies(stages, package, _FALLBACKS[0])
        except PropertyError:
            return self._stage_enthalpies(stages, package, _FALLBACKS[1])

    def mole_fractions(self, state: State) -> Composition:
        with _as_property_error():
            contents = Contents.of(state, self._component)
            return contents.named(contents.feed)

    def molar_mass(self, state: State) -> float:
        """g/mol."""
        with _as_property_error():
            return Contents.of(state, self._component).molar_mass

    def _flashed(self, change: StateChange) -> FlashedFluid | None:
        if not (self._flowsheet and self._flowsheet.flash_tables):
            return None
        from flowpinch.properties.flashed_fluid import FlashedFluid

        return FlashedFluid.of(change, self._flowsheet)

    def _component(self, name: str, may_guess: bool = False) -> Component:
        if (name, may_guess) not in self._components:
            compound = self._compounds.get(name) or Compound(name=name)
            self._components[name, may_guess] = Component(compound, may_guess=may_guess)
        return self._components[name, may_guess]

    def _prepare(self, state: State, name: str | None, attempt: _Attempt) -> tuple[Contents, models.NamedModel]:
        package = self._packages.get(name or "") or next(iter(self._packages.values()), None)
        if package and package.fluid and not attempt.nearest_package:
            contents = _WHOLE_STREAM
        else:
            contents = Contents.of(state, lambda compound: self._component(compound, attempt.guess_missing_data))
            contents = contents.without_the_unmodelled()
        package = package or models.default_package(contents.components)
        if attempt.nearest_package:
            package = models.nearest_package(package)
        if package.model in models.SINGLE_FLUID:
            contents = contents.without_impurities()
        key = package.name, package.model, attempt.nearest_package, contents.components
        if key not in self._models:
            self._models[key] = models.build(package, contents.components)
        return contents, self._models[key]

    def _stage_enthalpies(
        self, stages: Sequence[Stage], package: str | None, attempt: _Attempt
    ) -> tuple[list[tuple[float, float]], str]:
        everything: Counter[str] = Counter()
        for stage in stages:
            everything.update(stage.liquid)
            everything.update(stage.vapour)
        with _as_property_error():
            contents, (model, title) = self._prepare(State(mole_fractions=dict(everything)), package, attempt)

            def enthalpy(stage: Stage, kind: PhaseKind) -> float:
                given = (stage.vapour if kind == "vapour" else None) or stage.liquid or {}
                fractions = normalised([given.get(each.name, 0.0) + 1e-30 for each in contents.components])
                conditions = model.at(stage.temperature_C + ZERO_CELSIUS, stage.pressure_bar * 1e5)
                if not math.isfinite(found := conditions.enthalpy(kind, fractions)):
                    raise PropertyError("an enthalpy was not finite")
                return found / 1e3

            return [(enthalpy(stage, "vapour"), enthalpy(stage, "liquid")) for stage in stages], title

    def _heating_curve(self, change: StateChange, attempt: _Attempt, cause: str | None) -> HeatingCurve:
        with _as_property_error():
            contents, (model, title) = self._prepare(_described_end(change), change.package, attempt)
            return heating_curve(model, contents, change, Basis(attempt.method, title, cause))


def _described_end(change: StateChange) -> State:
    return change.inlet if change.inlet.fractions else change.outlet


@contextmanager
def _as_property_error() -> Iterator[None]:
    try:
        yield
    except PropertyError:
        raise
    except FAILURES as error:
        raise broke_down(error) from error
