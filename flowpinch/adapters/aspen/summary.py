"""The results of a backup, which Aspen calls its summary.

It is a list of three kinds of record. An IDSET lists labels, such as components, stages or property numbers. An LSET
combines IDSETs into a layout, and a DSET holds one value for each place in a layout:

    IDSET P (PROPERTIES) (31 *2 <22> 2 *2)
    IDSET N (TRAY_NO) (#2)
    LSET L (%N & %P)
    DSET BLOCK RADFRAC C1 PROFILE @L (3.5D+02 <1> 3.6D+02 <1> 0.D0 1.D0)

Layouts differ between versions and with the report options, so a value is always found by its property number.
"""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, reduce
from itertools import takewhile
from typing import NamedTuple, TypeAlias

from flowpinch.adapters.aspen.property_numbers import Property
from flowpinch.adapters.aspen.unit_codes import UnitCodes, UnknownUnitError
from flowpinch.adapters.json_text import shown
from flowpinch.adapters.source import MAX_DEPTH, MEGABYTE
from flowpinch.model.errors import InputError

Key = tuple[str, ...]
"""The words before a DSET's layout, such as ("BLOCK", "HEATER", "E1", "RES_Q")."""

MAX_RECORDS = 200_000
"""A plant of 70 blocks has 3,300."""
_LONGEST_RECORD, _LONGEST_LAYOUT = 4 * MEGABYTE, 2000
"""Characters. The compositions of 200 stages and 300 components take 1 MB, and a layout takes up to 400."""
_MISSING = 1e30
"""Aspen's own mark for a value that it has not computed is 1e35."""
_RECORD = re.compile(r"^ ?(IDSET|LSET|DSET) ", re.MULTILINE)
_WORD = re.compile(r'"[^"\n]*+(?:""[^"\n]*+)*+"|<-?\d++>|[()&]|[^\s()&"<]++')
_HEAD_AND_REST = re.compile(r'((?:[^("]++|"[^"\n]*+")*+)\(?(.*)', re.DOTALL)
_FORTRAN_REAL = re.compile(r"([-+]?(?:\d++\.?\d*+|\.\d++))(?:[DE]([-+]?\d{1,3})|([-+]\d{3}))?")


class Place(NamedTuple):
    """What one value of a record is."""

    number: int | None = None
    """Of its property."""
    quantity: int = 0
    labels: tuple[tuple[str, str], ...] = ()
    """Each a dimension and an item of it, such as ("COMPONENTS", "WATER")."""


class Cell(NamedTuple):
    place: Place
    text: str | None
    code: str
    """Of its unit."""


class Record:
    """Values by property number, in flowpinch's units. One that is absent or missing is None."""

    def __init__(self, cells: Iterable[Cell], owner: str, codes: UnitCodes) -> None:
        self._cells: dict[int | None, list[Cell]] = defaultdict(list)
        self._owner, self._codes = owner, codes
        for cell in cells:
            self._cells[cell.place.number].append(cell)

    def __bool__(self) -> bool:
        return bool(self._cells)

    def texts(self, number: int) -> list[str | None]:
        return [cell.text for cell in self._cells.get(number, ())]

    def text(self, number: int) -> str | None:
        return next(filter(None, self.texts(number)), None)

    def numbers(self, number: int, quantity: int | None = None) -> list[float | None]:
        """Older files give one property as several quantities, such as an enthalpy by mole, by mass and by time."""
        return [self._number(cell) for cell in self._cells.get(number, ()) if quantity in (None, cell.place.quantity)]

    def number(self, number: int, quantity: int | None = None) -> float | None:
        return next((value for value in self.numbers(number, quantity) if value is not None), None)

    def if_known(self, number: int) -> float | None:
        """For a value that a study can do without, and so is not refused for being in an unknown unit."""
        try:
            return self.number(number)
        except UnknownUnitError:
            return None

    def as_stored(self, number: int) -> tuple[float, str] | None:
        """With the code of its unit, for where only a ratio or a sign is needed."""
        values = ((self._stored(cell), cell.code) for cell in self._cells.get(number, ()))
        return next(((value, code) for value, code in values if value is not None), None)

    def by(self, dimension: str) -> dict[str, Record]:
        """Its values for each item of a dimension, such as each of the "COMPONENTS"."""
        groups: dict[str, list[Cell]] = defaultdict(list)
        for cell in (cell for cells in self._cells.values() for cell in cells):
            for item in (item for name, item in cell.place.labels if name == dimension):
                groups[item].append(cell)
        return {item: Record(cells, self._owner, self._codes) for item, cells in groups.items()}

    def _number(self, cell: Cell) -> float | None:
        value = self._stored(cell)
        return None if value is None else self._codes.converted(value, cell.place.quantity, cell.code, self._owner)

    def _stored(self, cell: Cell) -> float | None:
        if cell.text is None or cell.text.lstrip("+-").lower().startswith(("nan", "inf")):
            return None
        if (value := real(cell.text)) is None:
            raise _damaged(self._owner, f"has {shown(cell.text)} where a number belongs")
        return value if abs(value) < _MISSING else None


