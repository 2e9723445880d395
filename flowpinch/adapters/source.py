"""Files as bytes and as text, however they were saved."""

from __future__ import annotations

import codecs
import hashlib
import os
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path

from flowpinch.adapters.file_system import reachable, why_unreadable
from flowpinch.model.errors import InputError
from flowpinch.model.immutable import immutable

MEGABYTE = 2**20
MAX_BYTES = 256 * MEGABYTE
"""Far above any real simulation, and small enough to hold in memory."""
MAX_DEPTH = 64
"""Levels of nesting. No real file comes near it, and thousands would overflow a parser's stack."""
ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
PADDING = "\x1a\0"
"""What some programs leave after the end of a text."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BLANK = b" \t\r\n\0\x1a" + codecs.BOM_UTF8 + codecs.BOM_UTF16
_OPENING = 65536
"""Bytes that are looked at to tell a file's format. Long comments may come before its first mark."""
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)["']""")

FilePath = str | os.PathLike[str]


def read_bytes(path: Path) -> bytes:
    try:
        with reachable(path).open("rb") as file:
            # Windows sets aside all the memory that one read asks for, however short the file.
            data = b"".join(islice(iter(partial(file.read, MEGABYTE), b""), MAX_BYTES // MEGABYTE + 1))
    except (OSError, ValueError) as error:
        raise InputError(why_unreadable(path, error)) from None
    return within_limits(data)


def within_limits(data: bytes) -> bytes:
    if len(data) > MAX_BYTES:
        raise too_large("the file")
    if not data.strip(_BLANK):
        raise InputError("the file is empty. Save it again from the program that made it.")
    return data


def too_large(what: str) -> InputError:
    return InputError(
        f"{what} is over the limit of {MAX_BYTES // MEGABYTE} MB. Remove pictures and stored solutions, and save again."
    )


def too_deep() -> InputError:
    return InputError(f"it is nested more than {MAX_DEPTH} levels deep, which no real file is. Export it again.")


@contextmanager
def archive_faults() -> Iterator[None]:
    """zipfile meets damage with whichever error it happens to run into."""
    try:
        yield
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, OverflowError, RuntimeError, ValueError):
        raise InputError("the archive is cut off or damaged. Copy or save it again.") from None


def unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """One file of a simulator's archive, within the limit on size. Call it under `archive_faults`."""
    if member.flag_bits & 1:
        raise InputError("the file is protected by a password. Save a copy without one.")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("the archive is packed in a way that the simulator does not use. Open it there and save it.")
    if member.file_size > MAX_BYTES:
        raise too_large("unpacked, it")
    # A member that holds more than it declares is cut short there, and then fails its checksum.
    with archive.open(member) as opened:
        return opened.read(member.file_size + 1)


def printable(text: str) -> str:
    """Without the lone surrogates that file names and JSON escapes can hold, and that no output can."""
    return text.encode(errors="replace").decode()


def encoding_of(data: bytes) -> str:
    """By the byte-order mark, the zero bytes of UTF-16, or the XML declaration; otherwise UTF-8."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    # .NET often declares UTF-16 on a file that it then saves as UTF-8.
    if (declared := _DECLARED.match(data)) and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return "utf-8"


def opening(data: bytes) -> str:
    """The first characters, enough to tell what kind of file this is."""
    try:
        return data[:_OPENING].decode(encoding_of(data), errors="ignore").lstrip("\ufeff \t\r\n")
    except (LookupError, UnicodeError):
        return data[:_OPENING].decode("ascii", errors="ignore").lstrip()


def decode(data: bytes) -> str:
    encoding = encoding_of(data)
    try:
        text = str(memoryview(data), encoding)  # The view spares a copy of all that follows a byte-order mark.
    except UnicodeDecodeError as error:
        if error.end >= len(data):
            raise InputError("the file is cut off in the middle of a character. Copy or save it again.") from None
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line}: the text is not {encoding.removesuffix('-sig').upper()}, and the file does not say which "
            "code page it is in. Save it as UTF-8."
        ) from None
    except (LookupError, UnicodeError):
        raise InputError(f'line 1: the encoding "{encoding}" is not known. Save the file as UTF-8.') from None
    return text.lstrip("\ufeff").rstrip(PADDING)


def described(path: Path, data: bytes) -> Source:
    return Source(printable(path.name), hashlib.sha256(data).hexdigest(), path.absolute())


@immutable
class Source:
    name: str
    sha256: str
    path: Path
