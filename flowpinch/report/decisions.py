"""A study's decisions in words, each with its reason."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from flowpinch.model.decisions import Decision, decisions_in
from flowpinch.model.quantities import (
    AS_TYPED,
    Dimension,
    bar,
    capitalised,
    celsius,
    figure,
    kelvins,
    kw_per_m2k,
    say,
    square_metres,
)
from flowpinch.model.record import Record
from flowpinch.model.study import TOGETHER, Price
from flowpinch.model.wording import some_of
from flowpinch.report.outline import About, Blocks, Column, Row, Tabulation
from flowpinch.result import Result

USES = {"process": "Process", "utility": "Utility", "exclude": "Left out"}
_SUBJECTS = {"dt_min": "Minimum approach", "raise_steam_at": "Steam to raise", "mixing": "Mixers"}


def _range(dimension: Dimension, ends: Sequence[float]) -> str:
    first, last = ends
    start = say("{} to ", dimension(first, AS_TYPED, bare=True)) if first != last else ""
    return start + dimension(last, AS_TYPED)


def _either(yes: str, no: str = "As usual") -> Callable[[bool], str]:
    return lambda is_so: yes if is_so else no


_WORDS: dict[str, Callable[[Any], str]] = {
    "dt_min": lambda value: "The one of least cost" if value == "auto" else kelvins(value),
    "tolerance": lambda value: say("Segments within {} of each curve", kelvins(value)),
    "mixing": lambda _: "All stay as they are",
    "ambient": celsius,
    "raise_steam_at": celsius,
    "separate_cases": lambda tag: "Studied together" if tag == TOGETHER else f"The one with {tag}",
    "utilities": lambda entries: f"The study's own: {some_of(entries, most=5)}",
    "duties.use": USES.__getitem__,
    "duties.keep_apart": _either("Kept apart from its neighbours"),
    "duties.effective_temperature": lambda ends: say("Its heat is at {}", _range(celsius, ends)),
    "duties.recoverable": _either("Other streams may exchange with it", "It stays on its utility"),
    "duties.confirmed": _either("Right as simulated"),
    "duties.partners": lambda tags: f"One exchanger with {some_of(tags)}" if tags else "Matched with no other duty",
    "duties.once_through": _either("A once-through reboiler", "A kettle"),
    "streams.use": USES.__getitem__,
    "streams.name": 'Called "{}"'.format,
    "streams.dt_contribution": lambda value: say("Its share of the approach is {}", kelvins(value)),
    "streams.film_coefficient": lambda value: say("Its film coefficient is {}", kw_per_m2k(value)),
    "streams.target": lambda ends: say("It may end at {}", _range(celsius, ends)),
    "streams.optional": _either("It need not be heated or cooled"),
    "streams.pressure": lambda ends: say("It may run at {}", _range(bar, ends)),
    "mixers.keep": _either("The mixer stays", "The mixer may be undone"),
    "steam.feed_water": lambda value: say("Raised from water at {}", celsius(value)),
    "exchangers.area": lambda value: say("Its area is {}", square_metres(value, AS_TYPED)),
    "exchangers.utility": "Served by {}".format,
    "exchangers.in_stages": _either("Cooled in stages, each by the mildest level"),
    "exchangers.fixed": _either("No project may change it"),
}
"""By the table and the key. Any other is given as its line of the study."""


def subject_of(decision: Decision) -> str:
    first, *rest = map(str, decision.path)
    if decision.is_a_forbidden_match:
        return "Forbidden match"
    is_an_entry = rest[1:] or isinstance(decision.value, Record)
    return rest[0 if rest[0] not in ("of", "zones") else 1] if is_an_entry else _title(first)


def in_words(decision: Decision) -> str:
    path, value = decision.path, decision.value
    if decision.is_a_forbidden_match:
        return " with ".join("any stream" if tag == "*" else tag for tag in sorted(value, key=lambda tag: tag == "*"))
    if isinstance(value, Record):
        return _WORDS["steam.feed_water"](dict(value)["feed_water"]) if path[0] == "steam" else "Left as it is"
    words = _WORDS.get(".".join(map(str, path[::2] if path[2:] else path)))
    return words(value) if words else f"{path[-1]} = {_as_typed(value)}"


def about(decision: Decision, result: Result) -> About | None:
    """The stream or unit of the result that the decision is on."""
    table, key, *_ = *decision.path, ""
    if table == "streams":
        return About("stream", next((name for name, keys in result.study_keys.items() if key in keys), str(key)))
    if table in ("duties", "mixers", "exchangers"):
        tag = next((duty.tag for duty in result.duties if duty.name == key), None)
        return About("unit", tag or str(key)) if result.duties else About("stream", str(key))
    return None


def decisions(result: Result) -> Blocks:
    taken = decisions_in(result.given)
    if rows := [Row((subject_of(each), in_words(each), each.reason), about(each, result)) for each in taken]:
        yield Tabulation("", (Column("On"), Column("Decision"), Column("Reason")), rows, sheet="Decisions")


def _title(key: str) -> str:
    return _SUBJECTS.get(key) or capitalised(key.replace("_", " "))


def _as_typed(value: object) -> str:
    match value:
        case Price(amount, "kWh"):
            return f"{figure(1e3 * amount, 6)} /MWh"
        case Price(amount, per):
            return f"{figure(amount, 6)} /{per}"
        case list() | tuple():
            return ", ".join(map(_as_typed, value))
        case bool():
            return str(value).lower()
        case float():
            return figure(value, 6)
    return str(value)
