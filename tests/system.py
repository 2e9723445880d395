"""What a test needs of the operating system: a user's Ctrl-C, and on Windows another program's hold on a file."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

ON_WINDOWS = sys.platform == "win32"
UNDER_WINE = ON_WINDOWS and hasattr(ctypes.windll.ntdll, "wine_get_version")
PATIENCE_S = 300
WHEELS_COMMAND = os.environ.get("FLOWPINCH")
"""CI names the command of the compiled wheel that it has installed."""

only_on_windows = pytest.mark.skipif(not ON_WINDOWS, reason="`make test-windows` runs it")


def _as_at_a_terminal():
    """Tests that are started in the background would pass on that Ctrl-C is ignored."""
    os.setsid()
    signal.signal(signal.SIGINT, signal.SIG_DFL)


IN_ITS_OWN_CONSOLE = {"creationflags": subprocess.CREATE_NO_WINDOW} if ON_WINDOWS else {"preexec_fn": _as_at_a_terminal}
"""For Popen, so that Ctrl-C reaches that process and its children, but not the tests."""

_PRESS_CTRL_C = """
import ctypes, sys
kernel = ctypes.windll.kernel32
kernel.FreeConsole()
pressed = kernel.AttachConsole(int(sys.argv[1])) and kernel.SetConsoleCtrlHandler(None, True)
sys.exit(not (pressed and kernel.GenerateConsoleCtrlEvent(0, 0)))
"""


def press_ctrl_c(process):
    """As a keyboard does, for every process of its console."""
    if ON_WINDOWS:
        subprocess.run([sys.executable, "-c", _PRESS_CTRL_C, str(process.pid)], check=True, capture_output=True)
    else:
        os.killpg(process.pid, signal.SIGINT)


@contextmanager
def running(*arguments, python=("-m", "flowpinch"), **options):
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [sys.executable, *python, *map(str, arguments)]
    with subprocess.Popen(command, **pipes, **IN_ITS_OWN_CONSOLE, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(holds):
    deadline = time.monotonic() + PATIENCE_S
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@contextmanager
def held(path, *, others_may_read):
    """As Excel holds a workbook, which others may read, or as a simulator holds a file that it is saving."""
    import _winapi
    import msvcrt

    access = _winapi.GENERIC_READ | _winapi.GENERIC_WRITE
    handle = _winapi.CreateFile(str(path), access, int(others_may_read), 0, _winapi.OPEN_EXISTING, 0, 0)
    with os.fdopen(msvcrt.open_osfhandle(handle, os.O_RDWR), "r+b", buffering=0) as file:
        yield file
