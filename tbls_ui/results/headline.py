"""The answer in words, which the page, the workbook and the report share."""

import numpy as np

from tbls_core.explain.changes import movers
from tbls_core.explain.choices import choice_counts
from tbls_core.model.allocation import Allocation
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints
from tbls_core.model.words import counted, day_in_words, joined, some
from tbls_ui.results.outcome import Outcome
from tbls_ui.wording.articles import with_article
from tbls_ui.wording.claims import claims
from tbls_ui.wording.rules import how_placed, overruled, placed_in_words, under_minimum

STABLE = "Checked stable: no two on opposite sides would both rather be together."
_STABLE_WITH_MINIMUMS = "Checked stable: nobody is passed over, and only a minimum keeps anyone from an empty seat."
UNPLACED, NOT_GIVEN, NOT_CHOSEN = "Unplaced", "Not given", "Not on their list"

_MOST_OVERRULED, _MOVERS_NAMED, _MOST_BARS = 10, 3, 6


def verdict(allocation: Allocation) -> str:
    """Return the answer in one line, such as "34 of 40 students placed, 24 at a first choice"."""
    placed = placed_in_words(allocation)
    if not allocation.size or not allocation.instance.has_preferences[0]:
        return placed
    first_choices = int(np.count_nonzero(allocation.choice == 1))
    how_many = "all" if first_choices == allocation.size else f"{first_choices:,}"
    return f"{placed}, {how_many} at a first choice"


def shares(allocation: Allocation, down_to: int = 0) -> dict[str, int]:
    """Count every seat that the students could take, by what it came to. The choices go at least ``down_to`` that."""
    instance, chosen = allocation.instance, int(np.count_nonzero(allocation.choice))
    if instance.has_preferences[0]:
        by_choice = choice_counts(allocation, 0, _MOST_BARS, down_to)
        counts = {f"Choice {choices}": count for choices, count in by_choice.items()}
    else:
        counts = {"Placed": chosen}
    if allocation.size > chosen:
        counts[NOT_CHOSEN] = allocation.size - chosen
    counts[NOT_GIVEN if instance.several_each else UNPLACED] = int(allocation.room[: len(instance.left)].sum())
    return counts


def lottery_in_words(instance: Instance) -> str:
    return f"one draw for all {instance.sides[1].many}"


def against_a_lottery(placed: int, sizes: Ints, verb: str = "placed") -> str:
    """Compare a number placed with the ``sizes`` of some lotteries, in words that follow "It places"."""
    lead = placed - float(sizes.mean())
    margin = round(abs(lead))
    compared = f"{margin:,} {'more' if lead > 0 else 'fewer'} than" if margin else "as many as"
    if margin != abs(lead):
        compared = f"about {compared}"
    fewest, most = int(sizes.min()), int(sizes.max())
    spread = f"{fewest:,} every time" if fewest == most else f"from {fewest:,} to {most:,}"
    return f"{compared} a lottery would on average: {len(sizes)} lotteries {verb} {spread}."


def _lottery_comparison(outcome: Outcome) -> str:
    """Compare the seats that the method itself gave, without the manual ones, with those of a lottery."""
    instance, lotteries, by_method = outcome.instance, outcome.lotteries, outcome.history.method_allocation
    has_manual_seats = bool(outcome.history.state.manual)
    if instance.several_each:
        subject = f"The method itself gives {by_method.size:,} seats, which is" if has_manual_seats else "It gives"
        sizes = f"{subject} {against_a_lottery(by_method.size, lotteries.sizes, 'gave')}"
    else:
        subject = f"The method itself places {by_method.size:,}, which is" if has_manual_seats else "It places"
        sizes = f"{subject} {against_a_lottery(by_method.size, lotteries.sizes)}"
    sizes += f" Each was {lottery_in_words(instance)}"
    if not instance.ranks_on[0]:
        return f"{sizes}."
    sizes += f", and gave about {counted(round(lotteries.first_choices.mean()), 'first choice')}"
    if has_manual_seats:
        sizes += f", against the method's {np.count_nonzero(by_method.choice == 1):,}"
    return f"{sizes}."


