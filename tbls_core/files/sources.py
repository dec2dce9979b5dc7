"""From files of any kind to one instance."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

from tbls_core.files import sizes
from tbls_core.files.options import ReadOptions, for_table
from tbls_core.files.run_file import RUN_FORMAT, is_run, read_run
from tbls_core.files.tables.cells import Table, read_csv, read_frame
from tbls_core.files.tables.layouts import evident_layout, table_parts
from tbls_core.files.tables.workbook import is_workbook, our_parts, read_workbook
from tbls_core.files.text.decoding import decode
from tbls_core.files.text.json_format import parse_json
from tbls_core.files.text.notation import read_notation
from tbls_core.files.text.numbered import is_numbered, read_numbered
from tbls_core.files.text.yaml_format import parse_yaml
from tbls_core.model.drafts.checks import assemble
from tbls_core.model.drafts.combine import combine
from tbls_core.model.drafts.dictionary import dictionary_parts, require_few_keys
from tbls_core.model.drafts.draft import Draft
from tbls_core.model.drafts.parts import Parts
from tbls_core.model.drafts.vocabulary import side_word
from tbls_core.model.errors import InputError, InstanceError, as_instance_error
from tbls_core.model.gc_pause import without_collecting
from tbls_core.model.instance import Instance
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
    whole: Draft | Result | None = None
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
def read_sources(
    sources: Sequence[Source], options: ReadOptions, limits: ReadLimits = LIBRARY_LIMITS
) -> Instance | Result:
    """Every fault of every file is raised together, as far as each could be read."""
    with as_instance_error():
        return read_opened(open_sources(sources, options, limits), options, limits)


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
        except InputError as error:
            named = len(sources) > 1 and not error.faults[0].startswith(label)
            faults += [f"{label}: {fault}" if named else fault for fault in error.faults]
    if faults or not sources:
        raise InstanceError(*(faults or ["No file was given."]))
    return opened


@without_collecting()
def read_opened(opened: list[Opened], options: ReadOptions, limits: ReadLimits = LIBRARY_LIMITS) -> Instance | Result:
    whole = next((item for item in opened if item.whole is not None), None)
    if whole and len(opened) > 1:
        raise InstanceError(f"{whole.label} holds a whole instance, so it cannot be read together with other files.")
    draft = whole.whole if whole and whole.whole else combine(_gather(opened, options, limits))
    if isinstance(draft, Result):
        return draft
    warnings = [warning for item in opened for warning in item.warnings]
    return Instance(*assemble(_adjusted(draft, options, warnings), limits))


def _adjusted(draft: Draft, options: ReadOptions, warnings: list[str]) -> Draft:
    """A copy with the user's options about the sides applied, and these warnings first."""
    turn = -1 if options.swap_sides else 1
    left, right = (draft.left, draft.right)[::turn]
    words = options.sides or (draft.plurals and draft.plurals[::turn])
    plurals = (words[0], words[1]) if words else None
    faults, warnings = list(draft.faults), [*warnings, *draft.warnings]
    return replace(
        draft, left=left, right=right, plurals=plurals, repeats=options.repeats, faults=faults, warnings=warnings
    )


def _open(source: Source, label: str, options: ReadOptions, limits: ReadLimits) -> Opened:
    content = source.content
    if isinstance(content, Mapping):
        return Opened(label, data=content)
    if not isinstance(content, bytes | str):
        return Opened(label, tables=[read_frame(label, content)])
    if isinstance(content, bytes) and is_workbook(content):
        tables, warnings = read_workbook(source.name, content, limits)
        if len(tables) == 1 and source.name:
            tables[0].label = label
        parts = our_parts(tables)
        return Opened(label, parts=parts, tables=[] if parts else tables, warnings=warnings)

    text, warnings = decode(content, options.encoding)
    opened = Opened(label, warnings=[f"{source.name or 'The file'} {warning}" for warning in warnings])
    kind = _kind(text, PurePath(source.name).suffix.lower())
    # A run's log is many numbers, which cost little.
    sizes.require_few_values(_MANY_NUMBERS.sub("[]", text) if f'"{RUN_FORMAT}"' in text[:100] else text, limits)
    if kind in ("numbered", "notation"):
        sizes.require_few_lines(text, limits)
    match kind:
        case "json":
            data = parse_json(text)
            if is_run(data):
                opened.whole = read_run(data, limits)
            else:
                opened.data = [] if data is None else data
        case "yaml":
            opened.data = parse_yaml(text, limits) or []
        case "numbered":
            opened.whole = read_numbered(text, options.capacity_column)
        case "table":
            opened.tables = [read_csv(label, text)]
        case _:
            opened.whole = read_notation(text)
    return opened


