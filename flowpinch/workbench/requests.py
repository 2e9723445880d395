"""What the page sends."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from flowpinch.adapters.study_edits import Edit, value_at
from flowpinch.model.decisions import KeyPath
from flowpinch.model.errors import InputError
from flowpinch.model.quantities import Dimension
from flowpinch.model.record import Record, Signed
from flowpinch.report.display import Display, DisplayUnit
from flowpinch.report.figures.view import Window
from flowpinch.workbench.controls import NEW, Takes, as_typed

_LEAST_SPAN = 1e-6
"""Of a figure's axis, beside its larger end. Closer ticks would all read the same."""

_Path = Annotated[tuple[str | Annotated[int, Field(ge=0)], ...], Field(min_length=1, max_length=6)]


class Typed(Record):
    """A field that the user has changed."""

    path: _Path
    takes: Takes
    text: str
    dimension: Literal[tuple(Dimension.__members__)] | None = None  # type: ignore[valid-type]


class Change(Record):
    revision: int
    """That of the page on which it was made."""
    edits: tuple[tuple[_Path, Any], ...] = ()
    typed: tuple[Typed, ...] = ()
    is_taken: bool = False

    def as_edits(self, document: Mapping[str, Any], display: Display) -> Iterator[Edit]:
        table, name = next(((each.path, each.text.strip()) for each in self.typed if each.takes == "name"), ((), NEW))
        if value_at(document, (*table, name)) is not None:
            raise InputError(f'The study has "{name}" already. Give another name, or remove that first.')

        def named(path: KeyPath) -> KeyPath:
            if NEW in path and name == NEW:
                raise InputError("Give it a name.")
            return tuple(name if key == NEW else key for key in path)

        yield from (Edit(named(path), value) for path, value in self.edits)
        for each in (each for each in self.typed if each.takes != "name"):
            dimension = Dimension[each.dimension] if each.dimension else None
            yield Edit(named(each.path), as_typed(each.text, each.takes, dimension, display))


class Text(Record):
    revision: int
    text: str


class Action(Record):
    name: str
    on: str = ""


class Chosen(Record):
    family: Literal["stream", "unit"]
    name: str
    key: str = ""


class Zoom(Record):
    """Its ranges are in the units that are shown. With neither, `whole` asks for the curves with their tails."""

    figure: Literal["composite", "shifted", "balanced", "grand"]
    x: tuple[Signed, Signed] | None = None
    y: tuple[Signed, Signed] | None = None
    whole: bool = False

    def window(self, display: Display) -> Window | None:
        window = Window(_held(self.x, display.heat), _held(self.y, display.temperature))
        return window if self.whole or any(window) else None


def _held(shown: tuple[float, float] | None, unit: DisplayUnit) -> tuple[float, float] | None:
    if shown is None:
        return None
    low, high = sorted(shown)
    return unit.held(low), unit.held(max(high, low + _LEAST_SPAN * max(abs(low), 1.0)))
