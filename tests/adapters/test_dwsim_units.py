from __future__ import annotations

import json
from math import nan

import pytest
from pytest import approx

from flowpinch.adapters import flowsheet_json
from flowpinch.model.flowsheet import Port
from tests.adapters.helpers import read_simulation, refusal
from tests.builders.dwsim import Simulation, add, fill, heated_water


def with_streams(*names: str) -> Simulation:
    simulation = Simulation()
    for number, name in enumerate(names):
        simulation.stream(name, 20 + 10 * number)
    return simulation


def test_a_stream_comes_in_celsius_and_bar():
    stream = read_simulation(heated_water()).stream["warm"]
    assert (stream.temperature_C, stream.pressure_bar) == approx((80, 3.25))
    assert (stream.mass_flow_kg_s, stream.enthalpy_kJ_kg, stream.vapour_fraction) == (2, 335, 0)
    assert (stream.mole_fractions, stream.package, stream.position) == ({"Water": 1}, "PengRobinson", (110, 50))


def test_a_boiling_stream_keeps_its_phases():
    simulation = Simulation()
    simulation.stream("wet", 100, vapour=0.25)
    stream = read_simulation(simulation).stream["wet"]
    assert stream.vapour_fraction == 0.25
    assert [(phase.kind, phase.fraction) for phase in stream.phases] == [("vapour", 0.25), ("liquid", 0.75)]


def test_fractions_that_were_typed_loosely_are_scaled_to_one():
    simulation = Simulation(["Water", "Ethanol"])
    simulation.stream("feed", 20, fractions={"Water": 0.9, "Ethanol": 0.3})
    assert read_simulation(simulation).stream["feed"].mole_fractions == approx({"Water": 0.75, "Ethanol": 0.25})


def test_version_3_names_are_read_too():
    simulation = heated_water()
    for element in simulation.root.iterfind(".//Phase/Properties"):
        element.tag = "SPMProperties" if len(element) else "Properties"
    for element in simulation.root.iterfind(".//MoleFraction"):
        element.tag = "FracaoMolar"
    for element in simulation.root.findall("SimulationObjects//Name"):
        element.tag = "Nome"
        fill(element.getparent(), ComponentName="not the id")
    assert read_simulation(simulation) == read_simulation(heated_water())


def test_a_heaters_duty_is_what_the_stream_gets():
    assert read_simulation(heated_water(DeltaQ=627.5, Eficiencia=80)).unit["H-1"].duty_kW == approx(502)


def test_a_nan_duty_is_unknown_not_zero():
    assert read_simulation(heated_water(DeltaQ=nan)).unit["H-1"].duty_kW is None


@pytest.mark.parametrize(("area", "coefficient", "real_area"), [(40, 500, 40), (1, 20000, None), (20, 1000, None)])
def test_an_exchanger_keeps_its_ua_but_no_default_area(area, coefficient, real_area):
    simulation = with_streams("a", "b", "c", "d")
    fields = {"Q": -300, "HeatLoss": 5, "Area": area, "OverallCoefficient": coefficient, "FlowDir": "CoCurrent"}
    simulation.unit("HeatExchanger", "E-1", ["a", "d"], ["b", "c"], **fields)
    exchanger = read_simulation(simulation).unit["E-1"]
    assert (exchanger.inlets, exchanger.outlets) == (("a", "d"), ("b", "c"))
    assert (exchanger.duty_kW, exchanger.heat_loss_kW, exchanger.co_current) == (300, 5, True)
    assert (exchanger.ua_kW_K, exchanger.area_m2) == (20, real_area)


def test_a_half_connected_exchanger_is_an_unsolved_unknown():
    simulation = heated_water()
    simulation.stream("out", 60)
    simulation.unit("HeatExchanger", "E-1", ["warm", None], [None, "out"])
    unit = read_simulation(simulation).unit["E-1"]
    assert (unit.type, unit.solved) == ("unknown", False)


@pytest.mark.parametrize(
    ("mode", "stored", "heat"), [("Isothermic", -75, -75), ("Adiabatic", -75, 0), ("OutletTemperature", nan, None)]
)
def test_a_reactors_heat_counts_only_where_it_is_meant(mode, stored, heat):
    simulation = with_streams("in", "out")
    simulation.unit("Reactor_Conversion", "R-1", ["in"], ["out"], ReactorOperationMode=mode, DeltaQ=stored)
    reactor = read_simulation(simulation).unit["R-1"]
    assert (reactor.type, reactor.heat_added_kW) == ("reactor", heat)


@pytest.mark.parametrize(
    ("held", "energy", "stored", "heat"),
    [
        (True, None, -40, -40),
        (False, "q", 40, 40),
        (False, None, 40, 0),
        (True, None, nan, None),
        (False, "q", nan, None),
    ],
)
def test_a_drum_has_heat_only_when_held_or_wired(held, energy, stored, heat):
    simulation = with_streams("in", "gas", "liquid")
    simulation.energy("q")
    simulation.unit("Vessel", "V-1", ["in", energy], ["gas", "liquid"], OverrideT=held, DeltaQ=stored)
    assert read_simulation(simulation).unit["V-1"].heat_added_kW == heat


def test_an_energy_link_runs_through_an_energy_recycle():
    simulation = with_streams("a", "b", "c", "d")
    simulation.energy("q1")
    simulation.energy("q2")
    simulation.unit("Cooler", "C-1", ["b"], ["a", "q1"])
    simulation.unit("EnergyRecycle", "ER-1", ["q1"], ["q2"])
    simulation.unit("Heater", "H-1", ["c", "q2"], ["d"])
    flowsheet = read_simulation(simulation)
    assert [link.ports for link in flowsheet.energy_links] == [(Port(unit="C-1"), Port(unit="H-1"))]
    assert "ER-1" not in flowsheet.unit


