"""Reading time against the size of the file, for each kind of reader."""

import json
from collections.abc import Callable
from functools import partial

from benchmarks.harness import Report, seconds
from benchmarks.scaling import market
from tbls_core import Instance
from tbls_core.files import WRITERS
from tbls_core.files.matchings import csv_text
from tbls_core.files.options import ReadOptions
from tbls_core.files.reading import read_sources
from tbls_core.files.sources import Source


def whole(form: str, instance: Instance) -> list[Source]:
    return [Source(WRITERS[form](instance))]


def as_yaml(instance: Instance) -> list[Source]:
    data = instance.to_dict()
    lines = [
        line
        for side in ("left", "right")
        for line in (f"{side}:", *(f"  {name}: {json.dumps(ties)}" for name, ties in data[side].items()))
    ]
    return [Source("\n".join(lines).encode(), "market.yaml")]


def as_tables(long: bool, instance: Instance) -> list[Source]:
    def table(agents: range) -> Source:
        lists = {instance.names[agent]: instance.ties(agent) for agent in agents}
        if long:
            entries = (
                [name, other, rank] for name, ties in lists.items() for rank, tie in enumerate(ties, 1) for other in tie
            )
            return Source(csv_text([["Name", "Choice", "Rank"], *entries]).encode(), "long.csv")
        header = ["Name", *(f"Choice {at + 1}" for at in range(max(map(len, lists.values()))))]
        return Source(
            csv_text([header, *([name, *map(";".join, ties)] for name, ties in lists.items())]).encode(), "rows.csv"
        )

    return [table(range(len(instance.left))), table(range(len(instance.left), len(instance.names)))]


FORMATS: dict[str, Callable[[Instance], list[Source]]] = {
    "JSON": partial(whole, "json"),
    "Notation": partial(whole, "notation"),
    "Numbered text": partial(whole, "numbered"),
    "YAML": as_yaml,
    "CSV, a row for each agent": partial(as_tables, False),
    "CSV, long": partial(as_tables, True),
}


def main() -> None:
    report = Report("Format", "100,000 pairs", "1 million pairs", "Growth of time over growth of size")
    instances = [market(10_000), market(100_000)]
    for title, write in FORMATS.items():
        times, sizes = [], []
        for instance, repeats in zip(instances, (5, 1), strict=True):
            sources = write(instance)
            times.append(seconds(partial(read_sources, sources, ReadOptions()), repeats))
            sizes.append(sum(len(source.content) for source in sources))
        ratio = (times[1] / times[0]) / (sizes[1] / sizes[0])
        report.row(
            title, f"{times[0]:.2f} s", f"{times[1]:.1f} s", f"{ratio:.2f}", target="at most 1.5", met=ratio <= 1.5
        )
    report.exit()


if __name__ == "__main__":
    main()
