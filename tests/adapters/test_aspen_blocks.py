"""What each of Aspen's blocks becomes. Water is given 4.2 kJ/(kg K), so each duty can be worked by hand."""

import json

import pytest

import flowpinch
from flowpinch.adapters import flowsheet_json
from tests.builders.aspen import ENGLISH, METRIC, NITROGEN, SI, WATER, Backup, Component, heated_and_cooled

BTX = {"BZ": Component("BENZENE", "71-43-2", 78.11, "C6H6"), "TOL": Component("TOLUENE", "108-88-3", 92.14, "C7H8")}


@pytest.fixture
def studied(tmp_path):
    """Every plant here is also stored as flowsheet JSON, which must keep all of it."""

    def analysed(backup, **options):
        result = flowpinch.analyse(backup.saved(tmp_path), **options)
        stored = flowsheet_json.read(json.loads(flowsheet_json.write(result.flowsheet)))
        assert stored.model_dump() == result.flowsheet.model_dump()
        return result

    return analysed


def duties(result, use="process"):
    found = (duty for duty in result.duties if duty.use == use)
    return {d.name: (round(d.heat_added, 1), round(d.curve.supply, 1), round(d.curve.target, 1)) for d in found}


def findings(result, code):
    return [finding for finding in result.findings if finding.code == code]


def test_a_heater_heats_or_cools_by_the_sign_of_its_duty(studied):
    result = studied(heated_and_cooled())
    assert duties(result) == {"H1": (504, 20, 80), "C1": (-336, 120, 40)}
    assert [d.basis.model_duty for d in result.duties] == pytest.approx([504, 336], rel=0.01)
    assert (result.targets.hot_utility, result.verdict.grade) == (pytest.approx(168, abs=0.1), "sound")
    assert not findings(result, "reversed-duty")


def test_a_duty_that_is_lost_in_its_streams_digits_is_still_exact(studied):
    plant = Backup().stream("A", 20, 5e5).stream("B", 20, 5e5).block("HEATER", "H", ["A"], ["B"], RES_Q={1: 30.0})
    result = studied(plant)
    assert duties(result)["H"][0] == 30
    assert not findings(result, "duty-mismatch")


def test_a_duty_that_its_streams_contradict_is_used_and_doubted(studied):
    plant = Backup().stream("A", 20).stream("B", 120).block("HEATER", "H", ["A"], ["B"], RES_Q={1: 300.0})
    result = studied(plant)
    assert duties(result)["H"][0] == 300
    assert [finding.heat_kW for finding in findings(result, "duty-mismatch")] == pytest.approx([120])


def test_a_heater_with_two_feeds_heats_their_mixture(studied):
    plant = Backup().stream("A", 20).stream("B", 60).stream("C", 90, 2)
    heat, supply, target = duties(studied(plant.block("HEATER", "H", ["A", "B"], ["C"], RES_Q={1: 420.0})))["H heating"]
    assert (heat, supply, target) == (420, pytest.approx(40, abs=0.3), 90)


def test_a_cooler_that_decants_water_keeps_its_ends_and_its_flow(studied):
    plant = Backup(NITROGEN | WATER, method="PENG-ROB")
    plant.stream("WET", 150, 1.0, 0.0, vapour=1, moles={"N2": 0.9 / 28.013, "H2O": 0.1 / 18.015})
    plant.stream("DRY", 5, 0.9, -100.0, bar=4, vapour=1).stream("FREE", 5, 0.1, -3100.0, bar=4, moles={"H2O": 1})
    result = studied(plant.block("HEATER", "C", ["WET"], ["DRY", "FREE"], RES_Q={1: -400.0}))
    assert duties(result) == {"C": (-400, 150, 5)}
    assert not findings(result, "unbalanced")


