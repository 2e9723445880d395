"""Spec blocks and energy streams that stand for an exchanger."""

import pytest
from pytest import approx

from tests.adapters.helpers import read_simulation
from tests.builders.dwsim import Simulation, fill

HEATER_DUTY, COOLER_DUTY, ENERGY_FLOW = "PROP_HT_3", "PROP_CL_3", "PROP_ES_0"


def with_oils():
    """Each oil gains or loses 300 kW. Two of them, so that neither is taken for a utility."""
    simulation = Simulation(["Toluene", "Benzene"])
    for name, celsius, enthalpy in (("hot", 150, 400), ("cooled", 70, 250), ("cold", 20, 50), ("warmed", 100, 200)):
        fractions = {"Toluene" if name in ("hot", "cooled") else "Benzene": 1}
        simulation.stream(name, celsius, pressure=10, flow=2, enthalpy=enthalpy, fractions=fractions)
    return simulation


def heater_and_cooler():
    simulation = with_oils()
    simulation.energy("from cooler", 300)
    simulation.energy("to heater", 300)
    simulation.unit("Cooler", "C-1", ["hot"], ["cooled", "from cooler"], DeltaQ=300)
    simulation.unit("Heater", "H-1", ["cold", "to heater"], ["warmed"], DeltaQ=300)
    return simulation


def linked(simulation):
    return [sorted(port.unit for port in link.ports) for link in read_simulation(simulation).energy_links]


def utilities(simulation):
    existing = simulation.analyse().existing
    return existing.hot_utility, existing.cold_utility


@pytest.mark.parametrize(
    ("source", "target"),
    [
        (("C-1", COOLER_DUTY), ("H-1", HEATER_DUTY)),
        (("H-1", HEATER_DUTY), ("C-1", COOLER_DUTY)),
        (("from cooler", ENERGY_FLOW), ("to heater", ENERGY_FLOW)),
        (("C-1", COOLER_DUTY), ("to heater", ENERGY_FLOW)),
    ],
)
def test_a_spec_that_ties_a_cooler_to_a_heater_is_an_exchanger(source, target):
    simulation = heater_and_cooler()
    simulation.spec("SPEC-1", source, target)
    assert linked(simulation) == [["C-1", "H-1"]]
    assert utilities(simulation) == approx((0, 0))


def test_with_no_spec_both_duties_are_on_utilities():
    assert utilities(heater_and_cooler()) == approx((300, 300))


def test_a_spec_that_copies_a_temperature_links_nothing():
    simulation = heater_and_cooler()
    simulation.spec("SPEC-1", ("C-1", "PROP_CL_2"), ("H-1", "PROP_HT_2"))
    assert linked(simulation) == []


def test_a_spec_that_is_switched_off_links_nothing():
    simulation = heater_and_cooler()
    simulation.spec("SPEC-1", ("C-1", COOLER_DUTY), ("H-1", HEATER_DUTY))
    fill(simulation.shapes["SPEC-1"], Active=False)
    assert linked(simulation) == []


def test_a_spec_between_two_heaters_passes_no_heat():
    simulation = with_oils()
    simulation.unit("Heater", "H-1", ["cold"], ["warmed"], DeltaQ=300)
    simulation.unit("Heater", "H-2", ["cooled"], ["hot"], DeltaQ=300)
    simulation.spec("SPEC-1", ("H-1", HEATER_DUTY), ("H-2", HEATER_DUTY))
    assert linked(simulation) == []
    assert utilities(simulation) == approx((600, 0))


def test_a_spec_links_a_heater_to_another_that_cools():
    simulation = with_oils()
    simulation.unit("Heater", "H-1", ["cold"], ["warmed"], DeltaQ=300)
    simulation.unit("Heater", "H-2", ["hot"], ["cooled"], DeltaQ=-300)
    simulation.spec("SPEC-1", ("H-1", HEATER_DUTY), ("H-2", HEATER_DUTY))
    assert utilities(simulation) == approx((0, 0))


def test_an_energy_stream_with_a_negative_flow_carries_heat_against_its_arrow():
    simulation = with_oils()
    simulation.energy("q", -300)
    simulation.unit("Cooler", "C-2", ["cold"], ["warmed", "q"], DeltaQ=-300)
    simulation.unit("Heater", "H-2", ["hot", "q"], ["cooled"], DeltaQ=-300)
    assert linked(simulation) == [["C-2", "H-2"]]
    assert utilities(simulation) == approx((0, 0))
