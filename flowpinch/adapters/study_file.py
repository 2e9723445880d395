"""Study files, in TOML, and the options that overrule them."""

from __future__ import annotations

import copy
import os
import re
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from flowpinch.adapters import json_text, source, validation
from flowpinch.adapters.source import (
    MAX_DEPTH,
    ZIP_MARKS,
    FilePath,
    Source,
    decode,
    described,
    opening,
    read_bytes,
    too_deep,
)
from flowpinch.model.errors import InputError
from flowpinch.model.study import STUDY_FORMAT, NetworkRules, Study

MAX_BYTES = 2**20
"""A study is typed, so a larger file is something else."""
_FLAGS = frozenset(
    {"keep_apart", "recoverable", "confirmed", "once_through", "optional", "keep", "raised", "fixed", "cogeneration"}
    | {"keep_zones_apart", "direct_reactor_heat", "in_stages"}
)
_VERSIONED = re.compile(r"flowpinch-study/(\d{1,6})")
_PLACE = re.compile(r"(.*) \(at (line (\d+), column \d+|end of document)\)", re.DOTALL)

_MEANINGS = {"dt_min": "The minimum approach", "tolerance": "The tolerance", "mixing": "Mixing"}


class StudyFile(NamedTuple):
    """The sound part of a study, so that its tags can be checked too before all its faults are reported together."""

    study: Study
    faults: list[str]
    file: str
    source: Source | None = None


def read(given: FilePath | Mapping[str, Any]) -> StudyFile:
    if isinstance(given, Mapping):
        return StudyFile(*_sound_part(dict(given)), file="study")
    return of_bytes(stored(given), given)


def stored(path: FilePath) -> bytes:
    try:
        return read_bytes(Path(path))
    except InputError as error:
        raise error.in_file(source.printable(os.fspath(path))) from None


def of_bytes(data: bytes, path: FilePath) -> StudyFile:
    """What a file with this content would give."""
    file = source.printable(os.fspath(path))
    try:
        document = parse(text_of(data))
    except InputError as error:
        raise error.in_file(file) from None
    study, faults = _sound_part(document)
    if "format" not in document:
        faults.insert(0, f'format is missing. Make the first line: format = "{STUDY_FORMAT}"')
    return StudyFile(study, faults, file, described(Path(path), data))


def text_of(data: bytes) -> str:
    """With a line feed alone at the end of each line."""
    if len(data) > MAX_BYTES or data.startswith(ZIP_MARKS) or opening(data).startswith(("{", "<")):
        raise InputError("this is not a study, which is a TOML file of up to 1 MB. `flowpinch init` writes one.")
    return re.sub(r"\r+\n?", "\n", decode(data))


def parse(text: str) -> dict[str, Any]:
    import tomllib

    if re.search(rf"^[^#=\n]*?(\.[^#=.\n]*){{{MAX_DEPTH}}}", text, re.MULTILINE):
        raise too_deep()
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_syntax_fault(str(error), text)) from None
    except (RecursionError, ValueError):
        raise too_deep() from None
    json_text.limit_depth(document)
    if (stated := _VERSIONED.fullmatch(str(document.get("format")))) and int(stated[1]) > 1:
        raise InputError(f'format: "{stated[0]}" is newer than "{STUDY_FORMAT}", which this release reads. Upgrade it.')
    return document


def _syntax_fault(message: str, text: str) -> str:
    found = _PLACE.fullmatch(message)
    what, where = (found[1], found[2]) if found else (message, "somewhere")
    line = text.split("\n")[int(found[3]) - 1] if found and found[3] else ""
    if re.search(r"[“”‘’]", line):  # noqa: RUF001
        remedy = 'Use straight quotes: ".'
    elif unseen := next((c for c in line if c != "\t" and not c.isprintable()), None):
        remedy = f"The line holds an invisible character (U+{ord(unseen):04X}), perhaps from pasting. Type it again."
    elif line.lstrip().startswith("```"):
        remedy = "Remove the lines that begin with ```."
    elif re.search(r"=\s*-?\d+,\d", line):
        remedy = "Write numbers with a decimal point and no thousands separator."
    elif what.startswith(("Cannot overwrite", "Cannot declare", "Cannot redefine")):
        remedy = "It is given twice. Keep one."
    else:
        remedy = 'Put tags, words and values with units in double quotes, as in "E-1".target = "95 degF".'
    return f"{where}: this is not valid TOML ({what[:1].lower() + what[1:]}). {remedy}"


def _sound_part(document: dict[str, Any]) -> tuple[Study, list[str]]:
    if not document:
        return _no_decisions(), []
    faults = list(validation.overlooked_faults(document, _FLAGS))
    remaining = copy.deepcopy(document)
    while True:
        try:
            study = Study.model_validate(remaining)
        except ValidationError as error:
            if remaining == document:
                faults += validation.explained(error, Study, document)
            for detail in error.errors():
                _drop(remaining, detail["loc"])
        else:
            return study, list(dict.fromkeys([*faults, *_contradictions(study)]))


@cache
def _no_decisions() -> Study:
    """Not validated, since building the validator would slow every start."""
    return Study.model_construct()


def _drop(table: dict[str, Any], location: json_text.Location) -> None:
    key, *rest = location
    inner = table.get(str(key))
    if rest and isinstance(inner, dict) and rest[0] in inner:
        _drop(inner, rest)
    else:
        table.pop(key, None)  # type: ignore[arg-type]


def _contradictions(study: Study) -> Iterator[str]:
    for key, decision in study.streams.items():
        if decision.is_soft and decision.use in ("utility", "exclude"):
            where = json_text.place({}, ["streams", key])
            yield f'{where} has soft data, but use = "{decision.use}" takes it out of the study. Keep one of them.'


def with_options(study: Study, **options: object) -> Study:
    given = {key: value for key, value in options.items() if value is not None}
    if not given:
        return study
    try:
        checked = Study.model_validate(given)
    except ValidationError as error:
        faults = list(validation.explained(error, Study, given))
        for key, meaning in _MEANINGS.items():
            faults = [meaning + fault.removeprefix(key) if fault.startswith(key) else fault for fault in faults]
        raise InputError(*faults) from None
    return study.model_copy(update={key: getattr(checked, key) for key in given})


def emat_from(value: float | str) -> float | None:
    given = {"emat": value}
    try:
        return NetworkRules.model_validate(given).emat
    except ValidationError as error:
        faults = validation.explained(error, NetworkRules, given)
        raise InputError(*(fault.replace("emat", "The exchanger approach", 1) for fault in faults)) from None


def beside(plant: Path) -> Path:
    """Where a plant's study is kept, unless the user names another place."""
    return plant.with_name(f"{plant.stem}.study.toml")
