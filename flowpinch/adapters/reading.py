"""Any supported file in, and its content out. Formats are found by their entry points, ours and others'."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Mapping
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from flowpinch.adapters import formats, source
from flowpinch.adapters.formats import Format
from flowpinch.adapters.input_file import InputFile
from flowpinch.adapters.json_text import shown
from flowpinch.adapters.signatures import PROBLEM, RESULT, refusal_of
from flowpinch.adapters.source import Source
from flowpinch.model.errors import InputError, SeveralCasesError

if TYPE_CHECKING:
    import pandas as pd

    from flowpinch.model.exchanger_list import ExchangerList
    from flowpinch.model.flowsheet import Flowsheet
    from flowpinch.model.problem import Problem

    Content: TypeAlias = Flowsheet | Problem | ExchangerList

ReadOptions = Mapping[str, object]
"""What --read KEY=VALUE gives."""

_FRAME = "DataFrame"

GROUP = "flowpinch.formats"
_OURS = "flowpinch"


def read_file(path: str | os.PathLike[str], options: ReadOptions | None = None) -> Content:
    """Read any supported file. Its content says which format it is in; its extension is not looked at."""
    return read_with_source(path, options)[0]


def read_with_source(
    path: str | os.PathLike[str], options: ReadOptions | None = None, *, among_others: bool = False
) -> tuple[Content, Source]:
    """`among_others` lets the options be meant for some other file."""
    location = Path(path)
    try:
        file = InputFile(source.read_bytes(location), source.printable(location.stem), _as_text(options))
        if options and not among_others and not formats.TABLE.recognises(file):
            option = "--case chooses a period of a table" if "case" in options else "--read settles how a table is read"
            raise InputError(f"{option}, and this is not one. Leave it out.")
        return read_content(file), source.described(location, file.data)
    except InputError as error:
        raise error.in_file(source.printable(os.fspath(path))) from None


def cases_in(path: str | os.PathLike[str], options: ReadOptions | None = None) -> Mapping[str, float | None]:
    """The operating cases of a table that has several, each with its hours a year if it gives them."""
    try:
        file = InputFile(source.read_bytes(Path(path)), "", _as_text(options))
        if formats.TABLE.recognises(file):
            read_content(file)
    except SeveralCasesError as several:
        return several.hours
    except InputError as error:
        raise error.in_file(source.printable(os.fspath(path))) from None
    return {}


def read_frame(frame: pd.DataFrame, options: ReadOptions | None = None) -> tuple[Content, Source]:
    from flowpinch.adapters.table.reader import read_table_frame

    try:
        problem = read_table_frame(frame, _FRAME, _as_text(options))
    except InputError as error:
        raise error.in_file(_FRAME) from None
    digest = hashlib.sha256(frame.to_csv(lineterminator="\n").encode(errors="replace")).hexdigest()
    return problem, Source(_FRAME, digest, Path(f"<{_FRAME}>"))


def _as_text(options: ReadOptions | None) -> dict[str, str]:
    return {
        str(key): ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        for key, value in (options or {}).items()
    }


class Registered(NamedTuple):
    name: str
    provider: str
    format: Format | None
    fault: str | None = None
    """Why it could not be loaded. One broken plugin must not stop the others."""


@cache
def installed_formats() -> tuple[Registered, ...]:
    """In the order that they are asked: ours, then others', then those of last resort."""
    found = [_loaded(entry) for entry in metadata.entry_points(group=GROUP)]
    # A frozen or uninstalled copy has no entry points, and an editable one may have old ones.
    listed = {each.format for each in found}
    found += [Registered(f.name, _OURS, f) for f in vars(formats).values() if isinstance(f, Format) and f not in listed]
    return tuple(sorted(found, key=lambda e: (bool(e.format and e.format.last_resort), e.provider != _OURS, e.name)))


def read_content(file: InputFile) -> Content:
    troubles = [
        f'The plugin "{each.name}" could not be loaded: {each.fault}.' for each in installed_formats() if each.fault
    ]
    refusal = None
    for each in installed_formats():
        try:
            recognised = each.format is not None and each.format.recognises(file)
        except InputError as error:
            # What is broken JSON to one format may be another's own.
            refusal, recognised = refusal or error, False
        except Exception as error:
            if each.provider == _OURS:
                raise
            troubles.append(f'The plugin "{each.name}" failed on it: {error!r}.')
            continue
        if recognised and each.format and not (refusal and each.format.last_resort):
            return _read_as(each.format, each.provider, file)
    refusal = refusal or refusal_of(file, [each.format.description for each in installed_formats() if each.format])
    raise InputError(" ".join([*refusal.faults, *troubles])) if troubles else refusal


def _loaded(entry: metadata.EntryPoint) -> Registered:
    provider = entry.dist.name if entry.dist else "unknown"
    try:
        found = entry.load()
    except Exception as error:
        return Registered(entry.name, provider, None, repr(error))
    if not isinstance(found, Format):
        return Registered(entry.name, provider, None, f"{entry.value} is not a flowpinch.Format")
    return Registered(found.name, provider, found)


def _read_as(format_: Format, provider: str, file: InputFile) -> Content:
    try:
        subject = format_.read(file)
    except InputError:
        raise
    except Exception as error:
        if provider == _OURS:
            raise
        raise InputError(
            f'the "{format_.name}" adapter failed ({error!r}). Check the file, or tell {provider}.'
        ) from error
    if not isinstance(subject, Mapping):
        return subject
    from flowpinch.adapters import flowsheet_json, problem_json

    reader = problem_json if subject.get("format") == PROBLEM else flowsheet_json
    checked: Content = reader.read(subject, file.name)
    return checked


def read_result(path: str | os.PathLike[str]) -> dict[str, Any]:
    """What `flowpinch analyse --json` printed, in this or any earlier release, and however the shell saved it."""
    try:
        document = InputFile(source.read_bytes(Path(path)), "").json
        stated = document.get("format")
        if stated == RESULT:
            return document
        if isinstance(stated, str) and stated.startswith("flowpinch-result/"):
            raise InputError(f'format: {shown(stated)} is not "{RESULT}", which this release reads. Upgrade flowpinch.')
        raise InputError("this is not a result. Give what `flowpinch analyse --json` printed.")
    except InputError as error:
        raise error.in_file(source.printable(os.fspath(path))) from None