def exchanger(units=SI, results=None, **records):
    plant = Backup(units=units).stream("H1", 150).stream("H2", 100).stream("C1", 20).stream("C2", 70)
    return plant.heatx("E", ("H1", "H2"), ("C1", "C2"), 210.0, results, **records)


def test_aspens_own_curves_are_followed_from_each_inlet_to_the_streams_temperatures(studied):
    hot, cold = (
        {62: [0.0, 42.0, 210.0], 7001: [150.0, 110.0, 101.0]},
        {62: [0.0, 42.0, 210.0], 7001: [70.0, 65.0, 20.0]},
    )
    result = studied(exchanger(HOT_TQCU=hot, COLD_TQC=cold))
    curves = [[value for point in duty.curve.points for value in point] for duty in result.duties]
    assert curves == [pytest.approx([0, 150, 42, 110, 210, 100]), pytest.approx([0, 20, 168, 65, 210, 70])]
    assert {duty.vapour_fractions for duty in result.duties} == {(0, 0, 0)}


def test_a_curve_for_another_duty_is_not_used(studied):
    result = studied(exchanger(HOT_TQCU={62: [0.0, 42.0, 150.0], 7001: [150.0, 110.0, 101.0]}))
    assert {duty.basis.method for duty in result.duties} == {"model"}


@pytest.mark.parametrize("units", [SI, ENGLISH, METRIC])
def test_an_area_is_real_only_where_its_coefficient_is_not_the_default(units):
    by_default, real = (exchanger(units, {945: 3.0, 950: u}).read().unit["E"] for u in (0.85, 0.4))
    assert (by_default.area_m2, by_default.ua_kW_K, real.area_m2) == (None, pytest.approx(2.55), pytest.approx(3))


def test_an_exchanger_in_error_whose_hot_side_is_heated_keeps_its_signs(studied):
    plant = Backup(status=9).stream("H1", 50).stream("H2", 60).stream("C1", 90).stream("C2", 80)
    result = studied(plant.heatx("E", ("H1", "H2"), ("C1", "C2"), -42.0, status=1))
    assert sorted(duties(result).values()) == [(-42, 90, 80), (42, 50, 60)]


def test_an_exchanger_with_a_utility_side_is_a_cooler_on_that_utility(studied):
    plant = Backup().stream("H1", 150).stream("H2", 100).heatx("E", ("H1", "H2"), None, 210.0)
    result = studied(plant.utility("CW", 20, 25, 0.001, ["E"], heats=False))
    assert duties(result) == {"E": (-210, 150, 100)}
    assert result.economics.existing.exchangers[0].utilities == ("CW",)


def test_an_mheatx_is_one_unit_with_a_duty_for_each_stream(studied):
    plant = (
        Backup().stream("A1", 150).stream("A2", 50).stream("B1", 20).stream("B2", 80).stream("C1", 30).stream("C2", 70)
    )
    plant.block("MHEATX", "M", ["A1", "B1", "C1"], ["C2", "B2", "A2"])
    plant.record(
        "BLOCK MHEATX M MHTX_RES", {181: ["B2", "C2", "A2"], 1: [252.0, 168.0, -420.0]}, "STREAMID", ["B1", "C1", "A1"]
    )
    plant.record("BLOCK MHEATX M MHTX_ZON", {62: [0.0, 120.0, 420.0], 45: [50.0, 90.0, 150.0], 49: [20.0, 39.0, 80.0]})
    result = studied(plant)
    assert duties(result) == {
        "M cold side B1": (252, 20, 80),
        "M cold side C1": (168, 30, 70),
        "M hot side A1": (-420, 150, 50),
    }
    assert result.duties[2].curve.points[1] == pytest.approx((300, 90))
    assert result.existing.hot_utility == 0


