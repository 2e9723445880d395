"""Any supported file in, and its content out."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from flowpinch.adapters import formats, source
from flowpinch.adapters.formats import Format
from flowpinch.adapters.input_file import InputFile
from flowpinch.adapters.json_text import shown
from flowpinch.adapters.plugins import Registered, not_loaded, ours, registered
from flowpinch.adapters.signatures import PROBLEM, RESULT, refusal_of
from flowpinch.adapters.source import Source
from flowpinch.model.errors import InputError, SeveralCasesError

if TYPE_CHECKING:
    from flowpinch.model.exchanger_list import ExchangerList
    from flowpinch.model.flowsheet import Flowsheet
    from flowpinch.model.problem import Problem

    Content: TypeAlias = Flowsheet | Problem | ExchangerList

ReadOptions = Mapping[str, object]
"""What --read KEY=VALUE gives."""


GROUP = "flowpinch.formats"


def read_file(path: str | os.PathLike[str], options: ReadOptions | None = None) -> Content:
    """Read any supported file. Its content says which format it is in; its extension is not looked at."""
    return read_with_source(path, options)[0]


def read_with_source(
    path: str | os.PathLike[str], options: ReadOptions | None = None, *, among_others: bool = False
) -> tuple[Content, Source]:
    """`among_others` lets the options be meant for some other file."""
    try:
        return read_data(source.read_bytes(Path(path)), Path(path), options, among_others=among_others)
    except InputError as error:
        raise error.in_file(source.printable(os.fspath(path))) from None


def read_data(
    data: bytes, path: Path, options: ReadOptions | None = None, *, among_others: bool = False
) -> tuple[Content, Source]:
    """What a file with this content would give. Its faults name no file."""
    file = InputFile(data, source.printable(path.stem), as_text(options))
    if options and not among_others and not formats.TABLE.recognises(file):
        raise only_for_tables(options)
    return read_content(file), source.described(path, data)


def cases_in(path: str | os.PathLike[str], options: ReadOptions | None = None) -> Mapping[str, float | None]:
    """The operating cases of a table that has several, each with its hours a year if it gives them."""
    try:
        file = InputFile(source.read_bytes(Path(path)), "", as_text(options))
        if formats.TABLE.recognises(file):
            read_content(file)
    except SeveralCasesError as several:
        return several.hours
    except InputError as error:
        raise error.in_file(source.printable(os.fspath(path))) from None
    return {}


def only_for_tables(options: ReadOptions) -> InputError:
    option = "--case chooses a period of a table" if "case" in options else "--read settles how a table is read"
    return InputError(f"{option}, and this is not one. Leave it out.")


def options_from(typed: Iterable[str], case: str | None = None) -> dict[str, str]:
    """Each is KEY=VALUE, as --read takes it."""
    options = {} if case is None else {"case": case}
    for option in typed:
        key, _, value = option.partition("=")
        if not key or not value:
            raise InputError(f'--read is "{option}". Give KEY=VALUE, as in --read sheet=Summer.')
        if key == "skip" and key in options:
            options[key] += f",{value}"
        elif options.setdefault(key, value) != value:
            raise InputError(f"--read gives {key} twice. Keep one.")
    return options


def as_text(options: ReadOptions | None) -> dict[str, str]:
    return {
        str(key): ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        for key, value in (options or {}).items()
    }


@cache
def installed_formats() -> tuple[Registered[Format], ...]:
    """In the order that they are asked: ours, then others', then those of last resort."""
    return tuple(sorted(registered(Format, GROUP, formats), key=lambda e: bool(e.adapter and e.adapter.last_resort)))


def _formats_to_try() -> Iterator[Registered[Format]]:
    """As `installed_formats`, but plugins are looked for only if none of ours knows the file."""
    yield from (first := [each for each in ours(Format, formats) if each.adapter and not each.adapter.last_resort])
    yield from (each for each in installed_formats() if each not in first)


def read_content(file: InputFile) -> Content:
    troubles, refusal = list[str](), None
    for each in _formats_to_try():
        try:
            recognised = each.adapter is not None and each.adapter.recognises(file)
        except InputError as error:
            # What is broken JSON to one format may be another's own.
            refusal, recognised = refusal or error, False
        except Exception as error:
            troubles.append(each.failure(error))
            continue
        if recognised and each.adapter and not (refusal and each.adapter.last_resort):
            return _checked(each.reading(partial(each.adapter.read, file), "file"), file.name)
    refusal = refusal or refusal_of(file, [each.adapter.description for each in installed_formats() if each.adapter])
    troubles = [*not_loaded(installed_formats()), *troubles]
    raise InputError(" ".join([*refusal.faults, *troubles])) if troubles else refusal


def _checked(subject: Content | Mapping[str, Any], name: str) -> Content:
    if not isinstance(subject, Mapping):
        return subject
    from flowpinch.adapters import flowsheet_json, problem_json

    reader = problem_json if subject.get("format") == PROBLEM else flowsheet_json
    checked: Content = reader.read(subject, name)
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
