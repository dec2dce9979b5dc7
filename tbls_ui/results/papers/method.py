"""The closing section of the report and the workbook: how the allocation was found, and how to repeat it."""

from typing import NamedTuple

from tbls_core.algorithms import ALGORITHMS
from tbls_core.model.goals import EQUAL
from tbls_core.model.rules import FILL, REPORT
from tbls_core.runs.settings import Settings
from tbls_ui.results.outcome import Outcome
from tbls_ui.wording.articles import with_article
from tbls_ui.wording.luck import how_the_name_gives_the_seed

_AIMS = {
    "ranks": "for the best average choice",
    "first-choices": "for the most first choices, then the most second choices, and so on",
    "worst-off": "for the fewest who are far down their lists",
    EQUAL: "for the most even treatment of the two sides",
}


class Command(NamedTuple):
    purpose: str
    text: str


def method_sentences(outcome: Outcome) -> list[str]:
    sentences = [
        _who_ranked(outcome),
        _what_was_sought(outcome),
        f"{_aims(outcome)}; chance settled what was left equal.",
    ]
    if name := outcome.history.state.draw_name:
        sentences.append(how_the_name_gives_the_seed(name))
    return [*sentences, f"The fingerprint of the data is {outcome.history.instance.fingerprint[:16]}."]


def _who_ranked(outcome: Outcome) -> str:
    (students, places), (students_rank, places_rank) = outcome.instance.sides, outcome.instance.has_preferences
    lead = f"The {students.many} {'ranked' if students_rank else 'named'} {places.many}"
    if places_rank:
        return f"{lead}, and the {places.many} ranked {students.many}."
    return f"{lead}, which had no preferences among the {students.many}."


def _what_was_sought(outcome: Outcome) -> str:
    instance, (students, places) = outcome.instance, outcome.instance.sides
    words = f"A program looked for an allocation in which no {students.one} prefers {with_article(places.one)}"
    words += " that could give them a seat"
    words += " or would rather have them than someone it has." if instance.has_preferences[1] else "."
    if instance.minimums:
        words += " An empty seat may be refused for the sake of a minimum."
    return words


def _aims(outcome: Outcome) -> str:
    result, instance = outcome.result, outcome.result.instance
    algorithm = ALGORITHMS[result.settings.algorithm]
    if not algorithm.has_goal:
        if algorithm.plays and not algorithm.iterates:
            return "It made no attempt to place more"
        return "Among those it aimed to place the most, whichever of their choices they got"
    has_minimums = instance.rules is not None and bool(instance.rules.minimums)
    aims_that_apply = {
        "to give the most seats" if instance.several_each else "to place the most": True,
        "to come nearest to the minimums": has_minimums and instance.under_minimum == FILL,
        "to share the seats evenly": instance.several_each,
        "for the fewest moves from the one before": result.keep is not None,
        _AIMS[result.settings.chosen_goal]: True,
        "to meet the minimums": has_minimums and instance.under_minimum == REPORT,
        "for even group sizes": instance.even_sizes,
    }
    return f"Among those it aimed {', then '.join(words for words, applies in aims_that_apply.items() if applies)}"


def commands(outcome: Outcome) -> list[Command]:
    """In each, FILE stands for the file that the app's Save button gives."""
    history, result = outcome.history, outcome.result
    checking = Command("To confirm the file from Save in the TBLS app", "tbls check FILE")
    follows_from_the_data = (
        result.keep is None and not result.moves and not result.ended_in_solver and result.instance == history.instance
    )
    if not follows_from_the_data:
        return [checking, Command("That file holds all that led to it, with these settings", _flags(outcome))]
    but = ", but for what was then done by hand" if history.state.manual else ""
    return [checking, Command(f"To work it out again from that file{but}", f"tbls solve FILE {_flags(outcome)}")]


def _flags(outcome: Outcome) -> str:
    """Return the command's flags for the algorithm, the seed, and any setting that is not the usual one."""
    result, usual = outcome.result, vars(Settings())
    given = {
        name: value
        for name, value in vars(result.settings).items()
        if value != usual[name] or name in ("algorithm", "seed")
    }
    if result.stop.cut_short:
        given.pop("time_limit", None)
        given["iterations"] = result.iterations
    return " ".join(f"--{name.replace('_', '-')} {value}" for name, value in given.items())
