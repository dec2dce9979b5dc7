"""The paper's experiments, and the figures of docs/reproduction.md. It carries on from the tables in FOLDER.

python -m benchmarks.reproduction FOLDER
"""

import sys
from pathlib import Path

import pandas as pd

from tbls_core.experiments.summary import frame_of, means, wins
from tbls_core.experiments.table import read_table
from tbls_ui.cli import main as tbls
from tbls_ui.wording.comparisons import interval

_SMTI_TIMED, _HRT_TIMED = (f"--iterations 3000 --algorithms tbls,{rest}" for rest in ("tbls-e,as,mcs", "hr,mca"))
EXPERIMENTS = {
    "smti-small-timed": f"--preset smti-small --instances 20 {_SMTI_TIMED},ltiu",
    "smti-large-timed": f"--preset smti-large --instances 20 {_SMTI_TIMED}",
    "hrt-small-timed": f"--preset hrt-small --instances 20 {_HRT_TIMED}",
    "hrt-large-timed": f"--preset hrt-large --instances 20 {_HRT_TIMED}",
    "smti-scalability": "--preset smti-scalability --instances 30",
    "hrt-scalability": "--preset hrt-scalability --instances 30",
    "smti-small": "--preset smti-small --instances 30",
    "smti-large": "--preset smti-large --instances 50",
    "hrt-small": "--preset hrt-small --instances 50",
    "hrt-large": "--preset hrt-large --instances 40",
}


def lead(runs: pd.DataFrame, measure: str, ours: str, theirs: str) -> str:
    """How much lower the first is than the second, paired instance by instance."""
    wide = runs.pivot(index=["configuration", "seed"], columns="contender", values=measure)
    gaps = (wide[theirs] - wide[ours]).rename("gap").reset_index().assign(contender=theirs, instance=None)
    return interval(*means(gaps, "gap").iloc[0])


def report(name: str, runs: pd.DataFrame) -> None:
    names = [str(each) for each in runs["contender"].cat.categories]
    if name.endswith("scalability"):
        for measure, scale in (("stable", 1), ("unfilled", 1), ("seconds", 1000)):
            by_size = runs.pivot_table(measure, "contender", "n", observed=True).astype(float) * scale
            print(f"{measure}, by n\n{by_size.round(2).to_string()}")
    elif name.endswith("timed"):
        seconds = means(runs, "seconds")["mean"]
        print("Time over TBLS's:", (seconds / seconds["TBLS"]).round(2).to_dict())
    else:
        print("TBLS leaves fewer than:", {other: lead(runs, "unfilled", "TBLS", other) for other in names[1:]})
        print("Not stable, by p1:", runs[~runs["stable"]].groupby(["algorithm", "p1"]).size().to_dict())
        if "TBLS-E" in names:
            print("TBLS-E's cost is below:", {each: lead(runs, "cost", "TBLS-E", each) for each in ("MCS", "PDB")})
            print("Cost wins without PDB:", wins(runs[runs["contender"] != "PDB"], "cost").to_dict())


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, flags in EXPERIMENTS.items():
        print(f"\ntbls compare {flags}", flush=True)
        if status := tbls(["compare", *flags.split(), "-o", str(folder / f"{name}.csv")]):
            sys.exit(status)
        report(name, frame_of(read_table((folder / f"{name}.csv").read_bytes())[0]))


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
