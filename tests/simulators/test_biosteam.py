"""Against BioSTEAM itself, on its published biorefineries and on small systems."""

import warnings
from collections import Counter
from importlib import import_module

import biosteam as bst
import pytest

import flowpinch
from flowpinch import InputError
from flowpinch.adapters import flowsheet_json
from flowpinch.economics.sides import StreamStates
from tests.builders.live import codes, duty, run_the_manuals

pytestmark = pytest.mark.filterwarnings("ignore")
OWN_PINCH_TOOL_KW = {"sugarcane": 36_747, "cornstover": 40_926, "lipidcane": 22_776}
"""Heating targets at 10 K, from hensmith's temperature_interval_pinch_analysis."""


@pytest.fixture(scope="module")
def biorefineries():
    """With the analysis of each as it was loaded, since loading the next changes BioSTEAM's utilities."""
    found = {}
    with warnings.catch_warnings(action="ignore"):
        for name in OWN_PINCH_TOOL_KW:
            module = import_module(f"biorefineries.{name}")
            module.load()
            system = getattr(module, f"{name}_sys")
            found[name] = system, flowpinch.analyse(system, 10)
    return found


def process_units(system):
    return [unit for unit in system.units if not isinstance(unit, bst.Facility)]


@pytest.mark.parametrize("name", OWN_PINCH_TOOL_KW)
def test_the_utility_exchangers_alone_give_the_target_of_biosteams_own_tool(biorefineries, name):
    system, analysis = biorefineries[name]
    loads = (
        use for unit in process_units(system) for use in unit.heat_utilities if isinstance(use.unit, bst.HXutility)
    )
    on_exchangers = [use.unit_duty / 3600 for use in loads]
    decisions = {
        each.name: {"once_through": True}
        if each.part == "reboiler"
        else {}
        if any(each.heat_added == pytest.approx(heat) for heat in on_exchangers)
        else {"use": "exclude"}
        for each in analysis.duties
        if each.use == "process"
    }
    alone = flowpinch.analyse(system, 10, study={"duties": decisions}, mixing="keep")
    assert alone.targets.hot_utility == pytest.approx(OWN_PINCH_TOOL_KW[name], rel=0.005)


@pytest.mark.parametrize("name", OWN_PINCH_TOOL_KW)
def test_every_heat_utility_of_the_process_is_in_use_and_no_facilitys(biorefineries, name):
    system, analysis = biorefineries[name]
    loads = [(unit.ID, use.unit_duty / 3600) for unit in process_units(system) for use in unit.heat_utilities]
    assert analysis.existing.hot_utility == pytest.approx(sum(heat for _, heat in loads if heat > 0), rel=1e-4)
    assert analysis.existing.cold_utility == pytest.approx(-sum(heat for _, heat in loads if heat < 0), rel=1e-4)
    right, found = Counter(), Counter()
    for tag, heat in loads:
        right[tag] += heat
    for each in analysis.duties:
        found[each.tag] += each.heat_added * (each.use == "process")
    assert {tag: found[tag] for tag in right} == pytest.approx(right, abs=0.01)
    assert found.keys() <= {unit.ID for unit in process_units(system)}
    assert "facilities" in codes(analysis, system.ID)


def test_a_fermenters_heat_is_at_its_temperature_and_a_sieves_is_in_doubt(biorefineries):
    _, analysis = biorefineries["sugarcane"]
    fermenter = duty(analysis, "R301 cooling")
    assert (fermenter.part, fermenter.curve.supply, fermenter.curve.target) == ("reactor", *[pytest.approx(32)] * 2)
    assert codes(analysis, "U301") == {"duty-mismatch"}
    assert ("U301",) in [tuple(each.units) for each in analysis.verdict.conditional]


def test_an_evaporator_is_heated_in_its_first_effect_and_cooled_after_its_last(biorefineries):
    _, analysis = biorefineries["lipidcane"]
    # Water boils at 100 °C at 1.016 bar, and at 59.8 °C at 0.199 bar.
    assert duty(analysis, "F301 first effect").curve.target == pytest.approx(100, abs=0.2)
    assert duty(analysis, "F301 condenser").curve.supply == pytest.approx(59.8, abs=0.2)


def test_an_evaporators_first_effect_is_sized_at_its_own_pressure(biorefineries):
    system, analysis = biorefineries["sugarcane"]
    state = StreamStates(analysis.flowsheet, analysis.duties_of)("F301 first effect")
    assert state.pressure == pytest.approx(system.flowsheet.unit.F301.P[0] / 1e5)


