"""Names that stay apart when users have given two things the same one."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable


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

    >>> as_a_file_name("../run 2: hot?")
    '.._run 2_ hot_'
    """
    return re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", name)
