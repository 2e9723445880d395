"""The example plants, which come with the package so that there is always a file to try."""

from __future__ import annotations

from pathlib import Path

from flowpinch.model.errors import InputError, nearest

EXAMPLES = {
    "cyclohexane-plant.json": "The tutorial's plant, with a cooled reactor whose heat is in question.",
    "benzene-plant.json": "A toluene hydrodealkylation plant, with a reactor, recycles and a column.",
    "ethanol-plant.json": "Fuel ethanol from beer, with a column that a heat pump could serve.",
    "two-reactors.json": "Four streams, small enough to check by hand.",
    "dairy-problem.json": "Stream data with utilities, prices and an existing network.",
    "brewery-streams.csv": "A stream table, as it might be kept in a spreadsheet.",
    "crude-train.csv": "A list of exchangers with the plant's readings, one of which is wrong.",
    "crude-train-seasons.csv": "The same exchangers in summer and in winter, for the cases command.",
    "site-streams.csv": "A stream table with zones, for the total site.",
}


def example_file(name: str) -> Path:
    """The name needs no extension."""
    by_stem = {Path(each).stem: each for each in EXAMPLES}
    if (file := by_stem.get(Path(name).stem.lower())) is None:
        raise InputError(f'There is no example "{name}". {nearest(name, by_stem)}')
    return _folder() / file


def _folder() -> Path:
    """A wheel holds copies of the files. An editable installation has them in the checkout."""
    package = Path(__file__).parents[1]
    return package / "examples" if (package / "examples").is_dir() else package.parent / "flowsheets"
