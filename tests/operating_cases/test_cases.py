"""A plant in two seasons, worked by hand.

Oil cools from 200 to 60 °C in C-1, and feed warms from 40 to 190 °C in H-1. Both have a CP of 10 kW/K for 5,000 hours
of summer, and of 20 kW/K for 3,000 hours of winter. At 20 K they could exchange 140 K's worth: 1,400 and 2,800 kW.
"""

import json

import pytest
from pytest import approx

import flowpinch
from tests.adapters.helpers import refusal

HEAD = "Tag,Hot stream,Hot in (°C),Hot out (°C),Cold stream,Cold in (°C),Cold out (°C),Duty (kW)\n"
STUDY = {
    "dt_min": 20,
    "utilities": {
        "Steam": {"type": "steam", "temperature": 240, "price": "30 /MWh"},
        "Water": {"type": "cooling water", "temperature": [20, 30], "price": "2 /MWh"},
    },
    "costs": {"fixed": 10_000, "coefficient": 100, "exponent": 1, "lifetime": 5, "interest": 0},
    "film_coefficients": {"other": 1.0},
}


def rows(cp):
    return [f"H-1,Steam,,,Feed,40,190,{150 * cp}", f"C-1,Oil,200,60,Water,,,{140 * cp}"]


@pytest.fixture
def seasons(tmp_path):
    lines = (f"{season},{row}\n" for season, cp in (("Summer,5000", 10), ("Winter,3000", 20)) for row in rows(cp))
    (tmp_path / "plant.csv").write_text(f"Season,Hours,{HEAD}" + "".join(lines), "utf-8")
    return tmp_path / "plant.csv"


@pytest.fixture
def files(tmp_path):
    def written(**cases):
        for name, lines in cases.items():
            (tmp_path / f"{name}.csv").write_text(HEAD + "\n".join(lines), "utf-8")
        return [tmp_path / f"{name}.csv" for name in cases]

    return written


def test_the_year_adds_up_the_cases_by_their_hours(seasons):
    found = flowpinch.cases(seasons, study=STUDY, projects=False)
    assert [(c.name, c.hours, c.analysis.targets.hot_utility) for c in found.cases] == [
        ("Summer", 5000, 100),
        ("Winter", 3000, 200),
    ]
    heating, cooling = 1.5 * 5000 + 3.0 * 3000, 1.4 * 5000 + 2.8 * 3000
    assert found.year[:4] == approx((heating, cooling, 1100, 0))
    assert (found.year.cost, found.year.firm_saving) == approx((30 * heating + 2 * cooling, 32 * cooling))
    assert sum(each.heat for each in found.offenders) == approx(cooling)
    assert all(each.in_every_case for each in found.offenders)


def test_a_project_is_sized_for_the_worst_case_and_valued_over_the_year(seasons):
    """U is 0.5 kW/m²K, and the difference is 20 K all along. Winter needs 2,800 / (0.5 × 20) = 280 m²."""
    best = flowpinch.cases(seasons, study=STUDY).projects[0]
    ((unit, case),) = best.purchases
    assert (case, unit.added_area, best.capital) == ("Winter", approx(280), approx(10_000 + 100 * 280))
    assert [(each.case, each.heating_saved) for each in best.ratings] == [
        ("Summer", approx(1400)),
        ("Winter", approx(2800)),
    ]
    saving = 32 * (1.4 * 5000 + 2.8 * 3000)
    assert best.money == approx((saving, 38_000, 5 * saving - 38_000))


def test_surface_that_is_bought_for_winter_does_more_in_summer(seasons):
    """A m² now costs 1,200 a year, and a kW saves 256. Of 30, 40 and 60 K, 40 K pays best: 2,400 kW on 120 m².

    In summer that UA of 60 kW/K gives an NTU of 6, so ε = 6/7 and it passes 6/7 × 10 × 160 kW, not 1,200.
    """
    study = STUDY | {"costs": STUDY["costs"] | {"coefficient": 6000}}
    best = flowpinch.cases(seasons, study=study).projects[0]
    assert best.purchases[0].rework.added_area == approx(120)
    assert [each.heating_saved for each in best.ratings] == approx([6 / 7 * 1600, 2400])


def test_a_project_idles_where_its_stream_does_not_run(files):
    paths = files(running=rows(10), standby=rows(10)[:1])
    best = flowpinch.cases(paths, hours=[6000, 2000], study=STUDY).projects[0]
    assert [each.saving.cost for each in best.ratings] == approx([32 * 1.4 * 6000, 0])


def test_a_project_that_would_pay_all_year_does_not_in_a_week(files):
    found = flowpinch.cases(files(running=rows(10), standby=rows(10)[:1]), hours=[50, 7000], study=STUDY)
    assert (len(found.projects), "none-pays" in [each.code for each in found.findings]) == (0, True)


def test_hours_come_from_the_option_or_the_study_or_the_table(seasons, files):
    def hours(*arguments, **options):
        return [case.hours for case in flowpinch.cases(*arguments, projects=False, **options).cases]

    assert hours(
        seasons, study={"cases": {"summer": {"hours": 10}, "winter": {"hours": 20}}}, hours={"Winter": 30}
    ) == [10, 30]
    paths = files(a=rows(10), b=[row.replace("Feed", "Milk").replace("Oil", "Tar") for row in rows(20)])
    assert hours(paths) == [4000, 4000]
    assert {"cases-hours", "cases-differ"} <= {each.code for each in flowpinch.cases(paths, projects=False).findings}
    assert '--hours "b=4000"' in refusal(lambda: hours(paths, hours={"a": 100}))
    assert "more than a year" in refusal(lambda: hours(paths, hours=[5000, 5000]))
    assert 'Did you mean "Winter"' in refusal(lambda: hours(seasons, hours={"wintr": 1}))


def test_the_command_prints_json_and_writes_a_page_and_a_workbook(run, seasons, tmp_path):
    outputs = "--report", tmp_path / "r.html", "--xlsx", tmp_path / "r.xlsx"
    outcome = run("cases", seasons, "--hours", "summer=4000", "--json", *outputs)
    document = json.loads(outcome.out)
    assert [(case["hours"], case["result"]["existing"]["hot_utility_kW"]) for case in document["cases"]] == [
        (4000, 1500),
        (3000, 3000),
    ]
    assert document["projects"][0]["rework"][0]["sized_for"] == "Winter"
    assert "Projects for the year" in (tmp_path / "r.html").read_text("utf-8")


def test_other_commands_name_the_column_and_ask_for_a_case(run, result_of, seasons):
    outcome = run("retrofit", seasons)
    assert (outcome.status, '"Season"' in outcome.err, '--case "Summer"' in outcome.err) == (2, True, True)
    assert result_of(seasons, "--case", "winter")["existing"]["hot_utility_kW"] == 3000
