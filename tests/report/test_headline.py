"""The same verdict leads every output."""

import csv
import re
from pathlib import Path

import pytest
from lxml import html
from openpyxl import load_workbook

from tests.review.test_verdict import plant, with_a_reactor, with_an_unknown_unit

FIRM, CONDITIONAL = "The firm saving is 400 kW (40%) of the heating.", "300 kW and 59,600 USD a year"
ANSWER = '"R cooling".recoverable = true'


@pytest.fixture
def doubtful(tmp_path):
    return with_a_reactor(plant(), -300).save(tmp_path / "plant.json")


def in_order(text, *phrases):
    places = [" ".join(text.split()).index(phrase) for phrase in phrases]
    return places == sorted(places)


@pytest.mark.parametrize("command", ["analyse", "costs", "retrofit", "design", "columns", "heatpump", "engines"])
def test_the_verdict_leads_each_screen(run, doubtful, tmp_path, command):
    out = run(command, doubtful).out
    assert out.splitlines()[2] == "Verdict: check. Part of the saving depends on your answers."
    assert in_order(out, FIRM, CONDITIONAL, ANSWER)
    out = run(command, with_an_unknown_unit(300).save(tmp_path / "broken.json")).out
    assert out.splitlines()[2] == "Verdict: unreliable. Do not rely on these figures yet."
    assert "X" in out.splitlines()[3] and "It is worth" not in out


def test_a_sound_plant_has_a_short_verdict(run, tmp_path):
    verdict = run("analyse", plant().save(tmp_path / "plant.json")).out.split("\n\n")[1]
    assert verdict.splitlines()[:2] == ["Verdict: sound.", f"  {FIRM}"] and len(verdict.splitlines()) == 3


def test_the_manual_shows_what_the_screen_does(run, doubtful):
    [example] = re.findall(r"```\n(.*?)```", (Path(__file__).parents[2] / "docs/verdict.md").read_text("utf-8"), re.S)
    assert example in run("analyse", doubtful).out


def test_a_small_question_waits_for_all(run, tmp_path):
    path = with_a_reactor(plant(), -3).save(tmp_path / "plant.json")
    assert "--all adds 1 question" in run("analyse", path).out
    assert ANSWER in run("analyse", path, "--all").out


def test_the_verdict_leads_the_page_and_the_workbook(run, doubtful, tmp_path):
    run("analyse", doubtful, "--report", tmp_path / "a.html", "--xlsx", tmp_path / "a.xlsx")
    page = " ".join(html.parse(tmp_path / "a.html").find(".//main").itertext())
    sheet = " ".join(str(cell) for row in load_workbook(tmp_path / "a.xlsx")["Summary"].values for cell in row)
    for text in (page, sheet):
        assert in_order(text, "Verdict: check", FIRM, CONDITIONAL, ANSWER, "Heating")


def test_a_batch_and_a_site_give_each_plants_verdict(run, doubtful, tmp_path):
    assert re.search(r"check +400 +300 +Can the heat", run("site", doubtful).out)
    assert "Verdicts: 1 check." in run("batch", doubtful, "--out", tmp_path / "out").out
    with (tmp_path / "out" / "summary.csv").open(encoding="utf-8-sig") as file:
        [row] = csv.DictReader(file)
    assert (row["grade"], float(row["firm_saving_kW"]), float(row["conditional_saving_kW"])) == ("check", 400, 300)
    assert "reactor R" in row["settle_first"]


def test_init_asks_the_question_with_a_line_for_each_answer(run, result_of, doubtful, tmp_path):
    run("init", doubtful, "-o", study := tmp_path / "study.toml")
    study.write_text(study.read_text("utf-8").replace(f"## {ANSWER}", ANSWER), "utf-8")
    assert result_of(doubtful, "--study", study)["verdict"]["firm_saving_kW"] == pytest.approx(700)
