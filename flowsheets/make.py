"""Write the example flowsheets. Run `python -m flowsheets.make` from the top of the checkout."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from flowsheets import crude_train
from flowsheets.plants import benzene, cyclohexane, ethanol, two_reactors

FOLDER = Path(__file__).parent
PLANTS = {
    "two-reactors.json": two_reactors,
    "benzene-plant.json": benzene,
    "ethanol-plant.json": ethanol,
    "cyclohexane-plant.json": cyclohexane,
}

_WIDTH = 120


def text_of(file_name: str) -> str:
    heading = {"$schema": "../docs/flowsheet.schema.json", "format": "flowpinch-flowsheet/1"}
    return _laid_out(heading | PLANTS[file_name].flowsheet()) + "\n"


def _laid_out(value: Any, indent: str = "", label: str = "") -> str:
    """On one line wherever it fits."""
    line = indent + label + json.dumps(value)
    if len(line) < _WIDTH or not isinstance(value, dict | list):
        return line
    if isinstance(value, dict):
        opening, closing = "{}"
        parts = [_laid_out(each, indent + "  ", f"{json.dumps(key)}: ") for key, each in value.items()]
    else:
        opening, closing = "[]"
        parts = [_laid_out(each, indent + "  ") for each in value]
    return "\n".join([indent + label + opening, ",\n".join(parts), indent + closing])


def main() -> None:
    for file_name, text in ({name: text_of(name) for name in PLANTS} | crude_train.tables()).items():
        (FOLDER / file_name).write_text(text, encoding="utf-8", newline="\n")
        print(f"Wrote {file_name}")


if __name__ == "__main__":
    main()
