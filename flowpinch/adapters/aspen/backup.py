"""From any of Aspen's containers to the three parts of the backup inside it."""

from __future__ import annotations

import gzip
import io
import re
import struct
import zipfile
from typing import Any, NamedTuple

from flowpinch.adapters import source
from flowpinch.adapters.signatures import ASPEN_ARCHIVE, OLE_MARK, is_aspen_member
from flowpinch.model.errors import InputError
from flowpinch.model.wording import some_of

MAX_TEXT = 32 * source.MEGABYTE
"""Of each part. A plant of 70 blocks has 1 MB of results, and this much takes some seconds to read."""
_MOST_OLE_ENTRIES = 5000
"""Streams and storages. Aspen writes a few dozen, and olefile's time grows with their square."""
_OLE_HEADER = struct.Struct("<30xH12xI16xI4xI")
"""The sector size as a power of two, and how many sectors hold the main, the mini and the master allocation tables."""
_RELEASES = {
    24: "7.2",
    25: "7.3",
    30: "8.4",
    34: "8.8",
    35: "9",
    36: "10",
    37: "11",
    38: "12",
    39: "12.1",
    40: "14",
    41: "15",
}
"""By the number of the engine."""
_ENGINE = re.compile(r'(?:MM "|MMSUMMARY)\s*(\d{1,3})')
_PARTS = re.compile(r"^ ?(GRAPHICS_BACKUP|PFSVData|MMSUMMARY|\$_ADS_FILE)", re.MULTILINE)


class Backup(NamedTuple):
    simulator: str
    input: str
    drawing: str
    results: str


def unpack(data: bytes) -> Backup:
    """An .apwz is a zip around a .bkp or an .apw, and an .apw is OLE around gzip around OLE."""
    with source.archive_faults():
        if data.startswith(source.ZIP_MARKS):
            data = _from_zip(data)
        if data.startswith(OLE_MARK):
            data = _from_ole(data)
    return _split(_decoded(data))


def _from_zip(data: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [member for member in archive.infolist() if is_aspen_member(member.filename)]
        # The archive's comment is XML, as hexadecimal UTF-16, that names the simulation among any older ones.
        comment = archive.comment.decode("latin-1").lower()
        named = [member for member in members if member.filename.encode("utf-16-le").hex() in comment]
        chosen = named if len(named) == 1 else members
        if len(chosen) != 1:
            names = some_of(f'"{member.filename[:60]}"' for member in members)
            raise InputError(f"this archive holds several simulations: {names}. Unpack it, and give one of them.")
        return source.unpacked(archive, chosen[0])


def _from_ole(data: bytes) -> bytes:
    (packed,) = _ole_streams(data, ASPEN_ARCHIVE)
    with gzip.GzipFile(fileobj=io.BytesIO(packed)) as archive:
        inner = archive.read(source.MAX_BYTES + 1)
    if len(inner) > source.MAX_BYTES:
        raise source.too_large("unpacked, it")
    text, drawing, results = _ole_streams(inner, "Data", "PFSVData", "Summary")
    return b"\n".join((text, b"GRAPHICS_BACKUP", drawing, results))


def _ole_streams(data: bytes, *names: str) -> list[bytes]:
    """Empty for a name that it lacks. olefile believes every size that a file declares, so they are checked first."""
    import olefile

    class Bounded(olefile.OleFileIO):  # type: ignore[misc]
        def _load_direntry(self, sid: int) -> Any:
            if sid > _MOST_OLE_ENTRIES:
                raise OSError("too many entries")
            return super()._load_direntry(sid)

    shift, main, mini, master = _OLE_HEADER.unpack_from(data)
    # A table has four bytes for each sector, or for each 64 bytes of the mini stream. Twice that leaves room to spare.
    if shift not in (9, 12) or max(main, master) > 16 + (8 * len(data) >> 2 * shift) or mini > len(data) >> shift:
        raise OSError("allocation tables larger than the file")
    try:
        with Bounded(io.BytesIO(data)) as ole:
            paths = {path[-1]: path for path in ole.listdir() if path[-1] in names}
            if max([ole.root.size, *map(ole.get_size, paths.values())]) > len(data):
                raise OSError("a stream larger than the file")
            return [ole.openstream(paths[name]).read() if name in paths else b"" for name in names]
    except (LookupError, AttributeError, TypeError) as error:
        raise OSError("a damaged directory") from error


def _decoded(data: bytes) -> str:
    """Aspen writes in the Windows code page, and its names are ASCII. An editor may have saved it as UTF-16."""
    encoding = source.encoding_of(data[:4])
    text = data.decode("latin-1" if encoding == "utf-8" else encoding, errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff \t\n")


def _split(text: str) -> Backup:
    if not (engine := _ENGINE.match(text)):
        raise InputError("the simulation inside it is damaged. Copy it again, or open it in Aspen Plus and save it.")
    starts = {"input": 0}
    for mark in _PARTS.finditer(text):
        starts.setdefault(mark[1], mark.start())
    ends = [*list(starts.values())[1:], len(text)]
    parts = {name: text[start:end] for (name, start), end in zip(starts.items(), ends, strict=True)}
    wanted = [parts.get(name, "") for name in ("input", "PFSVData", "MMSUMMARY")]
    if max(map(len, wanted)) > MAX_TEXT:
        raise InputError(
            f"its input, drawing or results are over the limit of {MAX_TEXT // source.MEGABYTE} MB. Remove "
            "sensitivity studies or split the flowsheet, and save it again."
        )
    release = _RELEASES.get(int(engine[1]))
    return Backup(f"Aspen Plus V{release}" if release else f"Aspen Plus, engine {engine[1]}", *wanted)
