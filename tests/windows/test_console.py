"""An old console, and output that is redirected in one of Windows' code pages."""

import json
import os

import pytest

from tests.builders.problem import stream
from tests.system import PATIENCE_S, only_on_windows, running

_IN_A_LEGACY_CONSOLE = """
import ctypes, json, msvcrt, os, subprocess, sys
from ctypes import wintypes

kernel = ctypes.windll.kernel32
with open(os.open("CONOUT$", os.O_RDWR), "wb", buffering=0) as console:
    screen = wintypes.HANDLE(msvcrt.get_osfhandle(console.fileno()))
    kernel.SetConsoleOutputCP(437)
    kernel.SetConsoleMode(screen, 3)  # It wraps lines, and knows no escape codes.
    status = subprocess.call([sys.executable, "-m", "flowpinch", *sys.argv[1:]], stdout=console, stderr=console)
    text, count = ctypes.create_unicode_buffer(20_000), wintypes.DWORD()
    kernel.ReadConsoleOutputCharacterW(screen, text, len(text) - 1, 0, ctypes.byref(count))
print(json.dumps([status, text.value]))
"""


@pytest.fixture
def chiller(tmp_path):
    streams = [stream("Kühler ΔT −1", -5, -35, 120), stream("feed", -30, 20, 100)]
    (path := tmp_path / "p.json").write_text(json.dumps({"format": "flowpinch-problem/1", "streams": streams}))
    return path


@only_on_windows
def test_a_legacy_console_shows_every_sign_and_no_escape_code(chiller):
    with running("analyse", chiller, "--dt-min", 10, python=("-c", _IN_A_LEGACY_CONSOLE)) as process:
        printed, said = process.communicate(timeout=PATIENCE_S)
    assert printed, said
    status, screen = json.loads(printed)
    assert (status, "Kühler ΔT −1" in screen, "°C" in screen) == (0, True, True)
    assert "\x1b" not in screen and "[0m" not in screen


@pytest.mark.parametrize(("code_page", "name"), [("cp437", "Kühler dT -1"), ("cp1251", "Kuhler dT -1")])
def test_a_code_page_that_lacks_a_sign_gets_its_look_alike(chiller, code_page, name):
    environment = os.environ | {"PYTHONIOENCODING": code_page}
    with running("analyse", chiller, "--dt-min", 10, env=environment, encoding=code_page) as process:
        shown, _ = process.communicate(timeout=PATIENCE_S)
    assert name in shown
    assert "?" not in shown
