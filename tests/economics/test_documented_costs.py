import re
import tomllib
from pathlib import Path

import pytest
from pytest import approx

import flowpinch
from flowpinch.economics import defaults, films
from flowpinch.model.study import TYPICAL_APPROACHES, Costs, UtilityEntry

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "costs.md").read_text(encoding="utf-8")
PLANT = ROOT / "flowsheets" / "benzene-plant.json"
GIGAJOULES_IN_A_KW_YEAR = 8000 * 0.0036


def table(heading):
    """By each name in its first column. Cells that are numbers are read as such."""
    lines = PAGE[PAGE.index(f"\n| {heading} |") :].split("\n\n")[0].strip().splitlines()[2:]
    rows = [[cell.strip() for cell in line.replace("−", "-").split("|")[1:-1]] for line in lines]
    return {
        name: [float(cell) if re.fullmatch(r"-?[\d.]+", cell) else cell for cell in cells]
        for names, *cells in rows
        for name in re.findall("`(.*?)`", names)
    }


@pytest.fixture(scope="module")
def plant():
    return flowpinch.analyse(PLANT)


def test_the_example_applies_to_its_plant():
    (example,) = re.findall(r"```toml\n(.*?)```", PAGE, re.DOTALL)
    economics = flowpinch.analyse(PLANT, study=tomllib.loads(example)).economics
    assert (economics.currency, economics.design.dt_min, economics.findings) == ("EUR", 15, ())
    assert economics.saving.cost > 0


def test_the_default_utilities_are_as_listed(plant):
    year = GIGAJOULES_IN_A_KW_YEAR
    assert table("Name") == {
        each.name: approx([each.supply, each.target, each.price / year, 1e3 * each.co2 / year], rel=5e-3)
        for each in plant.economics.utilities
    }


def test_the_types_of_utility_are_as_listed():
    listed = table("Type")
    assert {kind: cells[0] for kind, cells in listed.items()} == defaults.FILMS
    for kind, (_, contribution, price) in listed.items():
        assert contribution == defaults.CONTRIBUTIONS.get(kind, "Half")
        assert isinstance(price, str) or price == approx(defaults.price(kind, 100).amount / 0.0036)
    assert [defaults.price("steam", t).amount / 0.0036 for t in (1, 370)] == approx([5, 9])


def test_the_film_coefficients_and_industries_are_as_listed():
    assert {service: cells[0] for service, cells in table("Service").items()} == films.TYPICAL
    assert {industry: cells[0] for industry, cells in table("Industry").items()} == TYPICAL_APPROACHES


def test_every_key_is_listed_with_its_default():
    assert table("Under `[utilities]`").keys() == UtilityEntry.model_fields.keys() - {"reason"}
    costs = table("Under `[costs]`")
    assert costs.keys() == Costs.model_fields.keys() - {"reason"}
    for key in costs.keys() - {"area_efficiency"}:
        assert costs[key][0] == getattr(defaults, key.upper())


def test_the_keys_of_the_json_are_as_listed(plant):
    document = plant.to_dict()
    assert table("Under `economics`").keys() == document["economics"].keys()
    assert table("Under `targets`").keys() <= document["targets"].keys()
