"""The network of least total annual cost, by rounds of simulated annealing.

Each round runs a few annealings side by side: from nothing, or from one of the best networks so far, warmed by a random
amount. Rounds grow longer, but their course depends on the seed alone. The clock only says where it ends.
"""

from __future__ import annotations

import math
import os
import time
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np

from flowpinch import ctrl_c
from flowpinch.model.network import Network
from flowpinch.networks.existing import FixedExchangers
from flowpinch.networks.least_cost.annealing import annealed
from flowpinch.networks.least_cost.arrays import ArrayNetwork, Encoding
from flowpinch.networks.spec import DesignSpec, Progress

_RUNS_A_ROUND, _ELITE = 4, 6
"""Four runs fill the cores of a laptop, and the number is fixed so that a seed gives one result on any machine. Six
networks keep the starts varied.
"""
_FIRST_MOVES, _MOST_MOVES, _GROWTH = 2_000, 100_000, 1.5
"""Moves in a run for each stream. The first rounds are short, to show something at once, and each is longer than the
last.
"""
_START_TEMPERATURES = 0.004, 0.15
"""Their range, as shares of the cost for each stream: from only shifting loads, to forgetting the structure."""
_COOLING = 0.03
"""The last temperature as a share of the first. By then few changes of structure are accepted."""
_STALE_ROUNDS = 12
"""Rounds of full length with no gain, after which a small problem is taken as solved."""
_LEAST_SHARE_OF_THE_TIME = 0.5
"""Of the time limit, which is left for searching even if compiling used it up."""


class CostDesign(NamedTuple):
    networks: list[Network]
    """The cheapest first. Fixed exchangers keep their names. The others have none fit to show."""
    rounds: int
    was_interrupted: bool


def least_cost(spec: DesignSpec, until: float, seed: int, rounds: int | None, progress: Progress) -> CostDesign:
    """Until `time.monotonic()` reaches `until`, after so many `rounds`, or at Ctrl-C, whichever is first."""
    kept = FixedExchangers(spec)
    if not kept.rest.streams:
        return CostDesign([kept.around(Network((), {}))], 0, was_interrupted=False)
    search, began, interrupted = _Search(Encoding(kept.rest), seed), time.monotonic(), False
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _RUNS_A_ROUND)) as pool:
        try:
            progress(0.0, None)
            search.begin()
            # The first run on a machine has had to compile the search.
            until = max(until, time.monotonic() + _LEAST_SHARE_OF_THE_TIME * (until - began))
            while search.rounds != rounds and not search.is_stale and time.monotonic() < until:
                runs = search.next_round(pool)
                while not (found := _if_finished(runs)) and time.monotonic() < until:
                    progress((time.monotonic() - began) / (until - began), search.elite[0][0])
                if found:
                    search.admit(found)
        except KeyboardInterrupt:
            if not search.elite:
                raise
            interrupted = True
        finally:
            search.stop[0] = 1
    networks = [kept.around(search.encoding.network(arrays)) for _, arrays in search.elite]
    return CostDesign(networks, search.rounds, interrupted)


@ctrl_c.deferred()
def _if_finished(runs: list[Future[tuple[float, ArrayNetwork]]]) -> list[tuple[float, ArrayNetwork]]:
    """What the runs have found, or nothing if they take longer than Ctrl-C should wait."""
    return [] if wait(runs, timeout=0.05).not_done else [run.result() for run in runs]


class _Search:
    def __init__(self, encoding: Encoding, seed: int) -> None:
        self.encoding, self.rounds, self.stop = encoding, 0, np.zeros(1, np.int64)
        self.elite: list[tuple[float, ArrayNetwork]] = []
        self._random, self._last_gain = np.random.default_rng(seed), 0

    @property
    def is_stale(self) -> bool:
        """Many rounds of the full length have found nothing."""
        grown = math.ceil(math.log(_MOST_MOVES / _FIRST_MOVES, _GROWTH))
        return self.rounds - max(self._last_gain, grown) >= _STALE_ROUNDS

    def begin(self) -> None:
        """A quick descent gives the scale of the costs, and something to show at once."""
        problem = self.encoding.problem
        self.elite = [
            annealed(problem, self.encoding.empty(), 0, _FIRST_MOVES * problem.streams, (1e-9, 1e-9), self.stop)
        ]

    @ctrl_c.deferred()
    def next_round(self, pool: ThreadPoolExecutor) -> list[Future[tuple[float, ArrayNetwork]]]:
        problem, random, best = self.encoding.problem, self._random, self.elite[0][1]
        moves = int(problem.streams * min(_FIRST_MOVES * _GROWTH ** min(self.rounds, 50), _MOST_MOVES))
        scale = (np.abs(best.units["cost"]).sum() + np.abs(best.lines["cost"]).sum()) / problem.streams or 1.0
        runs = []
        for run in range(_RUNS_A_ROUND):
            start = self.elite[int(len(self.elite) * random.random() ** 2)][1] if run else self.encoding.empty()
            first = float(
                scale
                * _START_TEMPERATURES[0]
                * (_START_TEMPERATURES[1] / _START_TEMPERATURES[0]) ** (random.random() ** (1 if run else 0.3))
            )
            seed = int(random.integers(2**31))
            runs.append(pool.submit(annealed, problem, start, seed, moves, (first, first * _COOLING), self.stop))
        return runs

    def admit(self, found: list[tuple[float, ArrayNetwork]]) -> None:
        """Of networks that cost nearly the same, only one is kept, so that the elite stays varied."""
        before, elite = self.elite[0][0], list[tuple[float, ArrayNetwork]]()
        for cost, arrays in sorted([*self.elite, *found], key=lambda each: each[0]):
            if not elite or cost - elite[-1][0] > 3e-4 * abs(cost):
                elite.append((cost, arrays))
        self.elite, self.rounds = elite[:_ELITE], self.rounds + 1
        if before - elite[0][0] > 1e-5 * abs(before):
            self._last_gain = self.rounds
