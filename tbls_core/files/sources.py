"""Opening files of any kind: unpacking, decoding and parsing them, but not yet deciding what their tables mean.

``reading.py`` does the rest. It can read the same opened files again and again, with different options.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

from tbls_core.decisions.history import History
from tbls_core.files import sizes
from tbls_core.files.allocation_file import ALLOCATION_FORMAT, is_allocation, read_allocation
from tbls_core.files.archives import is_archive, members_of
from tbls_core.files.mapping import is_mapping
from tbls_core.files.options import ReadOptions
from tbls_core.files.own_workbook import read_own_workbook
from tbls_core.files.run_file import RUN_FORMAT, is_run, read_run
from tbls_core.files.tables.cells import Table, read_csv, read_frame, read_spaced
from tbls_core.files.tables.tidying import tidied
from tbls_core.files.tables.workbook import is_workbook, read_workbook
from tbls_core.files.text.decoding import decode, previews
from tbls_core.files.text.detection import TextFormat, detect_format
from tbls_core.files.text.json_format import parse_json
from tbls_core.files.text.notation import read_notation
from tbls_core.files.text.numbered import read_numbered
from tbls_core.files.text.preflib import read_preflib
from tbls_core.files.text.yaml_format import parse_yaml
from tbls_core.model.drafts.dictionary import dictionary_parts, require_few_keys
from tbls_core.model.drafts.draft import Draft
from tbls_core.model.drafts.faults import Answer, Fault
from tbls_core.model.drafts.parts import Parts
from tbls_core.model.errors import InputError, InstanceError
from tbls_core.model.gc_pause import without_collecting
from tbls_core.model.limits import LIBRARY_LIMITS, ReadLimits
from tbls_core.runs.result import Result

_LONG_ARRAY_OF_NUMBERS = re.compile(r"\[[-0-9, ]{100,}+\]")
_SIZE_LINE = re.compile(r"\A\s*?\d+[ \t]*(?=\n)")  # a first line that holds only the size of a matrix
_SNIFFED_CHARACTERS = 100  # within which our own JSON files name their format


@dataclass(frozen=True)
class Source:
    """Something to read. ``content`` is a file's bytes, typed text, a dictionary or a DataFrame."""

    content: Any
    name: str = ""  # of the file, if there is one


@dataclass
class Opened:
    """A source after parsing. One of ``whole``, ``parts``, ``data`` and ``tables`` is filled, or two for a zip file."""

    label: str  # what messages call it
    whole: Draft | Result | History | None = None  # both sides, a run or a saved allocation
    parts: Parts | None = None  # lists or capacities that need no guessing
    data: Any = None  # a dictionary, or parsed JSON or YAML
    tables: list[Table] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def stands_alone(self) -> bool:
        """Whether it seems to hold both sides, and so cannot be one of several files."""
        if self.whole is not None:
            return True
        parts = self.parts if self.data is None else dictionary_parts(self.data)
        return len(parts.sides) > 1 if parts else len(self.tables) > 1


@without_collecting()
def open_sources(sources: Sequence[Source], options: ReadOptions, limits: ReadLimits = LIBRARY_LIMITS) -> list[Opened]:
    """Open each source. Of the options, only ``encoding``, ``capacity_column`` and ``scale`` are used here.

    Raises ``InputError`` with the faults of all the sources, if any cannot be parsed or is beyond the ``limits``.
    """
    sizes.require_few_bytes((source.content for source in sources), limits)
    if not sources:
        raise InstanceError("No file was given.")
    all_opened = []
    faults: list[str] = []
    for number, source in enumerate(sources, 1):
        label = source.name or (f"Table {number}" if len(sources) > 1 else "The table")
        try:
            opened = _open(source, label, options, limits)
            require_few_keys(opened.data, limits)
            for table in opened.tables:
                sizes.require_few_cells(table, limits)
                sizes.require_few_names(table, limits)
            all_opened.append(opened)
        except InputError as error:
            needs_label = len(sources) > 1 and not error.faults[0].startswith(label)
            faults += [f"{label}: {fault}" if needs_label else fault for fault in error.faults]
    if faults:
        raise InstanceError(*faults)
    return all_opened


def _open(source: Source, label: str, options: ReadOptions, limits: ReadLimits) -> Opened:
    content = source.content
    if isinstance(content, Mapping):
        return Opened(label, data=content)
    if not isinstance(content, bytes | str):
        return Opened(label, tables=[read_frame(label, content)])
    if is_mapping(content):
        raise InputError(f"{label} is a mapping, and holds no lists. Give it as the option mapping, beside the files.")
    if isinstance(content, bytes) and is_archive(content):
        return _open_archive(content, label, options, limits)
    if isinstance(content, bytes) and is_workbook(content):
        return _open_workbook(source, label, limits)
    return _open_text(source, label, options, limits)


