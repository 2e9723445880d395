"""What the operating system allows of a path, and what to do when it refuses. Windows is the particular one."""

from __future__ import annotations

import errno
import os
import re
import sys
from pathlib import Path, PureWindowsPath

from flowpinch.model.names import DEVICE, NOT_IN_A_NAME

ON_WINDOWS = sys.platform == "win32"

_LONGEST_PLAIN_PATH = 240
"""Characters. Windows allows 259 for a file and 247 for a new folder, unless the path has the mark below."""
_ANY_LENGTH, _A_DEVICE = "\\\\?\\", "\\\\.\\"
_LONGEST_NAME = 255
"""Of one file or folder, on every usual file system."""


def reachable(path: Path) -> Path:
    """The path in a form that the system takes, however long it is. It is not for showing."""
    if ON_WINDOWS and len(whole := os.path.abspath(path)) > _LONGEST_PLAIN_PATH:  # noqa: PTH100
        return Path(of_any_length(whole))
    return path


def behind_links(path: Path) -> Path:
    """Absolute. Some drives on Windows can't say where a file truly is, and there it is taken to be where it seems."""
    try:
        return Path(os.path.realpath(path))
    except OSError:
        return Path(os.path.abspath(path))  # noqa: PTH100


def place_of(path: Path) -> str:
    """The same for every spelling of one path."""
    return os.path.normcase(behind_links(path))


def is_a_folder(path: Path) -> bool:
    return os.path.isdir(reachable(path))  # noqa: PTH112 (Path.is_dir can raise)


def is_a_file(path: Path) -> bool:
    return os.path.isfile(reachable(path))  # noqa: PTH113


def of_any_length(absolute: str) -> str:
    r"""
    >>> print(of_any_length(r"C:\runs\a.bkp"), of_any_length(r"\\server\runs\a.bkp"))
    \\?\C:\runs\a.bkp \\?\UNC\server\runs\a.bkp
    """
    if absolute.startswith((_ANY_LENGTH, _A_DEVICE)):
        return absolute
    return _ANY_LENGTH + re.sub(r"^\\\\", r"UNC\\", absolute)


def against_windows_rules(path: Path) -> str | None:
    """Why Windows can't hold a file by this name. It would not always say so: some such names swallow what is written.

    >>> against_windows_rules(Path("runs/12:30.html"))
    'Windows allows no : in a name. Take it out of "12:30.html".'
    """
    named = PureWindowsPath(path)
    for name in named.parts[bool(named.anchor) :] if str(named).upper() != "NUL" else ():
        if illegal := NOT_IN_A_NAME.search(name):
            character = illegal[0] if illegal[0].isprintable() else "control character"
            return f'Windows allows no {character} in a name. Take it out of "{name}".'
        if device := DEVICE.match(name):
            return f'Windows keeps the name "{device[0]}" for a device, whatever its extension. Choose another.'
    return None


def why_unreadable(path: Path, error: OSError | ValueError) -> str:
    """A sentence on the cause, and one on the remedy."""
    if isinstance(error, FileNotFoundError | NotADirectoryError | ValueError):
        return "there is no such file. Check the name and the folder."
    if is_a_folder(path):
        return "this is a folder. Name a file in it."
    if fault := _in_the_name(path, error):
        return f"it can't be opened. {fault}"
    if not isinstance(error, PermissionError):
        return f"it can't be opened ({error.strerror}). Check that its drive is connected, and try again."
    held = "Close any program that holds it, or ask" if ON_WINDOWS else "Ask"
    return f"it can't be opened ({error.strerror}). {held} for the right to read it."


def remedy_for_writing(path: Path, error: OSError, *, folder_is_writable: bool) -> str:
    """For a file that could not be made, replaced or removed. One error stands for a lock and for a lack of right."""
    if fault := _in_the_name(path, error):
        return fault
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "The disk is full. Make room, or write to another."
    if not is_a_folder(path.parent):
        return "Make its folder first."
    if not isinstance(error, PermissionError) and error.errno != errno.EROFS:
        return "Check that its drive is connected, or write to another folder."
    if not folder_is_writable:
        return "You may not write in its folder. Name another folder."
    if not os.access(reachable(path), os.W_OK):
        return "It is marked read-only, or is another user's. Clear that mark, or name another file."
    return "Another program, such as Excel, has it open. Close it there, or name another file."


def _in_the_name(path: Path, error: OSError) -> str | None:
    if error.errno == errno.ENAMETOOLONG or any(len(name) > _LONGEST_NAME for name in path.parts):
        return f"A name may have up to {_LONGEST_NAME} characters. Shorten it."
    # A drive that is shared from Windows keeps its rules on any system.
    return against_windows_rules(path) if ON_WINDOWS or error.errno == errno.EINVAL else None
