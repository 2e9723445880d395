"""Names that stay apart when users have given two things the same one."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

NOT_IN_A_NAME = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
"""Of a file, on Windows."""
DEVICE = re.compile(r"(?i)(con|prn|aux|nul|(com|lpt)[1-9¹²³]|conin\$|conout\$)(?= *(\.|$))")
"""The start of a name that Windows takes for a device's."""


def folded(name: str) -> str:
    """What is left when case and spacing are ignored.

    >>> folded(" Feed\xa0 Preheater") == folded("feed preheater")
    True
    """
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def unique(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """Number the repeats, without taking a name that is already in use.

    >>> unique(["E-1", "E-1", "E-1 (2)"])
    ['E-1', 'E-1 (3)', 'E-1 (2)']
    """
    wanted = list(names)
    given = set(taken)
    reserved = given | set(wanted)
    last_number: dict[str, int] = {}
    result = []
    for name in wanted:
        chosen = name
        while chosen in given or (chosen != name and chosen in reserved):
            last_number[name] = last_number.get(name, 1) + 1
            chosen = f"{name} ({last_number[name]})"
        given.add(chosen)
        result.append(chosen)
    return result


def as_a_file_name(name: str) -> str:
    """By the rules of Windows.

    >>> as_a_file_name("../run 2: hot?"), as_a_file_name("aux.boiler")
    ('.._run 2_ hot_', '_aux.boiler')
    """
    return "_" * bool(DEVICE.match(name)) + NOT_IN_A_NAME.sub("_", name)
