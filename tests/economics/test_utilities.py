import pytest
from hypothesis import given, settings
from pytest import approx

from flowpinch import InputError
from flowpinch.model.problem import Utility
from flowpinch.pinch.cascade import Segments
from flowpinch.pinch.placement import place
from flowpinch.pinch.targets import find_targets
from tests.builders.flowsheet import findings
from tests.builders.problem import analysed, loads, network, stream, utility
from tests.strategies import stream_sets

FEED = [stream("feed", 20, 220, 2000)]
LEVELS = [
    utility("HP", "hot", 250, price=200),
    utility("LP", "hot", 150, price=120),
    utility("CW", "cold", 15, price=10),
]


def test_peters_and_timmerhaus_example_9_7():
    streams = [
        stream("1", 20, 160, 7000),
        stream("2", 120, 260, 7700),
        stream("3", 280, 60, 6600),
        stream("4", 180, 20, 6400),
    ]
    study = {
        "utilities": {
            "hot oil": {"type": "hot oil", "temperature": [320, 310], "price": "$2.25/GJ"},
            "water": {"type": "cooling water", "temperature": [10, 20], "price": "$0.25/GJ", "dt_contribution": 0},
        },
        "costs": {"hours": 0.9 * 8760},
    }
    economics = analysed(streams, 20, study).economics
    assert economics.without_recovery.cost == approx(1.03e6, abs=5e3)
    assert economics.without_recovery.cost - economics.design.bill.cost == approx(766_000, abs=500)
    assert economics.units.total == 7


def test_the_cheap_level_is_used_until_it_pinches():
    analysis = analysed(FEED, utilities=LEVELS)
    assert loads(analysis) == {("LP", "hot"): 1200, ("HP", "hot"): 800}
    assert analysis.stated.utility_cost == approx(1200 * 120 + 800 * 200)
    assert [pinch.shifted for pinch in analysis.economics.utility_pinches] == [145]


def test_price_outranks_temperature():
    cheap_on_top = [utility("HP", "hot", 250, price=100), *LEVELS[1:]]
    assert loads(analysed(FEED, utilities=cheap_on_top)) == {("HP", "hot"): 2000}


def test_without_prices_the_mildest_goes_first_and_the_contract_has_no_cost():
    analysis = analysed(FEED, utilities=[utility("HP", "hot", 250), utility("LP", "hot", 150)])
    assert [(load.name, load.duty) for load in analysis.stated.loads] == [("HP", approx(800)), ("LP", approx(1200))]
    assert analysis.stated.utility_cost is None
    assert "prices" in analysis.economics.assumptions


def test_each_utility_has_its_own_approach():
    far = [LEVELS[0], utility("LP", "hot", 150, price=120, dt_contribution_K=25)]
    assert loads(analysed(FEED, utilities=far))["LP", "hot"] == 1000


def test_steam_is_raised_from_heat_to_spare_and_earns_its_price():
    analysis = analysed([stream("gas", 260, 60, 2000)], utilities=[utility("LP", "both", 150, price=120), LEVELS[2]])
    assert loads(analysis) == {("LP", "cold"): 1000, ("CW", "cold"): 1000}
    assert analysis.stated.utility_cost == approx(-120_000 + 10_000)


def test_cheap_fuel_is_not_burnt_to_sell_steam():
    utilities = [utility("fuel", "hot", 900, price=50), utility("LP", "both", 150, price=120), LEVELS[2]]
    analysis = analysed([stream("gas", 260, 60, 2000)], utilities=utilities)
    assert loads(analysis) == {("LP", "cold"): 1000, ("CW", "cold"): 1000}
    assert findings(analysis, "utility-credit")


def fired(streams):
    flue = {"type": "flue gas", "temperature": 1015, "stack": 215, "price": "100 /kW yr", "dt_contribution": 35}
    water = {"type": "cooling water", "temperature": 5, "price": "0 /GJ"}
    return analysed(streams, study={"utilities": {"flue": flue, "water": water}}).economics


def test_flue_gas_pays_for_what_goes_up_the_stack():
    # From 1015 °C to the limit of 215 °C is 800 of the 1000 K above the air.
    economics = fired(FEED)
    assert economics.loads[0].target == approx(215)
    assert economics.design.bill.cost == approx(100 * 2000 / 0.8)


def test_flue_gas_leaves_hotter_than_its_limit_if_the_process_is_hotter():
    economics = fired([stream("reboiler", 475, 475, 2000, "cold")])
    assert economics.loads[0].target == approx(515)
    assert economics.design.bill.cost == approx(100 * 2000 / 0.5)


def test_steam_is_given_by_pressure_and_priced_by_the_tonne():
    # At 10 bar, water boils at 179.9 °C and takes 2014.6 kJ/kg.
    steam = {"type": "steam", "pressure": "1 MPa", "price": "20 /t", "co2": "60 kg/GJ"}
    economics = analysed([stream("feed", 20, 120, 2014.6)], study={"utilities": {"MP": steam}}).economics
    assert economics.loads[0].supply == approx(179.9, abs=0.05)
    assert economics.design.bill == approx((3.6 * 8000 * 20, 2014.6 * 8000 * 0.0036 * 0.06), rel=1e-3)


