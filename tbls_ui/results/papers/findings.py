"""What the organiser has looked into on the page, which the report and the workbook repeat."""

from typing import NamedTuple

from tbls_core.explain.luck import Draw, Luck
from tbls_core.model.allocation import How
from tbls_core.model.words import capitalised, counted
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.tables import Rows
from tbls_ui.wording.luck import level_in_words, luck_sentence, odds_in_words, places_sentence

_LUCKY, _AS_USUAL, _UNLUCKY = "Lucky", "As usual", "Unlucky"


class Findings(NamedTuple):
    column: str | None = None  # that the figures are broken down by
    luck: Luck | None = None


NO_FINDINGS = Findings()


class _Fortune(NamedTuple):
    """One student who depends on the draw."""

    name: str
    verdict: str
    has: str
    odds: str
    lead: int  # the draws that are worse than what they have, less those that are better


def _fortunes(outcome: Outcome, luck: Luck) -> list[_Fortune]:
    """Someone is lucky if more than half of the draws give them something worse, and unlucky in the opposite case.

    Offers and later moves by hand are no luck, so what the method itself gave is what counts.
    """
    history = outcome.history
    levels = Draw.of(history.method_allocation.after(history.starting_point.moves)).levels
    fortunes = []
    for student, name in outcome.as_shown(luck.depend_on_the_draw).items():
        worse, better = luck.draws_worse_and_better(student, levels[student])
        verdict = _AS_USUAL
        if 2 * max(worse, better) > len(luck.draws):
            verdict = _LUCKY if worse > better else _UNLUCKY
        has = level_in_words(levels[student])
        fortunes.append(_Fortune(name, verdict, has, odds_in_words(luck, student), worse - better))
    order = (_LUCKY, _UNLUCKY, _AS_USUAL)
    return sorted(fortunes, key=lambda fortune: (order.index(fortune.verdict), -abs(fortune.lead)))


def luck_sentences(outcome: Outcome, luck: Luck) -> list[str]:
    """The answer comes first, and then what qualifies it."""
    history = outcome.history
    sentences = [luck_sentence(luck, list(outcome.as_shown(luck.always_left_out).values()))]
    verdicts = [fortune.verdict for fortune in _fortunes(outcome, luck)]
    if verdicts:
        lucky, unlucky = (
            counted(verdicts.count(verdict), "does", "do") if verdict in verdicts else "nobody does"
            for verdict in (_LUCKY, _UNLUCKY)
        )
        sentences.append(f"In this allocation {lucky} better than in most draws, and {unlucky} worse.")
    sentences.append(places_sentence(luck))
    if outcome.result.keep is not None or history.state.moves_nobody:
        sentences.append("The other draws start afresh, without keeping anyone where they were.")
    if any(seat.how is How.OFFERED or seat not in history.starting_point.moves for seat in history.state.manual):
        sentences.append("Offers and moves by hand that followed the draw are left out.")
    return [sentence for sentence in sentences if sentence]


def luck_rows(outcome: Outcome, luck: Luck) -> Rows:
    """Those who depend on the draw, the luckiest first, and then those who are always left out."""
    rows: Rows = [[capitalised(outcome.instance.sides[0].one), "This time", "This draw gave", "Other draws gave"]]
    rows += [[each.name, each.verdict, each.has, each.odds] for each in _fortunes(outcome, luck)]
    history = outcome.history
    levels = Draw.of(history.method_allocation).levels
    for student, name in outcome.as_shown(luck.always_left_out).items():
        verdict = _LUCKY if levels[student] else "Always left out"
        rows.append([name, verdict, level_in_words(levels[student]), odds_in_words(luck, student)])
    return rows
