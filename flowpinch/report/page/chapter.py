"""A section that is in the report only when it is asked for."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple


class Chapter(NamedTuple):
    anchor: str
    template: str
    title: str
    content: Mapping[str, Any]
