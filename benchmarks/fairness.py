"""Why TBLS-E is no fairer than PDB on the paper's small instances: the figures of docs/reproduction.md."""

import pandas as pd

from tbls_core import generate, solve
from tbls_core.experiments.plan import Plan, contenders
from tbls_core.experiments.presets import PRESETS
from tbls_core.experiments.rows import Generated
from tbls_core.solver import prepare

INSTANCES = 40  # of each configuration
A_FEW_MOVES = 10
COSTS = ["PDB", "TBLS-E", "Fairest of the largest"]


def measure(source: Generated, seed: int) -> dict[str, object]:
    instance = generate(**vars(source.configuration), seed=source.seed)
    search = solve(instance, "tbls-e", seed)
    sizes, costs = search.trace.sizes, search.trace.costs
    is_perfect = search.size == len(instance.left)
    return {
        "configuration": str(source.configuration),
        "p1": source.configuration.p1,
        "opens perfect": is_perfect and search.iterations == 0,
        "perfect within a few moves": is_perfect and search.iterations <= A_FEW_MOVES,
        "iterations": search.iterations,
        "PDB": solve(instance, "pdb", seed).sex_equality_cost,
        "TBLS-E": search.sex_equality_cost,
        "Fairest of the largest": costs[sizes == sizes.max()].min(),
    }


def main() -> None:
    prepare("tbls-e")
    plan = Plan(PRESETS["smti-small"].configurations, contenders(["tbls-e"], {}), INSTANCES)
    runs = pd.DataFrame(
        [measure(task.source, task.contenders[0].seed) for task in plan.tasks() if isinstance(task.source, Generated)]
    )
    by_p1 = runs.groupby("p1")[["opens perfect", "perfect within a few moves", *COSTS]].mean()
    print(by_p1.assign(**{"median iterations": runs.groupby("p1")["iterations"].median()}).round(2).to_string())
    by_configuration = runs.groupby("configuration")[COSTS].mean()
    for name in COSTS:
        gaps = runs[name] - runs["PDB"]
        margin = 1.96 * gaps.to_numpy().std(ddof=1) / len(gaps) ** 0.5  # for 95% confidence
        fairer = (by_configuration[name] < by_configuration["PDB"]).sum()
        print(
            f"{name}: mean cost {runs[name].mean():.1f}, which is {gaps.mean():+.1f} ± {margin:.1f} from "
            f"PDB's; below it in {fairer} of {len(by_configuration)} configurations"
        )


if __name__ == "__main__":
    main()
