"""The command's input and output."""

import sys
from argparse import Namespace
from dataclasses import fields
from pathlib import Path

from tbls_core import Instance
from tbls_core.files import WRITERS
from tbls_core.files.options import ReadOptions
from tbls_core.files.samples import sample_path
from tbls_core.files.sources import Source, open_sources, read_sources
from tbls_core.files.text.decoding import read_bytes, read_stream
from tbls_core.model.errors import FAULTS_SHOWN, InputError
from tbls_core.runs.result import Result


def note(text: str) -> None:
    print(text, file=sys.stderr)


def source_of(file: str) -> Source:
    if file == "-":
        return Source(read_stream(sys.stdin.buffer))
    path = sample_path(file.removeprefix("sample:")) if file.startswith("sample:") else Path(file)
    return Source(read_bytes(path), path.name)


def _options(given: Namespace) -> ReadOptions:
    return ReadOptions(**{field.name: getattr(given, field.name) for field in fields(ReadOptions)})


def is_whole_instance(file: str, given: Namespace) -> bool:
    return file == "-" or open_sources([source_of(file)], _options(given))[0].stands_alone


def read_files(files: list[str], given: Namespace) -> Instance | Result:
    found = read_sources([source_of(file) for file in files], _options(given))
    if isinstance(found, Instance):
        # What was assumed comes before the entries dropped, of which a dense grid can have thousands.
        for line in (*found.reading, *found.warnings[: 5 * FAULTS_SHOWN]):
            note(line)
        if (hidden := len(found.warnings) - 5 * FAULTS_SHOWN) > 0:
            note(f"... and {hidden:,} more.")
    return found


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
        Path(file).write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {file}: {(error.strerror or 'unknown error').lower()}.") from None
    note(f"Wrote {file}: {summary}.")


def aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in rows)
