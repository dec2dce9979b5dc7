"""The command's input and output."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path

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

_NOTES, _COLUMNS = 100, 25


def note(text: str) -> None:
    print(text, file=sys.stderr)


def source_of(file: str) -> Source:
    if file == "-":
        return Source(read_stream(sys.stdin.buffer))
    path = sample_path(file.removeprefix("sample:")) if file.startswith("sample:") else Path(file)
    return Source(read_bytes(path), path.name)


def _options(given: Namespace) -> ReadOptions:
    said = {field.name: getattr(given, field.name) for field in fields(ReadOptions) if hasattr(given, field.name)}
    if faulty := next((text for text in given.roles or () if "=" not in text), None):
        raise InputError(f"--role takes 'HEADING=ROLE', as in 'Q7=capacity'; not {shown(faulty)}.")
    said["roles"] = {text.rpartition("=")[0].strip(): text.rpartition("=")[2] for text in given.roles or ()}
    return over(given.mapping and read_bytes(given.mapping), ReadOptions(**said))


def is_whole_instance(file: str, given: Namespace) -> bool:
    return file == "-" or open_sources([source_of(file)], _options(given))[0].stands_alone


def read_files(files: list[str], given: Namespace) -> Instance | Result:
    return read_all(files, given)[0]


def read_all(files: list[str], given: Namespace) -> tuple[Instance | Result, History | None]:
    """With the history too, if the file is a saved allocation."""
    options = _options(given)
    outcome = attempt(open_sources([source_of(file) for file in files], options), options)
    if outcome.found is None:
        raise InputError("\n".join([str(InputError(*outcome.faults)), *_guesses(outcome)]))
    if isinstance(outcome.found, Instance):
        notes = reading_notes(outcome.found)
        for line in (*outcome.found.reading, *notes[:_NOTES]):
            note(line)
        if len(notes) > _NOTES:
            note(f"... and {len(notes) - _NOTES:,} more.")
    return outcome.found, outcome.saved


def _guesses(outcome: Attempt) -> Iterator[str]:
    for table, plan in zip(outcome.tables, outcome.plans, strict=False):
        yield f"\n{table.label} was taken to be {LAYOUTS[plan.layout].description}."
        rows = [
            [f"  {shown(key)}", str(role)] for key, role in zip(keys_of(table, plan.header), plan.roles, strict=False)
        ]
        rows[_COLUMNS:] = [["  ...", f"and {len(rows) - _COLUMNS:,} more"]] * (len(rows) > _COLUMNS)
        yield from aligned(rows).splitlines()
    if outcome.plans:
        yield f"\nTo change a role: --role 'HEADING=ROLE'. The roles are {', '.join(ROLES)}."


def write_instance(instance: Instance, given: Namespace) -> None:
    form = given.format or ("excel" if str(given.output).lower().endswith(".xlsx") else "json")
    if form == "excel" and given.output is None:
        raise InputError("A workbook needs a file. Add -o NAME.xlsx.")
    write(WRITERS[form](instance), given.output, instance.outline())


def write(content: bytes, file: str | None, summary: str) -> None:
    if file is None:
        sys.stdout.write(content.decode())
        return
    try:
        write_whole(file, content)
    except OSError as error:
        raise InputError(f"Cannot write {file}: {(error.strerror or 'unknown error').lower()}.") from None
    note(f"Wrote {file}: {summary}.")


def aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in rows)
