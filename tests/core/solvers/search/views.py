"""The compiled search's live state, in the terms that tests compare."""

import numpy as np

from tbls_core.runs.events import Detail
from tbls_core.solvers.search.run import retraced
from tests.transcription import Transcription


def stepwise(run):
    """Yield each iteration's number just after it is done."""
    while not run.finished:
        run.advance(until=run.iteration + 1)
        yield run.iteration


def steps_of(result, iteration):
    trace = retraced(result, Detail(iteration, 100_000), last=iteration)
    assert trace.rows["detailed"][iteration]
    return trace.events(iteration)


def live_matching(run):
    return np.flatnonzero(run.search.matching.paired[: run.instance.lists.pair_count])


def model_of(instance, matching, order):
    """The transcription, put in the state that a matching and a tie-breaking describe."""
    model, lists = Transcription(instance), instance.lists
    for v in model.V:
        model.set_order(v, lists.other[order[lists.start[v] : lists.start[v + 1]]].tolist())
    for pair in matching:
        model.connect(*ends(instance, pair))
    return model


def model_at(instance, trace, iteration):
    return model_of(instance, trace.matching_at(iteration), trace.tie_breaking_at(iteration))


def ends(instance, entry):
    """(whose list, whom it names)."""
    return int(instance.lists.owner[entry]), int(instance.lists.other[entry])


def ticket_holders(run):
    """How many tickets each agent has in the draw of an adjustment."""
    book, lists = run.search.adjustments, run.instance.lists
    tickets = np.concatenate([pool.members[: pool.used[0]] for pool in (book.left_tickets, book.right_tickets)])
    return np.bincount(lists.owner[tickets], minlength=len(lists.capacity)).tolist()
