"""A visitor's last upload, and all that they have said about how to read it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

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
    waiting: bool = False  # it has questions open, and nothing else has been chosen since

    def key(self, *parts: object) -> str:
        return ".".join(map(str, ("reading", self.revision, *parts)))

    def take(self, files: tuple[Source, ...], options: ReadOptions) -> None:
        self.files, self.options, self.earlier = files, options, []
        self.revision += 1

    def change(self, *changes: Mapping[str, Any]) -> None:
        self.earlier = [*self.earlier[-_UNDONE:], self.options]
        for change in changes:
            self.options = self.options.changed(change, self.tops)
        self.revision += 1

    def undo(self) -> None:
        self.options = self.earlier.pop() if self.earlier else self.options
        self.revision += 1
