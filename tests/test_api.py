import json
from dataclasses import FrozenInstanceError
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import flowpinch
from tests.builders.dwsim import heated_water

TWO_REACTORS = Path(__file__).parent.parent / "flowsheets" / "two-reactors.json"


@pytest.fixture(scope="module")
def analysis():
    return flowpinch.analyse(str(TWO_REACTORS), dt_min=10)


def test_one_call_gives_the_targets_and_who_costs_what(analysis):
    assert isinstance(analysis, flowpinch.Analysis)
    assert analysis.targets.hot_utility == approx(960)
    assert [(penalty.unit, penalty.heat) for penalty in analysis.existing.penalties] == [("E-2", approx(240))]


def test_a_result_can_not_be_changed_under_what_it_has_worked_out(analysis):
    for result, name in ((analysis, "study"), (analysis.columns(), "columns")):
        with pytest.raises(FrozenInstanceError):
            setattr(result, name, None)


def test_a_dwsim_file_is_analysed_by_the_same_call(tmp_path):
    analysis = flowpinch.analyse(heated_water().save(tmp_path / "plant.dwxmz"), dt_min=10)
    assert analysis.targets.hot_utility == approx(2 * (335 - 84))


def test_a_wider_approach_needs_more_heating():
    # Above a pinch at 80 and 60 °C, the cold streams take 3200 + 36 × 60 kW and the hot ones give 2000 + 40 × 50.
    assert flowpinch.analyse(TWO_REACTORS, dt_min=20).targets.hot_utility == approx(5360 - 4000)


def test_the_streams_make_a_frame_with_units_in_its_headings(analysis):
    frame = analysis.streams.to_frame()
    assert isinstance(frame, pd.DataFrame)
    assert {"name", "kind", "supply_C", "target_C", "duty_kW"} <= set(frame.columns)
    assert sorted(frame["supply_C"]) == approx([30, 60, 130, 180])
    assert frame.groupby("kind")["duty_kW"].sum().to_dict() == approx({"hot": 2000 + 3600, "cold": 3200 + 3240})


def test_the_duties_make_a_frame_with_a_row_for_each_side(analysis):
    by_unit = analysis.duties.to_frame().groupby("unit")["duty_kW"].sum()
    assert by_unit.to_dict() == approx({"E-1": 2 * 2000, "E-2": 2 * 3240, "H-1": 1200, "C-1": 360})


def test_the_penalties_and_pinches_make_frames(analysis):
    assert analysis.existing.penalties.to_frame().set_index("unit").loc["E-2", "kW"] == approx(240)
    assert analysis.targets.pinches.to_frame()["shifted_C"].tolist() == approx([65])


def test_the_findings_make_a_frame(tmp_path):
    frame = flowpinch.analyse(heated_water(DeltaQ=900.0).save(tmp_path / "stale.dwxml")).findings.to_frame()
    assert frame.set_index("code").loc["duty-mismatch", "subject"] == "H-1"


def test_the_result_is_plain_data_that_json_can_hold(analysis):
    assert json.loads(json.dumps(analysis.to_dict(), allow_nan=False)) == analysis.to_dict()


def test_an_analysis_shows_itself_in_one_line(analysis):
    (line,) = repr(analysis).splitlines()
    assert "Two reactors" in line
    assert "960" in line


def test_a_missing_file_raises_an_input_error_that_names_it(tmp_path):
    with pytest.raises(flowpinch.InputError, match=r"absent\.dwxmz"):
        flowpinch.analyse(tmp_path / "absent.dwxmz")


@pytest.mark.parametrize("dt_min", [-1, float("nan"), float("inf")])
def test_an_impossible_approach_raises_an_input_error(dt_min):
    with pytest.raises(flowpinch.InputError, match="minimum approach"):
        flowpinch.analyse(TWO_REACTORS, dt_min=dt_min)


def test_every_public_name_can_be_reached():
    assert all(hasattr(flowpinch, name) for name in flowpinch.__all__)
    assert not hasattr(flowpinch, "no_such_name")
