"""What is on the workbench: the plant under review, or a file that could not be read yet."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from flowpinch.adapters import study_file
from flowpinch.adapters.examples import example_file
from flowpinch.adapters.following import Follower
from flowpinch.adapters.reading import options_from
from flowpinch.adapters.source import printable, read_bytes, within_limits
from flowpinch.model.errors import InputError, SeveralCasesError
from flowpinch.model.names import as_a_file_name
from flowpinch.workbench.draft import StudyDraft
from flowpinch.workbench.plant import PlantFile
from flowpinch.workbench.review import Review

_LONGEST_NAME = 120
"""Characters, of a file that comes through the page. Its study's name must fit any file system too."""


class Unread(NamedTuple):
    file: PlantFile
    fault: str
    cases: Sequence[str]
    """Those to choose from, if that is all that is missing."""

    @property
    def can_be_settled(self) -> bool:
        """By saying how to read it."""
        return bool(self.cases or self.file.options or "--read" in self.fault)


class Bench:
    """`study` is for the first plant that is opened. Any other's goes beside its file, or else in `folder`."""

    def __init__(self, folder: Path, study: Path | None = None, units: str = "si") -> None:
        self.units = units
        self.review: Review | None = None
        self.unread: Unread | None = None
        self._folder, self._study = folder, study and StudyDraft.opened(study)

    def open(self, path: Path, options: dict[str, str]) -> None:
        """A file that is named on the command line, which is then followed."""
        follower = Follower([path])
        try:
            plant = PlantFile(path, read_bytes(path), options).read()
        except InputError as error:
            raise error.in_file(printable(str(path))) from None
        self.review = Review(plant, self._study or StudyDraft.opened(study_file.beside(path)), follower)
        self._study = None

    def receive(self, name: str, data: bytes) -> None:
        """A file from the page. A browser gives its name but not its folder, and no name is trusted as a path."""
        path = Path(as_a_file_name(printable(PureWindowsPath(name).name))[-_LONGEST_NAME:].strip(". ") or "plant")
        review = self.review
        if path.suffix.lower() == ".toml":
            self.reviewing().replace_the_study(within_limits(data))
        elif review and path.name == review.plant.file.path.name:
            try:
                review.follow(review.plant.file._replace(data=data).read())
            except InputError as error:
                review.could_not_follow(error)
        else:
            self._begin(PlantFile(path, data, {}))

    def open_example(self, name: str) -> None:
        file = example_file(name)
        self.receive(file.name, file.read_bytes())

    def read_again(self, typed: Sequence[str]) -> None:
        """With other options, as --read takes them."""
        file = self.unread.file if self.unread else self.reviewing().plant.file
        file = file._replace(options=options_from(typed))
        if self.review:
            self.review.follow(file.read())
        else:
            self._begin(file)

    def reviewing(self) -> Review:
        if self.review is None:
            raise InputError("No plant is open. Choose a plant's file first.")
        return self.review

    def close(self) -> None:
        if self.review:
            self.review.close()
        self.review = self.unread = None

    def _begin(self, file: PlantFile) -> None:
        if self.review and not self.review.draft.is_saved:
            raise InputError("The study has changes that are not saved. Save it, or close the plant, first.")
        try:
            plant = file.read()
        except InputError as error:
            cases = list(error.hours) if isinstance(error, SeveralCasesError) else []
            unread = Unread(file, str(error.in_file(file.label)), cases)
            if self.review and not unread.can_be_settled:
                raise InputError(unread.fault) from None
            self.close()
            self.unread = unread
        else:
            self.close()
            self.review = Review(plant, self._study or StudyDraft(self._folder / study_file.beside(file.path)), None)
            self._study = None
