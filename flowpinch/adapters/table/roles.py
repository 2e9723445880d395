"""What a kind, a label or a name says of a row: hot or cold, and process or utility."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from flowpinch.adapters.table.glossary import words_of
from flowpinch.model.curve import Kind

HotOrCold = Literal["hot", "cold", "both"]
UnitType = Literal["heater", "cooler", "match"]

_UNIT_TYPES: dict[UnitType, str] = {
    "heater": r"((fired|steam|electric|utility) )?heaters?|furnaces?|hot utility",
    "cooler": r"((air|water|trim|utility) )?coolers?|chillers?|cold utility",
    "match": r"match(es)?|process( process)?|(heat )?recovery",
}
_UTILITY = frozenset({"utility", "utilities", "util", "hu", "cu", "u"})
_FILLERS = frozenset({"stream", "streams", "process", "heat", "data", "of", "composite", "curve"})
_SIDES: dict[str, HotOrCold] = {
    **dict.fromkeys(("hot", "h", "hs", "hu", "source"), "hot"),
    **dict.fromkeys(("cold", "c", "cs", "cu", "sink"), "cold"),
    "both": "both",
}
_GRADES = re.compile(
    r"v?[hml]l?p|high|medium|mid|low|very|pressure|sat\w*|live|plant|site|supply|return|of|at|bar[ag]?|psig?|[ck]|\d+"
)
_MEDIA: dict[HotOrCold, str] = {
    "hot": r"(heating |utility )?steam|v?[hml]ps|hu|st|stm|(hot|heating) utility|furnace|fired heat(er)?|fuel"
    r"|electric\w*( heat\w*)?|(hot|thermal|thermic|heating|heat transfer) (oil|fluid)"
    r"|(dow|syl|marlo)therm( \w)?|therminol",
    "cold": r"c[ht]?w[sr]?|cu|(cold|cooling) utility|coolant|refrigera(nt|tion)( \w+)?|\w+ refrigerant"
    r"|(cool\w*|chill\w*|refrigerat\w+|iced?|tempered|(cooling )?tower) (water|air|glycol|brine)|water cooling"
    r"|brine|air cool\w+|fin fan|bfw|boiler feed ?water|steam (generation|raising)",
}
_WHOLE_NAMES = {side: re.compile(media) for side, media in _MEDIA.items()}
_HINTS: dict[HotOrCold, str] = {
    "hot": r"utilit\w+|flue|hot water",
    "cold": r"utilit\w+|chill\w*|refrig\w*|tower (h2o|water)|c w|(sea|river|well) ?water|r ?\d\d\d[a-z]?",
}
_SUGGESTIVE = {side: re.compile(rf"\b({_MEDIA[side]}|{hints})\b") for side, hints in _HINTS.items()}
_OF_THE_PROCESS = frozenset({"demand", "condenser", "flash", "waste", "leakage", "effluent", "product", "process"})
_WEAK_NAMES: dict[HotOrCold, re.Pattern[str]] = {
    "hot": re.compile(r"fuel (gas|oil)|flue gas|hot water|heater|heating|(natural )?gas fired"),
    "cold": re.compile(r"(ambient )?air|((sea|river|well) ?)?water|glycol|cooler|cooling|chiller"),
}


class Role(NamedTuple):
    side: HotOrCold | None = None
    utility: bool = False
    process: bool = False
    """It says so in as many words."""


def role_of(text: str) -> Role | None:
    """
    >>> role_of("Hot Utility")[:2], role_of("C")[:2], role_of("liquid")
    (('hot', True), ('cold', False), None)
    """
    words = set(words_of(text[:80]))
    sides = {_SIDES[word] for word in words if word in _SIDES}
    if not words or len(sides) > 1 or words - _SIDES.keys() - _UTILITY - _FILLERS:
        return None
    side = next(iter(sides), None)
    return Role(side, bool(words & _UTILITY) or side == "both", "process" in words)


def utility_named(name: str, *, loosely: bool = False) -> HotOrCold | None:
    """The side of a utility whose whole name is a usual one, but for its grade.

    `loosely` takes in names that a process stream may have too.

    >>> utility_named("LP steam, 4 bar"), utility_named("Steam cracker feed"), utility_named("Air", loosely=True)
    ('hot', None, 'cold')
    """
    name = re.sub(r"(?i)\b(heating|cooling) medium\b", r"\1 utility", name)
    plain = " ".join(word for word in words_of(name[:80]) if not _GRADES.fullmatch(word)).rstrip("0123456789")
    if (role := role_of(name.rstrip("0123456789"))) and role.utility and role.side:
        return role.side
    patterns = *_WHOLE_NAMES.items(), *(_WEAK_NAMES.items() if loosely else ())
    return next((side for side, pattern in patterns if pattern.fullmatch(plain)), None)


def suggests_a_utility(name: str, kind: Kind) -> bool:
    """Of a stream of that kind.

    >>> [suggests_a_utility(*each) for each in (("Steam to dryer", "hot"), ("Steam to dryer", "cold"))]
    [True, False]
    """
    words = words_of(name[:80])
    return bool(
        utility_named(name) or (_SUGGESTIVE[kind].search(" ".join(words)) and _OF_THE_PROCESS.isdisjoint(words))
    )


def unit_type_of(text: str) -> UnitType | None:
    """What a cell, or the name of a sheet, says that its units are.

    >>> unit_type_of("Air Coolers"), unit_type_of("process-process"), unit_type_of("shell and tube")
    ('cooler', 'match', None)
    """
    plain = " ".join(words_of(text[:80]))
    return next((kind for kind, pattern in _UNIT_TYPES.items() if re.fullmatch(pattern, plain)), None)
