"""flowpinch's own flowsheet format, for writing by hand or from another simulator's script."""

from __future__ import annotations

import ast
import inspect
import textwrap
from collections.abc import Iterator, Mapping
from itertools import chain, pairwise
from typing import Any

from pydantic import ValidationError

from flowpinch.adapters import json_text, validation
from flowpinch.adapters.flowsheet_faults import (
    composition_faults,
    curve_faults,
    flow_faults,
    normalise,
    reference_faults,
)
from flowpinch.adapters.inheritance import ATTRIBUTES, inherit
from flowpinch.adapters.json_text import refuse
from flowpinch.adapters.soundness import require_solved
from flowpinch.model import flowsheet as model
from flowpinch.model.flowsheet import Flowsheet, MaterialStream

FLAGS = frozenset(
    {
        "solved",
        "co_current",
        "subcooled",
        "reversed",
        "own_thermodynamics",
        "own_balance",
        "converged",
        "from_databank",
        "duties_govern",
        "enthalpies_include_formation",
    }
)
_STAND_INS: dict[str, dict[str, object]] = {
    "compounds": {},
    "packages": {"model": "raoult"},
    "streams": {"solved": False},
    "units": {"type": "unknown", "solved": False},
}

_FIRST_KEYS = ("format", "name", "type")


def read(document: Mapping[str, Any], name: str = "") -> Flowsheet:
    """`name` is for a document that gives none."""
    content = validation.without_schema_key(document)
    if content.get("name") is None:
        content["name"] = name
    overlooked = validation.overlooked_faults(document, FLAGS)
    try:
        written = Flowsheet.model_validate(content)
    except ValidationError as error:
        refuse(chain(overlooked, validation.explained(error, Flowsheet, content), _faults_elsewhere(content, error)))
        raise
    refuse(chain(overlooked, _faults(written)))
    flowsheet = inherit(normalise(written))
    require_solved(flowsheet, "Solve it in the simulator and export it again.")
    return flowsheet


def _faults(written: Flowsheet) -> Iterator[str]:
    miswired = False
    for fault in reference_faults(written):
        miswired = True
        yield fault
    yield from composition_faults(written)
    yield from curve_faults(written)
    if not miswired:
        yield from flow_faults(inherit(normalise(written)))


def _faults_elsewhere(content: dict[str, Any], error: ValidationError) -> Iterator[str]:
    """Check the entries that could be read too, so that the user need not mend the file in several rounds."""
    at_fault = {detail["loc"][:2] for detail in error.errors(include_url=False)}
    rest = {"format": content.get("format")}
    for group, stand_in in _STAND_INS.items():
        if isinstance(entries := content.get(group), list):
            rest[group] = [
                stand_in | {"name": entry.get("name")} if (group, i) in at_fault and isinstance(entry, dict) else entry
                for i, entry in enumerate(entries)
            ]
        elif group in content:
            return
    try:
        readable = Flowsheet.model_validate(rest)
    except ValidationError:
        return
    yield from _faults(readable)


def write(flowsheet: Flowsheet) -> str:
    """Text that reads back as an equal flowsheet. Defaults are left out."""
    document = flowsheet.model_dump(mode="json", exclude_defaults=True)
    document["name"] = flowsheet.name
    _mark_unknowns(document["streams"], flowsheet)
    for group in ("streams", "units"):
        document[group] = [_named_first(entry) for entry in document[group]]
    return json_text.dump(_named_first(document))


def schema() -> dict[str, Any]:
    """The format's JSON Schema."""
    described = Flowsheet.model_json_schema()
    for record in (described, *described["$defs"].values()):
        notes = _attribute_docstrings(getattr(model, record["title"]))
        for name, field in record["properties"].items():
            field.pop("title", None)
            field |= {"description": notes[name]} if name in notes else {}
    described["properties"] = {"$schema": {"type": "string"}} | described["properties"]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | described


def _attribute_docstrings(record: type) -> dict[str, str]:
    """pydantic would read them at every start."""
    bases = (each for each in reversed(record.__mro__) if each.__module__.startswith("flowpinch."))
    return {
        field.target.id: inspect.cleandoc(str(note.value.value))
        for each in bases
        for field, note in pairwise(ast.parse(textwrap.dedent(inspect.getsource(each).partition(":\n")[2])).body)
        if isinstance(field, ast.AnnAssign) and isinstance(field.target, ast.Name)
        if isinstance(note, ast.Expr) and isinstance(note.value, ast.Constant)
    }


def _mark_unknowns(entries: list[dict[str, Any]], flowsheet: Flowsheet) -> None:
    """Write null wherever a value that is left out would be inherited on reading."""
    bare = tuple(MaterialStream.model_validate(entry) for entry in entries)
    for entry, filled in zip(entries, inherit(flowsheet.model_copy(update={"streams": bare})).streams, strict=True):
        for key in (key for attribute in ATTRIBUTES for key in attribute):
            if getattr(filled, key) is not None:
                entry.setdefault(key, None)


def _named_first(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: entry[key] for key in _FIRST_KEYS if key in entry} | entry
