"""Writing a file so that a failure leaves the old one as it was."""

import os
import shutil
from contextlib import suppress
from os import PathLike
from pathlib import Path
from uuid import uuid4


def write_whole(path: str | PathLike[str], content: bytes) -> None:
    """Write beside the file, and rename. Raises ``OSError``, naming the file, and then leaves nothing behind.

    A link is followed, and the file keeps its permissions. A device or a pipe, which cannot be replaced, is written to.
    """
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(content)
        else:
            _replace(Path(os.path.realpath(path)), content)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _replace(target: Path, content: bytes) -> None:
    if target.exists():
        target.open("ab").close()  # renaming would overwrite even a file that is read-only
    draft = target.with_name(f".tbls-{uuid4().hex[:12]}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())  # some file systems report a full disk only now
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()
