"""From a JSON document to a checked flowsheet with nothing left to inherit."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

from pydantic import ValidationError

from flowpinch.adapters import validation
from flowpinch.adapters.flowsheet_json import compositions, contradictions, references
from flowpinch.adapters.flowsheet_json.inheritance import inherit
from flowpinch.adapters.places import refuse
from flowpinch.adapters.soundness import require_solved
from flowpinch.model.flowsheet import Flowsheet

FLAGS = frozenset({"solved", "co_current", "subcooled", "reversed", "own_thermodynamics", "converged"})
_STAND_INS: dict[str, dict[str, object]] = {
    "compounds": {},
    "packages": {"model": "raoult"},
    "streams": {"solved": False},
    "units": {"type": "unknown", "solved": False},
}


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
    flowsheet = inherit(compositions.normalise(written))
    require_solved(flowsheet, "Solve it in the simulator and export it again.")
    return flowsheet


def _faults(written: Flowsheet) -> Iterator[str]:
    miswired = False
    for fault in references.faults(written):
        miswired = True
        yield fault
    yield from compositions.faults(written)
    yield from contradictions.curve_faults(written)
    if not miswired:
        yield from contradictions.flow_faults(inherit(compositions.normalise(written)))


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