def _spread(allocation: Allocation) -> str:
    """Where students take several places: how many have all that they take, some, and none."""
    instance, students = allocation.instance, slice(len(allocation.instance.left))
    if not instance.several_each:
        return ""
    has_any, has_room = allocation.loads[students] > 0, allocation.room[students] > 0
    counts = {
        "all that they take": int(np.count_nonzero(has_any & ~has_room)),
        "some": int(np.count_nonzero(has_any & has_room)),
        "none": len(allocation.unplaced),
    }
    if not counts["some"] and not counts["none"]:
        return f"Every {instance.sides[0].one} has as many {instance.sides[1].many} as they take."
    parts = [f"{counted(count, 'has', 'have')} {what}" for what, count in counts.items() if count]
    return f"Of the {instance.sides[0].count(len(instance.left))}, {joined(parts)}."


def _manual_seats(outcome: Outcome) -> str:
    history = outcome.history
    if not history.state.manual:
        return ""
    if sorted(history.result.pairs) == sorted(history.allocation.pairs):
        return how_placed(outcome.allocation)
    return f"{how_placed(outcome.allocation)} The proofs describe the allocation before your changes."


def _held_seats(outcome: Outcome) -> str:
    history = outcome.history
    on_the_proofs = " The proofs take that as given." if history.problem.terms.holds_anything else ""
    if history.state.moves_nobody:
        return f"Move nobody is on: whoever has a seat keeps it.{on_the_proofs}"
    return f"Some seats were held where they were.{on_the_proofs}" if on_the_proofs else ""


def _since_announced(outcome: Outcome) -> str:
    if (announced := outcome.history.announced) is None or outcome.is_announced:
        return ""
    moved = movers(outcome.since_announced)
    since = f"Since it was announced on {day_in_words(announced.day)}"
    if not moved:
        return f"{since}, nobody has moved."
    named = "" if outcome.hides_names else f": {some(moved, _MOVERS_NAMED)}"
    return f"{since}, {counted(len(moved), 'has', 'have')} moved{named}."


def troubles(outcome: Outcome) -> list[str]:
    """Return the broken rules and the objections, which an organiser must know before announcing the allocation."""
    instance, (students, places) = outcome.instance, outcome.instance.sides
    lines = overruled(outcome.allocation)
    if len(lines) > _MOST_OVERRULED:
        lines[_MOST_OVERRULED:] = [f"And {len(lines) - _MOST_OVERRULED:,} more."]
    if objectors := len(np.unique(instance.written.owner[outcome.objections])):
        reason = f"preferring {with_article(places.one)} that would take them"
        lines.append(f"Not stable: {students.count(objectors)} could object, {reason}.")
    return lines


def headline(outcome: Outcome) -> list[str]:
    """Return the lines that stand under the verdict."""
    result, record = outcome.result, outcome.history.record
    largest_seen = record.largest if record else 0
    if not outcome.history.problem.terms.holds_anything:  # with seats held, other runs were of another problem
        largest_seen = max(largest_seen, outcome.largest_seen, int(outcome.lotteries.sizes.max()))
    claimed = claims(result, largest_seen)
    if result.verdict.broken_limits:  # `troubles` lists them instead, since it can hide the names
        claimed = claimed[:1]
    stable = _STABLE_WITH_MINIMUMS if outcome.instance.minimums else STABLE
    lines = [
        _since_announced(outcome),
        _spread(outcome.allocation),
        _manual_seats(outcome),
        _lottery_comparison(outcome) if result.stable else "",
        _held_seats(outcome),
        *claimed,
        *(troubles(outcome) or [stable if result.stable else ""]),
        *under_minimum(outcome.allocation),
    ]
    return [line for line in lines if line]


def favoured(allocation: Allocation) -> str:
    """Say what each side's average choice is, and which side the allocation favours."""
    instance, metrics = allocation.instance, allocation.metrics
    (left, right), (left_has_preferences, right_has_preferences) = instance.sides, instance.has_preferences
    if not metrics.size:
        return "Nobody is matched, so neither side is favoured."
    if not left_has_preferences and not right_has_preferences:
        return "Neither side prefers anyone to anyone else."
    left_mean, right_mean = (
        f"{total / metrics.size:,.1f}" for total in (metrics.left_rank_sum, metrics.right_rank_sum)
    )
    if not right_has_preferences:
        return f"On average the {left.many} have choice {left_mean}. The {right.many} have no preferences."
    if not left_has_preferences:
        return f"On average the {right.many} have choice {right_mean}. The {left.many} have no preferences."
    averages = f"On average the {left.many} have choice {left_mean} and the {right.many} choice {right_mean}"
    if not (instance.one_to_one or instance.several_each):
        averages += " (they take several each, which raises that)"
    side = {"left": f"the {left.many}", "right": f"the {right.many}", None: "neither side"}[metrics.favoured_side]
    return f"{averages}, so this matching favours {side}."
