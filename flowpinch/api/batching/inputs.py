"""Files, folders and patterns as a list of files. Windows leaves patterns to the program."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from flowpinch.api.batching.folder import is_output
from flowpinch.model.errors import InputError
from flowpinch.report.files import same_file

# A plugin's files may end in anything, and a file passed over in silence is worse than a row that says what it is.
_NEVER_INPUTS = (".toml", ".html", ".svg", ".png", ".jpg", ".pdf", ".docx", ".pptx", ".md", ".log", ".py", ".ipynb")
_KEPT_BY_WINDOWS = ("thumbs.db", "desktop.ini")


def find(names: Iterable[str], out: Path | None, study: str | None) -> list[Path]:
    """Each file once, in the order given."""
    found: dict[str, Path] = {}
    for name in names:
        for path in _files(name):
            # A shell may have expanded a pattern already, to the study and the outputs as well.
            if not (study and same_file(path, Path(study))) and not _is_in(out, path):
                found.setdefault(os.path.normcase(os.path.realpath(path)), path)
    if not found:
        raise InputError("There is no file to analyse. Give files, folders or patterns such as runs/*.dwxmz.")
    return list(found.values())


def _is_in(out: Path | None, path: Path) -> bool:
    return out is not None and is_output(path) and same_file(path.parent, out)


def _files(name: str) -> list[Path]:
    if os.path.isdir(name):  # noqa: PTH112 (Path.is_dir can raise)
        matches, fault = [name], "this folder holds nothing to analyse. For its subfolders, add /** to its name."
    elif re.search(r"[*?]", name) and not os.path.lexists(name):
        # Brackets are common in names, and mean nothing on Windows.
        matches = glob.glob(name.replace("[", "[[]"), recursive=True)  # noqa: PTH207 (it may be absolute)
        fault = "nothing to analyse matches this pattern. Check the name and the folder."
    else:
        return [Path(name)]
    files = [path for match in matches for path in _within(Path(match)) if _may_be_input(path)]
    if not files:
        raise InputError(fault, file=name)
    return sorted(files, key=_as_people_count)


def _within(path: Path) -> Iterator[Path]:
    try:
        yield from (each for each in path.iterdir() if not each.is_dir()) if path.is_dir() else [path]
    except OSError as error:
        raise InputError(f"it can't be listed ({error.strerror}). Check who may read it.", file=str(path)) from None


def _may_be_input(path: Path) -> bool:
    name = path.name.lower()
    return not (
        name.startswith((".", "~$")) or name.endswith(_NEVER_INPUTS) or name in _KEPT_BY_WINDOWS or is_output(path)
    )


def _as_people_count(path: Path) -> list[str | int]:
    """Run 2 comes before run 10."""
    parts = re.split(r"([0-9]+)", str(path).casefold())
    return [*(int(part) if index % 2 else part for index, part in enumerate(parts))]
