"""Many random sequences of an organiser's decisions, each checked as in the tests. It takes an hour of one core."""

import argparse
import sys
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from benchmarks.harness import Report
from tbls_core.experiments.cores import cores
from tests.organising.machine import STEPS, run_sequences

_BATCH = 250
_WORKBOOKS_ONE_IN = 25  # writing and reading them takes as long as a whole sequence
_SHOWN = ("steps with Move nobody", "had to move", "conflicts", "undone or redone", "opened", "workbooks", "failures")


def _batch(seed: int) -> Counter[str]:
    """A failure ends its batch, and is printed with the steps that led to it."""
    try:
        seen: Counter[str] = run_sequences(_BATCH, seed, _WORKBOOKS_ONE_IN)
    except Exception:
        print(f"The batch with seed {seed} failed.", traceback.format_exc(), sep="\n", file=sys.stderr, flush=True)
        return Counter(failures=1)
    return seen


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sequences", type=int, default=20_000)
    parser.add_argument("--workers", type=int, default=cores())
    options = parser.parse_args()
    with ProcessPoolExecutor(options.workers) as pool:
        seen = sum(pool.map(_batch, range(1, 1 + -(-options.sequences // _BATCH))), Counter[str]())
    report = Report(f"Sequences of up to {STEPS} steps", *(name.capitalize() for name in _SHOWN))
    counts = (f"{seen[name]:,}" for name in ("sequences", *_SHOWN))
    report.row(
        *counts, target="20,000 with no property broken", met=seen["sequences"] >= 20_000 and not seen["failures"]
    )
    report.exit()


if __name__ == "__main__":
    main()
