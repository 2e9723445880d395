"""Projects that a plant would build: their constraints, the two that engineers look for first, and their sheets."""

import pytest
from CoolProp.CoolProp import PropsSI
from openpyxl import load_workbook
from pytest import approx

import flowpinch
from flowpinch.model.flowsheet import Package, State
from flowpinch.properties.phases import PropertyError
from flowpinch.properties.thermodynamics import Thermodynamics
from flowsheets import make
from tests.builders.flowsheet import Sheet, findings
from tests.builders.problem import analysed, network, stream, utility

YEAR = 8000 * 0.0036
"""GJ in a kW."""
BENZENE = make.FOLDER / "benzene-plant.json"


def with_a_reactor(temperature, heat_added):
    sheet = Sheet()
    sheet.unit(
        "reactor",
        "R-1",
        [sheet.stream("charge", temperature)],
        [sheet.stream("product", temperature)],
        heat_added_kW=heat_added,
    )
    return sheet


def titles(found):
    return [project["title"] for project in found.to_dict()["projects"]]


def on_utilities(streams, **keys):
    units = [
        (
            f"U-{each['name']}",
            *((each["name"], "cold utility") if each["kind"] == "hot" else ("hot utility", each["name"])),
            each["duty_kW"],
        )
        for each in streams
    ]
    return analysed(
        streams, network=network(units, **{each["name"]: [f"U-{each['name']}"] for each in streams}), **keys
    )


@pytest.fixture(scope="module")
def cooled_reactor():
    sheet = with_a_reactor(280, -5000)
    sheet.cold("oil", 150, 230, cp=50)
    return sheet


def test_a_reactors_heat_goes_by_steam_or_a_loop_and_it_keeps_its_cooling(cooled_reactor):
    found = cooled_reactor.analyse().projects()
    assert set(titles(found)) == {"Raise HP steam from reactor R-1", "Heat oil with a coolant loop from reactor R-1"}
    for project in found.projects:
        assert project.rating.unit["R-1 cooling"].duty >= 500 - 1e-3
        assert all(unit.exchanger.hot != "R-1 cooling" for unit in project.rating.exchangers if unit.role == "match")
        assert "reactor-heat" in [each.cause for each in project.conditions]


def test_a_coolant_loop_keeps_the_approach_twice_and_balances(cooled_reactor):
    loop = next(project for project in cooled_reactor.analyse().projects().projects if project.carrier)
    assert loop.heating_saved == loop.cooling_saved == approx(4000)
    assert loop.carrier.stream.supply <= 270 and loop.carrier.stream.target >= 240
    assert [each.bought.type for each in loop.carrier.equipment][1] == "pump"


def test_the_study_can_allow_a_direct_match_and_answer_the_question(cooled_reactor):
    study = {"network": {"direct_reactor_heat": True}, "duties": {"R-1": {"recoverable": True}}}
    found = cooled_reactor.analyse(study=study).projects()
    direct = found.projects[titles(found).index("Heat oil with reactor R-1")]
    assert (direct.heating_saved, direct.conditions) == (approx(4000), ())
    assert direct.rating.unit["R-1 cooling"].duty == approx(1000)


def test_a_coolant_loop_keeps_to_the_studys_restrictions(cooled_reactor):
    found = cooled_reactor.analyse(study={"network": {"forbid": [["R-1", "oil"]]}}).projects()
    assert titles(found) == ["Raise HP steam from reactor R-1"]


def test_a_design_makes_no_match_with_a_reactor_either(cooled_reactor):
    design = cooled_reactor.analyse().design()
    assert (design.hot_utility, len(findings(design, "raised-target"))) == (approx(4000), 1)


def test_process_heat_drives_no_reaction_until_the_study_says_that_it_can():
    sheet = with_a_reactor(200, 3000)
    sheet.hot("gas", 400, 300, cp=50)

    def most_saved(study):
        return max(project.heating_saved for project in sheet.analyse(study=study).projects().projects)

    assert (most_saved(None), most_saved({"duties": {"R-1": {"recoverable": True}}})) == approx((0, 3000))


