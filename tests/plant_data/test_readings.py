import math
import re
from pathlib import Path

import pytest
from pytest import approx

import flowpinch
from flowsheets import crude_train
from tests.adapters.helpers import refusal
from tests.plant_data.test_lists import HEAD, WITH_CPS, said

EXAMPLES = Path(crude_train.__file__).parent
EXACT = {"uncertainty": {"flow": 1e-5}}


def test_an_imbalance_is_shared_in_proportion_to_each_readings_variance(listed):
    """The hot side gives 2 × 91 and the cold side takes 3 × 60, so 2 kW are missing.

    With exact CPs, a temperature moves by its CP × 2 / (2² + 2² + 3² + 3²), which is 4/26 K or 6/26 K.
    """
    analysis = listed(WITH_CPS + "E,Oil,201,110,Feed,40,100,2,3", study=EXACT)
    moved = {each.instrument: each.adjustment for each in analysis.readings if each.quantity == "temperature"}
    by_hand = {"Oil before E": -4 / 26, "Oil after E": 4 / 26, "Feed before E": -6 / 26, "Feed after E": 6 / 26}
    assert moved == approx(by_hand, abs=1e-5)
    assert [duty.heat for duty in analysis.duties] == approx([180 + 36 / 26] * 2)
    assert "6 readings are adjusted" in said(analysis, "reconciled")


def test_the_study_can_trust_one_streams_thermometers(listed):
    study = {"uncertainty": {"flow": 1e-5, "of": {"feed": {"temperature": 0.001}}}}
    analysis = listed(WITH_CPS + "E,Oil,201,110,Feed,40,100,2,3", study=study)
    assert (analysis.streams[0].supply, analysis.streams[0].target) == approx((200.5, 110.5), abs=1e-4)
    assert "no exchanger or stream" in refusal(
        lambda: listed(WITH_CPS + "E,Oil,201,110,Feed,40,100,2,3", study={"uncertainty": {"of": {"F": {}}}})
    )


def test_the_errors_of_the_readings_are_carried_through_to_the_answer(listed):
    """Only H's meter is poor, and nothing checks it. The target is good to its 5% of 2,000 kW, and the saving sure."""
    rows = "E,Oil,200,110,Feed,40,100.001,180\nH,Steam,,,Feed,100,300,2000\nC,Oil,110,60,CW,,,100"
    study = {"uncertainty": {"temperature": 0.001, "duty": 1e-5, "of": {"H": {"duty": "5%"}}}}
    target, saving = map(float, re.findall(r"±([\d.e-]+)", said(listed(HEAD + rows, study=study), "uncertainty")))
    assert (target, saving) == (approx(100, rel=0.3), approx(0, abs=0.1))
    study["uncertainty"]["of"] = {"C": {"duty": "40%"}}
    assert listed(HEAD + rows, study=study).verdict.grade == "check"


def test_two_readings_of_one_point_are_averaged(listed):
    analysis = listed(HEAD + "E,Oil,200,110,Feed,40,101,180\nH,Steam,,,Feed,99,160,180")
    assert analysis.streams[1].segments.temperature_at(180) == approx(100)


def test_figures_that_balance_are_left_alone(listed):
    analysis = listed(WITH_CPS + "E,Oil,200,110,Feed,40,100,2,3")
    assert (said(analysis, "reconciled"), {round(each.adjustment, 9) for each in analysis.readings}) == ("", {0})


TRAIN = WITH_CPS + "A,Oil,150,100,Feed,20,{},2,{}\nB,Tar,250,150,Feed,{},120,1,{}\nC,Gas,300,200,Feed,120,195,1.5,{}"


@pytest.mark.parametrize(
    ("figures", "instrument", "truth"),
    [
        ((85, 2, 85, 2, 2), "Feed after A", 70),
        ((70, 2, 85, 2, 2), "Feed before B", 70),
        ((70, 2.8, 70, 2.8, 2.8), "Feed", 2),
    ],
)
def test_a_gross_error_is_named_and_left_out(listed, figures, instrument, truth):
    analysis = listed(TRAIN.format(*figures))
    assert [(each.instrument, each.reconciled) for each in analysis.readings if each.status == "left out"] == [
        (instrument, approx(truth, rel=1e-4))
    ]
    assert f"of {instrument} reads" in said(analysis, "gross-error")
    assert analysis.streams[1].duty == approx(350, rel=1e-4)


def test_a_fault_that_one_balance_cannot_place_names_every_suspect(listed):
    message = said(listed(WITH_CPS + "E,Oil,200,110,Feed,40,130,2,3"), "gross-error")
    assert all(words in message for words in ("could as well", "Feed after E", "Oil before E"))


def test_the_examples_are_those_that_their_script_writes():
    assert {name: (EXAMPLES / name).read_text("utf-8") for name in crude_train.tables()} == crude_train.tables()


def test_the_example_gives_up_its_planted_fault_and_its_fouling():
    analysis, truth = flowpinch.analyse(EXAMPLES / "crude-train.csv"), crude_train.temperatures(1.0, 25.0)
    ((instrument, value),) = ((e.instrument, e.reconciled) for e in analysis.readings if e.status == "left out")
    assert (instrument, value) == ("Crude after E-102", approx(truth["E-102 cold"], abs=1))
    planted = {tag: match.cleanliness for tag, match in crude_train.MATCHES.items()}
    assert {each.tag: each.working / each.design for each in analysis.performance} == approx(planted, abs=0.04)


def test_cleaning_saves_what_an_independent_rating_of_the_whole_train_saves(monkeypatch):
    dirty = crude_train.temperatures(1.0, 25.0)
    monkeypatch.setitem(crude_train.MATCHES, "E-106", crude_train.MATCHES["E-106"]._replace(cleanliness=1.0))
    gain = crude_train.temperatures(1.0, 25.0)["E-106 cold"] - dirty["E-106 cold"]
    found = {each.tag: each for each in flowpinch.analyse(EXAMPLES / "crude-train.csv").performance}
    assert found["E-106"].heating_saved == approx(gain * 100 * 2.55, rel=0.05)


def test_cleaning_one_exchanger_by_hand(listed):
    """Equal CPs of 2 kW/K and 160 K between the inlets. Now UA = 160 / 80 = 2 kW/K, so U is 0.2 on 10 m².

    At 0.6, NTU is 3, so ε = 3 / 4 and the duty is 240 kW. Steam costs 100 and water 10 for a kW over a year.
    """
    rows = "E,Oil,200,120,Feed,40,120,160,10,600\nH,Steam,,,Feed,120,190,140,,\nC,Oil,120,50,Water,,,140,,"
    utilities = {
        "Steam": {"type": "steam", "temperature": 220, "price": "100 /kW yr"},
        "Water": {"type": "cooling water", "temperature": [20, 30], "price": "10 /kW yr"},
    }
    analysis = listed(HEAD.replace("\n", ",Area (m2),Design U (W/m2K)\n") + rows, study={"utilities": utilities})
    (found,) = analysis.performance
    assert (found.working, found.fouling) == approx((0.2, 5 - 1 / 0.6))
    assert (found.heating_saved, found.cooling_saved, found.saving.cost) == approx((80, 80, 8800))
    assert "fouled" in [each.code for each in analysis.projects().findings]


def test_the_working_coefficient_allows_for_a_stated_correction(listed):
    (found,) = listed(HEAD.replace("\n", ",Area (m2),Ft\n") + "E,Oil,200,110,Feed,40,100,180,8,0.9").performance
    assert found.working == approx(180 / (8 * 0.9 * 30 / math.log(100 / 70)))
