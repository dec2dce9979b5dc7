"""What the files given to ``tbls compare`` are: one instance, separate instances, or a saved table of runs."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from tbls_core import Instance
from tbls_core.decisions.state import File
from tbls_core.experiments.instance_files import (
    InstanceFile,
    InstanceFiles,
    advice_on_separate_instances,
    files_under,
)
from tbls_core.experiments.rows import Row
from tbls_core.experiments.table import BYTES_SNIFFED, looks_like_a_table, read_table
from tbls_core.files import instance_in
from tbls_core.files.text.decoding import read_bytes
from tbls_core.model.errors import InputError
from tbls_core.model.words import counted, some
from tbls_ui.cli.files import note, read_files, read_options, source_of

_STANDARD_INPUT = "-"
_USUAL_PARTS = 3  # of an instance: a table for each side, and the capacities
_REMEDY = "To run each as its own instance, add --each, or give their folder."


def saved_table(files: list[str]) -> list[Row] | None:
    """The runs, if the only file is a table of runs."""
    if len(files) != 1 or not _is_a_table(Path(files[0])):
        return None
    rows, notes = read_table(read_bytes(files[0]))
    for line in notes:
        note(line)
    if not rows:
        raise InputError(f"{files[0]} has no runs.")
    return rows


def _is_a_table(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():  # and so not a pipe, which can be read only once
            with path.open("rb") as file:
                return looks_like_a_table(file.read(BYTES_SNIFFED))
    return False


def are_separate(options: Namespace) -> bool:
    """Whether each file is to be an instance of its own."""
    return options.each or any(map(_is_a_folder, options.files))


def _is_a_folder(file: str) -> bool:
    with suppress(OSError):  # such as a name that is too long, which the reader reports
        return bool(file) and Path(file).is_dir()
    return False


def one_instance(options: Namespace, remedy: str = _REMEDY) -> Instance:
    """The instance that the files make together.

    If they are plainly separate instances, the error says just that, and then gives the ``remedy``.
    """
    try:
        instance = instance_in(read_files(options.files, options))
    except InputError as error:
        if advice := _advice(options.files, remedy):
            raise InputError(advice) from None
        if len(options.files) > _USUAL_PARTS:  # a single table can be a whole instance, but is never plainly one
            raise InputError(f"{error}\n\nThe files were read as the parts of one instance. {remedy}") from None
        raise
    if advice := _advice(options.files, remedy):
        note(f"{advice} They were joined into one.")
    return instance


def _advice(files: list[str], remedy: str) -> str | None:
    return advice_on_separate_instances(_readable(files), remedy) if len(files) > 1 else None


def _readable(files: list[str]) -> Iterator[File]:
    for file in files:
        if file != _STANDARD_INPUT and (file.startswith("sample:") or Path(file).is_file()):
            with suppress(InputError):
                yield File(file, _content_of(file))


def separate_instances(options: Namespace) -> tuple[InstanceFile, ...]:
    """Read each file, and each file in each folder. One that is no instance is named, and the rest go on."""
    collection = InstanceFiles(read_options(options))
    for name, file in _named_files(options):
        collection.add(name, partial(_content_of, file))
    for name, reason in collection.left_out.items():
        note(f"Left out {name}: {reason}")
    files = collection.files
    if not files:
        raise InputError(f"There is no instance in {some(options.files)}.")
    left_out = f", and left out {counted(len(collection.left_out), 'file')}" if collection.left_out else ""
    note(f"Read {counted(len(files), 'instance')}{left_out}.")
    if warned := [file.name for file in files if file.has_warnings]:
        note(f"Something was dropped or assumed in reading {some(warned)}. `tbls check FILE` says what.")
    return files


def _named_files(options: Namespace) -> Iterator[tuple[str, str]]:
    """Each file's name in the table, and its path. Within a single folder, the name leaves out the folder."""
    if _STANDARD_INPUT in options.files:
        raise InputError("Standard input cannot be one of several instances. Save it as a file.")
    for given in options.files:
        if not _is_a_folder(given):
            yield given, given
            continue
        for path in files_under(Path(given)):
            if not _is_a_table(path):  # such as this command's own output
                name = path.relative_to(given) if len(options.files) == 1 else path
                yield name.as_posix(), str(path.absolute())


def _content_of(file: str) -> bytes:
    content: bytes = source_of(file).content
    return content
