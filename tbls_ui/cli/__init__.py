"""The ``tbls`` command. Results go to standard output, notes to standard error, and bad input exits with 2."""

import errno
import io
import os
import sys
from collections.abc import Sequence

from tbls_core.model.errors import InputError
from tbls_ui.cli.arguments import parser

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # also when Windows redirects it
    options = parser().parse_args(arguments)
    try:
        status: int = options.run(options)
        sys.stdout.flush()
    except InputError as error:
        print(f"tbls: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        _discard_the_output()  # its reader, such as `head`, has had enough
        return 141
    except OSError as error:
        if error.errno not in _NO_ROOM:
            raise
        print(f"tbls: Cannot write {error.filename or 'the output'}: {str(error.strerror).lower()}.", file=sys.stderr)
        _discard_the_output()
        return 2
    return status


def _discard_the_output() -> None:
    """Keep Python from failing again when it flushes standard output at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
