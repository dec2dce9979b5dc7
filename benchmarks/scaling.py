"""How the search's time grows with the instance, and how large a trace is."""

import json
from functools import partial

import numpy as np

from benchmarks.harness import Report, seconds
from tbls_core import Instance, generate, solve
from tbls_ui.player.payload import run_payload


def market(n: int) -> Instance:
    """The paper's scalability setting: lists of ten."""
    return generate(n, p1=(n - 10) / n)


def per_entry_seconds(*sizes: int) -> list[float]:
    """The time of 3,000 iterations, less the start, for each list entry that their repairs examine.

    It is a difference of a few milliseconds, so the timings are interleaved and the quickest of each is taken.
    """
    instances = [market(n) for n in sizes]
    works = [partial(solve, instance, iterations=count) for instance in instances for count in (3000, 0)]
    quickest = np.min([[seconds(work, repeats=3) for work in works] for _ in range(40)], axis=0)
    examined = [int(solve(instance).trace.rows["examined"][1:].sum()) for instance in instances]
    return list((quickest[::2] - quickest[1::2]) / examined)


def main() -> None:
    solve(generate())
    report = Report("Measure", "Value")
    small, large = per_entry_seconds(1000, 10_000)
    ratio = large / small
    title = "Search time per list entry examined, n = 10,000 over n = 1,000"
    report.row(title, f"{ratio:.1f} times", target="at most 3", met=ratio <= 3)

    for title, instance in (("SMTI, p1 = 0.999", market(10_000)), ("HRT, m = 30, p1 = 0.9", generate(10_000, 30))):
        result = solve(instance)
        kept, sent = result.trace.nbytes / 1e6, len(json.dumps(run_payload(result))) / 1e6
        report.row(
            f"Trace of {result.iterations:,} iterations, n = 10,000, {title}",
            f"{kept:.1f} MB; {sent:.1f} MB to the browser, with the instance",
            target="under 20 MB",
            met=max(kept, sent) < 20,
        )
    report.exit()


if __name__ == "__main__":
    main()
