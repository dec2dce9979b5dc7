"""Unpacking zip files, in which survey tools often deliver their exports."""

import io
import zipfile
from pathlib import PurePosixPath
from typing import NamedTuple

from tbls_core.model.drafts.draft import one_line
from tbls_core.model.drafts.faults import Aside
from tbls_core.model.errors import InputError
from tbls_core.model.limits import MEGABYTE, ReadLimits, too_large
from tbls_core.model.words import some

_ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")  # the second is that of an empty zip file
_WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml", "xl/workbook.xml", "xl/workbook.bin"}
_READABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".xlsb", ".ods", ".json", ".yaml", ".yml")
_DOCUMENTATION_NAMES = ("instructions", "readme", "license", "licence")
_MAX_FILES = 50


class Member(NamedTuple):
    """A file inside a zip file. Its name has no folders."""

    name: str
    content: bytes


def is_archive(content: bytes) -> bool:
    """Whether the content is a zip file, other than a workbook, which is a zip file too."""
    if not content.startswith(_ZIP_SIGNATURES):
        return False
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _WORKBOOK_PARTS.isdisjoint(archive.namelist())
    except Exception:  # it will be opened as a workbook, whose reader reports the damage
        return False


def members_of(label: str, content: bytes, limits: ReadLimits, notes: list[str]) -> list[Member]:
    """Unpack the files that could hold lists, from the zip file called ``label``. The rest are named in ``notes``.

    Raises ``InputError`` if there are none, if they cannot be unpacked, or if they are beyond the ``limits``.
    """
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        items = [item for item in archive.infolist() if not item.is_dir() and not _is_a_system_file(item.filename)]
        wanted = [item for item in items if _could_hold_lists(item.filename)]
        if not wanted:
            raise InputError(f"{label} is a zip file with no table in it. It should hold CSV files or a workbook.")
        if len(wanted) > _MAX_FILES:
            raise too_large(f"{label} holds", _MAX_FILES, "files", limits)
        if sum(item.file_size for item in wanted) > limits.megabytes * MEGABYTE:
            raise too_large(f"{label} unpacks to", limits.megabytes, "MB", limits)
        if others := [one_line(item.filename) for item in items if item not in wanted]:
            notes.append(Aside(f"In {label}, {some(others)} {'was' if len(others) == 1 else 'were'} skipped."))
        try:
            return [Member(one_line(PurePosixPath(item.filename).name), _unpack(archive, item)) for item in wanted]
        except Exception:  # damage, a password or an unusual compression can each fail in its own way
            raise InputError(f"{label} cannot be unpacked. Unzip it yourself, and use the files inside.") from None


def _unpack(archive: zipfile.ZipFile, item: zipfile.ZipInfo) -> bytes:
    """Unpack one file, but no more of it than the size that the zip file declares, since only that was checked."""
    if item.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("The other methods unpack a whole block at once, however large.")
    with archive.open(item) as member:
        return member.read(item.file_size)


def _is_a_system_file(path: str) -> bool:
    """Whether it is a hidden file, macOS's metadata, or the lock file of an open workbook."""
    return any(part.startswith((".", "__MACOSX", "~$")) for part in PurePosixPath(path).parts)


def _could_hold_lists(path: str) -> bool:
    name = PurePosixPath(path.lower())
    return name.suffix in _READABLE_SUFFIXES and name.stem not in _DOCUMENTATION_NAMES
