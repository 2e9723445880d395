import random
from statistics import fmean

import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from flowpinch.adapters.input_file import InputFile
from flowpinch.adapters.table.reader import read_table
from flowpinch.model.study import Measurements, Study
from flowpinch.pinch.cross_pinch import audit
from flowpinch.pinch.targets import find_targets
from flowpinch.plant_data.plant import ONE_POINT, listed_plant
from flowpinch.plant_data.readings import reconciled
from flowpinch.plant_data.streams import streams_of
from tests.plant_data.networks import as_read, is_above_absolute_zero, list_of, random_plant

seeds = st.integers(0, 2**32)


def read_back(text):
    return listed_plant(read_table(InputFile(text.encode(), "plant")), Study())


def balanced(text):
    """The streams as they were chained, and the readings as they were reconciled."""
    exchangers = read_table(InputFile(text.encode(), "plant")).exchangers
    streams = streams_of(exchangers, ONE_POINT)
    return streams, reconciled(exchangers, streams, Measurements())


def figures(problem):
    targets = find_targets(problem.streams, 10)
    existing = audit(problem, targets)
    penalties = {(each.unit, each.rule): each.heat for each in existing.penalties if abs(each.heat) > 1e-3}
    return {"hot": targets.hot_utility, "cold": targets.cold_utility, "in use": existing.hot_utility} | penalties


@pytest.mark.parametrize("with_duties", [True, False], ids=["duties", "CPs"])
@settings(suppress_health_check=list(HealthCheck))
@given(seed=seeds)
def test_a_shuffled_list_reads_back_to_the_same_targets_and_penalties(with_duties, seed):
    problem, sides = random_plant(seed)
    assume(is_above_absolute_zero(sides))
    plant = read_back(list_of(problem, sides, random.Random(seed), with_duties=with_duties))
    assert figures(plant.problem) == approx(figures(problem), abs=1e-3)


@settings(max_examples=10, suppress_health_check=list(HealthCheck))
@given(seed=seeds)
def test_reconciling_brings_noisy_readings_nearer_the_truth(seed):
    """It does so on average, so each example is twelve surveys. Errors are in standard deviations."""
    problem, sides = random_plant(seed, depth=0)
    chance, before, after = random.Random(seed), [], []
    for _ in range(12):
        noisy = as_read(sides, chance, 1.0, 0.03)
        truth = {
            (s.stream, read): true for key, s in sides.items() for read, true in zip(noisy[key][1:], s[1:], strict=True)
        }
        for each in balanced(list_of(problem, noisy, chance, with_duties=False))[1].readings:
            before.append(((each.measured - truth[each.stream, each.measured]) / each.uncertainty) ** 2)
            after.append(((each.reconciled - truth[each.stream, each.measured]) / each.uncertainty) ** 2)
    assert fmean(after) < fmean(before)
