"""The answer in words, made once for the page, the workbook and the report."""

import numpy as np

from tbls_core.explain.choices import choice_counts
from tbls_core.model.allocation import Allocation, How
from tbls_core.model.lists import Ints
from tbls_core.model.words import counted, joined
from tbls_core.runs.result import Result
from tbls_ui.results.outcome import Outcome, in_words
from tbls_ui.wording.claims import claims
from tbls_ui.wording.rules import overruled, under_minimum

STABLE = "Checked stable: no two on opposite sides would both rather be together."
UNPLACED = "Unplaced"

_MOST_OVERRULED = 10


def verdict(allocation: Allocation) -> str:
    instance, firsts = allocation.instance, int(np.count_nonzero(allocation.choice == 1))
    placed = f"{allocation.size:,} of {instance.sides[0].count(len(instance.left))} placed"
    if not allocation.size or not instance.has_preferences[0]:
        return placed
    return f"{placed}, {'all' if firsts == allocation.size else f'{firsts:,}'} at a first choice"


def shares(allocation: Allocation) -> dict[str, int]:
    """Everyone on the left, by what they got."""
    instance, listed = allocation.instance, int(np.count_nonzero(allocation.choice))
    chosen = {f"Choice {label}": count for label, count in choice_counts(allocation, 0, 6).items()}
    rest = {"Not on their list": allocation.size - listed} if allocation.size > listed else {}
    return (
        (chosen if instance.has_preferences[0] else {"Placed": listed})
        | rest
        | {UNPLACED: len(instance.left) - allocation.size}
    )


def percent(count: float, of: int) -> str:
    """Never 0% of some, or 100% of not quite all.

    >>> percent(1, 4), percent(1, 900), percent(899, 900), percent(0, 9)
    ('25%', '<1%', '>99%', '0%')
    """
    text = f"{count / of:.0%}"
    return "<1%" if text == "0%" and count else ">99%" if text == "100%" and count < of else text


def against_a_lottery(result: Result, sizes: Ints) -> str:
    low, high, lead = int(sizes.min()), int(sizes.max()), result.size - float(sizes.mean())
    spread = f"placed {low:,} every time" if low == high else f"placed from {low:,} to {high:,}"
    margin = f"{abs(lead):,.1f}".removesuffix(".0")
    compared = "as many as" if margin == "0" else f"{margin} {'more' if lead > 0 else 'fewer'} than"
    return f"It places {compared} a lottery would on average: {len(sizes)} lotteries {spread}."


def _gain(outcome: Outcome) -> str:
    sizes, firsts = outcome.lotteries
    theirs = f" A lottery gives about {firsts.mean():,.0f} a first choice." if len(firsts) else ""
    return against_a_lottery(outcome.result, sizes) + theirs


def _by_the_organiser(outcome: Outcome) -> str:
    if not outcome.project.steps_for(outcome.result):
        return ""
    hand, offered = (int(np.count_nonzero(outcome.allocation.how == how)) for how in (How.BY_HAND, How.OFFERED))
    done = [f"{hand:,} moved by hand"] * bool(hand) + [f"{offered:,} offered an empty seat"] * bool(offered)
    return f"This counts {joined(done)}. The comparison and the proofs are of the {outcome.result.size:,} before."


def _since_announced(outcome: Outcome) -> str:
    if (announced := outcome.project.announced) is None or outcome.is_announced:
        return ""
    moved = sum(change.is_a_move for change in outcome.since_announced)
    who = "nobody has" if not moved else counted(moved, "has", "have")
    return f"Since it was announced on {in_words(announced.date)}, {who} moved."


def troubles(outcome: Outcome) -> list[str]:
    """What an organiser must know before announcing it. A solver's own broken limits are among its claims."""
    allocation, instance = outcome.allocation, outcome.instance
    broken = [line for line in overruled(allocation) if line not in outcome.result.verdict.broken_limits]
    objectors = len(np.unique(instance.written.owner[outcome.objections]))
    left, right = instance.sides
    could_object = f"Not stable: {left.count(objectors)} could object, preferring a {right.one} that would take them."
    more = [f"And {counted(len(broken) - _MOST_OVERRULED, 'more', 'more')}."] * (len(broken) > _MOST_OVERRULED)
    return [*broken[:_MOST_OVERRULED], *more, *[could_object] * bool(objectors)]


def headline(outcome: Outcome) -> list[str]:
    result, is_held = outcome.result, outcome.result.instance is not outcome.project.instance
    seen = 0 if is_held else max(outcome.largest_seen, int(outcome.lotteries.sizes.max()))
    held = "Nobody who was announced is moved" if outcome.project.moves_nobody else "Those who were placed by hand stay"
    lines = [
        _since_announced(outcome),
        _by_the_organiser(outcome),
        _gain(outcome) if result.stable else "",
        f"{held}, where there is room. The proofs take that as given." * is_held,
        *claims(result, seen),
        *(troubles(outcome) or [STABLE] * result.stable),
        *under_minimum(outcome.allocation),
    ]
    return [line for line in lines if line]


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