def _open_workbook(source: Source, label: str, limits: ReadLimits) -> Opened:
    tables, warnings = read_workbook(source.name, source.content, limits)
    if len(tables) == 1 and source.name:
        tables[0].label = label  # the file's name says more than "Sheet Sheet1"
    if parts := read_own_workbook(tables):
        return Opened(label, parts=parts, warnings=warnings)
    return Opened(label, tables=[tidied(table, warnings) for table in tables], warnings=warnings)


def _open_text(source: Source, label: str, options: ReadOptions, limits: ReadLimits) -> Opened:
    text, warnings = decode(source.content, options.encoding)
    opened = Opened(label, warnings=[_question_on_the_encoding(source, warning) for warning in warnings])
    text_format = detect_format(text, PurePath(source.name).suffix.lower())
    _require_small_text(text, text_format, limits)
    match text_format:
        case TextFormat.JSON:
            data = parse_json(text, source.name)
            if is_run(data):
                opened.whole = read_run(data, limits)
            elif is_allocation(data):
                opened.whole = read_allocation(data, limits)
            else:
                opened.data = [] if data is None else data  # None would mean that the file is of another kind
        case TextFormat.YAML:
            opened.data = parse_yaml(text, limits) or []
        case TextFormat.NUMBERED:
            opened.whole = read_numbered(text, options.capacity_column)
        case TextFormat.CSV:
            opened.tables = [tidied(read_csv(label, text), opened.warnings)]
        case TextFormat.SPACED:
            opened.tables = read_spaced(label, _SIZE_LINE.sub("", text))
        case TextFormat.PREFLIB:
            opened.parts = read_preflib(text, limits, options.scale)
        case TextFormat.NOTATION:
            lists = read_notation(text)
            if isinstance(lists, Draft):
                opened.whole = lists
            else:
                opened.parts = lists
    return opened


def _require_small_text(text: str, text_format: TextFormat, limits: ReadLimits) -> None:
    """Apply the limits that can be checked before the text is parsed."""
    # A run's log is long arrays of numbers. They take little memory, so they do not count.
    has_a_log = any(f'"{name}"' in text[:_SNIFFED_CHARACTERS] for name in (RUN_FORMAT, ALLOCATION_FORMAT))
    sizes.require_few_values(_LONG_ARRAY_OF_NUMBERS.sub("[]", text) if has_a_log else text, limits)
    if text_format in (TextFormat.NUMBERED, TextFormat.NOTATION, TextFormat.SPACED):
        sizes.require_few_lines(text, limits)
    if text_format in (TextFormat.NUMBERED, TextFormat.NOTATION):
        sizes.require_small_sides(text, text_format is TextFormat.NUMBERED, limits)


def _open_archive(content: bytes, label: str, options: ReadOptions, limits: ReadLimits) -> Opened:
    """Open a zip file, as if the files in it had been given together."""
    archive = Opened(label)
    members = members_of(label, content, limits, archive.warnings)
    for name, member_content in members:
        if is_archive(member_content):
            raise InputError(f"{label} holds another zip file, {name}. Unzip it, and use the files inside.")
        member = _open(Source(member_content, name), name, options, limits)
        archive.warnings += member.warnings
        if len(members) == 1:
            return replace(member, warnings=archive.warnings)
        if member.whole is not None:
            raise InputError(f"{name}, in {label}, holds a whole instance, so it cannot be read with the other files.")
        require_few_keys(member.data, limits)
        parts = member.parts if member.data is None else dictionary_parts(member.data, name)
        if parts:
            archive.parts = archive.parts or Parts()
            archive.parts.absorb(parts)
        archive.tables += member.tables
        sizes.require_few_cells_in_all(archive.tables, label, limits)
    return archive


def _question_on_the_encoding(source: Source, warning: str) -> Fault:
    """Turn the warning from ``decode`` into a question, with an answer for each likely encoding."""
    # The warning ends with the sentence "If names look wrong, ...", which becomes the advice.
    question, advice_start, advice_rest = f"{source.name or 'The file'} {warning}".partition(" If names")
    answers = [Answer(preview, {"encoding": encoding}) for encoding, preview in previews(source.content).items()]
    return Fault(question, *answers, advice=(advice_start + advice_rest).strip(), cause="encoding")
