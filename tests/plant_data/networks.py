"""Random networks whose temperatures are worked out here, and their lists."""

import random
from itertools import pairwise
from typing import NamedTuple

from flowpinch.model.curve import Curve
from flowpinch.model.network import Branch, Exchanger, Network, Split
from flowpinch.model.problem import Problem, Stream


class Side(NamedTuple):
    stream: str
    inlet: float
    outlet: float
    cp: float


def random_path(chance, names, depth):
    path = []
    while names:
        size = chance.randint(2, len(names)) if depth and names[1:] and chance.random() < 0.4 else 1
        taken, names = names[:size], names[size:]
        if size == 1:
            path.append(taken[0])
            continue
        cuts = [0, *sorted(chance.sample(range(1, size), min(chance.randint(1, 2), size - 1))), size]
        weights = [chance.uniform(1, 2) for _ in cuts[1:]]
        parts = [random_path(chance, taken[a:b], depth - 1) for a, b in pairwise(cuts)]
        path.append(Split(tuple(Branch(w / sum(weights), part) for w, part in zip(weights, parts, strict=True))))
    return tuple(path)


def walk(path, name, temperature, cp, sign, duties, sides):
    """It fills in `sides`, and gives the temperature at the end."""
    for step in path:
        if isinstance(step, str):
            sides[step, sign] = Side(name, temperature, temperature := temperature + sign * duties[step] / cp, cp)
        else:
            ends = (
                b.fraction * walk(b.path, name, temperature, cp * b.fraction, sign, duties, sides)
                for b in step.branches
            )
            temperature = sum(ends)
    return temperature


def random_plant(seed, depth=2):
    """The problem, and each side by its tag and by -1 for hot or 1 for cold."""
    chance = random.Random(seed)
    hot, cold = ([f"{kind}{n}" for n in range(chance.randint(1, 3))] for kind in "HC")
    pairs = [(chance.choice(hot), chance.choice(cold)) for _ in range(chance.randint(2, 7))]
    pairs += [(name, "Cooling water") for name in hot] + [("Steam", name) for name in cold]
    units = [Exchanger(f"E{n}", *pair, chance.uniform(300, 900)) for n, pair in enumerate(pairs)]
    duties, streams, paths, sides = {each.name: each.duty for each in units}, [], {}, {}
    for name in hot + cold:
        own = [each.name for each in units if name in (each.hot, each.cold)]
        chance.shuffle(own)
        sign, duty = 1 if name in cold else -1, sum(map(duties.get, own))
        supply, cp = 200 - sign * chance.uniform(60, 160), duty / chance.uniform(120, 200)
        paths[name] = random_path(chance, own, depth)
        target = walk(paths[name], name, supply, cp, sign, duties, sides)
        streams.append(Stream(name, "cold" if sign > 0 else "hot", Curve.straight(supply, target, duty)))
    return Problem("plant", tuple(streams), network=Network(tuple(units), paths)), sides


def is_above_absolute_zero(sides):
    return all(side.outlet > -200 for side in sides.values())


def as_read(sides, chance, kelvins, share):
    """With one error for each thermometer and each meter, however many rows show it."""
    errors = {}

    def read(stream, value, error):
        return errors.setdefault((stream, round(value, 6)), value + chance.gauss(0, error))

    return {
        key: Side(
            s.stream,
            read(s.stream, s.inlet, kelvins),
            read(s.stream, s.outlet, kelvins),
            read(s.stream, s.cp, share * s.cp),
        )
        for key, s in sides.items()
    }


def list_of(problem, sides, chance, *, with_duties):
    rows = []
    for each in problem.network.exchangers:
        hot, cold = (
            sides.get((each.name, sign)) or Side(name, "", "", "") for sign, name in ((-1, each.hot), (1, each.cold))
        )
        cells = (*hot[:3], *cold[:3], each.duty, "", "") if with_duties else (*hot[:3], *cold[:3], "", hot.cp, cold.cp)
        rows.append(",".join(map(str, (each.name, *cells))))
    chance.shuffle(rows)
    return "\n".join([HEAD, *rows])


HEAD = (
    "Tag,Hot stream,Hot in (°C),Hot out (°C),Cold stream,Cold in (°C),Cold out (°C),Duty (kW),"
    "Hot CP (kW/K),Cold CP (kW/K)"
)
