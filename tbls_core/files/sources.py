"""Opening files of any kind, as far as that can be done before the options about tables apply."""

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
from tbls_core.files.own_workbook import our_parts
from tbls_core.files.run_file import RUN_FORMAT, is_run, read_run
from tbls_core.files.tables.cells import Table, read_csv, read_frame, read_spaced
from tbls_core.files.tables.tidying import tidied
from tbls_core.files.tables.workbook import is_workbook, read_workbook
from tbls_core.files.text.decoding import decode, previews
from tbls_core.files.text.json_format import parse_json
from tbls_core.files.text.notation import read_notation
from tbls_core.files.text.numbered import is_numbered, read_numbered
from tbls_core.files.text.preflib import is_preflib, read_preflib
from tbls_core.files.text.yaml_format import parse_yaml
from tbls_core.model.drafts.dictionary import dictionary_parts, require_few_keys
from tbls_core.model.drafts.draft import Draft
from tbls_core.model.drafts.faults import Answer, Fault
from tbls_core.model.drafts.parts import Parts
from tbls_core.model.drafts.vocabulary import side_word
from tbls_core.model.errors import InputError, InstanceError
from tbls_core.model.gc_pause import without_collecting
from tbls_core.model.limits import LIBRARY_LIMITS, ReadLimits
from tbls_core.runs.result import Result

_MANY_NUMBERS = re.compile(r"\[[-0-9, ]{100,}+\]")
# A heading of the notation, such as "[men]", also opens with a bracket.
# The last pattern finds JSON under a stray first line, which is then reported as the fault that it is.
_JSON = re.compile(r'\A\s*(\{|\[\s*[\[{"\]])|\A\s*\[\d+\s*,|^[\s{]{0,9}"left"\s*:\s*\{', re.MULTILINE)
_NOTATION_LINE = re.compile(r'(?:"[^\t]*"|[^,;\t:"]*?)(?<!\d\d)\s*\d*\s*:|[^\s,;:]*(?:\s+\d+)?\s*:(?!\d\d)|\[.*\]$')
_SNIFFED_LINES = 40


@dataclass(frozen=True)
class Source:
    """A file's bytes, typed text, a dictionary or a DataFrame. ``name`` is the file's, if there is one."""

    content: Any
    name: str = ""


@dataclass
class Opened:
    """A source, taken as far as it can be before the options about tables apply."""

    label: str
    whole: Draft | Result | History | None = None
    parts: Parts | None = None
    data: Any = None
    tables: list[Table] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def stands_alone(self) -> bool:
        """Whether it holds both sides, and so cannot be one of several files."""
        parts = dictionary_parts(self.data) if self.data is not None else self.parts
        return self.whole is not None or len(parts.sides if parts else self.tables) > 1


@without_collecting()
def open_sources(sources: Sequence[Source], options: ReadOptions, limits: ReadLimits = LIBRARY_LIMITS) -> list[Opened]:
    sizes.require_few_bytes((source.content for source in sources), limits)
    opened, faults = [], []
    for number, source in enumerate(sources, 1):
        label = source.name or (f"Table {number}" if len(sources) > 1 else "The table")
        try:
            opened.append(_open(source, label, options, limits))
            require_few_keys(opened[-1].data, limits)
            for table in opened[-1].tables:
                sizes.require_few_cells(table, limits)
                sizes.require_few_names(table, limits)
        except InputError as error:
            named = len(sources) > 1 and not error.faults[0].startswith(label)
            faults += [f"{label}: {fault}" if named else fault for fault in error.faults]
    if faults or not sources:
        raise InstanceError(*(faults or ["No file was given."]))
    return opened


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
        tables, warnings = read_workbook(source.name, content, limits)
        if len(tables) == 1 and source.name:
            tables[0].label = label
        parts = our_parts(tables)
        tables = [] if parts else [tidied(table, warnings) for table in tables]
        return Opened(label, parts=parts, tables=tables, warnings=warnings)

    text, warnings = decode(content, options.encoding)
    opened = Opened(label, warnings=[_about_the_encoding(source, warning) for warning in warnings])
    kind = _kind(text, PurePath(source.name).suffix.lower())
    # A run's log is many numbers, which cost little.
    has_a_log = any(f'"{name}"' in text[:100] for name in (RUN_FORMAT, ALLOCATION_FORMAT))
    sizes.require_few_values(_MANY_NUMBERS.sub("[]", text) if has_a_log else text, limits)
    if kind in ("numbered", "notation", "spaced", "matrix"):
        sizes.require_few_lines(text, limits)
    if kind in ("numbered", "notation"):
        sizes.require_small_sides(text, kind == "numbered", limits)
    match kind:
        case "json":
            data = parse_json(text, source.name)
            if is_run(data):
                opened.whole = read_run(data, limits)
            elif is_allocation(data):
                opened.whole = read_allocation(data, limits)
            else:
                opened.data = [] if data is None else data
        case "yaml":
            opened.data = parse_yaml(text, limits) or []
        case "numbered":
            opened.whole = read_numbered(text, options.capacity_column)
        case "table":
            opened.tables = [tidied(read_csv(label, text), opened.warnings)]
        case "matrix" | "spaced":
            opened.tables = read_spaced(label, re.sub(r"\A\s*?\d+[ \t]*(?=\n)", "", text))
        case "preflib":
            opened.parts = read_preflib(text, limits, options.scale)
        case _:
            found = read_notation(text)
            opened.whole, opened.parts = (found, None) if isinstance(found, Draft) else (None, found)
    return opened


