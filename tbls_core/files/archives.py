"""Zip files, in which survey tools hand over their exports."""

import io
import zipfile
from pathlib import PurePosixPath
from typing import NamedTuple

from tbls_core.model.drafts.draft import one_line
from tbls_core.model.drafts.faults import Aside
from tbls_core.model.errors import InputError
from tbls_core.model.limits import MEGABYTE, ReadLimits, too_large
from tbls_core.model.words import some

_OF_A_WORKBOOK = {"[Content_Types].xml", "content.xml", "xl/workbook.xml", "xl/workbook.bin"}
_READABLE = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".xlsb", ".ods", ".json", ".yaml", ".yml")
_ABOUT_THE_OTHERS = ("instructions", "readme", "license", "licence")
_MOST_FILES = 50


class Member(NamedTuple):
    name: str
    content: bytes


def is_archive(content: bytes) -> bool:
    """A workbook is a zip file too, and is none."""
    if not content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return False
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _OF_A_WORKBOOK.isdisjoint(archive.namelist())
    except Exception:  # the reader of workbooks says what is wrong with it
        return False


def members_of(label: str, content: bytes, limits: ReadLimits, notes: list[str]) -> list[Member]:
    """The files in it that could hold lists. The others are named in ``notes``."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        items = [item for item in archive.infolist() if not item.is_dir() and not _is_the_systems(item.filename)]
        wanted = [item for item in items if _could_hold_lists(item.filename)]
        if not wanted:
            raise InputError(f"{label} is a zip file with no table in it. It should hold CSV files or a workbook.")
        if len(wanted) > _MOST_FILES:
            raise too_large(f"{label} holds", _MOST_FILES, "files", limits)
        if sum(item.file_size for item in wanted) > limits.megabytes * MEGABYTE:
            raise too_large(f"{label} unpacks to", limits.megabytes, "MB", limits)
        if others := [one_line(item.filename) for item in items if item not in wanted]:
            notes.append(Aside(f"In {label}, {some(others)} {'was' if len(others) == 1 else 'were'} passed over."))
        try:
            return [Member(one_line(PurePosixPath(item.filename).name), _content(archive, item)) for item in wanted]
        except Exception:  # damage, a password or an unusual compression can each fail in its own way
            raise InputError(f"{label} cannot be unpacked. Unzip it yourself, and give the files in it.") from None


def _content(archive: zipfile.ZipFile, item: zipfile.ZipInfo) -> bytes:
    """No more is unpacked than the index declares."""
    if item.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("The other methods unpack a whole block at once, however large.")
    with archive.open(item) as member:
        return member.read(item.file_size)


def _is_the_systems(path: str) -> bool:
    return any(part.startswith((".", "__MACOSX", "~$")) for part in PurePosixPath(path).parts)


def _could_hold_lists(path: str) -> bool:
    name = PurePosixPath(path.lower())
    return name.suffix in _READABLE and name.stem not in _ABOUT_THE_OTHERS
