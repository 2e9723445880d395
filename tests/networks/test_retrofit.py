import math

import pytest
from hypothesis import given, settings
from pytest import approx

import flowpinch
from flowpinch.adapters import problem_json
from tests.builders.problem import analysed, network, stream, utility
from tests.networks.cases import KEMP, LAW, STEAM_AND_WATER, feed_train
from tests.networks.independent import approaches, assert_sound
from tests.strategies import problems_with_networks


@pytest.fixture(scope="module")
def train():
    return feed_train().projects()


def the_move(found):
    return next(project for project in found.projects if [change.kind for change in project.changes] == ["move"])


def most_saved(found, changes):
    return max(project.heating_saved for project in found.projects if project.structural_changes <= changes)


def served_by_utilities(streams, **keys):
    sides = {"hot": lambda name: (name, "water"), "cold": lambda name: ("steam", name)}
    units = [(f"U-{each['name']}", *sides[each["kind"]](each["name"]), each["duty_kW"]) for each in streams]
    paths = {each["name"]: [f"U-{each['name']}"] for each in streams}
    return analysed(streams, network=network(units, **paths), costs=LAW, **{"utilities": STEAM_AND_WATER} | keys)


def test_each_path_runs_from_the_heater_to_a_cooler(train):
    assert sorted(train.paths) == [("H", "E1", "C1"), ("H", "E2", "C2")]
    assert [sorted(loop) for loop in train.loops] == [["C1", "C2", "E1", "E2"]]


def test_more_area_alone_stops_at_the_network_pinch(train):
    """The feed leaves E2 at 110 °C at most, against 90 °C today."""
    assert train.network_pinch.heating_saved == approx(200)
    assert train.network_pinch.exchangers == ("E2",)


def test_a_closer_exchanger_approach_moves_the_network_pinch():
    assert feed_train().projects(emat=5).network_pinch.heating_saved == approx(250)


def test_one_move_reaches_the_target(train):
    """With the warm product first, both products give all their 1,300 kW."""
    best = the_move(train)
    assert (best.heating_saved, best.hot_utility, best.saving.cost) == approx((700, 300, 700 * 210))


def test_added_area_and_capital_follow_from_the_log_mean(train):
    """E2 goes from 200 kW at 30 K to 800 kW at 10 K, with U = 0.5."""
    best = the_move(train)
    e2 = next(unit for unit in best.exchangers if unit.name == "E2")
    added = 800 / (0.5 * 10) - 200 / (0.5 * 30)
    piping = 10_000 * (best.changes[0].unit == "E2")
    assert (e2.added_area, e2.capital) == approx((added, 10_000 + 500 * added + piping))
    assert best.capital == approx(sum(unit.capital for unit in best.exchangers))
    assert best.payback == approx(best.capital / 147_000)


def test_projects_are_sound_and_ranked_by_what_is_left_of_their_saving(train):
    for project in (*train.projects, train.redesign):
        assert_sound(train.analysis.streams, project.rating.network, 10)
        assert project.net_saving == approx(project.saving.cost - 0.2 * project.capital)
    left = [round(project.net_saving, 1) for project in train.projects]
    assert left == sorted(left, reverse=True)


def test_two_matches_are_found_that_gain_nothing_alone():
    """The oil must still take the air to 120 °C, so its match is cut in two with the feed's in between."""
    streams = [stream("oil", 130, 40, 3600), stream("air", 30, 120, 3240), stream("feed", 60, 100, 3200)]
    units = [("E", "oil", "air", 3240), ("C", "oil", "water", 360), ("H", "steam", "feed", 3200)]
    built = network(units, oil=["E", "C"], air=["E"], feed=["H"])
    plant = analysed(streams, utilities=STEAM_AND_WATER, costs=LAW | {"coefficient": 1}, network=built)
    assert most_saved(plant.projects(), 2) == approx(40 * (130 - 70) - 36 * (120 - 60))


def test_a_redesign_reuses_the_exchangers_and_meets_the_target(train):
    assert train.redesign.hot_utility == approx(300)
    assert set(train.redesign.rating.unit) == {"E1", "E2", "H"}


def test_a_fixed_exchanger_keeps_its_duty_and_its_driving_force():
    found = feed_train({"exchangers": {"E2": {"fixed": True}}}).projects()
    assert found.projects
    for project in (*found.projects, *filter(None, [found.redesign])):
        assert project.rating.unit["E2"].duty == approx(200)
        assert project.rating.unit["E2"].approach >= 30 - 1e-3


def test_no_project_makes_a_forbidden_match():
    streams = [stream("acid", 150, 50, 1000), stream("milk", 20, 80, 600), stream("wash", 20, 60, 400)]
    found = served_by_utilities(streams, study={"network": {"forbid": [["acid", "milk"]]}}).projects()
    assert most_saved(found, 4) == approx(400)
    assert found.redesign.heating_saved == approx(400)