def test_a_shortfall_names_the_streams_and_the_temperature_that_it_takes():
    analysis = analysed(FEED, utilities=LEVELS[1:])
    (finding,) = findings(analysis, "utility-shortfall")
    assert finding.level == "error"
    assert all(words in finding.message for words in ("800 kW", "feed", "230.0 °C or hotter"))
    assert analysis.stated.utility_cost is None
    assert analysis.targets.hot_utility == approx(2000)


def test_a_shortfall_of_cooling():
    (finding,) = findings(analysed([stream("gas", 50, -10, 600)], utilities=LEVELS), "utility-shortfall")
    assert "350 kW" in finding.message and "-20.0 °C or colder" in finding.message


def test_with_no_utilities_the_targets_keep_to_the_contract_and_the_money_is_marked_as_assumed():
    document = analysed(FEED).to_dict()
    assert [u["name"] for u in document["targets"]["utilities"]] == ["hot utility", "cold utility"]
    assert document["targets"]["utility_cost_per_yr"] is document["targets"]["area_m2"] is None
    assert {"utilities", "prices", "film coefficients"} <= document["economics"]["assumed"].keys()
    assert document["economics"]["new_design"]["total_annual_cost"] > 0


def test_the_balanced_curves_start_and_end_together():
    balanced = analysed([*FEED, stream("product", 120, 40, 1600)], utilities=LEVELS).economics.balanced
    assert (balanced.hot[0][0], balanced.hot[-1][0]) == approx((balanced.cold[0][0], balanced.cold[-1][0]))


def plant(heated_by="HP", **study):
    """The product preheats the feed only to 60 °C, and steam does the rest."""
    exchangers = [("E-1", "product", "feed", 400), ("H-1", heated_by, "feed", 1600), ("C-1", "product", "CW", 1200)]
    paths = network(exchangers, feed=["E-1", "H-1"], product=["E-1", "C-1"])
    return analysed([*FEED, stream("product", 120, 40, 1600)], utilities=LEVELS, network=paths, study=study or None)


def test_offenders_are_priced_at_process_and_utility_pinches():
    # H-1 uses HP steam for 500 kW below the process pinch at 110 °C, and for 300 kW more that LP steam could give.
    present = plant().economics.existing
    (offender,) = present.offenders
    assert offender.cost == approx(500 * (200 + 10) + 300 * (200 - 120))
    assert {pinch.shifted: heat for pinch, heat in offender.across} == approx({145: 800, 115: 500})
    assert present.bill.cost == approx(1600 * 200 + 1200 * 10)


def test_a_heater_that_names_no_utility_is_given_the_cheapest_that_could_serve_all_of_it():
    """The cheaper steam could do only the first half."""
    assert plant("hot utility").economics.existing.bill.cost == approx(1600 * 200 + 1200 * 10)


def test_the_study_can_name_a_heaters_utility():
    economics = plant("hot utility", exchangers={"H-1": {"utility": "HP"}}).economics
    assert economics.existing.bill.cost == approx(1600 * 200 + 1200 * 10)


@pytest.mark.parametrize(
    ("study", "complaint"),
    [
        ({"exchangers": {"H-2": {"area": 5}}}, 'Did you mean "H-1"'),
        ({"exchangers": {"H-1": {"utility": "CW"}}}, "no hot utility"),
        ({"exchangers": {"E-1": {"utility": "HP"}}}, "both its sides"),
        ({"utilities": {"s": {"type": "steam", "temperature": 200, "price": 8}}}, "what the price is for"),
        ({"utilities": {"s": {"type": "steam"}}}, "temperature or its pressure"),
        ({"utilities": {"feed": {"type": "flue gas"}}}, "both called"),
        ({"utilities": {"a": {"type": "flue gas", "price": "8/GJ"}, "b": {"type": "flue gas"}}}, "price is missing"),
        ({"costs": {"interest": 8}}, '"8%"'),
    ],
)
def test_a_fault_in_the_site_data_is_named(study, complaint):
    with pytest.raises(InputError, match=complaint):
        plant(**study)


def test_faults_in_tags_and_in_utilities_are_reported_together():
    utilities = {"a": {"type": "flue gas", "price": "8/GJ"}, "b": {"type": "flue gas"}}
    with pytest.raises(InputError) as refusal:
        plant(utilities=utilities, streams={"fed": {"name": "x"}})
    tag, price = refusal.value.faults
    assert 'Did you mean "feed"' in tag
    assert "price is missing" in price


def test_prices_in_one_currency_and_exchangers_in_another_draw_a_warning():
    assert findings(plant(costs={"currency": "INR"}), "mixed-currencies")


@settings(max_examples=40)
@given(stream_sets())
def test_isothermal_levels_share_out_exactly_the_energy_targets(streams):
    levels = [Utility(f"hot {t}", "hot", t, t, price=100 + t / 10) for t in (100, 200, 5000)]
    levels += [Utility(f"cold {t}", "cold", t, t, price=50 - t / 10) for t in (120, 20, -273)]
    placement, targets = place(Segments.of(streams), levels, 10), find_targets(streams, 10)
    heating = sum(duty for offer, duty in placement.duties if offer.kind == "hot") + placement.unmet_heating
    assert heating == approx(targets.hot_utility, abs=1e-6 * sum(each.duty for each in streams))
