"""Reading the files of a history, and the decisions that add, remove and replace them."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from functools import cached_property
from itertools import count
from pathlib import PurePath
from typing import Any

from tbls_core.decisions.conflicts import Conflict, Way
from tbls_core.decisions.data import Data
from tbls_core.decisions.kinds import AddFiles, Answer, Decision, RemoveFile, ReplaceFile, SetCapacity
from tbls_core.decisions.state import File, State
from tbls_core.files import instance_in
from tbls_core.files.mapping import answers_of, options_in, read_mapping, write_mapping
from tbls_core.files.options import ReadOptions, TableOptions
from tbls_core.files.reading import Attempt, attempt
from tbls_core.files.sources import Source, open_sources
from tbls_core.files.tables.cells import Table
from tbls_core.model.drafts.draft import one_line
from tbls_core.model.errors import InputError
from tbls_core.model.instance import Instance
from tbls_core.model.limits import ReadLimits
from tbls_core.model.words import counted, joined

_TOP_ROWS = 12  # among which a table's header is looked for
_KEPT_CELLS, _KEPT_ROWS = 100_000, 50  # of a table with more cells, only these rows are kept for showing
_SAME_COLUMNS = 0.5  # the share of its headings by which a table is known again


@dataclass(eq=False)
class Upload:
    """The files and answers of one state, and what came of reading them."""

    files: tuple[File, ...]
    options: ReadOptions
    limits: ReadLimits
    attempt: Attempt = field(default_factory=Attempt)
    tops: list[Table] = field(default_factory=list)  # the first rows of every table, before any cell was edited
    owners: list[str] = field(default_factory=list)  # by table: the name of its file
    mapping: str | None = None  # the text of a mapping file that reads the next export in the same way

    @cached_property
    def data(self) -> Data | None:
        return None if self.attempt.found is None else Data(instance_in(self.attempt.found), self.limits)

    def answering(self, said: str, *changes: Mapping[str, Any]) -> Answer:
        options = self.options
        for change in changes:
            options = options.changed(change, self.tops)
        return Answer(answers_of(options), said)

    def adding(self, files: Sequence[File]) -> AddFiles:
        """A file that has another's name gets a number."""
        added: list[File] = []
        for file in files:
            added.append(_with_a_free_name(file, [*self.files, *added]))
        return AddFiles(tuple(added))

    def removing(self, name: str) -> list[Decision]:
        return [RemoveFile(name), self._forgetting(name)]

    def replacing(self, name: str, file: File, is_late: bool) -> list[Decision]:
        """The answers about the other files stay. If the new one has the same columns, it is read as the old was."""
        file = _with_a_free_name(file, [each for each in self.files if each.name != name])
        tops = _tops_of(file, self.options, self.limits)
        is_alike = any(self._share_of_columns(at, top) >= _SAME_COLUMNS for at in self._used(name) for top in tops)
        answer = Answer(answers_of(self._pinned)) if is_alike else self._forgetting(name)
        return [ReplaceFile(name, file, is_late), answer]

    def renewing(self, file: File) -> list[Decision]:
        """A newer export takes the place of the file that has its columns, or of the sheets that have them.

        Raises ``InputError`` if there are several files and none has.
        """
        if not self.files:
            return [AddFiles((file,), is_late=True)]
        tops = _tops_of(file, self.options, self.limits)
        if (name := self._most_like(file, tops)) is None:
            if len(self.files) > 1:
                raise InputError(
                    f"{file.name} does not have the columns of {joined([each.name for each in self.files])}. "
                    "To use it all the same, press Replace beside one of them, under Instance."
                )
            return self.replacing(self.files[0].name, file, is_late=True)
        renewed = {
            at: top for at in self._used(name) for top in tops if self._share_of_columns(at, top) >= _SAME_COLUMNS
        }
        if len(tops) >= len(self._used(name)):
            return self.replacing(name, file, is_late=True)
        return self._renewing_sheets(file, renewed)

    def has_the_columns_of(self, file: File) -> bool:
        return self._most_like(file, _tops_of(file, self.options, self.limits)) is not None

    def _renewing_sheets(self, file: File, renewed: Mapping[int, Table]) -> list[Decision]:
        """The workbook stays for its other sheets, and those that the export renews are skipped."""
        file, own = _with_a_free_name(file, self.files), self._pinned.of_tables(self.tops)
        for top in _tops_of(file, self.options, self.limits):
            at = max(renewed, key=lambda at: self._share_of_columns(at, top))
            if own[at].layout != "skip" and self._share_of_columns(at, top) >= _SAME_COLUMNS:
                own.append(replace(own[at], label=top.label))
                own[at] = TableOptions(own[at].label, layout="skip")
        return [AddFiles((file,), is_late=True), Answer(answers_of(replace(self._pinned, tables=own)))]

    @property
    def _pinned(self) -> ReadOptions:
        if not self.mapping:
            return self.options
        return replace(
            self.options,
            tables=read_mapping(json.loads(self.mapping)).tables,
            roles={},
            name_column=None,
            layout=None,
            values=None,
        )

    def _forgetting(self, name: str) -> Answer:
        """What was said about this file's tables must not pass to whichever come next."""
        own = zip(self.options.of_tables(self.tops), self.owners, strict=True)
        kept = [each for each, owner in own if owner != name and each != TableOptions(each.label)]
        return Answer(answers_of(replace(self.options, tables=kept if self.tops else self.options.tables)))

    def _used(self, name: str) -> list[int]:
        """The tables of this file that are not skipped."""
        skipped = {at for at, plan in enumerate(self.attempt.plans) if plan.layout == "skip"}
        return [at for at, owner in enumerate(self.owners) if owner == name and at not in skipped]

    def _share_of_columns(self, at: int, other: Table) -> float:
        """How many of a table's headings the other has. One with no header is known by the names that it holds."""
        plans, rows = self.attempt.plans, self.tops[at].rows
        header = plans[at].header if at < len(plans) else 0
        cells = rows[header] if header is not None and header < len(rows) else [cell for row in rows for cell in row]
        headings = {cell.casefold() for cell in cells if cell}
        return len(headings & {cell.casefold() for row in other.rows for cell in row}) / max(len(headings), 1)

    def _most_like(self, file: File, tops: list[Table]) -> str | None:
        """By columns. The two sides' grids may have the same, and are then told apart by their rows and names."""

        def likeness(pair: tuple[int, Table]) -> tuple[float, bool, int, float]:
            at, top = pair
            same_rows = sum(row in top.rows for row in self.tops[at].rows)
            names = SequenceMatcher(None, self.owners[at], file.name).ratio()
            return self._share_of_columns(at, top), self.owners[at] == file.name, same_rows, names

        pairs = [(at, top) for each in self.files for at in self._used(each.name) for top in tops]
        best = max(pairs, key=likeness, default=None)
        return self.owners[best[0]] if best and self._share_of_columns(*best) >= _SAME_COLUMNS else None


