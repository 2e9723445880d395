"""The utilities that a flowsheet names. The plant heats by 600 kW to 80 °C and cools by 400, for 8,000 hours."""

import pytest

from flowpinch.model.errors import InputError
from tests.builders.flowsheet import Sheet, findings


def utility(name, kind, supply, target, price=None, *units):
    ends = {"supply_C": supply, "target_C": target}
    return {"name": name, "kind": kind, **ends, "price_per_kWh": price, "serves": [{"unit": unit} for unit in units]}


HP, LP = utility("HP", "hot", 250, 249, 0.02, "feed heater"), utility("LP", "hot", 125, 124, 0.01)
CW = utility("CW", "cold", 20, 25, 0.001, "product cooler")


def plant(*utilities, cooled=(80, 40), **top_level):
    sheet = Sheet(utilities=utilities, **top_level)
    sheet.cold("feed", 20, 80, cp=10)
    sheet.hot("product", *cooled, cp=10)
    return sheet


def names(analysis):
    return [each.name for each in analysis.economics.utilities]


def test_a_heater_is_billed_for_its_own_utility_though_a_cheaper_one_would_do():
    economics = (analysis := plant(HP, LP, CW).analyse()).economics
    assert economics.existing.bill.cost == pytest.approx(8000 * (600 * 0.02 + 400 * 0.001))
    assert economics.design.bill.cost == pytest.approx(8000 * 200 * 0.01)
    assert names(analysis) == ["HP", "LP", "CW"]


def test_utilities_that_nothing_uses_are_passed_over():
    assert "LP" not in names(plant(LP).analyse())


def test_assumed_levels_are_added_only_for_what_the_flowsheets_cannot_do():
    analysis = plant(HP, CW, cooled=(30, -10)).analyse()
    assert names(analysis)[:3] == ["HP", "CW", "refrigeration at 5 °C"] and "LP steam" not in names(analysis)
    assert "Added at typical prices" in analysis.economics.assumptions["utilities"]


def test_a_studys_utilities_replace_them():
    own = {
        "steam": {"type": "steam", "temperature": 150, "price": "0.03 /kWh"},
        "water": {"type": "cooling water", "temperature": [20, 30], "price": "0 /kWh"},
    }
    assert plant(HP, CW).analyse(study={"utilities": own}).economics.existing.bill.cost == pytest.approx(
        8000 * 600 * 0.03
    )


def test_a_study_can_move_a_heater_to_another_of_them():
    analysis = plant(HP, LP, CW).analyse(study={"exchangers": {"feed heater": {"utility": "LP"}}})
    assert analysis.economics.existing.bill.cost == pytest.approx(8000 * (600 * 0.01 + 400 * 0.001))


def test_a_price_that_no_plant_pays_gives_way_to_the_typical_one():
    """Steam at 249 °C is typically 6.5 + 0.02 × 99 USD a GJ."""
    analysis = plant(HP | {"price_per_kWh": 100.0}, CW).analyse()
    assert analysis.economics.existing.bill.cost == pytest.approx(8000 * (600 * 8.48 * 0.0036 + 400 * 0.001))
    assert [finding.subject for finding in findings(analysis, "utility-price")] == ["HP"]


def test_fired_heat_costs_the_files_price_down_to_its_outlet():
    analysis = plant(utility("FIRED", "hot", 1000, 400, 0.02, "feed heater"), CW).analyse()
    assert analysis.economics.existing.bill.cost == pytest.approx(8000 * (600 * 0.02 + 400 * 0.001))


def test_a_cooler_that_raises_steam_counts_as_steam_raised_today():
    analysis = plant(HP, utility("LP raising", "cold", 124, 125, 0.0, "product cooler"), cooled=(300, 260)).analyse()
    assert analysis.verdict.steam.raised_today == pytest.approx(400)


def test_a_refrigerant_far_colder_than_any_stream_takes_the_power_of_one_that_would_do():
    """At −110 °C, half of Carnot takes 145 / 163.15 / 0.5 kW for each of 400."""
    analysis = plant(HP, utility("CRYO", "cold", -270, -269, 0.03, "product cooler"), cooled=(-60, -100)).analyse()
    assert analysis.verdict.refrigeration.now == pytest.approx(400 * 145 / 163.15 / 0.5)
    (cryo,) = (load for load in analysis.economics.existing.loads if load.name == "CRYO")
    assert cryo.bill.co2 == pytest.approx(analysis.verdict.refrigeration.now * 8000 * 0.4 / 1000)


def test_another_currency_is_kept_and_is_not_mixed_in_silence():
    analysis = plant(HP, currency="EUR").analyse()
    assert analysis.economics.currency == "EUR"
    assert {finding.subject for finding in findings(analysis, "mixed-currencies")} == {"utilities", "costs"}


def test_a_duty_with_two_utilities_is_refused():
    with pytest.raises(InputError, match="Give a duty one utility"):
        plant(HP, LP | {"serves": HP["serves"]}).analyse()
