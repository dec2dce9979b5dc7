"""``Upload``: an organiser's files as they were read, and the decisions that add, remove or replace one of them."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from functools import cached_property
from itertools import count, product
from pathlib import PurePath
from typing import Any, NamedTuple

from tbls_core.decisions.conflicts import Conflict, Way
from tbls_core.decisions.data import Data
from tbls_core.decisions.kinds import AddFiles, Answer, Decision, RemoveFile, ReplaceFile, SetCapacity
from tbls_core.decisions.state import File, State
from tbls_core.files import instance_in
from tbls_core.files.mapping import answers_of, options_in, read_mapping, write_mapping
from tbls_core.files.options import SAME_HEADINGS, TOP_ROWS, ReadOptions, TableOptions
from tbls_core.files.reading import Attempt, attempt
from tbls_core.files.sources import Source, open_sources
from tbls_core.files.tables.cells import Table
from tbls_core.files.tables.sheet import share_in
from tbls_core.model.drafts.draft import one_line
from tbls_core.model.errors import InputError
from tbls_core.model.instance import Instance
from tbls_core.model.limits import ReadLimits
from tbls_core.model.words import counted, joined

# A table takes many times its file's size in memory. Of one with more cells than this, only the first rows are kept.
_MAX_KEPT_CELLS = 100_000
_KEPT_ROWS = 50
_TYPED_CAPACITY_KEYS = ("capacity", "capacities")


class _Likeness(NamedTuple):
    """How much a new table is like one that was read before. It is compared field by field.

    The two sides' grids may have the same headings, and the later fields then tell them apart.
    """

    share_of_headings: float
    same_file_name: bool
    same_rows: int
    similarity_of_file_names: float


@dataclass(eq=False)
class Upload:
    """The files and answers of one state of a history, and what came of reading them.

    The methods change nothing. They return the decisions that make a change, which the caller adds to the history.
    """

    files: tuple[File, ...]
    options: ReadOptions
    limits: ReadLimits
    attempt: Attempt = field(default_factory=Attempt)
    tops: list[Table] = field(default_factory=list)  # the first rows of every table, before any cell was edited
    file_names: list[str] = field(default_factory=list)  # for each table, the name of the file that it is in
    mapping: str | None = None  # the text of a mapping file that would read the next export in the same way

    @cached_property
    def data(self) -> Data | None:
        """The data that the files give, or ``None`` if they could not be read."""
        return None if self.attempt.found is None else Data(instance_in(self.attempt.found), self.limits)

    def answering(self, description: str, *changes: Mapping[str, Any]) -> Answer:
        """The decision that makes these changes to the options. ``description`` is for the list of decisions."""
        options = self.options
        for change in changes:
            options = options.changed(change, self.tops)
        return Answer(answers_of(options), description)

    def adding(self, files: Sequence[File]) -> AddFiles:
        """The decision that adds these files. A file whose name is taken gets a number."""
        added: list[File] = []
        for file in files:
            added.append(_with_a_free_name(file, [*self.files, *added]))
        return AddFiles(tuple(added))

    def removing(self, name: str) -> list[Decision]:
        """The decisions that remove the file with this name, and the answers about its tables."""
        return [RemoveFile(name), self._forgetting(name)]

    def replacing(self, name: str, file: File, is_late: bool) -> list[Decision]:
        """The decisions that put ``file`` in place of the file with this name. ``is_late`` makes it a late change.

        If the new file has the old one's columns, it is read as the old one was. The answers about other files stay.
        """
        file = _with_a_free_name(file, [other for other in self.files if other.name != name])
        new_tables = self._tops_of(file)
        if any(self._has_same_columns(index, new) for index in self._used_tables(name) for new in new_tables):
            answer = Answer(answers_of(self._pinned_options))
        else:
            answer = self._forgetting(name)
        return [ReplaceFile(name, file, is_late), answer]

    def renewing(self, file: File) -> list[Decision]:
        """The decisions that put a newer export in place of the file, or the sheets, with the same columns.

        Raises ``InputError`` if there are several files, and none has those columns.
        """
        if not self.files:
            return [AddFiles((file,), is_late=True)]
        new_tables = self._tops_of(file)
        name = self._most_similar_file(file, new_tables)
        if name is None and len(self.files) > 1:
            raise InputError(
                f"{file.name} does not have the columns of {joined([other.name for other in self.files])}. "
                "To use it anyway, go to the Instance page and press Replace beside one of those files."
            )
        if name is None:
            return self.replacing(self.files[0].name, file, is_late=True)
        old_tables = self._used_tables(name)
        if len(new_tables) >= len(old_tables):
            return self.replacing(name, file, is_late=True)
        return self._renewing_sheets(file, old_tables)

    def has_the_columns_of(self, file: File) -> bool:
        """Whether a table that is in use has the same columns as one in this new file."""
        return self._most_similar_file(file, self._tops_of(file)) is not None

    def _renewing_sheets(self, file: File, old_tables: list[int]) -> list[Decision]:
        """Add the export, and skip the sheets that it renews. The workbook stays, for the sake of its other sheets.

        ``old_tables`` are the workbook's sheets, as indexes into ``tops``. Each new table takes over the options of the
        sheet whose headings are most like its own.
        """
        file = _with_a_free_name(file, self.files)
        table_options = self._pinned_options.of_tables(self.tops)
        for new in self._tops_of(file):
            shares = {index: self._share_of_headings(index, new) for index in old_tables}
            closest = max(shares, key=shares.__getitem__)
            old_options = table_options[closest]
            if old_options.layout != "skip" and shares[closest] >= SAME_HEADINGS:
                table_options.append(replace(old_options, label=new.label))
                table_options[closest] = TableOptions(old_options.label, layout="skip")
        options = replace(self._pinned_options, tables=table_options)
        return [AddFiles((file,), is_late=True), Answer(answers_of(options))]

    @property
    def _pinned_options(self) -> ReadOptions:
        """The options, with every guess about the tables written in as if the user had set it."""
        if not self.mapping:
            return self.options
        tables = read_mapping(json.loads(self.mapping)).tables
        return replace(self.options, tables=tables, roles={}, name_column=None, layout=None, values=None)

    def _forgetting(self, name: str) -> Answer:
        """The decision that drops the answers about this file's tables, so that they do not pass to the next file."""
        if not self.tops:
            return Answer(answers_of(self.options))
        kept = [
            table_options
            for table_options, file_name in zip(self.options.of_tables(self.tops), self.file_names, strict=True)
            if file_name != name and table_options != TableOptions(table_options.label)
        ]
        return Answer(answers_of(replace(self.options, tables=kept)))

    def _used_tables(self, name: str) -> list[int]:
        """The indexes of this file's tables, without those that are skipped."""
        skipped = {index for index, plan in enumerate(self.attempt.plans) if plan.layout == "skip"}
        return [index for index, file_name in enumerate(self.file_names) if file_name == name and index not in skipped]

    def _tops_of(self, file: File) -> list[Table]:
        """The first rows of each table in a new file."""
        try:
            (opened,) = open_sources([Source(file.content, file.name)], self.options, self.limits)
        except InputError:  # it will be reported when the files are read
            return []
        return [_first_rows(table, TOP_ROWS) for table in opened.tables]

    def _has_same_columns(self, index: int, new: Table) -> bool:
        return self._share_of_headings(index, new) >= SAME_HEADINGS

    def _share_of_headings(self, index: int, new: Table) -> float:
        """The share of one table's headings that a new table has. With no header, all its first rows stand in."""
        plans, rows = self.attempt.plans, self.tops[index].rows
        header = plans[index].header if index < len(plans) else 0
        header_rows = [rows[header]] if header is not None and header < len(rows) else rows
        headings = {text.casefold() for row in header_rows for text in row if text}
        return share_in(headings, {text.casefold() for row in new.rows for text in row})

    def _most_similar_file(self, file: File, new_tables: list[Table]) -> str | None:
        """The name of the file with the table that is most like one of the new ones, if it has the same columns."""
        best_name, best = None, None
        for old_file in self.files:
            for index, new in product(self._used_tables(old_file.name), new_tables):
                likeness = _Likeness(
                    share_of_headings=self._share_of_headings(index, new),
                    same_file_name=old_file.name == file.name,
                    same_rows=sum(row in new.rows for row in self.tops[index].rows),
                    similarity_of_file_names=SequenceMatcher(None, old_file.name, file.name).ratio(),
                )
                if likeness.share_of_headings >= SAME_HEADINGS and (best is None or likeness > best):
                    best_name, best = old_file.name, likeness
        return best_name