def read_upload(state: State, limits: ReadLimits) -> Upload:
    """Never raises for bad files: their faults and questions are in the ``attempt``."""
    upload = Upload(state.files, options_in(state.answers), limits)
    if not state.files:
        return upload
    try:
        opened = open_sources([Source(file.content, file.name) for file in state.files], upload.options, limits)
    except InputError as error:
        upload.attempt.faults = list(error.faults)
        return upload
    upload.tops = [_first_rows(table, _TOP_ROWS) for item in opened for table in item.tables]
    upload.owners = [file.name for file, item in zip(state.files, opened, strict=True) for _ in item.tables]
    upload.attempt = outcome = attempt(opened, upload.options, limits)
    if isinstance(outcome.found, Instance):
        if outcome.plans:
            upload.mapping = write_mapping(upload.options, outcome.tables, outcome.plans)
        if len(state.files) == 1 and not outcome.found.title:
            outcome.found = replace(outcome.found, title=one_line(PurePath(state.files[0].name).stem))
    _keep_only_what_is_shown(outcome)
    return upload


def is_whole(file: File, limits: ReadLimits) -> bool:
    """Whether it holds both sides, and so cannot be one of several files.

    A workbook must read by itself, and plainly have lists: places with notes beside them can be read in some way too.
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
    """A capacity typed while reading overrides the files, and so would hide a change in a newer export."""
    typed = ("capacity", "capacities")
    if old.files == new.files or not any(key in new.answers for key in typed):
        return
    before, after = (
        read_upload(replace(state, answers={k: v for k, v in state.answers.items() if k not in typed}), limits).data
        for state in (old, new)
    )
    if before is None or after is None:
        return
    had = before.instance.capacities
    for place, given in after.instance.capacities.items():
        if given not in (had.get(place, given), seats := newer.capacities.get(place, given)):
            question = f"You typed {counted(seats, 'seat')} for {place}. The files now give it {given:,}."
            yield Conflict(question, (Way("Keep my change", None), Way("Follow the files", SetCapacity(place, given))))


def _with_a_free_name(file: File, others: Sequence[File]) -> File:
    path, taken = PurePath(file.name), {other.name for other in others}
    numbered = (f"{path.stem} ({number}){path.suffix}" for number in count(2))
    return replace(file, name=next(name for name in numbered if name not in taken)) if file.name in taken else file


def _tops_of(file: File, options: ReadOptions, limits: ReadLimits) -> list[Table]:
    try:
        (opened,) = open_sources([Source(file.content, file.name)], options, limits)
    except InputError:  # which is reported when the files are read
        return []
    return [_first_rows(table, _TOP_ROWS) for table in opened.tables]


def _first_rows(table: Table, rows: int) -> Table:
    """With its widest row too, so that it has as many columns."""
    kept = set(range(min(rows, len(table.rows))))
    if table.rows:
        kept.add(max(range(len(table.rows)), key=lambda at: len(table.rows[at])))
    return table.with_rows(sorted(kept))


def _keep_only_what_is_shown(outcome: Attempt) -> None:
    """Tables take many times their file's size in memory."""
    outcome.tables = outcome.tables[: len(outcome.plans)]
    for at, (table, plan) in enumerate(zip(outcome.tables, outcome.plans, strict=False)):
        if len(table.rows) * table.width > _KEPT_CELLS and len(table.rows) > _KEPT_ROWS:
            outcome.tables[at] = _first_rows(table, _KEPT_ROWS)
            outcome.plans[at] = replace(plan, body=[row for row in plan.body[:_KEPT_ROWS] if row < _KEPT_ROWS])
