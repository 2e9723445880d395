import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import flowpinch
from flowpinch.properties.cycles import Refrigerant
from tests.builders.flowsheet import findings
from tests.builders.problem import analysed, stream, utility

NOSE = [stream("reboiler", 90, 90, 5000, "cold"), stream("condenser", 70, 70, 8000, "hot")]
UTILITIES = [utility("steam", "hot", 150, price=300), utility("water", "cold", 20, price=10)]
STUDY = {"power": {"price": "50 /MWh"}, "heat_pump": {"capital": 300, "refrigerants": ["ammonia", "pentane"]}}


def pumped(streams, study=STUDY, utilities=UTILITIES):
    return analysed(streams, study=study, utilities=utilities).heat_pumps()


@pytest.fixture(scope="module")
def nose():
    return pumped(NOSE)


def assert_targeting_again_agrees(found, scheme, path, choice):
    found.write_problem(path, choice)
    before, after = found.analysis, flowpinch.analyse(path)
    assert before.targets.hot_utility - after.targets.hot_utility == approx(scheme.gain.heating, abs=1e-3)
    assert before.targets.cold_utility - after.targets.cold_utility == approx(scheme.gain.cooling, abs=1e-3)
    bills = before.economics.design.bill.cost, after.economics.design.bill.cost
    assert bills[0] - bills[1] - scheme.running.cost == approx(scheme.saving.cost)


def test_the_estimate_spans_the_nose_at_half_of_carnot(nose):
    """From 60 to 100 °C, once each side has its 10 K."""
    (machine,), cop = nose.estimate.machines, 0.5 * 373.15 / 40
    assert (machine.evaporating, machine.condensing, machine.heat_given) == approx((60, 100, 5000))
    assert machine.power == approx(5000 / cop)
    assert nose.estimate.saving.cost == approx(5000 * 300 + (5000 - 5000 / cop) * 10 - 5000 / cop * 8000 * 0.05)
    assert nose.estimate.capital == approx(2 * nose.analysis.economics.cost_law.fixed + 300 * 5000)


def test_an_ammonia_cycle_agrees_with_coolprop_by_hand():
    low, high = (PropsSI("P", "T", 273.15 + t, "Q", 1, "Ammonia") for t in (-10, 40))
    suction, entropy = (PropsSI(key, "P", low, "Q", 1, "Ammonia") for key in "HS")
    discharge = suction + (PropsSI("H", "P", high, "S", entropy, "Ammonia") - suction) / 0.7
    liquid = PropsSI("H", "P", high, "T", 273.15 + 35, "Ammonia")
    cycle = Refrigerant("ammonia", "Ammonia").cycle(-10, 40, 0.7, subcooling=5)
    assert (cycle.low_pressure, cycle.high_pressure) == approx((2.907, 15.55), rel=1e-3)
    assert (cycle.work, cycle.rejection.duty) == approx(((discharge - suction) / 1e3, (discharge - liquid) / 1e3))
    assert cycle.discharge == approx(PropsSI("T", "P", high, "H", discharge, "Ammonia") - 273.15)


@pytest.mark.parametrize(("fluid", "lift"), [("Ammonia", (0, 50)), ("Water", (85, 125)), ("n-Pentane", (50, 120))])
def test_a_condensers_segments_are_never_hotter_than_its_refrigerant(fluid, lift):
    cycle = Refrigerant(fluid, fluid).cycle(*lift, 0.7, subcooling=15)
    pascals = 1e5 * cycle.high_pressure
    leaving = PropsSI("H", "P", pascals, "T", 273.15 + lift[1] - 15, fluid)
    for heat in (cycle.rejection.duty * step / 100 for step in range(100)):
        true = PropsSI("T", "P", pascals, "H", leaving + 1e3 * (cycle.rejection.duty - heat), fluid) - 273.15
        assert cycle.rejection.temperature_at(heat) <= true + 1e-3
    assert cycle.discharge >= lift[1]


def test_the_best_real_cycle_serves_the_reboiler_and_stays_below_carnot(nose):
    (machine,) = nose.best.machines
    assert nose.best.gain.heating == approx(5000)
    assert 0.5 < machine.heating_cop / (373.15 / 40) < 0.75
    assert machine.heat_given == approx(machine.heat_taken + machine.power)


