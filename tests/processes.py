"""Looking at other processes, any of which may end between being listed and being looked at."""

import psutil


def arguments(process):
    """Its command line, which is empty once it has ended."""
    try:
        return process.cmdline()
    except psutil.NoSuchProcess:
        return []


def ended(process):
    """Whether or not anything has collected it, which for an orphan in a container may never happen."""
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
