"""Which streams are made of what utilities are made of, or are named like one."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache

from flowpinch.model.curve import Kind
from flowpinch.model.flowsheet import Flowsheet, MaterialStream

_NEARLY_ALL = 0.999
"""Of a stream. A simulated utility is pure, and a process stream that is mostly water seldom is."""
_NAMES = {
    "water": re.compile(r"water|h2o|steam|7732-18-5"),
    "oxygen": re.compile(r"oxygen|o2|7782-44-7"),
    "nitrogen": re.compile(r"nitrogen|n2|7727-37-9"),
    "air": re.compile(r"air|132259-10-0"),
    "trace in air": re.compile(r"argon|ar|7440-37-1|carbon ?dioxide|co2|124-38-9"),
    "oil": re.compile(
        r".*(therminol|dowtherm|syltherm|marlotherm|paratherm|(hot|thermal|heat transfer) (oil|fluid)).*"
    ),
}
HOT_OIL = "heat transfer fluid"
REFRIGERANT = "refrigerant"
_CALLED: dict[Kind, dict[str, re.Pattern[str]]] = {
    "cold": {
        "cooling water": re.compile(r"\b((cooling|chilled|tower) ?water|cw[sr]?)\b"),
        REFRIGERANT: re.compile(r"\brefrig"),
        "coolant": re.compile(r"\b(coolant|cold utility|cooling (air|medium|fluid))\b"),
    },
    "hot": {
        "steam": re.compile(r"\b([hml]p ?steam|steam|[hml]ps)\b"),
        HOT_OIL: _NAMES["oil"],
        "heating medium": re.compile(r"\b(hot utility|heating (medium|fluid))\b"),
    },
}
"""By the kind of duty that such a fluid has: cooling water is itself heated."""
_CALLED_PROCESS = re.compile(r"\b(process|product)\b")


def utility_called(name: str, kind: Kind) -> str | None:
    """The utility that a stream's name speaks of.

    >>> utility_called("CW_3 in", "cold"), utility_called("Steam out", "cold"), utility_called("S-1", "hot")
    ('cooling water', None, None)
    """
    return next((fluid for fluid, pattern in _CALLED[kind].items() if pattern.search(_words(name))), None)


def is_called_process(names: Iterable[str]) -> bool:
    return any(_CALLED_PROCESS.search(_words(name)) for name in names)


def _words(name: str) -> str:
    return re.sub(r"[\W\d_]+", " ", name.casefold())


class UtilityFluids:
    def __init__(self, flowsheet: Flowsheet) -> None:
        self._cas = {compound.name: compound.cas or "" for compound in flowsheet.compounds}
        self._fluids = {package.name: package.fluid or "" for package in flowsheet.packages}
        self._default = flowsheet.packages[0].name if flowsheet.packages else ""

    def of(self, stream: MaterialStream) -> str | None:
        """Water, air or heat transfer fluid; None for anything else."""
        if self._fluids.get(stream.package or self._default, "").startswith("INCOMP"):
            return HOT_OIL
        share = self._shares(stream)
        if share["water"] > _NEARLY_ALL:
            return "water"
        if share["oil"] > _NEARLY_ALL:
            return HOT_OIL
        dry = share["oxygen"] + share["nitrogen"] + share["air"] + share["trace in air"]
        if dry > 0.9 and dry + share["water"] > _NEARLY_ALL:
            return "air" if 0.19 < (share["oxygen"] + 0.21 * share["air"]) / dry < 0.24 else None
        return None

    def is_flue_gas(self, stream: MaterialStream) -> bool:
        share = self._shares(stream)
        return (
            sum(share.values()) > 0.98
            and share["nitrogen"] > 0.5
            and share["oxygen"] < 0.19
            and share["trace in air"] + share["water"] > 0.04
        )

    def _shares(self, stream: MaterialStream) -> dict[str, float]:
        amounts = stream.fractions
        total = sum(amounts.values())
        share = dict.fromkeys(_NAMES, 0.0)
        for name, amount in amounts.items():
            if amount and (family := _family(name, self._cas.get(name, ""))):
                share[family] += amount / total
        return share


@cache
def _family(compound: str, cas: str) -> str | None:
    keys = compound.strip().casefold(), cas
    return next((family for family, pattern in _NAMES.items() if any(map(pattern.fullmatch, keys))), None)
