"""A process that performs the tasks of comparisons."""

from tbls_core.experiments.tasks import Task, perform
from tbls_core.model.errors import InputError
from tbls_core.solvers.processes import Listener, serve


def _answer(task: Task, send: Listener) -> None:
    """Send each row as its run ends. An InputError, as from a user's rule, is sent as the last answer."""
    try:
        for row in perform(task):
            send(row)
    except InputError as error:
        send(error)


def main() -> None:
    serve(_answer)
