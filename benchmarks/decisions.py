"""A decision in the workbench, up to its redrawn verdict, beside opening the plant. Give it a folder of plants."""

import random
import statistics
import sys
import tempfile
import time
from pathlib import Path

from flowpinch import InputError
from flowpinch.adapters.study_edits import Edit
from flowpinch.collector import collect_seldom
from flowpinch.workbench.bench import Bench
from flowpinch.workbench.pages import Pages


def seconds(file: Path, scratch: Path) -> tuple[float, list[float]]:
    """To open it, and to change the minimum approach and then leave out each of three duties."""
    began, bench = time.perf_counter(), Bench(scratch, scratch / "study.toml")
    bench.open(file, {})
    review, pages = bench.reviewing(), Pages(bench)
    pages.tab("Verdict")
    opening, deciding = time.perf_counter() - began, []
    duties = [duty.name for duty in review.answer().duties if duty.use == "process"]
    left_out = random.Random(1).sample(duties, min(len(duties), 3))
    for edit in [Edit(("dt_min",), 15), *(Edit(("duties", name, "use"), "exclude") for name in left_out)]:
        began = time.perf_counter()
        review.decide([edit])
        pages.status()
        pages.tab("Verdict")
        deciding.append(time.perf_counter() - began)
    return opening, deciding


def main() -> None:
    collect_seldom()
    openings, decisions = [], []
    for file in sorted(Path(sys.argv[1]).iterdir()):
        with tempfile.TemporaryDirectory() as scratch:
            try:
                opening, deciding = seconds(file, Path(scratch))
            except InputError as error:
                print(error)
                continue
        openings.append(opening)
        decisions += deciding
    print(f"{len(decisions)} decisions: median {statistics.median(decisions):.2f} s, most {max(decisions):.2f} s")
    print(f"{sum(each > 1 for each in decisions)} took over a second")
    print(f"on average {statistics.mean(openings) / statistics.mean(decisions):.1f} times as fast as opening the plant")


if __name__ == "__main__":
    main()
