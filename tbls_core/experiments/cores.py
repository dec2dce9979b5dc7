"""How many cores this process may keep busy."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath


def cores(root: Path = Path("/")) -> int:
    """The cores that are visible, or fewer if a quota says so. ``root`` is where ``/proc`` and ``/sys`` are."""
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([visible, *_quotas(root)])


def _quotas(root: Path) -> Iterator[int]:
    """The limit, in cores, of this process's control group and of each above it. A container sees every core."""
    groups = {"/"}
    with suppress(OSError):
        groups |= {line.partition(":/")[2] for line in (root / "proc/self/cgroup").read_text().splitlines()}
    mount = root / "sys/fs/cgroup"
    for group in (PurePosixPath(name.strip("/")) for name in groups):
        for level in (group, *group.parents):
            version_1 = [mount / "cpu" / level / f"cpu.cfs_{name}_us" for name in ("quota", "period")]
            for files in ([mount / level / "cpu.max"], version_1):
                with suppress(OSError, ValueError):  # no such file, or "max"
                    quota, period = map(int, " ".join(file.read_text() for file in files).split())
                    if quota > 0 and period > 0:
                        yield math.ceil(quota / period)