def test_a_reactors_coolant_takes_its_heat_and_is_matched_with_it(studied):
    plant = (
        Backup().stream("F", 200, 1, 0.0, bar=30).stream("P", 200, 1, -210.0, bar=30).stream("K1", 20).stream("K2", 70)
    )
    plant.block("RPLUG", "R", ["F", "K1"], ["P", "K2"], RES_Q={1: -210.0})
    result = studied(plant, study={"duties": {"R coolant": {"use": "process"}}})
    assert duties(result) == {"R cooling": (-210, 200, 200), "R coolant": (210, 20, 70)}
    assert ({duty.tag for duty in result.duties}, result.existing.hot_utility) == ({"R"}, 0)
    assert not findings(result, "unbalanced")


@pytest.mark.parametrize("model", ["RSTOIC", "RYIELD", "RGIBBS", "REQUIL", "RCSTR", "RPLUG", "RBATCH"])
def test_a_reactor_balances_by_its_streams_own_enthalpies(studied, model):
    def reactor(duty):
        plant = Backup().stream("F", 100, 1, -1000.0).stream("P", 100, 1, -1500.0)
        return studied(plant.block(model, "R", ["F"], ["P"], RES_Q={1: duty}))

    assert not findings(reactor(-500.0), "unbalanced")
    assert [finding.heat_kW for finding in findings(reactor(-300.0), "unbalanced")] == pytest.approx([200])


def test_each_intercooler_is_a_duty_and_a_knockout_leaves_after_its_stage(studied):
    plant = Backup(NITROGEN | WATER, method="PENG-ROB")
    plant.stream("IN", 30, 1.0, 0.0, bar=1, vapour=1, moles={"N2": 0.98 / 28.013, "H2O": 0.02 / 18.015})
    plant.stream("KO", 30, 0.01, 0.0, bar=3, moles={"H2O": 1})
    plant.stream("OUT", 90, 0.99, 0.0, bar=9, vapour=1, moles={"N2": 0.98 / 28.013, "H2O": 0.01 / 18.015})
    profiles = {
        "MCMP_PRF": {31: [160.0, 165.0], 32: [3.0, 9.0]},
        "COOL_PRF": {1: [-160.0, -78.0], 143: [30.0, 90.0], 144: [3.0, 9.0], 2: [0.985, 1.0]},
    }
    result = studied(plant.block("MCOMPR", "K", [("IN", 0, 1)], [("OUT", 0, 2), ("KO", 1, 1)], **profiles))
    assert duties(result) == {"K cooler 1": (-160, 160, 30), "K cooler 2": (-78, 165, 90)}
    assert {duty.tag for duty in result.duties} == {"K"}
    assert result.flowsheet.stream["K stage 2"].mass_flow_kg_s == pytest.approx(0.99)
    assert not findings(result, "unbalanced")


def column(*, outlets=(), draws_included=False, on_stage=(0.0, 0.0, 0.0), results=None, **records):
    """10 mol/s of benzene and toluene, split in two at a reflux ratio of 2, with 32 kJ/mol of latent heat."""
    plant = Backup(BTX, method="IDEAL")
    for name, temperature, flow, benzene in (("F", 92, 0.851, 0.5), ("D", 84, 0.405, 0.8), ("B", 102, 0.446, 0.2)):
        plant.stream(name, temperature, flow, 0.0, bar=1, moles={"BZ": benzene, "TOL": 1 - benzene})
    profile = {
        31: [84.0, 88.0, 92.0, 97.0, 102.0],
        32: [1.0] * 5,
        62: [-480.0, *on_stage, 480.0],
        63: [15.0 if draws_included else 10.0, 10.0, 20.0, 20.0, 5.0],
        64: [0.0, 15.0, 15.0, 15.0, 15.0],
        91: [0.0, 0.0, 10.0, 0.0, 0.0],
        66: [5.0, 0.0, 0.0, 0.0, 5.0],
        61: [0.0] * 5,
        88: [32.0] * 5,
    }
    ends = {8: -480.0, 7: 480.0, **(results or {})}
    plant.block(
        "RADFRAC", "T", [("F", 0, 3)], [("D", 1, 1), ("B", 2, 5), *outlets], RES_D=ends, RAD_PRO2=profile, **records
    )
    plant.profile("BLOCK RADFRAC T TRAY_X", 36, [(x, 1 - x) for x in (0.8, 0.62, 0.47, 0.33, 0.2)])
    return plant.profile("BLOCK RADFRAC T TRAY_Y", 39, [(y, 1 - y) for y in (0.91, 0.8, 0.68, 0.56, 0.373)])


