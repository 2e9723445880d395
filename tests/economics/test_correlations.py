"""The default costs, against their sources."""

import pytest
from CoolProp.CoolProp import PropsSI
from ht import F_LMTD_Fakheri
from pytest import approx

from flowpinch.economics import correlations, defaults
from flowpinch.economics.correlations import Construction
from flowpinch.economics.sides import steam_pressure
from flowpinch.model.curve import Curve
from flowpinch.model.problem import Stream
from flowpinch.model.study import Study
from flowpinch.pinch.area import Intervals, Surfaces, in_shells
from tests.builders.flowsheet import Sheet
from tests.builders.problem import analysed, loads, network, stream, utility

CARBON, STAINLESS = "carbon steel", "stainless steel"
TO_2006 = 500 / 397


@pytest.mark.parametrize(
    ("metal", "pressure", "published"),
    [(CARBON, 0, 31_490 * (1.63 + 1.66)), (STAINLESS, 1, 194_000), (STAINLESS, 100, 248_600)],
)
def test_turtons_floating_head_exchanger_of_100_square_metres(metal, pressure, published):
    """Examples 7.10 and 7.12 of the third edition. They read 25,000 USD off a chart, for the equation's 25,330."""
    cost = correlations.shell_and_tube(100, Construction(metal, metal, pressure, pressure)) * TO_2006
    assert cost * 25_000 / 25_330 == approx(published, rel=1e-3)


def test_turtons_pressure_factor_at_100_bar():
    """Example 7.11."""
    factor = correlations.shell_and_tube_factor(Construction(CARBON, CARBON, 100, 100))
    assert (factor - 1.63) / 1.66 == approx(1.383, abs=5e-4)


def one_match(hot, cold, duty, study=None, h=1.0):
    """The only exchanger of a plant, as a retrofit rates it."""
    streams = [stream("hot", *hot, duty, "hot", h_kW_m2K=h), stream("cold", *cold, duty, "cold", h_kW_m2K=h)]
    built = network([("E", "hot", "cold", duty)], hot=["E"], cold=["E"])
    return analysed(streams, study=study, network=built).projects().existing.unit["E"]


def test_the_worked_example_comes_out_of_a_whole_study():
    """A vapour heats a liquid, 50 K apart at the log mean, over 100 m². Contingency and fee add 18%."""
    study = {"costs": {"index": 500}, "network": {"piping_length": 0}}
    unit = one_match((150, 150), (99.75, 100.25 + 1e-9), 2500, study)
    assert (unit.equipment.type, unit.equipment.shells, unit.area) == ("shell and tube", 1, approx(100, rel=1e-4))
    assert unit.capital == approx(1.18 * 25_330 * TO_2006 * 3.29, rel=1e-3)


def test_crossing_temperatures_take_shells_in_series_and_their_correction():
    """With equal flows, P is 100 / 120. One shell reaches 0.527, so it takes 5 / (0.527 / 0.473) = 4.5 of them."""
    unit = one_match((160, 60), (40, 140), 5000)
    assert unit.equipment.shells == 5
    assert unit.area == approx(5000 / (0.5 * 20) / F_LMTD_Fakheri(160, 60, 40, 140, shells=5), rel=1e-4)


@pytest.mark.parametrize("temperatures", [(160, 60, 40, 100), (160, 120, 30, 140), (200, 80, 70, 189.99)])
def test_the_correction_for_passes_is_that_of_ht(temperatures):
    hot_in, hot_out, cold_in, cold_out = temperatures
    hot, cold = Curve.straight(hot_in, hot_out, 1), Curve.straight(cold_in, cold_out, 1)
    surfaces = Surfaces.of([Stream("H", "hot", hot), Stream("C", "cold", cold)], lambda _: [1.0])
    shells, (correction,) = in_shells(Intervals.of(surfaces))
    assert correction == approx(F_LMTD_Fakheri(*temperatures, shells=shells), rel=1e-8)


def test_no_shell_is_larger_than_can_be_built():
    """80,000 kW at 20 K and U = 0.5 need 8,000 m²."""
    unit = one_match((120, 120), (100, 100), 80_000)
    assert (unit.area, unit.equipment.shells) == (approx(8000), 8)


def test_a_boiling_surface_keeps_under_its_greatest_flux():
    assert one_match((250, 250), (100, 100), 6300).area == approx(6300 / 31.5)


@pytest.mark.parametrize(
    ("hot", "cold", "duty", "kind", "material"),
    [
        ((150, 100), (20, 60), 50, "double pipe", CARBON),
        ((150, 100), (20, 60), 1000, "hairpin", CARBON),
        ((600, 500), (200, 300), 50_000, "shell and tube", "stainless steel tubes, carbon steel shell"),
        ((600, 550), (450, 500), 50_000, "shell and tube", STAINLESS),
        ((900, 800), (200, 300), 90_000, "shell and tube", "nickel alloy tubes, carbon steel shell"),
        ((-20, -90), (-100, -30), 5000, "plate-fin", "aluminium"),
    ],
)
def test_type_and_material_follow_from_size_and_temperature(hot, cold, duty, kind, material):
    assert one_match(hot, cold, duty).equipment[:2] == (kind, material)


def heated(fractions, pressure, inlet, outlet, study=None):
    sheet = Sheet()
    sheet.stream("in", inlet, mass_flow_kg_s=40, pressure_bar=pressure, mole_fractions=fractions)
    sheet.heater("H", "in", "out", outlet)
    return sheet.analyse(study=study).projects().existing.unit["H"]


