"""DWSIM's XML without the bulk that is never read, which would take longer to parse than the study takes to make.

Each stream lists some twenty figures for every compound in each of eight phases, and each rigorous column keeps the
estimates that its solver started from.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

MIXTURE, _ALL_LIQUIDS, SOLID = "0", "1", "7"
"""The IDs of phases."""

_BULKY = re.compile(r"<(?:Phase>\s*<ID>(?P<phase>[0-7])</ID>|(?P<unread>InitialEstimates|ParameterData|Settings)>)")
_READ_OF_A_PHASE = re.compile(
    r"</?(?:Compounds?|Name|Nome|ComponentName|MoleFraction|FracaoMolar"
    r"|Properties|SPMProperties|temperature|pressure|massflow|enthalpy|molarfraction)\b[^<]*"
)
"""A tag and the text after it. Opening and closing tags are kept one by one, so that damage to either still shows."""
_NO_SHARE = ("<molarfraction>0<", "<molarfraction><", "<molarfraction />")


class _Span(NamedTuple):
    start: int
    end: int


def pruned(text: str) -> str:
    """
    >>> pruned("<Phase><ID>0</ID><Properties><entropy>1</entropy><enthalpy>2</enthalpy></Properties></Phase>")
    '<Phase><ID>0</ID><Properties><enthalpy>2</enthalpy></Properties></Phase>'
    """
    kept: list[str] = []
    done = 0
    for elements in _bulky_elements(text):
        wanted = _wanted(elements, text)
        for key, (start, end) in elements.items():
            kept.append(text[done:start])
            if key in wanted:
                kept += f"<Phase><ID>{key}</ID>", *_READ_OF_A_PHASE.findall(text, *wanted[key]), "</Phase>"
            done = end
    return "".join([*kept, text[done:]])


def _bulky_elements(text: str) -> Iterator[dict[str, _Span]]:
    """Where each lies, by its phase's ID or else its tag. The phases of one stream come together.

    It stops at one that is not closed, and leaves the parser to say so.
    """
    elements: dict[str, _Span] = {}
    end = 0
    while found := _BULKY.search(text, end):
        tag = found["unread"] or "Phase"
        # The search stops at an opening tag too, or a phase that was never closed would swallow the next.
        mark = f"</{tag}>" if found["unread"] else "Phase>"
        end = text.find(mark, found.end()) + len(mark)
        if not text.endswith(f"</{tag}>", found.end(), end):
            break
        if (key := found["phase"] or tag) in elements:
            yield elements
            elements = {}
        elements[key] = _Span(found.start(), end)
    yield elements


def _wanted(elements: Mapping[str, _Span], text: str) -> dict[str, _Span]:
    """The mixture and the phases that are present. A fluid that is alone needs no compounds: they are the mixture's."""
    phases = ((key, span) for key, span in elements.items() if key.isdecimal() and key not in (MIXTURE, _ALL_LIQUIDS))
    wanted = {key: span for key, span in phases if _has_a_share(span, text)}
    if len(wanted) == 1 and SOLID not in wanted:
        wanted = {key: _after_the_compounds(span, text) for key, span in wanted.items()}
    return wanted | ({MIXTURE: elements[MIXTURE]} if MIXTURE in elements else {})


def _has_a_share(phase: _Span, text: str) -> bool:
    share = text.rfind("<molarfraction", *phase)
    return share >= 0 and not text.startswith(_NO_SHARE, share)


def _after_the_compounds(phase: _Span, text: str) -> _Span:
    closed = text.rfind("</Compounds>", phase.start, text.rfind("<molarfraction", *phase))
    return phase if closed < 0 else _Span(closed + len("</Compounds>"), phase.end)