@pytest.mark.parametrize("draws_included", [False, True])
def test_radfracs_profile_gives_its_ends_and_its_curve(studied, draws_included):
    result = studied(column(draws_included=draws_included))
    assert duties(result) == {"T condenser": (-480, 88, 84), "T reboiler": (480, 97, 102)}
    (curve,) = (each.curve for each in result.columns().columns)
    assert (curve.reflux_ratio, curve.enthalpies) == (pytest.approx(2), "the simulator's")


def test_subcooling_is_a_duty_beside_the_condensers(studied):
    result = studied(column(results={149: -40.0}, RESD={187: 60.0}))
    assert (duties(result)["T condenser"][0], duties(result)["T subcooler"]) == (-480, (-40, 84, 60))


def test_a_pumparound_counts_once_beside_a_side_heater_on_its_return_stage(studied):
    plant = column(on_stage=(-100.0 + 30.0, 0.0, 25.0))
    plant.record("BLOCK RADFRAC T ICSTRM", {31: [50.0], 62: [-100.0]}, "ICSTRM", ["P-1"])
    plant.record("BLOCK RADFRAC T ICS-CON", {123: [3], 124: [2]}, "ICSTRM", ["P-1"])
    sides = {
        name: duty
        for name, duty in duties(studied(plant)).items()
        if "condenser" not in name and "reboiler" not in name
    }
    assert sides == {"T pump-around P-1": (-100, 92, 50), "T stage 2": (30, 88, 88), "T stage 4": (25, 97, 97)}


def test_a_condenser_that_heats_is_taken_as_it_is_stored(studied):
    result = studied(column(results={8: 50.0}))
    assert duties(result)["T condenser"][0] == 50
    assert findings(result, "reversed-duty")


@pytest.mark.parametrize("model", ["DSTWU", "DISTL"])
def test_a_shortcut_columns_condenser_cools_though_it_is_stored_positive(studied, model):
    plant = Backup(BTX, method="IDEAL").stream("F", 92, 1, 0.0, bar=1, moles={"BZ": 0.5, "TOL": 0.5})
    plant.stream("D", 80, 0.46, 0.0, bar=1).stream("B", 110, 0.54, 0.0, bar=1, moles={"TOL": 1})
    found = duties(studied(plant.block(model, "T", ["F"], ["D", "B"], RES_D={8: 400.0, 7: 400.0})))
    assert found == {"T condenser": (-400, 80, 80), "T reboiler": (400, 110, 110)}


def with_a_pseudo_stream():
    plant = column(outlets=[("PS", 7, 2)])
    overhead = {"BZ": 0.8, "TOL": 0.2}
    plant.stream("PS", 88, 1.2, 400.0, bar=1, vapour=1, moles=overhead)
    return plant.stream("PS2", 84, 1.2, 0.0, bar=1, moles=overhead)


def test_a_heater_on_a_pseudo_stream_only_repeats_the_condenser(studied):
    result = studied(with_a_pseudo_stream().heater("COND", "PS", "PS2"))
    assert (list(duties(result, "excluded")), result.existing.cold_utility) == (["COND"], pytest.approx(480))
    assert [finding.level for finding in findings(result, "repeated-duty")] == ["info"]
    assert not findings(result, "unbalanced")


