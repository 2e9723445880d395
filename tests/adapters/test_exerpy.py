from __future__ import annotations

import json
import math

import pytest

from flowpinch.adapters import flowsheet_json
from tests.adapters.helpers import refusal
from tests.builders.exerpy import Export, recuperator
from tests.builders.flowsheet import findings


def heats(export):
    return {duty.name: round(duty.heat_added, 3) for duty in export.analyse().duties}


def codes(export):
    return [(finding.code, finding.subject) for finding in export.read().findings]


def test_inlet_n_pairs_with_outlet_n_and_enthalpies_give_the_duty():
    assert heats(recuperator()) == {"E hot side": -336, "E cold side": 336}
    assert codes(recuperator()) == []


def test_declared_units_are_converted():
    export = recuperator()
    export.connections["hot in"] |= {"T": 90, "T_unit": "C", "m": 7.2, "m_unit": "t / h", "h": 377, "h_unit": "kJ / kg"}
    stream = export.read().stream["hot in"]
    assert (stream.temperature_C, stream.mass_flow_kg_s, stream.enthalpy_kJ_kg) == pytest.approx((90, 2, 377))


def test_values_in_si_under_other_labels_are_read_as_si():
    export = recuperator()
    for connection in export.connections.values():
        connection |= {"T_unit": "C", "p_unit": "bar", "h_unit": "kJ / kg"}
    assert export.read().stream["hot in"].temperature_C == pytest.approx(90)
    assert codes(export) == [("assumed-units", "plant")]


def test_ebsilon_water_is_not_counted_again_by_phase():
    export = recuperator()
    for name in ("hot in", "hot out"):
        export.connections[name]["mass_composition"] = {"N2": 0.9, "H2O": 0.1, "H2OG": 0.1, "L_H2O": 0.4}
    assert export.read().stream["hot in"].mass_fractions == {"nitrogen": 0.9, "water": 0.1}


def test_a_drain_joins_the_side_whose_flow_it_balances():
    export = (
        Export(HeatExchanger="E")
        .connect("steam", None, "E:0", 1, 151.8, 2748)
        .connect("drain", None, "E:2", 2, 151.8, 700)
        .connect("condensate", "E:0", None, 3, 151.8, 640)
        .connect("feed", None, "E:1", 20, 100, 420)
        .connect("warm", "E:1", None, 20, 126.3, 531.4)
    )
    assert heats(export) == {"E hot side": -2228, "E cold side": 2228}
    flowsheet = export.read()
    assert flowsheet_json.read(json.loads(flowsheet_json.write(flowsheet))).model_dump() == flowsheet.model_dump()


def test_both_sides_of_a_steam_generator_are_heated():
    export = recuperator()
    export.components = {"SteamGenerator": {"E": {}}}
    export.connections["hot out"] |= {"T": 373.15, "h": 419e3}
    assert heats(export) == {"E": 84, "E reheater": 336}


def test_a_heat_connection_between_a_cooler_and_a_heater_is_a_match():
    export = recuperator().heat("Q", "E:1", "H:1")
    export.components = {"SimpleHeatExchanger": {"E": {}, "H": {}}}
    export.connections["cold in"]["target_component"] = export.connections["cold out"]["source_component"] = "H"
    assert [port.unit for port in export.read().energy_links[0].ports] == ["E", "H"]


def test_one_branch_of_a_solar_field_stands_for_all():
    export = (
        Export(Splitter="S", ParabolicTrough="P", Mixer="M")
        .connect("a", None, "S:0", 50, 20, 84)
        .connect("b", "S:0", "P:0", 2, 20, 84, source_component_type=114)
        .connect("c", "P:0", "M:0", 2, 40, 168, target_component_type=115)
        .connect("d", "M:0", None, 50, 40, 168)
    )
    assert heats(export) == {"P": 50 * 84}


@pytest.mark.parametrize(("kJ_kg", "expected"), [(209, "recycle"), (100, "unknown")])
def test_an_unlisted_component_is_passed_over_only_if_it_holds_no_heat(kJ_kg, expected):
    export = recuperator().connect("on", "X:0", None, 2, 50, kJ_kg)
    export.connections["hot out"]["target_component"] = "X"
    assert export.read().unit["X"].type == expected


def test_a_lost_connection_is_an_error():
    export = recuperator()
    del export.connections["cold out"]
    assert ("unsolved", "E") in codes(export)


@pytest.mark.parametrize("nothing", [None, math.nan])
def test_a_missing_value_is_a_finding(nothing):
    export = recuperator()
    export.connections["hot in"]["h"] = nothing
    assert codes(export) == [("unsolved", "hot in")]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"m": "2,5"}, '.m is "2,5", where a number'),
        ({"m": -2}, ".m is negative"),
        ({"T": -5}, ": its temperature_C comes to"),
        ({"h_unit": "furlong"}, '.h is in "furlong"'),
        ({"mass_composition": [1]}, ".mass_composition is [1], where an object"),
    ],
)
def test_a_malformed_value_is_refused_with_its_place(change, said):
    export = recuperator()
    export.connections["hot in"] |= change
    assert f'connections."hot in"{said}' in refusal(export.read)


