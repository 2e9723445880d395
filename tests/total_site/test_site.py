import json

import pytest
from pytest import approx

import flowpinch
from flowsheets import make
from tests.builders.flowsheet import Sheet, findings
from tests.builders.problem import network, stream, utility
from tests.engines.test_engines import by_hand

MAINS = [utility("HP", "both", 250), utility("LP", "both", 150), utility("water", "cold", 20)]
MILL = [stream("flue", 260, 60, 10_000, zone="mill")]
"""It can raise 5,000 kW of LP steam, from 260 to 160 °C."""
DAIRY = [stream("dryer", 200, 200, 2000, "cold", zone="dairy"), stream("vat", 120, 120, 8000, "cold", zone="dairy")]


@pytest.fixture
def saved(tmp_path):
    def save(name, streams, **keys):
        document = {"format": "flowpinch-problem/1", "dt_min_K": 10, "streams": streams, "utilities": MAINS} | keys
        (tmp_path / f"{name}.json").write_text(json.dumps(document), encoding="utf-8")
        return tmp_path / f"{name}.json"

    return save


@pytest.fixture
def site_of(saved):
    return lambda streams, study=None, **keys: flowpinch.site(
        saved("site", streams, **keys), study=study, road_map=False
    )


def levels(balance):
    return {each.name: approx((each.used, each.raised, each.supplied, each.surplus)) for each in balance.levels}


def without_zones(streams):
    return [{key: value for key, value in each.items() if key != "zone"} for each in streams]


def test_steam_that_one_zone_raises_serves_another(site_of):
    found = site_of(MILL + DAIRY)
    assert levels(found.site) == {"HP": (2000, 0, 2000, 0), "LP": (8000, 5000, 3000, 0), "water": (0, 5000, 0, 5000)}
    assert (found.site.hot_utility, found.site.cold_utility, found.site.recovered) == approx((5000, 5000, 5000))
    assert [level.name for level in found.site.pinch] == ["LP", "water"]


def test_fuel_and_cogeneration_follow_from_real_steam(site_of):
    found = site_of(MILL + DAIRY).site
    work = sum(heat * w / q for heat, t in ((2000, 250), (3000, 150)) for w, q in [by_hand(90, 500, t, 0.75)])
    fuel = (5000 + work) / 0.85
    assert (found.cogeneration, found.fuel) == approx((work, fuel), rel=1e-5)
    assert found.bill.cost == approx(8000 * (fuel * 0.0288 - work * 0.08 + 5000 * 0.4 * 0.0036), rel=1e-5)
    assert found.bill.co2 == approx(8 * (fuel * 0.202 - work * 0.4 + 5000 * 0.006), rel=1e-5)


def test_without_turbines_the_boiler_makes_just_the_heat(site_of):
    found = site_of(MILL + DAIRY, {"site": {"cogeneration": False}}).site
    assert (found.cogeneration, found.fuel) == approx((0, 5000 / 0.85))


def test_steam_is_let_down_but_never_up(site_of):
    hot = [stream("reactor", 300, 300, 3000, "hot", zone="mill")]
    assert site_of(hot + DAIRY).site.hot_utility == approx(7000)
    found = site_of(MILL + DAIRY[:1])
    assert (found.site.hot_utility, found.site.cold_utility) == approx((2000, 10_000))
    assert [level.name for level in found.site.pinch] == ["HP", "LP"]
    assert "5,000 kW is raised that nobody needs" in findings(found, "surplus-steam")[0].message


def test_the_profiles_have_no_pockets_and_stand_at_the_utilities_temperatures(site_of):
    """The 1,000 kW at 180 °C goes to the vat in the same zone, and never reaches the site."""
    found = site_of(MILL + DAIRY + [stream("vapour", 180, 180, 1000, "hot", zone="dairy")])
    assert found.source == ((0, 250), (10_000, 50))
    assert found.sink == ((0, 130), (7000, 130), (7000, 210), (9000, 210))


def test_steam_users_outside_the_process_data_are_added_with_no_approach(site_of):
    """Steam at 150 °C has a latent heat of 2,114 kJ/kg."""
    users = {"tracing": {"main": "lp", "flow": "3600 kg/h"}, "ejectors": {"main": "HP", "duty": "0.5 MW"}}
    found = site_of(MILL + DAIRY, {"site": {"steam_users": users}})
    assert found.site.hot_utility == approx(5000 + 2114 + 500, abs=1)
    assert [temperature for _, temperature in found.sink[2:4]] == [150, 150]