def test_an_exchanger_on_a_pseudo_stream_is_the_condenser_and_keeps_its_match(studied):
    plant = with_a_pseudo_stream().stream("C1", 20, 6, 0.0).stream("C2", 65, 6, 80.0)
    result = studied(plant.heatx("E", ("PS", "PS2"), ("C1", "C2"), 480.0))
    assert list(duties(result, "excluded")) == ["T condenser"]
    assert (result.existing.hot_utility, result.existing.cold_utility) == pytest.approx((480, 0))
    assert result.columns().columns[0].curve is not None


def duplicated():
    plant = (
        Backup()
        .stream("F", 120)
        .stream("TRIAL", 120)
        .stream("MAIN", 120)
        .stream("T2", 40)
        .stream("M2", 80)
        .stream("M3", 40)
    )
    return plant.block("DUPL", "D", ["F"], ["TRIAL", "MAIN"]).heater("C1", "MAIN", "M2").heater("C2", "M2", "M3")


def test_of_a_dupls_branches_only_the_one_that_goes_furthest_counts(studied):
    result = studied(duplicated().heater("CT", "TRIAL", "T2"))
    assert (list(duties(result, "excluded")), result.existing.cold_utility) == (["CT"], pytest.approx(336))
    assert not findings(result, "unbalanced")


def test_the_study_can_count_a_copy_as_a_train_of_its_own(studied):
    result = studied(duplicated().heater("CT", "TRIAL", "T2"), study={"duties": {"CT": {"use": "process"}}})
    assert result.existing.cold_utility == pytest.approx(672)


def test_a_real_stream_that_only_a_copy_heats_puts_the_saving_in_doubt(studied):
    plant = duplicated().stream("K1", 20, 2).stream("K2", 60, 2).heatx("E", ("TRIAL", "T2"), ("K1", "K2"), 336.0)
    result = studied(plant, study={"duties": {"E cold side": {"use": "process"}}})
    assert (result.verdict.grade, result.verdict.grounds[0].code) == ("check", "repeated-duty")


def test_a_copy_that_a_real_stream_joins_is_left_out_with_a_warning(studied):
    plant = (
        duplicated()
        .stream("M4", 30)
        .heater("C3", "M3", "M4")
        .stream("K1", 20)
        .stream("K2", 120)
        .heater("H", "K1", "K2")
    )
    plant.stream("BOTH", 120, 2).stream("END", 40, 2).block("MIXER", "X", ["TRIAL", "K2"], ["BOTH"])
    (finding,) = findings(studied(plant.heater("CT", "BOTH", "END")), "repeated-duty")
    assert (finding.level, finding.heat_kW) == ("warning", pytest.approx(672))


@pytest.mark.parametrize("goes_on", [True, False])
def test_a_feed_that_a_transfer_sets_is_a_copy_only_if_its_source_goes_on_too(studied, goes_on):
    plant = (
        Backup()
        .stream("A", 120)
        .stream("B", 80)
        .stream("X", 80)
        .stream("Y", 40)
        .heater("C1", "A", "B")
        .heater("C2", "X", "Y")
    )
    if goes_on:
        plant.stream("C", 40).heater("C3", "B", "C")
    plant.typed.append('? TRANSFER T ? \\ SETSTREAM SET-STRM1 = X \\ \\ "EQUAL-TO" EQ-STRM1 = B OPT-COPY = ENTSTRM \\')
    result = studied(plant)
    assert (result.existing.cold_utility, len(duties(result, "excluded"))) == (pytest.approx(336), goes_on)


def test_a_mult_that_scales_a_stream_is_named(studied):
    plant = heated_and_cooled().stream("BIG", 80, 20).block("MULT", "X", ["F2"], ["BIG"])
    (finding,) = findings(studied(plant), "unbalanced")
    assert finding.subject == "X" and "by 10" in finding.message


