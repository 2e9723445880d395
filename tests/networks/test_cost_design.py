import math

import pytest
from pytest import approx

from flowpinch import InputError
from tests.builders.problem import analysed, stream
from tests.networks.cases import KEMP, LAW, STEAM_AND_WATER, matches
from tests.networks.independent import assert_sound

WITH_FILMS = [each | {"h_kW_m2K": 1} for each in KEMP]


def searched(streams, study=None, **options):
    analysis = analysed(streams, 1, study, utilities=STEAM_AND_WATER, costs=LAW)
    design = analysis.design("cost", **{"time_limit": 600, "rounds": 2} | options)
    assert_sound(design.problem.streams, design.rating.network, 1, may_overshoot=True)
    targets = {each.name: each.target for each in design.problem.streams}
    past = {
        unit.name
        for unit in design.exchangers
        if unit.hot_ends[1] < targets.get(unit.exchanger.hot, -math.inf) - 0.5
        or unit.cold_ends[1] > targets.get(unit.exchanger.cold, math.inf) + 0.5
    }
    assert {finding.subject for finding in design.findings if finding.code == "past-target"} == past
    return design


def test_one_match_is_sized_where_its_area_costs_what_it_saves():
    def unit(duty, first, second):
        mean = first if math.isclose(first, second) else (first - second) / math.log(first / second)
        return 0.2 * (10_000 + 500 * duty / (0.5 * mean))

    def annual_cost(duty):
        left, rise = 10_000 - duty, duty / 100
        heater, cooler = unit(left, 250 - 150, 250 - 50 - rise), unit(left, 150 - rise - 20, 50 - 10)
        return unit(duty, 100 - rise, 100 - rise) + heater + cooler + 210 * left

    least = min(map(annual_cost, range(5000, 9900)))
    design = searched([stream("hot", 150, 50, 10_000, h_kW_m2K=1), stream("cold", 50, 150, 10_000, h_kW_m2K=1)])
    assert design.total_annual_cost == approx(least, rel=1e-4)


def test_a_match_that_cannot_repay_its_fixed_charge_is_left_out():
    """It could save 5 kW, or 1,050 a year, for a fixed charge of 2,000."""
    design = searched([stream("hot", 60, 30, 30, h_kW_m2K=1), stream("cold", 54, 84, 30, h_kW_m2K=1)])
    assert matches(design.rating) == [("hot", "water", 30), ("steam", "cold", 30)]


def test_a_seed_and_its_rounds_give_one_network_whatever_the_order_of_the_streams():
    first, second = searched(WITH_FILMS, seed=3), searched(WITH_FILMS[::-1], seed=3)
    assert first.rating.network.exchangers == second.rating.network.exchangers


def test_it_costs_no_more_than_the_design_for_least_energy():
    design = searched(WITH_FILMS)
    assert design.total_annual_cost <= design.analysis.design("energy").total_annual_cost


def test_a_forbidden_match_is_never_tried():
    design = searched(WITH_FILMS, {"network": {"forbid": [["H2", "C3"]]}})
    assert ("H2", "C3") not in {(hot, cold) for hot, cold, _ in matches(design.rating)}


def test_an_interruption_gives_the_best_so_far():
    told = []

    def impatient(share, cost):
        told.append(cost)
        if len(told) == 3:
            raise KeyboardInterrupt

    design = searched(WITH_FILMS, rounds=None, progress=impatient)
    assert design.search.was_interrupted
    assert design.total_annual_cost <= told[-1] * 1.001


@pytest.mark.parametrize("options", [{"time_limit": 0}, {"time_limit": math.nan}, {"seed": -1}, {"rounds": -1}])
def test_a_search_that_makes_no_sense_is_refused(options):
    with pytest.raises(InputError, match="must be"):
        searched(WITH_FILMS, **options)
