"""Every figure by name, as SVG or PNG."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from flowpinch.model.errors import InputError, nearest
from flowpinch.report.figures import composites
from flowpinch.report.figures.extraction import stream_curve, waterfall
from flowpinch.report.figures.flowsheet.diagram import flowsheet
from flowpinch.report.figures.grid import grid
from flowpinch.report.figures.svg import Figure
from flowpinch.report.figures.trade_offs import cost_curves, retrofit_curve
from flowpinch.report.figures.view import View
from flowpinch.result import Result

_STREAM = "stream:"
CURVES = {
    "composite": composites.composite,
    "shifted": composites.shifted,
    "balanced": composites.balanced,
    "grand": composites.grand,
}
OTHERS = {"flowsheet": flowsheet, "grid": grid, "ledger": waterfall, "cost": cost_curves, "retrofit": retrofit_curve}

_MOST_PIXELS = 4000
"""Along a PNG's longer side, so that a large flowsheet still pastes into a slide."""
_SHARPNESS = 2.5
"""A PNG's pixels for each of the figure's own, which is enough for print."""


def names(result: Result) -> list[str]:
    """Of the figures that the study has something to show for."""
    return [name for name, draw in _drawers(View.of(result)).items() if name not in OTHERS or draw()]


def drawn(name: str, result: Result, units: str) -> Figure:
    """A stream's figure may be named by any tag that is on that stream alone."""
    drawers = _drawers(View.of(result, units))
    draw = drawers.get(name)
    if draw is None and name.startswith(_STREAM):
        first, *others = result.streams_called(name.removeprefix(_STREAM))
        draw = None if others else drawers[_STREAM + first.name]
    if draw is None or (figure := draw()) is None:
        raise InputError(f'This study has no figure "{name}". {nearest(name, names(result))}')
    return figure


def _drawers(view: View) -> dict[str, Callable[[], Figure | None]]:
    """One that gives None has nothing to show for this study."""
    result = view.result
    curves = {name: partial(draw, view, [result.snapshot]) for name, draw in CURVES.items() if result.streams}
    others = {name: partial(draw, view) for name, draw in OTHERS.items()}
    return {**curves, **others, **{_STREAM + s.name: partial(stream_curve, view, s) for s in result.streams}}


def encoder(path: str | os.PathLike[str]) -> Callable[[Figure], str | bytes]:
    """By the extension."""
    extension = Path(path).suffix.lower()
    if extension not in (".svg", ".png"):
        raise InputError("a figure is written as SVG or PNG. End the name in .svg or .png.", file=os.fspath(path))
    return Figure.svg if extension == ".svg" else png


def png(figure: Figure) -> bytes:
    """A machine with none of the style sheet's fonts would leave out all the text, so one comes with flowpinch."""
    import resvg_py
    from font_roboto import font_files

    zoom = min(_SHARPNESS, _MOST_PIXELS / max(figure.width, figure.height))
    fonts = [font_files["Roboto"], font_files["RobotoBold"]]
    return bytes(resvg_py.svg_to_bytes(figure.svg(), zoom=zoom, font_files=fonts, sans_serif_family="Roboto"))