def test_an_evaporator_is_not_served_even_where_its_cycle_is_drawn_open():
    sheet, water = Sheet(), {"mass_flow_kg_s": 2, "mole_fractions": {"water": 1}}
    sheet.unit(
        "valve",
        "V",
        [sheet.water("liquid", 90, 2, 3)],
        [sheet.stream("wet", pressure_bar=0.3, vapour_fraction=0.04, **water)],
    )
    sheet.unit("heater", "EVAP", ["wet"], [sheet.water("dry", 80, 2, 0.3)])
    sheet.unit("compressor", "K", ["dry"], [sheet.water("discharge", 250, 2, 1)])
    sheet.hot("oil", 140, 100, cp=100)
    found = sheet.analyse().projects()
    assert [each.subject for each in findings(found, "held")] == ["EVAP"]
    assert not found.projects and found.redesign is None


def test_steam_is_raised_on_the_main_that_pays_best_and_its_export_is_a_condition():
    """Of the gas's 100 kW/K, all above 260 °C can raise HP steam, worth 8.5 USD a GJ, and spare 0.4 of cooling."""
    (best, *_) = on_utilities([stream("gas", 390, 290, 10_000)]).projects().projects
    assert best.steam_raised == approx(10_000)
    assert best.utilities_saved.cost == approx(10_000 * YEAR * (8.5 + 0.4))
    assert [each.cause for each in best.conditions] == ["steam-export"]
    assert best.exchangers[0].bought.type == "boiler with drum"


def test_the_study_can_say_at_what_temperature_steam_is_raised():
    """Steam at 170 °C can be let down to the LP main only."""
    (best,) = on_utilities([stream("gas", 390, 290, 10_000)], study={"raise_steam_at": 170}).projects().projects
    assert best.utilities_saved.cost == approx(10_000 * YEAR * (6.5 + 0.4))


def test_a_problems_own_steam_is_raised_only_if_it_says_so():
    def projects(kind):
        levels = [utility("LP", kind, 150, price=200), utility("water", "cold", 20, 30, price=10)]
        return titles(on_utilities([stream("gas", 390, 290, 10_000)], utilities=levels).projects())

    assert (projects("hot"), projects("both")) == ([], ["Raise LP from gas"])


def test_a_saved_project_keeps_the_credit_for_its_steam(tmp_path):
    steam = {"type": "steam", "temperature": 150, "price": "200 /kW yr"}
    water = {"type": "cooling water", "temperature": [20, 30], "price": "10 /kW yr"}
    plant = on_utilities([stream("gas", 390, 290, 10_000)], study={"utilities": {"LP": steam, "water": water}})
    plant.projects().write_problem(tmp_path / "after.json")
    assert flowpinch.analyse(tmp_path / "after.json").economics.existing.bill.cost == approx(-200 * 10_000)


def test_no_steam_is_raised_from_steam_or_from_a_heat_loss():
    sheet = Sheet()
    sheet.cooler("users", sheet.water("extraction", 330, 10, 15), "condensate", 170)
    sheet.cooler("BLR-LOSS", sheet.feed("flue", 400, cp=100), "stack", 300)
    assert not sheet.analyse().projects().projects


def test_no_steam_is_raised_at_the_cost_of_an_economiser():
    """Of 5 kg/s of water at 20 bar, the economiser gives 3,900 kW and the boiler 9,500 kW."""
    sheet = Sheet()
    sheet.water("feed water", 25, 5, 20)
    sheet.stream("steam", pressure_bar=20, vapour_fraction=1, mass_flow_kg_s=5, mole_fractions={"water": 1})
    sheet.exchanger(
        "boiler", (sheet.feed("flue", 600, cp=40), "warm", 357), (sheet.water("hot water", 207, 5, 20), "steam")
    )
    sheet.exchanger("economiser", ("warm", "stack", 260), ("feed water", "hot water"))
    analysis = sheet.analyse()
    assert analysis.economics.existing.bill.cost == 0
    found = analysis.projects()
    assert (sorted(each.subject for each in findings(found, "held")), len(found.projects)) == (
        ["boiler", "economiser"],
        0,
    )


