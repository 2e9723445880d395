import copy
import json
import pickle
import re
import sys
from pathlib import Path

import pytest
from lxml import html
from openpyxl import load_workbook

from flowpinch.model.quantities import (
    TENTHS,
    bar,
    celsius,
    kelvins,
    kg_per_kwh,
    kg_per_s,
    kilowatts,
    kilowatts_of_power,
    kj_per_kg,
    kw_per_m2k,
    say,
    square_metres,
    tonnes,
    tonnes_per_h,
)
from flowpinch.model.wording import some_of
from flowpinch.report.display import Display

EXAMPLES = Path(__file__).parents[2] / "flowsheets"
TWO_REACTORS, DEMO = EXAMPLES / "two-reactors.json", EXAMPLES / "benzene-plant.json"


def scaled(folder, factor, name="feed"):
    """Above the pinch, the feed needs 2 × 30 kW more than the product gives."""
    streams = [
        {"name": name, "kind": "cold", "supply_C": 20, "target_C": 120, "duty_kW": 200 * factor},
        {"name": "product", "kind": "hot", "supply_C": 100, "target_C": 20, "duty_kW": 240 * factor},
    ]
    path = folder / "plant.json"
    path.write_text(json.dumps({"format": "flowpinch-problem/1", "name": "Plant", "dt_min_K": 10, "streams": streams}))
    return path


# The factors are those of NIST Special Publication 811, appendix B.
@pytest.mark.parametrize(
    ("sentence", "in_si_units", "in_us_units"),
    [
        (say("{} at {}", kilowatts(1000), celsius(-40)), "1,000 kW at -40.0 °C", "3.412 MMBtu/h at -40.0 °F"),
        ("They cross by " + kelvins(5.0, TENTHS), "They cross by 5.0 K", "They cross by 9.0 °F"),
        (square_metres(100), "100 m²", "1,080 ft²"),
        (some_of([celsius(250, bare=True), celsius(150)]), "250.0 and 150.0 °C", "482.0 and 302.0 °F"),
        ("E-101, 102 and " + celsius(100), "E-101, 102 and 100.0 °C", "E-101, 102 and 212.0 °F"),
        (say("{} to {}", "oil at 100 °C", celsius(100)), "oil at 100 °C to 100.0 °C", "oil at 100 °C to 212.0 °F"),
        (kw_per_m2k(2), "2 kW/m²K", "352.2 Btu/(h ft² °F)"),
        (kilowatts_of_power(745.7), "745.7 kW", "1,000 hp"),
        (bar(1.01325), "1.01 bar", "14.7 psia"),
        (kg_per_s(1), "1 kg/s", "7,937 lb/h"),
        (tonnes_per_h(10), "10 t/h", "22 klb/h"),
        (kj_per_kg(2326), "2,326 kJ/kg", "1,000 Btu/lb"),
        (tonnes(907.2), "907 t", "1,000 short tons"),
        (kg_per_kwh(0.4), "0.4 kg/kWh", "258 lb/MMBtu"),
    ],
)
def test_a_sentence_is_converted_but_for_the_names_in_it(sentence, in_si_units, in_us_units):
    assert sentence == Display.of("si", 1000).text(sentence) == in_si_units
    assert Display.of("us", 1000).text(sentence) == in_us_units


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda sentence: pickle.loads(pickle.dumps(sentence))])
def test_a_copy_of_a_sentence_keeps_its_quantities(copied):
    assert Display.of("us", 1000).text(copied("It is at " + celsius(100))) == "It is at 212.0 °F"


def test_braces_in_a_tag_are_not_a_template():
    assert say("{} takes {}", "{0.__class__} {}", kilowatts(1)) == "{0.__class__} {} takes 1 kW"


SI_UNIT = re.compile(r"kW\b|\bMW\b|°C|m²|\bK\b(?!-\d)|\bbar\b|\bkg\b|\bkJ\b|\bt/h|\d t\b")


