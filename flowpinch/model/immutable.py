"""Immutable values that are quick to define."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

_Class = TypeVar("_Class", bound=type)


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def immutable(cls: _Class) -> _Class:
    """The same as `@dataclass(frozen=True)`, which compiles six methods for each class at every start.

    For the hundred classes of a study that was an eighth of its time, so three of the six are shared instead.

    >>> @immutable
    ... class Duty:
    ...     heat: float
    >>> Duty(5.0), Duty(5.0) == Duty(5.0), Duty(5.0) == Duty(6.0), len({Duty(5.0), Duty(5.0)})
    (Duty(heat=5.0), True, False, 1)
    """
    cls.__doc__ = cls.__doc__ or cls.__name__
    dataclass(cls, frozen=True, eq=False, repr=False)
    compared = attrgetter("__class__", *(each.name for each in fields(cls) if each.compare))

    def is_equal(self: object, other: object) -> Any:
        return compared(self) == compared(other) if other.__class__ is self.__class__ else NotImplemented

    shared = {"__eq__": is_equal, "__hash__": lambda self: hash(compared(self)), "__repr__": _described}
    for name in shared.keys() - vars(cls).keys():
        setattr(cls, name, shared[name])
    return cls


def _described(self: Any) -> str:
    shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"
