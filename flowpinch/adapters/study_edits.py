"""Changes to a study file that leave the rest of it as its user wrote it: comments, order, encoding and line ends."""

from __future__ import annotations

import codecs
import copy
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from difflib import SequenceMatcher
from typing import Any, NamedTuple

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Array, InlineTable, Item

from flowpinch.adapters.source import encoding_of
from flowpinch.adapters.study_file import parse, text_of
from flowpinch.model.decisions import KeyPath
from flowpinch.model.errors import InputError
from flowpinch.model.study import STUDY_FORMAT

BLANK = f'format = "{STUDY_FORMAT}"\n'.encode()

_COMMENT = re.compile(r"""(?:[^"'#]|"(?:[^"\\]|\\.)*"|'[^']*')*+(#.*)""")


class Edit(NamedTuple):
    """A value of None takes the key out. An index just past the end of a list adds to it."""

    path: KeyPath
    value: Any


def edited(data: bytes, edits: Iterable[Edit]) -> bytes:
    text = text_of(data)
    before = parse(text)
    wanted = copy.deepcopy(before)
    for path, value in edits:
        if value is None:
            _take_out(wanted, path)
        else:
            _put(wanted, path, value)
    return data if wanted == before else saved_like(data, _rewritten(text, before, wanted))


def saved_like(data: bytes, text: str) -> bytes:
    """In the encoding, and with the line ends, of `data`."""
    encoding = encoding_of(data)
    is_from_windows = "\r\n" in data.decode(encoding, errors="replace")
    text = text.replace("\n", "\r\n") if is_from_windows else text
    if data.startswith(codecs.BOM_UTF16_BE):
        return codecs.BOM_UTF16_BE + text.encode("utf-16-be", errors="replace")
    return text.encode(encoding, errors="replace")


def value_at(document: Mapping[str, Any], path: KeyPath) -> Any:
    """None where there is none."""
    found: Any = document
    for key in path:
        try:
            found = found[key]
        except (LookupError, TypeError):
            return None
    return found


def _put(document: dict[str, Any], path: KeyPath, value: Any) -> None:
    holder: Any = document
    try:
        for key, following in zip(path, (*path[1:], None), strict=True):
            new = value if following is None else [] if isinstance(following, int) else {}
            if isinstance(holder, list) and key == len(holder):
                holder.append(new)
            elif following is None or (isinstance(holder, dict) and key not in holder):
                holder[key] = new
            holder = holder[key]
    except (LookupError, TypeError):
        raise InputError(f"The study has no place for {'.'.join(map(str, path))}. Mend its text.") from None


def _take_out(document: dict[str, Any], path: KeyPath) -> None:
    """An entry goes with its last setting, reason and all. A section stays, for the comments in it."""
    holder = value_at(document, path[:-1])
    if isinstance(holder, dict | list) and value_at(document, path) is not None:
        holder.pop(path[-1])  # type: ignore[arg-type]
        if path[2:] and list(holder) in ([], ["reason"]):
            _take_out(document, path[:-1])


def _rewritten(text: str, before: dict[str, Any], wanted: dict[str, Any]) -> str:
    """TOML can say one thing in many ways, so what is written is read back before it is trusted."""
    with suppress(TOMLKitError, InputError, ValueError, LookupError):
        document = tomlkit.parse(text if text.endswith("\n") else text + "\n")
        _bring_into_line(document, before, wanted, depth=0)
        written = "\n".join(_with_every_comment(text.split("\n"), document.as_string().split("\n")))
        if _less_empty_sections(parse(written)) == _less_empty_sections(wanted):
            return written
    raise InputError("This can't be written into the study as that is laid out. Change its text instead.")


def _less_empty_sections(document: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in document.items() if value != {}}


def _bring_into_line(table: Any, before: dict[str, Any], wanted: dict[str, Any], depth: int) -> None:
    for key, value in wanted.items():
        old = before.get(key)
        if isinstance(old, dict) and isinstance(value, dict) and not _is_in_our_style(table[key], old):
            _bring_into_line(table[key], old, value, depth + 1)
        elif isinstance(old, list) and isinstance(value, list):
            _mend_list(table[key], old, value)
        elif old is None and depth == 0 and isinstance(value, dict):
            table[key] = tomlkit.table(is_super_table=False)
            _bring_into_line(table[key], {}, value, depth + 1)
        elif old != value:
            table[key] = _inline(value)
    for key in before.keys() - wanted.keys():
        del table[key]


def _is_in_our_style(entry: object, value: dict[str, Any]) -> bool:
    """Such an entry is written afresh, since tomlkit leaves uneven spaces in one that it changes."""
    return isinstance(entry, InlineTable) and entry.as_string() == _inline(value).as_string()


def _mend_list(listed: Array, old: list[Any], wanted: list[Any]) -> None:
    """From its end, so that the indexes that are still to come hold."""
    for change, start, end, first, last in reversed(_differences(map(repr, old), map(repr, wanted))):
        if change != "equal":
            for index in reversed(range(start, end)):
                del listed[index]
            for each in reversed(wanted[first:last]):
                listed.insert(start, _inline(each))


def _inline(value: Any) -> Item:
    if isinstance(value, dict):
        entry: InlineTable = tomlkit.inline_table()
        entry.update({key: _inline(each) for key, each in value.items()})
        return entry
    if isinstance(value, list):
        listed = tomlkit.array()
        listed.extend(map(_inline, value))
        return listed.multiline(any(isinstance(each, dict) for each in value))
    item: Item = tomlkit.item(value)
    return item


def _differences(old: Iterable[str], new: Iterable[str]) -> list[tuple[str, int, int, int, int]]:
    return list(SequenceMatcher(None, list(old), list(new), autojunk=False).get_opcodes())


def _with_every_comment(old: list[str], new: list[str]) -> Iterator[str]:
    """A comment outlives the line that it stood on."""
    kept = {found[1] for found in map(_COMMENT.fullmatch, new) if found}
    for _, start, end, first, last in _differences(old, new):
        yield from (found[1] for found in map(_COMMENT.fullmatch, old[start:end]) if found and found[1] not in kept)
        yield from new[first:last]
