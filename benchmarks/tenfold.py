"""Generating, loading, solving, checking and exporting at n = 100,000, against n = 10,000."""

import json
import resource
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import Report
from benchmarks.scaling import market
from tbls_core import load, solve
from tbls_core.files import WRITERS
from tbls_core.files.matchings import read_matching, write_csv
from tbls_core.model.checker import check
from tbls_core.solver import prepare

SIZES = (10_000, 100_000)
ROUNDS = 5


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def all_the_way(n: int, file: Path) -> dict[str, float]:
    """The seconds of each stage."""
    moments = {"": time.perf_counter()}
    made = market(n)
    moments["Generate"] = time.perf_counter()
    file.write_bytes(WRITERS["json"](made))
    moments["Write the instance"] = time.perf_counter()
    instance = load(file)
    moments["Load it"] = time.perf_counter()
    result = solve(instance)
    moments["Solve"] = time.perf_counter()
    table = write_csv(result)
    moments["Export the matching"] = time.perf_counter()
    verdict = check(instance, read_matching(table, instance))
    moments["Read that and check it"] = time.perf_counter()
    assert verdict.stable and instance == made
    return {stage: moments[stage] - moments[before] for before, stage in zip(moments, list(moments)[1:], strict=False)}


def measure(n: int) -> dict[str, float]:
    """To be called in a process of its own, whose peak memory is then this work's."""
    with TemporaryDirectory() as folder:
        prepare("tbls")
        all_the_way(100, Path(folder, "small.json"))
        before = peak_megabytes()
        stages = all_the_way(n, Path(folder, "market.json"))
    return stages | {"All of these": sum(stages.values()), "added": peak_megabytes() - before, "peak": peak_megabytes()}


def main() -> None:
    def in_a_process(n: int) -> dict[str, float]:
        found: dict[str, float] = json.loads(subprocess.check_output([sys.executable, "-m", __spec__.name, str(n)]))
        return found

    # The small size is run more often, since a short run can fall wholly in a quiet or a busy spell of the machine.
    runs: list[list[dict[str, float]]] = [[], []]
    for _ in range(ROUNDS):
        runs[0] += [in_a_process(SIZES[0]) for _ in range(3)]
        runs[1] += [in_a_process(SIZES[1])]
    report = Report("Measure", *(f"n = {n:,}" for n in SIZES), "Ratio")
    for key in runs[0][0]:
        small, large = (statistics.mean(each[key] for each in group) for group in runs)
        title = {"added": "Memory that the work adds", "peak": "Peak memory of the process"}.get(key)
        figures = (f"{value:,.0f} MB" if title else f"{value * 1000:,.0f} ms" for value in (small, large))
        target, met = ("under 2 GB", large < 2000) if key == "peak" else ("at most 15", large <= 15 * small)
        report.row(title or key, *figures, f"{large / small:.1f}", target=target, met=met)
    report.exit()


if __name__ == "__main__":
    print(json.dumps(measure(int(sys.argv[1])))) if sys.argv[1:] else main()
