"""``tbls check``, which judges an instance, a matching of an instance, or a saved allocation."""

from argparse import Namespace

from tbls_core.decisions.history import History
from tbls_core.explain.changes import changes_between, movers
from tbls_core.explain.judging import faults_of, with_manual_seats
from tbls_core.files import instance_in
from tbls_core.files.matchings import read_manual_seats, read_matching
from tbls_core.model.allocation import Allocation
from tbls_core.model.checker import check
from tbls_core.model.edits import Pair
from tbls_core.model.instance import Instance
from tbls_core.model.words import counted, day_in_words, some
from tbls_ui.cli.files import is_whole_instance, read_all, source_of
from tbls_ui.wording.results import problem_name
from tbls_ui.wording.rules import how_placed, objections_in_words, overruled


def run_check(options: Namespace) -> int:
    """Print the verdict. Returns the exit status: 0 if what was given is valid and stable, and otherwise 1."""
    files, matching = options.files, options.matching
    if matching is None and len(files) == 2 and is_whole_instance(files[0], options):
        *files, matching = files
    instance_or_run, saved = read_all(files, options)
    instance = instance_in(instance_or_run)
    if matching is None:
        print(f"A valid {problem_name(instance)[0]} instance: {instance.outline()}.")
        return _confirm(saved.solved()) if saved else 0

    source = source_of(matching)
    couples = read_matching(source.content, instance, name=source.name)
    if saved and saved.record:
        if sorted(couples) == sorted(saved.allocation.pairs):
            print(f"{source.name or 'The matching'} has the same seats as the saved allocation.")
            return _confirm(saved)
        changes = changes_between(saved.allocation, Allocation.of(instance, couples))
        differing = list(dict.fromkeys(change.name for change in changes))
        for_whom = f", for {some(differing)}" if differing else ""
        print(f"It differs from the saved allocation{for_whom}.")
    if manual := read_manual_seats(source.content, instance):
        if faults := faults_of(instance, couples, manual):
            print("Not an allocation of this instance:", *faults, sep="\n  ")
            return 1
        allocation = with_manual_seats(instance, couples, manual)
        print(how_placed(allocation))
        return 0 if _report_stability(allocation) else 1
    return _check_a_matching(instance, couples)


def _confirm(history: History) -> int:
    """Print the verdict on a saved allocation, and its decisions. Returns the exit status.

    The status is about the method's seats, which the independent checker has judged. An organiser may have chosen to
    make the allocation unstable by hand: that is reported, but is no failure.
    """
    result = history.result
    print(f"{'Confirmed' if result.stable else 'Not confirmed'}: {how_placed(history.allocation)}")
    if announced := history.announced:
        moved = len(movers(changes_between(announced.allocation, history.allocation)))
        print(f"Announced on {day_in_words(announced.day)}. Moved since: {moved:,}.")
    is_stable = _report_stability(history.allocation)
    if not is_stable and result.stable:
        print("That comes of the decisions below. The method's own seats are stable, given the seats that were held.")
    if lines := history.in_words():
        print("Decisions:", *(f"{number}. {line}" for number, line in enumerate(lines, 1)), sep="\n  ")
    return 0 if result.stable else 1


def _report_stability(allocation: Allocation) -> bool:
    """Print the allocation's broken rules and blocking pairs. Returns whether it has none."""
    broken, objections = overruled(allocation), objections_in_words(allocation)
    if broken:
        print("It goes against a capacity or a rule:", *broken, sep="\n  ")
    if objections:
        print(f"Not stable: {counted(len(objections), 'blocking pair')}.", *objections, sep="\n  ")
    is_stable = not (broken or objections)
    if is_stable:
        print(f"Stable: {counted(allocation.size, 'pair')} and no blocking pair.")
    return is_stable


def _check_a_matching(instance: Instance, couples: list[Pair]) -> int:
    """Print the checker's verdict on a matching that has no manual seats. Returns the exit status."""
    verdict = check(instance, couples)
    if verdict.faults:
        print("Not a matching of this instance:", *verdict.faults, sep="\n  ")
    elif verdict.broken_limits:
        print(
            "It breaks a limit or a minimum:" if instance.minimums else "Over the supervisors' limits:",
            *verdict.broken_limits,
            sep="\n  ",
        )
    elif verdict.blocking_pairs:
        lines = (f"{left} and {right} would both rather be together." for left, right in verdict.blocking_pairs)
        print(f"Not stable: {counted(len(verdict.blocking_pairs), 'blocking pair')}.", *lines, sep="\n  ")
    else:
        print(f"Stable: {counted(len(couples), 'pair')} and no blocking pair.")
    return 0 if verdict.stable else 1
