"""Numbers as they stand in a sentence."""

from __future__ import annotations

import math
from collections.abc import Iterable


def figure(value: float, digits: int = 4) -> str:
    """At least `digits` significant digits, with no exponent at any plant's scale.

    >>> [figure(x) for x in (1234567.8, 960.0, 12.3456, 0.00123456, 0.0)]
    ['1,234,568', '960', '12.35', '0.001235', '0']
    """
    if value == 0:
        return "0"
    if abs(value) < 1e-6:
        return f"{value:.1e}"
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def some_of(names: Iterable[str], most: int = 3) -> str:
    """
    >>> some_of("a"), some_of("aba"), some_of("abcde")
    ('a', 'a and b', 'a, b, c and 2 more')
    """
    distinct = list(dict.fromkeys(names))
    shown = [*distinct[:most], f"{len(distinct) - most} more"] if len(distinct) > most + 1 else distinct
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))


def kilowatts(heat: float) -> str:
    return f"{figure(heat)} kW"


def celsius(temperature: float) -> str:
    return f"{round(temperature, 1) + 0.0:.1f} °C"
