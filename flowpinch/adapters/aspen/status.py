"""How the run ended, as findings. Each is given the heat that it puts in doubt, by which the verdict weighs it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from textwrap import shorten

from flowpinch.adapters.aspen.blocks import Block
from flowpinch.adapters.aspen.paragraphs import Input, beside
from flowpinch.adapters.aspen.summary import Key, Summary
from flowpinch.adapters.aspen.unit_operations import WITH_A_DUTY
from flowpinch.model.errors import InputError
from flowpinch.model.findings import Finding, Level

_LEVELS: dict[str | None, Level] = {"1": "error", "2": "warning"}
"""By the first value of a BLKSTAT."""
_RUN_ENDED: dict[str | None, str] = {"9": "errors", "10": "warnings"}
"""By the first value of the run's STATUS."""
_SOLVER = "CONVERGENCE", "CALCULATOR"
_MOST_OF_A_MESSAGE = 200
"""Characters. Aspen's first sentence says what is wrong, and the rest is figures."""
_RUN = "Run the simulation and save it."
_RUN_AGAIN = "Resolve it in Aspen Plus, run the simulation and save it."


def require_results(summary: Summary, blocks: Sequence[Block]) -> None:
    if not blocks:
        raise InputError(
            "it was saved without results, which a pinch study needs. Open it in Aspen Plus, run it (F5), and save it "
            "as .bkp or .apwz before you change anything."
        )
    # The status is among the last records, so a file without it has lost its end.
    if not summary.words("RUN-STATUS", "STATUS"):
        raise InputError("its results are cut off. Copy it again, or open it in Aspen Plus, run it and save it.")


def status_findings(summary: Summary, blocks: Sequence[Block], heats: Mapping[str, float]) -> list[Finding]:
    """`heats` holds the kW that pass in each block."""
    whole = sum(heats.values())
    found = [finding for block in blocks if (finding := _of_a_block(block, heats[block.name]))]
    solver = [key[:-1] for key in summary if key[1:] and key[0] in _SOLVER and key[-1] == "BLKSTAT"]
    found += filter(None, (_of_the_solver(key, summary, whole) for key in solver))
    if ended := _RUN_ENDED.get(summary.words("RUN-STATUS", "STATUS")[0]):
        levels = (_level(key, summary) for key in (*solver, *(("BLOCK", b.model, b.name) for b in blocks)))
        is_unplaced = ended == "errors" and "error" not in levels
        message = f"Aspen's run ended with {ended}, which its Control Panel lists."
        message += " They lie in no block or loop, so any result may be affected." * is_unplaced
        found.append(Finding("run-status", "warning", "the run", message, whole if is_unplaced else None))
    return found


def _of_a_block(block: Block, heat: float) -> Finding | None:
    """An error in a block with no duty may spoil anything that follows it, so it has no known size."""
    key = "BLOCK", block.model, block.name
    if not (level := _level(key, block.summary)):
        return None
    message = f"Aspen completed it with {_said(key, level, block.summary)} {_RUN_AGAIN}"
    return Finding("block-status", level, block.name, message, heat or None)


def _of_the_solver(key: Key, summary: Summary, whole: float) -> Finding | None:
    """A recycle that has not converged leaves the balances open. A missed spec leaves a sound but different plant."""
    if not (level := _level(key, summary)):
        return None
    is_a_recycle = any((*key, record) in summary for record in ("CONV_PLT", "CONV_HIS_TS"))
    what = "calculator" if key[0] == "CALCULATOR" else "recycle loop" if is_a_recycle else "convergence loop"
    message = f"This {what} ended with {_said(key, level, summary)} {_RUN_AGAIN}"
    if level == "error" and is_a_recycle:
        return Finding("run-status", "error", key[-1], message)
    return Finding("run-status", "warning", key[-1], message, whole if level == "error" else None)


def _level(key: Key, summary: Summary) -> Level | None:
    return _LEVELS.get(next(iter(summary.words(*key, "BLKSTAT")), None))


def _said(key: Key, level: Level, summary: Summary) -> str:
    """The error or warning, in Aspen's own words, to end a sentence with."""
    lines = summary.words(*key, "BLKMSG") or summary.words(*key, "ERRTXT")[1:]
    words = " ".join(" ".join(filter(None, lines)).split())
    quoted = f': "{shorten(words, _MOST_OF_A_MESSAGE, placeholder=" ...")}"' if words else ""
    return f"{'an error' if level == 'error' else 'a warning'}{quoted}."


def changed_since_the_run(typed: Input, blocks: Sequence[Block]) -> Iterator[Finding]:
    """A file does not say that its input has changed, but a block that is in only one of its two parts shows it."""
    drawn = {
        beside(each.name, row.word("BLKID")): (each.name, row)
        for each in typed.paragraphs("FLOWSHEET")
        for row in each.rows("BLOCK")
    }
    run = {block.name for block in blocks}
    flowing = {name for block in blocks for name in (*block.inlets, *block.outlets)}
    for name, (section, row) in drawn.items():
        model = row.word("BLKTYPE")
        if name and name not in run and model != "HIERARCHY" and not typed.is_disabled("BLOCK", name):
            feeds = (beside(section, stream) for stream in row.get("IN", ()))
            is_fed = any(feed in flowing and not typed.is_disabled("STREAM", feed) for feed in feeds)
            message = f"This {model} block has no results, so any heat in it is missing from the study. {_RUN}"
            yield Finding("unsolved", "error" if is_fed and model in WITH_A_DUTY else "warning", name, message)
    for block in blocks if drawn else ():
        if block.name not in drawn or typed.is_disabled("BLOCK", block.name):
            message = f"It has results, which the study uses, but has since been removed or deactivated. {_RUN}"
            yield Finding("unsolved", "warning", block.name, message)