def test_a_machines_assumed_capital_is_for_a_unit_of_the_displays_own(run):
    """A kW is 3,412 Btu/h, or 1.341 hp."""
    shown = " ".join(
        run(name, EXAMPLES / "ethanol-plant.json", "--units", "us").out for name in ("heatpump", "engines")
    )
    assert "234,000 USD per MMBtu/h of heat given" in " ".join(shown.split())
    assert "634 USD per hp of work" in " ".join(shown.split())


def without_settings(text):
    """A study's lines are in the study's units."""
    return re.sub(r'"[^"]*"\.\w+ = .*', "", text)


@pytest.mark.parametrize("name", ["benzene-plant.json", "ethanol-plant.json", "dairy-problem.json"])
def test_no_si_figure_is_left_in_a_us_report(run, tmp_path, name):
    page, book = tmp_path / "r.html", tmp_path / "r.xlsx"
    outcome = run("analyse", EXAMPLES / name, "--with", "all", "--report", page, "--xlsx", book, "--units", "us")
    assert outcome.status == 0
    assert not SI_UNIT.findall(without_settings("\n".join(html.parse(page).find(".//main").itertext())))
    cells = (cell for sheet in load_workbook(book) for row in sheet.values for cell in row if isinstance(cell, str))
    assert not SI_UNIT.findall(without_settings("\n".join(cells)))


@pytest.mark.parametrize(
    "command",
    [
        *(
            (name, "--all")
            for name in ("analyse", "costs", "review", "retrofit", "design", "columns", "engines", "site")
        ),
        ("explain",),
        ("explain", "E-101"),
    ],
)
def test_no_si_figure_is_left_on_a_us_screen(run, command):
    outcome = run(command[0], DEMO, *command[1:], "--units", "US")
    assert outcome.status == 0
    assert "MMBtu/h" in outcome.out
    assert not SI_UNIT.findall(without_settings(outcome.out))


@pytest.mark.parametrize(
    ("units", "factor", "unit", "heating", "pinch"),
    [
        ("si", 1, "kW", "60", "100.0 °C"),
        ("si", 1e-5, "W", "0.6", "100.0 °C"),
        ("si", 1e5, "MW", "6,000", "100.0 °C"),
        ("Kelvin", 1, "MW", "0.06", "373.1 K"),
        ("us", 1, "MMBtu/h", "0.2047", "212.0 °F"),
        ("us", 1e-3, "Btu/h", "204.7", "212.0 °F"),
    ],
)
def test_the_unit_of_heat_suits_the_size_of_the_plant(run, tmp_path, units, factor, unit, heating, pinch):
    shown = " ".join(run("analyse", scaled(tmp_path, factor), "--units", units).out.split())
    assert f"Energy {unit} Target Heating {heating} Cooling" in shown
    assert f"Pinch at {pinch} hot" in shown


def test_both_areas_of_a_retrofit_are_converted(run):
    assert "ft² would do" in " ".join(run("costs", DEMO, "--units", "us").out.split())


def test_a_name_that_holds_a_quantity_is_not_converted(run, tmp_path):
    assert "water at 20 °C" in run("analyse", scaled(tmp_path, 1, "water at 20 °C"), "--units", "us").out


@pytest.mark.parametrize("command", ["analyse", "costs", "explain", "review"])
def test_json_is_the_same_in_any_units(run, command):
    assert run(command, TWO_REACTORS, "--json", "--units", "us") == run(command, TWO_REACTORS, "--json")


def test_a_failed_gate_is_told_in_the_chosen_units(run):
    outcome = run("review", TWO_REACTORS, "--max-excess", "100", "--units", "kelvin")
    assert outcome.status == 1
    assert "0.24 MW over its target, and the limit is 0.1 MW" in outcome.out


def test_a_huge_plants_figures_are_whole_in_80_columns(run, tmp_path, monkeypatch):
    path = scaled(tmp_path, 1e5)
    figures = set(re.findall(r"\d[\d,.]*\d", run("costs", path, "--units", "us").out))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "80")
    narrow = re.sub(r"\x1b\[[\d;]*m", "", run("costs", path, "--units", "us").out)
    assert max(map(len, narrow.splitlines())) <= 80
    assert figures <= set(re.findall(r"\d[\d,.]*\d", narrow))