def test_a_digester_is_known_to_react_and_made_up_ids_give_way_to_the_units(biorefineries):
    _, analysis = biorefineries["cornstover"]
    assert [analysis.flowsheet.unit[tag].type for tag in ("R602", "R303", "D401")] == [
        "reactor",
        "reactor",
        "separator",
    ]
    assert analysis.flowsheet.unit["H402"].inlets == ("D403 out 1",)


def test_a_reboiler_is_never_hotter_than_its_bottoms_though_biosteam_makes_its_inlet_so(biorefineries):
    system, analysis = biorefineries["sugarcane"]
    column = system.flowsheet.unit.D303
    assert column.reboiler.ins[0].T > column.outs[1].T + 10
    assert max(t for _, t in duty(analysis, "D303 reboiler").curve.points) == pytest.approx(column.outs[1].T - 273.15)


def test_live_steam_is_raised_from_water(biorefineries):
    _, analysis = biorefineries["cornstover"]
    steam = duty(analysis, "M203 live steam").curve
    # At 13 atm water boils at 192 °C.
    assert (steam.supply, steam.temperature_at(steam.duty / 2), steam.target) == pytest.approx((25, 192, 268), abs=0.5)


def test_its_utilities_come_across_with_what_they_serve(biorefineries):
    system, analysis = biorefineries["sugarcane"]
    served = {each.name: {port.unit for port in each.serves} for each in analysis.flowsheet.utilities}
    assert served["chilled water"] == {"H301", "R301"}
    steam = [use for unit in process_units(system) for use in unit.heat_utilities if use.unit_duty > 0]
    (price,) = (each.price_per_kWh for each in analysis.flowsheet.utilities if each.kind == "hot")
    assert price * analysis.existing.hot_utility == pytest.approx(sum(use.cost for use in steam))


def test_the_system_is_not_changed_and_its_saved_flowsheet_gives_the_same_result(biorefineries, through_a_file):
    system, _ = biorefineries["cornstover"]

    def states():
        streams = [
            s for unit in system.units for each in (unit, *unit.auxiliary_units) for s in getattr(each, "outs", ())
        ]
        registered = len(list(bst.main_flowsheet.stream)), len(list(system.flowsheet.stream))
        return registered, [(s.T, s.P, s.phase, s.F_mol) for s in streams if s]

    before = states()
    saved, live = through_a_file(flowpinch.analyse(system))
    assert saved == live
    assert states() == before


def test_a_stream_that_two_units_list_does_not_stop_the_saved_flowsheet_from_opening(biorefineries, tmp_path):
    oilcane = import_module("biorefineries.oilcane")
    oilcane.load("S2")
    inlets = [id(stream) for unit in process_units(oilcane.sys) for stream in unit.ins if stream.F_mass]
    assert len(set(inlets)) < len(inlets)
    analysis = flowpinch.analyse(oilcane.sys, 10)
    (saved := tmp_path / "saved.json").write_text(flowsheet_json.write(analysis.flowsheet), "utf-8")
    assert flowpinch.analyse(saved, 10).targets == analysis.targets


def test_the_manuals_example(biorefineries, tmp_path, monkeypatch, result_of):
    monkeypatch.chdir(tmp_path)
    analysis = run_the_manuals("BioSTEAM")["analysis"]
    assert result_of("sugarcane.json")["targets"] == analysis.to_dict()["targets"]


@pytest.fixture
def simulated():
    gases = [bst.Chemical(name, phase="g") for name in ("N2", "O2", "CO2", "CH4")]
    glucose = bst.Chemical("Glucose", phase="s", default=True)
    bst.settings.set_thermo(["Water", "Ethanol", "Methanol", glucose, *gases], cache=True)
    bst.HeatUtility.default_agents()

    def system_of(*units):
        system = bst.System.from_units("small", units)
        system.simulate()
        return system

    with bst.Flowsheet("small"):
        yield system_of


def test_a_rigorous_heater_follows_the_temperature_flash(simulated):
    feed = bst.Stream("feed", Water=80, Methanol=20, T=300)
    found = duty(flowpinch.analyse(simulated(bst.HXutility("H1", feed, T=400, rigorous=True))), "H1")
    for kelvin in (320, 350, 358, 364, 368, 380):
        state = feed.copy()
        state.vle(T=kelvin, P=feed.P)
        assert found.curve.temperature_at((state.H - feed.H) / 3600) == pytest.approx(kelvin - 273.15, abs=0.2)


def test_a_liquid_that_biosteam_does_not_flash_is_not_boiled(simulated):
    heater = bst.HXutility("H1", bst.Stream("feed", Water=100, T=300), T=400)
    found = duty(flowpinch.analyse(simulated(heater)), "H1")
    assert set(found.vapour_fractions) == {0}
    assert found.curve.temperature_at(0.9 * found.heat) == pytest.approx(116.85, abs=0.5)


