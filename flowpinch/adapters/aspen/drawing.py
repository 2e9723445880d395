"""Where the blocks stand in Aspen's drawing."""

from __future__ import annotations

import re
from collections.abc import Sequence

from flowpinch.model.flowsheet import Position, Unit

_SHEET = re.compile(r"^#HIERPFSVDATA[ \t]*\n(\S+) PFSVData", re.MULTILINE)
_BLOCK = re.compile(
    r"^BLOCK[ \t]*\nID: (\S+)[ \t]*\n(?:.{0,200}\n){0,6}?At (-?\d{1,6}\.?\d*) (-?\d{1,6}\.?\d*)", re.MULTILINE
)
_GAP = 2.0
"""Between one hierarchy's drawing and the next, in Aspen's units, in which a block is about 1 wide."""
_WITHIN_A_BLOCK = 0.7
"""Between the units that one block becomes, in the same units."""


def read_positions(drawing: str) -> dict[str, Position]:
    """By block, with y downwards. Each hierarchy has a drawing of its own, which is put under those before it."""
    main, *hierarchies = _SHEET.split(drawing)
    positions = _on_one_sheet(main, "")
    left = min((x for x, _ in positions.values()), default=0.0)
    bottom = max((y for _, y in positions.values()), default=0.0)
    for name, sheet in zip(hierarchies[::2], hierarchies[1::2], strict=True):
        if inside := _on_one_sheet(sheet, f"{name}."):
            xs, ys = zip(*inside.values(), strict=True)
            dx, dy = left - min(xs), bottom + _GAP - min(ys)
            positions |= {block: (x + dx, y + dy) for block, (x, y) in inside.items()}
            bottom = max(ys) + dy
    return positions


def _on_one_sheet(sheet: str, prefix: str) -> dict[str, Position]:
    return {prefix + name: (float(x), -float(y)) for name, x, y in _BLOCK.findall(sheet)}


def placed(units: Sequence[Unit], position: Position | None) -> list[Unit]:
    """The units of one block, in a row around its place."""
    if position is None:
        return list(units)
    (x, y), step = position, _WITHIN_A_BLOCK / max(len(units) / 2, 1)
    offsets = (step * (index - (len(units) - 1) / 2) for index in range(len(units)))
    return [
        unit.model_copy(update={"position": (round(x + dx, 4), round(y, 4))})
        for unit, dx in zip(units, offsets, strict=True)
    ]
