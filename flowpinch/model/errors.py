"""The one error that a user is meant to see."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

_FAULTS_SHOWN = 20
"""A screenful. More are nearly always the same slip again."""


class InputError(ValueError):
    """The input can't be used. Each fault names its place and its remedy, in SI units as the files are."""

    def __init__(self, *faults: str, file: str | None = None) -> None:
        super().__init__(*faults)
        self.faults = tuple(map(str, faults))
        self.file = file

    def __str__(self) -> str:
        prefix = f"{self.file}: " if self.file else ""
        if len(self.faults) == 1:
            return prefix + self.faults[0]
        lines = [f"  - {fault}" for fault in self.faults[:_FAULTS_SHOWN]]
        if len(self.faults) > _FAULTS_SHOWN:
            lines.append(f"  and {len(self.faults) - _FAULTS_SHOWN} more")
        return "\n".join([f"{prefix}{len(self.faults)} faults:", *lines])

    def in_file(self, file: str) -> InputError:
        """The same faults, placed in `file` unless they already name one."""
        return InputError(*self.faults, file=self.file or file)


class SeveralCasesError(InputError):
    """A file holds several operating cases, and none is chosen. `hours` has each, with its hours a year if known."""

    def __init__(self, fault: str, hours: Mapping[str, float | None]) -> None:
        super().__init__(fault)
        self.hours = hours


def nearest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers what the user probably meant.

    >>> nearest("suply_C", ["supply_C", "kind"])
    'Did you mean "supply_C"?'
    """
    import difflib

    by_folded = {choice.casefold(): choice for choice in choices}
    if close := difflib.get_close_matches(word.casefold(), by_folded, n=3, cutoff=0.5):
        # People get the start of a word right more often than its end.
        best = max(close, key=lambda choice: choice[:5] == word.casefold()[:5])
        return f'Did you mean "{by_folded[best]}"?'
    if not by_folded:
        return "There are none to choose from."
    listed = ", ".join(f'"{choice}"' for choice in list(by_folded.values())[:12])
    return f"Choose from {listed}{', ...' if len(by_folded) > 12 else '.'}"
