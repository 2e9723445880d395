"""The formats that flowpinch brings with it. A reader is imported only when a file needs it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from flowpinch.adapters.input_file import InputFile
from flowpinch.adapters.signatures import DWSIM_ROOT, FLOWSHEET, PROBLEM, is_aspen, is_simulation_member
from flowpinch.model.immutable import immutable

if TYPE_CHECKING:
    from flowpinch.model.exchanger_list import ExchangerList
    from flowpinch.model.flowsheet import Flowsheet
    from flowpinch.model.problem import Problem


@immutable
class Format:
    """An adapter. It is registered as an entry point in the group "flowpinch.formats"."""

    name: str
    description: str
    recognises: Callable[[InputFile], bool]
    """By the content, and quickly: it is asked about every file."""
    read: Callable[[InputFile], Flowsheet | Problem | ExchangerList | Mapping[str, Any]]
    """It may give what flowsheet JSON or problem JSON would hold, which is then checked as such a file is."""
    last_resort: bool = False
    """Ask it only if no other format knows the file."""


def _read_aspen(file: InputFile) -> Flowsheet:
    from flowpinch.adapters.aspen import reader

    return reader.read(file.data, file.name)


def _is_dwsim(file: InputFile) -> bool:
    if file.members:
        return sum(map(is_simulation_member, file.members)) == 1
    return bool(file.xml_root) and (f"<{DWSIM_ROOT}" in file.opening or file.xml_root == DWSIM_ROOT)


def _read_dwsim(file: InputFile) -> Flowsheet:
    from flowpinch.adapters.dwsim import reader

    return reader.read(file.data, file.name)


def _read_flowsheet(file: InputFile) -> Flowsheet:
    from flowpinch.adapters import flowsheet_json

    return flowsheet_json.read(file.json, file.name)


def _read_problem(file: InputFile) -> Problem:
    from flowpinch.adapters import problem_json

    return problem_json.read(file.json, file.name)


def _is_exerpy(file: InputFile) -> bool:
    return "format" not in file.json and {"components", "connections"} <= file.json.keys()


def _read_exerpy(file: InputFile) -> Flowsheet:
    from flowpinch.adapters.exerpy import reader

    return reader.read(file)


def _is_sff(file: InputFile) -> bool:
    return "format" not in file.json and {"metadata", "units", "streams"} <= file.json.keys()


def _read_sff(file: InputFile) -> Flowsheet:
    from flowpinch.adapters.sff import reader

    return reader.read(file)


def _is_table(file: InputFile) -> bool:
    from flowpinch.adapters.signatures import may_hold_a_table

    return may_hold_a_table(file)


def _read_table(file: InputFile) -> Problem | ExchangerList:
    from flowpinch.adapters.table.reader import read_table

    return read_table(file)


ASPEN = Format("aspen", "an Aspen Plus simulation (.bkp, .apwz or .apw)", is_aspen, _read_aspen)
DWSIM = Format("dwsim", "a DWSIM simulation (.dwxmz or .dwxml)", _is_dwsim, _read_dwsim)
FLOWSHEET_JSON = Format(
    "flowsheet", "flowsheet JSON", lambda file: file.json.get("format") == FLOWSHEET, _read_flowsheet
)
PROBLEM_JSON = Format("problem", "problem JSON", lambda file: file.json.get("format") == PROBLEM, _read_problem)
EXERPY = Format("exerpy", "ExerPy JSON", _is_exerpy, _read_exerpy)
SFF = Format("sff", "SFF JSON from BioSTEAM", _is_sff, _read_sff)
TABLE = Format(
    "table", "a stream table or a list of exchangers (CSV, text or xlsx)", _is_table, _read_table, last_resort=True
)
