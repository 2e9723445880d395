"""Activity coefficients: NRTL, UNIQUAC and UNIFAC.

A curve takes hundreds of flashes, so these are the few terms that a flash needs. The tests hold them against thermo's
general ones. thermo is imported only for UNIFAC's tables, as it takes longer to load than most flowsheets to analyse.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import permutations
from operator import add, mul, sub, truediv

from flowpinch.model.flowsheet import Interaction
from flowpinch.properties.compounds import Component
from flowpinch.properties.phases import PropertyError, Vector, normalised, weighted

LnGammas = Callable[[Vector], Vector]
"""Of the mole fractions."""
Activity = Callable[[float], LnGammas]
"""Of the temperature."""
Pairs = Mapping[tuple[int, int], Interaction]
Energies = Mapping[tuple[int, int], Vector]
"""By ordered pair, the a, b and c of E = a + bT + cT², in K."""

_LEAST_TAU = 1e-300
"""It stands in for a τ that has underflowed to zero, which has no logarithm."""


def nrtl(components: Sequence[Component], pairs: Pairs) -> Activity:
    """The non-random two-liquid model, with τ_ij = E_ij / T and G_ij = exp(−α_ij τ_ij).

        ln γ_i = m_i + Σ_j (x_j G_ij / S_j)(τ_ij − m_j)        S_j = Σ_k x_k G_kj        m_j = Σ_k x_k τ_kj G_kj / S_j

    Source: `NRTL_gammas` in the thermo library.
    """
    count, energies = len(components), _energies(pairs)
    alphas = {ordered: pair.alpha for (i, j), pair in pairs.items() for ordered in ((i, j), (j, i))}

    def at(temperature: float) -> LnGammas:
        Gs, tau_Gs = _matrix(count, 1.0), _matrix(count, 0.0)
        for (i, j), (a, b, c) in energies.items():
            tau = a / temperature + b + c * temperature
            Gs[i][j] = G = math.exp(-alphas[i, j] * tau)
            tau_Gs[i][j] = tau * G
        G_columns, tau_G_columns = list(zip(*Gs)), list(zip(*tau_Gs))

        def ln_gammas(fractions: Vector) -> Vector:
            totals = _times(G_columns, fractions)
            means = list(map(truediv, _times(tau_G_columns, fractions), totals))
            shares = list(map(truediv, fractions, totals))
            return list(map(sub, map(add, means, _times(tau_Gs, shares)), _times(Gs, list(map(mul, shares, means)))))

        return ln_gammas

    return at


def uniquac(components: Sequence[Component], pairs: Pairs) -> Activity:
    """ln γ_i = its combinatorial part + q_i × its residual part. Source: `UNIQUAC_gammas` in the thermo library."""
    volumes, areas = zip(*map(_size, components), strict=True)
    combinatorial, energies = _combinatorial(volumes, areas, exponent=1.0), _energies(pairs)

    def at(temperature: float) -> LnGammas:
        residual = _Residual(len(components), energies, temperature)
        return lambda x: list(map(add, combinatorial(x), map(mul, areas, residual(list(map(mul, x, areas))))))

    return at


def group_contribution(components: Sequence[Component], *, modified: bool) -> Activity | None:
    """UNIFAC, original or as modified in Dortmund. A compound with no groups is ideal, and unseen by the others."""
    groups = {i: found for i, component in enumerate(components) if (found := component.groups(modified=modified))}
    activity = _unifac(list(groups.values()), modified=modified)
    if len(groups) < 2:
        return None
    if len(groups) == len(components):
        return activity

    def at(temperature: float) -> LnGammas:
        of_those_seen = activity(temperature)

        def ln_gammas(fractions: Vector) -> Vector:
            found = dict(zip(groups, of_those_seen(normalised([fractions[i] for i in groups]))))
            return [found.get(i, 0.0) for i in range(len(fractions))]

        return ln_gammas

    return at


def _unifac(molecules: Sequence[Mapping[int, int]], *, modified: bool) -> Activity:
    """It is UNIQUAC among the main groups m, of which molecule i has the area q_im.

        ln γ_i = its combinatorial part + Σ_m q_im (m's residual part in the mixture − that in pure i)

    Source: `UNIFAC` in the thermo library, and its tables.
    """
    from thermo import unifac

    subgroups, table = (unifac.DOUFSG, unifac.DOUFIP2016) if modified else (unifac.UFSG, unifac.UFIP)
    if unknown := {number for counts in molecules for number in counts} - set(subgroups):
        raise PropertyError(f"UNIFAC has no subgroup {min(unknown)}")
    parts = [[(subgroups[number], count) for number, count in counts.items()] for counts in molecules]
    mains = sorted({group.main_group_id for own in parts for group, _ in own})
    areas = [[sum(group.Q * n for group, n in own if group.main_group_id == main) for main in mains] for own in parts]
    volumes = [sum(group.R * n for group, n in own) for own in parts]
    combinatorial = _combinatorial(volumes, list(map(sum, areas)), exponent=0.75 if modified else 1.0)
    energies = {
        (m, n): given if modified else (given, 0.0, 0.0)
        for (m, first), (n, second) in permutations(enumerate(mains), 2)
        if (given := table.get(first, {}).get(second))
    }
    areas_by_group = list(zip(*areas))

    def at(temperature: float) -> LnGammas:
        residual = _Residual(len(mains), energies, temperature)
        pure = list(map(residual.total, areas))

        def ln_gammas(fractions: Vector) -> Vector:
            mixed = _times(areas, residual(_times(areas_by_group, fractions)))
            return list(map(add, combinatorial(fractions), map(sub, mixed, pure)))

        return ln_gammas

    return at


def _combinatorial(volumes: Vector, areas: Vector, exponent: float) -> LnGammas:
    """What molecules' sizes add to ln γ. V is r_i / Σ x r, F is q_i / Σ x q, and W is V with r to the `exponent`.

    1 − W + ln W − 5 q_i (1 − V/F + ln(V/F))
    """
    powers, shapes = [r**exponent for r in volumes], list(map(truediv, volumes, areas))

    def ln_gammas(fractions: Vector) -> Vector:
        power, shape = weighted(fractions, powers), weighted(fractions, volumes) / weighted(fractions, areas)
        return [
            1 - (W := own_power / power) + math.log(W) - 5 * q * (1 - (V_F := own_shape / shape) + math.log(V_F))
            for own_power, own_shape, q in zip(powers, shapes, areas)
        ]

    return ln_gammas


class _Residual:
    """What their energies add to ln γ, for each unit of area. θ is a share of the area, and τ_ij = exp(−E_ij / T).

    1 − ln S_i − Σ_j θ_j τ_ij / S_j        S_i = Σ_j θ_j τ_ji
    """

    def __init__(self, count: int, energies: Energies, temperature: float) -> None:
        self._taus = _matrix(count, 1.0)
        for (i, j), (a, b, c) in energies.items():
            self._taus[i][j] = math.exp(-(a / temperature + b + c * temperature)) or _LEAST_TAU
        self._columns = list(zip(*self._taus))

    def __call__(self, areas: Vector) -> Vector:
        whole, sums = sum(areas), _times(self._columns, areas)
        shares = list(map(truediv, areas, sums))
        return [1 - math.log(S / whole) - sum(map(mul, row, shares)) for S, row in zip(sums, self._taus)]

    def total(self, areas: Vector) -> float:
        """Over all of these areas, in which the first and last terms cancel."""
        whole, total = sum(areas), 0.0
        for area, column in zip(areas, self._columns):
            if area:
                total -= area * math.log(sum(map(mul, column, areas)) / whole)
        return total


def _size(component: Component) -> tuple[float, float]:
    given = component.given
    if given.uniquac_r and given.uniquac_q:
        return given.uniquac_r, given.uniquac_q
    from flowpinch.properties import databank

    if size := databank.uniquac_sizes().get(component.cas or ""):
        return size
    if groups := component.groups(modified=False):
        from thermo.unifac import UNIFAC_RQ

        volume, area = UNIFAC_RQ(groups)
        return volume, area
    raise component.lacks("UNIQUAC r and q")


def _energies(pairs: Pairs) -> Energies:
    return {
        ordered: (*energy, 0.0, 0.0, 0.0)[:3]
        for (i, j), pair in pairs.items()
        for ordered, energy in (((i, j), pair.energy_12_K), ((j, i), pair.energy_21_K))
    }


def _matrix(count: int, value: float) -> list[list[float]]:
    return [[value] * count for _ in range(count)]


def _times(matrix: Sequence[Vector], vector: Vector) -> list[float]:
    """For a handful of compounds, this is quicker than numpy."""
    return [sum(map(mul, row, vector)) for row in matrix]
