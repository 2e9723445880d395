"""Where DWSIM keeps the heat of drums, reactors, coolers, separators and machines."""

import pytest
from pytest import approx

from flowpinch.model.flowsheet import Port
from tests.adapters.helpers import read_simulation
from tests.builders.dwsim import Simulation
from tests.builders.flowsheet import findings


def heats(analysis):
    return {duty.unit: duty.heat_added for duty in analysis.duties}


def sized(analysis, code):
    return [(finding.subject, finding.heat_kW) for finding in findings(analysis, code)]


def drum(energy=None, outlet=(80, 335), **fields):
    """Unless `outlet` says otherwise, 2 kg/s of water gains 2 × (335 − 84) = 502 kW."""
    simulation = Simulation()
    simulation.stream("in", 20, flow=2, enthalpy=84)
    simulation.stream("gas", outlet[0], flow=0, vapour=1)
    simulation.stream("liquid", outlet[0], flow=2, enthalpy=outlet[1])
    if energy:
        simulation.energy(energy, 502)
    simulation.unit("Vessel", "V-1", ["in", energy], ["gas", "liquid"], **fields)
    return simulation.analyse()


@pytest.mark.parametrize(
    "fields",
    [
        {"energy": "q", "DeltaQ": 0},
        {"CalculationMode": "HeatingCoolingIsobaric", "DeltaQ": 0},
        {"CalculationMode": "HeatingCoolingIsothermic"},
        {"OverrideT": True, "DeltaQ": 502},
    ],
)
def test_a_heated_drum_takes_what_its_streams_gain_though_it_stores_nothing(fields):
    analysis = drum(**fields)
    assert heats(analysis) == approx({"V-1": 502})
    assert not findings(analysis, "duty-mismatch") + findings(analysis, "unbalanced") + findings(analysis, "unsolved")


def test_a_drums_stale_duty_gives_way_to_its_streams():
    analysis = drum(OverrideT=True, DeltaQ=700)
    assert heats(analysis) == approx({"V-1": 502})
    assert sized(analysis, "duty-mismatch") == [("V-1", approx(700 - 502))]


def test_a_stored_duty_that_the_drums_streams_never_got_is_left_out():
    analysis = drum("q", outlet=(20, 84), DeltaQ=250)
    assert (heats(analysis), sized(analysis, "duty-mismatch")) == ({}, [("V-1", approx(250))])


def test_no_heat_is_made_up_for_an_adiabatic_drum_that_does_not_balance():
    analysis = drum(CalculationMode="Adiabatic")
    assert (heats(analysis), sized(analysis, "unbalanced")) == ({}, [("V-1", approx(502))])


def isomerisation():
    """1 kg/s gives off 400 kJ/kg as it reacts, and takes 50 kJ/kg to warm up. So 350 kW must be removed."""
    simulation = Simulation([])
    for name, formation in (("A", 0), ("B", -400)):
        simulation.compound(name, Molar_Weight=100, IG_Enthalpy_of_Formation_25C=formation)
    simulation.stream("in", 100, enthalpy=150, fractions={"A": 1})
    simulation.stream("out", 125, enthalpy=200, fractions={"B": 1})
    return simulation


def test_an_adiabatic_reactor_takes_the_heat_of_its_inlet_energy_stream():
    simulation = isomerisation()
    simulation.energy("q", -350)
    simulation.unit("Reactor_Gibbs", "R-1", ["in", "q"], ["out"], ReactorOperationMode="Adiabatic", DeltaQ=0)
    analysis = simulation.analyse()
    assert (heats(analysis), sized(analysis, "duty-mismatch")) == (approx({"R-1": -350}), [])


def test_an_adiabatic_reactor_takes_nothing_from_an_outlet_energy_stream():
    simulation = isomerisation()
    simulation.energy("q", -350)
    simulation.unit("Reactor_Gibbs", "R-1", ["in"], ["out", "q"], ReactorOperationMode="Adiabatic", DeltaQ=-350)
    assert read_simulation(simulation).unit["R-1"].heat_added_kW == 0