def test_the_best_main_lies_just_above_its_user(site_of):
    """At 130 °C the mill raises 6,000 kW, and steam from the boiler makes more power on its way down."""
    best = site_of(MILL + DAIRY).best_mains
    assert {each.name: each.temperatures[0] for each in best.levels if each.pressure} == {"HP": 210, "LP": 130}
    assert best.hot_utility == approx(4000)


def test_a_main_with_outside_users_is_not_lowered(site_of):
    best = site_of(MILL + DAIRY, {"site": {"steam_users": {"tracing": {"main": "LP", "duty": 100}}}}).best_mains
    assert next(each.temperatures[0] for each in best.levels if each.name == "LP") >= 150


def test_several_files_give_what_the_zones_of_one_table_do(saved, site_of):
    files = saved("mill", without_zones(MILL)), saved("dairy", without_zones(DAIRY), utilities=[])
    found = flowpinch.site(files, road_map=False)
    assert [zone.name for zone in found.zones] == ["mill", "dairy"]
    assert found.to_dict()["site"] == site_of(MILL + DAIRY).to_dict()["site"]


def test_with_no_utilities_the_default_steam_can_be_raised(site_of):
    found = site_of(MILL + DAIRY, utilities=[])
    assert (found.site.recovered, "utilities" in found.assumptions) == (approx(5000), True)


@pytest.mark.parametrize("temperature", [400, [300, 250]])
def test_steam_that_does_not_condense_at_one_temperature_is_no_main(site_of, temperature):
    found = site_of(DAIRY, {"utilities": {"hot": {"type": "steam", "temperature": temperature}}})
    assert (found.site.cogeneration, found.site.fuel) == approx((0, 10_000 / 0.85))
    assert found.assumptions["steam mains"].startswith("None")


def test_a_furnace_is_not_served_by_steam(site_of):
    hot = [stream("reactor", 300, 300, 3000, "hot", zone="mill"), stream("cracker", 500, 500, 1000, "cold", zone="oil")]
    found = site_of(hot, utilities=[]).site
    assert (found.hot_utility, found.fuel) == approx((1000, 1000 * (1800 - 15) / (1800 - 540)))


def test_heat_that_no_utility_can_give_is_counted_and_has_no_cost(site_of):
    found = site_of([*MILL, stream("cracker", 500, 500, 1000, "cold", zone="oil")])
    assert (found.site.hot_utility, found.site.bill.cost) == (approx(1000), None)
    assert findings(found, "utility-shortfall")[0].subject == "oil"


def plant_with_one_project(saved, name, heat):
    """One new match would save `heat` of LP steam."""
    streams = [stream("product", 130, 70, heat), stream("feed", 40, 100, heat)]
    units = network([("C", "product", "water", heat), ("H", "LP", "feed", heat)], product=["C"], feed=["H"])
    return saved(name, streams, network=units)


def test_the_road_map_joins_projects_across_plants_and_values_them_at_the_fence(saved):
    files = [plant_with_one_project(saved, "north", 3000), plant_with_one_project(saved, "south", 2000)]
    road_map = flowpinch.site(files, study={"site": {"cogeneration": False}}).road_map
    assert [[project.plant for project in package.projects] for package in road_map] == [
        ["north", "south"],
        ["north"],
        ["south"],
    ]
    pumping = sum(flowpinch.analyse(file).projects().projects[0].power for file in files)
    assert road_map[0].saving.cost == approx(8000 * (5000 * (0.0288 / 0.85 + 0.4 * 0.0036) - pumping * 0.08))
    assert road_map[0].capital == approx(road_map[1].capital + road_map[2].capital)


def test_saving_steam_that_is_in_surplus_is_worth_nothing(saved):
    files = [plant_with_one_project(saved, "north", 3000), saved("mill", without_zones(MILL))]
    assert flowpinch.site(files).road_map == ()


def test_each_plant_can_have_a_study_of_its_own(saved, tmp_path):
    files = saved("mill", without_zones(MILL)), saved("dairy", without_zones(DAIRY))
    (tmp_path / "dairy.toml").write_text(
        'format = "flowpinch-study/1"\nstreams.dryer.use = "exclude"', encoding="utf-8"
    )
    (tmp_path / "site.toml").write_text(
        'format = "flowpinch-study/1"\nsite.studies.dairy = "dairy.toml"', encoding="utf-8"
    )
    assert flowpinch.site(files, study=tmp_path / "site.toml", road_map=False).site.hot_utility == approx(3000)


