"""DWSIM's XML without the bulk that is never read, which would take longer to parse than the study takes to make.

Each stream lists some twenty figures for every compound in each of eight phases, each rigorous column keeps the
estimates that its solver started from, and each shape in the drawing has its colours and fonts.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

MIXTURE, _ALL_LIQUIDS, SOLID = "0", "1", "7"
"""The IDs of phases."""

_OF_A_PHASE = "Name|Nome|ComponentName|MoleFraction|FracaoMolar|temperature|pressure|massflow|enthalpy|molarfraction"
_OF_A_COMPOUND = (
    r"Item|CAS_Number|Formula|Molar_Weight|OriginalDB|IsPF|PF_Watson_K|Acentric_Factor|Normal_Boiling_Point"
    r"|(?:Critical_|IG_Enthalpy|UNIQUAC_|HVap_|Ideal|Liquid_?Heat|Vapor_?Pressure|Vaporization)\w+"
)
_VALUES_READ = {
    "Compounds": f"{_OF_A_COMPOUND}|{_OF_A_PHASE}",
    "GraphicObjects": "Name|Tag|X|Y|Width|Height|Active|Connector",
    "Stages": "ID|Name",
}
"""Within each of these elements, the tags of the values that are read. A reader that needs another must add it."""
_LONGEST_TAG = 200
"""In bytes. Without a limit, tags that never end would take the square of their number to search."""
_NEVER_READ = "InitialEstimates", "ParameterData", "Settings"

_BULKY = re.compile(rb"<(?:Phase>\s*<ID>([0-7])</ID>|(%s)>)" % "|".join([*_VALUES_READ, *_NEVER_READ]).encode())
_NO_SHARE = (b"<molarfraction>0<", b"<molarfraction><", b"<molarfraction />")


class _Span(NamedTuple):
    start: int
    end: int


def pruned(xml: bytes) -> bytes:
    """Of UTF-8, which is left undecoded, as most of it is dropped.

    >>> pruned(b"<Phase><ID>0</ID><Properties><entropy>1</entropy><enthalpy>2</enthalpy></Properties></Phase>")
    b'<Phase><ID>0</ID><Properties><enthalpy>2</enthalpy></Properties></Phase>'
    >>> pruned(b"<GraphicObjects><GraphicObject><Fill>true</Fill><Tag>E-1</Tag></GraphicObject></GraphicObjects>")
    b'<GraphicObjects><GraphicObject><Tag>E-1</Tag></GraphicObject></GraphicObjects>'
    """
    kept: list[bytes] = []
    done = 0
    for elements in _bulky_elements(xml):
        phases = _wanted_phases(elements, xml)
        for key, (start, end) in elements.items():
            kept.append(xml[done:start])
            if key in phases:
                kept.append(_values_other_than(f"ID|{_OF_A_PHASE}").sub(b"", phases[key]))
            elif key in _VALUES_READ:
                kept.append(_values_other_than(_VALUES_READ[key]).sub(b"", xml[start:end]))
            done = end
    return b"".join([*kept, xml[done:]])


@cache
def _values_other_than(tags: str) -> re.Pattern[bytes]:
    """A run of elements that hold no others. The first is spelt out, so that the search can skip from tag to tag."""
    opening = rf"<(?!(?:{tags})\b)\w[^>]{{0,{_LONGEST_TAG}}}+"
    closed_at_once, text_and_closing = "(?<=/)>", ">[^<]*+</[^>]*+>"
    value = f"{opening}(?:{closed_at_once}|{text_and_closing})[^<]*+"
    return re.compile(f"{value}(?:{value})*+".encode())


def _bulky_elements(xml: bytes) -> Iterator[dict[str, _Span]]:
    """Where each lies, by its phase's ID or else its tag. The phases of one stream come together.

    It stops at one that is not closed, and leaves the parser to say so.
    """
    elements: dict[str, _Span] = {}
    end = 0
    while found := _BULKY.search(xml, end):
        phase, tag = found.groups()
        closing = b"</%s>" % tag if tag else b"</Phase>"
        # The search stops at an opening tag too, or a phase that was never closed would swallow the next.
        mark = closing if tag else b"Phase>"
        end = xml.find(mark, found.end()) + len(mark)
        if not xml.endswith(closing, found.end(), end):
            break
        if (key := (phase or tag).decode()) in elements:
            yield elements
            elements = {}
        elements[key] = _Span(found.start(), end)
    yield elements


def _wanted_phases(elements: Mapping[str, _Span], xml: bytes) -> dict[str, bytes]:
    """The mixture and the phases that are present. A fluid that is alone needs no compounds: they are the mixture's."""
    phases = ((key, span) for key, span in elements.items() if key.isdecimal() and key not in (MIXTURE, _ALL_LIQUIDS))
    wanted = {key: xml[slice(*span)] for key, span in phases if _has_a_share(span, xml)}
    if len(wanted) == 1 and SOLID not in wanted:
        wanted = {key: _without_compounds(phase) for key, phase in wanted.items()}
    return wanted | ({MIXTURE: xml[slice(*elements[MIXTURE])]} if MIXTURE in elements else {})


def _has_a_share(phase: _Span, xml: bytes) -> bool:
    share = xml.rfind(b"<molarfraction", *phase)
    return share >= 0 and not xml.startswith(_NO_SHARE, share)


def _without_compounds(phase: bytes) -> bytes:
    start, end = phase.find(b"<Compounds>"), phase.rfind(b"</Compounds>", 0, phase.rfind(b"<molarfraction"))
    return phase[:start] + phase[end + len(b"</Compounds>") :] if 0 <= start < end else phase
