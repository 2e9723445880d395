import pytest

from tests.builders.flowsheet import WATER, Sheet, ends, findings

AIR = {"nitrogen": 0.79, "oxygen": 0.21}
FLUE_GAS = {"nitrogen": 0.75, "oxygen": 0.03, "carbon dioxide": 0.1, "water": 0.12}


def cooled_by(contents):
    sheet = Sheet()
    sheet.feed("batch", 150, cp=10)
    sheet.feed("supply", 20, cp=100, mole_fractions=contents)
    sheet.exchanger("E-1", ("batch", "cool batch", 50), ("supply", "return", 30))
    return sheet


def uses(analysis):
    return {duty.name: duty.use for duty in analysis.duties}


@pytest.mark.parametrize("contents", [WATER, AIR, {"Therminol 66": 1}])
def test_a_utility_fluid_that_only_passes_exchangers_is_set_aside(contents):
    analysis = cooled_by(contents).analyse()
    assert uses(analysis) == {"E-1 hot side": "process", "E-1 cold side": "utility"}
    assert "E-1" in analysis.duties[1].reason
    assert analysis.existing.cold_utility == analysis.targets.cold_utility == pytest.approx(1000)


def test_flue_gas_is_not_air():
    assert set(uses(cooled_by(FLUE_GAS).analyse()).values()) == {"process"}


@pytest.mark.parametrize("kind", ["reactor", "column", "compressor", "expander"])
def test_water_that_goes_on_into_the_process_is_process(kind):
    sheet = cooled_by(WATER)
    sheet.unit(kind, "X", ["return"], [sheet.onward("return", "out", 30)])
    assert set(uses(sheet.analyse()).values()) == {"process"}


def test_water_that_is_mixed_into_the_process_is_process():
    sheet = cooled_by(WATER)
    sheet.mixer("M-1", ["return", sheet.feed("acid", 30, cp=5, mole_fractions={"acetic acid": 1})], "dilute")
    assert set(uses(sheet.analyse()).values()) == {"process"}


def test_water_that_only_meets_a_heater_is_process():
    sheet = Sheet()
    sheet.heater("H-1", sheet.feed("water", 20, cp=4, mole_fractions=WATER), "hot water", 70)
    assert ends(sheet.analyse()) == [(20, 70, 200)]


def test_the_cooling_tower_of_a_closed_loop_goes_with_its_water():
    sheet = cooled_by(WATER)
    sheet.unit("cooler", "tower", ["return"], ["supply"])
    analysis = sheet.analyse()
    assert uses(analysis)["tower"] == "utility"
    assert analysis.existing.cold_utility == pytest.approx(1000)


def test_water_that_a_heater_takes_further_is_a_product():
    sheet = cooled_by(WATER)
    sheet.heater("H-1", "return", "hot water", 90)
    assert (20, 90, 7000) in ends(sheet.analyse())


def test_a_loop_that_carries_heat_between_process_streams_is_not_counted_as_utility_use():
    sheet = cooled_by(WATER)
    sheet.exchanger("E-2", ("return", "supply"), (sheet.feed("feed", 0, cp=100), "warm feed", 10))
    existing = sheet.analyse().existing
    assert (existing.hot_utility, existing.cold_utility) == (0, 0)


def test_water_against_water_is_kept_with_a_finding():
    sheet = cooled_by(WATER)
    sheet.streams["batch"]["mole_fractions"] = WATER
    analysis = sheet.analyse()
    assert set(uses(analysis).values()) == {"process"}
    assert findings(analysis, "possible-utility")


def test_a_name_settles_water_against_water():
    sheet = Sheet()
    sheet.feed("wash", 90, cp=10, mole_fractions=WATER)
    sheet.exchanger("E-1", ("wash", "cool wash", 40), (sheet.feed("CW in", 20, cp=50, mole_fractions=WATER), "out", 30))
    assert uses(sheet.analyse()) == {"E-1 hot side": "process", "E-1 cold side": "utility"}


def test_steam_in_a_cooler_block_is_the_utility_side_of_a_heater():
    sheet = Sheet()
    sheet.cold("feed", 20, 70, cp=10)
    sheet.hot("LP steam", 150, 140, cp=50)
    analysis = sheet.analyse()
    assert (analysis.existing.hot_utility, analysis.existing.cold_utility, analysis.verdict.saving) == (500, 0, 0)


def test_steam_that_is_mixed_with_a_feed_is_process_whatever_it_is_called():
    sheet = Sheet()
    sheet.mixer("M-1", [sheet.feed("steam", 200, cp=5), sheet.feed("gas", 200, cp=5)], "wet gas")
    sheet.exchanger("E-1", ("wet gas", "cool gas", 150), (sheet.feed("oil", 20, cp=10), "warm oil", 70))
    assert set(uses(sheet.analyse()).values()) == {"process"}


@pytest.mark.parametrize(("vapour_fraction", "use"), [(0.2, "utility"), (1, "process")])
def test_a_pure_fluid_that_boils_below_ambient_is_a_refrigerant_but_a_cold_gas_is_not(vapour_fraction, use):
    """Propane boils at -42.1 °C under 1 atm."""
    sheet, propane = Sheet(), {"pressure_bar": 1.01325, "mole_fractions": {"propane": 1}, "mass_flow_kg_s": 1}
    sheet.stream("in", vapour_fraction=vapour_fraction, **propane)
    sheet.stream("out", -30, **propane)
    sheet.exchanger("E-1", (sheet.stream("gas", 20), sheet.stream("cold gas", 0)), ("in", "out"))
    assert uses(sheet.analyse())["E-1 cold side"] == use
