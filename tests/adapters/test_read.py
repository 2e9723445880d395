from __future__ import annotations

import subprocess
import sys

import pytest

from flowpinch.adapters import json_text
from flowpinch.adapters.reading import read_file
from tests.adapters.helpers import STORED, refusal
from tests.builders.dwsim import zipped

PROBLEM = (STORED / "problem-1.json").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"\0" * 500, "empty"),
        (b"%PDF-1.7\n", "a PDF"),
        (b"\x89PNG\r\n\x1a\n\0\0", "a picture"),
        (zipped({"[Content_Types].xml": b"<a/>", "xl/workbook.xml": b"<a/>"}), "the workbook is damaged"),
        (zipped({"plant.dwxmz": b"PK"}), "needs unpacking"),
        (zipped({"a.xml": b"<svg/>"}), "not a DWSIM simulation"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0", "Aspen Plus"),
        (b"\x07\x01\x02\0\x80\x90", "HYSYS"),
        (b'<?xml version="1.0"?><svg width="1"/>', "XML of another kind, <svg>"),
        (b"<!DOCTYPE html><html></html>", "a web page"),
        (b"Dear Sir,", "or a stream table or a list of exchangers (CSV, text or xlsx)."),
        (b"```json\n{}\n```", "Markdown fence"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><DWSIM_Simulation_Data/>', "entities"),
        (b"[1, 2]", "a JSON list"),
        (b'{"streams": []}', 'no "format" key'),
        (b'{"format": ["a"]}', "is not known"),
        (b'{"format": "flowpinch-result/1"}', "a result that flowpinch wrote"),
        (b'{"format": "flowpinch-problem/2"}', "Upgrade flowpinch"),
        (b'{"format": "flowpinch-flowsheet/10"}', "Upgrade flowpinch"),
        (b'{"format": "flowpinch-prob', "cut off"),
        (b'{"a": [1, 2', "cut off"),
        (b'{"a": 1,\n "b": 1,5}', "line 2, column 9: a number has a comma"),
        (b'{"a": [1,]}', "no comma before a closing bracket"),
        (b"// plant\n{}", "no comments"),
        (b"{'a': 1}", "double quotes"),
        (b"{} {}", "more text"),
        (b'{\n"name": "r\xe9acteur"}', "line 2: the text is not UTF-8"),
        (b'{"a": ' + b"9" * 5000 + b"}", "thousands of digits"),
        (b'{"a": ' + b"[" * 70 + b"]" * 70 + b"}", "nested more than 64"),
        (b'{"a": ' + b"[" * 100_000, "nested more than 64"),
        (b'{"a": [' + b"0," * json_text.MAX_VALUES + b"0]}", "1,000,000 JSON values"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_is_named_with_the_reason(tmp_path, content, words):
    path = tmp_path / "plant.dwxmz"
    path.write_bytes(content)
    message = refusal(read_file, path)
    assert message.startswith(f"{path}: ")
    assert words in message


def test_a_missing_file_and_a_folder_are_told_apart(tmp_path):
    assert "no such file" in refusal(read_file, tmp_path / "absent.json")
    assert "a folder" in refusal(read_file, tmp_path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_json_is_known_by_its_content_in_any_unicode_encoding(tmp_path, encoding):
    path = tmp_path / "plant.dwxmz"
    path.write_bytes(PROBLEM.replace("\n", "\r\n").encode(encoding))
    assert read_file(path) == read_file(STORED / "problem-1.json")


def test_no_reader_is_imported_before_a_file_needs_it():
    script = (
        "import sys, flowpinch.adapters; sys.exit('lxml' in sys.modules or 'flowpinch.adapters.dwsim' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