@pytest.mark.parametrize("mode", ["Adiabatic", "Isothermic"])
def test_a_reaktoro_reactor_has_the_duty_of_its_balance_in_any_mode(mode):
    simulation = isomerisation()
    simulation.unit("Reactor_ReaktoroGibbs", "R-1", ["in"], ["out"], ReactorOperationMode=mode, DeltaQ=50)
    analysis = simulation.analyse()
    assert (heats(analysis), sized(analysis, "estimated-duty")) == (approx({"R-1": -350}), [("R-1", approx(350))])


def jacketed(kind, *, in_use=True):
    """2.5 kg/s of water takes the reactor's 350 kW, or passes through unchanged."""
    simulation = isomerisation()
    simulation.compound("Water")
    simulation.stream("coolant", 20, flow=2.5, enthalpy=84, fractions={"Water": 1})
    celsius, enthalpy = (53.5, 224) if in_use else (20, 84)
    simulation.stream("warm coolant", celsius, flow=2.5, enthalpy=enthalpy, fractions={"Water": 1})
    outlets = ["out", "warm coolant"] if kind == "Reactor_PFR" else ["out", None, "warm coolant"]
    mode = {"ReactorOperationMode": "HeatExchange", "UseUtilityStream": in_use, "DeltaQ": -350}
    simulation.unit(kind, "R-1", ["in", None, "coolant"], outlets, **mode)
    return simulation


@pytest.mark.parametrize("kind", ["Reactor_PFR", "Reactor_CSTR"])
def test_a_jacket_is_a_match_with_its_reactor(kind):
    analysis = jacketed(kind).analyse()
    reactor, (link,) = analysis.flowsheet.unit["R-1"], analysis.flowsheet.energy_links
    assert (reactor.inlets, reactor.outlets) == (("in",), ("out",))
    assert link.ports == (Port(unit="R-1"), Port(unit="R-1 jacket"))
    assert heats(analysis) == approx({"R-1": -350, "R-1 jacket": 350})
    assert analysis.existing.hot_utility == approx(0)
    assert not findings(analysis, "duty-mismatch") + findings(analysis, "unbalanced")


def test_a_jacket_that_is_switched_off_passes_no_heat():
    analysis = jacketed("Reactor_PFR", in_use=False).analyse()
    assert (heats(analysis), analysis.flowsheet.energy_links) == (approx({"R-1": -350}), ())


def test_a_cstrs_vapour_product_is_no_jacket():
    simulation = isomerisation()
    simulation.stream("vent", 125, flow=0)
    simulation.unit("Reactor_CSTR", "R-1", ["in"], ["out", "vent"], ReactorOperationMode="Isothermic", DeltaQ=-350)
    assert [unit.outlets for unit in read_simulation(simulation).units] == [("out", "vent")]


def test_a_jacket_joins_the_link_that_its_reactor_is_in_already():
    simulation = isomerisation()
    for name in ("coolant", "warm coolant", "air", "warm air"):
        simulation.stream(name, 20)
    simulation.energy("q", 100)
    simulation.unit("Heater", "H-1", ["air"], ["warm air", "q"], DeltaQ=100)
    mode = {"ReactorOperationMode": "HeatExchange", "UseUtilityStream": True, "DeltaQ": -350}
    simulation.unit("Reactor_PFR", "R-1", ["in", "q", "coolant"], ["out", "warm coolant"], **mode)
    (link,) = read_simulation(simulation).energy_links
    assert {port.unit for port in link.ports} == {"H-1", "R-1", "R-1 jacket"}


