"""Multi-stream exchangers: one unit, whose heat passes straight down between its composite curves."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import flowpinch
from flowpinch.model.curve import Curve
from flowpinch.model.errors import InputError
from flowpinch.report.conversion import problem_text
from tests.builders.flowsheet import Sheet, findings, penalties, with_a_pinch_at_100


def cold_box(sheet=None, **keys):
    """A gives 1,000 kW from 150 to 50 °C. B takes 400 from 20 to 60, and C takes 600 from 60 to 120."""
    sheet = sheet or Sheet()
    for name, temperature in (("A", 150), ("B", 20), ("C", 60)):
        sheet.feed(name, temperature, cp=10)
    sheet.multistream("M", ("A", "A2", 50), ("B", "B2", 60), ("C", "C2", 120), **keys)
    return sheet


def matches(analysis):
    return [(e.zone, e.hot, e.cold, round(e.duty, 6)) for e in analysis.as_built.network.exchangers if e.tag == "M"]


def test_it_is_cut_into_zones_where_a_stream_enters():
    analysis = cold_box().analyse()
    assert matches(analysis) == [(1, "A (M)", "C (M)", 600), (2, "A (M)", "B (M)", 400)]
    assert (analysis.existing.hot_utility, analysis.existing.cold_utility) == (0, 0)


def test_it_is_rated_as_one_unit():
    (rated,) = cold_box().analyse().economics.existing.exchangers
    assert (rated.name, rated.duty, rated.closest_approach) == ("M", pytest.approx(1000), pytest.approx(30))


def test_its_penalty_is_the_heat_that_all_its_streams_take_across_the_pinch():
    """A gives 450 kW above 105 °C, and only C takes any above 95: 250 kW."""
    assert penalties(cold_box(with_a_pinch_at_100(Sheet())).analyse()) == {("M", "cross-pinch"): 200}


def test_a_cross_between_its_composites_is_one_error():
    sheet = Sheet()
    for name, temperature, cp in (("A", 150, 10), ("B", 20, 5), ("C", 110, 30)):
        sheet.feed(name, temperature, cp)
    sheet.multistream("M", ("A", "A2", 50), ("B", "B2", 40), ("C", "C2", 140))
    (cross,) = findings(sheet.analyse(), "temperature-cross")
    assert (cross.subject, cross.heat_kW) == ("M", pytest.approx(500)) and "by 50.0 K inside" in cross.message


def test_sides_that_do_not_balance_are_a_finding_unless_the_loss_is_declared():
    def leaking(**keys):
        sheet = cold_box(**keys)
        sheet.onward("C", "C2", 130)
        return [finding.heat_kW for finding in findings(sheet.analyse(), "unbalanced")]

    assert (leaking(), leaking(heat_loss_kW=-100)) == (pytest.approx([100]), [])


def test_the_one_duty_that_is_left_out_is_what_balances_the_rest():
    sheet = Sheet()
    for name, temperature in (("A", 150), ("B", 20), ("C", 60)):
        sheet.stream(name, temperature)
    sheet.multistream("M", ("A", "A2", 50), ("B", "B2", 60), ("C", "C2", 120), heat_added_kW=[None, 400, 600])
    assert [duty.heat_added for duty in sheet.analyse().duties] == [-1000, 400, 600]


def test_its_curves_are_fitted_to_the_simulators_composites():
    sheet = Sheet()
    for name, temperature, cp in (("A", 150, 10), ("B", 20, 5), ("C", 20, 15)):
        sheet.feed(name, temperature, cp)
    composites = {
        "hot_composite": [[0, 150], [200, 110], [1000, 50]],
        "cold_composite": [[0, 20], [500, 60], [1000, 70]],
    }
    sheet.multistream("M", ("A", "A2", 50), ("B", "B2", 70), ("C", "C2", 70), **composites)
    hot, *colds = (duty.curve for duty in sheet.analyse().duties)
    assert hot.points == ((0, 150), (200, 110), (1000, 50))
    assert Curve.in_parallel(colds, "cold").points == ((0, 20), (500, 60), (1000, 70))


def test_a_utility_stream_in_it_leaves_the_process_streams_their_own_zones():
    sheet = cold_box()
    analysis = sheet.analyse(study={"duties": {"M cold side B": {"use": "utility"}}})
    assert matches(analysis) == [(1, "A (M)", "C (M)", 600), (2, "A (M)", "cold utility", 400)]
    assert analysis.regions.sides["M zone 2, A", "hot"].inlet == pytest.approx(90)


def test_no_project_changes_it():
    sheet = cold_box(with_a_pinch_at_100(Sheet()))
    sheet.hot("spare", 190, 120, cp=10)
    retrofit = sheet.analyse().projects()
    assert retrofit.projects and [each.subject for each in retrofit.findings if each.code == "held"] == ["M"]
    for project in (*retrofit.to_dict()["projects"], retrofit.to_dict()["redesign"]):
        assert [e["duty_kW"] for e in project["exchangers"] if e["name"].startswith("M zone")] == pytest.approx(
            [600, 400]
        )


def test_the_grid_diagram_draws_it_once_with_a_square_on_each_stream(tmp_path):
    cold_box(with_a_pinch_at_100(Sheet())).analyse().write_figure("grid", tmp_path / "grid.svg")
    drawn = (tmp_path / "grid.svg").read_text(encoding="utf-8")
    assert len(re.findall(r'<rect[^>]*class="side offender"', drawn)) == 3
    assert (drawn.count(">+200 kW<"), "zone" in drawn, "Multi-stream exchanger" in drawn) == (1, False, True)


def test_its_zones_survive_as_a_problem(tmp_path):
    analysis = cold_box().analyse()
    (tmp_path / "problem.json").write_text(problem_text(analysis), encoding="utf-8")
    assert matches(flowpinch.analyse(tmp_path / "problem.json")) == matches(analysis)


def test_a_list_of_the_wrong_length_is_refused():
    with pytest.raises(InputError, match="it has 3 inlets, but heat_added_kW lists 2"):
        cold_box(heat_added_kW=[1, -1]).analyse()


SIDES = st.lists(st.tuples(st.integers(0, 100), st.integers(1, 100), st.integers(1, 30)), min_size=1, max_size=4)


@given(SIDES, SIDES)
def test_its_matches_use_every_duty_up_and_are_feasible_where_its_composites_are(hots, colds):
    sheet, scale = Sheet(), sum(span * cp for _, span, cp in hots) / sum(span * cp for _, span, cp in colds)
    sides = [
        (sheet.feed(f"H{n}", 90 + low + span, cp), f"H{n} out", 90 + low) for n, (low, span, cp) in enumerate(hots)
    ]
    sides += [
        (sheet.feed(f"C{n}", low, cp * scale), f"C{n} out", low + span) for n, (low, span, cp) in enumerate(colds)
    ]
    sheet.multistream("M", *sides)
    analysis = sheet.analyse(dt_min=1)
    assert (analysis.existing.hot_utility, analysis.existing.cold_utility) == (0, 0)
    if not findings(analysis, "temperature-cross") and not findings(analysis, "close-approach"):
        assert analysis.economics.existing.exchangers[0].closest_approach > 0
