"""What a command prints, and the files that it writes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from flowpinch.cli import console
from flowpinch.cli.options import Subject
from flowpinch.model.errors import InputError
from flowpinch.model.immutable import immutable
from flowpinch.report.files import check_writable, same_file

if TYPE_CHECKING:
    from flowpinch.report.further import Reported


@dataclass
class Output:
    kind: Literal["page", "workbook"]
    path: Path
    units: str
    to_open: bool = False

    def write(self, found: Reported) -> None:
        (found.write_report if self.kind == "page" else found.write_workbook)(self.path, self.units)

    def announce(self) -> None:
        """A page is opened once, however often it is written."""
        console.tell(f"Wrote {self.path}")
        if self.to_open:
            self.to_open = False
            open_in_a_browser(self.path.absolute().as_uri(), str(self.path))


@immutable
class Presenter:
    """How a command was asked to give its result."""

    outputs: Sequence[Output]
    units: str
    everything: bool
    as_json: bool

    @classmethod
    def checked(
        cls,
        subject: Subject,
        report: Path | None,
        xlsx: Path | None,
        *saved: Path | None,
        open_page: bool,
        units: str,
        everything: bool,
        as_json: bool,
        may_be_held: bool = False,
    ) -> Presenter:
        """Every path is checked now, so that a slip in a name does not cost a whole analysis."""
        if open_page and not report:
            report = _default_page(subject)
        paths = [path for path in (*saved, report, xlsx) if path]
        for one, other in combinations(paths, 2):
            if same_file(one, other):
                raise InputError("two outputs can't be one file. Name another for one of them.", file=str(other))
        for path in paths:
            check_writable(path, subject.inputs, may_be_held=may_be_held)
        outputs = [Output("page", report, units, open_page)] if report else []
        return cls([*outputs, *([Output("workbook", xlsx, units)] if xlsx else [])], units, everything, as_json)

    def show(self, found: Reported) -> None:
        if self.as_json:
            console.print_json(found.to_dict())
        else:
            console.show(found.brief_outline(), units=self.units, everything=self.everything)

    def present(self, found: Reported, *saved: Path | None) -> None:
        """`saved` are the files that the command has written itself."""
        for output in self.outputs:
            output.write(found)
        self.show(found)
        for output in self.outputs:
            output.announce()
        for path in filter(None, saved):
            console.tell(f"Wrote {path}")


def _default_page(subject: Subject) -> Path:
    beside = subject.file.parent / f"{subject.file.stem}.html"
    try:
        check_writable(beside, subject.inputs)
    except InputError:
        import tempfile

        return Path(tempfile.mkdtemp(prefix="flowpinch-")) / beside.name
    return beside


def open_in_a_browser(address: str, called: str) -> None:
    import webbrowser

    try:
        opened = webbrowser.open(address)
    except (webbrowser.Error, OSError):
        opened = False
    if not opened:
        console.tell(f"No browser could be started. Open {called} yourself.")
