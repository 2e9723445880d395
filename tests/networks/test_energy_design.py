import random

import pytest
from hypothesis import given, settings
from pytest import approx

import flowpinch
from flowpinch.adapters import problem_json
from flowpinch.model.problem import Problem
from tests.builders.problem import analysed, stream, utility
from tests.networks.cases import KEMP, feed_train, matches
from tests.networks.independent import approaches, assert_sound
from tests.strategies import dt_mins, stream_sets


def designed(streams, **keys):
    design = analysed(streams, **keys).design()
    assert_sound(design.problem.streams, design.rating.network, design.problem.dt_min)
    return design


def test_kemps_four_streams_meet_the_target_with_his_six_units():
    design = designed(KEMP)
    assert (design.hot_utility, design.cold_utility, design.rating.units) == approx((20, 60, 6))
    assert ("H2", "C3", 240) in matches(design.rating)


def test_breaking_kemps_loop_costs_no_more_than_his_seven_and_a_half_kilowatts():
    design = designed(KEMP)
    step = design.evolution[0]
    assert step.rating.units == 5
    assert 0 < step.penalty <= 7.5 + 1e-6
    assert step.rating.cold_utility == approx(60 + step.penalty)
    assert_sound(design.problem.streams, step.rating.network, 10)


def test_a_cold_stream_is_split_where_two_hot_ones_reach_the_pinch():
    design = designed([stream("A", 200, 100, 200), stream("B", 200, 100, 300), stream("feed", 90, 200, 660)])
    assert (design.hot_utility, design.rating.units, design.rating.splits) == approx((160, 3, 1))


def test_a_threshold_problem_gets_one_utility():
    design = designed([stream("flue", 400, 100, 3000), stream("feed", 30, 150, 600), stream("air", 20, 90, 350)])
    assert (design.hot_utility, design.cold_utility, design.rating.units) == approx((0, 2050, 3))


def test_a_condenser_drives_a_reboiler_at_exactly_the_approach():
    design = designed([stream("condenser", 110, 110, 500, "hot"), stream("reboiler", 100, 100, 800, "cold")])
    assert matches(design.rating) == [("condenser", "reboiler", 500), ("hot utility", "reboiler", 300)]


def test_the_approach_is_kept_at_a_bubble_point_inside_an_exchanger():
    """The oil has 400 kW above 110 °C for the 500 kW of boiling at 100 °C. Its ends alone would allow it all."""
    water = {"name": "water", "kind": "cold", "points": [[0, 20], [160, 100], [660, 100]]}
    design = designed([stream("oil", 190, 50, 700), water])
    assert design.hot_utility == approx(100)


def test_each_steam_level_gets_its_target():
    """Low-pressure steam at 130 °C takes the feed to 120 °C."""
    levels = [utility("HP", "hot", 250, price=200), utility("LP", "hot", 130, price=100)]
    levels.append(utility("CW", "cold", 10, price=5))
    design = designed([stream("feed", 20, 200, 1800), stream("product", 80, 30, 500)], utilities=levels)
    assert {load.name: load.duty for load in design.rating.loads} == approx({"HP": 800, "LP": 500})


def test_a_forbidden_match_is_not_made_and_its_cost_is_told():
    streams = [stream("acid", 150, 50, 1000), stream("milk", 20, 80, 600), stream("water", 20, 60, 200)]
    design = designed(streams, study={"network": {"forbid": [["milk", "acid"]]}})
    assert design.hot_utility == approx(600)
    assert ("acid", "water", 200) in matches(design.rating)
    assert "raised-target" in {finding.code for finding in design.findings}


def test_the_others_are_fully_matched_beside_a_stream_that_may_meet_none():
    """The cold streams take 4,500 kW, and the two free hot streams are hot enough to give them all their 3,900."""
    hot = [stream("reactor", 110, 40, 100), stream("gas", 390, 330, 1200), stream("oil", 300, 190, 2700)]
    cold = [stream("feed", 90, 210, 2800), stream("air", 190, 400, 1500), stream("wash", 200, 230, 200)]
    design = designed([*hot, *cold], study={"network": {"forbid": [["reactor", "*"]]}})
    assert (design.hot_utility, design.cold_utility) == approx((600, 100))


def test_a_fixed_exchanger_stays_in_a_new_design():
    design = feed_train({"exchangers": {"E1": {"fixed": True}}}).design()
    assert design.rating.unit["E1"].duty == approx(400)
    assert_sound(design.problem.streams, design.rating.network, 10)


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_the_streams_changes_nothing(seed):
    streams = [*KEMP, stream("H5", 210, 95, 260), stream("C6", 45, 190, 400), stream("C7", 100, 100, 90, "cold")]
    shuffled = random.Random(seed).sample(streams, len(streams))
    assert designed(shuffled).rating.network.exchangers == designed(streams).rating.network.exchangers


def test_a_saved_design_is_analysed_with_no_penalty(tmp_path):
    designed(KEMP).write_problem(tmp_path / "design.json")
    again = flowpinch.analyse(tmp_path / "design.json")
    assert (again.existing.hot_utility, again.existing.cold_utility) == approx((20, 60))
    assert sum(abs(penalty.heat) for penalty in again.existing.penalties) == approx(0, abs=1e-4)
    assert [finding for finding in again.findings if finding.level != "info"] == []


def test_a_unit_that_is_tiny_beside_its_streams_is_not_passed_over_in_silence():
    design = designed([stream("product", 150, 50, 1000), stream("feed", 40, 140.5, 1005)])
    assert design.hot_utility == approx(5)
    assert "tiny-units" in {finding.code for finding in design.findings}


@settings(max_examples=60)
@given(stream_sets(), dt_mins)
def test_any_streams_get_a_sound_network_at_their_target(tmp_path_factory, streams, dt_min):
    path = tmp_path_factory.mktemp("design") / "problem.json"
    path.write_text(problem_json.write(Problem("random", tuple(streams), dt_min)), encoding="utf-8")
    analysis = flowpinch.analyse(path)
    design = analysis.design()
    assert_sound(streams, design.rating.network, dt_min)
    assert design.hot_utility == approx(analysis.targets.hot_utility, abs=1e-4 * sum(s.duty for s in streams))
    for step in design.evolution:
        assert_sound(streams, step.rating.network, dt_min)
    reported = {unit.name: unit.approach for unit in design.exchangers}
    assert all(reported[name] <= seen + 1e-3 for name, seen in approaches(streams, design.rating.network).items())
