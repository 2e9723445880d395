"""Results in the engineer's words, the same on every medium."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence

from flowpinch.model.account import Lever, Suggestion
from flowpinch.model.duty import Method
from flowpinch.model.figures import figure, kilowatts
from flowpinch.model.targets import Penalty, PenaltyRule, Targets

_UNWANTED = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufffe\uffff")

METHODS: dict[Method, str] = {
    "model": "{model}",
    "tabulated": "tabulated in the file",
    "isothermal": "at one temperature",
    "no composition": "straight: it has no composition",
    "nearest model": "{model}, as a fallback",
    "straight pieces": "{model}, partly straight",
    "straight line": "straight, as a fallback",
}
PENALTY_RULES: dict[PenaltyRule, str] = {
    "cross-pinch": "passes heat across the pinch",
    "heating-below-pinch": "heats below the pinch",
    "cooling-above-pinch": "cools above the pinch",
    "mixing": "mixes across the pinch",
    "soft-data": "holds a value that could be changed",
    "imbalance": "loses heat, or does not balance",
}


def visible(text: str) -> str:
    """With a space for each control code, which a terminal would obey and XML would refuse."""
    if text.isprintable():
        return text
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") or c in _UNWANTED else c for c in text)


def abridged(utility: str) -> str:
    """For the margin of a figure."""
    return utility.replace("refrigeration at", "refrig.")


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "error"), counted(2, "error")
    ('1 error', '2 errors')
    """
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int | None = None) -> str:
    """
    >>> listed(["a", "b", "c"], most=2)
    'a; b and 1 more'
    """
    shown = names[:most]
    return "; ".join(shown) + (f" and {len(names) - len(shown)} more" if len(shown) < len(names) else "")


def money(amount: float | None, currency: str = "") -> str:
    """To three figures, which is more than the prices deserve.

    >>> money(1_031_456.0, "USD"), money(-0.38327), money(None)
    ('1,030,000 USD', '-0.383', 'unknown')
    """
    return "unknown" if amount is None else f"{figure(float(f'{amount:.3g}'), 3)} {currency}".strip()


def money_if_known(amount: float | None) -> str:
    """For a table's cell."""
    return "" if amount is None else money(amount)


def worth(suggestion: Suggestion) -> str:
    if suggestion.hot_saving > 0:
        return f"Worth {kilowatts(suggestion.hot_saving)} of heating."
    if suggestion.cold_saving > 0:
        return f"Worth {kilowatts(suggestion.cold_saving)} of cooling."
    return "It would save nothing, but complete the picture."


def lever_words(lever: Lever) -> str:
    if lever.change.endswith("duty"):
        return f"{kilowatts(lever.amount)} {lever.change}"
    return (
        f"a target {lever.amount:g} K lower" if lever.change == "lower target" else f"{lever.amount:g} K {lever.change}"
    )


def penalty_words(penalty: Penalty, targets: Targets) -> str:
    if penalty.rule == "cross-pinch" and penalty.heat < 0:
        return "runs closer than the minimum approach"
    if not targets.pinches and penalty.rule in ("heating-below-pinch", "cooling-above-pinch"):
        return f"uses {penalty.rule.partition('-')[0]} that the process could supply"
    return PENALTY_RULES[penalty.rule]
