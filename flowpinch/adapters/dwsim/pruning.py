"""DWSIM's XML without the bulk that is never read, which would take longer to parse than the study takes to make.

Each stream lists some twenty figures for every compound in each of eight phases, each rigorous column keeps the
estimates that its solver started from, and each shape in the drawing has its colours and fonts.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

MIXTURE, _ALL_LIQUIDS, SOLID = "0", "1", "7"
"""The IDs of phases."""

_DRAWING = "GraphicObjects"
_BULKY = re.compile(rb"<(?:Phase>\s*<ID>([0-7])</ID>|(InitialEstimates|ParameterData|Settings|GraphicObjects)>)")
_READ_OF_A_PHASE = re.compile(
    rb"</?(?:Compounds?|Name|Nome|ComponentName|MoleFraction|FracaoMolar"
    rb"|Properties|SPMProperties|temperature|pressure|massflow|enthalpy|molarfraction)\b[^<]*"
)
"""A tag and the text after it. Opening and closing tags are kept one by one, so that damage to either still shows."""
_LEAF = rb"<(?!(?:Name|Tag|X|Y|Width|Height|Active|Connector)>)\w++>[^<]*+</\w++>\s*+"
_UNREAD_OF_THE_DRAWING = re.compile(rb"%s(?:%s)*+" % (_LEAF, _LEAF))
"""A run of elements that hold only text. The first is spelt out, so that the search can skip from tag to tag."""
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
        wanted = _wanted(elements, xml)
        for key, (start, end) in elements.items():
            kept.append(xml[done:start])
            if key in wanted:
                read = b"".join(_READ_OF_A_PHASE.findall(xml, *wanted[key]))
                kept.append(b"<Phase><ID>%s</ID>%s</Phase>" % (key.encode(), read))
            elif key == _DRAWING:
                kept.append(_UNREAD_OF_THE_DRAWING.sub(b"", xml[start:end]))
            done = end
    return b"".join([*kept, xml[done:]])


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


def _wanted(elements: Mapping[str, _Span], xml: bytes) -> dict[str, _Span]:
    """The mixture and the phases that are present. A fluid that is alone needs no compounds: they are the mixture's."""
    phases = ((key, span) for key, span in elements.items() if key.isdecimal() and key not in (MIXTURE, _ALL_LIQUIDS))
    wanted = {key: span for key, span in phases if _has_a_share(span, xml)}
    if len(wanted) == 1 and SOLID not in wanted:
        wanted = {key: _after_the_compounds(span, xml) for key, span in wanted.items()}
    return wanted | ({MIXTURE: elements[MIXTURE]} if MIXTURE in elements else {})


def _has_a_share(phase: _Span, xml: bytes) -> bool:
    share = xml.rfind(b"<molarfraction", *phase)
    return share >= 0 and not xml.startswith(_NO_SHARE, share)


def _after_the_compounds(phase: _Span, xml: bytes) -> _Span:
    closed = xml.rfind(b"</Compounds>", phase.start, xml.rfind(b"<molarfraction", *phase))
    return phase if closed < 0 else _Span(closed + len(b"</Compounds>"), phase.end)