def test_projects_on_separate_streams_are_independent():
    streams = [stream("A", 200, 150, 900), stream("B", 130, 180, 900), stream("C", 90, 50, 600)]
    found = served_by_utilities([*streams, stream("D", 30, 70, 600)]).projects()
    by_streams = {project.streams: project for project in found.projects if project.structural_changes == 1}
    first, second = by_streams[frozenset("AB")], by_streams[frozenset("CD")]
    assert second.number in first.independent_of
    assert by_streams[frozenset("AD")].number not in first.independent_of
    assert most_saved(found, 2) == approx(1500)


def test_a_heater_is_switched_to_cheaper_steam():
    levels = [*STEAM_AND_WATER, utility("LP", "hot", 150, price=120, h_kW_m2K=1)]
    best = served_by_utilities([stream("feed", 20, 100, 2000)], utilities=levels).projects().projects[0]
    assert [change.kind for change in best.changes] == ["switch utility"]
    assert (best.heating_saved, best.saving.cost) == approx((0, 2000 * 80))


def test_steam_is_raised_from_what_a_cooler_throws_away():
    """The gas has 1,400 kW above 160 °C."""
    levels = [*STEAM_AND_WATER, utility("LP", "both", 150, price=120, h_kW_m2K=1)]
    found = served_by_utilities([stream("gas", 300, 100, 2000, h_kW_m2K=1)], utilities=levels).projects()
    assert max(project.saving.cost for project in found.projects) == approx(1400 * (120 + 10))
    assert found.to_dict()["projects"][0]["title"] == "Raise LP from gas"


def test_a_roomier_approach_is_offered_where_the_last_kelvins_do_not_pay():
    """At U = 0.05, a kW costs 2,000 / ΔT a year in area, and more at the margin, against the 210 that it saves.

    The net saving, 100 (100 − ΔT) (210 − 2,000 / ΔT), is greatest at 31 K.
    """
    streams = [stream("hot", 150, 50, 10_000, h_kW_m2K=0.1), stream("cold", 50, 150, 10_000, h_kW_m2K=0.1)]
    best = served_by_utilities(streams).projects().projects[0]
    assert best.eased_to == 30
    assert best.heating_saved == approx(100 * (100 - best.eased_to))


def test_the_instructions_use_the_plants_own_tags(train):
    told = next(p for p in train.to_dict()["projects"] if [c["kind"] for c in p["changes"]] == ["move"])
    assert told["instructions"][0] in ("Move E1 along feed, between E2 and H.", "Move E2 along feed, before E1.")


def test_a_saved_project_is_analysed_with_the_heating_that_it_claims(train, tmp_path):
    train.write_problem(tmp_path / "after.json", 1)
    assert flowpinch.analyse(tmp_path / "after.json").existing.hot_utility == approx(train.projects[0].hot_utility)


def test_a_plant_at_its_target_has_no_project_and_says_why(tmp_path):
    analysed(KEMP, utilities=STEAM_AND_WATER).design().write_problem(tmp_path / "best.json")
    found = flowpinch.analyse(tmp_path / "best.json").projects()
    assert not found.projects
    assert "already meets" in next(finding.message for finding in found.findings if finding.code == "no-projects")


def test_streams_with_no_network_are_sent_to_design():
    with pytest.raises(flowpinch.InputError, match="flowpinch design"):
        analysed(KEMP).projects()


@settings(max_examples=25)
@given(problems_with_networks(misfits=[1]))
def test_no_project_on_any_plant_beats_the_balance_or_brings_a_match_closer(tmp_path_factory, problem):
    path = tmp_path_factory.mktemp("retrofit") / "problem.json"
    path.write_text(problem_json.write(problem), encoding="utf-8")
    found = flowpinch.analyse(path).projects()
    today = {unit.name: unit for unit in found.existing.exchangers}
    needed = {each.name: each.contribution(problem.dt_min) for each in problem.streams}
    is_exact = not any(each.loss for each in problem.network.exchangers)
    for project in found.projects:
        assert project.structural_changes <= 4
        assert project.hot_utility == approx(found.existing.hot_utility - project.heating_saved, abs=0.01)
        for unit in (each for each in project.rating.exchangers if each.role == "match"):
            before = today[unit.name].approach if unit.name in today else None
            least = min(
                needed[unit.exchanger.hot] + needed[unit.exchanger.cold], math.inf if before is None else before
            )
            assert unit.approach >= least - 1e-3
        if is_exact:
            assert project.cooling_saved == approx(project.heating_saved, abs=1.0)


def test_the_reported_approach_is_the_closest_along_each_exchanger(train):
    for project in train.projects:
        for name, seen in approaches(train.analysis.streams, project.rating.network).items():
            assert project.rating.unit[name].approach == approx(seen, abs=0.3)
