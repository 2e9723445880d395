import pytest

from flowpinch import InputError
from tests.builders.flowsheet import Sheet, findings, penalties


def linked(cold_cp):
    sheet = Sheet()
    sheet.hot("product", 150, 50, cp=10)
    sheet.cold("feed", 20, 70, cp=cold_cp)
    sheet.link("product cooler", "feed heater")
    return sheet


def test_a_cooler_wired_to_a_heater_uses_no_utility():
    existing = linked(cold_cp=20).analyse().existing
    assert (existing.hot_utility, existing.cold_utility) == (0, 0)


def test_what_a_link_does_not_cover_is_utility_with_a_finding():
    analysis = linked(cold_cp=30).analyse()
    assert (analysis.existing.hot_utility, analysis.existing.cold_utility) == pytest.approx((500, 0))
    assert [finding.subject for finding in findings(analysis, "unbalanced")] == ["feed heater"]


def test_several_coolers_can_feed_one_heater():
    sheet = linked(cold_cp=30)
    sheet.hot("gas", 130, 80, cp=10)
    sheet.top_level["energy_links"][0]["ports"].append({"unit": "gas cooler"})
    analysis = sheet.analyse()
    assert (analysis.existing.hot_utility, analysis.existing.cold_utility) == (0, 0)
    assert sorted(exchanger.duty for exchanger in analysis.problem.network.exchangers) == pytest.approx([500, 1000])


def test_a_link_can_cross_the_pinch():
    sheet = linked(cold_cp=20)
    sheet.cold("reboiler", 100, 140, cp=30)
    sheet.hot("condenser", 110, 40, cp=30)
    # The pinch is at 110 °C hot. The product has 40 K × 10 kW/K above it, and the feed lies wholly below.
    assert penalties(sheet.analyse()) == {("product cooler", "cross-pinch"): 400}


def test_two_heaters_on_one_energy_stream_are_no_match():
    sheet = Sheet()
    sheet.cold("a", 20, 70, cp=10)
    sheet.cold("b", 20, 70, cp=10)
    sheet.link("a heater", "b heater")
    assert sheet.analyse().existing.hot_utility == pytest.approx(1000)


def unlinked(cold_cp=20, heated_to=70):
    sheet = Sheet()
    sheet.hot("product", 150, 50, cp=10)
    sheet.cold("feed", heated_to - 50, heated_to, cp=cold_cp)
    return sheet


def test_equal_and_opposite_duties_are_a_probable_link():
    analysis = unlinked().analyse()
    assert [finding.subject for finding in findings(analysis, "probable-link")] == ["product cooler"]
    assert analysis.verdict.firm_saving == 0
    assert [(c.cause, c.heat) for c in analysis.verdict.conditional] == [("probable-link", pytest.approx(1000))]


@pytest.mark.parametrize("sheet", [unlinked(cold_cp=20.1), unlinked(heated_to=160)], ids=["unequal", "too cold"])
def test_duties_that_could_not_be_one_exchanger_are_no_probable_link(sheet):
    assert not findings(sheet.analyse(), "probable-link")


@pytest.mark.parametrize(("partners", "heating"), [(["feed heater"], 0), ([], 1000)])
def test_the_study_says_whether_two_duties_are_one_exchanger(partners, heating):
    for sheet in (unlinked(), linked(cold_cp=20)):
        analysis = sheet.analyse(study={"duties": {"product cooler": {"partners": partners}}})
        assert analysis.existing.hot_utility == analysis.verdict.firm_saving == pytest.approx(heating)
        assert not findings(analysis, "probable-link")


@pytest.mark.parametrize(("partner", "fault"), [("feed heatre", "Did you mean"), ("product cooler", "hot too")])
def test_a_partner_that_cannot_serve_is_refused(partner, fault):
    with pytest.raises(InputError, match=fault):
        unlinked().analyse(study={"duties": {"product cooler": {"partners": [partner]}}})
