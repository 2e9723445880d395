import pytest

from flowpinch.model.curve import Curve
from flowpinch.model.problem import Stream
from flowpinch.pinch.targets import find_targets
from tests.builders.flowsheet import Sheet, ends, findings, penalties


def heated_twice(between=None, to=60):
    sheet = Sheet()
    sheet.heater("H-1", sheet.feed("feed", 20, cp=10), "a", 60)
    if between:
        sheet.through(between, "X", "a", "b", to)
    sheet.heater("H-2", "b" if between else "a", "product", 120)
    return sheet


@pytest.mark.parametrize("between", [None, "pump", "valve", "recycle", "tank"])
def test_steps_that_heat_one_stream_become_one(between):
    analysis = heated_twice(between).analyse()
    assert ends(analysis) == [(20, 120, 1000)]
    assert analysis.streams[0].name == "feed (H-1, H-2)"


def test_the_order_of_the_units_in_the_file_does_not_matter():
    sheet = heated_twice()
    sheet.units.reverse()
    assert sheet.analyse().problem.network.paths == {"feed (H-1, H-2)": ("H-1", "H-2")}


def test_a_flashing_valve_starts_a_new_stream():
    assert ends(heated_twice("valve", to=35).analyse()) == [(20, 60, 400), (35, 120, 850)]


@pytest.mark.parametrize("after_pump", [58.5, 61.5])
def test_a_small_step_changes_no_target(after_pump):
    sheet = heated_twice("pump", to=after_pump)
    sheet.hot("effluent", 69.5, 30, cp=50)
    apart = [
        Stream("1", "cold", Curve.straight(20, 60, 400)),
        Stream("2", "cold", Curve.straight(after_pump, 120, 10 * (120 - after_pump))),
        Stream("3", "hot", Curve.straight(69.5, 30, 50 * 39.5)),
    ]
    analysis = sheet.analyse(tolerance=0)
    assert len(analysis.streams) == 2
    assert analysis.targets.hot_utility == pytest.approx(find_targets(apart, 10).hot_utility)


def test_each_old_unit_keeps_its_place_on_the_new_stream():
    sheet = heated_twice()
    sheet.hot("effluent", 90, 30, cp=50)
    # The pinch is at 80 °C on the cold side: all of H-1 lies below it, and 20 K of H-2.
    assert penalties(sheet.analyse()) == {("H-1", "heating-below-pinch"): 400, ("H-2", "heating-below-pinch"): 200}


def test_heating_then_cooling_stays_two_streams_with_a_finding():
    sheet = Sheet()
    sheet.heater("H-1", sheet.feed("milk", 5, cp=4), "held", 75)
    sheet.cooler("C-1", "held", "product", 10)
    analysis = sheet.analyse()
    assert ends(analysis) == [(5, 75, 280), (75, 10, 260)]
    assert [finding.subject for finding in findings(analysis, "heating-then-cooling")] == ["H-1"]


def split_and_rejoined(left, right):
    sheet = Sheet()
    sheet.heater("H-1", sheet.feed("crude", 20, cp=10), "warm", 50)
    sheet.splitter("S-1", "warm", a=0.3, b=0.7)
    sheet.heater("H-2", "a", "a hot", left)
    sheet.heater("H-3", "b", "b hot", right)
    sheet.mixer("M-1", ["a hot", "b hot"], "mixed")
    sheet.heater("H-4", "mixed", "product", 200)
    return sheet


def test_a_split_that_rejoins_is_one_stream():
    sheet = split_and_rejoined(100, 100)
    sheet.hot("effluent", 90, 30, cp=50)
    analysis = sheet.analyse()
    assert (20, 200, 1800) in ends(analysis)
    # Below the pinch at 80 °C, the branches take 30 K at 3 and 7 kW/K.
    assert penalties(analysis) == {
        ("H-1", "heating-below-pinch"): 300,
        ("H-2", "heating-below-pinch"): 90,
        ("H-3", "heating-below-pinch"): 210,
    }


def test_a_loop_of_heaters_does_not_run_for_ever():
    sheet = Sheet()
    sheet.heater("H-1", sheet.feed("a", 20, cp=10), "b", 20.5)
    sheet.heater("H-2", "b", "c", 21)
    sheet.unit("recycle", "R", ["c"], ["a"])
    kept = {"duties": {"H-1": {"use": "process"}}}
    assert ends(sheet.analyse(study=kept)) == [(20, 21, 10)]
