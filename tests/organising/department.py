"""A made-up department of 40 students and 8 projects, as the files that its organiser would upload."""

import random

from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import AddFiles
from tbls_core.decisions.proposal import propose
from tbls_core.decisions.state import File
from tbls_core.files.uploads import read_upload
from tbls_core.model.limits import LIBRARY_LIMITS
from tbls_core.runs.settings import Settings

PROJECTS = ("Robots", "Compilers", "Reefs", "Drones", "Bridges", "Tides", "Mosses", "Ledgers")
_FIRST = ("Ana", "Bo", "Cy", "Di", "Eli", "Fay", "Gus", "Hal")
_LAST = ("Abbot", "Baker", "Costa", "Dunn", "Egan")


def responses():
    """Nobody lists the last two projects but the last four students, so that six are left out beside empty seats."""
    chance, rows = random.Random(4), []
    for first in _FIRST:
        for last in _LAST:
            weighted = dict.fromkeys(chance.choices(PROJECTS[:6], (8, 6, 4, 2, 2, 1), k=40))
            rows.append([f"{first} {last}", f"{first}.{last}@example.org".lower(), *list(weighted)[:3]])
    for row, place in zip(rows[-4:], PROJECTS[6:] * 2, strict=True):
        row[2] = place
    return rows


def export(rows=None, name="Form responses.csv"):
    lines = ["Student,Email,Choice 1,Choice 2,Choice 3", *map(",".join, rows or responses())]
    return File(name, "\n".join(lines).encode())


def projects(name="Project list.csv", **seats):
    lines = ["Project,Capacity", *(f"{place},{seats.get(place, 5)}" for place in PROJECTS)]
    return File(name, "\n".join(lines).encode())


def upload_of(history, *decisions):
    return read_upload(history.state.after(decisions), LIBRARY_LIMITS)


def uploaded(*files):
    history, adding = History.start(settings=Settings("best")), AddFiles(files or (export(), projects()))
    return history.decide(adding, data=upload_of(history, adding).data).solved()


def proposed(history, *decisions, chosen=None):
    reads = history.state.after(decisions).files != history.state.files
    return propose(history, decisions, chosen, upload_of(history, *decisions).data if reads else None)


def then(history, *decisions):
    """One step for each decision, none of which may raise a question."""
    for decision in decisions:
        proposal = proposed(history, decision)
        assert not proposal.conflicts, proposal.conflicts
        history = proposal.after.solved()
    return history


def renewed(history, file, chosen=None):
    return proposed(history, *upload_of(history).renewing(file), chosen=chosen)


def places(history):
    return {student: place for student, place, _ in history.allocation.seats}


def at(history, place):
    return [student for student, has in history.allocation.pairs if has == place]