def test_a_block_of_an_unknown_kind_is_a_finding_with_the_heat_that_its_streams_show(studied):
    plant = heated_and_cooled().stream("F3", 130, 2).block("PETROFRAC", "X", ["F2"], ["F3"])
    (finding,) = findings(result := studied(plant), "unknown-unit")
    assert (finding.level, finding.heat_kW, result.verdict.grade) == ("error", pytest.approx(420), "unreliable")
    assert "PETROFRAC" in finding.message


def test_a_stream_runs_on_through_a_hierarchy_which_is_drawn_under_the_rest(studied):
    plant = Backup().stream("A", 20).stream("B", 50).stream("R1.IN", 50).stream("R1.OUT", 90)
    plant.heater("H1", "A", "B").block("CONNECT", "$C-1", ["B"], ["R1.IN"]).heater("R1.H2", "IN", "OUT")
    plant.drawing += [
        "BLOCK\nID: H1\nVersion: 1\nAt 1.5 2.0",
        "#HIERPFSVDATA\nR1 PFSVData",
        "BLOCK\nID: H2\nAt -7.0 9.0",
    ]
    result = studied(plant)
    assert [(stream.supply, stream.target) for stream in result.streams] == [pytest.approx((20, 90), abs=1)]
    assert [unit.position for unit in result.flowsheet.units] == [(1.5, -2.0), (1.5, 0.0)]


def pair(hot_flow=1.0):
    """A cooler and a heater, each of 210 kW for a hot flow of 1 kg/s."""
    return Backup(BTX).stream("H1", 150, hot_flow).stream("H2", 100, hot_flow).stream("C1", 20).stream("C2", 70)


def test_a_heat_stream_is_a_match(studied):
    plant = (
        pair().heater("C", "H1", "H2", heat_out=["Q"]).heater("H", "C1", "C2", heat_in=["Q"]).heat_stream("Q", 210.0)
    )
    assert studied(plant).existing.hot_utility == 0


@pytest.mark.parametrize(("hot_flow", "heating"), [(1.0, 0), (2.0, 210)], ids=["balanced", "only added up"])
def test_heat_streams_that_end_in_a_mixer_are_a_match_only_if_they_balance(studied, hot_flow, heating):
    plant = pair(hot_flow).heater("C", "H1", "H2", heat_out=["Q1"]).heater("H", "C1", "C2", heat_out=["Q2"])
    plant.heat_stream("Q1", 210 * hot_flow).heat_stream("Q2", -210.0).heat_stream("QSUM", 210 * (hot_flow - 1))
    assert studied(plant.block("MIXER", "SUM", ["Q1", "Q2"], ["QSUM"])).existing.hot_utility == pytest.approx(heating)


@pytest.mark.parametrize(("hot_flow", "is_disabled", "heating"), [(1.0, False, 0), (2.0, False, 210), (1.0, True, 210)])
def test_a_calculator_that_holds_two_duties_equal_is_a_match(studied, hot_flow, is_disabled, heating):
    plant = pair(hot_flow).heater("C", "H1", "H2").heater("H", "C1", "C2")
    variables = "\\ DEFINE FVN-BLOCK = C FVN-VARIABLE = QCALC \\ \\ DEFINE FVN-BLOCK = H FVN-VARIABLE = DUTY \\"
    plant.typed += [f"? CALCULATOR COPY ? {variables}", "? DISABLE ? \\ CALCULATOR LIST = ( COPY ) \\" * is_disabled]
    assert studied(plant).existing.hot_utility == pytest.approx(heating)


def test_a_columns_heat_stream_finds_the_end_that_it_is_for(studied):
    plant = column(outlets=[("QC", 5, 1)]).stream("C1", 20, 6, 0.0).stream("C2", 65, 6, 80.0).heat_stream("QC", 480.0)
    result = studied(plant.heater("H", "C1", "C2", heat_in=["QC"]))
    assert (result.existing.hot_utility, result.existing.cold_utility) == pytest.approx((480, 0))


