"""Where a reactor's and a reboiler's heat lies. Liquid water has 84.0 kJ/kg at 20 °C and 335.1 at 80 °C."""

import pytest
from pytest import approx

from flowpinch import InputError
from tests.builders.flowsheet import Sheet
from tests.extract.test_columns import bubble, column, stage

PREHEAT = 335.1 - 84.0


def reactor(heat, fed_at=20, leaves_at=80):
    sheet = Sheet()
    sheet.unit("reactor", "R", [sheet.water("in", fed_at)], [sheet.water("out", leaves_at)], heat_added_kW=heat)
    return sheet


def stream_of(analysis, tag):
    [stream] = analysis.streams_called(tag)
    return stream


def analysed(sheet, **decisions):
    """The reactors here hold only water, so no heat of formation explains their duties."""
    return sheet.analyse(study={"duties": {"R": {"confirmed": True, **decisions}}})


def test_the_part_of_a_duty_that_warms_the_feed_runs_from_the_feeds_temperature():
    analysis = analysed(reactor(400))
    *_, boiling_starts, end = stream_of(analysis, "R").segments.points
    assert stream_of(analysis, "R").supply == approx(20, abs=1)
    assert (*boiling_starts, *end) == approx((PREHEAT, 80, 400, 80), abs=5)
    assert "reactors" in [step.rule for step in analysis.origins[stream_of(analysis, "R").name].steps]


def test_a_feed_at_the_reactors_temperature_has_no_preheat():
    assert stream_of(analysed(reactor(400, fed_at=80)), "R").segments.points == ((0, 80), (400, 80))


def test_an_exothermic_reactor_gives_its_heat_at_its_outlet_temperature_whatever_its_feed_takes():
    assert stream_of(analysed(reactor(-400)), "R").segments.points == ((0, 80), (400, 80))


def test_a_heated_reactor_that_cools_as_it_reacts_is_heated_at_its_inlet_temperature():
    assert stream_of(analysed(reactor(400, fed_at=90, leaves_at=60)), "R").segments.points == ((0, 90), (400, 90))


def test_feed_preheat_is_firm_and_heat_for_the_reaction_is_conditional():
    sheet = reactor(400)
    sheet.hot("gas", 200, 100, cp=10)
    verdict = analysed(sheet).verdict
    assert verdict.firm_saving == approx(PREHEAT, abs=1)
    assert [(c.cause, c.heat) for c in verdict.conditional] == [("reactor-heat", approx(400 - PREHEAT, abs=1))]


@pytest.mark.parametrize(("answer", "saving"), [(True, 400), (False, PREHEAT)])
def test_either_answer_leaves_the_preheat_in(answer, saving):
    sheet = reactor(400)
    sheet.hot("gas", 200, 100, cp=10)
    verdict = analysed(sheet, recoverable=answer).verdict
    assert (verdict.firm_saving, verdict.saving, list(verdict.conditional)) == (approx(saving, abs=1),) * 2 + ([],)


def wide_boiling():
    """The bottom tray's liquid has 25% of the light compound, and the bottoms 10%."""
    return column(reboiler={"duty_kW": 900}, stages=[stage(0.9, 10, 30), stage(0.25, 30, 40), stage(0.1, 30, 10)])


def test_a_reboiler_takes_all_its_heat_at_the_bottoms_temperature():
    stream = stream_of(wide_boiling().analyse(), "T-1 reboiler")
    assert (stream.supply, stream.target, stream.duty) == approx((bubble(0.1), bubble(0.1), 900))


def test_a_once_through_reboiler_starts_from_the_bottom_tray():
    analysis = wide_boiling().analyse(study={"duties": {"T-1": {"once_through": True}}})
    assert stream_of(analysis, "T-1 reboiler").supply == approx(bubble(0.25), abs=1)


def test_only_a_reboiler_can_be_once_through():
    with pytest.raises(InputError, match="no reboiler"):
        analysed(reactor(400), once_through=True)
