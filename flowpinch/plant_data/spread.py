"""How far the errors of the readings could move the answer, by Monte Carlo: the plant is surveyed again and again."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from statistics import fmean, stdev

from flowpinch.model.exchanger_list import ListedExchanger
from flowpinch.model.findings import Finding, Level
from flowpinch.model.problem import Problem
from flowpinch.model.quantities import Precision, kilowatts, say
from flowpinch.pinch.targets import find_targets
from flowpinch.plant_data.readings import Reconciled
from flowpinch.plant_data.results import SPREAD

_SURVEYS = 30
"""They give a standard deviation to about an eighth of itself."""
_MOST_EXCHANGERS = 100
"""Each survey of a longer list would take a second or more."""
_A_TENTH = 0.1
"""Of the saving, or of a tenth of the heating if that is more, as in the verdict."""
_ABOUT = Precision(2, is_rough=True)


def spread(
    balanced: Reconciled, as_built: Callable[[Sequence[ListedExchanger]], Problem], dt_min: float
) -> Iterator[Finding]:
    """Only for figures that were measured, which they show by not balancing."""
    if len(balanced.exchangers) > _MOST_EXCHANGERS or all(each.code != "reconciled" for each in balanced.findings):
        return
    surveys = (balanced.surveyed_again(number) for number in range(_SURVEYS))
    plants = [as_built(each) for each in surveys if all((unit.duty or 0.0) > 0 for unit in each)]
    if len(plants) < 2:
        return
    targets, in_use = [find_targets(plant.streams, dt_min).hot_utility for plant in plants], list(map(_heating, plants))
    savings = [now - target for now, target in zip(in_use, targets, strict=True)]
    message = say(
        "The errors of the instruments leave the heating target good to about ±{}, and the saving to about ±{}, at one "
        "standard deviation.",
        kilowatts(stdev(targets), _ABOUT),
        kilowatts(stdev(savings), _ABOUT),
    )
    level: Level = "warning" if stdev(savings) > _A_TENTH * max(fmean(savings), _A_TENTH * fmean(in_use)) else "info"
    yield Finding(SPREAD, level, "readings", message, stdev(savings))


def _heating(plant: Problem) -> float:
    network = plant.network
    return sum(each.duty for each in network.exchangers if each.hot not in network.paths) if network else 0.0