def _open_archive(content: bytes, label: str, options: ReadOptions, limits: ReadLimits) -> Opened:
    """As if its files had been given together."""
    whole = Opened(label)
    members = members_of(label, content, limits, whole.warnings)
    for name, inside in members:
        if is_archive(inside):
            raise InputError(f"{label} holds another zip file, {name}. Unzip it, and give the files in it.")
        opened = _open(Source(inside, name), name, options, limits)
        whole.warnings += opened.warnings
        if len(members) == 1:
            return replace(opened, warnings=whole.warnings)
        if opened.whole is not None:
            raise InputError(f"{name}, in {label}, holds a whole instance, so it cannot be read with the other files.")
        require_few_keys(opened.data, limits)
        if parts := opened.parts if opened.data is None else dictionary_parts(opened.data, name):
            whole.parts = whole.parts or Parts()
            whole.parts.absorb(parts)
        whole.tables += opened.tables
        sizes.require_few_cells_in_all(whole.tables, label, limits)
    return whole


def _about_the_encoding(source: Source, warning: str) -> Fault:
    question, _, advice = f"{source.name or 'The file'} {warning}".partition(" If names")
    answers = (Answer(preview, {"encoding": name}) for name, preview in previews(source.content).items())
    return Fault(question, *answers, advice=f"If names{advice}", cause="encoding")


def _kind(text: str, suffix: str) -> str:
    """Content decides, except between formats that can look alike."""
    if suffix in (".yaml", ".yml"):
        return "yaml"  # where [a, b] is an order, as in the notation it is a tie
    if is_preflib(text, suffix):
        return "preflib"
    if suffix == ".json" or _JSON.search(text):
        return "json"
    top = [line for line in text[:200_000].split("\n") if line.strip() and not line.lstrip().startswith("#")]
    lines = [line.strip() for line in top[:_SNIFFED_LINES]]
    if suffix in (".csv", ".tsv") and lines:
        return "table"
    if _is_matrix(lines):
        return "matrix"
    if is_numbered(lines):
        return "numbered"
    if lines[:1] == ["---"] or (len(lines) > 1 and lines[0].endswith(":") and _nests(lines[0][:-1], top[1])):
        return "yaml"
    separated = sum(bool(re.search("[,;\t]", line)) and not _NOTATION_LINE.match(line) for line in lines)
    if 2 * separated > len(lines) or (separated and ":" not in "".join(lines)):
        return "table"
    return "spaced" if _is_spaced(lines) else "notation"


def _nests(key: str, next_line: str) -> bool:
    return next_line.lstrip().startswith("- ") or (
        next_line[0] == " " and bool(side_word(key) or key in ("left", "right"))
    )


def _is_spaced(lines: list[str]) -> bool:
    """Whether these are lists with neither colons nor commas, and not prose: their later words recur, or are names."""
    rows = [line.replace("(", " ").replace(")", " ").split() for line in lines]
    later = [word for row in rows for word in row[1:]]
    return (
        len(rows) > 1
        and ":" not in "".join(lines)
        and bool(later)
        and (
            4 * len(set(later)) <= 3 * len(later)
            or len(rows) >= _SNIFFED_LINES
            or not {row[0] for row in rows if row}.isdisjoint(later)
        )
    )


def _is_matrix(lines: list[str]) -> bool:
    """Whether each line, but for a first one with the size, holds every number from 0 or 1 once."""
    rows = [line.split() for line in lines[lines[0].isdigit() :]] if lines else []
    orders = ([{str(at + base) for at in range(len(row))} for base in (0, 1)] for row in rows)
    widths = {len(row) for row in rows}
    return (
        len(rows) > 1
        and len(widths) < 3
        and min(widths) > 1 + (len(widths) > 1)
        and all(set(row) in each for row, each in zip(rows, orders, strict=True))
    )
