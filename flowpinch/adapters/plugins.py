"""Adapters are found by their entry points, ours and others'."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from importlib import metadata
from types import ModuleType
from typing import Generic, Protocol, TypeVar

from flowpinch.model.errors import InputError
from flowpinch.model.immutable import immutable

OURS = "flowpinch"


class _Described(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def description(self) -> str: ...


_Adapter = TypeVar("_Adapter", bound=_Described)
_Read = TypeVar("_Read")


@immutable
class Registered(Generic[_Adapter]):
    name: str
    provider: str
    adapter: _Adapter | None
    fault: str | None = None
    """Why it could not be loaded. One broken plugin must not stop the others."""

    def row(self) -> dict[str, str | None]:
        description = self.adapter.description if self.adapter else None
        return {"name": self.name, "description": description, "provider": self.provider, "fault": self.fault}

    def reading(self, read: Callable[[], _Read], what: str) -> _Read:
        """A plugin's own failure becomes a message that says whom to tell. `what` is "file" or "model"."""
        try:
            return read()
        except InputError:
            raise
        except Exception as error:
            if self.provider == OURS:
                raise
            fault = f'the "{self.name}" adapter failed ({error!r}). Check the {what}, or tell {self.provider}.'
            raise InputError(fault) from error

    def failure(self, error: Exception) -> str:
        """A sentence on a plugin that raised when it was asked whether it knows something."""
        if self.provider == OURS:
            raise error
        return f'The plugin "{self.name}" failed on it: {error!r}.'


def registered(kind: type[_Adapter], group: str, own: ModuleType) -> list[Registered[_Adapter]]:
    """Ours first, and then by name. `own` is the module that holds ours."""
    found = [_loaded(entry, kind) for entry in metadata.entry_points(group=group)]
    # A frozen or uninstalled copy has no entry points, and an editable one may have old ones.
    listed = {each.adapter for each in found}
    found += [each for each in ours(kind, own) if each.adapter not in listed]
    return sorted(found, key=lambda each: (each.provider != OURS, each.name))


def ours(kind: type[_Adapter], own: ModuleType) -> list[Registered[_Adapter]]:
    adapters = (each for each in vars(own).values() if isinstance(each, kind))
    return [Registered(each.name, OURS, each) for each in sorted(adapters, key=lambda each: each.name)]


def not_loaded(installed: Iterable[Registered[_Adapter]]) -> list[str]:
    return [f'The plugin "{each.name}" could not be loaded: {each.fault}.' for each in installed if each.fault]


def _loaded(entry: metadata.EntryPoint, kind: type[_Adapter]) -> Registered[_Adapter]:
    provider = entry.dist.name if entry.dist else "unknown"
    try:
        found = entry.load()
    except Exception as error:
        return Registered(entry.name, provider, None, repr(error))
    if not isinstance(found, kind):
        return Registered(entry.name, provider, None, f"{entry.value} is not a flowpinch.{kind.__name__}")
    return Registered(found.name, provider, found)
