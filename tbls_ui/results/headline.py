"""The answer in words, made once for the page, the workbook and the report."""

import numpy as np

from tbls_core.explain.changes import movers
from tbls_core.explain.choices import choice_counts
from tbls_core.model.allocation import Allocation
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints
from tbls_core.model.words import counted, day_in_words, joined, some
from tbls_ui.results.outcome import Outcome
from tbls_ui.wording.claims import claims
from tbls_ui.wording.rules import how_placed, overruled, placed_in_words, under_minimum

STABLE = "Checked stable: no two on opposite sides would both rather be together."
_STABLE_WITH_MINIMUMS = "Checked stable: nobody is passed over, and only a minimum keeps anyone from an empty seat."
UNPLACED, NOT_GIVEN, NOT_CHOSEN = "Unplaced", "Not given", "Not on their list"

_MOST_OVERRULED, _MOVERS_NAMED, _MOST_BARS = 10, 3, 6


def verdict(allocation: Allocation) -> str:
    instance, firsts = allocation.instance, int(np.count_nonzero(allocation.choice == 1))
    placed = placed_in_words(allocation)
    if not allocation.size or not instance.has_preferences[0]:
        return placed
    return f"{placed}, {'all' if firsts == allocation.size else f'{firsts:,}'} at a first choice"


def shares(allocation: Allocation, down_to: int = 0) -> dict[str, int]:
    """Count every seat that the students could take, by what it came to. The choices go at least ``down_to`` that."""
    instance, listed = allocation.instance, int(np.count_nonzero(allocation.choice))
    chosen = {f"Choice {label}": count for label, count in choice_counts(allocation, 0, _MOST_BARS, down_to).items()}
    rest = {NOT_CHOSEN: allocation.size - listed} if allocation.size > listed else {}
    return (
        (chosen if instance.has_preferences[0] else {"Placed": listed})
        | rest
        | {NOT_GIVEN if instance.several_each else UNPLACED: int(allocation.room[: len(instance.left)].sum())}
    )


def lottery_in_words(instance: Instance) -> str:
    return f"one draw for all {instance.sides[1].many}"


def against_a_lottery(placed: int, sizes: Ints, verb: str = "placed") -> str:
    """The words that follow "It places"."""
    low, high, lead = int(sizes.min()), int(sizes.max()), placed - float(sizes.mean())
    spread = f"{verb} {low:,} every time" if low == high else f"{verb} from {low:,} to {high:,}"
    margin = round(abs(lead))
    compared = f"{margin:,} {'more' if lead > 0 else 'fewer'} than" if margin else "as many as"
    if margin != abs(lead):
        compared = f"about {compared}"
    return f"{compared} a lottery would on average: {len(sizes)} lotteries {spread}."


def _gain(outcome: Outcome) -> str:
    """It counts only the seats that the method gave."""
    (sizes, firsts), own, instance = outcome.lotteries, outcome.history.method_allocation, outcome.instance
    has_manual_seats = bool(outcome.history.state.manual)
    subject = f"The method itself places {own.size:,}, which is" if has_manual_seats else "It places"
    verb, firsts_in_words = "placed", f"about {firsts.mean():,.0f} a first choice"
    if instance.several_each:
        subject = f"The method itself gives {own.size:,} seats, which is" if has_manual_seats else "It gives"
        verb, firsts_in_words = "gave", f"about {firsts.mean():,.0f} first choices"
    lottery = f"A lottery, with {lottery_in_words(instance)},"
    if not instance.ranks_on[0]:
        return f"{subject} {against_a_lottery(own.size, sizes, verb)} Each was {lottery_in_words(instance)}."
    against = f", against the method's {np.count_nonzero(own.choice == 1):,}" if has_manual_seats else ""
    choices = f"{lottery} gives {firsts_in_words}{against}."
    return f"{subject} {against_a_lottery(own.size, sizes, verb)} {choices}"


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
    told = [f"{counted(count, 'has', 'have')} {what}" for what, count in counts.items() if count]
    return f"Of the {instance.sides[0].count(len(instance.left))}, {joined(told)}."


def _manual_seats(outcome: Outcome) -> str:
    history = outcome.history
    if not history.state.manual:
        return ""
    if sorted(history.result.pairs) == sorted(history.allocation.pairs):
        return how_placed(outcome.allocation)
    return f"{how_placed(outcome.allocation)} The proofs describe the allocation before your changes."


def _held_seats(outcome: Outcome) -> str:
    history = outcome.history
    given = " The proofs take that as given." if history.problem.terms.holds_anything else ""
    if history.state.moves_nobody:
        return f"Move nobody is on: whoever has a seat keeps it.{given}"
    return f"Some seats were held where they were.{given}" if given else ""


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
    """What an organiser must know before announcing it."""
    instance, (left, right) = outcome.instance, outcome.instance.sides
    lines = overruled(outcome.allocation)
    if len(lines) > _MOST_OVERRULED:
        lines[_MOST_OVERRULED:] = [f"And {len(lines) - _MOST_OVERRULED:,} more."]
    if objectors := len(np.unique(instance.written.owner[outcome.objections])):
        lines.append(
            f"Not stable: {left.count(objectors)} could object, preferring a {right.one} that would take them."
        )
    return lines


def headline(outcome: Outcome) -> list[str]:
    result, record = outcome.result, outcome.history.record
    seen = record.largest if record else 0
    if not outcome.history.problem.terms.holds_anything:  # or the other runs were of another problem
        seen = max(seen, outcome.largest_seen, int(outcome.lotteries.sizes.max()))
    # The limits that an algorithm breaks are among the troubles, under the names that are shown.
    claimed = claims(result, seen)[:1] if result.verdict.broken_limits else claims(result, seen)
    stable = _STABLE_WITH_MINIMUMS if outcome.instance.minimums else STABLE
    lines = [
        _since_announced(outcome),
        _spread(outcome.allocation),
        _manual_seats(outcome),
        _gain(outcome) if result.stable else "",
        _held_seats(outcome),
        *claimed,
        *(troubles(outcome) or [stable if result.stable else ""]),
        *under_minimum(outcome.allocation),
    ]
    return [line for line in lines if line]


def favoured(allocation: Allocation) -> str:
    metrics, (left, right) = allocation.metrics, allocation.instance.sides
    if not metrics.size:
        return "Nobody is matched, so neither side is favoured."
    ours, theirs = (f"{total / metrics.size:,.1f}" for total in (metrics.left_rank_sum, metrics.right_rank_sum))
    if not all(has_preferences := allocation.instance.has_preferences):
        if not any(has_preferences):
            return "Neither side prefers anyone to anyone else."
        (chooser, mean), (other, _) = ((left, ours), (right, theirs))[:: 1 if has_preferences[0] else -1]
        return f"On average the {chooser.many} have choice {mean}. The {other.many} have no preferences."
    averages = f"On average the {left.many} have choice {ours} and the {right.many} choice {theirs}"
    if not (allocation.instance.one_to_one or allocation.instance.several_each):
        averages += " (they take several each, which raises that)"
    side = {"left": f"the {left.many}", "right": f"the {right.many}", None: "neither side"}[metrics.favoured_side]
    return f"{averages}, so this matching favours {side}."