def test_the_pressure_is_the_flowsheets_and_costs_more():
    low, high = (heated({"water": 1}, pressure, 30, 90) for pressure in (2, 101))
    assert (high.pressures[1], low.area) == (101, approx(high.area, rel=0.01))
    # Table A.2 gives 1.087 for tubes alone at 100 bar gauge.
    assert high.equipment.capital / low.equipment.capital == approx((1.63 + 1.66 * 1.087) / 3.29, rel=0.01)


def test_an_acid_and_hot_hydrogen_need_stainless_steel():
    assert "stainless" in heated({"water": 0.9, "acetic acid": 0.1}, 2, 30, 90).equipment.material
    assert heated({"hydrogen": 1}, 30, 100, 300).equipment[:2] == ("furnace", STAINLESS)
    assert heated({"nitrogen": 1}, 30, 100, 300).equipment[:2] == ("furnace", CARBON)


def test_a_furnace_is_priced_by_its_duty():
    """At 10,000 kW, log C_p = 7.3488 − 1.1666 × 4 + 0.2028 × 16, and F_BM is 2.13."""
    built = network([("F", "hot utility", "oil", 10_000)], oil=["F"])
    (furnace,) = analysed([stream("oil", 250, 350, 10_000)], network=built).economics.existing.exchangers
    assert furnace.capital == approx(1.18 * 800 / 397 * 2.13 * 10**5.9272)


def test_air_has_an_air_cooler():
    study = {"utilities": {"air": {"type": "air", "temperature": [25, 45]}}}
    built = network([("C", "gas", "air", 3000)], gas=["C"])
    found = analysed([stream("gas", 150, 80, 3000)], study=study, network=built).projects()
    assert found.existing.unit["C"].equipment.type == "air cooler"


def test_fouling_is_added_to_typical_coefficients_only():
    """Both sides have a typical 0.5 kW/(m² K), and are 50 K apart throughout."""

    def area(study=None, **keys):
        streams = [stream("hot", 150, 100, 1000, **keys), stream("cold", 50, 100, 1000, **keys)]
        return analysed(streams, study=study).economics.design.area

    assert area() == approx(20 * 2 * (2 + 0.18))
    assert area({"costs": {"fouling": "0.0005 m2K/W"}}) == approx(20 * 2 * (2 + 0.5))
    assert area(h_kW_m2K=0.5) == area({"costs": {"fixed": 1000}}) == approx(20 * 2 * 2)


def test_a_law_of_the_users_is_all_that_counts():
    law = {"costs": {"fixed": 1000, "coefficient": 100, "exponent": 1}}
    unit = one_match((600, 500), (480, 580), 50_000, law)
    assert (unit.area, unit.capital, unit.equipment.shells) == (approx(5000), approx(501_000), 5)


def test_the_target_for_one_match_costs_what_that_match_does():
    study = {"network": {"piping_length": 0}}
    streams = [stream("hot", 600, 500, 5000, h_kW_m2K=1), stream("cold", 280, 380, 5000, h_kW_m2K=0.1)]
    analysis = analysed(streams, study=study)
    assert analysis.economics.design.capital == approx(analysis.design().rating.capital, rel=1e-6)


def test_the_capital_follows_the_cost_index():
    low, high = (one_match((150, 100), (20, 60), 1000, {"costs": {"index": index}}) for index in (400, 800))
    assert high.capital == approx(2 * low.capital)


def test_a_level_is_not_used_for_a_load_that_would_not_pay_for_its_exchanger():
    """LP steam saves 29 USD a year on each kW beside MP steam, and the smallest exchanger costs thousands."""
    boiler = stream("boiler", 180, 180, 5000, "cold")
    assert loads(analysed([boiler, stream("trickle", 50, 100, 20)])) == {("MP steam", "hot"): 5020}
    assert loads(analysed([boiler, stream("flood", 50, 100, 2000)]))["LP steam", "hot"] == 2000


def test_a_design_has_no_heater_on_such_a_level_either():
    levels = [utility("MP", "hot", 200, price=216), utility("LP", "hot", 150, price=187)]
    design = analysed([stream("feed", 139, 180, 4100)], utilities=levels).design()
    assert [(unit.exchanger.hot, unit.duty) for unit in design.exchangers] == [("MP", approx(4100))]


@pytest.mark.parametrize("temperature", [150, 200, 250])
def test_steam_costs_its_fuel_less_the_power_that_it_has_made(temperature):
    """From 90 bar and 500 °C through a turbine of 75%, with feed water at 105 °C."""
    live, entropy = (PropsSI(key, "P", 90e5, "T", 773.15, "Water") for key in "HS")
    main = PropsSI("P", "T", temperature + 273.15, "Q", 1, "Water")
    work = 0.75 * (live - PropsSI("H", "P", main, "S", entropy, "Water"))
    fired = live - PropsSI("H", "T", 378.15, "Q", 0, "Water")
    per_kwh = (fired * 8 * 0.0036 / 0.85 - work * 0.08) / (fired - work)
    assert defaults.price("steam", temperature).amount == approx(per_kwh, rel=0.02)


@pytest.mark.parametrize("temperature", [100, 150, 250, 370])
def test_the_pressure_of_steam_is_close_to_the_tables(temperature):
    assert steam_pressure(temperature) == approx(
        PropsSI("P", "T", temperature + 273.15, "Q", 1, "Water") / 1e5, rel=0.015
    )


def test_a_heat_pumps_capital_is_that_of_its_compressor_and_exchangers():
    """For 5,000 kW of heat from 1,000 kW of power, with both exchangers 10 K apart at U = 0.6."""
    exchangers = sum(correlations.shell_and_tube(heat / 6, Construction()) for heat in (4000, 5000))
    installed = 1.18 * 800 / 397 * (correlations.compressor(1000, CARBON) + exchangers)
    assert Study().heat_pump.capital == approx(installed / 5000, rel=0.05)
