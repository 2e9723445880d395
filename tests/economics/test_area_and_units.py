import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from flowpinch.economics.films import TYPICAL, FilmRule
from flowpinch.model.curve import Curve
from flowpinch.model.duty import Basis, Duty
from flowpinch.model.problem import Stream
from flowpinch.pinch.area import Intervals, Surfaces
from flowpinch.pinch.targets import find_targets
from tests.builders.flowsheet import Sheet, findings
from tests.builders.problem import analysed, network, stream, utility


@pytest.mark.parametrize(
    ("hot", "cold", "duty", "area", "cost"),
    [
        ((160, 90), (80, 130), 75, 16.5, 32945),
        ((160, 90), (80, 135), 100, 24.4, 43327),
        ((150, 90), (80, 135), 120, 38.9, 60055),
    ],
    ids=["E1", "E2", "E3"],
)
def test_the_exchangers_of_marechals_lecture_example(hot, cold, duty, area, cost):
    streams = [stream("hot", *hot, duty, h_kW_m2K=0.5), stream("cold", *cold, duty, h_kW_m2K=0.5)]
    law = {"fixed": 0, "coefficient": 4630, "exponent": 0.7, "annual_factor": 1}
    economics = analysed(
        streams, costs=law, network=network([("E", "hot", "cold", duty)], hot=["E"], cold=["E"])
    ).economics
    (exchanger,) = economics.existing.exchangers
    assert exchanger.area == economics.design.area == approx(area, abs=0.05)
    # The printed 4630 is itself rounded, to one part in a thousand.
    assert exchanger.capital == approx(cost, rel=1e-3)


def test_area_follows_each_streams_own_film_and_includes_the_utilities():
    streams = [stream("hot", 100, 100, 300, "hot", h_kW_m2K=2), stream("cold", 50, 50, 500, "cold", h_kW_m2K=1)]
    analysis = analysed(streams, utilities=[utility("steam", "hot", 150, h_kW_m2K=4)])
    assert analysis.stated.area == approx(300 * 1.5 / 50 + 200 * 1.25 / 100)


def test_curves_that_touch_have_no_area_and_say_so():
    analysis = analysed([stream("hot", 100, 50, 500), stream("cold", 50, 100, 500)], dt_min=0)
    assert analysis.economics.design.total_annual_cost is None
    assert findings(analysis, "no-cost")


def temperature_at(streams, heats):
    """From the hot end of their composite, by bisection on the heat above each temperature."""
    low, high = np.full(len(heats), -1.0), np.full(len(heats), 500.0)
    for _ in range(45):
        middle = (low + high) / 2
        above = 0
        for duty, a, b in (piece for each in streams for piece in each.segments.segments()):
            above = above + duty * ((a > middle) if a == b else ((max(a, b) - middle) / abs(a - b)).clip(0, 1))
        low, high = np.where(above > heats, middle, low), np.where(above > heats, high, middle)
    return low


pieces = st.lists(st.tuples(st.integers(1, 500), st.integers(0, 60)), min_size=1, max_size=3)
sides = st.lists(st.tuples(st.integers(0, 200), pieces), min_size=1, max_size=3)


@settings(max_examples=40)
@given(sides, sides)
def test_area_with_equal_films_is_the_integral_of_heat_over_driving_force(hots, colds):
    def built(kind, start, parts):
        sign, points = (1 if kind == "cold" else -1), [(0, start + (0 if kind == "cold" else 200))]
        for duty, span in parts:
            points.append((points[-1][0] + duty, points[-1][1] + sign * span))
        return Stream(kind, kind, Curve(tuple(points)))

    hot, cold = [built("hot", *each) for each in hots], [built("cold", *each) for each in colds]
    targets = find_targets([*hot, *cold], 10)
    assume(targets.heat_recovery > 1)
    heats = (np.arange(20_000) + 0.5) / 20_000 * targets.heat_recovery
    differences = temperature_at(hot, heats) - temperature_at(cold, heats + targets.hot_utility)
    surfaces = Surfaces.of([*hot, *cold], lambda each: [0.5] * each.segment_count)
    integral = (targets.heat_recovery / 0.25 / differences).mean()
    assert Intervals.of(surfaces, targets.hot_utility).area() == approx(integral, rel=2e-3)


