"""Closed loops. Every fluid has a constant CP, so each duty is CP × ΔT."""

import pytest
from pytest import approx

from tests.builders.flowsheet import Sheet, findings


def uses(analysis):
    return {duty.name: duty.use for duty in analysis.duties}


def in_use(analysis):
    return analysis.existing.hot_utility, analysis.existing.cold_utility


def refrigerator(back_to="cold gas"):
    """It takes 300 kW from -40 to -10 °C, and rejects 600 kW from 90 to 30 °C."""
    sheet = Sheet()
    sheet.heater("EV", sheet.feed("cold gas", -40, cp=10, pressure_bar=1), "suction", -10, pressure_bar=1)
    sheet.through("compressor", "K", "suction", "discharge", 90, pressure_bar=10)
    sheet.cooler("CD", "discharge", "cooled", 30, pressure_bar=10)
    sheet.through("expander", "X", "cooled", back_to, -40, pressure_bar=1)
    return sheet


def hot_oil(sheet, source=None):
    """Oil at CP 10 leaves its heater at 250 °C, and gives 500 kW to a feed."""
    sheet.feed("oil supply", 250, cp=10)
    sheet.exchanger("E-1", ("oil supply", "oil return", 200), (sheet.feed("feed", 100, cp=10), "hot feed", 150))
    if source:
        sheet.exchanger("E-2", ("oil return", "warm oil", source), (sheet.feed("gas", 400, cp=10), "out", 600 - source))
    sheet.unit("heater" if source != 250 else "pump", "F-1", ["warm oil" if source else "oil return"], ["oil supply"])
    return sheet


def test_an_evaporator_is_not_heating_to_be_saved():
    analysis = refrigerator().analyse()
    assert uses(analysis) == {"EV": "utility", "CD": "process"}
    assert (in_use(analysis), analysis.verdict.saving) == ((0, 600), 0)
    [cycle] = findings(analysis, "working-fluid")
    assert cycle.subject == "K" and "300 kW of cooling" in cycle.message
    assert "working fluids" in [entry.rule for entry in analysis.ledger]


def test_a_cycle_that_is_drawn_cut_open_is_a_cycle():
    assert uses(refrigerator(back_to="cold gas again").analyse())["EV"] == "utility"


def test_a_gas_that_is_warmed_and_compressed_on_its_way_out_is_no_cycle():
    sheet = refrigerator(back_to="product")
    sheet.streams["product"] |= {"pressure_bar": 4}
    analysis = sheet.analyse()
    assert set(uses(analysis).values()) == {"process"} and not findings(analysis, "working-fluid")


def test_an_evaporator_that_serves_the_process_is_its_cold_utility():
    sheet = refrigerator()
    sheet.hot("brine", 5, -25, cp=10)
    sheet.link("brine cooler", "EV")
    assert in_use(sheet.analyse()) == (0, 300 + 600)


def test_a_cycles_rejected_heat_is_conditional_until_the_study_answers():
    sheet = refrigerator()
    sheet.cold("wash", 30, 50, cp=10)
    verdict = sheet.analyse().verdict
    assert (verdict.firm_saving, [(c.cause, c.heat) for c in verdict.conditional]) == (0, [("cycle-heat", approx(200))])
    assert sheet.analyse(study={"duties": {"CD": {"recoverable": True}}}).verdict.firm_saving == approx(200)


def test_the_study_can_keep_a_cycle_in():
    assert uses(refrigerator().analyse(study={"duties": {"EV": {"use": "process"}}}))["EV"] == "process"


def test_a_recuperator_in_a_power_cycle_is_a_firm_saving():
    """The exhaust at 400 °C can take the compressed gas from 200 to 390 °C."""
    sheet = Sheet()
    sheet.heater("H", sheet.feed("compressed", 200, cp=1), "hot", 800)
    sheet.through("expander", "T", "hot", "exhaust", 400)
    sheet.cooler("C", "exhaust", "suction", 40)
    sheet.unit("compressor", "K", ["suction"], ["compressed"])
    analysis = sheet.analyse()
    assert analysis.verdict.firm_saving == approx(190)
    assert [(f.subject, "power cycle" in f.message) for f in findings(analysis, "working-fluid")] == [("T", True)]


def test_a_hot_oil_duty_is_counted_once():
    analysis = hot_oil(Sheet()).analyse()
    assert uses(analysis) == {"E-1 hot side": "utility", "E-1 cold side": "process", "F-1": "utility"}
    assert (in_use(analysis), analysis.verdict.saving) == ((500, 0), 0)
    assert findings(analysis, "working-fluid")


@pytest.mark.parametrize(("warmed_to", "heating"), [(220, 300), (250, 0)])
def test_what_a_loop_carries_between_process_streams_is_recovered_already(warmed_to, heating):
    assert in_use(hot_oil(Sheet(), source=warmed_to).analyse()) == approx((heating, 0))


def test_a_recycle_through_a_reactor_is_no_working_fluid():
    sheet = Sheet()
    sheet.heater("H", sheet.feed("gas", 40, cp=10), "hot gas", 300)
    sheet.unit("reactor", "R", ["hot gas"], [sheet.onward("hot gas", "effluent", 300)], heat_added_kW=0)
    sheet.unit("cooler", "C", ["effluent"], ["gas"])
    analysis = sheet.analyse()
    assert set(uses(analysis).values()) == {"process"} and not findings(analysis, "working-fluid")
