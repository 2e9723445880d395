"""Users' files must open in every later release. Never edit a stored file: add another beside it."""

from __future__ import annotations

import json
from collections.abc import Iterator

import pytest

import flowpinch
from flowpinch.adapters import flowsheet_json
from flowpinch.adapters.problem_json import ProblemFile
from flowpinch.adapters.reading import read_file
from flowpinch.model.network import Exchanger
from flowpinch.model.problem import CostLaw, Utility
from tests.adapters.helpers import STORED


def keys_in(value: object) -> Iterator[str]:
    if isinstance(value, dict):
        yield from value
        value = list(value.values())
    for item in value if isinstance(value, list) else ():
        yield from keys_in(item)


@pytest.mark.parametrize("path", sorted(STORED.glob("[fp]*.json")), ids=lambda path: path.name)
def test_every_stored_file_opens(path):
    assert read_file(path).streams


@pytest.mark.parametrize(
    ("family", "schema"), [("flowsheet", flowsheet_json.schema), ("problem", ProblemFile.model_json_schema)]
)
def test_the_stored_files_use_every_key(family, schema):
    described = schema()
    keys = {key for record in (described, *described["$defs"].values()) for key in record["properties"]}
    assert keys <= {key for path in STORED.glob(f"{family}-*.json") for key in keys_in(json.loads(path.read_bytes()))}


def test_a_version_1_flowsheet_means_what_it_did():
    flowsheet = read_file(STORED / "flowsheet-1.json")
    assert flowsheet.stream["hot feed"].mole_fractions == {"water": 0.8, "ethanol": 0.2}
    assert (flowsheet.stream["hot feed"].mass_flow_kg_s, flowsheet.stream["hot feed"].pressure_bar) == (2.362, 1.5)
    assert (flowsheet.unit["H-1"].duty_kW, flowsheet.unit["T-1"].reboiler.duty_kW) == (200, 2500)
    assert (flowsheet.unit["R-1"].heat_added_kW, flowsheet.packages[1].interactions) == (None, ())


def test_a_version_1_flowsheets_flashes_mean_what_they_did():
    analysis = flowpinch.analyse(STORED / "flowsheet-1-flashes.json")
    # 1200 kJ/kg back from 1400 is 200 kJ/kg, and so 50 °C.
    assert analysis.duties[0].curve.points == ((0, 50), (pytest.approx(400), 100), (2400, 100))
    assert [(load.name, load.duty) for load in analysis.economics.loads if load.duty] == [
        ("steam", pytest.approx(2400))
    ]


def test_a_version_1_problem_means_what_it_did():
    problem = read_file(STORED / "problem-1.json")
    assert (problem.name, problem.dt_min, problem.costs) == ("Unité 1", 12.5, CostLaw(8000, 600, 0.8, 0.25))
    assert [(s.supply, s.target, s.duty) for s in problem.streams] == [(160, 40, 1200), (20, 100, 1000)]
    assert problem.utilities[0] == Utility("steam", "hot", 180, 180, price=90, film_coefficient=5, dt_contribution=2.5)
    assert problem.network.exchangers[0] == Exchanger("E-1", "product", "feed", 600, loss=10, area=35, unit="E-101")
