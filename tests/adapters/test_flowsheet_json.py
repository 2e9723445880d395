from __future__ import annotations

import json
import re
from math import inf, nan

import pydantic
import pytest
from packaging.version import Version
from pytest import approx

from flowpinch.adapters import flowsheet_json, json_text
from flowpinch.adapters.flowsheet_json import FLAGS
from flowpinch.adapters.reading import read_file
from flowpinch.model.flowsheet import Flowsheet
from tests.adapters.helpers import ROOT, STORED, refusal

FEED = {"name": "feed", "temperature_C": 20, "mass_flow_kg_s": 2, "mole_fractions": {"water": 1}}
HEATER = {"name": "H-1", "type": "heater", "inlets": ["feed"], "outlets": ["warm"]}


def document(feed=None, warm=None, heater=None, **top):
    return {
        "format": "flowpinch-flowsheet/1",
        "streams": [FEED | (feed or {}), {"name": "warm", "temperature_C": 80} | (warm or {})],
        "units": [HEATER | (heater or {})],
    } | top


def nrtl(*compounds):
    return [{"name": "p", "model": "nrtl", "interactions": [{"compounds": compounds}]}]


@pytest.mark.parametrize(
    ("faulty", "words"),
    [
        (document(feed={"temperature_C": nan}), 'streams[0] "feed": temperature_C is NaN'),
        (document(feed={"mass_flow_kg_s": inf}), "mass_flow_kg_s is Infinity"),
        (document(feed={"temperature_C": -300}), "It must be above -273.15."),
        (document(feed={"temperature_C": True}), "temperature_C can't be true"),
        (document(feed={"temperature_C": "20,5"}), "Give a number, with a decimal point"),
        (document(feed={"presure_bar": 1}), 'presure_bar is not a known key. Did you mean "pressure_bar"?'),
        (document(heater={"duty": 1}), 'units[0] "H-1": duty is not a known key. Did you mean "duty_kW"?'),
        (document(heater={"type": "column", "condenser": {"duty": 1}}), "condenser.duty is not a known key. Did you"),
        (document(findings=[{"cod": "a"}]), 'findings[0].cod is not a known key. Did you mean "code"?'),
        (document(heater={"type": "Heatr"}), 'type "Heatr" is not known. Did you mean "heater"?'),
        (document(heater={"inlets": "feed"}), 'inlets is "feed". Give a list'),
        (document(heater={"inlets": ["feed", "warm"]}), "inlets has 2 entries. Give at most 1."),
        (document(heater={"inlets": ["fed"]}), '"fed", which is not among the streams. Did you mean "feed"?'),
        (document(heater={"outlets": ["feed"]}), "both an inlet and an outlet"),
        (document(units=[HEATER, HEATER | {"name": "H-2"}]), '"H-2": the stream "feed" already enters "H-1"'),
        (document(units=[HEATER, HEATER | {"name": "H-2"}]), '"H-2": the stream "warm" already leaves "H-1"'),
        (document(warm={"name": "feed"}), 'streams[1] "feed": streams[0] has the same name'),
        (document(feed={"package": "steam"}), "not among the packages"),
        (document(packages=nrtl("water", "ethanol")), '"ethanol", which is not among the compounds'),
        (document(energy_links=[{"ports": [{"unit": "H-1"}, {"unit": "C-1"}]}]), "not among the units"),
        (document(energy_links=[{"ports": [{"unit": "H-1"}, {"unit": "H-1"}]}]), "repeats energy_links[0].ports[0]"),
        (document(energy_links=[{"ports": [{"unit": "H-1", "part": "reboiler"}, {"unit": "H-1"}]}]), "no such duty"),
        (document(heater={"type": "column", "reboiler": {"product": "feed"}}), "not among the column's outlets"),
        (document(feed={"mass_fractions": {"water": 1}}), "both mole_fractions and mass_fractions"),
        (document(feed={"mole_fractions": {"water": 0.6}}), "mole_fractions add up to 0.6"),
        (document(compounds=[{"name": "Water"}]), '"water", which is "Water" elsewhere'),
        (document(warm={"mass_flow_kg_s": 3}), '"feed" brings 2 kg/s and "warm" takes 3'),
        (document(warm={"mole_fractions": {"ethanol": 1}}), 'water is 100.0% of "feed" and 0.0% of "warm"'),
        (
            document(feed={"molar_flow_mol_s": 1000}, compounds=[{"name": "water", "molar_mass_g_mol": 18}]),
            "to 18 kg/s",
        ),
        (document(heater={"curve": [[0, 20], [9, 50], [5, 80]]}), "curve[2] runs backwards"),
        (document(heater={"curve": [[20, 0], [80, 500]]}), "Each point is [kW, °C]"),
        (document(heater={"curve": [[0, 20], [500, 90]]}), 'curve ends at 90.0 °C, but "warm" is at 80.0 °C'),
        (document(heater={"curve": [[0, 20], [500, 80]], "duty_kW": 400}), "ends at 500 kW, but duty_kW is 400"),
        (document(heater={"type": "cooler", "duty_kW": 500}), "cools its stream, but that goes from 20.0 °C to 80.0"),
        (document(heater={"duty_kW": -500}), "Give a positive duty"),
        (document(heater={"solved": False}), "never solved"),
        ({"format": "flowpinch-flowsheet/1", "units": []}, "streams is missing"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_named_with_its_place(faulty, words):
    assert words in refusal(flowsheet_json.read, faulty)


def test_faults_of_every_kind_come_at_once():
    faulty = document(feed={"temperature_C": nan}, warm={"mole_fractions": {"water": 0.5}}, heater={"inlets": ["fed"]})
    text = json.dumps(faulty).replace('"type"', '"type": "cooler", "type"')
    message = refusal(flowsheet_json.read, json_text.load(text))
    assert message.startswith("4 faults")
    assert 'units[0] "H-1": type is given twice' in message


def test_percentages_become_fractions():
    flowsheet = flowsheet_json.read(document(feed={"mole_fractions": {"water": 66.6, "ethanol": 33.3}}))
    assert flowsheet.stream["warm"].mole_fractions == approx({"water": 2 / 3, "ethanol": 1 / 3})


@pytest.mark.parametrize("heat", [{"duty_kW": 500}, {"curve": [[0, 20], [500, 80]]}])
def test_a_heater_needs_no_composition_or_flow(heat):
    streams = [{"name": "feed", "temperature_C": 20}, {"name": "warm", "temperature_C": 80}]
    assert flowsheet_json.read(document(heater=heat, streams=streams)).stream["feed"].mole_fractions is None


def test_a_vaporiser_may_cool_as_its_pressure_falls():
    falling = document({"temperature_C": 100, "pressure_bar": 1}, {"pressure_bar": 0.47}, {"duty_kW": 500})
    assert flowsheet_json.read(falling).unit["H-1"].duty_kW == 500


def test_a_flowsheet_with_no_name_takes_the_files():
    assert flowsheet_json.read(document(name=None), "plant").name == "plant"


def test_numbers_serve_as_names():
    numbered = document({"name": 1}, {"name": 2}, {"inlets": [1], "outlets": [2]})
    assert flowsheet_json.read(numbered).stream["2"].mass_flow_kg_s == 2


def test_what_is_written_reads_back_equal():
    flowsheet = read_file(STORED / "flowsheet-1.json")
    assert flowsheet_json.read(json.loads(flowsheet_json.write(flowsheet)), "another name") == flowsheet


def test_defaults_are_left_out_but_not_what_only_looks_like_one():
    packages = [{"name": "none", "model": "srk", "interactions": []}, {"name": "databank", "model": "srk"}]
    reactor = {"type": "reactor", "heat_added_kW": None}
    written = json.loads(flowsheet_json.write(flowsheet_json.read(document(heater=reactor, packages=packages))))
    assert (written["packages"], written["units"]) == (packages, [HEATER | reactor])


def test_a_copy_of_a_flowsheet_looks_up_its_own_streams():
    flowsheet = flowsheet_json.read(document())
    assert "warm" in flowsheet.stream
    assert "warm" not in flowsheet.model_copy(update={"streams": flowsheet.streams[:1]}).stream


def test_true_and_false_are_allowed_at_every_key_that_takes_them():
    records = (described := Flowsheet.model_json_schema()), *described["$defs"].values()
    assert {key for r in records for key, field in r["properties"].items() if field.get("type") == "boolean"} == FLAGS


@pytest.mark.skipif(Version(pydantic.VERSION) < Version("2.14"), reason="an older pydantic words a schema otherwise")
def test_the_published_schema_is_the_one_in_use():
    published = json.loads((ROOT / "docs" / "flowsheet.schema.json").read_text(encoding="utf-8"))
    assert published == flowsheet_json.schema(), "Write json_text.dump(flowsheet_json.schema()) to that file."


def test_the_examples_in_the_docs_load(tmp_path):
    page = (ROOT / "docs" / "formats.md").read_text(encoding="utf-8")
    loaded = []
    for example in re.findall(r"```json\n(.*?)```", page, re.DOTALL):
        (path := tmp_path / "example.json").write_text(example, encoding="utf-8")
        loaded.append(read_file(path))
    flowsheet, problem = loaded
    assert flowsheet.stream["hot feed"].mass_flow_kg_s == flowsheet.stream["feed"].mass_flow_kg_s
    assert problem.network is not None
