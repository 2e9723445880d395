"""What is said about a design or a retrofit before it is built."""

from dataclasses import replace

import pytest

from flowpinch.networks.design import design_findings
from tests.builders.flowsheet import Sheet, findings
from tests.builders.problem import analysed, network, stream, utility
from tests.networks.cases import KEMP, LAW, STEAM_AND_WATER, feed_train


def one_match(cold_end=100, area=None, utilities=STEAM_AND_WATER, costs=LAW, heated_by="steam"):
    """Both streams have 10 kW/K. With U = 0.5 and an approach of 50 K, the match's 600 kW need 24 m²."""
    streams = [stream("product", 150, 50, 1000, h_kW_m2K=1), stream("feed", 40, 160, 1200, h_kW_m2K=1)]
    duty = 10 * (cold_end - 40)
    units = [("E", "product", "feed", duty, area), ("H", heated_by, "feed", 1200 - duty)]
    paths = {"product": ["E"], "feed": ["E", "H"]}
    if duty < 1000:
        units.append(("C", "product", "water", 1000 - duty))
        paths["product"].append("C")
    return analysed(streams, utilities=utilities, costs=costs, network=network(units, **paths))


def mixed_across_the_pinch():
    sheet = Sheet()
    sheet.mixer("M-1", [sheet.feed("hot", 160, cp=10), sheet.feed("cold", 20, cp=10)], "mixed")
    sheet.heater("H-1", "mixed", "product", 100)
    sheet.cold("still", 95, 195, cp=100)
    sheet.hot("vapour", 105, 45, cp=120)
    return sheet


def test_a_plain_design_and_a_plain_retrofit_have_nothing_to_say():
    assert list(analysed(KEMP, utilities=STEAM_AND_WATER).design().findings) == []
    assert list(one_match().projects().findings) == []


def test_a_flowsheet_with_no_duty_needs_no_design():
    sheet = Sheet()
    sheet.through("tank", "TK-1", sheet.feed("in", 20, cp=1), "out", 20)
    assert [finding.level for finding in findings(sheet.analyse().design(), "no-design")] == ["info"]


def test_a_design_that_undoes_a_mixer_says_that_the_process_must_change():
    (finding,) = findings(mixed_across_the_pinch().analyse().design(), "revised-streams")
    assert "M-1" in finding.message
    assert not findings(mixed_across_the_pinch().analyse(mixing="keep").design(), "revised-streams")


def test_a_design_above_its_target_says_by_how_much():
    """The design method does not miss so small a problem, so the plant as built stands in: 1,000 kW against 300."""
    analysis = feed_train()
    wasteful = replace(analysis.design(), rating=analysis.projects().existing)
    said = {finding.code: finding.message for finding in design_findings(wasteful, analysis)}
    assert said["above-target"] == "It needs 700 kW more heating than the target."


def test_a_design_that_heats_only_at_the_hot_end_is_dearer_than_its_target():
    """Cheaper steam could warm the feed first, and leave the product to heat it further up."""
    feed, product = stream("feed", 20, 220, 2000), stream("product", 200, 100, 1000)
    assert [finding.level for finding in findings(analysed([feed, product]).design(), "dearer-utilities")] == ["info"]
    assert not findings(analysed([feed, product], utilities=STEAM_AND_WATER).design(), "dearer-utilities")


def test_a_design_with_far_more_units_than_its_target_says_so():
    """Six units are over a quarter and two more than a target of three, but not of four."""
    design = analysed(KEMP).design()
    assert design.rating.units == 6

    def said(target):
        return [each.code for each in design_findings(replace(design, units_target=target), design.analysis)]

    assert said(3) == ["many-units"]
    assert said(4) == []


def test_a_match_that_is_closer_than_the_minimum_is_named():
    """The feed leaves at 140 °C, 10 K below the product's inlet."""
    assert "10.0 K, below the 15 K" in findings(one_match(140).projects(emat=15), "already-close")[0].message
    assert not findings(one_match(140).projects(), "already-close")


def test_a_forbidden_match_that_exists_keeps_its_duty():
    found = feed_train({"network": {"forbid": [["warm product", "feed"]]}}).projects()
    assert [finding.subject for finding in findings(found, "held")] == ["E2"]
    assert [project.rating.unit["E2"].duty for project in found.projects] == pytest.approx([200] * len(found.projects))


@pytest.mark.parametrize(("area", "doubted"), [(1, ["E"]), (2, []), (5000, []), (7000, ["E"])])
def test_a_stated_area_that_implies_an_impossible_coefficient_is_doubted(area, doubted):
    """The match needs 12 kW/K, so these areas imply 12, 6, 0.0024 and 0.0017 kW/(m² K)."""
    assert [finding.subject for finding in findings(one_match(area=area).projects(), "area-doubtful")] == doubted


def test_a_plant_at_its_target_has_no_redesign():
    found = one_match(140).projects()
    assert (found.redesign, [finding.level for finding in findings(found, "no-redesign")]) == (None, ["info"])


def test_it_is_said_when_no_project_repays_its_capital():
    """400 kW more is worth 84,000 a year, and any change here costs at least 2,000,000 a year."""
    found = one_match(costs=LAW | {"fixed": 1e7, "coefficient": 1e6}).projects()
    assert [finding.level for finding in findings(found, "none-pays")] == ["warning"]
    assert not found.projects


def test_projects_have_no_cost_where_no_utility_can_serve_the_heater():
    too_cold = [utility("steam", "hot", 120, price=200, h_kW_m2K=1), STEAM_AND_WATER[1]]
    found = one_match(utilities=too_cold, heated_by="hot utility").projects()
    assert [finding.level for finding in findings(found, "not-costed")] == ["warning"]
    assert found.projects[-1].net_saving is None


def test_a_retrofit_says_what_undoing_a_mixer_would_add():
    """Unmixed, the hot inlet gives 10 × (160 − 105) kW above the pinch, and needs no heating from 95 to 100 °C."""
    (finding,) = findings(mixed_across_the_pinch().analyse().projects(), "beyond-exchangers")
    assert finding.subject == "M-1"
    assert f"{10 * 55 + 10 * 5} kW" in finding.message
    assert not findings(mixed_across_the_pinch().analyse(mixing="keep").projects(), "beyond-exchangers")
