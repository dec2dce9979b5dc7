"""How many our searches place, against the published ones and against the exact solver from a cold start."""

from dataclasses import asdict
from statistics import mean

import numpy as np

from benchmarks.harness import Report
from tbls_core import Instance, generate, load, solve
from tbls_core.experiments.presets import PRESETS
from tbls_core.flows.assignment import completed
from tbls_core.flows.trimming import trimmed
from tbls_core.model.problem import Problem
from tbls_core.solver import prepare
from tbls_core.solvers.exact.proof import Proof
from tests.public import DATA, wpi_files

FIRST_SEED = 9000  # the searches were tuned on seeds below 200
SMTI_ROUNDS = 2


def instances(preset: str, rounds: int, least_p1: float = 0) -> list[Instance]:
    chosen = [configuration for configuration in PRESETS[preset].configurations if configuration.p1 >= least_p1]
    return [
        generate(**asdict(configuration), seed=seed) for seed, configuration in enumerate(chosen * rounds, FIRST_SEED)
    ]


def means(markets: list[Instance], algorithm: str, time_limit: float | None = None) -> tuple[float, float, float]:
    """Of singles, sex-equality cost, and total rank for each pair."""
    found = [solve(market, algorithm, FIRST_SEED, time_limit=time_limit).metrics for market in markets]
    return (
        mean(m.unmatched_left for m in found),
        mean(m.sex_equality_cost for m in found),
        mean(m.total_rank / m.size for m in found),
    )


def against_the_paper(report: Report) -> None:
    def row(setting: str, measure: str, theirs: float, ours: float, share: float) -> None:
        target = "no more" if share == 1 else "a quarter or less"
        report.row(setting, measure, f"{theirs:.2f}", f"{ours:.2f}", target=target, met=ours <= share * theirs)

    smti, hrt = instances("smti-large", SMTI_ROUNDS, 0.98), instances("hrt-large", 1)
    setting = f"Large SMTI, p1 ≥ 0.98, {len(smti)} instances"
    row(setting, "Singles, TBLS", means(smti, "tbls")[0], means(smti, "tbls-plus", 1)[0], 0.25)
    theirs, ours = means(smti, "tbls-e"), means(smti, "tbls-e-plus", 1)
    for at, (measure, share) in enumerate((("Singles", 1), ("Cost", 0.25), ("Total rank for each pair", 1))):
        row(setting, f"{measure}, TBLS-E", theirs[at], ours[at], share)
    sizes = np.array(
        [[solve(market, algorithm, FIRST_SEED).size for algorithm in ("tbls", "tbls-plus")] for market in hrt]
    )
    setting = f"Large HRT, {len(hrt)} instances; ours is behind on {int((sizes[:, 1] < sizes[:, 0]).sum())}"
    row(setting, "Unfilled places, TBLS", 1000 - sizes[:, 0].mean(), 1000 - sizes[:, 1].mean(), 1)


def on_wpi(report: Report) -> None:
    for year, least in (("2017-2018", 919), ("2018-2019", 927)) if DATA.is_dir() else ():
        market, seeds = load(*wpi_files(year)), range(FIRST_SEED, FIRST_SEED + 3)
        theirs = [solve(market, "tbls", seed).size for seed in seeds]
        ours = [solve(market, "tbls-plus", seed, time_limit=5).size for seed in seeds]
        cells = (", ".join(map(str, sizes)) for sizes in (theirs, ours))
        report.row(f"WPI {year}, 3 seeds", "Placed, TBLS", *cells, target=f"{least} or more", met=min(ours) >= least)


def cold_start(market: Instance, seconds: float) -> str:
    proof = Proof(completed(trimmed(Problem.of(market))), np.empty(0, dtype=np.int64), FIRST_SEED, seconds=seconds)
    while not proof.done:
        proof.wait(1)
    size = len(proof.matching)
    if not size:
        return "none"
    return f"{size:,} (proven)" if size == proof.bound else f"{size:,}"


def size_against_time() -> None:
    times = (0.03, 0.3, 3.0)
    print(f"\n| Instance | {' | '.join(f'TBLS+, {t:g} s | Solver, {10 * t:g} s' for t in times)} |\n|{'---|' * 7}")
    for title, market in (
        ("n = 1,000, p1 = 0.99, p2 = 0.9, short ties", generate(1000, p1=0.99, p2=0.9, seed=FIRST_SEED)),
        ("n = 1,000, p1 = 0.99, p2 = 0.1, long ties", generate(1000, p1=0.99, p2=0.1, ties="long", seed=FIRST_SEED)),
        ("n = 10,000, p1 = 0.999, p2 = 0.5, short ties", generate(10_000, p1=0.999, seed=FIRST_SEED)),
    ):
        cells = (
            f"{solve(market, 'tbls-plus', FIRST_SEED, time_limit=t).size:,} | {cold_start(market, 10 * t)}"
            for t in times
        )
        print(f"| {title} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    prepare("tbls")
    report = Report("Setting", "Measure", "Published", "Ours")
    against_the_paper(report)
    on_wpi(report)
    size_against_time()
    report.exit()


if __name__ == "__main__":
    main()
