"""Heat that can't be used is named, and sized where the flowsheet tells its size."""

import pytest
from pytest import approx

from tests.builders.flowsheet import Sheet, findings


def graded(sheet, code):
    return [(finding.level, finding.heat_kW) for finding in findings(sheet.analyse(), code)]


def beside_1000_kW_of_heating():
    sheet = Sheet()
    sheet.cold("feed", 20, 120, cp=10)
    return sheet


def test_a_missing_temperature_is_named_as_the_cause():
    sheet = Sheet()
    sheet.unit("cooler", "C-1", [sheet.stream("exhaust")], [sheet.stream("stack", 60)], duty_kW=120)
    (finding,) = findings(sheet.analyse(), "unsolved")
    assert (finding.level, finding.heat_kW) == ("error", 120)
    assert finding.message.startswith('There is no temperature for "exhaust"')
    assert finding.message.endswith("Give it a temperature_C.")


def test_a_cooler_with_its_duty_and_both_temperatures_needs_no_composition():
    sheet = Sheet()
    sheet.unit("cooler", "C-1", [sheet.stream("exhaust", 140)], [sheet.stream("stack", 60)], duty_kW=120)
    assert graded(sheet, "unsolved") == []


@pytest.mark.parametrize(("heat", "level"), [(0.005, "warning"), (0.9, "warning"), (1.1, "error"), (50, "error")])
def test_an_unknown_unit_is_an_error_only_above_a_thousandth_of_the_plants_duties(heat, level):
    sheet = beside_1000_kW_of_heating()
    sheet.through("unknown", "X-1", sheet.feed("in", 50, cp=1), "out", 50 + heat)
    assert graded(sheet, "unknown-unit") == [(level, approx(heat))]


def test_a_few_watts_are_no_error_even_where_there_is_no_other_duty():
    sheet = Sheet()
    sheet.through("unknown", "X-1", sheet.feed("in", 50, cp=1), "out", 50.005)
    assert graded(sheet, "unknown-unit") == [("warning", approx(0.005))]


def test_an_unknown_unit_is_sized_by_what_its_streams_exchange():
    sheet = beside_1000_kW_of_heating()
    inlets = sheet.feed("hot", 150, cp=2), sheet.feed("cold", 20, cp=4)
    sheet.unit("unknown", "X-1", inlets, [sheet.onward("cold", "warm", 45), sheet.onward("hot", "cool", 100)])
    assert graded(sheet, "unknown-unit") == [("warning", approx(2 * 50))]


def test_an_unknown_unit_whose_streams_can_not_be_paired_has_no_size():
    sheet = beside_1000_kW_of_heating()
    inlets = sheet.feed("hot", 150, cp=2), sheet.feed("cold", 20, cp=2)
    sheet.unit("unknown", "X-1", inlets, [sheet.onward("cold", "warm", 70), sheet.onward("hot", "cool", 100)])
    assert graded(sheet, "unknown-unit") == [("warning", None)]


def test_an_unsolved_heater_is_sized_by_its_earlier_run():
    sheet = beside_1000_kW_of_heating()
    sheet.heater("H-2", sheet.feed("oil", 20, cp=3), "hot oil", 120)["solved"] = False
    assert graded(sheet, "unsolved") == [("error", approx(300))]