def reactor(kind, kJ_kg, fluids=({"CH4": 0.5, "H2O": 0.5}, {"CO": 0.8, "H2": 0.2}), **keys):
    """Aspen's enthalpies hold the heats of formation, so 2 kg/s needs 2 × `kJ_kg`."""
    export = Export()
    export.components = {"CombustionChamber": {"R": {"name": "R", "type": kind, **keys}}}
    export.connect("in", None, "R:0", 2, 700, -5000, fluid=fluids[0])
    return export.connect("out", "R:0", None, 2, 700, -5000 + kJ_kg, fluid=fluids[1])


def uses(export):
    return [(round(duty.heat_added, 3), duty.use) for duty in export.analyse().duties]


@pytest.mark.parametrize(("kind", "kJ_kg"), [("RStoic", 400), ("RStoic", -400), ("RSTOIC", 400)])
def test_an_rstoic_in_which_nothing_burns_is_a_reactor_with_the_heat_of_its_streams(kind, kJ_kg):
    assert uses(reactor(kind, kJ_kg)) == [(2 * kJ_kg, "process")]
    assert codes(reactor(kind, kJ_kg)) == []


def test_an_rstoic_that_uses_up_oxygen_loses_its_heat_as_a_combustion_chamber():
    export = reactor("RStoic", -400, fluids=({"CH4": 0.2, "O2": 0.8}, {"CO2": 0.55, "H2O": 0.45}))
    assert uses(export) == [(-800, "excluded")]
    assert [(each.code, each.heat_kW) for each in export.read().findings] == [("fired-heat", 800)]


def test_another_simulators_combustion_chamber_gets_no_duty_from_its_enthalpies():
    assert uses(reactor("CombustionChamber", 400)) == []


@pytest.mark.parametrize(("group", "co_current"), [("ParallelFlowHeatExchanger", True), ("HeatExchanger", False)])
def test_a_parallel_flow_exchanger_is_co_current(group, co_current):
    export = recuperator()
    export.components = {group: {"E": {}}}
    assert heats(export) == {"E hot side": -336, "E cold side": 336}
    assert export.read().unit["E"].co_current == co_current


def test_an_unlisted_component_in_which_one_stream_heats_another_is_an_exchanger():
    export = recuperator()
    export.components = {}
    assert heats(export) == {"E hot side": -336, "E cold side": 336}


@pytest.mark.parametrize("change", [{"h": 200e3}, {"mass_composition": {"N2": 1}}])
def test_an_unlisted_component_that_makes_heat_or_changes_a_fluid_is_no_exchanger(change):
    export = recuperator()
    export.components = {}
    export.connections["cold out"] |= change
    assert export.read().unit["E"].type == "unknown"


def raised_to_10_bar(kJ_kg, entropy_rise, **groups):
    export = Export(**groups).connect("in", None, "K:0", 2, 20, 400, bar=1, fluid={"N2": 1}, s=6800)
    return export.connect("out", "K:0", None, 2, 300, 400 + kJ_kg, bar=10, fluid={"N2": 1}, s=6800 + entropy_rise)


def test_a_turbo_compressors_work_is_no_heat():
    analysis = raised_to_10_bar(300, 50, TurboCompressor="K").analyse()
    assert (analysis.flowsheet.unit["K"].type, len(analysis.duties)) == ("compressor", 0)
    assert not findings(analysis, "unknown-unit")


@pytest.mark.parametrize(
    ("kJ_kg", "entropy_rise", "read_as"), [(300, 50, "compressor"), (1.2, 1, "pump"), (100, -400, "unknown")]
)
def test_an_unlisted_component_that_raises_a_pressure_is_a_machine_unless_it_is_cooled(kJ_kg, entropy_rise, read_as):
    assert raised_to_10_bar(kJ_kg, entropy_rise).read().unit["K"].type == read_as


@pytest.mark.parametrize("written", ["MEG[0.3]|mass", "INCOMP::MEG[0.3]", "MEG-30%"])
def test_a_glycol_with_its_strength_is_coolprops_solution(written):
    """ASHRAE gives about 3.7 kJ/(kg K) for 30% ethylene glycol, so 2 kg/s takes 148 kW over 20 K."""
    export = Export(SimpleHeatExchanger="H").connect("in", None, "H:0", 2, 10, 0, fluid={written: 1})
    analysis = export.connect("out", "H:0", None, 2, 30, 74, fluid={written: 1}).analyse()
    assert analysis.duties[0].basis.model_duty == pytest.approx(148, rel=0.02)
    assert not findings(analysis, "curve-fallback")


def test_an_exchanger_with_no_connections_says_how_much_heat_is_missing():
    export = recuperator()
    export.components["HeatExchanger"]["lost"] = {"Q": -250e3}
    assert [(each.code, each.heat_kW) for each in export.read().findings] == [("unsolved", 250)]
