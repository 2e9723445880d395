"""Every kind of unit against the energy balance of its streams."""

import json

import pytest
from pytest import approx

import flowpinch
from flowsheets import make
from tests.builders.flowsheet import Sheet, findings


def sized(sheet, code="unbalanced"):
    return [(finding.subject, finding.heat_kW) for finding in findings(sheet.analyse(), code)]


def through(kind, outlet, **keys):
    """10 kW/K enters at 50 °C."""
    sheet = Sheet()
    sheet.through(kind, "U-1", sheet.feed("in", 50, cp=10), "out", outlet, **keys)
    return sheet


@pytest.mark.parametrize("kind", ["mixer", "splitter", "valve", "tank", "drum"])
def test_a_unit_with_no_duty_must_not_change_its_streams_enthalpy(kind):
    assert sized(through(kind, 70)) == [("U-1", approx(200))]
    assert sized(through(kind, 30)) == [("U-1", approx(200))]
    assert sized(through(kind, 50.02)) == []


@pytest.mark.parametrize(
    ("kind", "by_work", "against"), [("pump", 70, 30), ("compressor", 70, 30), ("expander", 30, 70)]
)
def test_a_machine_changes_enthalpy_only_the_way_its_work_goes(kind, by_work, against):
    assert sized(through(kind, by_work)) == []
    assert sized(through(kind, against)) == [("U-1", approx(200))]


def test_a_valve_may_cool_its_stream_at_constant_enthalpy():
    assert sized(through("valve", 10, enthalpy_kJ_kg=50)) == []


@pytest.mark.parametrize("kind", ["drum", "reactor", "separator", "column"])
def test_a_unit_that_loses_mass_is_unbalanced(kind):
    (finding,) = findings(through(kind, 50, mass_flow_kg_s=8).analyse(), "unbalanced")
    assert "10 kg/s enters but 8 kg/s leaves" in finding.message


def column(reboiler, **keys):
    """The products carry 5 × 80 + 5 × 120 − 10 × 90 = 100 kW more than the feed."""
    sheet = Sheet()
    products = sheet.feed("top", 80, cp=5), sheet.feed("bottom", 120, cp=5)
    ends = {"condenser": {"duty_kW": 2000}, "reboiler": {"duty_kW": reboiler}}
    sheet.unit("column", "T-1", [sheet.feed("feed", 90, cp=10)], products, **ends, **keys)
    return sheet


@pytest.mark.parametrize(("reboiler", "found"), [(2100, []), (2150, []), (2500, [("T-1", approx(400))])])
def test_a_columns_duties_must_explain_its_streams(reboiler, found):
    assert sized(column(reboiler)) == found


def test_a_side_duty_counts_in_a_columns_balance():
    assert sized(column(2500, side_duties=[{"stage": 3, "heat_added_kW": -400, "temperature_C": 100}])) == []


@pytest.mark.parametrize(("reboiler", "level"), [(4000, "info"), (4500, "warning")])
def test_a_column_with_models_of_its_own_may_miss_by_half(reboiler, level):
    (finding,) = findings(column(reboiler, own_thermodynamics=True).analyse(), "unbalanced")
    assert finding.level == level


@pytest.mark.parametrize(("stated", "found"), [(200, []), (120, [("U-1", approx(80))])])
def test_stated_duties_count_in_a_units_balance(stated, found):
    sheet = through("tank", 70)
    sheet.units[0]["stated_duties"] = [{"heat_added_kW": stated, "temperature_C": 70}]
    assert sized(sheet) == found


def test_a_recycle_whose_sides_differ_only_in_how_much_has_boiled_has_not_converged():
    assert sized(through("recycle", 50, enthalpy_kJ_kg=350), "unconverged-recycle") == [("U-1", approx(3000))]
    assert sized(through("recycle", 50, enthalpy_kJ_kg=52), "unconverged-recycle") == []


def test_a_stale_duty_and_unequal_sides_are_sized_by_their_gaps():
    sheet = Sheet()
    hot, cold = sheet.feed("product", 150, cp=10), sheet.feed("feed", 20, cp=8)
    sheet.exchanger("E-1", (hot, "cool product", 100), (cold, "warm feed", 70), duty_kW=250)
    assert sized(sheet) == [("E-1", approx(500 - 400))]
    assert sized(sheet, "duty-mismatch") == [("E-1", approx(400 - 250))]


def mixed_water(outlet):
    """Equal flows at 80 and 20 °C, with no enthalpies given."""
    sheet = Sheet()
    sheet.unit("mixer", "M-1", [sheet.water("hot", 80), sheet.water("cold", 20)], [sheet.stream("mixed", outlet)])
    return sheet


@pytest.mark.parametrize(("outlet", "kJ_kg"), [(5, 21.1), (95, 398.1)])
def test_a_mixers_outlet_can_not_lie_outside_its_inlets(outlet, kJ_kg):
    """Water holds 335.0 kJ/kg at 80 °C and 84.0 at 20 °C, by the steam tables."""
    assert sized(mixed_water(outlet)) == [("M-1", approx(abs(2 * kJ_kg - 335.0 - 84.0), abs=0.5))]


