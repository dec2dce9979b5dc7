"""Writing a file so that a failure leaves the old one as it was."""

import os
import shutil
from contextlib import suppress
from os import PathLike
from pathlib import Path
from uuid import uuid4


def write_whole(path: str | PathLike[str], content: bytes) -> None:
    """Write ``content`` to ``path`` atomically: first to a temporary file beside it, which is then renamed.

    A symbolic link is followed, and the file keeps its permissions. A device or a pipe cannot be replaced, so it is
    written to directly. Raises ``OSError``, naming ``path``, and then leaves no temporary file behind.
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
        target.open("ab").close()  # fail here if the file is read-only, since renaming would overwrite it
    temporary = target.with_name(f".tbls-{uuid4().hex[:12]}.part")
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())  # some file systems report a full disk only now
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        with suppress(OSError):
            temporary.unlink()