def _kind(text: str, suffix: str) -> str:
    """Content decides, except between formats that can look alike."""
    if suffix in (".yaml", ".yml"):
        return "yaml"  # where [a, b] is an order, as in the notation it is a tie
    if suffix == ".json" or _JSON.search(text):
        return "json"
    top = [line for line in text[:200_000].split("\n") if line.strip() and not line.lstrip().startswith("#")]
    lines = [line.strip() for line in top[:_SNIFFED_LINES]]
    if suffix in (".csv", ".tsv") and lines:
        return "table"
    if is_numbered(lines):
        return "numbered"
    if lines[:1] == ["---"] or (len(lines) > 1 and lines[0].endswith(":") and _nests(lines[0][:-1], top[1])):
        return "yaml"
    separated = sum(bool(re.search("[,;\t]", line)) and not _NOTATION_LINE.match(line) for line in lines)
    return "table" if 2 * separated > len(lines) or (separated and ":" not in "".join(lines)) else "notation"


def _nests(key: str, next_line: str) -> bool:
    return next_line.lstrip().startswith("- ") or (
        next_line[0] == " " and bool(side_word(key) or key in ("left", "right"))
    )


def _gather(opened: list[Opened], options: ReadOptions, limits: ReadLimits) -> Parts:
    parts, index = Parts(), 0
    tables = [table for item in opened for table in item.tables]
    _require_known_column(tables, options.name_column)
    for name, option in (("layout", options.layout), ("values", options.values)):
        count = len(tables) + sum(item.data is not None for item in opened)
        if option and not isinstance(option, str) and len(option) > count:
            raise InputError(f"The option {name} has {len(option)} values, one for each table, but there are {count}.")
    for item in opened:
        if item.parts:
            parts.absorb(item.parts)
        if item.data is not None:
            label = item.label if len(opened) > 1 else ""
            parts.absorb(dictionary_parts(item.data, label, for_table(options.values, index)))
            index += 1
        for table in item.tables:
            try:
                evident = evident_layout(table)
                layout = _layout(table, evident, options, index, parts)
                sizes.require_few_rows(table, (layout or evident) == "long", limits)
                parts.absorb(table_parts(table, layout, for_table(options.values, index), options.name_column))
            except InputError as error:
                parts.faults += error.faults
            index += 1
    if parts.faults and tables:
        raise InstanceError(*parts.faults)
    return parts


def _layout(table: Table, evident: str | None, options: ReadOptions, index: int, so_far: Parts) -> str | None:
    """The layout asked for. One layout for all tables spares the capacities, which may also lack a header."""
    own = None if isinstance(options.layout, str) else for_table(options.layout, index)
    if own is None and table.rows and (evident == "capacities" or _must_be_capacities(table, so_far)):
        return "capacities"
    return for_table(options.layout, index)


def _must_be_capacities(table: Table, so_far: Parts) -> bool:
    """Whether it gives each name one number, where that number cannot be the name of an agent."""
    one_each = max(map(len, table.rows)) == 2 or (len(table.rows) == 2 and all(map(str.isdigit, table.rows[1])))
    if not one_each or not table.rows[-1][-1].isdigit() or so_far.capacities or not so_far.sides:
        return False
    return len(so_far.sides) == 2 or not any(map(str.isdigit, so_far.sides[0][0].owners))


def _require_known_column(tables: list[Table], heading: str | None) -> None:
    headings = {text.casefold() for table in tables for row in table.rows[:10] for text in row}
    if heading is not None and heading.casefold() not in headings:
        raise InputError(f"No table has a column headed {heading!r}. Correct the option name_column.")
