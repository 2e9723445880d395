"""Two runs side by side."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from pydantic import ValidationError

from flowpinch.adapters import source
from flowpinch.adapters.in_memory import PlantInput
from flowpinch.adapters.input_file import InputFile
from flowpinch.adapters.reading import read_result
from flowpinch.adapters.signatures import RESULT
from flowpinch.adapters.source import FilePath
from flowpinch.analysis import Analysis, analyse
from flowpinch.comparison import report
from flowpinch.comparison.changes import Changes
from flowpinch.comparison.runs import Run
from flowpinch.model.errors import InputError
from flowpinch.model.measures import heat_limit
from flowpinch.model.quantities import FOUR_FIGURES, kelvins, kilowatts, say
from flowpinch.model.study import Mixing
from flowpinch.model.wording import counted

Comparable: TypeAlias = PlantInput
"""Or else a result: an Analysis, a file of result JSON, or the dictionary that it holds."""


class Comparison(Changes):
    """What changed from one run to another. Heat is in kW and temperatures in °C."""

    def worse(self, limit: float | str = 0) -> list[str]:
        """A sentence for each way in which energy use rose by more than `limit`: kW, "2 MW", or "5%" of the old use.

        Use is the existing network's, or the targets if either run has none. What can't be judged counts as worse.
        """
        share, heat = heat_limit(limit, "--limit", "the old use")
        basis = "existing" if self.old.existing and self.new.existing else "target"
        found = []
        # An unsolved flowsheet needs no energy at all.
        if count := sum(change == "added" and finding.level == "error" for change, finding in self.findings):
            found.append(f"The new run has {counted(count, 'new error')}, so its energy use can't be relied on.")
        if self.old.streams and not self.new.streams:
            found.append("The new run has no streams.")
        if basis == "target" and self.old.dt_min_K != self.new.dt_min_K:
            found.append("Targets at different minimum approaches can't show that energy use is no worse.")
        for each in self.energy:
            if each.basis == basis and each.differs and each.old is not None and each.new is not None:
                rise, allowed = each.new - each.old, heat + share * each.old
                if rise > allowed and not math.isclose(rise, allowed):
                    service = "heating" if each.kind == "hot" else "cooling"
                    what = service.capitalize() if basis == "existing" else f"The {service} target"
                    found.append(
                        say(
                            "{what} rose by {rise}, and the limit is {limit}.",
                            what=what,
                            rise=kilowatts(rise),
                            limit=kilowatts(allowed),
                        )
                    )
        return found

    def to_dict(self) -> dict[str, Any]:
        """What `flowpinch compare --json` prints."""
        return report.document(self)

    def __repr__(self) -> str:
        old, new = self.old.targets.hot_utility_kW, self.new.targets.hot_utility_kW
        changes = f"{counted(len(self.streams), 'stream')} changed, hot target {old:.6g} to {new:.6g} kW"
        return f"<Comparison of {self.new.name!r} with {self.old.name!r}: {changes if self.changed else 'no change'}>"


def compare(
    old: Comparable,
    new: Comparable,
    dt_min: float | str | None = None,
    *,
    study: FilePath | Mapping[str, Any] | None = None,
    mixing: Mixing | None = None,
    tolerance: float | str | None = None,
    read: Mapping[str, object] | None = None,
) -> Comparison:
    """Each of the two is anything that `analyse` takes, a stored result, what `read_result` gave, or an Analysis.

    The other arguments are those of `analyse`, for whichever is still to be analysed.
    """
    options: dict[str, Any] = {"dt_min": dt_min, "study": study, "mixing": mixing, "tolerance": tolerance}
    options = {key: value for key, value in (options | {"read": read or None}).items() if value is not None}
    finished = [side for side, given in (("old", old), ("new", new)) if _is_result(given)]
    if options and len(finished) == 2:
        raise InputError("Both are results already, which no study or option can change. Give the files themselves.")
    before, after = _run(old, "old" in finished, options), _run(new, "new" in finished, options)
    warnings = list(_warnings(before, after))
    if finished and options.keys() - {"dt_min", "read"}:
        warnings.append(f"The {finished[0]} run is a result already, and keeps the study that it was made with.")
    return Comparison(before, after, tuple(warnings))


def _is_result(given: Comparable) -> bool:
    if isinstance(given, Mapping):
        return str(given.get("format", RESULT)).startswith("flowpinch-result/")
    if not isinstance(given, str | os.PathLike):
        return isinstance(given, Analysis)
    try:
        stated = InputFile(source.read_bytes(Path(given)), "").json.get("format")
    except InputError:
        return False
    return str(stated).startswith("flowpinch-result/")


def _run(given: Comparable, is_result: bool, options: dict[str, Any]) -> Run:
    if isinstance(given, Analysis):
        # Its own findings still carry their quantities, which those in JSON do not.
        return Run.model_validate(given.to_dict(brief=True) | {"findings": given.findings})
    if is_result and isinstance(given, Mapping):
        return _checked(given, None)
    if is_result and isinstance(given, str | os.PathLike):
        return _checked(read_result(given), source.printable(os.fspath(given)))
    return _run(analyse(given, **options), True, options)


def _checked(document: Mapping[str, Any], file: str | None) -> Run:
    try:
        return Run.model_validate(document)
    except ValidationError as error:
        place = ".".join(map(str, error.errors()[0]["loc"]))
        raise InputError(f"the result is damaged at {place}. Analyse its file again.", file=file) from None


def _warnings(old: Run, new: Run) -> Iterator[str]:
    if old.dt_min_K != new.dt_min_K:
        yield say(
            "The minimum approach was {} and is now {}, which alone moves the targets, the pinch and the "
            "penalties. Run both at one.",
            kelvins(old.dt_min_K, FOUR_FIGURES),
            kelvins(new.dt_min_K, FOUR_FIGURES),
        )
    if old.flowpinch_version != new.flowpinch_version:
        yield f"The runs are from flowpinch {old.flowpinch_version} and {new.flowpinch_version}, which may differ."
    if bool(old.existing) != bool(new.existing):
        yield f"Only the {'old' if old.existing else 'new'} run has an existing network, so only targets are compared."
    for side, run in (("old", old), ("new", new)):
        if run.errors:
            yield f"The {side} run has {counted(run.errors, 'error')}, so its figures may be wrong."
