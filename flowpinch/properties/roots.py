"""Narrowing a bracket on a root. It is here because scipy and fluids take longer to load than a study to run."""

from __future__ import annotations

from collections.abc import Callable

_MOST_STEPS = 200
"""Halving alone would exhaust a float's precision in about sixty."""

Point = tuple[float, float]


def narrow(function: Callable[[float], float], first: Point, second: Point, tolerance: float) -> float:
    """A place within `tolerance` of where `function` changes sign, between two points (x, f) on either side of that.

    It is Chandrupatla's method: inverse quadratic interpolation where the last three points suit it, and otherwise
    halving. That copes with a jump, as of enthalpy at a boiling point. Source: `find_root` in scipy.

    >>> round(narrow(lambda x: x * x - 2, (0, -2), (2, 2), 1e-9), 8)
    1.41421356
    """
    (a, f_a), (b, f_b) = first, second
    share = f_a / (f_a - f_b)
    for _ in range(_MOST_STEPS):
        if not f_a or abs(b - a) <= tolerance:
            break
        least = tolerance / abs(b - a) / 2
        x = a + min(max(share, least), 1 - least) * (b - a)
        if ((f_x := function(x)) > 0) == (f_a > 0):
            c, f_c = a, f_a
        else:
            c, f_c, b, f_b = b, f_b, a, f_a
        a, f_a, share = x, f_x, 0.5
        xi, phi = (a - b) / (c - b), (f_a - f_b) / (f_c - f_b)
        if phi**2 < xi and (1 - phi) ** 2 < 1 - xi:
            share = f_a / (f_b - f_a) * f_c / (f_b - f_c) + (c - a) / (b - a) * f_a / (f_c - f_a) * f_b / (f_c - f_b)
    return a if abs(f_a) <= abs(f_b) else b
