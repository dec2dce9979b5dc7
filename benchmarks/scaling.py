"""How large a trace is at ten thousand agents."""

import json

from benchmarks.harness import Report
from tbls_core import Instance, generate, solve
from tbls_ui.player.payload import run_payload


def market(n: int) -> Instance:
    """The paper's scalability setting: lists of ten."""
    return generate(n, p1=(n - 10) / n)


def main() -> None:
    report = Report("Measure", "Value")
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
