"""Weighted least squares under nonlinear balances, and the measurement test for gross errors.

    minimise Σ ((x_j − y_j) / σ_j)²  over the measured variables,  where  g(x) = 0

Each step linearises g, projects out the unmeasured variables, and solves what is left exactly. With B the Jacobian that
remains, scaled by σ, and W = B⁺B, the scaled adjustments v have the covariance W, and reading j has the statistic

    z_j = |v_j| / √W_jj

which is standard normal if it has no gross error. That is the measurement test of Mah and Tamhane. A reading with
W_jj = 0 is in no redundant balance, so it is neither adjusted nor tested.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from flowpinch.pinch.cascade import Floats

FALSE_ALARMS = 0.05
"""The chance that a list with no gross error is said to have one."""
_MOST_STEPS, _CONVERGED = 40, 1e-5
"""The balances are nearly bilinear, so a step falls below this many standard deviations within about four."""
_NULL = 1e-9
"""A singular value, with rows scaled to 1. A smaller one is round-off."""
_COMPLEX_STEP = 1e-30
"""The imaginary part of f(x + ih) / h is f'(x), with no round-off."""


class Balance(NamedTuple):
    variables: Sequence[int]
    residual: Callable[..., Any]
    """Of those variables' values, which may be complex. It is zero where the balance holds."""


class Measurement(NamedTuple):
    value: float
    uncertainty: float


class Solution(NamedTuple):
    values: dict[int, float]
    statistics: dict[int, float]
    """z, for each measured variable that is in a redundant balance."""
    unobservable: set[int]
    """The unmeasured variables that the balances leave free."""


def solve(balances: Sequence[Balance], measured: Mapping[int, Measurement], start: Mapping[int, float]) -> Solution:
    """For the variables in `balances`. `start` has a guess for each."""
    names = sorted({variable for balance in balances for variable in balance.variables})
    is_read = np.array([name in measured for name in names], dtype=bool)
    x = np.array([start[name] for name in names])
    y = np.array([measured[name].value for name in names if name in measured])
    scale = np.array([measured[n].uncertainty if n in measured else 0.03 * abs(start[n]) + 1e-3 for n in names])
    for _ in range(_MOST_STEPS):
        residuals, jacobian = _linearised(balances, dict(zip(names, x.tolist(), strict=True)), scale)
        a_read, a_free = jacobian[:, is_read], jacobian[:, ~is_read]
        gap = residuals + a_read @ ((y - x[is_read]) / scale[is_read])
        absorbed, to_free, fixed = _decomposed(a_free)
        redundant, to_read, tested = _decomposed(a_read - absorbed @ (absorbed.T @ a_read))
        adjustments = -to_read @ (redundant.T @ gap)
        step = np.empty(len(x))
        step[is_read] = (y - x[is_read]) / scale[is_read] + adjustments
        step[~is_read] = -to_free @ (absorbed.T @ (gap + a_read @ adjustments))
        x = x + scale * step
        if not np.abs(step).max() > _CONVERGED:
            break
    read, free = ([name for name in names if (name in measured) == wanted] for wanted in (True, False))
    return Solution(
        values=dict(zip(names, x.tolist(), strict=True)),
        statistics={
            n: float(abs(v) / w**0.5) for n, v, w in zip(read, adjustments, tested, strict=True) if w > _NULL**1.5
        },
        unobservable={name for name, share in zip(free, fixed, strict=True) if share < 1 - 1e-6},
    )


def _linearised(balances: Sequence[Balance], values: Mapping[int, float], scale: Floats) -> tuple[Floats, Floats]:
    """The residuals and the Jacobian, with each column times its scale, and each row of length 1."""
    column = {name: index for index, name in enumerate(values)}
    residuals, jacobian = np.empty(len(balances)), np.zeros((len(balances), len(values)))
    for row, (variables, residual) in enumerate(balances):
        residuals[row] = residual(*(values[each] for each in variables))
        for name in set(variables):
            nudged = (values[each] + 1j * _COMPLEX_STEP * (each == name) for each in variables)
            jacobian[row, column[name]] = residual(*nudged).imag / _COMPLEX_STEP * scale[column[name]]
    lengths = np.maximum(np.linalg.norm(jacobian, axis=1), 1e-300)
    return residuals / lengths, jacobian / lengths[:, None]


def _decomposed(matrix: Floats) -> tuple[Floats, Floats, Floats]:
    """For A = U S Vᵀ, less its null space: U, V / S, and the diagonal of V Vᵀ. So A⁺ = (V / S) Uᵀ."""
    u, s, vt = np.linalg.svd(matrix, full_matrices=False)
    kept = s > _NULL
    return u[:, kept], vt[kept].T / s[kept], (vt[kept] ** 2).sum(axis=0)


def critical_value(tests: int) -> float:
    """The z beyond which one of so many readings is in gross error, by Šidák's rule: β = 1 − (1 − α)^(1/n).

    >>> round(critical_value(1), 2), round(critical_value(20), 2)
    (1.96, 3.02)
    """
    each = 1 - (1 - FALSE_ALARMS) ** (1 / max(tests, 1))
    return NormalDist().inv_cdf(1 - each / 2)
