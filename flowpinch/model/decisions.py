"""The decisions that a study holds, one by one."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

from flowpinch.model.record import Record
from flowpinch.model.study import Reasoned, Study
from flowpinch.model.wording import some_of

KeyPath: TypeAlias = tuple[str | int, ...]
"""The keys that lead to a value in a study file, as in ("duties", "R-1 cooling", "recoverable")."""

UTILITIES: KeyPath = ("utilities",)
FORBIDDEN: KeyPath = ("network", "forbid")


class Decision(NamedTuple):
    path: KeyPath
    value: Any
    reason: str | None = None
    reason_path: KeyPath | None = None
    """Where its reason goes. The decisions of one table share one."""

    @property
    def is_a_forbidden_match(self) -> bool:
        return self.path[:2] == FORBIDDEN

    @property
    def entry(self) -> KeyPath:
        """The path as far as the tag, or the pair, that it is about."""
        return self.path if self.is_a_forbidden_match else self.path[:2]


def decisions_in(study: Study) -> list[Decision]:
    """The utilities are one decision, since any of them replaces all that are assumed."""
    usual = {(key,): field.default for key, field in Study.model_fields.items()}
    return [each for each in _of_a_table(study, ()) if each.path not in usual or each.value != usual[each.path]]


def _of_a_table(table: Record, path: KeyPath) -> Iterator[Decision]:
    reason = (table.reason, (*path, "reason")) if isinstance(table, Reasoned) else (None, None)
    settings = {key: value for key, value in table if key in table.model_fields_set - {"format", "reason"}}
    if path[1:] and not settings:
        yield Decision(path, table, *reason)
    for key, value in settings.items():
        place = *path, key
        if place == UTILITIES:
            yield Decision(place, value, _reasons_for(value))
        elif place == FORBIDDEN:
            yield from (Decision((*place, n), e.match, e.reason, (*place, n, "reason")) for n, e in enumerate(value))
        else:
            entries = {(*place, name): e for name, e in value.items()} if isinstance(value, dict) else {place: value}
            for at, entry in entries.items():
                yield from _of_a_table(entry, at) if isinstance(entry, Record) else [Decision(at, entry, *reason)]


def _reasons_for(entries: dict[str, Reasoned]) -> str | None:
    sharing: dict[str, list[str]] = {}
    for name, entry in entries.items():
        if entry.reason:
            sharing.setdefault(entry.reason, []).append(name)
    said = (why if len(names) == len(entries) else f"{some_of(names)}: {why}" for why, names in sharing.items())
    return "; ".join(said) or None
