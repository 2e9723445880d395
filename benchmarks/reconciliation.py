"""How well random networks are recovered from noisy lists. Run `python -m benchmarks.reconciliation`."""

import random
from collections import Counter
from statistics import fmean

from flowpinch.model.errors import InputError
from tests.plant_data.networks import as_read, is_above_absolute_zero, list_of, random_plant
from tests.plant_data.test_properties import balanced

PLANTS, FAULT_K = 400, 20.0


def shape(path):
    return tuple(s if isinstance(s, str) else frozenset(shape(b.path) for b in s.branches) for s in path)


def with_a_fault(sides, chance):
    """One process outlet of a match reads high, in every row that shows it."""
    key = chance.choice([(tag, sign) for tag, sign in sides if (tag, -sign) in sides])
    point = sides[key].outlet
    faulty = {
        each: side._replace(
            inlet=side.inlet + FAULT_K * (side.inlet == point), outlet=side.outlet + FAULT_K * (side.outlet == point)
        )
        for each, side in sides.items()
    }
    return faulty, f"{sides[key].stream} after {key[0]}"


def gross_errors(plant):
    return " ".join(each.message for each in plant.findings if each.code == "gross-error")


def survey(depth):
    counts, errors = Counter(), []
    for seed in range(PLANTS):
        problem, sides = random_plant(seed, depth)
        if not is_above_absolute_zero(sides):
            continue
        chance = random.Random(seed)
        noisy = as_read(sides, chance, 1.0, 0.03)
        streams, plant = balanced(list_of(problem, noisy, chance, with_duties=False))
        truth = {
            (s.stream, read): true for key, s in sides.items() for read, true in zip(noisy[key][1:], s[1:], strict=True)
        }
        checked = (each for each in plant.readings if each.status != "unchecked")
        errors += (((e.reconciled - truth[e.stream, e.measured]) / e.uncertainty) ** 2 for e in checked)
        paths = {stream.name: stream.path for stream in streams}
        counts["plants"] += 1
        counts["joined as built"] += all(
            shape(own) == shape(paths.get(n, ())) for n, own in problem.network.paths.items()
        )
        counts["false alarm"] += bool(gross_errors(plant))
        faulty, instrument = with_a_fault(noisy, chance)
        try:
            _, plant = balanced(list_of(problem, faulty, chance, with_duties=False))
        except InputError:
            counts["fault refused"] += 1
            continue
        counts["fault detected"] += bool(gross_errors(plant))
        counts["among the suspects"] += instrument in gross_errors(plant)
        counts["left out"] += any(e.status == "left out" and e.instrument == instrument for e in plant.readings)
    return dict(counts), f"error after reconciling: {fmean(errors) ** 0.5:.2f} standard deviations"


if __name__ == "__main__":
    for name, depth in (("In series", 0), ("With splits", 1)):
        print(name, *survey(depth))
