"""The model's duty is a second opinion, so it must never be the flowsheet's own figure."""

import pytest
from pytest import approx

from tests.builders.flowsheet import Sheet, findings

TO_99_C = 414.9 - 84.0
TO_80_C = 335.0 - 84.0
"""The kJ/kg that water takes from 20 °C at 1 atm, by the steam tables."""


def heated_water(outlet, duty, **keys):
    sheet = Sheet()
    sheet.unit("heater", "H-1", [sheet.water("cold", 20)], [sheet.stream("hot", outlet, **keys)], duty_kW=duty)
    return sheet.analyse()


def duty_and_trust(analysis):
    document = analysis.to_dict()
    (duty,), (stream,) = document["duties"], document["streams"]
    return duty["duty_kW"], duty["model_duty_kW"], stream["origin"]["trust"]


def test_a_duty_that_moves_an_end_to_the_boiling_point_is_not_confirmed_by_the_model():
    analysis = heated_water(99, 1900)
    assert duty_and_trust(analysis) == (1900, None, "low")
    (finding,) = findings(analysis, "model-mismatch")
    assert finding.level == "warning"
    assert f"gives {TO_99_C:.1f} kW for its 1,900 kW" in finding.message


def test_the_right_duty_just_below_the_boiling_point_is_confirmed():
    analysis = heated_water(99, 331)
    assert duty_and_trust(analysis) == (331, approx(TO_99_C, abs=0.2), "high")
    assert not findings(analysis, "model-mismatch") + findings(analysis, "ambiguous-phase")


@pytest.mark.parametrize(("stated", "trust"), [(260, "high"), (290, "fair"), (500, "low")])
def test_the_models_duty_is_the_same_whatever_duty_is_stated(stated, trust):
    assert duty_and_trust(heated_water(80, stated)) == (stated, approx(TO_80_C, abs=0.2), trust)


@pytest.mark.parametrize("stated", [500, 100])
def test_a_duty_far_from_the_models_is_a_mismatch(stated):
    (finding,) = findings(heated_water(80, stated), "model-mismatch")
    assert f"gives 251 kW for its {stated} kW" in finding.message


def test_a_straight_curve_may_miss_its_duty_by_a_sixth():
    assert not findings(heated_water(80, 290), "model-mismatch")


def test_at_the_boiling_point_nothing_checks_the_duty():
    analysis = heated_water(100, 1900)
    assert duty_and_trust(analysis) == (1900, None, "fair")
    assert [finding.level for finding in findings(analysis, "ambiguous-phase")] == ["info"]


def test_a_vapour_fraction_lets_the_model_check_a_boiling_duty():
    """Saturated water holds 419.1 kJ/kg, and 2256.5 more boils it."""
    analysis = heated_water(100, 1500, vapour_fraction=0.5)
    assert duty_and_trust(analysis) == (1500, approx(419.1 - 84.0 + 2256.5 / 2, abs=1), "high")
    assert not findings(analysis, "ambiguous-phase")


def test_an_outlet_that_is_found_from_the_duty_gives_no_model_duty():
    analysis = heated_water(None, TO_80_C)
    assert analysis.duties[0].curve.target == approx(80, abs=0.1)
    assert duty_and_trust(analysis) == (TO_80_C, None, "fair")


@pytest.mark.parametrize(
    ("model", "kJ_kg", "gaps"), [("raoult", 400, [400 - 335.0]), ("raoult", 335, []), ("steam-tables", 400, [])]
)
def test_a_duty_between_two_packages_is_doubted_unless_the_model_confirms_it(model, kJ_kg, gaps):
    sheet = Sheet(packages=[{"name": "first", "model": model}, {"name": "second", "model": "steam-tables"}])
    inlet = sheet.water("cold", 20, enthalpy_kJ_kg=84.0, package="first")
    outlet = sheet.water("hot", 80, enthalpy_kJ_kg=kJ_kg, package="second")
    sheet.unit("heater", "H-1", [inlet], [outlet], package="second")
    assert [each.heat_kW for each in findings(sheet.analyse(), "mixed-packages")] == approx(gaps, abs=0.2)
