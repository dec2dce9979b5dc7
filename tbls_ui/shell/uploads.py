"""A visitor's last upload, and all that they have said about how to read it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import partial
from typing import Any

from tbls_core.files.mapping import is_mapping, read_mapping
from tbls_core.files.options import ReadOptions
from tbls_core.files.sources import Source
from tbls_core.files.tables.cells import Table
from tbls_core.model.instance import Instance

_UNDONE = 50  # changes that can be taken back


@dataclass
class Upload:
    files: tuple[Source, ...] = ()
    options: ReadOptions = field(default_factory=ReadOptions)
    revision: int = 0  # rises with every change to those two
    tops: list[Table] = field(default_factory=list)  # the first rows of each table, by which its options are found
    earlier: list[ReadOptions] = field(default_factory=list)
    instance: Instance | None = None  # what it gave, unless that was a saved run
    mapping: Mapping[str, Any] | None = None  # with which it gave that
    restored: int = -1  # the revision that came out of a saved allocation, and so is not to replace it
    waiting: bool = False  # it has questions open, and nothing else has been chosen since

    def key(self, *parts: object) -> str:
        return ".".join(map(str, ("reading", self.revision, *parts)))

    def take(self, files: tuple[Source, ...], options: ReadOptions) -> None:
        self.files, self.options, self.earlier = files, options, []
        self.revision += 1

    def renew(self, newer: list[Source]) -> None:
        """Each takes the place of the file that is most like it, and all are read as those were."""
        files = [source for source in self.files if not is_mapping(source.content)]
        for source in newer[: len(files)]:
            files.remove(max(files, key=partial(_likeness, source)))
        options = read_mapping(self.mapping) if self.mapping else self.options
        self.take((*newer, *files), options)

    def change(self, *changes: Mapping[str, Any]) -> None:
        self.earlier = [*self.earlier[-_UNDONE:], self.options]
        for change in changes:
            self.options = self.options.changed(change, self.tops)
        self.revision += 1

    def undo(self) -> None:
        self.options = self.earlier.pop() if self.earlier else self.options
        self.revision += 1


def _likeness(one: Source, other: Source) -> tuple[bool, float]:
    """A text file begins with its headings. A workbook is packed, and is known by its name alone."""
    ours, theirs = (each.name.encode() if each.content[:2] == b"PK" else each.content[:200] for each in (one, other))
    return one.name == other.name, SequenceMatcher(None, ours, theirs, autojunk=False).ratio()
