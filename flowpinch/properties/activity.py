"""Activity coefficients: NRTL, UNIQUAC and UNIFAC.

A curve takes hundreds of flashes, so these are the few terms that a flash needs. The tests hold them against thermo's
general ones. thermo is imported only for UNIFAC's tables, as it takes longer to load than most flowsheets to analyse.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import permutations, product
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
EveryPair = Sequence[tuple[int, int, Vector]]
"""Each i and j with those three. For a handful of compounds, a loop over these is quicker than a matrix."""

_LEAST_TAU = 1e-300
"""It stands in for a τ that has underflowed to zero, which has no logarithm."""


def nrtl(components: Sequence[Component], pairs: Pairs) -> Activity:
    """The non-random two-liquid model, with τ_ij = E_ij / T and G_ij = exp(−α_ij τ_ij).

        ln γ_i = m_i + Σ_j (x_j G_ij / S_j)(τ_ij − m_j)        S_j = Σ_k x_k G_kj        m_j = Σ_k x_k τ_kj G_kj / S_j

    Source: `NRTL_gammas` in the thermo library.
    """
    count = len(components)
    alphas = {ordered: pair.alpha for (i, j), pair in pairs.items() for ordered in ((i, j), (j, i))}
    energies = [(i, j, energy, alphas.get((i, j), 0.0)) for i, j, energy in _every_pair(count, _energies(pairs))]

    def at(T: float) -> LnGammas:
        terms = [(i, j, tau := a / T + b + c * T, math.exp(-alpha * tau)) for i, j, (a, b, c), alpha in energies]

        def ln_gammas(x: Vector) -> Vector:
            S, m = [0.0] * count, [0.0] * count
            for k, j, tau, G in terms:
                S[j] += x[k] * G
                m[j] += x[k] * G * tau
            m = list(map(truediv, m, S))
            found = m.copy()
            for i, j, tau, G in terms:
                found[i] += x[j] * G / S[j] * (tau - m[j])
            return found

        return ln_gammas

    return at


def uniquac(components: Sequence[Component], pairs: Pairs) -> Activity:
    """ln γ_i = its combinatorial part + q_i × its residual part. Source: `UNIQUAC_gammas` in the thermo library."""
    volumes, areas = zip(*map(_size, components), strict=True)
    combinatorial = _combinatorial(volumes, areas, exponent=1.0)
    energies = _every_pair(len(components), _energies(pairs))

    def at(temperature: float) -> LnGammas:
        residual = _residual(energies, temperature)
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
    known = {
        (m, n): given if modified else (given, 0.0, 0.0)
        for (m, first), (n, second) in permutations(enumerate(mains), 2)
        if (given := table.get(first, {}).get(second))
    }
    energies = _every_pair(len(mains), known)
    terms = [(i, m, area) for i, own in enumerate(areas) for m, area in enumerate(own) if area]

    def at(temperature: float) -> LnGammas:
        residual = _residual(energies, temperature)
        pure = [weighted(own, residual(own)) for own in areas]

        def ln_gammas(x: Vector) -> Vector:
            in_the_mixture = [0.0] * len(mains)
            for i, m, area in terms:
                in_the_mixture[m] += x[i] * area
            of_groups, found = residual(in_the_mixture), list(map(sub, combinatorial(x), pure))
            for i, m, area in terms:
                found[i] += area * of_groups[m]
            return found

        return ln_gammas

    return at


def _combinatorial(volumes: Vector, areas: Vector, exponent: float) -> LnGammas:
    """What molecules' sizes add to ln γ. V is r_i / Σ x r, F is q_i / Σ x q, and W is V with r to the `exponent`.

    1 − W + ln W − 5 q_i (1 − V/F + ln(V/F))
    """
    sizes = [(r, q, r**exponent) for r, q in zip(volumes, areas)]

    def ln_gammas(fractions: Vector) -> Vector:
        mean_r = mean_q = mean_power = 0.0
        for x, (r, q, power) in zip(fractions, sizes):
            mean_r, mean_q, mean_power = mean_r + x * r, mean_q + x * q, mean_power + x * power
        found = []
        for r, q, power in sizes:
            W, V_F = power / mean_power, r / mean_r * mean_q / q
            found.append(1.0 - W + math.log(W) - 5.0 * q * (1.0 - V_F + math.log(V_F)))
        return found

    return ln_gammas


def _residual(energies: EveryPair, T: float) -> Callable[[Vector], Vector]:
    """What their energies add to ln γ, for each unit of area. θ is a share of the area, and τ_ij = exp(−E_ij / T).

    1 − ln S_i − Σ_j θ_j τ_ij / S_j        S_i = Σ_j θ_j τ_ji
    """
    terms = [(i, j, math.exp(-(a / T + b + c * T)) or _LEAST_TAU) for i, j, (a, b, c) in energies]

    def of_areas(areas: Vector) -> Vector:
        whole, sums = sum(areas), [0.0] * len(areas)
        for j, i, tau in terms:
            sums[i] += areas[j] * tau
        found = [1.0 - math.log(S / whole) for S in sums]
        for i, j, tau in terms:
            found[i] -= areas[j] * tau / sums[j]
        return found

    return of_areas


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


def _every_pair(count: int, energies: Energies) -> EveryPair:
    return [(i, j, energies.get((i, j), (0.0, 0.0, 0.0))) for i, j in product(range(count), repeat=2)]
