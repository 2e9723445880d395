r"""The input of a backup: what the user asked for. It tells what the results leave out, such as property methods.

    ? BLOCK HEATER E1 ? ; "METCBAR_MOLE" ; \ PARAM TEMP = 30. <22> <4> / TEMP = 40. <22> <4> \

A paragraph opens between two question marks, a sentence lies between backslashes, and a slash starts another row.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby, islice, takewhile

from flowpinch.adapters.aspen.summary import unquoted
from flowpinch.model.errors import InputError

MAX_WORDS = 1_500_000
"""A model with many sets of laboratory data has 180,000."""
_WORD = re.compile(r'"[^"\n]*+(?:""[^"\n]*+)*+"|[?\\()=]|[^\s?\\()="]++')
_HIDDEN = "HIDE_BUFFER", "END_HIDEBUF"
"""Between these lie objects that the user has hidden, which look just like live ones."""


class Row(dict[str, list[str]]):
    """Each key of a sentence with its values, of which there are several only in a list."""

    def word(self, key: str) -> str:
        return next(iter(self.get(key, ())), "")

    def unit_code(self, key: str) -> str:
        """A number is followed by its quantity and its unit, as in `30. <22> <4>`."""
        return self.get(key, [""])[-1].strip("<>")


@dataclass
class Paragraph:
    words: list[str]
    sentences: list[tuple[str, Row]] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.words[-1]

    def rows(self, sentence: str) -> list[Row]:
        return [row for name, row in self.sentences if name == sentence]

    def word(self, key: str) -> str:
        """The first value of `key` in any of its sentences."""
        return next((row.word(key) for _, row in self.sentences if row.word(key)), "")


class Input:
    def __init__(self, text: str) -> None:
        words = [found[0] for found in islice(_WORD.finditer(text), MAX_WORDS + 1)]
        if len(words) > MAX_WORDS:
            raise InputError(f"its input has more than {MAX_WORDS:,} words. Remove its laboratory data, or split it.")
        self._paragraphs: dict[str, list[Paragraph]] = defaultdict(list)
        for paragraph in _paragraphs(_live(words)):
            self._paragraphs[paragraph.words[0]].append(paragraph)
        lists = (row for paragraph in self._paragraphs["DISABLE"] for row in paragraph.sentences)
        self._disabled = {(kind, name) for kind, row in lists for name in row.get("LIST", ())}

    def paragraphs(self, kind: str) -> list[Paragraph]:
        """Those that open with this word, and that the user has not deactivated."""
        return [each for each in self._paragraphs.get(kind, ()) if not self.is_disabled(kind, each.name)]

    def is_disabled(self, kind: str, name: str) -> bool:
        """By its own name, or with a hierarchy that it lies in."""
        within = (name[:dot] for dot, letter in enumerate(name[:200]) if letter == ".")
        return (kind, name) in self._disabled or any(
            {("BLOCK", each), ("HIERARCHY", each)} & self._disabled for each in within
        )


def beside(name: str, other: str) -> str:
    """Whatever lies in a hierarchy names its neighbours without it.

    >>> beside("R1.E2", "FEED"), beside("E2", "FEED")
    ('R1.FEED', 'FEED')
    """
    return name[: name.rfind(".") + 1] + other


def _live(words: Iterable[str]) -> Iterator[str]:
    hidden = False
    for word in words:
        if word in _HIDDEN:
            hidden = word == _HIDDEN[0]
        elif not hidden:
            yield word


def _paragraphs(words: Iterable[str]) -> Iterator[Paragraph]:
    """Each piece is told by what it holds, and not by counting marks, so that a stray one spoils nothing beyond it."""
    paragraph = Paragraph([])
    for piece in _split(words, "?"):
        if {"\\", "=", ";"}.isdisjoint(piece):
            yield (paragraph := Paragraph([unquoted(word) for word in piece]))
        else:
            paragraph.sentences += (row for sentence in _split(piece, "\\") for row in _rows(iter(sentence)))


def _split(words: Iterable[str], mark: str) -> Iterator[list[str]]:
    return (list(piece) for is_a_mark, piece in groupby(words, mark.__eq__) if not is_a_mark)


def _rows(words: Iterator[str]) -> Iterator[tuple[str, Row]]:
    name, row, before = unquoted(next(words, "")), Row(), ""
    for word in words:
        if word == "/":
            yield name, row
            row = Row()
        elif word == "=":
            value = next(words, "")
            row[unquoted(before)] = [
                unquoted(each) for each in (takewhile(")".__ne__, words) if value == "(" else [value])
            ]
        elif word[0] == "<" and row:
            next(reversed(row.values())).append(word)
        before = word
    yield name, row
