"""Time and memory for each shape of plant at ten times its size, beside the first. For Linux.

Usage: python -m benchmarks.scaling [SHAPE ...]

The work is the whole of `analyse`: the JSON, the page and the workbook. It fails if a shape grows much faster than its
size.
"""

import re
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import flowpinch
from benchmarks.shapes import SHAPES

MOST_GROWTH = 20
"""For ten times the size. Sorting, caches and a shared machine add to the ten, and a square would give a hundred."""
TINY = 6
"""What a plant of this count costs is taken off the others, as it would flatter their ratio."""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


LEAST = Cost(0.5, 20)
"""Less is lost in the noise of the clock, and in the memory that the libraries hold in reserve."""


def saved(name: str, count: int, folder: Path) -> Path:
    plant = SHAPES[name][0](count)
    if not isinstance(plant, str):
        return plant.save(folder / f"{count}.json")
    (file := folder / f"{count}.csv").write_text(plant, encoding="utf-8")
    return file


def study(file: Path) -> None:
    analysis = flowpinch.analyse(file, 10)
    analysis.to_dict()
    analysis.write_report(file.with_suffix(".html"))
    analysis.write_workbook(file.with_suffix(".xlsx"))


def peak_megabytes() -> float:
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def cost(name: str, count: int) -> Cost:
    """For a new process. The first study loads the libraries."""
    with tempfile.TemporaryDirectory() as folder:
        tiny, file = (saved(name, each, Path(folder)) for each in (TINY, count))
        study(tiny)
        fixed, before = seconds_for(tiny), peak_megabytes()
        return Cost(seconds_for(file) - fixed, peak_megabytes() - before)


def seconds_for(file: Path) -> float:
    start = time.process_time()
    study(file)
    return time.process_time() - start


def holds(name: str) -> bool:
    count = SHAPES[name][1]
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        costs = {each: pool.submit(cost, name, each).result() for each in (count, 10 * count)}
    growth = [large / max(small, least) for small, large, least in zip(*costs.values(), LEAST, strict=True)]
    sizes = (f"{n:7,} {seconds:5.1f} s {megabytes:4.0f} MB" for n, (seconds, megabytes) in costs.items())
    print(f"{name:28}", *sizes, " {:4.1f} times the time, {:4.1f} times the memory".format(*growth), flush=True)
    return max(growth) <= MOST_GROWTH


if __name__ == "__main__":
    too_steep = [name for name in sys.argv[1:] or SHAPES if not holds(name)]
    sys.exit(f"These grow too fast: {', '.join(too_steep)}." if too_steep else 0)
