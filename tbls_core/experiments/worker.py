"""A process that performs the tasks of comparisons."""

from tbls_core.experiments.tasks import Task, perform
from tbls_core.solvers.processes import Listener, serve


def _answer(task: Task, send: Listener) -> None:
    for row in perform(task):
        send(row)


def main() -> None:
    serve(_answer)
