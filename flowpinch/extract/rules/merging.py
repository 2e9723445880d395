"""Merging: no feature of the old design is carried over.

Source: Linnhoff March (1998), section 10.1.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain

from flowpinch.extract.extraction import Draft, Extraction
from flowpinch.extract.plant import flowing
from flowpinch.extract.tags import by_their_tags
from flowpinch.model.curve import Curve
from flowpinch.model.flowsheet import Flowsheet
from flowpinch.model.network import Branch, Split
from flowpinch.model.study import Study

LARGEST_STEP_K = 2.0
"""A pump or a pipe changes a temperature by less. A larger step is a compressor or a valve, and breaks the stream."""
_DEEPEST_SPLIT = 12
"""Splits within splits. The branches of those further out stay streams of their own, which changes no target."""


def merge_steps(extraction: Extraction, study: Study) -> Extraction:
    """Make one stream of the steps that heat or cool it in turn.

    The temperatures between the old exchangers are no needs of the process. Kept as stream ends, they would lead a
    new design straight back to the old one.
    """
    return replace(extraction, drafts=merged(extraction))


def merged(extraction: Extraction) -> tuple[Draft, ...]:
    line_of = extraction.line_of
    drafts = list(extraction.drafts)
    for _ in range(_DEEPEST_SPLIT):
        count = len(drafts)
        drafts = _rejoin_splits(_join_in_series(drafts, line_of), line_of, extraction.flowsheet)
        if len(drafts) == count:
            break
    noted = (d.after("merging", f"One stream through {', '.join(d.duties)}.") if d.duties[1:] else d for d in drafts)
    return by_their_tags(noted, extraction)


def _as_one_draft(run: Sequence[Draft]) -> Draft:
    joined = run[0].redrawn(Curve.joined([draft.curve for draft in run], run[0].kind))
    path, steps = tuple(chain(*(draft.path for draft in run))), tuple(chain(*(draft.steps for draft in run)))
    return replace(joined, path=path, outlet=run[-1].outlet, steps=steps)


def _join_in_series(drafts: Sequence[Draft], line_of: Mapping[str, str]) -> list[Draft]:
    starting_on = {line_of[draft.inlet]: index for index, draft in enumerate(drafts) if draft.inlet and not draft.apart}
    following = {
        index: after
        for index, draft in enumerate(drafts)
        if draft.outlet
        and not draft.apart
        and (after := starting_on.get(line_of[draft.outlet], index)) != index
        and drafts[after].kind == draft.kind
        and abs(drafts[after].curve.supply - draft.curve.target) <= LARGEST_STEP_K
    }
    followers = set(following.values())
    joined, used = [], set()
    for index in sorted(range(len(drafts)), key=lambda each: each in followers):
        if index in used:
            continue
        run = [drafts[index]]
        used.add(index)
        while (index := following.get(index, index)) not in used:
            run.append(drafts[index])
            used.add(index)
        joined.append(_as_one_draft(run) if run[1:] else run[0])
    return joined


def _rejoin_splits(drafts: Sequence[Draft], line_of: Mapping[str, str], flowsheet: Flowsheet) -> list[Draft]:
    """Branches that rejoin at different temperatures are left apart: that is a matter of mixing."""
    kept = {id(draft): draft for draft in drafts}
    for branches, whole in _splits(drafts, line_of, flowsheet):
        for branch in branches[1:]:
            del kept[id(branch)]
        kept[id(branches[0])] = whole
    return list(kept.values())


def _splits(
    drafts: Sequence[Draft], line_of: Mapping[str, str], flowsheet: Flowsheet
) -> Iterator[tuple[list[Draft], Draft]]:
    starting_on = {line_of[draft.inlet]: draft for draft in drafts if draft.inlet and draft.outlet and not draft.apart}
    mixers = {
        frozenset(line_of[name] for name in flowing(flowsheet, unit.inlets)): unit
        for unit in flowsheet.units
        if unit.type == "mixer" and len(unit.outlets) == 1
    }
    for splitter in flowsheet.units:
        starts = [line_of[name] for name in flowing(flowsheet, splitter.outlets)]
        branches = [starting_on[line] for line in starts if line in starting_on]
        if splitter.type != "splitter" or len(splitter.inlets) != 1 or not 1 < len(branches) == len(starts):
            continue
        mixer = mixers.get(frozenset(line_of[branch.outlet] for branch in branches if branch.outlet))
        if mixer and _alike(branches):
            kind = branches[0].kind
            curve = Curve.in_parallel([branch.curve for branch in branches], kind)
            split = Split(tuple(Branch(each.curve.duty / curve.duty, each.path) for each in branches), mixer.label)
            steps = tuple(step for branch in branches for step in branch.steps)
            yield (
                branches,
                Draft(branches[0].redrawn(curve).stream, (split,), splitter.inlets[0], mixer.outlets[0], steps),
            )


def _alike(branches: Sequence[Draft]) -> bool:
    ends = zip(*((branch.curve.supply, branch.curve.target) for branch in branches), strict=True)
    return len({branch.kind for branch in branches}) == 1 and all(max(t) - min(t) <= LARGEST_STEP_K for t in ends)