def real(text: str) -> float | None:
    """A number as Fortran writes it, which drops the D from an exponent of three digits.

    >>> real("1.5D+02"), real("0.D0"), real("2.5-100"), real("1,5")
    (150.0, 0.0, 2.5e-100, None)
    """
    written = _FORTRAN_REAL.fullmatch(text)
    return float(f"{written[1]}e{written[2] or written[3] or 0}") if written else None


def unquoted(word: str) -> str:
    return word[1:-1].replace('""', '"') if word.startswith('"') else word


class Summary:
    """A record's values are parsed only when it is asked for, as most are never needed."""

    def __init__(self, text: str) -> None:
        _, *pieces = _RECORD.split(text, maxsplit=MAX_RECORDS)
        if len(pieces) >= 2 * MAX_RECORDS:
            raise InputError(f"its results have more than {MAX_RECORDS:,} records. Split the flowsheet.")
        sets: dict[str, _IdSet] = {}
        layouts: dict[str, _Layout] = {}
        self._data: dict[Key, list[tuple[_Layout | None, str]]] = defaultdict(list)
        for kind, body in zip(pieces[::2], (piece[:_LONGEST_RECORD] for piece in pieces[1::2]), strict=True):
            head, rest = found.groups() if (found := _HEAD_AND_REST.match(body)) else ("", "")
            words = [unquoted(word) for word in _WORD.findall(head[:1000])] or [""]
            if kind == "IDSET":
                sets[words[0]] = _IdSet(rest)
            elif kind == "LSET":
                layouts[words[0]] = _Layout(rest, sets)
            elif words[1:]:
                self._data[tuple(words[:-1])].append((layouts.get(words[-1].removeprefix("@")), rest))
        self.codes = UnitCodes()
        ambient = self.record("PAMB", "PAMB", optional=True), self.record("RUN-STATUS", "PAMB", optional=True)
        self.codes = UnitCodes(ambient[0].number(Property.PRESSURE), ambient[1].as_stored(Property.PRESSURE))

    def __iter__(self) -> Iterator[Key]:
        return iter(self._data)

    def __contains__(self, key: Key) -> bool:
        return key in self._data

    def words(self, *key: str) -> list[str | None]:
        """The values as they stand, for a record that has no true layout."""
        return [text for _, body in self._data.get(key, ()) for text, _ in _values(body, key)]

    def record(self, *key: str, optional: bool = False) -> Record:
        """Records with one key are joined. One that does not fit its layout is refused, unless it is `optional`."""
        cells: list[Cell] = []
        for layout, body in self._data.get(key, ()):
            values = _values(body, key)
            if layout and layout.size == len(values):
                cells += (Cell(place, *value) for place, value in zip(layout.places, values, strict=True))
            elif not optional:
                raise _damaged(_owner(key), "does not fit its layout")
        return Record(cells, _owner(key), self.codes)