def read_upload(state: State, limits: ReadLimits) -> Upload:
    """Read a state's files with its answers. Faults in the files are not raised, but left in ``Upload.attempt``."""
    upload = Upload(state.files, options_in(state.answers), limits)
    if not state.files:
        return upload
    try:
        all_opened = open_sources([Source(file.content, file.name) for file in state.files], upload.options, limits)
    except InputError as error:
        upload.attempt.faults = list(error.faults)
        return upload
    for file, opened in zip(state.files, all_opened, strict=True):
        for table in opened.tables:
            upload.tops.append(_first_rows(table, TOP_ROWS))
            upload.file_names.append(file.name)
    outcome = upload.attempt = attempt(all_opened, upload.options, limits)
    if isinstance(outcome.found, Instance):
        if outcome.plans:
            upload.mapping = write_mapping(upload.options, outcome.tables, outcome.plans)
        if len(state.files) == 1 and not outcome.found.title:
            outcome.found = replace(outcome.found, title=one_line(PurePath(state.files[0].name).stem))
    _keep_only_what_is_shown(outcome)
    return upload


def is_whole(file: File, limits: ReadLimits) -> bool:
    """Whether the file holds both sides, and so cannot be one of several files.

    A workbook counts only if it can be read by itself and clearly has lists. Without that last condition, a sheet of
    places beside a sheet of notes might count.
    """
    if PurePath(file.name).suffix.lower() in (".csv", ".tsv"):
        return False
    try:
        (opened,) = open_sources([Source(file.content, file.name)], ReadOptions(), limits)
    except InputError:
        return False
    if len(opened.tables) > 1:
        outcome = attempt([opened], ReadOptions(), limits)
        used = [plan for plan in outcome.plans if plan.layout != "skip"]
        return outcome.found is not None and len(used) > 1 and outcome.has_evident_lists
    return opened.stands_alone


