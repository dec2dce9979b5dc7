"""A researcher's work: a folder of instances, that folder after a kill, and the overhead of a rule of one's own."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil  # type: ignore[import-untyped]

from benchmarks.harness import Report
from tbls_core import generate, solve
from tbls_core.experiments.rows import Row
from tbls_core.experiments.table import read_table
from tbls_core.files import WRITERS
from tbls_core.solver import prepare
from tbls_core.solvers.search.choosing import Adjustment, Moment, prepare_for_rules
from tests.browser.driver import TBLS

FLAGS = ["--algorithms", "tbls,tbls-e,gs", "--seeds", "5", "--against", "tbls"]
MOST_GROWTH = 1.3  # of the time for each file, from 10 files to 100
REPEATS = 5
_RULE_CALLS = 3000


def folder_of(count: int, parent: Path) -> Path:
    folder = parent / f"{count}-files"
    folder.mkdir()
    for seed in range(count):
        (folder / f"{seed}.json").write_bytes(WRITERS["json"](generate(1000, p1=0.99, seed=seed)))
    return folder


def command(folder: Path, table: Path) -> list[str]:
    return [*TBLS, "compare", str(folder), *FLAGS, "-o", str(table)]


def processor_seconds(folder: Path, table: Path) -> float:
    """Of the command and its workers. The workers outlive it by a moment, so they are asked while it runs."""

    table.unlink(missing_ok=True)
    process = psutil.Popen(command(folder, table), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    used = {}
    while process.poll() is None:
        try:
            for member in (process, *process.children()):
                times = member.cpu_times()
                used[member.pid] = times.user + times.system
        except psutil.NoSuchProcess:
            pass
        time.sleep(0.02)
    assert process.returncode == 0
    return float(sum(used.values()))


def without_times(table: Path) -> set[Row]:
    return {row._replace(seconds=0, growth_seconds=None) for row in read_table(table.read_bytes())[0]}


def folders(parent: Path) -> bool:
    """Returns whether a target was missed."""
    paths = {count: folder_of(count, parent) for count in (1, 10, 100)}
    whole, resumed = parent / "whole.csv", parent / "resumed.csv"
    processor_seconds(paths[1], whole)  # so that nothing is compiled later
    seconds = {
        count: statistics.median(processor_seconds(path, whole) for _ in range(3)) for count, path in paths.items()
    }
    each_of_10, each_of_100 = ((seconds[count] - seconds[1]) / (count - 1) for count in (10, 100))
    report = Report("Folder", "Result")
    report.row(
        "1, 10 and 100 files",
        f"{seconds[1]:.1f}, {seconds[10]:.1f} and {seconds[100]:.1f} s; {each_of_10:.2f} and {each_of_100:.2f} s for "
        "each further file",
        target=f"at most {MOST_GROWTH} times as much for each",
        met=each_of_100 <= MOST_GROWTH * each_of_10,
    )

    process = subprocess.Popen(command(paths[100], resumed), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None and (not resumed.exists() or resumed.stat().st_size < whole.stat().st_size / 2):
        time.sleep(0.01)
    process.kill()
    process.wait()
    before = len(without_times(resumed))
    subprocess.run(command(paths[100], resumed), capture_output=True, check=True)
    expected = without_times(whole)
    report.row(
        "100 files, killed and resumed",
        f"killed after {before:,} of {len(expected):,} runs",
        target="the same table, but for times",
        met=0 < before < len(expected) and without_times(resumed) == expected,
    )
    print()
    return report.missed


def least_seconds(work: Callable[[], object]) -> float:
    timings = []
    for _ in range(REPEATS):
        began = time.process_time()
        work()
        timings.append(time.process_time() - began)
    return min(timings)


def cheap_rule(moment: Moment) -> Adjustment | None:
    """It costs next to nothing, and makes about the moves that TBLS would."""
    adjustments = moment.adjustments
    if not adjustments or moment.iteration % 20 == 0:
        return None
    return adjustments[moment.iteration * 7919 % len(adjustments)]


def rule_overhead() -> None:
    prepare("tbls")
    prepare_for_rules()
    print("| n | An iteration of TBLS | With a rule | Overhead |\n|---|---|---|---|")
    for n, p1 in ((100, 0.96), (1000, 0.99), (10_000, 0.999)):
        instance = generate(n, p1=p1, p2=0.9)
        assert solve(instance).iterations == solve(instance, choose=cheap_rule).iterations == _RULE_CALLS
        own, ruled = (
            least_seconds(partial(solve, instance, choose=rule)) / _RULE_CALLS * 1e6 for rule in (None, cheap_rule)
        )
        print(f"| {n:,} | {own:.1f} µs | {ruled:.0f} µs | {ruled - own:.0f} µs |", flush=True)


def main() -> None:
    with TemporaryDirectory() as parent:
        missed = folders(Path(parent))
    rule_overhead()
    sys.exit(int(missed))


if __name__ == "__main__":
    main()