@pytest.mark.parametrize("choice", ["estimate", "pentane"])
def test_adding_its_streams_and_targeting_again_gives_the_saving(nose, tmp_path, choice):
    scheme = (
        nose.estimate
        if choice == "estimate"
        else next(c for c in nose.cycles if c.machines[0].refrigerants == [choice])
    )
    assert_targeting_again_agrees(nose, scheme, tmp_path / "after.json", choice)


def test_at_the_break_even_price_of_power_it_just_repays_its_capital(nose):
    best = nose.best
    assert best.gain.bill.cost - best.power * 8 * best.break_even_price == approx(best.repayment)


def test_a_small_source_limits_the_load():
    found = pumped([NOSE[0], stream("condenser", 70, 70, 1000, "hot")])
    assert found.estimate.machines[0].heat_taken == approx(1000)


def test_it_lifts_heat_across_a_utility_pinch():
    """There is no waste heat, but cheap steam at 120 °C can be lifted to the reboiler at 125 °C."""
    levels = [utility("HP", "hot", 200, price=400), utility("LP", "hot", 120, price=50), UTILITIES[1]]
    (machine,) = pumped([stream("reboiler", 125, 125, 5000, "cold")], utilities=levels).estimate.machines
    assert (machine.evaporating, machine.condensing, machine.heat_given) == approx((110, 135, 5000))


def test_none_pays_across_a_wide_gap_and_it_says_so():
    found = pumped([stream("reboiler", 135, 135, 5000, "cold"), stream("condenser", 35, 35, 5000, "hot")], {})
    assert (found.best, found.cycles) == (None, ())
    assert findings(found, "no-heat-pump")[0].message.startswith("No heat pump pays")


def test_one_that_cannot_repay_its_capital_is_shown_as_the_nearest():
    found = pumped(NOSE, STUDY | {"heat_pump": {"capital": 5000, "refrigerants": "pentane"}})
    assert (found.best, found.cycles[0].pays) == (None, False)
    assert found.cycles[0].saving.cost > 0


def test_two_cold_loads_get_a_level_each(tmp_path):
    """Each evaporates 7 K below its load, and condenses 7 K above cooling water's 30 °C."""
    found = analysed([stream("chiller", 0, 0, 4000, "hot"), stream("freezer", -60, -60, 1000, "hot")]).heat_pumps()
    levels = [(m.evaporating, m.condensing, m.heat_taken, m.power) for m in found.refrigeration_estimate.machines]
    assert levels == [approx((-7, 37, 4000, 4000 * 2 * 44 / 266.15)), approx((-67, 37, 1000, 1000 * 2 * 104 / 206.15))]
    warm, cold = found.refrigeration.machines
    assert (len(warm.cycles), len(cold.cycles) > 1, found.best) == (1, True, None)
    assert all(b.evaporating == approx(a.condensing - 5) for a, b in zip(cold.cycles, cold.cycles[1:], strict=False))
    assert found.refrigeration.gain.cooling == approx(-found.refrigeration.power)
    assert_targeting_again_agrees(found, found.refrigeration, tmp_path / "after.json", "refrigeration")


def test_refrigeration_is_placed_where_the_utilities_offer_none():
    found = pumped([stream("brine", 10, -10, 1000)])
    assert sum(machine.heat_taken for machine in found.refrigeration.machines) == approx(1000)
    assert found.refrigeration.saving.cost is None


def test_assumed_power_beside_the_users_own_prices_is_a_warning():
    assert "[power] price" in findings(pumped(NOSE[:1], {}), "mixed-prices")[0].message


def test_an_unknown_refrigerant_is_refused_with_the_list():
    with pytest.raises(flowpinch.InputError, match=r'heat_pump.refrigerants: .*"freon".*ammonia'):
        pumped(NOSE, {"heat_pump": {"refrigerants": ["freon"]}})


def test_refrigeration_needs_something_to_condense_against():
    chilled, brine = [stream("juice", 10, 0, 500)], utility("brine", "cold", -20, price=150)
    (finding,) = findings(pumped(chilled, utilities=[UTILITIES[0], brine]), "no-refrigeration")
    assert finding.message.startswith("500 kW is too cold")
    assert not findings(pumped(chilled, utilities=[*UTILITIES, brine]), "no-refrigeration")