def conflicts_with_typed_capacities(old: State, new: State, newer: Instance, limits: ReadLimits) -> Iterator[Conflict]:
    """A conflict for each place whose capacity the new files change, while a typed capacity overrides it.

    ``old`` and ``new`` are the states before and after the files changed, and ``newer`` is the instance of ``new``.
    """
    if old.files == new.files or not any(key in new.answers for key in _TYPED_CAPACITY_KEYS):
        return
    before, after = _capacities_in_the_files(old, limits), _capacities_in_the_files(new, limits)
    if before is None or after is None:
        return
    for place, in_files in after.items():
        typed = newer.capacities.get(place, in_files)
        has_changed = in_files != before.get(place, in_files)
        if has_changed and in_files != typed:
            question = f"You typed {counted(typed, 'seat')} for {place}. The files now give it {in_files:,}."
            ways = (Way("Keep my change", None), Way("Follow the files", SetCapacity(place, in_files)))
            yield Conflict(question, ways)


def _capacities_in_the_files(state: State, limits: ReadLimits) -> Mapping[str, int] | None:
    """The capacities that the state's files give by themselves, or ``None`` if they cannot be read that way."""
    answers = {key: value for key, value in state.answers.items() if key not in _TYPED_CAPACITY_KEYS}
    data = read_upload(replace(state, answers=answers), limits).data
    return None if data is None else data.instance.capacities


def _with_a_free_name(file: File, others: Sequence[File]) -> File:
    """The file, renamed like "students (2).csv" if one of the others has its name."""
    taken = {other.name for other in others}
    if file.name not in taken:
        return file
    path = PurePath(file.name)
    numbered_names = (f"{path.stem} ({number}){path.suffix}" for number in count(2))
    return replace(file, name=next(name for name in numbered_names if name not in taken))


def _first_rows(table: Table, row_count: int) -> Table:
    """The table's first rows, and its widest row too, so that the number of columns stays the same."""
    kept = set(range(min(row_count, len(table.rows))))
    if table.rows:
        kept.add(max(range(len(table.rows)), key=lambda row: len(table.rows[row])))
    return table.with_rows(sorted(kept))


def _keep_only_what_is_shown(outcome: Attempt) -> None:
    """Save memory: drop the tables if they have no plans, and cut each large table to its first rows."""
    outcome.tables = outcome.tables[: len(outcome.plans)]
    for index, (table, plan) in enumerate(zip(outcome.tables, outcome.plans, strict=False)):
        if len(table.rows) * table.width > _MAX_KEPT_CELLS and len(table.rows) > _KEPT_ROWS:
            outcome.tables[index] = _first_rows(table, _KEPT_ROWS)
            outcome.plans[index] = replace(plan, body=[row for row in plan.body[:_KEPT_ROWS] if row < _KEPT_ROWS])
