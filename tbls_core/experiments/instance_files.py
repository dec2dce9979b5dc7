"""Several files, of which each is an instance of its own: finding them, reading them, and knowing them as such."""

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from tbls_core.decisions.state import File
from tbls_core.experiments.recipes import recipe_of
from tbls_core.experiments.rows import Generated, mark_of
from tbls_core.files import instance_in
from tbls_core.files.options import ReadOptions
from tbls_core.files.reading import read_sources
from tbls_core.files.sources import Source
from tbls_core.files.uploads import is_whole
from tbls_core.model.drafts.draft import one_line
from tbls_core.model.errors import InputError
from tbls_core.model.features import Feature, features_of
from tbls_core.model.instance import Instance
from tbls_core.model.limits import LIBRARY_LIMITS, ReadLimits
from tbls_core.model.words import counted

PAIRS_KEPT_IN_MEMORY = 5_000_000  # about 300 MB; the files beyond that are read again when their turn comes

# What lies in a researcher's folder beside the instances.
_OTHER_ENDINGS = (".py", ".ipynb", ".sh", ".md", ".tex", ".log", ".pdf", ".svg", ".png", ".html")
_OTHER_NAMES = ("readme", "license", "licence", "makefile")


@dataclass(frozen=True)
class InstanceFile:
    """One readable file. ``load`` gives its instance, from memory or from the file."""

    name: str
    mark: str
    pairs: int
    features: frozenset[Feature]
    recipe: Generated | None
    has_warnings: bool  # its reader dropped or assumed something
    load: Callable[[], Instance] = field(compare=False)


class InstanceFiles:
    """A growing collection of instances. A file that cannot join it is named in ``left_out``, with the reason."""

    def __init__(self, options: ReadOptions, limits: ReadLimits = LIBRARY_LIMITS) -> None:
        self.left_out: dict[str, str] = {}
        self.pairs = 0
        self._by_mark: dict[str, InstanceFile] = {}
        self._names: set[str] = set()
        self._options, self._limits = options, limits

    @property
    def files(self) -> tuple[InstanceFile, ...]:
        """In the order of their names."""
        return tuple(sorted(self._by_mark.values(), key=lambda file: natural_order(file.name)))

    def with_mark(self, mark: str | None) -> InstanceFile | None:
        return self._by_mark.get(mark or "")

    def add(self, name: str, content: Callable[[], bytes], most_pairs: int | None = None) -> None:
        """Read one file. ``content`` gives its bytes, and ``most_pairs`` limits the pairs of all the files together."""
        name = one_line(name)
        try:
            instance = self._read(name, content)
        except InputError as error:
            self.left_out[name] = _first_fault(error, name)
            return
        mark, pairs = mark_of(instance), instance.lists.pair_count
        if twin := self._by_mark.get(mark):
            if twin.name != name:
                self.left_out[name] = f"It is the same instance as {twin.name}, and would count twice."
            return
        if most_pairs is not None and self.pairs + pairs > most_pairs:
            self.left_out[name] = f"The files would have more than {most_pairs:,} pairs in all. {self._limits.remedy}"
            return
        self.left_out.pop(name, None)
        self.pairs += pairs

        def read_again() -> Instance:
            again = self._read(name, content)
            if again.fingerprint != fingerprint:
                raise InputError(f"{name} has changed since the comparison began.")
            return again

        fingerprint = instance.fingerprint
        self._by_mark[mark] = InstanceFile(
            name=self._unused_name(name),
            mark=mark,
            pairs=pairs,
            features=features_of(instance),
            recipe=recipe_of(instance),
            has_warnings=bool(instance.warnings),
            load=(lambda: instance) if self.pairs <= PAIRS_KEPT_IN_MEMORY else read_again,
        )

    def _read(self, name: str, content: Callable[[], bytes]) -> Instance:
        return instance_in(read_sources([Source(content(), name)], self._options, self._limits))

    def _unused_name(self, name: str) -> str:
        """Uploads from two folders can share a name."""
        unused, number = name, 1
        while unused in self._names:
            number += 1
            unused = f"{name} ({number})"
        self._names.add(unused)
        return unused


def _first_fault(error: InputError, name: str) -> str:
    """Worded to follow the file's name, which it therefore does not repeat."""
    first, *others = error.faults
    if first.startswith(f"{name} is "):
        first = "It" + first.removeprefix(name)
    return f"{first} It has {counted(len(others), 'more fault')}." if others else str(first)


def natural_order(name: str) -> list[tuple[int, str]]:
    """A sort key by which numbers go up.

    >>> sorted(["n10.json", "n9.json"], key=natural_order)
    ['n9.json', 'n10.json']
    """
    return [(len(part), part) if part.isdecimal() else (0, part) for part in re.split(r"(\d+)", name)]


def files_under(folder: Path) -> list[Path]:
    """The files in a folder and in its subfolders, but for hidden ones and those that are plainly not instances.

    Raises InputError if the folder or a subfolder cannot be listed.
    """

    def refuse(error: OSError) -> None:
        raise InputError(f"Cannot read {error.filename}: {(error.strerror or 'unknown error').lower()}.")

    paths = []
    for parent, subfolders, names in os.walk(folder, onerror=refuse):
        subfolders[:] = [name for name in subfolders if not name.startswith((".", "__"))]
        paths += [Path(parent, name) for name in names if _could_be_an_instance(Path(parent, name))]
    return sorted(paths, key=lambda path: natural_order(path.as_posix()))


def _could_be_an_instance(path: Path) -> bool:
    is_hidden = path.name.startswith((".", "~$"))  # the second is Excel's lock file
    is_something_else = path.suffix.lower() in _OTHER_ENDINGS or path.stem.lower() in _OTHER_NAMES
    is_a_pipe_or_device = path.exists() and not path.is_file()
    return not (is_hidden or is_something_else or is_a_pipe_or_device)


def advice_on_separate_instances(files: Iterable[File], remedy: str, limits: ReadLimits = LIBRARY_LIMITS) -> str | None:
    """What to say of files that were given as the parts of one instance, if two of them are whole instances.

    ``remedy`` ends the advice. No more files are read than it takes to find two.
    """
    names = list(islice((file.name for file in files if is_whole(file, limits)), 2))
    if len(names) < 2:
        return None
    return f"These files are separate instances: {names[0]} and {names[1]} each hold both sides' lists. {remedy}"
