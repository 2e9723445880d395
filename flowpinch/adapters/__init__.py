"""Files in, a flowsheet or a problem out."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from flowpinch.adapters import formats, registry, source
from flowpinch.adapters.input_file import InputFile
from flowpinch.model.errors import InputError
from flowpinch.model.source import Source

if TYPE_CHECKING:
    import pandas as pd

    from flowpinch.model.flowsheet import Flowsheet
    from flowpinch.model.problem import Problem

__all__ = ["read", "read_frame", "read_with_source"]

ReadOptions = Mapping[str, object]
"""What --read KEY=VALUE gives."""

_FRAME = "DataFrame"


def read(path: str | os.PathLike[str], options: ReadOptions | None = None) -> Flowsheet | Problem:
    """Read any supported file. Its content says which format it is in; its extension is not looked at."""
    return read_with_source(path, options)[0]


def read_with_source(
    path: str | os.PathLike[str], options: ReadOptions | None = None, *, among_others: bool = False
) -> tuple[Flowsheet | Problem, Source]:
    """`among_others` lets the options be meant for some other file."""
    location = Path(path)
    try:
        file = InputFile(source.read_bytes(location), source.printable(location.stem), _as_text(options))
        if options and not among_others and not formats.TABLE.recognises(file):
            raise InputError("--read settles how a stream table is read, and this is not one. Leave it out.")
        return registry.read(file), source.described(location, file.data)
    except InputError as error:
        raise error.in_file(source.printable(os.fspath(path))) from None


def read_frame(frame: pd.DataFrame, options: ReadOptions | None = None) -> tuple[Problem, Source]:
    from flowpinch.adapters import table

    try:
        problem = table.read_frame(frame, _FRAME, _as_text(options))
    except InputError as error:
        raise error.in_file(_FRAME) from None
    digest = hashlib.sha256(frame.to_csv(lineterminator="\n").encode(errors="replace")).hexdigest()
    return problem, Source(_FRAME, digest, Path(f"<{_FRAME}>"))


def _as_text(options: ReadOptions | None) -> dict[str, str]:
    return {
        str(key): ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        for key, value in (options or {}).items()
    }
