"""What ``tbls compare`` prints when the runs are done: their summaries as text, LaTeX or CSV."""

import sys
from argparse import Namespace
from collections.abc import Collection

from tbls_core.experiments.rows import Contender, Row
from tbls_core.experiments.summary import contender_names, frame_of, pools_of
from tbls_core.model.errors import InputError, shown
from tbls_ui.cli.files import aligned, note
from tbls_ui.wording.summaries import Summary, against_summary, means_summary

_MEASURES = {"size": "size", "cost": "cost", "time": "seconds"}  # by the words of --measure


def baseline_among(contenders: Collection[Contender], wanted: str) -> str:
    """The name in the summary of the contender that ``--against`` means. Raises InputError unless there is just one."""
    names = contender_names(contenders)
    if len(names) < 2:
        raise InputError("--against needs at least two algorithms to compare.")
    matches = [name for contender, name in names.items() if contender.algorithm == wanted]
    matches = matches or [name for name in names.values() if name == wanted]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise InputError(
            f"{wanted} runs with several settings. Give --against one of {', '.join(map(shown, matches))}."
        )
    algorithms = ", ".join(dict.fromkeys(contender.algorithm for contender in names))
    raise InputError(f"--against must be one of the algorithms compared: {algorithms}; not {shown(wanted)}.")


def print_summaries(rows: list[Row], options: Namespace) -> None:
    """A saved table may hold runs that cannot be averaged together. Each pool of them then has its own summaries."""
    pools = pools_of(rows)
    if len(pools) > 1 and options.format == "summary-csv":
        raise InputError(f"The table has {len(pools)} parts, and a CSV file holds one. Use the Compare page.")
    for number, (title, pool) in enumerate(pools.items()):
        if number:
            print()
        if len(pools) > 1:
            print(f"% {title}" if options.format == "latex" else title)
        _print(_summaries(pool, options), options.format)


def _summaries(rows: list[Row], options: Namespace) -> list[Summary]:
    runs = frame_of(rows)
    summaries = [means_summary(runs, len(rows))]
    if options.against is not None:
        baseline = baseline_among({row.contender for row in rows}, options.against)
        if baseline not in set(runs["contender"]):
            raise InputError(f"{baseline} has no run with the same instance and seed as the other algorithms' runs.")
        summaries.append(against_summary(runs, baseline, _MEASURES[options.measure or "size"]))
    return summaries


def _print(summaries: list[Summary], form: str) -> None:
    if form == "latex":
        sys.stdout.write("\n".join(summary.latex() for summary in summaries))
        return
    if form == "summary-csv":
        means, *others = summaries
        for other in others:
            means = means._replace(numbers=means.numbers.merge(other.numbers.convert_dtypes(), "left", "algorithm"))
        sys.stdout.write(means.csv())
        return
    for number, summary in enumerate(summaries):
        if number:
            print()
        print(aligned([summary.header, *summary.rows]), end="", flush=True)
        for remark in summary.remarks:
            note(remark)
