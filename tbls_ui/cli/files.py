"""The command's input and output: reading the files that it is given, writing results, and printing notes."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import NamedTuple

from tbls_core import Instance
from tbls_core.decisions.history import History
from tbls_core.files import WRITERS
from tbls_core.files.mapping import over
from tbls_core.files.options import ReadOptions
from tbls_core.files.reading import Attempt, attempt
from tbls_core.files.samples import sample_path
from tbls_core.files.sources import Source, open_sources
from tbls_core.files.tables.layouts import LAYOUTS
from tbls_core.files.tables.roles import ROLES, keys_of
from tbls_core.files.text.decoding import read_bytes, read_stream
from tbls_core.files.writing import write_whole
from tbls_core.model.errors import InputError, shown
from tbls_core.runs.result import Result
from tbls_ui.wording.reading import reading_notes

# So that a large or faulty file does not flood the terminal:
_MOST_NOTES_SHOWN = 100
_MOST_COLUMNS_SHOWN = 25


class Contents(NamedTuple):
    """What the files held."""

    instance_or_run: Instance | Result
    history: History | None  # if the file is a saved allocation


def note(text: str) -> None:
    """Print a line to standard error, so that it stays out of a result that is redirected."""
    print(text, file=sys.stderr)


def source_of(file: str) -> Source:
    """The bytes of a path, of ``sample:NAME``, or of standard input for ``-``. Raises ``InputError`` if unreadable."""
    if file == "-":
        return Source(read_stream(sys.stdin.buffer))
    path = sample_path(file.removeprefix("sample:")) if file.startswith("sample:") else Path(file)
    return Source(read_bytes(path), path.name)


def read_options(given: Namespace) -> ReadOptions:
    """How to read the files: the answers of the mapping, if one is given, overridden by the flags."""
    flags = {field.name: getattr(given, field.name) for field in fields(ReadOptions) if hasattr(given, field.name)}
    if faulty := next((text for text in given.roles or () if "=" not in text), None):
        raise InputError(f"--role takes 'HEADING=ROLE', as in 'Q7=capacity'; not {shown(faulty)}.")
    flags["roles"] = {}
    for text in given.roles or ():
        heading, _, role = text.rpartition("=")
        flags["roles"][heading.strip()] = role
    return over(given.mapping and read_bytes(given.mapping), ReadOptions(**flags))


def is_whole_instance(file: str, given: Namespace) -> bool:
    """Whether the file holds both sides by itself. Standard input can be read only once, so it is assumed to."""
    return file == "-" or open_sources([source_of(file)], read_options(given))[0].stands_alone


def read_files(files: list[str], given: Namespace) -> Instance | Result:
    """The instance or saved run in these files, read as the flags say. Raises ``InputError`` if there is none."""
    return read_all(files, given).instance_or_run


def read_all(files: list[str], given: Namespace) -> Contents:
    """Like ``read_files``, but also gives the history of a saved allocation. Both print how the files were read."""
    options = read_options(given)
    outcome = attempt(open_sources([source_of(file) for file in files], options), options)
    if outcome.found is None:
        raise InputError("\n".join([str(InputError(*outcome.faults)), *_guesses(outcome)]))
    if isinstance(outcome.found, Instance):
        notes = reading_notes(outcome.found)
        for line in (*outcome.found.reading, *notes[:_MOST_NOTES_SHOWN]):
            note(line)
        if len(notes) > _MOST_NOTES_SHOWN:
            note(f"... and {len(notes) - _MOST_NOTES_SHOWN:,} more.")
    return Contents(outcome.found, outcome.saved)


def _guesses(outcome: Attempt) -> Iterator[str]:
    """Lines that say which layout each table was taken to have, and which role each of its columns."""
    for table, plan in zip(outcome.tables, outcome.plans, strict=False):
        yield f"\n{table.label} was taken to be {LAYOUTS[plan.layout].description}."
        rows = [
            [f"  {shown(key)}", str(role)] for key, role in zip(keys_of(table, plan.header), plan.roles, strict=False)
        ]
        if len(rows) > _MOST_COLUMNS_SHOWN:
            rows = [*rows[:_MOST_COLUMNS_SHOWN], ["  ...", f"and {len(rows) - _MOST_COLUMNS_SHOWN:,} more"]]
        yield from aligned(rows).splitlines()
    if outcome.plans:
        yield f"\nTo change a role: --role 'HEADING=ROLE'. The roles are {', '.join(ROLES)}."


def write_instance(instance: Instance, given: Namespace) -> None:
    """Write an instance as ``--format`` and ``-o`` say. Raises ``InputError`` if that cannot be done."""
    file_format = given.format or ("excel" if str(given.output).lower().endswith(".xlsx") else "json")
    if file_format == "excel" and given.output is None:
        raise InputError("A workbook needs a file. Add -o NAME.xlsx.")
    write(WRITERS[file_format](instance), given.output, instance.outline())


def write(content: bytes, file: str | None, summary: str) -> None:
    """Write to the file and note the summary or, with no file, to standard output. Raises ``InputError`` on failure."""
    if file is None:
        sys.stdout.write(content.decode())
        return
    try:
        write_whole(file, content)
    except OSError as error:
        raise InputError(f"Cannot write {file}: {(error.strerror or 'unknown error').lower()}.") from None
    note(f"Wrote {file}: {summary}.")


def aligned(rows: list[list[str]]) -> str:
    """The rows as lines of text, with each column padded to its widest cell."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in rows)
