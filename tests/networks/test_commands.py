import json

import pytest
from pytest import approx

from flowsheets import make

PLANT = make.FOLDER / "two-reactors.json"


@pytest.fixture
def cheap(tmp_path_factory):
    """A study under which the plant's small saving pays."""
    path = tmp_path_factory.mktemp("study") / "cheap.toml"
    path.write_text('format = "flowpinch-study/1"\ncosts = {fixed = 100, coefficient = 10}', encoding="utf-8")
    return path


def test_retrofit_finds_the_240_kilowatts_that_cross_the_pinch(run, cheap):
    outcome = run("retrofit", PLANT, "--study", cheap, "--json")
    found = json.loads(outcome.out, parse_constant=pytest.fail)
    assert (outcome.status, found["format"]) == (0, "flowpinch-retrofit/1")
    assert found["existing"]["hot_utility_kW"] == approx(1200)
    assert min(project["hot_utility_kW"] for project in found["projects"]) == approx(960)


def test_the_retrofit_report_draws_each_project_before_and_after(run, tmp_path):
    outcome = run("retrofit", PLANT, "--report", tmp_path / "r.html", "--units", "us")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "MMBtu/h" in outcome.out
    assert " kW" not in outcome.out
    assert page.count('aria-label="Before"') == page.count('aria-label="After"') == page.count('class="steps"') > 0
    assert page.count('aria-label="Saving against investment"') >= 1


def test_a_design_is_saved_drawn_and_analysed_again(run, result_of, tmp_path):
    outcome = run("design", PLANT, "-o", tmp_path / "d.json", "--grid", tmp_path / "g.svg")
    assert "Heating 960 kW, against a target of 960 kW" in outcome.out
    assert result_of(tmp_path / "d.json")["existing"]["hot_utility_kW"] == approx(960)
    assert (tmp_path / "g.svg").read_text(encoding="utf-8").startswith("<svg")


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (("retrofit", "--emat", "-3"), "The exchanger approach"),
        (("retrofit", "--choice", "2"), 'no project "2"'),
        (("retrofit", "--choice", "99", "-o", "p.json"), "Choose from redesign"),
        (("design", "--choice", "99", "-o", "d.json"), "no step 99"),
        (("design", "--grid", "g.pdf"), ".svg or .png"),
        (("design", "-o", PLANT), "input"),
    ],
)
def test_a_slip_gets_a_remedy_and_writes_nothing(run, tmp_path, monkeypatch, arguments, remedy):
    monkeypatch.chdir(tmp_path)
    outcome = run(arguments[0], PLANT, *arguments[1:])
    assert (outcome.status, list(tmp_path.iterdir())) == (2, [])
    assert remedy in outcome.err


def test_an_unknown_tag_among_the_forbidden_matches_is_named(run, tmp_path):
    study = tmp_path / "s.toml"
    study.write_text('format = "flowpinch-study/1"\n[network]\nforbid = [["E-1", "nothing"]]', encoding="utf-8")
    outcome = run("design", PLANT, "--study", study)
    assert outcome.status == 2
    assert 'network.forbid, pair 1: no stream has the name or tag "nothing"' in " ".join(outcome.err.split())
