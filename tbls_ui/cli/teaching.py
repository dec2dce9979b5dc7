"""The subcommands for a teacher: ``handout`` and ``mark``."""

from argparse import Namespace
from pathlib import Path

from tbls_core.files.options import ReadOptions
from tbls_core.files.tables.cells import Table
from tbls_core.model.errors import InputError
from tbls_core.model.words import counted, joined, some
from tbls_core.teaching.exercises import TOPICS, Numbered, numbered
from tbls_core.teaching.homework.class_list import read_class
from tbls_core.teaching.homework.key import read_key, write_key
from tbls_core.teaching.homework.marks import Marks, mark
from tbls_core.teaching.homework.sheets import make_sheets
from tbls_core.teaching.homework.tables import open_table
from tbls_ui.cli.files import aligned, note, source_of, write
from tbls_ui.printing.handout import handout, homework, homework_archive

_MISLEADING_SUFFIXES = (".html", ".htm", ".xlsx", ".xls", ".ods", ".pdf", ".zip")  # for a file that holds CSV
_NAMES_IN_PREVIEW = 3


def run_handout(options: Namespace) -> int:
    """Write a handout and its answers or, given a class list, homework and its key. Returns the exit status.

    Raises ``InputError`` for bad flags or a bad class list, before anything is written.
    """
    is_homework = options.class_list is not None
    has_secret = options.secret is not None
    if is_homework != has_secret:
        raise InputError("Homework needs both --class, with the students, and --secret, with a word of your own.")
    output = Path(options.output)
    key_suffix = ".csv" if is_homework else output.suffix
    key_file = Path(options.key or output.parent / f"{output.stem}-key{key_suffix}")
    if key_file.resolve() == output.resolve():
        raise InputError("The answer key needs a file of its own. Choose another --key.")
    topics = list(TOPICS) if options.lessons is None else options.lessons.replace(",", " ").split()
    chosen = numbered(topics, options.count, options.first)
    if is_homework:
        _write_homework(options, chosen, output, key_file)
    else:
        pages = handout(chosen, options.title)
        write(pages.sheet.encode(), str(output), counted(len(chosen), "exercise"))
        write(pages.key.encode(), str(key_file), "the answers")
    return 0


def _write_homework(options: Namespace, chosen: list[Numbered], output: Path, key_file: Path) -> None:
    _require_name_for_csv(key_file, "--key")
    _refuse_to_overwrite(output, options.class_list)
    _refuse_to_overwrite(key_file, options.class_list)
    students = read_class(_read_table(options.class_list, options.encoding))
    preview = some([str(student) for student in students], _NAMES_IN_PREVIEW)
    note(f"{counted(len(students), 'student')}: {preview}.")
    sheets = list(make_sheets(students, options.secret, chosen))
    is_archive = output.suffix.lower() == ".zip"
    content = homework_archive(sheets, options.title) if is_archive else homework(sheets, options.title).encode()
    write(content, str(output), f"{counted(len(sheets), 'sheet')} of {counted(len(chosen), 'exercise')}")
    write(write_key(sheets, chosen), str(key_file), "the key, for `tbls mark`")


def run_mark(options: Namespace) -> int:
    """Mark a form's export against the key. Returns the exit status: 1 if a response could not be marked, or else 0.

    Raises ``InputError`` if either table cannot be read, before anything is written.
    """
    if options.output is not None:
        _require_name_for_csv(Path(options.output), "-o")
        _refuse_to_overwrite(Path(options.output), options.answers, options.key)
    key = read_key(_read_table(options.key))
    marks = mark(_read_table(options.answers, options.encoding), key, options.repeats)
    note(marks.reading)
    output_format = options.format or ("table" if options.output is None else "csv")
    if output_format == "csv":
        content = marks.csv().encode("utf-8-sig" if options.output else "utf-8")  # Excel needs the byte-order mark
    else:
        content = _aligned_marks(marks).encode()
    write(content, options.output, "the marks")
    _print_notes(marks)
    return 1 if marks.to_settle else 0


def _print_notes(marks: Marks) -> None:
    note(marks.summary())
    for remark in marks.remarks:
        note(remark)
    if marks.missing:
        note(f"No response from {joined(marks.missing)}.")
    if marks.to_settle:
        note(
            "These were not marked. Correct them in the table (or add --repeats for repeated responses), and run again:"
        )
        for doubt in marks.to_settle:
            note(f"  {doubt}")


def _read_table(file: str, encoding: str | None = None) -> Table:
    """Open a file, and print the notes on how it was read."""
    checked_encoding = ReadOptions(encoding=encoding).encoding  # raises InputError if there is no such encoding
    table, notes = open_table(source_of(file), checked_encoding)
    for line in notes:
        note(line)
    return table


def _aligned_marks(marks: Marks) -> str:
    return aligned([["-" if cell is None else str(cell) for cell in row] for row in marks.brief_rows()])


def _require_name_for_csv(file: Path, flag: str) -> None:
    if file.suffix.lower() in _MISLEADING_SUFFIXES:
        raise InputError(f"{file} would be a CSV file under the wrong name. Give {flag} a name that ends in .csv.")


def _refuse_to_overwrite(output: Path, *inputs: str) -> None:
    if any(output.resolve() == Path(file).resolve() for file in inputs):
        raise InputError(f"{output} is being read, and would be overwritten. Choose another name for the output.")
