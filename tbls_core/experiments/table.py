"""Rows as CSV: written a line at a time, and read back to be shown or to be carried on from."""

import csv
import io
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any, BinaryIO, NamedTuple, get_args

from tbls_core.experiments.own_rules import SEARCHES_FOR_RULES
from tbls_core.experiments.presets import Configuration
from tbls_core.experiments.rows import Contender, Key, Row
from tbls_core.files.matchings import csv_text
from tbls_core.files.tables.workbook import is_workbook
from tbls_core.files.text.decoding import decode
from tbls_core.model.drafts.draft import check_version
from tbls_core.model.errors import FAULTS_SHOWN, InputError, require_choice, shown
from tbls_core.model.generator import check_arguments
from tbls_core.model.limits import MAX_SEED
from tbls_core.runs.hand_moves import require_rule_name

TABLE_VERSION = 5
# The version that added each column which the first lacks.
_SINCE = {
    **dict.fromkeys(("goal", "first_choices", "left_rank_sum"), 2),
    "growth_seconds": 3,
    "left_capacity": 4,
    **dict.fromkeys(("rule_in", "rule_digest", "file", "rule_moves"), 5),
}
# The header of each version, from the first.
_COLUMNS = [
    (*(name for name in Row._fields if _SINCE.get(name, 1) <= version), "version")
    for version in range(1, TABLE_VERSION + 1)
]
_IN_EVERY_VERSION = _COLUMNS[0]

# The version comes last, so a line that has it is whole.
HEADER = csv_text(_COLUMNS[-1:])
_OUR_HEADERS = [csv_text([columns]).encode() for columns in _COLUMNS]

BYTES_SNIFFED = 4096  # to tell a table of runs from other files
_HEADER_WITHIN = 10  # lines
_MOST_DIGITS = 15  # of a number in the column growth
_KINDS = {name: get_args(kind) or (kind,) for name, kind in Row.__annotations__.items()}
_EXPECTED = {int: "a whole number from 0 up", float: "a number from 0 up", bool: "True or False", str: "text"}


class _Record(NamedTuple):
    line: int
    cells: dict[str, str]  # by column
    is_last: bool


def lines_of(rows: Iterable[Row]) -> str:
    """The rows as CSV, without the header."""
    return csv_text((*row, TABLE_VERSION) for row in rows)


def write_table(rows: Iterable[Row]) -> str:
    return HEADER + lines_of(rows)


def looks_like_a_table(content: bytes) -> bool:
    """Whether a file begins as a table of runs does, whatever follows."""
    start = content[:BYTES_SNIFFED].replace(b"\0", b"").lower()  # UTF-16 has a zero beside each letter
    return all(column in start for column in (b"instance_seed", b"algorithm", b"iterations_done"))


def read_table(content: bytes) -> tuple[list[Row], list[str]]:
    """The rows, and notes on any that were left out. A spreadsheet may have sorted the table and saved it again.

    Raises InputError, naming each line at fault, if this is not a table of runs.
    """
    if is_workbook(content):
        raise InputError("This is a workbook. Save the table of runs as CSV.")
    text, warnings = decode(content)
    # The advice that ends a warning is about an option which tables do not have.
    notes = [f"The file {warning.partition(' If ')[0]}" for warning in warnings]
    faults = []
    rows: dict[Key, Row] = {}
    count = 0
    for line, cells, is_last in _records(text):
        if not cells["version"] and is_last and not text.endswith("\n"):
            notes.append(f"Line {line:,} is cut short, and was left out.")
            continue
        try:
            row = _row(cells)
            rows.setdefault(row.key, row)
            count += 1
        except InputError as error:
            faults.append(f"Line {line:,}: {error}")
            if len(faults) == FAULTS_SHOWN:
                break
    if faults:
        raise InputError(*faults)
    if count > len(rows):
        notes.append(f"{count - len(rows):,} of the rows repeat an earlier run, and were left out.")
    return list(rows.values()), notes