def test_shaft_work_into_a_heater_is_no_energy_link():
    simulation = with_streams("a", "b", "c", "d")
    simulation.energy("work")
    simulation.unit("Expander", "X-1", ["b"], ["a", "work"])
    simulation.unit("Heater", "H-1", ["c", "work"], ["d"])
    assert read_simulation(simulation).energy_links == ()


def test_a_recycle_says_whether_it_converged():
    simulation = with_streams("a", "b")
    simulation.unit("Recycle", "REC-1", ["a"], ["b"], Converged=False)
    recycle = read_simulation(simulation).unit["REC-1"]
    assert (recycle.type, recycle.converged) == ("recycle", False)


def test_a_script_is_an_unknown_unit():
    simulation = with_streams("a", "b")
    simulation.unit("CustomUO", "PY-1", ["a"], ["b"], ScriptText="raise SystemExit")
    assert read_simulation(simulation).unit["PY-1"].description == "scripted unit"


def test_two_units_with_one_tag_both_survive():
    simulation = with_streams("a", "b", "c")
    simulation.unit("Heater", "first", ["a"], ["b"], tag="H-1", DeltaQ=1)
    simulation.unit("Heater", "second", ["b"], ["c"], tag="H-1", DeltaQ=2)
    units = read_simulation(simulation).units
    assert [(unit.name, unit.label, unit.duty_kW) for unit in units] == [("H-1", "H-1", 1), ("H-1 (2)", "H-1", 2)]


def test_a_partly_solved_flowsheet_says_which_parts_are_not():
    simulation = heated_water()
    simulation.stream("hot", nan, enthalpy=nan, Calculated=False)
    simulation.unit("Heater", "H-2", ["warm"], ["hot"], Calculated=False)
    flowsheet = read_simulation(simulation)
    assert [unit.solved for unit in flowsheet.units] == [True, False]
    assert not flowsheet.stream["hot"].solved


def test_a_flowsheet_that_was_never_solved_is_refused():
    assert "never solved" in refusal(read_simulation, heated_water(Calculated=False))


def test_a_unit_missing_from_the_file_is_an_error_finding():
    simulation = heated_water()
    heater = simulation.root.find("SimulationObjects")[-1]
    heater.getparent().remove(heater)
    findings = read_simulation(simulation).findings
    assert [(f.code, f.level, f.subject) for f in findings] == [("unknown-unit", "error", s) for s in ("cold", "warm")]


def test_a_file_with_no_drawing_is_refused():
    simulation = heated_water()
    simulation.root.remove(simulation.root.find("GraphicObjects"))
    assert "no streams or units" in refusal(read_simulation, simulation)


def test_a_stream_wired_into_two_units_is_refused():
    simulation = heated_water()
    simulation.stream("other", 50)
    simulation.unit("Heater", "H-2", ["cold"], ["other"])
    assert '"cold" already enters "H-1"' in refusal(read_simulation, simulation)


def test_an_unbalanced_unit_is_a_finding_that_survives_conversion():
    simulation = heated_water()
    simulation.stream("less", 90, flow=1.5)
    simulation.unit("Heater", "H-2", ["warm"], ["less"])
    flowsheet = read_simulation(simulation)
    assert [(finding.code, finding.subject) for finding in flowsheet.findings] == [("unbalanced", "H-2")]
    assert flowsheet_json.read(json.loads(flowsheet_json.write(flowsheet))) == flowsheet


def test_a_duty_beyond_any_plant_is_refused_by_name():
    assert '"H-1": its duty_kW' in refusal(read_simulation, heated_water(DeltaQ=1e15, Eficiencia=1e15))


def test_nrtl_parameters_come_in_kelvin():
    simulation = Simulation(["Water", "Ethanol"], "NRTL")
    simulation.stream("feed", 20)
    row = add(add(simulation.default_package, "InteractionParameters_NRTL"), "InteractionParameter")
    row.attrib.update(
        {"Compound1": "Water", "Compound2": "Ethanol", "A12": "1987.21", "A21": "−198,721", "alpha12": "0.3"}
    )
    (pair,) = read_simulation(simulation).packages[0].interactions
    assert (pair.energy_12_K[0], pair.energy_21_K[0], pair.alpha) == approx((1000, -100, 0.3))


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"OriginalDB": "DWSIM"}, (5, 1e3)),
        ({"IdealgasCpEquation": 16}, (16, 1)),
        ({"IdealgasCpEquation": "A + B*T"}, None),
        ({"IdealgasCpEquation": 16, "Ideal_Gas_Heat_Capacity_Const_B": nan}, None),
    ],
)
def test_a_correlation_is_kept_only_where_it_is_whole(fields, expected):
    simulation = heated_water()
    simulation.compound("Ethanol", Ideal_Gas_Heat_Capacity_Const_A=44.0, **fields)
    found = read_simulation(simulation).compounds[1].ideal_gas_heat_capacity
    assert (found and (found.equation, found.factor)) == expected


def test_a_heater_that_loses_flow_is_sized_by_the_heat_of_that_flow():
    simulation = heated_water()
    simulation.stream("less", 90, flow=1.5, enthalpy=377)
    simulation.unit("Heater", "H-2", ["warm"], ["less"])
    assert [finding.heat_kW for finding in read_simulation(simulation).findings] == approx([0.5 * (377 - 335)])
