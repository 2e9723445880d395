import pytest
from pytest import approx

from flowpinch import InputError
from tests.builders.flowsheet import Sheet, findings


def two_plants(second_flow=10, kind="drum"):
    """A is heated by 800 kW. B is heated by 600 kW, and its cooler could give 200 kW to either heater."""
    sheet = Sheet()
    for case, flow, hot in (("A", 10, 100), ("B", second_flow, 80)):
        sheet.heater(f"H-{case}", sheet.feed(case, 20, cp=flow, mole_fractions={"brew": 1}), f"hot {case}", hot)
        sheet.through(kind, f"V-{case}", f"hot {case}", f"out {case}", hot)
    sheet.cooler("C-B", "out B", "cool B", 60)
    return sheet


def test_of_two_plants_with_one_feed_only_one_is_studied():
    analysis = two_plants().analyse()
    assert (analysis.existing.hot_utility, analysis.verdict.saving) == (800, 0)
    assert {duty.name for duty in analysis.duties if "separate case" in (duty.reason or "")} == {"H-B", "C-B"}
    assert [finding.level for finding in findings(analysis, "separate-cases")] == ["warning"]
    assert analysis.verdict.grade == "check"


@pytest.mark.parametrize(("choice", "heating"), [("v-b", 600), ("together", 1400)])
def test_the_study_picks_a_case_or_takes_them_together(choice, heating):
    analysis = two_plants().analyse(study={"separate_cases": choice})
    assert (analysis.existing.hot_utility, analysis.verdict.saving) == approx((heating, 200))
    assert [finding.level for finding in findings(analysis, "separate-cases")] == ["info"]


@pytest.mark.parametrize("sheet", [two_plants(second_flow=20), two_plants(kind="valve")], ids=["feeds", "lone heaters"])
def test_unconnected_sections_are_not_always_copies(sheet):
    analysis = sheet.analyse()
    assert not findings(analysis, "separate-cases") and {duty.use for duty in analysis.duties} == {"process"}


def test_a_case_that_is_not_there_is_refused():
    with pytest.raises(InputError, match=r"separate_cases.*Did you mean"):
        two_plants().analyse(study={"separate_cases": "V-BB"})