def test_a_vapour_too_near_its_critical_point_is_not_recompressed():
    """Heptane's liquid at 262 °C, 5 K short of that point, holds more heat than its vapour at 200 °C."""
    vapour = State(temperature_C=200, pressure_bar=9.5, mole_fractions={"heptane": 1})
    with pytest.raises(PropertyError, match="would flash"):
        Thermodynamics().recompressed(vapour, None, 262, 0.7)


def test_steam_that_the_plant_itself_uses_is_firm():
    streams = [stream("gas", 195, 185, 3000), stream("still", 120, 120, 9000, "cold")]
    found = on_utilities(streams, study={"network": {"forbid": [["gas", "still"]]}}).projects()
    assert [(project.steam_raised, project.conditions) for project in found.projects] == [(approx(3000), ())]


def isentropic_recompression(fluid, pressure, condensing, efficiency):
    """The discharge pressure in bar, and the work and the heat given in kJ/mol."""
    suction, entropy = (PropsSI(key, "P", 1e5 * pressure, "Q", 1, fluid) for key in ("Hmolar", "Smolar"))
    high, liquid = (PropsSI(key, "T", 273.15 + condensing, "Q", 0, fluid) for key in ("P", "Hmolar"))
    work = (PropsSI("Hmolar", "P", high, "Smolar", entropy, fluid) - suction) / efficiency
    return high / 1e5, work / 1e3, (suction + work - liquid) / 1e3


@pytest.mark.parametrize(
    ("compound", "model", "pressure", "condensing", "within"),
    [
        ("propylene", "coolprop", 12, 55, 0.02),
        ("propylene", "peng-robinson", 12, 55, 0.03),
        ("water", "steam-tables", 1, 125, 0.01),
    ],
)
def test_a_recompression_agrees_with_coolprop(compound, model, pressure, condensing, within):
    vapour = State(temperature_C=condensing - 25, pressure_bar=pressure, mole_fractions={compound: 1})
    lift = Thermodynamics((), [Package(name="p", model=model)]).recompressed(vapour, "p", condensing, 0.7)
    expected = isentropic_recompression(compound, pressure, condensing, 0.7)
    assert (lift.discharge_pressure, lift.work, lift.heat_given) == approx(expected, rel=within)


def test_a_heavy_vapour_is_superheated_so_that_it_does_not_condense_in_the_compressor():
    vapour = State(temperature_C=98, pressure_bar=1, mole_fractions={"heptane": 1})
    lift = Thermodynamics().recompressed(vapour, None, 130, 0.7)
    assert lift.superheat > 0
    assert lift.discharge >= 130 - 0.1


def splitter(bottoms="propane", temperature=34.4):
    """Propylene condenses at 26.5 °C under 12 bar, where propane boils at 34.4 °C."""
    sheet = Sheet()

    def liquid(name, compound, at):
        return sheet.stream(name, at, pressure_bar=12, molar_flow_mol_s=50, vapour_fraction=0, mole_fractions=compound)

    feed = sheet.stream(
        "feed", 30, pressure_bar=12, molar_flow_mol_s=100, mole_fractions={"propylene": 0.5, bottoms: 0.5}
    )
    products = liquid("top", {"propylene": 1}, 26.5), liquid("base", {bottoms: 1}, temperature)
    sheet.unit("column", "C3", [feed], products, condenser={"duty_kW": 12_000}, reboiler={"duty_kW": 12_000})
    return sheet


