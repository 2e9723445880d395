"""Immutable values that are quick to define and to make."""

from __future__ import annotations

from dataclasses import FrozenInstanceError, dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

_Class = TypeVar("_Class", bound=type)


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def immutable(cls: _Class) -> _Class:
    """As `@dataclass(frozen=True)`, but it is mypy that refuses an assignment.

    A frozen dataclass takes three times as long to make, and compiles six methods at every start where this compiles
    one. A study has a hundred such classes.

    >>> @immutable
    ... class Duty:
    ...     heat: float
    >>> Duty(5.0), Duty(5.0) == Duty(5.0), Duty(5.0) == Duty(6.0), len({Duty(5.0), Duty(5.0)})
    (Duty(heat=5.0), True, False, 1)
    """
    cls.__doc__ = cls.__doc__ or cls.__name__
    dataclass(cls, eq=False, repr=False)
    compared = attrgetter("__class__", *(each.name for each in fields(cls) if each.compare))

    def is_equal(self: object, other: object) -> Any:
        return compared(self) == compared(other) if other.__class__ is self.__class__ else NotImplemented

    shared = {"__eq__": is_equal, "__hash__": lambda self: hash(compared(self)), "__repr__": _described}
    for name in shared.keys() - vars(cls).keys():
        setattr(cls, name, shared[name])
    return cls


class ReadOnly:
    """For a result that users hold. It keeps what it has worked out, which an assignment would not change."""

    def __setattr__(self, name: str, value: object) -> None:
        if name in vars(self):
            raise FrozenInstanceError(f"cannot assign to field {name!r}")
        super().__setattr__(name, value)


def _described(self: Any) -> str:
    shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"