def test_the_six_stream_example_needs_five_units_above_the_pinch_and_three_below():
    hots = [stream("1", 300, 150, 1200), stream("2", 150, 50, 200), stream("3", 200, 50, 450)]
    colds = [stream("4", 190, 290, 500), stream("5", 90, 190, 800), stream("6", 40, 190, 600)]
    assert analysed(hots + colds).stated.units.between_pinches == (5, 3)


def test_a_subset_that_balances_but_is_too_cold_saves_no_unit():
    def units(first_cold):
        streams = [
            stream("h1", 300, 200, 700),
            stream("h2", 100, 80, 300),
            stream("c1", *first_cold, 300),
            stream("c2", 10, 30, 700),
        ]
        return analysed(streams).stated.units.total

    assert (units((40, 60)), units((140, 160))) == (2, 3)


@pytest.mark.parametrize("pairs", [6, 20, 200])
def test_streams_that_pair_off_need_one_unit_a_pair(pairs):
    duties = [100 + 7.3 * n for n in range(pairs)]
    streams = [
        stream(f"{kind}{n}", *ends, duty)
        for n, duty in enumerate(duties)
        for kind, ends in (("h", (200, 150)), ("c", (20, 60)))
    ]
    analysis = analysed(streams)
    assert analysis.stated.units.total == analysis.economics.shells == pairs


@pytest.mark.parametrize("seed", range(8))
def test_no_unit_is_saved_by_a_large_set_that_nearly_balances_by_chance(seed):
    duties = np.random.default_rng(seed).uniform(100, 200, 23).tolist()
    streams = [stream(f"s{n}", *((300, 250) if n < 12 else (50, 100)), duty) for n, duty in enumerate(duties)]
    assert analysed(streams).stated.units.overall == 23


@pytest.mark.parametrize(("hot", "cold"), [((300, 100), (60, 200)), ((300, 200), (60, 160)), ((410, 110), (0, 360))])
def test_shells_follow_the_formula_for_one_exchanger(hot, cold):
    r, p = (hot[0] - hot[1]) / (cold[1] - cold[0]), (cold[1] - cold[0]) / (hot[0] - cold[0])
    root = math.hypot(r, 1)
    if r == 1:
        real = p / (1 - p) * (1 + math.sqrt(2) / 2 - 0.9) / 0.9
    else:
        real = math.log((1 - r * p) / (1 - p)) / math.log((r + 1 + root - 2 * r * 0.9) / (r + 1 + root - 2 * 0.9))
    assert analysed([stream("hot", *hot, 1000), stream("cold", *cold, 1000)]).economics.shells == math.ceil(real)


def test_boiling_needs_one_shell_however_close():
    assert analysed([stream("hot", 300, 111, 1000), stream("cold", 100, 100, 1000, "cold")]).economics.shells == 1


def test_films_are_assumed_by_phase_and_the_study_can_change_them():
    sheet = Sheet()
    sheet.heater("H-1", sheet.water("feed", 20), "steam", 130)
    assumed = sheet.analyse().economics.assumptions["film coefficients"]
    assert all(service in assumed for service in ("water 2", "boiling 1.5", "gas 0.1"))
    better = sheet.analyse(study={"film_coefficients": {"gas": 1}}).economics
    assert "gas" not in better.assumptions["film coefficients"]
    assert better.design.area < sheet.analyse().economics.design.area


@pytest.mark.parametrize("round_off", [-1e-12, 0.0, 1e-12])
def test_round_off_does_not_choose_the_film_of_a_segment_that_is_half_in_each_of_two_services(round_off):
    curve = Curve(((0, 70), (50, 60 + round_off), (100, 50)))
    duty = Duty("C-1", "C-1", "C-1", "stream", "hot", curve, Basis("tabulated"), vapour_fractions=(0.5, 0.0, 0.0))
    films = FilmRule(None, {"gas": (duty,)}, {})
    assert films(Stream("gas", "hot", Curve.straight(70, 50, 100))) == [TYPICAL["condensing"]]
