"""Targets under forbidden matches and zones."""

import pytest
from pytest import approx

import flowpinch
from flowsheets import make
from tests.builders.problem import analysed, stream

STREAMS = [
    stream("acid", 150, 50, 1000, zone="north"),
    stream("vapour", 70, 70, 500, "hot", zone="south"),
    stream("milk", 20, 100, 800, zone="south"),
    stream("wash", 20, 60, 400, zone="north"),
]
"""Free, the acid heats the milk above 60 °C, and heat is to spare below: no heating, and 300 kW of cooling."""


def restricted(**rules):
    return analysed(STREAMS, study={"network": rules}).restricted_targets


def test_a_forbidden_match_raises_both_targets_and_leaves_the_free_ones():
    """The vapour can take the milk only to 60 °C, so its last 400 kW need a heater."""
    document = analysed(STREAMS, study={"network": {"forbid": [["acid", "milk"]]}}).to_dict()
    assert (document["targets"]["hot_utility_kW"], document["targets"]["cold_utility_kW"]) == approx((0, 300))
    under = document["restricted_targets"]
    assert (under["hot_utility_kW"], under["cold_utility_kW"]) == approx((400, 700))
    assert under["restrictions"] == [
        {"restriction": "No match of acid with milk", "alone_kW": approx(400), "if_lifted_kW": approx(400)}
    ]


def test_a_restriction_may_cost_nothing_alone_and_much_beside_another():
    """With both, the milk has no partner. With only the second, the acid heats the milk and the vapour the wash."""
    found = restricted(forbid=[["acid", "milk"], ["vapour", "milk"]])
    assert found.hot_utility == approx(800)
    assert [each[1:] for each in found.restrictions] == [approx((400, 800)), approx((0, 400))]


@pytest.mark.parametrize(
    "rules", [{"keep_zones_apart": True}, {"zones": {"north": ["acid", "wash"], "south": ["vapour", "milk"]}}]
)
def test_zones_are_targeted_each_by_itself(rules):
    """The north has 600 kW over. The south needs 400 kW, and has 100 over."""
    found = restricted(**rules)
    assert (found.hot_utility, found.cold_utility) == approx((400, 700))
    assert [each.words for each in found.restrictions] == ["No match between north and south"]


def test_a_stream_in_no_zone_may_meet_any():
    assert restricted(zones={"north": ["wash"], "south": ["vapour", "milk"]}).hot_utility == 0


def test_a_design_keeps_to_the_zones_and_meets_their_target():
    design = analysed(STREAMS, study={"network": {"keep_zones_apart": True}}).design()
    assert design.hot_utility == approx(400)


def test_without_restrictions_there_are_none():
    assert analysed(STREAMS).to_dict()["restricted_targets"] is None


@pytest.mark.parametrize(
    ("rules", "complaint"),
    [
        ({"zones": {"north": ["acd"]}}, 'Did you mean "acid"'),
        ({"zones": {"north": ["acid"], "south": ["acid"]}}, "Put it in one zone"),
    ],
)
def test_a_slip_in_the_zones_is_named(rules, complaint):
    with pytest.raises(flowpinch.InputError, match=complaint):
        restricted(**rules)


def test_zones_cannot_be_kept_apart_in_a_file_that_has_none():
    with pytest.raises(flowpinch.InputError, match="has no zones"):
        flowpinch.analyse(make.FOLDER / "two-reactors.json", study={"network": {"keep_zones_apart": True}})


def test_listed_zones_may_also_be_asked_to_be_kept_apart():
    """The milk needs 600 kW, and the only hot stream is in the other zone."""
    streams = [stream("acid", 150, 50, 1000), stream("milk", 20, 80, 600)]
    rules = {"keep_zones_apart": True, "zones": {"north": ["acid"], "south": ["milk"]}}
    assert analysed(streams, study={"network": rules}).restricted_targets.hot_utility == approx(600)


def test_the_screen_shows_what_each_costs(run, tmp_path):
    study = tmp_path / "s.toml"
    study.write_text('format = "flowpinch-study/1"\nnetwork.forbid = [["*", "furnace feed"]]', encoding="utf-8")
    shown = run("analyse", make.FOLDER / "benzene-plant.json", "--study", study).out
    assert "No match of furnace feed with any stream" in shown
