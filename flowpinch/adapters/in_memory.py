"""What a Python user gives in place of a file: a simulator's model, a dictionary of JSON, or a DataFrame."""

from __future__ import annotations

import hashlib
import json
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from flowpinch.adapters import simulators
from flowpinch.adapters.input_file import InputFile
from flowpinch.adapters.plugins import Registered, not_loaded, registered
from flowpinch.adapters.reading import ReadOptions, as_text, only_for_tables, read_content, read_with_source
from flowpinch.adapters.simulators import Simulator
from flowpinch.adapters.source import Source, printable
from flowpinch.model.errors import InputError
from flowpinch.model.immutable import immutable

if TYPE_CHECKING:
    from flowpinch.adapters.reading import Content
    from flowpinch.model.live import LiveFlowsheet

GROUP = "flowpinch.simulators"

PlantInput: TypeAlias = object
"""A file's path, a simulator's model, a dictionary of flowsheet or problem JSON, or a DataFrame."""

_KEYS_OF_A_DOCUMENT = frozenset({"format", "streams", "connections"})
"""A dictionary with none of these gives several plants their names."""


@immutable
class InMemory:
    """A plant as it stood when it was handed over. The user may go on to change the model."""

    name: str
    content: Content | InputError
    """A fault is kept until the plant is read, so that a batch can go on past it."""
    sha256: str = ""
    was_given_options: bool = False
    """It was read with the options for tables, so they are no slip."""
    path: Path | None = None
    """For a file that the user has given a name."""

    @property
    def stem(self) -> str:
        return self.name

    def __str__(self) -> str:
        return self.name


Given: TypeAlias = Path | InMemory


def read_plant(
    plant: PlantInput, options: ReadOptions | None, *, among_others: bool = False
) -> tuple[Content, Source, str]:
    """With what messages call it. `among_others` lets the options be meant for some other plant."""
    if isinstance(plant, str | os.PathLike):
        return *read_with_source(plant, options, among_others=among_others), os.fspath(plant)
    given = in_memory(plant, options)
    if isinstance(given.content, InputError):
        raise given.content.in_file(given.name)
    if options and not among_others and not given.was_given_options:
        raise only_for_tables(options).in_file(given.name)
    return given.content, Source(given.name, given.sha256, given.path or Path(f"<{given.name}>")), given.name


def in_memory(plant: PlantInput, options: ReadOptions | None) -> InMemory:
    """Of anything but a file."""
    if isinstance(plant, InMemory):
        return plant
    if _is_a_frame(plant):
        return _or_its_fault("DataFrame", partial(_of_a_frame, plant, options))
    if isinstance(plant, Mapping):
        return _or_its_fault("dictionary", partial(_of_a_document, plant))
    troubles = not_loaded(installed_simulators())
    if simulator := _simulator_of(plant, troubles):
        return _or_its_fault(f"{simulator.name} model", partial(_of_a_model, plant, simulator))
    known = "; ".join(each.adapter.description for each in installed_simulators() if each.adapter)
    accepted = f"a file's path or a pandas DataFrame, a dictionary of flowsheet or problem JSON, or a model ({known})"
    raise TypeError(" ".join([f"flowpinch takes {accepted}, not {type(plant).__name__}.", *troubles]))


def each_taken(
    plants: PlantInput | Iterable[PlantInput], options: ReadOptions | None = None
) -> Iterator[str | InMemory]:
    """A path stays text, as it may be a folder or a pattern. A generator may solve one model anew for each."""
    if isinstance(plants, Mapping) and _KEYS_OF_A_DOCUMENT.isdisjoint(plants):
        yield from (_called(printable(str(name)), plant, options) for name, plant in plants.items())
        return
    is_one = isinstance(plants, str | Mapping) or _is_a_frame(plants) or _simulator_of(plants, [])
    for plant in plants if isinstance(plants, Iterable) and not is_one else [plants]:
        yield os.fspath(plant) if isinstance(plant, str | os.PathLike) else in_memory(plant, options)


@cache
def installed_simulators() -> tuple[Registered[Simulator], ...]:
    return tuple(registered(Simulator, GROUP, simulators))


def _called(name: str, plant: PlantInput, options: ReadOptions | None) -> InMemory:
    if not isinstance(plant, str | os.PathLike):
        return replace(in_memory(plant, options), name=name)
    try:
        content, source = read_with_source(plant, options, among_others=True)
    except InputError as error:
        return InMemory(name, error)
    return InMemory(name, content, source.sha256, was_given_options=True, path=source.path)


def _or_its_fault(name: str, read: partial[InMemory]) -> InMemory:
    """`name` stands in for that of a plant that can't be read."""
    try:
        return read(name)
    except InputError as error:
        return InMemory(name, error)


def _is_a_frame(plant: PlantInput) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(plant, pandas.DataFrame)


def _of_a_frame(frame: Any, options: ReadOptions | None, name: str) -> InMemory:
    from flowpinch.adapters.table.reader import read_table_frame

    content = read_table_frame(frame, name, as_text(options))
    return InMemory(name, content, _sha256(frame.to_csv(lineterminator="\n")), was_given_options=True)


def _of_a_document(document: Mapping[str, Any], name: str) -> InMemory:
    text = _as_json(document)
    content = read_content(InputFile(text.encode(), name))
    return InMemory(content.name or name, content, _sha256(text))


def _as_json(document: Mapping[str, Any]) -> str:
    """So that it is read by the very rules of a file."""

    def plain(value: Any) -> object:
        if isinstance(value, Mapping):
            return dict(value)
        if hasattr(value, "tolist"):
            return value.tolist()
        raise TypeError(f"it holds a {type(value).__name__}")

    try:
        return json.dumps(document, default=plain)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"it is not JSON ({error}). Give only numbers, text, lists and dictionaries.") from None


def _simulator_of(model: PlantInput, troubles: list[str]) -> Registered[Simulator] | None:
    for each in installed_simulators():
        try:
            if each.adapter and each.adapter.recognises(model):
                return each
        except Exception as error:
            troubles.append(each.failure(error))
    return None


def _of_a_model(model: PlantInput, simulator: Registered[Simulator], name: str) -> InMemory:
    flowsheet = simulator.reading(partial(_live_flowsheet, model, simulator, name), "model")
    return InMemory(flowsheet.name or name, flowsheet, _sha256(flowsheet.model_dump_json()))


def _live_flowsheet(model: PlantInput, simulator: Registered[Simulator], name: str) -> LiveFlowsheet:
    from flowpinch.adapters import flowsheet_json
    from flowpinch.model.live import LiveFlowsheet

    assert simulator.adapter is not None
    flowsheet, flashes = simulator.adapter.read(model)
    tables: dict[str, tuple[()]] = dict.fromkeys(flashes, ())
    if isinstance(flowsheet, Mapping):
        flowsheet = flowsheet_json.read(json.loads(_as_json({**flowsheet, "flash_tables": tables})), name)
    fields = {key: getattr(flowsheet, key) for key in type(flowsheet).model_fields}
    return LiveFlowsheet.model_validate(fields | {"flash_tables": tables, "flashes": dict(flashes)})


def _sha256(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()
