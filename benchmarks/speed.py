"""``solve()``, with its trace and its check, against the plain-Python transcription of the paper."""

from functools import partial
from typing import Any

from benchmarks.harness import Report, seconds
from tbls_core import generate, solve
from tbls_core.solver import prepare
from tests.transcription import Transcription

ITERATIONS = 3000
SEEDS = range(3)
# At the paper's p1 = 0.9 every place is filled within a few hundred iterations, and the run ends there.
# The sparser HRT setting is one in which both programs run all 3,000.
CASES: list[tuple[str, str, dict[str, Any]]] = [
    ("SMTI, p1 = 0.99", "tbls", {"p1": 0.99}),
    ("SMTI, p1 = 0.99", "tbls-e", {"p1": 0.99}),
    ("HRT, m = 30, p1 = 0.97", "tbls", {"m": 30, "p1": 0.97}),
    ("HRT, m = 30, p1 = 0.9", "tbls", {"m": 30, "p1": 0.9}),
]


def main() -> None:
    prepare("tbls")
    report = Report("n = 1,000", "Algorithm", "Iterations, ours / plain", "Ours", "Plain Python", "Ratio per iteration")
    for title, algorithm, configuration in CASES:
        ours, plain, our_iterations, plain_iterations = 0.0, 0.0, 0, 0
        for seed in SEEDS:
            instance = generate(n=1000, seed=seed, **configuration)
            run = partial(solve, instance, algorithm, seed, ITERATIONS)
            ours += seconds(run, repeats=21)
            our_iterations += run().iterations
            model = Transcription(instance, seed, equitable=algorithm == "tbls-e")  # its set-up is not timed
            plain += seconds(partial(model.main, ITERATIONS), repeats=1)
            plain_iterations += model.iterations
        runs, ratio = len(SEEDS), (plain / plain_iterations) / (ours / our_iterations)
        report.row(
            title,
            algorithm,
            f"{our_iterations / runs:,.0f} / {plain_iterations / runs:,.0f}",
            f"{1000 * ours / runs:.1f} ms",
            f"{1000 * plain / runs:,.0f} ms",
            f"{ratio:,.0f}",
            target="100 or more",
            met=ratio >= 100,
        )
    report.exit()


if __name__ == "__main__":
    main()
