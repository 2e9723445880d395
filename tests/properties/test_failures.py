import copy

import pytest

from flowpinch.model.flowsheet import Package, State
from flowpinch.properties import heating_curve
from flowpinch.properties.phases import PropertyError
from flowpinch.properties.reference_fluids import CoolPropFluid
from flowpinch.properties.states import StateChange
from flowpinch.properties.steam import Steam
from flowpinch.properties.thermodynamics import Thermodynamics


def water(temperature):
    return State(temperature_C=temperature, pressure_bar=1, mole_fractions={"water": 1})


def test_a_stray_value_error_shows_and_is_not_drawn_as_a_straight_line(monkeypatch):
    monkeypatch.setattr(heating_curve, "fit_to_ends", lambda *_: max([]))
    with pytest.raises(ValueError, match="empty"):
        Thermodynamics().heating_curve(StateChange(water(20), water(80)))


@pytest.mark.parametrize("fluid", [Steam, lambda: CoolPropFluid(["R134a"], 102.03)])
def test_a_state_beyond_a_librarys_range_is_the_models_own_failure(fluid):
    with pytest.raises(PropertyError, match="broke down"):
        fluid().saturation_pressure(5000.0)


@pytest.mark.parametrize("model", ["peng-robinson", "coolprop"])
def test_a_copy_draws_the_same_curves_once_the_models_are_built(model):
    def propane(temperature):
        return State(temperature_C=temperature, pressure_bar=10, mole_fractions={"propane": 1})

    original = Thermodynamics(packages=[Package(name="package", model=model)])
    original.heating_curve(StateChange(propane(0), propane(60)))
    change = StateChange(propane(10), propane(80))
    assert copy.deepcopy(original).heating_curve(change) == original.heating_curve(change)