@pytest.mark.parametrize(("package", "read_as"), [("SteamTables", "Water"), ("PengRobinson", "Ethanol")])
def test_a_stream_under_the_steam_tables_is_water_whatever_it_holds(package, read_as):
    simulation = Simulation(["Ethanol", "Water"], package)
    simulation.stream("wet", 100, vapour=0.5, fractions={"Ethanol": 1})
    stream = read_simulation(simulation).stream["wet"]
    assert [state.mole_fractions for state in (stream, *stream.phases)] == [{read_as: 1}] * 3


def test_steam_condenses_at_the_boiling_point_of_water_though_the_file_lists_no_water():
    """From the steam tables at 1 bar: 2875 kJ/kg at 200 °C, 2675 and 417 at 99.6 °C, and 209 at 50 °C."""
    simulation = Simulation(["Ethanol"], "SteamTables")
    simulation.stream("steam", 200, enthalpy=2875, vapour=1)
    simulation.stream("condensate", 50, enthalpy=209)
    simulation.unit("Cooler", "C-1", ["steam"], ["condensate"], DeltaQ=2666)
    (duty,) = simulation.analyse().duties
    assert [duty.curve.temperature_at(heat) for heat in (210, 2450)] == approx([99.6, 99.6], abs=0.1)


@pytest.mark.parametrize(
    ("mode", "stored", "mismatched"),
    [("EnergyStream", -502, []), ("HeatRemoved", 502, []), ("HeatRemoved", -502, [("C-1", approx(1004))])],
)
def test_only_in_energy_stream_mode_does_a_cooler_store_the_heat_added(mode, stored, mismatched):
    simulation = Simulation()
    simulation.stream("warm", 80, flow=2, enthalpy=335)
    simulation.stream("cold", 20, flow=2, enthalpy=84)
    simulation.unit("Cooler", "C-1", ["warm"], ["cold"], CalcMode=mode, DeltaQ=stored)
    analysis = simulation.analyse()
    assert (heats(analysis), sized(analysis, "duty-mismatch")) == (approx({"C-1": -502}), mismatched)


def separator(wet_kJ_kg):
    simulation = Simulation(["Water", "Ethanol"])
    simulation.stream("feed", 60, flow=3, enthalpy=200, fractions={"Water": 0.84, "Ethanol": 0.16})
    simulation.stream("dry", 60, flow=1, enthalpy=100, fractions={"Ethanol": 1})
    simulation.stream("wet", 60, flow=2, enthalpy=wet_kJ_kg)
    simulation.unit("ComponentSeparator", "S-1", ["feed"], ["dry", "wet"])
    return simulation.analyse()


def test_the_gap_in_a_separators_balance_is_listed_and_left_out():
    analysis = separator(150)
    assert [(duty.heat_added, duty.use) for duty in analysis.duties] == [(approx(100 + 300 - 600), "excluded")]
    assert "Its streams lose 200 kW" in findings(analysis, "unbalanced")[0].message


def test_a_separator_that_balances_has_no_duty():
    analysis = separator(250)
    assert (heats(analysis), sized(analysis, "unbalanced")) == ({}, [])


def machine(kind, power, kJ_kg):
    simulation = Simulation()
    simulation.stream("in", 200, flow=2, enthalpy=1000, vapour=1)
    simulation.stream("out", 200 + kJ_kg / 2, flow=2, enthalpy=1000 + kJ_kg, vapour=1)
    simulation.unit(kind, "K-1", ["in"], ["out"], DeltaQ=power)
    return read_simulation(simulation)


@pytest.mark.parametrize(("kind", "kJ_kg"), [("Pump", 100), ("Compressor", 100), ("Expander", -100)])
def test_a_machine_is_held_against_its_power(kind, kJ_kg):
    assert sized(machine(kind, 150, kJ_kg), "unbalanced") == [("K-1", approx(200 - 150))]
    assert sized(machine(kind, 198, kJ_kg), "unbalanced") == []


def test_a_small_pump_may_miss_its_power_by_less_than_would_warm_its_stream():
    assert sized(machine("Pump", 0.5, 0.75), "unbalanced") == []