@pytest.mark.parametrize(
    ("study", "fault"),
    [
        ({"streams": {"dryer": {"use": "exclude"}}}, "tags belong to one plant"),
        ({"site": {"studies": {"diary": "d.toml"}}}, 'Did you mean "dairy"'),
        ({"site": {"steam_users": {"tracing": {"main": "MP", "duty": 5}}}}, 'no steam main "MP"'),
        ({"site": {"steam_users": {"tracing": {"main": "LP"}}}}, "its duty or its flow"),
    ],
)
def test_a_fault_in_the_sites_study_is_named(saved, study, fault):
    with pytest.raises(flowpinch.InputError, match=fault):
        flowpinch.site([saved("mill", MILL), saved("dairy", DAIRY)], study=study)


def test_a_plants_own_prices_are_not_dropped_in_silence(saved, tmp_path):
    own = tmp_path / "dairy.toml"
    own.write_text('format = "flowpinch-study/1"\npower.price = "200 /MWh"', encoding="utf-8")
    with pytest.raises(flowpinch.InputError, match=r"dairy.toml: power: a site has one set"):
        flowpinch.site([saved("mill", MILL), saved("dairy", DAIRY)], study={"site": {"studies": {"dairy": str(own)}}})


def test_zones_outlive_a_studys_decisions(site_of):
    found = site_of(MILL + DAIRY, {"streams": {"vat": {"name": "cheese vat"}, "dryer": {"use": "exclude"}}})
    assert {zone.name: zone.targets.hot_utility for zone in found.zones} == {"mill": 0, "dairy": approx(8000)}


def test_files_that_disagree_on_a_utility_are_refused(saved):
    files = saved("mill", MILL), saved("dairy", DAIRY, utilities=[utility("LP", "both", 140)])
    with pytest.raises(flowpinch.InputError, match=r'dairy.json: its utility "LP" differs from that of mill.json'):
        flowpinch.site(files)


def test_the_sites_heating_less_its_cooling_is_that_of_its_streams():
    files = [make.FOLDER / name for name in ("two-reactors.json", "dairy-problem.json", "benzene-plant.json")]
    found, alone = flowpinch.site(files, road_map=False).site, [flowpinch.analyse(each).targets for each in files]
    assert found.hot_utility - found.cold_utility == approx(sum(t.hot_utility - t.cold_utility for t in alone))
    assert found.hot_utility <= sum(each.hot_utility for each in alone) + 1e-6


def test_a_site_of_two_zones_with_steam_between_them_has_no_doubts_about_its_shape(site_of):
    codes = {finding.code for finding in site_of(MILL + DAIRY).findings}
    assert not codes & {"one-zone", "no-zone", "nothing-raised", "plant-warnings", "no-road-map"}


def test_one_zone_is_no_site(site_of):
    assert [finding.level for finding in findings(site_of(DAIRY), "one-zone")] == ["info"]


def test_streams_with_no_zone_are_counted_as_one_more(site_of):
    found = site_of(MILL + without_zones(DAIRY))
    assert findings(found, "no-zone")[0].message.startswith("2 of its streams")
    assert len(found.zones) == 2


def test_no_heat_passes_between_zones_where_no_utility_can_be_raised(site_of):
    found = site_of(MILL + DAIRY, utilities=[utility("HP", "hot", 250), utility("water", "cold", 20)])
    assert (found.site.recovered, len(findings(found, "nothing-raised"))) == (0, 1)


def test_a_plants_own_warnings_are_counted(tmp_path):
    sheet = Sheet()
    sheet.heater("H-1", sheet.feed("feed", 120, cp=10), "cooled in a heater", 60)
    (finding,) = findings(flowpinch.site(sheet.save(tmp_path / "mill.json"), road_map=False), "plant-warnings")
    assert "has 1 warning." in finding.message


def test_there_is_no_road_map_for_a_site_whose_use_can_not_be_priced(saved):
    kiln = [stream("kiln", 600, 600, 1000, "cold", zone="kiln")]
    found = flowpinch.site(saved("site", MILL + kiln))
    assert (len(found.road_map), [finding.subject for finding in findings(found, "no-road-map")]) == (0, ["road map"])