def _owner(key: Key) -> str:
    return f'the record {key[-1]} of {key[0].lower()} "{key[-2]}"' if len(key) > 2 else f"the record {' '.join(key)}"


def _damaged(owner: str, fault: str) -> InputError:
    return InputError(f"{owner} {fault}, so the file is damaged. Open it in Aspen Plus, run it and save it again.")


def _values(body: str, key: Key) -> list[tuple[str | None, str]]:
    """Each with the code of its unit."""
    values: list[tuple[str | None, str]] = []
    for word in _WORD.findall(body):
        if word == ")":
            return values
        if word[0] == "<" and values:
            values[-1] = values[-1][0], word[1:-1]
        else:
            values.append((None if word == "*" else unquoted(word), ""))
    raise _damaged(_owner(key), f"is cut off, or longer than {_LONGEST_RECORD // MEGABYTE} MB")


class _IdSet:
    def __init__(self, text: str) -> None:
        self._text = text

    @cached_property
    def _items(self) -> list[Place | tuple[str, int]]:
        """A count stands for so many numbered places, and is not expanded until a record proves to have them."""
        dimension, _, listed = self._text.partition(")")
        words = _WORD.findall(listed)[1:-1]
        items: list[Place | tuple[str, int]] = []
        for word, following in zip(words, [*words[1:], ""], strict=False):
            if word[0] == "<" and items and isinstance(items[-1], Place):
                items[-1] = items[-1]._replace(quantity=int(word[1:-1][:9]))
            elif re.fullmatch(r"#\d{1,9}", word):
                items.append((dimension.strip(), int(word[1:])))
            elif following.startswith("*") and re.fullmatch(r"\d{1,9}", word):
                items.append(Place(int(word)))
            elif word[0] != "*":
                items.append(Place(labels=((dimension.strip(), unquoted(word)),)))
        return items

    @cached_property
    def size(self) -> int:
        return sum(1 if isinstance(item, Place) else item[1] for item in self._items)

    @cached_property
    def places(self) -> list[Place]:
        places = []
        for item in self._items:
            places += (
                [item] if isinstance(item, Place) else [Place(labels=((item[0], str(n + 1)),)) for n in range(item[1])]
            )
        return places


class _Layout:
    """Neighbours follow each other. `&` binds tighter, and is a product in which the left side runs fastest."""

    def __init__(self, text: str, sets: Mapping[str, _IdSet]) -> None:
        self._text = text[:_LONGEST_LAYOUT]
        # A later record may give a name to another set, so the names are looked up now.
        self._sets = {name: sets[name] for name in re.findall(r"%([^\s()&]+)", self._text) if name in sets}

    @cached_property
    def _terms(self) -> _Terms:
        return _terms(iter(_WORD.findall(self._text)), self._sets, MAX_DEPTH)

    @cached_property
    def size(self) -> int:
        return _size(self._terms)

    @cached_property
    def places(self) -> list[Place]:
        return _places(self._terms)


_Terms: TypeAlias = "list[list[_IdSet | _Terms]]"
"""A sum of products."""


def _terms(words: Iterator[str], sets: Mapping[str, _IdSet], depth: int) -> _Terms:
    terms: _Terms = []
    multiplies = False
    for word in takewhile(lambda word: word != ")" and depth, words):
        if word != "&":
            factor = _terms(words, sets, depth - 1) if word == "(" else sets.get(word[1:], [])
            terms.append([*terms.pop(), factor] if multiplies and terms else [factor])
        multiplies = word == "&"
    return terms


def _size(part: _IdSet | _Terms) -> int:
    return part.size if isinstance(part, _IdSet) else sum(math.prod(map(_size, term)) for term in part)


def _places(part: _IdSet | _Terms) -> list[Place]:
    if isinstance(part, _IdSet):
        return part.places
    return [place for term in part if _size([term]) for place in reduce(_product, map(_places, term))]


def _product(fast: list[Place], slow: list[Place]) -> list[Place]:
    return [Place(a.number or b.number, a.quantity or b.quantity, a.labels + b.labels) for b in slow for a in fast]
