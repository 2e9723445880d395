"""What stands in for the exact method on a plant that is too large for it still gives a right answer."""

import json

import pytest
from pytest import approx

import flowpinch
from benchmarks import shapes
from flowpinch.extract.linearise import linearise
from flowpinch.model.curve import Curve
from flowpinch.report.figures.flowsheet import routing
from tests.builders.flowsheet import findings
from tests.extract.test_linearise import bowed, margins

BIG_COLD = 10_000
"""kW of heating that `with_a_pinch_at_100` needs, all of it from 100 to 200 °C on the shifted scale."""


def assert_its_penalties_add_up(analysis):
    excess = analysis.existing.hot_utility - analysis.targets.hot_utility
    assert sum(penalty.heat for penalty in analysis.existing.penalties) == approx(excess, rel=1e-6)


@pytest.mark.parametrize("bulge", [0.5, 30, -30])
def test_a_curve_of_thousands_of_points_gets_few_segments_on_its_safe_side(bulge):
    # A parabola's chord over a share s of it is within bulge × s², so six or seven segments are enough.
    curve = bowed(bulge, points=3001)
    lines = linearise(curve, "cold")
    assert min(gaps := margins(lines, curve, "cold")) > -1e-6 and max(gaps) < 1 + 1e-6
    assert len(lines.points) <= 9


def test_a_staircase_that_cannot_be_thinned_is_still_followed():
    curve = Curve(tuple((float(n), 20.0 + 6 * (n // 2)) for n in range(600)))
    assert min(gaps := margins(linearise(curve, "cold"), curve, "cold")) > -1e-6 and max(gaps) < 1 + 1e-6


def test_many_overlapping_coolers_are_one_stream_with_the_targets_of_its_parts():
    # Each of 200 coolers takes 2.5 K from a CP of 5, and its pump gives half of that back.
    parts = [(300 - 1.25 * n, 297.5 - 1.25 * n, 12.5) for n in range(200)]
    expected = flowpinch.targets([*parts, (95, 195, BIG_COLD), (105, 5, BIG_COLD)], 10)
    analysis = shapes.heaters_between_pumps(200).analyse(tolerance=0)
    assert (len(analysis.streams), analysis.targets.hot_utility) == (3, approx(expected.hot_utility))


def test_each_of_many_mixers_is_undone():
    # Each saves the 2 kW/K of its cold inlet from being heated below the pinch by its hot one.
    analysis = shapes.separate_mixers(40).analyse()
    above_the_pinch = sum(2 * (180 - 95) + (180 - 150 - 20 * n / 40) for n in range(40))
    assert analysis.targets.hot_utility == approx(BIG_COLD + above_the_pinch)
    assert_its_penalties_add_up(analysis)


@pytest.mark.parametrize("shape", [shapes.mixers_along_a_header, shapes.inlets_of_one_mixer])
def test_a_long_header_and_a_wide_mixer_lower_the_target_and_keep_the_balance(shape):
    undone, kept = (shape(60).analyse(mixing=mixing) for mixing in ("auto", "keep"))
    assert undone.targets.hot_utility < kept.targets.hot_utility
    assert undone.targets.hot_utility - undone.targets.cold_utility == approx(
        kept.targets.hot_utility - kept.targets.cold_utility
    )
    assert_its_penalties_add_up(undone)


def test_splits_nested_hundreds_deep_lose_no_heat():
    # The big hot stream can give 7,500 kW to a feed at 20 °C, which is all the help that it has.
    analysis = shapes.heaters_between_two_headers(400).analyse()
    assert analysis.targets.hot_utility == approx(BIG_COLD + 401 * (150 - 20) - 7500)


def test_every_one_of_many_questions_is_asked_and_they_add_up():
    verdict = shapes.cooled_reactors(40).analyse().verdict
    heats = sorted(part.heat for part in verdict.conditional if part.cause == "reactor-heat")
    assert (verdict.firm_saving, heats) == (0, approx([(5000 + n) / 40 for n in range(40)]))


def test_the_duties_of_a_large_link_serve_each_other_in_turn():
    analysis = shapes.duties_on_one_link(30).analyse()
    assert analysis.existing.hot_utility == approx(BIG_COLD)
    assert len(analysis.as_built.network.exchangers) == 30 + 2
    assert not findings(analysis, "temperature-cross")


def test_every_pinch_is_found_and_the_network_is_held_against_the_first_twenty():
    # No heat flows from the foot of the top stream to the head of the bottom one, and a pair's ends are corners.
    analysis = shapes.pinches(15).analyse()
    assert (len(analysis.targets.pinches) > 20, len(analysis.existing.at_other_pinches)) == (True, 19)


def test_nrtl_gives_way_beyond_its_limit_and_says_so():
    (finding,) = findings(shapes.compounds_by_nrtl(151).analyse(), "curve-fallback")
    assert "up to 150 compounds" in finding.message
    assert not findings(shapes.compounds_by_nrtl(20).analyse(), "curve-fallback")


def test_a_retrofit_of_too_many_exchangers_is_refused():
    names = [f"H{n}" for n in range(1001)]
    feed = {"name": "feed", "kind": "cold", "supply_C": 20, "target_C": 120, "duty_kW": 1001}
    heaters = [{"name": name, "hot": "hot utility", "cold": "feed", "duty_kW": 1} for name in names]
    network = {"exchangers": heaters, "paths": {"feed": names}}
    analysis = flowpinch.analyse({"format": "flowpinch-problem/1", "streams": [feed], "network": network}, 10)
    with pytest.raises(flowpinch.InputError, match="1,001 exchangers"):
        analysis.projects()


def test_pipes_that_there_is_no_time_to_route_are_drawn_straight(monkeypatch):
    monkeypatch.setattr(routing, "_STEPS_IN_ALL", 3)
    assert routing.Router().route((0, 0), (500, 300), leaving=(1, 0)) == [(0, 0), (500, 0), (500, 300)]


@pytest.mark.parametrize("name", shapes.SHAPES)
def test_each_shape_of_the_benchmark_can_be_studied(name, tmp_path):
    plant = shapes.SHAPES[name][0](6)
    if isinstance(plant, str):
        (file := tmp_path / "plant.csv").write_text(plant, "utf-8")
    else:
        file = plant.save(tmp_path / "plant.json")
    result = json.loads(json.dumps(flowpinch.analyse(file, 10).to_dict(brief=True), allow_nan=False))
    net_heat = sum(s["points"][-1][0] * (1 if s["kind"] == "cold" else -1) for s in result["streams"])
    assert result["targets"]["hot_utility_kW"] - result["targets"]["cold_utility_kW"] == approx(net_heat, abs=1e-6)
