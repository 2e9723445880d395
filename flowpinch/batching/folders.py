"""The files that a batch reads, and the folder that it writes to.

Each result opens with a seal: a hash of what it was made from and of the rest of its own text. It is written whole or
not at all, so the results are the only record that resuming needs, and none can be at odds with them.
"""

from __future__ import annotations

import glob
import hashlib
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from flowpinch.adapters.file_system import is_a_file, is_a_folder, place_of, reachable
from flowpinch.adapters.in_memory import Given, InMemory, PlantInput, each_taken
from flowpinch.adapters.reading import ReadOptions
from flowpinch.adapters.source import Source, printable
from flowpinch.batching import summary
from flowpinch.batching.summary import SummaryRow
from flowpinch.model.errors import InputError
from flowpinch.model.names import as_a_file_name, folded, unique
from flowpinch.report.files import check_writable, make_folder, remove, same_file, write_whole

# A plugin's files may end in anything, and a file passed over in silence is worse than a row that says what it is.
_NEVER_INPUTS = (".toml", ".html", ".svg", ".png", ".jpg", ".pdf", ".docx", ".pptx", ".md", ".log", ".py", ".ipynb")
_KEPT_BY_WINDOWS = ("thumbs.db", "desktop.ini")

_RESULT = ".result.json"
_CSV, _XLSX = "summary.csv", "summary.xlsx"
_LONGEST_STEM = 60
"""Characters, so that a result's path stays within the 260 that many programs on Windows can open."""


def find(names: Iterable[str | InMemory], out: Path | None, study: str | None) -> list[Given]:
    """Each file once, in the order given. Models that share a name are numbered."""
    found: dict[str | int, Given] = {}
    names = list(names)
    numbered = iter(unique(each.name for each in names if isinstance(each, InMemory)))
    for index, name in enumerate(names):
        if isinstance(name, InMemory):
            found[index] = replace(name, name=next(numbered))
            continue
        for path in _files(name):
            # A shell may have expanded a pattern already, to the study and the outputs as well.
            if not (study and same_file(path, Path(study))) and not _is_in(out, path):
                found.setdefault(place_of(path), path)
    if not found:
        raise InputError("There is no file to analyse. Give files, folders or patterns such as runs/*.dwxmz.")
    return list(found.values())


def named(plants: PlantInput | Iterable[PlantInput], study: Source | None, read: ReadOptions | None) -> list[Given]:
    """As `find`, for the one or several that a Python user gives."""
    return find(each_taken(plants, read), None, os.fspath(study.path) if study else None)


def _is_in(out: Path | None, path: Path) -> bool:
    return out is not None and _is_output(path) and same_file(path.parent, out)


def _files(name: str) -> list[Path]:
    if is_a_folder(Path(name)):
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
        inside = (path / each.name for each in reachable(path).iterdir()) if is_a_folder(path) else [path]
        yield from (each for each in inside if not is_a_folder(each))
    except OSError as error:
        raise InputError(f"it can't be listed ({error.strerror}). Check who may read it.", file=str(path)) from None


def _may_be_input(path: Path) -> bool:
    name = path.name.lower()
    return not (
        name.startswith((".", "~$")) or name.endswith(_NEVER_INPUTS) or name in _KEPT_BY_WINDOWS or _is_output(path)
    )


def _as_people_count(path: Path) -> list[str | int]:
    """Run 2 comes before run 10."""
    parts = re.split(r"([0-9]+)", str(path).casefold())
    return [*(int(part) if index % 2 else part for index, part in enumerate(parts))]


def _is_output(path: Path) -> bool:
    name = path.name.lower()
    return name.endswith(_RESULT) or (name in (_CSV, _XLSX) and summary.is_summary(reachable(path)))


def result_names(files: Sequence[Given]) -> list[str]:
    """Files of one name are told apart by their paths, not their order, so that a result stays with its file."""
    stems = [_stem(path)[:_LONGEST_STEM] for path in files]
    uses = Counter(map(folded, stems))
    return [
        (stem if uses[folded(stem)] == 1 else f"{stem}-{_mark(path)}") + _RESULT
        for stem, path in zip(stems, files, strict=True)
    ]


def _stem(given: Given) -> str:
    """A file's own name is legal already, and its result keeps it."""
    return printable(given.stem) if isinstance(given, Path) else as_a_file_name(printable(given.name))


def _mark(given: Given) -> str:
    place = place_of(given) if isinstance(given, Path) else given.name
    return hashlib.sha256(os.fsencode(place)).hexdigest()[:10]


class Folder:
    def __init__(self, path: Path) -> None:
        self._path = path

    def prepare(self) -> None:
        """The last summary goes now, so that it can't be taken for this batch's if this one is killed."""
        make_folder(self._path)
        for path in (self._path / _CSV, self._path / _XLSX):
            check_writable(path)
            if is_a_file(path) and not _is_output(path):
                raise InputError("the summary would replace this file. Move it, or name another --out.", file=str(path))
        self.discard(_CSV)
        self.discard(_XLSX)

    def fresh_result(self, name: str, fingerprint: bytes) -> bytes | None:
        try:
            stored = reachable(self._path / name).read_bytes()
        except OSError:
            return None
        result = b"{" + stored.partition(b",")[2]
        return result if stored == _sealed(result, fingerprint) else None

    def keep(self, name: str, result: bytes, fingerprint: bytes) -> None:
        write_whole(self._path / name, _sealed(result, fingerprint))

    def discard(self, name: str) -> None:
        remove(self._path / name)

    def write_summary(self, rows: Sequence[SummaryRow]) -> None:
        from flowpinch.batching.report import full_outline
        from flowpinch.report.workbook import workbook

        write_whole(self._path / _CSV, summary.csv_bytes(rows))
        write_whole(self._path / _XLSX, workbook(full_outline(rows), "si"))

    def count_strays(self, names: Iterable[str]) -> int:
        own = set(map(folded, names))
        return sum(folded(path.name) not in own for path in reachable(self._path).glob(f"*{_RESULT}"))


def _sealed(result: bytes, fingerprint: bytes) -> bytes:
    seal = hashlib.sha256(fingerprint + result).hexdigest()
    return b'{"batch_seal": "%s",%s' % (seal.encode(), result[1:])
