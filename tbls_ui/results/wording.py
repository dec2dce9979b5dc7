"""The headline and the tables, made once for the page, the workbook and the report."""

from collections import Counter
from itertools import compress
from typing import NamedTuple

import pandas as pd

from tbls_core.algorithms import ALGORITHMS
from tbls_core.explain.choices import loads
from tbls_core.explain.why_not import Explainer
from tbls_core.files.matchings import rows_for_people
from tbls_core.model.lists import Ints
from tbls_core.model.words import capitalised, counted
from tbls_core.runs.result import Result
from tbls_ui.wording.claims import claims

STABLE = "Checked stable: no two on opposite sides would both rather be together."

_EXPLAINED = 2000  # agents with room; beyond that the reasons are left to the page's own question


class Yardstick(NamedTuple):
    """What a result's size is set against."""

    lotteries: Ints
    largest_seen: int = 0  # by any other run on the instance


def placed(result: Result) -> str:
    return f"{result.size:,} of {result.instance.sides[0].count(len(result.instance.left))} placed"


def against_a_lottery(result: Result, sizes: Ints) -> str:
    mean, low, high = float(sizes.mean()), int(sizes.min()), int(sizes.max())
    lead = result.size - mean
    spread = f"placed {low:,} every time" if low == high else f"placed from {low:,} to {high:,}"
    margin = f"{abs(lead):,.1f}".removesuffix(".0")
    compared = "as many as" if margin == "0" else f"{margin} {'more' if lead > 0 else 'fewer'} than"
    return f"It places {compared} a lottery would on average: {len(sizes)} lotteries {spread}."


def first_choices(result: Result) -> str:
    metrics = result.metrics
    if not metrics.size or not result.instance.has_preferences[0]:
        return ""
    if metrics.worst_left_rank == 1:
        return ", all at a first choice"
    return f", {metrics.first_choices:,} at a first choice"


def verdict(result: Result) -> str:
    return placed(result) + first_choices(result)


def headline(result: Result, others: Yardstick) -> list[str]:
    seen = max(others.largest_seen, int(others.lotteries.max()))
    return [against_a_lottery(result, others.lotteries), *claims(result, seen), STABLE]


def favoured(result: Result) -> str:
    metrics, (left, right) = result.metrics, result.instance.sides
    if not metrics.size:
        return "Nobody is matched, so neither side is favoured."
    ours, theirs = (f"{total / metrics.size:,.1f}" for total in (metrics.left_rank_sum, metrics.right_rank_sum))
    if not all(has_preferences := result.instance.has_preferences):
        if not any(has_preferences):
            return "Neither side prefers anyone to anyone else."
        (chooser, mean), (other, _) = ((left, ours), (right, theirs))[:: 1 if has_preferences[0] else -1]
        return f"On average the {chooser.many} have choice {mean}. The {other.many} have no preferences."
    averages = f"On average the {left.many} have choice {ours} and the {right.many} choice {theirs}"
    if not result.instance.one_to_one:
        averages += " (they take several each, which raises that)"
    side = {"left": f"the {left.many}", "right": f"the {right.many}", None: "neither side"}[metrics.favoured_side]
    return f"{averages}, so this matching favours {side}."


def pairs_table(result: Result) -> pd.DataFrame:
    header, *rows = rows_for_people(result)
    return pd.DataFrame([row for row in rows if all(row)], columns=[capitalised(str(heading)) for heading in header])


def sides_with_choices(result: Result) -> list[int]:
    return list(compress((0, 1), result.instance.has_preferences))


def seats_table(result: Result) -> pd.DataFrame:
    instance, split = result.instance, len(result.instance.left)
    rows = zip(instance.right, instance.lists.capacity[split:].tolist(), loads(result)[split:].tolist(), strict=True)
    table = [(name, places, filled, places - filled) for name, places, filled in rows]
    return pd.DataFrame(table, columns=[f"{capitalised(instance.sides[1].one)} ", "Places", "Filled", "Empty"])


def left_out_table(result: Result) -> pd.DataFrame:
    """Those with no partner or with a free place, and the reasons in brief."""
    instance, explainer, load = result.instance, Explainer(result), loads(result)
    rows: list[tuple[str, ...]] = []
    for agent in (load < instance.lists.capacity.clip(min=1)).nonzero()[0].tolist():
        capacity = int(instance.lists.capacity[agent])
        state = "Unmatched" if capacity == 1 else f"{load[agent]:,} of {counted(capacity, 'place')} filled"
        why = ""
        if len(rows) < _EXPLAINED:
            summary, reasons = explainer.explain(agent)
            kinds = Counter(reason.kind for reason in reasons)
            why = "; ".join(f"{kind} ({count:,})" for kind, count in kinds.items()) or summary
        rows.append((instance.names[agent], capitalised(instance.sides[agent >= len(instance.left)].one), state, why))
    return pd.DataFrame(rows, columns=["Name", "Side", "State", "Why, by number of options"])


def settings_rows(result: Result) -> list[tuple[str, str]]:
    """All that it takes to repeat the run on the same lists."""
    settings = vars(result.settings) | {"algorithm": ALGORITHMS[result.settings.algorithm].title}
    rows = [
        (capitalised(name.replace("_", " ")), "As usual" if value is None else str(value))
        for name, value in settings.items()
    ]
    extras = {"Iterations done": f"{result.iterations:,}", "Moves by hand": str(len(result.moves))}
    return [*rows, *extras.items(), ("Instance fingerprint", result.instance.fingerprint[:16])]
