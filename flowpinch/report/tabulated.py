"""A table that is laid out once, for the terminal and for the page."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple


class Tabulated(NamedTuple):
    headers: Sequence[str]
    """One that starts with # stands over numbers."""
    rows: Sequence[Sequence[str]]
