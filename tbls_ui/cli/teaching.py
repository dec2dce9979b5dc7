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

_NOT_CSV = (".html", ".htm", ".xlsx", ".xls", ".ods", ".pdf", ".zip")


def run_handout(options: Namespace) -> int:
    if (options.class_list is None) != (options.secret is None):
        raise InputError("Homework needs both --class, with the students, and --secret, with a word of your own.")
    output = Path(options.output)
    ending = output.suffix if options.class_list is None else ".csv"
    key = Path(options.key or output.parent / f"{output.stem}-key{ending}")
    if key.resolve() == output.resolve():
        raise InputError("The answer key needs a file of its own. Choose another --key.")
    topics = list(TOPICS) if options.lessons is None else options.lessons.replace(",", " ").split()
    chosen = numbered(topics, options.count, options.first)
    if options.class_list is None:
        made = handout(chosen, options.title)
        write(made.sheet.encode(), str(output), counted(len(chosen), "exercise"))
        write(made.key.encode(), str(key), "the answers")
    else:
        _set_homework(options, chosen, output, key)
    return 0


def _set_homework(options: Namespace, chosen: list[Numbered], output: Path, key: Path) -> None:
    _require_csv(key, "--key")
    for written in (output, key):
        _require_no_input(written, options.class_list)
    students = read_class(_table(options.class_list, options.encoding))
    note(f"{counted(len(students), 'student')}: {some([str(student) for student in students], 3)}.")
    sheets = list(make_sheets(students, options.secret, chosen))
    is_archive = output.suffix.lower() == ".zip"
    content = homework_archive(sheets, options.title) if is_archive else homework(sheets, options.title).encode()
    write(content, str(output), f"{counted(len(sheets), 'sheet')} of {counted(len(chosen), 'exercise')}")
    write(write_key(sheets, chosen), str(key), "the key, for `tbls mark`")


def run_mark(options: Namespace) -> int:
    if options.output is not None:
        _require_csv(Path(options.output), "-o")
        _require_no_input(Path(options.output), options.answers, options.key)
    key = read_key(_table(options.key))
    marks = mark(_table(options.answers, options.encoding), key, options.repeats)
    note(marks.reading)
    form = options.format or ("table" if options.output is None else "csv")
    text = marks.csv() if form == "csv" else _marks_table(marks)
    # Excel needs the byte-order mark.
    write(text.encode("utf-8-sig" if options.output and form == "csv" else "utf-8"), options.output, "the marks")
    note(marks.summary())
    for line in marks.remarks:
        note(line)
    if marks.missing:
        note(f"No response from {joined(marks.missing)}.")
    if marks.to_settle:
        note("Not marked. Correct these in the table, and mark again. For repeated responses, add --repeats:")
        for line in marks.to_settle:
            note(f"  {line}")
    return 1 if marks.to_settle else 0


def _table(file: str, encoding: str | None = None) -> Table:
    table, notes = open_table(source_of(file), ReadOptions(encoding=encoding).encoding)
    for line in notes:
        note(line)
    return table


def _marks_table(marks: Marks) -> str:
    return aligned([["-" if cell is None else str(cell) for cell in row] for row in marks.brief_rows()])


def _require_csv(file: Path, flag: str) -> None:
    if file.suffix.lower() in _NOT_CSV:
        raise InputError(f"{file} would hold CSV. Give {flag} a name that ends in .csv.")


def _require_no_input(written: Path, *inputs: str) -> None:
    if any(written.resolve() == Path(file).resolve() for file in inputs):
        raise InputError(f"{written} is being read, and would be overwritten. Choose another name for the output.")
