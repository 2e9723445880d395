"""A machine's streams are added to the process, and the targets found again."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from flowpinch.model.economics import Bill
from flowpinch.model.names import unique
from flowpinch.model.problem import CostLaw, Stream
from flowpinch.model.schemes import Scheme
from flowpinch.pinch.baseline import Baseline


def scheme_of(streams: Sequence[Stream], running: Bill, capital: float, baseline: Baseline, law: CostLaw) -> Scheme:
    taken = [*(each.name for each in baseline.streams), *(each.name for each in baseline.utilities)]
    names = unique((stream.name for stream in streams), taken)
    added = tuple(replace(stream, name=name) for stream, name in zip(streams, names, strict=True))
    after = baseline.changed(added)
    return Scheme(added, baseline.gain(after), running, capital, law.annual_factor * capital, after.grand)
