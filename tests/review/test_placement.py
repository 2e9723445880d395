import json

import pytest

from tests.builders.flowsheet import Sheet, with_a_pinch_at_100


@pytest.fixture
def reviewed(run, tmp_path):
    def messages(sheet):
        outcome = run("review", sheet.save(tmp_path / "plant.json"), "--dt-min", 10, "--json")
        return {(each["code"], each["subject"]): each["message"] for each in json.loads(outcome.out)["findings"]}

    return messages


def test_each_unit_on_the_wrong_side_of_the_pinch_is_named_with_its_heat(reviewed):
    sheet = with_a_pinch_at_100(Sheet())
    sheet.cold("wash", 20, 50, cp=10)
    sheet.hot("gas", 190, 150, cp=5)
    hot, cold = sheet.feed("oil", 180, cp=8), sheet.feed("brine", 30, cp=20)
    sheet.exchanger("E-1", (hot, "cool oil", 130), (cold, "warm brine", 50))
    found = reviewed(sheet)
    assert "300 kW" in found["heating-below-pinch", "wash heater"]
    assert "200 kW" in found["cooling-above-pinch", "gas cooler"]
    assert "400 kW" in found["cross-pinch", "E-1"]
    assert not [key for key in found if key[1].startswith("big")]