def _records(text: str) -> Iterator[_Record]:
    """The lines under the header that are not empty. A title may stand above the header."""
    top = text.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN]
    above_header = next((at for at, line in enumerate(top) if "instance_seed" in line.lower()), 0)
    delimiter = max(",;\t|", key=top[above_header].count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    last_line = text.rstrip("\n").count("\n") + 1
    try:
        header: list[str] = []
        while reader.line_num <= above_header and text:
            header = [name.strip().lower() for name in next(reader, [])]
        if missing := [name for name in _IN_EVERY_VERSION if name not in header]:
            raise InputError(
                f"This is not a table of runs, as Compare writes them: it has no column {shown(missing[0])}."
            )
        for cells in reader:
            if any(map(str.strip, cells)):
                padded = [*map(str.strip, cells), *[""] * len(header)]
                yield _Record(reader.line_num, dict(zip(header, padded, strict=False)), reader.line_num == last_line)
    except csv.Error as error:
        raise InputError(f"Line {reader.line_num:,} is not valid CSV: {error}.") from None


def _row(cells: dict[str, str]) -> Row:
    if not cells["version"]:
        raise InputError("this is not a run, since it has no version. Remove the line.")
    check_version(cells["version"].removesuffix(".0"), TABLE_VERSION)
    row = Row._make(_value(name, cells.get(name, "")) for name in Row._fields)
    _require_contender(row.contender)
    if row.instance is None and row.instance_seed is None:
        raise InputError("a run needs an instance or an instance_seed.")
    if row.instance_seed is not None:
        shape: list[Any] = [
            row.n,
            row.m,
            row.p1,
            row.p2,
            row.ties,
            1 if row.left_capacity is None else row.left_capacity,
        ]
        _require_configuration(Configuration(*shape))
    if row.stable and None in (row.size, row.unfilled, row.cost):
        raise InputError("a stable run needs its size, unfilled and cost.")
    timed_growth_of(row)  # which raises if either column of growth is wrong
    return row


@lru_cache(maxsize=1024)
def _require_contender(contender: Contender) -> None:
    """Any name will do for an algorithm. Its settings are checked only if it is one of ours, or a rule."""
    if not contender.is_built_in:
        require_rule_name(contender.algorithm, "The name of an algorithm")
    if contender.rule_in is not None:
        require_choice("rule_in", contender.rule_in, SEARCHES_FOR_RULES)
    if not contender.is_foreign:
        _ = contender.settings


@lru_cache(maxsize=1024)
def _require_configuration(configuration: Configuration) -> None:
    check_arguments(**vars(configuration), seed=0)


def _value(name: str, text: str) -> Any:
    kind, *optional = _KINDS[name]
    if not text and optional:
        return None
    if text and kind is str:
        return sys.intern(text.removeprefix("'"))  # that mark keeps a spreadsheet from running the text as a formula
    return _number_or_flag(name, text)


@lru_cache(maxsize=4096)
def _number_or_flag(name: str, text: str) -> Any:
    kind = _KINDS[name][0]
    try:
        if kind is bool:
            return {"true": True, "false": False}[text.lower()]
        number = float(text.replace(",", ".") if kind is float else text.removesuffix(",0"))
        if 0 <= number <= MAX_SEED and (kind is float or number.is_integer()):
            return kind(number)
    except (ValueError, LookupError):
        pass
    raise InputError(f"{name} must be {_EXPECTED[kind]}, not {shown(text)}.")


def growth_of(row: Row) -> list[tuple[int, int]]:
    """(iteration, size) for each change in the run's best size."""
    steps = [step.partition("=") for step in (row.growth or "").split()]
    numbers = [text for iteration, _, size in steps for text in (iteration, size)]
    if not all(text.isdecimal() and len(text) <= _MOST_DIGITS for text in numbers):
        raise InputError(f"growth must be like 0=95 12=96, not {shown(row.growth)}.")
    return [(int(iteration), int(size)) for iteration, _, size in steps]


def timed_growth_of(row: Row) -> list[tuple[float, int]]:
    """(seconds, size) for each change in the run's best size. Empty for a table of version 1 or 2."""
    sizes, times = [size for _, size in growth_of(row)], (row.growth_seconds or "").split()
    if times and (len(times) != len(sizes) or not all(re.fullmatch(r"\d{1,12}([.,]\d+)?", time) for time in times)):
        raise InputError(f"growth_seconds must be a time for each step of growth, not {shown(row.growth_seconds)}.")
    return [(float(time.replace(",", ".")), size) for time, size in zip(times, sizes, strict=False)]


@contextmanager
def continued(path: Path) -> Iterator[tuple[list[Row], BinaryIO]]:
    """The rows that a file has so far, and the file, ready to take more.

    A line that a kill cut short is removed. An older table, or one with Windows line ends, is first rewritten.
    """
    try:
        while True:  # a second time if the file had to be rewritten
            with path.open("a+b", buffering=0) as file:
                _lock(file, path)
                file.seek(0)
                content = file.read()
                start = content[: len(HEADER) + 1].replace(b"\r\n", b"\n")
                if not any(start.startswith(header) or header.startswith(start) for header in _OUR_HEADERS):
                    raise InputError(
                        f"{path} is not a table of runs just as this command writes them, so it was left alone. "
                        "Choose another file."
                    )
                whole_lines = content[: content.rfind(b"\n") + 1]
                rows = read_table(whole_lines)[0] if whole_lines else []
                if not whole_lines or whole_lines.startswith(HEADER.encode()):
                    file.truncate(len(whole_lines))
                    if not whole_lines:
                        file.write(HEADER.encode())
                    yield rows, file
                    return
                _rewrite(path.resolve(), file, rows)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"Cannot write {path}: {(error.strerror or 'unknown error').lower()}.") from None


def _rewrite(path: Path, file: BinaryIO, rows: list[Row]) -> None:
    """Replace the file by a table of the present version, in one step, so that a kill leaves one or the other."""
    with NamedTemporaryFile(dir=path.parent, prefix=f"{path.name}.", delete=False) as new:
        new.write(write_table(rows).encode())
    shutil.copymode(path, new.name)
    if sys.platform == "win32":  # where an open file cannot be replaced
        file.close()
    Path(new.name).replace(path)


def _lock(file: BinaryIO, path: Path) -> None:
    """Lock the file until this process ends or closes it. Two commands on one file would each do the missing runs."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"Another comparison is writing {path}. Wait for it, or choose another file.") from None
        except OSError:
            return  # some network drives have no locks