def test_each_end_of_a_column_is_billed_at_its_own_utilitys_price(studied):
    plant = column(CRUTL={1208: "CW", 1209: "LP"}).utility("LP", 125, 124, 0.01, ["T"])
    result = studied(plant.utility("CW", 20, 25, 0.001, ["T"], heats=False))
    assert [(each.name, each.utilities) for each in result.economics.existing.exchangers] == [
        ("T condenser", ("CW",)),
        ("T reboiler", ("LP",)),
    ]
    assert result.economics.existing.bill.cost == pytest.approx(480 * 8000 * 0.011)


def test_a_utilitys_temperatures_come_from_the_input_where_the_results_lack_them(studied):
    plant = heated_and_cooled().utility("OIL", None, None, 0.01, ["H1"])
    plant.typed.append("? UTILITY OIL ? \\ PARAM TIN = 572. <22> <2> TOUT = 523.15 <22> <1> \\")
    (oil,) = studied(plant).flowsheet.utilities
    assert (oil.supply_C, oil.target_C) == pytest.approx((300, 250))


def test_a_price_in_an_unknown_unit_is_named_and_not_guessed(studied):
    plant = heated_and_cooled(units=SI | {30: (44, float)}).utility("LP", 125, 124, 0.01, ["H1"])
    result = studied(plant)
    assert result.flowsheet.utilities[0].price_per_kWh is None
    assert "<30> <44>" in findings(result, "utility-price")[0].message


@pytest.mark.parametrize(("status", "level", "grade"), [(1, "error", "unreliable"), (2, "warning", "check")])
def test_a_blocks_status_reaches_the_verdict_with_aspens_words(studied, status, level, grade):
    plant = Backup(status=8 + status).stream("F1", 20, 2).stream("F2", 80, 2).stream("P1", 120).stream("P2", 40)
    result = studied(plant.heater("H1", "F1", "F2", status=status, message="FLASH FAILED").heater("C1", "P1", "P2"))
    (finding,) = findings(result, "block-status")
    assert (finding.level, finding.heat_kW, result.verdict.grade) == (level, pytest.approx(504), grade)
    assert '"FLASH FAILED"' in finding.message and result.verdict.firm_saving == 0


@pytest.mark.parametrize(("record", "grade"), [("CONV_PLT", "unreliable"), ("DSGN_PLT", "check")])
def test_a_loop_can_fail_while_every_block_is_fine(studied, record, grade):
    plant = heated_and_cooled(status=9).words("CONVERGENCE BROYDEN $OLVER01 BLKSTAT", 1, 0)
    verdict = studied(plant.words(f"CONVERGENCE BROYDEN $OLVER01 {record}", 0)).verdict
    assert (verdict.grade, verdict.grounds[0].code, verdict.grounds[0].subject) == (grade, "run-status", "$OLVER01")


@pytest.mark.parametrize(("status", "grade"), [(9, "check"), (10, "sound")])
def test_a_run_that_did_not_end_cleanly_says_so(studied, status, grade):
    result = studied(heated_and_cooled(status=status))
    assert (len(findings(result, "run-status")), result.verdict.grade) == (1, grade)


@pytest.mark.parametrize(
    ("is_disabled", "levels"), [(False, {"H2": "error", "C1": "warning"}), (True, {"C1": "warning"})]
)
def test_blocks_that_were_added_or_removed_since_the_run_are_named(studied, is_disabled, levels):
    plant = heated_and_cooled()
    blocks = (
        f"\\ BLOCK BLKID = {name} BLKTYPE = HEATER IN = ( {feed} M0-1 ) \\"
        for name, feed in (("H1", "F1"), ("H2", "F2"))
    )
    plant.typed += ["? FLOWSHEET GLOBAL ?", *blocks, "? DISABLE ? \\ BLOCK LIST = ( H2 ) \\" * is_disabled]
    assert {finding.subject: finding.level for finding in findings(studied(plant), "unsolved")} == levels
