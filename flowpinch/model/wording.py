"""Numbers and names as they stand in a sentence."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Sequence

from flowpinch.model.quantities import ROUGH, joined

_REORDER_TEXT = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufffe\uffff")


def some_of(names: Iterable[str], most: int = 3) -> str:
    """The first few, and how many more there are.

    >>> some_of("a"), some_of("aba"), some_of("abcde")
    ('a', 'a and b', 'a, b, c and 2 more')
    """
    distinct = list(dict.fromkeys(names))
    shown = [*distinct[:most], f"{len(distinct) - most} more"] if len(distinct) > most + 1 else distinct
    return joined(filter(None, (joined(shown[:-1], ", "), *shown[-1:])), " and ")


def visible(text: str) -> str:
    """With a space for each control code, which a terminal would obey and XML would refuse."""
    if text.isprintable():
        return text
    return "".join(
        " " if unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") or c in _REORDER_TEXT else c for c in text
    )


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
    return joined(shown, "; ") + (f" and {len(names) - len(shown)} more" if len(shown) < len(names) else "")


def money(amount: float | None, currency: str = "") -> str:
    """To three figures, which is more than the prices deserve.

    >>> money(1_031_456.0, "USD"), money(-0.38327), money(None)
    ('1,030,000 USD', '-0.383', 'unknown')
    """
    return "unknown" if amount is None else f"{ROUGH(amount)} {currency}".strip()


def letters(index: int) -> str:
    """As a spreadsheet names its columns.

    >>> letters(0), letters(25), letters(26)
    ('A', 'Z', 'AA')
    """
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def abridged(names: Iterable[str], most: int = 20) -> str:
    """For a list that is given whole in any real plant, but is said again for each of its members.

    >>> abridged("ABC"), abridged("ABCDE", most=2)
    ('A, B, C', 'A, B and 3 more')
    """
    listed = list(names)
    return ", ".join(listed[:most]) + (f" and {len(listed) - most} more" if listed[most:] else "")
