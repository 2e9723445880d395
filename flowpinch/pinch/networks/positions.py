"""A network's loads and split fractions as one vector, and how each exchanger moves along its streams with them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from flowpinch.model.network import Branch, Network, Path, Split, names_on
from flowpinch.pinch.cascade import Floats
from flowpinch.pinch.networks.brief import Brief
from flowpinch.pinch.networks.structure import splits_on


class Variables:
    """First each load, as a share of its smaller stream. Then each branch's fraction, in the order of the paths."""

    def __init__(self, brief: Brief, network: Network) -> None:
        self._brief, self._network = brief, network
        exchangers = network.exchangers
        self.loads = len(exchangers)
        self.scales = np.array([min(stream.duty for stream in brief.streams_of(each)) for each in exchangers])
        self._column = {each.name: index for index, each in enumerate(exchangers)}
        self.splits: list[slice] = []
        fractions: list[float] = []
        for split in (split for path in network.paths.values() for split in splits_on(path)):
            first = self.loads + len(fractions)
            self.splits.append(slice(first, first + len(split.branches)))
            fractions += (branch.fraction for branch in split.branches)
        self.start = np.concatenate(([each.duty for each in exchangers] / self.scales, fractions))
        self.shares = np.zeros((len(network.paths), len(self.start)))
        """What each load is of each stream's duty. A heat loss grows with the load."""
        for row, name in enumerate(network.paths):
            stream = brief.stream[name]
            for column, each in enumerate(exchangers):
                if each.side(stream.kind) == name:
                    ratio = each.load(stream.kind) / each.duty if each.duty else 1.0
                    self.shares[row, column] = ratio * self.scales[column] / stream.duty

    def positions(self, values: Floats) -> Floats:
        """For each exchanger, its four `Positions`. Each is its slope with every variable, and last its value.

        A utility runs its whole course in every heater or cooler.
        """
        found = np.zeros((self.loads, 4, len(values) + 1))
        found[:, 1::2, -1] = 1.0
        splits = iter(self.splits)

        def along(path: Path, here: Floats, thinning: Floats, shares: Floats, side: int) -> Floats:
            """A branch with a fraction f goes 1/f as far for a load. `thinning` is that, with its slopes."""
            for step in path:
                heat = np.zeros(len(here))
                for name in names_on((step,)):
                    column = self._column[name]
                    heat[column] = shares[column]
                    heat[-1] += shares[column] * values[column]
                after = here + _product(heat, thinning)
                if isinstance(step, str):
                    found[column, side], found[column, side + 1] = here, after
                else:
                    for column, branch in enumerate(step.branches, next(splits).start):
                        inverse = np.zeros(len(here))
                        inverse[column], inverse[-1] = -1 / values[column] ** 2, 1 / values[column]
                        along(branch.path, here, _product(thinning, inverse), shares, side)
                here = after
            return here

        zero, one = np.zeros((2, len(values) + 1))
        one[-1] = 1.0
        for shares, (name, path) in zip(self.shares, self._network.paths.items(), strict=True):
            along(path, zero, one, shares, 0 if self._brief.stream[name].kind == "hot" else 2)
        return found

    def network(self, values: Floats) -> Network:
        """What has not moved keeps its very figures."""
        values = np.where(np.abs(values - self.start) < 1e-11, self.start, values)
        splits = iter(self.splits)

        def along(path: Path) -> Path:
            steps: list[str | Split] = []
            for step in path:
                if isinstance(step, Split):
                    branches = zip(values[next(splits)].tolist(), step.branches, strict=True)
                    step = replace(step, branches=tuple(Branch(share, along(old.path)) for share, old in branches))
                steps.append(step)
            return tuple(steps)

        exchangers = (
            each if moved == 0 else replace(each, duty=duty, loss=each.loss and each.loss * duty / each.duty)
            for each, duty, moved in zip(
                self._network.exchangers,
                (values[: self.loads] * self.scales).tolist(),
                (values - self.start)[: self.loads].tolist(),
                strict=True,
            )
        )
        return Network(tuple(exchangers), {name: along(path) for name, path in self._network.paths.items()})


def _product(first: Floats, second: Floats) -> Floats:
    product: Floats = first * second[-1] + second * first[-1]
    product[-1] /= 2
    return product
