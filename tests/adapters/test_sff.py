from __future__ import annotations

import json

import pytest

from flowpinch.adapters import flowsheet_json
from tests.adapters.helpers import refusal
from tests.builders.sff import Export, heated_water


def duties(export):
    found = export.analyse().duties
    return {d.name: (round(d.heat_added), round(d.curve.supply), round(d.curve.target), d.use) for d in found}


def codes(export):
    return [(finding.code, finding.subject) for finding in export.read().findings]


@pytest.mark.parametrize("version", ["0.0.3", "0.1.3"])
def test_a_heater_takes_its_utility_duty(version):
    assert duties(heated_water(version)) == {"H1": (334, 20, 60, "process")}
    assert codes(heated_water(version)) == []


def test_the_utility_system_is_listed_but_not_counted():
    export = heated_water().unit("BT", "Boiler turbogenerator", utility_production_results={"steam": -3600 * 334})
    assert duties(export)["BT steam"] == (-334, 150, 150, "utility")
    existing = export.analyse().existing
    assert (existing.hot_utility, existing.cold_utility) == pytest.approx((334, 0))


def exchanger(version, cold_flow=4, **more):
    return (
        Export(version)
        .unit("E1", "Heat exchanger", **more)
        .stream("cold", None, "E1", cold_flow, 20, kW=0)
        .stream("hot", None, "E1", 2, 90, kW=586)
        .stream("cooled", "E1", None, 2, 50, kW=250)
        .stream("warmed", "E1", None, cold_flow, 20 + 80 / cold_flow, kW=336)
    )


def test_sides_pair_by_flow_and_enthalpies_give_the_duty():
    unit = exchanger("0.1.3").read().unit["E1"]
    assert (unit.inlets, unit.outlets, unit.duty_kW) == (("cold", "hot"), ("warmed", "cooled"), pytest.approx(336))


def test_without_enthalpies_the_design_gives_the_duty_and_tells_like_sides_apart():
    design = {
        "Area": 20 / 0.3048**2,
        "Overall heat transfer coefficient": 0.7,
        "Log-mean temperature difference": 30,
        "Fouling correction factor": 0.8,
    }
    unit = exchanger("0.0.3", cold_flow=2, design_results=design).read().unit["E1"]
    assert (unit.outlets, unit.duty_kW) == (("warmed", "cooled"), pytest.approx(20 * 0.7 * 30 * 0.8))


def test_what_is_guessed_about_an_exchanger_is_said():
    assert codes(exchanger("0.0.3", cold_flow=2)) == [("ambiguous-wiring", "E1"), ("estimated-duty", "E1")]


def test_an_evaporator_boils_at_its_first_pressure_and_condenses_at_its_last():
    export = (
        Export()
        .unit("F1", "Multi-effect evaporator", heating=1000, cooling=900, specs={"P": [101325, 20000]})
        .stream("juice", None, "F1", 2, 50)
        .stream("condensate", "F1", None, 1, 80, bar=0.2)
        .stream("syrup", "F1", None, 1, 60, bar=0.2)
    )
    assert duties(export) == {"F1 first effect": (1000, 50, 100, "process"), "F1 condenser": (-900, 60, 60, "process")}
    flowsheet = export.read()
    assert flowsheet_json.read(json.loads(flowsheet_json.write(flowsheet))).model_dump() == flowsheet.model_dump()


def test_a_reactor_is_at_its_main_outlet_and_an_unknown_unit_at_its_utility_limit():
    export = (
        Export()
        .unit("R1", "Fermentation", cooling=50)
        .unit("A1", "Adsorption", heating=70)
        .stream("mash", None, "R1", 2, 35)
        .stream("vent", "R1", None, 0.1, 25)
        .stream("beer", "R1", "A1", 1.9, 32)
        .stream("clear", "A1", None, 1.5, 32)
    )
    assert duties(export) == {"R1 cooling": (-50, 32, 32, "process"), "A1 heating": (70, 145, 145, "process")}
    assert codes(export) == [("assumed-temperature", "A1")]


def test_units_that_share_an_id_get_their_own_streams():
    export = (
        Export()
        .unit("H1", "Heat exchanger", cooling=42, specs={"T": 303.15})
        .unit("H1", "Heat exchanger", cooling=334, specs={"T": 323.15})
        .stream("", None, "H1", 2, 90)
        .stream("", "H1", None, 2, 50)
        .stream("", None, "H1", 1, 40)
        .stream("", "H1", None, 1, 30)
    )
    assert duties(export) == {"H1": (-42, 40, 30, "process"), "H1 (2)": (-334, 90, 50, "process")}
    assert codes(export) == []


def test_biomass_is_one_heavy_compound_whatever_its_name():
    slurry = {"l": {"Water": 0.5, "Ash": 0.4, "Extract": 0.1}}
    fractions = heated_water().stream("s", None, "H1", 1, 20, phases=slurry).read().stream["s"].mole_fractions
    solids = (0.4 * 1 + 0.1 * 180) / 2000
    assert fractions == pytest.approx({"water": 0.5 / (0.5 + solids), "solids and solutes": solids / (0.5 + solids)})