def test_a_close_boiling_column_is_offered_recompression_at_coolprops_power(tmp_path):
    found = splitter().analyse().projects()
    (best,), lift = found.projects, found.projects[0].recompression
    assert titles(found) == ["Recompress C3 overhead to drive its reboiler"]
    _, work, heat = isentropic_recompression("propylene", 12, lift.condensing, 0.7)
    power = best.carrier.equipment[0].power
    assert lift.condensing >= 34.4 + 10 - 0.1
    assert (best.heating_saved, power) == approx((12_000, 12_000 * work / heat), rel=0.03)
    assert best.cooling_saved == approx(best.heating_saved - power)
    found.write_problem(tmp_path / "after.json")
    assert flowpinch.analyse(tmp_path / "after.json").existing.hot_utility == approx(best.hot_utility, abs=1e-6)


def test_a_wide_boiling_column_is_not():
    assert not splitter("hexane", 176.0).analyse().projects().projects


def test_no_unit_is_built_that_does_not_pay_for_itself():
    """The sample line could be heated for nothing too, but 5 kW are worth only 1,000 USD a year."""
    streams = [stream("gas", 140, 90, 5000), stream("feed", 20, 60, 3000), stream("sample", 20, 60, 5)]
    found = on_utilities(streams).projects()
    assert [(project.structural_changes, project.heating_saved) for project in found.projects] == [(1, approx(3000))]


def test_a_new_unit_pays_for_pumping_its_liquids():
    """One shell takes 0.35 bar from each side. A liquid of 2,500 kJ/(m³ K) flows at CP / 2,500 m³/s."""
    (best,) = on_utilities([stream("oil", 140, 110, 6000), stream("feed", 20, 60, 6000)]).projects().projects
    assert best.exchangers[0].pressure_drops == approx((0.35, 0.35))
    assert best.power == approx((200 + 150) / 2500 * 35 / 0.7)
    assert best.saving.cost == approx(6000 * YEAR * (6.5 + 0.4) - best.power * 8000 * 0.08)


def test_a_cooler_that_ends_just_below_the_waters_reach_is_still_on_water():
    def utility_of(supply, target):
        return on_utilities([stream("gas", supply, target, 1000)]).economics.existing.exchangers[0].utilities

    assert utility_of(100, 25) == ("cooling water",)
    assert utility_of(100, 20) == utility_of(28, 25) == ("refrigeration at 5 °C",)


def test_no_saving_rests_on_a_chiller_that_may_have_water_before_it():
    """The feed takes the gas's first 4,000 kW, which water could take at 0.4 USD a GJ, though it is billed at 5.19."""
    plant = on_utilities([stream("gas", 140, 15, 12_500), stream("feed", 40, 80, 4000)])
    assert plant.projects().projects[0].utilities_saved.cost == approx(4000 * YEAR * (6.5 + 0.4))
    assert plant.verdict.firm_money == approx(4000 * YEAR * (6.5 + 0.4))
    (part,) = plant.verdict.conditional
    assert (part.cause, part.money) == ("assumed-utility", approx(11_000 * YEAR * (5.19 - 0.4), rel=2e-3))


def test_a_chiller_that_the_study_names_is_offered_a_water_cooler():
    study = {"exchangers": {"U-gas": {"utility": "refrigeration at 5 °C"}}}
    assert titles(on_utilities([stream("gas", 140, 15, 12_500)], study=study).projects()) == [
        "Cool gas with cooling water"
    ]


def test_cold_that_a_heater_block_takes_may_be_in_use():
    sheet = Sheet()
    sheet.cold("tail gas", -80, 0, cp=30)
    sheet.hot("feed", 10, -40, cp=40)
    best = sheet.analyse().projects().projects[0]
    assert [(each.cause, each.units) for each in best.conditions] == [("cold-in-use", ("tail gas heater",))]


def test_a_furnace_cannot_be_switched_to_steam_and_so_gets_a_new_heater():
    study = {"exchangers": {"U-oil": {"utility": "fired heat"}}}
    best = on_utilities([stream("oil", 40, 100, 30_000)], study=study).projects().projects[0]
    (heater,) = (each for each in best.exchangers if each.capital)
    assert (heater.bought.type, heater.added_area) == ("shell and tube", approx(best.rating.unit[heater.name].area))


