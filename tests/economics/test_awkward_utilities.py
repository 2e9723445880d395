from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx

from flowpinch import InputError
from tests.builders.flowsheet import findings
from tests.builders.problem import analysed, loads, network, stream, utility

STEAM = {"type": "steam", "temperature": 200, "price": "200 /kW yr"}
WATER = {"type": "cooling water", "temperature": [20, 30], "price": "10 /kW yr"}
SITE = {"utilities": {"steam": STEAM, "water": WATER}}
CONDENSER = stream("condenser", 34, 34, 1000, "hot")
FEED = stream("feed", 20, 220, 2000)


@pytest.mark.parametrize("kind", ["cooling water", "air"])
def test_a_coolant_returns_below_its_limit_and_is_paid_for_by_its_flow(kind):
    # It can rise only from 20 to 24 °C, so it takes 10/4 of the usual flow.
    analysis = analysed([CONDENSER], study={"utilities": {"steam": STEAM, "water": WATER | {"type": kind}}})
    assert loads(analysis) == {("water", "cold"): 1000}
    assert analysis.economics.loads[1].target == approx(24)
    assert analysis.economics.design.bill.cost == approx(1000 * 10 * 2.5)
    assert not findings(analysis, "utility-surplus")
    assert not any(each["is_flue_gas"] for each in analysis.to_dict()["economics"]["offered_utilities"])


def test_a_problems_own_water_keeps_its_return_and_the_surplus_is_reported():
    # The condenser takes the water 4 K of its 10 K. Steam does the other 6.
    utilities = [utility("steam", "hot", 200, price=200), utility("water", "cold", 20, 30, price=10)]
    analysis = analysed([CONDENSER], utilities=utilities)
    assert loads(analysis) == {("steam", "hot"): 1500, ("water", "cold"): 2500}
    assert findings(analysis, "utility-surplus")


def coolers(streams, **study):
    exchangers = [(f"C-{n}", each["name"], "cold utility", each["duty_kW"]) for n, each in enumerate(streams)]
    paths = {each["name"]: [f"C-{n}"] for n, each in enumerate(streams)}
    return analysed(streams, study=SITE | study, network=network(exchangers, **paths)).economics


def test_water_from_several_coolers_returns_at_their_mixed_temperature():
    # 250 kW/K leave at 24 °C and 100 kW/K at 30 °C. In series, 250 kW/K would do for both.
    economics = coolers([CONDENSER, stream("product", 90, 60, 1000)])
    (load,) = economics.existing.loads
    assert (load.target, load.bill.cost) == approx((20 + 2000 / 350, 35_000))
    assert sum(offender.cost for offender in economics.existing.offenders) == approx(10_000)
    assert economics.without_recovery.cost == approx(35_000)


def test_a_cooler_keeps_its_named_water_though_it_runs_closer_than_the_minimum_approach():
    economics = coolers([stream("product", 90, 25, 1000)], exchangers={"C-0": {"utility": "water"}})
    assert economics.existing.bill.cost == approx(10_000)


def test_the_stack_is_exact_among_many_streams():
    # The reboiler needs gas at 515 °C, so 2000 kW take 4 kW/K, which heats the small streams on its way out.
    small = [stream(f"s{n}", 180 + n, 181 + n, 0.1) for n in range(290)]
    flue = {"type": "flue gas", "temperature": 1015, "stack": 215, "price": "100 /kW yr"}
    analysis = analysed([stream("reboiler", 475, 475, 2000, "cold"), *small], study={"utilities": {"flue": flue}})
    assert analysis.stated.utility_cost == approx(100 * 4 * 1000)


def test_a_small_difference_in_price_counts_beside_a_very_dear_utility():
    utilities = [utility("HP", "hot", 400, price=99.9), utility("MP", "hot", 300, price=100)]
    assert loads(analysed([FEED], utilities=[*utilities, utility("He", "cold", -260, price=1e6)])) == {
        ("HP", "hot"): 2000
    }


def test_an_idle_utility_with_no_price_does_not_stop_the_rest_being_placed_by_theirs():
    utilities = [utility("HP", "hot", 400, price=50), utility("MP", "hot", 300, price=100), utility("CW", "cold", 10)]
    heater = network([("H", "MP", "feed", 2000)], feed=["H"])
    analysis = analysed([FEED], utilities=utilities, network=heater)
    assert analysis.stated.loads[0].duty == approx(2000)
    assert [offender.cost for offender in analysis.economics.existing.offenders] == approx([2000 * 50])


@pytest.mark.parametrize(("hot", "cold", "cost"), [(50, -120, -50 * 500), (-30, 10, 10 * 500), (-30, -120, 0)])
def test_a_price_below_zero_makes_no_endless_profit(hot, cold, cost):
    utilities = [utility("source", "hot", 900, price=hot), utility("sink", "cold", 100, price=cold)]
    analysis = analysed([stream("gas", 300, 200, 500)], utilities=utilities)
    assert loads(analysis) == {("sink", "cold"): 500}
    assert analysis.stated.utility_cost == approx(cost)


def test_no_utility_is_asked_for_below_absolute_zero():
    (finding,) = findings(analysed([stream("helium", -200, -269, 100)]), "utility-shortfall")
    assert "absolute zero" in finding.message and "279" not in finding.message


@pytest.mark.parametrize("odd", [utility("odd", "cold", -273), utility("odd", "both", -40)])
def test_no_price_is_guessed_for_a_coolant_that_has_no_typical_one(odd):
    analysis = analysed([stream("product", 90, 40, 100)], utilities=[odd])
    assert analysis.economics.design.bill == (None, None)
    assert [finding.subject for finding in findings(analysis, "no-cost")] == ["odd"]


def test_a_cold_source_of_heat_is_not_priced_as_refrigeration():
    analysis = analysed([stream("LNG", -160, -60, 100)], utilities=[utility("glycol", "hot", -20)])
    assert analysis.economics.design.bill.cost == approx(100 * 8000 * 0.0036 * 0.4)


def test_faults_in_utilities_and_exchangers_are_reported_together():
    utilities = {
        "ice": {"type": "steam", "temperature": -40, "price": "8/GJ"},
        "flue": {"type": "flue gas", "stack": 5},
    }
    with pytest.raises(InputError) as raised:
        analysed([FEED], study={"utilities": utilities, "exchangers": {"E-9": {"area": 5}}})
    assert len(raised.value.faults) == 4


def crowd(seed, scale=1.0):
    random = np.random.default_rng(seed)
    ends, duties = random.choice(np.arange(45, 400, 10), (40, 2)).tolist(), random.integers(1, 9, 40).tolist()
    return [stream(f"s{n}", a, b + 5, 100 * duties[n] * scale) for n, (a, b) in enumerate(ends)]


@pytest.mark.parametrize("scale", [1e-5, 1e5])
@pytest.mark.parametrize("seed", range(4))
def test_the_order_and_the_size_of_the_streams_change_nothing(seed, scale):
    """With a cost law of the study's, as the correlations have a largest shell and a smallest load."""
    study = {"costs": {"fixed": 1}}
    plain, other = (analysed(each, study=study).economics for each in (crowd(seed), crowd(seed, scale)[::-1]))
    assert (other.units, other.shells) == (plain.units, plain.shells)
    assert (other.design.area / scale, other.design.bill.cost / scale) == approx(
        (plain.design.area, plain.design.bill.cost)
    )


def test_threads_do_not_share_a_programme():
    def cost(seed):
        return analysed(crowd(seed)).economics.design.bill.cost

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(cost, range(8))) == approx([cost(seed) for seed in range(8)])
