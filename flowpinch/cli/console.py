"""Standard output and error, whatever their encoding."""

from __future__ import annotations

import codecs
import errno
import io
import json
import os
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

from flowpinch.model.errors import InputError
from flowpinch.model.quantities import figure

if TYPE_CHECKING:
    from flowpinch.report.outline import Outline


_WIDTH_OF_A_FILE = 120
"""Characters, where the output is no terminal and so has no width of its own."""
_LOOK_ALIKES = {"−": "-", "–": "-", "×": "x", "→": "->", "≤": "<=", "≥": ">=", "°": "deg", "Δ": "d", "µ": "u", "·": "*"}


def prepare() -> None:
    """A Windows code page can't hold every sign, or every tag."""
    codecs.register_error("look-alike", _look_alike)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="look-alike")


def _look_alike(error: UnicodeError) -> tuple[str, int]:
    """A minus sign that became a question mark would change a figure.

    >>> _look_alike(UnicodeEncodeError("ascii", "−²é…熱", 0, 5, ""))
    ('-2e...?', 5)
    """
    assert isinstance(error, UnicodeEncodeError)
    plain = (
        _LOOK_ALIKES.get(each) or unicodedata.normalize("NFKD", each).encode("ascii", "ignore").decode() or "?"
        for each in error.object[error.start : error.end]
    )
    return "".join(plain), error.end


def show(*outlines: Outline, units: str = "si", everything: bool = False) -> None:
    from rich.console import Console

    from flowpinch.report.terminal import screen

    lines = [line for each in outlines for line in ("", *screen(each, units, everything=everything))][1:]
    if sys.stdout.isatty():
        Console().print(*lines, sep="\n")
        return
    page = io.StringIO()
    Console(file=page, width=_WIDTH_OF_A_FILE).print(*lines, sep="\n")
    with _until_closed(sys.stdout):
        print("\n".join(line.rstrip() for line in page.getvalue().splitlines()))


def print_lines(lines: Iterable[str]) -> None:
    """Never wrapped, so that a script can read them."""
    from flowpinch.model.wording import visible

    with _until_closed(sys.stdout):
        print(*map(visible, lines), sep="\n")


def print_json(document: object) -> None:
    """In ASCII, which every console and every redirection leaves whole."""
    with _until_closed(sys.stdout):
        print(json.dumps(document, allow_nan=False))


def print_file(text: str) -> None:
    """In UTF-8, as it would be in a file."""
    with _until_closed(sys.stdout):
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode())


def tell(message: str) -> None:
    """On standard error, so that it never mixes with a result."""
    with _until_closed(sys.stderr):
        print("".join(c if c.isprintable() or c == "\n" else " " for c in message), file=sys.stderr)


def complain(error: InputError) -> None:
    tell(f"flowpinch: {error}")


@contextmanager
def _until_closed(stream: TextIO) -> Iterator[None]:
    """A reader that has had enough, such as `head`, changes neither the files written nor the exit status."""
    try:
        yield
        stream.flush()
    except OSError as error:
        # Windows calls a closed pipe an invalid argument.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def search_bar(*, shown: bool) -> Iterator[Callable[[float, float | None], None] | None]:
    if not shown or not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    columns = BarColumn(bar_width=24), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting. The first search on a machine is compiled first.", total=1.0)

        def show(share: float, cost: float | None) -> None:
            if cost is not None:
                bar.update(task, completed=share, description=f"{figure(cost)} a year so far. Ctrl-C takes it.")

        yield show