def test_an_impossible_area_plays_no_part_unless_the_study_gives_it():
    streams = [stream("hot", 150, 100, 1000, h_kW_m2K=1), stream("cold", 50, 100, 1000, h_kW_m2K=1)]
    built = network([("E", "hot", "cold", 1000, 0.01)], hot=["E"], cold=["E"])
    assert analysed(streams, network=built).retrofit.existing_area == approx(40)
    assert analysed(streams, network=built, study={"exchangers": {"E": {"area": 0.02}}}).retrofit.existing_area == 0.02


def test_streams_with_mere_numbers_are_named_after_the_plant():
    sheet = Sheet()
    sheet.heater("H-1", sheet.feed("S1", 20, cp=50), "S2", 100)
    sheet.unit("drum", "V-7", ["S2"], [sheet.feed("S3", 100, cp=50)])
    sheet.unit("compressor", "K-2", [sheet.feed("S4", 30, cp=60)], [sheet.feed("S5", 145, cp=60)])
    sheet.cooler("C-1", "S5", "S6", 40)
    best = sheet.analyse().projects().to_dict()["projects"][0]
    assert best["title"] == "Heat V-7 feed with K-2 outlet"
    assert "Hot side: K-2 outlet (stream S5), before C-1." in best["instructions"][0]


@pytest.fixture(scope="module")
def benzene():
    return flowpinch.analyse(BENZENE).projects()


def test_the_sheets_money_adds_up(benzene):
    """Ten years at 10% are worth 6.145 years of saving."""
    for project in benzene.to_dict()["projects"]:
        saving, capital = project["saving_per_yr"], project["capital"]
        assert capital == approx(sum(unit["capital"] for unit in project["rework"]))
        assert (project["capital_low"], project["capital_high"]) == approx((0.7 * capital, 1.5 * capital))
        assert 0 < project["net_present_value"] == approx(6.144567 * saving - capital, rel=1e-5)
        cases = {case["case"]: case["payback_yr"] for case in project["sensitivity"]}
        assert cases["Energy 50% cheaper"] == approx(2 * project["payback_yr"])
        assert all(unit["shells"] >= 1 for unit in project["exchangers"])


def test_no_two_projects_differ_only_in_a_trifle(benzene):
    seen = [(project["title"].split(",")[0], project["saving_per_yr"]) for project in benzene.to_dict()["projects"]]
    for number, (title, saving) in enumerate(seen):
        assert not [other for other in seen[:number] if other == (title, approx(saving, rel=0.03))]


def test_the_terminal_shows_one_sheet_and_others_on_request(run):
    first, second, every = (run("retrofit", BENZENE, *more).out for more in ([], ["--choice", "2"], ["--all"]))
    assert ("Project 1." in first, "Project 2." in first) == (True, False)
    assert ("Project 1." in second, "Project 2." in second) == (False, True)
    assert "Project 1." in every and "Project 2." in every


def test_the_workbook_has_the_sheet_in_numbers(benzene, tmp_path):
    benzene.write_workbook(tmp_path / "r.xlsx")
    cells = [cell for row in load_workbook(tmp_path / "r.xlsx")["Retrofit projects"].values for cell in row]
    new = benzene.projects[0].exchangers[0]
    assert new.bought.material in cells
    assert approx(new.added_area) in cells and approx(benzene.projects[0].net_present_value) in cells


def test_either_answer_settles_the_question_on_a_chiller():
    """Water could take the gas as far as 30 °C, which is 11,000 kW, and leave the chiller 1,500 kW."""
    gas = [stream("gas", 140, 15, 12_500)]
    (part,) = on_utilities(gas).verdict.conditional
    yes, no = (on_utilities(gas, study=each.row()["study"]) for each in part.doubt.answers)
    assert not yes.verdict.conditional and not no.verdict.conditional
    assert (yes.verdict.firm_money, no.verdict.firm_money) == approx((part.money, 0), abs=1)
    assert no.economics.existing.bill.cost == approx(YEAR * (11_000 * 0.4 + 1500 * 5.19), rel=2e-3)
    assert not no.projects().projects