@pytest.mark.parametrize("outlet", [50, 81.5])
def test_a_mixers_outlet_within_its_inlets_is_no_fault(outlet):
    assert sized(mixed_water(outlet)) == []


def test_with_no_composition_the_fault_is_sized_by_the_duty_that_starts_there():
    """The heater's stream has 10 kW/K, and should have started at 50 °C."""
    sheet = Sheet()
    sheet.unit("mixer", "M-1", [sheet.stream("hot", 80), sheet.stream("cold", 20)], [sheet.stream("mixed", 0)])
    sheet.unit("heater", "H-1", ["mixed"], [sheet.stream("out", 100)], duty_kW=1000)
    assert sized(sheet) == [("M-1", approx(10 * 50))]


def test_a_fall_in_pressure_explains_a_colder_outlet():
    """Water at 150 °C holds 632 kJ/kg. At 1 bar that boils (632 − 417) / 2258 of it, at 99.6 °C."""
    sheet = Sheet()
    inlets = [sheet.water(name, 150, pressure=10) for name in "ab"]
    sheet.unit("mixer", "M-1", inlets, [sheet.stream("flashed", 99.6, pressure_bar=1, vapour_fraction=0.095)])
    assert sized(sheet) == []


@pytest.mark.parametrize(("second", "faults"), [("acid", 0), ("water", 1)])
def test_heat_of_mixing_explains_a_hotter_outlet_only_between_unlike_fluids(second, faults):
    sheet = Sheet()
    first = sheet.feed("a", 20, cp=1, mass_fractions={"water": 1})
    inlets = [first, sheet.feed("b", 20, cp=1, mass_fractions={second: 1})]
    sheet.unit("mixer", "M-1", inlets, [sheet.stream("mixed", 60, enthalpy_kJ_kg=20)])
    assert len(sized(sheet)) == faults


SHIFT_KW = 10 * (-393.5 + 110.5 + 241.8)
"""10 mol/s of CO + H₂O → CO₂ + H₂, from the CODATA heats of formation at 25 °C."""


def shift_reactor(stored, product="carbon dioxide"):
    """At 25 °C, and so thin that its water is a gas. The compounds come from the databank."""
    sheet, state = Sheet(), {"molar_flow_mol_s": 20, "pressure_bar": 0.02}
    inlet = sheet.stream("in", 25, mole_fractions={"carbon monoxide": 0.5, "water": 0.5}, **state)
    outlet = sheet.stream("out", 25, mole_fractions={product: 0.5, "hydrogen": 0.5}, **state)
    sheet.unit("reactor", "R-1", [inlet], [outlet], heat_added_kW=stored)
    return sheet


@pytest.mark.parametrize(
    ("stored", "remedy"), [(-SHIFT_KW, "its sign"), (2 * SHIFT_KW, "its heat of reaction"), (0, "its heat of reaction")]
)
def test_a_reactor_of_databank_compounds_is_held_against_their_heats_of_formation(stored, remedy):
    (finding,) = findings(shift_reactor(stored).analyse(), "duty-mismatch")
    assert (finding.subject, finding.heat_kW) == ("R-1", approx(abs(stored - SHIFT_KW), abs=2))
    assert remedy in finding.message


@pytest.mark.parametrize("share", [1, 0.9])
def test_a_reactor_duty_near_its_heat_of_reaction_passes(share):
    assert sized(shift_reactor(share * SHIFT_KW), "duty-mismatch") == []


def test_a_reactor_with_an_unknown_compound_is_not_judged():
    assert sized(shift_reactor(-SHIFT_KW, product="no such thing"), "duty-mismatch") == []


def test_a_reactor_with_no_duty_gets_the_one_that_its_heats_of_formation_need():
    analysis = shift_reactor(None).analyse()
    assert [duty.heat_added for duty in analysis.duties] == approx([SHIFT_KW], abs=2)
    assert [finding.subject for finding in findings(analysis, "estimated-duty")] == ["R-1"]


def test_a_reactor_with_no_duty_and_an_unknown_compound_is_unsolved():
    assert sized(shift_reactor(None, product="no such thing"), "unsolved") == [("R-1", None)]


def test_the_example_reactor_is_adiabatic_by_its_own_heats_of_formation(tmp_path):
    """So a duty that is given to it is wrong by all of itself."""
    plant = make.FOLDER / "benzene-plant.json"
    assert not findings(flowpinch.analyse(plant), "duty-mismatch")
    document = json.loads(plant.read_text(encoding="utf-8"))
    next(unit for unit in document["units"] if unit["type"] == "reactor")["heat_added_kW"] = -500
    (tmp_path / "plant.json").write_text(json.dumps(document), encoding="utf-8")
    (finding,) = findings(flowpinch.analyse(tmp_path / "plant.json"), "duty-mismatch")
    assert (finding.subject, finding.heat_kW) == ("R-101", approx(500, abs=0.5))
