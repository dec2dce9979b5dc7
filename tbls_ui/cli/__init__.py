"""The ``tbls`` command. Results go to standard output, notes to standard error, and bad input exits with 2."""

import errno
import io
import os
import sys
from collections.abc import Sequence

from tbls_ui.cli.interrupts import INTERRUPTED, quiet_interrupts

_BAD_INPUT = 2
_OUTPUT_CLOSED = 141  # the exit status that shells give to a command that SIGPIPE has ended
_DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or else with those of this process, and return its exit status.

    Raises ``SystemExit`` after ``--help`` and ``--version``, and for flags that cannot be parsed.
    """
    try:
        with quiet_interrupts():
            return _run(arguments)
    except KeyboardInterrupt:
        return INTERRUPTED


def _run(arguments: Sequence[str] | None) -> int:
    # These take most of the start-up, so they are imported only now that Ctrl-C is handled.
    from tbls_core.model.errors import InputError
    from tbls_ui.cli.arguments import parser

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # also when Windows redirects it
    options = parser().parse_args(arguments)
    try:
        status: int = options.run(options)
        sys.stdout.flush()
    except InputError as error:
        print(f"tbls: {error}", file=sys.stderr)
        return _BAD_INPUT
    except BrokenPipeError:
        _discard_the_output()  # its reader, such as `head`, has had enough
        return _OUTPUT_CLOSED
    except OSError as error:
        if error.errno not in _DISK_FULL:
            raise
        print(f"tbls: Cannot write {error.filename or 'the output'}: {str(error.strerror).lower()}.", file=sys.stderr)
        _discard_the_output()
        return _BAD_INPUT
    return status


def _discard_the_output() -> None:
    """Keep Python from failing again when it flushes standard output at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