def test_a_mixer_is_undone_and_a_vapour_product_may_be_condensed(simulated):
    cold, hot = (bst.Stream(name, Water=100, T=kelvin, P=6e5) for name, kelvin in (("cold", 293.15), ("hot", 413.15)))
    heater = bst.HXutility("H1", bst.Mixer("M1", [cold, hot]) - 0, T=418.15)
    cooler = bst.HXutility("C1", bst.Stream("vapour", Ethanol=100, T=363.15, phase="g"), T=358.15)
    system = simulated(heater.ins[0].source, heater, cooler)
    analysis = flowpinch.analyse(system, 10, study={"streams": {"C1": {"target": [40, 85]}}}, tolerance=0.05)
    # Ethanol condenses at 78.4 °C, and so warms 0.5 kg/s of water from 20 to 68.4 °C, at 4.18 kJ/(kg K). Its vapour,
    # at 1.9 kW/K, gives 22 kW more.
    assert analysis.verdict.saving == pytest.approx(0.5004 * 4.18 * 48.4 + 22, rel=0.03)


def test_a_rigorous_column_has_a_curve_of_its_own(simulated):
    feed = bst.Stream("feed", Water=800, Methanol=400, T=340)
    column = bst.MESHDistillation(
        "D1", [feed], N_stages=10, feed_stages=[5], reflux=2, boilup=1.2, LHK=("Methanol", "Water")
    )
    analysis = flowpinch.analyse(simulated(column))
    assert duty(analysis, "D1 reboiler").heat == pytest.approx(column.reboiler.heat_utilities[0].unit_duty / 3600)
    assert analysis.columns().to_dict()["columns"][0]["curve"]["reflux_ratio"] == pytest.approx(2, rel=0.01)


def test_each_intercooler_of_a_compressor_is_a_duty(simulated):
    compressor = bst.MultistageCompressor("K1", bst.Stream("air", N2=100, T=300, phase="g"), pr=2, n_stages=3, eta=0.8)
    duties = flowpinch.analyse(simulated(compressor)).duties
    supplies = [stage.outs[0].T - 273.15 for stage in compressor.compressors]
    assert [each.curve.supply for each in duties] == pytest.approx(supplies, abs=0.1)


def test_reactors_side_by_side_are_all_counted(simulated, through_a_file):
    feed, reaction = (
        bst.Stream("sugar", Water=20_000, Glucose=500),
        bst.Rxn("Glucose -> 2Ethanol + 2CO2", "Glucose", 0.9),
    )
    reactor = bst.AnaerobicBioreactor("R1", feed, tau=40, T=305, V_max=500, reactions=reaction)
    analysis = flowpinch.analyse(simulated(reactor))
    assert reactor.parallel["self"] > 1
    assert duty(analysis, "R1 cooling").heat_added == pytest.approx(reactor.Hnet / 3600, rel=0.01)
    saved, live = through_a_file(analysis)
    assert saved == live


def test_an_ejectors_steam_is_a_utility(simulated):
    flash = bst.Flash("F1", bst.Stream("feed", Water=1000, Ethanol=10, T=330), P=5000, V=0.2)
    flash.vacuum_system_preference = "Steam-jet ejector"
    analysis = flowpinch.analyse(simulated(flash))
    assert duty(analysis, "F1 ejector steam").use == "utility"
    assert analysis.existing.hot_utility == pytest.approx(flash.Hnet / 3600, rel=1e-3)


def test_a_fired_dryer_is_named(simulated):
    wet = bst.Stream("wet", Water=100, Glucose=20)
    dryer = bst.DrumDryer("D1", [wet, "air", "gas"], split={"Ethanol": 1.0}, moisture_content=0.1)
    assert "fired-heat" in codes(flowpinch.analyse(simulated(dryer)), "D1")


def test_a_unit_of_the_users_own_may_swallow_its_feed(simulated):
    class Drain(bst.Unit):
        def _run(self):
            pass

    heater = bst.HXutility("H1", bst.Stream("feed", Water=100), T=350)
    assert flowpinch.analyse(simulated(heater, Drain("D1", heater - 0))).existing.hot_utility == pytest.approx(
        heater.Hnet / 3600
    )


def test_a_system_that_is_not_simulated_only_converged_or_no_system_is_refused(simulated):
    heater = bst.HXutility("H1", bst.Stream("feed", Water=100), T=350)
    system = bst.System.from_units("small", [heater])
    with pytest.raises(InputError, match=r"H1: it has a feed but no results. Call system.simulate"):
        flowpinch.analyse(system)
    system.converge()
    with pytest.raises(InputError, match="H1: its duty has not been worked out"):
        flowpinch.analyse(system)
    with pytest.raises(InputError, match="Give the System"):
        flowpinch.analyse(heater)
