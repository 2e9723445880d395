"""Which things hang together."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TypeVar

_Item = TypeVar("_Item", bound=Hashable)


def connected(items: Iterable[_Item], joins: Iterable[tuple[_Item, _Item]]) -> list[list[_Item]]:
    """Group `items`, keeping their order.

    >>> connected("abcd", [("a", "c"), ("d", "c")])
    [['a', 'c', 'd'], ['b']]
    """
    leader = {item: item for item in items}

    def leader_of(item: _Item) -> _Item:
        while leader[item] != item:
            leader[item] = leader[leader[item]]
            item = leader[item]
        return item

    for first, second in joins:
        leader[leader_of(second)] = leader_of(first)
    groups: dict[_Item, list[_Item]] = {}
    for item in leader:
        groups.setdefault(leader_of(item), []).append(item)
    return list(groups.values())
