import pytest

from tests.builders.flowsheet import Sheet, findings, penalties


def exchanger(hot_out=100, cold_out=70, cold_cp=10, **keys):
    sheet = Sheet()
    hot, cold = sheet.feed("product", 150, cp=10), sheet.feed("feed", 20, cp=cold_cp)
    sheet.exchanger("E-1", (hot, "cool product", hot_out), (cold, "warm feed", cold_out), **keys)
    return sheet


def subjects(sheet, code):
    return [finding.subject for finding in findings(sheet.analyse(), code)]


def test_a_sound_exchanger_raises_nothing_serious():
    assert [finding for finding in exchanger(duty_kW=500).analyse().findings if finding.level != "info"] == []


def test_a_cross_at_the_end_is_an_error():
    (finding,) = findings(exchanger(hot_out=10, cold_out=160).analyse(), "temperature-cross")
    assert finding.level == "error"
    assert "10.0 K at one end" in finding.message


def test_a_cross_at_the_bubble_point_is_found_though_both_ends_are_sound():
    sheet = Sheet()
    inlets = sheet.stream("oil", 150), sheet.stream("feed", 20)
    outlets = sheet.stream("cool oil", 50), sheet.stream("vapour", 100)
    curves = [[[0, 150], [100, 50]], [[0, 20], [20, 100], [100, 100]]]
    sheet.unit("exchanger", "E-1", inlets, outlets, curves=curves)
    (finding,) = findings(sheet.analyse(), "temperature-cross")
    assert "30.0 K inside" in finding.message


def test_co_current_flow_crosses_where_counter_current_would_not():
    assert subjects(exchanger(hot_out=70, cold_out=100), "temperature-cross") == []
    assert subjects(exchanger(hot_out=70, cold_out=100, co_current=True), "temperature-cross") == ["E-1"]


@pytest.mark.parametrize(("hot_out", "found"), [(24, ["E-1"]), (30, [])])
def test_an_approach_below_the_minimum_is_reported(hot_out, found):
    assert subjects(exchanger(hot_out=hot_out, cold_out=170 - hot_out), "close-approach") == found


@pytest.mark.parametrize(("hot_out", "contribution", "found"), [(40, 25, ["E-1"]), (27, 1, [])])
def test_the_minimum_is_the_sum_of_the_two_contributions(hot_out, contribution, found):
    study = {"streams": {"product": {"dt_contribution": contribution}}}
    analysis = exchanger(hot_out=hot_out, cold_out=170 - hot_out).analyse(study=study)
    assert [finding.subject for finding in findings(analysis, "close-approach")] == found


def test_a_stale_duty_is_a_mismatch():
    assert subjects(exchanger(duty_kW=400), "duty-mismatch") == ["E-1"]


def test_sides_that_disagree_are_unbalanced():
    assert subjects(exchanger(cold_cp=8), "unbalanced") == ["E-1"]


@pytest.mark.parametrize("stored", [400, 500])
def test_a_declared_heat_loss_is_no_fault(stored):
    analysis = exchanger(cold_cp=8, heat_loss_kW=100, duty_kW=stored).analyse()
    assert not findings(analysis, "unbalanced") + findings(analysis, "duty-mismatch")


def test_lost_heat_that_was_needed_is_a_penalty():
    sheet = exchanger(cold_cp=8, heat_loss_kW=100)
    sheet.heater("H-1", "warm feed", "hot feed", 120)
    assert penalties(sheet.analyse()) == {("E-1", "imbalance"): 100}


def test_a_mixer_that_makes_heat_is_unbalanced():
    sheet = Sheet()
    sheet.mixer("M-1", [sheet.feed("a", 20, cp=1), sheet.feed("b", 60, cp=1)], "mixed")
    assert subjects(sheet, "unbalanced") == []
    sheet.feed("mixed", 50, cp=2)
    assert subjects(sheet, "unbalanced") == ["M-1"]


@pytest.mark.parametrize(("outlet", "found"), [(50.2, []), (55, ["R-1"])])
def test_a_recycle_whose_sides_differ_has_not_converged(outlet, found):
    sheet = Sheet()
    sheet.through("recycle", "R-1", sheet.feed("back", 50, cp=1), "guess", outlet)
    assert subjects(sheet, "unconverged-recycle") == found


def test_a_heater_that_cools_is_reported():
    sheet = Sheet()
    sheet.heater("H-1", sheet.feed("feed", 120, cp=10), "cool", 20)
    assert subjects(sheet, "reversed-duty") == ["H-1"]


def test_heat_that_lowers_the_temperature_is_reported():
    sheet = Sheet()
    sheet.heater("H-1", sheet.feed("feed", 120, cp=10), "out", 100, enthalpy_kJ_kg=150)
    assert subjects(sheet, "temperature-reversal") == ["H-1"]


@pytest.mark.parametrize(("outlet", "use", "code"), [(-40, "excluded", "unsolved"), (30, "process", "duty-mismatch")])
def test_enthalpies_are_not_believed_against_both_the_stored_duty_and_the_temperatures(outlet, use, code):
    sheet = Sheet()
    sheet.cooler("C-1", sheet.feed("feed", 25, cp=10), "out", outlet, enthalpy_kJ_kg=30)["duty_kW"] = 650
    analysis = sheet.analyse()
    assert [(duty.heat_added, duty.use) for duty in analysis.duties] == [(50, use)]
    assert [finding.code for finding in analysis.verdict.grounds] == [code]


def test_a_curve_drawn_without_its_model_is_reported():
    sheet = Sheet()
    sheet.heater("H-1", sheet.feed("feed", 20, cp=10, pressure_bar=1, mole_fractions={"no such thing": 1}), "out", 100)
    (finding,) = findings(sheet.analyse(), "curve-fallback")
    assert finding.level == "warning"
    assert "no such thing" in finding.message


@pytest.mark.parametrize(("stored", "found"), [(-40, []), (40, ["R-1"])])
def test_a_reactor_is_held_against_its_heats_of_formation(stored, found):
    # 10 mol/s isomerises at constant temperature, giving off 4 kJ/mol.
    compounds = [
        {"name": name, "molar_mass_g_mol": 100, "heat_of_formation_kJ_mol": heat}
        for name, heat in (("a", 0), ("b", -4))
    ]
    sheet = Sheet(compounds=compounds)
    inlet, outlet = (sheet.feed(name, 80, cp=1, mole_fractions={name: 1}) for name in "ab")
    sheet.unit("reactor", "R-1", [inlet], [outlet], heat_added_kW=stored)
    assert subjects(sheet, "duty-mismatch") == found