def test_the_amounts_of_two_phases_follow_from_the_mean_molar_mass():
    phases, kg_s = {"g": {"N2": 1.0}, "l": {"Ethanol": 1.0}}, (75 * 28.013 + 25 * 46.068) / 1e3
    stream = heated_water().stream("s", None, "H1", kg_s, 0, phases=phases, mol_s=100).read().stream["s"]
    assert stream.vapour_fraction == pytest.approx(0.75)


def test_declared_units_are_converted():
    export = heated_water("0.1.3")
    export.document["quantity_units_global"] = {"mass_flow": {"quantity_units": "kg/min"}}
    export.document["utilities"]["heat_utilities"][0]["quantity_units_for_utility_results"] = "W"
    flowsheet = export.read()
    assert (flowsheet.stream["feed"].mass_flow_kg_s, flowsheet.unit["H1"].duty_kW) == pytest.approx((120, 334 * 3.6))


@pytest.mark.parametrize(
    ("used", "code"), [({"steam": None}, "unsolved"), ({"hot oil": 5}, "unsolved"), ({"gas": 5}, "fired-heat")]
)
def test_heat_that_cannot_be_recovered_is_a_finding(used, code):
    export = heated_water()
    export.document["units"][0]["utility_consumption_results"] = used
    assert codes(export) == [(code, "H1")]


def test_a_newer_version_and_an_absent_unit_are_findings():
    assert codes(heated_water("0.2.0").stream("s", "X9", None, 1, 20)) == [
        ("unknown-unit", "X9"),
        ("format-version", "plant"),
    ]


def test_a_malformed_value_is_refused_with_its_place():
    export = heated_water("0.1.3")
    export.document["streams"][1]["stream_properties"]["temperature"] = "hot"
    assert 'streams[1] "warm".stream_properties.temperature is "hot"' in refusal(export.read)


def test_a_setting_written_as_text_is_read():
    export = Export().unit("R1", "Fermentation", cooling=50, specs={"T": "305.15"}).stream("mash", None, "R1", 2, 35)
    assert duties(export) == {"R1 cooling": (-50, 32, 32, "process")}


def test_a_column_with_no_duty_is_an_error():
    export = Export().unit("D1", "Distillation Column").stream("feed", None, "D1", 2, 90)
    export.stream("top", "D1", None, 1, 80).stream("bottom", "D1", None, 1, 100)
    assert codes(export) == [("unsolved", "D1")]


def with_lossy_steam():
    """Of 417.5 kW of steam, 80% is the 334 kW that the water takes."""
    export = heated_water("0.1.3")
    export.document["units"][0]["utility_consumption_results"]["steam"] = 3600 * 417.5
    export.document["utilities"]["heat_utilities"][0]["heat_transfer_efficiency"] = 0.8
    return export


def test_steam_that_is_lost_on_the_way_is_no_process_heat():
    assert duties(with_lossy_steam()) == {"H1": (334, 20, 60, "process")}
    (finding,) = with_lossy_steam().read().findings
    assert (finding.code, finding.level) == ("utility-losses", "info")
    assert "83.5 kW more" in finding.message


def test_the_boiler_is_listed_with_all_the_steam_that_it_raises():
    export = with_lossy_steam().unit("BT", "Boiler", utility_production_results={"steam": -3600 * 500})
    assert duties(export)["BT steam"][0] == -500


def test_a_saving_by_biosteams_own_network_is_reported_and_not_counted():
    export = heated_water().unit("HXN", "Heat exchanger network", heating=-120)
    assert [(each.code, each.heat_kW) for each in export.read().findings] == [("unlisted-recovery", pytest.approx(120))]
    assert export.analyse().existing.hot_utility == pytest.approx(334)


def holding_water(kind, gain, heating=0):
    export = Export("0.1.3").unit("U1", kind, heating=heating, specs={"T": 333.15})
    export.stream("a", None, "U1", 1, 20, kW=0).stream("b", None, "U1", 1, 20, kW=0)
    return export.stream("out", "U1", None, 2, 60, kW=gain)


@pytest.mark.parametrize(
    ("kind", "gain", "heating", "found"),
    [
        ("Mix tank", 334, 300, [("duty-mismatch", 34)]),
        ("Mix tank", 334, 0, [("unbalanced", 334)]),
        ("Mix tank", 334, 334, []),
        ("Mix tank", 1.5, 0, []),
        ("Fermentation", 334, 0, []),
    ],
)
def test_every_unit_but_a_reactor_is_held_against_its_enthalpies(kind, gain, heating, found):
    assert [(each.code, round(each.heat_kW)) for each in holding_water(kind, gain, heating).read().findings] == found


def test_a_pumps_work_is_no_gap_in_its_balance():
    export = Export("0.1.3").unit("P1", "Pump").stream("in", None, "P1", 2, 20, kW=0)
    assert codes(export.stream("out", "P1", None, 2, 21, bar=100, kW=28)) == []
