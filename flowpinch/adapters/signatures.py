"""The marks by which a file's format is told, and what a file is when it is in no format that can be read."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from flowpinch.adapters.input_file import InputFile
from flowpinch.adapters.json_text import shown
from flowpinch.model.errors import InputError

DWSIM_ROOT = "DWSIM_Simulation_Data"
FLOWSHEET = "flowpinch-flowsheet/1"
PROBLEM = "flowpinch-problem/1"
RESULT = "flowpinch-result/1"
OLE_MARK = b"\xd0\xcf\x11\xe0"
ASPEN_ARCHIVE = "Archive.ZStg"
"""The stream of an .apw file that holds its backup."""

_BY_FIRST_BYTES = {
    (b"%PDF",): "a PDF document",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"II*\0", b"MM\0*"): "a picture",
    (OLE_MARK,): (
        "a Windows binary document, such as a workbook that is an old .xls or has a password, or an Aspen Plus .apw "
        "file that is cut off or holds no backup. Save a workbook as xlsx with no password, and a simulation as .bkp"
    ),
    (b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!", b"\xfd7zXZ"): "a compressed archive that needs unpacking first",
    (b"version https://git-lfs",): "a Git LFS pointer, which stands in for a file that has not been fetched",
}
_BY_MEMBER = {
    "xl/workbook.bin": "a binary Excel workbook. Save it as xlsx",
    "word/document.xml": "a Word document",
    "meta-inf/manifest.xml": "an OpenDocument file. Save a spreadsheet as xlsx",
    ".apwz": "an archive that needs unpacking first",
    ".dwxmz": "an archive that needs unpacking first",
    ".json": "an archive that needs unpacking first",
}
_NO_TABLE = re.compile(r'^(?:[{<]|```|MM "|MMSUMMARY|\[\s*[\[{"\d\]])|[\0-\x08]')
_SHADOWS = "__MACOSX/"
"""Where macOS puts a shadow of each file in an archive that it packs."""
_VERSIONED = re.compile(r"(flowpinch-[a-z]+)/(\d{1,6})")


def is_aspen(file: InputFile) -> bool:
    if file.data.startswith(OLE_MARK):
        return ASPEN_ARCHIVE.encode("utf-16-le") in file.data
    if file.members:
        return any(map(is_aspen_member, file.members))
    return file.opening.startswith(('MM "', "MMSUMMARY"))


def is_aspen_member(name: str) -> bool:
    return name.lower().endswith((".bkp", ".apw")) and not name.startswith(_SHADOWS)


def is_simulation_member(name: str) -> bool:
    return name.lower().endswith((".xml", ".dwxml")) and not name.startswith(_SHADOWS)


def refusal_of(file: InputFile, supported: Sequence[str]) -> InputError:
    give = f"Give {', '.join(supported[:-1])} or {supported[-1]}."
    if file.opening.startswith("{"):
        return InputError(_json_fault(file.json, give))
    if file.opening.startswith("```"):
        return InputError("line 1: the text is inside a Markdown fence. Remove the lines that start with ```.")
    if file.opening.startswith("<") and not file.xml_root and not file.opening.rstrip().endswith("/>"):
        return InputError("line 1: the XML is cut off or damaged. Copy or save it again.")
    return InputError(f"this is {_kind(file)}. {give}")


def may_hold_a_table(file: InputFile) -> bool:
    """A workbook, or lines of text with figures in them that are nothing else."""
    if file.members:
        return "xl/workbook.xml" in file.members
    if any(map(file.data.startswith, _BY_FIRST_BYTES)) or file.xml_root or _NO_TABLE.search(file.opening.rstrip("\0")):
        return False
    return bool(re.search(r"[\r\n].*\d", file.opening) or re.search(r"(?m)^(?:.*?[,;\t]){2}", file.opening[:1000]))


def _kind(file: InputFile) -> str:
    for marks, kind in _BY_FIRST_BYTES.items():
        if file.data.startswith(marks):
            return kind
    if file.members:
        found = (kind for end, kind in _BY_MEMBER.items() if any(name.lower().endswith(end) for name in file.members))
        return next(found, "a zip archive that does not hold one simulation")
    if file.xml_root:
        return "a web page" if file.xml_root.lower() == "html" else f"XML of another kind, <{file.xml_root[:60]}>"
    if file.opening.startswith("["):
        return "a JSON list or other text, where a JSON object in { } is needed"
    if re.search(r"[\0-\x08]", file.opening):
        return "a binary file. Those of HYSYS and most other simulators can't be read"
    if re.search("ASPEN PLUS", file.opening, re.IGNORECASE):
        return "an Aspen Plus report or input file. Save the simulation with its results, as .bkp or .apwz"
    if re.search("HYSYS", file.opening, re.IGNORECASE):
        return "a HYSYS file, which can't be read. Export its workbook to Excel"
    return "text in no format that flowpinch knows"


def _json_fault(document: dict[str, Any], give: str) -> str:
    options = f'"format": "{FLOWSHEET}" or "format": "{PROBLEM}"'
    if "format" not in document:
        return f'this JSON has no "format" key. If it is written for flowpinch, add {options}. Otherwise: {give}'
    stated = document["format"]
    if isinstance(stated, str) and (versioned := _VERSIONED.fullmatch(stated)):
        family, version = versioned[1], int(versioned[2])
        if family == "flowpinch-result":
            return "this is a result that flowpinch wrote. Give the file that was analysed."
        for known in (FLOWSHEET, PROBLEM):
            known_family, _, known_version = known.partition("/")
            if family == known_family and version > int(known_version):
                return f'format: "{stated}" is newer than "{known}", which this release reads. Upgrade flowpinch.'
    return f"format: {shown(stated)} is not known. Write {options}."
